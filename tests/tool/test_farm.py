"""scripts/farm against a real Slurm."""

import os
import subprocess
import sys
import zipfile

import pytest
from blender.blenders import command_of
from images import Image, read_parts, srgb
from pytest import approx
from scenes import sliding_scene
from slurm import running_cluster, wait_until

AWKWARD = """it's a "shot" $(touch pwned) `touch pwned`; 100%j 日本語"""

BLEND_FILE = """
import bpy, sys
scene, cube, light = bpy.context.scene, bpy.data.objects["Cube"], bpy.data.lights["Light"]
scene.render.resolution_x, scene.render.resolution_y = 90, 67
scene.view_settings.view_transform = "Standard"
scene.render.engine = "INKRAY"
scene.inkray.film_exposure_auto = scene.inkray.write_psd = True
scene.inkray.surface_model = "pbr"
scene.world.node_tree.nodes["Background"].inputs[1].default_value = 0
layer, settings = scene.view_layers[0], scene.render.image_settings
layer.use_pass_z = layer.use_pass_normal = layer.use_pass_cryptomatte_object = True
if hasattr(settings, "media_type"):
    settings.media_type = "MULTI_LAYER_IMAGE"
settings.file_format = "OPEN_EXR_MULTILAYER"
for frame, watts in ((1, 1000), (2, 250)):
    light.energy = watts
    light.keyframe_insert("energy", frame=frame)
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])
"""

# PyPI's Blender has no program, so this gives it the flags that the farm uses.
BPY_PROGRAM = """#!{python}
import sys
import bpy
after = dict(zip(sys.argv, sys.argv[1:]))
bpy.ops.preferences.addon_enable(module=after["--addons"])
if after["inkray"].endswith(".blend"):
    bpy.ops.wm.open_mainfile(filepath=after["inkray"])
exec(after["--python-expr"])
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


@pytest.mark.parametrize(("name", "more"), [("a.psd", ()), ("a.tif", ("--plates",))])
def test_strips_become_layers_and_plates(farm, cluster, inkray, cube, folder, name, more):
    flags = ("--size", "60x50", "--style", "comic", *more)
    farm(cube, "-o", name, "--strips", "2", "--", *flags)
    cluster.drain()
    inkray("render", cube, "-o", folder / f"alone-{name}", *flags)
    assert (folder / name).read_bytes() == (folder / f"alone-{name}").read_bytes()


def test_strips_stay_while_they_hold_more_than_the_picture(farm, cluster, cube, folder):
    farm(cube, "-o", "a.png", "--strips", "2", "--", "--size", "32x32", "--passes", "lines")
    cluster.drain()
    assert (folder / "a.png").exists() and len(list(folder.glob("a.png.strips/*.exr"))) == 2


@pytest.fixture
def home(build, tmp_path):
    """The environment of a Blender user who has the add-on."""
    if not (build / "inkray-blender.zip").exists():
        pytest.skip("the add-on is not built")
    zipfile.ZipFile(build / "inkray-blender.zip").extractall(tmp_path / "scripts" / "addons")
    return {f"BLENDER_USER_{kind.upper()}": str(tmp_path / kind) for kind in ("scripts", "config")}


def make_shot(blender, home, path):
    command = [blender, "-b", "--addons", "inkray", "--python-exit-code", "1", "--python-expr"]
    subprocess.run([*command, BLEND_FILE, "--", path], check=True, env={**os.environ, **home})
    return path


def check_joined(inkray, folder):
    """Returns how many parts the picture has."""
    print(*(log.read_text() for log in folder.glob("farm-logs/*")))
    whole = read_parts(folder / "f_02.exr")
    passes = {name.split(".")[1] for _, names, *_ in whole for name in names}
    assert {"Combined", "Depth", "Normal", "CryptoObject00"} <= passes
    assert read_parts(folder / "joined.exr") == whole and not list(folder.glob("*.strips"))
    inkray("compare", folder / "joined.exr", folder / "f_02.exr")
    return len(whole)


def test_blender_frames_and_strips(farm, cluster, inkray, home, folder):
    scene = make_shot("blender", home, folder / "my shot.blend")
    (folder / "say.py").write_text(
        "import bpy; print('Threads:', bpy.context.scene.render.threads)"
    )
    one_core = ("--sbatch=--cpus-per-task=1", "--", "--python", "say.py")
    job = farm(scene, "-o", "f_##.exr", "--frames", "1-2", *one_core, **home).split()[1]
    for name in ("joined.exr", "joined.png"):
        farm(scene, "-o", name, "--frames", "2", "--strips", "2", **home)
    cluster.drain()
    check_joined(inkray, folder)
    assert sorted(path.name for path in folder.rglob("*.psd")) == ["f_01.psd", "f_02.psd"]
    assert "Threads: 1\n" in (folder / "farm-logs" / f"{job}_0.log").read_text()

    # Each task has the first frame's exposure, so a quarter of the watts is a quarter as bright.
    first, second = (Image(folder / f"f_0{n}.exr")["ViewLayer.Combined.R"] for n in (1, 2))
    assert first.shape == (67, 90) and first.max() > 0.2 and second == approx(first / 4, abs=0.005)
    assert Image(folder / "joined.png")["R"] == approx(srgb(second), abs=0.004)


def test_blender_5_strips_keep_all_their_parts(farm, cluster, inkray, home, folder, tmp_path):
    program = tmp_path / "blender"
    program.write_text(BPY_PROGRAM.format(python=command_of("bpy-5.2", "")[0]))
    program.chmod(0o755)
    job = (make_shot(program, home, folder / "a.blend"), "--blender", program, "--frames", "2")
    farm(*job, "-o", "f_##.exr", **home)
    farm(*job, "-o", "joined.exr", "--strips", "2", **home)
    farm(*job, "-o", "plain.png", **home)
    cluster.drain()
    assert check_joined(inkray, folder) > 3 and (folder / "plain.png").exists()


def test_mistakes_are_caught_before_anything_is_submitted(farm, cluster, cube):
    assert "####" in farm(cube, "-o", "a.exr", "--frames", "1-2", status=2)
    assert "9-1" in farm(cube, "-o", "a#.exr", "--frames", "9-1", status=2)
    assert "gone.glb" in farm("gone.glb", "-o", "a#.exr", "--frames", "1-2", status=1)
    assert "--array=0-999 " in farm(cube, "-o", "#.exr", "--frames", "1-5000", "--dry-run").replace(
        "\n", " "
    )
    assert not cluster.run("squeue", "--noheader")
