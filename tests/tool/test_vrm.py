"""MToon materials and expressions, in files of both VRM versions."""

import json
from dataclasses import replace

import numpy as np
import pytest
from images import BLUE, GREEN, QUARTERS, RED, WHITE, at, plan_box, quarters, write_image
from scenes import CUBE, CUBE_INDICES, SQUARE, Scene
from support import mtoon
from support.formulas import Light, srgb_to_linear, uniform_harmonics, unit
from support.shapes import joined, move, scale, sphere

LIT, SHADE = np.array([0.8, 0.6, 0.4]), np.array([0.3, 0.2, 0.5])
NORMAL, EYE = unit((0.9, 0.3, 0.25)), np.array([0, 0, 1.0])
SUN = Light(EYE, 0.8)
# The same light whatever the style: white from the camera, and some from all round.
LIGHTING = ("--set", "film.exposure=0", "--set", "lighting.ambient=0.1", "--bits", "32")


def stage(old=False):
    scene = Scene()
    scene.json["extensions"] = {"VRM": {"materialProperties": []}} if old else {"VRMC_vrm": {}}
    scene.plan_camera()
    scene.light({"type": "directional", "intensity": 0.8 * np.pi})
    return scene


def add_square(scene, x=0, y=0, z=0, **fields):
    return scene.square(x, y, z, attributes={"NORMAL": scene.accessor([NORMAL] * 4)}, **fields)


def new_material(scene, color=(*LIT, 1), texture=None, fields=(), **values):
    extensions = {"KHR_materials_unlit": {}, "VRMC_materials_mtoon": values}
    return scene.material(color, texture, extensions=extensions, **dict(fields))


def old_material(scene, floats=(), vectors=(), textures=(), **fields):
    scene.json["extensions"]["VRM"]["materialProperties"].append(
        {
            "shader": "VRM/MToon",
            "floatProperties": dict(floats),
            "vectorProperties": dict(vectors),
            "textureProperties": dict(textures),
            **fields,
        }
    )
    return scene.material(extensions={"KHR_materials_unlit": {}}, name="skin")


@pytest.fixture
def texture(tmp_path):
    def add(scene, pixels):
        name = f"{len(scene.json.get('images', ()))}.png"
        write_image(tmp_path / name, np.array(pixels, "f4").reshape(-1, len(pixels[0]), 3))
        return scene.texture(uri=name)

    return add


def color_at(image, x=0.5, y=0.5):
    return at(image.pixels, x, y)[:3]


@pytest.mark.parametrize("look", [(), ("--style", "authored"), ("--model", "mtoon")], ids=str)
def test_every_value_of_vrm1(plan, texture, look):
    scene = stage()
    glow = {"emissiveFactor": [0, 0.1, 0]}
    material = new_material(
        scene,
        fields=glow,
        shadeColorFactor=list(SHADE),
        shadeMultiplyTexture=texture(scene, [[(1, 0.6, 0.2)]]),
        shadingShiftFactor=-0.4,
        shadingShiftTexture={**texture(scene, [[(0.4, 1, 1)]]), "scale": 0.5},
        shadingToonyFactor=0.3,
        matcapFactor=[0.1, 0.2, 0.3],
        matcapTexture=texture(scene, [[RED, (0.8, 0.8, 0.8)], [RED, RED]]),
        parametricRimColorFactor=[0.2, 0, 0.1],
        parametricRimFresnelPowerFactor=2,
        parametricRimLiftFactor=0.1,
        rimMultiplyTexture=texture(scene, [[(0.6, 1, 0.8)]]),
        rimLightingMixFactor=0.5,
    )
    add_square(scene, material=material)
    expected = mtoon.vrm1(
        *(NORMAL, EYE, [SUN], LIT, SHADE * srgb_to_linear((1, 0.6, 0.2)), uniform_harmonics(0.1)),
        **{"shift": -0.2, "toony": 0.3, "rim_color": (0.2, 0, 0.1), "rim_power": 2},
        **{"rim_lift": 0.1, "rim_mix": 0.5, "rim_map": srgb_to_linear((0.6, 1, 0.8))},
        matcap=np.array([0.1, 0.2, 0.3]) * srgb_to_linear(0.8),
    )
    image = plan(scene, *LIGHTING, *look)
    assert image.warnings == ""
    assert np.abs(color_at(image) - expected - glow["emissiveFactor"]).max() < 0.002


