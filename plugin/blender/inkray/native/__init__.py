"""libinkray through ctypes and NumPy. Nothing here imports bpy, so it also loads on its own."""

from .abi import Attribute, Domain, Filter, Flag, Kind, PageFormat, Status, Type, Wrap
from .errors import Cancelled, InkrayError
from .graph import Graph
from .library import Library, Param, Pass
from .pages import page_passes, write_page
from .scene import NONE, SCENE, Camera, Scene, Value
from .strokes import Stroke, Strokes
from .style import Style, StyleEntry

__all__ = [
    "NONE",
    "SCENE",
    "Attribute",
    "Camera",
    "Cancelled",
    "Domain",
    "Filter",
    "Flag",
    "Graph",
    "InkrayError",
    "Kind",
    "Library",
    "PageFormat",
    "Param",
    "Pass",
    "Scene",
    "Status",
    "Stroke",
    "Strokes",
    "Style",
    "StyleEntry",
    "Type",
    "Value",
    "Wrap",
    "page_passes",
    "write_page",
]
