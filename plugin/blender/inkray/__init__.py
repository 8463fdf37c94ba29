"""Inkray as a render engine for Blender."""

bl_info = {
    "name": "Inkray",
    "description": "Toon and halftone renderer with ink lines",
    "author": "The Inkray project",
    "version": (0, 0, 0),  # filled in when the zip is made
    "blender": (3, 4, 0),
    "location": "Properties > Render > Render Engine",
    "category": "Render",
}

from . import loader, ui  # noqa: E402
from .render import engine  # noqa: E402
from .settings import properties  # noqa: E402


def register() -> None:
    # Without its library the engine is still listed, so that it can say what went wrong.
    if loader.load():
        properties.register()
    engine.register()
    ui.register()


def unregister() -> None:
    ui.unregister()
    engine.unregister()
    if not loader.failure:
        properties.unregister()
