"""Declares scene.inkray and its like, from the parameter table."""

from pathlib import Path
from typing import Any

import bpy
from bpy import props
from bpy.app.handlers import persistent

from ..loader import ENGINE, library
from ..native import Flag, Kind, Param, Style, Type
from . import overrides, ramps, styles, table, values

OWNERS = {
    Kind.SCENE: bpy.types.Scene,
    Kind.MATERIAL: bpy.types.Material,
    Kind.OBJECT: bpy.types.Object,
    Kind.LIGHT: bpy.types.Light,
}
CUSTOM_STYLE = 1000  # the built-in styles are numbered by their position
SUBTYPES = {"px": "PIXEL", "degrees": "ANGLE", "distance": "DISTANCE", "factor": "FACTOR"}
WORDS = {
    **{word: word.upper() for word in ("pbr", "ggx", "uv", "cmyk", "ior", "dpi", "lpi")},
    **{"openlit": "OpenLit", "shade1": "Shade 1", "shade2": "Shade 2", "on": "On"},
    **{"mtoon": "MToon", "vrm0": "VRM 0.x", "vrm1": "VRM 1.0"},
}

OVERRIDABLE = {"LIBRARY_OVERRIDABLE"}

_groups: list[type] = []


def label(name: str) -> str:
    return " ".join(WORDS.get(word, word.title()) for word in name.split("_"))


def _tag(group: bpy.types.PropertyGroup, _: bpy.types.Context) -> None:
    """A script's assignment reaches the dependency graph only if the property has a callback."""
    overrides.prepare(group.id_data)
    group.id_data.update_tag()


def _declare_number(param: Param, common: dict[str, Any]) -> Any:
    if param.type == Type.INT:
        return props.IntProperty(min=int(param.minimum), max=int(param.maximum), **common)
    low, high = (table.scale_to_blender(param, x) for x in (param.minimum, param.maximum))
    if param.unit == "degrees":
        common |= {"step": 100, "precision": 1}
    else:
        common |= {"step": 1 if high <= 10 else 10, "precision": 3 if high <= 10 else 2}
    return props.FloatProperty(
        min=low, max=high, subtype=SUBTYPES.get(param.unit, "NONE"), **common
    )


def _declare(param: Param, extra: dict[str, Any]) -> Any:
    unit = f", in {param.unit}" if param.unit and param.unit not in SUBTYPES else ""
    common = {
        "name": label(param.key.partition(".")[2]),
        "description": f"{param.help}\n({param.key}{unit})",
        "override": OVERRIDABLE,
        "update": _tag,
        **extra,
    }
    if param.type == Type.MAP:
        return props.PointerProperty(type=bpy.types.Image, **common)
    if (text := table.default_text(param)) != "auto" or not param.flags & Flag.AUTO:
        common["default"] = table.to_blender(param, text)
    if param.type == Type.BOOL:
        return props.BoolProperty(**common)
    if param.type == Type.ENUM:
        items = [(choice, label(choice), "", i) for i, choice in enumerate(param.choices)]
        return props.EnumProperty(items=items, **common)
    if param.type == Type.COLOR:
        limits = {"min": param.minimum, "max": param.maximum, "soft_max": 1}
        return props.FloatVectorProperty(subtype="COLOR", **limits, **common)
    if param.type == Type.VECTOR:
        return props.FloatVectorProperty(subtype="XYZ", size=param.components, **common)
    if param.type in (Type.TEXT, Type.STEPS):
        return props.StringProperty(**common)
    return _declare_number(param, common)


def _ramp_updates(param: Param) -> dict[str, dict[str, Any]]:
    return {
        param.key: {"update": lambda group, _: ramps.follow_steps(group, param)},
        ramps.floor_key(param): {"update": lambda group, _: ramps.follow_floor(group, param)},
    }


