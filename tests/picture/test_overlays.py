"""Surfaces that lie exactly on each other, and light through the edges of translucent ones."""

from itertools import permutations

import numpy as np
import pytest
from support.shapes import joined, move, scale, sphere, square
from support.stage import MATTE, UNLIT, Map, Stage
from support.views import View, perspective


def blended(color, alpha):
    return {"surface.color": color, "surface.alpha_mode": "blend", "surface.alpha": alpha}


def stack(shape, materials, apart):
    stage = Stage(UNLIT)
    if apart:
        for material in materials:
            stage.add(shape, material=material)
    else:
        stage.add(joined(*[shape] * len(materials)), material=list(materials))
    return stage


@pytest.mark.parametrize("apart", [False, True])
@pytest.mark.parametrize("mode", ["opaque", "cutout", "blend"])
def test_an_overlay_shows_in_either_order(apart, mode):
    face = {"surface.color": "0,1,0", "surface.alpha_mode": mode}
    for materials in permutations([face, blended("1,0,0", 0.4)]):
        for view in (View(), perspective((1, 2, 5))):
            picture = stack(sphere(), materials, apart).render(view)
            inner = view.on_sphere(radius=0.9)[0][..., 0] > -2
            assert np.abs(picture[inner] - (0.4, 0.6, 0, 1)).max() < 1e-4


def test_each_of_two_overlays_shows_once_and_the_later_on_top():
    red, blue = blended("1,0,0", 0.5), blended("0,0,1", 0.5)
    for materials in permutations([{"surface.color": "0,1,0"}, red, blue]):
        is_red_later = materials.index(red) > materials.index(blue)
        right = (0.5, 0.25, 0.25) if is_red_later else (0.25, 0.25, 0.5)
        assert np.abs(stack(square(4), materials, False).rgb()[20:76, 20:76] - right).max() < 1e-4


def test_a_cut_out_decal_shows():
    texels = np.array([[(1, 0, 0, 1), (1, 0, 0, 0)]], np.float32)
    decal = {"surface.alpha_mode": "cutout", "surface.color_map": Map(texels)}
    for materials in permutations([{"surface.color": "0,1,0"}, decal]):
        picture = stack(square(4), materials, False).rgb()
        assert np.abs(picture[20:76, 20:40] - (1, 0, 0)).max() < 1e-4
        assert np.abs(picture[20:76, 56:76] - (0, 1, 0)).max() < 1e-4


@pytest.mark.parametrize("layers", [1, 3])
def test_light_through_a_shared_edge_is_dimmed_once(layers):
    """The sheet has an edge or a vertex over every sample."""
    stage = Stage(MATTE, {"film.samples": 1})
    stage.sun((0, 0, 1))
    stage.add(square(), scale(4))
    matrices = [move(z=1 + i) @ scale(2) for i in range(layers)]
    stage.add(square(64), matrices, blended("1", 0.5), {"object.visible": False})
    picture = stage.rgb(View(half_height=1, width=16, height=16))
    assert np.abs(picture - 0.5**layers).max() < 2e-3
