"""Flat highlights, the hue of the shade and the line on its edge, against their formulas."""

import numpy as np
import pytest
from pytest import approx
from support.formulas import dot, unit
from support.shapes import floor, move, scale, sphere, square
from support.stage import Kind, Stage
from support.views import View

BANDS = {"toon.steps": "0.2,1", "toon.floor": 0.25, "toon.ambient": 0}
VIEW = View(half_height=1.05, width=128, height=128)
NORMAL, TO_EYE = VIEW.on_sphere()
LIGHT = unit((0.5, 0.6, 1))
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


def ball(*settings, light=LIGHT, of_light=None):
    stage = Stage(BANDS, *settings)
    stage.add(sphere())
    stage.sun(light, settings=of_light)
    return stage


def angle_to_halfway():
    return np.arccos(np.clip(dot(NORMAL, unit(LIGHT + TO_EYE)), -1, 1))


@pytest.mark.parametrize("model", ["toon", "halftone"])
@pytest.mark.parametrize(
    ("roughness", "metallic", "size", "angle"),
    [(0.05, 0, 1, 0.12), (0.4, 0, 1, 0.26), (0.4, 0, 1.5, 0.39), (0.6, 1, 1, 0.51), (0.5, 0, 1, 0)],
)
def test_roughness_sizes_the_spot(model, roughness, metallic, size, angle):
    paint = {"pbr.roughness": roughness, "pbr.metallic": metallic, "surface.color": 0}
    spot = {"highlight.strength": 0.8, "highlight.size": size, "surface.model": model}
    picture, off = ball(paint, spot).rgb(VIEW)[..., 0], angle_to_halfway()
    assert picture[off < angle - 0.02] == approx(0.8, abs=0.002)
    assert picture[off > angle + 0.02] == approx(0, abs=0.002)


def test_the_spot_takes_its_colour_and_the_surfaces_hue():
    spot = {"highlight.strength": 1, "highlight.color": (1, 1, 0.5), "highlight.tint": 0.5}
    stage = ball(spot, {"surface.color": (0.2, 0, 0.1), "highlight.max_roughness": 0.6})
    assert stage.rgb(VIEW)[angle_to_halfway() < 0.2].mean(axis=0) == approx(
        (1, 0.5, 0.375), abs=0.002
    )


def test_no_spot_in_a_shadow_on_a_flat_face_or_from_a_matte_light():
    gloss = {"highlight.strength": 1, "pbr.roughness": 0.3, "surface.color": 0}
    assert ball(gloss, of_light={"light.specular": 0}).rgb(VIEW).max() == 0
    shaded = ball(gloss)
    shaded.add(sphere(), move(*(8 * LIGHT)) @ scale(1.5))
    assert shaded.rgb(VIEW).max() == 0
    flat = Stage(BANDS, gloss)
    flat.add(square())
    flat.sun((0, 0, 1))
    assert flat.rgb(VIEW).max() == 0


@pytest.mark.parametrize("width", [0.1, 0.2])
def test_hair_has_a_band_round_it_that_rises_with_the_light(width):
    hair = {"surface.hair": True, "hair.band": 1, "hair.band_width": width, "surface.color": 0}
    for light in (unit((0, 0.1, 1)), unit((0, 1, 1))):
        is_white = ball(hair, light=light).rgb(VIEW)[..., 0] > 0.5
        above = NORMAL[..., 1] - (0.45 + 0.3 * unit(light + TO_EYE[0, 0])[1])
        assert is_white[(np.abs(above) < 0.08 * width) & (np.abs(NORMAL[..., 0]) < 0.4)].all()
        assert not is_white[(above > 0.8 * width) | (above < -1.3 * width)].any()


def test_in_manga_black_hair_is_solid_and_its_band_is_paper():
    from support.native import library, native

    stage = Stage()
    for entry in native.Style(library(), "manga"):
        stage.scene.set(native.SCENE, entry.key, entry.text)
    stage.add(sphere(), material=stage.material({"surface.color": 0.005}, "Hair"))
    stage.sun(LIGHT)
    picture = stage.rgb(VIEW)[NORMAL[..., 2] > 0.3]
    assert (picture > 0.999).mean() > 0.015 and (picture < 0.001).mean() > 0.9


