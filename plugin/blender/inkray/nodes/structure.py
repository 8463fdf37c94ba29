"""The nodes that only lead values about: groups, reroutes, switches, bundles and zones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy

from .values import ONE, ZERO, Unlinked, Value, number, vector
from .walk import TRANSLATORS, Node, Scope, TooLarge, convert, links_of, translates

MAX_TURNS = 1024  # of a Repeat zone

Item = Callable[[str], Any]  # gives a value as the type that it is asked for
Bundle = dict[str, Item]


def group_scope(n: Node) -> Scope:
    if n.node not in n.scope.inner:
        tree = n.node.node_tree
        if tree not in n.scope.trees:
            n.scope.trees[tree] = links_of(tree)
        n.scope.inner[n.node] = Scope(n.graph, n.scope.trees[tree], n)
    scope: Scope = n.scope.inner[n.node]
    return scope


def _input(n: Node, identifier: str) -> Any:
    socket = n.socket(identifier)
    return n.scope.read_or_default(socket) if socket else None


@translates("ShaderNodeGroup")
def group(n: Node, output: str) -> Any:
    tree = n.node.node_tree
    if tree is None:
        n.graph.approximate(n.node)
        return None
    scope = group_scope(n)
    if "end" not in scope.inner:
        ends = [x for x in tree.nodes if x.type == "GROUP_OUTPUT"]
        scope.inner["end"] = max(ends, key=lambda x: bool(x.is_active_output), default=None)
    return _input(Node(scope, scope.inner["end"]), output) if scope.inner["end"] else None


@translates("NodeGroupInput")
def group_input(n: Node, output: str) -> Any:
    return _input(n.scope.caller, output) if n.scope.caller else None


@translates("NodeReroute")
def reroute(n: Node, output: str) -> Any:
    return n.scope.read(n.inputs[0], n.inputs[0].type)


@translates("NodeImplicitConversion")
def implicit_conversion(n: Node, output: str) -> Any:
    socket = n.inputs[0]
    if socket.type == "INT" and (value := n.scope.read(socket, "VALUE")):
        # Blender cuts the fraction off a constant only: its shaders have no whole numbers.
        return n.graph.add("truncate", value) if n.graph.fold(value) else value
    value = n.scope.read_or_default(socket)
    return Value(value) if isinstance(value, Unlinked) else value


@translates("ShaderNodeValue")
def value_node(n: Node, output: str) -> Any:
    return number(n.node.outputs[0].default_value)


@translates("ShaderNodeRGB")
def color_node(n: Node, output: str) -> Any:
    return vector(n.node.outputs[0].default_value)


TRANSLATORS["FunctionNodeInputBool"] = lambda n, _: number(n.node.boolean)
TRANSLATORS["FunctionNodeInputInt"] = lambda n, _: number(n.node.integer)
TRANSLATORS["FunctionNodeInputVector"] = lambda n, _: vector((*n.node.vector, 0))
TRANSLATORS["FunctionNodeInputMenu"] = lambda n, _: n.node.value


@translates("GeometryNodeMenuSwitch")
def menu_switch(n: Node, output: str) -> Any:
    names = [item.name for item in n.node.enum_items]
    choice = n.scope.read_or_default(n.inputs[0])
    socket = n.inputs[1 + names.index(choice)] if choice in names else None
    if output == "Output":
        return n.scope.read_or_default(socket) if socket else None
    return ONE if socket and socket.identifier == output else ZERO


def _items(n: Node, sockets: list[bpy.types.NodeSocket]) -> Bundle:
    def item(socket: bpy.types.NodeSocket) -> Item:
        return lambda kind: n.scope.read_or_default(socket, kind)

    return {socket.name: item(socket) for socket in sockets if socket.type != "CUSTOM"}


def _take(n: Node, bundle: Bundle | None, output: str) -> Any:
    socket = n.output(output)
    if bundle and socket.name in bundle:
        return bundle[socket.name](socket.type)
    return convert(n.graph, ZERO, "VALUE", socket.type)


@translates("NodeCombineBundle")
def combine_bundle(n: Node, output: str) -> Bundle:
    return _items(n, n.inputs[:])


@translates("NodeSeparateBundle")
def separate_bundle(n: Node, output: str) -> Any:
    return _take(n, n.scope.read(n.inputs[0], "BUNDLE"), output)


@translates("NodeJoinBundle")
def join_bundle(n: Node, output: str) -> Bundle:
    """The first bundle to have a name keeps it."""
    joined: Bundle = {}
    for link in sorted(n.inputs[0].links, key=lambda link: link.multi_input_sort_id):
        if link.is_valid and not link.is_muted:
            joined |= n.scope.value((link.from_node, link.from_socket)) or {}
    return joined


def _zone_nodes(scope: Scope, last: bpy.types.Node) -> set[bpy.types.Node]:
    """Those that depend on the zone's first node, up to its last."""
    if ("zone", last) not in scope.inner:
        readers: dict[bpy.types.Node, list[bpy.types.Node]] = {}
        for link in last.id_data.links:
            readers.setdefault(link.from_node, []).append(link.to_node)
        firsts = [x for x in last.id_data.nodes if getattr(x, "paired_output", None)]
        for first in firsts:
            readers.setdefault(first, []).append(first.paired_output)
        found, queue = set(), [x for x in firsts if x.paired_output == last]
        while queue:
            if (node := queue.pop()) != last and node not in found:
                found.add(node)
                queue += readers.get(node, ())
        scope.inner["zone", last] = found
    nodes: set[bpy.types.Node] = scope.inner["zone", last]
    return nodes


