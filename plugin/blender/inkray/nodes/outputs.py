"""A tree's output nodes, as the outputs of its graph."""

from collections.abc import Iterator
from dataclasses import replace

import bpy

from ..native.abi import MAX_AOVS
from . import normals, structure
from .builder import Builder
from .closures import BLACK, CLEAR, Closure, Paint
from .values import ONE, ZERO, Value
from .walk import MAX_VISITS, Node, Scope, TooLarge, links_of, settle


def uses_nodes(owner: bpy.types.ID) -> bool:
    return bool(owner.node_tree and (bpy.app.version >= (5, 0) or owner.use_nodes))


def _own_output(tree: bpy.types.NodeTree) -> bpy.types.Node | None:
    return tree.get_output_node("EEVEE") or tree.get_output_node("CYCLES")


def _rank(output: bpy.types.Node) -> int:
    """Where each engine has an output, EEVEE's is the one that is made for toon shading."""
    return ("EEVEE", "ALL", "CYCLES").index(output.target)


def _groups(tree: bpy.types.NodeTree) -> list[bpy.types.Node]:
    return [x for x in tree.nodes if getattr(x, "node_tree", None) and not x.mute]


def _has_output_in_a_group(root: bpy.types.NodeTree) -> bool:
    trees = [root]
    for tree in trees:
        trees += {node.node_tree for node in _groups(tree)}.difference(trees)
    return any(map(_own_output, trees[1:]))


class Tree:
    """The tree of a material, a light or a world. Its methods may raise TooLarge."""

    def __init__(self, graph: Builder) -> None:
        self.graph, self.tree = graph, graph.owner.node_tree
        self.scope = Scope(graph, links_of(self.tree))
        scopes = self._scopes() if _has_output_in_a_group(self.tree) else [(self.scope, self.tree)]
        found = [Node(scope, node) for scope, tree in scopes if (node := _own_output(tree))]
        self.output = min(found, key=lambda output: _rank(output.node), default=None)

    def _scopes(self) -> Iterator[tuple[Scope, bpy.types.NodeTree]]:
        """Every use of a group, outer ones first."""
        queue = [(self.scope, self.tree)]
        for scope, tree in queue:
            yield scope, tree
            if len(queue) > MAX_VISITS:
                raise TooLarge(f"uses its groups over {MAX_VISITS} times")
            queue += [(structure.group_scope(Node(scope, x)), x.node_tree) for x in _groups(tree)]

    def closure(self) -> Closure | None:
        """None if there is no output node."""
        g, output = self.graph, self.output
        if output is None:
            return None
        if displacement := settle(g, lambda: output.linked("Displacement")):
            g.normal = normals.displaced_normal(g, displacement)
        volume = next((x for x in output.inputs if x.identifier == "Volume"), None)
        if fog := output.scope.links.get(volume):
            g.approximate(fog[0])
        surface = settle(g, lambda: output.shader("Surface"))
        if surface is None and not g.is_world:  # fog must not become a solid box
            return CLEAR if fog else None
        return surface or BLACK

    def aovs(self, wanted: dict[str, str]) -> dict[str, Value]:
        """`wanted` has the type of each, by name."""
        found: dict[str, Value] = {}
        for scope, tree in self._scopes() if wanted else ():
            for node in tree.nodes:
                name = node.type == "OUTPUT_AOV" and getattr(node, "aov_name", node.name)
                if name in wanted and not node.mute and len(found) < MAX_AOVS:
                    view, key = Node(scope, node), "Color" if wanted[name] == "COLOR" else "Value"
                    found[f"aov.{name}"] = settle(self.graph, lambda: view[key])  # noqa: B023
        return found


def as_paint(g: Builder, closure: Closure) -> Closure:
    """With its finished colours as a base colour, for a lighting model to light."""
    paint = closure.paint or Paint(ZERO, g.normal)
    color = g.plus(g.times(paint.color, closure.painted), closure.emission)
    return replace(closure, paint=replace(paint, color=color), painted=ONE, emission=ZERO)


def surface_outputs(g: Builder, closure: Closure) -> dict[str, Value]:
    def share(part: Value, whole: Value) -> Value:
        return part if whole == ONE or part == ZERO else g.add("divide", part, whole)

    shown, paint = g.rest(closure.holdout), closure.paint
    outputs = {"surface.alpha": closure.cover, "surface.holdout": closure.holdout}
    if paint is None:
        return outputs | {"surface.color": share(closure.emission, shown)}
    amount = share(closure.painted, shown)
    mirror, glass = g.times(amount, paint.mirror), g.times(amount, paint.glass)
    bent = g.plus(mirror, glass)
    shaded = ONE if amount == ONE else share(g.add("subtract", amount, bent), g.rest(bent))
    return outputs | {
        "surface.color": paint.color,
        "surface.emission": share(closure.emission, shown),
        "surface.normal": paint.normal,
        "surface.shaded": shaded,
        "surface.reflect": mirror,
        "surface.refract": share(glass, g.rest(mirror)),
        "surface.ior": paint.ior,
        "pbr.metallic": paint.metallic,
        "pbr.roughness": paint.roughness,
    }


def describe(owner: str, nodes: list[str]) -> str:
    names = ", ".join(f"'{name}'" for name in nodes)
    return f"{owner}: Inkray approximates the node{'s' * (len(nodes) > 1)} {names}."
