"""MToon's outline: a hull that is measured in the world or on the screen, and takes the light."""

import numpy as np
import pytest
from support import mtoon
from support.formulas import dot, grey, mix
from support.measure import radii, shrunk
from support.shapes import cube, move, scale, sphere, turn
from support.stage import UNLIT, Map, Stage
from support.views import View, perspective

from .inking import round_circle
from .test_models import BASE, COOL, SUN, WARM, prefixed

VIEW = View(width=140, height=140, half_height=1.4)
BALL = sphere(192, 96)


def outlined(mode, width, **values):
    own = {"outline_mode": mode, "outline_width": width, **values}
    return Stage({"surface.model": "mtoon"}, prefixed("mtoon", own))


def widths_round(stage, view, radius, reach=12):
    return round_circle(stage.ink(view), 70, radius, reach)[0]


@pytest.mark.parametrize("size", [1, 0.01, 30])
def test_a_world_width_ignores_the_scale_of_the_object(size):
    stage = outlined("world", 0.1)
    stage.add(BALL.transformed(scale(1 / size)), turn("y", 25) @ scale(size))
    assert np.abs(widths_round(stage, VIEW, 52.5) - 5).max() < 0.15


def test_each_instance_has_the_width_even_if_it_is_squashed():
    stage = outlined("world", 0.1)
    stage.add(BALL, [move(0, 0.7) @ scale(1.2, 0.3, 1), move(0, -0.6) @ scale(0.5)])
    ink = stage.ink(VIEW)
    across = [ink[:35, 70], ink[35, :70], ink[100:, 70], ink[100, :70]]
    assert np.abs([part.sum() - 5 for part in across]).max() < 0.2


@pytest.mark.parametrize("version", ["vrm1", "vrm0"])
def test_a_screen_width_follows_the_camera_up_to_its_reach(version):
    stage = outlined("screen", 0.03, version=version, outline_reach=200)
    stage.add(BALL)
    for distance, share in ((100, 1), (150, 1), (400, 0.5), (100, 1)):
        for eye in ((0, 0, distance), (distance, 0, 0)):
            view = perspective(eye, half_height=1.4 / distance, width=140, height=140)
            assert np.abs(widths_round(stage, view, 52) - 0.03 * 140 * share).max() < 0.2
    assert np.abs(widths_round(stage, VIEW, 52) - 0.03 * 140).max() < 0.15


@pytest.mark.parametrize(("version", "fade"), [("vrm1", 2 / 3), ("vrm0", 1 - 3**-0.5)])
def test_a_screen_width_fades_as_normals_face_the_camera(version, fade):
    stage = outlined("screen", 0.1, version=version)
    stage.add(cube(), scale(0.8))
    assert abs(stage.ink(VIEW)[70, :70].sum() - 14 * fade * 0.5**0.5) < 0.15


@pytest.mark.parametrize("mode", ["world", "screen"])
def test_a_thin_outline_is_widened_while_lines_are_on(mode):
    stage = outlined(mode, 0.02, outline_least=6 * 1080 / 140)
    stage.add(BALL)
    own = 0.02 * (50 if mode == "world" else 140)
    assert np.abs(widths_round(stage, VIEW, 51) - own).max() < 0.15
    stage.set({"lines.enabled": True, "film.samples": 64})
    assert np.abs(widths_round(stage, VIEW, 53) - 6).max() < 0.15


def test_the_width_map():
    rows = (np.arange(64)[:, None, None] + 0.5) / 64
    stage = outlined("world", 0.2, outline_map=Map(rows * (0, 1, 0), channel=1))
    stage.add(BALL)
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    v = 0.5 - np.arcsin(np.sin(angles)) / np.pi
    away_from_poles = np.abs(np.sin(angles)) < 0.9
    assert np.abs(widths_round(stage, VIEW, 55) - 10 * v)[away_from_poles].max() < 0.2


@pytest.mark.parametrize(("version", "share"), [("vrm1", 1), ("vrm0", 0.6), ("vrm1", 0)])
def test_its_colour_takes_the_light_of_the_surface(version, share):
    numbers = {"toony": 0, "shift": -0.1, "rim_color": COOL / 2, "rim_power": 1}
    own = {"version": version, "outline_color": WARM, "outline_mix": share, **numbers}
    stage = outlined("world", 0.3, shade_color=COOL, base_in_shade=False, **own)
    stage.add(BALL, None, {"surface.color": BASE, "surface.emission": 0.1})
    sun = stage.set({"film.samples": 1}).sun(SUN)  # at the pixels' centres
    normal, eye = VIEW.on_sphere(radius=1.3)
    normal = normal - 2 * eye * grey(dot(normal, eye))  # the hull is seen from behind
    if version == "vrm1":
        lit = mtoon.vrm1(normal, eye, [sun], BASE, COOL, **numbers) + 0.1
    else:
        lit = mtoon.vrm0(normal, eye, [sun], BASE, COOL, **numbers | {"rim_color": 0})
    ring = shrunk((radii(VIEW) > 51) & (radii(VIEW) < 63))
    assert ring.sum() > 2000
    assert np.abs(stage.rgb(VIEW) - WARM * mix(1, lit, share))[ring].max() < 0.002


def test_it_replaces_the_silhouette_line_and_leaves_creases():
    stage = outlined("world", 0.05)
    stage.add(BALL, move(0, 0, -20))
    alone = stage.ink(VIEW)
    stage.set({"lines.enabled": True, "lines.unit": "pixels", "lines.width": 6})
    assert np.array_equal(stage.ink(VIEW), alone) and alone.max() > 0.99
    stage.add(cube(), turn("y", 45) @ scale(0.4))
    assert abs(stage.ink(VIEW)[70, 60:80].sum() - 6) < 0.3


def test_other_models_do_not_draw_it():
    stage = outlined("world", 0.1).set({"surface.model": "toon", **UNLIT})
    stage.add(BALL)
    assert stage.ink(VIEW).max() == 0
