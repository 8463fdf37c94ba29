"""Style files that extend others."""

import json

import numpy as np
import pytest
from images import at, write_image
from scenes import Scene


def write_style(path, extends=None, **parts):
    path.parent.mkdir(parents=True, exist_ok=True)
    given = {} if extends is None else {"extends": extends}
    path.write_text(json.dumps({"inkray_style": 1, **parts, **given}), "utf-8")
    return path


def test_a_built_in_style_with_changes(render, cube, tmp_path):
    changes = {"lines.width": 40, "print.screen": None}
    style = write_style(tmp_path / "mine.json", "Manga", settings=changes)
    by_flags = render(cube, "--style", "manga", "--set", "lines.width=40", "--set=print.screen=off")
    assert np.array_equal(render(cube, "--style", style).pixels, by_flags.pixels)
    assert not np.array_equal(render(cube, "--style", "manga").pixels, by_flags.pixels)


@pytest.mark.parametrize("absolute", [False, True])
def test_each_file_counts_paths_from_its_own_folder(plan, tmp_path, absolute):
    def rule(name, **settings):
        return [{"match": name, "settings": {f"surface.{k}": v for k, v in settings.items()}}]

    studio, show = tmp_path / "スタジオ" / "looks", tmp_path / "show"
    write_style(studio / "base" / "s.json", "anime", materials=rule("*", color_map="map.png"))
    write_style(studio / "s.json", "base\\s.json", materials=rule("b", color_map="map.png"))
    parent = str(studio / "s.json") if absolute else "../スタジオ/looks/s.json"
    style = write_style(show / "s.json", parent, materials=rule("c", color_map="map.png"))
    for folder, color in zip((studio / "base", studio, show), np.eye(3), strict=True):
        write_image(folder / "map.png", np.broadcast_to(color, (2, 2, 3)))
    scene = Scene()
    scene.plan_camera()
    for x, name in enumerate("abc"):
        scene.square(x, material=scene.material(name=name))
    image = plan(scene, "--style", style)
    assert image.warnings == ""
    assert np.allclose([at(image.base_color, x + 0.5, 0.5) for x in range(3)], np.eye(3), atol=1e-3)


@pytest.mark.parametrize(
    ("parents", "words"),
    [
        (["a.json"], "circle"),
        (["b.json", "./sub/../a.json"], "circle"),
        (["b.json", "c.json", "b.json"], "circle, which comes back to 'b.json'"),
        (["b.json", "gone.json"], "gone.json' is missing"),
        (["sub/"], "sub/' is missing or cannot be read"),
        (["mango"], "neither a file nor one of anime, manga"),
        ([["anime", "manga"]], "one built-in style or file"),
        (["b.json", ""], "In 'b.json'"),
    ],
    ids=str,
)
def test_a_broken_chain_is_refused(refused, cube, tmp_path, parents, words):
    (tmp_path / "sub").mkdir()
    for name, parent in zip("abc", parents, strict=False):
        write_style(tmp_path / f"{name}.json", parent)
    assert words in refused(
        "render", cube, "-o", tmp_path / "o.png", "--style", tmp_path / "a.json"
    )
