"""A node graph, laid out so that it reaches the library with no loop over its links."""

import struct
from collections.abc import Callable, Hashable, Sequence
from ctypes import addressof, sizeof
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import abi
from .library import Library

Link = bytes  # an InkLink: a node's output, or a constant
CONSTANT = 0xFFFFFFFF

_LINK = struct.Struct("=II3f")
pack_link = _LINK.pack
_CONSTANT_MARK = pack_link(CONSTANT, 0, 0, 0, 0)[:4]
_NODE = np.dtype(
    [
        ("size", "u4"),
        ("input_count", "u4"),
        *((name, "u8") for name in ("operation", "inputs", "name", "texture", "stops")),
        ("stop_count", "u4"),
    ],
    align=True,
)


def number(value: float) -> Link:
    return pack_link(CONSTANT, 0, value, value, value)


def vector(values: Sequence[float]) -> Link:
    return pack_link(CONSTANT, 0, values[0], values[1], values[2])


def nth(link: Link, output: int) -> Link:
    """Another output of the same node."""
    return pack_link(_LINK.unpack(link)[0], output, 0, 0, 0)


def literal(link: Link) -> tuple[float, float, float] | None:
    return _LINK.unpack(link)[2:] if link.startswith(_CONSTANT_MARK) else None


@dataclass
class Graph:
    """`names`, `textures` and `stops` are by node. Stops are float32 rows of five."""

    operations: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)  # the inputs of each node in turn
    names: dict[int, str] = field(default_factory=dict)
    textures: dict[int, Any] = field(default_factory=dict)
    stops: dict[int, bytes] = field(default_factory=dict)
    outputs: dict[str, Link] = field(default_factory=dict)

    def add(self, operation: str, *inputs: Link) -> Link:
        """Returns the new node's first output."""
        self.links += inputs
        self.operations.append(operation)
        return pack_link(len(self.operations) - 1, 0, 0, 0, 0)

    def operation_of(self, link: Link) -> str | None:
        """None for a constant."""
        node = _LINK.unpack(link)[0]
        return None if node == CONSTANT else self.operations[node]

    def describe(self, library: Library, id_of: Callable[[Hashable], int]) -> abi.GraphDesc:
        rows = [library.operations[name] for name in self.operations]
        nodes = np.zeros(len(rows), _NODE)
        counts = np.array([row.input_count for row in rows], np.uint64)
        if counts.sum() != len(self.links):
            raise ValueError("A node of the graph has the wrong number of inputs.")
        kept: list[Any] = [nodes]

        def address(data: bytes) -> int:
            kept.append(np.frombuffer(data + b"\0", np.uint8))
            return int(kept[-1].ctypes.data)

        nodes["size"], nodes["input_count"] = _NODE.itemsize, counts
        nodes["operation"] = [row.name_address for row in rows]
        offsets = (counts.cumsum() - counts) * np.uint64(_LINK.size)
        nodes["inputs"] = offsets + np.uint64(address(b"".join(self.links)))
        for index, name in self.names.items():
            nodes["name"][index] = address(abi.encode(name))
        for index, texture in self.textures.items():
            nodes["texture"][index] = id_of(texture)
        if self.stops:
            sizes = np.array([len(stops) for stops in self.stops.values()], np.uint64)
            first = np.uint64(address(b"".join(self.stops.values())))
            nodes["stops"][list(self.stops)] = sizes.cumsum() - sizes + first
            nodes["stop_count"][list(self.stops)] = sizes // 20
        outputs = (abi.GraphOutput * len(self.outputs))()
        for output, (key, link) in zip(outputs, self.outputs.items(), strict=True):
            output.size, output.key = sizeof(output), abi.encode(key)
            output.link = abi.Link.from_buffer_copy(link)
        desc = abi.GraphDesc(
            node_count=len(nodes),
            output_count=len(outputs),
            nodes=nodes.ctypes.data,
            outputs=addressof(outputs),
        )
        desc.kept = kept, outputs
        return desc
