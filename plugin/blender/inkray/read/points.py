"""Reads point clouds, as spheres."""

import bpy
import numpy as np

from ..native import Attribute, Domain
from ..snapshot import Array, Geometry
from . import arrays
from .hashes import hash_words
from .meshes import LINE_WIDTH, NUMERIC, Needs, as_widths

DEFAULT_RADIUS = 0.01  # as in Cycles


def read(obj: bpy.types.Object, needs: Needs) -> Geometry | None:
    cloud = obj.data
    positions = arrays.named(cloud, "position")
    if positions is None:
        return None

    def per_point(name: str) -> Array | None:
        attribute = cloud.attributes.get(name)
        is_numeric = attribute and attribute.data_type in NUMERIC
        return arrays.read_attribute(attribute) if is_numeric else None

    radii = per_point("radius")
    radii = np.full(len(positions), DEFAULT_RADIUS) if radii is None else np.maximum(radii, 0)
    worked_out = {"point.position": positions, "point.radius": radii, "generated": positions}
    if "point.random" in needs.attributes:
        worked_out["point.random"] = hash_words(np.arange(len(radii)), 0) / 0xFFFFFFFF
    found: dict[int | str, Array | None] = {}
    for name in sorted(needs.attributes):
        kind, _, key = name.partition(":")
        found[name] = per_point(key) if kind in ("geometry", "color") else worked_out.get(name)
    for index, name in enumerate(needs.uv_sets):
        if (uvs := per_point(name or "UVMap")) is not None and uvs.ndim == 2:
            found[Attribute.UV + index] = uvs[:, :2]
    if (widths := per_point(LINE_WIDTH)) is not None:
        found[Attribute.LINE_WIDTH] = as_widths(widths)
    attributes = {
        key: (np.ascontiguousarray(values, np.float32), Domain.VERTEX)
        for key, values in found.items()
        if values is not None
    }
    return Geometry(obj.name, {"positions": positions, "radii": radii}, attributes, "spheres")
