"""Node graphs through the C API, against geometry and against the settings that they stand for."""

import numpy as np
import pytest
from pytest import approx
from support.native import native
from support.shapes import move, scale, sphere, square
from support.stage import UNLIT, Map, Stage
from support.views import View

number, vector, nth = native.graph.number, native.graph.vector, native.graph.nth
ZERO, ONE = number(0), number(1)
VIEW = View()
TEXELS = np.random.default_rng(3).random((8, 8, 4), np.float32)


def with_graph(build, *settings, shape=None, own=None):
    stage = Stage(*settings)
    material, graph = stage.material(own), native.Graph()
    stage.texture = stage.item(native.Kind.TEXTURE)
    stage.scene.set_pixels(stage.texture, TEXELS)
    graph.outputs = build(graph)
    graph.textures = dict.fromkeys(graph.textures, stage.texture)
    stage.scene.set_graph(material, graph)
    stage.object = stage.add(shape or square(), material=material)
    return stage


def image(graph, disguised=False):
    """A disguise changes no value, but keeps the compiler from making a map of it."""
    u = graph.add("uv", ZERO)
    v = graph.add("maximum", nth(u, 1), number(-9)) if disguised else nth(u, 1)
    u = graph.add("multiply", u, number(2))
    graph.textures[len(graph.operations)] = None
    return graph.add("image", ZERO, ZERO, u, v, ONE)


def as_map(**options):
    return Map(TEXELS, transform=(2, 0, 0, 0, 1, 0), **options)


FEEDS = {
    "color": (
        lambda g, texel: {"surface.color": g.add("multiply", texel, vector((0.5, 1, 0.25)))},
        {"surface.color": (0.5, 1, 0.25), "surface.color_map": as_map()},
    ),
    "emission": (
        lambda g, texel: {"surface.emission": texel},
        {"surface.emission": 1, "surface.emission_map": as_map()},
    ),
    "blend": (
        lambda g, texel: {"surface.alpha": nth(texel, 1)},
        {"surface.alpha_mode": "blend", "surface.alpha_map": as_map(channel=3)},
    ),
    "cutout": (
        lambda g, texel: {"surface.alpha": g.add("less_than", number(0.4), nth(texel, 1))},
        {
            "surface.alpha_mode": "cutout",
            "surface.alpha_cutoff": 0.4,
            "surface.alpha_map": as_map(channel=3),
        },
    ),
    "normal": (
        lambda g, texel: {
            "surface.normal": g.add(
                "tangent_normal", ZERO, g.add("multiply_add", texel, number(2), number(-1))
            )
        },
        {"surface.normal_map": as_map()},
    ),
    "roughness": (
        lambda g, texel: {"pbr.roughness": texel},
        {"pbr.roughness": 1, "pbr.roughness_map": as_map()},
    ),
}


@pytest.mark.parametrize("simd", ["baseline", "avx2", "avx512"])
@pytest.mark.parametrize("feed", FEEDS)
def test_a_graph_draws_what_its_settings_would(feed, simd):
    build, settings = FEEDS[feed]
    common = {"surface.model": "pbr", "system.simd": simd}
    plain = Stage(common)
    plain.add(square(), material=settings)
    stages = [with_graph(lambda g, d=d: build(g, image(g, d)), common) for d in (False, True)]
    for stage in (plain, *stages):
        stage.add(square(), move(0.5, 0.5, -1) @ scale(2))
        stage.sun((-0.4, -0.3, 1))
    expected, folded, run = (stage.render(VIEW) for stage in (plain, *stages))
    assert np.array_equal(folded, expected)
    assert np.abs(run - expected).mean() < 2e-4 and expected[..., 0].std() > 0.05


