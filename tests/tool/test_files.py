"""Files as people save them, and the first of OBJ, PLY, STL and FBX."""

import json
import re
import struct
import subprocess
import unicodedata

import numpy as np
import pytest
from images import GREEN, OVERHEAD, QUARTERS, RED, at, plan_box, quarters, write_image
from pytest import approx
from scenes import SQUARE, Scene, cube_scene

OBJ = """mtllib Paint Box.MTL
o tile
v 0 0 0
v 1 0 0
v 1 1 0
v 0 1 0
vt 0 0
vt 1 0
vt 1 1
vt 0 1
usemtl tiles
f 1/1 2/2 3/3 4/4
o plain
  v 2 0 0
v 4 0 0
v 4 3 0
usemtl green
f -3 -2 -1"""
MTL = "newmtl tiles\nKd 0 0 0\nmap_Kd C:\\Users\\me\\My Tiles.png\nnewmtl green\nKd 0 1 0"

PLY = """ply
format {} 1.0
element vertex 4
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face 1
property list uchar int vertex_indices
end_header
"""
TEXT_PLY = (
    PLY.format("ascii") + "".join(f"{x} {y} 0 255 188 0\n" for x, y, _ in SQUARE) + "4 0 1 2 3"
)
BINARY_PLY = PLY.format("binary_big_endian").encode()
BINARY_PLY += b"".join(struct.pack(">3f3B", *corner, 255, 188, 0) for corner in SQUARE)
BINARY_PLY += struct.pack(">B4i", 4, 0, 1, 2, 3)
TEXT_STL = """solid part
facet normal 0 0 0\n outer loop\n  vertex 0 0 0\n  vertex 2 0 0\n  vertex 2 1 0\n endloop\nendfacet
endsolid part"""
BINARY_STL = struct.pack("<80sI12fH", b"solid, it claims", 1, *[0] * 6, 2, 0, 0, 2, 1, 0, 0)

