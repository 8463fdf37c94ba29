"""The VRM add-on's MToon materials, from its own files, with that add-on absent."""

import math

import bpy
import numpy as np

from . import stage
from .stage import assert_close, assign, at, primitive, scene

OUTPUT = "Mtoon1Material.Mtoon1Output"


def appended(path, name):
    with bpy.data.libraries.load(stage.shared(f"assets/blend/{path}")) as (_, wanted):
        wanted.materials = [name]
    scene().inkray.surface_mtoon_replaces = "toon"
    stage.black_world()
    return wanted.materials[0]


def lit_and_shade():
    return appended("vrm_litshade/mtoon1_vrm0_gamma.blend", "LitShade")


def textured():
    return appended("vrm_mtoon/uv_transform_template.blend", "Material")


def set_sockets(node, values):
    for name, value in values.items():
        node.inputs[name].default_value = value


def ball(material):
    obj = primitive("uv_sphere", material, segments=96, ring_count=48)
    stage.smooth(obj)
    return obj


def case_lit_and_shade_are_the_authors_colours():
    material = lit_and_shade()
    ball(material)
    stage.light(rotation_euler=(0, math.pi / 2, 0))
    picture, warnings = stage.render_warnings()
    assert not warnings
    assert_close(at(picture, 0.5, 0)[:3], (0, 0.5, 0.5))
    assert_close(at(picture, -0.5, 0)[:3], (0.5, 1, 0.5))
    set_sockets(material.node_tree.nodes[OUTPUT], {"Shading Shift": 0.7})
    material.inkray.mtoon_shade_color = (1, 0, 0)
    picture = stage.render()
    assert_close(at(picture, -0.5, 0)[:3], (0, 0.5, 0.5))
    assert_close(at(picture, -0.85, 0)[:3], (1, 0, 0))


def case_another_model_takes_the_lit_colour():
    material = lit_and_shade()
    primitive("plane", material)
    stage.light()
    material.inkray.surface_model = "toon"
    assert_close(at(stage.render(), 0, 0)[:3], (0.05, 0.55, 0.55))


def case_textures_are_placed_and_scrolled_as_in_gltf():
    material = textured()
    nodes = material.node_tree.nodes
    quarters = np.array([[(1, 0, 0, 1), (0, 1, 0, 1)], [(0, 0, 1, 1), (1, 1, 1, 1)]])
    nodes["Mtoon1BaseColorTexture.Image"].image = stage.image(quarters)
    primitive("plane", material)
    stage.light()

    def shown():
        picture = stage.render()
        return [[at(picture, x, y) for x in (-0.5, 0.5)] for y in (-0.5, 0.5)]

    assert_close(shown(), quarters)
    # glTF's v runs down from the top, so this shows the top row.
    set_sockets(nodes["Mtoon1BaseColorTexture.Uv"], {"UV Scale Y": 0.5, "UV Offset X": 0.5})
    assert_close(shown(), [quarters[1, ::-1]] * 2)
    set_sockets(nodes["Mtoon1BaseColorTexture.Uv"], {"UV Scale Y": 1, "Wrap S": 33071})
    assert_close(shown(), quarters[:, [1, 1]])
    set_sockets(nodes["Mtoon1BaseColorTexture.Uv"], {"UV Offset X": 0, "Wrap T": 33071})
    set_sockets(nodes["Group.001"], {"Translate Y": 0.25})
    assign(scene().render, fps=10)
    scene().frame_set(20)
    assert_close(shown(), quarters[[0, 0]])


def case_an_expression_adds_to_a_colour():
    material = textured()
    nodes = material.node_tree.nodes
    nodes["Mtoon1BaseColorTexture.Image"].image = None
    set_sockets(nodes[OUTPUT], {"Expression Color Bind": (-0.5, 0, -1)})
    primitive("plane", material)
    stage.light()
    assert_close(at(stage.render(), 0, 0)[:3], (0.5, 1, 0))


def case_there_is_one_outline():
    material = lit_and_shade()
    outline = {"Outline Width Mode": 1, "Outline Width": 0.25, "Outline LightingMix": 0}
    set_sockets(material.node_tree.nodes[OUTPUT], outline | {"Outline Color": (1, 0, 0, 1)})
    obj = ball(material)
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=4)
    stage.light()
    # As the add-on previews it, but wider, so that it would show.
    preview = material.copy()
    set_sockets(preview.node_tree.nodes[OUTPUT], {"Is Outline": 1})
    obj.data.materials.append(preview)
    shell = obj.modifiers.new("MToon Outline", "SOLIDIFY")
    assign(shell, thickness=-0.6, use_flip_normals=True, material_offset=1)
    picture = stage.render()
    assert_close(stage.covered_area(picture), math.pi * 1.25**2, 0.05)
    assert_close(at(picture, 1.12, 0), (1, 0, 0, 1))
    assert picture[picture[..., 3] > 0.99, :3].max(axis=-1).min() > 0.3, "a black line as well"


def case_other_nodes_in_its_sockets_get_a_warning():
    material = lit_and_shade()
    tree = material.node_tree
    noise = tree.nodes.new("ShaderNodeTexNoise")
    tree.links.new(noise.outputs["Color"], tree.nodes[OUTPUT].inputs["Shade Color Texture"])
    primitive("plane", material)
    assert "linked to Shade Color Texture is ignored" in str(stage.render_warnings()[1])
