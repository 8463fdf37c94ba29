"""Reads an evaluated mesh. Where a version stores data as an attribute, that is the fast way."""

from functools import cached_property
from typing import NamedTuple

import bpy
import numpy as np

from ..native import Attribute, Domain
from ..snapshot import Array, Geometry, Warn
from . import arrays, mesh_attributes

LINE_WIDTH = "line_width"
NUMERIC = ("FLOAT", "FLOAT2", "FLOAT_VECTOR", "FLOAT_COLOR", "BYTE_COLOR", "INT", "INT8", "BOOLEAN")


class Needs(NamedTuple):
    """What an object's materials and settings ask of its geometry."""

    uv_sets: tuple[str, ...]  # by name; an empty one is the mesh's default
    attributes: frozenset[str]  # as graphs name them
    has_slots: bool
    rest_positions: bool = False
    dropped_slots: frozenset[int] = frozenset()


def read(obj: bpy.types.Object, needs: Needs, warn: Warn) -> Geometry | None:
    if not (obj.data.is_editmode or obj.mode == "EDIT"):
        return _Reader(obj.data, obj.name, warn).geometry(needs)
    try:  # a mesh that is being edited has no arrays of its own
        return _Reader(obj.to_mesh(), obj.name, warn).geometry(needs)
    finally:
        obj.to_mesh_clear()


def as_widths(values: Array) -> Array:
    return np.clip(values.reshape(len(values), -1)[:, 0], 0, 1)


