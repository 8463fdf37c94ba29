"""How trees are put together: groups, zones, images, outputs, and trees that are too large."""

import time

import bpy
import numpy as np

from . import stage
from .materials import ORANGE, TEAL, assert_as_cycles, card, emitting, mix, texture
from .stage import assert_close, assign, at, material, node, plug, primitive, render, scene


def new_group(*outputs):
    tree = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    for side, name in (("INPUT", "In"), *(("OUTPUT", each) for each in outputs)):
        if bpy.app.version >= (4, 0):
            tree.interface.new_socket(name, in_out=side, socket_type="NodeSocketColor")
        else:
            getattr(tree, f"{side.lower()}s").new("NodeSocketColor", name)
    return tree, node(tree, "NodeGroupInput").outputs["In"]


def png(name, color):
    made = bpy.data.images.new(name, 4, 4, alpha=True)
    made.pixels.foreach_set(np.tile(np.float32(color), 16))
    assign(made, filepath_raw=str(stage.folder / f"{name}.png"), file_format="PNG").save()
    bpy.data.images.remove(made)
    return bpy.data.images.load(str(stage.folder / f"{name}.png"))


def case_the_output_for_eevee_wins_even_inside_a_group():
    group, given = new_group()
    node(group, "OutputMaterial", {0: node(group, "Emission", {0: given})}, target="EEVEE")
    tree = card(TEAL).active_material.node_tree
    node(tree, "Group", {"In": ORANGE}, node_tree=group)
    assert_close(at(render(), 0, 0)[:3], ORANGE)


def case_groups_that_double_are_refused_quickly():
    inner = None
    for _ in range(16):
        group, value = new_group("Out")
        for _ in range(2):
            value = node(group, "Group", {0: value}, node_tree=inner) if inner else value
        node(group, "NodeGroupOutput", {0: value})
        inner = group
    made = material(lambda tree: node(tree, "Group", node_tree=inner), "Bomb")
    materials, warnings = stage.addon("read.materials"), []
    start = time.process_time()
    found = materials.read(made, None, stage.addon("read.images").Images(warnings.append))
    print(f"Measured: refused in {time.process_time() - start:.2f} s")
    assert found.graph is None and len(warnings) == 1
    assert "'Bomb'" in warnings[0] and "over 30000" in warnings[0]


def case_a_long_chain_needs_no_deep_recursion():
    def build(tree):
        value = node(tree, "Value")
        value.outputs[0].default_value = 0
        for _ in range(600):
            value = node(tree, "Math", {0: value, 1: 0.001})
        return value

    emitting(build)
    assert_close(at(render(), 0, 0)[:3], 0.6)


def case_zones_bundles_and_switches():
    if bpy.app.version < (5, 0):
        stage.skip("shaders have zones from Blender 5.0")

    def zone(tree, kind):
        first, last = node(tree, f"{kind}Input"), node(tree, f"{kind}Output")
        first.pair_with_output(last)
        return first, last

    def build(tree):
        opening, closing = zone(tree, "NodeClosure")
        call = node(tree, "NodeEvaluateClosure", {0: closing})
        for each in (closing, call):
            each.input_items.new("RGBA", "Given")
            each.output_items.new("RGBA", "Made")
        plug(mix(tree, "MULTIPLY", 1, opening.outputs[0], texture(tree)), closing.inputs[0])
        first, last = zone(tree, "GeometryNodeRepeat")
        last.repeat_items.new("RGBA", "Color")
        plug(node(tree, "Math", {0: 1, 1: 2}), first.inputs[0])
        plug(ORANGE, first.inputs[1])
        plug(first.outputs[1], call.inputs[1])
        step = node(tree, "Math", {0: first.outputs[0], 1: 0.1}, operation="MULTIPLY")
        plug(mix(tree, "ADD", 1, call, step), last.inputs[0])
        packed, unpacked = node(tree, "NodeCombineBundle"), node(tree, "NodeSeparateBundle")
        for each in (packed, unpacked):
            each.bundle_items.new("RGBA", "Kept")
        plug(last, packed.inputs[0])
        plug(packed, unpacked.inputs[0])
        switch = node(tree, "GeometryNodeMenuSwitch", {1: TEAL, 2: unpacked})
        switch.inputs[0].default_value = "B"
        return switch

    emitting(build)
    assert render()[..., 0].std() > 0.05
    assert_as_cycles("zones")


