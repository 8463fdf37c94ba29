"""Depth, normal, base colour, shadow and Cryptomatte; and curves."""

import numpy as np
import pytest
from support import formulas
from support.formulas import dot, sat
from support.measure import assert_matches, only, shrunk, stroke
from support.native import library
from support.shapes import joined, move, scale, sphere, square
from support.stage import UNLIT, Attribute, Kind, Map, Stage
from support.views import View, perspective

from .inking import inked

RED = np.array([0.8, 0.1, 0.2])


@pytest.mark.parametrize("view", [View((3, 0, 4)), perspective((3, 0, 4))], ids=["ortho", "persp"])
@pytest.mark.parametrize("samples", [1, 4, 16, 32])
def test_depth_normal_and_base_colour(view, samples):
    stage = Stage({"film.samples": samples})
    stage.add(sphere(256, 128), None, {"surface.color": "0.5", "surface.color_map": Map([[RED]])})
    stage.sun((1, 1, 0))
    depth, normal, base = stage.passes(view, "depth", "normal", "base_color")
    expected, _ = view.on_sphere()
    inside = np.isfinite(expected[..., 0])
    assert_matches(depth, 5 - dot(expected, (0.6, 0, 0.8)))
    assert_matches(normal, expected)
    assert np.abs(base[shrunk(inside)] - RED / 2).max() < 1e-5
    assert depth[shrunk(~inside)].min() == 1e10 and np.all((depth < 5.1) | (depth == 1e10))
    assert normal[shrunk(~inside)].max() == 0 == base[shrunk(~inside)].max()


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr", "unlit"])
def test_shadow_pass(model):
    view = View(half_height=2)
    # Adaptive sampling follows the colour, in which an unlit surface shows no shadow.
    unlit = {**UNLIT, "film.adaptive": False}
    stage = Stage(unlit if model == "unlit" else {"surface.model": model})
    stage.add(square(), scale(3))
    stage.add(sphere(), move(1, 0, 1) @ scale(0.7), settings={"object.visible": False})
    sun = stage.sun((1, 0, 1))
    distance = np.linalg.norm(np.cross(view.on_plane(), sun.direction), axis=-1)
    shadow = stage.render(view, "shadow")[..., 0]
    assert_matches(shadow, 1.0 * (distance > 0.7))
    assert np.sum((shadow > 0.1) & (shadow < 0.9)) > 40, "its edge is not anti-aliased"


def test_asking_for_passes_leaves_the_picture_alone():
    stage = inked(2, {"surface.unlit": False})
    stage.add(sphere())
    stage.add(square(), scale(3))
    stage.sun((1, 1, 1))
    assert np.array_equal(stage.passes(View(), *library().passes)[0], stage.render())


def test_cryptomatte_ids_are_those_of_the_specification():
    """The values in Psyop's own tests."""
    for name, value in [("hello", 6.0705627102400005616e-17), ("cube", -4.08461912519e15)]:
        assert np.uint32(library().cryptomatte_id(name)).view(np.float32) == np.float32(value)


def matte(picture, name):
    ids = np.ascontiguousarray(picture[..., 0::2]).view(np.uint32)
    return np.sum(picture[..., 1::2] * (ids == library().cryptomatte_id(name)), axis=-1)


@pytest.mark.parametrize("samples", [4, 16, 64])
def test_cryptomatte(samples):
    stage = Stage(UNLIT, {"film.samples": samples})
    red, green, blue = (
        stage.material({"surface.color": color}, name)
        for name, color in zip(["red", "зелёный", "青"], np.eye(3), strict=True)
    )
    stage.add(sphere(), [move(x) @ scale(0.5) for x in (-0.6, 0.6)], red, name="balls")
    cards = joined(*(square().transformed(move(0, y) @ scale(0.9, 0.4, 1)) for y in (-0.39, 0.41)))
    stage.add(cards, None, [green, blue], name="cards")
    color, objects, materials = stage.passes(View(), "color", "crypto_object", "crypto_material")
    for channel, name in enumerate(["red", "зелёный", "青"]):
        assert np.abs(matte(materials, name) - color[..., channel]).max() < 1e-5
    assert np.abs(matte(objects, "balls") - color[..., 0]).max() < 1e-5
    assert np.abs(matte(objects, "cards") - color[..., 1:3].sum(-1)).max() < 1e-5
    assert np.diff(materials[..., 1::2]).max() <= 0 and materials[..., 5].max() > 0


def test_data_passes_see_through_cut_outs():
    stage = Stage()
    cut = {"surface.alpha_mode": "cutout", "surface.alpha_map": Map([[0.0, 0.0, 1.0, 1.0]])}
    stage.add(square(), move(0, 0, 1), cut, name="leaf")
    stage.add(square(), name="wall")
    depth, objects = stage.passes(View(), "depth", "crypto_object")
    assert depth[48, [30, 66], 0] == pytest.approx((5, 4))
    assert list(matte(objects, "leaf")[48, [30, 66]]) == [0, 1]


def strand(stage, radii, material=None, attributes=None, matrix=None):
    """One upright curve, from y = -1 to 1."""
    points = np.outer(np.linspace(-1, 1, len(radii)), (0, 1, 0))
    mesh = stage.item(Kind.MESH)
    stage.scene.set_curves(mesh, points, radii, [0, len(radii)])
    for attribute, values in (attributes or {}).items():
        stage.scene.set_attribute(mesh, attribute, values)
    stage.add(mesh, matrix, material)
    return stage


def test_curve_tapers_and_takes_its_colours():
    colors = {Attribute.COLOR: [(1, 0, 0, 1), (0.5, 0.5, 0, 1), (0, 1, 0, 1)]}
    picture = strand(Stage(UNLIT), [0.12, 0.07, 0.02], attributes=colors).render()
    for row in (20, 47, 75):
        share = View().on_plane()[row, 0, 1] / 2 + 0.5
        width = 2 * (0.12 - 0.1 * share) / View().pixel
        assert picture[row, :, 3].sum() == pytest.approx(width, abs=0.15)
        assert picture[row, 48, :2] == pytest.approx((1 - share, share), abs=0.01)


@pytest.mark.parametrize("size", [1, 0.5])
def test_curve_is_shaded_as_a_cylinder_and_casts_a_shadow(size):
    view = View(half_height=0.45, width=192)
    stage = strand(Stage(), [0.3 / size] * 5, matrix=move(0.4) @ scale(size))
    stage.add(square(), move(0, 0, -0.8))
    sun = stage.sun((1, 0, 1))
    x = view.on_plane()[..., 0]
    across = (x - 0.4) / 0.3
    on_curve = np.abs(across) < 1
    normal = np.stack([across * on_curve, 0 * x, np.sqrt(sat(1 - across**2 * on_curve))], -1)
    lit = on_curve | (np.abs(x + 0.4) > 0.3 * 2**0.5)
    expected = formulas.toon(normal, sun._replace(attenuation=lit), 0.6)
    assert_matches(stage.rgb(view), only(np.abs(np.abs(across) - 1) > 0.03, expected))


def test_curve_has_an_outline_and_no_rings():
    ink = strand(inked(2), [0.3] * 9).ink()
    assert stroke(ink, View().project((0.3, 0, 0)), (1, 0))[0] == pytest.approx(2, abs=0.25)
    assert ink[8:88, 39:57].max() == 0
