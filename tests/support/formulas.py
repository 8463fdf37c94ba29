"""The five lighting models in NumPy, written from their published formulas, not from the kernel.

Vectors and colours are arrays whose last axis has three entries; other quantities lack that axis.
Everything broadcasts, so that a map is an array in place of a constant. Colours are linear.
"""

from functools import reduce
from typing import Any, NamedTuple

import numpy as np


class Light(NamedTuple):
    """What a light hands to a model."""

    direction: Any  # a unit vector towards the light
    color: Any = 1.0  # what a white matte surface facing the light shows
    attenuation: Any = 1.0


def dot(a, b):
    return np.sum(np.multiply(a, b), axis=-1)


def unit(v):
    v = np.asarray(v, float)
    return v / np.maximum(np.linalg.norm(v, axis=-1, keepdims=True), 1e-30)


def sat(x):
    return np.clip(x, 0.0, 1.0)


def mix(a, b, t):
    return np.asarray(a) + np.subtract(b, a) * t


def grey(x):
    """Lets a number for each point multiply a colour."""
    return np.asarray(x, float)[..., None]


def rgb(color):
    return np.ones(3) * color


def smoothstep(low, high, x):
    t = sat((x - low) / np.maximum(np.subtract(high, low), 1e-30))
    return t * t * (3 - 2 * t)


def combined(colors, how="add"):
    return reduce(np.add if how == "add" else np.maximum, colors, np.zeros(3))


def sun_color(strength):
    return np.divide(strength, np.pi)


def lamp_color(watts, distance):
    return watts / (4 * np.pi**2 * np.square(distance))


def srgb_to_linear(c):
    c = np.asarray(c, float)
    return np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(c):
    c = sat(c)
    return np.where(c <= 0.0031308, c * 12.92, 1.055 * c ** (1 / 2.4) - 0.055)


def toon(
    normal,
    light,
    base,
    steps=((0.3, 0.4), (0.6, 0.7), (0.9, 1.0)),
    floor=0.1,
    ambient=0.05,
    emission=0.0,
):
    """`steps` holds (threshold, level or colour) pairs in rising order."""
    d = light.attenuation * np.maximum(dot(normal, light.direction), 0)
    level = rgb(floor)
    for threshold, value in steps:
        level = np.where(grey(d > threshold), rgb(value), level)
    return ambient + level * base * light.color + emission


def halftone_intensity(normal, light):
    return sat(light.attenuation * (dot(normal, light.direction) + 1) / 2)


def halftone_position(width, height, tiling=(1, 1), offset=(0, 0)):
    """The pattern's coordinates at each pixel's centre, top row first, counted from bottom left."""
    x, y = np.meshgrid((np.arange(width) + 0.5) / width, 1 - (np.arange(height) + 0.5) / height)
    return (x * tiling[0] + offset[0]) * width / height, y * tiling[1] + offset[1]


def halftone(
    normal,
    lights,
    base,
    pattern,
    in_min=0.0,
    in_max=1.0,
    out_min=0.0,
    out_max=1.0,
    antialias=True,
    emission=0.0,
    combine="add",
):
    """`pattern` is the pattern's value in each pixel of the picture."""
    t = mix(out_min, out_max, (pattern - in_min) / (in_max - in_min))
    w = sum(np.abs(slope) for slope in np.gradient(t)) / 2

    def under(light):
        i = halftone_intensity(normal, light)
        return grey(smoothstep(t - w, t + w, i) if antialias else i >= t) * base * light.color

    return combined(map(under, lights), combine) + emission


def cel(
    normal,
    view,
    lights,
    color=0.6,
    color_scale=1.0,
    base_map=1.0,
    shade1_color=0.4,
    shade2_color=0.2,
    shade1_map=1.0,
    shade2_map=1.0,
    base_in_shade1=False,
    base_in_shade2=False,
    shade1_in_shade2=False,
    color_in_shades=False,
    base_step=0.8,
    base_feather=0.001,
    shade_step=0.5,
    shade_feather=0.001,
    specular_color=1.0,
    specular_size=0.3,
    specular_map=1.0,
    shadow_cover=0.5,
    shadow_mode="shade",
    emission=0.0,
    combine="add",
):
    """The first of `lights` is the main one."""
    scale = rgb(color_scale)
    base = rgb(color) * scale * base_map
    first = rgb(shade1_color) * scale * shade1_map * (base_map if base_in_shade1 else 1)
    second = rgb(shade2_color) * scale * shade2_map * (base_map if base_in_shade2 else 1)
    if shade1_in_shade2:
        second = second * first
    if color_in_shades:
        first, second = first * rgb(color), second * rgb(color)

    def ramp(step, h, feather):
        return grey(sat((step - h) / feather) if feather else h < step)

    def under(index, light):
        h = (dot(normal, light.direction) + 1) / 2
        shade = mix(first, second, ramp(shade_step, h, shade_feather))
        diffuse = mix(base, shade, ramp(base_step, h, base_feather))
        half = unit(np.add(light.direction, view))
        mask = (dot(normal, half) + 1) / 2 >= 1 - specular_size**5
        highlight = grey(mask) * rgb(specular_color) * specular_map
        scaled = rgb(light.color) * base_step
        if index > 0:
            return grey(h * light.attenuation) * scaled * (diffuse + highlight)
        s = grey(np.where(h > shadow_cover, light.attenuation, 1.0))
        if shadow_mode == "black":
            return scaled * (diffuse + highlight) * s
        return scaled * (mix(second, diffuse, s) + highlight * s)

    return combined((under(*pair) for pair in enumerate(lights)), combine) + emission


