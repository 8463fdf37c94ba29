"""Inverted hulls that are part of the model, and the one-sided things that are not."""

from dataclasses import replace

import numpy as np
import pytest
from support.shapes import cube, floor, joined, move, scale, sphere, square, torus, turn
from support.stage import MATTE, UNLIT, Stage
from support.views import View, perspective

ONE_SIDED = {"surface.two_sided": False}
INK = {**ONE_SIDED, "surface.unlit": True, "surface.color": "0"}
PAINT = {**ONE_SIDED, "surface.color": "0.5,0,0"}
LINES = {"lines.enabled": True, "lines.unit": "pixels", "lines.width": 6}
VIEW = View(half_height=1.5)


def inside_out(mesh):
    normals = None if mesh.normals is None else -mesh.normals
    return replace(mesh, triangles=mesh.triangles[:, ::-1], normals=normals)


def shell_of(mesh, width=0.1):
    return inside_out(replace(mesh, positions=mesh.positions + width * mesh.normals))


def add_outlined(stage, body, shell, material, apart, paint=None):
    if apart:
        stage.add(body, material=paint)
        stage.add(shell.transformed(scale(0.5)), scale(2), material)
    else:
        stage.add(joined(body, shell), material=[paint, material])


@pytest.mark.parametrize("apart", [False, True])
@pytest.mark.parametrize("material", [INK, PAINT])
@pytest.mark.parametrize("paint", [None, ONE_SIDED])
def test_a_shell_leaves_its_body_lit(apart, material, paint):
    stage = Stage(MATTE)
    light = stage.sun((1, 1, 2))
    add_outlined(stage, sphere(), shell_of(sphere()), material, apart, paint)
    normal, _ = VIEW.on_sphere()
    cosine = normal @ light.direction
    lit = (normal[..., 2] > 0.4) & (cosine > 0.2)
    picture = stage.render(VIEW)
    assert picture[lit][:, 1] == pytest.approx(cosine[lit], abs=0.02)
    assert picture[..., 3].sum() * VIEW.pixel**2 == pytest.approx(np.pi * 1.1**2, rel=0.01)


@pytest.mark.parametrize(
    ("body", "shell"),
    [
        (cube(), inside_out(cube().transformed(scale(1.05)))),
        (torus(), shell_of(torus(), 0.05)),
        (sphere(), shell_of(sphere(24, 12))),
        (square(), inside_out(square().transformed(move(z=0.02)))),
    ],
    ids=["cube", "torus", "decimated", "sheet"],
)
def test_any_shape_is_lit_as_without_its_shell(body, shell):
    plain, outlined = Stage(MATTE), Stage(MATTE)
    plain.add(body)
    add_outlined(outlined, body, shell, INK, apart=False)
    for stage in (plain, outlined):
        stage.sun((1, 1, 2))
    right = plain.render(VIEW)
    inner = right[..., 3] == 1
    assert right[inner][:, 0].mean() > 0.5
    assert np.abs(outlined.render(VIEW) - right)[inner].mean() < 2e-3


def test_the_shadow_on_the_floor_is_the_bodys():
    stage = Stage(MATTE)
    stage.sun((0, 1, 0))
    stage.add(floor(height=-2))
    mesh = joined(sphere(), shell_of(sphere(), 0.2))
    stage.add(mesh, material=[None, INK], settings={"object.visible": False})
    dark = 1 - stage.rgb(replace(VIEW, eye=(0, 5, 0)))[..., 0]
    assert dark.sum() * VIEW.pixel**2 == pytest.approx(np.pi, rel=0.02)


@pytest.mark.parametrize("apart", [False, True])
def test_a_shell_stands_in_for_the_outline(apart):
    stage = Stage(UNLIT, LINES)
    stage.add(square(), move(z=-3) @ scale(5))
    add_outlined(stage, sphere(), shell_of(sphere()), INK, apart)
    assert stage.ink(VIEW).max() == 0
    ring = (1 - stage.rgb(VIEW)[..., 0]).sum() * VIEW.pixel**2
    assert ring == pytest.approx(np.pi * (1.1**2 - 1), rel=0.03)


def test_creases_and_other_objects_keep_their_lines():
    stage = Stage(UNLIT, LINES)
    mesh = joined(cube(), inside_out(cube().transformed(scale(1.2))))
    stage.add(mesh, turn("y", 45) @ scale(0.8), [None, INK])
    stage.add(square(), move(1.25, 0, 3) @ scale(0.2))
    ink = stage.ink(VIEW)
    assert ink[48, 38:58].sum() == pytest.approx(6, abs=0.3)
    assert ink[VIEW.at((1.25, 0.2, 3))] == pytest.approx(1, abs=0.01)


def test_ink_that_outlines_one_thing_outlines_a_part_too_small_to_tell():
    stage = Stage(MATTE)
    stage.sun((0, 0, 1))
    ink, button = stage.material(INK), square().transformed(scale(0.1))
    stage.add(joined(button, inside_out(button.transformed(move(z=0.1)))), material=[None, ink])
    assert stage.rgb(VIEW)[48, 48, 0] < 0.01
    stage.add(joined(sphere(), shell_of(sphere())), move(5), [None, ink])
    assert stage.rgb(VIEW)[48, 48, 0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("walls", [PAINT, INK])
@pytest.mark.parametrize("size", [(3, 3, 3), (1.5, 1.5, 30), (30, 1.5, 30)])
def test_a_one_sided_room_keeps_its_shadow_and_lines(walls, size):
    stage = Stage(MATTE, LINES)
    stage.sun((1, 1, 2))
    furniture = cube().transformed(move(0, 0.5 - size[1], 0) @ scale(0.5))
    room = inside_out(cube().transformed(scale(*size)))
    stage.add(joined(furniture, room), material=[ONE_SIDED, walls])
    assert stage.render(perspective((0, 0, 2.5), (0, -size[1], 0), 1), "fill")[..., 1].max() < 1e-3
    corner = np.multiply(size, (1, 0, -1))
    view = perspective(np.add(corner, (-1, 0, 1)), corner)
    assert stage.ink(view)[48].sum() == pytest.approx(6, abs=0.3)


@pytest.mark.parametrize(("choice", "shell", "level"), [("off", 1.1, 0), ("on", 4, 1)])
def test_the_setting_overrules_the_shape(choice, shell, level):
    stage = Stage(MATTE)
    stage.sun((0, 0, 1))
    stage.add(sphere())
    stage.add(inside_out(sphere()), scale(shell), {**INK, "surface.outline_shell": choice})
    assert stage.rgb(VIEW)[48, 48, 0] == pytest.approx(level, abs=0.01)
