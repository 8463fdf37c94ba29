"""Inkray against Cycles and Freestyle, on the same .blend in the `blender` on PATH."""

import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from support.formulas import dot, srgb_to_linear, unit
from support.measure import away_from_edges, shrunk
from support.native import ROOT

from .comparison import Comparison, Figure, read_channels

REACH = 2  # pixels within which two lines count as the same


class Renders(NamedTuple):
    cycles: dict
    inkray: dict
    version: str
    to_sun: list


def available():
    return shutil.which("blender") is not None


@cache
def renders():
    addon = Path(os.environ.get("INKRAY_BUILD", ROOT / "build")) / "inkray-blender.zip"
    script = Path(__file__).with_name("in_blender.py")
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "--python", script]
    with tempfile.TemporaryDirectory() as folder:
        own = {f"BLENDER_USER_{name}": folder for name in ("RESOURCES", "SCRIPTS", "CONFIG")}
        done = subprocess.run(
            [*command, "--", addon, folder], env=os.environ | own, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        version, to_sun = Path(folder, "about.txt").read_text().splitlines()
        pictures = [read_channels(Path(folder, f"{name}.exr")) for name in ("cycles", "inkray")]
    return Renders(*pictures, version, [float(number) for number in to_sun.split()])


def cycles(name, letters):
    return np.stack([renders().cycles[f"ViewLayer.{name}.{c}"] for c in letters], -1).squeeze()


def inkray(name, letters):
    return np.stack([renders().inkray[f"ViewLayer.{name}.{c}"] for c in letters], -1).squeeze()


def surfaces():
    """The pixels in which Cycles sees one smooth surface."""
    return away_from_edges(cycles("Normal", "XYZ"), bend=0.05) & shrunk(
        cycles("Combined", "A") == 1
    )


def depth():
    theirs, ours = cycles("Depth", "Z"), inkray("Depth", "Z")
    error = np.where(surfaces(), np.abs(ours / theirs - 1), np.nan)
    near, far = theirs[surfaces()].min(), theirs[surfaces()].max()
    shown = [np.clip((far - z) / (far - near), 0, 1) for z in (theirs, ours)]
    figures = [Figure("largest relative error", np.nanmax(error), at_most=0.001)]
    return Comparison("depth", *shown, error, 0.001, figures)


def normals():
    theirs, ours = unit(cycles("Normal", "XYZ")), unit(inkray("Normal", "XYZ"))
    error = np.where(surfaces(), np.degrees(np.arccos(np.clip(dot(theirs, ours), -1, 1))), np.nan)
    figures = [
        Figure("mean angle, degrees", np.nanmean(error), at_most=0.1),
        Figure("largest angle, degrees", np.nanmax(error), at_most=2),
    ]
    shown = [srgb_to_linear(normal / 2 + 0.5) for normal in (theirs, ours)]
    return Comparison("normals", *shown, error, 2, figures)


def coverage():
    theirs, ours = cycles("Combined", "A"), inkray("Fill", "A")
    error = np.abs(ours - theirs)
    figures = [
        Figure("largest error, of a pixel", error.max(), at_most=0.3),
        Figure("error of the total area", abs(ours.sum() / theirs.sum() - 1), at_most=0.001),
    ]
    return Comparison("coverage", theirs, ours, error, 0.3, figures)


def shadows():
    """Cycles shows a white matte surface under a sun of strength pi as visibility x N.L."""
    cosine = dot(cycles("Normal", "XYZ"), renders().to_sun)
    facing = surfaces() & (cosine > 0.2)
    theirs, ours = cycles("Combined", "R") / np.maximum(cosine, 0.2), inkray("Shadow", "R")
    error = np.where(facing, np.abs(ours - theirs), np.nan)
    shaded = np.sum(1 - theirs[facing])
    figures = [
        Figure("share of Cycles' picture in shadow", shaded / facing.sum(), at_least=0.1),
        Figure("error, as a share of that shadow", np.nansum(error) / shaded, at_most=0.03),
    ]
    shown = [np.where(facing, visible, 0.2) for visible in (theirs, ours)]
    return Comparison("hard shadows", *shown, error, 1, figures)


def near(mask):
    padded, (height, width) = np.pad(mask, REACH), mask.shape
    span = range(2 * REACH + 1)
    disc = [(y, x) for y in span for x in span if np.hypot(y - REACH, x - REACH) <= REACH]
    return np.any([padded[y : y + height, x : x + width] for y, x in disc], 0)


def lines():
    theirs, ours = cycles("Freestyle", "A"), inkray("Lines", "A")
    their_ink, our_ink = theirs > 0.5, ours > 0.5
    extra, missing = our_ink & ~near(their_ink), their_ink & ~near(our_ink)
    figures = [
        Figure(f"precision within {REACH} px", 1 - extra.sum() / our_ink.sum(), at_least=0.95),
        Figure(f"recall within {REACH} px", 1 - missing.sum() / their_ink.sum(), at_least=0.95),
    ]
    error = np.where(their_ink | our_ink, extra | missing, np.nan)
    return Comparison("lines", 1 - theirs, 1 - ours, error, 1, figures)


CYCLES = (depth, normals, coverage, shadows)
