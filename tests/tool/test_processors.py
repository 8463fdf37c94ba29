"""Every kernel and every path through Embree ends, and the processor's model changes no bit."""

import os
import platform
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from images import Image
from scenes import grove_scene

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="these are x86's kernels")

FLAGS = {"baseline": "sse2", "avx2": "avx2", "avx512": "avx512vl"}
ASSETS = ["scenes/LittlestTokyo.glb", "characters/Gene/Gene.glb"]


@pytest.fixture(params=["grove", *ASSETS])
def scene(request, tmp_path):
    if request.param == "grove":
        return grove_scene(tmp_path).save(tmp_path / "grove.glb")
    return request.getfixturevalue("shared") / "assets" / request.param


@pytest.fixture
def draw(tool, scene, tmp_path):
    def run(simd, size, *launcher):
        output = tmp_path / "picture.exr"
        flags = ["--size", size, "--samples", "4", "--bits", "32", "--passes", "depth,shadow"]
        flags += ["--set", f"system.simd={simd}", "--set", "le*:hull.enabled=true"]
        command = [*launcher, tool, "render", scene, "-o", output, *flags]
        done = subprocess.run(command, capture_output=True, text=True, timeout=200)
        assert done.returncode == 0, done.stderr
        image = Image(output)
        image.warnings = done.stderr
        return image

    return run


@pytest.fixture(scope="module")
def preload(tmp_path_factory):
    library = tmp_path_factory.mktemp("preload") / "embree_default.so"
    source = Path(__file__).with_name("embree_default.c")
    subprocess.run(
        ["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True
    )
    return library


def require(simd):
    if FLAGS[simd] not in Path("/proc/cpuinfo").read_text().split():
        pytest.skip(f"this processor lacks {simd}")


@pytest.mark.parametrize("simd", FLAGS)
def test_embrees_own_choice_of_tree_changes_no_bit(draw, preload, simd):
    require(simd)
    plain = draw(simd, "200x150")
    for level in ("simd128", "simd256", "simd512"):
        launcher = "env", f"LD_PRELOAD={preload}", f"EMBREE_DEFAULT=frequency_level={level}"
        other = draw(simd, "200x150", *launcher)
        assert f"configuration: frequency_level={level}" in other.warnings
        assert np.array_equal(other.pixels, plain.pixels), level
    shadow = plain["shadow.Y"]
    assert (shadow == 0).mean() > 0.005 and plain["R"].std() > 0.05
    error = np.abs(plain.channels(*"RGB") - draw("baseline", "200x150").channels(*"RGB"))
    assert error.mean() < 5e-4


@pytest.mark.parametrize(
    ("model", "simd"),
    [("core2duo", "baseline"), ("SandyBridge", "baseline"), ("EPYC-Rome", "avx2")],
)
def test_another_processor_gives_the_same_bits(draw, scene, model, simd):
    """qemu also estimates reciprocals differently, as Intel and AMD do."""
    if not shutil.which("qemu-x86_64"):
        pytest.skip("qemu-user is not installed")
    if scene.name != "grove.glb" and not os.environ.get("INKRAY_THOROUGH"):
        pytest.skip("real scenes under qemu take minutes: set INKRAY_THOROUGH=1")
    require(simd)
    emulated = draw("auto", "48x36", "qemu-x86_64", "-cpu", model)
    assert np.array_equal(emulated.pixels, draw(simd, "48x36").pixels)
    assert emulated["R"].std() > 0.05


@pytest.mark.parametrize("scene", ["grove"], indirect=True)
def test_a_set_that_the_processor_lacks_is_warned_of(draw):
    if not shutil.which("qemu-x86_64"):
        pytest.skip("qemu-user is not installed")
    assert "system.simd" in draw("avx2", "8x8", "qemu-x86_64", "-cpu", "core2duo").warnings
    assert "system.simd" not in draw("baseline", "8x8").warnings