MAKE_FBX = """
import bpy, sys
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.object.armature_add()
rig = bpy.context.object
bpy.ops.mesh.primitive_cube_add(size=2, location=(0, 0, 1))
cube = bpy.context.object
cube.vertex_groups.new(name="Bone").add([1, 3, 5, 7], 1, "REPLACE")
cube.modifiers.new("skin", "ARMATURE").object = rig
material = bpy.data.materials.new("paint")
material.use_nodes = True
image = material.node_tree.nodes.new("ShaderNodeTexImage")
image.image = bpy.data.images.load(sys.argv[-2])
shader = material.node_tree.nodes["Principled BSDF"]
material.node_tree.links.new(image.outputs[0], shader.inputs[0])
cube.data.materials.append(material)
bpy.context.scene.frame_start, bpy.context.scene.frame_end = 0, 24
for frame, rise in ((0, 0), (24, 2)):
    rig.pose.bones[0].location.y = rise
    rig.pose.bones[0].keyframe_insert("location", frame=frame)
bpy.ops.export_scene.fbx(filepath=sys.argv[-1], path_mode="COPY", embed_textures=True)
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_gltf_text_in_any_unicode_with_crlf(inkray, tmp_path, encoding):
    scene = cube_scene()
    scene.json["nodes"][0]["name"] = "立方体"
    (tmp_path / "данные 1.bin").write_bytes(scene.binary)
    path = tmp_path / "моя сцена.GLTF"
    path.write_text(scene.text("данные%201.BIN"), encoding, newline="\r\n")
    info = json.loads(inkray("info", path, "--json").stdout)
    assert info["objects"][0]["name"] == "立方体" and info["max"] == [1, 1, 1]


def test_textures_are_found_however_their_paths_were_written(plan, tmp_path):
    write_image(tmp_path / "Maps" / "Été 50%.png", QUARTERS)
    write_image(tmp_path / "textures" / "moved.png", QUARTERS)
    (tmp_path / "broken.png").write_bytes(b"\x89PNG\r\n\x1a\n and no more")
    found = [
        "Maps/%C3%89t%C3%A9%2050%25.png",
        "Maps/Été 50%.png",
        ".\\maps\\éTÉ 50%.PNG",
        unicodedata.normalize("NFD", "Maps/Été 50%.png"),
        "C:\\Users\\someone\\Maps\\Été 50%.png",
        "file:///home/someone/project/maps/Été%2050%25.png",
        "../../old/moved.png",
    ]
    scene = Scene()
    scene.plan_camera()
    for i, uri in enumerate([*found, "lost.png", "broken.png"]):
        material = scene.material((1, 1, 1, 1), scene.texture(uri=uri))
        scene.square(i % 4, i // 4, material=material)
    image = plan(scene)
    for i, uri in enumerate(found):
        assert quarters(image.base_color, i % 4, i // 4) == approx(np.array(QUARTERS)), uri
    assert quarters(image.base_color, 3, 1) == approx(1)
    assert re.findall("'(.*)' is left out", image.warnings) == ["lost.png", "broken.png"]


@pytest.mark.parametrize(
    "encoding, newline", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_obj_with_its_materials(plan, tmp_path, encoding, newline):
    write_image(tmp_path / "my tiles.png", np.kron(QUARTERS, np.ones((8, 8, 1))))
    (tmp_path / "paint box.mtl").write_text(MTL, encoding, newline=newline)
    (tmp_path / "a.OBJ").write_text(OBJ, encoding, newline=newline)
    image = plan(tmp_path / "a.OBJ", *OVERHEAD)
    assert plan_box(image) == approx((0, 0, 4, 3), abs=0.07) and not image.warnings
    assert quarters(image.base_color) == approx(np.array(QUARTERS), abs=0.01)
    assert at(image.base_color, 3.5, 0.5) == approx(GREEN)


def test_obj_without_its_materials_says_so(plan, tmp_path):
    (tmp_path / "a.obj").write_text(OBJ)
    image = plan(tmp_path / "a.obj", *OVERHEAD)
    assert "Paint Box.MTL" in image.warnings and at(image["A"], 0.5, 0.5) == 1


@pytest.mark.parametrize("data", [TEXT_PLY.encode("utf-8-sig"), BINARY_PLY], ids=["text", "binary"])
def test_ply_with_srgb_vertex_colours(plan, tmp_path, data):
    (tmp_path / "a.ply").write_bytes(data)
    image = plan(tmp_path / "a.ply", *OVERHEAD)
    assert plan_box(image) == (0, 0, 1, 1)
    assert at(image.base_color, 0.5, 0.5) == approx([1, 0.503, 0], abs=0.003)


@pytest.mark.parametrize("data", [TEXT_STL.encode("utf-16"), BINARY_STL], ids=["text", "binary"])
def test_stl_whatever_its_normals_say(plan, tmp_path, data):
    (tmp_path / "a.STL").write_bytes(data)
    image = plan(tmp_path / "a.STL", *OVERHEAD)
    assert image["A"].sum() == approx(256, rel=0.02) and at(image["normal.Z"], 1.7, 0.2) == 1


@pytest.mark.parametrize(
    "name, data",
    [
        ("a.ply", BINARY_PLY[:-3]),
        ("a.ply", TEXT_PLY[:-10].encode()),
        ("a.ply", BINARY_PLY.replace(b"vertex 4", b"vertex 4000000000")),
        ("a.stl", BINARY_STL[:-10]),
        ("a.stl", TEXT_STL[:-20].encode()),
        ("a.fbx", b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0\xff\xff"),
        ("a.obj", b"v 0 0 0\nf 1 2 3\n"),
    ],
    ids=range(7),
)
def test_damage_in_those_formats_is_refused(refused, tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    assert name in refused("info", tmp_path / name)


def test_fbx_from_blender_with_a_skin_a_clip_and_an_embedded_texture(plan, tmp_path):
    texture, fbx = write_image(tmp_path / "t" / "red.png", [[RED]]), tmp_path / "a.fbx"
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "--python-expr"]
    subprocess.run([*command, MAKE_FBX, "--", texture, fbx], check=True, capture_output=True)
    texture.unlink()
    # FBX counts in centimetres.
    front = ("--eye", "100,200,200", "--target", "100,200,0", "--fov", "90", "--ortho")
    assert plan_box(plan(fbx, *front)) == (0, 0, 2, 2)
    image = plan(fbx, *front, "--frames", "24")
    assert plan_box(image) == (0, 0, 2, 4) and at(image.base_color, 1, 1) == approx(RED)