def _declare_kind(kind: Kind) -> dict[str, Any]:
    declared: dict[str, Any] = {}
    extras: dict[str, dict[str, Any]] = {}
    for param in ramps.params_of(kind):
        declared[table.ramp_name(param)] = props.PointerProperty(
            type=bpy.types.NodeTree, update=_tag, override=OVERRIDABLE
        )
        extras |= _ramp_updates(param)
    for key, param in table.params_of(kind).items():
        declared[table.property_name(key)] = _declare(param, extras.get(key, {}))
        if param.flags & Flag.AUTO:
            declared[table.auto_name(param)] = props.BoolProperty(
                name="Auto",
                override=OVERRIDABLE,
                update=_tag,
                description=param.help,
                default=table.default_text(param) == "auto",
            )
    declared[overrides.PINS] = props.StringProperty(options={"HIDDEN"}, override=OVERRIDABLE)
    return declared | (_declare_style() | _declare_pages() if kind == Kind.SCENE else {})


def _declare_style() -> dict[str, Any]:
    def choose(group: bpy.types.PropertyGroup, _: bpy.types.Context) -> None:
        if group.style != "custom":
            for warning in styles.apply(group.id_data, Style(library(), group.style), Path()):
                print("Inkray:", warning)

    items = [(name, label(name), "", i) for i, name in enumerate(library().styles)]
    return {
        "style": props.EnumProperty(
            name="Style",
            description="Choosing a style writes its values over the scene's settings",
            items=[*items, ("custom", "Custom", "An imported style, or your own", CUSTOM_STYLE)],
            options=set(),
            update=choose,
            override=OVERRIDABLE,
        ),
        "is_pinned": props.BoolProperty(options={"HIDDEN"}, override=OVERRIDABLE),
    }


def _declare_pages() -> dict[str, Any]:
    return {
        f"write_{name.lower()}": props.BoolProperty(
            name=name,
            description=f"Write {what} beside each frame",
            options=set(),
            override=OVERRIDABLE,
        )
        for name, what in (
            ("SVG", "the lines as curves"),
            ("PSD", "layers of paper, flat color, shade, tone and lines"),
            ("Plates", "a CMYK TIFF, and a 1-bit TIFF for each ink,"),
        )
    }


def _declare_passes() -> dict[str, Any]:
    return {
        f"use_pass_{name}": props.BoolProperty(
            name=label(name),
            description=library().passes[name].help,
            options=set(),
            update=lambda _, context: context.view_layer.update_render_passes(),
        )
        for name in ("lines", "fill")
    }


def _attach(owner: Any, declared: dict[str, Any]) -> None:
    name = f"Inkray{owner.__name__}Settings"
    group = type(name, (bpy.types.PropertyGroup,), {"__annotations__": declared})
    bpy.utils.register_class(group)
    _groups.append(group)
    owner.inkray = props.PointerProperty(type=group, name="Inkray", override=OVERRIDABLE)


@persistent  # type: ignore[untyped-decorator]
def _before_save(*_: object) -> None:
    for scene in bpy.data.scenes:
        if scene.render.engine == ENGINE and not scene.library:
            values.pin(scene.inkray)
    overrides.before_save()


@persistent  # type: ignore[untyped-decorator]
def _after_load(*_: object) -> None:
    overrides.after_load()
    for scene in bpy.data.scenes:
        if scene.is_property_set("inkray"):
            values.fill_new_keys(scene.inkray)


def register() -> None:
    for kind, owner in OWNERS.items():
        _attach(owner, _declare_kind(kind))
    _attach(bpy.types.ViewLayer, _declare_passes())
    bpy.app.handlers.save_pre.append(_before_save)
    bpy.app.handlers.load_post.append(_after_load)


def unregister() -> None:
    bpy.app.handlers.load_post.remove(_after_load)
    bpy.app.handlers.save_pre.remove(_before_save)
    for owner in (*OWNERS.values(), bpy.types.ViewLayer):
        del owner.inkray
    while _groups:
        bpy.utils.unregister_class(_groups.pop())
