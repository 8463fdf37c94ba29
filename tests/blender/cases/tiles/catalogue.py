"""Every node that this Blender's shader trees accept, with each of its options and outputs."""

import functools
import itertools
import random

import bpy

from .. import stage
from . import inputs
from .sheet import Tile

# Nodes that compute no value of their own, or none that Cycles knows. Other cases have these.
NOT_VALUES = """
    AddShader Background BsdfAnisotropic BsdfDiffuse BsdfGlass BsdfGlossy BsdfHair
    BsdfHairPrincipled BsdfMetallic BsdfPrincipled BsdfRayPortal BsdfRefraction BsdfSheen BsdfToon
    BsdfTranslucent BsdfTransparent BsdfVelvet EeveeSpecular Emission Holdout MixShader
    SubsurfaceScattering ShaderToRGB VolumeAbsorption VolumeCoefficients VolumePrincipled
    VolumeScatter OutputAOV OutputLight OutputLineStyle OutputMaterial OutputWorld Script
    Group NodeFrame NodeGroupInput NodeGroupOutput FunctionNodeInputMenu GeometryNodeMenuSwitch
    GeometryNodeRepeatInput GeometryNodeRepeatOutput NodeClosureInput NodeClosureOutput
    NodeEvaluateClosure NodeCombineBundle NodeJoinBundle NodeSeparateBundle
"""
# Value nodes for which Inkray warns, and uses something simpler.
STAND_INS = "Bevel TexIES TexPointDensity TexSky UVAlongStroke VolumeInfo"

# Options that are not a node's own enums and booleans.
MORE_OPTIONS = {
    "Attribute": {"attribute_name": ["Paint", "Bytes", "Faces", "Second", "absent"]},
    "NormalMap": {"uv_map": ["", "Second"]},
    "RGBCurve": {"mapping.extend": None},
    "VectorCurve": {"mapping.extend": None},
    "FloatCurve": {"mapping.extend": None},
    "Tangent": {"uv_map": ["", "Second"]},
    "TexBrick": {"offset_frequency": [2, 3], "squash": [1, 0.6]},
    "TexCoord": {"object": [None, "Other"]},
    "TexImage": {"projection_blend": [0, 0.4]},
    "TexMagic": {"turbulence_depth": range(11)},
    "UVMap": {"uv_map": ["", "Second"]},
    "ValToRGB": {
        f"color_ramp.{name}": None for name in ("color_mode", "interpolation", "hue_interpolation")
    },
    "VertexColor": {"layer_name": ["", "Paint", "Bytes"]},
}
# An option that is only varied while another has one of these values.
VARIED_WITH = {
    "Attribute.attribute_name": ("attribute_type", "GEOMETRY"),
    "Mix.blend_type": ("data_type", "RGBA"),
    "Mix.clamp_result": ("data_type", "RGBA"),
    "Mix.factor_mode": ("data_type", "VECTOR"),
    "MixRGB.use_alpha": ("blend_type", "MIX"),
    "NormalMap.uv_map": ("space", "TANGENT"),
    "Tangent.axis": ("direction_type", "RADIAL"),
    "Tangent.uv_map": ("direction_type", "UV_MAP"),
    "TexImage.projection_blend": ("projection", "BOX"),
    "TexNoise.normalize": ("noise_type", "FBM"),
    "TexVoronoi.distance": ("feature", "F1", "F2", "SMOOTH_F1"),
    "TexWave.bands_direction": ("wave_type", "BANDS"),
    "TexWave.rings_direction": ("wave_type", "RINGS"),
    "ValToRGB.color_ramp.interpolation": ("color_ramp.color_mode", "RGB"),
    "ValToRGB.color_ramp.hue_interpolation": ("color_ramp.color_mode", "HSV", "HSL"),
}


def owner_of(created, path):
    *parents, name = path.split(".")
    return functools.reduce(getattr, parents, created), name


def choices_of(created, path):
    owner, name = owner_of(created, path)
    described = owner.bl_rna.properties[name]
    return (
        [x.identifier for x in described.enum_items] if described.type == "ENUM" else [False, True]
    )


def create(tree, kind, options):
    created = stage.node(tree, kind)
    for path, value in options.items():
        setattr(
            *owner_of(created, path),
            bpy.data.objects.get(value or "") if path == "object" else value,
        )
    return created


