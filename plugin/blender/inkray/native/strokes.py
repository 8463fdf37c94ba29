"""A frame's lines as curves. Lengths are in pixels, and places count from the top left."""

import weakref
from ctypes import c_void_p, string_at
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import abi
from .abi import StrokeFlag, decode
from .library import Library


@dataclass(frozen=True)
class Stroke:
    points: NDArray[np.float32]  # rows of x, y and width
    dashes: NDArray[np.float32]  # rows of from and to, along it; none if it is solid
    closed: bool
    hidden: bool
    even: bool
    kind: str
    object: str
    material: str
    length: float
    width: float
    color: tuple[float, ...]
    opacity: float


def _rows(address: int | None, count: int, columns: int) -> NDArray[np.float32]:
    data = string_at(address, 4 * count * columns) if address else b""
    return np.frombuffer(data, np.float32).reshape(count, columns)


def _destroy(library: Library, handle: c_void_p) -> None:
    library.dll.inkStrokesDestroy(handle)
    handle.value = None


class Strokes:
    """Empty until `Scene.render_into` fills it. In the order to paint them."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.handle = c_void_p()
        weakref.finalize(self, _destroy, library, self.handle)

    def close(self) -> None:
        _destroy(self.library, self.handle)

    def __len__(self) -> int:
        return int(self.library.dll.inkStrokesCount(self.handle))

    def __getitem__(self, index: int) -> Stroke:
        stroke = abi.Stroke()
        self.library.call("inkStrokesAt", self.handle, range(len(self))[index], stroke)
        return Stroke(
            points=_rows(stroke.points, stroke.point_count, 3),
            dashes=_rows(stroke.dashes, stroke.dash_count, 2),
            closed=bool(stroke.flags & StrokeFlag.CLOSED),
            hidden=bool(stroke.flags & StrokeFlag.HIDDEN),
            even=bool(stroke.flags & StrokeFlag.EVEN),
            kind=decode(stroke.kind),
            object=decode(stroke.object),
            material=decode(stroke.material),
            length=stroke.length,
            width=stroke.width,
            color=tuple(stroke.color),
            opacity=stroke.opacity,
        )
