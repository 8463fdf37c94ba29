"""Each model on a sphere, within 0.002 of its formula."""

import numpy as np
import pytest
from support import formulas
from support.formulas import Light, dot, grey, mix, unit
from support.measure import assert_matches, only, shrunk
from support.native import native
from support.shapes import move, scale, sphere, square, turn
from support.stage import Map, Stage
from support.views import View, perspective

VIEW = perspective(width=160, height=160, half_height=0.21)
BALL = sphere(256, 128)
NORMAL, EYE = VIEW.on_sphere()
SUN, SECOND_SUN = (-0.5, 0.6, 0.6), (0.8, -0.1, 0.5)
WARM, COOL = np.array([0.9, 0.7, 0.5]), np.array([0.1, 0.2, 0.4])
BASE = np.array([0.8, 0.45, 0.25])
# The sphere's own UVs. The seam is behind it, and the poles are hidden from this camera.
U = np.arctan2(NORMAL[..., 0], NORMAL[..., 2]) / (2 * np.pi) + 0.5


def gradient(left, right, **options):
    """A map that runs from one colour to another along u, and its value in each pixel."""
    shares = (np.arange(64)[None, :, None] + 0.5) / 64
    return Map(mix(left, right, shares), **options), mix(left, right, grey(U))


def even_screen(threshold):
    return {"halftone.image": Map([[threshold]]), "halftone.tiling": (1, 1)}


def ball(model, settings=None, matrix=None):
    stage = Stage()
    stage.add(BALL, matrix, {"surface.model": model, "surface.color": BASE, **(settings or {})})
    return stage


def prefixed(group, values):
    return {f"{group}.{name}": value for name, value in values.items()}


def check(stage, expected, **options):
    assert_matches(stage.rgb(VIEW), only(np.isfinite(U), expected), **options)


def test_toon_defaults():
    stage = ball("toon")
    check(stage, formulas.toon(NORMAL, stage.sun(SUN), BASE))


def test_toon_with_steps_of_its_own():
    settings = {
        "toon.steps": "0.15,0.3,0.05,0.5; 0.4,0.55; 0.7,0.9,0.8,0.6; 0.93,1.4",
        "toon.floor": (0.02, 0.1, 0.2),
        "toon.ambient": (0.01, 0.02, 0.09),
        "surface.emission": COOL,
    }
    steps = [(0.15, (0.3, 0.05, 0.5)), (0.4, 0.55), (0.7, (0.9, 0.8, 0.6)), (0.93, 1.4)]
    stage = ball("toon", settings)
    sun = stage.sun(SUN, WARM)
    floor, ambient = settings["toon.floor"], np.array(settings["toon.ambient"])
    check(stage, formulas.toon(NORMAL, sun, BASE, steps, floor, ambient, COOL))


def test_toon_steps_in_any_order():
    stage = ball("toon", {"toon.steps": "0.9,1; 0.3,0.4; 0.6,0.7"})
    check(stage, formulas.toon(NORMAL, stage.sun(SUN), BASE))


def test_toon_soft_step():
    stage = ball("toon", {"toon.steps": "0.5,0.9,0.4"})
    share = formulas.smoothstep(0.3, 0.7, dot(NORMAL, stage.sun(SUN).direction))
    check(stage, 0.05 + grey(mix(0.1, 0.9, share)) * BASE, least=0.7)


def test_toon_ramp_image():
    ramp = np.array([[(0.1, 0, 0.3), (0.5, 0.2, 0.2), (0.7, 0.8, 0.1), (1, 1, 0.9)]])
    stage = ball("toon", {"toon.ramp": Map(ramp, filter=native.Filter.NEAREST)})
    steps = list(zip((0.25, 0.5, 0.75), ramp[0, 1:], strict=True))
    check(stage, formulas.toon(NORMAL, stage.sun(SUN), BASE, steps, ramp[0, 0]))


