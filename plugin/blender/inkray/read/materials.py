"""A material's settings: what its nodes say, and then its own Inkray properties."""

from dataclasses import dataclass

import bpy

from ..native import Kind
from ..nodes import graph, operations, shaders
from ..nodes.shaders import BLACK, Surface
from ..nodes.terms import Term, grey
from ..settings import ramps
from ..snapshot import Map, Settings
from .images import Images


@dataclass
class Material:
    name: str
    settings: Settings
    color_attribute: str | None
    uses_attribute_alpha: bool


def surface_of(material: bpy.types.Material) -> tuple[Surface, list[str]]:
    """Also gives the names of the nodes that are approximated."""
    color = material.diffuse_color[:3]
    if output := graph.output_of(material):
        return shaders.evaluate(output, color)
    return Surface(
        Term(color), metallic=grey(material.metallic), roughness=grey(material.roughness)
    ), []


def read(material: bpy.types.Material, images: Images) -> Material:
    surface, approximated = surface_of(material)
    label = f"Material '{material.name}'"
    if approximated:
        images.warn(shaders.describe(label, approximated))
    color = surface.color or surface.emission
    emission = surface.emission if surface.color else BLACK
    attribute = surface.alpha.attribute if color.attribute is None else color.attribute
    others = (emission, surface.metallic, surface.roughness)
    if attribute != color.attribute or any(x.attribute is not None or x.bands for x in others):
        images.warn(f"{label}: attributes and Shader to RGB count only in the base colour.")
    settings: Settings = {
        "surface.color": color.factor,
        "surface.vertex_color": color.attribute is not None,
        "surface.emission": emission.factor,
        "surface.two_sided": surface.two_sided and not material.use_backface_culling,
        "surface.reflect": surface.reflect,
        "surface.refract": surface.refract,
        "surface.ior": surface.ior,
        "surface.normal_strength": surface.normal_strength,
        "pbr.metallic": surface.metallic.number,
        "pbr.roughness": surface.roughness.number,
        **_alpha(material, surface.alpha),
        **_bands(color),
    }
    if surface.color is None:
        settings["surface.unlit"] = True
    for key, term, is_number in (
        ("surface.color_map", color, False),
        ("surface.emission_map", emission, False),
        ("surface.normal_map", surface.normal, False),
        ("surface.alpha_map", surface.alpha, True),
        ("pbr.metallic_map", surface.metallic, True),
        ("pbr.roughness_map", surface.roughness, True),
    ):
        if term and term.sample:
            if found := images.map(term.sample, is_number):
                settings[key] = found
            else:
                settings |= _without_image(key, material)
    settings |= images.own_settings(material, Kind.MATERIAL)
    has_alpha = settings["surface.alpha_mode"] != "opaque"
    if has_alpha and isinstance(settings.get("surface.color_map"), Map):
        # Blender takes an image's alpha only if it is plugged in.
        settings.setdefault("surface.alpha_map", images.opaque())
    return Material(material.name, settings, color.attribute, surface.alpha.attribute is not None)


def _without_image(key: str, material: bpy.types.Material) -> Settings:
    stand_ins: dict[str, Settings] = {
        "surface.color_map": {"surface.color": material.diffuse_color[:3]},
        "surface.emission_map": {"surface.emission": BLACK.factor},
        "pbr.metallic_map": {"pbr.metallic": material.metallic},
        "pbr.roughness_map": {"pbr.roughness": material.roughness},
    }
    return stand_ins.get(key, {})


def _alpha(material: bpy.types.Material, alpha: Term) -> Settings:
    settings: Settings = {"surface.alpha": alpha.number, "surface.alpha_mode": "blend"}
    chain = alpha.sample.operations if alpha.sample else ()
    if alpha.is_constant and alpha.number >= 1:
        settings["surface.alpha_mode"] = "opaque"
    elif bpy.app.version < (4, 2) and material.blend_method == "CLIP":
        settings["surface.alpha_mode"] = "cutout"
        settings["surface.alpha_cutoff"] = material.alpha_threshold
    elif alpha.number >= 1 and any(map(operations.is_threshold, chain)):
        settings["surface.alpha_mode"] = "cutout"
    return settings


def _bands(color: Term) -> Settings:
    """The ramp's colours are the finished ones, so nothing of the style's is added to them."""
    if not color.bands:
        return {}
    return {
        "surface.model": "toon",
        "toon.steps": ramps.steps_text(list(color.bands)),
        "toon.floor": color.bands[0][1],
        "toon.ambient": BLACK.factor,
        "lighting.ambient": BLACK.factor,
        "rim.strength": 0,
    }