def test_every_value_of_vrm0(plan, texture):
    scene = stage(old=True)
    numbers = {"_ShadeShift": -0.3, "_ShadeToony": 0.2, "_ShadingGradeRate": 0.5}
    rim = {"_RimFresnelPower": 2, "_RimLift": 0.1, "_RimLightingMix": 0.5}
    colors = {"_Color": [*LIT, 1], "_ShadeColor": [*SHADE, 1], "_RimColor": [0.5, 0, 0.3, 1]}
    maps = {"_ShadingGradeTexture": (0.6, 0, 0), "_SphereAdd": (0.2, 0, 0.4)}
    textures = {name: texture(scene, [[color]])["index"] for name, color in maps.items()}
    colors["_EmissionColor"] = [0, 0.1, 0, 1]
    add_square(scene, material=old_material(scene, numbers | rim, colors, textures))
    expected = mtoon.vrm0(
        *(NORMAL, EYE, [SUN], *srgb_to_linear([LIT, SHADE]), uniform_harmonics(0.1)),
        **{"shift": -0.3, "toony": 0.2, "grade": 0.2, "matcap": srgb_to_linear((0.2, 0, 0.4))},
        **{"rim_color": srgb_to_linear((0.5, 0, 0.3)), "rim_power": 2},
        **{"rim_lift": 0.1, "rim_mix": 0.5},
    )
    assert np.abs(color_at(plan(scene, *LIGHTING)) - expected - (0, 0.1, 0)).max() < 0.002


@pytest.mark.parametrize(
    "look",
    [
        "--model toon",
        "--set surface.model=toon",
        "--set skin:surface.model=toon",
        "--style technical",
    ],
)
def test_a_named_model_or_another_style_takes_the_plain_colour(plan, look):
    pictures = []
    for is_mtoon in (True, False):
        scene = stage()
        material = new_material(scene, fields={"name": "skin"}, shadeColorFactor=[1, 0, 0])
        if not is_mtoon:
            del scene.json["materials"][0]["extensions"]
        add_square(scene, material=material)
        pictures.append(plan(scene, *look.split()).pixels)
    assert np.array_equal(*pictures)


def outlined_cube(old, floats, **values):
    scene = stage(old)
    material = old_material(scene, floats) if old else new_material(scene, **values)
    scene.node(mesh=scene.mesh(CUBE * 4, CUBE_INDICES, material=material), scale=[0.25] * 3)
    scene.json["nodes"][-1]["translation"] = [2, 2, 0]
    return scene


@pytest.mark.parametrize(
    ("old", "is_screen", "pushed"),
    [
        (False, False, 0.2 / 3**0.5),
        (True, False, 0.2 / 3**0.5),
        (False, True, 0.2 * 4 * (2 / 3) / 2**0.5),
        (True, True, 0.1 * 4 * (1 - 3**-0.5) / 2**0.5),
    ],
)
def test_outline_widths(render, old, is_screen, pushed):
    """A cube's corners go along its diagonals."""
    scene = outlined_cube(
        old,
        {"_OutlineWidthMode": 1 + is_screen, "_OutlineWidth": 20},
        outlineWidthMode="screenCoordinates" if is_screen else "worldCoordinates",
        outlineWidthFactor=0.2,
    )
    image = render(scene, "--passes", "lines", "--set", "film.transparent=true")
    assert image["lines.A"][32].sum() == pytest.approx(2 * 16 * pushed, abs=0.2)


