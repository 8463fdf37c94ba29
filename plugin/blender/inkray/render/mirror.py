"""Keeps a scene of the library equal to the latest snapshot, sending only the differences."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np

from .. import native
from ..native import InkrayError, Kind, Status, Type
from ..native.graph import number
from ..snapshot import Geometry, Item, Map, Snapshot, Texture, Warn

Sent = dict[Hashable, tuple[int, Item]]


class Mirror:
    """`sent` counts the meshes and textures that have gone to the library."""

    def __init__(self, library: native.Library, threads: int, warn: Warn) -> None:
        self.scene = native.Scene(library, threads, warn)
        self.warn = warn
        self.sent: Counter[Kind] = Counter()
        self._own = Item("", {})  # the scene's
        self._data: dict[Texture | Geometry, int] = {}
        self._items: dict[Kind, Sent] = {Kind.MATERIAL: {}, Kind.OBJECT: {}, Kind.LIGHT: {}}

    def update(self, snapshot: Snapshot, should_stop: Callable[[], bool] = bool) -> None:
        """After an error or a stop, the mirror is of no further use."""
        geometries = [item.geometry for item in snapshot.objects.values() if item.geometry]
        wanted: dict[Texture | Geometry, None] = dict.fromkeys([*snapshot.textures(), *geometries])
        for data in [data for data in self._data if data not in wanted]:
            self.scene.remove(self._data.pop(data))
        for data in wanted:
            if data not in self._data:
                if should_stop():
                    raise native.Cancelled(Status.CANCELLED, "The render was cancelled.")
                self._data[data] = self._send(data)
        own = Item("", snapshot.settings, snapshot.graph)
        self._update_settings(native.SCENE, "The scene", self._own, own)
        self._update_graph(native.SCENE, "The world", self._own, own)
        self._own = own
        self._update_items(Kind.MATERIAL, snapshot.materials)
        self._update_items(Kind.OBJECT, snapshot.objects)
        self._update_items(Kind.LIGHT, snapshot.lights)

    def _send(self, data: Texture | Geometry) -> int:
        kind = Kind.TEXTURE if isinstance(data, Texture) else Kind.MESH
        target = self.scene.add(kind, data.name)
        self.sent[kind] += 1
        if isinstance(data, Texture):
            assert data.pixels is not None
            self.scene.set_pixels(target, data.pixels, srgb=data.srgb)
            data.pixels = None
            return target
        getattr(self.scene, f"set_{data.made_of}")(target, **data.arguments)
        for attribute, (values, domain) in data.attributes.items():
            self.scene.set_attribute(target, attribute, values, domain)
        data.arguments, data.attributes = {}, {}
        return target

    def _update_items(self, kind: Kind, items: dict[Hashable, Item]) -> None:
        sent = self._items[kind]
        for key in [key for key in sent if key not in items]:
            self.scene.remove(sent.pop(key)[0])
        for key, item in items.items():
            target, old = sent.get(key) or (self.scene.add(kind, item.name), Item(item.name, {}))
            if item.settings != old.settings:
                self._update_settings(target, f"'{item.name}'", old, item)
            self._update_graph(target, f"'{item.name}'", old, item)
            if item.attributes or old.attributes:
                self._update_attributes(target, old, item)
            if item.geometry and (item.geometry, item.materials) != (old.geometry, old.materials):
                materials = self._items[Kind.MATERIAL]
                ids = [materials[name][0] if name else native.NONE for name in item.materials]
                self.scene.set_mesh(target, self._data[item.geometry], ids)
            if item.matrices is not None and (
                old.matrices is None or item.matrices.tobytes() != old.matrices.tobytes()
            ):
                self.scene.set_transforms(target, item.matrices)
            sent[key] = target, item

    def _update_graph(self, target: int, label: str, old: Item, item: Item) -> None:
        graph = item.graph
        if graph is old.graph or graph == old.graph:
            return
        if graph and graph.uv_maps:
            graph = replace(graph, links=graph.links.copy())
            for at, name in graph.uv_maps.items():
                graph.links[at] = number(item.uv_sets.index(name) if name in item.uv_sets else 0)
        try:
            self.scene.set_graph(target, graph, self._data.__getitem__)
        except InkrayError as error:
            if error.status not in (Status.VALUE, Status.LIMIT):
                raise
            self.scene.set_graph(target, None)
            self.warn(f"{label} is drawn without its nodes. {error}")

    def _update_attributes(self, target: int, old: Item, item: Item) -> None:
        for name in old.attributes.keys() | item.attributes.keys():
            values = item.attributes.get(name, ())
            if not np.array_equal(values, old.attributes.get(name, ())):
                self.scene.set_object_attribute(target, name, values)

    def _update_settings(self, target: int, label: str, old: Item, item: Item) -> None:
        for key in old.settings.keys() - item.settings.keys():
            self.scene.unset(target, key)
        for key, value in item.settings.items():
            if old.settings.get(key) == value:
                continue
            try:
                if isinstance(value, Map):
                    self.scene.set_map(
                        target,
                        key,
                        self._data[value.texture],
                        wrap=value.wrap,
                        filter=value.filter,
                        channel=value.channel,
                        transform=value.transform,
                    )
                else:
                    self.scene.set(target, key, self._within_range(key, value))
            except InkrayError as error:
                if error.status != Status.VALUE:
                    raise
                self.scene.unset(target, key)
                self.warn(f"{label}: {error}")

    def _within_range(self, key: str, value: native.Value) -> native.Value:
        """Blender's sockets take any number, and its own engines clamp them too."""
        param = self.scene.library.params[key]
        if isinstance(value, float):
            return min(max(value, param.minimum), param.maximum)
        if param.type == Type.COLOR:
            return [float(each) for each in np.clip(value, param.minimum, param.maximum).flat]
        return value
