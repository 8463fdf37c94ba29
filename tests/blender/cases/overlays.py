"""What Blender itself draws over the picture."""

import bpy
import numpy as np

from . import stage
from .stage import assert_close, assign, at, primitive, render, scene


def case_freestyle_runs_if_it_is_ticked():
    primitive("plane", stage.glow((1, 1, 1)))
    assert_close(at(render(), 0.97, 0), (1, 1, 1, 1))
    assign(scene().render, use_freestyle=True, line_thickness=2)
    settings = bpy.context.view_layer.freestyle_settings
    lines = settings.linesets[0] if settings.linesets else settings.linesets.new("Lines")
    lines.linestyle = assign(bpy.data.linestyles.new("Red"), color=(1, 0, 0))
    picture = render()
    assert_close(at(picture, 0.97, 0), (1, 0, 0, 1), 0.05)
    assert np.all(at(picture, 0, 0) > 0.99)


def case_grease_pencil_is_drawn():
    objects = bpy.ops.object
    add = objects.gpencil_add if bpy.app.version < (4, 3) else objects.grease_pencil_add
    add(type="MONKEY", rotation=(-1.57, 0, 0))
    assert 1.5 < stage.covered_area(render()) < 3
