"""Builds small scenes and renders them. Pictures are arrays with the bottom row first."""

import collections
import contextlib
import importlib
import itertools
import math
import os
import sys
import tempfile
import unittest
from pathlib import Path

import bpy
import numpy as np

from . import system

BUILD = Path(os.environ["INKRAY_BUILD"])
ZIP = Path(os.environ.get("INKRAY_ZIP", BUILD / "inkray-blender.zip")).absolute()
IS_EXTENSION = bpy.app.version >= (4, 2)
MODULE = "bl_ext.user_default.inkray" if IS_EXTENSION else "inkray"
SIZE = 64

folder = None  # the running case's own

Frame = collections.namedtuple("Frame", "meshes_sent textures_sent instances triangles")


def install():
    if IS_EXTENSION:
        bpy.ops.extensions.package_install_files(filepath=str(ZIP), repo="user_default")
    else:
        bpy.ops.preferences.addon_install(filepath=str(ZIP))
    bpy.ops.preferences.addon_enable(module=MODULE)


def addon(name=""):
    return importlib.import_module(f"{MODULE}.{name}".rstrip("."))


def skip(reason):
    raise unittest.SkipTest(reason)


def shared(path):
    path = Path(os.environ["INKRAY_SHARED"], path).absolute()
    if not path.exists():
        skip("the third-party assets in ../shared are absent")
    return str(path)


def scene():
    return bpy.context.scene


def reset(case_folder=None):
    """An empty scene, seen from above through a 4 x 4 window, with no lines or tone mapping."""
    global folder
    folder = case_folder or folder
    bpy.ops.wm.read_homefile(use_empty=True)
    render = scene().render
    render.engine = "INKRAY"
    render.resolution_x = render.resolution_y = SIZE
    render.film_transparent = True
    scene().view_settings.view_transform = "Standard"
    scene().camera = add("Camera", bpy.data.cameras.new("Camera"), location=(0, 0, 10))
    scene().camera.data.type, scene().camera.data.ortho_scale = "ORTHO", 4
    use_table_defaults()
    scene().inkray.lines_enabled = False


def use_table_defaults():
    """Tests must not depend on how the default style is tuned."""
    empty = addon("native").Style(addon("loader").library())
    addon("settings.styles").apply(scene(), empty, folder)


def add(name, data, **properties):
    obj = bpy.data.objects.new(name, data)
    scene().collection.objects.link(obj)
    assign(obj, **properties)
    return obj


def assign(target, /, **properties):
    for name, value in properties.items():
        setattr(target, name, value)
    return target


def primitive(kind, material=None, **arguments):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**arguments)
    obj = bpy.context.object
    if material:
        obj.data.materials.append(material)
    return obj


def smooth(obj):
    obj.data.polygons.foreach_set("use_smooth", [True] * len(obj.data.polygons))
    obj.data.update()
    return obj


def light(kind="SUN", energy=math.pi, **properties):
    data = assign(bpy.data.lights.new(kind, kind), energy=energy, shadow_soft_size=0)
    if kind == "SUN":
        data.angle = 0
    return add(kind, data, **properties)


def black_world():
    scene().world = bpy.data.worlds.new("World")
    tree = nodes_of(scene().world)
    tree.nodes["Background"].inputs["Color"].default_value = (0, 0, 0, 1)
    return tree


def nodes_of(owner):
    if bpy.app.version < (5, 0):
        owner.use_nodes = True
    return owner.node_tree


def node(tree, kind, inputs=None, **properties):
    """Adds a node. An input is a value, an output socket, or a node for its first output."""
    created = assign(tree.nodes.new(kind if "Node" in kind else f"ShaderNode{kind}"), **properties)
    for name, value in (inputs or {}).items():
        plug(value, created.inputs[name])
    return created


def plug(value, socket):
    if isinstance(value, bpy.types.Node):
        value = next(output for output in value.outputs if output.enabled)
    if isinstance(value, bpy.types.NodeSocket):
        socket.id_data.links.new(value, socket)
    else:
        socket.default_value = (*value, 1)[:4] if socket.type == "RGBA" else value


def material(build, name="Material"):
    """`build` is a colour for a Diffuse shader, or takes the tree and returns the shader."""
    created = bpy.data.materials.new(name)
    tree = nodes_of(created)
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    shader = build(tree) if callable(build) else node(tree, "BsdfDiffuse", {"Color": build})
    plug(shader, tree.nodes["Material Output"].inputs["Surface"])
    return created


def glow(color, name="Glow"):
    return material(lambda tree: node(tree, "Emission", {"Color": color}), name)


def image(pixels, name="Image", is_float=False, space=None):
    pixels = np.asarray(pixels, np.float32)
    height, width, _ = pixels.shape
    created = bpy.data.images.new(name, width, height, alpha=True, float_buffer=is_float)
    if space:
        created.colorspace_settings.name = space
    created.pixels.foreach_set(pixels.ravel())
    created.pack()
    return created


def load(path):
    loaded = bpy.data.images.load(str(path))
    pixels = np.empty(len(loaded.pixels), np.float32)
    loaded.pixels.foreach_get(pixels)
    pixels = pixels.reshape(loaded.size[1], loaded.size[0], -1)
    bpy.data.images.remove(loaded)
    return pixels


