"""The library's passes as Blender's."""

import json
from typing import NamedTuple

import bpy

from ..loader import library
from ..native.abi import MAX_AOVS
from ..snapshot import Snapshot

CRYPTOMATTE = {"crypto_object": "CryptoObject", "crypto_material": "CryptoMaterial"}
DIFFUSE_COLOR = "Diffuse Color" if bpy.app.version >= (5, 0) else "DiffCol"


class Pass(NamedTuple):
    name: str  # Blender's
    channels: str
    socket: str
    source: str  # the library's pass
    first: int = 0  # the first of its channels that this one takes


def enabled(layer: bpy.types.ViewLayer) -> list[Pass]:
    switches = [
        (True, Pass("Combined", "RGBA", "COLOR", "color")),
        (layer.use_pass_z, Pass("Depth", "Z", "VALUE", "depth")),
        (layer.use_pass_normal, Pass("Normal", "XYZ", "VECTOR", "normal")),
        (layer.use_pass_diffuse_color, Pass(DIFFUSE_COLOR, "RGB", "COLOR", "base_color")),
        (layer.use_pass_shadow, Pass("Shadow", "RGB", "COLOR", "shadow")),
        (layer.inkray.use_pass_lines, Pass("Lines", "RGBA", "COLOR", "lines")),
        (layer.inkray.use_pass_fill, Pass("Fill", "RGBA", "COLOR", "fill")),
    ]
    for source, name in CRYPTOMATTE.items():
        is_on = getattr(layer, "use_pass_cryptomatte_" + source.removeprefix("crypto_"))
        for level in range(library().passes[source].channel_count // 4):
            switches.append((is_on, Pass(f"{name}{level:02}", "rgba", "COLOR", source, 4 * level)))
    for aov in [each for each in layer.aovs if each.is_valid][:MAX_AOVS]:
        channels, socket = ("RGBA", "COLOR") if aov.type == "COLOR" else ("X", "VALUE")
        switches.append((True, Pass(aov.name, channels, socket, f"aov.{aov.name}")))
    return [each for is_on, each in switches if is_on]


def cryptomatte_metadata(layer: bpy.types.ViewLayer, snapshot: Snapshot) -> dict[str, str]:
    """The manifests, by which Blender's node and other compositors show names."""
    metadata: dict[str, str] = {}
    items = {"crypto_object": snapshot.objects, "crypto_material": snapshot.materials}
    for source in CRYPTOMATTE.keys() & {each.source for each in enabled(layer)}:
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
