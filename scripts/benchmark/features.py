"""What single features cost: each against the same picture without it."""

import argparse
from functools import partial

import line_scenes
import programs
import real_scenes
from programs import in_blender, tool
from tables import header, medians, ratio, row

STYLED = ("taper=0.8", "variation=0.3", "curvature=0.3", "wobble=1", "overshoot=5", "brush=pencil")
CORRIDOR_VIEW = ("--eye=20.6,-0.3,-2", "--target=19.6,-0.5,-20", "--fov=60")


def strokes(options: argparse.Namespace) -> None:
    town = partial(tool, programs.ASSETS / "scenes/LittlestTokyo.glb")
    styled = [f"--set=stroke.{each}" for each in STYLED]
    hidden = "--set=lines.hidden=dashed"
    jobs = {"plain": town, "styled": partial(town, *styled), "hidden": partial(town, hidden)}
    found = medians(options.runs, {**jobs})
    header("LittlestTokyo.glb, in seconds", "A", "B", "A / B", "Target")
    plain = found["plain"]["render"]
    ratio("Styled strokes against plain lines", found["styled"]["render"], plain, 1.3)
    ratio("Hidden lines against none", found["hidden"]["render"], plain, 2)

    view = ["--eye=0.5,0.5,2", "--target=0.5,0.5,0", "--fov=30", "--size=2048x2048", "--samples=4"]
    jobs = {}
    for across in (1, 8, 80):
        path = line_scenes.write_discs(programs.WORK / f"discs-{across}.obj", across)
        jobs[str(across)] = partial(tool, path, *view, *styled, hidden)
    found = medians(options.runs, {**jobs})
    header("Discs across the picture", "Length of lines", "Seconds", "Peak MB")
    for name, figures in found.items():
        row(name, f"{name} x", f"{figures['render']:.2f}", f"{figures['memory']:.0f}")


def soft_shadows(options: argparse.Namespace) -> None:
    header("Soft shadows against hard, in seconds", "Soft", "Hard", "Ratio", "Target")
    scenes = {"heads": programs.heads_gltf(), "town": real_scenes.staged("town")}
    for name, scene in scenes.items():
        angles = ("0", "0.5", "11")
        jobs = {angle: partial(tool, scene, f"--set=light.angle={angle}") for angle in angles}
        found = medians(options.runs, {**jobs})
        for angle, target in (("0.5", 1.5), ("11", 3)):
            what = f"{name}, a sun of {angle} degrees"
            ratio(what, found[angle]["render"], found["0"]["render"], target)


def light(options: argparse.Namespace) -> None:
    header("Seconds", "A", "B", "A / B", "Target")
    press_f12 = partial(in_blender, next(iter(programs.blenders().values())), "inkray")
    found = medians(options.runs, {name: partial(press_f12, name) for name in ("glow", "area")})
    what = "10,000 glowing triangles against one area lamp"
    ratio(what, found["glow"]["still"], found["area"]["still"], 2)
    corridor = partial(tool, programs.ASSETS / "scenes/SpaceShipHallway.glb", *CORRIDOR_VIEW)
    creased = partial(corridor, "--set=occlusion.distance=0.5")
    found = medians(options.runs, {"on": creased, "off": corridor})
    on, off = found["on"]["render"], found["off"]["render"]
    row("A corridor with creases against none", f"{on:.3g}", f"{off:.3g}", f"{on / off:.2f}", "")
