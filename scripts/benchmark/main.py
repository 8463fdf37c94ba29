"""Prints the tables of docs/performance.md. What is compared runs in turn; figures are medians."""

import argparse
import os
import re
import sys
from functools import partial
from pathlib import Path

import features
import numpy as np
import OpenImageIO
import programs
import real_scenes
from programs import bare_rays, in_blender, tool
from tables import header, medians, ratio, row, time_peer

SCENES = ["heads", "character", "instances", "room"]
OUTPUT_8K = 7680 * 4320 * 4 * 4 / 1e6  # MB of float RGBA


def against_bare_rays(options: argparse.Namespace) -> None:
    heads = programs.heads_gltf()
    found = medians(
        options.runs,
        {
            "bare 16": partial(bare_rays, 4),
            "16": partial(tool, heads),
            "bare 1": partial(bare_rays, 1),
            "1": partial(tool, heads, "--samples", "1"),
            "wide": partial(tool, heads, "--set", "lines.width=16"),
            "one": partial(tool, heads, "--threads", "1"),
            "two": partial(tool, heads, "--threads", "2"),
            "bare one": partial(bare_rays, 4, threads=1),
            "bare two": partial(bare_rays, 4, threads=2),
        },
    )
    render = {name: figures["render"] for name, figures in found.items()}
    header("Heads, in seconds", "A", "B", "A / B", "Target")
    ratio("`render` against bare rays, 16 samples", render["16"], render["bare 16"], 0.45)
    ratio("`render` against bare rays, 1 sample", render["1"], render["bare 1"], 1.6)
    ratio("`build` against bare Embree", found["16"]["build"], found["bare 16"]["build"], 1.3)
    ratio("`render` on one thread against two", render["one"], render["two"], 1.85, at_least=True)
    ratio("Bare rays, the same", render["bare one"], render["bare two"], 1.85, at_least=True)
    ratio("`render` with 16 px lines against 2 px", render["wide"], render["16"], 1.5)


def scaling(options: argparse.Namespace) -> None:
    heads, tenfold = programs.heads_gltf(), programs.heads_gltf("export_tenfold")
    found = medians(options.runs, {"1": partial(tool, heads), "10": partial(tool, tenfold)})
    small, large = found["1"], found["10"]
    counts = f"{large['triangles']:,.0f} triangles against {small['triangles']:,.0f}"
    header(f"{counts}, in seconds", "A", "B", "A / B", "Target")
    for key, target in (("load", 12), ("build", 12), ("render", 2)):
        ratio(f"`{key}`", large[key], small[key], target)
    header("Peak memory of the tool on heads", "MB", "Target")
    for what, figures, most in (
        ("1080p", small, 500),
        ("1080p, 256 samples", tool(heads, "--samples", "256"), 500),
        ("8K", tool(heads, "--size", "7680x4320"), 500 + OUTPUT_8K),
    ):
        missed = "" if figures["memory"] <= most else ": **missed**"
        row(what, f"{figures['memory']:.0f}", f"at most {most:.0f}{missed}")


def against_freestyle(options: argparse.Namespace) -> None:
    header("Seconds", "Cycles + Freestyle", "F12", "Ratio (target 10)", "Later frame", "Ratio (20)")
    for version, command in programs.blenders().items():
        for scene in options.scenes:
            job = partial(in_blender, command, scene=scene)
            peer, over = time_peer(options, partial(job, "freestyle"))
            ours = medians(options.runs, {"F12": partial(job, "inkray")})["F12"]["still"]
            cells = [f"{scene}, Blender {version}", f"{over}{peer:.1f}"]
            for seconds, target in ((ours, 10), (job("inkray_animation")["frame"], 20)):
                missed = "" if peer / seconds >= target else ": **missed**"
                cells += [f"{seconds:.2f}", f"{over}{peer / seconds:.1f}{missed}"]
            row(*cells)


