"""Other people's models, each in front of the camera and under the sun of the bare rays."""

import argparse
import json
import os
import re
import statistics
import sys
from functools import partial
from pathlib import Path

import numpy as np
import OpenImageIO
import programs
from programs import Figures, bare_rays, tool
from tables import header, medians, ratio, row, time_peer

# The file, and the most that `render` should take against bare rays.
MODELS = {
    "town": ("scenes/LittlestTokyo.glb", 1.6),
    "car": ("scenes/ToyCar.glb", 1.0),
    "character": ("characters/Gene/Gene.glb", 1.2),
    "corridor": ("scenes/SpaceShipHallway.glb", 1.2),
    "knight": ("characters/KayKit_Knight.glb", 1.2),
    "lamp": ("conformance/LightsPunctualLamp.glb", 1.2),
}


def blender_python() -> Path:
    python = Path(os.environ["INKRAY_CACHE"], "bpy-4.5/bin/python")
    if not python.exists():
        raise RuntimeError("The real scenes need Blender 4.5, which scripts/fetch-blenders gets.")
    return python


def run_model(model: str, action: str, limit: float | None = None) -> str:
    folder = programs.WORK / model
    folder.mkdir(exist_ok=True)
    files = [programs.BUILD / "inkray-blender.zip", programs.ASSETS / MODELS[model][0], folder]
    script = programs.SHARED / "real_scene.py"
    return programs.run([blender_python(), script, *files, action], limit)


def staged(model: str) -> Path:
    """The model as glTF. Its triangles lie beside it, as .bin."""
    path = programs.WORK / model / "scene.glb"
    if not path.exists():
        print(f"Making {model}", file=sys.stderr)
        run_model(model, "export")
    return path


def press_f12(model: str, engine: str, limit: float | None = None) -> Figures:
    return {"still": float(re.findall(r"^seconds (.*)", run_model(model, engine, limit), re.M)[0])}


def against_bare_rays(options: argparse.Namespace) -> None:
    header("Seconds", "`render`", "Bare rays", "Ratio", "Target")
    ratios = []
    for model in options.models:
        scene = staged(model)
        bare = partial(bare_rays, 4, triangles=scene.with_suffix(".bin"))
        found = medians(options.runs, {"ours": partial(tool, scene), "bare": bare})
        ratio(model, found["ours"]["render"], found["bare"]["render"], MODELS[model][1])
        ratios.append(found["ours"]["render"] / found["bare"]["render"])
    row("Geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}", "")


def against_freestyle(options: argparse.Namespace) -> None:
    header("Seconds in Blender 4.5", "Cycles + Freestyle", "F12", "Ratio", "Target")
    for model in options.models:
        peer, over = time_peer(options, partial(press_f12, model, "freestyle"))
        ours = medians(options.runs, {"F12": partial(press_f12, model, "inkray")})["F12"]["still"]
        ratio(f"{model}{over and ', stopped'}", peer, ours, 35, at_least=True)


def quality(options: argparse.Namespace) -> None:
    header("RMS error against 256 samples, x 1000", "Adaptive", "Uniform", "A / B", "Target")
    uniform = "--set=film.adaptive=false"
    for model in options.models:
        pictures = []
        for flags in ([uniform, "--samples=256"], [], [uniform]):
            tool(staged(model), "--region=600,300,720,480", "--bits=32", "--passes=fill", *flags)
            # Not through ImageBuf, whose cache can still hold the last file of this name.
            file = OpenImageIO.ImageInput.open(str(programs.WORK / "out.exr"))
            pictures.append((file.spec().channelnames, file.read_image()))
            file.close()
        for what, prefix in (("", ""), (", without lines", "fill.")):
            channels = [pictures[0][0].index(prefix + name) for name in "RGB"]
            reference, *others = (pixels[..., channels] for _, pixels in pictures)
            errors = [1000 * np.sqrt(np.mean((each - reference) ** 2)) for each in others]
            ratio(model + what, errors[0], errors[1], 1.25)


def viewport(options: argparse.Namespace) -> None:
    header("Seconds after a move, at 1280 x 720", "First picture", "Finished", "Target")
    for model in options.models:
        script = programs.HERE / "in_blender.py"
        output = programs.run([blender_python(), script, "--", "viewport", staged(model)])
        found = json.loads(re.findall(r"RESULT (.*)", output)[0])
        missed = "" if found["first"] < 0.1 else ": **missed**"
        row(model, f"{found['first']:.3f}", f"{found['last']:.2f}", f"under 0.1{missed}")
