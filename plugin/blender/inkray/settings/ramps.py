"""Steps as a colour ramp.

Python cannot declare a ramp property, so the ramp is a node in a hidden group. While an owner has
one, it holds the steps and the floor, which is its first stop. A stop's alpha is its hardness.
"""

from functools import cache

import bpy

from ..native import InkrayError, Kind, Param, Type
from . import table

MAX_STOPS = 32  # Blender's limit

RGB = tuple[float, ...]
Band = tuple[float, RGB, float]  # threshold, colour, softness


@cache
def params_of(kind: Kind) -> list[Param]:
    return [param for param in table.params_of(kind).values() if param.type == Type.STEPS]


def floor_key(param: Param) -> str:
    return param.key.partition(".")[0] + ".floor"


def find_node(group: bpy.types.PropertyGroup, param: Param) -> bpy.types.Node | None:
    tree = getattr(group, table.ramp_name(param))
    return next((node for node in tree.nodes if node.type == "VALTORGB"), None) if tree else None


def find(group: bpy.types.PropertyGroup, param: Param) -> bpy.types.ColorRamp | None:
    node = find_node(group, param)
    return node.color_ramp if node else None


def bands_of(ramp: bpy.types.ColorRamp, alpha_is_hardness: bool = False) -> list[Band]:
    """The first band is the floor. A smooth ramp becomes many steps that run into each other."""
    if ramp.interpolation == "CONSTANT":
        stops = sorted(ramp.elements, key=lambda stop: stop.position)
        return [
            (s.position, s.color[:3], 1 - min(s.color[3], 1) if alpha_is_hardness else 0)
            for s in stops
        ]
    count = MAX_STOPS - 1
    return [
        (max(i - 0.5, 0) / count, tuple(ramp.evaluate(i / count)[:3]), 1 / count)
        for i in range(count + 1)
    ]


def steps_text(bands: list[Band]) -> str:
    steps = bands[1:] or bands
    return "; ".join(table.to_text((start, *color, softness)) for start, color, softness in steps)


def read(ramp: bpy.types.ColorRamp, param: Param) -> dict[str, str | RGB]:
    bands = bands_of(ramp, alpha_is_hardness=True)
    return {param.key: steps_text(bands), floor_key(param): bands[0][1]}


def parse(param: Param, text: str) -> list[Band]:
    bands = []
    for step in filter(str.strip, table.normalise(param, text).split(";")):
        start, *rest = map(float, step.split(","))
        color = rest[:3] if len(rest) >= 3 else rest[:1] * 3
        bands.append((start, tuple(color), rest[-1] if len(rest) in (2, 4) else 0.0))
    return bands


def create(group: bpy.types.PropertyGroup, param: Param, text: str, floor: RGB) -> bool:
    """Gives the owner a ramp of its own, unless no ramp can show these steps."""
    bands = _bands_that_fit(param, text)
    if bands is None:
        return False
    tree = bpy.data.node_groups.new(".Inkray Steps", "ShaderNodeTree")
    _fill(tree.nodes.new("ShaderNodeValToRGB").color_ramp, bands, floor)
    setattr(group, table.ramp_name(param), tree)
    return True


def follow_steps(group: bpy.types.PropertyGroup, param: Param) -> None:
    """The text was assigned to: the ramp shows it, or gives way to it."""
    if ramp := find(group, param):
        bands = _bands_that_fit(param, getattr(group, table.property_name(param.key)))
        floor = ramp.elements[0].color[:3]
        if bands is None:
            setattr(group, table.ramp_name(param), None)
            setattr(group, table.property_name(floor_key(param)), floor)
        else:
            _fill(_own_ramp(group, param), bands, floor)


def follow_floor(group: bpy.types.PropertyGroup, param: Param) -> None:
    if find(group, param):
        floor = getattr(group, table.property_name(floor_key(param)))
        _own_ramp(group, param).elements[0].color = (*floor, 1)


def _own_ramp(group: bpy.types.PropertyGroup, param: Param) -> bpy.types.ColorRamp:
    """A copy of a material starts out sharing the original's ramp."""
    tree = getattr(group, table.ramp_name(param))
    if tree.users > 1:
        setattr(group, table.ramp_name(param), tree.copy())
    return find(group, param)


def _bands_that_fit(param: Param, text: str) -> list[Band] | None:
    try:
        bands = parse(param, text)
    except InkrayError:
        return None  # the render names the fault
    in_range = all(0 <= start <= 1 and softness <= 1 for start, _, softness in bands)
    return bands if in_range and len(bands) < MAX_STOPS else None


def _fill(ramp: bpy.types.ColorRamp, bands: list[Band], floor: RGB) -> None:
    ramp.interpolation = "CONSTANT"
    while len(ramp.elements) > 1:
        ramp.elements.remove(ramp.elements[-1])
    ramp.elements[0].position = 0
    ramp.elements[0].color = (*floor, 1)
    for start, color, softness in bands:
        # Stops at one position have no order, and the floor must stay first.
        ramp.elements.new(max(start, 1e-6)).color = (*color, 1 - softness)
