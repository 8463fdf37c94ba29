"""Packs the add-on with libinkray and private copies of the libraries that Blender may lack."""

import argparse
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import private_symbols

# Blender cannot run without these either.
SYSTEM = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|[a-z]+san))\.so\..*")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def dependencies(library: Path) -> dict[str, Path]:
    found = re.findall(r"^\s*(\S+) => (.+) \(0x", output("ldd", library), re.MULTILINE)
    return {name: Path(path) for name, path in found if not SYSTEM.fullmatch(Path(name).name)}


def bundle(library: Path, folder: Path, patchelf: str) -> None:
    needed = dependencies(library)
    names = {name: name.replace("lib", "libinkray-", 1) for name in needed}
    symbols = {symbol for path in needed.values() for symbol in private_symbols.defined_in(path)}
    files = {names[name]: path for name, path in needed.items()} | {"libinkray.so": library}
    folder.mkdir()
    for name, source in files.items():
        copy = folder / name
        shutil.copyfile(source, copy)
        private_symbols.rename(copy, symbols)
        # One change to a call: some releases of patchelf spoil a file when given several.
        output(patchelf, "--set-soname", name.replace("libinkray.so", "libinkray-addon.so"), copy)
        output(patchelf, "--set-rpath", "$ORIGIN", copy)
        for old in names.keys() & output(patchelf, "--print-needed", copy).split():
            output(patchelf, "--replace-needed", old, names[old], copy)
    for name, path in needed.items():
        copy_licence(path, folder / f"{names[name].partition('.')[0]}-copyright.txt")


def copy_licence(library: Path, target: Path) -> None:
    owner = ""
    if shutil.which("dpkg"):
        query = ["dpkg", "--search", f"*/{library.resolve().name}"]
        owner = subprocess.run(query, capture_output=True, text=True).stdout.partition(":")[0]
    notice = Path("/usr/share/doc", owner, "copyright")
    if owner and notice.is_file():
        shutil.copyfile(notice, target)
        cited = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text("utf-8"))
        for text in filter(Path.is_file, map(Path, cited)):
            shutil.copyfile(text, target.with_name(f"{text.name}.txt"))
    else:
        print(f"No licence was found for {library.name}: add it before you pass the zip on.")


def fill_in_version(addon: Path, version: str) -> None:
    numbers = ", ".join(version.split("."))
    for name, old, new in (
        ("__init__.py", "(0, 0, 0)", f"({numbers})"),
        ("blender_manifest.toml", '"0.0.0"', f'"{version}"'),
    ):
        (addon / name).write_text((addon / name).read_text("utf-8").replace(old, new), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", type=Path, required=True)
    parser.add_argument("--version", required=True)
    parser.add_argument("--patchelf", default="patchelf")
    parser.add_argument("zip", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.zip.parent) as stage:
        addon, partial = Path(stage, "inkray"), Path(stage, "inkray.zip")
        source = Path(__file__).parent / "inkray"
        shutil.copytree(source, addon, ignore=shutil.ignore_patterns("__pycache__", ".*"))
        fill_in_version(addon, arguments.version)
        bundle(arguments.library, addon / "lib", arguments.patchelf)
        with zipfile.ZipFile(
            partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive:
            for path in sorted(addon.rglob("*")):
                archive.write(path, path.relative_to(stage))
        partial.replace(arguments.zip)


if __name__ == "__main__":
    main()