def case_animated_and_driven_values():
    tree = emitting(lambda tree: node(tree, "CombineXYZ")).active_material.node_tree
    x, y = tree.nodes["Combine XYZ"].inputs[:2]
    for frame in (1, 2):
        x.default_value = frame / 4
        x.keyframe_insert("default_value", frame=frame)
    y.driver_add("default_value").driver.expression = "frame / 10"
    for frame in (1, 2):
        scene().frame_set(frame)
        assert_close(at(render(), 0, 0)[:2], (frame / 4, frame / 10))


def case_a_sequence_plays():
    colors = [(*row, 1) for row in np.eye(3)]
    frames = [png(f"mouth_{index + 1:04}", color) for index, color in enumerate(colors)]
    tree = emitting(
        lambda t: texture(t, image=assign(frames[0], source="SEQUENCE"))
    ).active_material
    user = tree.node_tree.nodes["Image Texture"].image_user
    assign(user, frame_duration=2, frame_start=5, frame_offset=1, use_cyclic=True)
    scene().render.use_persistent_data = True
    for frame, shown in ((5, 1), (6, 2), (7, 1)):
        scene().frame_set(frame)
        assert_close(at(render(), 0, 0), colors[shown], what=f"frame {frame}")


def case_udim_tiles_packed_or_not():
    skin, _ = png("skin.1001", (1, 0, 0, 1)), png("skin.1012", (0, 0, 1, 1))
    skin.source = "TILED"
    if len(skin.tiles) < 2:
        skin.tiles.new(1012)
    skin.reload()
    for corner in emitting(lambda tree: texture(tree, image=skin)).data.uv_layers[0].data:
        corner.uv *= 2
    for is_packed in (False, True):
        if is_packed:
            skin.pack()
            (stage.folder / "skin.1012.png").unlink()
        picture = render()
        assert_close([at(picture, x, x)[:3] for x in (-1, 1)], [(1, 0, 0), (0, 0, 1)])


def case_alpha_modes_and_colour_spaces():
    image = png("faint", (0.4, 0.2, 0.5, 0.6))
    tree = emitting(lambda tree: texture(tree, image=image)).active_material.node_tree
    strength = tree.nodes["Emission"].inputs[1]
    # Older Cycles multiplies a premultiplied PNG by its alpha once more.
    modes = ["STRAIGHT", "CHANNEL_PACKED", "NONE"] + ["PREMUL"] * (bpy.app.version >= (5,))
    for is_used in (False, True):
        if is_used:
            plug(tree.nodes["Image Texture"].outputs[1], strength)
        for image.alpha_mode in modes:
            assert_as_cycles(f"{image.alpha_mode} {is_used}")
    # Opaque, as Cycles divides by the alpha before it decodes, whatever the mode.
    image = tree.nodes["Image Texture"].image = png("solid", (0.4, 0.2, 0.5, 1))
    spaces = image.colorspace_settings.bl_rna.properties["name"].enum_items.keys()
    for name in sorted({"Filmic Log", "Linear ACES", "ACEScg", "Display P3"}.intersection(spaces)):
        image.colorspace_settings.name = name
        assert_as_cycles(name, 0.01)