def test_fine_strands_are_shaded_as_one_body():
    roots = unit(np.random.default_rng(1).normal(size=(30000, 3)))
    sweep = unit(np.cross(roots, np.random.default_rng(2).normal(size=roots.shape)))
    points = np.stack([0.95 * roots, 0.98 * unit(roots + 0.15 * sweep)], axis=1).reshape(-1, 3)
    cosine, wrong = dot(NORMAL, unit((1, 0.3, 0.3))), []
    clear = (NORMAL[..., 2] > 0.5) & (np.abs(cosine - 0.2) > 0.12)
    for as_mass in (True, False):
        stage = Stage(BANDS, {"hair.mass": as_mass, "surface.color": 1})
        curves = stage.item(Kind.MESH)
        stage.scene.set_curves(
            curves, points, np.full(len(points), 0.008), np.arange(0, len(points) + 1, 2)
        )
        stage.add(curves)
        stage.sun((1, 0.3, 0.3))
        error = stage.rgb(VIEW)[..., 0] - np.where(cosine > 0.2, 1, 0.25)
        wrong.append((np.abs(error[clear]) > 0.1).mean())
    assert wrong[0] < 0.01 and wrong[1] > 0.2


def shade_of(color, amount=1):
    settings = {"toon.floor": (0.4, 0.4, 0.6), "toon.floor_hue": amount, "surface.color": color}
    return ball(settings, light=(1, 0, 0)).rgb(VIEW)[64, 30] / color


def test_skin_shades_warm_and_white_shades_cool():
    assert shade_of((1, 1, 1)) == approx((0.4, 0.4, 0.6), abs=0.002)
    assert shade_of((1, 0.75, 0.6), 0) == approx((0.4, 0.4, 0.6), abs=0.002)
    red, green, blue = shade_of((1, 0.75, 0.6))
    assert red > 1.4 * max(green, blue)


@pytest.mark.parametrize("color", [(1, 0.75, 0.6), (0.05, 0.2, 0.6), (0.1, 0.5, 0.1)])
def test_the_hue_of_the_shade_follows_its_formula(color):
    color, level = np.array(color), LUMINANCE @ (0.4, 0.4, 0.6)
    deeper = (0.55 + 0.45 * (color - color.min()) / np.ptp(color)) * (1, 0.84, 1.06)
    wanted = level * (1 + 0.6 * (1 - level) * (LUMINANCE @ color)) * (LUMINANCE @ color)
    assert shade_of(color) == approx(deeper * wanted / (LUMINANCE @ (color * deeper)), abs=0.004)


TRACE = {"lines.enabled": True, "lines.unit": "pixels", "lines.width": 2, "lines.shade": True}


@pytest.mark.parametrize("samples", [1, 16])
def test_a_line_follows_the_terminator(samples):
    look = {"lines.shade_width": 1.5, "lines.shade_color": (1, 0, 0), "film.samples": samples}
    lines = ball(TRACE, look, light=(1, 0, 0)).render(VIEW, "lines")[40:88, 20:108]
    assert lines[..., 3].sum(axis=1) == approx(3, abs=0.35)
    middle = (lines[..., 3] @ (np.arange(20, 108) + 0.5)) / lines[..., 3].sum(axis=1)
    assert middle == approx(VIEW.project((0.2, 0, 0))[0], abs=0.3)
    assert lines[..., 0] == approx(lines[..., 3], abs=0.002)


def test_a_line_follows_a_cast_shadow_on_one_flat_face_but_no_gradient():
    stage, view = Stage(BANDS, TRACE), View(eye=(0, 2, 0.001), half_height=1)
    stage.add(floor(), move(4, 0, -4))
    stage.add(sphere(), move(0, 5, 0) @ scale(0.5))
    stage.sun((1e-4, 1, 0))
    assert stage.ink(view).sum() == approx(2 * np.pi * 0.5 / view.pixel * 2, rel=0.05)
    soft = ball(TRACE, {"toon.steps": "0.5,1,1"})
    assert soft.ink(VIEW)[NORMAL[..., 2] > 0.4].max() == 0


def test_metal_has_a_dark_streak_where_it_mirrors_the_ground():
    metal = {
        "highlight.strength": 1,
        "highlight.size": 0,
        "highlight.horizon": 0.6,
        "surface.color": 1,
    }
    rise, inner = 2 * NORMAL[..., 2] * NORMAL[..., 1], NORMAL[..., 2] > 0.5
    picture = ball(metal, {"pbr.metallic": 1}, light=(0, 0, 1)).rgb(VIEW)[..., 0]
    assert picture[inner & (np.abs(rise + 0.2) < 0.17)] == approx(0.4, abs=0.002)
    assert picture[inner & (np.abs(rise + 0.2) > 0.23)] == approx(1, abs=0.002)
    assert ball(metal, {"pbr.roughness": 0.1}, light=(0, 0, 1)).rgb(VIEW)[inner].min() > 0.998
