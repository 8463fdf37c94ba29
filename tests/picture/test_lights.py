"""Lights, the world and shadows, measured on matte surfaces."""

import numpy as np
import pytest
from support import formulas
from support.formulas import dot, grey, lamp_color, unit
from support.measure import assert_matches, only
from support.shapes import aim, cube, joined, move, scale, sphere, square, turn
from support.stage import MATTE, Map, Stage
from support.views import View, perspective

VIEW = View(half_height=2)
POINT = VIEW.on_plane()
MIDDLE = 48, 48
WARM = np.array([0.9, 0.6, 0.3])
HIDDEN = {"object.visible": False}


def wall(*settings, shape=None, object_settings=None):
    stage = Stage(*settings)
    stage.add(shape or square(), scale(4), settings=object_settings)
    return stage


def towards(position):
    offset = np.subtract(position, POINT)
    return unit(offset), np.linalg.norm(offset, axis=-1)


def lamp_on_wall(position, watts):
    direction, distance = towards(position)
    return lamp_color(watts, distance) * direction[..., 2]


def test_sun():
    stage = wall(MATTE)
    stage.light("sun", (3, 0, 4), {"light.strength": 2, "light.color": WARM})
    assert np.abs(stage.rgb(VIEW) - formulas.sun_color(2) * WARM * 0.8).max() < 0.002


@pytest.mark.parametrize("radius", [0, 0.2])
def test_point(radius):
    stage = wall(MATTE)
    stage.light("point", (0.5, 0, 2), {"light.strength": 100, "light.radius": radius})
    assert_matches(stage.rgb(VIEW), lamp_on_wall((0.5, 0, 2), 100), least=0.9)


@pytest.mark.parametrize("blend", [0, 0.6])
def test_spot(blend):
    stage = wall(MATTE)
    settings = {"light.strength": 200, "light.spot_angle": 60, "light.spot_blend": blend}
    stage.light("spot", (1, 0, 3), settings)
    cosine, rim = dot(towards((1, 0, 3))[0], unit((1, 0, 3))), np.cos(np.radians(30))
    cone = formulas.smoothstep(rim, rim + (1 - rim) * blend, cosine)
    assert_matches(stage.rgb(VIEW), cone * lamp_on_wall((1, 0, 3), 200), least=0.7)


def test_spot_can_dim_by_the_cosine_to_its_axis():
    stage = wall(MATTE)
    settings = {"light.strength": 100, "light.spot_angle": 170, "light.spot_cosine": True}
    stage.light("spot", (0, 0, 2), settings)
    assert_matches(stage.rgb(VIEW), towards((0, 0, 2))[0][..., 2] * lamp_on_wall((0, 0, 2), 100))


@pytest.mark.parametrize("shape", ["rectangle", "ellipse"])
@pytest.mark.parametrize("position", [(0, 0, 1), (1, 1, 3), (0, 30, 60)], ids=str)
def test_area_light_against_its_integral(shape, position):
    view = View(half_height=2, width=48, height=48)
    watts, size = 8 * dot(position, position), np.array([1.6, 0.7])
    stage = wall(MATTE, {"film.adaptive": False})
    stage.light(
        "area", position, {"light.strength": watts, "light.size": size, "light.shape": shape}
    )
    grid = np.stack(np.meshgrid(*[(np.arange(24) + 0.5) / 12 - 1] * 2), -1).reshape(-1, 2)
    grid = grid[(shape == "rectangle") | (dot(grid, grid) < 1)]
    axes = aim(position)[:3, :3].T
    offset = position + grid * size / 2 @ axes[:2] - view.on_plane()[:, :, None]
    form = dot(offset, axes[2]) * offset[..., 2] / dot(offset, offset) ** 2
    # A diffuse emitter of P watts has radiance P / (pi A).
    assert_matches(stage.rgb(view), watts / np.pi**2 * form.mean(-1), tolerance=0.005)


def test_area_light_is_dark_behind():
    stage = wall(MATTE)
    stage.light("area", (0, 0, 1), {"light.strength": 50}, target=(0, 0, 5))
    assert stage.rgb(VIEW).max() == 0


@pytest.mark.parametrize("kind", ["point", "spot", "area"])
def test_pbr_is_always_physical(kind):
    stage = wall({"surface.model": "pbr", "surface.color": WARM, "pbr.roughness": 1})
    settings = {"light.spot_angle": 170, "light.spot_blend": 0, "light.size": (0.01, 0.01)}
    stage.light(kind, (0, 0, 2), {"light.strength": 40, **settings})
    direction, distance = towards((0, 0, 2))
    color = lamp_color(40, distance) * (4 * direction[..., 2] if kind == "area" else 1)
    light = formulas.Light(direction, grey(color))
    assert_matches(stage.rgb(VIEW), formulas.pbr((0, 0, 1), (0, 0, 1), [light], WARM, 0, 1))


