"""Maps, alpha, sidedness, the rim light and the face map."""

from dataclasses import replace

import numpy as np
import pytest
from support import formulas
from support.formulas import dot, grey, srgb_to_linear, unit
from support.measure import assert_matches, only
from support.native import native
from support.shapes import floor, joined, move, scale, sphere, square, turn
from support.stage import MATTE, UNLIT, Attribute, Map, Stage
from support.views import View, perspective

Wrap, NEAREST = native.Wrap, native.Filter.NEAREST
VIEW = View(half_height=1)
U, V, _ = np.moveaxis(VIEW.on_plane() / 2 + 0.5, -1, 0)
TEXELS = np.random.default_rng(1).random((2, 3, 3))
RED, BLUE = np.array([0.9, 0.1, 0.0]), np.array([0.0, 0.2, 0.8])
MIDDLE = 48, 48


def card(*settings, attributes=None, shape=None, matrix=None):
    stage = Stage(*settings)
    stage.add(stage.mesh(shape or square(), attributes), matrix)
    return stage


def nearest(u, v):
    return TEXELS[np.floor(v * 2).astype(int) % 2, np.floor(u * 3).astype(int) % 3]


def wrapped(x, wrap):
    if wrap == Wrap.MIRROR:
        x = 1 - np.abs(x % 2 - 1)
    return x if wrap == Wrap.REPEAT else np.clip(x, 0, 0.9999)


