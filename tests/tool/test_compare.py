import json
import math

import numpy as np
import pytest
from images import Image, srgb, write_image
from pytest import approx

NAMES = ("R", "G", "B", "A", "Z", "normal.X", "crypto_object00.R")


@pytest.fixture
def compare(inkray, tmp_path):
    """Compares two arrays or two paths, and returns the first image's passes by name."""

    def run(a, b, *flags, status):
        if isinstance(a, np.ndarray):
            a = write_image(tmp_path / "a.exr", a, "float", NAMES)
            b = write_image(tmp_path / "b.exr", b, "float", NAMES[: b.shape[2]])
        report = json.loads(inkray("compare", a, b, "--json", *flags, status=status).stdout)
        assert report["same"] == (status == 0)
        return {entry["name"]: entry for entry in report["images"][0]["passes"]}

    return run


@pytest.fixture
def grey():
    pixels = np.full((10, 20, len(NAMES)), 0.5)
    pixels[0, :, 4] = np.inf
    return pixels


def test_the_figures_follow_their_formulas_pass_by_pass(compare, grey, tmp_path):
    changed = grey.copy()
    changed[3, 4, 0] += 0.25
    changed[7, 9, :2] -= 0.125
    passes = compare(grey, changed, "--threshold", "0.2", "-o", tmp_path / "heat.png", status=1)
    rmse = math.sqrt((0.25**2 + 2 * 0.125**2) / 800)
    figures = [passes["color"][key] for key in ("max_error", "rmse", "psnr", "share")]
    assert figures == approx([0.25, rmse, -20 * math.log10(rmse), 1 / 200], rel=1e-5)
    assert passes["depth"]["same"] and passes["normal"]["max_error"] == 0
    heat = Image(tmp_path / "heat.png").pixels.sum(2)
    assert heat[3, 4] > heat[7, 9] > 1 > heat[0, 0] and (tmp_path / "heat.depth.png").exists()
    compare(grey, changed, "--threshold", "0.25", status=0)
    compare(grey, changed, "--allow", "0.01", status=0)
    compare(grey, changed, "--passes", "depth,crypto_object", status=0)


def test_nan_a_changed_id_and_a_missing_pass_are_differences(compare, grey):
    changed = grey.copy()
    changed[1, 1, 0] = np.nan
    changed[2, 2, 6] = np.nextafter(np.float32(0.5), np.float32(1))
    passes = compare(grey, changed, "--threshold", "0.5", status=1)
    assert passes["color"]["max_error"] is None and passes["color"]["share"] == 1 / 200
    assert not passes["crypto_object00"]["same"]
    assert compare(grey, grey[..., :4], status=1)["depth"]["problem"] == "only in the first"


def test_an_exr_meets_a_png_in_srgb(compare, tmp_path):
    linear = np.random.default_rng(2).random((8, 8, 3))
    exr = write_image(tmp_path / "a.exr", linear, "float")
    compare(exr, write_image(tmp_path / "a.png", srgb(linear)), "--threshold", "0.002", status=0)


def test_folders(inkray, refused, tmp_path):
    a, b = tmp_path / "a", tmp_path / "b"
    for folder in (a, b):
        write_image(folder / "same.png", np.zeros((4, 4, 3)))
    assert "same" in inkray("compare", a, b, "-o", tmp_path / "heat").stdout
    assert (tmp_path / "heat" / "same.png.png").exists()
    write_image(b / "extra.png", np.zeros((4, 4, 3)))
    write_image(a / "size.png", np.zeros((4, 4, 3)))
    write_image(b / "size.png", np.zeros((4, 5, 3)))
    text = inkray("compare", a, b, status=1).stdout
    assert "extra.png: only in the second" in text and "4x4 and 5x4" in text
    assert "no images" in refused("compare", tmp_path, tmp_path)
    assert "gone.png" in refused("compare", a / "same.png", "gone.png")
    assert "'linse'" in refused("compare", a, b, "--passes", "linse")
