"""Shadow catchers and holdouts."""

import numpy as np
import pytest
from support.measure import shrunk
from support.shapes import move, scale, sphere, square, turn
from support.stage import UNLIT, Stage
from support.views import View

VIEW = View(half_height=2)
CATCHER = {"object.shadow_catcher": True}
HIDDEN = {"object.visible": False}
SHADOWED = np.linalg.norm(np.cross(VIEW.on_plane(), (0.6, 0, 0.8)), axis=-1) < 0.7


def ball_over_floor(*settings, floor=CATCHER, ball=HIDDEN, material=None, angle=0):
    stage = Stage(*settings)
    stage.add(square(), scale(3), material, floor)
    stage.add(sphere(), move(0.9, 0, 1.2) @ scale(0.7), settings=ball)
    stage.sun((3, 0, 4), 1, {"light.angle": angle})
    return stage


@pytest.mark.parametrize("model", ["toon", "cel", "openlit", "pbr"])
def test_over_a_picture_of_the_floor_it_gives_the_shadowed_floor(model):
    settings = {"surface.model": model, "world.color": "0.1"}
    caught = ball_over_floor(settings).render(VIEW)
    drawn = ball_over_floor(settings, floor=None).rgb(VIEW)
    bare = ball_over_floor(settings, floor={"object.receive_shadows": False}).rgb(VIEW)
    assert caught[..., :3].max() == 0 == caught[shrunk(~SHADOWED)].max()
    assert caught[shrunk(SHADOWED)][:, 3].min() > 0.4
    assert np.abs(bare * (1 - caught[..., 3:]) - drawn).max() < 0.004


@pytest.mark.parametrize("material", [None, UNLIT, {"surface.color": "0"}])
def test_a_soft_shadow_is_caught_in_flat_bands(material):
    stage = ball_over_floor(
        {"toon.steps": "0.4,1", "toon.ambient": "0"}, material=material, angle=20
    )
    alpha = stage.render(VIEW)[..., 3]
    in_band = np.abs(alpha - 0.9) < 1e-4
    assert alpha.sum() / 0.9 == pytest.approx(SHADOWED.sum(), rel=0.1)
    assert np.sum(~in_band & (alpha > 0)) < 150, "more than its edge lies between"


def test_an_opaque_film_shows_the_background_in_shadow():
    stage = ball_over_floor({"film.transparent": False, "film.paper": "0.5", "toon.ambient": "0"})
    stage.add(square(), move(0, 0, -1), UNLIT)
    picture = stage.render(VIEW)
    assert picture[shrunk(~SHADOWED)] == pytest.approx(
        np.tile((0.5, 0.5, 0.5, 1), (shrunk(~SHADOWED).sum(), 1))
    )
    assert picture[48, 48] == pytest.approx((0.5 / 7, 0.5 / 7, 0.5 / 7, 1), abs=1e-4)


def test_a_catcher_has_no_lines_and_catches_no_other_catcher():
    lines = {"lines.enabled": True, "lines.unit": "pixels", "hull.enabled": True}
    assert ball_over_floor(lines, ball=CATCHER).render(VIEW).max() == 0


def test_a_printed_shadow_is_a_screen_of_the_same_tone():
    settings = {"toon.floor": "0.42", "toon.ambient": "0", "halftone.unit": "pixels"}
    alpha = ball_over_floor(settings, {"print.one_bit": True}).render(VIEW)[..., 3]
    assert set(np.unique(alpha)) == {0, 1} and alpha[shrunk(~SHADOWED)].max() == 0
    assert alpha[SHADOWED].mean() == pytest.approx(0.4, abs=0.04)


@pytest.mark.parametrize(
    ("material", "settings", "seen"),
    [({}, CATCHER, 1), ({}, {"object.holdout": True}, 1), ({"surface.holdout": 1}, {}, 0)],
)
def test_no_hole_is_cut_in_a_mirror(material, settings, seen):
    """As in Cycles: an object keeps its material there, and the Holdout shader is black."""
    stage = Stage()
    stage.add(square(), turn("y", 45), {"surface.color": "1", "surface.reflect": 1})
    stage.add(square(), move(4) @ turn("y", -90), UNLIT | material, settings)
    assert stage.render(VIEW)[48, 48] == pytest.approx((seen, seen, seen, 1))


def test_a_holdout_material_has_no_hull():
    stage = Stage({"hull.enabled": True, "hull.width": 100})
    stage.add(sphere(), None, {"surface.holdout": 1})
    assert stage.render(VIEW).max() == 0
