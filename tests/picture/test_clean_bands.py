"""A hard step shows every flaw in a shadow."""

import numpy as np
import pytest
from support.formulas import dot, unit
from support.measure import grown, shrunk
from support.shapes import cube, floor, joined, move, scale, sphere, square, torus, turn
from support.stage import MATTE, Map, Stage
from support.views import View, perspective

# White where the light arrives, black elsewhere.
TWO_TONE = {"surface.color": "1", "toon.steps": "0.001,1", "toon.floor": "0", "toon.ambient": "0"}
MODELS = {
    "toon": TWO_TONE,
    "toon defaults": {},
    "halftone": {"surface.model": "halftone", "halftone.unit": "pixels"},
    "cel": {"surface.model": "cel"},
    "openlit": {"surface.model": "openlit"},
}


def near_edges(picture):
    """Within a pixel of where a picture changes."""
    padded = np.pad(picture[..., 0], 1, mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, (3, 3))
    return np.ptp(windows, axis=(2, 3)) > 1e-4


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("direction", [(1, 0, 0), (1, 0.4, 0.25), (-0.6, 1, -0.3)], ids=str)
@pytest.mark.parametrize("kind", ["sun", "soft sun", "point"])
def test_terminator_of_a_coarse_sphere(model, direction, kind):
    view = View(width=256, height=256, half_height=1.05)
    stage = Stage(MODELS[model], {"film.samples": 4})
    stage.add(sphere(12, 6), turn("y", 7) @ turn("x", 10))
    if kind == "point":
        stage.light("point", 4 * unit(direction), {"light.strength": 900})
    else:
        stage.sun(direction, settings={"light.angle": 5 * (kind == "soft sun")})
    shadowed = stage.render(view)
    assert stage.scene.stats().shadow_rays > 0 or (model, kind) == ("openlit", "point")
    plain = stage.set({"shadow.enabled": False}).render(view)
    differs = np.abs(shadowed - plain).max(-1) > 0.02
    assert not (differs & ~near_edges(plain)).any()
    assert differs.sum() < 100


def test_without_the_offset_the_terminator_zigzags():
    """Shows that the test above can fail."""
    pictures = []
    for offset in (0, 1):
        stage = Stage(TWO_TONE)
        stage.add(sphere(12, 6), turn("y", 7), settings={"object.terminator_offset": offset})
        stage.sun((1, 0.4, 0.25))
        pictures.append(stage.rgb(View(width=256, height=256)))
    assert shrunk(pictures[1][..., 0] - pictures[0][..., 0] > 0.5).any()


@pytest.mark.parametrize("elevation", [10, 35, 70])
def test_contact_shadow_stays_attached(elevation):
    """The floor is in shadow exactly where the mesh hides the sun, right up to the contact."""
    view = View((0, 5, 0), half_height=1, width=128, height=128)
    ball, sun = sphere(12, 6).transformed(move(0, 1, 0)), turn("z", elevation)[:3, 0]
    stage = Stage(TWO_TONE)
    stage.add(ball, settings={"object.visible": False})
    stage.add(floor())
    stage.sun(sun)
    a, b, c = np.moveaxis(ball.positions[ball.triangles], 1, 0)
    faces = np.cross(b - a, c - a)
    real = dot(faces, faces) > 1e-12
    faces, a = faces[real], a[real]
    distance = (dot(faces, a) - view.on_plane((0, 1, 0)) @ faces.T) / (faces @ sun + 1e-12)
    hidden = distance[..., faces @ sun < 0].max(-1) < distance[..., faces @ sun >= 0].min(-1)
    lit, inner = stage.rgb(view)[..., 0], np.pad(np.ones((126, 126), bool), 1)
    assert lit[shrunk(hidden) & inner].max() == 0 and lit[shrunk(~hidden) & inner].min() > 0.999


def test_shadow_on_a_coarse_sphere_stays_attached_to_a_peg():
    view = View(half_height=0.4, width=128, height=128)
    stage = Stage(TWO_TONE)
    stage.add(sphere(12, 6), turn("y", 15) @ turn("x", 15))
    stage.add(cube(), move(0, 0, 1) @ scale(0.04, 0.1, 0.25))
    stage.sun((1, 0, 0.4))
    x, y = view.project((-0.04, 0, 0)).astype(int)
    assert stage.rgb(view)[y - 5 : y + 5, x - 20 : x - 1].max() == 0


