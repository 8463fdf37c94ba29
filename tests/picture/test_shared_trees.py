"""Objects that share a tree look as instances do, and cost a build only when they change."""

import numpy as np
import pytest
from support.shapes import cube, floor, move, scale, sphere, square, turn
from support.stage import Map, Stage
from support.views import perspective

VIEW = perspective((1, 3, 7), (0, 0.4, 0), 0.24, width=160, height=100)
KINDS = ("never", "often", "unknown")


def things(*changes):
    """Each object takes the next of `changes`. Returns the stage and its objects."""
    random = np.random.default_rng(3)
    stage = Stage({"lines.enabled": True, "lines.unit": "pixels", "film.adaptive": False})
    holes = {"surface.alpha_mode": "cutout", "surface.alpha_map": Map(random.random((5, 5)))}
    blush = {"surface.alpha_mode": "blend", "surface.alpha": 0.5, "surface.color": (1, 0, 0)}
    one_sided = {"surface.two_sided": False, "surface.color": (0.2, 0.5, 0.9)}
    parts = [
        (floor(3), move(), {"surface.color_map": Map(random.random((8, 8, 3)))}, {}),
        (floor(0.5), move(1.5, 0, 1.5), blush, {}),
        (sphere(24, 12), move(-1.8, 0.5) @ scale(-0.5, 0.3, 0.5), one_sided, {}),
        (square(), move(-0.8, 1, 1) @ turn("y", 180) @ scale(0.4), one_sided, {}),
        (square(), move(0.3, 1, 1) @ scale(-0.4, 0.4, 0.4), one_sided, {}),
        (cube(), move(0, 0.5, -1) @ turn("y", 30) @ scale(0.45), holes, {}),
        (sphere(24, 12), move(1.3, 0.5) @ scale(0.4), {"hull.enabled": True, "hull.width": 80}, {}),
        (cube(), move(2.2, 0.4) @ scale(0.3), {"surface.reflect": 0.7}, {"object.visible": False}),
        (cube(), move(-1, 0.3, 2) @ scale(0.2), {}, {"object.cast_shadows": False}),
    ]
    objects = [
        stage.add(shape, place, material, {**own, "object.changes": changes[i % len(changes)]})
        for i, (shape, place, material, own) in enumerate(parts)
    ]
    stage.sun((-1, 2, 1), 0.8)
    return stage, objects


@pytest.mark.parametrize("changes", [("never",), ("often",), KINDS, KINDS[::-1]])
def test_the_picture_is_that_of_instances(changes):
    difference = np.abs(things(*changes)[0].render(VIEW) - things("unknown")[0].render(VIEW))
    # Rounding can move a sample across an edge.
    assert (difference.max(-1) > 1e-3).mean() < 0.002 and difference.max() < 0.15


def test_only_the_tree_of_what_changed_is_built_again():
    stage, objects = things("never", "never", "often")
    stage.render(VIEW)
    stage.set({"film.exposure": 1}).render(VIEW)
    assert stage.scene.stats().meshes_built == 0
    stage.scene.set_transforms(objects[2], move(-1.5, 0.5) @ scale(0.4))
    stage.render(VIEW)
    assert stage.scene.stats().meshes_built == len(objects) // 3


def test_a_frame_has_the_same_bits_whatever_came_before():
    def edited(stage, objects):
        stage.scene.set_transforms(objects[3], move(-0.8, 1, 1) @ scale(0.4))
        stage.set({"object.cast_shadows": False}, objects[5])
        stage.set({"surface.two_sided": False})
        stage.scene.remove(objects[1])
        return stage.render(VIEW)

    used = things("never")
    before = used[0].render(VIEW)
    after = edited(*used)
    assert (after == edited(*things("never"))).all() and np.abs(after - before).max() > 0.2


def test_a_small_thing_far_from_the_origin_keeps_its_shape():
    def ball(x):
        stage = Stage()
        stage.add(sphere(), move(x) @ scale(0.01), None, {"object.changes": "never"})
        return stage.render(perspective((x, 0, 0.1), (x, 0, 0), 0.12, width=64, height=64))[..., 3]

    assert np.abs(ball(65536) - ball(0)).max() < 0.1
