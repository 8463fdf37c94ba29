"""The parts of Inkray's panels that show Blender's own settings."""

import bpy
from bpy.types import Context, UILayout

from ..nodes import outputs
from ..read import lights, materials, vrm
from ..render import foreign_passes, pages
from .rows import draw_message

_toon_shading: dict[tuple[tuple[int, int], ...], bool] = {}


def _has_own_toon_shading() -> bool:
    trees = [each.node_tree for each in bpy.data.materials if each.users and each.node_tree]
    trees += [each for each in bpy.data.node_groups if each.users and each.type == "SHADER"]
    # Panels are drawn often, so the nodes are gone through only when their numbers change.
    sizes = tuple((tree.as_pointer(), len(tree.nodes)) for tree in trees)
    if sizes not in _toon_shading:
        _toon_shading.clear()
        _toon_shading[sizes] = any(x.type == "SHADERTORGB" for tree in trees for x in tree.nodes)
    return _toon_shading[sizes]


def draw_style(layout: UILayout, context: Context) -> None:
    row = layout.row(align=True)
    row.use_property_decorate = False
    row.prop(context.scene.inkray, "style")
    row.operator("inkray.import_style", text="", icon="IMPORT")
    row.operator("inkray.export_style", text="", icon="EXPORT")
    is_authored = context.scene.inkray.style == "authored"
    if not is_authored and _has_own_toon_shading():
        box = layout.box()
        box.label(text="Materials use Shader to RGB", icon="INFO")
        button = box.operator("wm.context_set_enum", text="Show as Authored")
        button.data_path, button.value = "scene.inkray.style", "authored"
    transform = "Standard" if is_authored else context.scene.view_settings.view_transform
    is_dithered = context.scene.inkray.print_one_bit and context.scene.render.dither_intensity > 0
    if transform != "Standard" or is_dithered:
        box = layout.box()
        cause = "Dither" if transform == "Standard" else transform
        box.label(text=f"{cause} shifts flat colors", icon="INFO")
        box.operator("inkray.use_standard_view")


def draw_film(layout: UILayout, context: Context) -> None:
    layout.prop(context.scene.render, "film_transparent")


def draw_performance(layout: UILayout, context: Context) -> None:
    render = context.scene.render
    layout.prop(render, "use_persistent_data")
    layout.prop(render, "threads_mode")
    if render.threads_mode == "FIXED":
        layout.prop(render, "threads")


def draw_pages(layout: UILayout, context: Context) -> None:
    settings = context.scene.inkray
    layout.use_property_decorate = False
    column = layout.column(heading="Also Write", align=True)
    for name in pages.ENDINGS:
        column.prop(settings, name)
    column = layout.column(heading="SVG", align=True)
    column.active = settings.write_svg
    column.prop(settings, "svg_background")
    column.prop(settings, "svg_fill")
    layout.prop(settings, "print_dpi")


def draw_passes(layout: UILayout, context: Context) -> None:
    layer = context.view_layer
    layout.use_property_decorate = False
    column = layout.column(heading="Data", align=True)
    column.prop(layer, "use_pass_z", text="Depth")
    for name in ("mist", "position", "normal", "uv", "object_index", "material_index"):
        column.prop(layer, f"use_pass_{name}")
    column = layout.column(heading="Light", align=True)
    column.prop(layer, "use_pass_diffuse_color", text="Base Color")
    column.prop(layer, "use_pass_emit", text="Emission")
    for name in ("environment", "shadow", "ambient_occlusion"):
        column.prop(layer, f"use_pass_{name}")
    column = layout.column(heading="Ink", align=True)
    column.prop(layer.inkray, "use_pass_lines")
    column.prop(layer.inkray, "use_pass_fill")
    column = layout.column(heading="Cryptomatte", align=True)
    column.prop(layer, "use_pass_cryptomatte_object", text="Object")
    column.prop(layer, "use_pass_cryptomatte_material", text="Material")
    if world := context.scene.world:
        if layer.use_pass_mist:
            column = layout.column(align=True)
            column.prop(world.mist_settings, "start", text="Mist Start")
            column.prop(world.mist_settings, "depth")
            column.prop(world.mist_settings, "falloff")
        if layer.use_pass_ambient_occlusion:
            layout.prop(world.light_settings, "distance", text="Occlusion Distance")
    # Their own panels are hidden, so one that is on could not be turned off.
    for owner, name in foreign_passes.switches_on(layer):
        layout.prop(owner, name)


