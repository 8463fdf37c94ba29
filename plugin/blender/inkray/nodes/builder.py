"""Builds one graph, and gathers what it needs of the scene."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING

import bpy
from mathutils import Color

from .. import native
from ..loader import library
from ..snapshot import Graph, Texture
from .values import ONE, ZERO, Value, literal, nth, number, vector

if TYPE_CHECKING:
    from ..read.images import Images

Columns = Sequence[Value]  # of a matrix: three axes, and perhaps an origin


@cache
def _scratch_scene() -> native.Scene:
    return native.Scene(library(), threads=1)


@cache
def _option(operation: str, name: str, choice: str) -> Value:
    return number(library().operations[operation].options[name].index(choice))


class Builder:
    """`owner` is the material, light or world. With no `images`, none is read."""

    option = staticmethod(_option)

    def __init__(
        self, owner: bpy.types.ID, depsgraph: bpy.types.Depsgraph | None, images: "Images | None"
    ) -> None:
        self.owner, self.depsgraph, self.images = owner, depsgraph, images
        self.is_world = isinstance(owner, bpy.types.World)
        self.result = Graph()
        self.add = self.result.add
        self.approximated: dict[str, None] = {}  # the nodes' names, in order
        self.reads_scene = False  # it can change while its own tree does not
        self.has_shader_to_rgb = False
        self.is_fully_lit = False  # Shader to RGB gives each BSDF's own colour
        self.visits = self.depth = 0

    def approximate(self, node: bpy.types.Node) -> None:
        self.approximated[node.label or node.name] = None

    @cached_property
    def normal(self) -> Value:
        """What a Normal input with no link reads."""
        return self.add("normal")

    @cached_property
    def luminance_weights(self) -> Value:
        if bpy.app.version < (5, 0):
            return vector((0.2126, 0.7152, 0.0722))
        primaries = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
        return vector([Color(each).from_scene_linear_to_xyz_d65()[1] for each in primaries])

    def fold(self, value: Value) -> tuple[float, float, float] | None:
        """None if it varies. This reads the whole graph, unless the value is a literal."""
        if found := literal(value):
            return found
        (found,) = _scratch_scene().fold(replace(self.result, outputs={"": value}))
        return None if any(map(math.isnan, found)) else found

    def attribute(self, name: str) -> Value:
        self.result.names[len(self.result.operations)] = name
        return self.add("attribute")

    def with_uv_set(self, operation: str, uv_map: str, *inputs: Value) -> Value:
        """The set's number differs from mesh to mesh, and is filled in later."""
        self.result.uv_maps[len(self.result.links)] = uv_map
        return self.add(operation, ZERO, *inputs)

    def uv(self, uv_map: str = "") -> Value:
        u = self.with_uv_set("uv", uv_map)
        return self.add("combine", u, nth(u, 1), ZERO)

    def image(self, texture: Texture, *inputs: Value) -> Value:
        self.result.textures[len(self.result.operations)] = texture
        return self.add("image", *inputs)

    def ramp(self, stops: bytes, between: str, position: Value) -> Value:
        self.result.stops[len(self.result.operations)] = stops
        return self.add("ramp", _option("ramp", "between", between), position)

    def generated(self) -> Value:
        """A texture's coordinates when it has no link."""
        is_material = isinstance(self.owner, bpy.types.Material)
        return self.attribute("generated") if is_material else self.add("position")

    def parts(self, value: Value) -> tuple[Value, Value, Value]:
        x = self.add("separate", value)
        return x, nth(x, 1), nth(x, 2)

    def columns(self, operation: str, *inputs: Value, count: int = 4) -> Columns:
        first = self.add(operation, *inputs)
        return [nth(first, index) for index in range(count)]

    def transformed(self, columns: Columns, value: Value) -> Value:
        total = columns[3] if len(columns) > 3 else ZERO
        for column, part in zip(columns, self.parts(value), strict=False):
            total = self.add("multiply_add", column, part, total)
        return total

    def projected(self, columns: Columns, value: Value) -> Value:
        """Times the transposed matrix."""
        return self.add("combine", *(self.add("dot", column, value) for column in columns[:3]))

    def times(self, a: Value, b: Value) -> Value:
        if ZERO in (a, b):
            return ZERO
        return b if a == ONE else a if b == ONE else self.add("multiply", a, b)

    def plus(self, a: Value, b: Value) -> Value:
        return b if a == ZERO else a if b == ZERO else self.add("add", a, b)

    def mix(self, a: Value, b: Value, share: Value) -> Value:
        return a if a == b or share == ZERO else b if share == ONE else self.add("mix", a, b, share)

    def rest(self, share: Value) -> Value:
        known = literal(share)
        return vector([1 - x for x in known]) if known else self.add("subtract", ONE, share)

    def saturate(self, value: Value) -> Value:
        known = literal(value)
        return vector([min(max(x, 0), 1) for x in known]) if known else self.add("saturate", value)

    def negated(self, value: Value) -> Value:
        return self.add("subtract", ZERO, value)

    def mean(self, value: Value) -> Value:
        return self.add("dot", value, number(1 / 3))
