"""Models the example scene: blender -b --python still_life.py -- still-life.glb"""

import itertools
import math
import sys
from collections.abc import Sequence
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Vector

Point = tuple[float, float, float]
Profile = Sequence[tuple[float, float]]

COLORS = {
    "table": "e9c99a",
    "cloth": "f7f3ea",
    "glaze": "4fb3bf",
    "china": "fdfbf5",
    "trim": "f2b544",
    "tea": "a9562a",
    "apple": "e8503f",
    "pear": "c3d457",
    "orange": "f79632",
    "leaf": "5aa860",
    "stalk": "7a4e35",
    "bowl": "5b6fb5",
    "cover": "c9506b",
}


def material(name: str) -> Any:
    if name not in bpy.data.materials:
        made = bpy.data.materials.new(name)
        made.use_nodes = True
        linear = [((byte / 255 + 0.055) / 1.055) ** 2.4 for byte in bytes.fromhex(COLORS[name])]
        made.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = (*linear, 1)
    return bpy.data.materials[name]


def place(name: str, data: Any, paint: str, at: Point, turn: Point = (0, 0, 0)) -> Any:
    data.materials.append(material(paint))
    obj = bpy.data.objects.new(name, data)
    obj.location, obj.rotation_euler = at, [math.radians(angle) for angle in turn]
    bpy.context.collection.objects.link(obj)
    return obj


def rounded(profile: Profile) -> Profile:
    """Chaikin's corner cutting, which keeps both ends."""
    points = np.array(profile, float)
    for _ in range(2):
        a, b = points[:-1], points[1:]
        cut = np.stack([0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b], 1).reshape(-1, 2)
        points = np.concatenate([points[:1], cut[1:-1], points[-1:]])
    return [(radius, height) for radius, height in points]


def lathe(profile: Profile, steps: int = 64) -> Any:
    shape = bmesh.new()
    points = [shape.verts.new((radius, 0, height)) for radius, height in profile]
    edges = [shape.edges.new(pair) for pair in itertools.pairwise(points)]
    bmesh.ops.spin(shape, geom=points + edges, axis=(0, 0, 1), angle=math.tau, steps=steps)
    bmesh.ops.remove_doubles(shape, verts=shape.verts, dist=1e-4)
    bmesh.ops.recalc_face_normals(shape, faces=shape.faces)
    mesh = bpy.data.meshes.new("lathe")
    shape.to_mesh(mesh)
    mesh.polygons.foreach_set("use_smooth", [True] * len(mesh.polygons))
    mesh.use_auto_smooth, mesh.auto_smooth_angle = True, math.radians(60)
    return mesh


def tube(points: Sequence[tuple[float, float, float]]) -> Any:
    """Through points of (x, z, radius)."""
    curve = bpy.data.curves.new("tube", "CURVE")
    curve.dimensions, curve.bevel_depth, curve.bevel_resolution = "3D", 1, 6
    spline = curve.splines.new("BEZIER")
    spline.bezier_points.add(len(points) - 1)
    for point, (x, z, radius) in zip(spline.bezier_points, points, strict=True):
        point.co, point.radius = (x, 0, z), radius
        point.handle_left_type = point.handle_right_type = "AUTO"
    return curve


def box(x: float, y: float, z: float) -> Any:
    shape = bmesh.new()
    bmesh.ops.create_cube(shape, size=1)
    bmesh.ops.translate(shape, vec=(0, 0, 0.5), verts=shape.verts)
    bmesh.ops.scale(shape, vec=(x, y, z), verts=shape.verts)
    mesh = bpy.data.meshes.new("box")
    shape.to_mesh(mesh)
    return mesh


def teapot(at: Point, angle: float) -> None:
    body = [(0, 0), (0.6, 0), (1.05, 0.3), (1.15, 0.9), (0.85, 1.45), (0.52, 1.55)]
    lid = [(0.58, 1.52), (0.58, 1.62), (0.3, 1.74), (0, 1.76)]
    knob = [(0.07, 1.72), (0.08, 1.82), (0.19, 1.9), (0.14, 2.04), (0, 2.05)]
    spout = [(0.9, 0.55, 0.3), (1.42, 0.85, 0.19), (1.62, 1.35, 0.13), (1.86, 1.56, 0.11)]
    handle = [(-0.85, 1.25, 0.1), (-1.5, 1.35, 0.1), (-1.62, 0.8, 0.09), (-0.95, 0.42, 0.08)]
    for name, data, paint in (
        ("teapot", lathe(rounded(body)), "glaze"),
        ("lid", lathe(rounded(lid)), "china"),
        ("knob", lathe(rounded(knob), 32), "trim"),
        ("spout", tube(spout), "glaze"),
        ("handle", tube(handle), "trim"),
    ):
        place(name, data, paint, at, (0, 0, angle))


