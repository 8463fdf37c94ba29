"""The mistakes that a new user makes each get a pointer to the right thing."""

import json

import numpy as np
import pytest
from scenes import cube_scene


@pytest.mark.parametrize(
    "flags, status, hint",
    [
        ("--model manga", 1, "--style manga"),
        ("--style cel", 1, "--model cel"),
        ("--set lines.width 3", 2, "KEY=VALUE"),
    ],
)
def test_a_mixed_up_flag(refused, cube, tmp_path, flags, status, hint):
    assert hint in refused("render", cube, "-o", tmp_path / "a.png", *flags.split(), status=status)


def test_a_style_rule_that_names_nothing(render, cube, tmp_path):
    rules = [{"match": name, "settings": {"surface.model": "cel"}} for name in ("haair", "*")]
    (tmp_path / "style.json").write_text(json.dumps({"inkray_style": 1, "materials": rules}))
    (warning,) = render(cube, "--style", tmp_path / "style.json").warnings.splitlines()
    assert "'haair'" in warning


def test_a_material_key_on_an_object(inkray, render, cube):
    name = json.loads(inkray("info", cube, "--json").stdout)["objects"][0]["name"]
    assert f"'{name}' is an object" in render(cube, "--set", f"{name}:surface.model=cel").warnings
    assert not render(cube, "--set", f"{name}:lines.width=3").warnings


def test_one_bit_output_prints_through_a_screen(render):
    flags = ("--set", "halftone.unit=pixels")
    asked = render(cube_scene(), *flags, "--set", "print.one_bit=true", name="a.png")
    implied = render(cube_scene(), *flags, "--bits", "1", name="b.png")
    assert np.array_equal(implied.pixels, asked.pixels)


def test_params_falls_back_on_the_help(inkray):
    assert "hull.enabled" in inkray("params", "swollen").stdout
