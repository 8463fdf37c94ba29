"""What has been released keeps working."""

import json
import shutil

import numpy as np
import pytest
from support.measure import write_png
from support.native import library, native

from .interface import FACTS, STYLE, Kind, Type, recorded

SECTIONS = {"materials": Kind.MATERIAL, "objects": Kind.OBJECT, "lights": Kind.LIGHT}


@pytest.mark.parametrize("name", [name for name in FACTS if name != "limits"])
def test_nothing_released_is_gone_or_changed(name, build):
    assert recorded(name)
    assert set(recorded(name)) - set(FACTS[name](build)) == set()


def test_no_range_has_shrunk():
    assert recorded("limits")
    for line in recorded("limits"):
        library().check(*line.split("="))


@pytest.mark.parametrize("name", FACTS)
def test_everything_new_is_recorded(name, build):
    assert set(FACTS[name](build)) - set(recorded(name)) == set(), "run scripts/record-release"


def test_the_stored_style_changes_every_setting():
    scene = native.Scene(library())
    stored = json.loads(STYLE.read_text())
    groups = [(native.SCENE, stored["settings"])]
    groups += [(scene.add(kind, "item"), stored[s][0]["settings"]) for s, kind in SECTIONS.items()]
    entries = [(target, key, value) for target, group in groups for key, value in group.items()]
    assert {key for _, key, _ in entries} == set(library().params), "run scripts/record-release"
    defaults = [scene.get(target, key) for target, key, _ in entries]
    scene.apply_style(
        native.Style(library(), STYLE.read_bytes()), lambda _, path: scene.add(Kind.TEXTURE, path)
    )
    for (target, key, value), default in zip(entries, defaults, strict=True):
        text = scene.get(target, key)
        assert text != default, key
        if library().params[key].type == Type.BOOL:
            assert text == json.dumps(value), key
        elif isinstance(value, str):
            assert text == value, key
        else:
            numbers = [float(number) for number in text.replace(";", ",").split(",")]
            assert numbers == pytest.approx(np.ravel(value)), key


def test_the_tool_renders_with_the_stored_style(inkray, root, tmp_path):
    write_png(tmp_path / "map.png", np.eye(4))
    style, picture = shutil.copy(STYLE, tmp_path), tmp_path / "picture.exr"
    scene = root / "docs/example/still-life.glb"
    done = inkray("render", scene, "--style", style, "--size", "32x18", "-o", picture)
    assert picture.exists()
    assert "map.png" not in done.stderr
