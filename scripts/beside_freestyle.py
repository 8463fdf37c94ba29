"""Draws one head with a tapered pen, by Freestyle and by Inkray, for the manual.

blender -b --factory-startup --python beside_freestyle.py -- ADDON_ZIP FOLDER
"""

import math
import sys
import zipfile
from pathlib import Path
from typing import Any

import addon_utils
import bpy

WIDTH = 4  # pixels


def make_head() -> Any:
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.mesh.primitive_monkey_add(rotation=(0.1, 0, -0.6))
    bpy.ops.object.shade_smooth()
    bpy.context.object.modifiers.new("Smooth", "SUBSURF").render_levels = 2
    white = bpy.data.materials.new("White")
    white.use_nodes = True
    nodes = white.node_tree.nodes
    glow = nodes.new("ShaderNodeEmission")
    white.node_tree.links.new(glow.outputs[0], nodes["Material Output"].inputs[0])
    bpy.context.object.data.materials.append(white)
    bpy.ops.object.camera_add(location=(0, -4.6, 0), rotation=(math.pi / 2, 0, 0))
    scene = bpy.context.scene
    scene.camera = bpy.context.object
    scene.render.resolution_x, scene.render.resolution_y = 600, 440
    scene.render.film_transparent = True
    scene.render.dither_intensity = 0
    scene.view_settings.view_transform = "Standard"
    return scene


def use_freestyle(scene: Any) -> None:
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.use_denoising = 16, False
    scene.render.use_freestyle = True
    settings = scene.view_layers[0].freestyle_settings
    settings.use_smoothness = True
    lines = settings.linesets[0] if settings.linesets else settings.linesets.new("Lines")
    style = lines.linestyle = bpy.data.linestyles.new("Pen")
    style.thickness, style.caps = WIDTH, "ROUND"
    taper = style.thickness_modifiers.new("Taper", "ALONG_STROKE")
    taper.mapping, taper.value_max = "CURVE", WIDTH
    points = taper.curve.curves[0].points
    points[1].location = (1, 0)
    for x in (1 / 3, 2 / 3):
        points.new(x, 1)
    taper.curve.update()


def use_inkray(scene: Any) -> None:
    scene.render.engine = "INKRAY"
    scene.render.use_freestyle = False
    own = scene.inkray
    own.lines_unit, own.lines_width, own.lines_tint, own.lines_color = "pixels", WIDTH, 0, (0, 0, 0)
    own.lines_crease_width = own.lines_intersection_width = own.stroke_taper = 1
    own.lines_shadow_swell = 0


def main() -> None:
    archive, folder = map(Path, sys.argv[sys.argv.index("--") + 1 :])
    zipfile.ZipFile(archive).extractall(folder)
    sys.path.insert(0, str(folder))
    scene = make_head()
    addon_utils.enable("inkray", default_set=True)
    for name, use in (("freestyle", use_freestyle), ("inkray", use_inkray)):
        use(scene)
        scene.render.filepath = str(folder / f"{name}.png")
        bpy.ops.render.render(write_still=True)


main()
