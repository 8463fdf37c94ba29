"""Windows' pictures against Linux's. scripts/prove-zips runs this, since it needs Wine.

The pictures are left in build/zips/pictures.
"""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from blender.blenders import command_of, environment_of
from reference.comparison import largest_difference, read_rgb
from reference.regression import ALLOWED, MEAN, THRESHOLD
from support.native import library

BLENDERS = {"linux-x64": "bpy-4.5", "windows-x64": "bpy-4.5-windows"}


@pytest.fixture(scope="module")
def pictures(packed, tmp_path_factory, build, root):
    folder = build / "zips/pictures"
    shutil.rmtree(folder, ignore_errors=True)
    for platform, blender in BLENDERS.items():
        environment = environment_of(tmp_path_factory.mktemp(platform), build, root)
        environment |= {"INKRAY_ZIP": packed(platform), "INKRAY_PICTURES": folder / platform}
        command = command_of(blender, Path(__file__).with_name("render_scenes.py"))
        subprocess.run(command, env=environment, check=True, timeout=500)
    return folder


@pytest.mark.parametrize("style", library().styles)
@pytest.mark.parametrize("scene", ["still-life", "striker"])
def test_windows_draws_what_linux_does(pictures, scene, style, request):
    if scene == "striker":
        request.getfixturevalue("shared")
    linux, windows = (read_rgb(pictures / name / f"{scene}-{style}.png") for name in BLENDERS)
    error = largest_difference(linux, windows)
    share = np.mean(error > THRESHOLD)
    print(f"Measured: {share:.4%} of pixels are off by {THRESHOLD}, the mean by {error.mean():.1e}")
    has_light = (scene, style) != ("still-life", "authored")
    assert (linux.std() > 0.05) == has_light
    assert share <= ALLOWED and error.mean() <= MEAN