def still_life(place, kind, settings=None, apply=False):
    """A ball, a ring and a box with a thin lid's shadow, placed and seen through a matrix."""
    stage = Stage(settings or {}, {"lines.enabled": True, "lines.unit": "pixels"})
    size = abs(np.linalg.det(place)) ** (1 / 3)
    for shape, matrix in [
        (floor(6), np.eye(4)),
        (sphere(32, 16), move(-1.2, 0.7, 0) @ scale(0.7)),
        (torus(0.3, 32, 16), move(0.3, 0.2, 1.3) @ scale(0.6)),
        (cube(), move(1, 0.5, -0.3) @ turn("y", 25) @ scale(0.5)),
    ]:
        if apply:
            stage.add(shape.transformed(place @ matrix))
        else:
            stage.add(shape, place @ matrix)
    eye, target, lamp = (place @ [(1, 0, -4), (3.5, 0.3, 2.5), (6, 0, 2), (1, 1, 1)])[:3].T
    strength = np.pi if kind == "sun" else 900 * size**2
    stage.light(kind, lamp, {"light.strength": strength}, target)
    return stage.rgb(perspective(eye, target, 0.28, width=200, height=140))


@pytest.mark.parametrize("kind", ["sun", "point"])
@pytest.mark.parametrize("apply", [False, True], ids=["instanced", "applied"])
@pytest.mark.parametrize(
    "place",
    [scale(0.001), scale(1000), move(1000, 0, 0), move(-577, 577, 577)],
    ids=["0.001", "1000", "1 km", "1 km diagonally"],
)
def test_no_acne_or_leak_at_any_scale_or_place(place, apply, kind):
    reference, picture = still_life(np.eye(4), kind), still_life(place, kind, apply=apply)
    error = np.abs(picture - reference).max(-1)
    assert error[~near_edges(reference)].max() < 0.04
    assert error.mean() < 0.001


@pytest.mark.parametrize(
    "place", [np.eye(4), scale(0.001), scale(1000), move(577, 577, 577)], ids=range(4)
)
def test_no_light_leaks_into_a_closed_room(place):
    stage = Stage(TWO_TONE)
    stage.add(cube(), place @ turn("y", 20) @ scale(2))
    for direction in [(1, 0.2, 0.1), (-1, 1, -1), (0.1, -1, 0.3), (0, 0.3, 1)]:
        stage.sun(direction)
    eye, target = (place @ [(0, 1), (0, 0.7), (0, -1), (1, 1)])[:3].T
    assert stage.rgb(perspective(eye, target, 1.0, width=160, height=160)).max() == 0


@pytest.mark.parametrize("elevation", [0.5, 3, 45])
def test_no_acne_on_a_large_floor_under_a_low_sun(elevation):
    stage = Stage(TWO_TONE)
    tilt = turn("x", 7) @ turn("z", 4)
    stage.add(floor(500), tilt)
    stage.sun((tilt @ turn("z", elevation))[:3, 0])
    assert stage.rgb(perspective((0, 2, 5))).min() > 0.999


@pytest.mark.parametrize("mirror", [(-1, 1, 1), (1, -1.5, 0.7), (-1, -1, -1), (-1, -1, 1)], ids=str)
@pytest.mark.parametrize("instanced", [False, True])
@pytest.mark.parametrize("smooth", [False, True])
def test_negative_scale_equals_the_applied_transform(mirror, instanced, smooth):
    shape = joined(torus(0.3, 24, 12), cube().transformed(move(0.5, 0.6, 0) @ scale(0.3)))
    shape = shape if smooth else shape.flat()
    matrices = [move(-1.2) @ turn("x", 40) @ scale(*mirror)] + instanced * [
        move(1.5) @ turn("x", 60)
    ]
    settings = {"surface.two_sided": False, "hull.enabled": mirror[2] != 0.7, "hull.width": 40}
    pictures = []
    for applied in (False, True):
        stage = Stage(settings, {"lines.enabled": True, "lines.unit": "pixels"})
        stage.sun((1, 1, 1))
        for matrix in matrices if applied else []:
            stage.add(shape.transformed(matrix))
        if not applied:
            stage.add(shape, matrices)
        pictures.append(stage.render(perspective((0, 0, 7), width=160)))
    error = np.abs(pictures[0] - pictures[1]).max(-1)
    if mirror[2] == 0.7 and smooth:
        # Normals are interpolated before or after the stretch, which moves a band a little.
        error = error[~near_edges(pictures[1])]
    assert pictures[0][..., 3].mean() > 0.1 and error.max() < 0.07 and error.mean() < 1e-4


