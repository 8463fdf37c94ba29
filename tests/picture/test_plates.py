"""Plates, as Pillow's libtiff reads them."""

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from support import pages
from support.shapes import move, scale, sphere, square
from support.views import View

from .inking import inked

VIEW = View(width=403, height=400)
INKS = ("CYAN", "MAGENTA", "YELLOW", "BLACK")
SCREEN = {"print.dpi": 600, "halftone.unit": "lpi", "halftone.pitch": 60}
TONE, LINE, OUTSIDE = np.s_[60:340, 60:340], np.s_[60:340, 39:44], np.s_[:30]


def plates_of(stage, path):
    pages.write_page(stage, VIEW, path, "CMYK")
    with Image.open(path) as image:
        assert image.mode == "CMYK" and image.info["dpi"] == (600, 600)
        return np.asarray(image) / 255


def patch(color, *settings):
    stage = inked(8, SCREEN, {"film.transparent": False}, *settings)
    stage.add(square(), None, {"surface.color": color})
    return stage


@pytest.mark.parametrize("smooth", [True, False])
@pytest.mark.parametrize("screen", ["mono", "cmyk", "off"])
def test_a_black_line_beside_a_tone(screen, smooth, tmp_path):
    stage = patch(0.7, {"print.screen": screen, "halftone.antialias": smooth})
    plates = plates_of(stage, tmp_path / "a.tif")
    black = plates[..., 3]
    assert not plates[..., :3].any() and set(np.unique(black)) == {0, 1}
    assert black[TONE].mean() == approx(0.3, abs=0.005)
    assert black[LINE].all() and not black[OUTSIDE].any()
    spectrum = np.abs(np.fft.fft2(black[TONE] - 0.3))
    peak = np.fft.fftfreq(280)[list(np.unravel_index(spectrum.argmax(), spectrum.shape))]
    assert np.hypot(*peak) * 600 == approx(60, abs=1.5)


@pytest.mark.parametrize("screen", ["cmyk", "off"])
def test_the_inks_print_the_colour_and_leave_the_line(screen, tmp_path):
    color = (0.45, 0.25, 0.1)
    stage = patch(
        color, {"print.screen": screen, "print.black_generation": 0.4, "lines.color": "#1a1220"}
    )
    plates = plates_of(stage, tmp_path / "a.tif")
    assert (plates[LINE] == (0, 0, 0, 1)).all() and plates[TONE].mean((0, 1)).min() > 0.05
    inks = np.array([(0, 0.62, 0.92), (0.92, 0, 0.5), (1, 0.92, 0), (0, 0, 0)])
    printed = np.prod(1 - plates[TONE][..., None] * (1 - inks), 2)
    assert printed.mean((0, 1)) == approx(color, abs=0.015)
    if screen == "cmyk":  # the very dots of the picture
        assert np.abs(printed - stage.rgb(VIEW)[TONE]).mean() < 0.08
    for i, ink in enumerate(INKS):
        pages.write_page(stage, VIEW, tmp_path / "ink.tif", ink)
        with Image.open(tmp_path / "ink.tif") as image:
            assert image.mode == "1" and image.info["dpi"] == (600, 600)
            assert np.array_equal(~np.asarray(image), plates[..., i])


def test_solid_black_is_one_ink_and_a_coloured_line_is_its_own(tmp_path):
    stage = patch(0, {"print.screen": "cmyk", "lines.color": "0.92,0,0"})
    plates = plates_of(stage, tmp_path / "a.tif")
    assert (plates[TONE] == (0, 0, 0, 1)).all() and (plates[LINE] == (0, 1, 1, 0)).all()


def test_a_world_is_printed_and_paper_is_not(tmp_path):
    on_paper = patch(1, {"print.screen": "mono", "print.on_paper": True, "film.paper": "#e6dfcd"})
    plates = plates_of(on_paper, tmp_path / "a.tif")
    assert not plates[TONE].any() and not plates[OUTSIDE].any()
    plates = plates_of(patch(1, {"world.color": 0.4}), tmp_path / "a.tif")
    assert plates[OUTSIDE].mean((0, 1)) == approx((0, 0, 0, 0.6), abs=0.01)


def test_a_caught_shadow_is_black_tone(tmp_path):
    bands = {"toon.steps": "0.01,1", "toon.floor": 0.6, "toon.ambient": 0, "surface.unlit": False}
    stage = inked(8, SCREEN, bands, {"print.screen": "mono", "film.transparent": False})
    stage.add(square(), scale(3), None, {"object.shadow_catcher": True})
    stage.add(sphere(), move(0, 0, 9) @ scale(1.2))
    stage.sun((0, 0, 1))
    plates = plates_of(stage, tmp_path / "a.tif")
    assert plates[100:300, 100:300].mean((0, 1)) == approx((0, 0, 0, 0.4), abs=0.01)
    assert not plates[:20, :20].any()


def test_a_faint_line_is_left_off_with_a_warning(tmp_path):
    stage = patch(1, {"lines.opacity": 0.4})
    assert not plates_of(stage, tmp_path / "a.tif").any()
    assert "left off the plates" in stage.scene.warnings[0]
