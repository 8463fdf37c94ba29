"""Characters: turned by an armature, and linked into a shot."""

import bpy
import numpy as np

from . import stage
from .stage import assert_alike, assign, primitive, render, scene


def assert_a_bone_turns_it_as_its_object_does(head):
    still = render()
    head.rotation_euler.z = 0.9
    right = render()
    assert np.abs(right - still).mean() > 0.005
    head.rotation_euler.z = 0
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    head.vertex_groups.new(name="Bone").add(range(len(head.data.vertices)), 1, "REPLACE")
    head.modifiers.new("Rig", "ARMATURE").object = rig
    assign(rig.pose.bones[0], rotation_mode="XYZ", rotation_euler=(0, 0.9, 0))
    assert_alike(render(), right, 1e-3)


def case_a_face_map_follows_the_bone():
    stage.light(rotation_euler=(1, 0, 0.3))
    head = stage.smooth(primitive("uv_sphere", stage.material((1, 1, 1)), radius=1.5))
    ramp = np.broadcast_to(np.linspace(0, 1, 64)[None, :, None], (4, 64, 4))
    head.active_material.inkray.face_map = stage.image(ramp)
    head.inkray.object_self_shadow = False
    assert_a_bone_turns_it_as_its_object_does(head)
    followed = render()
    head.active_material.keyframe_insert("inkray.face_forward")
    assert np.abs(render() - followed).mean() > 0.005


def case_a_triplanar_screen_follows_the_bone():
    stage.light(rotation_euler=(1, 0, 0.3))
    head = stage.smooth(primitive("uv_sphere", stage.material((1, 1, 1)), radius=1.5))
    assign(scene().inkray, surface_model="halftone", halftone_space="triplanar")
    scene().inkray.halftone_tiling = (2, 2)
    assert_a_bone_turns_it_as_its_object_does(head)


def overridden(**in_the_library):
    """An override of an object and of a light, from a file of their own."""
    hero, path = bpy.data.collections.new("Hero"), str(stage.folder / "hero.blend")
    for obj in (primitive("plane"), stage.light()):
        hero.objects.link(obj)
    for name, value in in_the_library.items():
        setattr(bpy.data.objects["Plane"].inkray, name, value)
    scene().collection.children.link(hero)
    bpy.ops.wm.save_as_mainfile(filepath=path)
    stage.reset()
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.collections = ["Hero"]
    (linked,) = wanted.collections
    linked.override_hierarchy_create(scene(), bpy.context.view_layer, do_fully_editable=True)
    scene().objects["SUN"].data.override_create(remap_local_usages=True)
    return scene().objects["Plane"].inkray, scene().objects["SUN"].data.inkray


def assert_survives(of_object, of_light):
    read, kind = stage.addon("settings.values").read, stage.addon("native").Kind
    for _ in range(2):
        bpy.ops.wm.save_as_mainfile(filepath=str(stage.folder / "shot.blend"))
        bpy.ops.wm.open_mainfile(filepath=str(stage.folder / "shot.blend"))
        plane, sun = scene().objects["Plane"], scene().objects["SUN"].data
        assert plane.override_library and sun.override_library
        given = {key: read(plane, kind.OBJECT).get(key) for key in of_object}
        assert given == of_object, given
        assert read(sun, kind.LIGHT).items() >= of_light.items()


def case_overrides_survive_where_the_library_has_no_settings():
    plane, sun = overridden()
    assign(plane, lines_width=10, object_line_group="hero", lines_enabled=plane.lines_enabled)
    sun.light_range = 4
    of_object = {"lines.width": 10, "object.line_group": "hero", "lines.enabled": True}
    assert_survives(of_object, {"light.range": 4})


def case_a_pin_that_an_override_takes_off_stays_off():
    plane, _ = overridden(lines_width=3, lines_opacity=0.5)
    plane.property_unset("lines_width")
    assert_survives({"lines.width": None, "lines.opacity": 0.5}, {})
