"""EXRs of several parts, and when the pieces of a picture may be removed."""

import json
import resource

import numpy as np
import pytest
from images import Image, read_parts, srgb, write_image, write_parts
from pytest import approx


@pytest.fixture
def parts():
    random = np.random.default_rng(1)
    color = random.random((600, 7, 4)).astype("f2")
    color[..., 3] = 1
    return [
        ("Layer.Depth", ("Layer.Depth.Z",), random.random((600, 7, 1), "f4")),
        ("Layer.Combined", tuple(f"Layer.Combined.{c}" for c in "RGBA"), color),
        ("diffuse", ("R", "G"), random.random((600, 7, 2), "f4")),
    ]


@pytest.fixture
def strips(parts, tmp_path):
    return [
        write_parts(tmp_path / f"{y}.exr", [(*names, p[y : y + 300]) for *names, p in parts])
        for y in (0, 300)
    ]


def test_every_part_is_merged_and_only_then_do_the_pieces_go(inkray, parts, strips, tmp_path):
    inkray("merge", "--stack", *strips, "-o", tmp_path / "a.exr", "--remove-pieces")
    assert read_parts(tmp_path / "a.exr") == read_parts(write_parts(tmp_path / "b.exr", parts))
    assert not any(strip.exists() for strip in strips)


def test_a_png_takes_the_combined_pass_and_leaves_the_pieces(inkray, parts, strips, tmp_path):
    done = inkray("merge", "--stack", *strips, "-o", tmp_path / "a.png", "--remove-pieces")
    assert Image(tmp_path / "a.png").pixels == approx(srgb(parts[1][2].astype("f4")), abs=0.003)
    assert "pieces are kept" in done.stderr and all(strip.exists() for strip in strips)


def test_pieces_outlive_a_merge_that_fails(refused, parts, strips, tmp_path):
    merge = ("merge", "--stack", "--remove-pieces", "-o", tmp_path / "a.exr")
    fewer = write_parts(tmp_path / "fewer.exr", parts[:2])
    assert "parts" in refused(*merge, *strips, fewer)
    assert "replace" in refused(*merge, *strips, "-o", strips[1], status=2)
    size = write_parts(tmp_path / "whole.exr", parts).stat().st_size
    for room in (size // 2, size - 50):
        limit = lambda room=room: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))  # noqa: E731
        assert "a.exr" in refused(*merge, *strips, preexec_fn=limit)
    assert all(strip.exists() for strip in strips) and not (tmp_path / "a.exr").exists()


def test_compare_sees_every_part(inkray, parts, tmp_path):
    parts.append(("right", parts[1][1], parts[1][2].copy()))
    first = write_parts(tmp_path / "a.exr", parts)
    parts[2][2][5, 5, 1] += 1
    parts[3][2][5, 5, 3] = 0.5
    done = inkray("compare", first, write_parts(tmp_path / "b.exr", parts), "--json", status=1)
    errors = {p["name"]: p["max_error"] for p in json.loads(done.stdout)["images"][0]["passes"]}
    wanted = {"Layer.Depth": 0, "Layer.Combined": 0, "diffuse": 1, "right.Layer.Combined": 0.5}
    assert errors == approx(wanted)


def test_parts_equal_the_same_layers_in_one_part(inkray, parts, tmp_path):
    pixels, names = np.dstack([parts[0][2], parts[1][2]]), parts[0][1] + parts[1][1]
    flat = write_image(tmp_path / "flat.exr", pixels, "float", names)
    inkray("compare", flat, write_parts(tmp_path / "a.exr", parts[:2]))
