"""What reaches what: lights' switches, links and shapes, the world, filters and holes."""

import math

import bpy
import numpy as np

from . import stage
from .lights import compare_with_cycles, matte_floor
from .stage import assert_alike, assert_close, assign, at, node, primitive, render, scene
from .strands import furry

RED, BLUE = (1, 0, 0), (0, 0, 1)


def cycles_with_bounces():
    def bouncing():
        scene().cycles.max_bounces = 4
        return render()

    return stage.render_cycles(16, bouncing)


def colored_world(color):
    stage.plug(color, stage.black_world().nodes["Background"].inputs["Color"])
    scene().inkray.key_mode = "off"
    return scene().world


def lit_by_nodes(kind, **inputs):
    def build(tree):
        return node(tree, "ShaderToRGB", {0: node(tree, kind, {0: (1, 1, 1), **inputs})})

    return stage.material(build)


def case_a_lamps_factors_and_switches_count_in_shader_to_rgb():
    """In EEVEE each factor multiplies its kind of light."""
    stage.black_world()
    primitive("plane", lit_by_nodes("BsdfDiffuse"), size=1, location=(-1, 0, 0))
    primitive("plane", lit_by_nodes("BsdfGlossy", Roughness=0.8), size=1, location=(1, 0, 0))
    sun = stage.light()

    def both():
        picture = render()
        return np.array([at(picture, x, 0)[0] for x in (-1, 1)])

    whole = both()
    assert_close(whole, (1, 1 / (4 * 0.8**4)))
    for factors in ((0.25, 1), (1, 0.25), (0, 2), (2, 0)):
        sun.data.diffuse_factor, sun.data.specular_factor = factors
        assert_close(both(), whole * factors, what=f"factors {factors}")
    assign(sun.data, diffuse_factor=1, specular_factor=1)
    for switches in ((False, True), (True, False)):
        sun.visible_diffuse, sun.visible_glossy = switches
        assert_close(both(), whole * switches, what=f"switches {switches}")


def case_a_portal_gives_no_light():
    matte_floor()
    stage.light("SUN", 1)
    stage.light("AREA", 200, location=(0, 0, 2)).data.cycles.is_portal = True
    compare_with_cycles("a sun and a portal")


def case_a_scaled_spot_has_an_oval_cone():
    matte_floor()
    lamp = stage.light("SPOT", 300, location=(0, 0, 3), rotation_euler=(0, 0, 0.5))
    assign(lamp.data, spot_size=math.radians(40), spot_blend=0)
    lamp.scale = (3, 1, 2)
    scene().render.resolution_x = scene().render.resolution_y = 96
    radius = 3 * math.tan(math.radians(20))
    assert_close((render()[..., 0] > 0.2).mean() * 16, math.pi * 1.5 * 0.5 * radius**2, 0.08)
    if bpy.app.version >= (4, 0):  # before that, only EEVEE scales the cone
        scene().render.resolution_x = scene().render.resolution_y = 32
        assign(lamp.data, spot_size=math.radians(60), spot_blend=0.5)
        compare_with_cycles("scaled spot")


def case_spread_matches_cycles():
    matte_floor()
    lamp = stage.light("AREA", 8, location=(0.5, 0, 2), rotation_euler=(0, 0.3, 0.4))
    for shape, size, spread in (
        ("RECTANGLE", 1, 150),
        ("RECTANGLE", 1, 60),
        ("RECTANGLE", 1.5, 10),
        ("ELLIPSE", 1.5, 30),
        ("DISK", 0.05, 90),
    ):
        assign(lamp.data, shape=shape, size=size, size_y=2, spread=math.radians(spread))
        compare_with_cycles(f"{shape.lower()} with a spread of {spread}", 512)


def case_a_narrow_spread_sharpens_shadows():
    matte_floor()
    lamp = stage.light("AREA", 50, location=(0, 0, 3))
    assign(lamp.data, size=6, spread=math.radians(30))
    primitive("plane", size=1.5, location=(0.6, 0.3, 1.5)).visible_camera = False
    ours, theirs = render()[..., 0], stage.render_cycles(512)[..., 0]
    print(f"Measured: off by {np.abs(ours - theirs).max() / theirs.max():.3f} of the peak")
    assert theirs.min() < 0.02 * theirs.max()
    assert_close(ours, theirs, 0.12 * theirs.max())