@pytest.mark.parametrize("level", [1, 0.5])
def test_distance_moves_the_bands_and_leaves_them_flat(level):
    stage = wall({"surface.color": WARM})
    stage.light("point", (0, 0, 1.5), {"light.strength": 90, "light.band_level": level})
    direction, distance = towards((0, 0, 1.5))
    light = formulas.Light(direction, level, formulas.sat(lamp_color(90, distance) / level))
    expected = formulas.toon((0, 0, 1), light, WARM)
    assert len(np.unique(expected[..., 0])) == 4
    assert_matches(stage.rgb(VIEW), expected, tolerance=1e-5)


def test_physical_falloff_dims_the_bands():
    stage = wall({"surface.color": WARM, "lighting.falloff": "physical"})
    stage.light("point", (0, 0, 1.5), {"light.strength": 90})
    direction, distance = towards((0, 0, 1.5))
    light = formulas.Light(direction, grey(lamp_color(90, distance)))
    assert_matches(stage.rgb(VIEW), formulas.toon((0, 0, 1), light, WARM))


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
@pytest.mark.parametrize("kind", ["point", "spot"])
def test_a_light_adds_nothing_where_it_does_not_reach(model, kind):
    stage = wall({"surface.model": model})
    stage.sun((0, 1, 1), 0.3)
    before = stage.rgb(VIEW)
    settings = {"light.strength": 100, "light.range": 2**0.5} if kind == "point" else {}
    stage.light(kind, (0, 0, 1), {"light.strength": 100, "light.spot_angle": 90, **settings})
    change = np.abs(stage.rgb(VIEW) - before).max(-1)
    radius = np.linalg.norm(POINT, axis=-1)
    assert change[radius > 1.1].max() < 1e-5
    assert change[radius < 0.5].mean() > 0.05


def test_range_fades_without_a_jump():
    stage = wall(MATTE)
    stage.light("point", (0, 0, 1.5), {"light.strength": 60, "light.range": 2.2})
    fade = formulas.sat(1 - (towards((0, 0, 1.5))[1] / 2.2) ** 4)
    assert_matches(stage.rgb(VIEW), fade * lamp_on_wall((0, 0, 1.5), 60), least=0.8)


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
def test_lights_out_of_range_cost_no_shadow_rays(model):
    stage = wall({"surface.model": model})
    stage.sun((0, 1, 1))
    picture, rays = stage.render(VIEW), stage.scene.stats().shadow_rays
    for i in range(20):
        stage.light("point", (i / 10 - 1, 0, 3), {"light.strength": 100, "light.range": 2.9})
        stage.light("point", (500 + i, 0, 3), {"light.strength": 100})
        stage.light("spot", (0, i / 10, 1), {"light.strength": 100}, target=(0, 0, 9))
    assert np.array_equal(stage.render(VIEW), picture)
    assert stage.scene.stats().shadow_rays == rays > 0


def test_light_groups():
    stage = Stage(MATTE)
    for color, groups in [((1, 0, 0), "default"), ((0, 1, 0), "hair"), ((0, 0, 1), "face, hair")]:
        stage.sun((0, 0, 1), color, {"light.groups": groups})
    cases = {"default": (1, 0, 0), "hair": (0, 1, 1), "face,default": (1, 0, 1), "": (0, 0, 0)}
    for i, groups in enumerate(cases):
        stage.add(square(), move(i - 1.5) @ scale(0.4), {"lighting.groups": groups})
    picture = stage.rgb(VIEW)
    for i, color in enumerate(cases.values()):
        assert picture[VIEW.at((i - 1.5, 0, 0))] == pytest.approx(color, abs=0.002)


@pytest.mark.parametrize("model", ["toon", "halftone", "cel"])
def test_fill_light_has_no_direction_or_shadow(model):
    stage = wall({"surface.model": model, "surface.color": WARM, "toon.ambient": "0"})
    stage.set({"film.adaptive": False}).add(square(), move(0, 0, -0.2), settings=HIDDEN)
    settings = {"light.fill": True, "light.range": 3, "light.strength": 4 * np.pi**2}
    stage.light("point", (0, 0, -0.8), settings)
    fill = formulas.fill_attenuation(towards((0, 0, -0.8))[1], 3)
    assert_matches(stage.rgb(VIEW), grey(fill) * WARM, least=0.8)


