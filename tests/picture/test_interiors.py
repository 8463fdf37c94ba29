"""Rooms, night scenes and glowing meshes, against geometry."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.formulas import dot, lamp_color, unit
from support.shapes import cube, floor, move, scale, sphere, square, tube, turn
from support.stage import MATTE, Stage
from support.views import View, perspective

GLOWING = {"glow.enabled": True, "glow.threshold": 0}
PANEL = {"surface.color": 0, "surface.emission": 1, "surface.emission_strength": 2}
# It lies under the panel, and looks down.
ON_FLOOR = View(eye=(0, 0.2, 0.001), half_height=2, width=64, height=64)


def panel(divisions=1, height=1.0):
    """From -0.5 to 0.5 in X and Z."""
    return square(divisions).transformed(move(0, height, 0) @ turn("x", 90) @ scale(0.5))


def form_factor(points, x=(-0.5, 0.5), z=(-0.5, 0.5), height=1.0):
    """Of a level rectangle from points of the floor, by Lambert's sum over its edges."""
    corners = [(x[0], z[0]), (x[1], z[0]), (x[1], z[1]), (x[0], z[1])]
    rays = [unit(np.array([a, height, b]) - points) for a, b in corners]
    edges = zip(rays, rays[1:] + rays[:1], strict=True)
    total = sum(np.arccos(dot(a, b)) * unit(np.cross(a, b))[..., 1] for a, b in edges)
    return np.abs(total) / (2 * np.pi)


def under_panel(*settings, shape=None, material=PANEL):
    stage = Stage(MATTE, *settings)
    stage.add(floor())
    stage.add(shape or panel(), material=material)
    return stage


@pytest.mark.parametrize("divisions", [1, 71])
@pytest.mark.parametrize("height", [0.3, 1, 3])
def test_a_glowing_panel_gives_a_floor_its_form_factor(divisions, height):
    stage = under_panel(GLOWING, shape=panel(divisions, height))
    expected = 2 * form_factor(ON_FLOOR.on_plane((0, 1, 0)), height=height)
    measured = (expected > 0.01) & (expected < 0.99)
    assert stage.rgb(ON_FLOOR)[..., 0][measured] == approx(expected[measured], rel=0.05)


def test_an_unlit_colour_glows_on_request():
    material = {"surface.unlit": True, "surface.color": 2}
    assert under_panel(GLOWING, material=material).rgb(ON_FLOOR).max() < 0.001
    stage = under_panel(GLOWING, material={**material, "surface.color_glows": True})
    assert stage.rgb(ON_FLOOR).max() == approx(2 * form_factor(np.zeros(3)), rel=0.05)


@pytest.mark.parametrize("settings", [{}, {**GLOWING, "glow.threshold": 3}])
def test_emission_gives_no_light_when_off_or_too_dim(settings):
    assert under_panel(settings).rgb(ON_FLOOR).max() < 0.001


def test_a_shade_hides_its_part_of_a_glow():
    stage = under_panel(GLOWING)
    stage.add(square().transformed(move(1, 0.99, 0) @ turn("x", 90)))
    expected = 2 * form_factor(ON_FLOOR.on_plane((0, 1, 0)), x=(-0.5, 0))
    assert stage.rgb(ON_FLOOR)[..., 0] == approx(expected, abs=0.03)


def test_a_band_of_a_glow_gives_way_to_a_faint_shadow():
    """The rod hides 2% of the panel, which a few rays would meet only here and there."""
    view = View(eye=(0.8, 0.2, 0.001), target=(0.8, 0, 0), half_height=0.2, width=200, height=200)
    stage = Stage(GLOWING, {"surface.color": 1, "toon.steps": "0.2,1", "toon.ambient": 0})
    stage.add(floor())
    stage.add(panel(24), material=PANEL)

    def edge():
        light = stage.rgb(view)[..., 0]
        return (light > light.mean()).sum(1).mean()

    before = edge()
    rod = move(0, 0.9, 0) @ turn("z", 90) @ scale(0.01, 1, 0.01)
    stage.add(tube(16), rod, settings={"object.visible": False})
    points = view.on_plane((0, 1, 0))[100]
    whole, hidden = form_factor(points), form_factor(points, z=(-0.01 / 0.9, 0.01 / 0.9))
    at = round(before)
    assert before - edge() == approx(hidden[at] / (whole[at] - whole[at + 1]), rel=0.2)


