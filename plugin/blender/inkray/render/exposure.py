"""Auto exposure: one value for a whole animation, whichever of its frames a machine renders."""

from collections.abc import Callable

import bpy
from bpy.app.handlers import persistent

from ..read import cameras
from ..snapshot import Snapshot
from .mirror import Mirror

# A farm's task moves the start frame to that of its own chunk, once the file is open.
_saved_starts: dict[str, int] = {}


@persistent  # type: ignore[untyped-decorator]
def remember_starts(*_: object) -> None:
    _saved_starts.clear()
    if bpy.app.background and bpy.data.filepath:
        _saved_starts.update((scene.name, scene.frame_start) for scene in bpy.data.scenes)


def _first_frame(scene: bpy.types.Scene) -> int:
    return int(_saved_starts.get(scene.name, scene.frame_start))


def _can_change(scene: bpy.types.Scene) -> bool:
    def is_driven(owner: bpy.types.ID | None) -> bool:
        return bool(getattr(owner, "animation_data", None))

    has_cuts = any(marker.camera for marker in scene.timeline_markers)
    is_scripted = bpy.app.handlers.frame_change_pre or bpy.app.handlers.frame_change_post
    owners = (each for obj in scene.objects for each in (obj, obj.data))
    return bool(has_cuts or is_scripted or bpy.data.actions) or any(map(is_driven, owners))


def needs_first_frame(depsgraph: bpy.types.Depsgraph, snapshot: Snapshot) -> bool:
    scene = depsgraph.scene
    return (
        bool(snapshot.lights) and scene.frame_current != _first_frame(scene) and _can_change(scene)
    )


def measure(
    engine: bpy.types.RenderEngine, depsgraph: bpy.types.Depsgraph, mirror: Mirror
) -> float:
    camera = cameras.of_render(engine, depsgraph, lambda _: None)
    return mirror.scene.measure_exposure(camera, lambda _: bool(engine.test_break()))


def measure_at_first_frame(
    engine: bpy.types.RenderEngine,
    depsgraph: bpy.types.Depsgraph,
    mirror: Mirror,
    read: Callable[[], Snapshot],
) -> float:
    scene = depsgraph.scene
    now = scene.frame_current, scene.frame_subframe
    engine.frame_set(_first_frame(scene), 0)
    try:
        mirror.update(read(), engine.test_break)
        return measure(engine, depsgraph, mirror)
    finally:
        engine.frame_set(*now)
