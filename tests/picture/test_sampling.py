"""The same bits however a picture is cut up, and what adaptive sampling must not lose."""

import numpy as np
import pytest
from support.formulas import linear_to_srgb
from support.native import library
from support.shapes import cube, floor, move, scale, sphere, square, torus, tube, turn
from support.stage import MATTE, UNLIT, Map, Stage
from support.views import View, perspective

VIEW = perspective((1, 3, 7), (0, 0.4, 0), 0.24, width=163, height=101)
PASSES = list(library().passes)


def everything(*settings, threads=0):
    """Every model, and most features."""
    random = np.random.default_rng(5)
    lines = {"lines.enabled": True, "lines.unit": "pixels", "halftone.unit": "pixels"}
    stage = Stage(
        lines,
        {"halftone.pitch": 5, "film.transparent": False, "shadow.samples": 4},
        *settings,
        threads=threads,
    )
    stage.set({"world.image": Map(random.random((4, 8, 3)) / 4)})
    stage.add(floor(3), None, {"surface.color_map": Map(random.random((8, 8, 3)))})
    materials = [
        {"surface.model": "halftone", "lines.width": 9, "lines.shadow_swell": 1},
        {"surface.model": "cel", "hull.enabled": True, "hull.width": 80, "print.screen": "shade"},
        {"surface.model": "openlit", "rim.strength": 1, "lines.tint": 1},
        {"surface.model": "pbr", "surface.reflect": 0.6},
        {"surface.refract": 0.8, "surface.color": (0.7, 0.9, 1)},
        {"print.screen": "cmyk", "surface.color": (0.9, 0.4, 0.2)},
        {"surface.alpha_mode": "cutout", "surface.alpha_map": Map(random.random((6, 6)))},
        {"surface.alpha_mode": "blend", "surface.alpha": 0.5},
    ]
    shapes = [sphere(32, 16), torus(0.4, 32, 16), cube()]
    for i, material in enumerate(materials):
        place = move(i % 4 * 1.3 - 2, 0.5, i // 4 * 1.6 - 0.8) @ turn("x", 11 * i) @ scale(0.45)
        stage.add(shapes[i % 3], place, material, name=f"object {i}")
    stage.add(tube(8), move(0, 1, 1) @ turn("z", 80) @ scale(0.006, 4, 0.006))
    stage.sun((-1, 2, 1), 0.8)
    stage.light(
        "point", (2, 1.5, 2), {"light.strength": 60, "light.range": 2.5, "light.radius": 0.1}
    )
    stage.light("probe", (0, 2, 0))
    return stage


def bits(pictures):
    return np.concatenate(pictures, -1).view(np.uint32)


@pytest.fixture(scope="module", params=[1, 4, 16])
def frame(request):
    settings = {"film.samples": request.param}
    return settings, bits(everything(settings, threads=1).passes(VIEW, *PASSES))


@pytest.mark.parametrize("threads", [2, 7])
def test_any_thread_count(frame, threads):
    settings, expected = frame
    assert np.array_equal(
        bits(everything(settings, threads=threads).passes(VIEW, *PASSES)), expected
    )


def test_any_region(frame):
    settings, expected = frame
    stage, random = everything(settings), np.random.default_rng(6)
    regions = [(0, 0, 1, 1), (162, 100, 1, 1), (0, 64, 163, 1), (100, 0, 1, 101), (60, 60, 4, 4)]
    for _ in range(8):
        x, y = random.integers((160, 98))
        regions.append((x, y, *random.integers(1, (min(163 - x, 70), min(101 - y, 70)))))
    for x, y, w, h in regions:
        part = bits(stage.passes(VIEW, *PASSES, region=(x, y, w, h)))
        assert np.array_equal(part, expected[y : y + h, x : x + w]), (x, y, w, h)


@pytest.mark.parametrize("simd", ["baseline", "avx2", "avx512"])
def test_instruction_sets_agree(simd):
    """A set that the processor lacks falls back to the next."""
    error = np.abs(everything({"system.simd": simd}).render(VIEW) - everything().render(VIEW))
    assert error.mean() < 1e-4 and np.mean(error.max(-1) > 0.01) < 0.002


def test_adaptive_sampling_costs_little_quality():
    def shown(settings):
        stage = everything({"shadow.soft": False}, settings)
        return linear_to_srgb(stage.rgb(VIEW))

    reference = shown({"film.samples": 256, "film.adaptive": False})
    adaptive, uniform = (
        np.sqrt(np.mean((shown({"film.adaptive": on}) - reference) ** 2)) for on in (True, False)
    )
    assert adaptive <= 1.25 * uniform


def test_samples_go_where_the_picture_changes():
    def rays(settings):
        stage = Stage(settings)
        stage.add(sphere(), scale(0.6))
        stage.sun((1, 1, 1))
        stage.render(View(width=256, height=256))
        return stage.scene.stats().camera_rays / 256**2

    assert rays({"film.threshold": 1}) < rays({}) < 3 and rays({"film.adaptive": False}) >= 16


ANGLES = [
    0,
    0.5,
    2,
    7,
    14.04,
    18.43,
    26.57,
    33.69,
    45,
    56.31,
    63.43,
    75.96,
    89,
    90,
    116.57,
    135,
    166,
]


def wire_darkness(angle, offset, adaptive, shadow):
    view = View(width=150, height=150)
    stage = Stage({"surface.color": "1", "toon.floor": "0", "toon.ambient": "0"})
    stage.set({"film.adaptive": adaptive}).add(square(), scale(3))
    stage.sun((0, 0, 1))
    radius = view.pixel / 4
    place = turn("z", angle) @ move(offset * view.pixel, 0, 1) @ scale(radius, 3, radius)
    settings = {"object.visible": not shadow, "object.cast_shadows": shadow}
    stage.add(tube(8), place, {**UNLIT, "surface.color": "0"}, settings)
    return 1 - stage.rgb(view)[..., 0]


@pytest.mark.parametrize("shadow", [False, True], ids=["wire", "shadow"])
@pytest.mark.parametrize("angle", ANGLES)
def test_half_pixel_wire_survives(angle, shadow):
    for offset in (0.1, 1.45, 2.8, 3.6):
        uniform, adaptive = (wire_darkness(angle, offset, on, shadow) for on in (False, True))
        assert uniform.sum() > 0.45 * 150
        assert np.abs(adaptive - uniform).max() < 0.07, offset


@pytest.mark.parametrize("angle", [0, 5, 30, 45])
@pytest.mark.parametrize("samples", [16, 64])
def test_edge_coverage(angle, samples):
    view, stage = View(), Stage(UNLIT, {"film.samples": samples})
    stage.add(square(), turn("z", angle) @ move(0.01 - 5) @ scale(5))
    offsets = (np.arange(24) + 0.5) / 24 - 0.5
    normal = turn("z", angle)[:3, 0]
    distance = (view.on_plane() @ normal - 0.01) / view.pixel
    within = np.add.outer(offsets * normal[0], offsets * normal[1]).ravel()
    expected = np.mean(distance[..., None] + within < 0, -1)
    assert np.abs(stage.render(view)[..., 3] - expected).max() < {16: 0.13, 64: 0.07}[samples]


def both_ways(stage, view):
    """The adaptive picture, its camera rays to a pixel, and the uniform picture."""
    adaptive = stage.render(view)
    rays = stage.scene.stats().camera_rays / (view.width * view.height)
    return adaptive, rays, stage.set({"film.adaptive": False}).render(view)


@pytest.mark.parametrize("angle", [8, 21, 37, 68, 112])
def test_a_sliver_keeps_most_of_its_line(angle):
    """It is a twentieth of a pixel wide, so under one sample in a pixel meets it."""
    view = View(width=150, height=150)
    stage = Stage(UNLIT, {"lines.enabled": True, "lines.unit": "pixels", "lines.width": 2})
    stage.add(square(), scale(3))
    stage.add(square(), turn("z", angle) @ move(0.013, 0, 0.01) @ scale(view.pixel / 40, 3, 1))
    adaptive, _, uniform = both_ways(stage, view)
    assert (1 - uniform[..., 0]).sum() > 150
    assert (1 - adaptive[..., 0]).sum() > 0.7 * (1 - uniform[..., 0]).sum()


@pytest.mark.parametrize("angle", [0, 3, 30, 45])
def test_smooth_light_beside_an_edge_is_not_disturbed_by_it(angle):
    stage = Stage(MATTE)
    stage.add(square(), scale(3))
    stage.add(square(), turn("z", angle) @ move(-4.987, 0, 0.01) @ scale(5), UNLIT)
    stage.light("point", (1, 1, 2), {"light.strength": 60, "light.shadows": False})
    adaptive, rays, uniform = both_ways(stage, View(width=150, height=150))
    assert np.abs(adaptive - uniform).max() < 0.002 and rays < 1.6


@pytest.mark.parametrize("hull", [False, True])
@pytest.mark.parametrize(
    "view",
    [View(half_height=8, width=600, height=400), perspective((3, 9, 30), width=600, height=400)],
    ids=["orthographic", "perspective"],
)
def test_empty_parts_of_the_frame_take_no_rays(view, hull):
    stage = Stage({"film.transparent": False, "world.color": "0.2,0.3,0.4", "lines.enabled": True})
    material = {"hull.enabled": hull, "hull.width": 3000}
    stage.add(sphere(), move(-5, 2, 0) @ scale(0.5), material)
    stage.add(cube(), move(4, -1, 1) @ turn("z", 40) @ turn("y", 30) @ scale(3, 0.2, 0.2))
    stage.sun((1, 1, 1))
    adaptive, rays, uniform = both_ways(stage, view)
    assert np.abs(adaptive - uniform).max() < 0.07 and rays < 0.8
