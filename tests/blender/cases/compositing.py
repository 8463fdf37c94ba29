"""The passes that trees made for Cycles or EEVEE read."""

import math

import bpy
import numpy as np

from . import stage
from .passes import compositor
from .stage import assert_alike, assert_close, assign, at, node, primitive, scene
from .visibility import colored_world

IS_5 = bpy.app.version >= (5, 0)
EMIT, ENV = ("Emission", "Environment") if IS_5 else ("Emit", "Env")
DIRECT, COLOR = ("Diffuse Direct", "Diffuse Color") if IS_5 else ("DiffDir", "DiffCol")
GLOSSY = "Glossy Direct" if IS_5 else "GlossDir"
SWITCHES = ("emit", "environment", "mist", "position", "uv", "ambient_occlusion")


def still_life():
    world = colored_world((0.1, 0.2, 0.3))
    assign(world.mist_settings, start=4, depth=3)
    world.light_settings.distance = 1.5
    camera = assign(scene().camera, location=(0, -4, 3), rotation_euler=(0.95, 0, 0))
    camera.data.type = "PERSP"
    stage.light(rotation_euler=(0.5, 0.5, 0))

    def glowing(tree):
        paint = node(tree, "BsdfDiffuse", {"Color": (0.5, 0.5, 0.2)})
        return node(tree, "AddShader", {0: paint, 1: node(tree, "Emission", {0: (0.3, 0, 0.1)})})

    floor = primitive("plane", stage.material((0.8, 0.6, 0.4)), size=3)
    box = primitive("cube", stage.material(glowing), size=1, location=(-0.5, 0, 0.5))
    ball = primitive("uv_sphere", stage.glow((0, 2, 1)), radius=0.4, location=(0.7, -0.4, 0.4))
    for index, obj in enumerate((floor, box, stage.smooth(ball))):
        obj.pass_index, obj.active_material.pass_index = 3 + index, 3000 - index


def case_data_passes_match_cycles():
    still_life()
    for name in (*SWITCHES, "object_index", "material_index"):
        setattr(bpy.context.view_layer, f"use_pass_{name}", True)
    for scene().world.mist_settings.falloff in ("QUADRATIC", "LINEAR", "INVERSE_QUADRATIC"):
        ours, theirs = stage.render_passes(), stage.render_cycles(64, stage.render_passes)
        assert_alike(ours["ViewLayer.Mist.Z"], theirs["ViewLayer.Mist.Z"], 0.003)
    names = [x for x in theirs if x.startswith("ViewLayer.") and "Combined" not in x]
    assert len(names) == 18, names
    for name in names:
        error = np.abs(ours[name] - theirs[name])
        print(f"Measured: {name} is off Cycles' by {error.mean():.4f}, of {theirs[name].max():.2f}")
        if "Index" in name or "Position" in name:  # one sample each, which may fall either side
            assert (error > 0.02).mean() < 0.02, name
        else:
            assert_alike(
                ours[name], theirs[name], 0.015 if "A" in name.split(".")[1] else 0.004, name
            )


def wired_for_cycles():
    """Gives the tree, its Render Layers node's outputs, and the socket of its result."""
    scene().render.engine = "CYCLES"
    scene().cycles.use_denoising = True
    tree, result = compositor()
    bpy.context.view_layer.update_render_passes()
    return tree, tree.nodes["Render Layers"].outputs, result


def with_inkray():
    scene().render.engine = "INKRAY"
    return stage.render_warnings()


def mixed(tree, how, a, b):
    if not IS_5:
        return node(tree, "CompositorNodeMixRGB", {0: 1, 1: a, 2: b}, blend_type=how)
    return node(tree, "ShaderNodeMix", {0: 1, 6: a, 7: b}, data_type="RGBA", blend_type=how)


def case_noisy_image_is_the_picture():
    still_life()
    plain = stage.render()
    _, outputs, result = wired_for_cycles()
    stage.plug(outputs["Noisy Image"], result)
    picture, warnings = with_inkray()
    assert_close(picture, plain)
    assert warnings == []


def case_a_tree_that_adds_up_the_light_passes_gives_the_picture():
    still_life()
    scene().render.film_transparent = False
    scene().inkray.film_clamp_edges = False
    plain = stage.render()
    for name in ("emit", "environment", "diffuse_direct", "diffuse_color", "glossy_direct"):
        setattr(bpy.context.view_layer, f"use_pass_{name}", True)
    tree, outputs, result = wired_for_cycles()
    total = mixed(tree, "MULTIPLY", outputs[DIRECT], outputs[COLOR])
    for name in (GLOSSY, EMIT, ENV):
        total = mixed(tree, "ADD", total, outputs[name])
    stage.plug(total, result)
    picture, warnings = with_inkray()
    assert_alike(picture[..., :3], plain[..., :3], 0.001)
    assert [sum(f"'{x}'" in each for each in warnings) for x in (DIRECT, GLOSSY)] == [1, 1]
    assert len(warnings) == 2, warnings


def case_a_pass_that_the_tree_cannot_get_is_named():
    primitive("plane")
    layer = assign(bpy.context.view_layer, use_pass_emit=True)
    _, outputs, result = wired_for_cycles()
    stage.plug(outputs[EMIT], result)
    assert with_inkray()[1] == []
    layer.use_pass_emit = False
    (warning,) = with_inkray()[1]
    assert f"'{EMIT}'" in warning
    scene().render.use_compositing = False
    assert with_inkray()[1] == []


def case_every_pass_of_cycles_is_given_or_named():
    primitive("plane")
    layer = bpy.context.view_layer
    for group in (layer, layer.cycles):
        for each in group.bl_rna.properties:
            if each.type == "BOOLEAN" and "pass" in each.identifier:
                setattr(group, each.identifier, True)
    layer.lightgroups.add()
    tree, outputs, _ = wired_for_cycles()
    names = [each.name for each in outputs if each.enabled]
    for name in names:
        stage.plug(outputs[name], node(tree, "CompositorNodeBlur").inputs[0])
    warnings = "\n".join(with_inkray()[1])
    given = {each.name for each in tree.nodes["Render Layers"].outputs if each.enabled}
    assert len(names) > 35
    assert [name for name in names if name not in given and f"'{name}'" not in warnings] == []
    scene().render.use_compositing = False
    channels = stage.render_passes()
    for name, value in (("Vector.X", 0), (f"{GLOSSY}.R", 0), ("Shadow Catcher.R", 1)):
        assert_close(channels[f"ViewLayer.{name}"], value, what=name)
        assert f"'{name.split('.')[0]}'" in warnings


def case_mist_is_measured_from_the_camera():
    primitive("plane", size=8, rotation=(0, math.radians(-45), 0))
    assign(colored_world((0, 0, 0)).mist_settings, start=8, depth=4, falloff="LINEAR")
    bpy.context.view_layer.use_pass_mist = True
    mist = stage.render_passes()["ViewLayer.Mist.Z"]
    assert_close([at(mist, x, 0) for x in (-1, 1)], np.array((0.75, 0.25)) - 1 / 128)
