"""A scene of the library. Matrices are 4x4 as in mathematics, with the translation on the right."""

import math
import weakref
from collections.abc import Callable, Mapping, Sequence
from ctypes import c_float, c_void_p, create_string_buffer, pointer
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import abi
from .abi import Domain, Filter, Format, Kind, Wrap, decode, encode
from .graph import Graph
from .library import Library
from .strokes import Strokes
from .style import Style

NONE = 0
SCENE = 1

Value = str | bool | float | Sequence[float] | Sequence[Sequence[float]]
Pixels = NDArray[np.float32]
Region = tuple[int, int, int, int]  # x, y, width, height, from the top left


@dataclass(frozen=True)
class Camera:
    """The frame's edges are in camera space: at distance 1, or anywhere if orthographic."""

    matrix: ArrayLike
    left: float
    right: float
    bottom: float
    top: float
    orthographic: bool = False
    clip_start: float = 0.0
    clip_end: float = math.inf

    def describe(self) -> abi.Camera:
        return abi.Camera(
            projection=int(self.orthographic),
            transform=tuple(np.asarray(self.matrix, np.float32).T.ravel()),
            left=self.left,
            right=self.right,
            bottom=self.bottom,
            top=self.top,
            clip_start=self.clip_start,
            clip_end=self.clip_end,
        )


def _array(values: ArrayLike, dtype: DTypeLike, *shape: int) -> NDArray[Any]:
    """Checks the size, which the library has to take on trust."""
    array = np.asarray(values)
    if array.dtype == np.int32 and dtype == np.uint32:
        array = array.view(np.uint32)  # Blender's indices, without a copy
    return np.ascontiguousarray(array, dtype).reshape(shape)


def _address(array: NDArray[Any] | None) -> int | None:
    return None if array is None else int(array.__array_interface__["data"][0])


class Callbacks:
    """An exception cannot cross C. It is kept, cancels the call, and is raised afterwards."""

    def __init__(self) -> None:
        self.error: BaseException | None = None

    def wrap(self, function: Callable[..., Any] | None, on_error: int) -> Callable[..., int]:
        def call(_user: int, *arguments: Any) -> int:
            try:
                if self.error is None:
                    return int(function(*arguments) or 0) if function else 0
            except BaseException as error:
                self.error = error
            return on_error

        return call

    def __enter__(self) -> "Callbacks":
        return self

    def __exit__(self, *_: object) -> None:
        if self.error is not None:
            raise self.error


