"""The nodes that mix and adjust colours."""

from collections.abc import Callable

from .builder import Builder
from .values import HALF, ONE, TWO, ZERO, Value, nth, number
from .walk import Node, translates

Blend = Callable[[Builder, Value, Value, Value], Value]  # of a, b and the factor


def _towards(operation: str) -> Blend:
    return lambda g, a, b, t: g.mix(a, g.add(operation, a, b), t)


def _screen(g: Builder, a: Value, b: Value) -> Value:
    return g.rest(g.times(g.rest(a), g.rest(b)))


def _difference(g: Builder, a: Value, b: Value, t: Value) -> Value:
    return g.mix(a, g.add("absolute", g.add("subtract", a, b)), t)


def _overlay(g: Builder, a: Value, b: Value, t: Value) -> Value:
    dark = g.times(TWO, g.times(a, b))
    light = g.add("multiply_add", TWO, _screen(g, a, b), number(-1))
    return g.mix(a, g.add("choose", g.add("less_than", a, HALF), dark, light), t)


def _soft_light(g: Builder, a: Value, b: Value, t: Value) -> Value:
    return g.mix(a, g.times(a, g.add("multiply_add", g.rest(a), b, _screen(g, a, b))), t)


def _exclusion(g: Builder, a: Value, b: Value, t: Value) -> Value:
    return g.add("maximum", g.mix(a, g.mix(a, g.rest(a), b), t), ZERO)


def _dodge(g: Builder, a: Value, b: Value, t: Value) -> Value:
    room = g.rest(g.times(t, b))
    raised = g.add("minimum", g.add("divide", a, room), ONE)
    return g.add("choose", a, g.add("choose", g.add("less_than", ZERO, room), raised, ONE), a)


def _burn(g: Builder, a: Value, b: Value, t: Value) -> Value:
    room = g.mix(ONE, b, t)
    lowered = g.add("saturate", g.rest(g.add("divide", g.rest(a), room)))
    return g.times(lowered, g.add("less_than", ZERO, room))


def _hsv_blend(taken: str) -> Blend:
    """The result has these of b's hue, saturation and value."""

    def blend(g: Builder, a: Value, b: Value, t: Value) -> Value:
        first, second = (g.parts(g.add("rgb_to_hsv", each)) for each in (a, b))
        is_partial = taken in ("s", "v")
        parts = [
            g.mix(x, y, t if is_partial else ONE) if letter in taken else x
            for letter, x, y in zip("hsv", first, second, strict=True)
        ]
        result = g.add("hsv_to_rgb", g.add("combine", *parts))
        if is_partial:
            return result if taken == "v" else g.add("choose", first[1], result, a)
        return g.add("choose", second[1], g.mix(a, result, t), a)

    return blend


BLENDS: dict[str, Blend] = {
    "MIX": Builder.mix,
    "DARKEN": _towards("minimum"),
    "MULTIPLY": lambda g, a, b, t: g.times(a, g.mix(ONE, b, t)),
    "BURN": _burn,
    "LIGHTEN": _towards("maximum"),
    "SCREEN": lambda g, a, b, t: _screen(g, a, g.times(b, t)),
    "DODGE": _dodge,
    "ADD": lambda g, a, b, t: g.add("multiply_add", b, t, a),
    "OVERLAY": _overlay,
    "SOFT_LIGHT": _soft_light,
    "LINEAR_LIGHT": lambda g, a, b, t: g.plus(
        a, g.times(t, g.add("multiply_add", b, TWO, number(-1)))
    ),
    "DIFFERENCE": _difference,
    "EXCLUSION": _exclusion,
    "SUBTRACT": lambda g, a, b, t: g.add("subtract", a, g.times(b, t)),
    "DIVIDE": lambda g, a, b, t: g.add("choose", b, g.mix(a, g.add("divide", a, b), t), a),
    "HUE": _hsv_blend("h"),
    "SATURATION": _hsv_blend("s"),
    "COLOR": _hsv_blend("hs"),
    "VALUE": _hsv_blend("v"),
}