@pytest.mark.parametrize(
    ("old", "speeds", "expected"),
    [
        (False, {"uvAnimationScrollXSpeedFactor": 0.25}, [[GREEN, GREEN], [WHITE, WHITE]]),
        (False, {"uvAnimationScrollYSpeedFactor": 0.25}, [[BLUE, WHITE], [BLUE, WHITE]]),
        (False, {"uvAnimationRotationSpeedFactor": np.pi / 4}, [[BLUE, RED], [WHITE, GREEN]]),
        (True, {"_UvAnimScrollY": 0.25}, [[RED, GREEN], [RED, GREEN]]),
        (True, {"_UvAnimRotation": 0.125}, [[BLUE, RED], [WHITE, GREEN]]),
    ],
    ids=str,
)
def test_uvs_move_with_the_frame(plan, texture, old, speeds, expected):
    scene = stage(old)
    use = texture(scene, QUARTERS)
    scene.json["samplers"][0] |= {"wrapS": 33071, "wrapT": 33071}
    if old:
        material = old_material(scene, speeds, textures={"_MainTex": use["index"]})
    else:
        material = new_material(scene, (1, 1, 1, 1), use, **speeds)
    add_square(scene, material=material)
    assert np.allclose(quarters(plan(scene, "--frames", "48").base_color), expected, atol=1e-3)


@pytest.mark.parametrize("old", [False, True])
def test_a_later_layer_shows_through_an_earlier_one(plan, old):
    scene = stage(old)
    for z, color, order in ((1, RED, -2), (0, GREEN, -1)):
        if old:
            vectors = {"_Color": [0, 0, 0, 1], "_EmissionColor": [*color, 1]}
            material = old_material(scene, {"_BlendMode": 2}, vectors, renderQueue=3000 + order)
        else:
            fields = {"alphaMode": "BLEND", "emissiveFactor": color}
            black = {"color": (0, 0, 0, 1), "shadeColorFactor": [0, 0, 0]}
            material = new_material(scene, fields=fields, renderQueueOffsetNumber=order, **black)
        add_square(scene, z=z, material=material)
    assert np.allclose(color_at(plan(scene)), GREEN, atol=1e-3)


def morphing_square(scene, material):
    """Its two targets move it by 1 along x and along y."""
    targets = [{"POSITION": scene.accessor(0 * SQUARE + way)} for way in np.eye(3)[:2]]
    return add_square(scene, material=material, targets=targets)


def expressive(texture=None):
    scene = stage()
    node = morphing_square(
        scene, new_material(scene, (1, 1, 1, 1), texture and texture(scene, QUARTERS))
    )

    def morph(index, weight, **fields):
        return {"morphTargetBinds": [{"node": node, "index": index, "weight": weight}], **fields}

    def tint(*color):
        return {"materialColorBinds": [{"material": 0, "type": "color", "targetValue": color}]}

    place = {"material": 0, "scale": [1, 0.5], "offset": [1, 0.5]}
    scene.json["extensions"]["VRMC_vrm"]["expressions"] = {
        "preset": {
            "happy": morph(0, 1, overrideBlink="blend"),
            "angry": morph(0, 0.5, overrideBlink="block"),
            "sad": morph(0, 1, isBinary=True),
            "blink": morph(1, 1),
        },
        "custom": {
            "照れ": tint(1, 0, 1, 1),
            "pale": tint(0, 1, 1, 1),
            "slide": {"textureTransformBinds": [place]},
            "stale": morph(7, 1),
        },
    }
    return scene


def expressions(text):
    return [f"--expression={each}" for each in text.split()]


@pytest.mark.parametrize(
    ("given", "corner"),
    [
        ("happy=0.5", (0.5, 0)),
        ("JOY=1 angry=1", (1.5, 0)),
        ("happy=1 happy=0.25 blink=1", (0.25, 0.75)),
        ("angry=0.5 blink=1", (0.25, 0)),
        ("sad=0.5 blink=0.5", (0, 0.5)),
        ("sad=0.6", (1, 0)),
    ],
)
def test_expressions_morph(plan, given, corner):
    assert plan_box(plan(expressive(), *expressions(given)))[:2] == corner


def test_an_expression_adds_to_a_clip(plan):
    scene = expressive()
    scene.clip("talk", (2, "weights", "LINEAR", [0, 1], [0, 0, 1, 1]))
    assert plan_box(plan(scene, "--frames", "12", *expressions("happy=1")))[:2] == (1.5, 0.5)


def test_expressions_move_colours_and_textures(plan, texture):
    image = plan(expressive(), *expressions("照れ=0.5 pale=0.25"))
    assert np.allclose(at(image.base_color, 0.5, 0.5), (0.75, 0.5, 1), atol=1e-3)
    image = plan(expressive(texture), *expressions("slide=1"))
    assert np.allclose(quarters(image.base_color), [QUARTERS[1]] * 2, atol=1e-3)


