"""Properties, overrides, keyframes, ramps and styles."""

import json
import math
import os

import bpy
import numpy as np

from . import stage
from .stage import assert_close, assign, at, primitive, render, scene


def read(owner, kind):
    return stage.addon("settings.values").read(owner, stage.addon("native").Kind[kind])


def line_width():
    """Of the outline of a card that is 32 pixels wide."""
    return render()[32, :, 3].sum() - 32


def inked_card():
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=2)
    return primitive("plane", stage.material((1, 1, 1)), size=2)


def lit_card(cosine):
    stage.black_world()
    stage.light(rotation_euler=(math.acos(cosine), 0, 0))
    scene().inkray.toon_ambient = (0, 0, 0)
    return primitive("plane", stage.material((1, 1, 1)), size=2)


def press(operator, card, owner, key):
    with bpy.context.temp_override(object=card):
        assert operator(owner=owner, key=key) == {"FINISHED"}


def case_every_key_is_a_property_or_is_blenders_own():
    native, library = stage.addon("native"), stage.addon("loader").library()
    for kind in ("Scene", "Material", "Object", "Light"):
        properties = getattr(bpy.types, kind).bl_rna.properties["inkray"].fixed_type.properties
        for key, param in library.params.items():
            if param.kinds & native.Kind[kind.upper()] and not param.flags & native.Flag.HOST:
                assert param.help in properties[key.replace(".", "_")].description
    assert not hasattr(scene().inkray, "film_transparent")


def case_a_new_scene_has_the_default_style():
    native, library = stage.addon("native"), stage.addon("loader").library()
    with native.Scene(library) as styled, native.Scene(library) as ours:
        styled.apply_style(native.Style(library, library.styles[0]))
        ours.update(native.SCENE, read(bpy.data.scenes.new("New"), "SCENE"))
        for key, param in library.params.items():
            if param.kinds & native.Kind.SCENE:
                assert ours.get(native.SCENE, key) == styled.get(native.SCENE, key), key


def case_the_most_specific_value_holds():
    card = inked_card()
    assert_close(line_width(), 2, 0.3)
    card.active_material.inkray.lines_width = 4
    assert_close(line_width(), 4, 0.3)
    card.inkray.lines_width = 6
    assert_close(line_width(), 6, 0.3)
    card.inkray.property_unset("lines_width")
    scene().inkray.lines_width = 8
    card.active_material.inkray.lines_width = 2  # equal to the default, and still an override
    assert_close(line_width(), 2, 0.3)
    press(bpy.ops.inkray.override, card, "MATERIAL", "lines.width")
    assert_close(line_width(), 8, 0.3)
    press(bpy.ops.inkray.override, card, "MATERIAL", "lines.width")
    assert card.active_material.inkray.lines_width == 8


def case_a_kinds_colour_follows_the_lines_until_it_is_set():
    inked_card()
    scene().inkray.lines_color = (1, 0, 0)
    assert_close(render()[32, 15], (1, 0, 0, 1), 0.05)
    scene().inkray.lines_silhouette_color = (0, 0, 1)
    assert_close(render()[32, 15], (0, 0, 1, 1), 0.05)


