"""Reflection and refraction."""

import numpy as np
import pytest
from support import formulas
from support.formulas import dot, grey
from support.measure import assert_matches
from support.shapes import cube, move, scale, sphere, square, turn
from support.stage import MATTE, UNLIT, Stage
from support.views import View

from .inking import inked, round_circle

TINT, RED = np.array([0.9, 0.7, 0.5]), np.array([0.8, 0.1, 0.2])
MIDDLE = 48, 48


def test_mirror_shows_a_shaded_sphere():
    stage = Stage()
    stage.add(square(), scale(3), {"surface.reflect": 1, "surface.color": TINT})
    stage.add(sphere(192, 96), move(0, 0, 8), {"surface.color": RED})
    sun = stage.sun((1, 1, -0.5))
    normal = View().on_sphere()[0] * (1, 1, -1)
    expected = TINT * formulas.toon(normal, sun, RED) + 0 * normal
    assert_matches(stage.rgb(), expected)


def test_shares_of_mirror_glass_and_paint():
    stage = Stage(UNLIT)
    shares = {"surface.reflect": 0.25, "surface.refract": 0.4, "surface.ior": 1}
    stage.add(square(), None, {**shares, "surface.color": TINT})
    stage.add(square(), move(0, 0, 8), {"surface.color": (1, 0, 0)})
    stage.add(square(), move(0, 0, -1), {"surface.color": (0, 1, 0)})
    assert stage.rgb()[MIDDLE] == pytest.approx(TINT * (np.array([0.25, 0.3, 0]) + 0.45), abs=0.002)


@pytest.mark.parametrize("bounces", [0, 1, 2, 6])
def test_depth_of_reflections(bounces):
    """Between facing half-mirrors, each bounce adds half as much as the last."""
    stage = Stage(UNLIT, {"film.bounces": bounces, "surface.reflect": 0.5, "surface.color": "0.8"})
    stage.add(square(), [np.eye(4), move(0, 0, 8)])
    expected = sum(0.4 * 0.4**i for i in range(bounces)) + 0.8 * 0.4**bounces
    assert stage.rgb()[MIDDLE] == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("ior", [1.2, 1.5, 2.4])
@pytest.mark.parametrize("two_sided", [True, False])
def test_slab_shifts_an_edge_by_snells_law(ior, two_sided):
    stage = Stage(UNLIT)
    glass = {"surface.refract": 1, "surface.ior": ior, "surface.two_sided": two_sided}
    stage.add(cube(), turn("y", 40) @ scale(3, 3, 0.4), glass)
    stage.add(square(), move(-9, 0, -5) @ scale(9))
    stage.set({"film.paper": "0"})
    outer = np.radians(40)
    inner = np.arcsin(np.sin(outer) / ior)
    shift = 0.8 * np.sin(outer - inner) / np.cos(inner)
    assert stage.rgb()[48, :, 0].sum() - 48 == pytest.approx(shift / View().pixel, abs=0.1)


def test_total_internal_reflection():
    """In a cube, a ray that meets a side face is turned back, and leaves by the far face."""
    stage = Stage(UNLIT, {"film.paper": RED, "film.transparent": False, "film.bounces": 8})
    stage.add(cube(), turn("y", 30) @ scale(0.7), {"surface.refract": 1, "surface.ior": 1.5})
    assert np.abs(stage.rgb() - RED).max() < 0.002


def test_glass_lets_light_through():
    stage = Stage(MATTE)
    stage.add(square(), scale(2))
    stage.add(
        square(), move(0, 0, 1) @ scale(2), {"surface.refract": 0.7}, {"object.visible": False}
    )
    stage.sun((0, 0, 1))
    assert stage.rgb()[MIDDLE] == pytest.approx(0.7, abs=0.002)


@pytest.mark.parametrize("reflected", [True, False])
def test_object_can_be_hidden_from_mirrors(reflected):
    stage = Stage(UNLIT, {"film.paper": "0"})
    stage.add(square(), None, {"surface.reflect": 1})
    settings = {"object.visible": False, "object.reflected": reflected}
    stage.add(square(), move(0, 0, 2), {"surface.color": RED}, settings)
    assert stage.rgb()[MIDDLE] == pytest.approx(RED * reflected)


def test_line_keeps_its_width_in_a_curved_mirror():
    view, stage = View(width=160, height=160, half_height=1.1), inked(3)
    stage.add(sphere(256, 128), None, {"surface.reflect": 1, "lines.enabled": False})
    stage.add(sphere(), move(0, 0, 3) @ scale(1.5), None, {"object.visible": False})
    # Where the reflected ray grazes the other sphere.
    angle = np.linspace(0, 0.7, 2000)
    point, ray = (np.stack([np.sin(a), np.cos(a)], 1) for a in (angle, 2 * angle))
    offset = (0, 3) - point
    miss = np.linalg.norm(offset - grey(dot(offset, ray)) * ray, axis=1)
    radius = point[np.argmax(miss > 1.5), 0] / view.pixel
    widths, offsets = round_circle(stage.ink(view), 80, radius, 6)
    assert np.abs(widths - 3).max() < 0.25 and np.abs(offsets).max() < 0.25


@pytest.mark.parametrize("alpha", [0.3, 0.7])
def test_line_behind_a_blended_layer_is_veiled(alpha):
    stage = inked(6)
    stage.add(square(), move(-2) @ scale(2))
    veil = {"surface.alpha_mode": "blend", "surface.alpha": alpha, "surface.color": RED}
    stage.add(square(), move(0, 0, 1) @ scale(3), veil)
    assert stage.ink().sum() / 96 == pytest.approx(6, abs=0.1)
    assert stage.rgb()[MIDDLE] == pytest.approx(alpha * RED, abs=0.002)


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_partial_mirror_inks_its_reflection(share):
    stage = inked(6, {"film.paper": "1"})
    stage.add(square(), scale(3), {"surface.reflect": share})
    stage.add(square(), move(-2, 0, 8) @ scale(2))
    assert (1 - stage.rgb()[48, :, 0]).sum() == pytest.approx(6 * share, abs=0.1)
