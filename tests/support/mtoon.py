"""MToon 1.0 and 0.x in NumPy, from the VRM specification and the Unity shaders.

Parameters have the names of the `mtoon.*` keys, and are numbers or a value for each point.
"""

import numpy as np

from .formulas import dot, grey, mix, rgb, sat, unit

UP = np.array([0.0, 1, 0])


def irradiance(coefficients, normal):
    x, y, z = np.moveaxis(np.asarray(normal, float), -1, 0)
    basis = (np.ones_like(x), y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y)
    return np.stack(basis, -1) @ coefficients


def matcap_uv(normal, view, up=None):
    """As 1.0 has it, or as 0.x does if the camera's `up` is given."""
    if up is None:
        right = unit(np.stack([view[..., 2], 0 * view[..., 0], -view[..., 0]], -1))
        above, radius = np.cross(view, right), 0.495
    else:
        above = unit(up - view * grey(dot(view, up)))
        right, radius = np.cross(above, view), 0.5
    return 0.5 + radius * dot(right, normal), 0.5 + radius * dot(above, normal)


def _further(normal, light):
    wrap = 0.5 * (1 + np.minimum(0, dot(normal, light.direction)))
    return rgb(light.color) * grey(light.attenuation * wrap)


def vrm1(
    normal,
    view,
    lights,
    lit,
    shade,
    ambient=np.zeros((9, 3)),  # noqa: B008
    shift=0.0,
    toony=0.9,
    equalization=0.9,
    matcap=0.0,
    rim_color=0.0,
    rim_power=5.0,
    rim_lift=0.0,
    rim_mix=1.0,
    rim_map=1.0,
):
    """The first light is the main one, whose attenuation is its shadow."""

    def ramp(light):
        x = dot(normal, light.direction) + shift
        return sat((x + 1 - toony) / (2 * (1 - toony))) if toony < 1 else 1.0 * (x > 0)

    main, *others = lights
    direct = mix(shade, lit, grey(ramp(main) * main.attenuation)) * main.color
    lighting = main.color + irradiance(ambient, normal)
    for light in others:
        direct = direct + mix(shade, lit, grey(ramp(light))) * _further(normal, light)
        lighting = lighting + _further(normal, light)
    even = (irradiance(ambient, UP) + irradiance(ambient, -UP)) / 2
    indirect = lit * mix(irradiance(ambient, normal), even, equalization)
    fresnel = sat(1 - dot(normal, view) + rim_lift) ** max(rim_power, 1e-5)
    rim = (matcap + rgb(rim_color) * grey(fresnel)) * rim_map * mix(1, lighting, rim_mix)
    return direct + indirect + rim


def vrm0(
    normal,
    view,
    lights,
    lit,
    shade,
    ambient=np.zeros((9, 3)),  # noqa: B008
    shift=0.0,
    toony=0.9,
    equalization=0.9,
    matcap=0.0,
    rim_color=0.0,
    rim_power=5.0,
    rim_lift=0.0,
    rim_mix=1.0,
    rim_map=1.0,
    receive=1.0,
    grade=0.0,
    whiten=0.0,
):
    """`grade` is what the grade map takes away."""

    def ramp(light, seen):
        x = (dot(normal, light.direction) + 1) * seen * mix(1, seen, receive) * (1 - grade) - 1
        return grey(sat((x - shift) / max(mix(1, shift, toony) - shift, 1e-5)))

    def whitened(color):
        return mix(color, np.max(color, -1, keepdims=True), whiten)

    main, *others = (light._replace(color=whitened(rgb(light.color))) for light in lights)
    even = (irradiance(ambient, UP) + irradiance(ambient, -UP)) / 2
    indirect = whitened(mix(even, irradiance(ambient, normal), 1 - equalization))
    color = mix(shade, lit, ramp(main, main.attenuation)) * main.color + indirect * lit
    color, lighting = np.minimum(color, lit), main.color + indirect
    for light in others:
        color = color + mix(shade, lit, ramp(light, 1.0)) * _further(normal, light)
        lighting = lighting + _further(normal, light)
    fresnel = sat(1 - dot(normal, view) + rim_lift) ** rim_power
    return color + rgb(rim_color) * rim_map * grey(fresnel) * mix(1, lighting, rim_mix) + matcap
