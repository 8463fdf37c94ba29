"""Follows a tree's links, and has each node that is reached translated once."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import bpy

from ..native.graph import CONSTANT, pack_link
from .builder import Builder
from .closures import Closure, glow
from .values import ONE, ZERO, Grey, Missing, Unlinked, Value, number, vector

MAX_VISITS = 30000  # nodes in one material, with its groups and loops laid out
RECURSION = 40  # nodes in a row, before the walk starts again from there

# Takes the node and the identifier of an output. None means that nothing comes out of it.
Translator = Callable[["Node", str], Any]
TRANSLATORS: dict[str, Translator] = {}
Source = tuple[bpy.types.Node, bpy.types.NodeSocket]
Links = dict[bpy.types.NodeSocket, Source]  # by the input that each ends on
T = TypeVar("T")

NUMBERS = ("VALUE", "INT", "BOOLEAN")
TRIPLES = ("RGBA", "VECTOR", "ROTATION")


class TooLarge(Exception):
    """Its text finishes "The tree ..."."""


class _TooDeep(Exception):
    """Its arguments are a scope and a source in it."""


def translates(*idnames: str) -> Callable[[Translator], Translator]:
    def register(translator: Translator) -> Translator:
        TRANSLATORS.update(dict.fromkeys(idnames, translator))
        return translator

    return register


def settle(graph: Builder, work: Callable[[], T]) -> T:
    """Does the work with no deep recursion, however long the tree's chains are."""
    pending: list[tuple[Scope, Source]] = []
    while True:
        graph.depth = 0
        try:
            if not pending:
                return work()
            pending[-1][0].value(pending[-1][1])
            pending.pop()
        except _TooDeep as deep:
            pending.append(deep.args)


def links_of(tree: bpy.types.NodeTree) -> Links:
    """NodeSocket.links would search the whole tree each time."""
    return {
        link.to_socket: (link.from_node, link.from_socket)
        for link in tree.links
        if link.is_valid and not link.is_muted
    }


class Scope:
    """One use of a tree: the material's own, a group's, or one turn of a zone.

    `caller` is the node whose inputs the Group Input node gives. A zone shares its tree with the
    scope `outer`, which keeps all but the nodes `own`.
    """

    def __init__(self, graph: Builder, links: Links, caller: "Node | None" = None) -> None:
        self.graph, self.links, self.caller = graph, links, caller
        self.known: dict[bpy.types.NodeSocket, Any] = {}
        self.inner: dict[Any, Any] = {}  # the scopes that its nodes have opened
        self.trees: dict[bpy.types.NodeTree, Links] = caller.scope.trees if caller else {}
        self.outer: Scope | None = None
        self.own: set[bpy.types.Node] = set()
        self.given: Callable[[str], Any] | None = None  # the outputs of a zone's first node

    def value(self, source: Source) -> Any:
        node, socket = source
        if socket in self.known:
            return self.known[socket]
        if self.outer and node not in self.own:
            return self.outer.value(source)
        graph = self.graph
        graph.visits += 1
        graph.depth += 1
        if graph.visits > MAX_VISITS:
            raise TooLarge(f"has over {MAX_VISITS} nodes once its groups and loops are laid out")
        if graph.depth > RECURSION:
            raise _TooDeep(self, source)
        view = Node(self, node)
        if node.mute:
            value = view.passed_through(socket)
        else:
            value = TRANSLATORS.get(view.idname, TRANSLATORS[""])(view, socket.identifier)
        graph.depth -= 1
        self.known[socket] = value
        return value

    def read(self, socket: bpy.types.NodeSocket, kind: str) -> Any:
        """What an input's link brings, as the type `kind`; None if it brings nothing."""
        source = self.links.get(socket)
        if source is None:
            return None
        value = self.value(source)
        given = source[1].type
        return value if given == kind or value is None else convert(self.graph, value, given, kind)

    def read_or_default(self, socket: bpy.types.NodeSocket, kind: str | None = None) -> Any:
        value = self.read(socket, socket.type)
        value = default_of(socket) if value is None else value
        return convert(self.graph, value, socket.type, kind) if kind else value


def default_of(socket: bpy.types.NodeSocket) -> Any:
    kind = socket.type
    value: Any = getattr(socket, "default_value", None)
    if kind in NUMBERS:
        return Unlinked(number(value))
    return Unlinked(vector((*value[:], 0))) if kind in TRIPLES else value


def convert(graph: Builder, value: Any, given: str, kind: str) -> Any:
    """Blender's implicit conversions."""
    if not isinstance(value, Value):
        return value if given == kind else None
    if kind == "SHADER":
        return glow(value)
    if kind not in NUMBERS or given == kind:
        return value if kind in NUMBERS or kind in TRIPLES else None
    wrap = type(value) if isinstance(value, Unlinked | Missing) else Value
    if isinstance(value, Grey):
        value = graph.add("separate", value)
    elif given == "RGBA":
        value = graph.add("dot", value, graph.luminance_weights)
    elif given not in NUMBERS:
        value = graph.add("length", value) if kind == "BOOLEAN" else graph.mean(value)
    if kind == "INT":
        value = graph.add("truncate", value)
    elif kind == "BOOLEAN":
        value = graph.add("less_than", ZERO, value)
    return wrap(value)


