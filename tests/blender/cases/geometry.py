"""The scene as Blender evaluates it."""

import math

import bpy
import numpy as np

from . import stage
from .stage import assert_alike, assert_close, assign, at, glow, node, primitive, render, scene

RED, GREEN, BLUE = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def assert_covers_as_cycles(least_area):
    ours = render()
    assert stage.covered_area(ours) > least_area
    assert_alike(ours[..., 3], stage.render_cycles(64)[..., 3], 0.004)


def case_modifiers_shape_keys_and_armatures():
    cube = primitive("cube", size=0.5, location=(-1.5, 1, 0))
    assign(cube.modifiers.new("array", "ARRAY"), count=3, show_viewport=False)
    assign(cube.modifiers.new("smooth", "SUBSURF"), levels=0, render_levels=2)
    plane = primitive("plane", size=0.5, location=(1, 1, 0))
    plane.shape_key_add()
    key = assign(plane.shape_key_add(), value=0.5)
    key.data[3].co = (1.2, 1.2, 0)
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.pose.bones[0].location = (0.8, 0, 1)
    skin = primitive("monkey", size=1)
    skin.vertex_groups.new(name="Bone").add(range(len(skin.data.vertices)), 1, "REPLACE")
    skin.modifiers.new("rig", "ARMATURE").object = rig
    assert_covers_as_cycles(1)
    assert at(render(), 0.8, -1)[3] == 1


def case_curves_text_surfaces_and_metaballs():
    bpy.ops.object.text_add(location=(-1.9, 1, 0))
    bpy.ops.object.metaball_add(radius=1, location=(1, 1, 0))
    bpy.ops.surface.primitive_nurbs_surface_sphere_add(radius=0.6, location=(1, -1, 0))
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.6, location=(-1, -1, 0))
    bpy.context.object.data.bevel_depth = 0.1
    bpy.context.object.data.materials.append(glow(GREEN))
    bpy.ops.curve.primitive_bezier_curve_add()  # has no surface
    assert_covers_as_cycles(3)
    assert_close(at(render(), -0.4, -1)[:3], GREEN)


def case_normals_are_blenders():
    for x in (-1, 1):
        for y in (-1, 1):
            stage.smooth(
                primitive("uv_sphere", segments=8, ring_count=6, radius=0.9, location=(x, y, 0))
            )
    _, mixed, sharp, custom = (obj.data for obj in scene().objects if obj.type == "MESH")
    mixed.polygons.foreach_set("use_smooth", [face.center.x > 0 for face in mixed.polygons])
    sharp.edges.foreach_set("use_edge_sharp", [i % 2 > 0 for i in range(len(sharp.edges))])
    if bpy.app.version < (4, 1):
        for mesh in (sharp, custom):
            assign(mesh, use_auto_smooth=True, auto_smooth_angle=math.pi)
    custom.normals_split_custom_set_from_vertices([(0.6, 0, 0.8)] * len(custom.vertices))
    for mesh in (mixed, sharp):
        mesh.update()
    bpy.context.view_layer.use_pass_normal = True
    ours = stage.render_passes()
    theirs = stage.render_cycles(how=stage.render_passes)
    inside = theirs["ViewLayer.Combined.A"] == 1
    for axis in "XYZ":
        error = np.abs(ours[f"ViewLayer.Normal.{axis}"] - theirs[f"ViewLayer.Normal.{axis}"])[
            inside
        ]
        assert np.percentile(error, 85) < 0.02, axis  # the rest lie on sharp edges


def geometry_nodes(obj):
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    if bpy.app.version >= (4, 0):
        tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    else:
        tree.outputs.new("NodeSocketGeometry", "Geometry")
    obj.modifiers.new("nodes", "NODES").node_group = tree
    return tree, node(tree, "NodeGroupOutput").inputs[0]