SOFT_LIGHTS = {
    "sun": {"light.angle": 20},
    "point": {"light.radius": 0.6, "light.strength": 4000},
    "area": {"light.size": (1.2, 1.2), "light.strength": 1000},
}


def soft_edge(kind, model, shift=0.0, angle=20):
    """How far the band's edge lies from the card's, in pixels along each row, and the picture."""
    view = View((shift, 0, 5), (shift, 0, 0), half_height=0.5, width=128, height=128)
    stage = Stage(MODELS[model], {"toon.steps": "0.5,1"})
    stage.add(square(), scale(4))
    card = turn("z", angle) @ move(-5, 0, 1) @ scale(5)
    stage.add(square(), card, settings={"object.visible": False})
    stage.light(kind, (0, 0, 4), SOFT_LIGHTS[kind])
    picture = stage.rgb(view)[..., 0]
    lit = (picture - picture.min()) / np.ptp(picture)
    return (1 - lit).sum(1) + shift / view.pixel, lit


@pytest.mark.parametrize("kind", SOFT_LIGHTS)
@pytest.mark.parametrize("model", ["toon", "cel"])
@pytest.mark.parametrize("angle", [0, 20, 33])
def test_soft_shadow_leaves_a_clean_edge_that_does_not_crawl(kind, model, angle):
    edge, lit = soft_edge(kind, model, angle=angle)
    rows = np.arange(len(edge))
    assert np.abs(edge - np.polyval(np.polyfit(rows, edge, 3), rows)).max() < 0.25
    assert ((lit > 0.05) & (lit < 0.95)).sum(1).max() <= 3
    # The penumbra is 45 to 51 pixels wide, so this is 0.7% of it.
    for pixels in (0.3, 1.7):
        assert np.abs(soft_edge(kind, model, pixels / 128, angle)[0] - edge).max() < 0.35


@pytest.mark.parametrize("kind", SOFT_LIGHTS)
def test_soft_shadow_of_a_ball_has_round_bands(kind):
    """Too few points on a light would leave a scalloped edge."""
    view = View(half_height=1.2, width=200, height=200)
    stage = Stage(TWO_TONE, {"toon.steps": "0.5,1"})
    stage.add(square(), scale(4))
    stage.add(sphere(), move(0, 0, 1.2) @ scale(0.6), settings={"object.visible": False})
    stage.light(kind, (0, 0, 4), {**SOFT_LIGHTS[kind], "light.shape": "ellipse"})
    lit = stage.rgb(view)[..., 0]
    radius = np.linalg.norm(view.on_plane(), axis=-1) / view.pixel
    assert radius[lit < 0.5].max() - radius[lit > 0.5].min() < 2


def test_soft_shadow_leaves_no_specks_beside_its_edge():
    stage = Stage(TWO_TONE, {"toon.steps": "0.3,0.4; 0.6,0.7; 0.9,1"})
    stage.add(square(), scale(4))
    stage.add(sphere(), move(0, 0, 1.2) @ scale(0.6), settings={"object.visible": False})
    stage.sun((0, 0, 1), settings={"light.angle": 30})
    picture = stage.rgb(View(width=200, height=200))[..., 0]
    for level in (0.2, 0.55, 0.85):
        dark = picture < level
        assert not (dark & ~grown(shrunk(dark), 2)).any()
        assert not (~dark & ~grown(shrunk(~dark), 2)).any()


def test_normal_map_does_not_light_the_far_side():
    bent = Map([[unit((1, 0, 0.3)) / 2 + 0.5]])
    stage = Stage(MATTE, {"surface.normal_map": bent})
    stage.add(square(), scale(2))
    stage.sun((1, 0, -0.2))
    assert stage.rgb().max() < 0.001
