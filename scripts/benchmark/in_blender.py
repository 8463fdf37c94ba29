"""What the benchmark does inside Blender: ... in_blender.py -- ACTION SCENE [OUTPUT]

Timed actions print "RESULT" and a JSON object of seconds.
"""

import itertools
import json
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import bpy
import numpy as np

SAMPLES = 16


def timed_render() -> float:
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def replace_surfaces(kinds: list[str]) -> list[Any]:
    """Puts a chain of nodes in place of each Principled BSDF, with its colour and alpha."""
    chains = []
    for material in bpy.data.materials:
        tree = material.node_tree
        if not tree or "Principled BSDF" not in tree.nodes:
            continue
        inputs = tree.nodes["Principled BSDF"].inputs
        chain = [tree.nodes.new(kind) for kind in kinds]
        for source, target in itertools.pairwise(chain):
            tree.links.new(source.outputs[0], target.inputs[0])
        chain[0].inputs["Color"].default_value = inputs["Base Color"].default_value
        for link in inputs["Base Color"].links:
            tree.links.new(link.from_socket, chain[0].inputs["Color"])
        surface = chain[-1].outputs[0]
        for link in inputs["Alpha"].links:
            mix = tree.nodes.new("ShaderNodeMixShader")
            tree.links.new(link.from_socket, mix.inputs[0])
            tree.links.new(tree.nodes.new("ShaderNodeBsdfTransparent").outputs[0], mix.inputs[1])
            tree.links.new(surface, mix.inputs[2])
            surface = mix.outputs[0]
        tree.links.new(surface, tree.nodes["Material Output"].inputs[0])
        chains.append(chain)
    return chains


def use_cycles(scene: Any) -> None:
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.max_bounces = SAMPLES, 0
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False


def cycles(scene: Any) -> dict[str, float]:
    use_cycles(scene)
    return {"still": timed_render()}


def freestyle(scene: Any) -> dict[str, float]:
    for (toon,) in replace_surfaces(["ShaderNodeBsdfToon"]):
        toon.inputs["Size"].default_value = 0.8
    use_cycles(scene)
    scene.render.use_freestyle = True
    linesets = scene.view_layers[0].freestyle_settings.linesets
    lineset = linesets[0] if linesets else linesets.new("lines")
    lineset.linestyle = lineset.linestyle or bpy.data.linestyles.new("ink")
    return {"still": timed_render()}


def lineart(scene: Any) -> dict[str, float]:
    kinds = ["ShaderNodeBsdfDiffuse", "ShaderNodeShaderToRGB", "ShaderNodeValToRGB"]
    for *_, ramp in replace_surfaces(kinds):
        ramp.color_ramp.interpolation = "CONSTANT"
        ramp.color_ramp.elements[1].position = 0.3
    scene.render.engine = "BLENDER_EEVEE"
    scene.eevee.taa_render_samples = SAMPLES
    bpy.ops.object.gpencil_add(type="LRT_SCENE")
    return {"still": timed_render()}


def use_inkray(scene: Any) -> None:
    bpy.ops.preferences.addon_enable(module="inkray")
    scene.render.engine = "INKRAY"
    scene.inkray.film_samples = SAMPLES


def inkray(scene: Any) -> dict[str, float]:
    use_inkray(scene)
    return {"still": timed_render()}


def inkray_uniform(scene: Any) -> dict[str, float]:
    """With all the samples in every pixel, as Cycles takes them."""
    use_inkray(scene)
    scene.inkray.film_adaptive = False
    return {"still": timed_render()}


def inkray_reading(scene: Any) -> dict[str, float]:
    """A frame of a few pixels, and what Blender spends on it with an engine that does nothing."""

    class Idle(bpy.types.RenderEngine):
        bl_idname = bl_label = "IDLE"

        def render(self, depsgraph: Any) -> None:
            pass

    bpy.utils.register_class(Idle)
    scene.render.resolution_x = scene.render.resolution_y = 4
    scene.render.engine = Idle.bl_idname
    idle = min(timed_render(), timed_render())
    return {**inkray(scene), "idle": idle}


