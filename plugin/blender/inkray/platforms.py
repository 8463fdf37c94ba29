"""Which platform this zip is for, and which it runs on, as Blender's manifests name them."""

import platform
import re
import sys
from pathlib import Path

WITH_A_ZIP = ("linux-x64", "windows-x64", "macos-arm64")
LIBRARIES = {"linux": "libinkray.so", "windows": "inkray.dll", "macos": "libinkray.dylib"}
BUNDLED_DLLS = ("inkemb4.dll", "inktb.dll")
BLENDERS_NAMES = {"darwin": "macos", "x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}


def packed_for() -> str:
    # Blender 3.4's Python may have no tomllib.
    manifest = (Path(__file__).parent / "blender_manifest.toml").read_text("utf-8")
    found = re.search(r'^platforms = \["(.+?)"', manifest, re.MULTILINE)
    if not found:
        raise OSError("this is the add-on's source, not one of its zips")
    return found[1]


def running_on() -> str:
    # Windows on ARM runs Blender for x64 too, and may then name the real processor.
    if "(AMD64)" in sys.version:
        return "windows-x64"
    words = platform.system().lower(), platform.machine().lower()
    return "-".join(BLENDERS_NAMES.get(word, word) for word in words)


def library_path() -> Path:
    """Raises OSError if this zip cannot work here, naming the one that can."""
    packed, running = packed_for(), running_on()
    if packed != running and running in WITH_A_ZIP:
        raise OSError(f"this zip is for {packed}; install inkray-blender-{running}.zip instead")
    if packed != running:
        raise OSError(f"this zip is for {packed}, and there is none for {running}")
    folder, system = Path(__file__).parent / "lib", packed.partition("-")[0]
    # Windows would not say which file it missed.
    for name in BUNDLED_DLLS if system == "windows" else ():
        if not (folder / name).exists():
            raise OSError(f"{name} is missing from {folder}")
    return folder / LIBRARIES[system]
