"""Evaluates colour and number sockets as terms."""

from collections.abc import Callable
from dataclasses import replace

import bpy

from ..settings import ramps
from ..snapshot import Array
from . import operations, terms, textures
from .graph import Graph, Socket
from .operations import Operation
from .terms import Term, Unsupported, grey

CURVE_SAMPLES = 257

# Nodes that change their Color input by their other inputs, which are listed in order.
ADJUSTMENTS: dict[str, tuple[Callable[..., Array], tuple[int, ...]]] = {
    "INVERT": (operations.invert, (0,)),
    "GAMMA": (operations.gamma, (1,)),
    "BRIGHTCONTRAST": (operations.bright_contrast, (1, 2)),
    "HUE_SAT": (operations.hue_saturation, (0, 1, 2, 3)),
}

# What some nodes that Inkray cannot follow give over most of a picture.
TYPICAL = {"FRESNEL": grey(0.1), "LAYER_WEIGHT": grey(0.1), "TEX_SKY": Term((0.35, 0.5, 0.8))}


class Colors:
    """`approximated` gathers the names of the nodes that could not be followed exactly."""

    def __init__(self, lit_color: Callable[[Socket], Term]) -> None:
        self.graph = Graph()
        self.approximated: dict[str, None] = {}
        self._lit_color = lit_color
        self._known: dict[Socket, Term] = {}

    def approximate(self, node: bpy.types.Node) -> None:
        self.approximated[node.label or node.name] = None

    def term(self, socket: Socket) -> Term:
        source = self.graph.source(socket)
        if not source.socket.is_output:
            term = _own_value(source.socket)
        elif source in self._known:
            term = self._known[source]
        else:
            try:
                term = self._evaluate(source)
            except Unsupported:
                self.approximate(source.node)
                term = self.stand_in(source)
            self._known[source] = term
        if socket.socket.type == "VALUE" and source.socket.type == "RGBA":
            try:
                return terms.to_number(term)
            except Unsupported:
                self.approximate(source.node)
        return term

    def constant(self, socket: Socket) -> operations.RGB:
        """For an input that cannot vary. One that does counts as the value typed into it."""
        term = self.term(socket)
        if term.is_constant:
            return term.factor
        self.approximate(socket.node)
        return _own_value(socket.socket).factor

    def number(self, socket: Socket) -> float:
        return sum(self.constant(socket)) / 3

    def stand_in(self, output: Socket) -> Term:
        """A sensible colour for a node: what passes through it, or the mean of its colours."""
        node = output.node
        if node.type in TYPICAL:
            return TYPICAL[node.type]
        inputs = [Socket(x, output.groups) for x in node.inputs if x.enabled and x.type == "RGBA"]
        if output.socket.type != "RGBA" or not inputs:
            return grey(0.5)
        found = [self.term(each) for each in inputs]
        if varying := [term for term in found if not term.is_constant]:
            return max(varying, key=lambda term: term.sample is not None)
        return Term(tuple(sum(term.factor[i] for term in found) / len(found) for i in range(3)))

    def _evaluate(self, output: Socket) -> Term:
        node = output.node
        if node.type in ADJUSTMENTS:
            function, indices = ADJUSTMENTS[node.type]
            arguments = tuple(self.number(output.input(i)) for i in indices)
            return terms.apply(self.term(output.input("Color")), Operation(function, arguments))
        if node.type not in self.NODES:
            raise Unsupported
        return self.NODES[node.type](self, output)

    def _value(self, output: Socket) -> Term:
        return _own_value(output.socket)

    def _image(self, output: Socket) -> Term:
        return textures.read(self, output)

    def _attribute(self, output: Socket) -> Term:
        node = output.node
        if node.type == "VERTEX_COLOR":
            return Term(attribute=node.layer_name)
        if node.attribute_type != "GEOMETRY":
            raise Unsupported
        return Term(attribute=node.attribute_name)

    def _mix(self, output: Socket) -> Term:
        node = output.node
        data_type = getattr(node, "data_type", "RGBA")
        if data_type not in ("RGBA", "FLOAT"):
            raise Unsupported
        blend = node.blend_type if data_type == "RGBA" else "MIX"
        term = terms.mix(blend, *(self.term(output.input(i)) for i in range(3)))
        is_clamped = node.use_clamp if node.type == "MIX_RGB" else node.clamp_result
        return _clamped(term) if is_clamped and data_type == "RGBA" else term

    def _math(self, output: Socket) -> Term:
        node = output.node
        inputs = [self.term(Socket(x, output.groups)) for x in node.inputs if x.enabled]
        if node.operation == "MULTIPLY":
            term = terms.multiply(*inputs)
        elif node.operation == "GREATER_THAN" and inputs[0].is_lit and inputs[1].is_constant:
            term = _banded(inputs[0], [(0, (0, 0, 0), 0), (inputs[1].number, terms.WHITE, 0)])
        elif node.operation in operations.MATH:
            term = terms.combine(Operation(operations.math, (node.operation,)), inputs)
        else:
            raise Unsupported
        return _clamped(term) if node.use_clamp else term

    def _ramp(self, output: Socket) -> Term:
        ramp, term = output.node.color_ramp, self.term(output.input(0))
        bands = ramps.bands_of(ramp)
        if output.socket.type == "VALUE":
            raise Unsupported
        if term.is_lit:
            if term.sample or term.attribute is not None:
                self.approximate(output.node)
            return _banded(term, bands)
        if ramp.interpolation == "CONSTANT":
            starts, colors, _ = zip(*bands, strict=True)
            return terms.apply(term, Operation(operations.steps, (starts, colors)))
        rows = tuple(
            tuple(ramp.evaluate(i / (CURVE_SAMPLES - 1))[:3]) for i in range(CURVE_SAMPLES)
        )
        return terms.apply(term, Operation(operations.look_up, (rows,)))

    def _separate(self, output: Socket) -> Term:
        if getattr(output.node, "mode", "RGB") != "RGB":
            raise Unsupported
        index = list(output.node.outputs).index(output.socket)
        term = self.term(output.input(0))
        return terms.apply(term, Operation(operations.channel, (index,)))

    def _grey(self, output: Socket) -> Term:
        return terms.to_number(self.term(output.input(0)))

    def _shader_to_rgb(self, output: Socket) -> Term:
        if output.socket.type == "VALUE":
            return Term()
        return replace(self._lit_color(output.input(0)), is_lit=True)

    def _light_path(self, output: Socket) -> Term:
        self.approximate(output.node)
        return grey(output.socket.name == "Is Camera Ray")

    def _geometry(self, output: Socket) -> Term:
        if output.socket.name != "Backfacing":
            raise Unsupported
        self.approximate(output.node)
        return grey(0)

    NODES: dict[str, Callable[["Colors", Socket], Term]] = {
        "RGB": _value,
        "VALUE": _value,
        "TEX_IMAGE": _image,
        "TEX_ENVIRONMENT": _image,
        "VERTEX_COLOR": _attribute,
        "ATTRIBUTE": _attribute,
        "MIX": _mix,
        "MIX_RGB": _mix,
        "MATH": _math,
        "VALTORGB": _ramp,
        "SEPRGB": _separate,
        "SEPARATE_COLOR": _separate,
        "RGBTOBW": _grey,
        "SHADERTORGB": _shader_to_rgb,
        "LIGHT_PATH": _light_path,
        "NEW_GEOMETRY": _geometry,
    }


def _own_value(socket: bpy.types.NodeSocket) -> Term:
    if socket.type not in ("RGBA", "VECTOR", "VALUE", "INT", "BOOLEAN"):
        return grey(0)
    value = socket.default_value
    return Term((*value, 0)[:3]) if socket.type in ("RGBA", "VECTOR") else grey(value)


def _clamped(term: Term) -> Term:
    is_baked = term.sample is not None and bool(term.sample.operations)
    if is_baked or term.bands or not all(0 <= x <= 1 for x in term.factor):
        return terms.apply(term, Operation(operations.clamp))
    return term  # no need to bake an image that is only tinted


def _banded(light: Term, bands: list[ramps.Band]) -> Term:
    """The ramp sees the light times the shader's colour, where steps see the light alone."""
    gain = max(light.number, 1e-3)
    return Term(bands=tuple((min(x / gain, 1), color, soft / gain) for x, color, soft in bands))
