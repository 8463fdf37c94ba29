"""Strokes in motion, in regions and on any number of threads."""

import numpy as np
import pytest
from support.formulas import unit
from support.measure import grown, stroke
from support.shapes import Mesh, cube, joined, move, scale, sphere, square, torus, turn
from support.stage import Attribute
from support.views import View, perspective

from .inking import inked
from .stroking import BAR, LOWER_EDGE, bar, metric, profile

PEN = {"stroke.taper": 1, "stroke.variation": 0.4, "stroke.curvature": 0.5}
EVERYTHING = {
    **PEN,
    "stroke.wobble": 2,
    "stroke.overshoot": 6,
    "stroke.brush": "pencil",
    "stroke.min_length": 5,
    "lines.hidden": "dashed",
    "lines.tint": 0.5,
}


def still_life(*settings, **options):
    stage = inked(4, EVERYTHING, *settings, **options)
    stage.add(cube(), turn("y", 25) @ scale(0.5), {"surface.color": "1,0,0"})
    stage.add(torus(0.3, 48, 12), move(0.4, 0.2, 0.3) @ turn("x", 30) @ scale(0.7))
    return stage


VIEW = perspective((1, 2, 4), width=220, height=170)


@pytest.mark.parametrize("samples", [1, 16])
def test_a_region_equals_the_crop_on_any_threads(samples):
    whole = still_life({"film.samples": samples}, threads=1).render(VIEW)
    for threads, (x, y, width, height) in enumerate(
        [(0, 0, 220, 170), (0, 61, 220, 9), (97, 33, 41, 80), (130, 100, 1, 1)], 2
    ):
        stage = still_life({"film.samples": samples}, threads=threads)
        part = stage.render(VIEW, region=(x, y, width, height))
        assert (part == whole[y : y + height, x : x + width]).all()


@pytest.mark.parametrize(
    ("boil", "drawings"), [(0, [0, 0, 0, 0, 0, 0]), (2, [0, 1, 1, 3, 3, 5]), (1, range(6))]
)
def test_only_a_boil_changes_a_still_scene(boil, drawings):
    stage = still_life({"stroke.boil": boil})
    frames = [
        stage.scene.render(VIEW.camera(), 220, 170, frame=frame)["color"].tobytes()
        for frame in range(-1, 5)
    ]
    assert [frames.index(frame) for frame in frames] == list(drawings)


@pytest.mark.parametrize(
    "settings",
    [{"stroke.variation": 0.6, "stroke.wobble": 2}, {"stroke.dash": 14}, {"stroke.brush": "dry"}],
)
def test_nothing_crawls_as_a_stroke_is_covered(settings):
    stage = bar(settings)
    before = stage.ink(BAR)
    for x in (-1.4, 1.3):
        stage.add(sphere(), move(x, 0, 1) @ scale(0.17))
    assert np.abs(stage.ink(BAR) - before)[:, 130:500].max() < 0.12


def test_a_pan_carries_the_pattern_along():
    stage = bar({"stroke.variation": 0.6, "stroke.wobble": 2})
    before = np.array(profile(stage.ink(BAR)))
    after = np.array(profile(stage.ink(metric(640, 80, eye=(0.25, 0, 5), target=(0.25, 0, 0)))))
    assert np.abs(after[:, :-70] - before[:, 50:-20]).max() < 0.1
    assert np.abs(after[:, :-70] - before[:, :-70]).max() > 1


def test_the_pattern_stays_on_a_surface_that_deforms():

    def lower_edge(shift):
        rest = square().transformed(move(y=1) @ scale(1.5, 1, 1))
        stage = inked(8, {"stroke.variation": 0.6})
        moved = rest.transformed(move(shift / 200))
        stage.add(stage.mesh(moved, {Attribute.REST_POSITION: rest.positions}))
        return stage.ink(BAR)[LOWER_EDGE:, 60 + shift : 560 + shift].sum(0)

    assert lower_edge(17) == pytest.approx(lower_edge(0), abs=0.05)


def largest_change(series):
    return np.abs(np.diff(series, axis=0)).max()


def test_widths_are_steady_as_a_cube_turns():
    """Its corners sharpen and flatten, and strokes join and part."""
    stage, view = inked(4, PEN), perspective((0, 2.5, 4), width=300, height=300)
    item = stage.add(cube())
    shares = np.linspace(-0.8, 0.8, 9)
    edges = [((0, 1, 1), 0), ((0, -1, 1), 0), ((0, 1, -1), 0), ((-1, 0, 1), 1), ((1, 0, 1), 1)]
    series = []
    for angle in np.arange(15, 60, 0.5):
        matrix = turn("y", angle) @ scale(0.6)
        stage.scene.set_transforms(item, matrix)
        ink, row = stage.ink(view), []
        for middle, axis in edges:
            places = [middle + share * np.eye(3)[axis] for share in shares]
            points = np.array([view.project(matrix[:3, :3] @ place) for place in places])
            x, y = points[-1] - points[0]
            row += [stroke(ink, point, (-y, x), 4.5)[0] for point in points]
        series.append(row)
    assert np.ptp(series) > 2 and largest_change(series) < 0.5


def test_widths_are_steady_on_a_smooth_outline():
    stage, view = inked(6, PEN), metric(300, 300)
    item = stage.add(sphere(32, 16))
    normals = [np.array([np.cos(a), np.sin(a)]) for a in np.linspace(0, 2 * np.pi, 90)]
    series = []
    for angle in np.arange(0, 20, 0.5):
        stage.scene.set_transforms(item, turn("x", 20) @ turn("y", angle) @ scale(0.6))
        ink = stage.ink(view)
        series.append([stroke(ink, 150 + 120 * normal, normal)[0] for normal in normals])
    assert np.ptp(series) > 2 and largest_change(series) < 0.5


def test_widths_are_steady_as_a_stroke_s_end_leaves_the_frame():
    stage, series = bar(PEN, {"lines.width": 6}), []
    for shift in range(0, 66, 2):
        x = shift / 200 - 0.35
        ink = stage.ink(metric(480, 40, eye=(x, 0, 5), target=(x, 0, 0)))
        series.append(2 * ink[20:, 66 - shift : 400 - shift].sum(0))
    assert np.ptp(series, axis=0).max() > 1 and largest_change(series) < 0.5


def head():
    """A skull with dents and bumps, a nose and two ears."""
    ball = sphere(32, 16)
    x, y, z = ball.positions.T
    bumps = 1 + 0.12 * np.sin(5 * x + 1) * np.sin(4 * y) * np.cos(5 * z)
    skull = Mesh(ball.positions * bumps[:, None], ball.triangles, unit(ball.normals))
    ears = [torus(0.4, 12, 6).transformed(move(s) @ turn("x", 90) @ scale(0.3)) for s in (-1, 1)]
    return joined(skull, cube().transformed(move(z=1) @ turn("x", 30) @ scale(0.15)), *ears)


def test_a_turning_head_has_no_spikes():
    stage, view = inked(4, PEN), View(half_height=1.6, width=120, height=120)
    item = stage.add(head())
    for frame in range(100):
        stage.scene.set_transforms(item, turn("x", 10) @ turn("y", 3.6 * frame))
        lines, fill = stage.passes(view, "lines", "fill")
        assert lines[..., 3].sum() > 500
        assert not lines[~grown(fill[..., 3] > 0, 4), 3].any()
