"""Runs in Blender's real window: works the viewport, every panel, a preview, F12 and Esc.

Each step is a generator, which hands control back to Blender at each `yield`. Screenshots go to
the folder that is the last argument, which is also Xvfb's -fbdir.
"""

import os
import struct
import subprocess
import sys
import time
import traceback
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Quaternion

sys.path.insert(0, str(Path(__file__).parent))

from cases import stage
from cases.stage import assign, scene

SECONDS = 60


def window():
    return bpy.context.window_manager.windows[0]


def area_of(kind):
    return next(area for area in window().screen.areas if area.type == kind)


def until(condition, what):
    end = time.monotonic() + SECONDS
    while not condition():
        assert time.monotonic() < end, f"waited in vain for {what}"
        yield


def screenshot(name):
    """From Xvfb's own XWD file, as Blender 4's screenshots are black with no GPU."""
    screen = (stage.folder / "Xvfb_screen0").read_bytes()
    width, height = struct.unpack_from(">II", screen, 16)
    bgr = np.frombuffer(screen[-width * height * 4 :], np.uint8).reshape(height, width, 4)
    pixels = np.dstack([bgr[::-1, :, 2::-1] / 255, np.ones((height, width))])
    image = bpy.data.images.new(name, width, height)
    image.pixels.foreach_set(pixels.astype(np.float32).ravel())
    assign(image, filepath_raw=str(stage.folder / f"{name}.png")).save()
    bpy.data.images.remove(image)
    return pixels[..., :3]


