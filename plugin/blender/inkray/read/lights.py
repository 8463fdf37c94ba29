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
WORLD_RAYS = {
    "camera": "world.visible",
    "diffuse": "world.diffuse",
    "glossy": "world.reflected",
    "transmission": "world.refracted",
}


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
        # EEVEE has the factors, and Cycles the switches.
        "light.diffuse": float(light.diffuse_factor * obj.visible_diffuse),
        "light.specular": float(light.specular_factor * obj.visible_glossy),
        **_shape(light),
    }
    if light.type == "SPOT":
        x, y, z = (max(abs(each), 1e-9) for each in obj.matrix_world.to_scale())
        settings["light.spot_scale"] = (round(x / z, 5), round(y / z, 5))
    settings |= images.own_settings(light, Kind.LIGHT)
    if light.use_custom_distance and not settings.get("light.range"):
        settings["light.range"] = light.cutoff_distance
    return Item(obj.name, settings, emitted if isinstance(emitted, Graph) else None)


def is_portal(light: bpy.types.Light) -> bool:
    """It shows Cycles where the world's light comes in, and gives none."""
    return light.type == "AREA" and getattr(getattr(light, "cycles", None), "is_portal", False)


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
        spread = math.degrees(light.spread)
        return {"light.shape": shape, "light.size": (light.size, height), "light.spread": spread}
    settings: Settings = {"light.radius": light.shadow_soft_size}
    if light.type == "SPOT":
        settings["light.spot_angle"] = math.degrees(light.spot_size)
        settings["light.spot_blend"] = light.spot_blend
        settings["light.spot_cosine"] = bpy.app.version < (4, 0)
    return settings


def read_probe(obj: bpy.types.Object) -> Settings:
    reach = obj.data.influence_distance * max(obj.matrix_world.to_scale(), key=abs)
    return {"light.type": "probe", "light.range": abs(reach)}


def world_of(depsgraph: bpy.types.Depsgraph) -> bpy.types.World | None:
    return getattr(depsgraph.view_layer_eval, "world_override", None) or depsgraph.scene_eval.world


def read_world(depsgraph: bpy.types.Depsgraph, images: Images) -> tuple[Settings, Graph | None]:
    if not depsgraph.view_layer_eval.use_sky:
        return {"world.color": (0, 0, 0)}, None
    if (world := world_of(depsgraph)) is None:
        return {}, None
    rays = getattr(world, "cycles_visibility", None)
    settings: Settings = {key: getattr(rays, name, True) for name, key in WORLD_RAYS.items()}
    emitted = _emission(Builder(world, depsgraph, images), f"World '{world.name}'", "world.color")
    if isinstance(emitted, Graph):
        return settings, emitted
    return settings | {"world.color": emitted or tuple(world.color)}, None


def read_pass_settings(depsgraph: bpy.types.Depsgraph) -> Settings:
    """As in Cycles, these come from the scene's own world, whatever overrides it."""
    settings: Settings = {}
    if world := depsgraph.scene_eval.world:
        settings = {
            "pass.mist_start": world.mist_settings.start,
            "pass.mist_depth": world.mist_settings.depth,
            "pass.mist_falloff": world.mist_settings.falloff.lower(),
            "pass.occlusion_distance": world.light_settings.distance,
        }
    eevee = depsgraph.view_layer_eval.eevee
    own = eevee.bl_rna.properties.get("ambient_occlusion_distance")
    if own and eevee.ambient_occlusion_distance != own.default:
        settings["pass.occlusion_distance"] = eevee.ambient_occlusion_distance
    return settings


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
