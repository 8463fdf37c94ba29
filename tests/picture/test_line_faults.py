"""Faults that are known from other line renderers."""

from dataclasses import replace

import numpy as np
import pytest
from support.formulas import linear_to_srgb
from support.measure import radii, shrunk, stroke
from support.shapes import cube, floor, joined, move, scale, sphere, square, torus, tube, turn
from support.stage import Map
from support.views import View, perspective

from .inking import across, inked, round_circle


@pytest.mark.parametrize("width", [0.5, 0.75, 1, 1.5, 2, 3, 5, 8, 16])
@pytest.mark.parametrize("orthographic", [True, False])
def test_sphere_has_an_even_outline(width, orthographic):
    view = View(half_height=1.4 if orthographic else 0.28, orthographic=orthographic)
    view = replace(view, width=160, height=160)
    stage = inked(width)
    stage.add(sphere(256, 128))
    ink = stage.ink(view)
    radius = (1 if orthographic else 24**-0.5) / view.pixel
    widths, offsets = round_circle(ink, 80, radius, width / 2 + 3, 180)
    assert np.abs(widths - width).max() <= max(0.25, 0.05 * width)
    # No stair steps, and centred on the edge. A line within one pixel shows at that pixel's centre.
    assert np.abs(offsets).max() < 0.15 + max(1 - width, 0) / 2
    assert ink[np.abs(radii(view) - radius) > width / 2 + 0.75].max() == 0


@pytest.mark.parametrize("samples", [1, 4, 64])
@pytest.mark.parametrize("width", [1, 4])
def test_outline_at_other_sample_counts(samples, width):
    view = View(half_height=1.4, width=140, height=140)
    stage = inked(width, {"film.samples": samples})
    stage.add(sphere(256, 128))
    widths, offsets = round_circle(stage.ink(view), 70, 50, 5)
    assert np.abs(widths - width).max() <= 0.25 and np.abs(offsets).max() < 0.25


@pytest.mark.parametrize("degrees", [1, 2, 5])
@pytest.mark.parametrize("orthographic", [True, False])
@pytest.mark.parametrize("size", [0.001, 1, 1000])
def test_no_ink_on_a_grazing_floor(degrees, orthographic, size):
    eye = size * 20 * (turn("y", 20) @ turn("x", -degrees))[:3, 2]
    half_height = 1.5 * size if orthographic else 0.075
    view = View(eye * (30 if orthographic else 1), (0, 0, 0), half_height, orthographic, 200, 120)
    stage = inked(2)
    ground = square(7).transformed(turn("x", -90) @ scale(400))
    stage.add(ground, scale(size), name="floor")
    stage.add(cube(), scale(size) @ move(0, 0.5, 0) @ scale(0.5), {"surface.color": "0"})
    lines, base = stage.passes(view, "lines", "base_color")
    on_floor = shrunk(base[..., 0] > 0.999, 2)
    assert on_floor.mean() > 0.35 and lines[on_floor].max() == 0
    assert across(lines[..., 3], view, (0, 0, 0.5 * size), (0, 1), 4) == pytest.approx(2, abs=0.25)


def toys(stage):
    stage.add(floor(3, -0.8))
    stage.add(sphere(48, 24), move(-0.8, 0, 0) @ scale(0.7))
    stage.add(cube(), move(0.1, -0.3, 0.2) @ turn("y", 30) @ turn("x", 10) @ scale(0.5))
    stage.add(torus(0.3), move(1, 0.3, 0) @ turn("x", 25) @ scale(0.6))
    return stage


@pytest.mark.parametrize("width", [0.7, 2, 5])
def test_slow_pan_is_steady(width):
    stage, frames = toys(inked(width)), []
    for frame in range(11):
        shift = frame * 0.1 * 5 / 200 * turn("y", 15)[:3, 0]
        eye = turn("y", 15)[:3, :3] @ (0, 3, 9)
        frames.append(stage.ink(View(eye + shift, shift, 2.5, True, 340, 200)))
    totals = np.sum(frames, axis=(1, 2))
    assert np.ptp(totals) < 0.02 * totals.mean()
    # A line that moves 0.1 px changes a pixel by about 0.1; one that pops, by far more.
    assert np.abs(np.diff(frames, axis=0)).max() < 0.35


