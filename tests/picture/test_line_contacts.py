"""Lines where surfaces lie on, in or edge on to each other."""

import numpy as np
import pytest
from support.shapes import Mesh, cube, floor, move, scale, sphere, square, turn
from support.views import View, perspective

from .inking import inked


@pytest.mark.parametrize("pixels", [0.03, 0.1, 0.2, 0.6, -0.1])
def test_face_seen_edge_on_leaves_the_outline_whole(pixels):
    """Its far edge is the outline, far behind the face that is next to it in the picture."""
    view = View()
    stage = inked(4, {"lines.crease_width": 0.25})
    tilt = np.degrees(pixels * view.pixel / 4)
    stage.add(cube(), turn("z", 4) @ turn("y", tilt) @ scale(0.6, 3, 2))
    left = stage.ink(view)[:, : view.width // 2].sum(1)
    assert np.abs(left * np.cos(np.radians(4)) - 4).max() < 0.25


def test_faces_in_one_place_get_no_ink_between_them():
    slant = turn("x", -25) @ turn("y", 20)
    stage = inked(2)
    for angle in (0, 17):
        stage.add(square(3), slant @ turn("z", angle) @ scale(9 + angle / 10))
    assert stage.ink(perspective()).max() == 0


def test_triangles_that_cross_are_inked_though_they_share_a_vertex():
    rise = np.tan(np.radians(16))
    points = [(0, 9, 0), *((x, -9, side * rise * x) for side in (1, -1) for x in (-9, 9))]
    stage = inked(3)
    stage.add(Mesh(np.array(points, float), np.array([(0, 1, 2), (0, 3, 4)])))
    assert np.abs(stage.ink(View()).sum(1) - 3).max() < 0.25


def test_floor_draws_no_line_where_a_hull_cuts_it():
    view = perspective((0, 2, 6), (0, -0.5, 0), width=200, height=200)
    pictures = []
    for floor_lines in (False, True):
        stage = inked(3)
        stage.add(floor(50, -1), None, {"lines.enabled": floor_lines, "lines.object": False})
        ball = {"hull.enabled": True, "hull.width": 150, "lines.enabled": False}
        stage.add(sphere(), move(0, 0.05), ball)
        pictures.append(stage.ink(view))
    assert pictures[0].sum() > 500
    assert np.abs(pictures[1] - pictures[0]).max() < 0.1


@pytest.mark.parametrize(
    "pane", [{"surface.refract": 1}, {"surface.alpha_mode": "blend", "surface.alpha": 0.5}]
)
def test_one_ink_stays_one_ink_behind_a_coloured_pane(pane):
    stage = inked(2, {"print.screen": "mono", "surface.unlit": True, "halftone.unit": "pixels"})
    stage.add(square(), move(0, 0, -2) @ scale(5), {"surface.color": 0.8})
    stage.add(cube(), move(0, 0, -1) @ scale(0.3), {"surface.color": 0.8})
    stage.add(square(), scale(5), {"surface.color": (0.1, 0.9, 0.2), **pane})
    picture = stage.rgb()
    assert np.ptp(picture, axis=-1).max() < 1e-5
    assert picture.min() < 0.01 and picture.max() > 0.99