def case_shaders_mix_by_a_varying_factor():
    scene().inkray.style = "authored"
    primitive("plane", stage.glow(ORANGE), size=4, location=(0, 0, -1)).visible_shadow = False
    stage.black_world()
    stage.light()
    obj = primitive("plane", material(ORANGE), size=4)
    for kind, first, second in (
        ("MixShader", "BsdfDiffuse", "Emission"),
        ("MixShader", "Emission", "BsdfTransparent"),
        ("MixShader", "Holdout", "Emission"),
        ("AddShader", "BsdfTransparent", "Emission"),
        ("AddShader", "BsdfDiffuse", "BsdfDiffuse"),
    ):

        def build(tree, kind=kind, names=(first, second)):
            shaders = [node(tree, name, {} if name == "Holdout" else {0: TEAL}) for name in names]
            inputs = [texture(tree), *shaders] if kind == "MixShader" else shaders
            return node(tree, kind, dict(enumerate(inputs)))

        obj.data.materials[0] = material(build)
        assert_as_cycles(f"{kind} of {first} and {second}", 0.02)  # pbr is 3% darker


def case_aovs_are_passes():
    for name, kind in (("Mask", "VALUE"), ("Tint", "COLOR")):
        assign(bpy.context.view_layer.aovs.add(), name=name, type=kind)
    tree = card(TEAL).active_material.node_tree
    for name, inputs in (("Mask", {1: 0.25}), ("Tint", {0: texture(tree)})):
        output = node(tree, "OutputAOV", inputs)
        setattr(output, "aov_name" if hasattr(output, "aov_name") else "name", name)
    ours, theirs = stage.render_passes(), stage.render_cycles(how=stage.render_passes)
    for channel in ("Mask.X", "Tint.R", "Tint.B", "Tint.A"):
        assert theirs[f"ViewLayer.{channel}"].mean() > 0.1
        stage.assert_alike(ours[f"ViewLayer.{channel}"], theirs[f"ViewLayer.{channel}"], 0.005)


def case_generated_coordinates_stick_to_a_deforming_mesh():
    obj = emitting(lambda tree: node(tree, "TexCoord").outputs["Generated"])
    obj.shape_key_add()
    key = assign(obj.shape_key_add(), value=1)
    for point in key.data:
        point.co.x = point.co.x / 2 + 1
    assert_close(at(render(), 1, 0)[:2], (0.5, 0.5), 0.02)
    assert_as_cycles("deformed")


def case_the_worlds_and_a_lamps_trees():
    scene().inkray.style = "authored"
    scene().render.film_transparent = False
    scene().camera.data.type = "PERSP"
    tree = stage.black_world()
    place = node(tree, "TexChecker", {"Color1": ORANGE, "Color2": TEAL, "Scale": 6})
    is_seen = node(tree, "LightPath").outputs["Is Camera Ray"]
    plug(mix(tree, "MIX", is_seen, (0.1, 0.1, 0.1), place), tree.nodes["Background"].inputs[0])
    primitive("plane", material((1, 1, 1)), size=4)
    tree = stage.nodes_of(stage.light("POINT", 200, location=(0, 0, 3)).data)
    gobo = node(tree, "TexChecker", {0: node(tree, "TexCoord").outputs["Normal"], "Color1": TEAL})
    plug(gobo, tree.nodes["Emission"].inputs[0])
    picture, warnings = stage.render_warnings()
    assert not warnings, warnings
    stage.assert_alike(picture, stage.render_cycles(32), 0.012)


def case_changing_one_value_reads_and_compiles_one_material():
    scene().render.use_persistent_data = True
    for x in (-1, 1):
        obj = primitive("plane", material(lambda t: node(t, "TexChecker")), location=(x, 0, 0))
    materials, final = stage.addon("read.materials"), stage.addon("render.final")
    read, compiled, real = [], [], (materials.read, final.render_frame)

    def counted(engine, depsgraph, session, changes):
        real[1](engine, depsgraph, session, changes)
        compiled.append(session.mirror.scene.stats().graphs_compiled)

    materials.read = lambda each, *rest: (read.append(each.name), real[0](each, *rest))[1]
    final.render_frame = counted
    try:
        render()
        obj.active_material.node_tree.nodes["Checker Texture"].inputs["Scale"].default_value = 2
        render()
    finally:
        materials.read, final.render_frame = real
    assert compiled == [2, 1] and read[2:] == [obj.active_material.name], (compiled, read)
