"""Detail in a colour map needs no more rays, and nothing else is lost for that."""

from dataclasses import replace

import numpy as np
import pytest
from support.native import native
from support.shapes import joined, move, scale, square, turn
from support.stage import UNLIT, Map, Stage
from support.views import View

VIEW = View(width=120, height=120, half_height=1)
WALL = turn("z", 11) @ scale(1.5)


def noise(size):
    return Map(0.2 + 0.8 * np.random.default_rng(size).random((size, size, 3)))


def errors(stage):
    """The largest difference from uniform sampling, and the rays to a pixel."""
    adaptive = stage.rgb(VIEW)
    assert adaptive.std() > 0.005, "the wall has no detail"
    rays = stage.scene.stats().camera_rays / 120**2
    return np.abs(adaptive - stage.set({"film.adaptive": False}).rgb(VIEW)).max(), rays


@pytest.mark.parametrize("size", [40, 150, 600, 2000])
@pytest.mark.parametrize("key", ["surface.color_map", "surface.emission_map"])
def test_a_detailed_wall_takes_one_ray_to_a_pixel(key, size):
    stage = Stage()
    color = {"surface.color": "1"} if "color" in key else {"surface.color": "0"}
    glow = {"surface.emission": "1"} if "emission" in key else {}
    stage.add(square(), WALL, {key: noise(size), "toon.ambient": "0", **color, **glow})
    stage.sun((0, 0, 1))
    error, rays = errors(stage)
    assert rays < 1.5 and error < 0.04


def test_a_pixel_gets_the_mean_of_its_stripes():
    stage = Stage()
    stripes = Map(np.tile([0.0, 0.0, 0.0, 1.0], 120)[None], filter=1)
    stage.add(square(), scale(1), {**UNLIT, "surface.color_map": stripes})
    assert stage.rgb(VIEW)[2:-2, 2:-2] == pytest.approx(0.25, abs=0.01)


def test_a_shadow_on_a_detailed_wall_keeps_its_smooth_edge():
    stage = Stage()
    stage.add(square(), WALL, {"surface.color_map": noise(150), "toon.ambient": "0"})
    stage.add(square(), move(z=1) @ turn("z", 31) @ scale(0.5), None, {"object.visible": False})
    stage.sun((0, 0, 1))
    error, rays = errors(stage)
    assert 1.2 < rays < 4 and error < 0.04


def two_islands():
    pixels = noise(128).pixels
    pixels[:, 64:] *= (0.1, 0.1, 1)
    left, right = (square().transformed(move(x)) for x in (-1, 1))
    left = replace(left, uvs=left.uvs * (0.4, 0.9) + (0.05, 0.05))
    right = replace(right, uvs=right.uvs * (0.4, 0.9) + (0.55, 0.05))
    return pixels, joined(left, right)


def test_a_seam_between_islands_keeps_its_smooth_edge():
    pixels, shape = two_islands()
    stage = Stage()
    stage.add(shape, WALL, {**UNLIT, "surface.color_map": Map(pixels)})
    error, rays = errors(stage)
    assert rays < 2.5 and error < 0.04


def test_a_faint_layer_over_a_detailed_wall_keeps_its_smooth_edge():
    stage = Stage()
    stage.add(square(), WALL, {**UNLIT, "surface.color_map": noise(150)})
    veil = {**UNLIT, "surface.color": "0", "surface.alpha_mode": "blend"}
    veil["surface.alpha_map"] = Map([[0.4]])
    stage.add(square(), move(z=1) @ turn("z", 31) @ scale(0.5), veil)
    error, rays = errors(stage)
    assert rays < 4 and error < 0.04


number, nth = native.graph.number, native.graph.nth


def wall_with_graph(texels, build, shape=None, coordinates="uv"):
    stage, graph = Stage(UNLIT), native.Graph()
    texture, material = stage.item(native.Kind.TEXTURE), stage.material(None)
    stage.scene.set_pixels(texture, texels)
    if coordinates == "uv":
        u = graph.add("uv", number(0))
    else:
        u = graph.add("separate", graph.add("position"))
    graph.textures[len(graph.operations)] = texture
    texel = graph.add("image", number(0), number(0), u, nth(u, 1), number(1))
    graph.outputs = {"surface.color": build(graph, texel)}
    stage.scene.set_graph(material, graph)
    stage.add(shape or square(), WALL, material=material)
    return stage


def squared(graph, texel):
    return graph.add("multiply", texel, texel)


@pytest.mark.parametrize("size", [40, 150, 600])
@pytest.mark.parametrize("coordinates", ["uv", "position"])
def test_an_image_through_a_graph_takes_one_ray_to_a_pixel(coordinates, size):
    error, rays = errors(wall_with_graph(noise(size).pixels, squared, coordinates=coordinates))
    assert rays < 1.5 and error < 0.04


def test_a_graph_is_averaged_after_its_step_and_not_before():
    """The image runs from 0 to 1 and back, so a quarter of it is over 0.75. Its mean is not."""
    stripes = np.tile([0.0, 1.0], 150)[None]
    stage = wall_with_graph(stripes, lambda g, texel: g.add("less_than", number(0.75), texel))
    assert stage.rgb(VIEW).mean() == pytest.approx(0.25, abs=0.015)


def test_a_graph_keeps_the_smooth_edge_of_a_seam():
    pixels, shape = two_islands()
    error, rays = errors(wall_with_graph(pixels, squared, shape))
    assert rays < 2.5 and error < 0.04


def test_a_graph_that_reads_the_face_keeps_the_smooth_edge_of_a_fold():
    def by_side(graph, texel):
        side = graph.add("less_than", graph.add("separate", graph.add("face_normal")), number(0))
        return graph.add("multiply", texel, side)

    sides = (square().transformed(turn("y", 5 * x) @ move(x)) for x in (-1, 1))
    stage = wall_with_graph(noise(150).pixels, by_side, joined(*sides), "position")
    assert errors(stage)[0] < 0.04