def case_keyframes_survive_save_and_reload():
    card = inked_card()
    for frame, width, scale in ((1, 2, 1), (3, 4, 2)):
        assign(card.active_material.inkray, lines_width=width).keyframe_insert(
            "lines_width", frame=frame
        )
        assign(scene().inkray, lines_silhouette_width=scale).keyframe_insert(
            "lines_silhouette_width", frame=frame
        )
    path = str(stage.folder / "keyed.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    for frame, width in ((1, 2), (2, 4.5), (3, 8)):
        scene().frame_set(frame)
        assert_close(line_width(), width, 0.3)


def case_saving_stores_the_defaults():
    """So that the file keeps its look when the default style is tuned."""
    fresh = bpy.data.scenes.new("Fresh")
    fresh.render.engine = "INKRAY"
    before = read(fresh, "SCENE")
    path = str(stage.folder / "fresh.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    fresh = bpy.data.scenes["Fresh"]
    assert read(fresh, "SCENE") == before
    stored = before.keys() - {"film.exposure"}  # which follows the stored metering
    assert all(fresh.inkray.is_property_set(key.replace(".", "_")) for key in stored)


def case_steps_are_edited_with_a_ramp():
    card = lit_card(0.5)
    press(bpy.ops.inkray.override, card, "MATERIAL", "toon.steps")
    assert_close(at(render(), 0, 0)[0], 0.4)
    settings = card.active_material.inkray
    stops = settings.toon_steps_ramp.nodes[0].color_ramp.elements
    assert_close([stop.position for stop in stops], (0, 0.3, 0.6, 0.9))
    stops[1].color = (0.2, 0.3, 0.5, 1)
    assert_close(at(render(), 0, 0)[:3], (0.2, 0.3, 0.5))
    stops[1].position, stops[0].color = 0.55, (0.25, 0, 0, 1)
    assert_close(at(render(), 0, 0)[:3], (0.25, 0, 0))
    copy = card.active_material.copy()
    copy.inkray.toon_steps = "0.1,0.9"
    assert_close(at(render(), 0, 0)[:3], (0.25, 0, 0), what="the copy's ramp is its own:")
    settings.toon_steps = "0.4,0.75"
    assert_close([stop.position for stop in stops], (0, 0.4))
    assert_close(at(render(), 0, 0)[0], 0.75)


def case_malformed_steps_are_named():
    lit_card(0.5).active_material.inkray.toon_steps = "half"
    picture, warnings = stage.render_warnings()
    assert len(warnings) == 1 and "'Material'" in warnings[0] and "toon.steps" in warnings[0]
    assert_close(at(picture, 0, 0)[0], 0.4)


def case_an_image_as_a_map():
    lit_card(0.5)
    scene().inkray.toon_ramp = stage.image([[(0.2, 0.6, 0.4, 1)] * 2], is_float=True)
    assert_close(at(render(), 0, 0)[:3], (0.2, 0.6, 0.4))


def case_choosing_a_style_writes_its_values():
    native, library = stage.addon("native"), stage.addon("loader").library()
    scene().inkray.film_samples = 64
    for name in library.styles[::-1]:
        scene().inkray.style = name
        with native.Scene(library) as styled, native.Scene(library) as ours:
            exposure = 0 if name == "authored" else "auto"  # Blender's lights are in watts
            styled.update(native.SCENE, {"film.exposure": exposure, "film.samples": 64})
            styled.apply_style(native.Style(library, name))
            ours.update(native.SCENE, read(scene(), "SCENE"))
            for key in read(scene(), "SCENE"):
                assert ours.get(native.SCENE, key) == styled.get(native.SCENE, key), (name, key)


def case_styles_export_and_import():
    card = inked_card()
    pattern = stage.folder / "点.png"
    stage.image([[(0.5, 0.5, 0.5, 1)]]).save_render(str(pattern))
    assign(scene().inkray, surface_model="cel", halftone_angle=math.radians(30))
    scene().inkray.halftone_image = bpy.data.images.load(str(pattern))
    card.active_material.inkray.rim_color = (0.5, 0.25, 1)
    card.inkray.object_self_shadow = False
    path = stage.folder / "стиль.json"
    bpy.ops.inkray.export_style(filepath=str(path))
    settings = json.loads(path.read_text("utf-8"))["settings"]
    assert (settings["halftone.angle"], settings["halftone.image"]) == (30, "点.png")
    before = read(scene(), "SCENE")
    stage.reset()
    card = primitive("plane", stage.material((1, 1, 1)))
    other = stage.material((1, 1, 1), "Other")
    bpy.ops.inkray.import_style(filepath=str(path))
    after = read(scene(), "SCENE")
    assert after.pop("halftone.image").filepath == str(pattern)
    assert after == {key: value for key, value in before.items() if key != "halftone.image"}
    assert read(card.active_material, "MATERIAL") == {"rim.color": (0.5, 0.25, 1)}
    assert not read(other, "MATERIAL") and not card.inkray.object_self_shadow


def case_an_imported_style_brings_those_that_it_extends():
    base, own = stage.folder / "基本" / "base.json", stage.folder / "own.json"
    base.parent.mkdir(exist_ok=True)
    stage.image([[(0.5, 0.5, 0.5, 1)]]).save_render(str(base.with_name("dot.png")))
    for path, parent, settings in (
        (base, "manga", {"halftone.image": "dot.png", "lines.width": 5}),
        (own, "基本/base.json", {"lines.width": 7}),
    ):
        path.write_text(json.dumps({"inkray_style": 1, "extends": parent, "settings": settings}))
    bpy.ops.inkray.import_style(filepath=str(own))
    found = read(scene(), "SCENE")
    assert (found["print.screen"], found["lines.width"]) == ("mono", 7)
    assert os.path.samefile(found["halftone.image"].filepath, base.with_name("dot.png"))
    base.write_text(json.dumps({"inkray_style": 1, "extends": "../own.json"}))
    assert "circle" in stage.error_of(bpy.ops.inkray.import_style, filepath=str(own))


def case_a_bad_style_file_changes_nothing():
    scene().inkray.lines_width = 7
    bad = stage.folder / "bad.json"
    bad.write_text('{"inkray_style": 1, "settings": {"lines.widht": 3}}')
    for operator, path, words in (
        (bpy.ops.inkray.import_style, bad, "lines.width"),
        (bpy.ops.inkray.import_style, stage.folder / "absent.json", "absent.json: No such file"),
        (bpy.ops.inkray.export_style, stage.folder / "no" / "a.json", "a.json: No such file"),
    ):
        assert words in stage.error_of(operator, filepath=str(path))
    assert scene().inkray.lines_width == 7


def case_the_standard_view_is_offered():
    scene().view_settings.view_transform = "Filmic"
    bpy.ops.inkray.use_standard_view()
    assert scene().view_settings.view_transform == "Standard"


def case_one_bit_is_saved_pure_or_gets_a_warning():
    inked_card()
    scene().inkray.print_one_bit = True
    scene().render.dither_intensity = 1
    assert "One Bit" in str(stage.render_warnings()[1])
    bpy.ops.inkray.use_standard_view()
    assert "One Bit" not in str(stage.render_warnings()[1])
    assign(scene().render.image_settings, file_format="PNG", color_depth="8")
    scene().render.filepath = str(stage.folder / "page.png")
    bpy.ops.render.render(write_still=True)
    assert set(np.unique(stage.load(stage.folder / "page.png"))) == {0, 1}


def case_a_rule_that_names_nothing_gets_a_warning():
    text = b'{"inkray_style": 1, "materials": [{"match": "haair", "settings": {"rim.width": 1}}]}'
    style = stage.addon("native").Style(stage.addon("loader").library(), text)
    (warning,) = stage.addon("settings.styles").apply(scene(), style, stage.folder)
    assert "'haair'" in warning
