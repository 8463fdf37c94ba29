"""What compositor trees read of a view layer."""

from collections.abc import Iterator

import bpy


def _trees(scene: bpy.types.Scene) -> Iterator[bpy.types.NodeTree]:
    if not scene.render.use_compositing:
        return
    if bpy.app.version >= (5, 0):
        trees = [scene.compositing_node_group]
    else:
        trees = [scene.node_tree if scene.use_nodes else None]
    for tree in filter(None, trees):
        yield tree
        trees += {getattr(node, "node_tree", None) for node in tree.nodes}.difference(trees)


def passes_read(scene: bpy.types.Scene, layer: bpy.types.ViewLayer) -> set[str]:
    """By any scene's tree. A link outlasts its pass when the engine changes."""
    names = set()
    for owner in bpy.data.scenes:
        for tree in _trees(owner):
            for link in tree.links:
                node = link.from_node
                if not node or node.type != "R_LAYERS" or node.mute or link.is_muted:
                    continue
                if (node.scene or owner).name_full == scene.name_full and node.layer == layer.name:
                    names.add(link.from_socket.name)
    return names
