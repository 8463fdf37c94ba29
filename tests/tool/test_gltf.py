"""glTF's features, each seen from straight above and checked against the specification's sums."""

import math

import numpy as np
import pytest
from images import BLUE, GREEN, QUARTERS, RED, WHITE, at, plan_box, quarters, write_image
from pytest import approx
from scenes import SQUARE, SQUARE_UVS, Scene

QUARTER_TURN = [0, 0, math.sqrt(0.5), math.sqrt(0.5)]


@pytest.fixture
def scene():
    scene = Scene()
    scene.plan_camera()
    return scene


def embed(scene, path, pixels=QUARTERS, **sampler):
    return scene.texture(sampler, bufferView=scene.view(write_image(path, pixels).read_bytes()))


def test_nodes_compose_from_parent_to_child(scene, plan):
    matrix = np.diag([2.0, 1, 1, 1])
    matrix[0, 3] = 1
    child = scene.node(root=False, mesh=scene.mesh(), matrix=matrix.T.ravel().tolist())
    scene.node(children=[child], translation=[3, 0, 2], rotation=QUARTER_TURN, scale=[1, 0.5, 1])
    scene.node(root=False, mesh=0)
    scene.node(mesh=0, extensions={"KHR_node_visibility": {"visible": False}})
    image = plan(scene)
    assert plan_box(image) == (2.5, 1, 3, 3)
    assert at(image["Z"], 2.75, 2) == approx(8)


def test_strips_fans_lists_and_interleaving_all_give_the_square(scene, plan):
    packed = np.hstack([np.full((4, 1), 9, "f4"), SQUARE])
    view = scene.view(packed.tobytes(), byteStride=16)
    woven = scene.add(
        "accessors", bufferView=view, byteOffset=4, componentType=5126, count=4, type="VEC3"
    )
    meshes = [
        scene.mesh(SQUARE, [0, 1, 3, 2], mode=5),
        scene.mesh(SQUARE, None, mode=6),
        scene.mesh(SQUARE[[0, 1, 2, 0, 2, 3]], None),
        scene.add("meshes", primitives=[{"attributes": {"POSITION": woven}, "mode": 6}]),
    ]
    for x, mesh in enumerate(meshes):
        scene.node(mesh=mesh, translation=[x, 0, 0])
    scene.node(mesh=scene.mesh(mode=1))
    image = plan(scene)
    # The default material is one-sided, so a triangle that is wound wrongly leaves a hole.
    assert image["A"][48:].min() == 1 and image["A"][:48].max() == 0
    assert "lines are ignored" in image.warnings


def test_sparse_and_quantised_accessors(scene, plan):
    sparse = {
        "count": 2,
        "indices": {"bufferView": scene.view(b"\2\3"), "componentType": 5121},
        "values": {"bufferView": scene.view(np.array([[3, 2, 0], [0, 2, 0]], "i2").tobytes())},
    }
    attributes = {
        "POSITION": scene.accessor(SQUARE * [3, 1, 1], "i2", sparse=sparse),
        "COLOR_0": scene.accessor([[255, 51, 0]] * 4, "u1", normalized=True),
        "NORMAL": scene.accessor([[-76, 0, 102]] * 4, "i1", normalized=True),
    }
    scene.node(mesh=scene.add("meshes", primitives=[{"attributes": attributes, "mode": 6}]))
    image = plan(scene)
    assert plan_box(image) == (0, 0, 3, 2)
    assert at(image.base_color, 1, 1) == approx([1, 0.2, 0], abs=0.005)
    assert at(image["normal.X"], 1, 1) == approx(-0.6, abs=0.01)


