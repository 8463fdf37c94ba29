"""Lights, light probes and the world."""

import math

import bpy

from ..native import Kind
from ..nodes import outputs
from ..nodes.builder import Builder
from ..nodes.walk import TooLarge
from ..snapshot import Graph, Item, Settings
from .images import Images

RGB = tuple[float, float, float]


def read_light(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph, images: Images) -> Item:
    light, label = obj.data, f"Light '{obj.name}'"
    emitted = _emission(Builder(light, depsgraph, images), label, "light.tint")
    tints = [light.color, emitted if isinstance(emitted, tuple) else (1, 1, 1)]
    if getattr(light, "use_temperature", False):
        tints.append(light.temperature_color)
    strength = light.energy * 2 ** getattr(light, "exposure", 0)
    if not getattr(light, "normalize", True):
        strength *= light.area(matrix_world=obj.matrix_world)
    if strength < 0:
        images.warn(f"{label} is ignored: its power is negative.")
    settings: Settings = {
        "light.type": light.type.lower(),
        "light.color": tuple(math.prod(parts) for parts in zip(*tints, strict=True)),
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
    return Item(obj.name, settings, emitted if isinstance(emitted, Graph) else None)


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


def read_world(
    world: bpy.types.World | None, depsgraph: bpy.types.Depsgraph, images: Images
) -> tuple[Settings, Graph | None]:
    if world is None:
        return {}, None
    emitted = _emission(Builder(world, depsgraph, images), f"World '{world.name}'", "world.color")
    if isinstance(emitted, Graph):
        return {}, emitted
    return {"world.color": emitted or tuple(world.color)}, None


def _emission(graph: Builder, label: str, key: str) -> Graph | RGB | None:
    """A colour if it is constant, or None if there is no tree."""
    assert graph.images
    try:
        closure = outputs.Tree(graph).closure() if outputs.uses_nodes(graph.owner) else None
    except TooLarge as error:
        graph.images.warn(f"{label} is drawn without its nodes: its tree {error}.")
        return None
    if graph.approximated:
        graph.images.warn(outputs.describe(label, list(graph.approximated)))
    if closure is None:
        return None
    graph.result.outputs = {key: closure.emission}
    # To the camera alone, a colour that depends on the ray can seem constant.
    return ("ray" not in graph.result.operations and graph.fold(closure.emission)) or graph.result