def test_toon_limit_dims_all_bands_alike():
    stage = ball("toon", {"toon.limit": 0.8})
    sun = stage.sun(SUN, 5 * WARM)
    check(stage, formulas.toon(NORMAL, sun._replace(color=0.8 * WARM / WARM.max()), BASE))


@pytest.mark.parametrize("combine", ["add", "max"])
def test_toon_counts_floor_ambient_and_emission_once(combine):
    stage = ball("toon", {"lighting.combine": combine, "surface.emission": COOL})
    suns = stage.sun(SUN), stage.sun(SECOND_SUN, 0.5)
    above_floor = [formulas.toon(NORMAL, s, BASE, ambient=0) - 0.1 * BASE * s.color for s in suns]
    check(stage, 0.05 + COOL + 0.1 * BASE + formulas.combined(above_floor, combine))


def test_overlapping_white_lights_do_not_turn_a_tinted_floor_inside_out():
    stage = ball("toon", {"toon.steps": "0.3,1", "toon.floor": (0.5, 0.2, 0.5), "toon.ambient": 0})
    suns = stage.sun(SUN, 0.4), stage.sun(SECOND_SUN, 0.3)
    both = shrunk(np.logical_and(*(dot(NORMAL, sun.direction) > 0.35 for sun in suns)))
    assert both.sum() > 500
    assert np.abs(stage.rgb(VIEW)[both] - BASE * (0.4 + 0.3 * (1 - 0.4))).max() < 0.002


def threshold_image(x, y):
    return 0.5 + 0.25 * np.sin(2 * np.pi * x) + 0.2 * np.cos(2 * np.pi * y)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"antialias": False},
        {"in_min": 0.2, "in_max": 0.9, "out_min": 0.1, "out_max": 0.7},
        {"out_min": 1.0, "out_max": 0.0},
    ],
    ids=str,
)
@pytest.mark.parametrize("combine", ["add", "max"])
def test_halftone(values, combine):
    view = perspective(width=240, height=160, half_height=0.21)
    tiling, offset = (2, 3), (0.3, 0.1)
    texels = threshold_image(*np.meshgrid(*[(np.arange(256) + 0.5) / 256] * 2))
    settings = {
        **prefixed("halftone", {**values, "tiling": tiling, "offset": offset}),
        "halftone.image": Map(np.stack([texels, 0 * texels, 1 - texels], -1)),
        "surface.emission": (0, 0.1, 1.5),
        "lighting.combine": combine,
    }
    stage = ball("halftone", settings)
    suns = stage.sun(SUN), stage.sun(SECOND_SUN, COOL)
    normal, _ = view.on_sphere()
    pattern = threshold_image(*formulas.halftone_position(240, 160, tiling, offset))
    expected = formulas.halftone(
        normal, suns, BASE, pattern, **values, emission=np.array((0, 0.1, 1.5)), combine=combine
    )
    assert_matches(stage.rgb(view), only(np.isfinite(normal[..., 0]), expected))


def test_halftone_smooths_an_image_by_its_slope():
    """On a flat surface the dots' edges can be compared too."""
    view = View(half_height=0.5)
    texels = threshold_image(*np.meshgrid(*[(np.arange(1024) + 0.5) / 1024] * 2))
    stage = Stage({"surface.model": "halftone", "surface.color": BASE})
    stage.set({"halftone.image": Map(texels), "halftone.tiling": (1, 1)}).add(square())
    sun = stage.sun((1, 0, 0.2))
    pattern = threshold_image(*formulas.halftone_position(96, 96))
    expected = formulas.halftone((0, 0, 1), [sun], BASE, pattern)
    assert np.sum((expected[..., 0] > 0.1) & (expected[..., 0] < 0.7)) > 50
    assert np.abs(stage.rgb(view) - expected)[1:-1, 1:-1].max() < 0.002


@pytest.mark.parametrize("far_side", [True, False])
def test_halftone_far_side(far_side):
    stage = ball("halftone", {**even_screen(0.25), "halftone.far_side": far_side})
    cosine = dot(NORMAL, stage.sun((1, 0.2, 0)).direction)
    check(stage, grey(cosine > (-0.5 if far_side else 0)) * BASE)