def test_exposure_scales_lights_only():
    stage = wall(MATTE, {"film.exposure": -2, "surface.emission": (0, 0, 0.5)})
    stage.sun((0, 0, 1))
    assert stage.rgb(VIEW)[MIDDLE] == pytest.approx((0.25, 0.25, 0.75), abs=0.002)


@pytest.mark.parametrize("level", [0.01, 1, 683, 1e5])
def test_auto_exposure_brings_a_sun_to_white(level):
    stage = wall(MATTE, {"film.exposure": "auto"})
    stage.sun((0, 0, 1), level)
    assert stage.rgb(VIEW)[MIDDLE] == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize(("space", "azimuth"), [("camera", 30 + 50), ("world", 30)])
def test_key_light(space, azimuth):
    view = View(turn("y", 50)[:3, 2] * 5)
    key = {"key.azimuth": 30, "key.elevation": 20, "key.color": WARM, "key.ambient": (0, 0.1, 0.2)}
    stage = Stage(MATTE, key, {"key.mode": "auto", "key.space": space})
    stage.add(sphere())
    direction = (turn("y", azimuth) @ turn("x", -20))[:3, 2]
    expected = grey(np.maximum(dot(view.on_sphere()[0], direction), 0)) * WARM + (0, 0.1, 0.2)
    assert_matches(stage.rgb(view), expected)


@pytest.mark.parametrize(("mode", "blue"), [("auto", 0), ("off", 0), ("on", 1)])
def test_a_scene_with_a_light_gets_no_key_light_unasked(mode, blue):
    key = {"key.azimuth": 0, "key.elevation": 0, "key.color": (0, 0, 1), "key.ambient": "0"}
    stage = wall(MATTE, key, {"key.mode": mode})
    stage.sun((0, 0, 1), (1, 0, 0))
    assert stage.rgb(VIEW)[MIDDLE] == pytest.approx((1, 0, blue), abs=0.002)


def shadow_of_card(kind="sun", light=None, card=None, receiver=None, settings=None):
    """The share of a light that gets past a hidden card, which covers x < 0 at a height of 1."""
    stage = wall(MATTE, settings, object_settings=receiver)
    stage.light(kind, (0, 0, 3), {"light.strength": 3 if kind == "sun" else 60, **(light or {})})
    bare = stage.rgb(VIEW)
    stage.add(square(), move(-9, 0, 1) @ scale(9), settings={**HIDDEN, **(card or {})})
    return (stage.rgb(VIEW) / np.maximum(bare, 1e-9))[48, :, 0]


X = POINT[48, :, 0]


@pytest.mark.parametrize("kind", ["sun", "point", "spot", "area"])
def test_hard_shadow(kind):
    light = {"light.spot_angle": 120, "light.size": (0, 0)}
    assert shadow_of_card(kind, light) == pytest.approx(1.0 * (X > 0), abs=0.005)


def disc_share(x):
    x = np.clip(x, -1, 1)
    return 0.5 + (x * np.sqrt(1 - x * x) + np.arcsin(x)) / np.pi


@pytest.mark.parametrize(
    ("kind", "light", "share"),
    [
        ("sun", {"light.angle": 30}, disc_share(X / np.tan(np.radians(15)))),
        ("point", {"light.radius": 0.5}, disc_share(X / 0.25)),
        ("spot", {"light.radius": 0.5, "light.spot_angle": 120}, disc_share(X / 0.25)),
        ("area", {"light.size": (1, 0.5)}, np.clip(X / 0.5 + 0.5, 0, 1)),
        ("area", {"light.size": (1, 0.5), "light.shape": "ellipse"}, disc_share(X / 0.25)),
    ],
    ids=["sun", "point", "spot", "rectangle", "ellipse"],
)
@pytest.mark.parametrize(("samples", "tolerance"), [(32, 0.06), (256, 0.02)])
def test_penumbra_is_the_share_of_the_light_in_sight(kind, light, share, samples, tolerance):
    measured = shadow_of_card(kind, light, settings={"shadow.samples": samples})
    assert np.abs(measured - share).max() < tolerance


