"""What a light reaches: its diffuse and specular shares, links, cone and spread; and the world."""

import numpy as np
import pytest
from support import formulas
from support.formulas import dot, unit
from support.measure import assert_matches, shrunk
from support.shapes import aim, move, scale, sphere, square
from support.stage import MATTE, Map, Stage
from support.views import View

MODELS = ["toon", "halftone", "cel", "openlit", "pbr"]
VIEW = View(width=48, height=48)
WIDE = View(half_height=2, width=64, height=64)


def ball(model, *settings):
    stage = Stage({"surface.model": model, "film.clamp_edges": False}, *settings)
    stage.add(sphere())
    return stage


@pytest.mark.parametrize("kind", ["sun", "point"])
@pytest.mark.parametrize("model", MODELS)
def test_diffuse_is_a_share_of_the_power(model, kind):
    def picture(settings):
        stage = ball(model)
        stage.sun((-1, 0, 1), 0.3)
        if settings:
            stage.light(kind, (2, 1, 2), {"light.specular": 0, **settings})
        return stage.rgb(VIEW)

    power = 3 if kind == "sun" else 300
    half = picture({"light.strength": power, "light.diffuse": 0.5})
    assert np.abs(half - picture({"light.strength": power / 2})).max() < 1e-5
    assert np.abs(half - picture(None)).max() > 0.05
    assert np.array_equal(picture({"light.strength": power, "light.diffuse": 0}), picture(None))


@pytest.mark.parametrize(("diffuse", "specular"), [(1, 0), (0, 1), (0.5, 2), (1, 0.25)])
def test_pbr_takes_each_share(diffuse, specular):
    stage = ball("pbr")
    sun = stage.sun((1, 1, 2), 1, {"light.diffuse": diffuse, "light.specular": specular})
    normal, view = VIEW.on_sphere()
    whole, shine = (formulas.pbr(normal, view, [sun], np.full(3, base)) for base in (0.6, 0))
    assert_matches(stage.rgb(VIEW), diffuse * (whole - shine) + specular * shine, 0.004, bend=0.02)


def test_cel_takes_a_highlight_alone():
    def centre_and_side(settings):
        stage = ball("cel", {"cel.specular_size": 0.4})
        stage.sun((0, 0, 1), 1, settings)
        picture = stage.rgb(VIEW)
        return [picture[VIEW.at(point)][0] for point in ((0, 0, 1), (0.5, 0, 0.87))]

    assert centre_and_side({"light.specular": 0.5}) == pytest.approx([0.88, 0.48], abs=0.002)
    assert centre_and_side({"light.specular": 0}) == pytest.approx([0.48, 0.48], abs=0.002)
    assert centre_and_side({"light.diffuse": 0}) == pytest.approx([0.8, 0], abs=0.002)


LINKS = [("a", (1, 1, 0)), ("-a", (0, 0, 1)), ("a, -b", (1, 0, 0)), ("nobody", (0, 0, 0))]


def three_cards(stage, z):
    paint = stage.material()
    for x, sets in ((-1, "a"), (0, "b ,a"), (1, "")):
        stage.add(square(), move(x, 0, z) @ scale(0.4), paint, sets and {"object.sets": sets})


@pytest.mark.parametrize(("link", "reached"), LINKS)
@pytest.mark.parametrize("model", MODELS)
def test_a_light_reaches_its_receivers(model, link, reached):
    """To the others it is not there, so that their main light is another."""

    def cards(*settings):
        stage = Stage({"surface.model": model, "halftone.unit": "pixels"})
        three_cards(stage, 0)
        stage.sun((1, 0, 2), 0.3)
        for each in settings:
            stage.sun((0, 0, 1), 0.6, each)
        return stage.rgb(WIDE)[28:36, 8:56].reshape(8, 3, 16, 3).swapaxes(0, 1)

    without, plain = cards(), cards({})
    assert np.abs(plain - without).max((1, 2, 3)).min() > 0.05
    expected = np.where(np.reshape(reached, (3, 1, 1, 1)), plain, without)
    assert np.abs(cards({"light.receivers": link}) - expected).max() < 1e-5


@pytest.mark.parametrize(("link", "casts"), LINKS)
@pytest.mark.parametrize("angle", [0, 5])
def test_only_its_blockers_cast_a_lights_shadows(link, casts, angle):
    stage = Stage(MATTE)
    stage.add(square(), scale(3))
    three_cards(stage, 1)
    stage.sun((0, -1, 1), 1, {"light.blockers": link, "light.angle": angle})
    stage.sun((0, 1, 1))
    light = stage.rgb(WIDE)[..., 0] / 0.5**0.5
    linked, other = ([light[WIDE.at((x, y, 0))] for x in (-1, 0, 1)] for y in (1, -1))
    assert linked == pytest.approx(2 - np.array(casts), abs=0.003)
    assert other == pytest.approx([1, 1, 1], abs=0.003)


def test_too_many_sets_get_a_warning():
    stage = ball("toon")
    stage.sun((0, 0, 1), 1, {"light.receivers": ",".join(f"-set {i}" for i in range(64))})
    stage.render(VIEW)
    assert ["'set 63'" in each for each in stage.scene.warnings] == [True]


