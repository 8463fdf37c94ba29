"""One row of a panel for each key."""

import textwrap

import bpy

from ..native import Flag, Kind, Param, Type
from ..read import vrm
from ..settings import ramps, table, values
from ..snapshot import Settings

CHARACTER_WIDTH = 6.5  # pixels, at a UI scale of 1


def owner_of(context: bpy.types.Context, kind: Kind) -> bpy.types.ID | None:
    member = getattr(context, str(kind.name).lower(), None)
    if member is None and kind == Kind.MATERIAL and context.object:
        return context.object.active_material
    return member


def from_vrm(context: bpy.types.Context, kind: Kind) -> Settings:
    """What the VRM add-on's nodes give a material."""
    material = owner_of(context, kind) if kind == Kind.MATERIAL else None
    given = vrm.read_values(material) if material else {}
    scene = context.scene.inkray
    if given and scene.surface_mtoon_replaces == scene.surface_model:
        given["surface.model"] = "mtoon"
    return given


def source_of(
    context: bpy.types.Context, kind: Kind, param: Param
) -> tuple[bpy.types.PropertyGroup, Param] | None:
    """The property whose value holds for an owner. None if it comes from the nodes."""
    for each in (kind, Kind.SCENE):
        owner = owner_of(context, each)
        has_key = param.key in table.params_of(each)
        if owner and has_key and values.gives_value(owner.inkray, param, each):
            return owner.inkray, param
        if param.key in from_vrm(context, each):
            return None
    if param.fallback:
        return source_of(context, kind, table.params_of(kind)[param.fallback])
    return None


def value_of(context: bpy.types.Context, kind: Kind, key: str) -> object:
    param = table.params_of(kind)[key]
    if source := source_of(context, kind, param):
        return getattr(source[0], table.property_name(source[1].key))
    given = from_vrm(context, kind).get(key)
    return table.scale_to_blender(param, given) if isinstance(given, float) else given


def draw_row(
    layout: bpy.types.UILayout,
    context: bpy.types.Context,
    kind: Kind,
    param: Param,
    text: str | None = None,
) -> None:
    group = owner_of(context, kind).inkray  # type: ignore[union-attr]
    name = table.property_name(param.key)
    text = text or group.bl_rna.properties[name].name
    if param.type == Type.MAP:
        layout.template_ID(group, name, open="image.open", text=text)
        return
    is_own = values.gives_value(group, param, kind)
    row = layout.row()
    field = row.column()
    if is_own:
        _draw_own(field, group, kind, param, text)
    elif source := source_of(context, kind, param):
        field.enabled = False
        if param.type == Type.STEPS:
            _draw_text(field, text, "As in the scene")
        else:
            field.prop(source[0], table.property_name(source[1].key), text=text)
    else:
        field.enabled = False
        _draw_text(field, text, "From the nodes")
    if table.is_optional(param, kind):
        icon = "PINNED" if is_own else "UNPINNED"
        button = row.operator("inkray.override", text="", icon=icon, emboss=False)
        button.owner, button.key = kind.name, param.key
    elif kind != Kind.LIGHT and kind != Kind.SCENE:
        row.label(icon="BLANK1")


def _draw_text(layout: bpy.types.UILayout, label: str, text: str) -> None:
    split = layout.split(factor=0.4)
    left = split.row()
    left.alignment = "RIGHT"
    left.label(text=label)
    split.label(text=text)


def _draw_own(
    layout: bpy.types.UILayout, group: bpy.types.PropertyGroup, kind: Kind, param: Param, text: str
) -> None:
    name = table.property_name(param.key)
    if param.type == Type.STEPS:
        _draw_steps(layout, group, kind, param)
    elif values.follows_metering(group, param) and values.is_auto(group, param):
        layout.prop(group, name, text=text)
        _draw_text(layout, "", "Automatic, until you set one")
    elif param.flags & Flag.AUTO:
        number = layout.row()
        number.active = not getattr(group, table.auto_name(param))
        number.prop(group, name, text=text)
        layout.prop(group, table.auto_name(param), text=f"Auto {text}")
    else:
        layout.prop(group, name, text=text)


def _draw_steps(
    layout: bpy.types.UILayout, group: bpy.types.PropertyGroup, kind: Kind, param: Param
) -> None:
    node = ramps.find_node(group, param)
    if node:
        column = layout.column()
        column.use_property_split = False
        column.template_color_ramp(node, "color_ramp", expand=True)
    else:
        layout.prop(group, table.property_name(param.key))
    if node is None or node.id_data.users > 1:
        text = "Make Single User" if node else "Edit as Color Ramp"
        button = layout.operator("inkray.edit_steps", text=text, icon="NODE_TEXTURE")
        button.owner, button.key = kind.name, param.key


def draw_message(
    layout: bpy.types.UILayout, context: bpy.types.Context, text: str, icon: str
) -> None:
    """Blender's labels do not wrap."""
    pixels = context.region.width / (context.preferences.system.ui_scale or 1) - 70
    column = layout.column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(int(pixels / CHARACTER_WIDTH), 20))):
        column.label(text=line, icon="BLANK1" if number else icon)