@pytest.mark.parametrize(
    ("switch", "passed"),
    [
        ({"light": {"light.shadows": False}}, 1),
        ({"card": {"object.cast_shadows": False}}, 1),
        ({"receiver": {"object.receive_shadows": False}}, 1),
        ({"receiver": {"object.self_shadow": False}}, 0),
        ({"settings": {"shadow.enabled": False}}, 1),
        ({"settings": {"shadow.strength": 0.7}}, 0.3),
        ({"settings": {"shadow.soft": False}, "light": {"light.angle": 30}}, 0),
    ],
    ids=str,
)
def test_shadow_switches(switch, passed):
    assert shadow_of_card(**switch) == pytest.approx(np.where(X > 0, 1, passed), abs=0.002)


@pytest.mark.parametrize("self_shadow", [True, False])
@pytest.mark.parametrize("angle", [0, 2])
def test_self_shadow_off_still_shadows_others(self_shadow, angle):
    """A nose shades its own face and the wall beside it."""
    stage = wall(MATTE)
    face = square().transformed(move(0, 1, 0.01))
    nose = square().transformed(move(1, 0, 1) @ scale(0.3, 2, 1))
    stage.add(joined(face, nose), settings={"object.self_shadow": self_shadow})
    stage.sun((1, 0, 1), 2**0.5, {"light.angle": angle})
    picture = stage.rgb(VIEW)[..., 0]
    assert picture[VIEW.at((0, 1, 0))] == pytest.approx(0 if self_shadow else 1, abs=0.002)
    assert picture[VIEW.at((0, -1, 0))] < 0.002


def test_lamp_is_not_shadowed_by_what_lies_beyond_it():
    stage = wall(MATTE)
    stage.add(square(), move(0, 0, 2) @ scale(9), settings=HIDDEN)
    stage.light("point", (0, 0, 2), {"light.strength": 100})
    assert_matches(stage.rgb(VIEW), lamp_on_wall((0, 0, 2), 100), least=0.9)


@pytest.mark.parametrize(
    ("settings", "color"),
    [
        ({"film.paper": (0.1, 0.2, 0.3)}, (0.1, 0.2, 0.3)),
        ({"world.color": WARM, "world.strength": 2, "world.light": 0.1}, 2 * WARM),
        ({"world.color": WARM, "film.background": "paper", "film.paper": "0.5"}, (0.5,) * 3),
        ({"film.background": "world"}, (0, 0, 0)),
    ],
    ids=["paper", "world", "paper asked for", "world asked for"],
)
def test_background(settings, color):
    picture = Stage(settings, {"film.transparent": False}).render()
    assert np.abs(picture - (*color, 1)).max() < 1e-5


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
def test_world_colour_lights_a_white_surface_to_its_own_level(model):
    world = {"world.color": WARM, "world.strength": 0.5, "world.light": 0.8}
    stage = Stage(world, {"surface.model": model, "surface.color": "1", "toon.ambient": "0"})
    stage.add(sphere(), material={"lighting.ambient": (0, 0, 0.2)})
    inside = np.isfinite(View().on_sphere()[0][..., 0])
    assert_matches(stage.rgb(), only(inside, np.ones((96, 96, 1)) * (0.4 * WARM + (0, 0, 0.2))))


def panorama(radiance, rows=128):
    """An image of a function of direction. Its middle is +X, and +Z is to the right of that."""
    v, u = (np.mgrid[:rows, : 2 * rows] + 0.5) / rows
    latitude, longitude = (v - 0.5) * np.pi, (u - 1) * np.pi
    ring = np.cos(latitude)
    d = np.stack([ring * np.cos(longitude), np.sin(latitude), ring * np.sin(longitude)], -1)
    return Map(radiance(d))


@pytest.mark.parametrize("rotation", [0, 70])
@pytest.mark.parametrize("up", ["y", "z"])
def test_world_image_as_background_and_light(rotation, up):
    view = perspective((3, 1, 4), half_height=0.4)
    world = {"world.image": panorama(lambda d: 0.5 + d / 2), "world.rotation": rotation}
    stage = Stage(world, {"world.up": up, "world.strength": 0.8, "film.transparent": False})
    stage.add(sphere(), material={"surface.model": "pbr", "surface.color": "1"})
    frame = (turn("x", 90 if up == "z" else 0) @ turn("y", rotation))[:3, :3]
    normal, eye = view.on_sphere()
    picture = stage.rgb(view)
    assert_matches(picture, only(np.isnan(normal[..., 0]), 0.8 * (0.5 - eye @ frame / 2)))
    # A matte surface sees two thirds of a linear change in radiance. 4% of this one is gloss.
    assert_matches(picture, 0.8 * (0.5 + normal @ frame / 3), tolerance=0.025)


