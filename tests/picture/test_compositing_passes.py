"""Emission, environment, mist, position, UV, occlusion and the indices."""

import numpy as np
import pytest
from support.formulas import grey, sat
from support.measure import assert_matches
from support.shapes import move, scale, sphere, square
from support.stage import Stage
from support.views import View, perspective

VIEW = View(half_height=2, width=64, height=64)
NAMES = (
    *("emission", "environment", "mist", "position"),
    *("uv", "occlusion", "object_index", "material_index"),
)


@pytest.mark.parametrize("samples", [1, 4, 32])
@pytest.mark.parametrize("transparent", [False, True])
def test_emission_and_environment_are_what_the_camera_sees_directly(samples, transparent):
    stage = Stage(
        {"world.color": "0,0,0.5", "film.transparent": transparent, "film.samples": samples}
    )
    glow = {"surface.emission": "1,0,0", "surface.emission_strength": 3}
    veil = {"surface.alpha_mode": "blend", "surface.alpha": 0.25}
    cards = (glow, {"surface.unlit": True}, glow | veil, {"surface.reflect": 1})
    for x, material in enumerate(cards):
        stage.add(square(), move(x - 1.5) @ scale(0.4), material)
    stage.add(square(), move(1.5, 0, 9) @ scale(0.4), glow)  # in the mirror
    stage.sun((0, 1, 1))
    emission, environment = stage.passes(VIEW, "emission", "environment")
    places = [VIEW.at((x - 1.5, 0, 0)) for x in range(4)] + [(0, 0)]
    expected = [(3, 0, 0), (0.6, 0.6, 0.6), (0.75, 0, 0), (0, 0, 0), (0, 0, 0)]
    assert np.array([emission[x] for x in places]) == pytest.approx(np.array(expected))
    assert [environment[x][2] for x in places] == pytest.approx([0, 0, 0.375, 0, 0.5])


@pytest.mark.parametrize(
    ("falloff", "power"), [("quadratic", 2), ("linear", 1), ("inverse_quadratic", 0.5)]
)
def test_mist_position_and_uv(falloff, power):
    view = perspective((0, -3, 3), half_height=0.5)
    stage = Stage({"pass.mist_start": 2, "pass.mist_depth": 4, "pass.mist_falloff": falloff})
    stage.add(square(), scale(2))
    mist, position, uv = stage.passes(view, "mist", "position", "uv")
    point = view.on_plane()
    inside = grey((np.abs(point) < 2).all(-1))
    share = sat((np.linalg.norm(point - view.eye, axis=-1) - 2) / 4) ** power
    assert_matches(mist, np.where(inside, grey(share), 1))
    assert np.abs(position - inside * point).max() < 1e-4
    assert_matches(uv, inside * (point / 4 + (0.5, 0.5, 1)))


def test_indices_are_never_blended():
    stage = Stage()
    stage.add(sphere(), move(0, 0, 1), {"surface.index": 70000}, {"object.index": 5})
    stage.add(square(), scale(1.5), {"surface.index": 2}, {"object.index": 9})
    objects, materials = stage.passes(VIEW, "object_index", "material_index")
    assert set(zip(objects.flat, materials.flat, strict=True)) == {(0, 0), (5, 70000), (9, 2)}
    assert [objects[32, x, 0] for x in (0, 10, 32)] == [0, 9, 5]


def test_occlusion_is_the_form_factor_of_a_ball():
    stage = Stage({"pass.occlusion_distance": 0})
    stage.add(square(), scale(1.5))
    stage.add(sphere(), move(0, 0, 1) @ scale(0.7), settings={"object.visible": False})
    point = VIEW.on_plane()
    inside = (np.abs(point) < 1.5).all(-1)
    expected = 1 - 0.7**2 / np.linalg.norm(point - (0, 0, 1), axis=-1) ** 3
    error = np.abs(stage.render(VIEW, "occlusion")[..., 0] - inside * expected)
    assert error.max() < 0.04 and error.mean() < 0.006
    stage.set({"pass.occlusion_distance": 0.25})
    assert np.array_equal(stage.render(VIEW, "occlusion")[..., 0], inside)


def busy(threads=0):
    stage = Stage({"world.color": "0.2", "lines.enabled": True}, threads=threads)
    stage.add(square(), scale(1.8), None, {"object.shadow_catcher": True})
    stage.add(
        sphere(), move(0, 0, 0.7) @ scale(0.7), {"surface.emission": "0.2"}, {"object.index": 1}
    )
    stage.light(
        "area", (2, 1, 3), {"light.strength": 60, "light.spread": 70, "light.blockers": "-x"}
    )
    return stage


def test_they_leave_the_picture_and_each_other_alone():
    together = busy().passes(VIEW, "color", *NAMES)
    for name, picture in zip(("color", *NAMES), together, strict=True):
        assert np.array_equal(busy().render(VIEW, name), picture), name


def test_a_region_of_them_is_a_crop_on_any_threads():
    view = View(half_height=2, width=100, height=80)
    whole = busy(1).passes(view, "color", *NAMES)
    part = busy(3).passes(view, "color", *NAMES, region=(37, 21, 50, 45))
    for name, a, b in zip(("color", *NAMES), whole, part, strict=True):
        assert np.array_equal(a[21:66, 37:87], b), name
