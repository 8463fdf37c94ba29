"""Cameras, lights and settings from the command line, and the commands that list things."""

import contextlib
import json
import os
import pty
import subprocess

import numpy as np
import pytest
from images import BLUE, GREEN, QUARTERS, RED, at, plan_box, quarters, write_image
from pytest import approx
from scenes import Scene, busy_scene, cube_scene

BARE = ("--set", "film.transparent=true", "--set", "lines.enabled=false")


def two_squares():
    scene = Scene()
    scene.plan_camera()
    scene.square(0, name="left", material=scene.material((*RED, 1), name="rig:Hair"))
    hand = scene.square(2, name="right", material=scene.material((*GREEN, 1), name="Skin"))
    scene.json["nodes"][hand]["children"] = [
        scene.node(root=False, name="sword", mesh=1, translation=[1, 0, 0])
    ]
    return scene


def test_a_model_is_framed_tightly_from_three_quarters_at_any_scale(render):
    flags = ("--size", "160x100", "--passes", "normal", *BARE)
    image = render(cube_scene(), *flags)
    left, top, right, bottom = image.box()
    assert (top, bottom) == approx((5, 95), abs=1.5) and (left + right) / 2 == approx(80, abs=4)
    side, front = ((image[f"normal.{axis}"] > 0.99).sum() for axis in "XZ")
    assert front > side > 300
    for scale in (1e-3, 1e3):
        other = render(cube_scene((scale,) * 3, (50 * scale, 0, 0)), *flags)
        assert np.abs(other.pixels - image.pixels).mean() < 1e-3


def test_up_z_gives_the_picture_of_the_same_model_stood_on_y(render):
    on_y, on_z = render(cube_scene((1, 3, 2))), render(cube_scene((1, 2, 3)), "--up", "z")
    assert np.abs(on_y.pixels - on_z.pixels).mean() < 1e-3


def test_eye_target_fov_and_zoom(render):
    flags = ("--eye", "0,0,4", "--target", "0,0,0", "--fov", "53.1301", *BARE)
    scene = Scene()
    scene.square()
    assert render(scene, *flags).box() == (32, 16, 48, 32)
    assert render(scene, *flags, "--zoom", "0.5", "--ortho").box() == (32, 24, 40, 32)


def test_a_camera_is_chosen_by_name(plan, refused, tmp_path):
    scene = two_squares()
    scene.node(name="Side", camera=0, translation=[4, 2, 10])
    assert plan_box(plan(scene, "--camera", "Side")) == (0, 0, 2, 1)
    message = refused("render", tmp_path / "scene.glb", "-o", tmp_path / "a.png", "--camera", "Top")
    assert "'Top'" in message and "plan, Side" in message


def test_the_key_light_comes_from_where_it_is_aimed(render, cube):
    def sides(azimuth):
        red = render(cube, "--orbit", "45,0", "--key-light", f"{azimuth},10")["R"]
        return red[32, 20] - red[32, 44]

    assert sides(-60) == approx(-sides(60), abs=0.01) and sides(-60) > 0.1


def test_a_world_image_is_background_and_light(render, cube, tmp_path):
    sky = write_image(tmp_path / "sky.hdr", np.full((8, 16, 3), (0, 2, 0)), "float")
    color = render(cube, "--world", sky, "--model", "pbr").channels(*"RGB")
    assert color[0, 0] == approx([0, 2, 0], abs=0.01)
    assert color[32, 32, 0] == 0 and color[32, 32, 1] > 0.3


def test_hiding_takes_the_children_too(plan):
    image = plan(two_squares(), "--hide", "RI*", "--hide", "shield")
    assert plan_box(image) == (0, 0, 1, 1) and "'shield'" in image.warnings


def test_set_beats_the_file_and_later_ones_beat_earlier(plan):
    flags = ("surface.color=0,0,1", "rig:h*:surface.color=#ffffff", "Hat:surface.color=0")
    image = plan(two_squares(), *(f"--set={flag}" for flag in flags))
    assert at(image.base_color, 0.5, 0.5) == approx([1, 1, 1])
    assert at(image.base_color, 2.5, 0.5) == approx(BLUE)
    assert "'Hat'" in image.warnings and "rig" not in image.warnings


