"""Panels, menus and operators."""

import bpy

from .. import loader
from . import borrowed, character, node_menu, operators, panels, status

_registered: list[type] = []


def register() -> None:
    classes: list[type] = list(status.CLASSES)
    if not loader.failure:
        classes += [
            *operators.CLASSES,
            character.INKRAY_OT_set_up_character,
            *panels.make_all(),
            node_menu.INKRAY_MT_add_node,
        ]
    for each in classes:
        bpy.utils.register_class(each)
        _registered.append(each)
    if not loader.failure:
        bpy.types.NODE_MT_add.append(node_menu.draw_entry)
    for panel in borrowed.panels():
        panel.COMPAT_ENGINES.add(loader.ENGINE)


def unregister() -> None:
    for panel in borrowed.panels():
        panel.COMPAT_ENGINES.discard(loader.ENGINE)
    bpy.types.NODE_MT_add.remove(node_menu.draw_entry)
    while _registered:
        bpy.utils.unregister_class(_registered.pop())
