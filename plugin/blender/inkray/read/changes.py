"""What may have changed since a scene was last read. A wrong "yes" costs only a second reading."""

import bpy

SCRIPTED = ("frame_change_pre", "frame_change_post", "render_pre", "render_post", "render_write")


class Changes:
    """Anything may have."""

    def material(self, pointer: int) -> bool:
        return True

    def geometry(self, original: bpy.types.Object) -> bool:
        return True

    def image(self, pointer: int) -> bool:
        return True


class Updates(Changes):
    """What a dependency graph reports, if it is the one that was read last."""

    def __init__(self, depsgraph: bpy.types.Depsgraph) -> None:
        updates = list(depsgraph.updates)
        self._geometry = {x.id.original.as_pointer() for x in updates if x.is_updated_geometry}
        # Older versions report nothing of an object that only geometry nodes bring into view.
        changed = (x.id for x in updates if x.is_updated_geometry)
        modifiers = (each for owner in changed for each in getattr(owner, "modifiers", ()))
        self._reported: set[int] | None = None  # None: all objects are
        if bpy.app.version < (4, 5) and any(x.type == "NODES" for x in modifiers):
            self._reported = {x.original.as_pointer() for x in depsgraph.objects}
        # The graph does not say which image. While painting, it is one with unsaved changes.
        active = depsgraph.view_layer.objects.active
        is_painting = active is not None and active.mode == "TEXTURE_PAINT"
        images = bpy.data.images if depsgraph.id_type_updated("IMAGE") else ()
        self._images = {x.as_pointer() for x in images if x.is_dirty or not is_painting}
        self._updated = {x.id.original.as_pointer() for x in updates}

    def material(self, pointer: int) -> bool:
        return pointer in self._updated

    def geometry(self, original: bpy.types.Object) -> bool:
        pointer = original.as_pointer()
        is_unreported = self._reported is not None and pointer not in self._reported
        return is_unreported or pointer in self._geometry

    def image(self, pointer: int) -> bool:
        return pointer in self._images


class NextFrame(Changes):
    """Without Persistent Data, each frame of an animation has a new graph, which knows nothing."""

    def __init__(self) -> None:
        self._is_scripted = any(getattr(bpy.app.handlers, name) for name in SCRIPTED)
        images = bpy.data.images if self._is_scripted else ()
        self._images = {image.as_pointer() for image in images if image.is_dirty}

    def geometry(self, original: bpy.types.Object) -> bool:
        if self._is_scripted or original.type != "MESH" or original.modifiers:
            return True
        is_deformed = original.parent_type in ("ARMATURE", "LATTICE")
        return bool(is_deformed or original.data.shape_keys or original.data.animation_data)

    def image(self, pointer: int) -> bool:
        return pointer in self._images
