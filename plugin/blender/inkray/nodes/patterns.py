"""The procedural textures. Each has the pattern that the running Blender draws."""

import bpy

from .values import ONE, ZERO, Grey, Value, nth, number
from .walk import Node, translates

_VERSION = bpy.app.version
# Before 4.1, noise did not repeat far from the origin, and its roughness stopped at 1.
_FAR = "repeat" if _VERSION >= (4, 1) else "unbounded"
_VORONOI_HASH = "pcg" if _VERSION >= (5, 0) else "jenkins"
_VORONOI_FARTHEST = number(1e18 if _VERSION >= (4, 0) else 8)
_MAGIC_WRAP = "after_scale" if _VERSION >= (5, 0) else "before_scale"


def _place(n: Node, dimensions: str, implicit: bool = True) -> tuple[Value, Value]:
    """Vector and W. One that these dimensions hide is not read."""
    w = n["W"] if dimensions in ("1D", "4D") else ZERO
    if dimensions == "1D":
        return ZERO, w
    return n.texture_vector() if implicit else n["Vector"], w


def _roughness(n: Node, key: str) -> Value:
    return n[key] if _VERSION >= (4, 1) else n.graph.saturate(n[key])


def _grey(value: Value, output: str) -> Value:
    return Grey(value) if output == "Color" else value


@translates("ShaderNodeTexNoise")
def noise(n: Node, output: str) -> Value:
    g, node = n.graph, n.node
    dimensions, kind = node.noise_dimensions, getattr(node, "noise_type", "FBM")
    color = g.add(
        "noise",
        g.option("noise", "dimensions", dimensions[0]),
        g.option("noise", "type", kind.lower()),
        g.option("noise", "far", _FAR),
        g.option("noise", "range", "normalized" if getattr(node, "normalize", True) else "raw"),
        *_place(n, dimensions),
        n["Scale"],
        n["Detail"],
        _roughness(n, "Roughness"),
        n.get("Lacunarity", 2),
        *((ZERO, ZERO) if kind == "FBM" else (n["Offset"], n["Gain"])),
        n["Distortion"],
    )
    return color if output == "Color" else g.add("separate", color)


@translates("ShaderNodeTexMusgrave")
def musgrave(n: Node, output: str) -> Value:
    g, dimensions = n.graph, n.node.musgrave_dimensions
    return g.add(
        "musgrave",
        g.option("musgrave", "dimensions", dimensions[0]),
        g.option("musgrave", "type", n.node.musgrave_type.lower()),
        *_place(n, dimensions),
        *(n[key] for key in ("Scale", "Detail", "Dimension", "Lacunarity", "Offset", "Gain")),
    )


@translates("ShaderNodeTexWhiteNoise")
def white_noise(n: Node, output: str) -> Value:
    g, dimensions = n.graph, n.node.noise_dimensions
    option = g.option("white_noise", "dimensions", dimensions[0])
    color = g.add("white_noise", option, *_place(n, dimensions, implicit=False))
    return color if output == "Color" else g.add("separate", color)


_VORONOI_OUTPUTS = {"Distance": 0, "Radius": 0, "Color": 1, "Position": 2, "W": 3}


@translates("ShaderNodeTexVoronoi")
def voronoi(n: Node, output: str) -> Value:
    g, node = n.graph, n.node
    dimensions, feature, metric = node.voronoi_dimensions, node.feature, node.distance
    detail = n.get("Detail", 0)
    first = g.add(
        "voronoi",
        g.option("voronoi", "dimensions", dimensions[0]),
        g.option("voronoi", "feature", feature.lower()),
        g.option("voronoi", "metric", metric.lower()),
        g.option("voronoi", "hash", _VORONOI_HASH),
        *_place(n, dimensions),
        n["Scale"],
        detail,
        *((ZERO, ONE) if detail == ZERO else (n["Roughness"], n["Lacunarity"])),
        n["Smoothness"] if feature == "SMOOTH_F1" else ZERO,
        n["Exponent"] if metric == "MINKOWSKI" else ONE,
        n["Randomness"],
        ONE if getattr(node, "normalize", False) else ZERO,
        _VORONOI_FARTHEST,
    )
    return nth(first, _VORONOI_OUTPUTS[output])


