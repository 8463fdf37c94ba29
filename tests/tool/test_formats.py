"""The finer points of OBJ and PLY; PMX, Collada, 3DS and 3MF; and textures that have moved."""

import json
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest
from images import (
    BLUE,
    GREEN,
    OVERHEAD,
    QUARTERS,
    RED,
    WHITE,
    Image,
    at,
    plan_box,
    quarters,
    write_image,
)
from pytest import approx
from scenes import SQUARE, Scene

MODELS = Path("/usr/share/assimp/models")
TILES = np.kron(QUARTERS, np.ones((8, 8, 1)))


@pytest.fixture
def paint(plan, tmp_path):
    """Draws a row of unit squares, each with the statements of its own material."""

    def run(*materials):
        obj, mtl = "mtllib empty.mtl a.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n", ""
        for i, statements in enumerate(materials):
            obj += "".join(f"v {x + i % 4} {y + i // 4} 0\n" for x, y, _ in SQUARE)
            obj += f"usemtl paint {i}\nf -4/1 -3/2 -2/3 -1/4\n"
            mtl += f"newmtl paint {i}\n{statements}\n"
        (tmp_path / "b.obj").write_text(obj)
        (tmp_path / "a.mtl").write_text(mtl)
        return plan(tmp_path / "b.obj", *OVERHEAD)

    return run


def test_tr_never_hides_a_surface_and_yields_to_d(paint):
    alpha = paint("Tr 1", "Tr 0", "Tr 0.25", "d 0.5\nTr 0.1")["A"]
    assert [at(alpha, x + 0.5, 0.5) for x in range(4)] == [1, 1, 0.75, 0.5]


def test_a_library_may_have_no_materials(inkray, tmp_path):
    (tmp_path / "a.mtl").write_text("# None")
    (tmp_path / "a.obj").write_text("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")
    assert "Triangles: 1" in inkray("info", tmp_path / "a.obj").stdout


def test_the_options_of_a_map(paint, tmp_path):
    write_image(tmp_path / "2 tiles.png", TILES)
    write_image(tmp_path / "mask.png", [[(1, 0.4, 1)]])
    write_image(tmp_path / "decal.png", [[(1, 1, 1, 0.2)]])
    image = paint(
        "map_Kd -s 0.25 0.25 1 -o 0.625 0.625 0 2 tiles.png",
        "map_Kd -blendu off -o 0.5 -clamp on 2 tiles.png",
        "map_d -imfchan g mask.png",
        "map_d decal.png\nmap_Ks -mm 0 1 mask.png",
    )
    assert quarters(image.base_color) == approx(np.array([[GREEN] * 2] * 2), abs=0.01)
    assert quarters(image.base_color, 1) == approx(np.array([[GREEN] * 2, [WHITE] * 2]), abs=0.01)
    assert [at(image["A"], x, 0.5) for x in (2.5, 3.5)] == approx([0.4, 0.2], abs=0.001)
    assert "map_Ks" in image.warnings


def two_squares(header, rows, comments=""):
    """They share an edge."""
    points = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 0 0\n2 1 0\n"
    return (
        f"ply\nformat ascii 1.0\n{comments}element vertex 6\n"
        + "".join(f"property float {axis}\n" for axis in "xyz")
        + f"element face 2\nproperty list uchar int vertex_indices\n{header}end_header\n{points}"
        + f"4 0 1 2 3 {rows[0]}\n4 1 4 5 2 {rows[1]}\n"
    )


def test_ply_faces_have_their_own_colours(plan, tmp_path):
    header = "".join(f"property uchar {name}\n" for name in ("red", "green", "blue"))
    (tmp_path / "a.ply").write_text(two_squares(header, ["255 0 0", "0 188 0"]))
    colors = plan(tmp_path / "a.ply", *OVERHEAD).base_color
    assert at(colors, 0.9, 0.5) == approx(RED)
    assert at(colors, 1.1, 0.5) == approx([0, 0.503, 0], abs=0.001)


