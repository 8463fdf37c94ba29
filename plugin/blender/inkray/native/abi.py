"""inkray.h, declared for ctypes."""

from ctypes import (
    CDLL,
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char,
    c_char_p,
    c_double,
    c_float,
    c_int,
    c_int64,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
    sizeof,
)
from enum import IntEnum, IntFlag
from typing import Any

MAX_TEXTURE_SIZE = 16384
MAX_UV_SETS = 8
MAX_AOVS = 32
MAX_PSD_SIZE = 30000


class Status(IntEnum):
    OK = 0
    ARGUMENT = 1
    HANDLE = 2
    KEY = 3
    VALUE = 4
    LIMIT = 5
    MEMORY = 6
    BUSY = 7
    CANCELLED = 8
    SYSTEM = 9


class Kind(IntFlag):
    SCENE = 1
    MATERIAL = 2
    OBJECT = 4
    LIGHT = 8
    MESH = 16
    TEXTURE = 32


class Type(IntEnum):
    BOOL = 0
    INT = 1
    FLOAT = 2
    ENUM = 3
    COLOR = 4
    VECTOR = 5
    TEXT = 6
    STEPS = 7
    MAP = 8


class Flag(IntFlag):
    HOST = 1
    AUTO = 2
    DATA = 4


class Wrap(IntEnum):
    REPEAT = 0
    CLAMP = 1
    MIRROR = 2
    CLIP = 3


class Filter(IntEnum):
    LINEAR = 0
    NEAREST = 1


class Format(IntEnum):
    BYTE = 0
    FLOAT = 1


class Domain(IntEnum):
    VERTEX = 0
    CORNER = 1


class Attribute(IntEnum):
    NORMAL = 0
    TANGENT = 1
    COLOR = 2
    LINE_WIDTH = 3
    REST_POSITION = 4
    UV = 16


class PageFormat(IntEnum):
    SVG = 0
    PSD = 1
    CMYK = 2
    CYAN = 3
    MAGENTA = 4
    YELLOW = 5
    BLACK = 6


Id = c_uint64
Write = CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
Warn = CFUNCTYPE(None, c_void_p, c_char_p)
Progress = CFUNCTYPE(c_int, c_void_p, c_float)
TileDone = CFUNCTYPE(None, c_void_p, c_uint32, c_uint32, c_uint32, c_uint32)
ImageLoader = CFUNCTYPE(Id, c_void_p, c_char_p, c_char_p)


class Sized(Structure):
    """A struct that starts with its size. Subclasses list the fields after it."""

    def __init__(self, **fields: Any) -> None:
        super().__init__(size=sizeof(self), **fields)


def _fields(*groups: tuple[str, Any]) -> list[tuple[str, Any]]:
    named = [(name, ctype) for names, ctype in groups for name in names.split()]
    return [("size", c_uint32), *named]


class Error(Sized):
    _fields_ = _fields(("status", c_int), ("message", c_char * 512))


class ParamInfo(Sized):
    _fields_ = _fields(
        ("type", c_int),
        ("key default_text choices unit help fallback", c_char_p),
        ("minimum maximum", c_double),
        ("components kinds flags", c_uint32),
    )


class SceneDesc(Sized):
    _fields_ = _fields(
        ("threads", c_uint32), ("user", c_void_p), ("warn", Warn), ("allocate release", c_void_p)
    )


class MapDesc(Sized):
    _fields_ = _fields(
        ("uv_set", c_uint32),
        ("texture", Id),
        ("wrap_u wrap_v filter", c_int),
        ("channel", c_uint32),
        ("transform", c_void_p),
    )


class TextureDesc(Sized):
    _fields_ = _fields(
        ("width height channels", c_uint32),
        ("format", c_int),
        ("srgb", c_uint32),
        ("pixels", c_void_p),
        ("row_stride", c_int64),
    )


class MeshDesc(Sized):
    _fields_ = _fields(
        ("vertex_count triangle_count corner_count", c_uint32),
        ("positions triangles corners slots marked_edges", c_void_p),
    )


class CurvesDesc(Sized):
    _fields_ = _fields(
        ("point_count curve_count slot", c_uint32), ("positions radii offsets", c_void_p)
    )


class OperationInfo(Sized):
    _fields_ = _fields(("name", c_void_p), ("inputs outputs help", c_char_p))


class Link(Structure):
    _fields_ = [("node", c_uint32), ("output", c_uint32), ("value", c_float * 3)]


class GraphOutput(Sized):
    _fields_ = _fields(("link", Link), ("key", c_char_p))


class GraphDesc(Sized):
    _fields_ = _fields(("node_count output_count", c_uint32), ("nodes outputs", c_void_p))


class StyleEntry(Sized):
    _fields_ = _fields(("kind", c_int), ("match key text", c_char_p))


class Camera(Sized):
    _fields_ = _fields(
        ("projection", c_int),
        ("transform", c_float * 16),
        ("left right bottom top clip_start clip_end", c_float),
    )


class PassInfo(Sized):
    _fields_ = _fields(("channel_count", c_uint32), ("name channels help", c_char_p))


class Output(Sized):
    _fields_ = _fields(
        ("pixel_stride", c_uint32),
        ("pass_name", c_char_p),
        ("pixels", c_void_p),
        ("row_stride", c_int64),
    )


class RenderDesc(Sized):
    _fields_ = _fields(
        ("width height region_x region_y region_width region_height output_count", c_uint32),
        ("outputs", POINTER(Output)),
        ("camera", POINTER(Camera)),
        ("user", c_void_p),
        ("progress", Progress),
        ("tile_done", TileDone),
        ("strokes", POINTER(c_void_p)),
        ("frame", c_int64),
    )


class StrokeFlag(IntFlag):
    CLOSED = 1
    HIDDEN = 2
    EVEN = 4


