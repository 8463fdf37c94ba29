"""The tool's own threads. scripts/test runs these again under each sanitizer."""

import numpy as np
import pytest
from images import Image
from scenes import grove_scene


@pytest.mark.parametrize("simd", ["baseline", "avx2", "auto"])
def test_images_are_read_and_frames_written_beside_the_render(inkray, tmp_path, simd):
    scene = grove_scene(tmp_path)
    for name in ("gone.png", "lost.png"):
        scene.square(material=scene.material(texture=scene.texture(uri=name)))
    path = scene.save(tmp_path / "grove.glb")
    for threads in "14":
        flags = "--size=70x50", "--turntable=3", "--threads", threads, f"--set=system.simd={simd}"
        done = inkray("render", path, "-o", tmp_path / f"{threads}_#.png", *flags)
        assert "gone.png" in done.stderr and "lost.png" in done.stderr
    for frame in range(3):
        one, four = (Image(tmp_path / f"{threads}_{frame}.png") for threads in "14")
        assert np.array_equal(one.pixels, four.pixels) and one["R"].std() > 0.05


def test_a_failure_on_the_writing_thread_reaches_the_user(refused, cube, tmp_path):
    (tmp_path / "f_1.png").mkdir()
    flags = "--size=32x32", "--turntable=4", "--threads=3"
    assert "f_1.png" in refused("render", cube, "-o", tmp_path / "f_#.png", *flags)
