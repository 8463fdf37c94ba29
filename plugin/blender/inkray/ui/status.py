"""Says why the library did not load, where the user will look."""

import bpy

from .. import loader
from .rows import draw_message


class InkrayPreferences(bpy.types.AddonPreferences):
    bl_idname = loader.PACKAGE

    def draw(self, context: bpy.types.Context) -> None:
        if loader.failure:
            draw_message(self.layout, context, loader.failure, "ERROR")
        else:
            self.layout.label(text=f"Library {loader.library().version} is loaded.")


class INKRAY_PT_failure(bpy.types.Panel):
    bl_label = "Inkray"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(loader.failure) and context.engine == loader.ENGINE

    def draw(self, context: bpy.types.Context) -> None:
        draw_message(self.layout, context, loader.failure, "ERROR")


CLASSES = (InkrayPreferences, INKRAY_PT_failure)
