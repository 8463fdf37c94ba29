"""Runs inside Blender: installs the zip, and renders real scenes into $INKRAY_PICTURES."""

import os
import sys
from pathlib import Path

import bpy

ROOT = Path(__file__).absolute().parents[2]
PICTURES = Path(os.environ["INKRAY_PICTURES"]).absolute()
sys.path.insert(0, str(ROOT / "tests/blender"))

from cases import stage  # noqa: E402


def render_styles(name):
    scene = stage.scene()
    stage.assign(scene.render, engine="INKRAY", resolution_percentage=100, dither_intensity=0)
    stage.assign(scene.render, resolution_x=960, resolution_y=540)
    stage.assign(scene.render.image_settings, file_format="PNG", color_mode="RGB", color_depth="8")
    scene.view_settings.view_transform = "Standard"
    scene.inkray.film_exposure_auto = True
    for style in stage.addon("loader").library().styles:
        scene.inkray.style = style
        scene.render.filepath = str(PICTURES / f"{name}-{style}")
        bpy.ops.render.render(write_still=True)


stage.install()
bpy.ops.wm.read_homefile(use_empty=True)
bpy.ops.import_scene.gltf(filepath=str(ROOT / "docs/example/still-life.glb"))
stage.scene().camera = next(each for each in bpy.data.objects if each.type == "CAMERA")
render_styles("still-life")

striker = Path(os.environ["INKRAY_SHARED"], "assets/blend/Striker.blend").absolute()
if striker.exists():
    bpy.ops.wm.open_mainfile(filepath=str(striker))
    camera = bpy.data.cameras.new("Camera")
    stage.scene().camera = stage.add(
        "Camera", camera, location=(9.5, -11, 8.5), rotation_euler=(1.01, 0, 0.785)
    )
    render_styles("striker")