def linked(lamp, role, **states):
    """`states` gives the objects or collections to include and to exclude."""
    collection = bpy.data.collections.new("-Linked, by name")
    setattr(lamp.light_linking, f"{role}_collection", collection)
    for state, members in states.items():
        for member in members:
            if isinstance(member, bpy.types.Object):
                collection.objects.link(member)
                entry = collection.collection_objects[-1]
            else:
                collection.children.link(member)
                entry = collection.collection_children[-1]
            entry.light_linking.link_state = state.upper()


def cards_to_link(z):
    """Two objects, one in a collection, and an instance of a fourth."""
    if bpy.app.version < (4, 0):
        stage.skip("light linking came with Blender 4.0")
    paint = stage.material((0.8, 0.8, 0.8))
    cards = [primitive("plane", paint, size=0.5, location=(x - 1.5, 0, z)) for x in range(4)]
    group, source = bpy.data.collections.new("Group"), bpy.data.collections.new("Source")
    group.objects.link(cards[1])
    group.objects.link(cards[2])
    scene().collection.objects.unlink(cards[3])
    source.objects.link(cards[3])
    parent = stage.add("Parent", None, instance_type="COLLECTION", instance_collection=source)
    return cards, group, parent


def links_to_try(cards, group, parent):
    return (
        ({"include": [cards[0]]}, (1, 0, 0, 0)),
        ({"exclude": [cards[0]]}, (0, 1, 1, 1)),
        ({"include": [group], "exclude": [cards[2]]}, (0, 1, 0, 0)),
        ({"include": [parent]}, (0, 0, 0, 1)),
        ({"exclude": [cards[3]]}, (1, 1, 1, 0)),
        ({}, (1, 1, 1, 1)),
    )


def case_light_linking_matches_cycles():
    things = cards_to_link(0)
    stage.black_world()
    assign(scene().inkray, toon_ambient=(0, 0, 0))
    scene().render.use_persistent_data = True
    sun = stage.light()
    for states, reached in links_to_try(*things):
        linked(sun, "receiver", **states)
        for picture in (render(), stage.render_cycles(1)):
            seen = [at(picture, x - 1.5, 0)[0] for x in range(4)]
            assert_close(seen, 0.8 * np.array(reached), 0.01, states)


def case_shadow_linking_matches_cycles():
    things = cards_to_link(1)
    matte_floor()
    sun = stage.light(rotation_euler=(math.radians(45), 0, 0))
    for states, casts in links_to_try(*things):
        linked(sun, "blocker", **states)
        for picture in (render(), stage.render_cycles(1)):
            seen = [at(picture, x - 1.5, 1)[0] for x in range(4)]
            assert_close(seen, 0.8 * 0.5**0.5 * (1 - np.array(casts)), 0.03, states)


def case_the_worlds_ray_visibility_matches_cycles():
    rays = colored_world((0.2, 0.4, 0.6)).cycles_visibility
    scene().render.film_transparent = False
    assign(scene().inkray, toon_ambient=(0, 0, 0))
    for x, kind in ((-1.5, "BsdfDiffuse"), (-0.5, "BsdfGlossy"), (0.5, "BsdfRefraction")):
        inputs = {"Color": (1, 1, 1), "Roughness": 0}
        shader = stage.material(lambda tree: node(tree, kind, inputs))  # noqa: B023
        primitive("plane", shader, size=0.8, location=(x, 0, 0))
    for index, name in enumerate(("diffuse", "glossy", "transmission", "camera")):
        setattr(rays, name, False)
        expected = np.outer(np.arange(4) != index, (0.2, 0.4, 0.6))
        for picture in (render(), cycles_with_bounces()):
            seen = np.array([at(picture, x - 1.5, 0) for x in range(4)])
            assert_close(seen[:, :3], expected, 0.08, name)
            assert_close(seen[:, 3], 1)
        assert_close([at(render(), x - 1.5, 0)[:3] for x in range(4)], expected, what=name)
        setattr(rays, name, True)


