"""The add-on beside the rest of Blender."""

import ctypes
import re
from pathlib import Path

import bpy
import numpy as np

from . import stage, system
from .stage import assert_close, at, primitive, render, scene

RED = (1, 0, 0, 1)


def case_cycles_then_inkray_then_cycles():
    primitive("monkey", stage.glow(RED[:3]))
    first = stage.render_cycles()
    assert_close(at(render(), 0, 0), RED)
    assert first.any() and np.array_equal(stage.render_cycles(), first)


def case_the_zip_brings_its_own_libraries():
    library = stage.addon("platforms").library_path()
    bundled = [*library.parent.iterdir()]
    assert len(bundled) >= 3 and all(map(system.is_loaded, bundled))  # with Embree and TBB
    # Under their usual names, these would bind to Blender's own.
    dll = ctypes.CDLL(str(library))
    assert hasattr(dll, "inkRender") and (system.IS_WINDOWS or hasattr(dll, "sScNewDevice"))
    assert not any(hasattr(dll, x) for x in ("rtcNewDevice", "TBB_runtime_version", "json_delete"))


def case_its_version_is_the_librarys():
    manifest = (Path(stage.addon().__file__).parent / "blender_manifest.toml").read_text()
    assert (
        re.search(r'^version = "(.*)"', manifest, re.M)[1]
        == stage.addon("loader").library().version
    )


def case_enable_disable_and_enable_again():
    primitive("plane", stage.glow(RED[:3]))
    scene().inkray.lines_width = 7
    with stage.output() as printed:
        for _ in range(2):
            bpy.ops.preferences.addon_disable(module=stage.MODULE)
            assert not hasattr(scene(), "inkray")
            assert not [name for name in dir(bpy.types) if "inkray" in name.lower()]
            assert "INKRAY" not in bpy.types.DATA_PT_lens.COMPAT_ENGINES
            handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
            functions = [f for each in handlers if isinstance(each, list) for f in each]
            assert not [f for f in functions if "inkray" in f.__module__]
            bpy.ops.preferences.addon_enable(module=stage.MODULE)
    assert "Traceback" not in printed[0]
    assert scene().inkray.lines_width == 7 and scene().render.engine == "INKRAY"
    assert_close(at(render(), 0, 0), RED)


def case_blenders_own_panels_stay():
    shown = "DATA_PT_lens RENDER_PT_output RENDER_PT_format DATA_PT_uv_texture DATA_PT_shape_keys "
    shown += "RENDER_PT_color_management EEVEE_MATERIAL_PT_context_material MATERIAL_PT_preview "
    shown += "EEVEE_MATERIAL_PT_surface EEVEE_WORLD_PT_surface WORLD_PT_context_world DATA_PT_spot "
    shown += "DATA_PT_context_light PARTICLE_PT_context_particles VIEWLAYER_PT_layer"
    for name in shown.split():
        assert "INKRAY" in getattr(bpy.types, name).COMPAT_ENGINES, name
    assert "INKRAY" not in bpy.types.RENDER_PT_freestyle.COMPAT_ENGINES


def case_a_picture_over_the_limit_is_refused():
    stage.assign(scene().render, resolution_x=40000, resolution_y=4, resolution_percentage=200)
    assert "65536" in stage.error_of(render)


def open_asset(path):
    bpy.ops.wm.open_mainfile(filepath=stage.shared(f"assets/blend/{path}"))
    stage.assign(scene().render, engine="INKRAY", film_transparent=True, resolution_percentage=12)
    scene().inkray.lines_enabled = False


def compare_asset_with_cycles():
    """The same shapes in the same base colours."""
    stage.assign(bpy.context.view_layer, use_pass_diffuse_color=True)
    ours, theirs = stage.render_passes(), stage.render_cycles(how=stage.render_passes)
    names = [name for name in ours if re.search(r"Combined.A|Diff.*\.[RGB]", name)]
    assert len(names) == 4
    for name in names:
        assert theirs[name].mean() > 0.01
        stage.assert_alike(ours[name], theirs[name], 0.01, name)


def case_striker():
    open_asset("Striker.blend")
    scene().camera = stage.add("Camera", bpy.data.cameras.new("Camera"), location=(0, 0, 14))
    assert stage.render_warnings()[1] == []
    compare_asset_with_cycles()


def case_godette():
    open_asset("Godette/Godette.blend")
    compare_asset_with_cycles()
