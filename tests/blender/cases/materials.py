"""Node trees. Where Cycles can emit the same colour, it is the reference."""

import math

import bpy
import numpy as np

from . import stage
from .stage import assert_alike, assert_close, assign, at, material, node, primitive, render, scene

ORANGE, TEAL = (0.8, 0.4, 0.1), (0.1, 0.5, 0.6)
FOREIGN = "тест 日本語"


def card(build, **arguments):
    for obj in [obj for obj in scene().objects if obj.type == "MESH"]:
        bpy.data.objects.remove(obj)
    return primitive("plane", material(build), size=4, **arguments)


def emitting(build):
    return card(lambda tree: node(tree, "Emission", {"Color": build(tree)}))


def pattern(**options):
    u, v = np.meshgrid(*[np.linspace(0, 2 * np.pi, 32, endpoint=False)] * 2)
    waves = [np.sin(u), np.cos(v + 1), np.sin(u + v), np.cos(u + 2) * 0]
    return stage.image(np.dstack(waves) * 0.4 + (0.5, 0.5, 0.5, 1), **options)


def texture(tree, vector=None, **properties):
    properties.setdefault("image", pattern())
    return node(tree, "TexImage", {"Vector": vector} if vector else {}, **properties)


def assert_as_cycles(what, tolerance=0.006):
    picture, warnings = stage.render_warnings()
    assert not warnings, warnings
    assert_alike(picture, stage.render_cycles(4), tolerance, what)


def mix(tree, blend, factor, a, b):
    created = node(tree, "Mix", data_type="RGBA", blend_type=blend)
    for socket, value in zip([x for x in created.inputs if x.enabled], (factor, a, b), strict=True):
        stage.plug(value, socket)
    return created


def case_base_colours_of_each_shader():
    scene().inkray.surface_unlit = True
    for kind in ("BsdfPrincipled", "BsdfDiffuse", "BsdfToon", "Emission"):
        card(lambda tree, kind=kind: node(tree, kind, {0: ORANGE}))
        assert_close(at(render(), 0, 0), (*ORANGE, 1), what=kind)

    def mixed(tree):
        a, b = node(tree, "BsdfDiffuse", {0: ORANGE}), node(tree, "BsdfToon", {0: TEAL})
        return node(tree, "MixShader", {0: 0.25, 1: a, 2: b})

    card(mixed)
    assert_close(at(render(), 0, 0)[:3], 0.75 * np.array(ORANGE) + 0.25 * np.array(TEAL))


def case_emission_adds_to_a_lit_surface():
    stage.light()
    stage.black_world()
    scene().inkray.toon_ambient = (0, 0, 0)
    name = "Emission Color" if bpy.app.version >= (4, 0) else "Emission"
    card(lambda tree: node(tree, "BsdfPrincipled", {0: ORANGE, name: TEAL, "Emission Strength": 2}))
    expected = np.add(ORANGE, 2 * np.array(TEAL))
    assert_close(at(render(), 0, 0)[:3], expected)

    def added(tree):
        glow = node(tree, "Emission", {"Color": TEAL, "Strength": 2})
        return node(tree, "AddShader", {0: glow, 1: node(tree, "BsdfDiffuse", {0: ORANGE})})

    card(added)
    assert_close(at(render(), 0, 0)[:3], expected)


def case_groups_reroutes_and_muted_nodes():
    def group_of(inner):
        tree = bpy.data.node_groups.new("Group", "ShaderNodeTree")
        for side, sockets in (("INPUT", "inputs"), ("OUTPUT", "outputs")):
            for name in ("Spare", "Color"):
                if bpy.app.version >= (4, 0):
                    tree.interface.new_socket(name, in_out=side, socket_type="NodeSocketColor")
                else:
                    getattr(tree, sockets).new("NodeSocketColor", name)
        node(
            tree,
            "NodeGroupOutput",
            {"Color": inner(tree, node(tree, "NodeGroupInput").outputs["Color"])},
        )
        return tree

    def use(tree, group, color):
        return node(tree, "Group", {"Color": color}, node_tree=group).outputs["Color"]

    halve = group_of(lambda tree, color: mix(tree, "MULTIPLY", 1, color, (0.5, 0.5, 1)))
    twice = group_of(lambda tree, color: use(tree, halve, use(tree, halve, color)))

    def build(tree):
        muted = node(tree, "Invert", {"Color": use(tree, twice, texture(tree))}, mute=True)
        return mix(tree, "ADD", 1, node(tree, "NodeReroute", {0: muted}), use(tree, halve, TEAL))

    emitting(build)
    assert_as_cycles("groups")


