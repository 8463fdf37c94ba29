"""Reads images as textures, each only once."""

from collections.abc import Hashable
from typing import Any

import bpy
import numpy as np
from mathutils import Color

from ..native import Flag, Kind, Type
from ..native.abi import MAX_TEXTURE_SIZE
from ..nodes import operations
from ..nodes.operations import Operation
from ..nodes.terms import Sample
from ..settings import table, values
from ..snapshot import Array, Map, Settings, Texture, Warn
from .changes import Changes

LINEAR_SPACES = ("Linear", "Linear Rec.709", "Non-Color", "Raw")
CHUNK = 1 << 16  # floats that stay in the processor's cache


class Images:
    def __init__(self, warn: Warn) -> None:
        self.warn = warn
        self._textures: dict[Hashable, Texture] = {}
        self._opaque = _opaque_texture()
        # Blender gives bytes only as floats. Fresh memory for each image would double the time.
        self._scratch = np.empty(0, np.float32)

    def forget_changed(self, changes: Changes) -> None:
        self._textures = {
            key: texture
            for key, texture in self._textures.items()
            if not changes.image(key[0])  # type: ignore[index]
        }

    def keep_only(self, used: set[Texture]) -> None:
        """The library drops the others, and their pixels are gone."""
        self._textures = {key: each for key, each in self._textures.items() if each in used}
        if self._opaque not in used:
            self._opaque = _opaque_texture()
        self._scratch = np.empty(0, np.float32)

    def opaque(self) -> Map:
        return Map(self._opaque)

    def own_settings(self, owner: bpy.types.ID, kind: Kind) -> Settings:
        """What the owner's Inkray properties say, with its images as maps."""
        settings = {}
        for key, value in values.read(owner, kind).items():
            param = table.params_of(kind)[key]
            if param.type == Type.MAP:
                value = self.map(Sample(value.original), as_stored=bool(param.flags & Flag.DATA))
            if value is not None:
                settings[key] = value
        return settings

    def map(self, sample: Sample, is_number: bool = False, as_stored: bool = False) -> Map | None:
        """None if the image is missing. `as_stored` takes no notice of its colour space."""
        image, chain, channel = sample.image, sample.operations, 0
        bake_alpha = sample.is_alpha
        if is_number and sample.is_alpha and not chain:
            channel, bake_alpha = 3, False
        elif is_number and len(chain) == 1 and chain[0].function is operations.channel:
            channel, chain = chain[0].arguments[0], ()
        elif chain == (Operation(operations.luminance),) and image.colorspace_settings.is_data:
            chain = () if is_number else chain  # a mask is grey already
        key = (image.as_pointer(), _stamp(image), chain, bake_alpha, as_stored)
        if key not in self._textures:
            if not self._is_usable(image):
                return None
            self._textures[key] = self._read(image, chain, bake_alpha, as_stored)
        texture = self._textures[key]
        return Map(texture, sample.uv, sample.wrap, sample.filter, channel, sample.transform)

    def _is_usable(self, image: bpy.types.Image) -> bool:
        size = max(image.size)
        if size == 0:
            self.warn(f"Image '{image.name}' is missing or unreadable: {image.filepath}")
        elif size > MAX_TEXTURE_SIZE:
            self.warn(
                f"Image '{image.name}' is skipped: it is over {MAX_TEXTURE_SIZE} pixels a side."
            )
        elif image.source == "TILED":
            self.warn(f"Image '{image.name}': only the first UDIM tile is used.")
        elif image.source in ("SEQUENCE", "MOVIE"):
            self.warn(f"Image '{image.name}' does not play: only one of its frames is used.")
        return bool(0 < size <= MAX_TEXTURE_SIZE)

    def _read(
        self,
        image: bpy.types.Image,
        chain: tuple[Operation, ...],
        bake_alpha: bool,
        as_stored: bool,
    ) -> Texture:
        width, height = image.size
        count = len(image.pixels)
        if not image.is_float and len(self._scratch) < count:
            self._scratch = np.empty(count, np.float32)
        pixels = np.empty(count, np.float32) if image.is_float else self._scratch[:count]
        image.pixels.foreach_get(pixels)
        pixels = pixels.reshape(height, width, -1)
        space = image.colorspace_settings
        is_color = not (as_stored or space.is_data)
        # Blender keeps bytes as they are in the file, and floats linear and premultiplied.
        srgb = is_color and not image.is_float and space.name not in LINEAR_SPACES
        if srgb and space.name != "sRGB":
            self.warn(f"Image '{image.name}' is read as sRGB, not as {space.name}.")
        if not image.is_float:
            pixels = _to_bytes(pixels)
            if is_color and not bake_alpha:
                chain = (*_to_working_space(), *chain)
        elif is_color and pixels.shape[2] == 4 and image.alpha_mode in ("STRAIGHT", "PREMUL"):
            alpha = pixels[..., 3:]
            if alpha.min() < 1:
                np.divide(pixels[..., :3], alpha, out=pixels[..., :3], where=alpha > 0)
        if chain or bake_alpha:
            return Texture(image.name, _bake(pixels, srgb, chain, bake_alpha))
        return Texture(image.name, pixels, srgb)


def _opaque_texture() -> Texture:
    return Texture("opaque", np.full((1, 1), 255, np.uint8))


def _stamp(image: bpy.types.Image) -> tuple[Any, ...]:
    """What makes it another image, short of painting on it."""
    return image.name, image.filepath, image.colorspace_settings.name, image.alpha_mode


def _to_bytes(pixels: Array) -> Array:
    # Truncating rounds, as every value is a whole number of 255ths.
    result = np.empty(pixels.shape, np.uint8)
    np.multiply(pixels, np.float32(255.5), out=result, casting="unsafe")
    return result


def _to_working_space() -> tuple[Operation, ...]:
    if bpy.app.version < (5, 0):
        return ()
    rows = tuple(tuple(Color(row).from_rec709_linear_to_scene_linear()) for row in np.eye(3))
    return (
        ()
        if np.allclose(rows, np.eye(3), atol=1e-3)
        else (Operation(operations.transform, (rows,)),)
    )


def _bake(pixels: Array, srgb: bool, chain: tuple[Operation, ...], from_alpha: bool) -> Array:
    levels = np.linspace(0, 1, 256, dtype=np.float32)
    if srgb and not from_alpha:
        levels = np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    if from_alpha and pixels.shape[2] != 4:
        pixels = np.ones((1, 1, 4), np.float32)
    height, width, channels = pixels.shape
    columns = [3, 3, 3] if from_alpha else [0, 1, 2] if channels >= 3 else [0, 0, 0]
    source = pixels.reshape(-1, channels)
    result = np.empty((len(source), 3), np.float32)
    for start in range(0, len(source), CHUNK):
        colors = source[start : start + CHUNK, columns]
        if colors.dtype == np.uint8:
            colors = levels[colors]
        for operation in chain:
            colors = operation(colors)
        result[start : start + CHUNK] = colors
    return result.reshape(height, width, 3)