def test_model_has_its_own_defaults_even_over_a_style(plan):
    light = ("--key-light", "0,0", "--set", "key.color=1", "--set", "key.ambient=0")
    for style in ((), ("--style", "anime")):
        image = plan(two_squares(), "--model", "toon", *style, *light)
        assert at(image.channels(*"RGB"), 0.5, 0.5) == approx([1.05, 0.05, 0.05], abs=0.002)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_style_file_finds_its_images_beside_itself(plan, tmp_path, encoding):
    write_image(tmp_path / "стили" / "maps" / "tone.png", np.kron(QUARTERS, np.ones((8, 8, 1))))
    settings = {"surface.color": 1, "surface.color_map": "Maps\\Tone.PNG", "toon.ramp": "gone.png"}
    style = {"inkray_style": 1, "materials": [{"match": "skin", "settings": settings}]}
    path = tmp_path / "стили" / "My Style.JSON"
    path.write_text(json.dumps(style, indent=1), encoding, newline="\r\n")
    image = plan(two_squares(), "--style", path)
    assert quarters(image.base_color, 2) == approx(np.array(QUARTERS), abs=0.01)
    assert at(image.base_color, 0.5, 0.5) == approx(RED) and "gone.png" in image.warnings


def test_stats_are_alone_on_standard_output_and_count_instances(inkray, tmp_path):
    scene = two_squares().save(tmp_path / "a.glb")
    done = inkray("render", scene, "-o", tmp_path / "a.exr", "--size", "32x32", "--stats")
    stats = json.loads(done.stdout)
    assert stats["triangles"] == 6 and not done.stderr
    assert all(stats[phase] > 0 for phase in ("load", "build", "render", "write"))


def test_a_terminal_gets_a_progress_bar(tool, cube, tmp_path):
    ours, theirs = pty.openpty()
    command = [tool, "render", cube, "-o", tmp_path / "a.png", "--set", "film.adaptive=false"]
    with subprocess.Popen([*command, "--size", "640x480"], stderr=theirs):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # how a terminal says that the other end has closed
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert b"\rRendering [" in shown and shown.endswith(b"\r\033[K")


def test_info_lists_everything_by_name(inkray, tmp_path):
    path = busy_scene().save(tmp_path / "busy.gltf")
    info = json.loads(inkray("info", path, "--json").stdout)
    assert [(clip["name"], clip["seconds"]) for clip in info["clips"]] == [
        ("slide", 3),
        ("wave", 1),
    ]
    assert [item["triangles"] for item in info["objects"]] == [2, 8, 32] and info["triangles"] == 42
    assert info["lights"][0]["type"] == "spot" and info["cameras"][0]["position"] == [2, 2, 10]
    text = inkray("info", path).stdout
    for section in ("cameras", "lights", "materials", "objects", "clips"):
        assert all(entry["name"] in text for entry in info[section]) and info[section]


def test_params_lists_every_key_with_a_default_that_can_be_set(inkray, render, cube):
    table = json.loads(inkray("params", "--json").stdout)
    text = inkray("params").stdout
    assert all(f"{entry['key']} = " in text for entry in table)
    defaults = [f"--set={e['key']}={e['default']}" for e in table if "fallback" not in e]
    settings = json.loads(render(cube, *defaults).spec["inkray/settings"])
    assert (
        set(settings)
        == {e["key"] for e in table if "scene" in e["kinds"]}
        > {"film.samples", "lines.unit"}
    )


def test_the_settings_page_is_current(inkray, root):
    page = (root / "docs" / "settings.md").read_text()
    assert page == inkray("params", "--markdown").stdout, (
        "run: build/inkray params --markdown > docs/settings.md"
    )


@pytest.mark.parametrize("command", ["render", "info", "params", "compare", "merge"])
def test_help_has_examples_and_the_manual_has_every_flag(inkray, root, command):
    text = inkray(command, "--help").stdout
    flags, examples = text.split("Examples:")
    assert f"inkray {command} " in examples
    manual = (root / "docs" / "tool.md").read_text()
    named = {word for word in flags.split() if word.startswith("--") and word[-1].isalpha()}
    assert named and not {flag for flag in named if flag not in manual}
