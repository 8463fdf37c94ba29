"""The viewport short of drawing, for the versions that have no window."""

import time

import bpy
import numpy as np

from . import stage
from .stage import primitive, scene


def case_the_worker_follows_the_graphs_updates():
    head = primitive("monkey", stage.material((1, 0.5, 0)))
    sun = stage.light()
    viewport = stage.addon("render.viewport").Viewport(scene())
    native, worker = stage.addon("native"), viewport.worker
    camera = native.Camera(np.array(scene().camera.matrix_basis), -2, 2, -2, 2, True, 0.1, 1000)
    view = stage.addon("render.worker").View(camera, stage.SIZE, stage.SIZE)

    def after(meshes_sent):
        def update(_, depsgraph):
            viewport.update(bpy.context, depsgraph)

        bpy.app.handlers.depsgraph_update_post.append(update)
        bpy.context.view_layer.update()
        bpy.app.handlers.depsgraph_update_post.remove(update)
        worker.submit(view=view)
        while worker.is_busy:
            time.sleep(0.01)
        assert (worker.status, worker.mirror.sent[native.Kind.MESH]) == ("Done", meshes_sent)
        stage.assert_close(worker.picture, stage.render(), 1e-4)

    after(1)
    sun.rotation_euler.x = 1
    after(1)
    head.location.x = 0.5
    after(1)
    scene().inkray.surface_model = "cel"
    after(1)
    head.inkray.object_self_shadow = False
    after(1)
    head.active_material.inkray.surface_model = "halftone"
    head.active_material.inkray.halftone_space = "uv"
    after(1)
    head.modifiers.new("copy", "ARRAY")
    after(2)
