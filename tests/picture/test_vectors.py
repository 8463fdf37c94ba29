"""SVG files, against geometry and as librsvg and Chromium draw them."""

from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from support import pages
from support.measure import grown
from support.shapes import cube, move, scale, sphere, square, torus, turn
from support.views import View, perspective

from .inking import inked

VIEW = perspective((2, 3, 6), half_height=0.25, width=400, height=300)
TENTH_MM = {"print.dpi": 254}  # to a pixel


def still_life(*settings):
    stage = inked(3, TENTH_MM, *settings)
    stage.add(torus(0.3, 48, 16), turn("x", 20), name="ring")
    stage.add(cube(), move(1.6, 0, 0) @ scale(0.7), {"surface.color": "1,0.2,0"}, name="box")
    stage.add(sphere(48, 24), move(-2, 0, -1) @ scale(0.8), name="ball")
    stage.sun((-1, 1, 1))
    return stage


LOOKS = {
    "even": {},
    "fine": {"lines.width": 0.8},
    "tapered": {
        "lines.width": 7,
        "stroke.taper": 1,
        "stroke.curvature": 1,
        "stroke.variation": 0.5,
    },
    "swollen": {"lines.shadow_swell": 1.5, "stroke.wobble": 6, "stroke.overshoot": 20},
    "hidden": {"lines.hidden": "dashed", "lines.hidden_color": "1,0,0"},
    "dashed": {"stroke.dash": 40, "stroke.gap": 30, "stroke.taper": 0.6},
    "dotted": {"lines.width": 6, "stroke.dash": 2, "stroke.gap": 40},
    "faint": {"lines.width": 30, "lines.opacity": 0.4},
    "pencil": {"lines.width": 5, "stroke.brush": "pencil", "lines.opacity": 0.8},
    "hull": {"lines.enabled": False, "hull.enabled": True, "hull.width": 25},
}


@pytest.fixture(scope="module")
def drawings(tmp_path_factory):
    """Each look's file, and its lines pass."""
    folder, found = tmp_path_factory.mktemp("drawings"), {}
    for name, look in LOOKS.items():
        path = folder / f"{name}.svg"
        found[path] = pages.write_page(still_life(look), VIEW, path, "SVG", also=["lines"])["lines"]
    return found


def assert_same_ink(drawn, lines, name):
    ink, wanted = drawn[..., 3] / 255, lines[..., 3]
    assert wanted.sum() > 500 and ink.sum() == approx(wanted.sum(), rel=0.1), name
    for a, b in ((ink, wanted), (wanted, ink)):
        assert a[~grown(b > 0.05)].sum() < 0.01 * a.sum(), name


def test_librsvg_draws_the_lines_pass(drawings):
    for path, lines in drawings.items():
        assert_same_ink(pages.drawn_by_librsvg(path, VIEW.width, VIEW.height), lines, path.name)


def test_chromium_draws_the_lines_pass(drawings):
    drawn = pages.drawn_by_chromium(list(drawings), VIEW.width, VIEW.height)
    for picture, (path, lines) in zip(drawn, drawings.items(), strict=True):
        assert_same_ink(picture, lines, path.name)


def test_even_strokes_are_centre_lines_and_others_outlines(drawings):
    files = {path.stem: path for path in drawings}
    even, tapered = (pages.paths_in(files[name], "visible") for name in ("even", "tapered"))
    assert {(x.get("fill"), x.get("stroke-width")) for x in even} == {("none", "0.3")}
    assert min(map(pages.length_of, even)) > 0.1 and len({x.get("d") for x in even}) == len(even)
    assert {(x.get("fill"), x.get("stroke"), x.get("d")[-1]) for x in tapered} == {
        ("#000000", None, "Z")
    }
    assert not pages.paths_in(files["even"], "hidden")
    hidden = pages.paths_in(files["hidden"], "hidden")
    assert {x.get("stroke") for x in hidden} == {"#ff0000"}
    assert any(x.get("stroke-dasharray") for x in hidden)