class _Reader:
    def __init__(self, mesh: bpy.types.Mesh, name: str, warn: Warn) -> None:
        self.mesh, self.name, self.warn = mesh, name, warn

    def geometry(self, needs: Needs) -> Geometry | None:
        mesh = self.mesh
        if not mesh.polygons:
            return None
        mesh.calc_loop_triangles()
        corners = arrays.read(mesh.loop_triangles, "loops")
        if needs.dropped_slots:
            slots = self._slots(corners)
            slots = np.zeros(len(corners)) if slots is None else slots
            corners = corners[~np.isin(slots, list(needs.dropped_slots))]
            if not len(corners):
                return None
        triangles = self._field(".corner_vert", mesh.loops, "vertex_index").take(corners)
        found = {
            "positions": self._field("position", mesh.vertices, "co"),
            "triangles": triangles,
            "slots": self._slots(corners) if needs.has_slots else None,
            "marked_edges": self._marked_edges(corners, triangles),
        }
        arguments: dict[str, Array | int] = {k: v for k, v in found.items() if v is not None}
        attributes = self._attributes(needs)
        if any(domain == Domain.CORNER for _, domain in attributes.values()):
            arguments |= {"corners": corners, "corner_count": len(mesh.loops)}
        return Geometry(self.name, arguments, attributes)

    def _field(self, attribute: str, collection: bpy.types.bpy_prop_collection, name: str) -> Array:
        values = arrays.named(self.mesh, attribute) if bpy.app.version >= (3, 6) else None
        return arrays.read(collection, name) if values is None else values

    @cached_property
    def _face_of_corner(self) -> Array:
        starts = arrays.read(self.mesh.polygons, "loop_start")
        order = np.argsort(starts, kind="stable")
        return np.repeat(order, np.diff(starts[order], append=len(self.mesh.loops)))

    def _slots(self, corners: Array) -> Array | None:
        indices = arrays.named(self.mesh, "material_index")
        if indices is None:
            return None
        return np.maximum(indices, 0).take(self._face_of_corner.take(corners[:, 0]))

    def _marked_edges(self, corners: Array, triangles: Array) -> Array | None:
        mesh = self.mesh
        if bpy.app.version >= (5, 0):
            marks = arrays.named(mesh, "freestyle_edge")
        else:
            marks = arrays.read(mesh.edges, "use_freestyle_mark")
        if marks is None or not marks.any():
            return None
        edges = self._field(".corner_edge", mesh.loops, "edge_index").take(corners)
        # A quad's diagonal leaves a corner too, but does not end where that corner's edge does.
        ends = arrays.read(mesh.edges, "vertices").sum(axis=1)
        is_edge = ends[edges] == triangles + np.roll(triangles, -1, axis=1)
        return np.packbits(marks[edges] & is_edge, axis=1, bitorder="little").reshape(-1)

    def _attributes(self, needs: Needs) -> dict[int | str, tuple[Array, Domain]]:
        found: dict[int | str, tuple[Array, Domain] | None] = {Attribute.NORMAL: self._normals()}
        for index, name in enumerate(needs.uv_sets):
            found[Attribute.UV + index] = self._uvs(name)
        for name in sorted(needs.attributes):
            found[name] = self._for_graph(name)
        if needs.rest_positions:
            found[Attribute.REST_POSITION] = self._rest_positions()
        if width := self._attribute(LINE_WIDTH):
            found[Attribute.LINE_WIDTH] = as_widths(width[0]), width[1]
        return {key: value for key, value in found.items() if value}

    def _rest_positions(self) -> tuple[Array, Domain] | None:
        """None unless it is deformed. They come through the texture space, which rounds them."""
        rest = arrays.read(self.mesh.vertices, "undeformed_co")
        moved = np.abs(rest - self._field("position", self.mesh.vertices, "co")).max()
        return (rest, Domain.VERTEX) if moved > 1e-5 * np.abs(rest).max() else None

    def _for_graph(self, name: str) -> tuple[Array, Domain] | None:
        mesh, (kind, _, key) = self.mesh, name.partition(":")
        if kind in ("geometry", "color"):
            key = key or (self._default_color() if kind == "color" else "")
            found = self._attribute(key) or (self._uvs(key) if key in mesh.uv_layers else None)
            if found is None and (key or kind == "color"):
                self.warn(f"Object '{self.name}' lacks the attribute '{key or 'Color'}'.")
            return found
        if kind == "tangent":
            return self._tangents(key)
        if name == "generated":
            rest = arrays.read(mesh.vertices, "undeformed_co")
            return mesh_attributes.generated(mesh.texture_mesh or mesh, rest), Domain.VERTEX
        if name == "pointiness":
            positions = self._field("position", mesh.vertices, "co")
            return mesh_attributes.pointiness(mesh, positions), Domain.VERTEX
        if name == "island":
            return mesh_attributes.random_per_island(mesh), Domain.VERTEX
        return None

    def _tangents(self, uv_map: str) -> tuple[Array, Domain] | None:
        try:
            self.mesh.calc_tangents(uvmap=uv_map or self._default_uvs())
        except RuntimeError:
            self.warn(f"Object '{self.name}' has no tangents: they need UVs, and no n-gons.")
            return None
        return arrays.read(self.mesh.loops, "tangent"), Domain.CORNER

    def _attribute(self, name: str) -> tuple[Array, Domain] | None:
        attribute = self.mesh.attributes.get(name)
        if not attribute or attribute.data_type not in NUMERIC or not len(attribute.data):
            return None
        values = arrays.read_attribute(attribute).astype(np.float32, copy=False)
        if attribute.domain == "FACE":
            return values[self._face_of_corner], Domain.CORNER
        if attribute.domain == "EDGE":
            return mesh_attributes.from_edges(self.mesh, values), Domain.VERTEX
        return values, Domain.VERTEX if attribute.domain == "POINT" else Domain.CORNER

    def _default_color(self) -> str:
        colors = self.mesh.color_attributes
        index = colors.render_color_index
        return colors[index if 0 <= index < len(colors) else 0].name if len(colors) else ""

    def _default_uvs(self) -> str:
        layers = self.mesh.uv_layers
        name = next((x.name for x in layers if x.active_render), layers[0].name if layers else "")
        # Geometry nodes give UVs as a plain attribute, which is UVMap by custom.
        return name or ("UVMap" if "UVMap" in self.mesh.attributes else "")

    def _uvs(self, name: str) -> tuple[Array, Domain] | None:
        layers, name = self.mesh.uv_layers, name or self._default_uvs()
        if found := self._attribute(name):
            values, domain = found
            return (np.ascontiguousarray(values[:, :2]), domain) if values.ndim == 2 else None
        if name in layers:
            return arrays.read(layers[name].data, "uv"), Domain.CORNER
        if name:
            self.warn(f"Object '{self.name}' lacks the UV map '{name}'.")
        return None

    def _normals(self) -> tuple[Array, Domain] | None:
        mesh = self.mesh
        domain = mesh.normals_domain if bpy.app.version >= (4, 1) else self._old_normals_domain()
        if domain == "POINT":
            return arrays.read(mesh.vertex_normals, "vector"), Domain.VERTEX
        if domain == "FACE":
            if len(mesh.loop_triangles) == len(mesh.polygons):
                return None
            # A bent quad keeps one normal, or a band would split it along its diagonal.
            normals = arrays.read(mesh.polygon_normals, "vector")
            return normals.take(self._face_of_corner, axis=0), Domain.CORNER
        if bpy.app.version >= (4, 1):
            return arrays.read(mesh.corner_normals, "vector"), Domain.CORNER
        mesh.calc_normals_split()
        return arrays.read(mesh.loops, "normal"), Domain.CORNER

    def _old_normals_domain(self) -> str:
        smooth = arrays.read(self.mesh.polygons, "use_smooth")
        if self.mesh.use_auto_smooth and (smooth.any() or self.mesh.has_custom_normals):
            return "CORNER"
        return "POINT" if smooth.all() else "CORNER" if smooth.any() else "FACE"
