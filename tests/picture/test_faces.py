"""Clean faces, and what lies on them, on a head whose shade geometry predicts."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support import islands
from support.formulas import unit
from support.shapes import aim, cube, joined, move, scale, sphere, square, tube, turn
from support.stage import Attribute, Map, Stage
from support.views import View

BANDS = {"toon.steps": "0.001,1", "toon.floor": 0.25, "toon.ambient": 0, "surface.color": 1}
LIT, SHADE = approx(1, abs=0.01), approx(0.25, abs=0.01)
CLEAN = {"face.clean": True}
FRONT = View(half_height=1.1)


def bumpy():
    """A ball with a nose, lips and eye sockets."""
    ball = sphere()
    bumps = [
        ((0, -0.15, 1), 0.25),
        ((0, -0.55, 1), 0.08),
        ((0.4, 0.15, 1), -0.12),
        ((-0.4, 0.15, 1), -0.12),
    ]
    radius = 1 + sum(
        height * np.exp(-((ball.positions - unit(at)) ** 2).sum(axis=1) / 0.015)
        for at, height in bumps
    )
    return replace(ball, positions=ball.positions * radius[:, None], normals=None)


def from_side(degrees, rise=0.0):
    return np.array([np.sin(np.radians(degrees)), rise, np.cos(np.radians(degrees))])


def head(light, material=CLEAN, *settings, **options):
    stage = Stage(BANDS, *settings)
    stage.add(bumpy(), material=material, **options)
    stage.sun(light)
    return stage


def grey(stage, view=FRONT):
    return stage.rgb(view)[..., 0]


def has_blotches(stage):
    middle = np.hypot(*FRONT.on_plane()[..., :2].T).T < 0.75
    return islands.island_pixels(grey(stage) < 0.6, middle) > 0


def test_a_circling_light_leaves_no_island_and_no_flicker():
    face, found = np.hypot(*FRONT.on_plane()[..., :2].T).T < 0.75, []
    for material in (CLEAN, {}):
        stage = Stage(BANDS)
        stage.add(bumpy(), material=material)
        sun, frames = stage.light("sun", (0, 0, 1)), []
        for frame in range(48):
            stage.scene.set_transforms(sun, aim(from_side(7.5 * frame, 0.5)))
            frames.append(grey(stage))
        found.append([np.count_nonzero(each) for each in islands.faults(frames, face)])
    assert found[0] == [0, 0]
    assert found[1][0] > 10


@pytest.mark.parametrize("degrees", [70, 90, 110])
@pytest.mark.parametrize("rise", [0, 1.5])
def test_the_edge_goes_by_the_lights_way_round_the_head(degrees, rise):
    """It lies where the normal (x, 0, z + 0.15) is square to the light."""
    stage = Stage(BANDS)
    stage.add(sphere(), material=CLEAN)
    stage.sun(from_side(degrees, rise))
    turned = np.radians(degrees - 90) - np.arcsin(0.15 * np.cos(np.radians(degrees)))
    row = grey(stage)[48]
    assert row[FRONT.at((np.sin(turned) + 0.06, 0, 0))[1] : 88] == LIT
    assert row[8 : FRONT.at((np.sin(turned) - 0.06, 0, 0))[1]] == SHADE


def fringe(height=0.5):
    return square().transformed(move(0, height + 0.2, 1.2) @ scale(0.6, 0.2, 1))


@pytest.mark.parametrize("reach", [0, 0.5, 1])
def test_hair_casts_its_shadow_as_far_as_asked(reach):
    light = unit((0, 1, 1))
    stage = Stage(BANDS, {"face.hair_shadow": reach})
    stage.add(sphere(), material=CLEAN)
    stage.add(fringe())
    stage.sun(light)
    way, y = reach * light + (0, 0, 1 - reach), np.linspace(-0.3, 0.46, 30)
    past_edge = y + (1.2 - np.sqrt(1 - y * y)) * way[1] / way[2] - 0.5
    seen = np.array([grey(stage)[FRONT.at((0, each, 0))] for each in y])
    assert seen[past_edge < -0.03] == LIT
    assert seen[past_edge > 0.03] == SHADE
    assert (past_edge > 0.03).any() == (reach > 0)


@pytest.mark.parametrize(("distance", "size"), [(1.6, 40), (6, 1.5)])
def test_a_wall_or_a_far_thing_casts_its_true_shadow(distance, size):
    stage = head((1, 0, 0.3), CLEAN, {"face.hair_shadow": 0})
    assert grey(stage)[FRONT.at((0.5, 0, 0))] == LIT
    stage.add(square().transformed(move(distance, 0, 2) @ turn("y", 90) @ scale(size)))
    assert grey(stage)[FRONT.at((0.5, 0, 0))] == SHADE


def test_the_neck_has_no_seam_where_its_material_ends():
    upper, lower = (
        tube().transformed(move(0, y, 0) @ scale(0.35, 0.3, 0.35)) for y in (-1.1, -1.7)
    )
    view, pictures = View(target=(0, -1.4, 0), eye=(0, -1.4, 5), half_height=0.2), []
    for material in (CLEAN, {}):
        stage = Stage(BANDS)
        stage.add(replace(joined(sphere(), upper), slots=None), material=material)
        stage.add(lower)
        stage.sun(from_side(80, -0.2))
        pictures.append(grey(stage, view))
    assert np.ptp(pictures[1]) > 0.7
    assert pictures[0] == approx(pictures[1], abs=0.01)


def body():
    arms = tube().transformed(move(0, -2, 0) @ turn("z", 90) @ scale(0.4, 6, 0.4))
    trunk = tube().transformed(move(0, -6.2, 0) @ scale(0.8, 5, 0.6))
    return replace(joined(bumpy(), arms, trunk), slots=None)


def test_one_material_for_face_and_body_needs_the_neck():
    stage = Stage(BANDS)
    item = stage.add(body(), material=CLEAN)
    stage.sun(from_side(50))
    assert has_blotches(stage)
    assert any("face.neck" in each for each in stage.scene.warnings)
    assert not has_blotches(stage.set({"face.neck": -1.1}, item))


FACE_MAP = {"face.map": Map(np.linspace(0, 1, 64)[None]), "shadow.strength": 0}


@pytest.mark.parametrize("material", [CLEAN, FACE_MAP], ids=["clean", "map"])
@pytest.mark.parametrize(
    "motion", [turn("y", 40), turn("z", 50), move(0.3, 0.2, 0) @ turn("x", 25)]
)
def test_a_face_follows_its_bone(material, motion):
    light, pictures = from_side(75, 0.8), []
    for by_bone in (True, False):
        stage = Stage(BANDS)
        posed = stage.mesh(
            bumpy().transformed(motion), {Attribute.REST_POSITION: bumpy().positions}
        )
        stage.add(*((posed,) if by_bone else (bumpy(), motion)), material=material)
        stage.sun(light)
        pictures.append(grey(stage))
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.002


def test_the_heads_axes_can_be_given():
    upright = grey(head(from_side(75, 0.8)))
    stage = Stage(BANDS)
    axes = {"face.up": (0, 0, 1), "face.forward": (0, -1, 0)}
    stage.add(bumpy().transformed(turn("x", 90)), turn("x", -90), CLEAN, axes)
    stage.sun(from_side(75, 0.8))
    assert np.abs(grey(stage) - upright).mean() < 0.002


@pytest.mark.parametrize(
    ("face", "other", "is_found"),
    [
        ("F00_Face_00_SKIN", "F00_Hair_00", True),
        ("顔", "前髪", True),
        ("head.001", "EyeBrows", True),
        ("surface", "hair", False),
        ("face", "armchair", False),
        ("head", "brown", False),
    ],
)
def test_a_face_is_found_by_its_name_and_its_company(face, other, is_found):
    stage = Stage(BANDS, {"face.find": True})
    skin = stage.material(name=face)
    stage.add(bumpy(), material=skin)
    stage.add(sphere(), move(0, 0.8, -0.5) @ scale(0.3), stage.material(name=other))
    stage.sun(from_side(50))
    assert has_blotches(stage) != is_found
    assert has_blotches(stage.set({"face.clean": False}, skin))


def behind_fringe(cover):
    """A red brow on a white head, under a black cover that goes all round."""
    stage = Stage({"surface.unlit": True, "surface.color": 1, "face.through_hair": 0.4})
    stage.add(sphere(), material={**CLEAN, "surface.two_sided": False})
    brow = {"face.feature": True, "surface.color": (1, 0, 0)}
    stage.add(square(), move(0, 0, 1.02) @ scale(0.3, 0.1, 1), brow)
    stage.add(sphere(), scale(1.3), {"surface.color": 0, **cover})
    return stage


def test_a_brow_shows_through_the_fringe_alone():
    stage = behind_fringe({"surface.hair": True})
    assert stage.rgb(FRONT)[48, 48] == approx((0.4, 0, 0), abs=0.002)
    assert stage.rgb(FRONT)[30, 48] == approx(0, abs=0.002)
    assert stage.rgb(replace(FRONT, eye=(0, 0, -5))).max() < 0.002
    assert behind_fringe({}).rgb(FRONT).max() < 0.002


@pytest.mark.parametrize(("depth", "seen"), [(1.15, (0, 0, 0)), (1.6, (0, 1, 0))])
def test_a_hand_hides_a_brow_from_either_side_of_the_fringe(depth, seen):
    stage = behind_fringe({"surface.hair": True})
    stage.add(square(), move(0, 0, depth) @ scale(0.2), {"surface.color": (0, 1, 0)})
    assert stage.rgb(FRONT)[48, 48] == approx(seen, abs=0.002)


def test_lines_within_a_face_thin_away_as_it_gets_small():
    def ink(material, half_height):
        stage = Stage({"lines.enabled": True, "lines.unit": "pixels", "lines.width": 2})
        stage.add(sphere(), material=material)
        stage.add(square(), move(0, 0, 1.05) @ scale(0.15), {"face.feature": bool(material)})
        view = View(half_height=half_height)
        near = np.abs(view.on_plane()[..., :2]).max(axis=2) < 0.4
        return stage.ink(view)[near].sum(), stage.ink(view)[~near].sum()

    (within, outline), (plain_within, plain_outline) = ink(CLEAN, 2), ink({}, 2)
    assert within == 0 and plain_within > 40
    assert outline == approx(plain_outline)
    assert ink(CLEAN, 0.2)[0] == approx(0.7 * ink({}, 0.2)[0], rel=0.1)


def test_a_flat_head_keeps_its_normals_and_loses_its_own_shadows():
    box = cube().transformed(scale(1, 1, 0.1))
    nose = sphere().transformed(move(0, 0, 0.12) @ scale(0.1))
    stage = Stage(BANDS)
    item = stage.add(replace(joined(box, nose), slots=None), material=CLEAN)
    stage.sun(from_side(80))
    assert grey(stage)[FRONT.at((-0.3, 0, 0))] == SHADE
    row = grey(stage.set({"face.neck": -1}, item))[48]
    assert row[8:40] == LIT and row[56:88] == LIT
