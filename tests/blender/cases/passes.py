"""Passes for the compositor."""

import json
import math

import bpy
import numpy as np

from . import stage
from .stage import assert_close, assign, at, node, primitive, scene


def pixel(channels, name, letters, x, y):
    return [at(channels[f"ViewLayer.{name}.{letter}"], x, y) for letter in letters]


def case_each_pass_holds_what_it_says():
    layer = bpy.context.view_layer
    assign(
        layer,
        use_pass_z=True,
        use_pass_normal=True,
        use_pass_diffuse_color=True,
        use_pass_shadow=True,
    )
    assign(layer.inkray, use_pass_lines=True, use_pass_fill=True)
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=3)
    primitive("plane", stage.material((0.2, 0.4, 0.6)), size=3)
    primitive("plane", size=0.5, location=(1, 0, 1), rotation=(0.5, 0, 0))
    stage.light(rotation_euler=(0, math.radians(45), 0))
    channels = stage.render_passes()
    base_color = "Diffuse Color" if bpy.app.version >= (5, 0) else "DiffCol"
    assert_close(pixel(channels, "Depth", "Z", -1, 0), 10)
    assert pixel(channels, "Depth", "Z", 1.9, 1.9) == [np.float32(1e10)]
    assert_close(pixel(channels, "Normal", "XYZ", 1, 0), (0, -math.sin(0.5), math.cos(0.5)))
    assert_close(pixel(channels, base_color, "RGB", -1, 0), (0.2, 0.4, 0.6))
    assert_close([pixel(channels, "Shadow", "RGB", x, 0) for x in (-1, 0)], [(1, 1, 1), (0, 0, 0)])
    assert_close([pixel(channels, "Lines", "A", x, 0) for x in (-1.5, -1)], [[1], [0]])
    cover = channels["ViewLayer.Lines.A"]
    for letter in "RGBA":
        lines, fill = (channels[f"ViewLayer.{name}.{letter}"] for name in ("Lines", "Fill"))
        assert_close(lines + fill * (1 - cover), channels[f"ViewLayer.Combined.{letter}"], 0.01)


def compositor():
    if bpy.app.version < (5, 0):
        scene().use_nodes = True
        return scene().node_tree, scene().node_tree.nodes["Composite"].inputs[0]
    tree = scene().compositing_node_group = bpy.data.node_groups.new("Tree", "CompositorNodeTree")
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    node(tree, "CompositorNodeRLayers")
    return tree, node(tree, "NodeGroupOutput").inputs[0]


def case_blenders_cryptomatte_node_picks_by_name():
    layer = bpy.context.view_layer
    assign(layer, use_pass_cryptomatte_object=True, use_pass_cryptomatte_material=True)
    paint = stage.material((1, 1, 1), "краска")
    assign(primitive("plane", paint, size=1.03, location=(-1, 0, 0)), name="Left 左")
    primitive("plane", paint, size=0.5, location=(0, 1, 0))
    primitive("plane", stage.material((1, 1, 1)), size=1, location=(1, 0, 0))
    manifests = [json.loads(v) for k, v in stage.render_passes().items() if k.endswith("manifest")]
    assert sorted(map(sorted, manifests)) == [
        ["Left 左", "Plane", "Plane.001"],
        ["Material", "краска"],
    ]
    tree, result = compositor()
    picker = node(tree, "CompositorNodeCryptomatteV2", source="RENDER", scene=scene())
    stage.plug(picker.outputs["Matte"], result)
    for kind, name, area in (
        ("Object", "Left 左", 1.03**2),
        ("Material", "краска", 1.03**2 + 0.25),
    ):
        assign(picker, layer_name=f"ViewLayer.Crypto{kind}", matte_id=name)
        matte = stage.render()[..., 0]
        assert at(matte, -1, 0) == 1 and at(matte, 1, 0) == 0
        assert_close(matte.mean() * 16, area, 0.02, kind)


def case_the_compositor_gets_the_ink_passes():
    primitive("plane", size=2)
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_color=(1, 0, 0))
    tree, result = compositor()
    bpy.context.view_layer.inkray.use_pass_lines = True
    stage.plug(tree.nodes["Render Layers"].outputs["Lines"], result)
    assert_close(stage.render()[32, [15, 32]], [(1, 0, 0, 1), (0, 0, 0, 0)], 0.05)
