"""Strokes: how points are chained, and what each setting does to a chain."""

from dataclasses import replace

import numpy as np
import pytest
from support.measure import stroke
from support.native import library, native
from support.shapes import cube, move, scale, sphere, square, torus, turn
from support.stage import Map
from support.views import perspective

from .inking import inked
from .stroking import BAR, LOWER_EDGE, bar, length_of, metric, profile, strokes_of, widths


@pytest.mark.parametrize("samples", [1, 16, 32])
def test_a_finely_cut_cube_is_nine_strokes(samples):
    stage = inked(2, {"film.samples": samples})
    stage.add(cube(20), scale(0.5))
    strokes = strokes_of(stage, metric(eye=(3, 3, 3)))
    assert len(strokes) == 9
    assert length_of(strokes) == pytest.approx(1470, rel=0.005)
    assert sorted(each.kind for each in strokes) == 3 * ["crease"] + 6 * ["silhouette"]
    assert all(each.even and each.width == pytest.approx(2) for each in strokes)


@pytest.mark.parametrize("angle", [0, 17])
def test_a_shared_edge_is_drawn_once(angle):
    stage = inked(2)
    for name, x in (("left", -0.5), ("right", 0.5)):
        stage.add(square(), turn("z", angle) @ move(x) @ scale(0.5), name=name)
    strokes = strokes_of(stage, metric(width=520))
    assert length_of(strokes) == pytest.approx(1400, rel=0.005)
    assert {each.object for each in strokes} == {"left", "right"}


@pytest.mark.parametrize("spin", [0, 2, 3.75, 5, 9, 21, 31, 42])
def test_a_torus_is_two_closed_strokes(spin):
    stage = inked(2)
    stage.add(torus(0.25, 48, 12), turn("z", 7 * spin) @ turn("x", 60) @ turn("y", spin))
    strokes = strokes_of(stage, metric(width=540, height=540))
    assert [each.closed for each in strokes] == [True, True]
    assert all((each.points[0] == each.points[-1]).all() for each in strokes)


def test_a_stroke_runs_through_crossings_and_ends_behind_things():
    stage = inked(2)
    stage.add(square(), scale(0.8, 0.2, 1), name="behind")
    stage.add(square(), move(z=1) @ turn("z", 20) @ scale(0.2, 0.8, 1), name="before")
    strokes = strokes_of(stage, metric())
    before = sorted(each.length for each in strokes if each.object == "before")
    assert before == pytest.approx([80, 80, 320, 320], abs=1)
    assert len(strokes) == 4 + 6
    assert [each.object for each in strokes] == 6 * ["behind"] + 4 * ["before"]


def test_lines_that_cross_both_run_on():
    stage = inked(2, {"surface.alpha_mode": "blend", "surface.alpha": 0.3})
    stage.add(square(), scale(0.8, 0.2, 1))
    stage.add(square(), move(z=1) @ turn("z", 50) @ scale(0.2, 0.8, 1))
    lengths = sorted(each.length for each in strokes_of(stage, metric()))
    assert lengths == pytest.approx(4 * [80] + 4 * [320], abs=1)


@pytest.mark.parametrize("thickness", [0.4, 0.6])
@pytest.mark.parametrize("angle", [3, 31, 45])
def test_a_wire_thinner_than_a_pixel_is_one_stroke(thickness, angle):
    stage = inked(2, {"film.adaptive": False})
    stage.add(square(), turn("z", angle) @ scale(0.4, thickness / 400, 1))
    (wire,) = strokes_of(stage, metric(width=200, height=200))
    assert wire.length == pytest.approx(160, abs=4)


def test_asking_for_strokes_leaves_the_picture_alone():

    stage, view = inked(3), metric(width=200, height=200)
    stage.add(sphere(), scale(0.4))
    strokes = native.Strokes(library())
    picture = stage.scene.render(view.camera(), 200, 200, strokes=strokes)["color"]
    assert (picture == stage.render(view)).all()
    assert [each.length for each in strokes] == pytest.approx([2 * np.pi * 80], rel=0.003)