def case_colour_spaces():
    for options in ({}, {"space": "Non-Color"}, {"is_float": True}):
        emitting(lambda tree, options=options: texture(tree, image=pattern(**options)))
        assert_as_cycles(str(options))


def case_generated_image():
    generated = assign(bpy.data.images.new("Plain", 8, 8), generated_color=(0.5, 0.25, 0.75, 1))
    emitting(lambda tree: texture(tree, image=generated))
    assert_as_cycles("generated")


def case_image_in_a_foreign_folder():
    path = stage.folder / FOREIGN / f"{FOREIGN}.png"
    pattern().save_render(str(path))
    emitting(lambda tree: texture(tree, image=bpy.data.images.load(str(path))))
    assert FOREIGN in stage.addon().__file__
    assert render()[..., 0].std() > 0.1
    assert_as_cycles("from a file")


def case_missing_image_is_named():
    lost = assign(bpy.data.images.new("Lost", 1, 1), source="FILE", filepath="//nowhere.png")
    emitting(lambda tree: texture(tree, image=lost)).active_material.diffuse_color = (*TEAL, 1)
    picture, warnings = stage.render_warnings()
    assert len(warnings) == 1 and "nowhere.png" in warnings[0], warnings
    assert_close(at(picture, 0, 0)[:3], TEAL)


def case_mapping_and_extension():
    placed = {"Location": (0.3, -0.2, 0), "Rotation": (0, 0, 0.5), "Scale": (1.5, 0.8, 1)}
    for kind, extension in (("POINT", "REPEAT"), ("TEXTURE", "EXTEND"), ("VECTOR", "CLIP")):

        def build(tree, kind=kind, extension=extension):
            uv = node(tree, "TexCoord").outputs["UV"]
            first = node(tree, "Mapping", {"Vector": uv, "Location": (0.1, 0, 0)})
            second = node(tree, "Mapping", {"Vector": first, **placed})
            return texture(tree, assign(second, vector_type=kind), extension=extension)

        emitting(build)
        assert_as_cycles(f"{kind} {extension}", 0.01)


def case_uv_maps_by_name():
    mesh = emitting(lambda tree: texture(tree, node(tree, "UVMap", uv_map="Second"))).data
    mesh.uv_layers.new(name="Second").data.foreach_set("uv", (1, 0, 1, 0.5, 0, 0.5, 0, 0))
    assert_as_cycles("named")
    mesh.materials[0] = material(lambda tree: node(tree, "Emission", {0: texture(tree)}))
    assert_as_cycles("first")
    mesh.uv_layers["Second"].active_render = True
    assert_as_cycles("active for rendering")


def case_colour_attributes():
    for kind, domain in (("FLOAT_COLOR", "POINT"), ("BYTE_COLOR", "CORNER")):
        tinted = emitting(
            lambda tree: mix(
                tree, "MULTIPLY", 1, texture(tree), node(tree, "VertexColor", layer_name="Paint")
            )
        )
        tinted.data.color_attributes.new("Other", kind, domain)
        paint = tinted.data.color_attributes.new("Paint", kind, domain)
        paint.data.foreach_set(
            "color", np.ravel([(*x, 1) for x in (ORANGE, TEAL, (1, 1, 1), TEAL)])
        )
        assert_as_cycles(kind)
    tinted.data.materials[0] = stage.glow(ORANGE)
    assert_close(at(render(), 0, 0)[:3], ORANGE, what="an attribute that no node reads")


