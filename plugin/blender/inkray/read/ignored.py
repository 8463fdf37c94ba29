"""Warns of Blender's settings that would change its own engines' pictures, and not Inkray's."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import bpy

from ..snapshot import Warn


class Ignored(NamedTuple):
    path: str  # from the owner; one that this Blender lacks is passed over
    usual: Any
    words: str
    matters: Callable[[Any], bool] = lambda _: True


def _is_half_hidden(obj: bpy.types.Object) -> bool:
    return bool(obj.visible_glossy or obj.visible_transmission)


def _is_newer(owner: bpy.types.ID) -> bool:
    """Blender moves the settings that came with 4.2 off their defaults in any older file."""
    version = tuple((owner.original.library or bpy.data).version)
    return version >= (4, 2) or not (owner.original.library or bpy.data).filepath


_TERMINATOR = "offset is ignored; use Inkray's Terminator Offset"
_BENT = "ray visibility is ignored unless Glossy and Transmission are both off"

# By the kind of owner. That of a light is its object.
SETTINGS = {
    "Object": (
        Ignored("visible_diffuse", True, "Diffuse ray visibility is ignored"),
        Ignored("visible_glossy", True, f"Glossy {_BENT}", _is_half_hidden),
        Ignored("visible_transmission", True, f"Transmission {_BENT}", _is_half_hidden),
        Ignored("visible_raycast", True, "Raycast visibility is ignored"),
        Ignored("hide_probe_sphere", False, "Sphere light probe visibility is ignored"),
        Ignored("light_linking.receiver_collection", None, "light linking is ignored on a mesh"),
        Ignored("light_linking.blocker_collection", None, "shadow linking is ignored on a mesh"),
        Ignored("shadow_terminator_normal_offset", 0.0, f"the normal {_TERMINATOR}"),
        Ignored("shadow_terminator_geometry_offset", 0.1, f"the geometry {_TERMINATOR}"),
        Ignored("shadow_terminator_shading_offset", 0.0, f"the shading {_TERMINATOR}"),
        Ignored("cycles.shadow_terminator_geometry_offset", 0.1, f"the geometry {_TERMINATOR}"),
        Ignored("cycles.shadow_terminator_offset", 0.0, f"the shading {_TERMINATOR}"),
        Ignored("cycles.ao_distance", 0.0, "its AO distance is ignored"),
        Ignored("cycles.use_adaptive_subdivision", False, "adaptive subdivision is ignored"),
    ),
    "Light": (
        Ignored(
            "visible_camera",
            False,
            "Camera ray visibility is ignored: lamps are never seen",
            lambda _: bpy.app.version >= (4, 0),
        ),
        Ignored("visible_transmission", True, "Transmission ray visibility is ignored"),
        Ignored(
            "is_shadow_catcher",
            True,
            "its Shadow Catcher switch is ignored: catchers take every light's shadows",
            lambda _: any(x.is_shadow_catcher and x.type == "MESH" for x in bpy.data.objects),
        ),
        Ignored("data.transmission_factor", 1.0, "its Transmission factor is ignored", _is_newer),
        Ignored("data.use_square", False, "Square is ignored: the cone is round"),
        Ignored(
            "data.use_soft_falloff",
            True,
            "Soft Falloff is ignored, which shows only within about its radius",
            lambda obj: obj.data.shadow_soft_size > 0,
        ),
    ),
    "World": (
        Ignored("use_sun_shadow", True, "its sun's Shadow switch is ignored", _is_newer),
        Ignored(
            "sun_threshold",
            10.0,
            "its sun's Threshold is ignored; use Inkray's Sun switch",
            _is_newer,
        ),
        Ignored("sun_angle", math.radians(0.526), "its sun's Angle is ignored", _is_newer),
        Ignored("cycles.use_shadows", True, "its Shadows switch is ignored"),
    ),
    "View layer": (
        Ignored("samples", 0, "its Samples override is ignored"),
        Ignored("pass_alpha_threshold", 0.5, "Alpha Threshold is ignored; use Alpha Cutoff"),
        Ignored("pass_cryptomatte_depth", 6, "Cryptomatte Levels is ignored: there are 6"),
    ),
}


def _is_unusual(owner: Any, setting: Ignored) -> bool:
    value = owner
    for name in setting.path.split("."):
        value = getattr(value, name, setting)
        if value is setting:
            return False
    if isinstance(value, float):
        return abs(value - setting.usual) > 1e-5 and setting.matters(owner)
    return value != setting.usual and setting.matters(owner)


class Audit:
    """Gives one warning for a setting, however many have it."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], set[str]] = {}

    def check(self, kind: str, owner: Any) -> None:
        for setting in SETTINGS[kind]:
            if _is_unusual(owner, setting):
                self._found.setdefault((kind, setting.words), set()).add(owner.name)

    def report(self, warn: Warn) -> None:
        for (kind, words), names in self._found.items():
            others = f" and {len(names) - 1} more" if len(names) > 1 else ""
            warn(f"{kind} '{min(names)}'{others}: {words}.")
