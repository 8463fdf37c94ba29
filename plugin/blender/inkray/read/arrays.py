"""Blender's collections as NumPy arrays."""

import bpy
import numpy as np

from ..snapshot import Array

FIELDS = {
    "FLOAT_VECTOR": "vector",
    "FLOAT2": "vector",
    "FLOAT_COLOR": "color",
    "BYTE_COLOR": "color",
}


def read(collection: bpy.types.bpy_prop_collection, name: str) -> Array:
    """One property of every item; the collection must not be empty.

    Blender copies the memory whole only into an array of exactly the property's type, down to its
    sign, which varies by version. Any other type is up to a hundred times slower.
    """
    rna = collection[0].bl_rna.properties[name]
    integer = np.uint32 if rna.subtype == "UNSIGNED" else np.int32
    dtype = {"FLOAT": np.float32, "BOOLEAN": np.bool_, "INT": integer}[rna.type]
    width = rna.array_length
    values: Array = np.empty((len(collection), width) if width else len(collection), dtype)
    collection.foreach_get(name, values.reshape(-1))
    return values.view(np.int32) if dtype is np.uint32 else values


def read_attribute(attribute: bpy.types.Attribute) -> Array:
    return read(attribute.data, FIELDS.get(attribute.data_type, "value"))


def named(data: bpy.types.ID, name: str) -> Array | None:
    attribute = data.attributes.get(name)
    return read_attribute(attribute) if attribute and len(attribute.data) else None