def case_the_world_override_shows_and_lights():
    if not hasattr(bpy.context.view_layer, "world_override"):
        stage.skip("this Blender has no World override")
    night = colored_world(BLUE)
    colored_world(RED)
    scene().render.film_transparent = False
    scene().inkray.toon_ambient = (0, 0, 0)
    primitive("plane", stage.material((0.5, 0.5, 0.5)))
    for bpy.context.view_layer.world_override, color in ((night, BLUE), (None, RED)):
        picture = render()
        assert_close([at(picture, x, 0)[:3] for x in (0, 1.5)], np.outer((0.5, 1), color))


def case_the_layers_filters_match_cycles():
    colored_world(BLUE)
    scene().render.film_transparent = False
    primitive("plane", stage.glow(RED))
    layer = bpy.context.view_layer
    for layer.use_solid, layer.use_sky, expected in (
        (False, True, (BLUE, BLUE)),
        (True, False, (RED, (0, 0, 0))),
    ):
        for picture in (render(), stage.render_cycles(1)):
            assert_close([at(picture, x, 0)[:3] for x in (0, 1.5)], expected)


def case_particle_hair_goes_by_the_curves_filter():
    furry(stage.glow(BLUE)).show_instancer_for_render = True
    layer = bpy.context.view_layer
    for layer.use_solid, layer.use_strand, expected in ((True, False, RED), (False, True, BLUE)):
        for picture in (render(), stage.render_cycles(4)):
            assert_close(picture[..., :3].max((0, 1)), expected, 0.01)


def holdout_where(factor):
    def build(tree):
        red = node(tree, "Emission", {"Color": RED})
        return node(tree, "MixShader", {0: factor(tree), 1: red, 2: node(tree, "Holdout")})

    return stage.material(build)


def right_half(tree):
    x = node(tree, "SeparateXYZ", {0: node(tree, "NewGeometry").outputs["Position"]})
    return node(tree, "Math", {0: x, 1: 0}, operation="GREATER_THAN")


def case_the_holdout_shader_matches_cycles():
    primitive("plane", stage.glow(BLUE), size=8, location=(0, 0, -1))
    card = primitive("plane", stage.glow(RED))
    for factor, expected in (
        (lambda _: 1, [(0, 0, 0, 0)] * 2),
        (lambda _: 0.25, [(0.75, 0, 0, 0.75)] * 2),
        (right_half, [(*RED, 1), (0, 0, 0, 0)]),
    ):
        card.data.materials[0] = holdout_where(factor)
        picture = render()
        assert_close([at(picture, x, 0) for x in (-0.5, 0.5)], expected)
        assert_alike(picture, stage.render_cycles(), 0.002)


def case_the_holdout_shader_has_a_holdout_objects_lines():
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=3)
    primitive("plane", stage.glow(BLUE), size=3, location=(0, -1.5, -1))
    card = primitive("cube", stage.glow(RED), size=1.5, rotation=(0.4, 0.5, 0))
    inked = render()
    card.is_holdout = True
    hole = render()
    card.is_holdout = False
    card.data.materials[0] = stage.material(lambda tree: node(tree, "Holdout"))
    assert_close(render(), hole)
    card.data.materials[0] = holdout_where(right_half)
    half = render()
    assert_close(half[:, :28], inked[:, :28])
    assert_close(half[:, 36:], hole[:, 36:])


def case_a_shadow_catcher_matches_cycles():
    colored_world((0.2, 0.2, 0.2))
    scene().inkray.surface_model = "pbr"
    primitive("plane", stage.material((0.8, 0.8, 0.8)), size=3.5).is_shadow_catcher = True
    primitive("plane", stage.glow(BLUE), size=8, location=(0, 0, -1))
    # High up, so that it hides the sun and next to none of the world.
    primitive("plane", size=1, location=(6, 0, 6))
    primitive("plane", stage.glow(RED), size=0.5, location=(-1.2, 1.2, 0.01))
    stage.light(rotation_euler=(0, math.radians(45), 0))
    left = 0.2 / (0.2 + 0.5**0.5)
    for scene().render.film_transparent, shadow, clear in (
        (True, (0, 0, 0, 1 - left), (0, 0, 0, 0)),
        (False, (*[0.2 * left] * 3, 1), (0.2, 0.2, 0.2, 1)),
    ):
        for picture in (render(), stage.render_cycles(64)):
            seen = [at(picture, *place) for place in ((0, 0), (1.2, -1), (-1.2, 1.2))]
            assert_close(seen, [shadow, clear, (*RED, 1)], 0.025)
