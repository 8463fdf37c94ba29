"""Meshes with edited normals, with rest positions, and of spheres."""

from dataclasses import replace

import numpy as np
import pytest
from support.formulas import unit
from support.shapes import cube, joined, move, scale, sphere, square, turn
from support.stage import MATTE, UNLIT, Attribute, Kind, Map, Stage
from support.views import View

LINES = {"lines.enabled": True, "lines.unit": "pixels", "lines.width": 3}


def rounded(mesh, centre):
    return replace(mesh, normals=unit(mesh.positions - centre))


def test_edited_normals_shade_and_cast_no_shadow():
    """Lifted along these normals, a shadow ray would start inside the ball."""
    ball = sphere(16, 8)
    stage = Stage(MATTE)
    light = stage.sun((1, 0, 0.3))
    stage.add(rounded(ball, (0, 0, 1.5)))
    view = View(eye=(5, 0, 0))
    normal, _ = view.on_sphere()
    shading, shadow = stage.passes(view, "normal", "shadow")
    open_to_sun = (normal @ light.direction > 0.4) & (normal[..., 0] > 0.5)
    lit = open_to_sun & (shading[..., :3] @ light.direction > 0.1)
    assert lit.sum() > 1000
    assert shadow[lit].min() == 1
    assert np.abs(shading[lit][:, :3] - unit(normal[lit] - (0, 0, 1.5))).max() < 0.1


@pytest.mark.parametrize("normals", ["shading", "geometric"])
def test_edited_normals_keep_the_line_where_parts_cross(normals):
    head = joined(sphere(), sphere().transformed(move(z=0.7) @ scale(0.5)))
    stage = Stage(UNLIT, LINES, {"lines.crease_normals": normals, "lines.silhouette": False})
    stage.add(rounded(replace(head, slots=None), (0, 0, -1)))
    view = View(half_height=0.6)
    radius = (
        np.sqrt(1 - (1.24 / 1.4) ** 2) / view.pixel
    )  # of the circle in which the two balls meet
    assert stage.ink(view).sum() == pytest.approx(3 * 2 * np.pi * radius, rel=0.05)


def test_edited_normals_keep_a_hard_edge():
    stage = Stage(UNLIT, LINES)
    stage.add(rounded(cube().transformed(turn("y", 45)), (0, 0, -9)))
    assert stage.ink()[48, 38:58].sum() == pytest.approx(3, abs=0.2)


def deformed(stage, mesh, matrix, material=None):
    rest = {Attribute.REST_POSITION: mesh.positions}
    stage.add(stage.mesh(mesh.transformed(matrix), rest), material=material)


def test_a_triplanar_screen_moves_with_the_vertices():
    screen = {"surface.model": "halftone", "halftone.space": "triplanar", "halftone.tiling": "4,4"}
    by_object, by_vertices = Stage(screen), Stage(screen)
    pose = move(0.13, 0.07) @ turn("z", 25) @ turn("y", 40)
    by_object.add(sphere(), pose)
    deformed(by_vertices, sphere(), pose)
    for stage in (by_object, by_vertices):
        stage.sun((1, 0, 0.3))
    right = by_object.rgb()
    assert np.abs(np.diff(right, axis=0)).mean() > 0.01
    assert np.abs(by_vertices.rgb() - right).mean() < 1e-3


@pytest.mark.parametrize("degrees", [-50, 0, 35])
def test_a_face_map_turns_with_most_of_the_face(degrees):
    """The map darkens from u = 0 as the light goes round. A smaller part does not turn."""
    face = {"face.map": Map((np.arange(256)[None] + 0.5) / 256), "toon.steps": "0.5,1"}
    stage = Stage({"surface.color": "1", "toon.floor": "0", "toon.ambient": "0"})
    stage.sun((1, 0, 0.2))
    neck = square().transformed(move(0, -3) @ scale(0.6))
    posed = replace(joined(square().transformed(turn("y", degrees)), neck), slots=None)
    mesh = stage.mesh(posed, {Attribute.REST_POSITION: joined(square(), neck).positions})
    stage.add(mesh, material=face, settings={"object.self_shadow": False})
    row = stage.render()[48]
    azimuth = np.degrees(np.arctan2(1, 0.2)) - degrees
    assert row[:, 0].sum() / row[:, 3].sum() == pytest.approx(1 - azimuth / 180, abs=0.02)


def test_spheres_are_round():
    stage = Stage(UNLIT)
    mesh = stage.item(Kind.MESH)
    stage.scene.set_spheres(mesh, [(-0.5, 0, 0), (0.7, 0.2, 0)], [0.6, 0.3])
    stage.add(mesh)
    view = View()
    picture, normals = stage.passes(view, "color", "normal")
    assert picture[..., 3].sum() * view.pixel**2 == pytest.approx(np.pi * 0.45, rel=0.01)
    right, _ = view.on_sphere((-0.5, 0, 0), 0.6)
    inner = right[..., 2] > 0.5
    assert np.abs(normals[inner][:, :3] - right[inner]).max() < 0.03


def test_fine_hair_is_outlined_as_one_mass():
    """400 strands, each 3 pixels thick at 1080 rows, at random depths."""
    stage = Stage(UNLIT, LINES)
    depths = np.random.default_rng(1).random(400)
    ends = [
        (x, y, z) for x, z in zip(np.linspace(-1, 1, 400), depths, strict=True) for y in (-2, 2)
    ]
    mesh = stage.item(Kind.MESH)
    stage.scene.set_curves(mesh, ends, np.full(800, 0.0035), np.arange(0, 801, 2))
    stage.add(mesh)
    ink = stage.ink()
    assert ink[:, 16:80].max() == 0
    assert ink[48].sum() == pytest.approx(2 * 3, abs=0.3)
