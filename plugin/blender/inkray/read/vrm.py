"""The MToon materials of the VRM add-on for Blender.

It keeps their values on the sockets of its node groups, in the terms of VRM 1.0, so it need not be
installed.
"""

import math
from typing import Any

import bpy

from ..native import Filter, Wrap
from ..nodes import outputs
from ..snapshot import Map, Settings
from .images import Images

PREFIX = "VRM Add-on MToon 1.0 "
OUTPUT_NODE = "Mtoon1Material.Mtoon1Output"
RED, GREEN, BLUE = range(3)
WRAPS = {33071: Wrap.CLAMP, 33648: Wrap.MIRROR}  # OpenGL's numbers

NUMBERS = {
    "Shading Toony": "mtoon.toony",
    "Shading Shift": "mtoon.shift",
    "Shading Shift Texture Scale": "mtoon.shift_scale",
    "GI Equalization Factor": "mtoon.equalization",
    "Parametric Rim Fresnel Power": "mtoon.rim_power",
    "Parametric Rim Lift": "mtoon.rim_lift",
    "Rim LightingMix": "mtoon.rim_mix",
    "Outline Width": "mtoon.outline_width",
    "Outline LightingMix": "mtoon.outline_mix",
    "Emissive Strength": "surface.emission_strength",
    "Alpha Cutoff": "surface.alpha_cutoff",
}
# With the name of the socket in which expressions add to it.
COLORS = {
    "Lit Color": ("surface.color", "Color"),
    "Shade Color": ("mtoon.shade_color", "Shade Color"),
    "Emissive Factor": ("surface.emission", "Emission Color"),
    "Parametric Rim Color": ("mtoon.rim_color", "Rim Color"),
    "Outline Color": ("mtoon.outline_color", "Outline Color"),
    "MatCap Factor": ("matcap.color", "MatCap Color"),
}
# The group and socket, the key, and the channel of a map that holds no colour.
MAPS = (
    ("Output", "Lit Color Texture Color", "surface.color_map", None),
    ("Output", "Shade Color Texture", "mtoon.shade_map", None),
    ("Output", "Emissive Texture", "surface.emission_map", None),
    ("Output", "Rim Color Texture", "mtoon.rim_map", None),
    ("Output", "Rim Color Texture", "matcap.mask", None),
    ("Output", "MatCap Texture", "matcap.map", None),
    ("Output", "Shading Shift Texture", "mtoon.shift_map", RED),
    ("Output", "Outline Width Texture", "mtoon.outline_map", GREEN),
    ("Normal", "Normal Map Texture", "surface.normal_map", RED),
    ("UV Animation", "Mask Texture", "mtoon.motion_map", BLUE),
)


def _is_group(node: bpy.types.Node | None, name: str) -> bool:
    tree = getattr(node, "node_tree", None)
    return tree is not None and bool(tree.name.startswith(f"{PREFIX}{name} Revision"))


def _group(material: bpy.types.Material, name: str) -> bpy.types.Node | None:
    if not outputs.uses_nodes(material) or OUTPUT_NODE not in material.node_tree.nodes:
        return None
    nodes = material.node_tree.nodes
    return next((node for node in nodes if _is_group(node, name) and not node.mute), None)


def _value(node: bpy.types.Node | None, name: str, otherwise: Any = 0.0) -> Any:
    """Older versions of the groups lack some sockets."""
    socket = node.inputs.get(name) if node else None
    return socket.default_value if socket else otherwise


def _source(node: bpy.types.Node | None, name: str | int) -> bpy.types.Node | None:
    socket = node and (node.inputs[name] if isinstance(name, int) else node.inputs.get(name))
    links = [x for x in socket.links if x.is_valid and not x.is_muted] if socket else []
    found = links[0].from_node if links else None
    return _source(found, 0) if found and found.type == "REROUTE" else found


def is_mtoon(material: bpy.types.Material) -> bool:
    return _group(material, "Output") is not None


def is_outline(material: bpy.types.Material) -> bool:
    """The add-on previews an outline as faces with a material of their own."""
    return bool(_value(_group(material, "Output"), "Is Outline"))