def test_a_spots_scale_stretches_its_cone():
    stage = Stage(MATTE)
    stage.add(square(), scale(3))
    cone = {"light.spot_angle": 40, "light.spot_blend": 0, "light.spot_scale": "1.5,0.5"}
    stage.light("spot", (0, 0, 3), {"light.strength": 200, **cone})
    point = WIDE.on_plane()
    inside = np.hypot(point[..., 0] / 1.5, point[..., 1] / 0.5) < 3 * np.tan(np.radians(20))
    distance = np.linalg.norm(point - (0, 0, 3), axis=-1)
    expected = inside * formulas.lamp_color(200, distance) * 3 / distance
    assert_matches(stage.rgb(WIDE)[..., :1], expected, bend=0.02)


@pytest.mark.parametrize("shape", ["rectangle", "ellipse"])
@pytest.mark.parametrize(("spread", "size"), [(170, 2), (90, 2), (20, 2), (4, 2), (60, 0.02)])
def test_spread_against_a_sum_over_the_light(shape, spread, size):
    view, position = View(half_height=2, width=24, height=24), (0.8, 0, 1.5)
    stage = Stage(MATTE, {"film.samples": 1})
    stage.add(square(), scale(3))
    settings = {"light.shape": shape, "light.size": (size, size / 2), "light.spread": spread}
    stage.light("area", position, {"light.strength": 3, **settings})
    side, up, back, centre = aim(position)[:3].T
    a, b = (x.ravel() for x in np.meshgrid(*[(np.arange(120) + 0.5) / 60 - 1] * 2))
    kept = (a * a + b * b < 1) | (shape == "rectangle")
    points = centre + size / 2 * (np.outer(a[kept], side) + np.outer(b[kept], up) / 2)
    half, expected = np.radians(spread) / 2, np.zeros((24, 24))
    for index in np.ndindex(24, 24):
        offset = points - view.on_plane()[index]
        way = unit(offset)
        cosine = (way @ back).clip(1e-9, 1)
        share = (np.tan(half) - np.tan(np.arccos(cosine))).clip(0) / (np.tan(half) - half)
        expected[index] = 3 / np.pi**2 * np.mean(share * cosine * way[:, 2] / dot(offset, offset))
    error = np.abs(stage.rgb(view)[..., 0] - expected).max() / expected.max()
    print(f"Measured: off by {error:.3f} of the peak")
    assert error < 0.03


@pytest.mark.parametrize("soft", [True, False])
def test_a_narrow_beam_casts_shadows_straight_down(soft):
    stage = Stage(MATTE, {"shadow.soft": soft})
    stage.add(square(), scale(3))
    stage.add(square(), move(1, 0, 1) @ scale(0.5), settings={"object.visible": False})
    stage.light("area", (0, 0, 2), {"light.size": "6,6", "light.spread": 2, "light.strength": 36})
    shadowed = (np.abs(WIDE.on_plane() - (1, 0, 0)) < 0.5).all(-1)
    light = stage.rgb(WIDE)[..., 0]
    assert light[shrunk(shadowed)].max() < 1e-4
    assert light[shrunk(~shadowed)] == pytest.approx(1 / np.pi, rel=0.02)


SUNNY = np.full((16, 32, 3), 0.2)
SUNNY[9, 24] = 100


@pytest.mark.parametrize("world", [{"world.color": "0.5"}, {"world.image": Map(SUNNY)}])
@pytest.mark.parametrize("model", MODELS)
def test_the_world_without_diffuse_and_glossy_is_a_backdrop(model, world):
    stage = ball(model, world, {"film.transparent": False})
    stage.sun((1, 1, 1), 0.5)
    lit = stage.rgb(VIEW)
    backdrop = stage.set({"world.light": 0}).rgb(VIEW)
    stage.set({"world.light": 1, "world.diffuse": False, "world.reflected": False})
    assert np.abs(lit - backdrop).max() > 0.1
    assert np.abs(stage.rgb(VIEW) - backdrop).max() < 1e-5


@pytest.mark.parametrize(("key", "left"), [("diffuse", 0.04), ("reflected", 0.96 * 0.6)])
def test_pbr_takes_each_part_of_the_world(key, left):
    stage = ball("pbr", {"world.color": "1", f"world.{key}": False})
    assert stage.rgb(VIEW)[24, 24] == pytest.approx([left] * 3, abs=1e-3)


@pytest.mark.parametrize("hidden", range(3))
def test_the_world_hides_from_each_kind_of_ray(hidden):
    key = ("world.reflected", "world.refracted", "world.visible")[hidden]
    stage = Stage(
        {"world.color": "0.5", "film.transparent": False, "surface.color": "1", key: False}
    )
    stage.add(square(), move(-1) @ scale(0.4), {"surface.reflect": 1})
    stage.add(square(), scale(0.4), {"surface.refract": 1})
    picture = stage.render(WIDE)
    seen = np.array([picture[WIDE.at((x, 0, 0))] for x in (-1, 0, 1)])
    assert seen[:, 0] == pytest.approx(0.5 * (np.arange(3) != hidden))
    assert seen[:, 3] == pytest.approx(1)
