"""Each lighting model on a sphere under one sun, against its formula evaluated in NumPy."""

import numpy as np
from support import formulas
from support.measure import away_from_edges
from support.shapes import sphere
from support.stage import Map, Stage
from support.views import perspective

from .comparison import Comparison, Figure, largest_difference

NAMES = ("toon", "halftone", "cel", "openlit", "pbr")
SIDE, TILING = 256, (4, 4)
BASE, SKY = np.array([0.8, 0.45, 0.25]), np.array([0.1, 0.12, 0.2])


def pattern(x, y):
    return 0.5 + 0.24 * (np.cos(2 * np.pi * x) + np.cos(2 * np.pi * y))


def settings(name):
    texels = pattern(*np.meshgrid(*[(np.arange(256) + 0.5) / 256] * 2))
    return {
        "halftone": {"halftone.image": Map(texels), "halftone.tiling": TILING},
        "cel": {"cel.base_in_shade1": False, "cel.base_in_shade2": False},
        "openlit": {"world.color": SKY},
    }.get(name, {})


def formula(name, normal, eye, sun):
    if name == "toon":
        return formulas.toon(normal, sun, BASE)
    if name == "halftone":
        screen = pattern(*formulas.halftone_position(SIDE, SIDE, TILING))
        return formulas.halftone(normal, [sun], BASE, screen)
    if name == "openlit":
        return formulas.openlit(normal, sun, BASE, formulas.uniform_harmonics(SKY))
    return getattr(formulas, name)(normal, eye, [sun], BASE)


def compare(name):
    view = perspective(width=SIDE, height=SIDE, half_height=0.22)
    normal, eye = view.on_sphere()
    stage = Stage({"surface.model": name, "surface.color": BASE}, settings(name))
    stage.add(sphere(256, 128))
    sun = stage.sun((-0.5, 0.6, 0.6))
    inside = np.isfinite(normal[..., :1])
    expected = np.where(inside, formula(name, normal, eye, sun), np.nan)
    render = stage.rgb(view)
    compared = away_from_edges(expected, bend=0.004)
    error = np.where(compared, largest_difference(render, expected), np.nan)
    figures = [
        Figure("largest error", np.nanmax(error), at_most=0.002),
        Figure("share of the sphere compared", compared.sum() / inside.sum(), at_least=0.75),
    ]
    return Comparison(name, np.nan_to_num(expected), render, error, 0.002, figures)