def test_plain_strokes_look_like_plain_lines():
    stage, view = inked(3), perspective((2, 2, 4), width=240, height=240)
    stage.add(cube(), scale(0.5))
    stage.add(sphere(), move(0.5, 0.3, 0.4) @ scale(0.4))
    lines = stage.ink(view)
    strokes = stage.set({"stroke.min_length": 1}).ink(view)
    assert np.abs(strokes - lines).sum() < 0.04 * lines.sum()


@pytest.mark.parametrize("taper", [0.5, 1])
def test_a_taper_takes_a_third_of_each_end(taper):
    width = widths(bar({"stroke.taper": taper}).ink(BAR))
    third = len(width) // 3
    assert width[third + 5 : -third - 5] == pytest.approx(8, abs=0.07)
    for end in (width, width[::-1]):
        assert end[0] == pytest.approx(8 * (1 - taper), abs=1.2)
        assert (np.diff(end[:third]) > 0).all()
        assert end[2 * third // 3] < 8 - taper * 0.8


def test_a_closed_stroke_and_one_that_leaves_the_frame_have_no_taper():
    stage = inked(6, {"stroke.taper": 1})
    stage.add(sphere(), move(y=0.4) @ scale(0.3))
    stage.add(square(), move(y=-1.2) @ scale(5, 1, 1))
    assert [each.width for each in strokes_of(stage, metric())] == pytest.approx([6, 6], abs=0.02)


def test_the_corner_angle_says_where_strokes_end():
    stage, view = inked(2), metric(eye=(3, 3, 3))
    stage.add(cube(), scale(0.5))
    stage.set({"stroke.corner_angle": 70, "lines.crease": False})
    assert [each.closed for each in strokes_of(stage, view)] == [True]


@pytest.mark.parametrize("curvature", [1, -1])
def test_width_follows_curvature(curvature):
    stage = inked(4, {"stroke.curvature": curvature})
    for name, x, radius in (("tight", -0.8, 30), ("wide", 0.3, 120)):
        stage.add(sphere(), move(x) @ scale(radius / 200), name=name)
    found = {each.object: each.width for each in strokes_of(stage, metric())}
    expected = {"tight": 4 * (1 + curvature * 30 / 60), "wide": 4 * (1 + curvature * 30 / 150)}
    assert found == pytest.approx(expected, abs=0.06)


def waves_in(values):
    """How often it crosses its mean upwards."""
    return np.sum(np.diff((values > values.mean()).astype(int)) > 0)


def test_variation_is_slow_and_within_its_amount():
    counts = []
    for length in (30, 120):
        settings = {"stroke.variation": 0.5, "stroke.variation_length": length}
        width, offset = profile(bar(settings).ink(BAR))
        assert 4 <= width.min() < 7 and 9 < width.max() <= 12
        assert np.abs(offset).max() < 0.06
        counts.append(waves_in(width))
        assert 600 / length / 3 <= counts[-1] <= 600 / length * 1.5
    assert counts[0] > 2 * counts[1]


def test_wobble_moves_a_stroke_and_keeps_its_width():
    width, offset = profile(bar({"stroke.wobble": 3, "stroke.wobble_length": 100}).ink(BAR))
    assert 1.5 < np.abs(offset).max() <= 3
    assert 2 <= waves_in(offset) <= 9
    assert width == pytest.approx(8, abs=0.25)


def test_overshoot_passes_corners_but_not_what_is_in_front():
    stage = inked(2, {"stroke.overshoot": 10})
    stage.add(square(), scale(0.5), name="square")
    stage.add(sphere(), move(0, 0.5, 1) @ scale(0.1), name="ball")
    lengths = sorted(s.length for s in strokes_of(stage, metric()) if s.object == "square")
    assert lengths == pytest.approx([90, 90, 220, 220, 220], abs=1)


def test_dashes_have_their_lengths():
    stage = bar({"stroke.dash": 20, "stroke.gap": 10, "lines.width": 4})
    on = stage.ink(BAR)[LOWER_EDGE, 30:-30] > 0.5
    lengths = np.diff(np.flatnonzero(np.diff(on)))
    first = int(on[0])
    assert lengths[first::2] == pytest.approx(20, abs=1)
    assert lengths[1 - first :: 2] == pytest.approx(10, abs=1)
    longest = max(strokes_of(stage, BAR), key=lambda each: each.length)
    assert np.diff(longest.dashes[1:-1]) == pytest.approx(20 - 4, abs=0.1)


def test_dashes_go_evenly_round_a_circle():
    stage = inked(2, {"stroke.dash": 12, "stroke.gap": 6})
    stage.add(sphere(), scale(0.8))
    (circle,) = strokes_of(stage, metric())
    assert np.diff(circle.dashes[1:, 0]) == pytest.approx(18, rel=0.3)


def test_a_brush_image_repeats_along_the_stroke():
    image = np.zeros((16, 64), np.float32)
    image[:, :16] = 1
    for pixels in (image, np.stack([0 * image] * 3 + [image], -1)):
        stage = bar({"stroke.brush_image": Map(pixels)})
        width = widths(stage.ink(BAR))[12:-12]
        assert width.mean() == pytest.approx(8 / 4, rel=0.05) and width.max() > 7.9
        assert np.diff(np.flatnonzero(np.diff(width > 4)))[:16].sum() == pytest.approx(256, abs=2)
        assert strokes_of(stage, BAR)[0].opacity == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("brush", ["pencil", "dry"])
@pytest.mark.parametrize("width", [2, 8])
def test_a_built_in_brush_has_grain_and_says_how_much_ink(brush, width):
    stage, view = inked(width), metric()
    for radius in (0.3, 0.5, 0.7, 0.9):
        stage.add(sphere(), move(z=-5 * radius) @ scale(radius), name=str(radius))
    solid = stage.ink(view)
    ink = stage.set({"stroke.brush": brush}).ink(view)
    assert ink[solid == 1].std() > 0.15
    assert ink.sum() / solid.sum() == pytest.approx(strokes_of(stage, view)[0].opacity, rel=0.07)


def test_specks_are_dropped():
    stage = inked(2, {"stroke.min_length": 30})
    for name, x, radius in (("speck", -0.5, 4), ("ring", 0.5, 7)):
        stage.add(sphere(), move(x) @ scale(radius / 200), name=name)
    assert [each.object for each in strokes_of(stage, metric())] == ["ring"]
    assert stage.ink(metric())[:, :200].max() == 0


def test_each_material_and_object_has_its_own_pen():
    stage = inked(4)
    tapered = stage.material({"stroke.taper": 1, "lines.color": "1,0,0"}, "tapered")
    stage.add(square(), move(-0.6) @ scale(0.2), tapered, name="a")
    stage.add(square(), scale(0.2), name="b")
    stage.add(square(), move(0.6) @ scale(0.2), tapered, {"stroke.taper": 0, "stroke.dash": 8}, "c")
    looks = {
        (each.object, each.material, each.even, len(each.dashes) > 0, round(each.color[0], 3))
        for each in strokes_of(stage, metric())
    }
    assert looks == {
        ("a", "tapered", False, False, 1),
        ("b", "material", True, False, 0),
        ("c", "tapered", True, True, 1),
    }


def test_lengths_are_relative_as_widths_are():
    stage = inked(8, {"lines.unit": "relative", "stroke.overshoot": 40})
    stage.add(square(), scale(0.5))
    view = replace(metric(), width=540, height=540, half_height=1.35)
    assert [s.length for s in strokes_of(stage, view)] == pytest.approx(4 * [240], abs=0.6)
    assert stroke(stage.ink(view), (270, 170), (0, 1))[0] == pytest.approx(4, abs=0.05)


def test_strokes_show_in_a_mirror():
    stage = inked(2, {"stroke.taper": 1})
    mirror = {"surface.reflect": 1, "lines.enabled": False}
    stage.add(square(), turn("y", 45) @ scale(2), mirror)
    stage.add(sphere(), move(4) @ scale(0.5))
    (circle,) = strokes_of(stage, metric())
    assert circle.closed and circle.length == pytest.approx(200 * np.pi, rel=0.003)
