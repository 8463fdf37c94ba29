"""Writes the fuzzers' first inputs: seeds.py FOLDER."""

import re
import struct
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "tool"))

from fbx_files import busy_fbx  # noqa: E402
from scenes import busy_scene, cube_scene  # noqa: E402
from test_files import BINARY_PLY  # noqa: E402
from test_formats import MODELS, pmx_file, two_squares  # noqa: E402

LARGEST_SEED = 20_000


def split_glb(glb):
    """In the form that gltf.c wraps up again."""
    (length,) = struct.unpack_from("<I", glb, 12)
    return glb[20 : 20 + length].rstrip(b"\0") + b"\0" + glb[28 + length :]


def gltf_seeds():
    yield cube_scene().glb()
    yield cube_scene().text().encode()
    yield cube_scene().text("maps%20x\\cube.bin").encode("utf-16")
    yield split_glb(busy_scene().glb())
    for path in sorted(ROOT.parent.glob("shared/assets/conformance/*.glb")):
        if path.stat().st_size < LARGEST_SEED:
            yield split_glb(path.read_bytes())


def model_seeds():
    yield busy_fbx().text().encode()
    yield BINARY_PLY
    yield two_squares("property list uchar float texcoord\n", ["8 0 0 1 0 1 1 0 1"] * 2).encode()
    yield pmx_file([("face", 1, 0x11, 0, 0, True), ("veil", 0.5, 0, -1, -1, True)], ["a"], "utf-8")
    for path in sorted(MODELS.glob("FBX/*.fbx")):
        if path.stat().st_size < 2 * LARGEST_SEED:
            yield path.read_bytes()


def style_seeds():
    for path in sorted(ROOT.glob("plugin/styles/*.json")):
        yield path.read_bytes()
        yield path.read_text().encode("utf-16")
    yield b"""{"inkray_style": 1, "materials": [{"match": "*hair?*", "settings":
        {"toon.ramp": "a.png", "lines.color": "#102030", "toon.steps": [[0.2, 1, 0, 0, 0.1]]}}]}"""


def set_seeds():
    page = (ROOT / "docs" / "settings.md").read_text()
    for key, value in re.findall(r"^\| `(\S+)` \| (?:`(.*?)`)?", page, re.MULTILINE):
        yield f"{key}={value}\nH*r.?01:{key} = {value or '#80ff00'}".encode()


if __name__ == "__main__":
    targets = {"gltf": gltf_seeds, "models": model_seeds, "set": set_seeds, "style": style_seeds}
    for target, seeds in targets.items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds()):
            (folder / f"seed-{number}").write_bytes(seed)
