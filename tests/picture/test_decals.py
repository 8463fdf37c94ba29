"""Soft paint on a surface has no line and no shadow; panes, leaves and smoke keep theirs."""

import numpy as np
import pytest
from pytest import approx
from support.shapes import move, scale, sphere, square
from support.stage import MATTE, Map, Stage
from support.views import View

RADIUS = np.hypot(*np.meshgrid(*[np.linspace(-1, 1, 64)] * 2))
SOFT, SHARP, EVEN = np.clip(1 - RADIUS, 0, 1), (RADIUS < 0.8) * 1.0, np.full_like(RADIUS, 0.6)
LINES = {"lines.enabled": True, "lines.unit": "pixels", "lines.depth_threshold": 0.01}
VIEW = View(half_height=0.8)


def card(alpha, gap, choice="auto"):
    stage = Stage(MATTE, LINES)
    stage.add(square())
    paint = {
        "surface.alpha_mode": "blend",
        "surface.alpha_map": Map(alpha),
        "surface.decal": choice,
    }
    stage.add(square(), move(0, 0, gap) @ scale(0.5), paint)
    stage.sun((0, 0, 1))
    return stage


@pytest.mark.parametrize(
    ("alpha", "gap", "choice"), [(SOFT, 0, "auto"), (SOFT, 0.02, "auto"), (EVEN, 0.3, "on")]
)
def test_a_decal_has_no_line_and_no_shadow(alpha, gap, choice):
    stage = card(alpha, gap, choice)
    assert stage.ink(VIEW).max() == 0
    assert stage.rgb(VIEW) == approx(1, abs=0.002)


@pytest.mark.parametrize(
    ("alpha", "gap", "choice"),
    [(SOFT, 0.3, "auto"), (SOFT, 0.02, "off"), (SHARP, 0.02, "auto"), (EVEN, 0.02, "auto")],
)
def test_other_cards_keep_their_lines(alpha, gap, choice):
    assert card(alpha, gap, choice).ink(VIEW).sum() > 100


def test_a_solid_decal_leaves_no_hole_in_the_passes_or_the_outline():
    def wall(decal):
        stage = Stage({"lines.enabled": True, "lines.unit": "pixels"})
        stage.add(square(), scale(0.6))
        paint = {"surface.alpha_mode": "blend", "surface.decal": "on"}
        if decal:
            stage.add(square(), move(0.3, 0, 0.001) @ scale(0.3), paint)
        return stage.passes(VIEW, "lines", "depth")

    (lines, depth), (plain_lines, plain_depth) = wall(True), wall(False)
    assert lines == approx(plain_lines, abs=0.05) and depth == approx(plain_depth, abs=0.002)


def test_a_blended_patch_on_a_clean_face_is_shaded_as_that_face():
    pictures, ball = [], sphere()
    centres = ball.positions[ball.triangles].mean(axis=1)
    patch = type(ball)(ball.positions * 1.005, ball.triangles[centres[:, 2] > 0.85])
    for has_patch in (False, True):
        stage = Stage(LINES, {"toon.steps": "0.3,1"})
        stage.add(ball, material={"face.clean": True})
        if has_patch:
            stage.add(patch, material={"surface.alpha_mode": "blend"})
        stage.sun((1, 0.8, 0.2))
        pictures.append(stage.rgb(VIEW))
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.001


def test_the_blush_of_the_faults(inkray, shared, tmp_path):
    import OpenImageIO

    path = tmp_path / "blush.exr"
    inkray(
        "render",
        shared / "faults/files/blush.gltf",
        "-o",
        path,
        "--size=200x200",
        "--orbit=0,0",
        "--passes=lines",
    )
    image = OpenImageIO.ImageBuf(str(path))
    ink = image.get_pixels()[..., image.spec().channelnames.index("lines.A")]
    assert ink[45:155, 45:155].max() == 0 and ink.max() > 0