CEL_CASES = [
    {},
    {
        "color_scale": (0.9, 0.6, 1.2),
        "shade1_color": (0.5, 0.3, 0.6),
        "shade2_color": (0.3, 0, 0.2),
    },
    {"base_step": 0.7, "shade_step": 0.35, "base_feather": 0.2, "shade_feather": 0.15},
    {"base_feather": 0.0, "shade_feather": 0.0},
    {"specular_size": 0.55, "specular_color": (0.2, 0.9, 0.4)},
    {"shade1_in_shade2": True, "shadow_cover": 0.2},
    {"shadow_mode": "black"},
    {"color_in_shades": True},
]


@pytest.mark.parametrize("values", CEL_CASES, ids=lambda values: ",".join(values))
def test_cel(values):
    stage = ball("cel", prefixed("cel", values))
    check(stage, formulas.cel(NORMAL, EYE, [stage.sun(SUN, WARM)], BASE, **values))


@pytest.mark.parametrize("switches", range(8))
def test_cel_maps_and_switches(switches):
    names = "base_in_shade1", "base_in_shade2", "shade1_in_shade2"
    values = {name: bool(switches >> i & 1) for i, name in enumerate(names)}
    maps = {
        "surface.color_map": gradient(WARM, COOL),
        "cel.shade1_map": gradient(BASE, WARM),
        "cel.shade2_map": gradient(COOL, BASE),
        "cel.specular_map": gradient(COOL, WARM),
        "surface.emission_map": gradient(BASE, COOL),
    }
    stage = ball(
        "cel",
        {
            **prefixed("cel", {**values, "specular_size": 0.5}),
            **{key: texture for key, (texture, _) in maps.items()},
            "surface.emission": COOL,
            "surface.emission_strength": 0.5,
        },
    )
    base, first, second, specular, glow = (value for _, value in maps.values())
    values.update(base_map=base, shade1_map=first, shade2_map=second, specular_map=specular)
    values.update(specular_size=0.5, emission=0.5 * COOL * glow)
    check(stage, formulas.cel(NORMAL, EYE, [stage.sun(SUN)], BASE, **values))


@pytest.mark.parametrize("combine", ["add", "max"])
def test_cel_further_lights(combine):
    stage = ball("cel", {"lighting.combine": combine})
    suns = stage.sun(SUN), stage.sun(SECOND_SUN, COOL)
    check(stage, formulas.cel(NORMAL, EYE, suns, BASE, combine=combine))


def shade_half(stage, alpha=1.0):
    """Hides the sun from the upper half, and returns the sun with that attenuation."""
    sun = stage.sun((1, 0, 1))
    material = {"surface.alpha_mode": "blend", "surface.alpha": alpha}
    card = turn("y", 45) @ move(0, 2, 3) @ scale(2)
    stage.add(square(), card, material, {"object.visible": False})
    return sun._replace(attenuation=np.where(NORMAL[..., 1] > 0, 1 - alpha, 1.0))


def off_terminator(sun, expected):
    """Within a cast shadow, cel's feather leaves a band there that is thinner than a pixel."""
    return only(np.abs(dot(NORMAL, sun.direction)) > 0.02, expected)


@pytest.mark.parametrize("alpha", [1.0, 0.4])
@pytest.mark.parametrize(
    "values", [{}, {"shadow_mode": "black"}, {"shadow_cover": 0.75}, {"shadow_cover": 0.2}], ids=str
)
def test_cel_cast_shadow(values, alpha):
    stage = ball("cel", prefixed("cel", {**values, "shadow_feather": 1}))
    sun = shade_half(stage, alpha)
    check(stage, off_terminator(sun, formulas.cel(NORMAL, EYE, [sun], BASE, **values)))