def test_primitives_keep_their_own_materials_and_normals(scene, plan):
    leaning = {"NORMAL": scene.accessor([[0.6, 0, 0.8]] * 4)}
    red, green, blue = (scene.material((*color, 1)) for color in (RED, GREEN, BLUE))
    first = scene.primitive(SQUARE, [0, 1, 2], leaning, material=red)
    second = {**first, "indices": scene.accessor([0, 2, 3], "u1"), "material": green}
    third = scene.primitive(SQUARE + np.array([2, 0, 0]), material=blue)
    scene.node(mesh=scene.add("meshes", primitives=[first, second, third]))
    image = plan(scene)
    seen = [at(image.base_color, *point) for point in ((0.8, 0.2), (0.2, 0.8), (2.5, 0.5))]
    assert np.array(seen) == approx(np.array([RED, GREEN, BLUE]))
    assert [at(image["normal.Z"], x, 0.3) for x in (0.5, 2.5)] == approx([0.8, 1], abs=0.005)


def test_texture_orientation_transform_wrap_and_uv_set(scene, plan, tmp_path):
    def textured(x, transform=None, attributes=(), **sampler):
        texture = embed(scene, tmp_path / "t.png", **sampler)
        texture["extensions"] = {"KHR_texture_transform": transform or {}}
        scene.square(
            x % 4, x // 4, material=scene.material(texture=texture), attributes=dict(attributes)
        )

    textured(0)
    textured(1, {"offset": [0, 0.5]})
    # u' = v and v' = 1 - u
    textured(2, {"rotation": math.pi / 2, "offset": [0, 1]})
    textured(3, {"offset": [1, 0]}, wrapS=33071)
    textured(4, {"offset": [0, 1]}, wrapT=33648)
    textured(5, {"texCoord": 1}, {"TEXCOORD_1": scene.accessor(1 - SQUARE_UVS)})
    textured(6, {"scale": [1, 0.5]})
    expected = [
        QUARTERS,
        [[BLUE, WHITE], [RED, GREEN]],
        [[BLUE, RED], [WHITE, GREEN]],
        [[GREEN, GREEN], [WHITE, WHITE]],
        [[BLUE, WHITE], [RED, GREEN]],
        [[WHITE, BLUE], [GREEN, RED]],
        [[RED, GREEN], [RED, GREEN]],
    ]
    colors = plan(scene).base_color
    for x, wanted in enumerate(expected):
        assert quarters(colors, x % 4, x // 4) == approx(np.array(wanted), abs=0.01), x


@pytest.mark.parametrize("extension", ["png", "jpg", "webp"])
def test_one_image_is_srgb_as_a_colour_and_plain_as_normals(scene, plan, tmp_path, extension):
    texture = embed(scene, tmp_path / f"t.{extension}", np.full((8, 8, 3), (0.8, 0.5, 0.9)))
    upright = {"NORMAL": scene.accessor([[0, 0, 1]] * 4)}
    scene.square(
        material=scene.material(texture=texture, normalTexture=texture), attributes=upright
    )
    image = plan(scene)
    assert at(image.base_color, 0.5, 0.5) == approx([0.604, 0.214, 0.787], abs=0.03)
    assert at(image["normal.X"], 0.5, 0.5) == approx(0.6, abs=0.03)


def test_a_normal_map_works_beside_a_primitive_that_has_tangents(scene, plan, tmp_path):
    material = scene.material(normalTexture=embed(scene, tmp_path / "t.png", [[(0.5, 0.8, 0.9)]]))
    bare = {"NORMAL": scene.accessor([[0, 0, 1]] * 4), "TEXCOORD_0": scene.accessor(SQUARE_UVS)}
    full = {**bare, "TANGENT": scene.accessor([[1, 0, 0, 1]] * 4)}
    parts = [
        scene.primitive(SQUARE + np.array([x, 0, 0]), attributes=attributes, material=material)
        for x, attributes in enumerate((full, bare))
    ]
    scene.node(mesh=scene.add("meshes", primitives=parts))
    scene.node(mesh=scene.add("meshes", primitives=parts[:1]), translation=[2, 0, 0])
    upwards = plan(scene)["normal.Y"]
    assert [at(upwards, x + 0.5, 0.5) for x in range(3)] == approx([0.6] * 3, abs=0.01)


def test_alpha_modes_and_sidedness(scene, plan):
    faint = (1, 1, 1, 0.4)
    scene.square(0, material=scene.material(faint))
    scene.square(1, material=scene.material(faint, alphaMode="MASK"))
    scene.square(2, material=scene.material(faint, alphaMode="MASK", alphaCutoff=0.3))
    scene.square(3, material=scene.material(faint, alphaMode="BLEND"))
    for x, sides in enumerate((False, True)):
        scene.square(x, 1, indices=[2, 1, 0, 3, 2, 0], material=scene.material(doubleSided=sides))
    alpha = plan(scene)["A"]
    assert [at(alpha, x + 0.5, 0.5) for x in range(4)] == approx([1, 0, 1, 0.4], abs=0.005)
    assert [at(alpha, x + 0.5, 1.5) for x in range(2)] == [0, 1]


def test_unlit_emission_and_specular_glossiness(scene, plan):
    boost = {"KHR_materials_emissive_strength": {"emissiveStrength": 8}}
    cloth = {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0.1, 0.2, 0.3, 1]}}
    gold = {"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.75, 0.25]}
    materials = [
        scene.material((0.5, 0.25, 0, 1), extensions={"KHR_materials_unlit": {}}),
        scene.material((0, 0, 0, 1), emissiveFactor=[1, 0.5, 0], extensions=boost),
        scene.material(extensions=cloth),
        scene.material(extensions={"KHR_materials_pbrSpecularGlossiness": gold}),
    ]
    for x, material in enumerate(materials):
        scene.square(x, material=material)
    image = plan(scene, "--model", "toon", "--set", "toon.ambient=0")
    color = image.channels(*"RGB")
    assert at(color, 0.5, 0.5) == approx([0.5, 0.25, 0])
    assert at(color, 1.5, 0.5) == approx([8, 4, 0])
    assert at(image.base_color, 2.5, 0.5) == approx([0.1, 0.2, 0.3], abs=0.001)
    assert at(image.base_color, 3.5, 0.5) == approx([1, 0.75, 0.25])


def test_gpu_instances_lie_inside_their_node(scene, plan):
    attributes = {
        "TRANSLATION": scene.accessor([[0, 0, 0], [3, 2, 0], [1, 1, 0]]),
        "ROTATION": scene.accessor([[0, 0, 0, 1], QUARTER_TURN, [0, 0, 0, 1]]),
        "SCALE": scene.accessor([[-1, 1, 1], [2, 1, 1], [0, 0, 0]]),
    }
    extensions = {"EXT_mesh_gpu_instancing": {"attributes": attributes}}
    scene.node(mesh=scene.mesh(), translation=[1, 0, 0], extensions=extensions)
    image = plan(scene)
    expected = np.zeros((64, 64))
    expected[48:, :16] = expected[:32, 48:] = 1
    assert np.array_equal(image["A"], expected) and not image.warnings


def test_morph_weights_of_the_mesh_and_of_the_node(scene, plan):
    targets = [{"POSITION": scene.accessor(SQUARE * axis)} for axis in ([1, 0, 0], [0, 1, 0])]
    mesh = scene.add("meshes", primitives=[scene.primitive(targets=targets)], weights=[0.5, 0])
    scene.node(mesh=mesh)
    scene.node(mesh=mesh, weights=[0, 2], translation=[3, 0, 0])
    expected = np.zeros((64, 64))
    expected[48:, :24] = expected[16:, 48:] = 1
    assert np.array_equal(plan(scene)["A"], expected)


def test_a_skin_follows_its_joints_and_not_its_own_node(scene, plan):
    joints = [scene.node(translation=[2, 1, 0]), scene.node(translation=[2, 3, 0])]
    bind = np.eye(4)
    bind[3, 0] = -1
    skin = scene.add("skins", joints=joints, inverseBindMatrices=scene.accessor([bind.ravel()] * 2))
    attributes = {
        "JOINTS_0": scene.accessor([[0, 0, 0, 0]] * 4, "u1"),
        "WEIGHTS_0": scene.accessor([[1, 0, 0, 0]] * 2 + [[0.5, 0, 0, 0]] * 2),
        "JOINTS_1": scene.accessor([[1, 0, 0, 0]] * 4, "u2"),
        "WEIGHTS_1": scene.accessor([[0, 0, 0, 0]] * 2 + [[0.5, 0, 0, 0]] * 2),
    }
    scene.node(mesh=scene.mesh(attributes=attributes), skin=skin, translation=[50, 0, 0])
    assert plan_box(plan(scene)) == (1, 1, 2, 3)


def test_perspective_camera_has_its_field_of_view_and_shape(inkray, render, tmp_path):
    scene = Scene()
    lens = {"yfov": 2 * math.atan(0.5), "znear": 0.1, "aspectRatio": 0.25}
    eye = scene.node(root=False, camera=scene.add("cameras", type="perspective", perspective=lens))
    scene.node(children=[eye], translation=[0, 0, 4])
    scene.square()
    flags = ("--set", "film.transparent=1", "--set", "lines.enabled=0")
    # At a distance of 4 the frame is 4 high, whatever its width.
    assert render(scene, "--size", "128x64", *flags).box() == (64, 16, 80, 32)
    inkray("render", tmp_path / "scene.glb", "-o", tmp_path / "shape.png", "--samples", "1")
    assert (tmp_path / "shape.png").read_bytes()[16:24] == (270 << 32 | 1080).to_bytes(8, "big")


@pytest.mark.parametrize(
    "light, lux",
    [
        ({"type": "directional", "intensity": 2}, 2),
        ({"type": "point", "intensity": 50}, 50 / 5**2),
        (
            {
                "type": "spot",
                "intensity": 50,
                "spot": {"innerConeAngle": 0.1, "outerConeAngle": 0.2},
            },
            2,
        ),
    ],
)
def test_punctual_lights_have_their_units_and_get_no_others(scene, plan, light, lux):
    scene.node(mesh=scene.mesh(SQUARE * 4, material=scene.material()))
    scene.light({**light, "color": [1, 0.5, 0]}, translation=[2, 2, 5])
    settings = ("film.exposure=0", "lighting.falloff=physical", "toon.ambient=0")
    image = plan(scene, "--model", "toon", *(f"--set={setting}" for setting in settings))
    color = image.channels(*"RGB")
    assert at(color, 2, 2) == approx(np.array([1, 0.5, 0]) * lux / math.pi, abs=0.005)
    # The cone of 0.2 radians ends 1.01 from its middle.
    assert (at(color, 3.2, 2)[0] == 0) == (light["type"] == "spot") and at(color, 2.8, 2)[0] > 0


def test_auto_exposure_makes_any_unit_of_sunlight_look_right(plan):
    def brightness(intensity):
        scene = Scene()
        scene.plan_camera()
        scene.square(material=scene.material())
        scene.light({"type": "directional", "intensity": intensity})
        return at(plan(scene, "--model", "toon", "--set", "toon.ambient=0")["R"], 0.5, 0.5)

    levels = [brightness(intensity) for intensity in (1, 3, 2049, 100_000)]
    assert levels == approx([1] * 4, abs=0.06) and levels[1] == approx(levels[2], abs=0.002)


def test_mtoon_is_shaded_and_old_vrm_turns_to_the_front(scene, render, tmp_path):
    material = scene.material(extensions={"KHR_materials_unlit": {}})
    scene.square(indices=[2, 1, 0, 3, 2, 0], material=material)
    scene.json["extensions"] = {"VRM": {"materialProperties": [{"shader": "VRM/MToon"}]}}
    flags = ("--orbit", "0,0", "--set", "key.color=0.5", "--set", "key.ambient=0")
    image = render(scene.save(tmp_path / "avatar.vrm"), *flags, "--set", "film.transparent=1")
    assert image["A"][32, 32] == 1 and image["R"][32, 32] < 0.6
    assert image.warnings == ""


def test_extensions_are_refused_or_ignored_by_name(scene, plan, refused, tmp_path):
    scene.square()
    scene.json["extensionsUsed"] = ["KHR_texture_transform", "ACME_glitter"]
    warnings = plan(scene).warnings
    assert "ACME_glitter" in warnings and "KHR_texture_transform" not in warnings
    scene.json["extensionsRequired"] = ["ACME_mesh_packing"]
    assert "ACME_mesh_packing" in refused("info", scene.save(tmp_path / "a.glb"))
