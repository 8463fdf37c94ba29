"""What graphs read of an object and of each of its instances, as rows of four numbers."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import bpy
import numpy as np

from ..snapshot import Array, Warn
from . import arrays
from .hashes import hash_name, hash_words

PREFIXES = ("instance.", "particle.", "object:", "instancer:")
NOTHING = (0.0, 0.0, 0.0, 0.0)


def property_of(owners: Iterable[Any], name: str) -> tuple[float, ...]:
    """A custom property or a path to one of Blender's own, from the first owner that has it."""
    for owner in owners:
        if owner is None or not name:
            continue
        try:
            value = owner[name] if name in owner else owner.path_resolve(name)
        except (TypeError, ValueError):
            continue
        if isinstance(value, int | float):
            return (value, value, value, 1)
        try:
            numbers = [float(each) for each in value[:]][:4] if not isinstance(value, str) else []
        except (TypeError, ValueError):
            continue
        if numbers:
            return (*numbers, *(0, 0, 0, 1)[len(numbers) :])
    return NOTHING


def _rows(values: Any) -> Array:
    """From numbers, or from rows of up to four."""
    given = np.asarray(values, np.float32)
    given = np.repeat(given[:, None], 3, 1) if given.ndim == 1 else given
    rows = np.tile(np.array((0, 0, 0, 1), np.float32), (len(given), 1))
    rows[:, : given.shape[1]] = given
    return np.nan_to_num(rows)


class Instances:
    """Every instance of a dependency graph. Each field takes another pass, when first asked for."""

    def __init__(self, depsgraph: bpy.types.Depsgraph, count: int, warn: Warn) -> None:
        self.depsgraph, self.count, self.warn = depsgraph, count, warn

    def _field(self, name: str, width: int, dtype: type) -> Array:
        values: Array = np.empty((self.count, width), dtype)
        self.depsgraph.object_instances.foreach_get(name, values.reshape(-1))
        return values

    @cached_property
    def random(self) -> Array:
        return self._field("random_id", 1, np.int32).view(np.uint32)[:, 0] / 0xFFFFFFFF

    @cached_property
    def number(self) -> Array:
        """Its particle, or its place among its instancer's own."""
        return self._field("persistent_id", 8, np.int32)[:, 0]

    @cached_property
    def generated(self) -> Array:
        return self._field("orco", 3, np.float32) * 0.5 - 0.5

    @cached_property
    def uv(self) -> Array:
        return self._field("uv", 2, np.float32)


class Source:
    """One item's object. It outlives the loop over instances, so it keeps nothing of that."""

    def __init__(self, instance: bpy.types.DepsgraphObjectInstance, names: Iterable[str]) -> None:
        obj, self.parent = instance.object, instance.parent
        self.system = instance.particle_system if instance.is_instance else None
        self.name, self.is_instance = obj.name, instance.is_instance
        self.names = sorted(name for name in names if name.startswith(PREFIXES))
        shown = self.parent if self.parent and obj.original == self.parent.original else obj
        self.own = {
            "instance.color": shown.color[:],
            "instance.index": (shown.pass_index,) * 3,
        }
        above = (
            self.system and self.system.settings,
            self.parent,
            self.parent and self.parent.data,
        )
        for name in self.names:
            kind, _, key = name.partition(":")
            if key:
                owners = (*(above if kind == "instancer" else ()), obj, obj.data)
                self.own[name] = property_of(owners, key)

    def read(self, instances: Instances, group: list[int]) -> dict[str, Array]:
        return {name: _rows(self._values(name, instances, group)) for name in self.names}

    def _values(self, name: str, instances: Instances, group: list[int]) -> Any:
        if name.startswith("instancer:") and self.is_instance and not self.system:
            found = self._from_geometry_nodes(name.partition(":")[2], instances, group)
            if found is not None:
                return found
        if name in self.own:
            return [self.own[name]]
        if name == "instance.random" and not self.is_instance:
            return [hash_words(hash_name(self.name), 0) / 0xFFFFFFFF]
        if name.startswith("instance.") and self.is_instance:
            return getattr(instances, name.removeprefix("instance."))[group]
        if name.startswith("particle.") and self.system and len(self.system.particles):
            return self._of_particles(name.removeprefix("particle."), instances, group)
        # Cycles takes any other object for the first particle.
        return hash_words([0], 0) / 0xFFFFFFFF if name == "particle.random" else [0]

    def _of_particles(self, field: str, instances: Instances, group: list[int]) -> Any:
        assert self.system
        particles, numbers = self.system.particles, instances.number[group]
        if field in ("index", "random"):
            return numbers if field == "index" else hash_words(numbers, 0) / 0xFFFFFFFF
        key = "birth_time" if field == "age" else field
        values = np.empty((len(particles), np.size(getattr(particles[0], key))), np.float32)
        particles.foreach_get(key, values.reshape(-1))
        if field == "age":
            values = instances.depsgraph.scene_eval.frame_current_final - values
        values = values[np.clip(numbers, 0, len(values) - 1)]
        return values[:, 0] if values.shape[1] == 1 else values

    def _from_geometry_nodes(self, key: str, instances: Instances, group: list[int]) -> Any:
        if not any(modifier.type == "NODES" for modifier in self.parent.modifiers):
            return None
        if not hasattr(self.parent, "evaluated_geometry"):
            if self.own[f"instancer:{key}"] == NOTHING:
                name = self.parent.name
                instances.warn(f"Object '{name}': its instances' '{key}' needs Blender 4.5.")
            return None
        geometry = self.parent.evaluated_geometry()
        points = geometry.instances_pointcloud()
        values = arrays.named(points, key) if points else None
        if values is None:
            return None
        ids = arrays.named(points, "id")
        numbers = instances.number[group]
        if ids is not None:
            order = np.argsort(ids)
            numbers = order[np.searchsorted(ids, numbers, sorter=order).clip(0, len(ids) - 1)]
        return values[np.clip(numbers, 0, len(values) - 1)]
