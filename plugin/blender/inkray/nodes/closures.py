"""Shaders, and how they mix. A lighting model lights one surface, so BSDFs blend into one."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache

from .builder import Builder
from .values import HALF, ONE, TWO, ZERO, Value, number


@dataclass(frozen=True)
class Paint:
    """The part of a shader that reflects light. `mirror` and `glass` are shares of it."""

    color: Value
    normal: Value
    metallic: Value = ZERO
    roughness: Value = ONE
    mirror: Value = ZERO
    glass: Value = ZERO
    ior: Value = number(1.45)  # noqa: RUF009


@dataclass(frozen=True)
class Closure:
    """All but `cover` and `light` are as if the surface were opaque."""

    cover: Value = ONE
    paint: Paint | None = None
    painted: Value = ZERO  # the share that the paint has
    emission: Value = ZERO
    holdout: Value = ZERO
    two_sided: bool = True
    light: Callable[[], Value] = lambda: ZERO  # what Shader to RGB makes of it


BLACK = Closure()
CLEAR = Closure(cover=ZERO)


def glow(color: Value) -> Closure:
    return Closure(emission=color, light=lambda: color)


def painted(paint: Paint, light: Callable[[], Value]) -> Closure:
    return Closure(paint=paint, painted=ONE, light=cache(light))


def _share_of_second(g: Builder, a: Value, b: Value, factor: Value) -> tuple[Value, Value]:
    """The mix of two amounts, and how much of that is the second."""
    total = g.mix(a, b, factor)
    return total, factor if a == b else g.add("divide", g.times(b, factor), total)


def _mix_paints(g: Builder, a: Paint, b: Paint, share: Value) -> Paint:
    names = [each.name for each in fields(Paint)]
    mixed = {name: g.mix(getattr(a, name), getattr(b, name), share) for name in names}
    if a.mirror != b.mirror and ONE in (a.mirror, b.mirror):  # paint under a glossy coat
        mixed["color"] = b.color if a.mirror == ONE else a.color
    if ZERO in (a.glass, b.glass) or ONE in (a.ior, b.ior):
        mixed["ior"] = a.ior if b.glass == ZERO or (a.glass != ZERO and b.ior == ONE) else b.ior
    return Paint(**mixed)


def mix(g: Builder, a: Closure, b: Closure, factor: Value) -> Closure:
    light = cache(lambda: g.mix(a.light(), b.light(), factor))
    if a.cover == ZERO:
        return replace(b, cover=g.times(b.cover, factor), light=light)
    if b.cover == ZERO:
        return replace(a, cover=g.times(a.cover, g.rest(factor)), light=light)
    cover, share = _share_of_second(g, a.cover, b.cover, factor)
    amount, paint_share = _share_of_second(g, a.painted, b.painted, share)
    paint = _mix_paints(g, a.paint, b.paint, paint_share) if a.paint and b.paint else None
    return Closure(
        cover,
        paint or a.paint or b.paint,
        amount,
        g.mix(a.emission, b.emission, share),
        g.mix(a.holdout, b.holdout, share),
        a.two_sided or b.two_sided,
        light,
    )


def pane(g: Builder, color: Value) -> Closure:
    """Tints what lies behind it, and does not bend it."""
    return Closure(paint=Paint(color, g.normal, glass=ONE, ior=ONE), painted=ONE)


def add(g: Builder, a: Closure, b: Closure) -> Closure:
    light = cache(lambda: g.plus(a.light(), b.light()))
    a, b = (pane(g, ONE) if each.cover == ZERO else each for each in (a, b))
    emission = g.plus(g.times(a.emission, a.cover), g.times(b.emission, b.cover))
    if a.paint and b.paint:
        both = mix(g, a, b, HALF)
        assert both.paint
        if a.paint.mirror == b.paint.mirror:
            both = replace(both, paint=replace(both.paint, color=g.times(both.paint.color, TWO)))
    else:
        both = b if b.paint or (not a.paint and a.cover == ONE) else a
    if both.cover != ONE and emission != ZERO:
        # Light is added even where nothing covers, which takes a pane.
        both = mix(g, pane(g, ONE), replace(both, cover=ONE), both.cover)
    holdout = g.saturate(g.plus(a.holdout, b.holdout))
    return replace(both, emission=emission, holdout=holdout, light=light)
