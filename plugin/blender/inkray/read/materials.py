"""A material: the graph of its nodes, and its own Inkray properties."""

from dataclasses import dataclass

import bpy

from ..native import Kind
from ..nodes import outputs
from ..nodes.builder import Builder
from ..nodes.values import ONE
from ..nodes.walk import TooLarge
from ..snapshot import Graph, Map, Settings
from . import vrm
from .images import Images


@dataclass
class Material:
    name: str
    settings: Settings
    graph: Graph | None = None
    reads_scene: bool = False
    is_dropped: bool = False  # its faces are left out

    def is_stale(self, images: Images) -> bool:
        """Whether it may have changed, though Blender reports no change of the material."""
        if self.reads_scene or "toon.steps" in self.settings:  # those may come from a ramp
            return True
        textures = [x.texture for x in self.settings.values() if isinstance(x, Map)]
        textures += self.graph.textures.values() if self.graph else ()
        return bool(textures) and not images.has_all(textures)


def _pins_model(settings: Settings) -> bool:
    return any(key == "surface.model" or key.startswith("toon.") for key in settings)


def inspect(material: bpy.types.Material) -> Builder:
    """Translates its tree, for what that tells, and reads no image."""
    graph = Builder(material, None, None)
    try:
        if outputs.uses_nodes(material) and not vrm.is_mtoon(material):
            outputs.Tree(graph).closure()
    except (TooLarge, RecursionError):
        pass  # a render says so
    return graph


def read(material: bpy.types.Material, depsgraph: bpy.types.Depsgraph, images: Images) -> Material:
    label, own = f"Material '{material.name}'", images.own_settings(material, Kind.MATERIAL)
    graph = Builder(material, depsgraph, images)
    graph.is_fully_lit = _pins_model(own)
    base: Settings = {
        "surface.vertex_color": False,
        "surface.index": material.pass_index,
        "surface.two_sided": not material.use_backface_culling,
    }
    if vrm.is_outline(material):  # the library draws that outline itself
        return Material("", {}, is_dropped=True)
    if mtoon := vrm.read_values(material):
        settings = base | mtoon | vrm.read_maps(material, images) | own
        settings["mtoon.authored"] = not _pins_model(own)
        return Material(material.name, settings)
    try:
        if outputs.uses_nodes(material) and (found := _translate(graph)) is not None:
            if graph.approximated:
                images.warn(outputs.describe(label, list(graph.approximated)))
            return Material(material.name, base | found | own, graph.result, graph.reads_scene)
    except (TooLarge, RecursionError) as error:
        reason = error if isinstance(error, TooLarge) else "mixes too long a chain of shaders"
        images.warn(f"{label} is drawn in its viewport colour: its tree {reason}.")
    plain: Settings = {
        "surface.color": material.diffuse_color[:3],
        "pbr.metallic": material.metallic,
        "pbr.roughness": material.roughness,
    }
    return Material(material.name, base | plain | own)


def _translate(graph: Builder) -> Settings | None:
    """Fills in the graph's outputs, and returns the settings that go with them."""
    tree, material = outputs.Tree(graph), graph.owner
    closure = tree.closure()
    if closure is None:
        return None
    if graph.is_fully_lit and graph.has_shader_to_rgb:
        closure = outputs.as_paint(graph, closure)
    layer = graph.depsgraph and graph.depsgraph.view_layer_eval
    wanted = {aov.name: aov.type for aov in layer.aovs} if layer else {}
    graph.result.outputs = outputs.surface_outputs(graph, closure) | tree.aovs(wanted)
    settings: Settings = {}
    if closure.paint is None:
        settings["surface.unlit"] = settings["surface.color_glows"] = True
    if not closure.two_sided:
        settings["surface.two_sided"] = False
    if closure.cover != ONE and bpy.app.version < (4, 2) and material.blend_method == "CLIP":
        settings["surface.alpha_mode"] = "cutout"
        settings["surface.alpha_cutoff"] = material.alpha_threshold
    return settings
