"""Blender's own panels that apply to Inkray."""

import bpy

# Besides those that Blender shows for any engine.
ADDED = (
    "EEVEE_MATERIAL_PT_context_material",
    "EEVEE_MATERIAL_PT_surface",
    "EEVEE_WORLD_PT_surface",
    "MATERIAL_PT_preview",
    "MATERIAL_PT_custom_props",
    "MATERIAL_PT_viewport",
    "WORLD_PT_context_world",
    "WORLD_PT_custom_props",
    "DATA_PT_spot",
    "DATA_PT_context_lightprobe",
)
LEFT_OUT = ("freestyle", "DATA_PT_light", "DATA_PT_preview", "camera_dof", "stereoscopy")


def panels() -> list[type[bpy.types.Panel]]:
    def applies(panel: type[bpy.types.Panel]) -> bool:
        engines, name = getattr(panel, "COMPAT_ENGINES", None), panel.__name__
        if not isinstance(engines, set):
            return False
        is_left_out = any(part in name for part in LEFT_OUT)
        return name in ADDED or ("BLENDER_RENDER" in engines and not is_left_out)

    return list(filter(applies, bpy.types.Panel.__subclasses__()))