def write_as(file_format):
    settings = scene().render.image_settings
    if bpy.app.version >= (5, 0):
        settings.media_type = "MULTI_LAYER_IMAGE" if "MULTI" in file_format else "IMAGE"
    assign(settings, file_format=file_format, color_mode="RGBA", color_depth="32")


def render():
    write_as("OPEN_EXR")
    scene().render.filepath = str(folder / "picture.exr")
    with output() as printed:
        bpy.ops.render.render(write_still=True)
    assert "Traceback" not in printed[0]
    return load(folder / "picture.exr")


def render_cycles(samples=16, how=render):
    """Direct light only, through a box filter."""
    scene().render.engine = "CYCLES"
    assign(scene().cycles, samples=samples, max_bounces=0, use_denoising=False)
    assign(scene().cycles, use_adaptive_sampling=False, pixel_filter_type="BOX")
    try:
        return how()
    finally:
        scene().render.engine = "INKRAY"


def render_passes():
    """Every channel of a multi-layer EXR by name, and its metadata."""
    write_as("OPEN_EXR_MULTILAYER")
    scene().render.filepath = str(folder / "passes.exr")
    bpy.ops.render.render(write_still=True)
    if bpy.app.version >= (4, 4):
        bpy.utils.expose_bundled_modules()
    import OpenImageIO as oiio

    found = {}
    with contextlib.closing(oiio.ImageInput.open(str(folder / "passes.exr"))) as file:
        for part in itertools.takewhile(lambda i: file.seek_subimage(i, 0), itertools.count()):
            spec = file.spec()
            pixels = file.read_image(part, 0, 0, spec.nchannels, "float")[::-1]
            found |= {name: pixels[..., i] for i, name in enumerate(spec.channelnames)}
            found |= {each.name: each.value for each in spec.extra_attribs}
    return found


@contextlib.contextmanager
def output(echo=True):
    """Gives a list that afterwards holds all that Blender printed."""
    printed = []

    def flush():
        sys.stdout.flush()
        sys.stderr.flush()
        system.flush_c_streams()

    flush()
    saved = [os.dup(1), os.dup(2)]
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as file:
        for number in (1, 2):
            os.dup2(file.fileno(), number)
        try:
            yield printed
        finally:
            flush()
            for number, copy in enumerate(saved, 1):
                os.dup2(copy, number)
                os.close(copy)
            file.seek(0)
            printed.append(file.read())
            print(printed[0] if echo else "", end="", flush=True)


def render_warnings():
    """The picture, and the warnings that reached the user."""
    with output() as printed:
        picture = render()
    lines = printed[0].splitlines()
    return picture, sorted({x.split("Warning: ", 1)[1] for x in lines if "Warning: " in x})


def show(name, *pictures):
    """Saves them side by side in the case's folder, for whoever wants to look."""
    row = np.concatenate(pictures, 1)
    shown = bpy.data.images.new(name, row.shape[1], row.shape[0])
    shown.pixels.foreach_set(
        np.dstack([row[..., :3].clip(0, 1) ** 0.4545, row[..., 3] * 0 + 1]).ravel()
    )
    assign(shown, filepath_raw=str(folder / f"{name}.png")).save()


def at(picture, x, y):
    """The pixel at a place in the default camera's window."""
    height, width = picture.shape[:2]
    return picture[int((y / 4 + 0.5) * height), int((x / 4 + 0.5) * width)]


def covered_area(picture):
    """In scene units, under the default camera."""
    return float(picture[..., 3].mean() * 16)


def assert_close(actual, expected, tolerance=2e-3, what=""):
    error = np.abs(np.asarray(actual, float) - expected).max()
    shown = f"{actual} is not {expected}" if np.size(actual) < 17 else "the pictures differ"
    assert error <= tolerance, f"{what} {shown}: off by {error:.4g}, over {tolerance}"


def assert_alike(actual, expected, tolerance, what=""):
    """For pictures whose edges may be sampled differently: compares the mean error."""
    assert actual.shape == expected.shape, f"{what} {actual.shape} is not {expected.shape}"
    error = np.abs(actual - expected).mean()
    assert error <= tolerance, f"{what} the mean error is {error:.4g}, over {tolerance}"
    return error


@contextlib.contextmanager
def watch():
    """Gives a list that gets, for each frame, what the library was sent and what it drew."""
    final, kind = addon("render.final"), addon("native").Kind
    frames, real = [], final.render_frame

    def counted(engine, depsgraph, session, changes):
        before = session.mirror.sent.copy()
        real(engine, depsgraph, session, changes)
        sent, stats = session.mirror.sent - before, session.mirror.scene.stats()
        frames.append(Frame(sent[kind.MESH], sent[kind.TEXTURE], stats.instances, stats.triangles))

    final.render_frame = counted
    try:
        yield frames
    finally:
        final.render_frame = real


def error_of(operator, **arguments):
    try:
        operator(**arguments)
    except RuntimeError as error:
        return str(error)
    raise AssertionError("no error was reported")
