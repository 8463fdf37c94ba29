"""Gives a node what it needs to show something: varying inputs, an image, a ramp or curves."""

import bpy
import numpy as np

from .. import stage
from ..stage import node, plug
from .sheet import FIELDS

LINEAR = "Linear Rec.709" if bpy.app.version >= (4, 0) else "Linear"
RANGE_OF_TYPE = {"VALUE": (-1.2, 1.8), "INT": (0, 3), "VECTOR": (-1, 1.2), "RGBA": (0, 1)}
# Textures have a few cells to a tile, so that samples agree. Limits are passed where they clamp.
TEXTURE_RANGES = {
    "Vector": (-0.7, 0.9),
    "W": (-0.9, 1.1),
    "Scale": (1.2, 1.5),
    "Detail": (0, 2.4),
    "Detail Scale": (0.6, 1),
    "Roughness": (0.3, 0.8),
    "Detail Roughness": (0.3, 0.8),
    "Lacunarity": (1.5, 1.9),
    "Dimension": (0.4, 1.2),
    "Offset": (0.3, 0.9),
    "Gain": (0.6, 2),
    "Distortion": (0.2, 0.7),
    "Smoothness": (0.1, 1.1),
    "Exponent": (0.8, 2.5),
    "Randomness": (0.6, 1.1),
    "Frequency": (0.6, 1),
    "Anisotropy": (0.4, 1.1),
    "Orientation 2D": (0.4, 1),
    "Orientation 3D": (0.3, 1),
    "Mortar Size": (0.05, 0.12),
    "Mortar Smooth": (0, 1),
    "Bias": (-0.3, 0.3),
    "Brick Width": (0.8, 0.9),
    "Row Height": (0.5, 0.55),
}
RANGES = {
    "Fac": (-0.2, 1.2),
    "Factor": (-0.2, 1.2),
    "Factor_Float": (-0.2, 1.2),
    "Blend": (0.05, 0.95),
    "IOR": (0.7, 2),
    "Gamma": (0.3, 2.5),
    "Temperature": (600, 13000),
    "Wavelength": (370, 790),
    "Steps": (2, 4),
    "Steps_FLOAT3": (2, 4),
    "From Min": (-0.8, -0.2),
    "From_Min_FLOAT3": (-0.8, -0.2),
    "From Max": (0.5, 1.2),
    "From_Max_FLOAT3": (0.5, 1.2),
    "Sides": (2.5, 6.5),
    "Roundness": (-0.2, 1.2),
    "TexWave.Scale": (0.3, 0.35),
    "TexMagic.Scale": (0.3, 0.35),
    "TexMagic.Distortion": (0.8, 1.4),
    "TexWave.Distortion": (2, 4),
    "TexGabor.Scale": (0.8, 1),
    "TexImage.Vector": (-0.3, 1.3),
    "Mapping.Scale": (0.5, 1.5),
    "NormalMap.Color": (0.3, 1),
    "NormalMap.Strength": (0, 1.5),
    "Bump.Strength": (0.2, 1),
    "Bump.Distance": (0.1, 0.3),
    "Bump.Filter Width": (0.1, 0.1),
    "Wireframe.Size": (0.03, 0.06),
    "LightFalloff.Strength": (0.001, 0.02),
    "LightFalloff.Smooth": (0, 50),
    "AmbientOcclusion.Distance": (0.4, 1.2),
    "Raycast.Length": (0.3, 2),
}
# Rays meet nothing worth comparing unless they leave the surface itself.
LEFT_UNLINKED = ("AmbientOcclusion.Normal", "Raycast.Position")


def kind_of(created):
    return created.bl_idname.removeprefix("ShaderNode")


def usable(sockets):
    return [each for each in sockets if each.enabled and each.type in (*RANGE_OF_TYPE, "BOOLEAN")]


