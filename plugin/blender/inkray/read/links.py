"""Light and shadow linking, as the library's sets of objects."""

from collections.abc import Iterator

import bpy

from ..snapshot import Settings

KEYS = {"receiver_collection": "light.receivers", "blocker_collection": "light.blockers"}


def _members(collection: bpy.types.Collection) -> Iterator[tuple[bpy.types.Object, str]]:
    """Each object, with "INCLUDE" or "EXCLUDE". All in a child collection have the child's."""
    for obj, entry in zip(collection.objects, collection.collection_objects, strict=True):
        yield obj, entry.light_linking.link_state
    for child, entry in zip(collection.children, collection.collection_children, strict=True):
        for obj in child.all_objects:
            yield obj, entry.light_linking.link_state


class Links:
    """Takes every light and object of a scene, in any order. A collection becomes one set."""

    def __init__(self) -> None:
        self._links: dict[bpy.types.Collection, str] = {}
        self._sets: dict[bpy.types.Object, list[str]] = {}  # of each object that is in a collection
        self._objects: list[tuple[Settings, bpy.types.Object, bpy.types.Object]] = []

    def of_light(self, obj: bpy.types.Object) -> Settings:
        linking = getattr(obj.original, "light_linking", None)
        found = {key: getattr(linking, name, None) for name, key in KEYS.items()}
        return {key: self._link_to(each) for key, each in found.items() if each is not None}

    def note_object(
        self, settings: Settings, obj: bpy.types.Object, parent: bpy.types.Object
    ) -> None:
        self._objects.append((settings, obj.original, parent.original))

    def assign_sets(self) -> None:
        """As in Cycles, an instance goes by its parent, if that is linked at all."""
        for settings, obj, parent in self._objects if self._sets else ():
            if names := self._sets.get(parent, self._sets.get(obj)):
                settings["object.sets"] = ",".join(names)

    def _link_to(self, collection: bpy.types.Collection) -> str:
        if collection not in self._links:
            members = list(_members(collection))
            included = {obj for obj, state in members if state == "INCLUDE"}
            excluded = {obj for obj, state in members if state == "EXCLUDE"}
            name = f"{collection.name_full.replace(',', ' ').lstrip('- ')} {len(self._links)}"
            for obj in included | excluded:
                self._sets.setdefault(obj, [])
            for obj in included - excluded if included else excluded:
                self._sets[obj].append(name)
            self._links[collection] = name if included else f"-{name}"
        return self._links[collection]
