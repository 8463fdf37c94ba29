"""Blenders of their own: from the command line, with a broken library, and with a window."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest
from blenders import BLENDERS, UNDER_WINE, command_of
from support import zips

ENABLE = "import bpy; bpy.ops.preferences.addon_enable(module='inkray')\n"
needs_the_program = pytest.mark.skipif(UNDER_WINE, reason="PyPI's Blender has no blender.exe")


@pytest.fixture
def unpacked(environment):
    folder = Path(environment["BLENDER_USER_SCRIPTS"], "addons")
    zipfile.ZipFile(zips.UNDER_TEST).extractall(folder)
    return folder / "inkray"


def run(command, environment, statuses=(0,), cwd=None):
    """With a time limit that also ends what the command started."""
    done = subprocess.run(
        ["timeout", "--kill-after=5", "600", *command],
        env=environment,
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert done.returncode in statuses, done.stdout
    return done.stdout


@needs_the_program
def test_a_frame_renders_with_no_display(unpacked, environment, tmp_path):
    script, scene = tmp_path / "save.py", tmp_path / "cube.blend"
    script.write_text(
        ENABLE + "bpy.ops.wm.save_userpref()\n"
        "bpy.context.scene.render.resolution_percentage = 10\n"
        f"bpy.ops.wm.save_as_mainfile(filepath={str(scene)!r})"
    )
    run(command_of("blender", script), environment)
    run(["blender", "-b", scene, "-E", "INKRAY", "-o", tmp_path / "#", "-f", "1"], environment)
    picture = oiio.ImageBuf(str(tmp_path / "1.png")).get_pixels(oiio.FLOAT)
    assert picture.shape == (108, 192, 4)
    # The top of the default cube is brighter than the world.
    assert np.all(picture[35, 96, :3] > picture[5, 5, :3] + 0.2)


@pytest.mark.parametrize("name", BLENDERS)
def test_a_library_that_cannot_load_says_why(name, unpacked, environment, tmp_path):
    (embree,) = unpacked.glob("lib/*emb*")
    embree.unlink()
    script = tmp_path / "render.py"
    script.write_text(
        ENABLE + "bpy.context.scene.render.engine = 'INKRAY'\n"
        f"bpy.context.scene.render.filepath = {str(tmp_path / 'picture.png')!r}\n"
        "try: bpy.ops.render.render(write_still=True)\n"
        "except RuntimeError as error: print('Reported:', error)\n"
        "bpy.ops.preferences.addon_disable(module='inkray')"
    )
    printed = run(command_of(name, script), environment, statuses=(0, 1))
    assert f"Reported: Error: Inkray cannot load its library: {embree.name}" in printed
    assert "Traceback" not in printed
    assert not (tmp_path / "picture.png").exists()


@needs_the_program
def test_the_real_window(environment, tmp_path):
    if not all(map(shutil.which, ("blender", "xvfb-run", "xdotool"))):
        pytest.skip("this needs blender, xvfb-run and xdotool")
    script = Path(__file__).parent / "drive_window.py"
    display = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 800x600x24 -fbdir ."]
    blender = ["blender", "--factory-startup", "-noaudio", "--python", script, "--", tmp_path]
    # xvfb-run cannot take a space in TMPDIR.
    environment |= {"TMPDIR": str(tmp_path)}
    printed = run([*display, *blender], environment, cwd=tmp_path)
    print(printed)
    assert printed.count("Passed:") == 4 and "Blender quit" in printed
    assert not re.search("Traceback|rna_uiItem|not found", printed)