def range_of(socket):
    kind, name = kind_of(socket.node), socket.identifier
    if kind == "Wireframe" and socket.node.use_pixel_size:
        return 0.8, 1.2
    if kind == "TexVoronoi" and name == "Detail" and socket.node.feature == "SMOOTH_F1":
        # In four dimensions, each octave has Cycles visit 625 cells.
        return (0, 0) if socket.node.voronoi_dimensions == "4D" else (0, 1)
    shared = {**RANGES, **TEXTURE_RANGES} if kind.startswith("Tex") else RANGES
    return shared.get(f"{kind}.{name}") or shared.get(name) or RANGE_OF_TYPE[socket.type]


def stretched(source, socket):
    """Plugs in a source that runs from 0 to 1, so that it covers the socket's range."""
    tree, (low, high) = socket.id_data, range_of(socket)
    is_number = socket.type in ("VALUE", "INT")
    kind, width = ("Math", float) if is_number else ("VectorMath", lambda x: (x, x, x))
    inputs = {0: source, 1: width(high - low), 2: width(low)}
    value = node(tree, kind, inputs, operation="MULTIPLY_ADD")
    if kind_of(socket.node) == "TexWhiteNoise":  # which would show the last bit of any other input
        value = node(tree, kind, {0: value}, operation="FLOOR")
    plug(value, socket)


def vary(socket, index):
    if f"{kind_of(socket.node)}.{socket.identifier}" in LEFT_UNLINKED:
        return
    name, output = ("number", 2) if socket.type in ("VALUE", "INT") else ("vector", 1)
    field = node(socket.id_data, "Attribute", attribute_name=f"{name}{index % FIELDS}")
    stretched(field.outputs[output], socket)


def fix(socket, random):
    values = [random.uniform(*range_of(socket)) for _ in range(3)]
    if socket.type == "VECTOR":
        values = values[: len(socket.default_value)]
    plug({"VALUE": values[0], "INT": round(values[0])}.get(socket.type, values), socket)


def picture(extension="exr", alpha_mode="PREMUL", space=LINEAR):
    """Read from a file. It has few texels, so that no renderer has reason to shrink it."""
    name, path = f"{extension} {alpha_mode} {space}", stage.folder / f"texels.{extension}"
    if not path.exists():
        made = bpy.data.images.new("Texels", 4, 3, alpha=True, float_buffer=extension == "exr")
        texels = np.random.default_rng(1).uniform((0, 0, 0, 0.5), 1, (12, 4))
        texels[:, :3] *= texels[:, 3:]  # so that they are valid as premultiplied too
        made.pixels = texels.ravel()
        made.filepath_raw, made.file_format = str(path), "OPEN_EXR" if made.is_float else "PNG"
        made.save()
    if name not in bpy.data.images:
        loaded = stage.assign(bpy.data.images.load(str(path)), name=name, alpha_mode=alpha_mode)
        loaded.colorspace_settings.name = space
    return bpy.data.images[name]


def furnish(created, random):
    """Sets what is neither an input nor an option."""
    if hasattr(created, "image"):
        created.image = picture()
    if hasattr(created, "attribute_name"):
        created.attribute_name = created.attribute_name or "tint"
    if hasattr(created, "color_ramp"):
        stops = created.color_ramp.elements
        stops[0].position, stops[1].position = 0.1, 0.9
        for position in (0.35, 0.55):
            stops.new(position)
        for stop in stops:
            stop.color = [random.random() for _ in range(4)]
    if hasattr(created, "mapping"):
        for curve in created.mapping.curves:
            curve.points[0].location.y += random.uniform(0, 0.3)
            curve.points.new(random.uniform(0.3, 0.7), random.uniform(0.2, 0.8))
        created.mapping.update()
    if not created.inputs or kind_of(created) == "Normal":
        if kind_of(created) in ("Value", "RGB", "Normal"):
            fix(created.outputs[0], random)
        for name, value in (("integer", 3), ("vector", (0.3, -0.6, 0.9))):
            if hasattr(created, name):
                setattr(created, name, value)