class Scene:
    """Warnings go to `warn`, or else gather in `warnings`."""

    def __init__(
        self, library: Library, threads: int = 0, warn: Callable[[str], None] | None = None
    ) -> None:
        self.library = library
        self.warnings: list[str] = []
        report = warn or self.warnings.append
        self._warn = abi.Warn(lambda _, message: report(decode(message)))
        self.handle = c_void_p()
        library.call("inkSceneCreate", abi.SceneDesc(threads=threads, warn=self._warn), self.handle)
        self._destroy = weakref.finalize(self, library.dll.inkSceneDestroy, self.handle, None)

    def close(self) -> None:
        self._destroy()
        self.handle = c_void_p()

    def __enter__(self) -> "Scene":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, name: str, *arguments: Any) -> None:
        self.library.call(name, self.handle, *arguments)

    def add(self, kind: Kind, name: str = "") -> int:
        item = abi.Id()
        self._call("inkAdd", kind, encode(name), item)
        return item.value

    def remove(self, item: int) -> None:
        self._call("inkRemove", item)

    def set(self, target: int, key: str, value: Value) -> None:
        if isinstance(value, str):
            self._call("inkSet", target, encode(key), encode(value))
        else:
            numbers = _array(value, np.float32, -1)
            self._call("inkSetNumbers", target, encode(key), _address(numbers), len(numbers))

    def update(self, target: int, settings: Mapping[str, Value]) -> None:
        for key, value in settings.items():
            self.set(target, key, value)

    def unset(self, target: int, key: str | None = None) -> None:
        self._call("inkUnset", target, None if key is None else encode(key))

    def get(self, target: int, key: str) -> str:
        text = create_string_buffer(1 << 16)
        self._call("inkGet", target, encode(key), text, len(text))
        return decode(text.value)

    def set_map(
        self,
        target: int,
        key: str,
        texture: int,
        *,
        uv_set: int = 0,
        wrap: Wrap | tuple[Wrap, Wrap] = Wrap.REPEAT,
        filter: Filter = Filter.LINEAR,
        channel: int = 0,
        transform: ArrayLike | None = None,
    ) -> None:
        wrap_u, wrap_v = wrap if isinstance(wrap, tuple) else (wrap, wrap)
        numbers = None if transform is None else _array(transform, np.float32, 6)
        desc = abi.MapDesc(
            uv_set=uv_set,
            texture=texture,
            wrap_u=wrap_u,
            wrap_v=wrap_v,
            filter=filter,
            channel=channel,
            transform=_address(numbers),
        )
        self._call("inkSetMap", target, encode(key), desc)

    def set_pixels(self, texture: int, pixels: ArrayLike, *, srgb: bool = False) -> None:
        """Takes (height, width) or (height, width, channels), bottom row first; uint8 or float."""
        array = np.atleast_3d(pixels)
        is_byte = array.dtype == np.uint8
        array = np.ascontiguousarray(array, np.uint8 if is_byte else np.float32)
        height, width, channels = array.shape
        desc = abi.TextureDesc(
            width=width,
            height=height,
            channels=channels,
            format=Format.BYTE if is_byte else Format.FLOAT,
            srgb=srgb,
            pixels=_address(array),
        )
        self._call("inkTextureSetPixels", texture, desc)

    def set_triangles(
        self,
        mesh: int,
        positions: ArrayLike,
        triangles: ArrayLike,
        *,
        corners: ArrayLike | None = None,
        corner_count: int = 0,
        slots: ArrayLike | None = None,
        marked_edges: ArrayLike | None = None,
    ) -> None:
        points = _array(positions, np.float32, -1, 3)
        indices = _array(triangles, np.uint32, -1, 3)
        count = len(indices)
        optional = {
            "corners": None if corners is None else _array(corners, np.uint32, count, 3),
            "slots": None if slots is None else _array(slots, np.uint32, count),
            "marked_edges": None if marked_edges is None else _array(marked_edges, np.uint8, count),
        }
        desc = abi.MeshDesc(
            vertex_count=len(points),
            triangle_count=count,
            corner_count=corner_count,
            positions=_address(points),
            triangles=_address(indices),
            **{name: _address(array) for name, array in optional.items()},
        )
        self._call("inkMeshSetTriangles", mesh, desc)

    def set_curves(
        self, mesh: int, positions: ArrayLike, radii: ArrayLike, offsets: ArrayLike, slot: int = 0
    ) -> None:
        points = _array(positions, np.float32, -1, 3)
        widths = _array(radii, np.float32, len(points))
        starts = _array(offsets, np.uint32, -1)
        desc = abi.CurvesDesc(
            point_count=len(points),
            curve_count=max(len(starts) - 1, 0),
            slot=slot,
            positions=_address(points),
            radii=_address(widths),
            offsets=_address(starts),
        )
        self._call("inkMeshSetCurves", mesh, desc)

    def set_spheres(self, mesh: int, positions: ArrayLike, radii: ArrayLike) -> None:
        points = _array(positions, np.float32, -1, 3)
        sizes = _array(radii, np.float32, len(points))
        self._call("inkMeshSetSpheres", mesh, _address(points), _address(sizes), len(points))

    def set_attribute(
        self, mesh: int, attribute: int | str, values: ArrayLike, domain: Domain = Domain.VERTEX
    ) -> None:
        """`attribute` is an Attribute, Attribute.UV plus the number of the UV set, or a name."""
        if isinstance(attribute, str):
            rows = np.asarray(values)
            array = _array(rows, np.float32, len(rows), 1 if rows.ndim == 1 else rows.shape[1])
            name = encode(attribute)
            self._call(
                "inkMeshSetNamedAttribute", mesh, name, domain, _address(array), *array.shape
            )
            return
        components = 2 if attribute >= abi.Attribute.UV else (3, 4, 4, 1, 3)[attribute]
        array = _array(values, np.float32, -1, components)
        self._call("inkMeshSetAttribute", mesh, attribute, domain, _address(array), len(array), 0)

    def set_object_attribute(self, item: int, name: str, values: ArrayLike) -> None:
        array = _array(values, np.float32, -1, 4)
        self._call("inkObjectSetAttribute", item, encode(name), _address(array), len(array))

    def set_graph(
        self, target: int, graph: Graph | None, id_of: Callable[[Any], int] = int
    ) -> None:
        """`id_of` turns what the graph has for a texture into its id."""
        self._call("inkSetGraph", target, graph and graph.describe(self.library, id_of))

    def fold(self, graph: Graph) -> list[tuple[float, float, float]]:
        """The value of each output, or NaN where it varies."""
        values = np.empty((len(graph.outputs), 3), np.float32)
        self._call("inkFoldGraph", graph.describe(self.library, lambda _: NONE), _address(values))
        return [(x, y, z) for x, y, z in values.tolist()]

    def set_mesh(self, item: int, mesh: int, materials: Sequence[int] = ()) -> None:
        ids = np.array(materials, np.uint64)
        self._call("inkObjectSetMesh", item, mesh, _address(ids), len(ids))

    def set_transforms(self, target: int, matrices: ArrayLike) -> None:
        """Takes one matrix or a stack of them."""
        stack = np.asarray(matrices, np.float32).reshape(-1, 4, 4)
        columns = np.ascontiguousarray(stack.transpose(0, 2, 1))
        self._call("inkSetTransforms", target, _address(columns), len(columns))

    def apply_style(self, style: Style, loader: Callable[[str, str], int] | None = None) -> None:
        """`loader` takes a map's key and its image's path, and returns a texture or NONE."""
        with Callbacks() as callbacks:
            load = abi.ImageLoader()
            if loader:
                guarded = callbacks.wrap(lambda key, path: loader(decode(key), decode(path)), NONE)
                load = abi.ImageLoader(guarded)
            self._call("inkApplyStyle", style.handle, load, None)

    def commit(self, progress: Callable[[float], bool | None] | None = None) -> None:
        with Callbacks() as callbacks:
            self._call("inkCommit", abi.Progress(callbacks.wrap(progress, 1)), None)

    def render(
        self,
        camera: Camera,
        width: int,
        height: int,
        passes: Sequence[str] = ("color",),
        *,
        region: Region | None = None,
        **callbacks: Any,
    ) -> dict[str, Pixels]:
        """Returns a (height, width, channels) array for each pass, top row first."""
        shape = (region[3], region[2]) if region else (height, width)
        outputs: dict[str, Pixels] = {
            name: np.zeros((*shape, self.library.find_pass(name).channel_count), np.float32)
            for name in passes
        }
        self.render_into(outputs, camera, width, height, region=region, **callbacks)
        return outputs

    def render_into(
        self,
        outputs: Mapping[str, Pixels],
        camera: Camera,
        width: int,
        height: int,
        *,
        region: Region | None = None,
        progress: Callable[[float], bool | None] | None = None,
        tile_done: Callable[[int, int, int, int], None] | None = None,
        frame: int = 0,
        strokes: Strokes | None = None,
    ) -> None:
        """Fills arrays or views, top row first, and `strokes` with those of the whole frame.

        A true result from `progress` raises Cancelled.
        """
        x, y, region_width, region_height = region or (0, 0, width, height)
        described = [
            self.describe_output(name, pixels, region_width, region_height)
            for name, pixels in outputs.items()
        ]
        with Callbacks() as callbacks:
            desc = abi.RenderDesc(
                width=width,
                height=height,
                region_x=x,
                region_y=y,
                region_width=region_width,
                region_height=region_height,
                output_count=len(described),
                outputs=(abi.Output * len(described))(*described),
                camera=pointer(camera.describe()),
                progress=abi.Progress(callbacks.wrap(progress, 1)),
                frame=frame,
            )
            if strokes is not None:
                strokes.close()
                desc.strokes = pointer(strokes.handle)
            if tile_done:
                desc.tile_done = abi.TileDone(callbacks.wrap(tile_done, 0))
            self._call("inkRender", desc)

    def trace_strokes(self, camera: Camera, width: int, height: int, **options: Any) -> Strokes:
        """The strokes alone, with no picture."""
        strokes = Strokes(self.library)
        self.render_into({}, camera, width, height, strokes=strokes, **options)
        return strokes

    def describe_output(self, name: str, pixels: Pixels, width: int, height: int) -> abi.Output:
        shape = (height, width, self.library.find_pass(name).channel_count)
        packed = pixels.size == 0 or shape[2] == 1 or pixels.strides[-1] == pixels.itemsize
        if pixels.dtype != np.float32 or pixels.shape != shape or not packed:
            raise ValueError(f"The {name} pass needs float32 pixels of shape {shape}.")
        return abi.Output(
            pass_name=encode(name),
            pixels=_address(pixels),
            row_stride=pixels.strides[0] // pixels.itemsize,
            pixel_stride=pixels.strides[1] // pixels.itemsize,
        )

    def measure_exposure(
        self, camera: Camera | None = None, progress: Callable[[float], bool | None] | None = None
    ) -> float:
        stops = c_float()
        if camera is None:
            self._call("inkMeasureExposure", stops)
            return stops.value
        with Callbacks() as callbacks:
            report = abi.Progress(callbacks.wrap(progress, 1))
            self._call("inkMeasureView", camera.describe(), report, None, stops)
        return stops.value

    def stats(self) -> abi.Stats:
        stats = abi.Stats()
        self._call("inkGetStats", stats)
        return stats
