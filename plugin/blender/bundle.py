"""Copies libinkray and what it needs into the add-on, where Blender's own cannot stand in."""

import re
import shutil
import subprocess
from pathlib import Path

import private_symbols

# Blender cannot run without these either.
SYSTEM = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|[a-z]+san))\.so\..*")
# Windows gives a process one DLL of each name. A new name must fit where the old one stands.
PRIVATE_DLLS = {"embree4.dll": "inkemb4.dll", "tbb12.dll": "inktb.dll"}


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def system_dependencies(library: Path) -> dict[str, Path]:
    found = re.findall(r"^\s*(\S+) => (.+) \(0x", output("ldd", library), re.MULTILINE)
    return {name: Path(path) for name, path in found if not SYSTEM.fullmatch(Path(name).name)}


def replace_name(binary: bytes, old: str, new: str) -> bytes:
    if len(new) > len(old):
        raise ValueError(f"{new} does not fit in the place of {old}.")
    return binary.replace(old.encode() + b"\0", new.encode().ljust(len(old) + 1, b"\0"))


def for_linux(library: Path, needed: dict[str, Path], folder: Path, patchelf: str) -> None:
    names = {name: name.replace("lib", "libinkray-", 1) for name in needed}
    symbols = {symbol for path in needed.values() for symbol in private_symbols.defined_in(path)}
    files = {names[name]: path for name, path in needed.items()} | {"libinkray.so": library}
    for name, source in files.items():
        copy = folder / name
        shutil.copyfile(source, copy)
        private_symbols.rename(copy, symbols)
        # One change to a call: some releases of patchelf spoil a file when given several.
        output(patchelf, "--set-soname", name.replace("libinkray.so", "libinkray-addon.so"), copy)
        output(patchelf, "--set-rpath", "$ORIGIN", copy)
        for old in names.keys() & output(patchelf, "--print-needed", copy).split():
            output(patchelf, "--replace-needed", old, names[old], copy)


def for_windows(library: Path, needed: dict[str, Path], folder: Path) -> None:
    files = {PRIVATE_DLLS[name]: path for name, path in needed.items()} | {"inkray.dll": library}
    for name, source in files.items():
        binary = source.read_bytes()
        for old, new in PRIVATE_DLLS.items():
            binary = replace_name(binary, old, new)
        # The wheel renames its copy of Microsoft's C++ runtime. Blender's own serves instead.
        for old in set(re.findall(rb"msvcp140-\w+\.dll", binary)):
            binary = replace_name(binary, old.decode(), "msvcp140.dll")
        (folder / name).write_bytes(binary)


def for_macos(library: Path, needed: dict[str, Path], folder: Path) -> None:
    """Each symbol is bound to a library by its path, and a change would break the signatures."""
    for name, source in (needed | {"libinkray.dylib": library}).items():
        shutil.copyfile(source, folder / name)