def inkray_animation(scene: Any) -> dict[str, float]:
    """From the end of one frame to the end of the next, writing an uncompressed file included."""
    use_inkray(scene)
    scene.frame_start, scene.frame_end = 1, 4
    for frame in (1, 4):
        scene.camera.keyframe_insert("location", frame=frame)
        scene.camera.location.x += 0.2
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = folder + "/"
        scene.render.image_settings.file_format = "TARGA_RAW"
        bpy.ops.render.render(animation=True)
        # Not from a handler, which could edit meshes and so has the engine read them all again.
        ends = sorted(path.stat().st_mtime for path in Path(folder).iterdir())
    return {"frame": float(np.median(np.diff(ends)))}


def viewport(scene: Any) -> dict[str, float]:
    """From a move of the view to the first picture and to the last, without drawing them."""
    use_inkray(scene)
    modules = ("loader", "read.changes", "read.scene", "render.mirror", "render.worker")
    loader, changes, reading, mirror, working = (import_module(f"inkray.{x}") for x in modules)
    worker = working.Worker(mirror.Mirror(loader.library(), 0, print))
    depsgraph = bpy.context.evaluated_depsgraph_get()
    worker.submit(reading.Reader(print, keeps_uvs=True).read(depsgraph, changes.Changes()))
    half = scene.camera.data.sensor_width / scene.camera.data.lens / 2
    camera = import_module("inkray.native").Camera
    firsts, lasts = [], []
    for move in range(6):
        matrix = np.array(scene.camera.matrix_world, "f")
        matrix[0, 3] += 0.1 * move
        window = (-half, half, -half * 9 / 16, half * 9 / 16)
        shown, start = worker.picture, time.perf_counter()
        worker.submit(view=working.View(camera(matrix, *window), 1280, 720))
        while worker.picture is shown and worker.is_busy:
            time.sleep(0.001)
        firsts.append(time.perf_counter() - start)
        while worker.is_busy:
            time.sleep(0.001)
        lasts.append(time.perf_counter() - start)
    if worker.has_failed:
        raise RuntimeError(worker.status)
    # The first one builds the scene.
    return {"first": float(np.median(firsts[1:])), "last": float(np.median(lasts[1:]))}


def quality(scene: Any, folder: str) -> None:
    """The middle of the frame, at full resolution, sampled three ways."""
    use_inkray(scene)
    render = scene.render
    render.use_border = render.use_crop_to_border = True
    render.border_min_x = render.border_min_y = 0.375
    render.border_max_x = render.border_max_y = 0.625
    render.image_settings.file_format, render.image_settings.color_depth = "OPEN_EXR", "32"
    for name, samples in (("reference", 256), ("uniform", SAMPLES), ("adaptive", SAMPLES)):
        scene.inkray.film_samples, scene.inkray.film_adaptive = samples, name == "adaptive"
        render.filepath = f"{folder}/{name}.exr"
        bpy.ops.render.render(write_still=True)


def export(_: Any, path: str) -> None:
    setattr(np, "bool", bool)  # noqa: B010 (Blender 3.4's exporter uses an alias that NumPy lost)
    bpy.ops.export_scene.gltf(
        filepath=path, export_cameras=True, export_lights=True, export_apply=True
    )


def export_tenfold(scene: Any, path: str) -> None:
    """Half of the heads get 16 times their triangles and half 4 times."""
    heads = [obj for obj in scene.objects if obj.name.startswith("Suzanne")]
    for index, head in enumerate(heads):
        head.modifiers.new("subdivide", "SUBSURF").levels = 1 + index % 2
    export(scene, path)


def main() -> None:
    name, path, *arguments = sys.argv[sys.argv.index("--") + 1 :]
    if path.endswith(".blend"):
        bpy.ops.wm.open_mainfile(filepath=path)
    else:
        bpy.ops.wm.read_factory_settings(use_empty=True)
        bpy.ops.import_scene.gltf(filepath=path)
        bpy.context.scene.camera = next(x for x in bpy.data.objects if x.type == "CAMERA")
    print("RESULT", json.dumps(globals()[name](bpy.context.scene, *arguments)), flush=True)


main()
