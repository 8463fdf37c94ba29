import json
import math

import numpy as np
import pytest
from images import PLAN, Image, at, plan_box
from pytest import approx
from scenes import SQUARE, Scene, cube_scene, sliding_scene


@pytest.fixture
def sequence(inkray, tmp_path):
    """Renders frames into a new folder, and returns them by number."""

    def run(scene, *flags):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        inkray("render", scene.save(folder / "a.glb"), "-o", folder / "f_####.exr", *PLAN, *flags)
        return {int(path.stem[2:]): Image(path) for path in sorted(folder.glob("f_????.exr"))}

    return run


def test_frame_n_is_at_n_over_fps_and_the_last_pose_holds(sequence):
    frames = sequence(sliding_scene(), "--frames", "5-8", "--fps", "2")
    assert {n: plan_box(image)[0] for n, image in frames.items()} == {5: 2.5, 6: 3, 7: 3, 8: 3}


def test_a_sequence_is_the_whole_clip_and_may_loop(sequence):
    assert list(sequence(sliding_scene(), "--fps", "1")) == [0, 1, 2, 3]
    assert list(sequence(sliding_scene(), "--fps", "1", "--loop")) == [0, 1, 2]
    frames = sequence(sliding_scene(), "--fps", "1", "--loop", "--frames", "2-4")
    assert [plan_box(image)[0] for image in frames.values()] == [2, 0, 1]


def test_each_interpolation_in_clips_that_play_together(sequence):
    scene = Scene()
    scene.plan_camera()
    scene.clip("step", (scene.square(), "translation", "STEP", [0, 1], [[1, 0, 0], [3, 0, 0]]))
    # Half way, Hermite's sum is (p0 + p1) / 2 + span * (out - in) / 8 = 1 + 1.
    keys = [[9, 0, 0], [0, 1, 0], [6, 0, 0], [-2, 0, 0], [2, 1, 0], [9, 0, 0]]
    scene.clip("cubic", (scene.square(), "translation", "CUBICSPLINE", [0, 1], keys))
    # The negated quaternion is the same turn of 120 degrees, which is three quarters done.
    turn = [[0, 0, 0, 1], [0, 0, -math.sin(math.pi / 3), -math.cos(math.pi / 3)]]
    scene.clip("turn", (scene.square(1, 2), "rotation", "LINEAR", [0, 2 / 3], turn))
    wider = [{"POSITION": scene.accessor(SQUARE * [1, 0, 0])}]
    scene.clip("morph", (scene.square(0, 3, targets=wider), "weights", "LINEAR", [0, 1], [0, 4]))
    expected = np.zeros((64, 64))
    expected[48:, 16:32] = expected[32:48, 32:48] = expected[16:32, :16] = expected[:16, :48] = 1
    assert sequence(scene, "--frames", "11-12")[12]["A"] == approx(expected, abs=0.01)


def test_a_triplanar_screen_sticks_to_a_morphing_mesh(sequence):
    scene = Scene()
    scene.plan_camera()
    aside = [{"POSITION": scene.accessor(SQUARE * 0 + [1, 0, 0])}]
    scene.clip("morph", (scene.square(targets=aside), "weights", "LINEAR", [0, 1], [0, 1]))
    keys = ("surface.unlit=true", "surface.color=0.3", "print.screen=mono")
    keys += ("halftone.space=triplanar", "halftone.tiling=2.3,2.3")
    frames = sequence(scene, "--fps", "1", *(x for key in keys for x in ("--set", key)))
    before = frames[0]["R"][49:63, 1:15]
    assert np.ptp(before) > 0.5
    assert frames[1]["R"][49:63, 17:31] == approx(before, abs=0.01)


def test_a_clip_is_chosen_by_name_or_number(plan, refused, tmp_path):
    scene = sliding_scene()
    scene.clip("Rise", (1, "translation", "LINEAR", [0, 1], [[0, 1, 0], [0, 3, 0]]))
    assert plan_box(plan(scene)) == (0, 0, 1, 1)
    assert plan_box(plan(scene, "--clip", "rise")) == (0, 1, 1, 2)
    assert plan_box(plan(scene, "--clip", "1", "--frames", "12")) == (0, 2, 1, 3)
    first = plan(scene, "--frames", "24")
    assert plan_box(first) == (1, 0, 2, 1) and "'slide'" in first.warnings
    message = refused("render", tmp_path / "scene.glb", "-o", tmp_path / "a.png", "--clip", "run")
    assert "'run'" in message and "slide, Rise" in message


def test_the_files_camera_moves(sequence):
    scene = Scene()
    scene.clip(
        "pan", (scene.plan_camera(), "translation", "LINEAR", [0, 1], [[2, 2, 9], [0, 2, 9]])
    )
    scene.square()
    assert [plan_box(image)[0] for image in sequence(scene, "--fps", "2").values()] == [0, 1, 2]


def test_framing_and_exposure_hold_still_whichever_frames_are_rendered(sequence):
    scene = sliding_scene()
    lamp = scene.light({"type": "point", "intensity": 9000})
    scene.clip("away", (lamp, "translation", "LINEAR", [0, 3], [[0, 0, 3], [3, 0, 30]]))
    flags = ("--fps", "1", "--camera", "auto")
    whole, alone = sequence(scene, *flags), sequence(scene, *flags, "--frames", "3")
    assert np.array_equal(whole[3].pixels, alone[3].pixels)
    exposures = {json.loads(i.spec["inkray/settings"])["film.exposure"] for i in whole.values()}
    assert len(exposures) == 1 and float(exposures.pop()) < -5
    assert 2 <= whole[0].box()[0] <= 5 and 59 <= whole[3].box()[2] <= 62


def test_a_turntable_circles_the_model_and_keeps_it_in_frame(sequence):
    scene = cube_scene(scale=(3, 1, 1), translation=(40, 0, -7))
    frames = sequence(scene, "--turntable", "8", "--orbit", "0,0", "--ortho", "--passes", "normal")
    widths = [image.box()[2] - image.box()[0] for image in frames.values()]
    # The circle that the corners sweep fills nine tenths of the frame.
    unit = 0.9 * 64 / math.hypot(6, 2)
    assert widths == approx(np.array([6, 8 * 0.5**0.5, 2, 8 * 0.5**0.5] * 2) * unit, abs=1.5)
    assert at(frames[2]["normal.X"], 2, 2) == approx(1, abs=0.001)


def test_skip_existing_renders_only_what_is_missing(inkray, tmp_path):
    scene = sliding_scene().save(tmp_path / "a.glb")
    (tmp_path / "1.png").write_text("kept")
    flags = ("-o", tmp_path / "#.png", "--frames", "0-2", "--skip-existing", "--stats", *PLAN)
    assert json.loads(inkray("render", scene, *flags).stdout)["frames"] == 2
    assert json.loads(inkray("render", scene, *flags).stdout)["frames"] == 0
    assert (tmp_path / "1.png").read_text() == "kept"
