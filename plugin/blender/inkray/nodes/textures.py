"""Image and environment nodes, and the coordinates that lead into them."""

from typing import TYPE_CHECKING

from mathutils import Euler, Matrix

from ..native import Filter, Wrap
from .graph import Socket
from .terms import Sample, Term, Unsupported

if TYPE_CHECKING:
    from .colors import Colors

WRAPS = {"REPEAT": Wrap.REPEAT, "EXTEND": Wrap.CLAMP, "MIRROR": Wrap.MIRROR, "CLIP": Wrap.CLIP}


def read(colors: "Colors", output: Socket) -> Term:
    node = output.node
    if node.image is None:
        raise Unsupported
    image = node.image.original
    origin, matrix = _follow_mappings(colors, output.input("Vector"))
    if node.projection not in ("FLAT", "EQUIRECTANGULAR"):
        colors.approximate(node)
    if node.type == "TEX_ENVIRONMENT":
        if abs(matrix.to_3x3().normalized()[2][2] - 1) > 1e-4:  # tilted
            colors.approximate(node)
        return Term(sample=Sample(image, rotation=-matrix.to_euler().z))
    transform = tuple(matrix[row][column] for row in (0, 1) for column in (0, 1, 3))
    sample = Sample(
        image,
        uv=_uv_name(colors, origin),
        wrap=WRAPS[node.extension],
        filter=Filter.NEAREST if node.interpolation == "Closest" else Filter.LINEAR,
        transform=None if matrix == Matrix() else transform,
        is_alpha=output.socket.type == "VALUE",
    )
    return Term(sample=sample)


def _follow_mappings(colors: "Colors", vector: Socket) -> tuple[Socket, Matrix]:
    matrix = Matrix()
    source = colors.graph.source(vector)
    while source.socket.is_output and source.node.type == "MAPPING":
        location = source.find("Location")
        step = Matrix.LocRotScale(
            colors.constant(location) if location else None,
            Euler(colors.constant(source.input("Rotation"))),
            colors.constant(source.input("Scale")),
        )
        matrix = matrix @ (step.inverted_safe() if source.node.vector_type == "TEXTURE" else step)
        source = colors.graph.source(source.input("Vector"))
    return source, matrix


def _uv_name(colors: "Colors", origin: Socket) -> str:
    node = origin.node
    if not origin.socket.is_output:
        return ""
    if node.type == "UVMAP":
        return str(node.uv_map)
    if node.type == "ATTRIBUTE":
        return str(node.attribute_name)
    if (node.type, origin.socket.name) != ("TEX_COORD", "UV"):
        colors.approximate(node)
    return ""
