"""How clean a face's shade is while a light circles it."""

import numpy as np

from .measure import grown, shrunk


def shade_in(frames):
    """Where each frame is nearer to a pixel's darkest over the circle than to its brightest."""
    low, high = frames.min(axis=0), frames.max(axis=0)
    return frames < (low + high) / 2, high > 1.05 * low + 0.002


def _flooded(seeds, within):
    while ((wider := grown(seeds) & within) != seeds).any():
        seeds = wider
    return seeds


def island_pixels(shade, face):
    """Of shade that has no path through shade to the face's border, and is over 2 pixels thick."""
    shade = shade & face
    return int(shrunk(shade & ~_flooded(shade & grown(~face, 2), shade)).sum())


def flicker_pixels(shades, face):
    """For each frame: what differs from both of its neighbours, and is over 2 pixels thick."""
    alone = (shades != np.roll(shades, 1, axis=0)) & (shades != np.roll(shades, -1, axis=0))
    return [int(shrunk(each & face).sum()) for each in alone]


def faults(frames, face):
    """The pixels of islands and of flicker, in each frame of a whole circle."""
    shades, changes = shade_in(np.asarray(frames))
    face = face & changes
    return [island_pixels(each, face) for each in shades], flicker_pixels(shades, face)