def test_ply_faces_have_their_own_uvs_and_textures(plan, tmp_path):
    write_image(tmp_path / "my tiles.png", TILES)
    write_image(tmp_path / "blue.png", [[BLUE]])
    comments = "comment TextureFile blue.png \ncomment texturefile my tiles.png\t\n"
    header = "property list uchar float texcoord\nproperty int texnumber\n"
    rows = [f"8 0 0 1 0 1 1 0 1 {number}" for number in (1, 0)]
    (tmp_path / "a.ply").write_text(two_squares(header, rows, comments), newline="\r\n")
    colors = plan(tmp_path / "a.ply", *OVERHEAD).base_color
    assert quarters(colors) == approx(np.array(QUARTERS), abs=0.01)
    assert at(colors, 1.5, 0.5) == approx(BLUE)


def test_textures_are_sought_three_folders_down(plan, tmp_path):
    folder = tmp_path / "source"
    files = {"x/y/z/deep.png": RED, "x/y/z/w/lost.png": RED, "../textures/beside.png": BLUE}
    files |= {"a/coat/wool.png": RED, "b/hat/wool.png": GREEN}
    for name, color in files.items():
        write_image(folder / name, [[color]])
    scene = Scene()
    scene.plan_camera()
    for x, uri in enumerate(["C:\\DEEP.png", "lost.png", "beside.png", "/old/hat/wool.png"]):
        scene.square(x, material=scene.material(texture=scene.texture(uri=uri)))
    image = plan(scene.save(folder / "a.glb"))
    colors = [at(image.base_color, x + 0.5, 0.5) for x in range(4)]
    assert colors == approx(np.array([RED, WHITE, BLUE, GREEN])) and "lost.png" in image.warnings


