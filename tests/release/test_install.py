"""Installs outside the checkout, as `cmake --install` and the packages do, and renders."""

import os
import re
import shutil
import subprocess
import zipfile

import numpy as np
import OpenImageIO as oiio
import pytest
from support.native import library

from .interface import HEADER, output, symbols

CONSUMER = """
cmake_minimum_required(VERSION 3.22)
project(Consumer C)
find_package(Inkray 0.1 REQUIRED)
add_executable(program program.c)
target_link_libraries(program Inkray::inkray)
"""


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """Moved after it is installed, so that nothing can depend on where it was."""
    folder = tmp_path_factory.mktemp("install")
    output("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def program(root, tmp_path):
    """The folder that holds the manual's program."""
    manual = (root / "docs/c-api.md").read_text()
    (tmp_path / "program.c").write_text(re.search(r"```c\n(#include.*?)```", manual, re.DOTALL)[1])
    return tmp_path


def pixels(path):
    return oiio.ImageBuf(str(path)).get_pixels()


def check_program(path, **options):
    """An orange triangle with a black outline, over half of a frame of 0.8 x 0.8."""
    output(path, cwd=path.parent, **options)
    picture = pixels(path.parent / "triangle.pfm")
    assert picture.shape == (256, 256, 3)
    assert np.mean(picture[..., 2] < 0.4) == pytest.approx(0.8 * 0.8 / 2, abs=0.02)
    assert picture[128, 128, 0] > 2 * picture[128, 128, 1] > 0
    assert picture[230, 128].max() < 0.02


def check_tool(prefix, inkray, tmp_path):
    """It loads the library beside it, and draws what the tool in the build does."""
    tool, scene = prefix / "bin/inkray", prefix / "share/doc/inkray/docs/example/still-life.glb"
    assert re.search(rf"libinkray.so.0 => {re.escape(str(prefix))}/", output("ldd", tool))
    output(tool, "render", scene, "--size", "96x54", "-o", "installed.png", cwd=tmp_path)
    inkray("render", scene, "--size", "96x54", "-o", tmp_path / "built.png")
    assert pixels(tmp_path / "installed.png").std() > 0.1
    assert np.array_equal(pixels(tmp_path / "installed.png"), pixels(tmp_path / "built.png"))


def test_the_library_is_versioned_and_exports_its_header_alone(prefix):
    path = next(prefix.rglob(f"libinkray.so.{library().version}"))
    declared = re.findall(r"^INK_API .*?\b(ink\w+)\(", HEADER.read_text(), re.MULTILINE)
    assert sorted(symbols(path.parent)) == sorted(declared)
    dynamic = output("objdump", "-p", path)
    assert re.search(r"SONAME +libinkray.so.0\n", dynamic)
    assert "OpenImageIO" not in dynamic


def test_the_installed_tool_renders(prefix, inkray, tmp_path):
    check_tool(prefix, inkray, tmp_path)


def test_the_manuals_program_builds_with_pkg_config(prefix, program):
    found = next(prefix.rglob("inkray.pc")).parent
    flags = output("pkg-config", "--cflags", "--libs", found / "inkray.pc").split()
    strict = "-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror"
    output("cc", *strict, "program.c", *flags, "-o", "program", cwd=program)
    check_program(program / "program", env={"LD_LIBRARY_PATH": str(found.parent)})


def test_the_manuals_program_builds_with_cmake(prefix, program):
    (program / "CMakeLists.txt").write_text(CONSUMER)
    generator = ["-GNinja"] if shutil.which("ninja") else []
    output("cmake", ".", *generator, f"-DCMAKE_PREFIX_PATH={prefix}", cwd=program)
    output("cmake", "--build", program)
    check_program(program / "program")


def test_the_header_serves_cpp(prefix):
    source = "#include <inkray.h>\nInkError error = INK_INIT(InkError, .status = INK_OK);\n"
    output("c++", "-xc++", "-fsyntax-only", "-Werror", "-I", prefix / "include", "-", input=source)


def test_the_debian_package_renders(build, inkray, tmp_path):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("dpkg-dev is not installed")
    output("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path)
    package = next(tmp_path.glob(f"inkray_{library().version}_*.deb"))
    assert re.search(r"libembree.*libopenimageio", output("dpkg-deb", "-f", package, "Depends"))
    output("dpkg-deb", "--extract", package, tmp_path / "root")
    check_tool(tmp_path / "root/usr", inkray, tmp_path)


def test_the_zip_needs_nothing_from_the_build(build, tmp_path):
    with zipfile.ZipFile(build / "inkray-blender.zip") as archive:
        archive.extractall(tmp_path)
    path = tmp_path / "inkray/lib/libinkray.so"
    os.chmod(path, 0o755)
    needed = re.findall(r"(\S+) => (\S+)", subprocess.check_output(["ldd", path], text=True))
    outside = {name.split(".")[0] for name, found in needed if not found.startswith(str(tmp_path))}
    assert needed
    assert outside <= {"libc", "libm", "libgcc_s", "libstdc++"}