def case_tinted_and_adjusted_textures():
    def ramp(tree, interpolation):
        created = node(tree, "ValToRGB", {0: texture(tree)})
        created.color_ramp.interpolation = interpolation
        created.color_ramp.elements.new(0.2).color = (*ORANGE, 1)
        return created

    builds = {
        blend: lambda tree, blend=blend: mix(tree, blend, 0.7, texture(tree), ORANGE)
        for blend in bpy.types.ShaderNodeMix.bl_rna.properties["blend_type"].enum_items.keys()  # noqa: SIM118
    } | {
        "legacy": lambda t: node(
            t, "MixRGB", {0: 1, 1: TEAL, 2: texture(t)}, blend_type="MULTIPLY"
        ),
        "mask": lambda t: mix(t, "MIX", texture(t), TEAL, ORANGE),
        "invert": lambda t: node(t, "Invert", {0: 0.8, 1: texture(t)}),
        "gamma": lambda t: node(t, "Gamma", {0: texture(t), 1: 1.7}),
        "contrast": lambda t: node(t, "BrightContrast", {0: texture(t), 1: 0.1, 2: 0.5}),
        "hue": lambda t: node(t, "HueSaturation", {0: 0.3, 1: 0.8, 2: 1.2, 4: texture(t)}),
        "green": lambda t: node(t, "SeparateColor", {0: texture(t)}).outputs[1],
        "math": lambda t: node(t, "Math", {0: 1, 1: texture(t)}, operation="SUBTRACT"),
        "ramp": lambda t: ramp(t, "EASE"),
        "steps": lambda t: ramp(t, "CONSTANT"),
    }
    scene().render.resolution_x = scene().render.resolution_y = 32  # a texel to a pixel
    for name, build in builds.items():
        tree = emitting(build).active_material.node_tree
        tree.nodes["Image Texture"].interpolation = "Closest"
        picture = render()
        assert_alike(picture, np.maximum(stage.render_cycles(1), 0), 0.003, name)


def case_normal_map():
    tilted = stage.image(np.full((2, 2, 4), (0.8, 0.5, 0.9, 1)), is_float=True, space="Non-Color")

    def build(tree):
        normal = node(tree, "NormalMap", {"Color": texture(tree, image=tilted)})
        return node(tree, "BsdfDiffuse", {"Normal": normal})

    card(build, rotation=(0, 0, math.pi / 2))
    bpy.context.view_layer.use_pass_normal = True
    channels = stage.render_passes()
    assert_close([at(channels[f"ViewLayer.Normal.{x}"], 0, 0) for x in "XYZ"], (0, 0.6, 0.8), 0.01)


def half_clear():
    return stage.image([[(1, 1, 1, 0.2), (1, 1, 1, 1)]])


def case_transparency():
    def through_mix(tree, factor):
        shaders = {1: node(tree, "BsdfTransparent"), 2: node(tree, "Emission", {0: ORANGE})}
        return node(tree, "MixShader", {0: factor, **shaders})

    def image_node(tree):
        return texture(tree, image=half_clear(), interpolation="Closest")

    def clipped(tree):
        return node(
            tree, "Math", {0: image_node(tree).outputs["Alpha"], 1: 0.5}, operation="GREATER_THAN"
        )

    for build, expected in (
        (lambda tree: node(tree, "BsdfTransparent"), (0, 0)),
        (lambda tree: through_mix(tree, 0.25), (0.25, 0.25)),
        (lambda tree: through_mix(tree, image_node(tree).outputs["Alpha"]), (0.2, 1)),
        (lambda tree: through_mix(tree, clipped(tree)), (0, 1)),
        (lambda t: node(t, "BsdfPrincipled", {"Alpha": image_node(t).outputs["Alpha"]}), (0.2, 1)),
        (lambda tree: node(tree, "BsdfPrincipled", {0: image_node(tree)}), (1, 1)),
        (
            lambda tree: node(tree, "BsdfPrincipled", {0: image_node(tree), "Alpha": 0.5}),
            (0.5, 0.5),
        ),
    ):
        card(build)
        picture = render()
        assert_close([at(picture, x, 0)[3] for x in (-1, 1)], expected, 0.01)


def case_backface_culling():
    obj = card(ORANGE, rotation=(math.pi, 0, 0))
    assert at(render(), 0, 0)[3] == 1
    obj.active_material.use_backface_culling = True
    assert at(render(), 0, 0)[3] == 0


def case_glossy_is_a_mirror_and_glass_is_clear():
    glossy = "BsdfGlossy" if bpy.app.version < (4, 0) else "BsdfAnisotropic"
    card(lambda tree: node(tree, glossy, {"Color": (1, 1, 1), "Roughness": 0}))
    primitive("plane", stage.glow(ORANGE), size=9, location=(0, 0, 12))  # behind the camera
    assert_close(at(render(), 0, 0)[:3], ORANGE, 0.01)
    card(lambda tree: node(tree, "BsdfGlass", {"Color": (1, 1, 1), "Roughness": 0}))
    primitive("plane", stage.glow(TEAL), size=9, location=(0, 0, -2))
    assert_close(at(render(), 0, 0)[:3], TEAL, 0.04)


