"""Math, Clamp and Map Range."""

import math
from collections.abc import Callable

from .builder import Builder
from .values import ONE, ZERO, Value, number
from .walk import Node, translates

Formula = Callable[..., Value]  # takes the builder, then the inputs


def _wrap(g: Builder, value: Value, most: Value, least: Value) -> Value:
    offset, size = g.add("subtract", value, least), g.add("subtract", most, least)
    return g.add("add", g.add("floored_modulo", offset, size), least)


def _smooth_maximum(g: Builder, a: Value, b: Value, distance: Value) -> Value:
    return g.negated(g.add("smooth_minimum", g.negated(a), g.negated(b), distance))


def _hyperbolic(g: Builder, a: Value, operation: str) -> Value:
    both = g.add(operation, g.add("exponential", a), g.add("exponential", g.negated(a)))
    return g.times(both, number(0.5))


def _tanh(g: Builder, a: Value) -> Value:
    growth = g.add("exponential", g.add("add", a, a))
    return g.rest(g.add("divide", number(2), g.add("add", growth, ONE)))


# By Blender's name: the number of inputs, and the library's operation or a formula.
# Vector Math shares them.
FORMULAS: dict[str, tuple[int, str | Formula]] = {
    "ADD": (2, "add"),
    "SUBTRACT": (2, "subtract"),
    "MULTIPLY": (2, "multiply"),
    "DIVIDE": (2, "divide"),
    "MULTIPLY_ADD": (3, "multiply_add"),
    "POWER": (2, "power"),
    "LOGARITHM": (2, "logarithm"),
    "SQRT": (1, "square_root"),
    "INVERSE_SQRT": (1, lambda g, a: g.add("divide", ONE, g.add("square_root", a))),
    "ABSOLUTE": (1, "absolute"),
    "EXPONENT": (1, "exponential"),
    "MINIMUM": (2, "minimum"),
    "MAXIMUM": (2, "maximum"),
    "LESS_THAN": (2, "less_than"),
    "GREATER_THAN": (2, lambda g, a, b: g.add("less_than", b, a)),
    "SIGN": (1, "sign"),
    "COMPARE": (3, "compare"),
    "SMOOTH_MIN": (3, "smooth_minimum"),
    "SMOOTH_MAX": (3, _smooth_maximum),
    "ROUND": (1, "round"),
    "FLOOR": (1, "floor"),
    "CEIL": (1, "ceiling"),
    "TRUNC": (1, "truncate"),
    "FRACT": (1, "fraction"),
    "FRACTION": (1, "fraction"),
    "MODULO": (2, "modulo"),
    "FLOORED_MODULO": (2, "floored_modulo"),
    "WRAP": (3, _wrap),
    "SNAP": (2, lambda g, a, b: g.times(g.add("floor", g.add("divide", a, b)), b)),
    "PINGPONG": (2, "ping_pong"),
    "SINE": (1, "sine"),
    "COSINE": (1, "cosine"),
    "TANGENT": (1, "tangent"),
    "ARCSINE": (1, "arcsine"),
    "ARCCOSINE": (1, "arccosine"),
    "ARCTANGENT": (1, lambda g, a: g.add("arctangent", a, ONE)),
    "ARCTAN2": (2, "arctangent"),
    "SINH": (1, lambda g, a: _hyperbolic(g, a, "subtract")),
    "COSH": (1, lambda g, a: _hyperbolic(g, a, "add")),
    "TANH": (1, _tanh),
    "RADIANS": (1, lambda g, a: g.times(a, number(math.pi / 180))),
    "DEGREES": (1, lambda g, a: g.times(a, number(180 / math.pi))),
}


def by_formula(n: Node, row: tuple[int, str | Formula] | None, keys: tuple[str, ...]) -> Value:
    if row is None:
        n.graph.approximate(n.node)
        return n[keys[0]]
    count, formula = row
    inputs = [n[key] for key in keys[:count]]
    return n.graph.add(formula, *inputs) if isinstance(formula, str) else formula(n.graph, *inputs)


@translates("ShaderNodeMath")
def math_node(n: Node, output: str) -> Value:
    value = by_formula(n, FORMULAS.get(n.node.operation), ("Value", "Value_001", "Value_002"))
    return n.graph.add("saturate", value) if n.node.use_clamp else value


def _between(g: Builder, value: Value, a: Value, b: Value) -> Value:
    if (a, b) == (ZERO, ONE):
        return g.add("saturate", value)
    return g.add("minimum", g.add("maximum", value, g.add("minimum", a, b)), g.add("maximum", a, b))


@translates("ShaderNodeClamp")
def clamp(n: Node, output: str) -> Value:
    g, value, least, most = n.graph, n["Value"], n["Min"], n["Max"]
    if n.node.clamp_type == "RANGE" or (least, most) == (ZERO, ONE):
        return _between(g, value, least, most)
    return g.add("minimum", g.add("maximum", value, least), most)


_RANGE_KEYS = ("Value", "From Min", "From Max", "To Min", "To Max", "Steps")
_VECTOR_RANGE_KEYS = ("Vector", *(f"{key.replace(' ', '_')}_FLOAT3" for key in _RANGE_KEYS[1:]))


@translates("ShaderNodeMapRange")
def map_range(n: Node, output: str) -> Value:
    g, kind = n.graph, n.node.interpolation_type
    keys = _RANGE_KEYS if output == "Result" else _VECTOR_RANGE_KEYS
    value, start, end, low, high = (n[key] for key in keys[:5])
    size = g.add("subtract", end, start)
    t = g.add("divide", g.add("subtract", value, start), size)
    if kind == "STEPPED":
        steps = n[keys[5]]
        t = g.add("floor", g.times(t, g.add("add", steps, ONE)))
        t = g.times(g.add("divide", t, steps), g.add("less_than", ZERO, steps))
    elif kind != "LINEAR":
        t = g.add("saturate", t)
        if kind == "SMOOTHSTEP":
            rest = g.add("multiply_add", t, number(-2), number(3))
        else:
            rest = g.add("multiply_add", t, number(6), number(-15))
            rest = g.times(t, g.add("multiply_add", t, rest, number(10)))
        t = g.times(g.times(t, t), rest)
    result = g.mix(low, high, t)
    if output == "Result":
        result = g.add("choose", size, result, ZERO)
    return _between(g, result, low, high) if n.node.clamp else result


@translates("ShaderNodeSqueeze")
def squeeze(n: Node, output: str) -> Value:
    g = n.graph
    power = g.times(g.add("subtract", n["Center"], n["Value"]), n["Width"])
    return g.add("divide", ONE, g.add("add", ONE, g.add("exponential", power)))
