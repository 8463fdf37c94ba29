"""The button that sets up a character, on rigs as they come."""

import bpy
import numpy as np
from mathutils import Matrix

from . import stage
from .stage import assign, primitive, render, scene


def figure(world):
    """One mesh with one material: a head with a nose on a trunk with arms, looking along -Y."""
    skin = stage.material((1, 1, 1), "Atlas")
    parts = [
        primitive("uv_sphere", skin, radius=1, location=(0, 0, 0)),
        primitive("uv_sphere", skin, radius=0.2, location=(0, -1, -0.1)),
        primitive("cube", skin, location=(0, 0, -4.5), scale=(0.6, 0.5, 3)),
        primitive("cube", skin, location=(0, 0, -2), scale=(5, 0.3, 0.3)),
    ]
    with bpy.context.temp_override(active_object=parts[0], selected_editable_objects=parts):
        bpy.ops.object.join()
    body, rig = parts[0], stage.add("Rig", bpy.data.armatures.new("Rig"))
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    bones = {"Hips": (0, -5), "mixamorig:Head": (0, -1.1), "Arm.L": (2, -2), "Arm.R": (-2, -2)}
    for name, (x, z) in bones.items():
        bone = assign(rig.data.edit_bones.new(name), head=(x, 0, z), tail=(x, 0, z + 1))
        bone.parent = None if name == "Hips" else rig.data.edit_bones["Hips"]
    bpy.ops.object.mode_set(mode="OBJECT")
    above = [vertex.index for vertex in body.data.vertices if vertex.co.z > -1.1]
    body.vertex_groups.new(name="mixamorig:Head").add(above, 1, "REPLACE")
    body.modifiers.new("Rig", "ARMATURE").object = rig
    body.data.transform(world.inverted())
    body.matrix_world = world
    assign(scene().camera, location=(0, -10, 0), rotation_euler=(np.pi / 2, 0, 0))
    assign(scene().inkray, toon_steps="0.01,1", toon_floor=(0.25,) * 3, toon_ambient=(0,) * 3)
    stage.light(rotation_euler=(np.pi / 2, 0, 1))
    bpy.context.view_layer.update()
    return rig, body


def darkest_beside_nose():
    picture = render()
    return min(stage.at(picture, x, -0.1)[0] for x in np.linspace(-0.35, 0.3, 12))


def case_the_button_cleans_a_face_that_then_follows_its_bone():
    for world in (Matrix(), Matrix.Rotation(np.pi / 2, 4, "X") @ Matrix.Scale(0.01, 4)):
        stage.reset()
        rig, _ = figure(world)
        assert darkest_beside_nose() < 0.3
        assert bpy.ops.inkray.set_up_character() == {"FINISHED"}
        assert darkest_beside_nose() > 0.95
        # The head moves, and the camera with it.
        still = render()
        rig.pose.bones["mixamorig:Head"].location = (1.5, 0.5, 0)
        scene().camera.location = (1.5, -10, 0.5)
        half = len(still) // 4
        stage.assert_alike(render()[half:-half], still[half:-half], 2e-3)


def case_the_button_says_when_there_is_no_head():
    rig, body = figure(Matrix())
    body.vertex_groups.clear()
    rig.data.bones["mixamorig:Head"].name = "Top"
    assert "head bone" in stage.error_of(bpy.ops.inkray.set_up_character)


def case_the_button_finds_a_face_that_hangs_under_its_bone():
    bpy.ops.wm.open_mainfile(filepath=stage.shared("assets/blend/Godette/Godette.blend"))
    bpy.context.view_layer.objects.active = bpy.data.objects["body"]
    assert bpy.ops.inkray.set_up_character() == {"FINISHED"}
    assert [obj.name for obj in scene().objects if obj.inkray.face_clean] == ["head"]
