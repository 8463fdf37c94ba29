"""The shader nodes, and Shader to RGB."""

from dataclasses import replace

import bpy

from . import closures
from .builder import Builder
from .closures import BLACK, CLEAR, Closure, Paint, glow, painted
from .values import HALF, ONE, TWO, ZERO, Missing, Value, literal, number
from .walk import Node, translates

MIRROR_ROUGHNESS = 0.15  # a rougher Glossy shader is drawn as paint
UNDRAWN_LAYERS = (
    *("Subsurface Weight", "Coat Weight", "Sheen Weight"),
    *("Subsurface", "Clearcoat", "Sheen"),
)


def diffuse_light(g: Builder, color: Value, normal: Value) -> Value:
    return color if g.is_fully_lit else g.times(color, g.add("diffuse_light", normal))


def glossy_light(g: Builder, normal: Value, roughness: Value, facing: Value, edge: Value) -> Value:
    if g.is_fully_lit or (facing, edge) == (ZERO, ZERO):
        return ZERO
    return g.add("glossy_light", normal, roughness, facing, edge)


def matte(g: Builder, color: Value, normal: Value) -> Closure:
    return painted(Paint(color, normal), lambda: diffuse_light(g, color, normal))


@translates("ShaderNodeBsdfDiffuse", "ShaderNodeBsdfToon")
def diffuse(n: Node, output: str) -> Closure:
    return matte(n.graph, n["Color"], n.normal())


@translates("ShaderNodeBsdfTranslucent")
def translucent(n: Node, output: str) -> Closure:
    g, color, normal = n.graph, n["Color"], n.normal()
    g.approximate(n.node)
    return painted(Paint(color, normal), lambda: diffuse_light(g, color, g.negated(normal)))


def _dielectric_color(n: Node, base: Value) -> Value:
    """What the Principled BSDF reflects head on, where it is not metal."""
    g, tint = n.graph, n["Specular Tint"]
    if "Specular" in n:
        hue = g.add("divide", base, g.add("dot", base, g.luminance_weights))
        return g.times(g.times(n["Specular"], number(0.08)), g.mix(ONE, hue, tint))
    ratio = g.add("divide", g.add("subtract", n["IOR"], ONE), g.plus(n["IOR"], ONE))
    return g.times(g.times(g.times(ratio, ratio), g.times(TWO, n["Specular IOR Level"])), tint)


@translates("ShaderNodeBsdfPrincipled")
def principled(n: Node, output: str) -> Closure:
    g = n.graph
    if any(key in n and n[key] != ZERO for key in UNDRAWN_LAYERS):
        g.approximate(n.node)
    base, normal, roughness = n["Base Color"], n.normal(), n["Roughness"]
    metallic, cover, strength = (
        g.saturate(n["Metallic"]),
        g.saturate(n["Alpha"]),
        n["Emission Strength"],
    )
    emission = ZERO if strength == ZERO else n.first("Emission Color", "Emission")
    emission = ZERO if isinstance(emission, Missing) else g.times(emission, strength)
    glass = g.saturate(n.first("Transmission Weight", "Transmission"))
    glass = g.times(glass, g.rest(metallic))
    is_thin = "Thin Wall" in n and n["Thin Wall"] == ONE

    def light() -> Value:
        dielectric = _dielectric_color(n, base)
        facing = g.mix(dielectric, base, metallic)
        # With no reflection head on, there is none edge on either.
        edge = g.saturate(g.add("dot", facing, number(50 / 3)))
        share = g.times(g.rest(metallic), g.rest(glass))
        if "Specular" not in n:  # from 4.0, the matte layer gets what the glossy one lets through
            share = g.times(share, g.add("multiply_add", dielectric, number(-1.3), ONE))
        matte_color = base if g.is_fully_lit else g.times(base, share)
        total = g.plus(diffuse_light(g, matte_color, normal), emission)
        return g.times(g.plus(total, glossy_light(g, normal, roughness, facing, edge)), cover)

    paint = Paint(base, normal, metallic, roughness, glass=glass, ior=ONE if is_thin else n["IOR"])
    return replace(painted(paint, light), cover=cover, emission=emission)


