"""The buttons in Inkray's panels."""

import os
from pathlib import Path

import bpy
from bpy.props import EnumProperty, StringProperty
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ..loader import library
from ..native import InkrayError, Kind, Style, Type
from ..settings import properties, ramps, styles, table, values
from . import rows


class _OnKey:
    bl_options = {"INTERNAL", "UNDO"}

    owner: EnumProperty(items=[(k.name, k.name, "", k.value) for k in properties.OWNERS])  # type: ignore[valid-type]
    key: StringProperty()  # type: ignore[valid-type]


def _give_ramp(context: bpy.types.Context, kind: Kind, key: str) -> bool:
    """The ramp starts with the steps that hold now."""
    owner, param = rows.owner_of(context, kind), table.params_of(kind)[key]
    assert owner
    now = values.read(context.scene, Kind.SCENE) | values.read(owner, kind)
    setattr(owner.inkray, table.ramp_name(param), None)
    values.write(owner.inkray, param, now[key])
    return ramps.create(owner.inkray, param, now[key], now[ramps.floor_key(param)])


class INKRAY_OT_override(_OnKey, bpy.types.Operator):
    """Give this setting a value of its own, or go back to the one it inherits"""

    bl_idname = "inkray.override"
    bl_label = "Override"

    def execute(self, context: bpy.types.Context) -> set[str]:
        kind = Kind[self.owner]
        owner, param = rows.owner_of(context, kind), table.params_of(kind)[self.key]
        if owner is None:
            return {"CANCELLED"}
        if values.gives_value(owner.inkray, param, kind):
            values.clear(owner.inkray, param, kind)
        elif param.type == Type.STEPS:
            _give_ramp(context, kind, self.key)
        else:
            name = table.property_name(self.key)
            inherited = rows.value_of(context, kind, self.key)
            setattr(
                owner.inkray, name, getattr(owner.inkray, name) if inherited is None else inherited
            )
        return {"FINISHED"}


class INKRAY_OT_edit_steps(_OnKey, bpy.types.Operator):
    """Edit the steps as a ramp. Its first stop is the floor; lower a stop's alpha to soften it"""

    bl_idname = "inkray.edit_steps"
    bl_label = "Edit as Color Ramp"

    def execute(self, context: bpy.types.Context) -> set[str]:
        try:
            if _give_ramp(context, Kind[self.owner], self.key):
                return {"FINISHED"}
            problem = (
                f"A ramp holds up to {ramps.MAX_STOPS - 1} steps, with thresholds from 0 to 1."
            )
        except InkrayError as error:
            problem = str(error)
        self.report({"ERROR"}, problem)
        return {"CANCELLED"}


class INKRAY_OT_use_standard_view(bpy.types.Operator):
    """Show flat colors exactly as they are set. AgX and Filmic shift them, and dither adds noise"""

    bl_idname = "inkray.use_standard_view"
    bl_label = "Use Standard View Transform"
    bl_options = {"UNDO"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        context.scene.view_settings.view_transform = "Standard"
        context.scene.view_settings.look = "None"
        context.scene.view_settings.use_curve_mapping = False
        context.scene.render.dither_intensity = 0
        return {"FINISHED"}


class INKRAY_OT_import_style(bpy.types.Operator, ImportHelper):
    """Write a style file's values into the scene, and into the materials and objects it names"""

    bl_idname = "inkray.import_style"
    bl_label = "Import Style"
    bl_options = {"UNDO"}

    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: bpy.types.Context) -> set[str]:
        path = Path(bpy.path.abspath(self.filepath))
        try:
            path.open("rb").close()  # for the system's own reason, if it cannot be read
            style = Style(library(), path)
        except (OSError, InkrayError) as error:
            self.report({"ERROR"}, f"Cannot import {path.name}: {_reason(error)}")
            return {"CANCELLED"}
        for warning in styles.apply(context.scene, style, path.parent):
            self.report({"WARNING"}, warning)
        context.scene.inkray.style = "custom"
        return {"FINISHED"}


class INKRAY_OT_export_style(bpy.types.Operator, ExportHelper):
    """Save the look of the scene and its materials as a style file"""

    bl_idname = "inkray.export_style"
    bl_label = "Export Style"
    filename_ext = ".json"

    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: bpy.types.Context) -> set[str]:
        path = Path(bpy.path.abspath(self.filepath))
        partial = path.parent / f".{path.name}.{os.getpid()}"
        try:
            style, warnings = styles.collect(context.scene, path.parent)
            try:
                partial.write_text(style.write(), encoding="utf-8")
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
        except (OSError, InkrayError) as error:
            self.report({"ERROR"}, f"Cannot export {path.name}: {_reason(error)}")
            return {"CANCELLED"}
        for warning in warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def _reason(error: Exception) -> str:
    return f"{error.strerror}." if isinstance(error, OSError) else str(error)


CLASSES = (
    INKRAY_OT_override,
    INKRAY_OT_edit_steps,
    INKRAY_OT_use_standard_view,
    INKRAY_OT_import_style,
    INKRAY_OT_export_style,
)