def _blend(n: Node, kind: str, factor: Value, first: str, second: str) -> Value:
    """What a constant factor shuts out is not read, nor are its images."""
    if factor == ZERO and kind in ("MIX", "MULTIPLY", "ADD"):
        return n[first]
    if factor == ONE and kind == "MIX":
        return n[second]
    if kind not in BLENDS:
        n.graph.approximate(n.node)
    return BLENDS.get(kind, Builder.mix)(n.graph, n[first], n[second], factor)


@translates("ShaderNodeMixRGB")
def mix_rgb(n: Node, output: str) -> Value:
    value = _blend(n, n.node.blend_type, n.graph.saturate(n["Fac"]), "Color1", "Color2")
    return n.graph.saturate(value) if n.node.use_clamp else value


@translates("ShaderNodeMix")
def mix(n: Node, output: str) -> Value:
    node, kind = n.node, output.removeprefix("Result_")
    by_axis = kind == "Vector" and node.factor_mode == "NON_UNIFORM"
    factor = n["Factor_Vector" if by_axis else "Factor_Float"]
    factor = n.graph.saturate(factor) if node.clamp_factor else factor
    if kind != "Color":
        return _blend(n, "MIX", factor, f"A_{kind}", f"B_{kind}")
    value = _blend(n, node.blend_type, factor, "A_Color", "B_Color")
    return n.graph.saturate(value) if node.clamp_result else value


@translates("ShaderNodeInvert")
def invert(n: Node, output: str) -> Value:
    color = n["Color"]
    return n.graph.mix(color, n.graph.rest(color), n["Fac"])


@translates("ShaderNodeGamma")
def gamma(n: Node, output: str) -> Value:
    g, color, power = n.graph, n["Color"], n["Gamma"]
    if power == ONE:
        return color
    raised = g.add("choose", g.add("less_than", ZERO, color), g.add("power", color, power), color)
    return g.add("choose", power, raised, ONE)


@translates("ShaderNodeBrightContrast")
def bright_contrast(n: Node, output: str) -> Value:
    g, contrast = n.graph, n["Contrast"]
    offset = g.add("multiply_add", contrast, number(-0.5), n["Bright"])
    return g.add("maximum", g.add("multiply_add", n["Color"], g.plus(ONE, contrast), offset), ZERO)


@translates("ShaderNodeHueSaturation")
def hue_saturation(n: Node, output: str) -> Value:
    g, color, factor = n.graph, n["Color"], n["Fac"]
    turn, saturation, gain = n["Hue"], n["Saturation"], n["Value"]
    if factor == ZERO or (turn, saturation, gain) == (HALF, ONE, ONE):
        return g.add("maximum", color, ZERO)
    h, s, v = g.parts(g.add("rgb_to_hsv", color))
    h = g.add("fraction", g.plus(h, g.plus(turn, HALF)))
    hsv = g.add("combine", h, g.saturate(g.times(s, saturation)), g.times(v, gain))
    return g.add("maximum", g.mix(color, g.add("hsv_to_rgb", hsv), factor), ZERO)


@translates("ShaderNodeRGBToBW")
def to_grey(n: Node, output: str) -> Value:
    return n.scope.read_or_default(n.inputs[0], "VALUE")  # type: ignore[no-any-return]


def _mode(n: Node) -> str:
    return str(getattr(n.node, "mode", n.idname[-3:])).lower()


@translates("ShaderNodeSeparateColor", "ShaderNodeSeparateRGB", "ShaderNodeSeparateHSV")
def separate(n: Node, output: str) -> Value:
    color, mode = n.first("Color", "Image"), _mode(n)
    parts = n.graph.add(
        "separate", color if mode == "rgb" else n.graph.add(f"rgb_to_{mode}", color)
    )
    return nth(parts, "RGBHSV".index(output[0]) % 3)


@translates("ShaderNodeCombineColor", "ShaderNodeCombineRGB", "ShaderNodeCombineHSV")
def combine(n: Node, output: str) -> Value:
    color, mode = n.graph.add("combine", *(n[x.identifier] for x in n.inputs)), _mode(n)
    return color if mode == "rgb" else n.graph.add(f"{mode}_to_rgb", color)
