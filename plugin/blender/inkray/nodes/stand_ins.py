"""What stands in for the nodes that Inkray does not run. Each gets a warning."""

from typing import Any

from . import shaders, structure
from .closures import CLEAR
from .values import ONE, ZERO, Value, number, vector
from .walk import NUMBERS, TRIPLES, Node, translates


@translates("")
def unknown(n: Node, output: str) -> Any:
    """A shader is matte. Any other node passes on its first input of the same type."""
    if getattr(n.node, "node_tree", None):  # another add-on's group
        return structure.group(n, output)
    n.graph.approximate(n.node)
    kind = n.output(output).type
    wanted = "RGBA" if kind == "SHADER" else kind
    socket = next((x for x in n.inputs if x.type == wanted and x.enabled), None)
    value = n.scope.read_or_default(socket) if socket else None
    color = vector(getattr(n.graph.owner, "diffuse_color", (1, 1, 1)))
    if kind == "SHADER":
        return shaders.matte(n.graph, value or color, n.graph.normal)
    return value or (color if kind == "RGBA" else ZERO if kind in NUMBERS + TRIPLES else None)


@translates("ShaderNodeBevel")
def bevel(n: Node, output: str) -> Value:
    n.graph.approximate(n.node)
    return n.normal()


@translates("ShaderNodeTexIES")
def ies(n: Node, output: str) -> Value:
    n.graph.approximate(n.node)
    return n["Strength"]


@translates(
    "ShaderNodeVolumePrincipled",
    "ShaderNodeVolumeAbsorption",
    "ShaderNodeVolumeScatter",
    "ShaderNodeVolumeCoefficients",
    "ShaderNodeBsdfRayPortal",
)
def fog(n: Node, output: str) -> Any:
    n.graph.approximate(n.node)
    return CLEAR


@translates("ShaderNodeBsdfHairPrincipled")
def hair(n: Node, output: str) -> Any:
    """The colour of many scatterings, by equation 9 of Chiang et al. 2016."""
    g, kind = n.graph, n.node.parametrization
    g.approximate(n.node)
    if kind == "COLOR":
        return shaders.matte(g, n["Color"], g.normal)
    absorption = n["Absorption Coefficient"]
    if kind == "MELANIN":
        left = g.add("maximum", g.rest(n["Melanin"]), number(1e-4))
        pigment = g.mix(
            vector((0.506, 0.841, 1.653)), vector((0.343, 0.733, 1.924)), n["Melanin Redness"]
        )
        absorption = g.times(pigment, g.add("logarithm", left, number(1 / 2.7182818)))
    color = g.add("exponential", g.times(g.add("square_root", absorption), number(-3)))
    return shaders.matte(g, g.times(color, n["Tint"] if kind == "MELANIN" else ONE), g.normal)


@translates("ShaderNodeTexSky")
def sky(n: Node, output: str) -> Value:
    """A clear day: pale at the horizon, blue above, and dark ground below."""
    g = n.graph
    g.approximate(n.node)
    height = g.parts(g.add("normalize", n.linked("Vector") or g.generated()))[2]
    above = g.mix(vector((0.9, 0.95, 1)), vector((0.25, 0.45, 0.9)), g.add("square_root", height))
    color = g.mix(above, vector((0.2, 0.19, 0.17)), g.saturate(g.times(height, number(-12))))
    # The physical skies are some ten times as bright as the older two.
    is_old = n.node.sky_type in ("PREETHAM", "HOSEK_WILKIE")
    return g.times(color, number(0.6 if is_old else 5))