def against_lineart(options: argparse.Namespace) -> None:
    version, command = next(iter(programs.blenders().items()))
    header(f"Seconds in Blender {version}", "EEVEE + Line Art, no GPU", "F12", "Ratio")
    for scene in options.scenes:
        job = partial(in_blender, command, scene=scene)
        peer, over = time_peer(options, partial(job, "lineart"))
        ours = job("inkray")["still"]
        row(scene, f"{over}{peer:.1f}", f"{ours:.2f}", f"{over}{peer / ours:.1f}")


def quality(options: argparse.Namespace) -> None:
    command = next(iter(programs.blenders().values()))
    header("RMS error against 256 samples, x 1000", "Adaptive", "Uniform", "A / B", "Target")
    for scene in options.scenes:
        programs.run([*command, "quality", programs.blend(scene), programs.WORK])
        reference, uniform, adaptive = (
            OpenImageIO.ImageBuf(str(programs.WORK / f"{name}.exr")).get_pixels()[..., :3]
            for name in ("reference", "uniform", "adaptive")
        )
        errors = [1000 * np.sqrt(np.mean((one - reference) ** 2)) for one in (adaptive, uniform)]
        ratio(scene, errors[0], errors[1], 1.25)


def node_trees(options: argparse.Namespace) -> None:
    blenders = programs.blenders()
    header("A frame of a 50-node material, in seconds", "Cycles", "F12", "Ratio", "Target")
    for version, command in blenders.items():
        job = partial(in_blender, command, scene="procedural")
        peer = time_peer(options, partial(job, "cycles"))[0]
        actions = {"16 samples everywhere": "inkray_uniform", "adaptive": "inkray"}
        found = medians(options.runs, {how: partial(job, name) for how, name in actions.items()})
        for how, figures in found.items():
            ratio(f"Blender {version}, {how}", peer, figures["still"], 5, at_least=True)
    header("500 materials of 200 nodes, in seconds", "F12", "Blender's own", "Inkray's", "Target")
    for version, command in blenders.items():
        job = partial(in_blender, command, "inkray_reading", "many")
        figures = medians(options.runs, {"F12": job})["F12"]
        seconds = figures["still"] - figures["idle"]
        missed = "" if seconds < 2 else ": **missed**"
        cells = [f"{each:.2f}" for each in (figures["still"], figures["idle"], seconds)]
        row(f"Blender {version}", *cells, f"under 2{missed}")


PARTS = {
    "real": real_scenes.against_bare_rays,
    "real-freestyle": real_scenes.against_freestyle,
    "real-quality": real_scenes.quality,
    "viewport": real_scenes.viewport,
    "strokes": features.strokes,
    "shadows": features.soft_shadows,
    "light": features.light,
    "rays": against_bare_rays,
    "scaling": scaling,
    "freestyle": against_freestyle,
    "lineart": against_lineart,
    "quality": quality,
    "nodes": node_trees,
}
OWN_PARTS = ("freestyle", "lineart", "quality", "nodes")  # need no files of other people


def main() -> None:
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--scenes", nargs="+", choices=SCENES, default=SCENES)
    models = list(real_scenes.MODELS)
    parser.add_argument("--models", nargs="+", choices=models, default=models)
    parser.add_argument("--runs", type=int, default=5, help="of Inkray and bare rays (5)")
    parser.add_argument("--peer-runs", type=int, default=3, help="of the other renderers (3)")
    parser.add_argument("--limit", type=float, default=600, help="seconds for one of those (600)")
    options = parser.parse_args()
    if not programs.SHARED.is_dir():
        print(f"Skipping what needs {programs.SHARED.parent}", file=sys.stderr)
        options.parts = [part for part in options.parts if part in OWN_PARTS]
        options.scenes = [scene for scene in options.scenes if scene != "heads"]
    programs.install_addon()
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[:1]
    print(*processor, f"{len(os.sched_getaffinity(0))} cores", sep=", ")
    for part in options.parts:
        try:
            PARTS[part](options)
        except RuntimeError as error:
            sys.exit(str(error))


main()
