"""Reads the hair of particle systems, as Cycles does."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import bpy
import numpy as np

from ..native import Attribute, Cancelled, Domain, Status
from ..snapshot import Array, Geometry, Warn
from . import hair, mesh_attributes
from .hashes import hash_words
from .meshes import Needs

MOST_SMOOTHED = 7_000_000  # segments: smoothing stops short of more, to spare memory
BATCH = 2000  # strands, between looks at whether to stop


def modifiers_of(obj: bpy.types.Object, is_render: bool) -> Iterator[bpy.types.Modifier]:
    for each in obj.modifiers:
        if each.type == "PARTICLE_SYSTEM" and (
            each.show_render if is_render else each.show_viewport
        ):
            settings = each.particle_system.settings
            if settings.type == "HAIR" and settings.render_type == "PATH":
                yield each


class Strands:
    """Blender gives them a point at a time."""

    def __init__(
        self, obj: bpy.types.Object, modifier: bpy.types.Modifier, is_render: bool, warn: Warn
    ) -> None:
        self.warn = warn
        self.obj, self.modifier, self.system = obj, modifier, modifier.particle_system
        settings = self.system.settings
        self.steps = 2 ** (settings.render_step if is_render else settings.display_step) + 1
        self.steps += settings.kink_extra_steps if settings.kink == "SPIRAL" else 0
        parents, children = len(self.system.particles), len(self.system.child_particles)
        has_children = children and settings.child_type != "NONE"
        self.numbers = (
            np.arange(parents, parents + children) if has_children else np.arange(parents)
        )

    def read(self, needs: Needs, should_stop: Callable[[], bool]) -> Geometry | None:
        keys = self._keys(should_stop)
        is_drawn = (keys != keys[:, :1]).any(axis=(1, 2))
        if not is_drawn.any():
            return None
        keys, self.numbers = keys[is_drawn], self.numbers[is_drawn]
        subdivisions = min(max(MOST_SMOOTHED // keys[..., 0].size, 1), hair.SUBDIVISIONS)
        spline = hair.Spline(np.arange(len(keys) + 1) * self.steps, subdivisions)
        points, counts = spline.sample(keys.reshape(-1, 3)), np.diff(spline.offsets)
        per_strand: dict[int | str, Array | None] = {
            Attribute.UV + index: self._uvs(name) for index, name in enumerate(needs.uv_sets)
        }
        found: dict[int | str, Array | None] = {}
        for name in sorted(needs.attributes):
            if name == "curve.random":
                per_strand[name] = hash_words(np.flatnonzero(is_drawn), 0) / 0xFFFFFFFF
            elif name == "generated":
                per_strand[name] = mesh_attributes.generated(self.obj.data, keys[:, 0])
            elif name.startswith(("geometry:", "color:")):
                per_strand[name] = self._named(name)
            else:
                found[name] = hair.worked_out(name, points, spline)
        found |= {k: np.repeat(v, counts, 0) for k, v in per_strand.items() if v is not None}
        attributes = {
            key: (np.ascontiguousarray(values, np.float32), Domain.VERTEX)
            for key, values in found.items()
            if values is not None
        }
        radii = np.maximum(spline.sample(self._radii(keys).reshape(-1)), 0)
        arguments = {"positions": points, "radii": radii, "offsets": spline.offsets}
        return Geometry(self.obj.name, arguments, attributes, "curves")

    def _keys(self, should_stop: Callable[[], bool]) -> Array:
        """In the object's space."""
        obj, at, steps = self.obj, self.system.co_hair, range(self.steps)
        keys = np.empty((len(self.numbers), self.steps, 3), np.float32)
        for first in range(0, len(keys), BATCH):
            if should_stop():
                raise Cancelled(Status.CANCELLED, "The render was cancelled.")
            numbers = self.numbers[first : first + BATCH].tolist()
            points = (at(obj, particle_no=n, step=step)[:] for n in numbers for step in steps)
            values = np.fromiter(chain.from_iterable(points), np.float32)
            keys[first : first + BATCH] = values.reshape(-1, self.steps, 3)
        for step in steps[1:]:  # past the end of a strand that was cut short, Blender gives zeros
            has_ended = ~keys[:, step:].any(axis=(1, 2))
            keys[has_ended, step] = keys[has_ended, step - 1]
        inverse = np.array(obj.matrix_world.inverted_safe(), np.float32)
        return np.asarray(np.einsum("ij,nsj->nsi", inverse[:3, :3], keys) + inverse[:3, 3])

    def _radii(self, keys: Array) -> Array:
        settings = self.system.settings
        run = np.linalg.norm(np.diff(keys, axis=1, prepend=keys[:, :1]), axis=2).cumsum(axis=1)
        left, shape = 1 - run / np.maximum(run[:, -1:], 1e-30), settings.shape
        share = left ** (1 + shape if shape < 0 else 1 / max(1 - shape, 1e-6))
        radii = settings.tip_radius + share * (settings.root_radius - settings.tip_radius)
        if settings.use_close_tip:
            radii[left == 0] = 0
        return np.asarray(radii * settings.radius_scale / 2, np.float32)

    def _at_roots(self, function: Callable[..., Sequence[float]], **layer: int) -> Array:
        particles, last = self.system.particles[:], len(self.system.particles) - 1
        return np.array(
            [
                function(self.modifier, particle=particles[min(n, last)], particle_no=n, **layer)[:]
                for n in self.numbers.tolist()
            ],
            np.float32,
        )

    def _uvs(self, name: str) -> Array | None:
        for index, layer in enumerate(self.obj.data.uv_layers):
            if layer.name == name or (not name and layer.active_render):
                return self._at_roots(self.system.uv_on_emitter, uv_no=index)
        return None

    def _named(self, name: str) -> Array | None:
        """Blender looks up only UVs, and colours of bytes on corners."""
        mesh, (kind, _, key) = self.obj.data, name.partition(":")
        colors = mesh.color_attributes
        if not key and kind == "color" and len(colors):
            key = colors[max(colors.render_color_index, 0)].name
        layers = [x.name for x in colors if (x.data_type, x.domain) == ("BYTE_COLOR", "CORNER")]
        if key in layers:
            srgb = self._at_roots(self.system.mcol_on_emitter, vcol_no=layers.index(key))
            return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
        found = self._uvs(key) if key else None
        if found is None:
            self.warn(
                f"Hair '{self.system.name}' on '{self.obj.name}' cannot read the attribute "
                f"'{key or 'Color'}': it must be a UV map, or a byte colour on face corners."
            )
        return found
