"""Turns Blender's node trees into the library's graphs. Each module registers its translators."""

from . import (  # noqa: F401
    colors,
    curves,
    images,
    inputs,
    maths,
    normals,
    patterns,
    shaders,
    stand_ins,
    structure,
    vectors,
)
