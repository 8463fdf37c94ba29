"""Finds a character's head by its armature."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import bpy
from mathutils import Matrix, Vector
from mathutils.bvhtree import BVHTree

HEAD = re.compile(r"(?:.*[^a-z])?head(?:\.x)?|頭", re.IGNORECASE)
LEFT = re.compile(r"[._ ]l(?:\.\d+)?$|_l_|left|左", re.IGNORECASE)
RIGHT = re.compile(r"[._ ]r(?:\.\d+)?$|_r_|right|右", re.IGNORECASE)


@dataclass
class Head:
    """In the armature's space, at rest."""

    bone: bpy.types.Bone
    up: Vector
    forward: Vector


def rig_of(obj: bpy.types.Object | None) -> bpy.types.Object | None:
    while obj and obj.type != "ARMATURE":
        obj = obj.find_armature() or obj.parent
    return obj


def meshes_of(rig: bpy.types.Object, scene: bpy.types.Scene) -> list[bpy.types.Object]:
    return [obj for obj in scene.objects if obj.type == "MESH" and rig_of(obj) == rig]


def _nearest_axis(direction: Vector) -> Vector:
    axes = (sign * row for row in Matrix.Identity(3) for sign in (1, -1))
    return max(axes, key=direction.dot)


def head_of(rig: bpy.types.Object, meshes: list[bpy.types.Object]) -> Head | None:
    """The bone that is named as a head, or else the active one."""
    bones = rig.data.bones
    used = {group.name for obj in meshes for group in obj.vertex_groups}
    used |= {obj.parent_bone for obj in meshes}
    named = sorted((x for x in bones if HEAD.fullmatch(x.name)), key=lambda x: x.name not in used)
    bone = named[0] if named else bones.active
    if bone is None:
        return None
    up = _nearest_axis(bone.tail_local - [bone, *bone.parent_recursive][-1].head_local)
    left = Vector()
    for each in bones:
        side = bool(LEFT.search(each.name)) - bool(RIGHT.search(each.name))
        left += side * (each.head_local - bone.head_local)
    forward = left.cross(up)
    if forward.length < 1e-6:
        forward = rig.matrix_world.inverted_safe().to_3x3() @ Vector((0, -1, 0))
    return Head(bone, up, _nearest_axis(forward))


def to_rig(obj: bpy.types.Object, rig: bpy.types.Object) -> Matrix:
    """From an object's space to its armature's, at rest."""
    matrix = rig.matrix_world.inverted_safe() @ obj.matrix_world
    if pose := rig.pose.bones.get(_carrier(obj, rig)):
        return pose.bone.matrix_local @ pose.matrix.inverted_safe() @ matrix
    return matrix


def _carrier(obj: bpy.types.Object, rig: bpy.types.Object) -> str:
    """The bone that the object hangs under, if any."""
    while obj.parent and obj.parent != rig:
        obj = obj.parent
    return str(obj.parent_bone) if obj.parent and obj.parent_type == "BONE" else ""


def _polygons_on(
    head: Head, obj: bpy.types.Object, rig: bpy.types.Object
) -> Iterator[bpy.types.MeshPolygon]:
    names = {head.bone.name, *(x.name for x in head.bone.children_recursive)}
    if _carrier(obj, rig) in names:
        yield from obj.data.polygons
        return
    groups = {group.index for group in obj.vertex_groups if group.name in names}
    vertices = obj.data.vertices
    for polygon in obj.data.polygons if groups else ():
        if sum(x.weight for x in vertices[polygon.vertices[0]].groups if x.group in groups) > 0.5:
            yield polygon


def face_of(
    head: Head, rig: bpy.types.Object, meshes: list[bpy.types.Object]
) -> tuple[bpy.types.Object, int] | None:
    """The object and slot that most rays from the front meet, round the mouth and cheeks."""
    points: list[Vector] = []
    corners, owners = [], []
    for obj in meshes:
        polygons = list(_polygons_on(head, obj, rig))
        if polygons and not obj.hide_render:
            corners += [[len(points) + i for i in x.vertices] for x in polygons]
            owners += [(obj, x.material_index) for x in polygons]
            matrix = to_rig(obj, rig)
            points += [matrix @ vertex.co for vertex in obj.data.vertices]
    if not owners:
        return None
    tree, base = BVHTree.FromPolygons(points, corners), head.bone.head_local
    height = max((points[each[0]] - base).dot(head.up) for each in corners)
    left, met = head.up.cross(head.forward), Counter[tuple[bpy.types.Object, int]]()
    for x in range(-3, 4):
        for y in range(7):
            start = base + height * (0.05 * (x * left + y * head.up) + 4 * head.forward)
            index = tree.ray_cast(start, -head.forward)[2]
            if index is not None:
                met[owners[index]] += 1
    return met.most_common(1)[0][0] if met else None