def pmx_file(materials, textures, encoding):
    """A square to each material: its name, alpha, flags, texture, sphere map, and whether it
    faces the viewer, who is at -Z."""

    def text(string):
        return struct.pack("<i", len(string.encode(encoding))) + string.encode(encoding)

    data = struct.pack("<4sf9B", b"PMX ", 2, 8, encoding == "utf-8", 1, 1, 1, 1, 2, 1, 1)
    data += text("人形") + text("") * 3 + struct.pack("<i", 4 * len(materials))
    weights = [b"\0" + bytes(2), b"\1" + bytes(8), b"\2" + bytes(24), b"\3" + bytes(44)]
    for i in range(len(materials)):
        for (x, y, _), weight in zip(SQUARE, weights, strict=True):
            data += struct.pack("<8f16x", x + i % 4, y + 2 * (i // 4), -0.5, 0, 0, -1, x, 1 - y)
            data += weight + struct.pack("<f", 1)
    data += struct.pack("<i", 6 * len(materials))
    for i, (*_, faces_us) in enumerate(materials):
        data += bytes(4 * i + n for n in (0, 2, 1, 0, 3, 2)[:: 1 if faces_us else -1])
    data += struct.pack("<i", len(textures)) + b"".join(map(text, textures))
    data += struct.pack("<i", len(materials))
    for name, alpha, flags, texture, sphere, _ in materials:
        data += text(name) + text("english") + struct.pack("<4f16x3f", 1, 1, 1, alpha, *[0.5] * 3)
        data += struct.pack("<B5f2b3B", flags, 0, 0, 0, 1, 1, texture, sphere, 1, 1, 0)
        data += text("") + struct.pack("<i", 6)
    return data + bytes(20)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-8"])
def test_pmx_with_its_sides_edges_and_sphere_maps(
    inkray, refused, plan, render, tmp_path, encoding
):
    write_image(tmp_path / "tex" / "肌.png", TILES)
    write_image(tmp_path / "veil.png", [[(1, 1, 1, 0.4)]])
    write_image(tmp_path / "ball.png", [[GREEN]]).rename(tmp_path / "ball.sph")
    both_sides, edge = 0x1, 0x10
    materials = [
        ("顔", 1, edge, 0, -1, True),
        ("culled", 1, edge, -1, -1, False),
        ("both", 1, both_sides, -1, -1, False),
        ("veil", 1, 0, 1, -1, True),
        ("ball", 1, 0, -1, 2, True),
    ]
    path, data = (
        tmp_path / "a.pmx",
        pmx_file(materials, ["tex\\肌.png", "veil.png", "ball.sph"], encoding),
    )
    path.write_bytes(data)
    info = json.loads(inkray("info", path, "--json").stdout)
    assert info["objects"][0]["name"] == "人形" and info["materials"][0]["name"] == "顔"
    assert info["max"] == [4, 3, 0.5]
    image = plan(path, *OVERHEAD)
    assert quarters(image.base_color) == approx(np.array(QUARTERS), abs=0.01)
    assert [at(image["A"], x + 0.5, 0.5) for x in range(4)] == approx([1, 0, 1, 0.4], abs=0.001)
    assert at(image["R"], 0.5, 2.5) == 0 and at(image["G"], 0.5, 2.5) > 0.3
    ink = render(path, *OVERHEAD, "--passes", "lines", "--set", "lines.unit=pixels")["lines.A"]
    assert at(ink, 0.5, 1) > 0.5 and at(ink, 2.5, 1) == 0
    path.write_bytes(data[:-40])
    assert "cut off in its materials" in refused("info", path)


MODEL_3MF = """<?xml version="1.0"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<resources><basematerials id="1"><base name="clay" displaycolor="#FFBC00"/></basematerials>
<object id="2" type="model" pid="1" pindex="0"><mesh>
<vertices><vertex x="0" y="0" z="0"/>
<vertex x="2" y="0" z="0"/><vertex x="2" y="0" z="1"/></vertices>
<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object></resources>
<build><item objectid="2" transform="1 0 0 0 1 0 0 0 1 1 0 2"/></build></model>"""
RELATIONS = """<?xml version="1.0"?><Relationships><Relationship Target="/3D/3dmodel.model" Id="a"
Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"""


def test_3mf_stands_on_z_in_srgb(plan, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.3mf", "w") as archive:
        archive.writestr("_rels/.rels", RELATIONS)
        archive.writestr("3D/3dmodel.model", MODEL_3MF)
    image = plan(
        tmp_path / "a.3mf", "--eye", "2,-2,2", "--target", "2,0,2", "--fov", "90", "--ortho"
    )
    assert plan_box(image) == approx((1, 2, 3, 3), abs=0.07)
    assert at(image.base_color, 2.7, 2.2) == approx([1, 0.503, 0], abs=0.002)


# The counts and colours are those in the files.
@pytest.mark.parametrize(
    "name, triangles, color",
    [
        ("Collada/duck.zae", 4212, (1, 0.68, 0)),
        ("Collada/cube_UTF16LE.dae", 12, (0.137, 0.404, 0.871)),
        ("Collada/library_animation_clips.dae", None, None),
        ("3DS/cube_with_diffuse_texture.3DS", 12, None),
        ("STL/triangle_with_empty_solid.stl", 1, None),
        ("FBX/embedded_ascii/box_embedded_texture_fragmented.fbx", 12, None),
    ],
)
def test_other_peoples_files(inkray, tmp_path, name, triangles, color):
    if not MODELS.is_dir():
        pytest.skip("assimp-testmodels is not installed")
    flags = ("--size", "32x32", "--passes", "base_color", "--set", "film.transparent=1", "--stats")
    done = inkray("render", MODELS / name, "-o", tmp_path / "a.exr", *flags)
    image = Image(tmp_path / "a.exr")
    assert "left out" not in done.stderr and image["A"].sum() > 50
    assert not triangles or json.loads(done.stdout)["triangles"] == triangles
    usual = np.median(image.base_color[image["A"] == 1], 0)
    assert not color or usual == approx(color, abs=0.03)
