"""What each zip holds, and what its libraries ask of the system."""

import re
import shutil
import zipfile

import pytest
import tomllib
from release.interface import HEADER, output
from support.zips import PLATFORMS

from .mach_o import MachO

PUBLIC = set(re.findall(r"^INK_API .*?\b(ink\w+)\(", HEADER.read_text(), re.MULTILINE))
# Rocky 8's glibc, and the libstdc++ and libgcc of its GCC 8.
NEWEST = {"GLIBC": (2, 28), "GLIBCXX": (3, 4, 25), "CXXABI": (1, 3, 11), "GCC": (7, 0, 0)}
NOTICES = {
    "GPL-3": "GNU GENERAL PUBLIC LICENSE",
    "Apache-2.0": "Version 2.0, January 2004",
    "embree": "Intel Corporation",
    "tbb": "Intel Corporation",
    "jansson": "Petri Lehtinen",
    "cglm": "Recep Aslantas",
}


def libraries(addon):
    found = {path.name: path for path in (addon / "lib").iterdir()}
    assert len(found) == 3, "only Inkray, Embree and TBB"
    return found


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_manifest_names_the_platform(unpacked, platform):
    manifest = tomllib.loads((unpacked(platform) / "blender_manifest.toml").read_text())
    assert manifest["platforms"] == [platform]
    assert manifest["license"] == ["SPDX:GPL-3.0-or-later"]


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_licence_and_notices_are_there(unpacked, platform):
    runtime = {"mingw-w64": "mingw-w64"} if "windows" in platform else {"zig": "Zig contributors"}
    for name, words in (NOTICES | runtime).items():
        assert words in (unpacked(platform) / f"licences/{name}.txt").read_text()


@pytest.mark.skipif(not shutil.which("dpkg"), reason="the notices are taken from Debian's packages")
def test_the_zip_for_this_system_has_them_too(build):
    folder = zipfile.Path(build / "inkray-blender.zip", "inkray/licences/")
    for name, words in NOTICES.items():
        assert words in (folder / f"{name}.txt").read_text()


def test_linux_needs_nothing_newer_than_rocky_8(unpacked):
    bundled = libraries(unpacked("linux-x64"))
    system = re.compile(r"(ld-linux-x86-64|lib(c|m|dl|pthread|gcc_s|stdc\+\+))\.so\.\d")
    for path in bundled.values():
        headers = output("objdump", "-p", path)
        for name in re.findall(r"NEEDED +(\S+)", headers):
            assert name in bundled or system.fullmatch(name)
        versions = re.findall(
            r" ([A-Z]+)_(\S+)$", headers.partition("Version References:")[2], re.M
        )
        assert versions
        for family, version in versions:
            assert tuple(map(int, version.split("."))) <= NEWEST[family], (path.name, family)
    assert set(output("nm", "-Dj", "--defined-only", bundled["libinkray.so"]).split()) == PUBLIC


def test_windows_needs_only_what_blender_does(unpacked):
    bundled = libraries(unpacked("windows-x64"))
    system = re.compile(r"(kernel32|advapi32|msvcp140|vcruntime140|api-ms-win-crt-.*)\.dll", re.I)
    assert not bundled.keys() & {"embree4.dll", "tbb12.dll"}, "Blender has these"
    headers = {name: output("objdump", "-p", path) for name, path in bundled.items()}
    needed = set(re.findall(r"DLL Name: (\S+)", "".join(headers.values())))
    assert {name for name in needed if not system.fullmatch(name)} == {*bundled} - {"inkray.dll"}
    exported = headers["inkray.dll"].partition("[Ordinal/Name Pointer] Table")[2].split("\n\n")[0]
    assert set(re.findall(r"\] .*?(\w+)$", exported, re.M)) == PUBLIC


def test_macos_is_linked_and_signed(unpacked):
    bundled = {name: MachO(path) for name, path in libraries(unpacked("macos-arm64")).items()}
    system = {"/usr/lib/libSystem.B.dylib", "/usr/lib/libc++.1.dylib"}
    ours = bundled["libinkray.dylib"]
    needed = {name for library in bundled.values() for name in library.needed()}
    assert needed - system == {f"@loader_path/{name}" for name in {*bundled} - {"libinkray.dylib"}}
    for name, library in bundled.items():
        assert library.oldest_macos() <= 13 and library.signature_holds(), name
    assert {name for name in ours.symbols(defined=True) if name[0] != "_"} == PUBLIC
    called = {name for name in ours.symbols(defined=False) if name.startswith("rtc")}
    assert called and called <= bundled["libembree4.4.dylib"].symbols(defined=True)
