"""Cameras with a picture size, and the geometry of their pixels."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .formulas import dot, grey, unit
from .native import native
from .shapes import aim


@dataclass(frozen=True)
class View:
    """`half_height` is that of the frame: at distance 1, or anywhere if orthographic."""

    eye: Any = (0, 0, 5)
    target: Any = (0, 0, 0)
    half_height: float = 1.25
    orthographic: bool = True
    width: int = 96
    height: int = 96
    clip: Any = (0.0, np.inf)

    @property
    def pixel(self):
        """The side of a pixel, measured like `half_height`."""
        return 2 * self.half_height / self.height

    def camera(self):
        x, y = self.pixel * self.width / 2, self.half_height
        matrix = aim(self.eye, self.target)
        return native.Camera(matrix, -x, x, -y, y, self.orthographic, *self.clip)

    def rays(self, dx=0.0, dy=0.0):
        """Origins and unit directions through the pixels' centres, moved right and down."""
        x, y = np.meshgrid(np.arange(self.width) + 0.5 + dx, np.arange(self.height) + 0.5 + dy)
        right, up, back, eye = aim(self.eye, self.target)[:3].T
        across = (grey(x - self.width / 2) * right + grey(self.height / 2 - y) * up) * self.pixel
        if self.orthographic:
            return eye + across, np.broadcast_to(-back, across.shape)
        return np.broadcast_to(eye, across.shape), unit(across - back)

    def project(self, point):
        """Where a point lies in the picture, from the top left corner."""
        x, y, z, _ = np.linalg.inv(aim(self.eye, self.target)) @ (*point, 1)
        size = self.pixel * (1 if self.orthographic else -z)
        return np.array([self.width / 2 + x / size, self.height / 2 - y / size])

    def at(self, point):
        """The index of the pixel that shows a point."""
        x, y = self.project(point)
        return int(y), int(x)

    def on_plane(self, normal=(0, 0, 1), distance=0.0, dx=0.0, dy=0.0):
        """The point of a plane that each pixel shows."""
        origin, direction = self.rays(dx, dy)
        return origin + direction * grey((distance - dot(origin, normal)) / dot(direction, normal))

    def on_sphere(self, centre=(0, 0, 0), radius=1.0, dx=0.0, dy=0.0):
        """The sphere's normal in each pixel, NaN beside it, and the direction to the eye."""
        origin, direction = self.rays(dx, dy)
        offset = (origin - centre) / radius
        b = dot(offset, direction)
        with np.errstate(invalid="ignore"):
            t = -b - np.sqrt(b * b - dot(offset, offset) + 1)
        return offset + grey(t) * direction, -direction


def perspective(eye=(0, 0, 5), target=(0, 0, 0), half_height=0.25, **size):
    return View(eye, target, half_height, orthographic=False, **size)
