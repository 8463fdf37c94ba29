"""Lines that lie behind a surface."""

from dataclasses import replace

import numpy as np
import pytest
from support.measure import stroke
from support.shapes import cube, move, scale, sphere, square, turn
from support.stage import Kind, Map
from support.views import perspective

from .inking import inked
from .stroking import length_of, metric, strokes_of

SOLID = {"lines.hidden": "solid"}


def hidden_of(stage, view):
    return [each for each in strokes_of(stage, view) if each.hidden]


def add_screen(stage, material=None):
    """Fills the view, and has no lines."""
    stage.add(square(), move(z=2) @ scale(3), material, {"lines.enabled": False})


@pytest.mark.parametrize("mode", ["solid", "dashed"])
@pytest.mark.parametrize("two_sided", [True, False])
def test_a_finely_cut_cube_hides_three_edges(mode, two_sided):
    stage = inked(2, {"lines.hidden": mode, "surface.two_sided": two_sided})
    stage.add(cube(20), scale(0.5))
    strokes = strokes_of(stage, metric(eye=(3, 3, 3)))
    assert [each.hidden for each in strokes] == 3 * [True] + 9 * [False]
    assert length_of(strokes[:3]) == pytest.approx(490, rel=0.01)
    assert length_of(strokes[3:]) == pytest.approx(1470, rel=0.005)
    assert [len(each.dashes) > 0 for each in strokes] == 3 * [mode == "dashed"] + 9 * [False]


def test_a_hidden_line_under_a_visible_one_is_left_out():
    stage = inked(2, SOLID)
    stage.add(cube(), scale(0.5))
    assert [each.hidden for each in strokes_of(stage, metric())] == 4 * [False]


def test_hidden_lines_have_their_own_look():
    stage, view = inked(8, SOLID, {"lines.hidden_width": 0.25, "lines.color": "0,1,0"}), metric()
    stage.add(square(), scale(0.8))
    add_screen(stage)
    assert stage.render(view, "lines")[40, 200] == pytest.approx([0, 1, 0, 1], abs=1e-3)
    lines = stage.set({"lines.hidden_color": "1,0,0"}).render(view, "lines")
    assert lines[40, 200] == pytest.approx([1, 0, 0, 1], abs=1e-3)
    assert stroke(lines[..., 3], (200, 40), (0, 1)) == pytest.approx((2, 0), abs=0.03)
    stage.set({"lines.hidden": "dashed", "lines.hidden_dash": 30, "lines.hidden_gap": 10})
    on = stage.ink(view)[40, 50:-50] > 0.5
    assert set(np.diff(np.flatnonzero(np.diff(on)))) == {30, 10}


def test_hidden_marked_edges():
    stage = inked(2, SOLID, {"lines.silhouette": False})
    stage.add(replace(square(), marked_edges=np.array([4, 0])), scale(0.5))
    add_screen(stage)
    (diagonal,) = strokes_of(stage, metric())
    assert diagonal.hidden and diagonal.kind == "marked"
    assert diagonal.length == pytest.approx(200 * np.sqrt(2), abs=0.5)


def test_a_hidden_ball_is_a_circle_in_perspective():
    stage, view = inked(2, SOLID), perspective(width=300, height=300)
    stage.add(sphere(), turn("x", 25) @ turn("z", 10))
    add_screen(stage)
    (circle,) = strokes_of(stage, view)
    radius = 1 / np.sqrt(24) / view.pixel
    assert circle.closed
    assert np.hypot(*(circle.points[:, :2] - 150).T) == pytest.approx(radius, abs=0.4)


def test_a_cut_out_hides_an_edge_only_where_it_is_solid():
    stage, view = inked(2, SOLID), metric()
    stage.add(square(), move(y=-2) @ scale(2), name="edge")
    stripes = np.tile(np.repeat([1, 0, 1, 0], 64).astype(np.float32), (4, 1))
    card = {"surface.alpha_mode": "cutout", "surface.alpha_map": Map(stripes)}
    stage.add(square(), move(z=1) @ scale(0.6), card, {"lines.enabled": False})
    strokes = strokes_of(stage, view)

    def spans(hidden):
        ends = [sorted(s.points[[0, -1], 0].clip(0, 400)) for s in strokes if s.hidden == hidden]
        return np.array(sorted(ends))

    assert spans(True) == pytest.approx(np.array([[80, 140], [200, 260]]), abs=1.5)
    assert spans(False) == pytest.approx(np.array([[0, 80], [140, 200], [260, 400]]), abs=1)


def test_the_empty_part_of_a_hidden_cut_out_has_no_edges():
    stage = inked(2, SOLID)
    half = np.tile(np.repeat([0, 1, 1, 0], 64).astype(np.float32), (4, 1))
    stage.add(
        square(), scale(0.5), {"surface.alpha_mode": "cutout", "surface.alpha_map": Map(half)}
    )
    add_screen(stage)
    assert length_of(hidden_of(stage, metric())) == pytest.approx(200, abs=6)


def test_what_can_be_seen_through_hides_nothing():
    stage = inked(2, SOLID)
    stage.add(square(), scale(0.5))
    add_screen(stage, {"surface.alpha_mode": "blend", "surface.alpha": 0.5})
    assert [each.hidden for each in strokes_of(stage, metric())] == 4 * [False]


def test_one_object_can_show_its_hidden_lines():
    stage = inked(2)
    stage.add(square(), move(-0.5) @ scale(0.25), settings=SOLID, name="shown")
    stage.add(square(), move(0.5) @ scale(0.25))
    add_screen(stage)
    assert [each.object for each in strokes_of(stage, metric())] == 4 * ["shown"]


def test_an_edge_that_passes_the_camera_is_clipped():
    stage, view = inked(2, SOLID), perspective(width=200, height=200)
    stage.add(square(), move(y=-0.5) @ turn("x", 90) @ scale(0.4, 10, 1))
    stage.add(square(), move(z=4.9), settings={"lines.enabled": False})
    far = view.project((0.4, -0.5, -10)) - 100
    # From the far corners, the sides run straight away from the middle to the frame's bottom.
    expected = 2 * far[0] + 2 * np.hypot(*far) * (100 / far[1] - 1)
    assert length_of(hidden_of(stage, view)) == pytest.approx(expected, abs=8)


def test_hair_says_that_it_has_none():
    stage = inked(2, SOLID)
    mesh = stage.item(Kind.MESH)
    stage.scene.set_curves(mesh, [(0, 0, 0), (1, 0, 0)], [0.1, 0.1], [0, 2])
    stage.add(mesh, name="Hair")
    stage.render()
    assert stage.scene.warnings == [
        "Object 'Hair' gets no hidden lines, because it is made of curves."
    ]
