"""The class that Blender calls."""

import traceback
from typing import Any

import bpy

from .. import loader
from ..native import Cancelled, InkrayError
from . import exposure, final, passes, viewport

ANIMATION_BOUNDS = ("render_init", "render_complete", "render_cancel")


class InkrayEngine(bpy.types.RenderEngine):
    bl_idname = loader.ENGINE
    bl_label = "Inkray"
    bl_use_preview = True
    bl_use_eevee_viewport = True  # for the Material Preview mode
    bl_use_shading_nodes_custom = False
    bl_use_custom_freestyle = True  # keeps Freestyle from inking the picture a second time

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.renderer = final.Renderer()
        self.viewport: viewport.Viewport | None = None

    def update_render_passes(
        self, scene: bpy.types.Scene = None, renderlayer: bpy.types.ViewLayer = None
    ) -> None:
        if loader.failure:
            self.register_pass(scene, renderlayer, "Combined", 4, "RGBA", "COLOR")
            return
        for each in passes.enabled(scene, renderlayer):
            count = len(each.channels)
            self.register_pass(scene, renderlayer, each.name, count, each.channels, each.socket)

    def render(self, depsgraph: bpy.types.Depsgraph) -> None:
        if loader.failure:
            self._fail(loader.failure)
            return
        try:
            self.renderer.render(self, depsgraph)
        except Cancelled:
            pass
        except InkrayError as error:
            self._fail(str(error))
        except MemoryError:
            self._fail("There is not enough memory for this scene.")
        except Exception as error:  # Blender 5 crashes saving a result that nothing was written to
            traceback.print_exc()
            self._fail(f"Inkray has a fault, whose trace is on the console: {error!r}")

    def _fail(self, message: str) -> None:
        self.report({"ERROR"}, message)
        self.error_set(message)

    def view_update(self, context: bpy.types.Context, depsgraph: bpy.types.Depsgraph) -> None:
        if loader.failure:
            return
        if self.viewport is None or self.viewport.worker.has_failed:
            self.viewport = viewport.Viewport(depsgraph.scene)
        self.viewport.update(context, depsgraph)

    def view_draw(self, context: bpy.types.Context, depsgraph: bpy.types.Depsgraph) -> None:
        if self.viewport:
            self.viewport.draw(self, context, depsgraph.scene)
        else:
            self.update_stats(loader.failure, "")


def register() -> None:
    bpy.utils.register_class(InkrayEngine)
    for name in ANIMATION_BOUNDS:
        getattr(bpy.app.handlers, name).append(final.end_animation)
    bpy.app.handlers.load_post.append(exposure.remember_starts)


def unregister() -> None:
    viewport.stop_all()
    final.end_animation()
    for name in ANIMATION_BOUNDS:
        getattr(bpy.app.handlers, name).remove(final.end_animation)
    bpy.app.handlers.load_post.remove(exposure.remember_starts)
    bpy.utils.unregister_class(InkrayEngine)
