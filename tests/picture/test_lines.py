"""The kinds of line, their widths and colours, and the passes that hold them."""

from dataclasses import replace

import numpy as np
import pytest
from support.formulas import sat
from support.measure import over, radii, shrunk
from support.native import native
from support.shapes import cube, floor, joined, move, scale, sphere, square, torus, tube, turn
from support.stage import Attribute, Map
from support.views import View, perspective

from .inking import KINDS, across, inked, just, round_circle

VIEW = View()
RED, BLUE = (0.8, 0.1, 0.0), (0.0, 0.2, 0.9)
LEFT, RIGHT = move(-2) @ scale(2), move(2) @ scale(2)


def fold(degrees):
    """Two sheets that meet along the Y axis, bent by an angle."""
    left = square().transformed(turn("y", -degrees / 2) @ LEFT)
    right = square().transformed(turn("y", degrees / 2) @ RIGHT)
    shape = replace(joined(left, right), slots=None)
    return replace(shape, positions=shape.positions.round(9))


def example(stage, kind, material=None, settings=None):
    """A line of one kind down the middle of the picture."""
    if kind == "marked":
        shape = square(2)
        ends = shape.positions[shape.triangles][..., 0] == 0
        marks = (ends & np.roll(ends, -1, 1)) @ (1, 2, 4)
        stage.add(replace(shape, marked_edges=marks), scale(2), material, settings)
    elif kind == "silhouette":
        shape = joined(square().transformed(LEFT), square().transformed(move(0, 0, -1) @ scale(3)))
        stage.add(replace(shape, slots=None), None, material, settings)
    elif kind == "intersection":
        shape = joined(*(square().transformed(turn("y", a) @ scale(2)) for a in (-25, 25)))
        stage.add(replace(shape, slots=None), None, material, settings)
    elif kind == "crease":
        stage.add(fold(60), None, material, settings)
    elif kind == "object":
        stage.add(square(), [LEFT, RIGHT], material, settings)
    else:
        shape = joined(square().transformed(LEFT), square().transformed(RIGHT))
        stage.add(shape, None, [material, material], settings)
    return stage


def middle_width(stage):
    """The mean width of the ink, all of which must lie down the middle."""
    ink = stage.ink(VIEW)
    assert ink[:, :40].max() == 0 and ink[:, 56:].max() == 0
    assert np.ptp(ink.sum(1)) < 0.2
    return ink.sum() / len(ink)


