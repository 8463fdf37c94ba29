"""The attributes that Cycles works out from a mesh's shape, for each vertex."""

import bpy
import numpy as np

from ..snapshot import Array
from . import arrays
from .hashes import hash_words


def generated(data: bpy.types.ID, positions: Array) -> Array:
    """From 0 to 1 across the texture space."""
    centre, size = np.array(data.texspace_location), np.array(data.texspace_size)
    scale = np.divide(0.5, size, out=np.zeros(3), where=size != 0)
    return np.asarray((positions - centre) * scale + 0.5, np.float32)


def _around(edges: Array, values: Array, count: int) -> Array:
    """The sum at each vertex, of a value for each edge as seen from either end."""
    ends = edges.T.ravel()
    return np.stack([np.bincount(ends, column, count) for column in values.T], 1)


def from_edges(mesh: bpy.types.Mesh, values: Array) -> Array:
    """The mean of those that meet at each vertex."""
    edges, count = arrays.read(mesh.edges, "vertices"), len(mesh.vertices)
    sums = _around(edges, np.tile(values.reshape(len(edges), -1), (2, 1)), count)
    degree = np.maximum(np.bincount(edges.ravel(), minlength=count), 1)
    return np.asarray(sums / degree[:, None], np.float32)


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30))


def pointiness(mesh: bpy.types.Mesh, positions: Array) -> Array:
    """The angle between the normal and the mean of the edges, in half turns, blurred once."""
    points, welded = np.unique(positions, axis=0, return_inverse=True)
    welded, count = welded.reshape(-1), len(points)
    normals = np.zeros((count, 3))
    np.add.at(normals, welded, arrays.read(mesh.vertex_normals, "vector"))
    edges = np.unique(np.sort(welded[arrays.read(mesh.edges, "vertices")], axis=1), axis=0)
    along = _unit(points[edges[:, 1]] - points[edges[:, 0]])
    degree = np.bincount(edges.ravel(), minlength=count)
    mean = _around(edges, np.concatenate([along, -along]), count) / np.maximum(degree, 1)[:, None]
    raw = np.arccos(np.clip((_unit(normals) * mean).sum(1), -1, 1)) / np.pi * (degree > 0)
    others = _around(edges, raw[edges[:, ::-1].T.ravel()][:, None], count)[:, 0]
    return np.asarray((raw + others) / (degree + 1), np.float32)[welded]


def random_per_island(mesh: bpy.types.Mesh) -> Array:
    """Cycles hashes the root that union by rank leaves, so this joins edges in the same order."""
    parents, ranks = list(range(len(mesh.vertices))), [0] * len(mesh.vertices)

    def root_of(vertex: int) -> int:
        while parents[vertex] != vertex:
            parents[vertex] = parents[parents[vertex]]
            vertex = parents[vertex]
        return vertex

    for first, second in arrays.read(mesh.edges, "vertices").tolist():
        a, b = root_of(first), root_of(second)
        if a != b:
            a, b = (b, a) if ranks[a] < ranks[b] else (a, b)
            parents[b] = a
            ranks[a] += ranks[a] == ranks[b]
    roots = [root_of(vertex) for vertex in range(len(parents))]
    return np.asarray(hash_words(roots) / 0xFFFFFFFF, np.float32)
