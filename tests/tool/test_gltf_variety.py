"""Valid glTF that is out of the ordinary, and images of every format."""

import json
import subprocess

import numpy as np
import OpenImageIO as oiio
import pytest
from images import at, srgb, write_image
from pytest import approx
from scenes import SQUARE, Scene

SRGB_COLOR = np.array([230, 190, 80]) / 255
COLOR = ((SRGB_COLOR + 0.055) / 1.055) ** 2.4
UNLIT = {"KHR_materials_unlit": {}}


@pytest.fixture
def scene():
    scene = Scene()
    scene.plan_camera()
    return scene


def write_premultiplied(path, color, alpha, dtype):
    pixels = np.full((16, 16, 4), [*(color * alpha), alpha], "f4")
    file = oiio.ImageOutput.create(str(path))
    assert file.open(str(path), oiio.ImageSpec(16, 16, 4, dtype)) and file.write_image(pixels)
    file.close()


def write_every_format(folder, alpha):
    straight = np.full((16, 16, 4), [*SRGB_COLOR, alpha])
    for name in ("a.png", "a.tga", "straight.tif"):
        write_image(folder / name, straight)
    write_premultiplied(folder / "applied8.tif", SRGB_COLOR, alpha, "uint8")
    write_premultiplied(folder / "applied16.tif", SRGB_COLOR, alpha, "uint16")
    write_premultiplied(folder / "a.exr", COLOR, alpha, "half")
    for command in ("cwebp -lossless -exact a.png -o a.webp", "avifenc --lossless a.png a.avif"):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return sorted(folder.iterdir())


