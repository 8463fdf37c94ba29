"""Image and Environment Texture."""

import math
from collections.abc import Iterator

import bpy

from ..snapshot import Texture
from .builder import Builder
from .values import HALF, ONE, TWO, ZERO, Grey, Missing, Value, nth, number, vector
from .vectors import from_world
from .walk import Node, translates

WRAPS = {"REPEAT": "repeat", "EXTEND": "clamp", "MIRROR": "mirror", "CLIP": "clip"}
FILTERS = {"Linear": "linear", "Closest": "nearest", "Cubic": "cubic", "Smart": "cubic"}

Lookup = tuple[Value, Value, Value]  # u, v and a weight


def _turns(g: Builder, y: Value, x: Value) -> Value:
    return g.add("multiply_add", g.add("arctangent", y, x), number(-0.5 / math.pi), HALF)


def _latitude(g: Builder, value: Value) -> Value:
    height = g.parts(g.add("normalize", value))[2]
    return g.add("multiply_add", g.add("arcsine", height), number(1 / math.pi), HALF)


def _box_weights(g: Builder, normal: Value, blend: float) -> tuple[Value, Value, Value]:
    size = g.add("absolute", normal)
    size = g.add("divide", size, g.add("dot", size, ONE))
    limit, gain = (1 + blend) / 2, number(1 / max(blend, 1e-8))
    corner = g.times(g.add("multiply_add", size, number(2 - limit), number(limit - 1)), gain)
    parts, weights = g.parts(size), corner
    # Along an edge of the box, the third side has no share.
    for a, b, third in ((2, 0, 1), (1, 2, 0), (0, 1, 2)):
        pair = g.plus(parts[a], parts[b])
        share = g.add("subtract", g.add("divide", parts[a], pair), number(1 - limit))
        share = g.saturate(g.times(share, gain))
        edge = {a: share, b: g.rest(share), third: ZERO}
        is_edge = g.add("less_than", parts[third], g.times(pair, number(1 - limit)))
        weights = g.add("choose", is_edge, g.add("combine", edge[0], edge[1], edge[2]), weights)
    return g.parts(weights)


def _lookups(g: Builder, node: bpy.types.Node, value: Value) -> Iterator[Lookup]:
    kind = node.projection
    if kind in ("SPHERE", "TUBE"):
        value = g.add("multiply_add", value, TWO, number(-1))
    x, y, z = g.parts(value)
    if kind == "EQUIRECTANGULAR":
        yield _turns(g, y, x), _latitude(g, value), ONE
    elif kind == "MIRROR_BALL":
        halfway = g.add("subtract", g.add("normalize", value), vector((0, 1, 0)))
        u, _, v = g.parts(g.add("multiply_add", g.add("normalize", halfway), HALF, HALF))
        yield u, v, ONE
    elif kind == "SPHERE":
        yield _turns(g, x, y), _latitude(g, value), ONE
    elif kind == "TUBE":
        yield _turns(g, x, y), g.add("multiply_add", z, HALF, HALF), ONE
    elif kind == "BOX":
        normal = from_world(g, "OBJECT", "NORMAL", g.add("normal"))
        weights = _box_weights(g, normal, node.projection_blend)
        flips = g.parts(g.add("less_than", ZERO, g.times(normal, vector((-1, 1, 1)))))
        for u, v, flip, weight in zip((y, x, y), (z, z, x), flips, weights, strict=True):
            yield g.add("choose", flip, g.rest(u), u), v, weight
    else:
        yield x, y, ONE


def _in_tile(g: Builder, lookup: Lookup, tile: int) -> Lookup:
    row, column = divmod(tile - 1001, 10)
    u, v = (g.add("subtract", x, number(y)) for x, y in zip(lookup, (column, row), strict=False))
    inside = [g.add("compare", g.add("floor", each), ZERO, ZERO) for each in (u, v)]
    return u, v, g.times(lookup[2], g.times(*inside))


def _textures(n: Node) -> dict[int | None, Texture]:
    """By UDIM tile."""
    g, node = n.graph, n.node
    if g.images is None:
        return {}
    g.reads_scene |= node.image.source in ("SEQUENCE", "MOVIE")
    # Both of Blender's engines darken a colour by its alpha, unless the alpha is used too.
    darkens = len(node.outputs) < 2 or not node.outputs[1].is_linked
    frame = g.depsgraph.scene_eval.frame_current if g.depsgraph else 0
    return g.images.for_node(node.image.original, node.image_user, frame, darkens)


@translates("ShaderNodeTexImage", "ShaderNodeTexEnvironment")
def image(n: Node, output: str) -> Value:
    g, node = n.graph, n.node
    textures = _textures(n) if node.image else {}
    if not textures:
        g.reads_scene |= node.image is not None  # it may be found again
        stand_in = getattr(g.owner, "diffuse_color", None) or g.owner.color
        return ONE if output == "Alpha" else Missing(vector(stand_in)) if node.image else ZERO
    if n.idname == "ShaderNodeTexImage":
        place, wrap = n.texture_vector(g.uv), WRAPS[node.extension]
    else:
        place = n.texture_vector(lambda: g.add("position"))
        wrap = "longitude" if node.projection == "EQUIRECTANGULAR" else "repeat"
    options = (
        g.option("image", "wrap", wrap if None in textures else "clamp"),
        g.option("image", "filter", FILTERS[node.interpolation]),
    )
    total = ZERO
    for lookup in _lookups(g, node, place):
        for tile, texture in textures.items():
            color = g.image(texture, *options, *(_in_tile(g, lookup, tile) if tile else lookup))
            total = g.plus(total, nth(color, 1) if output == "Alpha" else color)
    is_grey = output == "Color" and all(texture.is_grey for texture in textures.values())
    return Grey(total) if is_grey else total
