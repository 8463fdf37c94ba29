"""An animation sends only what changes, and gets the pictures that single renders get."""

import gc

import bpy
import numpy as np

from . import stage, system
from .geometry import geometry_nodes
from .stage import assign, node, primitive, scene


def key(owner, path, *frames):
    for frame, value in frames:
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


def textured_scene():
    picture = stage.image(np.random.default_rng(1).random((64, 64, 4)))
    paint = stage.material(
        lambda t: node(t, "BsdfDiffuse", {0: node(t, "TexImage", image=picture)})
    )
    primitive("plane", paint, size=4, location=(0, 0, -1))
    head = primitive("monkey", stage.material((1, 0, 0)))
    head.modifiers.new("smooth", "SUBSURF")
    head.shape_key_add()
    return head, stage.light(rotation_euler=(0.5, 0.3, 0))


def render_animation(count):
    assign(scene(), frame_start=1, frame_end=count)
    stage.write_as("OPEN_EXR")
    scene().render.filepath = str(stage.folder / "#")
    bpy.ops.render.render(animation=True)


def case_only_changes_are_sent():
    head, sun = textured_scene()
    key(scene().camera, "location", (1, (0, 0, 10)), (2, (0.3, 0, 10)))
    key(sun, "rotation_euler", (2, (0.5, 0.3, 0)), (3, (0.9, 0, 0)))
    key(head, "location", (3, (0, 0, 0)), (4, (0, 0.4, 0)))
    key(scene().inkray, "toon_ambient", (4, (0, 0, 0)), (5, (0, 0.2, 0)))
    color = head.active_material.node_tree.nodes["Diffuse BSDF"].inputs[0]
    key(color, "default_value", (5, (1, 0, 0, 1)), (6, (0, 0, 1, 1)))
    shape = head.shape_key_add()
    shape.data[0].co.x += 1
    key(shape, "value", (6, 0), (7, 1))
    key(head, "hide_render", (7, False), (8, True), (9, False))
    singles = []
    for frame in range(1, 10):
        scene().frame_set(frame)
        singles.append(stage.render())
    assert all((a != b).any() for a, b in zip(singles, singles[1:], strict=False))  # noqa: RUF007
    for scene().render.use_persistent_data in (False, True):
        with stage.watch() as frames:
            render_animation(9)
        assert [frame.meshes_sent for frame in frames] == [2, 0, 0, 0, 0, 0, 1, 0, 1]
        assert [frame.textures_sent for frame in frames] == [1] + [0] * 8
        for frame, single in enumerate(singles, 1):
            assert np.array_equal(stage.load(stage.folder / f"{frame}.exr"), single), frame


def case_a_mesh_that_a_script_moves_is_seen():
    mesh = primitive("plane", size=1).data

    def grow(*_):
        mesh.vertices.foreach_set(
            "co",
            np.ravel([(x, y * scene().frame_current / 2, 0) for y in (-1, 1) for x in (-0.5, 0.5)]),
        )
        mesh.update()

    bpy.app.handlers.frame_change_pre.append(grow)
    render_animation(2)
    areas = [stage.covered_area(stage.load(stage.folder / f"{frame}.exr")) for frame in (1, 2)]
    stage.assert_close(areas, (1, 2), 0.01)


def case_persistent_data_sees_edits_between_renders():
    head, _ = textured_scene()
    scene().render.use_persistent_data = True
    stage.render()
    head.modifiers.new("copy", "ARRAY")
    image = bpy.data.images["Image"]
    image.pixels.foreach_set(np.ones(64 * 64 * 4, np.float32))
    image.update_tag()
    head.active_material.inkray.surface_model = "cel"
    scene().inkray.lines_enabled = True
    head.inkray.lines_width = 40
    with stage.watch() as frames:
        kept = stage.render()
    assert (frames[0].meshes_sent, frames[0].textures_sent) == (1, 1)
    scene().render.use_persistent_data = False
    assert np.array_equal(kept, stage.render())


def case_persistent_data_follows_the_hidden_source_of_an_instance():
    source = primitive("plane", size=1)
    key(source.modifiers.new("copies", "ARRAY"), "count", (1, 1), (2, 2))
    hidden = assign(bpy.data.collections.new("Sources"), hide_render=True)
    scene().collection.children.link(hidden)
    scene().collection.objects.unlink(source)
    hidden.objects.link(source)
    tree, result = geometry_nodes(primitive("plane"))
    stage.plug(
        node(tree, "GeometryNodeObjectInfo", {0: source, 1: True}).outputs["Geometry"], result
    )
    scene().render.use_persistent_data = True
    render_animation(2)
    areas = [stage.covered_area(stage.load(stage.folder / f"{frame}.exr")) for frame in (1, 2)]
    stage.assert_close(areas, (1, 2), 0.01)


def case_auto_exposure_holds_still():
    primitive("plane", stage.material((1, 1, 1)))
    stage.black_world()
    assign(scene().inkray, film_exposure_auto=True, toon_ambient=(0, 0, 0))
    key(stage.light().data, "energy", (1, 1000), (2, 500))
    render_animation(2)
    first, second = (stage.at(stage.load(stage.folder / f"{i}.exr"), 0, 0)[0] for i in (1, 2))
    assert 0.5 < first < 2
    stage.assert_close(second, first / 2)


def used_megabytes():
    gc.collect()
    return system.used_bytes() / 2**20


def case_200_frames_do_not_grow_in_memory():
    """A mesh of over 0.3 MB and a picture of 0.06 MB change on every frame."""
    textured_scene()
    primitive("grid", x_subdivisions=50, y_subdivisions=50).modifiers.new("wave", "WAVE")
    early, late = range(21, 41), range(180, 200)
    sizes = {}

    def measure(*_):
        if len(frames) in (*early, *late) and len(frames) not in sizes:
            sizes[len(frames)] = used_megabytes()

    with stage.watch() as frames:
        bpy.app.handlers.render_stats.append(measure)
        render_animation(200)
    assert sum(frame.meshes_sent for frame in frames) > 100
    # Blender 4.3 swings by 10 MB even with an engine that does nothing. A leak raises the floor.
    growth = min(map(sizes.get, late)) - min(map(sizes.get, early))
    print(f"Measured: {growth:.1f} MB more in frames 180 to 199 than in 21 to 40")
    assert growth < 5
    assert not stage.addon("render.final").animation


def case_every_farm_task_has_one_exposure():
    primitive("plane", stage.material((1, 1, 1)), size=4)
    stage.black_world()
    key(stage.light().data, "energy", (1, 0.01 * np.pi), (5, 0.005 * np.pi))
    assign(scene().inkray, film_exposure_auto=True, film_metering="view", toon_ambient=(0, 0, 0))
    first = stage.render()
    path = str(stage.folder / "shot.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    scene().frame_start = 5  # as -s does
    scene().frame_set(5)
    assert stage.at(first, 0, 0)[0] > 0.9
    stage.assert_close(stage.render()[..., :3], first[..., :3] / 2, 0.01)