class Stroke(Sized):
    _fields_ = _fields(
        ("flags", c_uint32),
        ("kind object material", c_char_p),
        ("points dashes", c_void_p),
        ("point_count dash_count", c_uint32),
        ("length width", c_float),
        ("color", c_float * 3),
        ("opacity", c_float),
    )


class PageDesc(Sized):
    _fields_ = _fields(
        ("format", c_int),
        ("x y width height pass_count", c_uint32),
        ("passes", POINTER(Output)),
        ("strokes user", c_void_p),
        ("write", Write),
        ("load_rows", c_void_p),
    )


class Stats(Sized):
    _fields_ = _fields(
        ("meshes_built", c_uint32),
        ("triangles instances camera_rays shadow_rays graphs_compiled", c_uint64),
    )


# These return a status, and take an InkError after the arguments listed.
FALLIBLE: dict[str, list[Any]] = {
    "inkParamAt": [c_uint32, POINTER(ParamInfo)],
    "inkParamFind": [c_char_p, POINTER(ParamInfo)],
    "inkParamCheck": [c_char_p, c_char_p],
    "inkSceneCreate": [POINTER(SceneDesc), POINTER(c_void_p)],
    "inkSceneDestroy": [c_void_p],
    "inkAdd": [c_void_p, c_int, c_char_p, POINTER(Id)],
    "inkRemove": [c_void_p, Id],
    "inkSet": [c_void_p, Id, c_char_p, c_char_p],
    "inkSetNumbers": [c_void_p, Id, c_char_p, c_void_p, c_uint32],
    "inkUnset": [c_void_p, Id, c_char_p],
    "inkGet": [c_void_p, Id, c_char_p, c_char_p, c_size_t],
    "inkSetMap": [c_void_p, Id, c_char_p, POINTER(MapDesc)],
    "inkTextureSetPixels": [c_void_p, Id, POINTER(TextureDesc)],
    "inkMeshSetTriangles": [c_void_p, Id, POINTER(MeshDesc)],
    "inkMeshSetCurves": [c_void_p, Id, POINTER(CurvesDesc)],
    "inkMeshSetSpheres": [c_void_p, Id, c_void_p, c_void_p, c_uint32],
    "inkMeshSetAttribute": [c_void_p, Id, c_uint32, c_int, c_void_p, c_uint32, c_uint32],
    "inkMeshSetNamedAttribute": [c_void_p, Id, c_char_p, c_int, c_void_p, c_uint32, c_uint32],
    "inkObjectSetAttribute": [c_void_p, Id, c_char_p, c_void_p, c_uint32],
    "inkOperationAt": [c_uint32, POINTER(OperationInfo)],
    "inkSetGraph": [c_void_p, Id, POINTER(GraphDesc)],
    "inkFoldGraph": [c_void_p, POINTER(GraphDesc), c_void_p],
    "inkObjectSetMesh": [c_void_p, Id, Id, c_void_p, c_uint32],
    "inkSetTransforms": [c_void_p, Id, c_void_p, c_uint32],
    "inkStyleCreate": [c_char_p, POINTER(c_void_p)],
    "inkStyleParse": [c_char_p, c_size_t, POINTER(c_void_p)],
    "inkStyleLoad": [c_char_p, POINTER(c_void_p)],
    "inkStyleAdd": [c_void_p, POINTER(StyleEntry)],
    "inkStyleAt": [c_void_p, c_uint32, POINTER(StyleEntry)],
    "inkStyleWrite": [c_void_p, POINTER(c_char_p)],
    "inkApplyStyle": [c_void_p, c_void_p, ImageLoader, c_void_p],
    "inkPassAt": [c_uint32, POINTER(PassInfo)],
    "inkPassFind": [c_char_p, POINTER(PassInfo)],
    "inkCommit": [c_void_p, Progress, c_void_p],
    "inkRender": [c_void_p, POINTER(RenderDesc)],
    "inkMeasureExposure": [c_void_p, POINTER(c_float)],
    "inkMeasureView": [c_void_p, POINTER(Camera), Progress, c_void_p, POINTER(c_float)],
    "inkPagePasses": [c_void_p, c_int, POINTER(c_uint64)],
    "inkWritePage": [c_void_p, POINTER(PageDesc)],
    "inkGetStats": [c_void_p, POINTER(Stats)],
    "inkStrokesAt": [c_void_p, c_uint32, POINTER(Stroke)],
}

PLAIN: dict[str, tuple[Any, list[Any]]] = {
    "inkVersion": (c_char_p, []),
    "inkOperationCount": (c_uint32, []),
    "inkParamCount": (c_uint32, []),
    "inkStyleBuiltinName": (c_char_p, [c_uint32]),
    "inkStyleDestroy": (None, [c_void_p]),
    "inkStyleCount": (c_uint32, [c_void_p]),
    "inkStyleMatches": (c_int, [c_char_p, c_char_p]),
    "inkStrokesCount": (c_uint32, [c_void_p]),
    "inkStrokesDestroy": (None, [c_void_p]),
    "inkPassCount": (c_uint32, []),
    "inkCryptomatteId": (c_uint32, [c_char_p]),
}


def declare(dll: CDLL) -> None:
    for name, arguments in FALLIBLE.items():
        function = getattr(dll, name)
        function.restype, function.argtypes = c_int, [*arguments, POINTER(Error)]
    for name, (result, arguments) in PLAIN.items():
        function = getattr(dll, name)
        function.restype, function.argtypes = result, arguments


def encode(text: str) -> bytes:
    """Names in old .blend files need not be valid UTF-8."""
    return text.encode("utf-8", "replace")


def decode(text: bytes) -> str:
    return text.decode("utf-8", "replace")
