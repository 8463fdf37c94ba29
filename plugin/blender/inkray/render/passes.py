"""The library's passes as Blender's."""

import json
from typing import NamedTuple

import bpy

from ..loader import library
from ..native.abi import MAX_AOVS
from ..snapshot import Snapshot, Warn
from . import compositor, foreign_passes
from .foreign_passes import named

CRYPTOMATTE = {"crypto_object": "CryptoObject", "crypto_material": "CryptoMaterial"}
# The sockets of the picture, and of what Blender itself draws over it.
NOT_OURS = {"Image", "Alpha", "GreasePencil", "Grease Pencil"}
STAND_INS = {
    "zero": "Inkray has no '{}' pass: it is left black.",
    "one": "Inkray has no '{}' pass: it is left white.",
    "light": "The '{}' pass is approximate: it holds all of Inkray's shading, and its lines.",
}


class Pass(NamedTuple):
    name: str  # Blender's
    channels: str
    socket: str
    source: str  # the library's pass, or one of STAND_INS
    first: int = 0  # the first of its channels that this one takes


# By their switches.
DATA = {
    "use_pass_z": Pass("Depth", "Z", "VALUE", "depth"),
    "use_pass_mist": Pass("Mist", "Z", "VALUE", "mist"),
    "use_pass_position": Pass("Position", "XYZ", "VECTOR", "position"),
    "use_pass_normal": Pass("Normal", "XYZ", "VECTOR", "normal"),
    "use_pass_uv": Pass("UV", "UVA", "VECTOR", "uv"),
    "use_pass_object_index": Pass(named("IndexOB", "Object Index"), "X", "VALUE", "object_index"),
    "use_pass_material_index": Pass(
        named("IndexMA", "Material Index"), "X", "VALUE", "material_index"
    ),
    "use_pass_diffuse_color": Pass(named("DiffCol", "Diffuse Color"), "RGB", "COLOR", "base_color"),
    "use_pass_emit": Pass(named("Emit", "Emission"), "RGB", "COLOR", "emission"),
    "use_pass_environment": Pass(named("Env", "Environment"), "RGB", "COLOR", "environment"),
    "use_pass_shadow": Pass("Shadow", "RGB", "COLOR", "shadow"),
    "use_pass_ambient_occlusion": Pass(
        named("AO", "Ambient Occlusion"), "RGB", "COLOR", "occlusion"
    ),
}


def enabled(scene: bpy.types.Scene, layer: bpy.types.ViewLayer) -> list[Pass]:
    switches = [
        (True, Pass("Combined", "RGBA", "COLOR", "color")),
        *((getattr(layer, switch), each) for switch, each in DATA.items()),
        (layer.inkray.use_pass_lines, Pass("Lines", "RGBA", "COLOR", "lines")),
        (layer.inkray.use_pass_fill, Pass("Fill", "RGBA", "COLOR", "fill")),
    ]
    for source, name in CRYPTOMATTE.items():
        is_on = getattr(layer, "use_pass_cryptomatte_" + source.removeprefix("crypto_"))
        for level in range(library().passes[source].channel_count // 4):
            switches.append((is_on, Pass(f"{name}{level:02}", "rgba", "COLOR", source, 4 * level)))
    read = compositor.passes_read(scene, layer)
    for name, channels, source in foreign_passes.wanted(layer, read):
        socket = "VALUE" if len(channels) == 1 else "VECTOR" if "X" in channels else "COLOR"
        switches.append((True, Pass(name, channels, socket, source)))
    for aov in [each for each in layer.aovs if each.is_valid][:MAX_AOVS]:
        channels, socket = ("RGBA", "COLOR") if aov.type == "COLOR" else ("X", "VALUE")
        switches.append((True, Pass(aov.name, channels, socket, f"aov.{aov.name}")))
    return [each for is_on, each in switches if is_on]


def warn_of_missing(scene: bpy.types.Scene, layer: bpy.types.ViewLayer, warn: Warn) -> None:
    given, read = enabled(scene, layer), compositor.passes_read(scene, layer)
    for each in given:
        if each.source in STAND_INS:
            warn(STAND_INS[each.source].format(each.name))
    for name in sorted(read - NOT_OURS - {each.name for each in given}):
        warn(
            f"The compositor reads the '{name}' pass of '{layer.name}' and gets nothing: "
            "it is switched off, or Inkray has no such pass."
        )


def cryptomatte_metadata(
    layer: bpy.types.ViewLayer, given: list[Pass], snapshot: Snapshot
) -> dict[str, str]:
    """The manifests, by which Blender's node and other compositors show names."""
    metadata: dict[str, str] = {}
    items = {"crypto_object": snapshot.objects, "crypto_material": snapshot.materials}
    for source in CRYPTOMATTE.keys() & {each.source for each in given}:
        name = f"{layer.name}.{CRYPTOMATTE[source]}"
        names = {item.name for item in items[source].values()}
        manifest = {each: f"{library().cryptomatte_id(each):08x}" for each in sorted(names)}
        prefix = "cryptomatte/" + f"{library().cryptomatte_id(name):08x}"[:7]
        metadata |= {
            f"{prefix}/name": name,
            f"{prefix}/hash": "MurmurHash3_32",
            f"{prefix}/conversion": "uint32_to_float32",
            f"{prefix}/manifest": json.dumps(manifest, ensure_ascii=False, separators=(",", ":")),
        }
    return metadata
