"""A scene as plain data: read from Blender on its thread, and sent to the library on any."""

import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from . import native
from .native import Domain, Filter, Value, Wrap

Array = NDArray[Any]
Warn = Callable[[str], None]


@dataclass(eq=False)
class Texture:
    """The same object stands for the same pixels, which are let go once they are sent."""

    name: str
    pixels: Array | None
    srgb: bool = False
    is_grey: bool = False


@dataclass(frozen=True)
class Map:
    """A setting's image, on the UV map that is active for rendering."""

    texture: Texture
    channel: int = 0
    wrap: tuple[Wrap, Wrap] = (Wrap.REPEAT, Wrap.REPEAT)
    filter: Filter = Filter.LINEAR
    transform: tuple[float, ...] | None = None


@dataclass
class Graph(native.Graph):
    """Its textures are Textures. `uv_maps` has the name that each link to a UV set stands for."""

    uv_maps: dict[int, str] = field(default_factory=dict)


Settings = dict[str, Value | Map]


@dataclass(eq=False)
class Geometry:
    """The same object stands for the same shape, whose arrays are let go once they are sent."""

    name: str
    arguments: dict[str, Any]  # of the Scene's set_triangles, set_curves or set_spheres
    attributes: dict[int | str, tuple[Array, Domain]]
    made_of: Literal["triangles", "curves", "spheres"] = "triangles"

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
    graph: Graph | None = None
    uv_sets: tuple[str, ...] = ("",)  # the UV maps' names, as the mesh numbers them
    matrices: Array | None = None
    geometry: Geometry | None = None
    materials: tuple[Hashable | None, ...] = ()  # keys of Snapshot.materials
    attributes: dict[str, Array] = field(default_factory=dict)  # for graphs


@dataclass
class Snapshot:
    """An item keeps its key from one snapshot to the next."""

    settings: Settings
    graph: Graph | None = None  # the world's
    materials: dict[Hashable, Item] = field(default_factory=dict)
    objects: dict[Hashable, Item] = field(default_factory=dict)
    lights: dict[Hashable, Item] = field(default_factory=dict)

    def textures(self) -> set[Texture]:
        items = (*self.materials.values(), *self.objects.values(), *self.lights.values())
        every = (self.settings, *(item.settings for item in items))
        graphs = (self.graph, *(item.graph for item in items))
        maps = {x.texture for settings in every for x in settings.values() if isinstance(x, Map)}
        return maps.union(*(graph.textures.values() for graph in graphs if graph))
