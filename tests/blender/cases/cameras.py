"""The frame is Cycles' frame."""

import itertools

import bpy
import numpy as np
from mathutils import Vector

from . import stage
from .stage import assert_close, assign, primitive, render, render_cycles, scene


def edges(picture):
    """Left, right, bottom and top of a rectangle, to a fraction of a pixel."""
    found = []
    for cover in (picture[..., 3], picture[..., 3].T):
        lines = np.flatnonzero(cover.max(axis=1) > 0.99)[1:-1]
        profile = cover[lines].mean(axis=0)
        assert profile[0] == profile[-1] == 0, "the rectangle leaves the frame"
        middle = np.average(np.arange(len(profile)) + 0.5, weights=profile)
        found += [middle - profile.sum() / 2, middle + profile.sum() / 2]
    return np.array(found)


def compare_with_cycles(what):
    ours, theirs = render(), render_cycles()
    assert ours.shape == theirs.shape, what
    assert_close(edges(ours), edges(theirs), 0.5, what)
    return np.abs(edges(ours) - edges(theirs)).max()


def case_coverage_matches_cycles():
    primitive("plane", size=1.3, location=(0.3, -0.1, 0))
    camera = assign(scene().camera.data, shift_x=0.07, shift_y=-0.05, sensor_height=30, lens=60)
    sizes, fits = ((96, 64), (64, 96)), ("AUTO", "HORIZONTAL", "VERTICAL")
    worst = 0
    for size, fit, kind in itertools.product(sizes, fits, ("PERSP", "ORTHO")):
        scene().render.resolution_x, scene().render.resolution_y = size
        assign(camera, sensor_fit=fit, type=kind)
        worst = max(worst, compare_with_cycles(f"{size} {fit} {kind}"))
    print(f"Measured: edges within {worst:.3f} px of Cycles'")


def case_pixel_aspect_percentage_and_scaled_camera():
    primitive("plane", size=1.3, location=(0.3, -0.1, 0))
    assign(scene().camera.data, shift_x=0.07, shift_y=-0.05, type="PERSP")
    scene().camera.scale = (2, 2, 2)
    assign(scene().render, resolution_x=171, resolution_y=133, resolution_percentage=57)
    for x, y in ((1.6, 1), (1, 1.6)):
        assign(scene().render, pixel_aspect_x=x, pixel_aspect_y=y)
        compare_with_cycles(f"aspect {x}:{y}")


def case_clipping():
    for x, z in ((-1, 4), (0, 2), (1, 0)):
        primitive("plane", size=0.8, location=(x, 0, z))
    for kind in ("ORTHO", "PERSP"):
        assign(scene().camera.data, type=kind, lens=70, clip_start=7, clip_end=9)
        picture = render()
        assert [stage.at(picture, x, 0)[3] for x in (-1.3, 0, 0.9)] == [0, 1, 0], kind


def case_border_is_the_full_frames_crop():
    stage.smooth(primitive("monkey"))
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", surface_model="halftone")
    scene().inkray.halftone_unit = "pixels"
    assign(scene().render, resolution_x=110, resolution_y=70)
    full = render()
    # 0.7 x 110 is just under 77 in double precision, and is 77 in Blender's single.
    for left, right, bottom, top, crop in (
        (0.137, 0.713, 0.291, 0.877, np.s_[20:61, 15:78]),
        (0.3, 0.7, 0.1, 0.9, np.s_[7:63, 33:77]),
    ):
        assign(scene().render, use_border=True, use_crop_to_border=True)
        assign(scene().render, border_min_x=left, border_max_x=right)
        assign(scene().render, border_min_y=bottom, border_max_y=top)
        assert np.array_equal(render(), full[crop])
        scene().render.use_crop_to_border = False
        expected = np.zeros_like(full)
        expected[crop] = full[crop]
        assert np.array_equal(render(), expected)


def case_markers_switch_cameras():
    primitive("plane", size=1)
    other = stage.add("Other", scene().camera.data, location=Vector((1, 0, 10)))
    scene().timeline_markers.new("a", frame=1).camera = scene().camera
    scene().timeline_markers.new("b", frame=2).camera = other
    assign(scene(), frame_start=1, frame_end=2)
    stage.write_as("OPEN_EXR")
    scene().render.filepath = str(stage.folder / "#")
    bpy.ops.render.render(animation=True)
    assert_close(edges(stage.load(stage.folder / "1.exr")), (24, 40, 24, 40), 0.1)
    assert_close(edges(stage.load(stage.folder / "2.exr")), (8, 24, 24, 40), 0.1)
