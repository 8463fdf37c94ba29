"""Saves one .blend, and renders it with Cycles, Freestyle and Inkray.

blender -b --python in_blender.py -- ADDON_ZIP FOLDER
"""

import math
import sys
from pathlib import Path

import bpy
from mathutils import Vector

TO_SUN = Vector((-0.55, -0.35, 0.76)).normalized()
LINE_WIDTH = 2
CREASE_DEGREES = 40  # Inkray's default bend; Freestyle measures the angle inside


def shape(kind, location, smooth=True, turn=(0, 0, 0), **arguments):
    rotation = [math.radians(angle) for angle in turn]
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(
        location=location, rotation=rotation, **arguments
    )
    mesh = bpy.context.object.data
    mesh.polygons.foreach_set("use_smooth", [smooth] * len(mesh.polygons))
    mesh.materials.append(bpy.data.materials["White"])
    return bpy.context.object


def build():
    """Nothing touches, because Freestyle cannot draw where surfaces meet."""
    bpy.ops.wm.read_homefile(use_empty=True)
    white = bpy.data.materials.new("White")
    white.use_nodes = True
    diffuse = white.node_tree.nodes.new("ShaderNodeBsdfDiffuse")
    diffuse.inputs["Color"].default_value = (1, 1, 1, 1)
    white.node_tree.links.new(
        diffuse.outputs[0], white.node_tree.nodes["Material Output"].inputs[0]
    )
    shape("plane", (0, 0, 0), size=7.5, turn=(0, 0, 8))
    head = shape("monkey", (0.2, 0.8, 1.5), turn=(-10, 0, 25), size=2.6)
    head.modifiers.new("Smooth", "SUBSURF").render_levels = 3
    shape("cube", (-2.4, -1, 0.9), smooth=False, turn=(10, 0, 30), size=1.3).scale.x = -1
    shape("torus", (0.3, -2.2, 0.7), turn=(25, 15, 0), major_segments=96, minor_segments=48)
    shape("uv_sphere", (2.7, -0.6, 1), segments=96, ring_count=48, radius=0.8)
    shape("cone", (-2.4, 2, 1.3), smooth=False, vertices=5, radius1=0.8)
    bpy.ops.object.light_add(type="SUN", rotation=TO_SUN.to_track_quat("Z", "Y").to_euler())
    bpy.context.object.data.energy, bpy.context.object.data.angle = math.pi, 0
    bpy.ops.object.camera_add(location=(0, -12.5, 7), rotation=(math.radians(61.5), 0, 0))
    scene = bpy.context.scene
    scene.camera = bpy.context.object
    scene.render.resolution_x, scene.render.resolution_y = 480, 320
    scene.render.film_transparent = True
    scene.render.image_settings.file_format = "OPEN_EXR_MULTILAYER"
    scene.render.image_settings.color_depth = "32"
    scene.view_layers[0].use_pass_z = scene.view_layers[0].use_pass_normal = True


def use_cycles(scene):
    """With Freestyle, whose lines go to a pass of their own."""
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.max_bounces = 16, 0
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
    scene.cycles.pixel_filter_type = "BOX"
    scene.render.use_freestyle = True
    freestyle = scene.view_layers[0].freestyle_settings
    freestyle.as_render_pass = True
    freestyle.crease_angle = math.radians(180 - CREASE_DEGREES)
    lines = freestyle.linesets[0] if freestyle.linesets else freestyle.linesets.new("Lines")
    lines.linestyle = lines.linestyle or bpy.data.linestyles.new("Ink")
    lines.linestyle.thickness = LINE_WIDTH


def use_inkray(scene):
    scene.render.engine = "INKRAY"
    scene.inkray.lines_unit, scene.inkray.lines_width = "pixels", LINE_WIDTH
    scene.inkray.lines_crease_width = scene.inkray.lines_intersection_width = 1
    layer = scene.view_layers[0]
    layer.use_pass_shadow = layer.inkray.use_pass_lines = layer.inkray.use_pass_fill = True


def main(addon, folder):
    bpy.ops.preferences.addon_install(filepath=addon)
    bpy.ops.preferences.addon_enable(module="inkray")
    build()
    blend = str(folder / "scene.blend")
    bpy.ops.wm.save_as_mainfile(filepath=blend)
    for name, use in (("cycles", use_cycles), ("inkray", use_inkray)):
        bpy.ops.wm.open_mainfile(filepath=blend)
        use(bpy.context.scene)
        bpy.context.scene.render.filepath = str(folder / f"{name}.exr")
        bpy.ops.render.render(write_still=True)
    (folder / "about.txt").write_text(f"{bpy.app.version_string}\n{' '.join(map(str, TO_SUN))}")


main(sys.argv[-2], Path(sys.argv[-1]))
