"""The desktop zips in Linux's Blender. scripts/prove-zips does the rest."""

import os
import subprocess
import sys

import pytest
from blender.blenders import command_of, environment_of

AS_ADD_ON = """
bpy.ops.preferences.addon_install(filepath=path)
bpy.ops.preferences.addon_enable(module="inkray")
bpy.context.scene.render.engine = "INKRAY"
try: bpy.ops.render.render()
except RuntimeError as error: print("Reported:", error)
"""
AS_EXTENSION = "bpy.ops.extensions.package_install_files(filepath=path, repo='user_default')"


@pytest.fixture
def install(packed, tmp_path, build, root):
    """Gives what Blender printed."""

    def run(blender, platform, statements):
        script = tmp_path / "script.py"
        script.write_text(f"import bpy\npath = {str(packed(platform))!r}\n{statements}")
        done = subprocess.run(
            command_of(blender, script),
            env=environment_of(tmp_path, build, root),
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert "Traceback" not in done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("platform", ["windows-x64", "macos-arm64"])
def test_another_systems_zip_says_which_to_take(install, platform):
    message = install("blender", platform, AS_ADD_ON).partition("Reported:")[2]
    assert f"this zip is for {platform}; install inkray-blender-linux-x64.zip instead" in message


def test_blender_refuses_another_systems_extension(install):
    printed = install("bpy-4.5", "windows-x64", AS_EXTENSION)
    assert "This platform (linux-x64) isn't one of (windows-x64)" in printed


def test_the_linux_zip_renders_beside_cycles(packed, root):
    command_of("bpy-4.5", "")  # skips without it
    cases = "tests/blender/test_cases.py", "-k", "bpy-4.5 and lifecycle"
    subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *cases],
        env={**os.environ, "INKRAY_ZIP": str(packed("linux-x64"))},
        cwd=root,
        check=True,
    )
