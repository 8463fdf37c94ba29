"""A scene as plain data: read from Blender on its thread, and sent to the library on any."""

import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from .native import Domain, Filter, Value, Wrap

Array = NDArray[Any]
Warn = Callable[[str], None]


@dataclass(eq=False)
class Texture:
    """The same object stands for the same pixels, which are let go once they are sent."""

    name: str
    pixels: Array | None
    srgb: bool = False


@dataclass(frozen=True)
class Map:
    texture: Texture
    uv: str = ""  # a UV map's name; empty for the one that is active for rendering
    wrap: Wrap = Wrap.REPEAT
    filter: Filter = Filter.LINEAR
    channel: int = 0
    transform: tuple[float, ...] | None = None


Settings = dict[str, Value | Map]


@dataclass(eq=False)
class Geometry:
    """The same object stands for the same shape, whose arrays are let go once they are sent."""

    name: str
    arguments: dict[str, Any]  # of Scene.set_triangles, or of Scene.set_curves if `is_hair`
    attributes: dict[int, tuple[Array, Domain]]
    is_hair: bool = False

    def __post_init__(self) -> None:
        parts = self.arguments | {str(key): pair[0] for key, pair in self.attributes.items()}
        self.checksum = {
            name: part if isinstance(part, int) else zlib.crc32(part.data)
            for name, part in parts.items()
        }


@dataclass
class Item:
    """A material, an object or a light."""

    name: str
    settings: Settings
    uv_sets: tuple[str, ...] = ("",)  # the UV maps' names, as the mesh numbers them
    matrices: Array | None = None
    geometry: Geometry | None = None
    materials: tuple[Hashable | None, ...] = ()  # keys of Snapshot.materials


@dataclass
class Snapshot:
    """An item keeps its key from one snapshot to the next."""

    settings: Settings
    materials: dict[Hashable, Item] = field(default_factory=dict)
    objects: dict[Hashable, Item] = field(default_factory=dict)
    lights: dict[Hashable, Item] = field(default_factory=dict)

    def textures(self) -> set[Texture]:
        items = (*self.materials.values(), *self.objects.values(), *self.lights.values())
        every = (self.settings, *(item.settings for item in items))
        return {x.texture for settings in every for x in settings.values() if isinstance(x, Map)}
