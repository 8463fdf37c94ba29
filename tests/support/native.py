"""The add-on's ctypes package, loaded by path so that bpy is not needed."""

import importlib.util
import os
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

_spec = importlib.util.spec_from_file_location(
    "inkray_native", ROOT / "plugin/blender/inkray/native/__init__.py"
)
native = sys.modules.setdefault(_spec.name, importlib.util.module_from_spec(_spec))
_spec.loader.exec_module(native)


@cache
def library():
    """The library in $INKRAY_BUILD, or else in build/."""
    return native.Library(Path(os.environ.get("INKRAY_BUILD", ROOT / "build")) / "libinkray.so")
