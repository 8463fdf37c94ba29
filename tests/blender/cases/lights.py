"""A scene keeps its brightness when its engine changes."""

import math

import bpy
import numpy as np

from . import stage
from .stage import assert_close, assign, at, node, primitive, render, render_cycles, scene


def matte_floor():
    scene().render.resolution_x = scene().render.resolution_y = 32
    scene().inkray.surface_model = "pbr"
    primitive("plane", stage.material((0.8, 0.8, 0.8)), size=8)
    return stage.black_world()


def compare_with_cycles(what, samples=64):
    """In blocks of 4 x 4 pixels, wherever there is a fair amount of light."""
    ours, theirs = (
        x[..., :3].reshape(8, 4, 8, 4, 3).mean((1, 3)) for x in (render(), render_cycles(samples))
    )
    is_lit = theirs > 0.25 * theirs.max()
    ratios = ours[is_lit] / theirs[is_lit]
    print(f"Measured: {what} is {ratios.min():.3f} to {ratios.max():.3f} of Cycles'")
    assert_close(ratios, 1, 0.05, what)
    assert_close(ours, theirs, 0.05 * theirs.max(), what)


def case_sun_matches_cycles():
    matte_floor()
    stage.light("SUN", 2, rotation_euler=(0.6, 0, 0.4)).data.color = (1, 0.8, 0.6)
    compare_with_cycles("sun")


def case_point_matches_cycles():
    matte_floor()
    lamp = stage.light("POINT", 200, location=(0.5, 0, 3))
    for radius in (0, 0.25):
        lamp.data.shadow_soft_size = radius
        compare_with_cycles(f"point of radius {radius}")


def case_spot_matches_cycles():
    matte_floor()
    lamp = stage.light("SPOT", 300, location=(0.5, 0, 3), rotation_euler=(0, 0.15, 0))
    assign(lamp.data, spot_size=math.radians(65), spot_blend=0.4)
    compare_with_cycles("spot")


def case_area_matches_cycles():
    matte_floor()
    lamp = stage.light("AREA", 60, location=(0.5, 0, 3), rotation_euler=(0, 0.3, 0))
    lamp.scale = (1.5, 0.7, 1)
    for shape in ("SQUARE", "RECTANGLE", "DISK", "ELLIPSE"):
        assign(lamp.data, shape=shape, size=1, size_y=2)
        compare_with_cycles(f"{shape.lower()} area")


def case_exposure_temperature_and_normalize_match_cycles():
    if bpy.app.version < (4, 5):
        stage.skip("lights gained these settings in Blender 4.5")
    matte_floor()
    lamp = stage.light("AREA", 10, location=(0, 0, 3), scale=(1.5, 1, 1))
    assign(lamp.data, exposure=1.5, use_temperature=True, temperature=4000, normalize=False)
    compare_with_cycles("area, not normalised")
    lamp.data.type = "POINT"
    assign(lamp.data, shadow_soft_size=0.2)
    compare_with_cycles("point, not normalised")


def case_a_lights_emission_node_counts():
    matte_floor()
    emission = stage.nodes_of(stage.light("SUN", 1).data).nodes["Emission"]
    stage.plug((1, 0.5, 0.4), emission.inputs["Color"])
    stage.plug(3, emission.inputs["Strength"])
    compare_with_cycles("sun with nodes")


def case_world_colour_matches_cycles():
    background = matte_floor().nodes["Background"]
    stage.plug((0.3, 0.4, 0.5), background.inputs["Color"])
    stage.plug(2, background.inputs["Strength"])
    scene().inkray.key_mode = "off"
    compare_with_cycles("world")


def case_world_image_lies_as_in_cycles():
    u, v = np.meshgrid(np.linspace(0, 2 * np.pi, 64, endpoint=False), np.linspace(0, 1, 32))
    sky = stage.image(np.dstack([1 + np.sin(u), 1 + np.cos(u), 2 * v, v * 0 + 1]), is_float=True)
    tree = stage.black_world()
    direction = node(tree, "TexCoord").outputs["Generated"]
    turned = node(tree, "Mapping", {"Vector": direction, "Rotation": (0, 0, 0.7)})
    environment = node(tree, "TexEnvironment", {"Vector": turned}, image=sky)
    stage.plug(environment, tree.nodes["Background"].inputs["Color"])
    stage.plug(0.5, tree.nodes["Background"].inputs["Strength"])
    scene().render.film_transparent = False
    assign(scene().camera, rotation_euler=(1.3, 0, 0.5)).data.type = "PERSP"
    scene().camera.data.lens = 20
    stage.assert_alike(render(), render_cycles(), 0.005)


def case_no_light_gets_the_key_light():
    primitive("plane", stage.material((1, 1, 1)))
    assign(scene().inkray, key_elevation=90, key_color=(0.5, 0.5, 0.5), key_ambient=(0, 0, 0))
    assign(scene().inkray, key_space="world", toon_ambient=(0, 0, 0))
    assert_close(at(render(), 0, 0), (0.5, 0.5, 0.5, 1))


def case_shadow_switches():
    primitive("plane", stage.material((1, 1, 1)), size=8)
    blocker = primitive("plane", size=1, location=(1, 0, 1))
    sun = stage.light(rotation_euler=(0, math.radians(45), 0))
    stage.black_world()
    lit, shaded = 0.05 + 0.7, 0.05 + 0.1
    for owner, name in (
        (sun.data, "use_shadow"),
        (blocker, "visible_shadow"),
        (blocker.inkray, "object_cast_shadows"),
    ):
        assert_close(at(render(), 0, 0)[0], shaded)
        setattr(owner, name, False)
        assert_close(at(render(), 0, 0)[0], lit, what=name)
        setattr(owner, name, True)


def case_a_probe_lights_openlit_with_its_surroundings():
    stage.black_world()
    assign(scene().inkray, surface_model="openlit", key_mode="off", openlit_min=0)
    primitive("plane", stage.material((1, 1, 1)), size=0.1)
    primitive("cube", stage.glow((0, 0.5, 0)), size=40)
    scene().camera.data.ortho_scale = 0.05
    assert_close(at(render(), 0, 0)[:3], 0)
    kind = "SPHERE" if bpy.app.version >= (4, 1) else "CUBE"
    stage.add("Probe", bpy.data.lightprobes.new("Probe", kind), location=(0, 0, 1))
    assert_close(at(render(), 0, 0)[:3], (0, 0.5, 0), 0.03)