def case_three_instanced_meshes_equal_their_realised_copy():
    tree, result = geometry_nodes(primitive("plane"))
    join = node(tree, "GeometryNodeJoinGeometry")
    for row, (kind, color) in enumerate((("Cube", RED), ("IcoSphere", GREEN), ("Cone", BLUE))):
        paint = {0: node(tree, f"GeometryNodeMesh{kind}"), "Material": stage.material(color)}
        line = {"Count": 4, "Start Location": (-1.5, row - 1, 0), "Offset": (1, 0, 0)}
        inputs = {
            "Points": node(tree, "GeometryNodeMeshLine", line),
            "Instance": node(tree, "GeometryNodeSetMaterial", paint),
            "Rotation": (0.4, 0.5, 0.6),
            "Scale": (0.4, 0.35, 0.3),
        }
        stage.plug(node(tree, "GeometryNodeInstanceOnPoints", inputs), join.inputs[0])
    stage.plug(join, result)
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=1)
    with stage.watch() as frames:
        instanced = render()
    assert (frames[0].meshes_sent, frames[0].instances) == (3, 12)
    assert [at(instanced, 0.5, y)[:3].argmax() for y in (-1, 0, 1)] == [0, 1, 2]
    stage.plug(node(tree, "GeometryNodeRealizeInstances", {0: join}), result)
    assert_alike(render(), instanced, 5e-4)


def case_collection_and_particle_instances_stay_instances():
    collection = bpy.data.collections.new("Set")
    ball = primitive("ico_sphere", glow(RED), radius=0.2)
    scene().collection.objects.unlink(ball)
    collection.objects.link(ball)
    for x in (-1, 1):
        stage.add(
            "Copy", None, location=(x, 1.5, 0), instance_type="COLLECTION"
        ).instance_collection = collection
    emitter = primitive("plane", size=2)
    emitter.show_instancer_for_render = False
    settings = emitter.modifiers.new("particles", "PARTICLE_SYSTEM").particle_system.settings
    assign(settings, count=10, frame_end=1, render_type="OBJECT", instance_object=ball)
    assign(settings, particle_size=1, physics_type="NO")
    with stage.watch() as frames:
        render()
    assert (frames[0].meshes_sent, frames[0].instances) == (1, 12)
    assert_covers_as_cycles(0.8)


def case_hair_curves():
    bpy.ops.curve.primitive_bezier_curve_add()
    source = bpy.context.object
    source.data.splines.clear()
    for y in (-1, 1):
        points = source.data.splines.new("POLY").points
        points.add(2)
        points.foreach_set("co", [c for x in (-1, 0, 1) for c in (x, y, 0, 1)])
    bpy.ops.object.convert(target="CURVES")
    hair = bpy.context.object.data
    assert bpy.context.object.type == "CURVES"
    radius = hair.attributes.get("radius") or hair.attributes.new("radius", "FLOAT", "POINT")
    radius.data.foreach_set("value", [0.25] * 6)
    hair.materials.append(glow(BLUE))
    for curve_type in (1, 0):  # poly, then Catmull-Rom
        hair.attributes["curve_type"].data.foreach_set("value", [curve_type] * 2)
        hair.update_tag()
        picture = render()
        assert_close(at(picture, 0.3, 1), (*BLUE, 1))
        assert_close(stage.covered_area(picture), 2 * (2 * 0.5 + math.pi * 0.25**2), 0.03)


def case_empty_missing_and_out_of_range_slots():
    scene().inkray.surface_unlit = True
    grid = primitive("grid", glow(RED), x_subdivisions=4, y_subdivisions=1, size=4)
    grid.scale.y = 0.25
    grid.data.materials.append(None)
    grid.data.materials.append(glow(GREEN))
    grid.data.polygons.foreach_set("material_index", [0, 1, 2, 9])
    primitive("plane", size=1, location=(-1, 1.5, 0))
    overridden = primitive("plane", glow(RED), size=1, location=(1, 1.5, 0))
    assign(overridden.material_slots[0], link="OBJECT", material=glow(BLUE))
    picture, grey = render(), (0.8, 0.8, 0.8)
    assert_close([at(picture, x, 0)[:3] for x in (-1.5, -0.5, 0.5, 1.5)], [RED, grey, GREEN, GREEN])
    assert_close([at(picture, x, 1.5)[:3] for x in (-1, 1)], [grey, BLUE])