def centre(stage, name="color"):
    return stage.render(VIEW, name)[VIEW.height // 2, VIEW.width // 2]


def test_an_own_setting_comes_before_the_graph():
    def build(_):
        return {"surface.color": vector((1, 0, 0)), "surface.alpha": number(0.5)}

    assert centre(with_graph(build, UNLIT)) == approx((0.5, 0, 0, 0.5))
    own = {"surface.color": (0, 1, 0), "surface.alpha_mode": "opaque"}
    assert centre(with_graph(build, UNLIT, own=own)) == approx((0, 1, 0, 1))


def test_shaded_scales_the_model_and_holdout_cuts_a_hole():
    stage = Stage(UNLIT, {"surface.shaded": 0.5, "surface.holdout": 0.25, "surface.emission": 0.2})
    stage.add(square())
    assert centre(stage) == approx((*[0.75 * (0.5 + 0.2)] * 3, 0.75))


def test_a_graph_can_let_shadow_rays_alone_through():
    def build(g):
        return {"surface.alpha": g.add("subtract", ONE, g.add("ray"))}

    stage = with_graph(build, shape=sphere())
    stage.add(square(), move(0, 0, -2) @ scale(9))
    stage.sun((1, 0, 2))
    shadow, depth = stage.passes(VIEW, "shadow", "depth")
    behind = depth[..., 0] > depth.min() + 2.5
    assert 0.1 < behind.mean() < 0.9 and np.median(shadow[behind]) == 1
    assert (shadow[behind] < 0.5).mean() < 0.01


def test_each_instance_reads_its_own_attribute_though_one_is_skipped():
    def build(g):
        g.names[0] = "tint"
        tint = g.add("attribute")
        return {"surface.color": tint, "aov.alpha": nth(tint, 1)}

    stage = with_graph(build, UNLIT)
    stage.scene.set_transforms(stage.object, [move(9, 0, 0), np.zeros((4, 4)), np.eye(4)])
    stage.scene.set_object_attribute(stage.object, "tint", [(1, 0, 0, 1), [0] * 4, (0, 1, 1, 0.3)])
    assert centre(stage) == approx((0, 1, 1, 1))
    assert centre(stage, "aov.alpha") == approx((0.3, 0.3, 0.3, 1))
    assert not centre(stage, "aov.other").any()


def test_a_soft_shadow_is_cut_crisply_where_the_geometry_says():
    def build(g):
        light = g.add("diffuse_light", g.add("normal"))
        return {"surface.color": g.add("less_than", number(0.5), light)}

    stage = with_graph(build, UNLIT)
    stage.add(square(), move(-10, 0, 2) @ scale(10), settings={"object.visible": False})
    stage.sun((0, 0, 1), settings={"light.angle": 20})
    rows = stage.rgb(VIEW)[VIEW.height // 2 - 10 : VIEW.height // 2 + 10, :, 0]
    inside = rows[:, VIEW.width // 2 - 15 : VIEW.width // 2 + 15]
    assert inside.sum(1) == approx(15, abs=0.5)
    assert ((inside > 0.02) & (inside < 0.98)).sum(1).max() <= 1


def test_occlusion_is_the_form_factor():
    """A square overhead, as wide as twice its height, hides 0.554 of the sky."""

    def build(g):
        return {"surface.color": g.add("occlusion", ZERO, ZERO, g.add("normal"), number(9))}

    stage = with_graph(build, UNLIT, {"shadow.samples": 256})
    stage.add(square(), move(0, 0, 1), settings={"object.visible": False})
    assert centre(stage)[0] == approx(1 - 0.554, abs=0.015)


def test_a_world_can_light_the_scene_with_other_than_it_shows():
    stage, graph = Stage({"film.transparent": False, "toon.ambient": 0}), native.Graph()
    upper = graph.add("less_than", ZERO, nth(graph.add("separate", graph.add("position")), 1))
    is_light = nth(graph.add("ray"), 1)
    graph.outputs = {"world.color": graph.add("choose", is_light, upper, vector((0, 0, 1)))}
    stage.scene.set_graph(native.SCENE, graph)
    stage.add(square(), scale(0.5), {"surface.color": 1})
    assert centre(stage)[:3] == approx([0.5] * 3, abs=0.005)
    assert stage.rgb(VIEW)[0, 0] == approx((0, 0, 1))


def test_a_lamps_graph_can_undo_its_fall_off():
    stage, graph = Stage({"surface.model": "toon", "lighting.falloff": "physical"}), native.Graph()
    length = nth(graph.add("ray"), 4)
    graph.outputs = {"light.tint": graph.add("multiply", length, length)}
    stage.add(square(), material={"surface.color": 1, "toon.ambient": 0})
    lamp = stage.light("point", (0, 0, 70), {"light.strength": 2 * np.pi**2})
    stage.scene.set_graph(lamp, graph)
    assert centre(stage)[0] == approx(0.5, abs=0.002)
