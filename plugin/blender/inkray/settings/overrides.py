"""Keeps settings on library overrides, of which Blender saves only the values that differ."""

from collections.abc import Iterator

import bpy

from ..loader import library
from . import table

PINS = "override_pins"  # the names that are set here alone, and with a minus, in the library alone


def _all() -> Iterator[bpy.types.ID]:
    data = bpy.data
    for owner in (*data.scenes, *data.objects, *data.materials, *data.lights):
        if not owner.library and owner.override_library and owner.override_library.reference:
            yield owner


def prepare(owner: bpy.types.ID) -> None:
    """Where the library has no group, Blender 5 records the group as a whole, and then drops it."""
    override = owner.override_library
    if override and override.reference and not owner.library:
        _ = override.reference.inkray  # reading makes it
        for each in [x for x in override.properties if x.rna_path == "inkray"]:
            override.properties.remove(each)


def _names_set(group: bpy.types.PropertyGroup) -> set[str]:
    names = set(map(table.property_name, library().params)) & set(group.bl_rna.properties.keys())
    return set(filter(group.is_property_set, names))


def before_save() -> None:
    """A pin that keeps its value, or one that was taken off, is no difference to Blender."""
    for owner in _all():
        if owner.is_property_set("inkray"):
            prepare(owner)
            own, given = map(_names_set, (owner.inkray, owner.override_library.reference.inkray))
            pins = " ".join(sorted([*(own - given), *(f"-{name}" for name in given - own)]))
            setattr(owner.inkray, PINS, pins)


def after_load() -> None:
    for owner in _all():
        if not owner.is_property_set("inkray"):
            continue
        group = owner.inkray
        for word in getattr(group, PINS).split():
            name = word.removeprefix("-")
            if name not in group.bl_rna.properties:
                continue
            if name != word:
                group.property_unset(name)
                owner.update_tag()
            elif not group.is_property_set(name):
                setattr(group, name, getattr(group, name))
