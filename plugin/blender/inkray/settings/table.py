"""Which keys become properties, and how their values read in Blender."""

import math
from functools import cache
from typing import Any

from .. import native
from ..loader import library
from ..native import Flag, Kind, Param, Type

# Keys that are read from a material's nodes, but that are worth setting against them.
HOST_OVERRIDES = (
    "surface.alpha_mode",
    "surface.alpha_cutoff",
    "surface.reflect",
    "surface.refract",
    "surface.ior",
)

# A scene keeps its brightness when its engine changes.
BLENDER_DEFAULTS = {"film.exposure": "0"}


def property_name(key: str) -> str:
    return key.replace(".", "_")


def auto_name(param: Param) -> str:
    """The switch that stands for the text "auto"."""
    return property_name(param.key) + "_auto"


def ramp_name(param: Param) -> str:
    """The pointer to the node group that holds a colour ramp for editing steps."""
    return property_name(param.key) + "_ramp"


@cache
def params_of(kind: Kind) -> dict[str, Param]:
    def is_property(param: Param) -> bool:
        if param.flags & Flag.HOST:
            return kind == Kind.MATERIAL and param.key in HOST_OVERRIDES
        return bool(param.kinds & kind)

    return {key: param for key, param in library().params.items() if is_property(param)}


def is_optional(param: Param, kind: Kind) -> bool:
    """Whether the value comes from elsewhere until the property is set."""
    if param.fallback or param.flags & Flag.HOST:
        return True
    return kind != Kind.SCENE and bool(param.kinds & Kind.SCENE)


def table_default(param: Param) -> str:
    return BLENDER_DEFAULTS.get(param.key, param.default)


@cache
def default_style() -> dict[str, str]:
    entries = native.Style(library(), library().styles[0])
    return {e.key: e.text for e in entries if e.kind == Kind.SCENE and e.text is not None}


def default_text(param: Param) -> str:
    return default_style().get(param.key, table_default(param))


def normalise(param: Param, text: str) -> str:
    """Has the library spell a value in its one plain way: "#fff" and "1" become "1,1,1"."""
    scene, targets = _scratch()
    target = next(item for kind, item in targets.items() if param.kinds & kind)
    scene.set(target, param.key, text)
    return scene.get(target, param.key)


@cache
def _scratch() -> tuple[native.Scene, dict[Kind, int]]:
    scene = native.Scene(library(), threads=1)
    items = {kind: scene.add(kind) for kind in (Kind.MATERIAL, Kind.OBJECT, Kind.LIGHT)}
    return scene, {Kind.SCENE: native.SCENE, **items}


def to_blender(param: Param, text: str) -> Any:
    """The property value for a key's text. Not for maps, nor for "auto"."""
    if param.type in (Type.TEXT, Type.STEPS):
        return text
    text = normalise(param, text)
    if param.type == Type.BOOL:
        return text == "true"
    if param.type == Type.INT:
        return int(float(text))
    if param.type == Type.FLOAT:
        return scale_to_blender(param, float(text))
    if param.type == Type.ENUM:
        return text
    return tuple(map(float, text.split(",")))


def scale_to_blender(param: Param, number: float) -> float:
    return math.radians(number) if param.unit == "degrees" else number


def from_blender(param: Param, value: Any) -> native.Value:
    if param.type in (Type.COLOR, Type.VECTOR):
        return tuple(value)
    if param.unit == "degrees":
        return round(math.degrees(value), 4)  # so that 45 comes back as 45
    return value  # type: ignore[no-any-return]


def to_text(value: native.Value) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:.7g}"
    return ",".join(map(to_text, value))
