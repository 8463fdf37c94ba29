"""A reference, a render, and the figures that say whether they agree."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import OpenImageIO as oiio


class Figure(NamedTuple):
    name: str
    value: float
    at_most: float = np.inf
    at_least: float = -np.inf

    @property
    def passed(self):
        return bool(self.at_least <= self.value <= self.at_most)

    @property
    def limit(self):
        return (
            f"at most {self.at_most:g}" if self.at_most < np.inf else f"at least {self.at_least:g}"
        )


@dataclass
class Comparison:
    """The pictures hold linear colours, ready to be shown."""

    name: str
    reference: Any
    render: Any
    error: Any  # in each pixel; NaN where it is not compared
    scale: float  # the error that is shown at full heat
    figures: list[Figure]

    def faults(self):
        return [f"{f.name} is {f.value:.4g}, not {f.limit}" for f in self.figures if not f.passed]


def largest_difference(a, b):
    return np.abs(np.atleast_3d(a) - np.atleast_3d(b)).max(-1)


def read_channels(path):
    image = oiio.ImageBuf(str(path))
    pixels = image.get_pixels()
    assert not image.has_error, image.geterror()
    return dict(zip(image.spec().channelnames, np.moveaxis(pixels, -1, 0), strict=True))


def read_rgb(path):
    channels = read_channels(path)
    return np.stack([channels[letter] for letter in "RGB"], -1)