def test_a_square_has_its_true_size(tmp_path):
    stage, path = inked(3, TENTH_MM), tmp_path / "a.svg"
    stage.add(square(), scale(0.05))
    pages.write_page(stage, View(half_height=0.075, width=2000, height=1500), path, "SVG")
    root = ElementTree.parse(path).getroot()
    assert [root.get(x) for x in ("width", "height", "viewBox")] == [
        "200mm",
        "150mm",
        "0 0 200 150",
    ]
    paths = pages.paths_in(path, "visible")
    points = np.concatenate([curve for x in paths for curve in pages.curves_of(x)])
    assert [*points.min(0), *points.max(0)] == approx([50, 25, 150, 125], abs=0.05)
    assert sum(map(pages.length_of, paths)) == approx(400, abs=0.4)
    assert sum(x.get("d").count(",") for x in paths) <= 8  # the ends of four straight lines


def test_a_circle_is_a_few_curves(tmp_path):
    stage, path = inked(3, TENTH_MM), tmp_path / "a.svg"
    stage.add(sphere(256, 128))
    pages.write_page(stage, View(width=500, height=500), path, "SVG")
    (circle,) = pages.paths_in(path, "visible")
    assert circle.get("d").endswith("Z") and sum(map(circle.get("d").count, "CL")) <= 10
    assert np.linalg.norm(pages.curves_of(circle)[0] - 25, axis=1) == approx(20, abs=0.05)


@pytest.mark.parametrize("look", ["hidden", "dashed"])
def test_a_region_is_cut_from_the_drawing(look, drawings, tmp_path):
    (whole,), path = (x for x in drawings if x.stem == look), tmp_path / "a.svg"
    pages.write_page(still_life(LOOKS[look]), VIEW, path, "SVG", region=(150, 100, 160, 90))
    crop = pages.drawn_by_librsvg(whole, VIEW.width, VIEW.height)[100:190, 150:310, 3]
    assert np.abs(pages.drawn_by_librsvg(path, 160, 90)[..., 3] - crop).sum() < 0.1 * crop.sum()
    points = np.concatenate(
        [c for x in pages.paths_in(path, "visible") for c in pages.curves_of(x)]
    )
    assert (np.abs(points - (8, 4.5)) < (8.4, 4.9)).all()


def test_the_background_and_the_fill_come_when_asked_for(tmp_path):
    stage, path = still_life({"film.paper": "#336699", "lines.enabled": False}), tmp_path / "a.svg"

    def drawn(settings):
        pages.write_page(stage.set(settings), VIEW, path, "SVG")
        return pages.drawn_by_librsvg(path, VIEW.width, VIEW.height)

    assert not drawn({"film.transparent": False}).any()
    assert (drawn({"svg.background": True}) == (0x33, 0x66, 0x99, 255)).all()
    picture = drawn({"svg.background": False, "svg.fill": True, "film.transparent": True})
    assert pages.difference(picture, pages.displayed(stage.render(VIEW))) <= 2


def test_names_stay_text(tmp_path):
    stage, path = inked(), tmp_path / "a.svg"
    names = ["</title><script>alert(1)</script>", "顔 & \"é\" 'x' ]]> 🖋\n", "bell\a\uffff"]
    for i, name in enumerate(names):
        stage.add(square(), move(0.8 * i - 0.8) @ scale(0.3), name=name)
    pages.write_page(stage, View(), path, "SVG")
    root = ElementTree.parse(path).getroot()
    assert {x.tag.removeprefix(pages.SVG) for x in root.iter()} == {"svg", "g", "title", "path"}
    assert {x.text for x in root.iter(pages.SVG + "title")} == {*names[:2], "bell" + "\ufffd" * 4}


def test_hulls_that_touch_keep_their_colours(tmp_path):
    stage, path = inked(3, LOOKS["hull"], {"hull.width": 100}), tmp_path / "a.svg"
    for x, color in ((-0.5, "1,0,0"), (0.5, "0,0,1")):
        stage.add(sphere(), move(x, 0, x) @ scale(0.6), {"hull.color": color})
    pages.write_page(stage, View(width=200, height=200), path, "SVG")
    drawn = pages.drawn_by_librsvg(path, 200, 200)
    assert drawn[100, [9, 190]] == approx(np.array([(255, 0, 0, 255), (0, 0, 255, 255)]), abs=4)


def test_what_is_approximated_is_named(tmp_path):
    for look, words in (("pencil", "no brushes"), ("hull", "traced from pixels"), ("even", None)):
        stage = still_life(LOOKS[look])
        pages.write_page(stage, View(), tmp_path / "a.svg", "SVG")
        assert [words in each for each in stage.scene.warnings] == ([True] if words else [])