def _alpha_settings(material: bpy.types.Material, output: bpy.types.Node) -> Settings:
    modes = ("opaque", "cutout", "blend")
    alpha = _value(output, "Lit Color Alpha", 1.0) + _value(output, "Expression Color Alpha Bind")
    if (mode := _value(output, "Alpha Mode", None)) is not None:
        return {"surface.alpha": alpha, "surface.alpha_mode": modes[round(mode) % len(modes)]}
    by_method = {"OPAQUE": "opaque", "CLIP": "cutout"}.get(material.blend_method, "blend")
    cutoff = material.alpha_threshold
    return {"surface.alpha": alpha, "surface.alpha_mode": by_method, "surface.alpha_cutoff": cutoff}


def read_values(material: bpy.types.Material) -> Settings:
    """All but the maps and the time. Empty for any other material."""
    output, motion = _group(material, "Output"), _group(material, "UV Animation")
    if output is None:
        return {}
    settings: Settings = {
        "mtoon.authored": True,
        "mtoon.version": "vrm1",
        "mtoon.base_in_shade": False,
        "mtoon.outline_mode": ("off", "world", "screen")[
            round(_value(output, "Outline Width Mode")) % 3
        ],
        "mtoon.outline_reach": 0.0,
        "mtoon.z_write": bool(_value(output, "Transparent With Z-Write")),
        "mtoon.render_order": round(_value(output, "Render Queue Offset Number")),
        "mtoon.scroll": (_value(motion, "Translate X"), -_value(motion, "Translate Y")),
        "mtoon.spin": math.degrees(_value(motion, "Rotation")),
        "surface.normal_strength": _value(
            _group(material, "Normal"), "Normal Map Texture Scale", 1.0
        ),
        "pbr.roughness": 0.9,
    }
    settings |= {key: _value(output, x) for x, key in NUMBERS.items() if x in output.inputs}
    for name, (key, bind) in COLORS.items():
        if name in output.inputs:
            added = _value(output, f"Expression {bind} Bind", (0, 0, 0))
            settings[key] = tuple(_value(output, name)[i] + added[i] for i in range(3))
    return settings | _alpha_settings(material, output)


def moves(settings: Settings) -> bool:
    return bool(settings.get("mtoon.spin") or settings.get("mtoon.scroll", (0, 0)) != (0, 0))


def _read_map(node: bpy.types.Node, channel: int | None, images: Images) -> Map | None:
    texture = images.whole(node.image.original, darkens=False, as_stored=channel is not None)
    place = _source(node, 0) if _is_group(_source(node, 0), "UV") else None
    stretch, shift = (
        _value(place, f"Expression UV {name} Bind", (0, 0)) for name in ("Scale", "Offset")
    )
    width, height = (_value(place, f"UV Scale {x}", 1.0) + stretch[i] for i, x in enumerate("XY"))
    left, top = (_value(place, f"UV Offset {x}") + shift[i] for i, x in enumerate("XY"))
    wrap_u, wrap_v = (WRAPS.get(round(_value(place, f"Wrap {x}")), Wrap.REPEAT) for x in "ST")
    if texture is None:
        return None
    return Map(
        texture,
        channel or 0,
        (wrap_u, wrap_v),
        Filter.NEAREST if node.interpolation == "Closest" else Filter.LINEAR,
        (width, 0, left, 0, height, 1 - height - top),  # glTF's v runs downwards
    )


def read_maps(material: bpy.types.Material, images: Images) -> Settings:
    settings: Settings = {}
    output = _group(material, "Output")
    ignored = [name for name in (*NUMBERS, *COLORS) if _source(output, name)]
    for group, name, key, channel in MAPS:
        node = _source(_group(material, group), name)
        if node and node.type != "TEX_IMAGE":
            ignored.append(name)
        elif node and node.image and (found := _read_map(node, channel, images)):
            settings[key] = found
    if ignored:
        images.warn(
            f"Material '{material.name}' is MToon, which takes only numbers and images: what is "
            f"linked to {', '.join(dict.fromkeys(ignored))} is ignored."
        )
    return settings
