"""Reads hair curves."""

import bpy
import numpy as np

from ..native import Attribute, Domain
from ..snapshot import Array, Geometry
from . import arrays
from .hashes import hash_words
from .meshes import LINE_WIDTH, NUMERIC, Needs, as_widths

DEFAULT_RADIUS = 0.005  # as in Cycles
SUBDIVISIONS = 4  # round segments from one point to the next
POLY = 1  # in the curve_type attribute


def read(obj: bpy.types.Object, needs: Needs) -> Geometry | None:
    curves = obj.data
    positions = arrays.named(curves, "position")
    if positions is None:
        return None
    offsets = np.append(arrays.read(curves.curves, "first_point_index"), len(positions))
    types = arrays.named(curves, "curve_type")
    spline = Spline(offsets, 1 if types is not None and (types == POLY).all() else SUBDIVISIONS)

    def per_point(name: str) -> Array | None:
        attribute = curves.attributes.get(name)
        if not attribute or attribute.data_type not in NUMERIC:
            return None
        values = arrays.read_attribute(attribute)
        if attribute.domain == "CURVE":
            values = np.repeat(values, np.diff(offsets), axis=0)
        return spline.sample(values)

    attributes: dict[int | str, Array] = {}
    for index, name in enumerate(needs.uv_sets):
        uvs = per_point(name if name in curves.attributes else "surface_uv_coordinate")
        if uvs is not None and uvs.ndim == 2:
            attributes[Attribute.UV + index] = np.ascontiguousarray(uvs[:, :2])
    if (widths := per_point(LINE_WIDTH)) is not None:
        attributes[Attribute.LINE_WIDTH] = as_widths(widths)
    points, radii = spline.sample(positions), per_point("radius")
    for name in sorted(needs.attributes):
        kind, _, key = name.partition(":")
        values = (
            per_point(key) if kind in ("geometry", "color") else worked_out(name, points, spline)
        )
        if values is not None:
            attributes[name] = np.ascontiguousarray(values, np.float32)
    arguments = {
        "positions": points,
        "radii": np.full(len(points), DEFAULT_RADIUS) if radii is None else np.maximum(radii, 0),
        "offsets": spline.offsets,
    }
    per_vertex = {key: (values, Domain.VERTEX) for key, values in attributes.items()}
    return Geometry(obj.name, arguments, per_vertex, "curves")


def worked_out(name: str, points: Array, spline: "Spline") -> Array | None:
    counts = np.diff(spline.offsets)
    first = np.repeat(spline.offsets[:-1], counts)
    if name == "curve.random":
        return np.repeat(hash_words(np.arange(len(counts)), 0) / 0xFFFFFFFF, counts)
    if name == "generated":
        return points[first]
    if name not in ("curve.length", "curve.intercept"):
        return None
    run = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum(dtype=float))
    lengths = np.asarray(run[np.repeat(spline.offsets[1:] - 1, counts)] - run[first])
    return lengths if name == "curve.length" else (run - run[first]) / np.maximum(lengths, 1e-30)


class Spline:
    """Catmull-Rom curves through the points, which is how Cycles draws hair."""

    def __init__(self, offsets: Array, subdivisions: int) -> None:
        counts = np.maximum((np.diff(offsets) - 1) * subdivisions + 1, 0)
        self.offsets = np.append(0, np.cumsum(counts))
        curve = np.repeat(np.arange(len(counts)), counts)
        segment, step = np.divmod(np.arange(len(curve)) - self.offsets[curve], subdivisions)
        first, last = offsets[curve], offsets[curve + 1] - 1
        self.points = [np.clip(first + segment + shift, first, last) for shift in (-1, 0, 1, 2)]
        t = (step / subdivisions).astype(np.float32)
        s = 1 - t
        self.weights = [
            -t * s * s / 2,
            1 + t * t * (3 * t - 5) / 2,
            1 + s * s * (3 * s - 5) / 2,
            -s * t * t / 2,
        ]

    def sample(self, values: Array) -> Array:
        pairs = zip(self.points, self.weights, strict=True)
        return np.transpose(sum(values[points].T * weights for points, weights in pairs)).copy()
