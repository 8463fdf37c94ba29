"""Makes snapshots of a dependency graph, reading again only what may have changed."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import bpy
import numpy as np

from ..native import Cancelled, Kind, Status
from ..native.abi import MAX_UV_SETS
from ..snapshot import Array, Geometry, Graph, Item, Map, Settings, Snapshot, Warn
from . import hair, lights, materials, meshes, object_attributes, particle_hair, points, vrm
from .changes import Changes
from .ignored import Audit
from .images import Images
from .keyframes import is_animated, may_move
from .links import Links
from .meshes import Needs

# Curves, text and metaballs also come as meshes, which are what is drawn.
UNSUPPORTED = {"VOLUME": "volumes"}
# Blender's own surface for an empty slot.
BASE_SETTINGS: Settings = {"world.up": "z", "surface.color": (0.8, 0.8, 0.8)}


@dataclass
class _Shape:
    needs: Needs
    geometry: Geometry | None


class Reader:
    """With `keeps_uvs`, meshes always carry their UVs, so that no new setting calls for them."""

    def __init__(self, warn: Warn, keeps_uvs: bool = False) -> None:
        self.warn = warn
        self.keeps_uvs = keeps_uvs
        self.images = Images(warn)
        self.shapes: dict[Hashable, _Shape] = {}
        self.materials: dict[Hashable, materials.Material] = {}
        self._aovs: list[tuple[str, str]] = []

    def read(
        self,
        depsgraph: bpy.types.Depsgraph,
        changes: Changes,
        space: bpy.types.SpaceView3D | None = None,
        should_stop: Callable[[], bool] = bool,
    ) -> Snapshot:
        self.images.forget_changed(changes)
        aovs = [(aov.name, aov.type) for aov in depsgraph.view_layer_eval.aovs]
        if aovs != self._aovs:
            self.materials, self._aovs = {}, aovs
        walk = _Walk(self, depsgraph, changes, space)
        snapshot = walk.run(should_stop)
        self.shapes, self.materials = walk.shapes, walk.materials
        self.images.keep_only(snapshot.textures())
        return snapshot


def _identity(block: bpy.types.ID) -> tuple[int, str]:
    """A name alone will not do: linked data can share it with local data."""
    return block.original.as_pointer(), block.name


def _uv_names(settings: Settings, graph: Graph | None = None) -> set[str]:
    """Any use of UVs also calls for the default map, as the library's first set."""
    names = set(graph.uv_maps.values()) if graph else set()
    has_maps = any(isinstance(value, Map) for value in settings.values())
    return names | {""} if names or has_maps or settings.get("halftone.space") == "uv" else set()


def _reads_rest_positions(settings: Settings) -> bool:
    return settings.get("halftone.space") == "triplanar" or "face.map" in settings


def _may_have_face(settings: Settings) -> bool:
    return bool(settings.get("face.find") or settings.get("face.clean"))