def _zone_end(last: Node, given: Callable[[str], Any]) -> Node:
    """The zone's last node, in a scope of its own where the first gives these values."""
    scope = Scope(last.graph, last.scope.links, last.scope.caller)
    scope.outer, scope.own, scope.given = last.scope, _zone_nodes(last.scope, last.node), given
    scope.trees = last.scope.trees
    return Node(scope, last.node)


@translates("GeometryNodeRepeatInput", "NodeClosureInput")
def zone_input(n: Node, output: str) -> Any:
    return n.scope.given(output) if n.scope.given else None


@translates("GeometryNodeRepeatOutput")
def repeat(n: Node, output: str) -> Any:
    if n.node not in n.scope.inner:
        nodes = n.node.id_data.nodes
        first = next((x for x in nodes if getattr(x, "paired_output", None) == n.node), None)
        if first is None:
            return None
        count = n.graph.fold(n.scope.read_or_default(first.inputs[0]))
        if count is None:
            n.graph.approximate(first)
        elif count[0] > MAX_TURNS:
            raise TooLarge(f"repeats a zone over {MAX_TURNS} times")
        n.scope.inner[n.node] = [Node(n.scope, first)], int(count[0]) if count else 0
    ends, turns = n.scope.inner[n.node]
    keys = [x.identifier for x in n.inputs if x.type != "CUSTOM"]
    # A turn at a time, so that no chain of calls runs through them all.
    while len(ends) <= turns:
        given = {key: _input(ends[-1], key) for key in keys}
        ends.append(_zone_end(n, (given | {"Iteration": number(len(ends) - 1)}).get))
    return _input(ends[-1], output)


@dataclass
class Function:
    """A Closure zone."""

    last: Node


@translates("NodeClosureOutput")
def closure(n: Node, output: str) -> Function:
    return Function(n)


@translates("NodeEvaluateClosure")
def evaluate_closure(n: Node, output: str) -> Any:
    function = n.scope.read(n.inputs[0], "CLOSURE")
    arguments = _items(n, n.inputs[1:])
    if function is None:
        return _take(n, arguments, output)
    if n.node not in n.scope.inner:
        last = function.last
        nodes = _zone_nodes(last.scope, last.node)
        first = next(x for x in nodes if getattr(x, "paired_output", None) == last.node)
        end = _zone_end(last, lambda key: _take(Node(last.scope, first), arguments, key))
        n.scope.inner[n.node] = _items(end, end.inputs[:])
    return _take(n, arguments | n.scope.inner[n.node], output)