def test_a_glow_falls_into_bands():
    steps = {"toon.steps": "0.1,0.5; 0.3,1", "toon.floor": 0, "toon.ambient": 0}
    stage = Stage(GLOWING, steps, {"surface.color": 1})
    stage.add(floor())
    stage.add(panel(), material=PANEL)
    light = 2 * form_factor(ON_FLOOR.on_plane((0, 1, 0)))
    picture = stage.rgb(ON_FLOOR)[..., 0]
    for low, high, level in [(0, 0.08, 0), (0.125, 0.26, 0.5), (0.34, 1, 1)]:
        assert picture[(light > low) & (light < high)] == approx(level, abs=0.001)


def test_the_band_of_a_strong_glow_has_one_edge_on_a_ball():
    stage = Stage(GLOWING, {"toon.steps": "0.28,1", "surface.color": 1})
    stage.add(sphere())
    stage.add(panel(height=2), material={**PANEL, "surface.emission_strength": 200})
    view = View(half_height=0.65, target=(0, 0, 0), eye=(0, 1, 5), width=256, height=256)
    is_lit = stage.rgb(view)[..., 0] > 0.6
    assert (np.diff(is_lit, axis=0).sum(axis=0) == 1).all()


def test_a_coloured_glow_leaves_the_shade_its_hue():
    stage = Stage(GLOWING, {"surface.color": 1, "toon.floor": 0.3, "toon.ambient": 0})
    stage.add(floor())
    stage.add(panel(), material={**PANEL, "surface.emission": (0, 1, 0)})
    picture = stage.rgb(ON_FLOOR)
    assert picture[0, 0] == approx(0.3, abs=0.001)
    assert picture[32, 32, 1] > picture[32, 32, 0] + 0.05


IN_ROOM = perspective((0, 0, 2.8), (0, -0.8, -1), 0.9)
KEY = {"key.mode": "auto", "key.space": "world", "key.color": 1, "key.ambient": 0}
OVERHEAD = {**KEY, "key.azimuth": 0, "key.elevation": 60}


def room(*settings):
    """From -3 to 3, with a ball in it."""
    stage = Stage(MATTE, *settings)
    stage.add(cube(), scale(3))
    stage.add(sphere(), move(0, -2, -1) @ scale(0.5))
    return stage


def test_the_key_light_passes_the_roof_and_casts_shadows_in_the_room():
    assert room(OVERHEAD).rgb(IN_ROOM).max() < 0.001
    picture = room(OVERHEAD, {"key.indoors": True}).rgb(IN_ROOM)[..., 0]
    sine, cosine = np.sqrt(0.75), 0.5
    assert picture[IN_ROOM.at((1.8, -3, -1))] == approx(sine, abs=0.002)
    assert picture[IN_ROOM.at((0, 0, -3))] == approx(cosine, abs=0.002)
    assert picture[IN_ROOM.at((0, -3, -1 - cosine / sine))] < 0.001


def test_a_roof_on_posts_still_gives_shade():
    stage = Stage(MATTE, OVERHEAD, {"key.indoors": True})
    stage.add(floor(30))
    stage.add(panel(height=2))
    view = perspective((0, 1.5, 4), (0, 0, -1), 0.5)
    assert stage.rgb(view)[view.at((0, 0, -2 / np.sqrt(3)))][0] < 0.001


@pytest.mark.parametrize("watts", [0.02, 5, 40000])
def test_metering_goes_by_the_light_that_the_camera_sees(watts):
    """A lamp behind the floor outshines the one that matters."""
    steps = {"toon.steps": "0.5,1", "toon.floor": 0, "toon.ambient": 0, "surface.color": 1}
    stage = Stage(steps, {"film.exposure": "auto", "lighting.falloff": "physical"})
    stage.add(floor())
    stage.light("point", (0, 8, 0), {"light.strength": watts})
    stage.light("point", (0, -0.5, 0), {"light.strength": 1000 * watts})
    assert stage.rgb(ON_FLOOR).max() < 0.05
    brightest = stage.set({"film.metering": "view"}).rgb(ON_FLOOR).max()
    assert brightest == approx(1, abs=0.1)


