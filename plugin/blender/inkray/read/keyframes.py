"""Whether a property or an object moves by itself."""

import bpy

STILL_MODIFIERS = {
    *("ARRAY", "BEVEL", "BOOLEAN", "DECIMATE", "EDGE_SPLIT", "MIRROR", "MULTIRES", "NODES"),
    *("NORMAL_EDIT", "REMESH", "SCREW", "SKIN", "SMOOTH", "SOLIDIFY", "SUBSURF", "TRIANGULATE"),
    *("COLLISION", "DATA_TRANSFER", "WEIGHTED_NORMAL", "WELD", "WIREFRAME"),
}


def is_animated(owner: bpy.types.ID, path: str) -> bool:
    data = owner.original.animation_data
    if not data:
        return False
    curves = list(data.drivers)
    if hasattr(data.action, "layers"):
        strips = (strip for layer in data.action.layers for strip in layer.strips)
        curves += (curve for x in strips for bag in x.channelbags for curve in bag.fcurves)
    elif data.action:
        curves += data.action.fcurves
    return any(curve.data_path == path for curve in curves)


def may_move(obj: bpy.types.Object) -> bool:
    """A guess: a wrong one only costs time."""
    data = obj.data
    keys = getattr(data, "shape_keys", None)
    if any(getattr(each, "animation_data", None) for each in (data, keys)):
        return True
    if any(each.type not in STILL_MODIFIERS for each in obj.modifiers):
        return True
    while obj and not (obj.animation_data or obj.constraints or obj.rigid_body):
        obj = obj.parent
    return obj is not None
