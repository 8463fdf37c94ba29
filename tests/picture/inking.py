"""What the line tests share."""

import numpy as np
from support.measure import stroke
from support.stage import UNLIT, Stage

KINDS = ["marked", "silhouette", "intersection", "crease", "object", "material"]


def inked(width=3, *settings, **options):
    """A stage of white things with black lines."""
    lines = {"lines.enabled": True, "lines.unit": "pixels", "lines.width": width}
    return Stage(UNLIT, lines, *settings, **options)


def just(*kinds):
    return {f"lines.{kind}": kind in kinds for kind in KINDS}


def across(ink, view, point, normal=(1, 0), reach=8):
    """The width of the line through a point of the scene."""
    return stroke(ink, view.project(point), normal, reach)[0]


def round_circle(ink, centre, radius, reach, count=72):
    """The width of a circular line, and how far out of place it is, in each direction."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    normals = np.stack([np.cos(angles), np.sin(angles)], 1)
    return np.array([stroke(ink, centre + radius * n, n, reach) for n in normals]).T
