"""The outline that is a swollen copy of the mesh."""

import numpy as np
import pytest
from support.formulas import sat
from support.measure import grown, radii, shrunk
from support.shapes import cube, move, scale, sphere, square, turn
from support.stage import MATTE, UNLIT, Attribute, Map, Stage
from support.views import View, perspective

from .inking import round_circle

VIEW = View(width=140, height=140, half_height=1.4)
HULL = {"hull.enabled": True, "hull.width": 100}
RED = (0.8, 0.1, 0.0)


@pytest.mark.parametrize(("width", "size"), [(10, 1), (100, 1), (200, 0.5)])
def test_width_is_in_thousandths_of_the_object(width, size):
    stage = Stage(UNLIT, HULL, {"hull.width": width, "hull.color": RED})
    stage.add(sphere(192, 96), scale(size))
    lines, thickness = stage.render(VIEW, "lines"), 50 * size * width / 1000
    widths, offsets = round_circle(lines[..., 3], 70, 50 * size + thickness / 2, 8)
    assert np.abs(widths - thickness).max() < 0.15
    assert np.abs(offsets).max() < 0.15 + max(1 - thickness, 0) / 2
    assert np.abs(lines[..., :3] - lines[..., 3:] * RED).max() < 1e-5


def test_no_seam_between_hull_and_surface():
    stage = Stage(UNLIT, HULL)
    stage.add(sphere(192, 96))
    picture = stage.render(VIEW)
    assert picture[radii(VIEW) < 54, 3].min() > 0.999
    assert np.abs(picture[..., 0] - sat(50.5 - radii(VIEW))).max() < 0.15


@pytest.mark.parametrize("shape", [cube(), cube().flat()], ids=["split normals", "no normals"])
@pytest.mark.parametrize(
    "pose", [np.eye(4), turn("x", 30) @ turn("y", 40)], ids=["square", "turned"]
)
def test_closed_on_a_cube(shape, pose):
    stage = Stage(UNLIT, HULL, {"hull.width": 200})
    stage.add(shape, pose @ scale(0.6))
    picture = stage.render(VIEW)
    inside = picture[..., 0] > 0.5
    assert picture[grown(inside, 2), 3].min() > 0.999
    assert picture[shrunk(inside), 0].min() > 0.999 and picture[~grown(inside, 9)].max() == 0


def test_off_by_default_and_set_per_material_or_object():
    stage = Stage(UNLIT, {"hull.width": 200})
    stage.add(sphere(), move(-0.9) @ scale(0.3))
    stage.add(sphere(), scale(0.3), {"hull.enabled": True})
    stage.add(sphere(), move(0.9) @ scale(0.3), None, {"hull.enabled": True, "hull.width": 400})
    ink = stage.ink(VIEW)
    for x, width in [(-0.9, 0), (0, 3), (0.9, 6)]:
        assert ink[:, VIEW.at((x, 0, 0))[1]].sum() / 2 == pytest.approx(width, abs=0.15)


def test_follows_the_width_attribute():
    shape, stage = sphere(), Stage(UNLIT, HULL)
    stage.add(stage.mesh(shape, {Attribute.LINE_WIDTH: 0.6 + 0.4 * shape.positions[:, 0]}))
    row = stage.ink(VIEW)[70]
    assert (row[:70].sum(), row[70:].sum()) == pytest.approx((1, 5), abs=0.15)


def test_casts_no_shadow():
    view, pictures = View(half_height=2.5), []
    for enabled in (False, True):
        stage = Stage(MATTE)
        stage.add(square(), scale(9))
        stage.add(sphere(), move(3, 0, 2), {**HULL, "hull.enabled": enabled})
        stage.sun((2, 0, 1))
        pictures.append(stage.rgb(view)[:, :70])
    assert pictures[0].min() < 0.01 and np.array_equal(*pictures)


@pytest.mark.parametrize("orthographic", [True, False])
@pytest.mark.parametrize("share", [0.9, 1.1])
def test_depth_bias(orthographic, share):
    """A wall at depth 4 hides the back of a hull at depth 5.55, until the bias moves it there."""
    near, far = 0.5, 20
    view = View(clip=(near, far)) if orthographic else perspective(clip=(near, far))
    needed = 1.55 / (far - near) if orthographic else (5.55 / 4 - 1) / (1 / near - 1 / far)
    stage = Stage(UNLIT)
    stage.add(square(), move(0, 0, 1) @ scale(3))
    hull = {**HULL, "hull.width": 100 * 3**0.5, "hull.depth_bias": 1000 * needed * share}
    stage.add(cube(), scale(0.5), hull)
    assert stage.ink(view)[48, 48] == (share > 1)


def test_respects_cut_outs():
    stage = Stage(UNLIT, HULL, {"surface.alpha_mode": "cutout"})
    stage.add(sphere(), material={"surface.alpha_map": Map([[0.0], [0.0], [1.0], [1.0]])})
    ink = stage.ink(VIEW)
    assert ink[:70].max() == 1 and ink[71:110].max() == 0


def test_shows_in_a_mirror():
    stage = Stage(UNLIT, {"film.transparent": False, "film.paper": "1"})
    stage.add(square(), scale(3), {"surface.reflect": 1})
    stage.add(sphere(), move(0, 0, 8), HULL)
    widths, _ = round_circle(1 - stage.rgb(VIEW)[..., 0], 70, 52.5, 8)
    assert np.abs(widths - 5).max() < 0.2
