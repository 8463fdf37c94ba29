"""The button that gives a selected character a clean face."""

import bpy
from mathutils import Vector

from ..read import rigs


def _with_y_up(direction: Vector) -> tuple[float, float, float]:
    x, y, z = direction.normalized()
    return x, z, -y


def _note_head(obj: bpy.types.Object, rig: bpy.types.Object, head: rigs.Head) -> None:
    to_object = rigs.to_rig(obj, rig).inverted_safe()
    up = (to_object.to_3x3() @ head.up).normalized()
    obj.inkray.face_up = _with_y_up(up)
    obj.inkray.face_forward = _with_y_up(to_object.to_3x3() @ head.forward)
    obj.inkray.face_neck = (to_object @ head.bone.head_local).dot(up)
    obj.inkray.face_neck_auto = False


def _owner_of_face(obj: bpy.types.Object, slot: int) -> bpy.types.ID:
    """The object where that will do, as its material may be an atlas that others share."""
    slots = obj.material_slots
    return (slots[min(slot, len(slots) - 1)].material if len(slots) > 1 else None) or obj


class INKRAY_OT_set_up_character(bpy.types.Operator):
    """Find the selected character's head by its bone, and give it a cleanly shaded face"""

    bl_idname = "inkray.set_up_character"
    bl_label = "Set Up Character"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        # The Render tab has no context.object.
        return context.view_layer.objects.active is not None

    def execute(self, context: bpy.types.Context) -> set[str]:
        context.scene.inkray.face_find = True
        rig = rigs.rig_of(context.view_layer.objects.active)
        if rig is None:
            advice = "If that fails, turn on Face > Clean on its material."
            self.report({"WARNING"}, f"With no armature, the face is sought by its name. {advice}")
            return {"FINISHED"}
        meshes = rigs.meshes_of(rig, context.scene)
        head = rigs.head_of(rig, meshes)
        face = rigs.face_of(head, rig, meshes) if head else None
        if head is None or face is None:
            self.report(
                {"ERROR"}, f"No mesh follows a head bone of '{rig.name}': name that bone 'head'."
            )
            return {"CANCELLED"}
        owner = _owner_of_face(*face)
        if owner.library:
            self.report(
                {"ERROR"}, f"'{owner.name}' is linked: make a library override of it first."
            )
            return {"CANCELLED"}
        for obj in meshes:
            if not obj.library:
                _note_head(obj, rig, head)
        owner.inkray.face_clean = True
        self.report({"INFO"}, f"'{owner.name}' is the face, and follows bone '{head.bone.name}'.")
        return {"FINISHED"}


def draw_button(layout: bpy.types.UILayout, _: bpy.types.Context) -> None:
    layout.operator(INKRAY_OT_set_up_character.bl_idname, icon="USER")
