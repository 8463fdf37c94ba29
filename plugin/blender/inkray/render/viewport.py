"""The rendered viewport: reads the scene for the worker, and draws what it has finished."""

import weakref

import bpy
import gpu
from gpu_extras.presets import draw_texture_2d

from ..loader import library
from ..native.scene import Pixels
from ..read import cameras
from ..read.changes import Changes, Updates
from ..read.scene import Reader
from .mirror import Mirror
from .warnings import Warnings
from .worker import View, Worker

POLL_SECONDS = 1 / 60

running: "weakref.WeakSet[Viewport]" = weakref.WeakSet()


class Viewport:
    def __init__(self, scene: bpy.types.Scene) -> None:
        self.warnings = Warnings()
        self.reader = Reader(self.warnings.add, keeps_uvs=True)
        self.worker = Worker(Mirror(library(), scene.render.threads, self.warnings.add))
        self._is_read = False
        self._view: View | None = None
        self._picture: Pixels | None = None
        self._texture: gpu.types.GPUTexture | None = None
        self._status = ""
        self._warning = ""
        running.add(self)
        weakref.finalize(self, self.worker.stop)  # also when Blender quits

    def update(self, context: bpy.types.Context, depsgraph: bpy.types.Depsgraph) -> None:
        changes = Updates(depsgraph) if self._is_read else Changes()
        self._is_read = False  # if reading fails, these updates are lost
        self.worker.submit(self.reader.read(depsgraph, changes, context.space_data))
        self._is_read = True
        _watch()

    def draw(
        self, engine: bpy.types.RenderEngine, context: bpy.types.Context, scene: bpy.types.Scene
    ) -> None:
        size = context.region.width, context.region.height
        view = View(
            cameras.of_viewport(context),
            *size,
            cameras.viewport_border(context),
            scene.frame_current,
        )
        if view != self._view and self._is_read:
            self._view = view
            self.worker.submit(view=view)
            _watch()
        for warning in self.warnings.take_new():
            self._warning = warning
            print("Inkray:", warning)
        self._status = self.worker.status
        engine.update_stats(self._status, self._warning)
        if (picture := self.worker.picture) is None:
            return
        if picture is not self._picture:
            buffer = gpu.types.Buffer("FLOAT", picture.size, picture.reshape(-1))
            self._texture = gpu.types.GPUTexture(
                picture.shape[1::-1], format="RGBA16F", data=buffer
            )
            self._picture = picture
        gpu.state.blend_set("ALPHA_PREMULT")
        engine.bind_display_space_shader(scene)
        draw_texture_2d(self._texture, (0, 0), view.width, view.height)
        engine.unbind_display_space_shader()
        gpu.state.blend_set("NONE")

    @property
    def has_news(self) -> bool:
        return self.worker.picture is not self._picture or self.worker.status != self._status


def _watch() -> None:
    if not bpy.app.timers.is_registered(_redraw):
        bpy.app.timers.register(_redraw, first_interval=POLL_SECONDS)


def _redraw() -> float | None:
    """Only Blender's own thread may ask for a redraw, so it looks in on the workers."""
    is_busy = any(each.worker.is_busy for each in running)
    if any(each.has_news for each in running):
        for window in bpy.context.window_manager.windows:
            for area in window.screen.areas:
                if area.type == "VIEW_3D" and area.spaces.active.shading.type == "RENDERED":
                    area.tag_redraw()
    return POLL_SECONDS if is_busy else None


def stop_all() -> None:
    for each in running:
        each.worker.stop()
    if bpy.app.timers.is_registered(_redraw):
        bpy.app.timers.unregister(_redraw)
