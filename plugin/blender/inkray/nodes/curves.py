"""Color Ramp and the three curves, as the stops of the library's ramp."""

from array import array
from collections.abc import Callable, Hashable

import bpy

from .values import ZERO, Value, nth
from .walk import Node, translates

STEPS = 255  # between the samples of what is not straight
EXACT = ("CONSTANT", "LINEAR", "EASE")

_sampled: dict[Hashable, bytes] = {}


def _samples(key: Hashable, low: float, high: float, at: Callable[[float], list[float]]) -> bytes:
    """Asking Blender for each sample is slow, and a curve seldom changes."""
    if key not in _sampled:
        if len(_sampled) > 1000:
            _sampled.clear()
        places = (low + (high - low) * step / STEPS for step in range(STEPS + 1))
        _sampled[key] = array("f", [x for place in places for x in (place, *at(place))]).tobytes()
    return _sampled[key]


@translates("ShaderNodeValToRGB")
def color_ramp(n: Node, output: str) -> Value:
    ramp = n.node.color_ramp
    rows = sorted(((x.position, x.color[:]) for x in ramp.elements), key=lambda row: row[0])
    stops = array("f", [x for position, color in rows for x in (position, *color)]).tobytes()
    between, mode = ramp.interpolation, ramp.color_mode
    if mode != "RGB" or between not in EXACT:
        key = (stops, between, mode, ramp.hue_interpolation)
        stops, between = _samples(key, 0, 1, ramp.evaluate), "LINEAR"
    color = n.graph.ramp(stops, between.lower(), n["Fac"])
    return color if output == "Color" else nth(color, 1)


def _curve_stops(mapping: bpy.types.CurveMapping) -> bytes:
    """Of four curves, the last is applied first, to every channel."""
    curves = mapping.curves[:]
    points = tuple(tuple((*x.location, x.handle_type) for x in curve.points) for curve in curves)
    places = [point[0] for curve in points for point in curve]
    clip = (mapping.clip_min_y, mapping.clip_max_y, mapping.clip_min_x, mapping.clip_max_x)
    key = (points, mapping.extend, mapping.use_clip, clip)
    if key not in _sampled:
        mapping.initialize()

    def at(place: float) -> list[float]:
        place = mapping.evaluate(curves[3], place) if len(curves) == 4 else place
        return [*(mapping.evaluate(curve, place) for curve in curves[:3]), 0, 0, 0][:4]

    return _samples(key, min(places), max(places), at)


@translates("ShaderNodeRGBCurve", "ShaderNodeVectorCurve", "ShaderNodeFloatCurve")
def curves(n: Node, output: str) -> Value:
    g, mapping = n.graph, n.node.mapping
    value, stops = n[output], _curve_stops(mapping)
    between = "extrapolated" if mapping.extend == "EXTRAPOLATED" else "linear"
    parts = [value] if output == "Value" else g.parts(value)
    found = [g.parts(g.ramp(stops, between, part))[index] for index, part in enumerate(parts)]
    bent = found[0] if output == "Value" else g.add("combine", *found)
    factor = n.first("Fac", "Factor")
    return value if factor == ZERO else g.mix(value, bent, factor)
