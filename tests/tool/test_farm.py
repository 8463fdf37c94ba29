"""scripts/farm against a real Slurm."""

import subprocess
import sys
import zipfile

import numpy as np
import pytest
from images import Image
from scenes import sliding_scene
from slurm import running_cluster, wait_until

AWKWARD = """it's a "shot" $(touch pwned) `touch pwned`; 100%j 日本語"""

BLEND_FILE = """
import bpy, sys
scene, cube = bpy.context.scene, bpy.data.objects["Cube"]
scene.render.resolution_x, scene.render.resolution_y = 90, 67
scene.view_settings.view_transform = "Standard"
for frame in (1, 2):
    cube.location.x = frame
    cube.keyframe_insert("location", frame=frame)
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])
"""


@pytest.fixture(scope="module")
def cluster():
    with running_cluster() as running:
        yield running


@pytest.fixture
def folder(tmp_path):
    (tmp_path / AWKWARD).mkdir()
    yield tmp_path / AWKWARD
    assert not list(tmp_path.rglob("pwned"))


@pytest.fixture
def farm(root, tool, cluster, folder):
    def run(*arguments, status=0, **environment):
        done = subprocess.run(
            [sys.executable, root / "scripts" / "farm", "--inkray", tool, *map(str, arguments)],
            env={**cluster.environment, **environment},
            cwd=folder,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run


def test_running_again_mends_a_killed_task(farm, cluster, inkray, folder):
    scene = sliding_scene().save(folder / f"{AWKWARD}.glb")
    frames = [folder / "out" / f"f '{n:03}.exr" for n in range(16)]
    job = (scene.name, "-o", "out/f '###.exr", "--frames", "0-15", "--chunk", "8", "--")
    # Enough samples that a task is still at work when its first frame appears.
    flags = ("--size", "96x96", "--samples", "256", "--set", "film.adaptive=false")

    number = farm(*job, *flags).split()[1]
    wait_until(frames[8].exists, "the second task has finished a frame")
    cluster.run("scancel", "--signal=KILL", f"{number}_1")
    cluster.drain()
    assert all(frame.exists() for frame in frames[:9]) and not frames[-1].exists()
    survivors = {frame: frame.stat().st_ino for frame in frames if frame.exists()}

    assert "in 1 task." in farm(*job, *flags)
    cluster.drain()
    assert {frame: frame.stat().st_ino for frame in survivors} == survivors
    assert "rendered already" in farm(*job, *flags)
    assert (folder / "out" / "farm-logs" / f"{number}_0.log").exists()

    (folder / "alone").mkdir()
    inkray("render", scene, "-o", folder / "alone" / "f '###.exr", "--frames", "0-15", *flags)
    inkray("compare", folder / "out", folder / "alone")


@pytest.mark.parametrize("bits", ["16", "1"])
def test_strips_become_the_picture_that_one_machine_makes(
    farm, cluster, inkray, cube, folder, bits
):
    flags = ("--size", "120x101", "--style", "comic", "--bits", bits)
    farm(cube, "-o", "poster.png", "--strips", "3", "--", *flags)
    cluster.drain()
    inkray("render", cube, "-o", folder / "alone.png", *flags)
    assert (folder / "poster.png").read_bytes() == (folder / "alone.png").read_bytes()
    assert not (folder / "poster.png.strips").exists()


def test_blender_frames_and_strips(farm, cluster, build, folder, tmp_path):
    if not (build / "inkray-blender.zip").exists():
        pytest.skip("the add-on is not built")
    zipfile.ZipFile(build / "inkray-blender.zip").extractall(tmp_path / "scripts" / "addons")
    home = {f"BLENDER_USER_{kind.upper()}": str(tmp_path / kind) for kind in ("scripts", "config")}
    scene = folder / "my shot.blend"
    make = ["blender", "-b", "--factory-startup", "--python-expr", BLEND_FILE, "--", scene]
    subprocess.run(make, check=True, capture_output=True)

    farm(scene, "-o", "f_##.exr", "--frames", "1-2", "--chunk", "2", **home)
    farm(scene, "-o", "joined.exr", "--frames", "2", "--strips", "3", **home)
    cluster.drain()
    print(*(log.read_text() for log in folder.glob("farm-logs/*")))
    first, second = (Image(folder / f"f_0{n}.exr").pixels for n in (1, 2))
    assert first.shape[:2] == (67, 90) and not np.array_equal(first, second)
    assert np.array_equal(Image(folder / "joined.exr").pixels, second)


def test_mistakes_are_caught_before_anything_is_submitted(farm, cluster, cube):
    assert "####" in farm(cube, "-o", "a.exr", "--frames", "1-2", status=2)
    assert "9-1" in farm(cube, "-o", "a#.exr", "--frames", "9-1", status=2)
    assert "gone.glb" in farm("gone.glb", "-o", "a#.exr", "--frames", "1-2", status=1)
    assert "--array=0-999 " in farm(cube, "-o", "#.exr", "--frames", "1-5000", "--dry-run").replace(
        "\n", " "
    )
    assert not cluster.run("squeue", "--noheader")
