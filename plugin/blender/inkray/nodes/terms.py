"""The colours that the library can draw: a constant, times an image, a mesh's colours and bands."""

from dataclasses import dataclass, replace

import bpy

from ..native import Filter, Wrap
from ..settings.ramps import Band
from . import operations
from .operations import RGB, Operation

WHITE = (1.0, 1.0, 1.0)


class Unsupported(Exception):
    """The result has no such form."""


@dataclass(frozen=True)
class Sample:
    image: bpy.types.Image
    uv: str = ""
    wrap: Wrap = Wrap.REPEAT
    filter: Filter = Filter.LINEAR
    transform: tuple[float, ...] | None = None
    is_alpha: bool = False
    rotation: float = 0  # of an environment about Z, in radians
    operations: tuple[Operation, ...] = ()  # to be baked into the image


@dataclass(frozen=True)
class Term:
    """A number is a grey."""

    factor: RGB = WHITE
    sample: Sample | None = None
    attribute: str | None = None  # a colour attribute's name; empty for the mesh's default
    bands: tuple[Band, ...] = ()  # a function of the light, the first being the floor
    is_lit: bool = False  # times the light itself, as Shader to RGB gives it

    @property
    def is_constant(self) -> bool:
        return self == Term(self.factor)

    @property
    def number(self) -> float:
        return sum(self.factor) / 3

    @property
    def is_grey(self) -> bool:
        return max(self.factor) == min(self.factor)


def grey(number: float) -> Term:
    return Term((float(number),) * 3)


def _product(a: RGB, b: RGB) -> RGB:
    return tuple(x * y for x, y in zip(a, b, strict=True))


def multiply(a: Term, b: Term) -> Term:
    both_attributes = a.attribute is not None and b.attribute is not None
    if (a.sample and b.sample) or (a.bands and b.bands) or both_attributes:
        raise Unsupported
    return Term(
        _product(a.factor, b.factor),
        a.sample or b.sample,
        b.attribute if a.attribute is None else a.attribute,
        a.bands or b.bands,
        a.is_lit or b.is_lit,
    )


def apply(term: Term, operation: Operation) -> Term:
    """Works out a constant or bands at once. An image takes the operation when it is read."""
    if term.is_constant:
        return Term(tuple(map(float, operation(term.factor))))
    if term == Term(term.factor, bands=term.bands):
        return Term(
            bands=tuple(
                (start, tuple(map(float, operation(_product(color, term.factor)))), softness)
                for start, color, softness in term.bands
            )
        )
    if term.sample and term == Term(term.factor, term.sample):
        tint = () if term.factor == WHITE else (Operation(operations.scale, (term.factor,)),)
        chain = (*term.sample.operations, *tint, operation)
        return Term(sample=replace(term.sample, operations=chain))
    raise Unsupported


def combine(function: Operation, inputs: list[Term]) -> Term:
    """Applies `mix` or `math` to inputs that are constant but for one term."""
    varying = {term for term in inputs if not term.is_constant} or {inputs[0]}
    if len(varying) > 1:
        raise Unsupported
    term = varying.pop()
    others = [None if each == term else each.factor for each in inputs]
    return apply(term, Operation(function.function, (*function.arguments, *others)))


def mix(blend: str, factor: Term, a: Term, b: Term) -> Term:
    if factor.is_constant and factor.number <= 0:
        return a
    if factor.is_constant and factor.number >= 1 and blend in ("MIX", "MULTIPLY"):
        return b if blend == "MIX" else multiply(a, b)
    if blend == "MULTIPLY":
        return multiply(a, mix("MIX", factor, Term(), b))
    if blend not in operations.BLENDS:
        raise Unsupported
    shared = replace(a, factor=WHITE)
    if blend == "MIX" and not a.is_constant and shared == replace(b, factor=WHITE):
        return multiply(shared, mix(blend, factor, Term(a.factor), Term(b.factor)))
    return combine(Operation(operations.mix, (blend,)), [factor, a, b])


def to_number(term: Term) -> Term:
    """What Blender makes of a colour that is plugged into a number."""
    if term.is_constant and term.is_grey:
        return term
    if term.is_lit:  # kept for the ramp that should follow
        return replace(term, factor=to_number(Term(term.factor)).factor)
    return apply(term, Operation(operations.luminance))