def case_local_and_linked_data_of_one_name():
    far = primitive("plane", glow(RED, "Same"), size=1, location=(-1, 0, 0))
    far.name = far.data.name = "Same"
    path = str(stage.folder / "library.blend")
    bpy.data.libraries.write(path, {far})
    stage.reset()
    near = primitive("plane", glow(BLUE, "Same"), size=2, location=(1, 0, 0))
    near.name = near.data.name = "Same"
    with bpy.data.libraries.load(path, link=True) as (_, linked):
        linked.objects = ["Same"]
    scene().collection.objects.link(linked.objects[0])
    picture = render()
    assert_close([at(picture, x, 0)[:3] for x in (-1, 1)], [RED, BLUE])
    assert_close(stage.covered_area(picture), 5, 0.01)


def case_nothing_to_draw():
    assert not render().any()
    stage.add("Empty mesh", bpy.data.meshes.new("Empty mesh"))
    primitive("circle")  # edges only
    primitive("cube", scale=(1, 1, 1)).scale = (0, 0, 0)
    assert not render().any()


def case_edit_mode_shows_the_edited_mesh():
    primitive("plane", size=1)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.primitive_plane_add(size=1, location=(1.25, 0, 0))
    changes = stage.addon("read.changes").Changes()
    snapshot = (
        stage.addon("read.scene").Reader(print).read(bpy.context.evaluated_depsgraph_get(), changes)
    )
    (item,) = snapshot.objects.values()
    assert len(item.geometry.arguments["triangles"]) == 4


def in_collection(obj):
    collection = bpy.data.collections.new(obj.name)
    scene().collection.children.link(collection)
    scene().collection.objects.unlink(obj)
    collection.objects.link(obj)
    return bpy.context.view_layer.layer_collection.children[collection.name]


def case_visibility_and_holdout():
    primitive("plane", glow(RED), size=4, location=(0, 0, -1))
    cards = [
        primitive("plane", glow(GREEN), size=0.4, location=(x / 2 - 1.75, 0, 0)) for x in range(8)
    ]
    cards[1].hide_render = True
    cards[2].visible_camera = False
    in_collection(cards[3]).exclude = True
    in_collection(cards[4]).indirect_only = True
    cards[5].is_holdout = True
    in_collection(cards[6]).holdout = True
    cards[7].hide_viewport = True
    picture = render()
    green, red, hole = (*GREEN, 1), (*RED, 1), (0, 0, 0, 0)
    seen = [at(picture, x / 2 - 1.75, 0) for x in range(8)]
    assert_close(seen, [green, red, red, red, red, hole, hole, green])


def case_view_layers():
    left = in_collection(primitive("plane", glow(RED), size=1, location=(-1, 0, 0)))
    primitive("plane", glow(RED), size=1, location=(1, 0, 0))
    second = scene().view_layers.new("Second")
    second.layer_collection.children[left.name].exclude = True
    second.material_override = glow(BLUE)
    for scene().render.use_persistent_data in (False, True, True):
        channels = stage.render_passes()
        assert [at(channels["ViewLayer.Combined.R"], x, 0) for x in (-1, 1)] == [1, 1]
        assert [at(channels["Second.Combined.B"], x, 0) for x in (-1, 1)] == [0, 1]


def case_freestyle_marks_are_inked():
    mesh = primitive("grid", glow((1, 1, 1)), x_subdivisions=2, y_subdivisions=2, size=8).data
    marks = [all(mesh.vertices[i].co.x == 0 for i in edge.vertices) for edge in mesh.edges]
    if bpy.app.version >= (5, 0):
        mesh.attributes.new("freestyle_edge", "BOOLEAN", "EDGE").data.foreach_set("value", marks)
    else:
        mesh.edges.foreach_set("use_freestyle_mark", marks)
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=4)
    expected = np.ones((64, 64))
    expected[:, 30:34] = 0
    assert_alike(render()[..., 0], expected, 0.004)


def case_line_width_attribute():
    mesh = primitive("plane", glow((1, 1, 1)), size=2).data
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=8)
    mesh.attributes.new("line_width", "FLOAT", "POINT").data.foreach_set("value", [0.5] * 4)
    assert_close(render()[32, :, 3].sum(), 32 + 4, 0.5)


def case_what_is_skipped_is_named():
    scene().camera.data.dof.use_dof = True
    stage.add("Smoke", bpy.data.volumes.new("Smoke"))
    warnings = "\n".join(stage.render_warnings()[1])
    for words in ("depth of field", "'Smoke'"):
        assert words in warnings, warnings
