"""Writes a style into the properties, and makes one from them."""

import os
from collections.abc import Iterable
from pathlib import Path

import bpy

from ..loader import library
from ..native import Kind, Param, Style, StyleEntry, Type
from . import table, values

# These belong to the shot rather than to its look: a style changes them only by naming them.
KEPT = (
    "film.samples",
    "film.adaptive",
    "film.threshold",
    "film.exposure",
    "film.bounces",
    "shadow.samples",
    "print.dpi",
    "svg.background",
    "svg.fill",
)


def apply(scene: bpy.types.Scene, style: Style, folder: Path) -> list[str]:
    """Images are looked for from `folder`. Returns a warning for whatever was left out."""
    values.pin(scene.inkray)
    for key, each in table.params_of(Kind.SCENE).items():
        if key not in KEPT:
            values.clear(scene.inkray, each, Kind.SCENE)
    warnings = []
    for entry in style:
        param = table.params_of(entry.kind).get(entry.key)
        if param is None:
            warnings.append(f"The style's {entry.key} is skipped: Blender has its own setting.")
            continue
        owners = [
            owner
            for name, owner in _owners(scene, entry.kind)
            if entry.kind == Kind.SCENE or library().matches(entry.match, name)
        ]
        if not owners and entry.match != "*":
            kind = str(entry.kind.name).lower()
            warnings.append(f"The style's '{entry.match}' names no {kind} here.")
        try:
            for owner in owners:
                _write(owner.inkray, param, entry, folder)
        except RuntimeError:
            warnings.append(f"The style's {entry.key} is skipped: '{entry.text}' cannot be read.")
    return list(dict.fromkeys(warnings))


def collect(scene: bpy.types.Scene, folder: Path) -> tuple[Style, list[str]]:
    """The scene's look as a style whose image paths start from `folder`, and any warnings."""
    style, warnings = Style(library()), []
    for kind in (Kind.SCENE, Kind.MATERIAL, Kind.OBJECT, Kind.LIGHT):
        for name, owner in _owners(scene, kind):
            for key, value in values.read(owner, kind).items():
                param = table.params_of(kind)[key]
                if param.type == Type.MAP:
                    path = bpy.path.abspath(value.filepath, library=value.library)
                    if os.path.isfile(path):
                        style.add(kind, name, key, os.path.relpath(path, folder))
                    else:
                        warnings.append(f"{key} is left out: image '{value.name}' has no file.")
                elif key not in KEPT and not _goes_without_saying(param, kind, value):
                    style.add(kind, name, key, table.to_text(value))
    return style, warnings


def _goes_without_saying(param: Param, kind: Kind, value: str | float) -> bool:
    if table.is_optional(param, kind):
        return False
    return table.normalise(param, table.to_text(value)) == table.normalise(param, param.default)


def _owners(scene: bpy.types.Scene, kind: Kind) -> Iterable[tuple[str, bpy.types.ID]]:
    """With the names that they are matched by. A light goes by its object's, as in glTF."""
    if kind == Kind.SCENE:
        return [("", scene)]
    if kind == Kind.MATERIAL:
        return [(material.name, material) for material in bpy.data.materials]
    if kind == Kind.LIGHT:
        return [(obj.name, obj.data) for obj in bpy.data.objects if obj.type == "LIGHT"]
    return [(obj.name, obj) for obj in bpy.data.objects if obj.type != "LIGHT"]


def _write(group: bpy.types.PropertyGroup, param: Param, entry: StyleEntry, folder: Path) -> None:
    if entry.text is None:
        values.clear(group, param, entry.kind)
    elif param.type == Type.MAP:
        path = folder / entry.text.replace("\\", "/")
        image = bpy.data.images.load(str(path), check_existing=True)
        setattr(group, table.property_name(param.key), image)
    else:
        values.write(group, param, entry.text)