@pytest.mark.parametrize("wrap_u", Wrap)
@pytest.mark.parametrize("wrap_v", [Wrap.REPEAT, Wrap.MIRROR, Wrap.CLIP])
def test_wrap_modes(wrap_u, wrap_v):
    texture = Map(TEXELS, wrap=(wrap_u, wrap_v), filter=NEAREST)
    settings = {
        "surface.color_map": texture,
        "surface.tiling": (3, 3),
        "surface.offset": (-1, -1.2),
    }
    u, v = 3 * U - 1, 3 * V - 1.2
    clipped = (wrap_u == Wrap.CLIP) & (u // 1 != 0) | (wrap_v == Wrap.CLIP) & (v // 1 != 0)
    expected = nearest(wrapped(u, wrap_u), wrapped(v, wrap_v)) * grey(~clipped)
    assert_matches(card(UNLIT, settings).rgb(VIEW), expected)


def test_linear_filter():
    stage = card(UNLIT, {"surface.color_map": Map([[0.0, 1.0]], wrap=Wrap.CLAMP)})
    assert_matches(stage.rgb(VIEW), np.clip(2 * U - 0.5, 0, 1))


def test_uv_set_and_transform():
    transform = np.array([[0.6, -0.8, 0.3], [0.8, 0.6, 0.1]])
    texture = Map(TEXELS, uv_set=2, transform=transform, filter=NEAREST)
    second = {Attribute.UV + 2: square().uvs[:, ::-1] * (1, 0.5)}
    expected = nearest(*np.tensordot(transform, [V, U / 2, 1 + 0 * U], 1))
    assert_matches(
        card(UNLIT, {"surface.color_map": texture}, attributes=second).rgb(VIEW), expected
    )


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
@pytest.mark.parametrize("srgb", [False, True])
def test_srgb_against_data_textures(srgb, dtype):
    values = np.array([200, 128, 9, 128]) / 255
    texture = Map((values * 255 if dtype == np.uint8 else values).astype(dtype)[None, None], srgb)
    stage = card(UNLIT, {"surface.color_map": texture, "surface.alpha_mode": "blend"})
    color = srgb_to_linear(values[:3]) if srgb else values[:3]
    assert stage.render(VIEW)[MIDDLE] == pytest.approx(np.append(color, 1) * values[3], abs=0.001)


@pytest.mark.parametrize("size", [64, 75])
def test_distant_texture_averages_in_linear_light(size):
    stripes = np.indices((size, size)).sum(0) % 2 * 255
    texture = Map(stripes.astype(np.uint8), srgb=True)
    stage = Stage(UNLIT, {"surface.color_map": texture, "surface.tiling": (400, 400)})
    stage.add(floor(20))
    assert np.abs(stage.rgb(perspective((0, 4, 10)))[20:] - 0.5).max() < 0.02


def test_texture_stays_sharp_on_a_receding_floor():
    """Stripes that run away from the camera, 4 px or more across, keep their contrast."""
    view = perspective((0, 1, 10), half_height=0.1)
    stripes = np.tile(np.arange(256) // 32 % 2, (256, 1)).astype(float)
    stage = Stage(UNLIT, {"surface.color_map": Map(stripes), "surface.tiling": (40, 40)})
    stage.add(floor(20))
    row = stage.rgb(view)[48, :, 0]
    assert row.max() > 0.95 and row.min() < 0.05


@pytest.mark.parametrize("used", [True, False])
def test_vertex_colours(used):
    colors = {Attribute.COLOR: np.column_stack([square().uvs, np.full((4, 2), 0.5)])}
    settings = {"surface.vertex_color": used, "surface.alpha_mode": "blend"}
    expected = np.stack([U / 2, V / 2, 0 * U + 0.25, 0 * U + 0.5], -1)
    picture = card(UNLIT, settings, attributes=colors).render(VIEW)
    assert_matches(picture, expected if used else np.ones_like(expected), least=0.9)


def test_material_slots():
    halves = joined(*(square().transformed(move(x) @ scale(0.3)) for x in (-0.6, 0, 0.6)))
    stage = Stage(UNLIT)
    stage.add(halves, material=[{"surface.color": RED}, {"surface.color": BLUE}])
    assert stage.rgb(VIEW)[48, [20, 48, 76]] == pytest.approx(np.array([RED, BLUE, BLUE]))


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
def test_emission_is_added_once(model):
    stage = card({"surface.model": model})
    stage.sun((0, 1, 1))
    stage.sun((1, 0, 1))
    before = stage.rgb(VIEW)
    glow = {"surface.emission_map": Map([[RED]]), "surface.emission_strength": 4}
    stage.set({"surface.emission": "0.5", **glow})
    assert np.abs(stage.rgb(VIEW) - before - 2 * RED).max() < 1e-4


BENT = unit((0.5, -0.3, 0.8))
BENT_MAP = {"surface.normal_map": Map([[BENT / 2 + 0.5]])}


@pytest.mark.parametrize("tangents", [False, True])
@pytest.mark.parametrize("flip", [(1, 1), (-1, 1), (1, -1), (-1, -1)], ids=str)
@pytest.mark.parametrize("mirrored", [1, -1])
def test_normal_map_on_mirrored_uvs_and_objects(flip, mirrored, tangents):
    shape = replace(square(), uvs=square().uvs * flip)
    given = {Attribute.TANGENT: [(flip[0], 0, 0, flip[0] * flip[1])] * 4} if tangents else None
    stage = card(MATTE, BENT_MAP, shape=shape, attributes=given, matrix=scale(2 * mirrored, 1, 1))
    sun = stage.sun((1, 1, 2))
    color, normal = stage.passes(VIEW, "color", "normal")
    expected = BENT * (flip[0] * mirrored, flip[1], 1)
    assert normal[MIDDLE] == pytest.approx(expected, abs=0.002)
    assert color[MIDDLE][0] == pytest.approx(dot(expected, sun.direction), abs=0.002)


@pytest.mark.parametrize("strength", [0, 0.4, -2])
def test_normal_strength(strength):
    stage = card(BENT_MAP, {"surface.normal_strength": strength})
    expected = unit(BENT * (strength, strength, 1))
    assert stage.render(VIEW, "normal")[MIDDLE] == pytest.approx(expected, abs=0.002)


def test_normal_map_follows_a_sphere():
    stage = card(BENT_MAP, shape=sphere(256, 128))
    normal, _ = View().on_sphere()
    east = unit(np.cross((0, 1, 0), normal))
    expected = BENT[0] * east + BENT[1] * np.cross(normal, east) + BENT[2] * normal
    assert_matches(stage.render(name="normal"), only(abs(normal[..., 1]) < 0.8, expected), 0.01)


@pytest.mark.parametrize("two_sided", [True, False])
@pytest.mark.parametrize("matrix", [turn("y", 180), scale(1, 1, -1)], ids=["turned", "mirrored"])
def test_back_faces(two_sided, matrix):
    stage = card(MATTE, {"surface.two_sided": two_sided}, matrix=matrix)
    stage.sun((0, 0, 1))
    assert stage.render(VIEW)[MIDDLE] == pytest.approx(float(two_sided), abs=0.002)
    assert stage.render(View((0, 0, -5)))[MIDDLE][3] == 1


ALPHA_RAMP = (np.arange(256)[None] + 0.5) / 256
ALPHA_SOURCES = {
    "surface.alpha_map": Map(ALPHA_RAMP),
    "surface.color_map": Map(np.stack([np.ones_like(ALPHA_RAMP), ALPHA_RAMP], -1)),
}
ALPHA_CASES = [
    ({"surface.alpha_mode": "opaque"}, 1 + 0 * U),
    ({"surface.alpha_mode": "cutout"}, 1.0 * (U > 0.5)),
    ({"surface.alpha_mode": "cutout", "surface.alpha_cutoff": 0.2, "surface.alpha": 0.8}, U > 0.25),
    ({"surface.alpha_mode": "blend", "surface.alpha": 0.8}, 0.8 * U),
]


@pytest.mark.parametrize("source", ALPHA_SOURCES)
@pytest.mark.parametrize(("settings", "alpha"), ALPHA_CASES, ids=range(4))
def test_alpha_and_its_shadow(source, settings, alpha):
    stage = Stage(MATTE)
    material = {**UNLIT, source: ALPHA_SOURCES[source], **settings}
    sheet = stage.add(square(), move(0, 0, 1), material)
    assert_matches(stage.render(VIEW), grey(alpha) * np.ones(4), least=0.8)
    stage.set({"object.visible": False}, sheet).add(square())
    stage.sun((0, 0, 1))
    assert_matches(stage.rgb(VIEW), 1 - 1.0 * alpha, least=0.8)


@pytest.mark.parametrize("wrap", [Wrap.REPEAT, Wrap.MIRROR, Wrap.CLAMP])
@pytest.mark.parametrize("channel", [1, 3])
def test_alpha_is_bilinear_beside_solid_and_empty_areas(wrap, channel):
    """Those are read from cells of 8 texels, so these edges lie on and beside their borders."""
    alpha = np.zeros((27, 43))
    alpha[:8], alpha[:, :16], alpha[17:, 33:] = 1, 1, 1
    alpha[4, 4], alpha[23, 24] = 0.4, 0.2
    pixels = np.zeros((*alpha.shape, 4), np.uint8)
    pixels[..., channel] = np.round(255 * alpha)
    settings = {
        "surface.alpha_map": Map(pixels, wrap=wrap, channel=channel),
        "surface.alpha_mode": "blend",
        "surface.tiling": (1.3, 1.3),
        "surface.offset": (-0.15, -0.15),
        "film.samples": 1,
    }
    mode = {Wrap.REPEAT: "wrap", Wrap.MIRROR: "symmetric", Wrap.CLAMP: "edge"}[wrap]
    padded = np.pad(alpha, 10, mode)
    x, y = (1.3 * U - 0.15) * 43 + 9.5, (1.3 * V - 0.15) * 27 + 9.5
    expected = sum(
        padded[j, i] * (1 - abs(x - i)) * (1 - abs(y - j))
        for i in (x.astype(int), x.astype(int) + 1)
        for j in (y.astype(int), y.astype(int) + 1)
    )
    # A path ends where less than 0.002 of it would go on.
    assert card(UNLIT, settings).render(VIEW)[..., 3] == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("one_mesh", [False, True])
def test_blended_layers_stack_in_depth_order(one_mesh):
    colors = np.random.default_rng(2).random((12, 3))
    layers = [square().transformed(move(0, 0, i / 10)) for i in range(12)]
    blend = {"surface.alpha_mode": "blend", "surface.alpha": 0.2}
    materials = [{"surface.color": color, **blend} for color in colors]
    stage = Stage(UNLIT)
    if one_mesh:
        stage.add(joined(*layers), material=materials)
    for i in [] if one_mesh else np.random.default_rng(3).permutation(12):
        stage.add(layers[i], material=materials[i])
    expected = np.zeros(4)
    for color in colors:
        expected = 0.8 * expected + 0.2 * np.append(color, 1)
    # The diagonal, where two triangles meet, must not count twice.
    assert np.abs(stage.render(VIEW) - expected).max() < 0.002


def test_blended_shadows_multiply():
    stage = card(MATTE)
    stage.sun((0, 0, 1))
    sheets = joined(*(square(8).transformed(move(0, 0, z) @ scale(2)) for z in (1, 2, 3)))
    blend = {"surface.alpha_mode": "blend", "surface.alpha": 0.3}
    stage.add(sheets, None, blend, {"object.visible": False})
    assert np.abs(stage.rgb(VIEW) - 0.7**3).max() < 0.002


def test_holdout_cuts_a_hole():
    stage = card(UNLIT, {"film.transparent": False})
    stage.add(square(), move(1, 0, 1), settings={"object.holdout": True})
    assert_matches(stage.render(VIEW), grey(U < 0.5) * np.ones(4))


FACE_MAP = Map(ALPHA_RAMP, wrap=Wrap.CLAMP)
RIM = {"rim.strength": 0.5, "rim.color": (1, 0.5, 0.8), "rim.tint": 0.25, "rim.width": 0.6}


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
@pytest.mark.parametrize(("side", "softness"), [("all", 0), ("lit", 0.5), ("shade", 0)])
def test_rim(model, side, softness):
    view = View(width=160, height=160, half_height=1.05)
    settings = {"surface.model": model, "surface.color": RED, "halftone.image": Map([[0.0]])}
    stage = card(
        settings, {"film.adaptive": False, "film.clamp_edges": False}, shape=sphere(192, 96)
    )
    sun = stage.sun((1, 1, 0.3))
    before = stage.rgb(view)
    stage.set({**RIM, "rim.side": side, "rim.softness": softness})
    normal, eye = view.on_sphere()
    band = 1 - formulas.smoothstep(0.6 - softness / 2, 0.6 + softness / 2, dot(normal, eye))
    lit = dot(normal, sun.direction) > 0
    band *= {"all": 1, "lit": lit, "shade": ~lit}[side] * (model != "pbr")
    expected = 0.5 * grey(band) * formulas.mix(1, RED, 0.25) * RIM["rim.color"]
    assert_matches(stage.rgb(view) - before, expected, least=0.7)


def test_flat_faces_have_no_rim():
    stage = Stage({"toon.ambient": "0"}, RIM)
    stage.add(floor())
    assert stage.rgb(perspective((0, 1, 5))).max() == 0


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit"])
@pytest.mark.parametrize("azimuth", [-135, -45, 20, 70, 120])
def test_face_map_is_swept_by_the_azimuth(model, azimuth):
    """The map rises towards the face's left, which is +X, so that side stays lit longest."""
    settings = {"surface.model": model, "face.map": FACE_MAP, "halftone.image": Map([[0.5]])}
    stage = card(settings, {"openlit.override": (0, 0, 0)})
    stage.sun((turn("y", azimuth) @ turn("x", -35))[:3, 2])
    row = stage.rgb(VIEW)[48, :, 0]
    threshold = (U if azimuth > 0 else 1 - U)[48] - abs(azimuth) / 180
    assert np.ptp(row[threshold > 0.02]) < 1e-5 and np.ptp(row[threshold < -0.02]) < 1e-5
    assert row[threshold > 0.02].mean() > row[threshold < -0.02].mean() + 0.2


def test_face_map_with_z_up():
    stage = card(
        MATTE, {"face.map": FACE_MAP, "world.up": "z"}, shape=square().transformed(turn("x", 90))
    )
    stage.sun((1, -1, 0.5))
    view = View((0, -5, 0), half_height=1)
    assert_matches(stage.rgb(view), 1.0 * (view.on_plane((0, 1, 0))[..., 0] > -0.5))


def test_face_map_turns_with_the_head_and_softens():
    face = {"face.map": FACE_MAP, "face.forward": (1, 0, 0), "face.softness": 0.4}
    shape = square().transformed(turn("y", 90))
    stage = card(MATTE, face, shape=shape, matrix=turn("y", -90))
    stage.sun(turn("y", 72)[:3, 2])
    assert_matches(stage.rgb(VIEW), np.maximum(2 * formulas.smoothstep(0.2, 0.6, U) - 1, 0))
