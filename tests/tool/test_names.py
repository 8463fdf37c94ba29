"""What an output's name stands for, and messages that must name the right cause."""

import os
import runpy
from pathlib import Path

import pytest
from images import write_image


@pytest.mark.parametrize(
    "pattern, written",
    [
        ("take #2.png", "take #2.png"),
        ("take #2_###.png", "take #2_007.png"),
        ("f##_take #2.png", "f07_take #2.png"),
        ("f##2.png", "f072.png"),
        ("C\\# \\##.png", "C# #7.png"),
    ],
)
def test_the_tool_and_the_farm_number_alike(inkray, root, cube, tmp_path, pattern, written):
    inkray("render", cube, "-o", pattern, "--frames", "7", "--size", "8x8", cwd=tmp_path)
    assert set(os.listdir(tmp_path)) == {written, cube.name}
    farm = runpy.run_path(str(root / "scripts" / "farm"))
    assert farm["frame_path"](Path(pattern), 7) == Path(written)


def test_a_jpeg_too_large_is_refused_before_the_render(refused, cube, tmp_path):
    hours = ("--size", "65501x500", "--samples", "4096", "--set", "film.adaptive=false")
    assert "65500" in refused("render", cube, "-o", tmp_path / "a.jpg", *hours, timeout=60)
    wide = write_image(tmp_path / "wide.exr", [[(0, 0, 0)] * 65501], "half")
    assert "65500" in refused("merge", wide, "-o", tmp_path / "a.jpg")


def test_one_bit_screens_need_their_uvs_too(render, cube):
    assert "UVs" not in render(cube, "--set", "halftone.space=uv").warnings
    assert "UVs" in render(cube, "--set", "halftone.space=uv", "--set", "print.one_bit=1").warnings


POINTS = b"ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nelement face 0\nend_header\n0"


@pytest.mark.parametrize(
    "name, data, named",
    [
        ("a.fbx", b"Kaydara FBX Binary  \0\x1a\0\xd4\x17\0\0" + bytes(13), "FBX 6.1"),
        ("a.fbx", b"FBXHeaderExtension: {\nFBXVersion: 6100\n}\nObjects: {\n}", "Converter"),
        ("a.ply", POINTS, "points and no faces"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\n", "points and no faces"),
        ("a.pmd", b"Pmd\0\0\x80?", "PMXEditor"),
        ("a.STP", b"ISO-10303-21;", "FreeCAD"),
        ("a.usdz", b"PK\3\4", "Blender"),
        ("a.wrl", b"#VRML V2.0 utf8", "MeshLab"),
        ("a.fbx", b"BLENDER-v304", "blender -b"),
    ],
    ids=range(9),
)
def test_a_kind_that_is_not_read_is_not_called_damaged(refused, tmp_path, name, data, named):
    (tmp_path / name).write_bytes(data)
    message = refused("info", name, cwd=tmp_path)
    assert named in message and "damaged" not in message