@pytest.mark.parametrize("unit_size", [1, 683])
def test_metering_by_units_keeps_watts_and_converts_lumens(unit_size):
    stage = Stage(MATTE, {"film.exposure": "auto", "film.metering": "units"})
    stage.add(floor())
    stage.light("point", (0, 8, 0), {"light.strength": 1500 * unit_size})
    assert stage.rgb(ON_FLOOR).max() == approx(lamp_color(1500, 8), abs=0.003)


def test_a_room_shuts_out_the_light_of_the_world():
    sky = {"world.color": 0.5}
    assert room(sky).rgb(IN_ROOM).min() == approx(0.5, abs=0.01)
    assert room(sky, {"occlusion.mode": "indoors"}).rgb(IN_ROOM).max() < 0.25
    outside = replace(IN_ROOM, eye=(0, 0, 5), target=(0, 0, 0))
    assert room(sky, {"occlusion.mode": "on"}).rgb(outside).min() == approx(0.5, abs=0.01)


def test_a_crease_is_a_flat_band_with_a_straight_edge():
    """A wall at x hides (acos x - x sqrt(1 - x^2)) / pi within a unit distance: 0.22 at 0.456."""
    crease = {"occlusion.mode": "on", "occlusion.distance": 1, "occlusion.color": 0.5}
    stage = Stage(MATTE, crease)
    stage.add(floor())
    stage.add(square().transformed(move(-1, 0, 0) @ turn("y", 90) @ scale(10)))
    stage.sun((1e-4, 1, 0))
    view = View(eye=(0, 5, 0.001), half_height=0.9)
    from_wall, picture = view.on_plane((0, 1, 0))[..., 0] + 1, stage.rgb(view)[..., 0]
    assert picture[from_wall < 0.42] == approx(0.5, abs=0.002)
    assert picture[from_wall > 0.49] == approx(1, abs=0.002)
    assert np.ptp(picture, axis=0).max() < 0.07


@pytest.mark.parametrize(("color", "lifted"), [(0, 0.04), (0.04, 0.05), (0.5, 0.5)])
def test_lift_raises_dark_colours_alone(color, lifted):
    stage = Stage(MATTE, {"surface.color": color, "lighting.lift": 0.04})
    stage.add(square())
    stage.sun((0, 0, 1))
    assert stage.rgb()[48, 48] == approx(lifted, abs=0.001)


@pytest.mark.parametrize("shape", [cube(), sphere()], ids=["box", "ball"])
def test_a_contact_does_not_crawl_as_the_camera_pans(shape):
    """The band's area and centre on the floor stay put, over steps of a fraction of a pixel."""
    crease = {"occlusion.mode": "on", "occlusion.distance": 1, "occlusion.color": 0.5}
    stage = Stage(MATTE, crease, {"shadow.enabled": False})
    stage.add(floor(), move(0.013, 0.007, 0))
    stage.add(
        shape,
        move(0, 0.4, 0) @ turn("y", 25) @ scale(0.4),
        {"surface.color": 0.5, "surface.unlit": True},
    )
    stage.sun((1e-4, 1, 0))
    found = []
    for x in np.arange(6) * 0.0071:
        view = View(eye=(x, 5, 0.001), target=(x, 0, 0), half_height=1.2)
        dark, points = 2 * (1 - stage.rgb(view)[..., 0]), view.on_plane((0, 1, 0))
        radius = np.sqrt(dark.sum() / np.pi)
        found.append([radius, (dark * points[..., 0]).sum() / dark.sum() / view.pixel])
    assert found[0][0] > 1.1 * 0.4 / view.pixel
    assert np.ptp(found, axis=0).max() < 0.1


def test_a_room_keeps_its_light_while_the_camera_walks_through_it():
    stage = room(OVERHEAD, {"key.indoors": True})
    for z in np.linspace(2.8, 0.5, 8):
        view = perspective((0.3 * z, -1, z), (0, -3, -1.5), 0.9)
        assert stage.rgb(view)[view.at((1.2, -3, -1.5))][0] == approx(np.sqrt(0.75), abs=0.002)