def test_alpha_darkens_no_format(scene, plan, tmp_path):
    files = write_every_format(tmp_path / "images", 0.25)
    sources = [{"uri": f"images/{file.name}"} for file in files]
    sources += [{"bufferView": scene.view(file.read_bytes())} for file in files]
    for i, source in enumerate(sources):
        fields = {"texture": scene.texture(**source), "alphaMode": "BLEND", "extensions": UNLIT}
        scene.square(i % 4, i // 4, material=scene.material(**fields))
    image = plan(scene)
    for i, file in enumerate(files * 2):
        seen = at(image.channels(*"RGBA"), i % 4 + 0.5, i // 4 + 0.5)
        assert seen == approx([*(COLOR / 4), 0.25], abs=0.005), (file.name, i)


def test_an_opaque_material_keeps_the_colour_of_a_clear_webp(scene, plan, tmp_path):
    write_every_format(tmp_path / "images", 0)
    scene.square(material=scene.material(texture=scene.texture(uri="images/a.webp")))
    assert at(plan(scene).base_color, 0.5, 0.5) == approx(COLOR, abs=0.002)


def test_what_only_changes_the_look_is_drawn_with_a_warning(scene, plan):
    image = scene.add("images", bufferView=scene.view(b"\xabKTX 20\xbb\r\n\x1a\n" + bytes(80)))
    packed = scene.add("textures", extensions={"KHR_texture_basisu": {"source": image}})
    scene.square(material=scene.material((0, 1, 0, 1), {"index": packed}))
    scene.json["extensionsRequired"] = ["KHR_texture_basisu", "KHR_materials_iridescence"]
    image = plan(scene)
    assert at(image.base_color, 0.5, 0.5) == approx([0, 1, 0])
    assert "KHR_materials_iridescence" in image.warnings and "KTX2" in image.warnings


def test_a_specular_glossiness_map_colours_its_metal_only(scene, plan, tmp_path):
    paint = np.array([0.1, 0.2, 0.6])
    write_image(tmp_path / "diffuse.png", [[(0, 0, 0), srgb(paint)]])
    write_image(tmp_path / "specular.png", [[SRGB_COLOR] * 2 + [srgb(np.full(3, 0.04))] * 2])
    maps = {
        "diffuseTexture": scene.texture(uri="diffuse.png"),
        "specularGlossinessTexture": scene.texture(uri="specular.png"),
    }
    scene.square(material=scene.material(extensions={"KHR_materials_pbrSpecularGlossiness": maps}))
    colors = plan(scene).base_color
    assert at(colors, 0.25, 0.5) == approx(COLOR, abs=0.003)
    assert at(colors, 0.75, 0.5) == approx(paint, abs=0.005)


@pytest.mark.parametrize("scale", [[-1, 1, 1], [1, 1, 1], [-1, -1, 1]])
def test_a_mirrored_skin_keeps_its_front(scene, plan, scale):
    attributes = {
        "NORMAL": scene.accessor([[0, 0, 1]] * 4),
        "JOINTS_0": scene.accessor([[0, 0, 0, 0]] * 4, "u1"),
        "WEIGHTS_0": scene.accessor([[1, 0, 0, 0]] * 4),
    }
    skin = scene.add("skins", joints=[scene.node(scale=scale, translation=[2, 2, 0])])
    scene.node(mesh=scene.mesh(SQUARE - [0.5, 0.5, 0], attributes=attributes), skin=skin)
    image = plan(scene)
    assert at(image["A"], 2, 2) == 1 and at(image["normal.Z"], 2, 2) == 1


def test_draco_may_pack_as_well_as_it_can(inkray, tmp_path):
    side = 256
    lines = [f"v {x} {y} 0" for y in range(side) for x in range(side)]
    corners = (y * side + x + 1 for y in range(side - 1) for x in range(side - 1))
    lines += [f"f {a} {a + 1} {a + side + 1}\nf {a} {a + side + 1} {a + side}" for a in corners]
    (tmp_path / "grid.obj").write_text("\n".join(lines))
    command = ["draco_encoder", "-i", "grid.obj", "-o", "grid.drc", "-cl", "10", "-qp", "9"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    scene, triangles = Scene(), 2 * (side - 1) ** 2
    view = scene.view((tmp_path / "grid.drc").read_bytes())
    part = {
        "attributes": {
            "POSITION": scene.add("accessors", componentType=5126, count=side**2, type="VEC3")
        },
        "indices": scene.add("accessors", componentType=5125, count=3 * triangles, type="SCALAR"),
        "extensions": {
            "KHR_draco_mesh_compression": {"bufferView": view, "attributes": {"POSITION": 0}}
        },
    }
    scene.node(mesh=scene.add("meshes", primitives=[part]))
    path = scene.save(tmp_path / "a.glb")
    assert path.stat().st_size < triangles / 100
    assert json.loads(inkray("info", path, "--json").stdout)["triangles"] == triangles


def test_an_escaped_zero_is_valid_json(scene, inkray, tmp_path):
    scene.square(name="a\0b \\u0000")
    scene.json["extras"] = {"\0": "\\\0"}
    info = json.loads(inkray("info", scene.save(tmp_path / "a.gltf"), "--json").stdout)
    assert info["objects"][0]["name"] == "a\ufffdb \\u0000"


@pytest.mark.parametrize(
    "fields, cause",
    [
        ({"emissiveFactor": [1, None, 0]}, 'item 2 of "emissiveFactor" is null'),
        ({"emissiveFactor": ["0.5", 0, 0]}, '"emissiveFactor" is the text "0.5"'),
        ({"emissiveFactor": [1, 1]}, '"emissiveFactor" has 2 numbers, and needs 3'),
        ({"alphaCutoff": "0.5"}, '"alphaCutoff" is the text "0.5": a number must have no quotes'),
        ({"normalTexture": {"index": "0"}}, '"index" is the text "0"'),
    ],
    ids=range(5),
)
def test_a_wrong_kind_of_value_is_named_with_its_key(scene, refused, tmp_path, fields, cause):
    scene.square(material=scene.material(name="odd", **fields))
    message = refused("info", scene.save(tmp_path / "a.glb"))
    assert cause in message and "'odd'" in message