@translates("ShaderNodeTexGabor")
def gabor(n: Node, output: str) -> Value:
    keys = ("Scale", "Frequency", "Anisotropy", "Orientation 2D", "Orientation 3D")
    option = n.graph.option("gabor", "dimensions", n.node.gabor_type[0])
    first = n.graph.add("gabor", option, n.texture_vector(), *(n[key] for key in keys))
    return nth(first, ("Value", "Phase", "Intensity").index(output))


@translates("ShaderNodeTexWave")
def wave(n: Node, output: str) -> Value:
    g, node, kind = n.graph, n.node, n.node.wave_type
    axis = node.bands_direction if kind == "BANDS" else node.rings_direction
    value = g.add(
        "wave",
        g.option("wave", "type", kind.lower()),
        g.option("wave", "axis", axis.lower() if axis in ("X", "Y", "Z") else "all"),
        g.option("wave", "profile", node.wave_profile.lower()),
        g.option("wave", "far", _FAR),
        n.texture_vector(),
        n["Scale"],
        n["Distortion"],
        n["Detail"],
        n["Detail Scale"],
        _roughness(n, "Detail Roughness"),
        n["Phase Offset"],
    )
    return _grey(value, output)


@translates("ShaderNodeTexMagic")
def magic(n: Node, output: str) -> Value:
    g = n.graph
    options = number(n.node.turbulence_depth), g.option("magic", "wrap", _MAGIC_WRAP)
    color = g.add("magic", *options, n.texture_vector(), n["Scale"], n["Distortion"])
    return color if output == "Color" else g.mean(color)


@translates("ShaderNodeTexGradient")
def gradient(n: Node, output: str) -> Value:
    option = n.graph.option("gradient", "type", n.node.gradient_type.lower())
    return _grey(n.graph.add("gradient", option, n.texture_vector()), output)


@translates("ShaderNodeTexChecker")
def checker(n: Node, output: str) -> Value:
    is_first = n.graph.add("checker", n.texture_vector(), n["Scale"])
    if output != "Color":
        return is_first
    return n.graph.add("choose", is_first, n["Color1"], n["Color2"])


@translates("ShaderNodeTexBrick")
def brick(n: Node, output: str) -> Value:
    g, node = n.graph, n.node
    keys = ("Scale", "Mortar Size", "Mortar Smooth", "Bias", "Brick Width", "Row Height")
    rows = (node.offset, node.offset_frequency, node.squash, node.squash_frequency)
    tint = g.add("brick", n.texture_vector(), *(n[key] for key in keys), *map(number, rows))
    if output != "Color":
        return nth(tint, 1)
    return g.mix(g.mix(n["Color1"], n["Color2"], tint), n["Mortar"], nth(tint, 1))


_SEGMENT_OUTPUTS = ("Segment Coordinates", "Segment ID", "Segment Width", "Segment Rotation")


@translates("ShaderNodeRadialTiling")
def radial_tiling(n: Node, output: str) -> Value:
    option = n.graph.option("radial_tiling", "range", "normalized" if n.node.normalize else "raw")
    first = n.graph.add("radial_tiling", option, n["Vector"], n["Sides"], n["Roundness"])
    return nth(first, _SEGMENT_OUTPUTS.index(output))


@translates("ShaderNodeBlackbody")
def blackbody(n: Node, output: str) -> Value:
    return n.graph.add("blackbody", n["Temperature"])


@translates("ShaderNodeWavelength")
def wavelength(n: Node, output: str) -> Value:
    return n.graph.add("wavelength", n["Wavelength"])