@pytest.mark.parametrize("rows", [540, 1080, 2160])
def test_relative_width(rows):
    stage = inked(4, {"lines.unit": "relative"})
    stage.add(square(), turn("z", 20) @ move(-5) @ scale(5))
    view = View(width=rows, height=rows)
    ink = stage.render(view, "lines", (rows // 2 - 32, rows // 2 - 32, 64, 64))[..., 3]
    normal = turn("z", -20)[:2, 0]
    assert stroke(ink, (32, 32), normal, span=16)[0] == pytest.approx(4 * rows / 1080, rel=0.05)


@pytest.mark.parametrize("thickness", [0.5, 1, 2, 3])
@pytest.mark.parametrize("angle", [0, 3, 27, 45, 90])
@pytest.mark.parametrize("backdrop", [False, True])
def test_wire_is_one_solid_stroke(thickness, angle, backdrop):
    view, stage = View(), inked(8)
    radius = thickness * view.pixel / 2
    stage.add(tube(12), turn("z", angle) @ scale(radius, 9, radius))
    if backdrop:
        stage.add(square(), move(0, 0, -1) @ scale(9))
    distance = np.abs(view.on_plane() @ turn("z", angle)[:3, 0]) / view.pixel - thickness / 2
    ink = stage.ink(view)
    assert ink[distance < 3.25].min() > 0.99 and ink[distance > 4.75].max() == 0


def test_lines_follow_cut_outs():
    """Twenty leaves, each a disc cut out of a card."""
    view, random = View(width=200, height=200), np.random.default_rng(4)
    radius = np.hypot(*(np.mgrid[:128, :128] + 0.5) / 64 - 1)
    leaf = {"surface.alpha_mode": "cutout", "surface.alpha_map": Map(1.1 - radius)}
    centres = random.uniform(-0.7, 0.7, (20, 2))
    cards = [move(*c, i / 20) @ turn("z", 17 * i) @ scale(0.5) for i, c in enumerate(centres)]
    stage = inked(2, leaf)
    stage.add(joined(*(square().transformed(card) for card in cards)))
    ink = stage.ink(view)
    rims = (np.linalg.norm(view.on_plane()[..., None, :2] - centres, axis=-1) - 0.3) / view.pixel
    on_rim, near_rim = np.zeros((2, *ink.shape), bool)
    for i in range(20):
        cover = rims[..., i + 1 :].min(-1, initial=99)
        on_rim |= (np.abs(rims[..., i]) < 0.3) & (cover > 1)
        near_rim |= (np.abs(rims[..., i]) < 1.75) & (cover > -1.75)
    assert on_rim.sum() > 500 and ink[on_rim].min() > 0.95 and ink[~near_rim].max() == 0


@pytest.mark.parametrize("normals", ["shading", "geometric"])
def test_no_line_on_a_uv_seam(normals):
    stage = inked(2, {"lines.crease_normals": normals, "lines.material": True})
    stage.add(sphere(24, 12), turn("x", 50) @ turn("y", 170))
    assert stage.ink()[radii(View()) < 35].max() == 0


@pytest.mark.parametrize("place", [np.eye(4), move(1000, 0, 0)], ids=["origin", "1 km"])
def test_no_line_between_coplanar_triangles(place):
    apart = replace(square(), positions=square().positions[square().triangles.ravel()], uvs=None)
    stage = inked(2, {"lines.crease_angle": 1, "lines.intersection_angle": 1})
    stage.add(replace(apart, triangles=np.arange(6)), place @ turn("y", 40) @ turn("x", -50))
    lines, fill = stage.passes(perspective(place[:3, 3] + (0, 0, 5), place[:3, 3]), "lines", "fill")
    assert lines.max() == 1 and lines[shrunk(fill[..., 3] == 1, 2)].max() == 0


@pytest.mark.parametrize("width", [0, 1, 3])
@pytest.mark.parametrize("source", ["world", "surface"])
def test_line_over_a_bright_background_looks_smooth(width, source):
    stage = inked(width, {"film.transparent": False, "world.color": "50"})
    stage.add(square(), turn("z", 8) @ move(-5) @ scale(5), {"surface.color": "0"})
    if source == "surface":
        stage.add(square(), move(0, 0, -1) @ scale(9), {"surface.emission": "50"})
    picture = stage.rgb()[..., 0]
    assert picture.max() > 49
    # As displayed, the edge moves on a little in each row, not by whole pixels.
    edge = np.minimum(picture, 1).sum(1)
    assert np.abs(np.diff(edge) - np.tan(np.radians(8)) * np.sign(edge[-1] - edge[0])).max() < 0.15
    assert len(np.unique(linear_to_srgb(picture).round(1))) >= 7


def test_no_line_along_the_frame():
    stage = inked(6)
    stage.add(square(), scale(9))
    assert stage.ink().max() == 0


@pytest.mark.parametrize("side", [0, 90, 180, 270])
@pytest.mark.parametrize("gap", [1, 5, 12])
def test_object_just_outside_the_frame_inks_its_share(side, gap):
    view, stage = View(), inked(16)
    stage.add(square(), turn("z", side) @ move(1.25 + gap * view.pixel + 9) @ scale(9))
    assert stage.ink(view).sum() / 96 == pytest.approx(max(8 - gap, 0), abs=0.1)


def cube_seen(how, view, lines=None):
    """The same view of a cube, and of the sun, by each way."""
    stage = inked(3, {"surface.unlit": False, "film.transparent": False}, lines or {})
    pose, clear = turn("x", 25) @ turn("y", 35) @ scale(0.6), {"object.cast_shadows": False}
    mirror = move(0, 0, 2) @ turn("y", 45)
    frame = mirror @ scale(1, 1, -1) @ np.linalg.inv(mirror) if how == "mirror" else np.eye(4)
    visible = {"object.visible": how != "mirror"}
    stage.add(cube(), frame @ pose, {"surface.color": (0.8, 0.5, 0.3)}, visible)
    stage.sun(frame[:3, :3] @ (1, 2, 3))
    if how == "mirror":
        stage.add(square(), mirror @ scale(9), {"surface.reflect": 1}, clear)
    elif how == "pane":
        stage.add(
            square(), move(0, 0, 2) @ scale(9), {"surface.refract": 1, "surface.ior": 1}, clear
        )
    elif how == "slab":
        glass = {"surface.refract": 1, "surface.ior": 1.5}
        stage.add(cube(), move(0, 0, 2) @ scale(9, 9, 0.002), glass, clear)
    elif how == "layer":
        veil = {"surface.alpha_mode": "blend", "surface.alpha": 0.01}
        stage.add(square(), move(0, 0, 2) @ scale(9), veil, clear)
    return stage.passes(view, "color", "lines")


@pytest.mark.parametrize("how", ["mirror", "pane", "slab", "layer"])
@pytest.mark.parametrize("view", [View(), perspective()], ids=["orthographic", "perspective"])
@pytest.mark.parametrize(
    "lines", [{}, {"lines.unit": "world", "lines.width": 0.07}], ids=["px", "world"]
)
def test_cube_is_inked_alike_in_a_mirror_and_through_glass(how, view, lines):
    direct, other = cube_seen("directly", view, lines), cube_seen(how, view, lines)
    assert direct[1][..., 3].sum() > 500
    assert other[1][..., 3].sum() == pytest.approx(direct[1][..., 3].sum(), rel=0.01)
    assert np.abs(other[0] - direct[0]).max() < 0.1
