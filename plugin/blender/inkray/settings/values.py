"""Reads and writes the properties of a scene, material, object or light by key."""

from typing import Any

import bpy

from ..native import Flag, Kind, Param, Type
from . import ramps, table


def read(owner: bpy.types.ID, kind: Kind) -> dict[str, Any]:
    """The values that the owner gives, leaving out those that it inherits. A map is an image."""
    if kind != Kind.SCENE and not owner.is_property_set("inkray"):
        return {}
    group = owner.inkray
    values: dict[str, Any] = {}
    for key, param in table.params_of(kind).items():
        if not gives_value(group, param, kind):
            continue
        if is_auto(group, param):
            values[key] = "auto"
        else:
            values[key] = table.from_blender(param, getattr(group, table.property_name(key)))
    for param in ramps.params_of(kind):
        if ramp := ramps.find(group, param):
            values |= ramps.read(ramp, param)
    return values


def follows_metering(group: bpy.types.PropertyGroup, param: Param) -> bool:
    """Until the user touches the exposure, it is automatic in a style that meters the view."""
    names = table.property_name(param.key), table.auto_name(param)
    return param.key == "film.exposure" and not any(map(group.is_property_set, names))


def is_auto(group: bpy.types.PropertyGroup, param: Param) -> bool:
    if follows_metering(group, param):
        return bool(group.film_metering == "view")
    return bool(param.flags & Flag.AUTO and getattr(group, table.auto_name(param)))


def gives_value(group: bpy.types.PropertyGroup, param: Param, kind: Kind) -> bool:
    name = table.property_name(param.key)
    if param.type == Type.MAP:
        return getattr(group, name) is not None
    if not table.is_optional(param, kind) or group.is_property_set(name):
        return True
    return kind == Kind.SCENE and not group.is_pinned and param.key in table.default_style()


def write(group: bpy.types.PropertyGroup, param: Param, text: str) -> None:
    """Not for maps."""
    if param.flags & Flag.AUTO:
        setattr(group, table.auto_name(param), text == "auto")
        if text == "auto":
            return
    setattr(group, table.property_name(param.key), table.to_blender(param, text))


def clear(group: bpy.types.PropertyGroup, param: Param, kind: Kind) -> None:
    """Takes the owner's value back: it then inherits one, or has the table's default."""
    name = table.property_name(param.key)
    if param.type == Type.MAP:
        setattr(group, name, None)
    elif table.is_optional(param, kind):
        if kind == Kind.SCENE:
            pin(group)
        if param.type == Type.STEPS:
            setattr(group, table.ramp_name(param), None)
        group.property_unset(name)
        group.id_data.update_tag()
    else:
        write(group, param, table.table_default(param))


def pin(group: bpy.types.PropertyGroup) -> None:
    """Stores a scene's defaults in it, so that it keeps its look if the default style changes."""
    if group.is_pinned:
        return
    for param in _never_set(group):
        if gives_value(group, param, Kind.SCENE):
            write(group, param, table.default_text(param))
    group.is_pinned = True


def fill_new_keys(group: bpy.types.PropertyGroup) -> None:
    """A key that is newer than a pinned scene takes the table's default, not the style's."""
    if group.is_pinned:
        for param in _never_set(group):
            if param.key == "surface.mtoon_replaces":  # their own nodes shaded them, in any model
                model = group.surface_model
                write(group, param, model if model in param.choices else "none")
            elif not param.fallback:
                write(group, param, table.table_default(param))


def _never_set(group: bpy.types.PropertyGroup) -> list[Param]:
    def is_set(param: Param) -> bool:
        is_kept_unset = follows_metering(group, param) or is_auto(group, param)
        return is_kept_unset or bool(group.is_property_set(table.property_name(param.key)))

    params = table.params_of(Kind.SCENE).values()
    return [param for param in params if param.type != Type.MAP and not is_set(param)]
