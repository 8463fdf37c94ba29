"""Keeps a scene of the library equal to the latest snapshot, sending only the differences."""

from collections import Counter
from collections.abc import Callable, Hashable

import numpy as np

from .. import native
from ..native import InkrayError, Kind, Status, Type
from ..snapshot import Geometry, Item, Map, Settings, Snapshot, Texture, Warn

Sent = dict[Hashable, tuple[int, Item]]


class Mirror:
    """`sent` counts the meshes and textures that have gone to the library."""

    def __init__(self, library: native.Library, threads: int, warn: Warn) -> None:
        self.scene = native.Scene(library, threads, warn)
        self.warn = warn
        self.sent: Counter[Kind] = Counter()
        self._settings: Settings = {}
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
        self._update_settings(
            native.SCENE, "The scene", self._settings, Item("", snapshot.settings)
        )
        self._settings = snapshot.settings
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
        send = self.scene.set_curves if data.is_hair else self.scene.set_triangles
        send(target, **data.arguments)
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
                self._update_settings(target, f"'{item.name}'", old.settings, item)
            if item.geometry and (item.geometry, item.materials) != (old.geometry, old.materials):
                materials = self._items[Kind.MATERIAL]
                ids = [materials[name][0] if name else native.NONE for name in item.materials]
                self.scene.set_mesh(target, self._data[item.geometry], ids)
            if item.matrices is not None and (
                old.matrices is None or item.matrices.tobytes() != old.matrices.tobytes()
            ):
                self.scene.set_transforms(target, item.matrices)
            sent[key] = target, item

    def _update_settings(self, target: int, label: str, old: Settings, item: Item) -> None:
        for key in old.keys() - item.settings.keys():
            self.scene.unset(target, key)
        for key, value in item.settings.items():
            if old.get(key) == value:
                continue
            try:
                if isinstance(value, Map):
                    self._set_map(target, key, value, item.uv_sets)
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

    def _set_map(self, target: int, key: str, value: Map, uv_sets: tuple[str, ...]) -> None:
        self.scene.set_map(
            target,
            key,
            self._data[value.texture],
            uv_set=uv_sets.index(value.uv) if value.uv in uv_sets else 0,
            wrap=value.wrap,
            filter=value.filter,
            channel=value.channel,
            transform=value.transform,
        )