@pytest.mark.parametrize(("alpha", "attenuation"), [(0.4, 1), (0.6, 0)])
def test_cel_steps_a_partial_shadow(alpha, attenuation):
    stage = ball("cel")
    sun = shade_half(stage, alpha)
    sun = sun._replace(attenuation=np.where(sun.attenuation < 1, attenuation, 1))
    check(stage, off_terminator(sun, formulas.cel(NORMAL, EYE, [sun], BASE)))


@pytest.mark.parametrize("alpha", [1.0, 0.4])
@pytest.mark.parametrize("model", ["toon", "halftone", "openlit", "pbr"])
def test_cast_shadow(model, alpha):
    stage = ball(model, even_screen(0.45))
    sun = shade_half(stage, alpha)
    expected = {
        "toon": formulas.toon(NORMAL, sun, BASE),
        "halftone": formulas.halftone(NORMAL, [sun], BASE, 0.45 + 0 * U, antialias=False),
        "openlit": formulas.openlit(NORMAL, sun, BASE),
        "pbr": formulas.pbr(NORMAL, EYE, [sun], BASE),
    }
    check(stage, expected[model])


def sky():
    """A smooth world that has every harmonic, as an image and as coefficients."""
    rows = 64
    latitude, longitude = np.meshgrid(
        ((np.arange(rows) + 0.5) / rows - 0.5) * np.pi,
        ((np.arange(2 * rows) + 0.5) / rows - 1) * np.pi,
        indexing="ij",
    )
    ring = np.cos(latitude)
    directions = np.stack(
        [ring * np.cos(longitude), np.sin(latitude), ring * np.sin(longitude)], -1
    )
    lobes = [((1, -1.2, 0.6), 0.5 * WARM), ((-0.7, 0.5, -0.2), COOL)]
    radiance = 0.03 + sum(grey(np.maximum(dot(directions, unit(d)), 0) ** 2) * c for d, c in lobes)
    return Map(radiance), formulas.harmonics(directions, radiance, ring * (np.pi / rows) ** 2)


OPENLIT_CASES = [
    ({}, 1.0),
    ({}, 0.3),
    ({"min": 0.4}, 0.2),
    ({"max": 0.08}, 1.0),
    ({"threshold": 0.35, "monochrome": 0.6}, 0.5),
    ({"threshold": -0.3, "as_unlit": 0.4}, 0.5),
    ({"override": (0.4, -0.1, 0.0)}, 0.5),
]


@pytest.mark.parametrize(("values", "level"), OPENLIT_CASES, ids=str)
@pytest.mark.parametrize("up", ["y", "z"])
def test_openlit(values, level, up):
    image, coefficients = sky()
    frame = turn("x", 90 if up == "z" else 0)
    stage = ball("openlit", prefixed("openlit", values)).set({"world.image": image, "world.up": up})
    sun = stage.sun(frame[:3, :3] @ SUN, level * WARM)._replace(direction=unit(SUN))
    named = {{"min": "minimum", "max": "maximum"}.get(k, k): v for k, v in values.items()}
    check(stage, formulas.openlit(NORMAL @ frame[:3, :3], sun, BASE, coefficients, **named))


def test_openlit_under_the_world_alone():
    image, coefficients = sky()
    stage = ball("openlit").set({"world.image": image})
    check(stage, formulas.openlit(NORMAL, Light((0, 1, 0), 0), BASE, coefficients))


def test_openlit_in_the_dark():
    check(ball("openlit"), formulas.openlit(NORMAL, Light((0, 1, 0), 0), BASE))


def test_openlit_override_turns_with_the_object():
    matrix = turn("z", 70)
    stage = ball(
        "openlit", {"openlit.override": (1, 0, 0), "openlit.override_space": "object"}, matrix
    )
    check(stage, formulas.openlit(NORMAL, stage.sun(SUN), BASE, override=matrix[:3, 0]))


