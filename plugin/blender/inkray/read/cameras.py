"""The camera of a final render or of the viewport, from Blender's own projection."""

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ..native import Camera
from ..native.scene import Region
from ..snapshot import Array, Warn


def _from_projection(matrix: Matrix, projection: Matrix, start: float, end: float) -> Camera:
    orthographic = projection[3][3] != 0

    def edges(axis: int) -> tuple[float, float]:
        shift = -projection[axis][3] if orthographic else projection[axis][2]
        return (shift - 1) / projection[axis][axis], (shift + 1) / projection[axis][axis]

    if start < 0:  # an orthographic viewport also shows what lies behind it
        matrix, start, end = matrix @ Matrix.Translation((0, 0, -start)), 0, end - start
    rows = tuple(map(tuple, matrix))
    return Camera(rows, *edges(0), *edges(1), orthographic, start, end)


def of_render(engine: bpy.types.RenderEngine, depsgraph: bpy.types.Depsgraph, warn: Warn) -> Camera:
    render = depsgraph.scene_eval.render
    obj = (engine.camera_override or depsgraph.scene_eval.camera).evaluated_get(depsgraph)
    projection = obj.calc_matrix_camera(
        depsgraph,
        x=engine.resolution_x,
        y=engine.resolution_y,
        scale_x=render.pixel_aspect_x,
        scale_y=render.pixel_aspect_y,
    )
    if obj.type != "CAMERA":  # Blender looks through any object
        return _from_projection(obj.matrix_world, projection, 0.1, 1000)
    if obj.data.type not in ("PERSP", "ORTHO"):
        warn(f"Camera '{obj.name}' is rendered in perspective: Inkray has no other lens.")
    if obj.data.dof.use_dof:
        warn(f"Camera '{obj.name}': depth of field is ignored; use the depth pass.")
    return _from_projection(obj.matrix_world, projection, obj.data.clip_start, obj.data.clip_end)


def of_viewport(context: bpy.types.Context) -> Camera:
    view, space = context.region_data, context.space_data
    camera = space.camera if space.use_local_camera else context.scene.camera
    start, end = space.clip_start, space.clip_end
    if view.view_perspective == "CAMERA" and camera and camera.type == "CAMERA":
        start, end = camera.data.clip_start, camera.data.clip_end
    elif not view.is_perspective:
        start, end = -end / 2, end / 2
    return _from_projection(view.view_matrix.inverted_safe(), view.window_matrix, start, end)


def viewport_border(context: bpy.types.Context) -> Region | None:
    """Through the camera it is the scene's render region, and otherwise the viewport's own."""
    view, space, scene = context.region_data, context.space_data, context.scene
    camera = space.camera if space.use_local_camera else scene.camera
    if view.view_perspective != "CAMERA" or not camera:
        if not space.use_render_border:
            return None
        low = np.array((space.render_border_min_x, space.render_border_min_y))
        high = np.array((space.render_border_max_x, space.render_border_max_y))
    elif scene.render.use_border:
        render, depsgraph = scene.render, context.evaluated_depsgraph_get()
        projection = camera.evaluated_get(depsgraph).calc_matrix_camera(
            depsgraph,
            x=render.resolution_x,
            y=render.resolution_y,
            scale_x=render.pixel_aspect_x,
            scale_y=render.pixel_aspect_y,
        )
        to_window = view.window_matrix @ projection.inverted_safe()

        def place(x: float, y: float) -> Array:
            point = to_window @ Vector((2 * x - 1, 2 * y - 1, -1, 1))
            return np.array((point.x / point.w + 1, point.y / point.w + 1)) / 2

        low = place(render.border_min_x, render.border_min_y)
        high = place(render.border_max_x, render.border_max_y)
    else:
        return None
    size = np.array((context.region.width, context.region.height))
    left, bottom, right, top = (
        np.rint(np.clip((low, high), 0, 1) * size).astype(int).ravel().tolist()
    )
    return left, context.region.height - top, max(right - left, 0), max(top - bottom, 0)


def border_of(render: bpy.types.RenderSettings, width: int, height: int) -> Region:
    if not render.use_border:
        return 0, 0, width, height
    shares = (render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y)
    # Single precision and truncation, as in Blender, or the two could differ by a pixel.
    edges = np.array(shares, np.float32) * np.array((width, width, height, height), np.float32)
    left, right, bottom, top = map(int, edges)
    return left, height - top, right - left, top - bottom