def cup(at: Point, angle: float) -> None:
    saucer = [(0, 0), (0.45, 0), (0.8, 0.11), (0.8, 0.16), (0.45, 0.06), (0, 0.06)]
    wall = [(0.22, 0.05), (0.46, 0.2), (0.54, 0.68), (0.5, 0.7), (0.48, 0.66), (0.4, 0.25)]
    ear = [(0.5, 0.56, 0.04), (0.76, 0.58, 0.04), (0.76, 0.34, 0.04), (0.42, 0.24, 0.04)]
    for name, data, paint in (
        ("saucer", lathe(rounded(saucer)), "glaze"),
        ("cup", lathe(rounded(wall)), "china"),
        ("tea", lathe([(0, 0.54), (0.48, 0.54)]), "tea"),
        ("ear", tube(ear), "trim"),
    ):
        place(name, data, paint, at, (0, 0, angle))


def fruit(kind: str, at: Point, turn: Point) -> None:
    profile = {
        "apple": [(0, 0.05), (0.2, -0.02), (0.45, 0.3), (0.42, 0.7), (0.14, 0.78), (0, 0.64)],
        "pear": [(0, 0), (0.3, 0), (0.48, 0.35), (0.22, 0.72), (0.16, 1.05), (0, 1.06)],
        "orange": [(0, 0), (0.18, 0), (0.42, 0.2), (0.42, 0.56), (0.18, 0.76), (0, 0.76)],
    }[kind]
    place(kind, lathe(rounded(profile), 48), kind, at, turn)
    top = profile[-1][1]
    if kind != "orange":
        stalk = [(0, top - 0.05, 0.02), (0.02, top + 0.14, 0.022), (0.08, top + 0.26, 0.03)]
        leaf = [(0, top + 0.12, 0.005), (-0.17, top + 0.24, 0.075), (-0.4, top + 0.25, 0.002)]
        place("stalk", tube(stalk), "stalk", at, turn)
        place("leaf", tube(leaf), "leaf", at, turn)


def book(at: Point, angle: float, paint: str) -> None:
    x, y, z = at
    place("pages", box(2.1, 1.5, 0.2), "china", (x, y, z + 0.04), (0, 0, angle))
    for height in (z, z + 0.24):
        place("cover", box(2.2, 1.6, 0.04), paint, (x, y, height), (0, 0, angle))


def main() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    top = [(0, -0.25), (4.3, -0.25), (4.3, -0.01), (0, -0.01)]
    place("table", lathe(top, 128), "table", (0, 0.3, 0))
    place("cloth", box(5.2, 4.2, 0.01), "cloth", (0, 0.2, -0.01), (0, 0, 24))
    book((-0.5, 1.0, 0), -14, "cover")
    book((-0.45, 0.95, 0.28), 8, "bowl")
    teapot((-0.5, 0.95, 0.56), 195)
    cup((-2.1, -1.1, 0), -25)
    bowl = [(0, 0), (0.5, 0), (1.1, 0.3), (1.3, 0.75), (1.22, 0.78), (1.0, 0.36), (0, 0.12)]
    place("bowl", lathe(rounded(bowl)), "bowl", (2.2, -0.3, 0))
    fruit("orange", (1.75, -0.65, 0.36), (0, 0, 0))
    fruit("pear", (2.25, 0.15, 0.42), (-6, 10, 20))
    fruit("apple", (2.6, -0.6, 0.38), (14, 12, 200))
    fruit("apple", (0.15, -1.9, 0), (6, -8, 10))

    eye, target = Vector((0.6, -13, 6.2)), Vector((0, 0, 0.55))
    bpy.ops.object.camera_add(
        location=eye, rotation=(eye - target).to_track_quat("Z", "Y").to_euler()
    )
    bpy.context.object.data.lens = 52
    setattr(np, "bool", bool)  # noqa: B010 (Blender 3.4's exporter uses an alias that NumPy lost)
    bpy.ops.export_scene.gltf(
        filepath=sys.argv[-1], export_cameras=True, export_apply=True, export_texcoords=False
    )


main()
