"""The example scene in every model and style, against the same with many more samples."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from support.formulas import linear_to_srgb
from support.native import ROOT, library

from . import models
from .comparison import Comparison, Figure, largest_difference, read_rgb


def looks():
    return [f"model {name}" for name in models.NAMES] + [f"style {s}" for s in library().styles]


def render(look, *flags):
    """At 720 rows, because styles are tuned for large pictures."""
    tool = Path(os.environ.get("INKRAY_BUILD", ROOT / "build")) / "inkray"
    kind, name = look.split()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.exr")
        command = [tool, "render", ROOT / "docs/example/still-life.glb", "-o", path]
        subprocess.run([*command, f"--{kind}", name, "--size", "1280x720", *flags], check=True)
        return read_rgb(path)


def compare(look):
    region = "--region", "240,20,860,580"
    picture = render(look, *region)
    reference = render(look, *region, "--samples", "64", "--set", "film.adaptive=false")
    error = largest_difference(linear_to_srgb(picture), linear_to_srgb(reference))
    figures = [Figure("RMSE of display values", np.sqrt(np.mean(error**2)), at_most=0.005)]
    return Comparison(look, reference, picture, error, 0.1, figures)