def centre_shows(color):
    area = area_of("VIEW_3D")
    pixel = screenshot("viewport")[area.y + area.height // 2, area.x + area.width // 2]
    return np.abs(pixel - color).max() < 0.02


def key(name):
    place = (window().x + window().width // 3, window().height // 2)
    # No window manager is there to give Blender the keyboard.
    focus = ["search", "--class", "Blender", "windowfocus"]
    subprocess.run(["xdotool", *focus, "mousemove", *map(str, place)], check=True)
    subprocess.run(["xdotool", "key", name], check=True)


def viewport():
    cube, lamp = bpy.data.objects["Cube"], bpy.data.objects["Light"]
    color = cube.active_material.node_tree.nodes["Principled BSDF"].inputs[0]
    color.default_value = (1, 0, 0, 1)
    assign(scene().inkray, surface_unlit=True, lines_enabled=False)
    space = area_of("VIEW_3D").spaces.active
    space.overlay.show_overlays = False
    space.shading.type = "RENDERED"
    running = stage.addon("render.viewport").running
    yield from until(lambda: running, "the viewport to start")
    (worker,) = [each.worker for each in running]
    mesh = stage.addon("native").Kind.MESH

    def after(what, meshes_sent=1):
        old = worker.picture
        yield from until(lambda: worker.picture is not old and not worker.is_busy, what)
        assert worker.status == "Done", worker.status
        assert old is None or old.shape != worker.picture.shape or (old != worker.picture).any(), (
            what
        )
        assert worker.mirror.sent[mesh] == meshes_sent, what

    yield from until(lambda: worker.status == "Done", "the first picture")
    yield from until(lambda: centre_shows((1, 0, 0)), "a red cube")
    color.default_value = (0, 0, 1, 1)
    yield from after("a new colour")
    yield from until(lambda: centre_shows((0, 0, 1)), "a blue cube")
    space.region_3d.view_rotation = Quaternion((0.8, 0.4, 0.2, 0.4)).normalized()
    yield from after("a new view")
    space.region_3d.view_perspective = "ORTHO"
    yield from after("an orthographic view")
    yield from until(lambda: centre_shows((0, 0, 1)), "the cube in an orthographic view")
    assign(scene().inkray, surface_unlit=False, lines_enabled=True)
    yield from after("a scene setting")
    lamp.location = (-2, -4, 3)
    yield from after("a moved light")
    cube.location.x = 0.5
    yield from after("a moved object")
    cube.inkray.lines_width = 12
    yield from after("an object's setting")
    for kind, owner in (("SCENE", scene()), ("MATERIAL", cube.active_material)):
        with bpy.context.temp_override(window=window(), object=cube):
            bpy.ops.inkray.edit_steps(owner=kind, key="toon.steps")
        for _ in range(5):
            yield
        yield from until(lambda: not worker.is_busy, "the ramp")
        owner.inkray.toon_steps_ramp.nodes[0].color_ramp.elements[0].color = (
            1,
            1,
            kind == "SCENE",
            1,
        )
        yield from after(f"an edit of the {kind.lower()}'s ramp")
    cube.data.vertices[0].co.z += 0.5
    yield from after("an edited mesh", meshes_sent=2)
    yield from render_regions(space, worker)
    cube.hide_set(True)
    yield from after("a hidden object", meshes_sent=2)
    cube.hide_set(False)
    space.shading.type = "SOLID"
    yield from until(lambda: not running, "the viewport to be freed")


def render_regions(space, worker):
    def is_drawn_within(left, bottom, right, top):
        if worker.is_busy:
            return False
        rows, columns = np.nonzero(worker.picture[..., 3])
        found = columns.min(), rows.min(), columns.max() + 1, rows.max() + 1
        return np.abs(np.subtract(found, (left, bottom, right, top))).max() <= 1

    region = next(x for x in area_of("VIEW_3D").regions if x.type == "WINDOW")
    width, height = region.width, region.height
    assign(space, render_border_min_x=0.2, render_border_max_x=0.5, use_render_border=True)
    assign(space, render_border_min_y=0.1, render_border_max_y=0.7)
    own = 0.2 * width, 0.1 * height, 0.5 * width, 0.7 * height
    yield from until(lambda: is_drawn_within(*own), "the viewport's render region")
    space.region_3d.view_perspective = "CAMERA"
    yield from until(lambda: is_drawn_within(0, 0, width, height), "the camera's whole view")
    camera, render = scene().camera, scene().render
    assign(render, use_border=True, border_min_x=0.25, border_max_y=0.5)
    corners = [camera.matrix_world @ x for x in camera.data.view_frame(scene=scene())]
    frame = np.array([location_3d_to_region_2d(region, space.region_3d, x) for x in corners])
    low, size = frame.min(0), np.ptp(frame, axis=0)
    of_scene = *(low + size * (0.25, 0)), *(low + size * (1, 0.5))
    yield from until(lambda: is_drawn_within(*of_scene), "the scene's render region")
    screenshot("region")
    render.use_border = space.use_render_border = False
    yield from until(lambda: is_drawn_within(0, 0, width, height), "the whole view again")


def open_all_panels():
    """Returns the names of the panels, from which each is taken once it is drawn."""
    panels = stage.addon("ui.panels")
    classes = [x for x in stage.addon("ui")._registered if x.__name__.startswith("INKRAY_PT")]
    for panel in reversed(classes):
        bpy.utils.unregister_class(panel)
    for panel in classes:
        panel.bl_options = set()
        bpy.utils.register_class(panel)
    waiting, draw = {x.__name__ for x in classes} - {"INKRAY_PT_failure"}, panels.Section.draw

    def watched(section, layout, context):
        draw(section, layout, context)
        waiting.discard(section.idname)

    panels.Section.draw = watched
    return waiting


def panels():
    waiting = open_all_panels()
    area, side = area_of("VIEW_3D"), area_of("PROPERTIES")
    area.type, side.type = "PROPERTIES", "INFO"
    cube, lamp = bpy.data.objects["Cube"], bpy.data.objects["Light"]
    probes = bpy.data.lightprobes
    probe = stage.add(
        "Probe", probes.new("Probe", "SPHERE" if bpy.app.version >= (4, 1) else "CUBE")
    )
    models = stage.addon("loader").library().params["surface.model"].choices
    tabs = [("RENDER", cube, model) for model in models] + [
        ("MATERIAL", cube, model) for model in models
    ]
    tabs += [(tab, cube, "toon") for tab in ("OUTPUT", "VIEW_LAYER", "WORLD", "OBJECT")]
    for number, (tab, obj, model) in enumerate(
        [*tabs, ("DATA", lamp, "toon"), ("DATA", probe, "toon")]
    ):
        window().view_layer.objects.active = obj
        scene().inkray.surface_model = model
        yield
        area.spaces.active.context = tab
        area.tag_redraw()
        yield
        yield
        if model == "toon":
            assert screenshot(f"{number}-{tab.lower()}").std() > 0.01
    assert not waiting, f"never drawn: {waiting}"


def preview():
    material = stage.material((0, 0.8, 0))

    def is_green():
        pixels = np.reshape(
            material.preview.image_pixels_float[:] if material.preview else (), (-1, 4)
        )
        return (pixels[:, 1] > pixels[:, 0] + 0.2).sum() > 1000

    with stage.watch() as frames:
        with bpy.context.temp_override(window=window(), id=material):
            bpy.ops.ed.lib_id_generate_preview()
        yield from until(is_green, "a green preview")
    assert frames


def f12_and_esc():
    bpy.context.preferences.view.render_display_type = "AREA"
    assign(scene().inkray, film_samples=256, film_adaptive=False)
    film = stage.addon("render.film").Film
    rows, write, cancelled = [], film.write, []
    film.write = lambda self, start, end: (write(self, start, end), rows.append(end - start))
    bpy.app.handlers.render_cancel.append(lambda *_: cancelled.append(time.monotonic()))
    key("F12")
    yield from until(lambda: len(rows) >= 3, "tiles to show")
    screenshot("f12")
    key("Escape")
    start = time.monotonic()
    yield from until(lambda: cancelled, "Esc to stop the render")
    assert sum(rows) < 1080 * 3
    print(f"Measured: Esc stopped the render in {cancelled[0] - start:.3f} s")


def run():
    yield
    stage.folder = Path(sys.argv[-1])
    with bpy.context.temp_override(window=window()):
        stage.install()
    scene().render.engine = "INKRAY"
    scene().view_settings.view_transform = "Standard"
    for step in (viewport, panels, preview, f12_and_esc):
        yield from step()
        print("Passed:", step.__name__, flush=True)
    # Blender 3.4 quits with status 1 if its last render was cancelled, which would hide a crash.
    scene().render.resolution_percentage = 1
    bpy.ops.render.render()
    yield


def advance(steps=run()):  # noqa: B008
    try:
        next(steps)
    except StopIteration:
        with bpy.context.temp_override(window=window()):
            bpy.ops.wm.quit_blender()
        return None
    except Exception:
        traceback.print_exc()
        sys.stdout.flush()
        os._exit(1)
    return 0.05


bpy.context.preferences.system.viewport_aa = "OFF"  # slow with no GPU
assign(bpy.context.preferences.view, show_splash=False, use_save_prompt=False)
bpy.app.timers.register(advance, persistent=True)
