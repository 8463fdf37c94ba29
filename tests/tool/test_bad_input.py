"""Every mistake gets one sentence that names it, and spoils nothing."""

import os
import resource
import signal
import struct
import subprocess
import zlib

import pytest
from scenes import Scene, busy_scene, cube_scene
from slurm import wait_until


@pytest.mark.parametrize(
    "flags, status, named",
    [
        ("--set lines.widht=2", 1, "lines.width"),
        ("--set lines.width=-1", 1, "lines.width"),
        ("--set clay:film.samples=4", 1, "film.samples"),
        ("--set toon.ramp=gone.png", 1, "gone.png"),
        ("--set lines.width", 2, "KEY=VALUE"),
        ("--model tone", 1, "tone"),
        ("--style mango", 1, "manga"),
        ("--style gone.json", 1, "gone.json"),
        ("--world gone.hdr", 1, "gone.hdr"),
        ("--samples 1000000", 1, "4096"),
        ("--size 70000x10", 1, "65536"),
        ("--size 65536x65536 --passes all", 1, "--strip"),
        ("--size 12", 2, "WxH"),
        ("--size 8x8 --region 4,4,5,1", 1, "8x8"),
        ("--passes dpeth", 1, "depth"),
        ("--passes all --compression dwaa", 1, "dwaa"),
        ("--passes depth -o a.png", 1, ".exr"),
        ("--bits 8", 1, "16, 32"),
        ("-o a.gif", 1, ".png"),
        ("-o nowhere/a.png", 1, "'nowhere'"),
        ("--frames 1-2", 2, "####"),
        ("--fps nan", 1, "--fps"),
        ("--camera Main --orbit 0,0", 2, "--orbit"),
        ("--smaples 4", 2, "--samples"),
        ("--threads", 2, "--threads"),
    ],
)
def test_flags(refused, cube, tmp_path, flags, status, named):
    (tmp_path / "a.exr").write_text("the previous picture")
    assert named in refused(
        "render", cube, "-o", "a.exr", *flags.split(), status=status, cwd=tmp_path
    )
    assert (tmp_path / "a.exr").read_text() == "the previous picture"
    assert sorted(os.listdir(tmp_path)) == ["a.exr", "cube.glb"]


def test_usage(inkray, refused, cube):
    assert "Usage" in inkray(status=2).stderr
    assert "'render'" in refused("rendr", status=2)
    assert "-o" in refused("render", cube, status=2)
    assert "SCENE" in refused("info", status=2)


@pytest.mark.parametrize(
    "name, data, named",
    [
        ("a.glb", None, "no such file"),
        ("a.glb", b"", "empty"),
        ("a.glb", cube_scene().glb()[:-9], "cut off"),
        ("a.gltf", cube_scene().text()[:300].encode(), "cut off"),
        ("a.gltf", cube_scene().text("gone.bin").encode(), "gone.bin"),
        ("a.gltf", b'{"asset": {"version": "1.0"}}', "glTF 1.0"),
        ("a.gltf", b'{"asset": {"version": "2.0"}}', "no triangles"),
        ("a.glb", b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        ("a.blend", b"BLENDER", "blender -b"),
    ],
    ids=range(9),
)
def test_files(refused, tmp_path, name, data, named):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    message = refused("render", name, "-o", "a.png", cwd=tmp_path)
    assert name in message and named in message


def chain(length):
    return [{"children": [i + 1]} for i in range(length - 1)] + [{}]


def first_part(document):
    return document["meshes"][0]["primitives"][0]


def without_data(accessor):
    del accessor["bufferView"]
    accessor["count"] = 2_000_000_000


# Each spoils the document of busy_scene().
DAMAGE = {
    "cycle": lambda d: d["nodes"][1].update(children=[1]),
    "second parent": lambda d: d["nodes"][0].update(children=[2]),
    "limit of 1000": lambda d: d.update(nodes=chain(50_000)),
    "past the end": lambda d: d["accessors"][1].update(count=5),
    "more than the file": lambda d: without_data(d["accessors"][1]),
    "end of buffer 0": lambda d: d["bufferViews"][1].update(byteOffset=2**52),
    "past its 3 vertices": lambda d: [d["accessors"][i].update(count=3) for i in (0, 1)],
    "TEXCOORD_0 has 3": lambda d: d["accessors"][0].update(count=3),
    'number 7 of "materials"': lambda d: first_part(d).update(material=7),
    '"translation"': lambda d: d["nodes"][0].update(translation=[1, "2", 3]),
    "joint 1": lambda d: d["skins"][0]["joints"].pop(),
    "2 values for 2 times": lambda d: d["animations"][0]["samplers"][0].update(
        interpolation="CUBICSPLINE"
    ),
    "field of view": lambda d: d["cameras"][0]["orthographic"].update(ymag=0),
    "Draco": lambda d: first_part(d).update(
        extensions={"KHR_draco_mesh_compression": {"bufferView": 0}}
    ),
    "meshopt": lambda d: d["bufferViews"][1].update(
        extensions={"EXT_meshopt_compression": {"buffer": 0, "count": 4, "byteStride": 3}}
    ),
}


def small_memory():
    """Far too little for what a refused count would have asked for."""
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))


