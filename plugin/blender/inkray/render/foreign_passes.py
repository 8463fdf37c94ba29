"""Stand-ins for passes that only Cycles or EEVEE has, so that a tree made for them still works."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import bpy


class Foreign(NamedTuple):
    name: str
    channels: str = "RGB"
    source: str = "zero"  # a pass of the library, "zero", "one" or "light"


def named(before_5: str, since: str) -> str:
    return since if bpy.app.version >= (5, 0) else before_5


def _lobe(short: str, name: str) -> dict[str, list[Foreign]]:
    parts = {"Direct": "Dir", "Indirect": "Ind", "Color": "Col"}
    return {
        f"use_pass_{name}_{part}".lower(): [Foreign(named(short + ending, f"{name} {part}"))]
        for part, ending in parts.items()
    }


NOISY_IMAGE = Foreign("Noisy Image", "RGBA", "color")
_VOLUME_DIRECT = [Foreign(named("VolumeDir", "Volume Direct"))]

# By the path of their switch. Adding or multiplying by each changes nothing.
SWITCHES = {
    "use_pass_diffuse_direct": [Foreign(named("DiffDir", "Diffuse Direct"), source="light")],
    "use_pass_diffuse_indirect": [Foreign(named("DiffInd", "Diffuse Indirect"))],
    **_lobe("Gloss", "Glossy"),
    **_lobe("Trans", "Transmission"),
    "use_pass_vector": [Foreign("Vector", "XYZW")],
    "use_pass_cryptomatte_asset": [Foreign(f"CryptoAsset{i:02}", "rgba") for i in range(3)],
    "eevee.use_pass_volume_direct": _VOLUME_DIRECT,
    "eevee.use_pass_bloom": [Foreign("BloomCol")],
    "eevee.use_pass_transparent": [Foreign(named("Transp", "Transparent"), "RGBA")],
    "cycles.use_pass_volume_direct": _VOLUME_DIRECT,
    "cycles.use_pass_volume_indirect": [Foreign(named("VolumeInd", "Volume Indirect"))],
    "cycles.use_pass_volume_scatter": [Foreign("Volume Scatter")],
    "cycles.use_pass_volume_transmit": [Foreign("Volume Transmit")],
    "cycles.use_pass_volume_majorant": [Foreign("Volume Majorant", "Z")],
    "cycles.use_pass_shadow_catcher": [Foreign("Shadow Catcher", source="one")],
    "cycles.pass_debug_sample_count": [Foreign("Debug Sample Count", "X")],
    "cycles.pass_render_time": [Foreign("Render Time", "X")],
    "cycles.denoising_store_passes": [
        NOISY_IMAGE,
        Foreign("Denoising Normal", "XYZ", "normal"),
        Foreign("Denoising Albedo", "RGB", "base_color"),
        Foreign("Denoising Depth", "Z", "depth"),
    ],
}


def switches_on(layer: bpy.types.ViewLayer) -> dict[tuple[Any, str], list[Foreign]]:
    """By each one's owner and name."""
    found = {}
    for path, passes in SWITCHES.items():
        group, _, name = path.rpartition(".")
        owner = getattr(layer, group, None) if group else layer
        if getattr(owner, name, False):
            found[owner, name] = passes
    return found


def _switched_on(layer: bpy.types.ViewLayer) -> Iterator[Foreign]:
    for passes in switches_on(layer).values():
        yield from passes
    for group in layer.lightgroups:
        yield Foreign(f"Combined_{group.name}")


def wanted(layer: bpy.types.ViewLayer, read: set[str]) -> list[Foreign]:
    """`read` names those that the compositor reads. Cycles has no switch for its noisy ones."""
    noisy = (NOISY_IMAGE, Foreign("Noisy Shadow Catcher", source="one"))
    return list(dict.fromkeys([*_switched_on(layer), *(x for x in noisy if x.name in read)]))
