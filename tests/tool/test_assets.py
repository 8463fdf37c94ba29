"""Real files from other people's exporters."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from images import Image


def test_every_model_draws_its_triangles(inkray, shared, tmp_path):
    credits = (shared / "assets" / "CREDITS.md").read_text()
    rows = re.findall(r"^\| (\S+\.(?:glb|vrm)) \| ([\d,]+) ", credits, re.MULTILINE)
    assert len(rows) > 30

    def draw(name):
        output = tmp_path / f"{name.replace('/', '-')}.exr"
        flags = ("-o", output, "--size", "48x48", "--set", "film.transparent=true", "--stats")
        done = inkray("render", shared / "assets" / name, *flags)
        image = Image(output)
        assert "left out" not in done.stderr and np.isfinite(image.pixels).all(), name
        assert image["A"].sum() > 30, name
        return f"{json.loads(done.stdout)['triangles']:,}"

    with ThreadPoolExecutor(2) as pool:
        assert [
            (name, n) for (name, _), n in zip(rows, pool.map(draw, dict(rows)), strict=True)
        ] == rows


@pytest.mark.parametrize(
    "packed",
    [
        "AnimatedMorphCube_quantized",
        "MorphPrimitivesTest_draco",
        "NegativeScaleTest_instanced",
        "OrientationTest_meshopt",
        "RiggedSimple_draco",
    ],
)
def test_a_packed_file_looks_like_its_plain_twin(render, shared, packed):
    folder = shared / "assets" / "conformance"
    flags = ("--size", "128x128", "--frames", "20", "--model", "pbr", "--set", "lines.enabled=0")
    plain, other = (render(folder / f"{n}.glb", *flags) for n in (packed.split("_")[0], packed))
    assert np.abs(plain.pixels - other.pixels).mean() < 0.002 and plain["R"].std() > 0.05