def test_expressions_of_vrm0(plan, texture):
    scene = stage(old=True)
    textures = {"_MainTex": texture(scene, QUARTERS)["index"]}
    morphing_square(scene, old_material(scene, textures=textures))
    values = [("_Color", [1, 0.5, 1, 1]), ("_MainTex_ST_S", [1, 9, 0.5, 9])]
    group = {
        "name": "Smile",
        "presetName": "joy",
        "binds": [{"mesh": 0, "index": 1, "weight": 100}],
        "materialValues": [
            {"materialName": "skin", "propertyName": name, "targetValue": x} for name, x in values
        ],
    }
    scene.json["extensions"]["VRM"]["blendShapeMaster"] = {"blendShapeGroups": [group]}
    expected = np.array(QUARTERS)[:, ::-1] * srgb_to_linear((1, 0.5, 1))
    for name in ("smile", "happy"):
        image = plan(scene, *expressions(f"{name}=1"))
        assert np.allclose(quarters(image.base_color, 0, 1), expected, atol=1e-3)


def test_expressions_are_listed_and_checked(inkray, refused, plan, cube, tmp_path):
    path = expressive().save(tmp_path / "avatar.vrm")
    names = [x["name"] for x in json.loads(inkray("info", path, "--json").stdout)["expressions"]]
    assert names == ["happy", "angry", "sad", "blink", "照れ", "pale", "slide", "stale"]
    assert "'stale' are ignored" in plan(path, *expressions("stale=1")).warnings
    for file, given, status, words in (
        (path, "smug=1", 1, "'smug': the file has happy, angry, sad, blink, 照れ"),
        (cube, "happy=1", 1, "the file has none"),
        (path, "happy=2", 1, "from 0 to 1"),
        (path, "happy=nan", 1, "from 0 to 1"),
        (path, "happy", 2, "NAME=WEIGHT"),
        (path, "happy=very", 2, "NAME=WEIGHT"),
    ):
        flags = ("-o", tmp_path / "o.png", "--expression", given)
        assert words in refused("render", file, *flags, status=status)


@pytest.mark.parametrize("old", [False, True])
def test_the_head_bone_finds_a_face_in_a_body_of_one_piece(render, old):
    """The head is a ball whose normals are all bumps, which a clean face does not show."""
    ball = sphere(24, 12)
    bumpy = unit(ball.normals + np.random.default_rng(0).normal(0, 0.4, ball.normals.shape))
    body = joined(
        replace(ball, normals=bumpy).transformed(move(0, 1.5) @ scale(0.15)),
        ball.transformed(move(0, 0.65) @ scale(0.2, 0.65, 0.2)),
    )
    scene = Scene()
    bones = [scene.node(), scene.node(name="b7", translation=[0, 1.33, 0])]
    attributes = {
        "NORMAL": scene.accessor(body.normals),
        "JOINTS_0": scene.accessor([[y > 1.33, 0, 0, 0] for y in body.positions[:, 1]], "u1"),
        "WEIGHTS_0": scene.accessor([[1, 0, 0, 0]] * len(body.positions)),
    }
    material = new_material(scene, (1, 1, 1, 1), shadeColorFactor=[0, 0, 0])
    mesh = scene.mesh(body.positions, body.triangles.ravel(), attributes, material=material)
    binds = scene.accessor([np.eye(4).ravel(), move(0, -1.33).T.ravel()])
    scene.node(mesh=mesh, skin=scene.add("skins", joints=bones, inverseBindMatrices=binds))

    def most_edges_in_a_row():
        view = ("--eye", "0,1.5,3", "--target", "0,1.5,0", "--fov", "3", "--key-light", "80,0")
        is_lit = render(scene, *view, "--set", "lines.enabled=false")["G"] > 0.5
        return np.abs(np.diff(is_lit.astype(int), axis=1)).sum(axis=1).max()

    assert most_edges_in_a_row() > 2
    human_bones = [{"bone": "head", "node": 1}] if old else {"head": {"node": 1}}
    scene.json["extensions"] = {
        "VRM" if old else "VRMC_vrm": {"humanoid": {"humanBones": human_bones}}
    }
    assert most_edges_in_a_row() == 1
