"""Meshes and matrices. Y is up, and flat shapes face +Z."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .formulas import unit


@dataclass(frozen=True)
class Mesh:
    positions: Any
    triangles: Any
    normals: Any = None
    uvs: Any = None
    slots: Any = None
    marked_edges: Any = None

    def flat(self):
        return replace(self, normals=None)

    def transformed(self, matrix):
        """With the matrix applied, and the faces still wound outwards."""
        linear = matrix[:3, :3]
        return replace(
            self,
            positions=self.positions @ linear.T + matrix[:3, 3],
            triangles=self.triangles[:, :: 1 if np.linalg.det(linear) > 0 else -1],
            normals=None if self.normals is None else unit(self.normals @ np.linalg.inv(linear)),
        )


def joined(*meshes):
    """One mesh, in which each part has a material slot of its own."""
    starts = np.cumsum([0, *(len(mesh.positions) for mesh in meshes)])

    def gather(name):
        parts = [getattr(mesh, name) for mesh in meshes]
        return None if any(part is None for part in parts) else np.concatenate(parts)

    return Mesh(
        gather("positions"),
        np.concatenate([mesh.triangles + starts[i] for i, mesh in enumerate(meshes)]),
        gather("normals"),
        gather("uvs"),
        np.concatenate([np.full(len(mesh.triangles), i) for i, mesh in enumerate(meshes)]),
    )


def _lattice(columns, rows):
    """UVs and triangles. The first and last columns are separate vertices, as along a UV seam."""
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    a = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    b, c, d = a + 1, a + columns + 2, a + columns + 1
    return u.ravel(), v.ravel(), np.stack([a, b, c, a, c, d], 1).reshape(-1, 3)


def _around(u):
    """Unit vectors round the Y axis, with u = 0.5 at +Z."""
    angle = 2 * np.pi * (u % 1)
    return np.stack([-np.sin(angle), 0 * u, -np.cos(angle)], 1)


def sphere(segments=96, rings=48):
    u, v, triangles = _lattice(segments, rings)
    points = _around(u) * np.sin(np.pi * v).round(12)[:, None]
    points[:, 1] = -np.cos(np.pi * v)
    return Mesh(points, triangles, points, np.stack([u, v], 1))


def tube(segments=32):
    """An open cylinder of radius 1, from y = -1 to 1."""
    u, v, triangles = _lattice(segments, 1)
    normals = _around(u)
    return Mesh(normals + np.outer(2 * v - 1, (0, 1, 0)), triangles, normals, np.stack([u, v], 1))


def torus(thickness=0.4, segments=96, rings=48):
    u, v, triangles = _lattice(segments, rings)
    angle = 2 * np.pi * (v % 1)
    normals = _around(u) * np.cos(angle)[:, None] + np.outer(np.sin(angle), (0, 1, 0))
    return Mesh(_around(u) + thickness * normals, triangles, normals, np.stack([u, v], 1))


def square(divisions=1):
    """From -1 to 1 in X and Y."""
    u, v, triangles = _lattice(divisions, divisions)
    return Mesh(np.stack([2 * u - 1, 2 * v - 1, 0 * u], 1), triangles, uvs=np.stack([u, v], 1))


def floor(size=10.0, height=0.0):
    return square().transformed(move(0, height, 0) @ turn("x", -90) @ scale(size))


def cube(divisions=1):
    """From -1 to 1, with separate vertices and normals for each face."""
    normals = np.tile([0.0, 0, 1], ((divisions + 1) ** 2, 1))
    face = replace(square(divisions), normals=normals).transformed(move(0, 0, 1))
    turns = [turn("y", a) for a in (0, 90, 180, 270)] + [turn("x", a) for a in (90, 270)]
    return replace(joined(*(face.transformed(t.round()) for t in turns)), slots=None)


def move(x=0.0, y=0.0, z=0.0):
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


def scale(*factors):
    return np.diag([*np.broadcast_to(np.array(factors, float), 3), 1])


def turn(axis, degrees):
    """Anticlockwise, seen from the axis's positive end."""
    i, j = {"x": (1, 2), "y": (2, 0), "z": (0, 1)}[axis]
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix = np.eye(4)
    matrix[[i, i, j, j], [i, j, i, j]] = c, -s, s, c
    return matrix


def aim(position, target=(0, 0, 0)):
    """Places a camera or a light, which looks down its -Z axis."""
    z = unit(np.subtract(position, target))
    x = unit(np.cross((0, 1, 0) if abs(z[1]) < 0.99999 else (0, 0, -1), z))
    matrix = np.eye(4)
    matrix[:3] = np.stack([x, np.cross(z, x), z, position], 1)
    return matrix
