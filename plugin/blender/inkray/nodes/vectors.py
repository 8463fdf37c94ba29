"""The nodes that work on vectors."""

import bpy

from .builder import Builder, Columns
from .maths import FORMULAS, Formula, by_formula
from .values import ONE, ZERO, Value, nth, number, vector
from .walk import Node, mapped, translates

# Earlier, Vector Transform took a normal for a direction, and always normalized it.
KEEPS_NORMALS_SQUARE = bpy.app.version >= (4, 3)


def reflected(g: Builder, incident: Value, normal: Value) -> Value:
    depth = g.times(g.add("dot", incident, normal), number(-2))
    return g.add("multiply_add", normal, depth, incident)


def _refract(g: Builder, incident: Value, normal: Value, ratio: Value) -> Value:
    normal = g.add("normalize", normal)
    cosine = g.add("dot", normal, incident)
    inside = g.rest(g.times(g.times(ratio, ratio), g.rest(g.times(cosine, cosine))))
    bend = g.add("multiply_add", ratio, cosine, g.add("square_root", inside))
    bent = g.add("subtract", g.times(ratio, incident), g.times(bend, normal))
    return g.add("choose", g.add("less_than", inside, ZERO), ZERO, bent)


def _face_forward(g: Builder, value: Value, incident: Value, reference: Value) -> Value:
    faces = g.add("less_than", g.add("dot", reference, incident), ZERO)
    return g.add("choose", faces, value, g.negated(value))


_FORMULAS: dict[str, tuple[int, str | Formula]] = FORMULAS | {
    "CROSS_PRODUCT": (2, "cross"),
    "PROJECT": (
        2,
        lambda g, a, b: g.times(b, g.add("divide", *(g.add("dot", x, b) for x in (a, b)))),
    ),
    "REFLECT": (2, lambda g, a, b: reflected(g, a, g.add("normalize", b))),
    "REFRACT": (3, _refract),
    "FACEFORWARD": (3, _face_forward),
    "DOT_PRODUCT": (2, "dot"),
    "DISTANCE": (2, lambda g, a, b: g.add("length", g.add("subtract", a, b))),
    "LENGTH": (1, "length"),
    "SCALE": (2, "multiply"),
    "NORMALIZE": (1, "normalize"),
}
_KEYS = {"SCALE": ("Vector", "Scale"), "REFRACT": ("Vector", "Vector_001", "Scale")}


@translates("ShaderNodeVectorMath")
def vector_math(n: Node, output: str) -> Value | None:
    operation = n.node.operation
    if (output == "Value") != (operation in ("DOT_PRODUCT", "DISTANCE", "LENGTH")):
        return None
    keys = _KEYS.get(operation, ("Vector", "Vector_001", "Vector_002"))
    return by_formula(n, _FORMULAS.get(operation), keys)


@translates("ShaderNodeCombineXYZ")
def combine(n: Node, output: str) -> Value:
    return n.graph.add("combine", n["X"], n["Y"], n["Z"])


@translates("ShaderNodeSeparateXYZ")
def separate(n: Node, output: str) -> Value:
    return nth(n.graph.add("separate", n["Vector"]), "XYZ".index(output))


@translates("ShaderNodeMapping")
def mapping(n: Node, output: str) -> Value:
    inputs = n["Vector"], n["Location"], n["Rotation"], n["Scale"]
    return mapped(n.graph, n.node.vector_type, *inputs)


_AXES = {"X_AXIS": (1, 0, 0), "Y_AXIS": (0, 1, 0), "Z_AXIS": (0, 0, 1)}


@translates("ShaderNodeVectorRotate")
def rotate(n: Node, output: str) -> Value:
    g, kind, centre = n.graph, n.node.rotation_type, n["Center"]
    value = g.add("subtract", n["Vector"], centre)
    if kind == "EULER_XYZ":
        axes = g.columns("euler_axes", n["Rotation"], count=3)
        return g.plus((g.projected if n.node.invert else g.transformed)(axes, value), centre)
    axis = vector(_AXES[kind]) if kind in _AXES else g.add("normalize", n["Axis"])
    angle = g.negated(n["Angle"]) if n.node.invert else n["Angle"]
    # Rodrigues' formula.
    turned = g.mix(g.times(axis, g.add("dot", axis, value)), value, g.add("cosine", angle))
    turned = g.add("multiply_add", g.add("cross", axis, value), g.add("sine", angle), turned)
    return g.plus(g.add("choose", g.add("length", axis), turned, value), centre)


def to_world(g: Builder, space: str, kind: str, value: Value) -> Value:
    """`kind` is POINT, VECTOR or NORMAL. A normal comes out at any length."""
    if space == "WORLD":
        return value
    if space == "OBJECT" and kind == "NORMAL":
        return g.projected(g.columns("world_to_object", count=3), value)
    operation = "object_to_world" if space == "OBJECT" else "camera"
    return g.transformed(g.columns(operation, count=4 if kind == "POINT" else 3), value)


def from_world(g: Builder, space: str, kind: str, value: Value) -> Value:
    if space == "WORLD":
        return value
    if space == "CAMERA":
        camera: Columns = g.columns("camera")
        return g.projected(
            camera, g.add("subtract", value, camera[3]) if kind == "POINT" else value
        )
    if kind == "NORMAL":
        return g.projected(g.columns("object_to_world", count=3), value)
    return g.transformed(g.columns("world_to_object", count=4 if kind == "POINT" else 3), value)


@translates("ShaderNodeVectorTransform")
def transform(n: Node, output: str) -> Value:
    g, node, kind = n.graph, n.node, n.node.vector_type
    value, is_normal = n["Vector"], kind == "NORMAL"
    if is_normal and not KEEPS_NORMALS_SQUARE:
        kind = "VECTOR"
    if node.convert_from != node.convert_to:
        value = from_world(g, node.convert_to, kind, to_world(g, node.convert_from, kind, value))
    elif KEEPS_NORMALS_SQUARE:
        return value
    return g.add("normalize", value) if is_normal else value


@translates("ShaderNodeNormal")
def normal(n: Node, output: str) -> Value:
    g = n.graph
    own = g.add("normalize", vector(n.node.outputs[0].default_value))
    return g.add("dot", own, g.add("normalize", n["Normal"])) if output == "Dot" else own


def facing_sign(g: Builder) -> Value:
    """-1 where the back is seen, else 1."""
    return g.add("multiply_add", g.add("backfacing"), number(-2), ONE)
