"""The add-on's zips."""

import os
import re
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("INKRAY_BUILD", ROOT / "build")).resolve()
PLATFORMS = ("linux-x64", "windows-x64", "macos-arm64")
# The one that tests/blender installs.
UNDER_TEST = Path(os.environ.get("INKRAY_ZIP", BUILD / "inkray-blender.zip")).resolve()


def desktop_zip(platform):
    """Where scripts/build-zips leaves it."""
    return BUILD / "zips" / f"inkray-blender-{platform}.zip"


def is_for_windows(path):
    if not path.exists():
        return False
    manifest = zipfile.Path(path, "inkray/blender_manifest.toml").read_text()
    return bool(re.search(r'^platforms = \["windows', manifest, re.MULTILINE))
