"""F12, animations and material previews."""

import bpy
from bpy.app.handlers import persistent

from .. import native
from ..loader import ENGINE, library
from ..read import cameras
from ..read.changes import Changes, NextFrame, Updates
from ..read.scene import BASE_SETTINGS, Reader
from ..snapshot import Snapshot
from . import exposure, passes
from .film import Film
from .mirror import Mirror
from .pages import Pages
from .warnings import Warnings


class Session:
    """One view layer's scene in the library, for as many frames as it can be kept."""

    def __init__(self, threads: int) -> None:
        self.warnings = Warnings()
        self.reader = Reader(self.warnings.add)
        self.mirror = Mirror(library(), threads, self.warnings.add)
        self.threads = threads
        self.exposure: float | None = None  # measured on an animation's first frame


# Blender makes a new engine for each frame of an animation, so their sessions are kept here.
animation: dict[tuple[str, str], Session] = {}


@persistent  # type: ignore[untyped-decorator]
def end_animation(*_: object) -> None:
    animation.clear()


class Renderer:
    """Lives as long as its engine, which with Persistent Data is from one render to the next."""

    def __init__(self) -> None:
        self._last: tuple[tuple[str, str], Session] | None = None

    def render(self, engine: bpy.types.RenderEngine, depsgraph: bpy.types.Depsgraph) -> None:
        scene = depsgraph.scene_eval
        key = (scene.name_full, depsgraph.view_layer.name)
        # A session that is stopped half way is of no use, so it is put back only at the end.
        last, self._last = self._last, None
        session, changes = animation.pop(key, None), Changes()
        if last and last[0] == key and last[1].threads == scene.render.threads:
            session, changes = last[1], Updates(depsgraph)
        elif session:
            changes = NextFrame()
        session = session or Session(scene.render.threads)
        try:
            render_frame(engine, depsgraph, session, changes)
        finally:
            for warning in session.warnings.take_new():
                if not engine.is_preview:
                    engine.report({"WARNING"}, warning)
        if engine.is_animation:
            animation[key] = session
        if scene.render.use_persistent_data:
            self._last = key, session


def render_frame(
    engine: bpy.types.RenderEngine,
    depsgraph: bpy.types.Depsgraph,
    session: Session,
    changes: Changes,
) -> None:
    render, layer = depsgraph.scene_eval.render, depsgraph.view_layer_eval
    warn = session.warnings.add
    engine.update_stats("", "Reading the scene")
    snapshot = session.reader.read(depsgraph, changes, should_stop=engine.test_break)
    if engine.is_preview:
        _dress_preview(snapshot, session.reader)
    snapshot = _update(session, snapshot, engine, depsgraph)
    if render.use_motion_blur:
        warn("Motion blur is ignored.")
    if render.use_multiview:
        warn("Stereoscopy is ignored: only one view is rendered.")
    is_exact = depsgraph.scene_eval.view_settings.view_transform == "Standard"
    if snapshot.settings["print.one_bit"] and (render.dither_intensity > 0 or not is_exact):
        warn("One Bit is not saved as pure black and white: press Use Standard View Transform.")
    passes.warn_of_missing(depsgraph.scene_eval, layer, warn)
    width, height = engine.resolution_x, engine.resolution_y
    region = cameras.border_of(render, width, height)
    camera = cameras.of_render(engine, depsgraph, warn)
    pages = Pages(engine, depsgraph, session.mirror.scene)
    pages.check(region, warn)
    film = Film(engine, depsgraph, region, pages.passes())
    is_watched = not (bpy.app.background or engine.is_preview)

    def progress(done: float) -> bool:
        if is_watched:
            engine.update_progress(done)
            film.show_if_due()
        return bool(engine.test_break())

    engine.update_stats("", "Rendering")
    try:
        session.mirror.scene.render_into(
            film.outputs(),
            camera,
            width,
            height,
            region=region,
            progress=progress,
            tile_done=film.tile_done if is_watched else None,
            strokes=pages.strokes,
            frame=depsgraph.scene_eval.frame_current,
        )
    finally:
        film.show()
    if not is_watched:
        film.write(0, film.height)
    for field, text in passes.cryptomatte_metadata(layer, film.passes, snapshot).items():
        engine.get_result().stamp_data_add_field(field, text)
    pages.write(region, film.outputs())
    engine.update_stats("", f"{session.mirror.scene.stats().triangles:,} triangles")


def _update(
    session: Session,
    snapshot: Snapshot,
    engine: bpy.types.RenderEngine,
    depsgraph: bpy.types.Depsgraph,
) -> Snapshot:
    """Sends the scene, with the number that auto exposure stands for. Returns what it sent."""

    def read() -> Snapshot:
        return session.reader.read(depsgraph, Changes(), should_stop=engine.test_break)

    if not engine.is_animation or snapshot.settings["film.exposure"] != "auto":
        session.exposure = None
    if snapshot.settings["film.exposure"] == "auto" and session.exposure is None:
        if exposure.needs_first_frame(depsgraph, snapshot):
            session.exposure = exposure.measure_at_first_frame(
                engine, depsgraph, session.mirror, read
            )
            snapshot = read()
        elif engine.is_animation:
            session.mirror.update(snapshot, engine.test_break)
            session.exposure = exposure.measure(engine, depsgraph, session.mirror)
    if session.exposure is not None:
        snapshot.settings = snapshot.settings | {"film.exposure": session.exposure}
    session.mirror.update(snapshot, engine.test_break)
    return snapshot


def _dress_preview(snapshot: Snapshot, reader: Reader) -> None:
    """Blender's preview scene is lit for other engines, and knows nothing of the user's style."""
    scenes = [each for each in (bpy.context.scene, *bpy.data.scenes) if each]
    scene = next((each for each in scenes if each.render.engine == ENGINE), None)
    world = {key: value for key, value in snapshot.settings.items() if key.startswith("world.")}
    if scene:
        snapshot.settings |= reader.images.own_settings(scene, native.Kind.SCENE)
    if snapshot.objects:  # not a preview of the world
        snapshot.lights.clear()
        snapshot.graph = None
        for key in world.keys() - BASE_SETTINGS.keys():
            del snapshot.settings[key]
    snapshot.settings |= {"film.exposure": 0, "key.mode": "auto", "key.space": "camera"}
    for key in ("lines.unit", "halftone.unit"):  # a relative size would be too fine to see
        snapshot.settings[key] = "pixels"