def option_sets(created):
    kind, common = inputs.kind_of(created), bpy.types.ShaderNode.bl_rna.properties
    options = {
        each.identifier: None
        for each in created.bl_rna.properties
        if each.type in ("ENUM", "BOOLEAN")
        and each.identifier not in common
        and not each.is_readonly
    } | MORE_OPTIONS.get(kind, {})
    lists = [values or choices_of(created, path) for path, values in options.items()]
    found = {}
    for values in itertools.product(*lists):
        chosen = dict(zip(options, values, strict=True))
        for path in options:
            other, *showing = VARIED_WITH.get(f"{kind}.{path}", (None,))
            if other and chosen[other] not in showing:
                del chosen[path]
        found[str(chosen)] = chosen
    return found.values()


def accepted_kinds(tree):
    for name in dir(bpy.types):
        kind = getattr(bpy.types, name)
        if isinstance(kind, type) and issubclass(kind, bpy.types.Node):
            try:
                tree.nodes.remove(tree.nodes.new(name))
            except RuntimeError:
                continue
            yield name.removeprefix("ShaderNode")


@functools.cache
def variants():
    """For each value node, a list of its options with the outputs that they enable."""
    tree = stage.nodes_of(bpy.data.materials.new("Probe"))
    found = {}
    with stage.output(echo=False):  # Blender prints each refusal
        kinds = set(accepted_kinds(tree))
    for kind in sorted(kinds - set(NOT_VALUES.split())):
        found[kind] = []
        for options in option_sets(stage.node(tree, kind)):
            tree.nodes.clear()
            try:
                outputs = inputs.usable(create(tree, kind, options).outputs)
            except TypeError:  # a choice that only other kinds of tree offer
                continue
            if outputs:
                found[kind].append((options, [each.identifier for each in outputs]))
        assert found[kind], f"{kind} is new, and has no value to compare"
    return found


def build(kind, options, output, feeding, tree):
    created, chance = create(tree, kind, options), random.Random(kind)
    inputs.furnish(created, chance)
    for index, socket in enumerate(inputs.usable(created.inputs)):
        if socket.type == "BOOLEAN":
            socket.default_value = True
        elif feeding == "varying" or (feeding == "own normal" and socket.name != "Normal"):
            inputs.vary(socket, index)
        elif not socket.hide_value:
            inputs.fix(socket, chance)
    if feeding == "mapped":
        stage.assign(
            created.texture_mapping, translation=(0.2, 0.1, -0.3), rotation=(0.3, 0.2, 0.5)
        )
        created.texture_mapping.scale = (0.8, 1.2, 0.9)
    return next(each for each in created.outputs if each.identifier == output)


def tile(kind, options, output, feeding):
    words = [kind, *(f"{path.split('.')[-1]}={value}" for path, value in options.items())]
    return Tile(
        f"{' '.join(words)}: {output}" + ("" if feeding == "varying" else f", {feeding}"),
        functools.partial(build, kind, options, output, feeding),
    )


def image_file_tiles():
    """Each depth, alpha mode and kind of colour space."""

    def with_file(interpolation, output, file, tree):
        socket = build("TexImage", {"interpolation": interpolation}, output, "varying", tree)
        socket.node.image = inputs.picture(*file)
        return socket

    modes = [x.identifier for x in bpy.types.Image.bl_rna.properties["alpha_mode"].enum_items]
    files = itertools.product(("png", "exr"), modes, ("sRGB", "Non-Color", inputs.LINEAR))
    rows = [*itertools.product(["Closest"], ("Color", "Alpha"), files)]
    rows.append(("Linear", "Color", ("png", "NONE", "sRGB")))
    return [
        Tile(f"TexImage {' '.join(file)} {how}: {x}", functools.partial(with_file, how, x, file))
        for how, x, file in rows
    ]


def tiles_of(kind):
    """All variants with varying inputs. Some also with constants, and with implicit coordinates."""
    every = variants()[kind]
    tiles = [tile(kind, options, x, "varying") for options, outputs in every for x in outputs]
    described = getattr(bpy.types, kind if "Node" in kind else f"ShaderNode{kind}")
    if described.bl_rna.properties.get("texture_mapping"):
        for way in ("POINT", "TEXTURE", "VECTOR", "NORMAL"):
            options = {"texture_mapping.vector_type": way}
            tiles.append(tile(kind, options, every[0][1][0], "mapped"))
    if kind in ("Bump", "Displacement", "Fresnel", "LayerWeight"):
        tiles += [
            tile(kind, options, x, "own normal") for options, outputs in every for x in outputs
        ]
    if kind == "TexImage":
        tiles += image_file_tiles()
    for options, outputs in random.Random(kind).sample(every, min(len(every), 3)):
        tiles.append(tile(kind, options, outputs[0], "constant"))
    return tiles
