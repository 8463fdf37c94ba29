"""A wide penumbra is blended between few measurements, and loses nothing for that."""

import numpy as np
import pytest
from support.shapes import cube, move, scale, square, tube, turn
from support.stage import MATTE, Stage
from support.views import View

VIEW = View(half_height=0.5, width=128, height=128)
UNSEEN = {"object.visible": False}
TWO_TONE = {"surface.color": "1", "toon.floor": "0", "toon.ambient": "0"}
RADIUS = np.tan(np.radians(10))  # of the sun's disc, at the card


def share_of_disc(distance):
    """In sight, at this distance from the shadow of the card's edge."""
    x = np.clip(distance / RADIUS, -1, 1)
    return 0.5 + (x * np.sqrt(1 - x * x) + np.arcsin(x)) / np.pi


def under_card(*settings, angle=0):
    stage = Stage(*settings)
    stage.add(square(), scale(4))
    stage.add(square(), turn("z", angle) @ move(-5, 0, 1) @ scale(5), settings=UNSEEN)
    stage.sun((0, 0, 1), settings={"light.angle": 20})
    return stage


@pytest.mark.parametrize("threshold", [0.2, 0.5, 0.8])
@pytest.mark.parametrize("samples", [4, 16])
def test_a_band_ends_where_the_disc_says(threshold, samples):
    stage = under_card(
        TWO_TONE, {"toon.steps": f"{threshold},1", "film.samples": samples}, angle=20
    )
    distances = np.linspace(-RADIUS, RADIUS, 2001)
    distance = np.interp(threshold, share_of_disc(distances), distances)
    normal = turn("z", 20)[:3, 0]
    edge = (distance - normal[1] * VIEW.on_plane()[:, 0, 1]) / normal[0]
    found = (1 - stage.rgb(VIEW)[..., 0]).sum(1)
    assert found == pytest.approx(64 + edge / VIEW.pixel, abs=0.75)


def test_the_edge_of_a_band_shares_its_measurements():
    """In packets of four lanes, a row's refined pixels are about six packets. Were each to measure
    three lanes with 100 rays, that and the first samples would be about 2400 to a row."""
    stage = under_card(TWO_TONE, {"toon.steps": "0.5,1", "system.simd": "baseline"}, angle=20)
    stage.render(VIEW)
    assert stage.scene.stats().shadow_rays / VIEW.height < 2200


@pytest.mark.parametrize("offset", [0.5, 1, 1.5, 2])
def test_the_sharp_shadow_of_a_low_wire_is_kept_in_it(offset):
    """The wire is a pixel wide, and can lie between the corners of the grid."""
    stage = under_card(MATTE, {"film.adaptive": False})
    before = stage.rgb(VIEW)[..., 0]
    radius = VIEW.pixel / 2
    place = move(0, offset * VIEW.pixel, 2 * radius) @ turn("z", 90) @ scale(radius, 3, radius)
    stage.add(tube(16), place, settings=UNSEEN)
    lost = (before - stage.rgb(VIEW)[..., 0])[58:70, 56:72].sum(0)
    assert lost == pytest.approx(share_of_disc(VIEW.on_plane()[0, 56:72, 0]), abs=0.12)


def test_it_is_not_blended_across_a_step():
    """On the step, the card is half as far off, and the penumbra half as wide."""
    stage = under_card(MATTE)
    step = move(0, 2 + VIEW.pixel, 0) @ scale(2, 2, 0.5)
    stage.add(cube(), step, settings={"object.cast_shadows": False})
    points = VIEW.on_plane()
    expected = share_of_disc(points[..., 0] * np.where(points[..., 1] > VIEW.pixel, 2, 1))
    assert stage.rgb(VIEW)[..., 0] == pytest.approx(expected, abs=0.09)


def test_asking_for_passes_changes_no_bit_of_it():
    stage = under_card(TWO_TONE, {"toon.steps": "0.3,0.5; 0.6,1"}, angle=20)
    assert np.array_equal(stage.passes(VIEW, "color", "shadow", "normal")[0], stage.render(VIEW))