@pytest.mark.parametrize("boost", [10, 0.5])
def test_openlit_takes_the_brightest_of_further_lights(boost):
    stage = ball("openlit", {"openlit.alpha_boost": boost})
    sun = stage.sun(SUN, 0.6 * WARM)
    others = stage.sun(SECOND_SUN, (0.1, 0.2, 0.9)), stage.sun((0, -1, 0.3), (0.7, 0.1, 0.5))
    check(stage, formulas.openlit(NORMAL, sun, BASE, others=others, alpha_boost=boost))


@pytest.mark.parametrize("strength", [0, 0.7])
def test_openlit_fill_light(strength):
    stage = ball("openlit", {"openlit.fill_strength": strength})
    sun, position = stage.sun(SUN, 0.6), (1.5, -1, 1.5)
    fill = {
        "light.fill": True,
        "light.range": 3,
        "light.color": WARM,
        "light.strength": 4 * np.pi**2,
    }
    stage.light("spot", position, fill, target=(9, 0, 0))
    fills = WARM * grey(formulas.fill_attenuation(np.linalg.norm(NORMAL - position, axis=-1), 3))
    check(stage, formulas.openlit(NORMAL, sun, BASE, fills=fills, fill_strength=strength))


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"metallic": 1.0, "roughness": 0.6},
        {"metallic": 0.4, "roughness": 1.0},
        {"roughness": 0.3},
        {"roughness": 0.0},
        {"lobe": "original", "metallic": 0.5, "roughness": 0.1},
    ],
    ids=str,
)
def test_pbr(values):
    stage = ball("pbr", {**prefixed("pbr", values), "surface.emission": 0.2 * COOL})
    suns = stage.sun(SUN), stage.sun(SECOND_SUN, COOL)
    check(stage, formulas.pbr(NORMAL, EYE, suns, BASE, **values, emission=0.2 * COOL), least=0.7)


def test_pbr_maps_read_their_channels():
    metal, metallic = gradient(WARM, COOL, channel=2)
    rough, roughness = gradient((0, 1, 0), (0, 0.5, 0), channel=1)
    settings = {"metallic": 0.9, "roughness": 0.8, "metallic_map": metal, "roughness_map": rough}
    stage = ball("pbr", prefixed("pbr", settings))
    sun = stage.sun(SUN)
    values = 0.9 * metallic[..., 2], 0.8 * roughness[..., 1]
    check(stage, formulas.pbr(NORMAL, EYE, [sun], BASE, *values), least=0.7)


def test_pbr_occlusion_dims_the_world_and_not_the_sun():
    texture, occlusion = gradient(WARM, COOL)
    settings = {"pbr.occlusion_map": texture, "pbr.occlusion_strength": 0.7}
    stage = ball("pbr", settings)
    stage.set({"world.color": 0.5})
    direct = formulas.pbr(NORMAL, EYE, [stage.sun(SUN)], BASE)
    ambient = 0.5 * (0.96 * BASE + 0.04) * (1 - 0.7 * (1 - occlusion[..., :1]))
    check(stage, direct + ambient, least=0.7)


def test_models_mix_in_one_picture():
    view = View(width=240, height=64, half_height=1.1)
    stage = Stage({"surface.color": BASE, "shadow.enabled": False}, even_screen(0.6))
    sun = stage.sun(SUN)
    models = {
        "toon": lambda n, v: formulas.toon(n, sun, BASE),
        "halftone": lambda n, v: grey(formulas.halftone_intensity(n, sun) >= 0.6) * BASE,
        "cel": lambda n, v: formulas.cel(n, v, [sun], BASE),
        "openlit": lambda n, v: formulas.openlit(n, sun, BASE),
    }
    centres = [(2 * i - 3, 0, 0) for i in range(4)]
    for model, centre in zip(models, centres, strict=True):
        stage.add(BALL, move(*centre), {"surface.model": model})
    picture = stage.rgb(view)
    for formula, centre in zip(models.values(), centres, strict=True):
        normal, eye = view.on_sphere(centre)
        assert_matches(picture, only(np.isfinite(normal[..., 0]), formula(normal, eye)))
