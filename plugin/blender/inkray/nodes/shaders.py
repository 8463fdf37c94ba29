"""Evaluates shader sockets as surfaces."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import bpy

from . import operations, terms
from .colors import Colors
from .graph import Socket
from .operations import Operation
from .terms import Term, Unsupported, grey

BLACK = grey(0)
MIRROR_ROUGHNESS = 0.15  # a rougher Glossy shader is drawn as paint
UNDRAWN_LAYERS = (
    ("Subsurface Weight", "Subsurface"),
    ("Coat Weight", "Clearcoat"),
    ("Sheen Weight", "Sheen"),
)


@dataclass(frozen=True)
class Surface:
    color: Term | None = None  # None if it only emits
    emission: Term = BLACK
    alpha: Term = field(default_factory=Term)
    metallic: Term = BLACK
    roughness: Term = field(default_factory=Term)
    normal: Term | None = None
    normal_strength: float = 1
    reflect: float = 0
    refract: float = 0
    ior: float = 1.45
    two_sided: bool = True


CLEAR = Surface(alpha=BLACK)


class Shaders:
    """`fallback` is the colour of a shader that gives no hint of its own."""

    def __init__(self, fallback: operations.RGB) -> None:
        self.colors = Colors(self._lit_color)
        self._fallback = Term(fallback)
        self._known: dict[Socket, Surface] = {}

    def surface(self, socket: Socket) -> Surface:
        source = self.colors.graph.source(socket)
        if not source.socket.is_output:
            return Surface()
        if source.socket.type != "SHADER":
            return _glowing(self.colors.term(socket))
        if source not in self._known:
            self._known[source] = self.NODES.get(source.node.type, Shaders._unknown)(self, source)
        return self._known[source]

    def _lit_color(self, socket: Socket) -> Term:
        surface = self.surface(socket)
        return surface.color or surface.emission

    def _term(self, output: Socket, *names: str | int) -> Term:
        return self.colors.term(output.input(*names))

    def _number(self, output: Socket, *names: str) -> float:
        socket = output.find(*names)
        return self.colors.number(socket) if socket else 0

    def _emitted(self, output: Socket, color: Socket, strength: Socket) -> Term:
        scale = grey(self.colors.number(strength))
        return terms.multiply(self.colors.term(color), scale) if scale != BLACK else BLACK

    def _diffuse(self, output: Socket) -> Surface:
        surface = Surface(self._term(output, "Base Color", "Color"))
        normal = output.find("Normal")
        source = self.colors.graph.source(normal) if normal else None
        while source and source.socket.is_output and source.node.type == "BUMP":
            self.colors.approximate(source.node)
            source = self.colors.graph.source(source.input("Normal"))
        if source is None or not source.socket.is_output:
            return surface
        if source.node.type == "NORMAL_MAP" and source.node.space == "TANGENT":
            strength = self._number(source, "Strength")
            return replace(surface, normal=self._term(source, "Color"), normal_strength=strength)
        self.colors.approximate(source.node)
        return surface

    def _principled(self, output: Socket) -> Surface:
        if any(self._number(output, *names) > 0 for names in UNDRAWN_LAYERS):
            self.colors.approximate(output.node)
        emission = output.input("Emission Color", "Emission")
        return replace(
            self._diffuse(output),
            emission=self._emitted(output, emission, output.input("Emission Strength")),
            alpha=self._term(output, "Alpha"),
            metallic=self._term(output, "Metallic"),
            roughness=self._term(output, "Roughness"),
            refract=self._number(output, "Transmission Weight", "Transmission"),
            ior=self._number(output, "IOR"),
        )

    def _glossy(self, output: Socket) -> Surface:
        roughness = self._term(output, "Roughness")
        is_sharp = getattr(output.node, "distribution", "") == "SHARP"
        is_mirror = is_sharp or (roughness.is_constant and roughness.number <= MIRROR_ROUGHNESS)
        surface = self._diffuse(output)
        return replace(surface, metallic=Term(), roughness=roughness, reflect=float(is_mirror))

    def _glass(self, output: Socket) -> Surface:
        ior = self._number(output, "IOR")
        return replace(self._diffuse(output), roughness=BLACK, refract=1, ior=ior)

    def _emission(self, output: Socket) -> Surface:
        return _glowing(self._emitted(output, output.input("Color"), output.input("Strength")))

    def _transparent(self, output: Socket) -> Surface:
        color = self._term(output, "Color")
        return CLEAR if color == Term() else Surface(color, refract=1, ior=1)

    def _mix(self, output: Socket) -> Surface:
        a, b = self.surface(output.input(1)), self.surface(output.input(2))
        source = self.colors.graph.source(output.input(0))
        if b == CLEAR and source.socket.is_output and source.socket.name == "Backfacing":
            return replace(a, two_sided=False)
        factor = self._term(output, 0)
        if factor.is_constant and not 0 < factor.number < 1:
            return b if factor.number >= 1 else a
        if CLEAR not in (a, b):
            return self._blend(output.node, factor, a, b)
        solid = a if b == CLEAR else b
        try:
            cover = terms.apply(factor, Operation(operations.invert)) if b == CLEAR else factor
            return replace(solid, alpha=terms.multiply(solid.alpha, cover))
        except Unsupported:
            self.colors.approximate(output.node)
            return solid

    def _add(self, output: Socket) -> Surface:
        a, b = self.surface(output.input(0)), self.surface(output.input(1))
        if CLEAR in (a, b):  # light added to what lies behind
            self.colors.approximate(output.node)
            return replace(a if b == CLEAR else b, alpha=grey(0.5))

        def add(x: Term, y: Term) -> Term:
            if BLACK in (x, y):
                return y if x == BLACK else x
            return self._mix_terms(output.node, "ADD", Term(), x, y)

        if a.color and b.color:
            surface = replace(
                self._blend(output.node, grey(0.5), a, b), color=add(a.color, b.color)
            )
        else:
            surface = a if a.color else b
        return replace(surface, emission=add(a.emission, b.emission))

    def _blend(self, node: bpy.types.Node, factor: Term, a: Surface, b: Surface) -> Surface:
        share = factor.number if factor.is_constant else 0.5

        def mix(x: Term, y: Term) -> Term:
            return x if x == y else self._mix_terms(node, "MIX", factor, x, y)

        if not factor.is_constant and (a.reflect, a.refract) != (b.reflect, b.refract):
            self.colors.approximate(node)
        color: Term | None = None
        if a.reflect != b.reflect and 1 in (a.reflect, b.reflect):
            color = b.color if a.reflect == 1 else a.color  # paint under a glossy coat
        elif a.color or b.color:
            color = mix(a.color or BLACK, b.color or BLACK)
        bumpy = b if b.normal and (share > 0.5 or not a.normal) else a
        return Surface(
            color=color or a.color or b.color,
            emission=mix(a.emission, b.emission),
            alpha=mix(a.alpha, b.alpha),
            metallic=mix(a.metallic, b.metallic),
            roughness=mix(a.roughness, b.roughness),
            normal=bumpy.normal,
            normal_strength=bumpy.normal_strength,
            reflect=a.reflect + (b.reflect - a.reflect) * share,
            refract=a.refract + (b.refract - a.refract) * share,
            ior=a.ior if a.refract > b.refract else b.ior,
            two_sided=a.two_sided or b.two_sided,
        )

    def _mix_terms(self, node: bpy.types.Node, blend: str, factor: Term, a: Term, b: Term) -> Term:
        try:
            if blend == "MIX" and BLACK in (a, b) and factor.is_constant:  # spares baking an image
                share = factor.number if a == BLACK else 1 - factor.number
                return terms.multiply(b if a == BLACK else a, grey(share))
            return terms.mix(blend, factor, a, b)
        except Unsupported:
            self.colors.approximate(node)
            return b if factor.is_constant and factor.number > 0.5 else a

    def _unknown(self, output: Socket) -> Surface:
        self.colors.approximate(output.node)
        color = output.find("Base Color", "Color")
        return Surface(self.colors.term(color) if color else self._fallback)

    NODES: dict[str, Callable[["Shaders", Socket], Surface]] = {
        "BSDF_PRINCIPLED": _principled,
        "BSDF_DIFFUSE": _diffuse,
        "BSDF_TOON": _diffuse,
        "BSDF_GLOSSY": _glossy,
        "BSDF_ANISOTROPIC": _glossy,
        "BSDF_METALLIC": _glossy,
        "BSDF_GLASS": _glass,
        "BSDF_REFRACTION": _glass,
        "EMISSION": _emission,
        "BACKGROUND": _emission,
        "BSDF_TRANSPARENT": _transparent,
        "MIX_SHADER": _mix,
        "ADD_SHADER": _add,
    }


def _glowing(color: Term) -> Surface:
    """A colour that has been through Shader to RGB is a lit surface, though EEVEE emits it."""
    return Surface(color) if color.is_lit or color.bands else Surface(emission=color)


def evaluate(output: Socket, fallback: operations.RGB) -> tuple[Surface, list[str]]:
    """The surface at an output node, and the names of the nodes that are approximated."""
    shaders = Shaders(fallback)
    colors = shaders.colors
    sources = [colors.graph.source(Socket(each)) for each in output.node.inputs]
    ignored = [source for source in sources[1:] if source.socket.is_output]
    for source in ignored:
        colors.approximate(source.node)
    if not sources[0].socket.is_output and any(x.socket.type == "SHADER" for x in ignored):
        return CLEAR, list(colors.approximated)  # fog must not become a solid box
    try:
        surface = shaders.surface(output)
    except (RecursionError, LookupError):
        colors.approximate(sources[0].node)
        surface = Surface(Term(fallback))
    return surface, list(colors.approximated)


def describe(owner: str, nodes: list[str]) -> str:
    names = ", ".join(f"'{name}'" for name in nodes)
    return f"{owner}: Inkray approximates the node{'s' * (len(nodes) > 1)} {names}."