@pytest.mark.parametrize("named", DAMAGE)
def test_damaged_gltf(refused, tmp_path, named):
    scene = busy_scene()
    DAMAGE[named](scene.json)
    path = scene.save(tmp_path / "a.glb")
    assert named in refused("render", path, "-o", tmp_path / "a.png", preexec_fn=small_memory)


def test_a_texture_past_the_limit_is_refused_from_its_header(refused, tmp_path):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = struct.pack(">4sIIBBxxx", b"IHDR", 20000, 20000, 8, 6)
    (tmp_path / "huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT"))
    scene = Scene()
    scene.square(material=scene.material(texture=scene.texture(uri="huge.png")))
    path = scene.save(tmp_path / "a.glb")
    message = refused("render", path, "-o", tmp_path / "a.png", preexec_fn=small_memory)
    assert "huge.png" in message and "16384" in message


def test_values_out_of_range_in_a_scene_are_clamped_with_a_warning(plan):
    scene = Scene()
    scene.plan_camera()
    scene.square(material=scene.material((-1, 1, 1, 1), name="odd\033[2J", alphaCutoff=7))
    warnings = plan(scene).warnings
    assert "surface.alpha_cutoff" in warnings and "\033" not in warnings


@pytest.mark.parametrize("name", ["a.exr", "a.png", "a.jpg", "a.tif"])
def test_a_full_disk_keeps_the_previous_picture(refused, cube, tmp_path, name):
    (tmp_path / name).write_text("the previous picture")

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    flags = ("-o", name, "--size", "200x200")
    assert name in refused("render", cube, *flags, cwd=tmp_path, preexec_fn=little_room)
    assert (tmp_path / name).read_text() == "the previous picture"
    assert sorted(os.listdir(tmp_path)) == [name, "cube.glb"]


def test_a_read_only_folder_is_found_before_the_render(tool, cube, tmp_path):
    (tmp_path / "locked").mkdir(0o555)
    without_privilege = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    hours = ("--size", "8000x8000", "--samples", "4096", "--set", "film.adaptive=false")
    command = [*without_privilege, tool, "render", cube, "-o", tmp_path / "locked/a.png", *hours]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert done.returncode == 1 and "a.png': Permission denied" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_writing_leaves_no_partial_file(tool, cube, tmp_path, number):
    (tmp_path / "a.png").write_text("the previous picture")

    def is_writing():
        try:
            return any(path.stat().st_size for path in tmp_path.glob(".inkray-*"))
        except FileNotFoundError:
            return False

    slow_to_write = ("--size", "3000x3000", "--samples", "1", "--bits", "16", "--compression=zip:9")
    command = [tool, "render", cube, "-o", tmp_path / "a.png", *slow_to_write]
    with subprocess.Popen(command, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as run:
        wait_until(is_writing, "the picture is being written")
        run.send_signal(number)
    assert run.returncode == -number
    assert (tmp_path / "a.png").read_text() == "the previous picture"
    assert sorted(os.listdir(tmp_path)) == ["a.png", "cube.glb"]