@translates("ShaderNodeEeveeSpecular")
def specular(n: Node, output: str) -> Closure:
    g, base, normal, roughness = n.graph, n["Base Color"], n.normal(), n["Roughness"]
    cover, emission = g.rest(g.saturate(n["Transparency"])), n["Emissive Color"]
    if n["Clear Coat"] != ZERO:
        g.approximate(n.node)

    def light() -> Value:
        shine = glossy_light(g, normal, roughness, n["Specular"], ONE)
        return g.times(g.plus(g.plus(diffuse_light(g, base, normal), shine), emission), cover)

    closure = painted(Paint(base, normal, roughness=roughness), light)
    return replace(closure, cover=cover, emission=emission)


@translates("ShaderNodeBsdfGlossy", "ShaderNodeBsdfAnisotropic", "ShaderNodeBsdfMetallic")
def glossy(n: Node, output: str) -> Closure:
    g, color, normal = n.graph, n.first("Color", "Base Color"), n.normal()
    roughness = ZERO if n.node.distribution == "SHARP" else n["Roughness"]
    known = literal(roughness)
    mirror = ONE if known and known[0] <= MIRROR_ROUGHNESS + 1e-6 else ZERO
    return painted(
        Paint(color, normal, ONE, roughness, mirror),
        lambda: glossy_light(g, normal, roughness, color, n.first("Edge Tint", "Color")),
    )


@translates("ShaderNodeBsdfGlass", "ShaderNodeBsdfRefraction")
def glass(n: Node, output: str) -> Closure:
    g, color, normal, ior = n.graph, n["Color"], n.normal(), n["IOR"]

    def light() -> Value:
        """EEVEE sees only the world through it there."""
        shine = glossy_light(g, normal, n["Roughness"], number(0.04), ONE)
        return g.times(color, g.plus(shine, diffuse_light(g, HALF, g.negated(normal))))

    return painted(Paint(color, normal, roughness=ZERO, glass=ONE, ior=ior), light)


@translates("ShaderNodeEmission", "ShaderNodeBackground")
def emission(n: Node, output: str) -> Closure:
    strength = n["Strength"]
    return glow(ZERO if strength == ZERO else n.graph.times(n["Color"], strength))


@translates("ShaderNodeBsdfTransparent")
def transparent(n: Node, output: str) -> Closure:
    color = n["Color"]
    return CLEAR if n.graph.fold(color) == (1, 1, 1) else closures.pane(n.graph, color)


@translates("ShaderNodeHoldout")
def holdout(n: Node, output: str) -> Closure:
    return Closure(holdout=ONE)


def _is_backfacing(g: Builder, value: Value) -> bool:
    return g.result.operation_of(value) == "backfacing"


@translates("ShaderNodeMixShader")
def mix(n: Node, output: str) -> Closure:
    g, given = n.graph, n["Fac"]
    factor = g.saturate(given)
    if factor in (ZERO, ONE):
        return n.shader("Shader" if factor == ZERO else "Shader_001") or BLACK
    a, b = n.shader("Shader") or BLACK, n.shader("Shader_001") or BLACK
    if b.cover == ZERO and _is_backfacing(g, given):
        return replace(a, two_sided=False)
    return closures.mix(g, a, b, factor)


@translates("ShaderNodeAddShader")
def add(n: Node, output: str) -> Closure | None:
    a, b = n.shader("Shader"), n.shader("Shader_001")
    return closures.add(n.graph, a, b) if a and b else a or b


@translates("ShaderNodeShaderToRGB")
def shader_to_rgb(n: Node, output: str) -> Value:
    closure = n.shader("Shader") or BLACK
    if output == "Alpha":
        return closure.cover
    n.graph.has_shader_to_rgb = True
    is_material = isinstance(n.graph.owner, bpy.types.Material)
    return closure.light() if is_material else closure.emission
