"""Bump, Normal Map and the Displacement nodes."""

import bpy

from .builder import Builder
from .values import ONE, TWO, ZERO, Value, literal, nth, number, vector
from .vectors import facing_sign, from_world, to_world
from .walk import Node, translates

# The step over which Cycles takes a slope, where the node does not say.
BUMP_PIXELS = 0.1 if bpy.app.version >= (4, 4) else 1


def _weakened(g: Builder, plain: Value, bent: Value, strength: Value) -> Value:
    if strength == ONE:
        return bent
    return g.add("normalize", g.mix(plain, bent, g.add("maximum", strength, ZERO)))


@translates("ShaderNodeBump")
def bump(n: Node, output: str) -> Value:
    g, normal, height, strength = n.graph, n.normal(), n.linked("Height"), n["Strength"]
    if height is None or strength == ZERO:
        return normal
    distance = g.negated(n["Distance"]) if n.node.invert else n["Distance"]
    bent = g.add("bump", height, distance, normal, n.get("Filter Width", BUMP_PIXELS))
    return _weakened(g, normal, bent, strength)


def displaced_normal(g: Builder, displacement: Value) -> Value:
    normal = g.add("normal")
    return g.add("bump", g.add("dot", displacement, normal), ONE, normal, number(BUMP_PIXELS))


@translates("ShaderNodeNormalMap")
def normal_map(n: Node, output: str) -> Value:
    g, node, color, strength = n.graph, n.node, n["Color"], n["Strength"]
    if strength == ZERO or (node.space == "TANGENT" and literal(color) == (0.5, 0.5, 1)):
        return g.normal
    local = g.add("multiply_add", color, TWO, number(-1))
    if getattr(node, "convention", "") == "DIRECTX":
        local = g.times(local, vector((1, -1, 1)))
    if node.space == "TANGENT":
        if bpy.app.version >= (4, 0) and strength != ONE:
            x, y, z = g.parts(local)
            z = g.mix(ONE, z, g.saturate(strength))
            local = g.add("combine", g.times(x, strength), g.times(y, strength), z)
            strength = ONE
        bent = g.with_uv_set("tangent_normal", node.uv_map, local)
    else:
        if node.space.startswith("BLENDER_"):
            local = g.times(local, vector((1, -1, -1)))
        bent = to_world(g, node.space.removeprefix("BLENDER_"), "NORMAL", local)
        bent = g.times(g.add("normalize", bent), facing_sign(g))
    return _weakened(g, g.normal, bent, strength)


@translates("ShaderNodeDisplacement")
def displacement(n: Node, output: str) -> Value:
    g, space = n.graph, n.node.space
    height = g.times(g.add("subtract", n["Height"], n["Midlevel"]), n["Scale"])
    normal = n.linked("Normal") or g.add("normal")
    if space == "OBJECT":
        normal = to_world(
            g, space, "VECTOR", g.add("normalize", from_world(g, space, "NORMAL", normal))
        )
    return g.times(normal, height)


@translates("ShaderNodeVectorDisplacement")
def vector_displacement(n: Node, output: str) -> Value:
    g, space = n.graph, n.node.space
    offset = g.times(g.add("subtract", n["Vector"], n["Midlevel"]), n["Scale"])
    if space == "TANGENT":
        along = g.with_uv_set("uv_tangent", "")
        tangent = g.add("normalize", from_world(g, "OBJECT", "VECTOR", along))
        normal = g.add("normalize", from_world(g, "OBJECT", "NORMAL", g.add("normal")))
        # The axes are square to each other before the object is stretched.
        across = g.add("cross", normal, tangent)
        side = g.add("sign", g.add("dot", across, from_world(g, "OBJECT", "VECTOR", nth(along, 1))))
        offset, space = g.transformed([tangent, normal, g.times(across, side)], offset), "OBJECT"
    return to_world(g, space, "VECTOR", offset)
