"""Lights, light probes and the world."""

import math

import bpy

from ..native import Kind
from ..nodes import graph, operations, shaders, terms
from ..nodes.terms import WHITE, Term
from ..snapshot import Settings, Warn
from .images import Images


def read_light(obj: bpy.types.Object, images: Images) -> Settings:
    light, label = obj.data, f"Light '{obj.name}'"
    tint = Term(tuple(light.color))
    if getattr(light, "use_temperature", False):
        tint = terms.multiply(tint, Term(tuple(light.temperature_color)))
    if emitted := _emission(light, label, images.warn):
        if not emitted.is_constant:
            images.warn(f"{label}: its texture is ignored.")
        tint = terms.multiply(tint, Term(emitted.factor))
    strength = light.energy * 2 ** getattr(light, "exposure", 0)
    if not getattr(light, "normalize", True):
        strength *= light.area(matrix_world=obj.matrix_world)
    if strength < 0:
        images.warn(f"{label} is ignored: its power is negative.")
    settings: Settings = {
        "light.type": light.type.lower(),
        "light.color": tint.factor,
        "light.strength": strength * _watts_factor(light),
        "light.shadows": light.use_shadow and _casts_in_cycles(light),
        **_shape(light),
    }
    if getattr(light, "spread", math.pi) < math.radians(179):
        images.warn(f"{label}: its spread is ignored.")
    linking = getattr(obj, "light_linking", None)
    if linking and (linking.receiver_collection or linking.blocker_collection):
        images.warn(f"{label}: light linking is ignored; use Inkray's light groups.")
    settings |= images.own_settings(light, Kind.LIGHT)
    if light.use_custom_distance and not settings.get("light.range"):
        settings["light.range"] = light.cutoff_distance
    return settings


def _watts_factor(light: bpy.types.Light) -> float:
    """Before 4.0, Cycles gives an area light the radiance P / 4A rather than P / pi A."""
    return math.pi / 4 if light.type == "AREA" and bpy.app.version < (4, 0) else 1


def _casts_in_cycles(light: bpy.types.Light) -> bool:
    """Cycles had a switch of its own until 4.2."""
    return bpy.app.version >= (4, 2) or getattr(getattr(light, "cycles", None), "cast_shadow", True)


def _shape(light: bpy.types.Light) -> Settings:
    if light.type == "SUN":
        return {"light.angle": math.degrees(light.angle)}
    if light.type == "AREA":
        height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        shape = "ellipse" if light.shape in ("DISK", "ELLIPSE") else "rectangle"
        return {"light.shape": shape, "light.size": (light.size, height)}
    settings: Settings = {"light.radius": light.shadow_soft_size}
    if light.type == "SPOT":
        settings["light.spot_angle"] = math.degrees(light.spot_size)
        settings["light.spot_blend"] = light.spot_blend
        settings["light.spot_cosine"] = bpy.app.version < (4, 0)
    return settings


def read_probe(obj: bpy.types.Object) -> Settings:
    reach = obj.data.influence_distance * max(obj.matrix_world.to_scale(), key=abs)
    return {"light.type": "probe", "light.range": abs(reach)}


def read_world(world: bpy.types.World | None, images: Images) -> Settings:
    if world is None:
        return {}
    label = f"World '{world.name}'"
    color = _emission(world, label, images.warn) or Term(tuple(world.color))
    if color.sample is None:
        return {"world.color": color.factor}
    if not color.is_grey and color.attribute is None:
        color = terms.apply(
            color, operations.Operation(operations.scale, (WHITE,))
        )  # bakes the tint
    if color.sample is None or (image := images.map(color.sample)) is None:
        return {"world.color": tuple(world.color)}
    return {
        "world.image": image,
        "world.strength": color.number,
        "world.rotation": math.degrees(color.sample.rotation),
    }


def _emission(owner: bpy.types.ID, label: str, warn: Warn) -> Term | None:
    output = graph.output_of(owner)
    if output is None:
        return None
    surface, approximated = shaders.evaluate(output, WHITE)
    if approximated:
        warn(shaders.describe(label, approximated))
    return surface.emission