_LAYOUTS: dict[str, dict[str, tuple[int, str]]] = {}


@cache
def _takes_stand_in(idname: str, key: str) -> bool:
    return "Color" in key and idname != "ShaderNodeNormalMap"


class Node:
    """A node in its scope. Inputs go by their identifiers, for nodes that always have the same."""

    __slots__ = ("graph", "idname", "inputs", "node", "scope")

    def __init__(self, scope: Scope, node: bpy.types.Node) -> None:
        self.scope, self.graph, self.node = scope, scope.graph, node
        self.idname, self.inputs = node.bl_idname, node.inputs

    def _layout(self) -> dict[str, tuple[int, str]]:
        if self.idname not in _LAYOUTS:
            sockets = enumerate(self.inputs)
            _LAYOUTS[self.idname] = {x.identifier: (index, x.type) for index, x in sockets}
        return _LAYOUTS[self.idname]

    def __contains__(self, key: str) -> bool:
        return key in self._layout()

    def __getitem__(self, key: str) -> Value:
        index, kind = (_LAYOUTS.get(self.idname) or self._layout())[key]
        socket = self.inputs[index]
        if socket in self.scope.links:
            value: Value | None = self.scope.read(socket, kind)
            if type(value) is Missing and not _takes_stand_in(self.idname, key):
                value = None
            if value is not None:
                return value
        own = socket.default_value
        if kind in NUMBERS:
            return pack_link(CONSTANT, 0, own, own, own)
        return vector((*own[:], 0))

    def get(self, key: str, default: float) -> Value:
        """For an input that some versions lack."""
        return self[key] if key in self else number(default)

    def first(self, *keys: str) -> Value:
        """For an input that was renamed."""
        return self[next(key for key in keys if key in self)]

    def linked(self, key: str) -> Value | None:
        """For an input whose own value does not count."""
        if key not in self:
            return None
        index, kind = self._layout()[key]
        value: Value | None = self.scope.read(self.inputs[index], kind)
        return None if isinstance(value, Unlinked) else value

    def shader(self, key: str) -> Closure | None:
        found: Closure | None = self.scope.read(self.inputs[self._layout()[key][0]], "SHADER")
        return found

    def normal(self, key: str = "Normal") -> Value:
        return self.linked(key) or self.graph.normal

    def socket(self, identifier: str) -> bpy.types.NodeSocket | None:
        """For a node whose inputs are the user's."""
        return next((x for x in self.inputs if x.identifier == identifier), None)

    def output(self, identifier: str) -> bpy.types.NodeSocket:
        return next(x for x in self.node.outputs if x.identifier == identifier)

    def passed_through(self, output: bpy.types.NodeSocket) -> Any:
        for link in self.node.internal_links:
            if link.to_socket == output and (source := self.scope.links.get(link.from_socket)):
                value = self.scope.value(source)
                return convert(self.graph, value, source[1].type, output.type)
        return None

    def texture_vector(self, implicit: Callable[[], Value] | None = None) -> Value:
        """The Vector input, through the mapping in the node's own properties."""
        value = self.linked("Vector") or (implicit or self.graph.generated)()
        own = getattr(self.node, "texture_mapping", None)
        if own is None:
            return value
        axes = own.mapping_x + own.mapping_y + own.mapping_z
        if axes != "XYZ":
            parts = dict(zip("XYZ", self.graph.parts(value), strict=True))
            picked = (own.mapping_x, own.mapping_y, own.mapping_z)
            value = self.graph.add("combine", *(parts.get(axis, ZERO) for axis in picked))
        steps = vector(own.translation), vector(own.rotation), vector(own.scale)
        if steps == (ZERO, ZERO, ONE):
            return value
        return mapped(self.graph, own.vector_type, value, *steps)


def mapped(
    graph: Builder, kind: str, value: Value, location: Value, rotation: Value, scale: Value
) -> Value:
    """What a Mapping node does."""
    axes = None if rotation == ZERO else graph.columns("euler_axes", rotation, count=3)
    if kind == "TEXTURE":
        value = graph.add("subtract", value, location)
        return graph.add("divide", graph.projected(axes, value) if axes else value, scale)
    value = graph.add("divide", value, scale) if kind == "NORMAL" else graph.times(value, scale)
    value = graph.transformed(axes, value) if axes else value
    if kind == "NORMAL":
        return graph.add("normalize", value)
    return graph.plus(value, location) if kind == "POINT" else value