def case_shader_to_rgb_becomes_steps():
    colors = [(0.1, 0.05, 0.2), TEAL, ORANGE]

    def build(tree):
        light = node(tree, "ShaderToRGB", {0: node(tree, "BsdfDiffuse", {0: (0.8, 0.8, 0.8)})})
        ramp = node(tree, "ValToRGB", {0: light})
        ramp.color_ramp.interpolation = "CONSTANT"
        ramp.color_ramp.elements[1].position = 0.6
        ramp.color_ramp.elements.new(0.2)
        for element, color in zip(ramp.color_ramp.elements, colors, strict=True):
            element.color = (*color, 1)
        return mix(tree, "MULTIPLY", 1, ramp, (1, 0.5, 1))

    card(build)
    stage.black_world()
    sun = stage.light()
    scene().inkray.surface_model = "cel"
    for cosine, band in ((0.23, 0), (0.27, 1), (0.73, 1), (0.77, 2)):  # the ramp sees 0.8 of it
        sun.rotation_euler.x = math.acos(cosine)
        picture, warnings = stage.render_warnings()
        assert not warnings, warnings
        assert_close(at(picture, 0, 0)[:3], np.multiply(colors[band], (1, 0.5, 1)))


def case_what_is_not_run_gets_a_stand_in_and_one_warning():
    def build(tree):
        sheen = "BsdfVelvet" if bpy.app.version < (4, 0) else "BsdfSheen"
        return node(tree, sheen, {"Color": ORANGE, "Normal": node(tree, "Bevel")}, label="Fuzz")

    def mixed(tree):
        bevelled = node(tree, "BsdfDiffuse", {0: ORANGE, "Normal": node(tree, "Bevel")})
        return node(tree, "MixShader", {1: build(tree), 2: bevelled})

    scene().inkray.surface_unlit = True
    tiles = assign(card(mixed).active_material, name="Tiles")
    primitive("cube", tiles, location=(9, 0, 0))
    picture, warnings = stage.render_warnings()
    assert_close(at(picture, 0, 0)[:3], ORANGE)
    assert len(warnings) == 1, warnings
    assert all(name in warnings[0] for name in ("'Tiles'", "'Fuzz'", "'Bevel")), warnings


def case_every_node_can_be_plugged_in():
    """Into a colour, a number and the surface: no node may stop a render."""
    materials, native = stage.addon("read.materials"), stage.addon("native")
    images = stage.addon("read.images").Images(lambda _: None)
    depsgraph = bpy.context.evaluated_depsgraph_get()
    library = native.Scene(stage.addon("loader").library())
    item = library.add(native.Kind.MATERIAL)
    tried = 0
    for kind in [name for name in dir(bpy.types) if name.startswith("ShaderNode")]:
        created = material(lambda tree: node(tree, "BsdfPrincipled"))
        tree = created.node_tree
        try:
            source = tree.nodes.new(kind)
        except RuntimeError:  # abstract, or not for materials
            continue
        shader, output = tree.nodes["Principled BSDF"], tree.nodes["Material Output"]
        for socket in [x for x in source.outputs if x.enabled]:
            for target in (shader.inputs[0], shader.inputs["Alpha"], output.inputs[0]):
                stage.plug(shader, output.inputs[0])
                stage.plug(socket, target)
                library.set_graph(item, materials.read(created, depsgraph, images).graph)
                library.commit()
                tried += 1
    assert tried > 400


def case_material_without_nodes():
    scene().inkray.surface_unlit = True
    plain = bpy.data.materials.new("Plain")
    if plain.node_tree:
        plain.node_tree.nodes.clear()
    primitive("plane", assign(plain, diffuse_color=(*TEAL, 1)))
    assert_close(at(render(), 0, 0)[:3], TEAL)


def case_a_working_space_other_than_rec709():
    if bpy.app.version < (5, 0):
        stage.skip("the working space can be changed from Blender 5.0")
    bpy.ops.wm.set_working_color_space(working_space="ACEScg")
    emitting(texture)
    assert_as_cycles("ACEScg")
