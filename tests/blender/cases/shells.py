"""Inverted hulls, as artists and add-ons make them."""

import math

import bpy
import numpy as np

from . import stage
from .geometry import geometry_nodes
from .stage import assert_alike, assert_close, assign, node, primitive, render, scene

WIDTH = 0.15
INK = (0, 0, 1)


def culled():
    return assign(stage.glow(INK), use_backface_culling=True)


def mixed(factor, is_ink_first):
    def build(tree):
        pair = [node(tree, "Emission", {0: INK}), node(tree, "BsdfTransparent")]
        first, second = pair if is_ink_first else pair[::-1]
        return node(tree, "MixShader", {0: factor(tree), 1: first, 2: second})

    return stage.material(build)


def backfacing(tree):
    return node(tree, "NewGeometry").outputs["Backfacing"]


def fronts(tree):
    return node(tree, "Math", {0: 1, 1: backfacing(tree)}, operation="SUBTRACT")


def fronts_for_the_camera(tree):
    """As MMD Tools wires it."""
    inputs = {0: node(tree, "LightPath").outputs["Is Camera Ray"], 1: backfacing(tree)}
    return node(tree, "Math", inputs, operation="GREATER_THAN")


def solidify(ball, material, flips=True):
    ball.data.materials.append(material)
    modifier = ball.modifiers.new("Outline", "SOLIDIFY")
    assign(modifier, thickness=WIDTH, offset=1, use_flip_normals=flips, material_offset=1)


def swollen_copy(material):
    stage.smooth(primitive("uv_sphere", material, radius=1 + WIDTH))


def by_geometry_nodes(ball):
    tree, result = geometry_nodes(ball)
    if bpy.app.version >= (4, 0):
        tree.interface.new_socket("Geometry", in_out="INPUT", socket_type="NodeSocketGeometry")
    else:
        tree.inputs.new("NodeSocketGeometry", "Geometry")
    given = node(tree, "NodeGroupInput")
    swollen = node(tree, "GeometryNodeTransform", {0: given, "Scale": (1 + WIDTH,) * 3})
    flipped = node(tree, "GeometryNodeFlipFaces", {0: swollen})
    inked = node(tree, "GeometryNodeSetMaterial", {0: flipped, "Material": culled()})
    join = node(tree, "GeometryNodeJoinGeometry", {0: inked})
    stage.plug(given, join.inputs[0])
    stage.plug(join, result)


FORMS = {
    "culled": lambda ball: solidify(ball, culled()),
    "backs clear": lambda ball: solidify(ball, mixed(backfacing, True)),
    "fronts inked": lambda ball: solidify(ball, mixed(fronts, False)),
    "light path": lambda ball: solidify(ball, mixed(fronts_for_the_camera, False)),
    "a copy with clear fronts": lambda _: swollen_copy(mixed(backfacing, False)),
    "geometry nodes": by_geometry_nodes,
}


def case_each_form_is_a_ring_round_a_lit_ball_with_no_further_line():
    distance = np.hypot(*np.meshgrid(*[(np.arange(64) - 31.5) / 16] * 2))
    inner, ring = distance < 0.9, np.abs(distance - 1 - WIDTH / 2) < 0.02
    for name, outline in FORMS.items():
        stage.reset()
        stage.light(rotation_euler=(0.5, 0.4, 0))
        ball = stage.smooth(primitive("uv_sphere", stage.material((0.8, 0.5, 0.4))))
        plain = render()
        outline(ball)
        assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=4)
        picture = render()
        assert_alike(picture[inner], plain[inner], 1e-3, name)
        assert_close(picture[ring], (*INK, 1), 0.02, name)
        assert_close(stage.covered_area(picture), math.pi * (1 + WIDTH) ** 2, 0.06, name)
