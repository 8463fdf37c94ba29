"""Reads images as textures, each only once: their UDIM tiles and the frames of sequences too."""

import os
import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import bpy

from ..native import Flag, Kind, Type
from ..native.abi import MAX_TEXTURE_SIZE
from ..settings import table, values
from ..snapshot import Map, Settings, Texture, Warn
from .changes import Changes
from .pixels import PixelReader


class Images:
    def __init__(self, warn: Warn) -> None:
        self.warn = warn
        self._textures: dict[tuple[int, Hashable], Texture] = {}
        self._pixels = PixelReader()

    def forget_changed(self, changes: Changes) -> None:
        self._textures = {
            key: texture for key, texture in self._textures.items() if not changes.image(key[0])
        }

    def keep_only(self, used: set[Texture]) -> None:
        """The library drops the others, and their pixels are gone."""
        self._textures = {key: each for key, each in self._textures.items() if each in used}
        self._pixels = PixelReader()

    def has_all(self, textures: Iterable[Texture]) -> bool:
        """False if one's image has changed since it was read."""
        return set(self._textures.values()).issuperset(textures)

    def own_settings(self, owner: bpy.types.ID, kind: Kind) -> Settings:
        """What the owner's Inkray properties say, with its images as maps."""
        settings = {}
        for key, value in values.read(owner, kind).items():
            param = table.params_of(kind)[key]
            if param.type == Type.MAP:
                texture = self.whole(value.original, False, bool(param.flags & Flag.DATA))
                value = texture and Map(texture)
            if value is not None:
                settings[key] = value
        return settings

    def for_node(
        self, image: bpy.types.Image, user: bpy.types.ImageUser, frame: int, darkens: bool
    ) -> dict[int | None, Texture]:
        """By UDIM tile, or None if it has no tiles. What cannot be read is left out."""
        found: dict[int | None, Texture | None]
        if image.source == "TILED":
            numbers = [tile.number for tile in image.tiles]
            found = {x: self._part(image, _tile_path(image, x), x, darkens) for x in numbers[1:]}
            found[numbers[0]] = self.whole(image, darkens)
        elif image.source == "SEQUENCE":
            found = {None: self._part(image, _frame_path(image, user, frame), 0, darkens)}
        else:
            if image.source == "MOVIE":
                self.warn(f"Movie '{image.name}' does not play: save it as an image sequence.")
            found = {None: self.whole(image, darkens)}
        return {tile: texture for tile, texture in found.items() if texture}

    def _kept(
        self, image: bpy.types.Image, variant: Hashable, read: Callable[[], Texture | None]
    ) -> Texture | None:
        key = (image.as_pointer(), (_stamp(image), variant))
        if key not in self._textures and (texture := read()):
            self._textures[key] = texture
        return self._textures.get(key)

    def whole(
        self, image: bpy.types.Image, darkens: bool, as_stored: bool = False
    ) -> Texture | None:
        darkens = darkens and image.depth in (32, 64, 128, 16)  # it has an alpha channel
        return self._kept(
            image, (darkens, as_stored), lambda: self._read(image, image, darkens, as_stored)
        )

    def _part(self, image: bpy.types.Image, path: str, tile: int, darkens: bool) -> Texture | None:
        """Blender shows Python one tile or frame only, so this loads another, out of sight."""

        def read() -> Texture | None:
            packed = [x.packed_file for x in image.packed_files if tile and _is_tile(x, path, tile)]
            with bpy.data.temp_data() as data:
                part = data.images.new(image.name, 1, 1)
                if packed:
                    part.pack(data=packed[0].data, data_len=packed[0].size)
                part.filepath_raw, part.source = path, "FILE"
                part.colorspace_settings.name = image.colorspace_settings.name
                part.alpha_mode = image.alpha_mode
                return self._read(part, image, darkens, False)

        return self._kept(image, (path, darkens), read)

    def _read(
        self, part: bpy.types.Image, image: bpy.types.Image, darkens: bool, as_stored: bool
    ) -> Texture | None:
        size = max(part.size)
        if size == 0:
            self.warn(f"Image '{image.name}' is missing or unreadable: {part.filepath}")
        elif size > MAX_TEXTURE_SIZE:
            self.warn(
                f"Image '{image.name}' is skipped: it is over {MAX_TEXTURE_SIZE} pixels a side."
            )
        else:
            return self._pixels.read(part, image.name, darkens, as_stored)
        return None


def _stamp(image: bpy.types.Image) -> tuple[Any, ...]:
    """What makes it another image, short of painting on it."""
    return image.name, image.filepath, image.colorspace_settings.name, image.alpha_mode


def _path(image: bpy.types.Image) -> str:
    return str(bpy.path.abspath(image.filepath, library=image.library))


def _is_tile(packed: bpy.types.ImagePackedFile, path: str, tile: int) -> bool:
    if hasattr(packed, "tile_number"):
        return bool(packed.tile_number == tile)
    return bool(bpy.path.basename(packed.filepath) == os.path.basename(path))


def _tile_path(image: bpy.types.Image, tile: int) -> str:
    row, column = divmod(tile - 1001, 10)
    return (
        _path(image).replace("<UDIM>", str(tile)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}")
    )


def _frame_path(image: bpy.types.Image, user: bpy.types.ImageUser, frame: int) -> str:
    length, step = user.frame_duration, frame - user.frame_start + 1
    if user.use_cyclic and length:
        step = step % length or length
    number = min(max(step, 0), length) + user.frame_offset if length else 0
    folder, name = os.path.split(_path(image))
    stem, suffix = os.path.splitext(name)
    stem = re.sub(r"\d+(?=\D*$)", lambda digits: f"{max(number, 0):0{len(digits[0])}}", stem)
    return os.path.join(folder, stem + suffix)
