"""Particle hair and point clouds, against Cycles."""

import numpy as np

from . import stage
from .geometry import geometry_nodes
from .stage import assert_alike, assign, glow, node, primitive, render, scene


def showing(kind, output):
    return stage.material(lambda t: node(t, "Emission", {0: node(t, kind).outputs[output]}))


def assert_as_cycles(tolerance, what=""):
    scene().inkray.film_clamp_edges = False
    ours, right = render(), stage.render_cycles(256)
    stage.show("pair", ours, right)
    assert right[..., 3].mean() > 0.04 and right[..., :3].mean() > 0.002, what
    assert_alike(ours, right.clip(0), tolerance * right.clip(0).mean(), what)


def furry(material, **settings):
    emitter = primitive("uv_sphere", glow((1, 0, 0)), radius=0.5, location=(0.2, 0.1, 0))
    assign(emitter, rotation_euler=(0.3, 0.5, 0), scale=(1.2,) * 3, show_instancer_for_render=False)
    emitter.data.materials.append(material)
    own = emitter.modifiers.new("Fur", "PARTICLE_SYSTEM").particle_system.settings
    assign(own, type="HAIR", count=24, hair_length=1.4, material=2, radius_scale=0.1)
    assign(own, **settings)
    scene().cycles_curves.shape = "THICK"
    return emitter


def case_particle_hair_and_what_curves_info_reads():
    for output in ("Is Strand", "Intercept", "Length", "Random"):
        stage.reset()
        furry(showing("HairInfo", output), shape=-0.4, tip_radius=0.3)
        assert_as_cycles(0.1, output)


def case_children_take_the_place_of_parents_and_the_emitters_uvs():
    children = {"child_type": "INTERPOLATED", "rendered_child_count": 3, "render_step": 4}
    furry(
        showing("TexCoord", "UV"), **children, kink="CURL", kink_amplitude=0.05, length_random=0.5
    )
    assert_as_cycles(0.12)


def case_hair_takes_the_emitters_colours():
    mesh = furry(showing("VertexColor", "Color")).data
    layer = mesh.color_attributes.new("Paint", "BYTE_COLOR", "CORNER")
    layer.data.foreach_set("color", np.tile((0.2, 0.5, 0.05, 1), len(mesh.loops)))
    mesh.color_attributes.render_color_index = 0
    picture = render()
    stage.assert_close(picture[picture[..., 3] == 1], (0.2, 0.5, 0.05, 1), 0.01)


def case_point_clouds_and_what_point_info_reads():
    for output in ("Position", "Radius", "Random"):
        stage.reset()
        tree, result = geometry_nodes(primitive("plane", location=(1, 1, 0.5)))
        assign(scene().objects["Plane"], scale=(1.5,) * 3)
        grid = node(tree, "GeometryNodeMeshGrid", {0: 1, 1: 1, 2: 2, 3: 3})
        points = node(tree, "GeometryNodeMeshToPoints", {0: grid, "Radius": 0.15})
        paint = {0: points, "Material": showing("PointInfo", output)}
        stage.plug(node(tree, "GeometryNodeSetMaterial", paint), result)
        assert_as_cycles(0.04, output)
