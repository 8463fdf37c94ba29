"""What the tests of strokes share."""

import numpy as np
from support.shapes import move, scale, square
from support.views import View

from .inking import inked


def metric(width=400, height=400, **placing):
    """An orthographic view with 200 px to the metre."""
    return View(width=width, height=height, half_height=height / 400, **placing)


def strokes_of(stage, view, **options):
    return list(stage.scene.trace_strokes(view.camera(), view.width, view.height, **options))


def length_of(strokes):
    return sum(np.hypot(*np.diff(each.points[:, :2], axis=0).T).sum() for each in strokes)


# The lower edge of `bar` runs along this row's top, from column 20 to 620.
BAR, LOWER_EDGE = metric(640, 80), 40


def bar(*settings):
    stage = inked(8, *settings)
    stage.add(square(), move(y=1) @ scale(1.5, 1, 1))
    return stage


def widths(ink):
    """Of the lower edge, by its outer half, which the sides do not touch."""
    return 2 * ink[LOWER_EDGE:, 20:620].sum(0)


def profile(ink):
    """The width of the lower edge and how far it is out of place, clear of the corners."""
    part = ink[LOWER_EDGE - 16 : LOWER_EDGE + 16, 34:606]
    return part.sum(0), (np.arange(32) - 15.5) @ part / part.sum(0)
