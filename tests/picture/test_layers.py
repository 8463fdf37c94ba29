"""PSD files: their stack is the picture, and each layer holds what its name says."""

import numpy as np
import pytest
from psd_tools import PSDImage
from pytest import approx
from support import pages
from support.native import library, native
from support.shapes import cube, floor, move, scale, sphere, square
from support.stage import Map, Stage
from support.views import View, perspective

from .inking import inked

VIEW = perspective((1, 2, 6), half_height=0.3, width=120, height=90)
ORANGE, PAPER = np.array([0.8, 0.3, 0.1]), np.array([0.9, 0.8, 0.6])
# A rounding in the picture, one in the layers, and one in the reader.
LEVELS = 2.5


def still_life(style, *settings):
    """All that is hard to take apart: a mirror, a pane, a glow, a hull, a hole and a catcher."""
    stage = Stage(bare=False)
    stage.scene.apply_style(native.Style(library(), style))
    for group in ({"lines.unit": "pixels", "halftone.unit": "pixels"}, *settings):
        stage.set(group)
    ball = stage.mesh(sphere(32, 16))
    stage.add(ball, None, {"surface.color": ORANGE, "rim.strength": 1})
    stage.add(ball, move(1.6, -0.4, 0) @ scale(0.6), {"surface.reflect": 0.7})
    stage.add(
        ball,
        move(-1.6, 1, 0) @ scale(0.4),
        {"surface.emission": "3,1,0", "hull.enabled": True, "hull.width": 200},
    )
    stage.add(
        cube(),
        move(-1.6, -0.6, 0.5) @ scale(0.4),
        {"surface.color": "0,0,1", "lines.color": "1,1,0.5"},
    )
    stage.add(cube(), move(1.6, 1, 0) @ scale(0.3), None, {"object.holdout": True})
    pane = {"surface.alpha_mode": "blend", "surface.alpha": 0.5, "surface.color": "0.1,0.9,0.4"}
    stage.add(square(), move(0.9, 0.9, 1.5) @ scale(0.5), pane)
    stage.add(floor(3, -1), None, None, {"object.shadow_catcher": True})
    stage.sun((-1, 2, 1))
    return stage


SKY = Map(np.random.default_rng(1).random((8, 16, 3)))
CASES = {
    **{style: (style,) for style in library().styles},
    "one bit": ("manga", {"print.one_bit": True}),
    "toned shade": ("anime", {"print.screen": "shade"}),
    "halftone": ("anime", {"surface.model": "halftone", "world.image": SKY}),
}


@pytest.mark.parametrize("transparent", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_the_stack_is_the_picture(case, transparent, tmp_path):
    stage, path = still_life(*CASES[case], {"film.transparent": transparent}), tmp_path / "a.psd"
    pages.write_page(stage, VIEW, path, "PSD")
    picture = pages.displayed(stage.render(VIEW))
    assert picture.std() > 20
    assert pages.difference(pages.stacked(path), picture) <= LEVELS
    assert pages.difference(pages.stacked_by_magick(path), picture) <= LEVELS
    assert (
        pages.difference(pages.rgba(pages.output_of("convert", f"{path}[0]", "PNG32:-")), picture)
        <= LEVELS
    )


def half_lit_ball(path, *settings):
    """Lit from the left, and a quarter as bright on the right."""
    bands = {"toon.steps": "0.01,1", "toon.floor": 0.25, "toon.ambient": 0, "surface.unlit": False}
    paper = {"film.transparent": False, "film.paper": PAPER, "print.dpi": 350.5}
    stage = inked(4, bands, paper, {"halftone.unit": "pixels", "halftone.pitch": 6}, *settings)
    stage.add(sphere(), None, {"surface.color": ORANGE})
    stage.sun((-1, 0, 0))
    pages.write_page(stage, View(), path, "PSD")
    return pages.layers_of(path)


LIT, SHADED, OUTSIDE, RIM = np.s_[30:66, 22:40], np.s_[30:66, 56:74], np.s_[:8, :8], np.s_[48, 9]


def assert_color(pixels, linear):
    assert np.abs(pixels - [*pages.encoded(linear), 255]).max() <= 1.5


def test_each_layer_holds_its_own_part(tmp_path):
    path = tmp_path / "a.psd"
    layers = half_lit_ball(path)
    assert [name for name in layers if name != "Light"] == [
        "Paper",
        "Flat colour",
        "Shade",
        "Tone",
        "Lines",
    ]
    assert_color(layers["Paper"], PAPER)
    for place in (LIT, SHADED):
        assert_color(layers["Flat colour"][place], ORANGE)
    assert not layers["Flat colour"][OUTSIDE][..., 3].any() and not layers["Tone"][..., 3].any()
    assert not layers["Shade"][LIT][..., 3].any() and layers["Shade"][SHADED][..., 3].all()
    assert_color(pages.stacked(path)[SHADED], ORANGE / 4)
    lines = layers["Lines"]
    assert lines[RIM].tolist() == [0, 0, 0, 255] and not lines[LIT][..., 3].any()
    # The ink's edge carries none of the colour beneath, but for the offset in sRGB's curve.
    assert (lines[..., :3] * lines[..., 3:] / 255).max() < 0.055 * 255 + LEVELS
    resolution = pages.output_of("identify", "-format", "%x %y", f"{path}[0]")
    assert list(map(float, resolution.split())) == approx([350.5, 350.5], abs=0.5)


def test_a_printed_page_keeps_its_colours_under_the_tone(tmp_path):
    path = tmp_path / "a.psd"
    layers = half_lit_ball(path, {"print.screen": "mono"})
    tone, brightness = layers["Tone"], ORANGE @ (0.2126, 0.7152, 0.0722)
    for place, light in ((LIT, 1), (SHADED, 0.25)):
        assert not tone[place][..., :3][tone[place][..., 3] > 8].any()
        assert (tone[place][..., 3] > 69).mean() == approx(1 - brightness * light, abs=0.04)
        assert_color(pages.stacked(path, ["Tone"])[place], np.ones(3))
        assert_color(pages.stacked(path, ["Tone", "Knockout"])[place], ORANGE * light)


def test_shade_that_is_drawn_as_dots_is_tone(tmp_path):
    layers = half_lit_ball(tmp_path / "a.psd", {"print.screen": "shade"})
    assert "Knockout" not in layers and not layers["Shade"][SHADED][..., 3].any()
    assert not layers["Tone"][LIT][..., 3].any()
    assert (layers["Tone"][SHADED][..., 3] > 69).mean() == approx(0.75, abs=0.04)


def test_a_transparent_film_hides_its_paper(tmp_path):
    layers = half_lit_ball(tmp_path / "a.psd", {"film.transparent": True})
    assert_color(layers["Paper"], PAPER)
    assert [x.name for x in PSDImage.open(tmp_path / "a.psd") if not x.visible] == ["Paper"]
