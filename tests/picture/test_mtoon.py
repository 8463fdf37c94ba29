"""MToon on a sphere, within 0.002 of its formulas; its moving UVs and render order; and matcaps."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from support import formulas, mtoon
from support.formulas import Light, dot, grey, mix, unit
from support.measure import assert_matches, only
from support.shapes import aim, joined, move, scale, sphere, square, turn
from support.stage import UNLIT, Map, Stage
from support.views import View, perspective

from .test_models import (
    BASE,
    COOL,
    EYE,
    NORMAL,
    SECOND_SUN,
    SUN,
    VIEW,
    WARM,
    U,
    ball,
    check,
    gradient,
    prefixed,
    sky,
)

SHADE = np.array([0.3, 0.15, 0.4])
FORMULAS = {"vrm1": mtoon.vrm1, "vrm0": mtoon.vrm0}
both_versions = pytest.mark.parametrize("version", FORMULAS)


def mtoon_ball(version, values=None, settings=None):
    own = {"version": version, "shade_color": SHADE, "base_in_shade": False, **(values or {})}
    return ball("mtoon", prefixed("mtoon", own) | (settings or {}))


def uv_chart(size=64):
    """A map whose red is u and whose green is v."""
    u, v = np.meshgrid(*[(np.arange(size) + 0.5) / size] * 2)
    return Map(np.stack([u, v, 0 * u + 0.5], -1))


def charted(u, v):
    return np.stack([u, v, 0 * u + 0.5], -1)


def test_defaults_shade_a_plain_material_in_its_own_colour():
    stage = ball("mtoon")
    check(stage, mtoon.vrm1(NORMAL, EYE, [stage.sun(SUN)], BASE, BASE * (0.56, 0.43, 0.5)))


CASES = [
    {},
    {"shift": 0.4, "toony": 0.3},
    {"shift": -0.45, "toony": 0},
    {"shift": -0.2, "toony": 1, "equalization": 0.2},
    {"rim_color": COOL, "rim_power": 2, "rim_lift": 0.2, "rim_mix": 0.4},
    {"rim_color": WARM, "rim_power": 0.7, "equalization": 0},
]


@both_versions
@pytest.mark.parametrize("values", CASES, ids=str)
def test_under_two_suns_and_a_sky(version, values):
    image, coefficients = sky()
    stage = mtoon_ball(version, values, {"surface.emission": COOL / 2})
    stage.set({"world.image": image, "world.sun": False})
    suns = [stage.sun(SUN, WARM), stage.sun(SECOND_SUN, COOL)]
    expected = FORMULAS[version](NORMAL, EYE, suns, BASE, SHADE, coefficients, **values)
    check(stage, expected + COOL / 2)


def test_the_sky_and_the_matcap_follow_the_up_axis():
    image, coefficients = sky()
    stage = mtoon_ball("vrm1", {"equalization": 0.5}, {"matcap.map": uv_chart()})
    stage.set({"world.image": image, "world.sun": False, "world.up": "z"})
    view = perspective((4, 0, 3), width=160, height=160, half_height=0.21)
    frame = turn("x", 90)[:3, :3]
    normal, eye = (vectors @ frame for vectors in view.on_sphere())
    sun = stage.sun(frame @ SUN, WARM)._replace(direction=unit(SUN))
    matcap = charted(*mtoon.matcap_uv(normal, eye))
    expected = mtoon.vrm1(
        normal, eye, [sun], BASE, SHADE, coefficients, equalization=0.5, matcap=matcap
    )
    assert_matches(stage.rgb(view), only(dot(normal, eye) > 0.3, expected))


def test_the_maps_of_vrm1():
    lit_map, lit = gradient((1, 0.5, 0.2), (0.4, 1, 1))
    shade_map, shade = gradient((0.1, 1, 1), (1, 0.2, 0.5))
    shift_map, shift = gradient((1, 0, 0), (0, 1, 1))
    rim_map, rim = gradient((0, 0.5, 1), (1, 1, 0))
    numbers = {"toony": 0.4, "rim_color": COOL, "rim_power": 2, "rim_mix": 0.7}
    maps = {"shade_map": shade_map, "shift_map": shift_map, "rim_map": rim_map}
    matcap = {"matcap.map": uv_chart(), "matcap.color": WARM, "matcap.mask": rim_map}
    stage = mtoon_ball(
        "vrm1",
        {**numbers, **maps, "shift": 0.2, "shift_scale": -0.8},
        {"surface.color_map": lit_map, **matcap},
    )
    expected = mtoon.vrm1(
        *(NORMAL, EYE, [stage.sun(SUN, WARM)], BASE * lit, SHADE * shade),
        shift=0.2 - 0.8 * shift[..., 0],
        matcap=WARM * charted(*mtoon.matcap_uv(NORMAL, EYE)),
        rim_map=rim,
        **numbers,
    )
    check(stage, only(dot(NORMAL, EYE) > 0.3, expected))


def test_the_maps_of_vrm0():
    grade_map, grade = gradient((1, 0, 0), (0.4, 1, 1))
    rim_map, rim = gradient((0, 0.5, 1), (1, 1, 0))
    numbers = {"toony": 0.2, "shift": -0.5, "rim_color": COOL, "rim_power": 2, "whiten": 0.6}
    values = {**numbers, "grade": 0.7, "grade_map": grade_map, "rim_map": rim_map}
    stage = mtoon_ball("vrm0", values, {"matcap.map": uv_chart(), "lighting.ambient": COOL})
    expected = mtoon.vrm0(
        *(NORMAL, EYE, [stage.sun(SUN, WARM)], BASE, SHADE, formulas.uniform_harmonics(COOL)),
        grade=0.7 * (1 - grade[..., 0]),
        matcap=charted(*mtoon.matcap_uv(NORMAL, EYE, mtoon.UP)),
        rim_map=rim,
        **numbers,
    )
    check(stage, only(dot(NORMAL, EYE) > 0.3, expected))


@both_versions
@pytest.mark.parametrize("alpha", [1, 0.25])
def test_cast_shadows_take_the_shade_and_dim_further_lights(version, alpha):
    receive_map, receive = gradient((0, 0, 0), (1, 0, 0))
    values = {"toony": 0.1, "shift": -0.4}
    stage = mtoon_ball(version, {**values, "receive": 0.8, "receive_map": receive_map})
    suns = [stage.sun(SUN, WARM), stage.sun(SECOND_SUN, COOL)]
    veil = {"surface.alpha_mode": "blend", "surface.alpha": alpha}
    for i, sun in enumerate(suns):
        place = aim(4 * sun.direction) @ move(2) @ scale(2)
        stage.add(square(), place, veil, {"object.visible": False})
        across = dot(NORMAL, place[:3, 0])
        suns[i] = sun._replace(attenuation=np.where(across > 0, 1 - alpha, 1))
    old = {"receive": 0.8 * receive[..., 0]} if version == "vrm0" else {}
    check(stage, FORMULAS[version](NORMAL, EYE, suns, BASE, SHADE, **values, **old))


@pytest.mark.parametrize("normals", [None, np.tile([0.0, 0, 1], (4, 1))], ids=["flat", "smooth"])
def test_a_shadow_from_its_own_mesh_runs_on_past_the_terminator(normals):
    stage = Stage({"surface.model": "mtoon", "mtoon.shift": 0.4, "mtoon.shade_color": SHADE})
    blind = replace(square(), normals=normals).transformed(move(1.6, 2) @ turn("y", 90) @ scale(2))
    stage.add(joined(sphere(), blind), None, {"surface.color": 1})
    stage.sun((1, 0, 0))
    view = View(half_height=1)
    x, y, _ = np.moveaxis(view.on_sphere()[0], -1, 0)
    expected = np.where(grey(y > 0), SHADE, 1)
    assert_matches(
        stage.rgb(view), only((x > -0.25) & (np.hypot(x, y) < 0.9) & (abs(y) > 0.1), expected)
    )


def test_a_lamp_alone_is_the_main_light():
    stage = mtoon_ball("vrm1", {"toony": 0.5}, {"lighting.falloff": "physical"})
    lamp = np.array([-2, 2, 3])
    stage.light("point", lamp, {"light.strength": 250})
    color = grey(formulas.lamp_color(250, np.linalg.norm(lamp - NORMAL, axis=-1)))
    check(
        stage, mtoon.vrm1(NORMAL, EYE, [Light(unit(lamp - NORMAL), color)], BASE, SHADE, toony=0.5)
    )


@pytest.mark.parametrize(("limit", "gain"), [(1, 1 / 1.25), (0.5, 0.4), (0, 1)])
def test_the_key_light_is_limited(limit, gain):
    key = {"mode": "on", "azimuth": 0, "elevation": 30, "color": (1, 0.5, 0.5), "ambient": 0.25}
    stage = mtoon_ball("vrm1", {"limit": limit}).set(prefixed("key", key))
    sun = Light(np.array([0, 0.5, 0.75**0.5]), np.array(key["color"]))
    ambient = formulas.uniform_harmonics(0.25)
    check(stage, gain * mtoon.vrm1(NORMAL, EYE, [sun], BASE, SHADE, ambient))


def test_a_face_map_steps_it():
    stage = mtoon_ball("vrm1", settings={"face.map": gradient(np.zeros(3), np.ones(3))[0]})
    stage.sun((1, 0, 0))
    check(stage, np.where(grey(U) > 0.5, BASE, SHADE))


@pytest.mark.parametrize(
    ("scene", "own", "is_mtoon"),
    [
        ({}, {}, False),
        ({"surface.mtoon_replaces": "toon"}, {}, True),
        ({"surface.mtoon_replaces": "toon"}, {"mtoon.authored": False}, False),
        ({"surface.mtoon_replaces": "toon"}, {"surface.model": "toon"}, False),
        ({"surface.mtoon_replaces": "pbr"}, {}, False),
        ({"surface.mtoon_replaces": "pbr", "surface.model": "pbr"}, {}, True),
    ],
    ids=str,
)
def test_which_materials_take_it(scene, own, is_mtoon):
    stage = Stage(scene)
    stage.add(square(), None, {"mtoon.authored": True, "surface.color": BASE, **own})
    stage.sun((0, 0, 1))
    assert np.allclose(stage.rgb()[48, 48], BASE if is_mtoon else BASE + 0.05, atol=0.002)


@pytest.mark.parametrize("mode", ["add", "multiply"])
@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr", "mtoon", "unlit"])
def test_a_matcap_in_any_model(model, mode):
    mask_map, mask = gradient((0, 0.5, 1), (1, 1, 0))
    settings = {"mtoon.version": "vrm0", "surface.unlit": model == "unlit"}
    stage = ball("toon" if model == "unlit" else model, settings)
    stage.set({"film.samples": 1}).sun(SUN)
    plain = stage.rgb(VIEW)
    stage.set(
        prefixed("matcap", {"map": uv_chart(), "color": WARM, "mask": mask_map, "mode": mode})
    )
    matcap = WARM * charted(*mtoon.matcap_uv(NORMAL, EYE, mtoon.UP))
    expected = plain + matcap * mask if mode == "add" else plain * mix(1, matcap, mask)
    inside = dot(NORMAL, EYE) > 0.3
    assert np.abs(stage.rgb(VIEW) - expected)[inside].max() < 0.002


def test_a_matcap_seen_from_straight_above():
    stage = Stage({"surface.model": "mtoon", "matcap.map": uv_chart(), "mtoon.rim_mix": 0})
    stage.add(square(), turn("z", -30) @ turn("x", -90))
    view = View((0, 5, 0))
    right = aim(view.eye)[:3, 0]
    expected = 0.5 + 0.495 * dot(right, (0.5, 0.75**0.5, 0))
    assert abs(stage.rgb(view)[48, 48, 0] - expected) < 0.002


@both_versions
def test_uvs_scroll_and_spin(version):
    view = View(half_height=1)
    uv = view.on_plane()[..., :2] / 2 + 0.5
    mask = Map(mix((0, 0, 0.5), (0, 0, 1), (np.arange(64)[None, :, None] + 0.5) / 64), channel=2)
    motion = {"version": version, "scroll": (0.05, -0.03), "spin": 20, "motion_map": mask}
    placed = {"surface.tiling": (0.4, 0.3), "surface.offset": (0.3, 0.35)}
    stage = Stage(UNLIT, prefixed("mtoon", motion), placed, {"surface.color_map": uv_chart()})
    stage.set({"mtoon.time": 2}).add(square())

    def place(uv):
        return uv * placed["surface.tiling"] + placed["surface.offset"]

    seconds = 2 * mix(0.5, 1, place(uv)[..., 0])

    def spin(uv):
        turned = ((uv - 0.5) @ (1, 1j)) * np.exp(1j * np.radians(20) * seconds)
        return np.stack([turned.real, turned.imag], -1) + 0.5

    scroll = grey(seconds) * motion["scroll"]
    moved = place(spin(uv) + scroll) if version == "vrm1" else spin(place(uv) + scroll)
    assert_matches(stage.rgb(view), charted(moved[..., 0], moved[..., 1]))


def rasterised(layers, behind):
    """Each layer is (z, colour, alpha, order, z_write). Larger z is nearer."""
    color, nearest = np.array(behind, float), -np.inf
    for z, own, alpha, _, writes in sorted(layers, key=lambda x: (not x[4], x[3], x[0])):
        if z >= nearest:
            color, nearest = mix(color, own, alpha), z if writes else nearest
    return color


@pytest.mark.parametrize("depths", [(1, 0.5, 0.2), (0.5, 0, 0)], ids=["apart", "on the wall"])
@pytest.mark.parametrize("writer", [None, 0, 1])
def test_render_order(depths, writer):
    for orders in itertools.permutations((-2, 0, 3)):
        stage = Stage(UNLIT)
        stage.add(square(), None, {"surface.color": 0.25})
        hidden = {"surface.alpha_mode": "blend", "mtoon.render_order": 9}
        stage.add(square(), move(z=-1), hidden)
        writes = [i == writer for i in range(3)]
        layers = list(zip(depths, np.eye(3), (1, 0.5, 0.7), orders, writes, strict=True))
        for z, color, alpha, order, z_write in layers:
            surface = prefixed("surface", {"color": color, "alpha": alpha, "alpha_mode": "blend"})
            own = {"mtoon.render_order": order, "mtoon.z_write": z_write}
            stage.add(square(), move(z=z), surface | own)
        picture = stage.rgb(perspective(width=16, height=16, half_height=0.15))
        assert np.abs(picture - rasterised(layers, [0.25] * 3)).max() < 0.002, orders


def test_front_faces_can_be_culled():
    stage = Stage(UNLIT, {"surface.front": False})
    stage.add(square(), move(-1) @ scale(0.9))
    stage.add(square(), move(1) @ turn("y", 180) @ scale(0.9))
    alpha = stage.render()[48, :, 3]
    assert alpha[20] == 0 and alpha[76] == 1
