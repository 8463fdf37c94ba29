"""What the files hold, and joining them."""

import json
import struct

import numpy as np
import pytest
from images import PLAN, Image, at, srgb, write_image
from pytest import approx
from scenes import Scene

UNLIT = {"KHR_materials_unlit": {}}


def swatches():
    scene = Scene()
    scene.plan_camera()
    solid = scene.material((0.002, 0.2, 2, 1), name="Влас", extensions=UNLIT)
    veil = scene.material((0.5, 0.2, 0, 0.25), name="veil", alphaMode="BLEND", extensions=UNLIT)
    scene.square(0, name="bunny", material=solid)
    scene.square(1, name="default", material=veil)
    return scene


def test_exr_has_every_pass_in_its_type_and_the_settings(render):
    flags = ("--passes", "all", "--compression", "piz", "--set", "veil:lines.width=7")
    image = render(swatches(), *PLAN, *flags, "--samples", "4")
    types = {name: str(image.spec.channelformat(i)) for i, name in enumerate(image.names)}
    assert {"lines.A", "fill.R", "normal.X", "base_color.B", "crypto_material00.R"} < set(types)
    assert {name for name in types if "." not in name} == set("RGBAZ")
    assert {"emission.R", "environment.G", "mist.Z", "occlusion.Y"} < set(types)
    assert {"position.X", "uv.U", "object_index.X", "material_index.X"} < set(types)
    exact = ("crypto", "position", "uv", "object_index", "material_index")
    for name, kind in types.items():
        assert kind == ("float" if name == "Z" or name.startswith(exact) else "half")
    assert at(image.channels(*"RGBA"), 1.5, 0.5) == approx([0.125, 0.05, 0, 0.25], abs=0.002)
    assert image.spec["compression"] == "piz" and image.spec["inkray/style"] == "anime"
    assert json.loads(image.spec["inkray/settings"])["film.samples"] == "4"
    assert "veil:lines.width=7" in json.loads(image.spec["inkray/rules"])


def test_cryptomatte_manifests_name_the_ids_in_the_pixels(render):
    image = render(swatches(), *PLAN, "--passes", "crypto_object,crypto_material")
    layers = {
        entry.value: entry.name.removesuffix("name")
        for entry in image.spec.extra_attribs
        if entry.name.startswith("cryptomatte/") and entry.name.endswith("/name")
    }
    manifests = {layer: json.loads(image.spec[key + "manifest"]) for layer, key in layers.items()}
    # The example in the Cryptomatte specification.
    assert manifests["crypto_object"] == {"bunny": "13851a76", "default": "42c9679f"}
    for layer, name in (("crypto_object", "bunny"), ("crypto_material", "Влас")):
        assert (
            struct.pack(">f", at(image[f"{layer}00.R"], 0.5, 0.5)).hex() == manifests[layer][name]
        )
        assert at(image[f"{layer}00.G"], 0.5, 0.5) == 1
        assert image.spec[layers[layer] + "hash"] == "MurmurHash3_32"


def test_light_too_bright_for_a_half_stays_finite(render):
    flags = (*PLAN, "--set", "surface.unlit=false", "--set", "surface.emission=1")
    flags += ("--set", "surface.emission_strength=1e6")
    assert render(swatches(), *flags)["R"].max() == 65504
    assert render(swatches(), *flags, "--bits", "32")["R"].max() == approx(1e6)


@pytest.mark.parametrize(
    "name, bits, tolerance",
    [("a.png", 8, 0.003), ("a.PNG", 16, 2e-4), ("a.tif", 8, 0.003), ("a.tiff", 16, 2e-4)],
)
def test_png_and_tiff_are_srgb_with_straight_alpha_and_dpi(render, name, bits, tolerance):
    image = render(swatches(), *PLAN, "--bits", bits, "--set", "print.dpi=600", name=name)
    assert at(image.pixels, 0.5, 0.5) == approx([*srgb([0.002, 0.2, 1]), 1], abs=tolerance)
    assert at(image.pixels, 1.5, 0.5) == approx([*srgb([0.5, 0.2, 0]), 0.25], abs=tolerance)
    assert image.spec["XResolution"] == approx(600, abs=0.1)


