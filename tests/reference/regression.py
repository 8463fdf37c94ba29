"""Today's pictures against those in stored/, which guard against change and prove nothing else."""

from functools import partial
from pathlib import Path

import numpy as np
from support.formulas import linear_to_srgb, srgb_to_linear
from support.measure import over, write_png
from support.shapes import cube, floor, move, scale, sphere, square, torus, turn
from support.stage import Map, Stage
from support.views import perspective

from . import example
from .comparison import Comparison, Figure, largest_difference, read_rgb

STORED = Path(__file__).parent / "stored"
# Processors and Embree's versions round differently, which moves a few samples across an edge.
THRESHOLD, ALLOWED, MEAN = 0.1, 0.002, 0.001
VIEW = perspective((1.5, 3.5, 8), (0, 0.7, 0), half_height=0.26, width=320, height=200)
INKED = {"lines.enabled": True, "lines.unit": "pixels", "lines.width": 1.5}


def props(*settings, ball=None, box=None, ring=None):
    stage = Stage(INKED, *settings)
    stage.add(floor(3.2), material={"surface.color": (0.8, 0.75, 0.6)})
    stage.add(
        sphere(),
        move(-1.7, 0.9, 0.4) @ scale(0.9),
        {"surface.color": (0.9, 0.3, 0.2), **(ball or {})},
    )
    placed = move(0.3, 0.7, -0.6) @ turn("y", 30) @ scale(0.7)
    stage.add(cube(), placed, {"surface.color": (0.3, 0.5, 0.9), **(box or {})})
    placed = move(1.7, 0.85, 1) @ turn("x", 50) @ scale(0.7)
    stage.add(torus(), placed, {"surface.color": (0.4, 0.8, 0.3), **(ring or {})})
    return stage


def sunlit(stage, angle=0):
    stage.sun((-0.6, 0.8, 0.5), settings={"light.angle": angle})
    return over(stage.render(VIEW), 1.0)


def bands():
    return sunlit(
        props(
            box={"surface.model": "cel"},
            ring={"surface.model": "halftone", "halftone.unit": "pixels", "halftone.pitch": 5},
        )
    )


def lamps():
    stage = props({"lighting.falloff": "physical", "shadow.samples": 16})
    stage.light("point", (-2, 2.5, 2), {"light.strength": 250, "light.color": (1, 0.7, 0.4)})
    stage.light("spot", (3, 4, 2), {"light.strength": 700, "light.spot_angle": 30}, (1.7, 0, 1))
    stage.light("area", (0, 3, -3), {"light.strength": 60, "light.color": (0.3, 0.5, 1)})
    return over(stage.render(VIEW), 1.0)


def mirror_and_glass():
    stage = props(ball={"surface.refract": 1, "surface.ior": 1.05, "surface.color": (0.9, 0.9, 1)})
    mirror = {"surface.reflect": 1, "surface.color": 0.85}
    stage.add(square(), move(0, 1.1, -2.2) @ turn("y", -12) @ scale(2.8, 1.1, 1), mirror)
    return sunlit(stage)


def cut_outs_and_hull():
    y, x = np.mgrid[-1:1:64j, -1:1:64j]
    star = np.clip(5 * (0.75 + 0.25 * np.cos(5 * np.arctan2(x, y)) - np.hypot(x, y)), 0, 1)
    texels = np.stack([0 * x + 1, 0.6 + 0.3 * y, 0 * x + 0.1, star], -1)
    hull = {"hull.enabled": True, "hull.width": 70, "hull.color": (0.3, 0, 0.3)}
    stage = props(ball={**hull, "lines.enabled": False, "rim.strength": 1})
    card = {"surface.color": 1, "surface.color_map": Map(texels), "surface.alpha_mode": "cutout"}
    stage.add(square(), move(0, 1, 1.8) @ scale(0.9), card)
    veil = {"surface.color": (0.2, 0.9, 0.9), "surface.alpha_mode": "blend", "surface.alpha": 0.4}
    stage.add(square(), move(2, 0.9, 2.2) @ scale(0.6), veil)
    return sunlit(stage, angle=8)


SCENES = {
    **{
        scene.__name__.replace("_", " "): scene
        for scene in (bands, lamps, mirror_and_glass, cut_outs_and_hull)
    },
    **{
        f"example {look}": partial(example.render, look, "--region", "400,300,360,240")
        for look in example.looks()
    },
}


def path_of(name):
    return STORED / f"{name.replace(' ', '-')}.png"


def compare(name):
    return against_stored(name, SCENES[name]())


def accept():
    for name in SCENES:
        comparison = compare(name)
        if comparison.faults():
            write_png(path_of(name), comparison.render)
            print(f"Stored {path_of(name)}: look at it before you commit it.")


def against_stored(name, picture):
    stored = read_rgb(path_of(name)) if path_of(name).exists() else None
    if stored is None or stored.shape != picture.shape:
        stored = np.zeros_like(picture)
    error = largest_difference(np.round(linear_to_srgb(picture) * 255) / 255, stored)
    figures = [
        Figure(f"share of pixels off by {THRESHOLD}", np.mean(error > THRESHOLD), at_most=ALLOWED),
        Figure("mean error", error.mean(), at_most=MEAN),
    ]
    return Comparison(name, srgb_to_linear(stored), picture, error, THRESHOLD, figures)
