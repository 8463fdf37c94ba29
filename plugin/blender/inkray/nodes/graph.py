"""Follows links through reroutes, muted nodes and node groups."""

from typing import NamedTuple

import bpy


class Socket(NamedTuple):
    socket: bpy.types.NodeSocket
    groups: tuple[bpy.types.Node, ...] = ()  # the group nodes entered on the way, outermost first

    @property
    def node(self) -> bpy.types.Node:
        return self.socket.node

    def find(self, *names: str | int) -> "Socket | None":
        """An input of the same node: the first of the names, which vary by version, that it has."""
        inputs = [each for each in self.node.inputs if each.enabled]
        for name in names:
            for index, each in enumerate(inputs):
                if name in (index, each.name):
                    return Socket(each, self.groups)
        return None

    def input(self, *names: str | int) -> "Socket":
        found = self.find(*names)
        if found is None:
            raise LookupError(f"{self.node.name} has no input {names[0]}")
        return found


class Graph:
    def __init__(self) -> None:
        self._links: dict[bpy.types.NodeTree, dict[bpy.types.NodeSocket, bpy.types.NodeSocket]] = {}

    def source(self, start: Socket) -> Socket:
        """The output that feeds an input, or else the input whose own value counts."""
        while True:
            output = self._linked_output(start.socket)
            if output is None:
                return start
            beyond = _look_through(Socket(output, start.groups))
            if beyond is None:
                return start
            if beyond.socket.is_output:
                return beyond
            start = beyond

    def _linked_output(self, socket: bpy.types.NodeSocket) -> bpy.types.NodeSocket | None:
        tree = socket.id_data
        if tree not in self._links:  # NodeSocket.links would search the whole tree each time
            self._links[tree] = {
                link.to_socket: link.from_socket
                for link in tree.links
                if link.is_valid and not link.is_muted
            }
        return self._links[tree].get(socket)


def _look_through(output: Socket) -> Socket | None:
    """The input that an output only passes on; itself if it is a real one; None at a dead end."""
    socket, groups = output
    node = socket.node
    if node.mute:
        links = node.internal_links
        return next((Socket(x.from_socket, groups) for x in links if x.to_socket == socket), None)
    if node.type == "REROUTE":
        return Socket(node.inputs[0], groups) if node.inputs[0].is_linked else None
    if node.type == "GROUP_INPUT":
        return _counterpart(socket, groups[-1], groups[:-1]) if groups else None
    if hasattr(node, "node_tree"):
        nodes = node.node_tree.nodes if node.node_tree else ()
        ends = [x for x in nodes if x.type == "GROUP_OUTPUT" and x.is_active_output]
        return _counterpart(socket, ends[0], (*groups, node)) if ends else None
    return output


def _counterpart(
    socket: bpy.types.NodeSocket, node: bpy.types.Node, groups: tuple[bpy.types.Node, ...]
) -> Socket | None:
    return next((Socket(x, groups) for x in node.inputs if x.identifier == socket.identifier), None)


def output_of(owner: bpy.types.ID) -> Socket | None:
    """The Surface input of a material's, world's or light's output node, if it uses nodes."""
    if not owner.node_tree or (bpy.app.version < (5, 0) and not owner.use_nodes):
        return None
    # Where each engine has an output, EEVEE's is the one that is made for toon shading.
    node = owner.node_tree.get_output_node("EEVEE") or owner.node_tree.get_output_node("CYCLES")
    return Socket(node.inputs[0]) if node else None