@pytest.mark.parametrize("scene", KINDS)
@pytest.mark.parametrize("switch", KINDS)
def test_each_switch_draws_its_own_kind_alone(scene, switch):
    width = middle_width(example(inked(3, just(switch)), scene))
    assert width == pytest.approx(3 * (scene == switch), abs=0.1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("where", ["scene", "material", "object"])
def test_each_kind_has_its_own_width_and_colour(kind, where):
    own = {where: {f"lines.{kind}_width": 2.5, f"lines.{kind}_color": RED}}
    stage = inked(2, {"lines.color": BLUE, "lines.material": True}, own.get("scene", {}))
    example(stage, kind, own.get("material"), own.get("object"))
    assert middle_width(stage) == pytest.approx(5, abs=0.1)
    assert stage.render(VIEW, "lines")[48, 48] == pytest.approx((*RED, 1))


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_fall_back_to_the_common_colour_and_can_opt_out(kind):
    common = {"lines.color": BLUE, "lines.material": True}
    assert example(inked(3, common), kind).render(VIEW, "lines")[48, 48] == pytest.approx(
        (*BLUE, 1)
    )
    assert example(inked(3, common), kind, {"lines.enabled": False}).ink().max() == 0
    assert example(inked(3, common), kind, None, {"lines.enabled": False}).ink().max() == 0


def test_object_overrides_material_which_overrides_scene():
    stage = inked(2, {"lines.enabled": False})
    material = {"lines.enabled": True, "lines.width": 4, "lines.color": RED}
    example(stage, "crease", material, {"lines.width": 6})
    assert middle_width(stage) == pytest.approx(6, abs=0.1)
    assert stage.render(VIEW, "lines")[48, 48] == pytest.approx((*RED, 1))


@pytest.mark.parametrize(
    ("limit", "bend"), [(40, 37), (40, 43), (10, 8), (10, 12), (100, 103), (100, 97)]
)
@pytest.mark.parametrize("sign", [1, -1], ids=["ridge", "valley"])
def test_crease_angle(limit, bend, sign):
    stage = inked(3, {"lines.crease_angle": limit})
    stage.add(fold(sign * bend), scale(2))
    assert middle_width(stage) == pytest.approx(3 * (bend > limit), abs=0.1)


@pytest.mark.parametrize("adaptive", [True, False])
def test_a_vertex_among_gentle_folds_gets_no_dot(adaptive):
    """Neighbouring faces differ by 30 degrees at most, but those across a vertex by more."""
    stage = inked(3, {"lines.crease_angle": 33, "film.adaptive": adaptive})
    stage.add(sphere(12, 6).flat(), turn("x", 70) @ turn("y", 9))
    for shift in np.linspace(0, 0.02, 12):
        view = View((shift, shift / 3, 5), (shift, shift / 3, 0), half_height=0.6)
        assert stage.ink(view).max() == 0


@pytest.mark.parametrize(("normals", "width"), [("shading", 0), ("geometric", 3)])
def test_crease_normals(normals, width):
    stage = inked(3, {"lines.crease_normals": normals})
    stage.add(tube(6), scale(2))
    assert middle_width(stage) == pytest.approx(width, abs=0.1)


@pytest.mark.parametrize(("limit", "width"), [(45, 3), (55, 0)])
def test_intersection_angle(limit, width):
    stage = example(inked(3, {"lines.intersection_angle": limit}), "intersection")
    assert middle_width(stage) == pytest.approx(width, abs=0.1)


def test_intersection_of_two_spheres_in_one_mesh():
    view, stage = View(width=128, height=128), inked(2, just("intersection"))
    stage.add(joined(sphere(), sphere().transformed(move(1) @ scale(0.6))))
    ink = stage.ink(view)
    for y in (-0.5, 0, 0.3):
        assert across(ink, view, (0.82, y, 0)) == pytest.approx(2, abs=0.25)
    assert ink[np.abs(view.on_plane()[..., 0] - 0.82) > 2 * view.pixel].max() == 0


@pytest.mark.parametrize(("threshold", "width"), [(5, 3), (20, 0)])
def test_depth_threshold(threshold, width):
    """A step of 15 pixels at 1080 rows."""
    step = 15 * 2 * VIEW.half_height / 1080
    stage = inked(3, just("silhouette"), {"lines.depth_threshold": threshold})
    stage.add(square(), [LEFT, move(0, 0, -step) @ scale(3)])
    assert middle_width(stage) == pytest.approx(width, abs=0.1)


def test_ring_outlines_itself_where_it_overlaps():
    view, stage = View(width=160, height=160, half_height=1.6), inked(2)
    stage.add(torus(), turn("x", 12))
    top = np.sin(np.radians(-12)) + 0.4
    assert across(stage.ink(view), view, (0, top, 0), (0, 1), 4) == pytest.approx(2, abs=0.25)


@pytest.mark.parametrize(("groups", "width"), [(("a", "a"), 0), (("a", "b"), 3), (("a", ""), 3)])
@pytest.mark.parametrize("bend", [0, 30])
def test_line_groups(groups, width, bend):
    stage = inked(3)
    for group, matrix in zip(groups, (LEFT, turn("y", bend) @ RIGHT), strict=True):
        stage.add(square(), matrix, settings={"object.line_group": group})
    assert middle_width(stage) == pytest.approx(width, abs=0.1)


def test_line_group_keeps_its_silhouettes():
    stage = inked(3)
    stage.add(square(), [LEFT, move(0, 0, -1) @ scale(3)], settings={"object.line_group": "a"})
    assert middle_width(stage) == pytest.approx(3, abs=0.1)


def edge_at(depth, *settings):
    stage = inked(*settings)
    stage.add(square(), move(0, 0, 5 - depth) @ scale(depth) @ LEFT)
    return stage.ink(perspective()).sum() / 96


@pytest.mark.parametrize("depth", [4, 8, 16])
def test_width_in_world_units(depth):
    world = {"lines.unit": "world", "lines.max_width": 1000}
    assert edge_at(depth, 0.2, world) == pytest.approx(0.2 / depth / perspective().pixel, abs=0.1)


def test_world_width_has_a_ceiling():
    world = {"lines.unit": "world", "lines.max_width": 54}
    assert edge_at(1, 0.2, world) == pytest.approx(54 * 96 / 1080, abs=0.1)


@pytest.mark.parametrize(
    ("thinning", "depth", "width"), [(1, 2, 8), (1, 16, 2), (0.5, 8, 6), (0, 16, 8)]
)
def test_thinning_with_distance(thinning, depth, width):
    settings = {"lines.thinning": thinning, "lines.thinning_distance": 4}
    assert edge_at(depth, 8, settings) == pytest.approx(width, abs=0.1)


def test_swell_on_the_shadow_side():
    view, stage = View(width=140, height=140, half_height=1.4), inked(3, {"lines.shadow_swell": 1})
    stage.add(sphere())
    stage.sun((1, 0, 0))
    widths, _ = round_circle(stage.ink(view), 70, 50, 8)
    expected = 3 * (1 + sat(0.5 - np.cos(np.linspace(0, 2 * np.pi, 72, endpoint=False))))
    assert np.abs(widths - expected).max() < 0.25


def test_a_sliver_of_a_dark_face_leaves_no_blot():
    """The lit face owns the outline, but for the few samples that meet the side beyond it."""
    stage = inked(4, {"lines.shadow_swell": 2, **just("silhouette")})
    stage.add(cube(), turn("z", 20) @ turn("y", -0.002) @ scale(0.7))
    stage.sun((-0.8, 0, 0.6))
    ink, (out, along) = stage.ink(), turn("z", 20)[:3, :2].T
    points = [0.7 * out + t * along for t in np.linspace(-0.5, 0.5, 30)]
    widths = [across(ink, VIEW, point, out[:2] * (1, -1)) for point in points]
    assert np.ptp(widths) < 0.8
    assert np.mean(widths) == pytest.approx(4, abs=0.8)


@pytest.mark.parametrize("source", ["attribute", "map", "attribute switched off"])
def test_painted_width(source):
    stage = inked(8, {"lines.vertex_width": source != "attribute switched off"})
    if source == "map":
        ramp = (np.arange(64)[:, None] + 0.5) / 64
        stage.set({"lines.width_map": Map(ramp, wrap=native.Wrap.CLAMP)})
    painted = {} if source == "map" else {Attribute.LINE_WIDTH: square().uvs[:, 1]}
    stage.add(stage.mesh(square(), painted), LEFT)
    ink = stage.ink()
    for y in (-1, 0, 1):
        share = 1 if source == "attribute switched off" else 0.5 + y / 4
        assert across(ink, VIEW, (0, y, 0)) == pytest.approx(8 * share, abs=0.15)


def test_tint_is_a_darker_colour_of_the_surface():
    def color(tint, value):
        settings = {"lines.tint": tint, "lines.tint_value": value, "lines.color": BLUE}
        stage = example(inked(4, settings, {"surface.color": (0.8, 0.4, 0.2)}), "silhouette")
        return stage.render(VIEW, "lines")[48, 48, :3]

    full = color(1, 0.25)
    assert full[0] == pytest.approx(0.2) and 0.1 >= full[1] > full[2] > 0
    assert color(1, 0.5) == pytest.approx(2 * full, abs=1e-5)
    assert color(0.5, 0.25) == pytest.approx((full + BLUE) / 2, abs=1e-5)


def test_translucent_lines_do_not_darken_where_they_meet():
    stage = inked(6, {"lines.opacity": 0.4})
    stage.add(cube(), turn("x", 30) @ turn("y", 40) @ scale(0.6))
    ink = stage.ink()
    assert ink.max() == pytest.approx(0.4) and ink[shrunk(ink > 0, 2)].min() == pytest.approx(0.4)


@pytest.mark.parametrize("near", [0, 1])
def test_nearer_line_wins(near):
    stage = inked(8)
    for i, (color, angle) in enumerate([(RED, 0), (BLUE, 90)]):
        stage.add(square(), move(0, 0, i == near) @ turn("z", angle) @ LEFT, {"lines.color": color})
    crossing = stage.render(VIEW, "lines")[45:51, 45:51]
    assert np.abs(crossing - (*(RED, BLUE)[near], 1)).max() < 0.01


def test_thick_line_behind_does_not_spill_over_what_is_in_front():
    stage = inked(12)
    stage.add(square(), move(0, 0, -2) @ turn("z", 90) @ LEFT)
    stage.add(square(), move(0, 0, 1) @ LEFT, {"lines.enabled": False})
    ink = stage.ink()
    assert ink[:, :48].max() == 0 and ink[43:53, 49:].min() == 1


def test_corners_are_round():
    stage = inked(16)
    stage.add(square(), turn("z", 10) @ scale(0.6))
    local = np.abs(VIEW.on_plane() @ turn("z", 10)[:3, :2]) - 0.6
    outside = np.linalg.norm(np.maximum(local, 0), axis=-1) + np.minimum(local.max(-1), 0)
    assert np.abs(stage.ink() - sat(8.5 - np.abs(outside) / VIEW.pixel)).max() < 0.25


def test_ends_are_round():
    shape = square(4)
    ends = (shape.positions[:, 0] == 0) & (np.abs(shape.positions[:, 1]) <= 0.5)
    marks = (ends[shape.triangles] & np.roll(ends[shape.triangles], -1, 1)) @ (1, 2, 4)
    stage = inked(16)
    stage.add(replace(shape, marked_edges=marks), scale(1.6))
    beyond = np.maximum(np.abs(VIEW.on_plane()[..., :2]) - (0, 0.8), 0)
    expected = sat(8.5 - np.linalg.norm(beyond, axis=-1) / VIEW.pixel)
    assert np.abs(stage.ink() - expected).max() < 0.25


@pytest.mark.parametrize("transparent", [True, False])
def test_lines_over_fill_rebuild_the_picture(transparent):
    settings = {
        "surface.unlit": False,
        "lines.color": BLUE,
        "lines.opacity": 0.8,
        "world.color": "3",
    }
    stage = inked(3, settings, {"film.transparent": transparent, "world.light": 0.1})
    stage.add(floor(1, -0.7))
    stage.add(sphere(), scale(0.7), {"hull.enabled": True, "hull.width": 90, "hull.color": RED})
    stage.add(
        cube(),
        move(0.6, -0.3, 0.6) @ scale(0.3),
        {"surface.alpha_mode": "blend", "surface.alpha": 0.5},
    )
    stage.sun((1, 1, 1))
    color, lines, fill = stage.passes(perspective((1, 2, 5)), "color", "lines", "fill")
    assert lines[..., 3].mean() > 0.05
    assert np.abs(lines + (1 - lines[..., 3:]) * fill - color).max() < 1e-5


def test_lines_carry_their_own_alpha():
    stage = inked(8, {"lines.color": RED})
    stage.add(sphere(), scale(0.8))
    color, fill = stage.passes(VIEW, "color", "fill")
    beyond = radii(VIEW) - 0.8 / VIEW.pixel
    outer = beyond > 1
    assert fill[outer].max() == 0 and fill[beyond < -1].min() > 0.999
    assert np.abs(color[..., 3] - sat(4.5 - beyond)).max() < 0.15
    assert np.abs(color[..., :3] - color[..., 3:] * RED)[outer].max() < 1e-5
    on_paper = stage.set({"film.transparent": False, "film.paper": BLUE}).rgb()
    assert np.abs(over(color, np.array(BLUE)) - on_paper).max() < 0.01


def test_clipping_planes_cut_and_are_not_inked_over():
    stage = inked(2)
    stage.add(sphere(), move(-0.7, 0, 3.5) @ scale(0.4))
    stage.add(sphere(), scale(0.2))
    stage.add(sphere(), move(0.7, 0, -3) @ scale(0.4))
    picture = stage.render(View(clip=(2, 7)))
    assert picture[48, 48, 3] == 1 and picture[radii(VIEW) > 10].max() == 0