@pytest.mark.parametrize("rotation", [0, -60])
def test_sun_in_a_world_image_gives_direction_and_shadow(rotation):
    heading, reach = unit((-0.5, 0.5, 1)), np.cos(np.radians(5))
    radiance = 0.5 / (1 - reach)  # an irradiance of pi
    image = panorama(lambda d: 0.05 + radiance * grey(dot(d, heading) > reach) * WARM, 512)
    stage = wall(MATTE, {"world.image": image, "world.rotation": rotation})
    direction = turn("y", rotation)[:3, :3] @ heading
    stage.add(sphere(), move(*direction) @ scale(0.5), settings=HIDDEN)
    picture = stage.rgb(VIEW)
    assert picture[2, 48] == pytest.approx(0.05 + WARM * direction[2], abs=0.02)
    assert picture[MIDDLE] == pytest.approx(0.05, abs=0.01)
    # Without the sun, a banded model gets the mean radiance: a quarter of the sun's colour.
    assert np.abs(stage.set({"world.sun": False}).rgb(VIEW) - 0.05 - WARM / 4).max() < 0.01


@pytest.mark.parametrize(("rows", "columns"), [(2, 1), (16, 1), (2, 3), (2, 600)])
def test_world_image_of_few_texels(rows, columns):
    """A white sky over black ground."""
    image = np.repeat([[0.0], [1.0]], rows // 2, 0).repeat(columns, 1)
    stage = Stage({"world.image": Map(image), "surface.model": "pbr", "surface.color": "1"})
    stage.add(sphere())
    assert_matches(stage.rgb(), 0.5 + View().on_sphere()[0][..., 1] / 2, tolerance=0.04)


def test_openlit_keeps_the_sun_of_a_world_image_beside_a_probe():
    image = panorama(lambda d: 0.1 + 40 * grey(dot(d, unit((1, 1, 1))) > 0.99) * WARM)
    stage = Stage({"world.image": image, "surface.model": "openlit"})
    stage.add(sphere(), settings={"object.reflected": False})
    without = stage.rgb()
    stage.light("probe", (0, 2, 0))
    assert without.max() > 0.3 and np.abs(stage.rgb() - without).mean() < 0.002


def room(stage, x, color):
    material = {"surface.unlit": True, "surface.color": color}
    stage.add(cube(), move(x, 0, -10), material, HIDDEN)


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
def test_objects_blend_the_probes_near_them(model):
    view = View(half_height=2, width=288)
    stage = Stage({"surface.model": model, "surface.color": "1", "toon.ambient": "0"})
    stage.set({"world.color": (0, 0.5, 0), "openlit.min": 0})
    for x, color in [(-3, (0.8, 0, 0)), (0, (0, 0, 0.8))]:
        room(stage, x, color)
        stage.light("probe", (x, 0, -10), {"light.range": 4})
    expected = {-3: (0.8, 0, 0), -1.5: (0.4, 0, 0.4), 0: (0, 0, 0.8), 5: (0, 0.5, 0)}
    for x in expected:
        stage.add(sphere(), move(x, 0.2, -10) @ scale(0.15), settings={"object.reflected": False})
    picture = stage.rgb(view)
    for x, color in expected.items():
        assert picture[view.at((x, 0.2, -10))] == pytest.approx(color, abs=0.01)


@pytest.mark.parametrize("up", ["y", "z"])
def test_probe_in_the_open_agrees_with_the_world(up):
    stage = Stage({"world.image": panorama(lambda d: 0.3 + d / 4), "world.up": up})
    stage.add(sphere(), None, {"surface.model": "pbr"}, {"object.reflected": False})
    without = stage.rgb()
    stage.light("probe", (0, 2, 0))
    assert np.abs(stage.rgb() - without).max() < 0.005


def test_probe_inside_a_one_sided_object_sees_past_it():
    stage = Stage(MATTE, {"world.color": WARM})
    stage.add(sphere(), material={"surface.color": "0.3", "surface.two_sided": False})
    stage.light("probe", (0, 0.1, 0))
    assert stage.rgb()[MIDDLE] == pytest.approx(0.3 * WARM, abs=0.01)


@pytest.mark.parametrize(("brightness", "warns"), [(0.1, True), (0.6, False)])
def test_lamps_too_dim_for_any_band_get_a_warning(brightness, warns):
    stage = Stage()
    stage.add(square())
    stage.light("point", (0, 0, 3), {"light.strength": brightness * 4 * np.pi**2 * 3**2})
    assert (stage.rgb().max() < 0.05 + 0.6 * 0.4 - 0.01) == warns
    assert any("too dim" in warning for warning in stage.scene.warnings) == warns
