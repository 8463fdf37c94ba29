"""Blender and the command-line tool draw the same picture."""

import math
import subprocess

import bpy
import numpy as np

from . import stage, system
from .stage import assign, node, primitive, scene

STOPS = 1.5


def paint(color):
    return stage.material(
        lambda tree: node(tree, "BsdfPrincipled", {0: color(tree) if callable(color) else color})
    )


def build_scene():
    stripes = np.tile([[(0.9, 0.8, 0.3, 1)] * 4 + [(0.2, 0.5, 0.8, 1)] * 4], (32, 4, 1))
    texture = stage.image(stripes)
    primitive("plane", paint((0.7, 0.7, 0.6)), size=7)
    head = primitive("monkey", paint((0.8, 0.3, 0.15)), location=(0, 0, 1), rotation=(0, 0, 0.4))
    stage.smooth(head).modifiers.new("smooth", "SUBSURF").render_levels = 1
    primitive(
        "cube",
        paint(lambda tree: node(tree, "TexImage", image=texture)),
        size=1.2,
        location=(2, 0, 0.6),
    )
    stage.smooth(primitive("torus", paint((0.2, 0.6, 0.3)), location=(-2, -0.5, 0.25)))
    # Blender 5.2 exports the strength of a sun's Emission node, 1, in place of the sun's own.
    scene().inkray.film_exposure = STOPS
    stage.light("SUN", 1, rotation_euler=(0.8, 0, -0.7))
    stage.light("POINT", 25, location=(2, -2, 2.5))
    assign(
        scene().camera, location=(0, -8, 5), rotation_euler=(math.radians(61), 0, 0)
    ).data.type = "PERSP"
    assign(scene().render, resolution_x=480, resolution_y=270, film_transparent=False)


def export(path):
    if "bool" not in vars(np):
        np.bool = bool  # Blender 3.4's exporter uses an alias that NumPy 1.24 lacks
    bpy.ops.preferences.addon_enable(module="io_scene_gltf2")
    bpy.ops.export_scene.gltf(
        filepath=str(path), export_cameras=True, export_lights=True, export_apply=True
    )


def case_the_same_scene_through_gltf():
    if system.IS_WINDOWS:
        stage.skip("the tool is for Linux only")
    build_scene()
    model, picture = stage.folder / "scene.glb", stage.folder / "tool.exr"
    export(model)
    # The exporter turns watts into lumens at 683 to the watt.
    exposure = f"film.exposure={STOPS - math.log2(683)}"
    for style in stage.addon("loader").library().styles:
        scene().inkray.style = style
        options = ["--size", "480x270", "--style", style, "--set", exposure]
        subprocess.run(
            [stage.BUILD / "inkray", "render", model, "-o", picture, *options], check=True
        )
        ours, theirs = stage.render()[..., :3], stage.load(picture)[..., :3]
        error = np.abs(ours - theirs).mean() / ours.mean()
        print(f"Measured: {style} differs by {error:.3%} of the mean")
        assert ours.std() > 0.1 and error < 0.01, (style, error)