def harmonics(directions, radiance, solid_angles):
    """OpenLit's c0 to c8, a colour each, of radiance sampled over the sphere in a Y-up frame."""
    x, y, z = np.moveaxis(directions, -1, 0)
    polynomials = (np.ones_like(x), y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y)
    norms = (0.282095, *[0.488603] * 3, 1.092548, 1.092548, 0.315392, 1.092548, 0.546274)
    factors = (0.282095, *[0.325735] * 3, 0.273137, 0.273137, 0.078848, 0.273137, 0.136569)
    return np.array(
        [
            factor * (grey(norm * polynomial * solid_angles) * radiance).reshape(-1, 3).sum(0)
            for polynomial, norm, factor in zip(polynomials, norms, factors, strict=True)
        ]
    )


def uniform_harmonics(color):
    return np.vstack([rgb(color), np.zeros((8, 3))])


def fill_attenuation(distance, reach):
    q = 25 * np.square(distance / reach)
    return sat(sat(0.111375 * (25 - q)) / (0.987725 + q))


def openlit(
    normal,
    sun,
    base,
    c=None,
    others=(),
    fills=0.0,
    override=(0.001, 0.002, 0.001),
    minimum=0.05,
    maximum=1.0,
    threshold=0.0,
    monochrome=0.0,
    as_unlit=0.0,
    alpha=1.0,
    alpha_boost=10.0,
    fill_strength=0.0,
    emission=0.0,
):
    """`c` comes from `harmonics`; `fills` is the sum of fill lights' colours times attenuations."""
    c = np.zeros((9, 3)) if c is None else c
    color = rgb(sun.color)
    g = np.array([c[3].mean(), c[1].mean(), c[2].mean()])
    weighted = dot(color, (0.0396819, 0.4580218, 0.0060965)) * np.asarray(sun.direction)
    direction = unit(weighted + np.array([g[0], abs(g[1]), g[2]]) + override)
    total = weighted + g
    ux, uy, uz = 2 / 3 * unit(total) if dot(total, total) >= 1e-6 else np.zeros(3)
    even = c[0] - c[6] + c[4] * ux * uy + c[5] * uy * uz + 3 * c[6] * uz**2 + c[7] * uz * ux
    even = even + c[8] * (ux**2 - uy**2)
    odd = c[3] * ux + c[1] * uy + c[2] * uz
    lit = np.clip(even + odd + color, minimum, maximum)
    lit = mix(mix(lit, lit.mean(), monochrome), 1.0, as_unlit)
    dark = np.clip(even - odd, 0, maximum)
    f = grey((dot(normal, direction) > threshold) * sun.attenuation)
    fill = np.minimum(fill_strength * fills, maximum)
    result = base * np.minimum(mix(dark, lit, f) + fill, maximum)
    for light in others:
        share = light.attenuation * (dot(normal, light.direction) > threshold)
        share = share * sat(alpha * alpha_boost)
        result = np.maximum(result, grey(share) * base * light.color)
    return result + emission


def pbr(normal, view, lights, base, metallic=0.0, roughness=0.5, lobe="ggx", emission=0.0):
    base, metallic, roughness = rgb(base), grey(metallic), grey(roughness)
    alpha = np.maximum(roughness**2, 0.001) if lobe == "ggx" else (roughness + 1) ** 4
    k = (roughness + 1) ** 2 / 8
    f0 = mix(0.04, base, metallic)

    def cosine(a, b):
        return grey(np.maximum(dot(a, b), 0))

    def under(light):
        half = unit(np.add(light.direction, view))
        nl, nv = cosine(normal, light.direction), cosine(normal, view)
        fresnel = f0 + (1 - f0) * (1 - cosine(half, view)) ** 5
        d = alpha**2 / (np.pi * (cosine(normal, half) ** 2 * (alpha**2 - 1) + 1) ** 2)
        g = nv / (nv * (1 - k) + k) * nl / (nl * (1 - k) + k)
        diffuse = (1 - fresnel) * (1 - metallic) * base / np.pi
        specular = d * fresnel * g / (4 * nl * nv + 0.001)
        return (diffuse + specular) * np.pi * light.color * grey(light.attenuation) * nl

    return combined(map(under, lights)) + emission