class _Walk:
    """One pass over the instances. Those with the same object, parent and data become one item."""

    def __init__(
        self,
        reader: Reader,
        depsgraph: bpy.types.Depsgraph,
        changes: Changes,
        space: bpy.types.SpaceView3D | None,
    ) -> None:
        self.reader, self.depsgraph, self.changes, self.space = reader, depsgraph, changes, space
        self.images, self.warn = reader.images, reader.warn
        scene = depsgraph.scene_eval
        world, graph = lights.read_world(depsgraph, self.images)
        self.snapshot = Snapshot(
            BASE_SETTINGS
            | {"film.transparent": scene.render.film_transparent}
            | world
            | lights.read_pass_settings(depsgraph)
            | self.images.own_settings(scene, Kind.SCENE),
            graph,
        )
        layer = self._layer = depsgraph.view_layer_eval
        keeps_uvs = reader.keeps_uvs or layer.use_pass_uv
        self._scene_uvs = {""} if keeps_uvs else _uv_names(self.snapshot.settings)
        self._links, self._audit = Links(), Audit()
        self._audit.check("View layer", layer)
        self._audit.check("World", lights.world_of(depsgraph))
        self.shapes: dict[Hashable, _Shape] = {}
        self.materials: dict[Hashable, materials.Material] = {}
        self._shared: dict[Hashable, Geometry | None] = {}
        self._slots: dict[Hashable, tuple[tuple[Hashable, ...], Needs, set[str]]] = {}
        self._sources: dict[Hashable, object_attributes.Source] = {}
        self._seen: Counter[Hashable] = Counter()

    def run(self, should_stop: Callable[[], bool]) -> Snapshot:
        rows: dict[Hashable, list[int]] = {}
        found: list[tuple[Hashable, Item, list[int]]] = []
        index, instances = -1, enumerate(self.depsgraph.object_instances)
        try:
            for index, instance in instances:  # runs for every instance: keep it short
                obj = instance.object
                key = (obj.original, obj.data, instance.parent)
                if (group := rows.get(key)) is None:
                    group = rows[key] = []
                    if should_stop():
                        raise Cancelled(Status.CANCELLED, "The render was cancelled.")
                    if entry := self._read_instance(instance):
                        found.append((*entry, group))
                    found += [(*x, group) for x in self._read_particle_hair(instance, should_stop)]
                group.append(index)
        finally:
            for _ in instances:  # Blender leaks the instances of an unfinished loop
                pass
            del instances  # a stored traceback must not keep them past their graph
        self._links.assign_sets()
        self._note_time()
        self._audit.report(self.warn)
        matrices = self._read_matrices(index + 1)
        fields = object_attributes.Instances(self.depsgraph, index + 1, self.warn)
        for name, item, group in found:
            if name in self._sources:
                item.attributes = self._sources[name].read(fields, group)
            if item.geometry:
                item.matrices = matrices[group]
                self.snapshot.objects[name] = item
                continue
            for number, row in enumerate(group):  # the library instances no lights
                self.snapshot.lights[name, number] = replace(item, matrices=matrices[row].copy())
        return self.snapshot

    def _note_time(self) -> None:
        """Only where UVs move, or else no frame could keep what the last one built."""
        scene, settings = self.depsgraph.scene_eval, self.snapshot.settings
        if any(map(vrm.moves, (settings, *(x.settings for x in self.materials.values())))):
            settings["mtoon.time"] = (
                scene.frame_current_final * scene.render.fps_base / scene.render.fps
            )

    def _read_matrices(self, count: int) -> Array:
        columns = np.empty((count, 4, 4), np.float32)
        if count:
            self.depsgraph.object_instances.foreach_get("matrix_world", columns.reshape(-1))
        return columns.transpose(0, 2, 1)

    def _read_instance(
        self, instance: bpy.types.DepsgraphObjectInstance
    ) -> tuple[Hashable, Item] | None:
        obj = instance.object
        parent = instance.parent or obj
        if self.space and not parent.visible_in_viewport_get(self.space):
            return None
        if not instance.show_self:
            return None
        # Geometry nodes give one object many meshes, which only their order tells apart.
        pair = (_identity(obj), parent.original.as_pointer(), obj.type, instance.is_instance)
        self._seen[pair] += 1
        key = (*pair, self._seen[pair])
        if obj.type == "LIGHT" and not lights.is_portal(obj.data):
            item = lights.read_light(obj, self.depsgraph, self.images)
            item.settings |= self._links.of_light(obj)
            self._audit.check("Light", obj)
            self._note_attributes(
                key, instance, set(item.graph.names.values()) if item.graph else set()
            )
            return key, item
        if obj.type == "LIGHT_PROBE" and obj.data.type in ("CUBEMAP", "SPHERE"):
            return key, Item(obj.name, lights.read_probe(obj))
        if not (self._layer.use_strand if obj.type == "CURVES" else self._layer.use_solid):
            return None
        if obj.type in ("MESH", "CURVES", "POINTCLOUD"):
            item = self._read_object(key, instance, lambda needs: self._read_data(obj, needs))
            return (key, item) if item.geometry else None
        if obj.type in UNSUPPORTED:
            self.warn(f"Object '{obj.name}' is skipped: Inkray draws no {UNSUPPORTED[obj.type]}.")
        return None

    def _read_particle_hair(
        self, instance: bpy.types.DepsgraphObjectInstance, should_stop: Callable[[], bool]
    ) -> Iterator[tuple[Hashable, Item]]:
        obj, is_render = instance.object, self.depsgraph.mode == "RENDER"
        parent = instance.parent or obj
        if not (instance.show_particles and obj.type == "MESH" and obj.particle_systems):
            return
        if not self._layer.use_strand:
            return
        if self.space and not parent.visible_in_viewport_get(self.space):
            return
        for modifier in particle_hair.modifiers_of(obj, is_render):
            key = (
                _identity(obj),
                parent.original.as_pointer(),
                instance.is_instance,
                modifier.name,
            )
            strands = particle_hair.Strands(obj, modifier, is_render, self.warn)
            read = partial(strands.read, should_stop=should_stop)
            if (item := self._read_object(key, instance, read, strands.system)).geometry:
                yield key, item

    def _note_attributes(
        self, key: Hashable, instance: bpy.types.DepsgraphObjectInstance, names: set[str]
    ) -> None:
        if names:
            self._sources[key] = object_attributes.Source(instance, names)

    def _read_data(self, obj: bpy.types.Object, needs: Needs) -> Geometry | None:
        if obj.type == "MESH":
            return meshes.read(obj, needs, self.warn)
        return hair.read(obj, needs) if obj.type == "CURVES" else points.read(obj, needs)

    def _read_object(
        self,
        key: Hashable,
        instance: bpy.types.DepsgraphObjectInstance,
        read: Callable[[Needs], Geometry | None],
        system: bpy.types.ParticleSystem | None = None,
    ) -> Item:
        """The object itself, or the hair of one of its systems."""
        obj = instance.object
        settings = self._object_settings(obj, instance.parent or obj)
        self._links.note_object(settings, obj, instance.parent or obj)
        self._audit.check("Object", obj)
        override = self.depsgraph.view_layer_eval.material_override
        slots = (override,) if override else tuple(slot.material for slot in obj.material_slots)
        if system and slots:
            slots = (slots[min(max(system.settings.material, 1), len(slots)) - 1],)
        uvs = frozenset(_uv_names(settings) | self._scene_uvs)
        if (slots, uvs) not in self._slots:
            self._slots[slots, uvs] = self._read_slots(obj.name, slots, uvs)
        names, needs, of_object = self._slots[slots, uvs]
        if obj.type == "MESH" and any(x.type == "ARMATURE" for x in obj.modifiers):
            own = (self.snapshot.materials[name].settings for name in names if name)
            is_steered = any(x and is_animated(x, "inkray.face_forward") for x in slots)
            if (
                any(map(_may_have_face, (self.snapshot.settings, settings, *own)))
                and not is_steered
            ):
                needs = needs._replace(rest_positions=True)
        self._note_attributes(key, instance, of_object)
        source = system.as_pointer() if system else obj.data.as_pointer()
        geometry = self._read_geometry(key, obj, needs, source, read)
        return Item(obj.name, settings, geometry=geometry, materials=names)

    def _object_settings(self, obj: bpy.types.Object, parent: bpy.types.Object) -> Settings:
        """An instance takes after its parent, unless it has settings of its own."""
        layer, original = self.depsgraph.view_layer, parent.original
        both = (obj,) if obj.original == original else (parent, obj)
        settings: Settings = {}
        is_holdout = original.holdout_get(view_layer=layer)
        for each in both:
            settings |= self.images.own_settings(each, Kind.OBJECT)
        for each in both:
            is_holdout |= each.is_holdout
            if not each.visible_camera:
                settings["object.visible"] = False
            if not (each.visible_glossy or each.visible_transmission):
                settings["object.reflected"] = False
            if not each.visible_shadow:
                settings["object.cast_shadows"] = False
        if not is_holdout and original.indirect_only_get(view_layer=layer):
            settings["object.visible"] = False
        if is_holdout:
            settings["object.holdout"] = True
        if any(each.is_shadow_catcher for each in both):
            settings["object.shadow_catcher"] = True
        if not self.space:  # in a viewport, anything may be dragged
            moves = any(may_move(each.original) for each in both)
            settings["object.changes"] = "often" if moves else "never"
        if obj.pass_index:
            settings["object.index"] = obj.pass_index
        return settings

    def _read_material(self, material: bpy.types.Material) -> Hashable:
        name = _identity(material)
        if name not in self.materials:
            known = self.reader.materials.get(name)
            if known is None or self.changes.material(name[0]) or known.is_stale(self.images):
                known = materials.read(material, self.depsgraph, self.images)
            self.materials[name] = known
        return name

    def _read_slots(
        self, owner: str, slots: tuple[bpy.types.Material, ...], uvs: frozenset[str]
    ) -> tuple[tuple[Hashable, ...], Needs, set[str]]:
        """Also gives the attributes that the materials read of an object.

        A material becomes one item for each numbering of UV maps that it meets.
        """
        names = [self._read_material(material) if material else None for material in slots]
        used = {name: self.materials[name] for name in names if name}
        uv_sets = tuple(sorted(uvs.union(*(_uv_names(x.settings, x.graph) for x in used.values()))))
        if len(uv_sets) > MAX_UV_SETS:
            self.warn(f"Object '{owner}' uses over {MAX_UV_SETS} UV maps; the rest are ignored.")
            uv_sets = uv_sets[:MAX_UV_SETS]
        attributes: set[str] = set()
        for name, material in used.items():
            item = Item(material.name, material.settings, material.graph, uv_sets)
            self.snapshot.materials[name, uv_sets] = item
            attributes.update(material.graph.names.values() if material.graph else ())
        of_object = {x for x in attributes if x.startswith(object_attributes.PREFIXES)}
        every = (self.snapshot.settings, *(x.settings for x in used.values()))
        # A face that is turned by its own keys must not follow the bone as well.
        is_steered = any(x and is_animated(x, "inkray.face_forward") for x in slots)
        rests = any(map(_reads_rest_positions, every)) and not is_steered
        dropped = frozenset(i for i, name in enumerate(names) if name and used[name].is_dropped)
        needs = Needs(uv_sets, frozenset(attributes - of_object), len(slots) > 1, rests, dropped)
        return tuple(name and (name, uv_sets) for name in names), needs, of_object

    def _read_geometry(
        self,
        key: Hashable,
        obj: bpy.types.Object,
        needs: Needs,
        source: int,
        read: Callable[[Needs], Geometry | None],
    ) -> Geometry | None:
        known = self.reader.shapes.get(key)
        shared = (source, needs)
        if shared in self._shared:
            geometry = self._shared[shared]
        elif known and known.needs == needs and not self.changes.geometry(obj.original):
            geometry = known.geometry
        else:
            geometry = read(needs)
            # Blender reports new geometry for much that leaves it as it was.
            if (
                geometry
                and known
                and known.geometry
                and known.geometry.checksum == geometry.checksum
            ):
                geometry = known.geometry
        self._shared[shared] = geometry
        self.shapes[key] = _Shape(needs, geometry)
        return geometry
