"""Whether a property moves by itself."""

import bpy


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