def draw_aovs(layout: UILayout, context: Context) -> None:
    layer, row = context.view_layer, layout.row()
    row.template_list("VIEWLAYER_UL_aov", "aovs", layer, "aovs", layer, "active_aov_index", rows=3)
    column = row.column(align=True)
    column.operator("scene.view_layer_add_aov", icon="ADD", text="")
    column.operator("scene.view_layer_remove_aov", icon="REMOVE", text="")
    if layer.active_aov and not layer.active_aov.is_valid:
        layout.label(text="Another pass has that name", icon="ERROR")


def draw_filter(layout: UILayout, context: Context) -> None:
    layer = context.view_layer
    layout.use_property_decorate = False
    column = layout.column(heading="Include", align=True)
    column.prop(layer, "use_sky", text="Environment")
    column.prop(layer, "use_solid", text="Surfaces")
    column.prop(layer, "use_strand", text="Curves")
    layout.prop(layer, "material_override")
    if hasattr(layer, "world_override"):
        layout.prop(layer, "world_override")


def draw_world_rays(layout: UILayout, context: Context) -> None:
    if rays := getattr(context.scene.world, "cycles_visibility", None):
        column = layout.column(heading="Ray Visibility", align=True)
        for name in lights.WORLD_RAYS:
            column.prop(rays, name)


def draw_material(layout: UILayout, context: Context) -> None:
    material = context.material
    if approximated := list(materials.inspect(material).approximated):
        draw_message(layout.box(), context, outputs.describe(material.name, approximated), "INFO")
    if vrm.is_mtoon(material):
        text = "This is the VRM add-on's MToon material, and takes its values from there."
        draw_message(layout.box(), context, text, "INFO")
    row = layout.row()
    column = row.column()
    column.prop(material, "use_backface_culling")
    column.prop(material, "pass_index")
    row.label(icon="BLANK1")


def draw_visibility(layout: UILayout, context: Context) -> None:
    row = layout.row()
    column = row.column(heading="Ray Visibility", align=True)
    column.prop(context.object, "visible_camera", text="Camera")
    column.prop(context.object, "visible_glossy", text="Mirrors")
    column.prop(context.object, "visible_transmission", text="Glass")
    column.prop(context.object, "visible_shadow", text="Shadow")
    column.separator()
    column.prop(context.object, "is_shadow_catcher")
    row.label(icon="BLANK1")


def draw_light(layout: UILayout, context: Context) -> None:
    light = context.light
    types = layout.row()
    types.use_property_split = False
    types.prop(light, "type", expand=True)
    names = ["color", "use_temperature", "temperature", "energy", "exposure", "normalize"]
    if not getattr(light, "use_temperature", False):
        names.remove("temperature")
    for name in filter(lambda name: hasattr(light, name), names):
        layout.prop(light, name)
    if light.type == "SUN":
        layout.prop(light, "angle")
    elif light.type == "AREA":
        layout.prop(light, "shape")
        layout.prop(light, "size")
        if light.shape in ("RECTANGLE", "ELLIPSE"):
            layout.prop(light, "size_y")
        layout.prop(light, "spread")
    else:
        layout.prop(light, "shadow_soft_size", text="Radius")
    layout.prop(light, "use_shadow", text="Shadow")
    for factor, switch, text in (
        ("diffuse_factor", "visible_diffuse", "Diffuse"),
        ("specular_factor", "visible_glossy", "Specular"),
    ):
        row = layout.row(align=True, heading=text)
        if context.object and context.object.data == light:
            row.prop(context.object, switch, text="")
        row.prop(light, factor, text="")


def draw_probe(layout: UILayout, context: Context) -> None:
    layout.prop(context.lightprobe, "influence_distance", text="Radius")