def test_jpeg_is_laid_over_white(render):
    image = render(swatches(), *PLAN, "--set", "print.dpi=150", name="a.jpg")
    assert at(image.pixels, 1.5, 0.5) == approx(srgb([0.875, 0.8, 0.75]), abs=0.01)
    assert at(image.pixels, 3, 3) == approx(1, abs=0.005) and image.spec["XResolution"] == 150


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_one_bit_files_have_one_bit(render, cube, tmp_path, name):
    flags = ("--size", "67x300", "--style", "manga", "--set", "print.one_bit=true")
    image = render(cube, *flags, name=name)
    depth_in_png_header = (tmp_path / name).read_bytes()[24]
    assert image.spec.get("oiio:BitsPerSample", depth_in_png_header) == 1 and len(image.names) == 1
    assert np.array_equal(image.pixels[..., 0], render(cube, *flags)["G"])
    assert set(np.unique(image.pixels)) == {0, 1}


def test_other_formats_take_a_file_for_each_pass(render, cube, tmp_path):
    flags = ("--passes", "lines,normal,shadow", "--set", "lines.width=40")
    render(cube, *flags, name="a.png")
    exr = render(cube, *flags)
    assert Image(tmp_path / "a.lines.png")["A"] == approx(exr["lines.A"], abs=0.003)
    assert Image(tmp_path / "a.normal.png")["G"] == approx((exr["normal.Y"] + 1) / 2, abs=0.003)
    assert len(Image(tmp_path / "a.shadow.png").names) == 1 and exr["lines.A"].max() == 1


@pytest.fixture
def regions(render, cube, tmp_path):
    """Three regions of one picture that is taller than a band of the merge."""
    flags = ("--size", "90x300", "--style", "newsprint", "--passes", "all", "--bits", "32")
    windows = ("0,0,90,131", "0,131,37,169", "37,120,53,180")
    for i, window in enumerate(windows):
        render(cube, *flags, "--region", window, name=f"{i}.exr")
    return flags, [tmp_path / f"{i}.exr" for i in range(3)]


def test_regions_have_their_windows_and_merge_bit_for_bit(inkray, render, cube, regions, tmp_path):
    flags, pieces = regions
    whole, part = render(cube, *flags), Image(pieces[2])
    spec = part.spec
    assert (spec.x, spec.y, spec.width, spec.height) == (37, 120, 53, 180)
    assert (spec.full_x, spec.full_y, spec.full_width, spec.full_height) == (0, 0, 90, 300)
    inkray("merge", *pieces[::-1], "-o", tmp_path / "joined.exr")
    joined = Image(tmp_path / "joined.exr")
    assert joined.names == whole.names and joined.pixels.tobytes() == whole.pixels.tobytes()
    assert {a.name for a in joined.spec.extra_attribs} == {a.name for a in whole.spec.extra_attribs}


def test_merge_refuses_a_gap_or_a_stranger(refused, render, cube, regions, tmp_path):
    flags, pieces = regions
    output = ("-o", tmp_path / "joined.exr")
    assert "0,131" in refused("merge", pieces[0], pieces[2], *output)
    assert "Cryptomatte" in refused("merge", *pieces, *output, "--compression", "dwaa")
    pieces[2].write_bytes(pieces[2].read_bytes()[:-200])
    assert "2.exr" in refused("merge", *pieces, *output)
    render(cube, *flags, "--region", "37,120,53,180", "--samples", "4", name="2.exr")
    assert "settings" in refused("merge", *pieces, *output)
    assert not output[1].exists() and not list(tmp_path.glob(".*"))


def test_cropped_strips_stack(inkray, refused, tmp_path):
    pixels = np.random.default_rng(1).random((10, 7, 4)).astype("f2")
    strips = [write_image(tmp_path / f"{y}.exr", pixels[y : y + 5], "half") for y in (0, 5)]
    assert "--stack" in refused("merge", *strips, "-o", tmp_path / "a.exr")
    inkray("merge", "--stack", *strips, "-o", tmp_path / "a.exr")
    joined = Image(tmp_path / "a.exr")
    assert np.array_equal(joined.pixels, pixels) and str(joined.spec.format) == "half"
