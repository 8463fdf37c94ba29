"""SVG, PSD and plates from the command line. tests/picture looks into the files themselves."""

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from scenes import sliding_scene
from support import pages

PLATES = ["", ".cyan", ".magenta", ".yellow", ".black"]
COMIC = ("--style", "comic", "--size", "150x300", "--set", "print.dpi=600")


def test_a_psd_is_the_png_in_layers(inkray, cube, tmp_path):
    for name in ("頁 1.PSD", "a.png"):
        inkray("render", cube, "-o", tmp_path / name, *COMIC, "--region", "20,90,100,120")
    picture = pages.rgba(tmp_path / "a.png")
    assert picture.std() > 20
    assert pages.difference(pages.stacked(tmp_path / "頁 1.PSD"), picture) <= 2.5


def test_plates_come_only_when_asked_for(inkray, cube, tmp_path):
    inkray("render", cube, "-o", tmp_path / "a.tif", *COMIC)
    inkray("render", cube, "-o", tmp_path / "b.tif", *COMIC, "--plates")
    modes = {path.stem: Image.open(path).mode for path in tmp_path.glob("*.tif")}
    assert modes == {"a": "RGB", "b": "CMYK", **{f"b{ink}": "1" for ink in PLATES[1:]}}
    together = np.asarray(Image.open(tmp_path / "b.tif"))
    for i, ink in enumerate(PLATES[1:]):
        alone = ~np.asarray(Image.open(tmp_path / f"b{ink}.tif"))
        assert alone.any() and np.array_equal(alone * 255, together[..., i])


def test_each_frame_has_its_drawing(inkray, tmp_path):
    scene = sliding_scene().save(tmp_path / "scene.glb")
    flags = ("--size", "400x400", "--set", "print.dpi=254", "--fps", "1", "--frames", "1-2")
    inkray("render", scene, "-o", tmp_path / "f_#.svg", *flags)
    for frame in (1, 2):
        paths = pages.paths_in(tmp_path / f"f_{frame}.svg", "visible")
        points = np.concatenate([curve for x in paths for curve in pages.curves_of(x)])
        assert points.min(0) == approx((10 * frame, 30), abs=0.1)


def test_strips_merge_into_the_same_layers_and_plates(inkray, cube, tmp_path):
    pieces, flags = [tmp_path / f"{i}.exr" for i in (1, 2)], (*COMIC, "--set", "film.transparent=1")
    for i, piece in enumerate(pieces, 1):
        passes = ("--passes", "psd,plates", "--bits", "32")
        inkray("render", cube, "-o", piece, *flags, "--strip", f"{i}/2", *passes)
    for ending, more in ((".psd", ()), (".tif", ("--plates",))):
        inkray("merge", *pieces, "-o", tmp_path / f"merged{ending}", *more)
        inkray("render", cube, "-o", tmp_path / f"whole{ending}", *flags, *more)
    for ending in (".psd", *(f"{ink}.tif" for ink in PLATES)):
        merged, whole = (tmp_path / f"{name}{ending}" for name in ("merged", "whole"))
        assert merged.read_bytes() == whole.read_bytes()


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (("a.png", "--plates"), 2, "must end in .tif"),
        (("a.psd", "--bits", "16"), 2, "do not apply to a PSD"),
        (("a.svg", "--passes", "depth"), 2, "do not apply to an SVG"),
        (("a.psd", "--size", "30001x2"), 1, "30000 pixels a side"),
        (("a.png", "--passes", "plates"), 1, "needs an .exr"),
        (("gone/a.svg",), 1, "does not exist"),
    ],
)
def test_mistakes_are_named(refused, cube, tmp_path, flags, status, words):
    assert words in refused("render", cube, "-o", *flags, status=status, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == [cube]


def test_merge_says_what_its_pieces_lack(inkray, refused, cube, tmp_path):
    piece = tmp_path / "a.exr"
    inkray("render", cube, "-o", piece, "--size", "8x8")
    assert "--passes psd" in refused("merge", piece, "-o", tmp_path / "a.psd")
    assert "--passes plates" in refused("merge", piece, "-o", tmp_path / "a.tif", "--plates")
    assert "no strokes" in refused("merge", piece, "-o", tmp_path / "a.svg")
