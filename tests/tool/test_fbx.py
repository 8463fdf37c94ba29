"""FBX whose answers follow from its formulas, and that of Blender, Maya and MotionBuilder."""

import base64
import json
import subprocess

import numpy as np
import pytest
from fbx_files import CONSTANT, CUBIC, Fbx, array, layer
from images import BLUE, GREEN, OVERHEAD, RED, Image, at, plan_box, write_image
from pytest import approx
from scenes import SQUARE


@pytest.fixture
def fbx():
    return Fbx()


@pytest.fixture
def info(inkray, tmp_path):
    def run(scene):
        path = scene.save(tmp_path / "a.fbx") if isinstance(scene, Fbx) else scene
        return json.loads(inkray("info", path, "--json").stdout)

    return run


@pytest.fixture
def draw(plan, tmp_path):
    return lambda fbx, *flags: plan(fbx.save(tmp_path / "a.fbx"), *OVERHEAD, *flags)


@pytest.fixture
def frames(inkray, tmp_path):
    """The plan at each quarter of the first second."""

    def run(fbx):
        flags = ("--frames", "0-4", "--fps", "4", "--size", "64x64", "--set", "film.transparent=1")
        flags += ("--set", "lines.enabled=0", *OVERHEAD)
        inkray("render", fbx.save(tmp_path / "a.fbx"), "-o", tmp_path / "#.exr", *flags)
        return [Image(tmp_path / f"{n}.exr") for n in range(5)]

    return run


def move(offset):
    return np.block([[np.eye(3), np.reshape(offset, (3, 1))], [np.zeros(3), 1]])


def turn(degrees, order="XYZ"):
    matrix = np.eye(4)
    for axis in map("XYZ".index, order):
        a, b, angle, step = (axis + 1) % 3, (axis + 2) % 3, np.radians(degrees[axis]), np.eye(4)
        step[[a, a, b, b], [a, b, a, b]] = (
            np.cos(angle),
            -np.sin(angle),
            np.sin(angle),
            np.cos(angle),
        )
        matrix = step @ matrix
    return matrix


def bounds(matrix):
    points = SQUARE @ matrix[:3, :3].T + matrix[:3, 3]
    return approx([*points.min(0), *points.max(0)], abs=1e-4)


def test_pivots_follow_autodesks_formula(fbx, info):
    random = np.random.default_rng(1)
    names = [
        "RotationOffset",
        "RotationPivot",
        "ScalingOffset",
        "ScalingPivot",
        "GeometricTranslation",
    ]
    v = {name: random.normal(size=3) for name in (*names, "Lcl Translation", "Lcl Scaling")}
    v |= {
        name: random.uniform(-180, 180, 3)
        for name in ("PreRotation", "Lcl Rotation", "PostRotation")
    }
    fbx.square(values={**v, "RotationOrder": 4, "RotationActive": 1})
    matrix = move(v["Lcl Translation"] + v["RotationOffset"] + v["RotationPivot"])
    matrix = (
        matrix @ turn(v["PreRotation"]) @ turn(v["Lcl Rotation"], "ZXY") @ turn(v["PostRotation"]).T
    )
    matrix = matrix @ move(v["ScalingOffset"] + v["ScalingPivot"] - v["RotationPivot"])
    matrix = (
        matrix
        @ np.diag([*v["Lcl Scaling"], 1])
        @ move(v["GeometricTranslation"] - v["ScalingPivot"])
    )
    found = info(fbx)
    assert found["min"] + found["max"] == bounds(matrix)


STRETCH, TILT = np.diag([2, 3, 1, 1]), turn((0, 0, 30))


@pytest.mark.parametrize("kind, wanted", [(0, TILT @ STRETCH), (1, STRETCH @ TILT), (2, TILT)])
def test_the_three_ways_to_inherit_scale(fbx, info, kind, wanted):
    parent = fbx.model(values={"Lcl Scaling": (2, 3, 1)})
    fbx.square(x=1, y=1, values={"Lcl Rotation": (0, 0, 30), "InheritType": kind}, parent=parent)
    found = info(fbx)
    assert found["min"] + found["max"] == bounds(move((2, 3, 0)) @ wanted)


def add_skin(fbx, geometry, bones, kind="Linear"):
    """Each bone is (model, its matrix when bound, its weight on every point)."""
    skin = fbx.add("Deformer", "", "Skin", body=f'SkinningType: "{kind}"\n', to=geometry)
    for bone, bound, weight in bones:
        body = array("Indexes", range(4)) + array("Weights", [weight] * 4)
        body += array("Transform", np.linalg.inv(bound).T)
        fbx.connect(bone, fbx.add("Deformer", "", "Cluster", body=body, to=skin))


def test_a_joint_keeps_its_orientation_while_its_clip_plays(fbx, frames):
    """Mixamo's rigs have a PreRotation on every joint."""
    bone = fbx.model("arm", {"Lcl Translation": (2, 2, 0), "PreRotation": (0, 0, 90)})
    geometry = fbx.geometry(fbx.model(subtype="Mesh"), np.add(SQUARE, (2, 2, 0)))
    add_skin(fbx, geometry, [(bone, move((2, 2, 0)) @ turn((0, 0, 90)), 1)])
    fbx.animate(fbx.take(start=5, stop=6), bone, "Lcl Rotation", {5: (0, 0, 0), 6: (0, 0, 360)})
    wanted = [(2, 2, 3, 3), (1, 2, 2, 3), (1, 1, 2, 2), (2, 1, 3, 2), (2, 2, 3, 3)]
    assert [plan_box(frame) for frame in frames(fbx)] == wanted


@pytest.mark.parametrize("kind, size", [("Linear", 0.5), ("DualQuaternion", 1)])
def test_dual_quaternions_keep_the_size_between_two_joints(fbx, info, kind, size):
    bones = [fbx.model(values={"Lcl Rotation": (0, 0, angle)}) for angle in (0, 120)]
    add_skin(fbx, fbx.geometry(fbx.model()), [(bone, np.eye(4), 0.5) for bone in bones], kind)
    found = info(fbx)
    assert found["min"] + found["max"] == bounds(size * turn((0, 0, 60)))


def test_curves_layers_and_visibility(fbx, frames):
    base, slide = fbx.take(), {0: (0, 0, 0), 1: (2, 0, 0)}
    above = fbx.add("AnimationLayer", values={"Weight": 50}, to=fbx.stack)
    rows = [fbx.square(parent=fbx.model(values={"Lcl Translation": (0, y, 0)})) for y in range(4)]
    fbx.animate(base, rows[0], "Lcl Translation", slide, CUBIC)
    fbx.animate(base, rows[1], "Lcl Translation", slide)
    fbx.animate(above, rows[1], "Lcl Translation", slide)
    again = "Post-Extrapolation: {\nType: 82\n}\n"
    fbx.animate(base, rows[2], "Lcl Translation", {0: (0, 0, 0), 0.5: (2, 0, 0)}, body=again)
    fbx.animate(base, rows[3], "Visibility", {0: 0, 0.5: 1, 1: 0}, CONSTANT)
    images = frames(fbx)
    lefts = [[np.argmax(f["A"][56 - 16 * y] > 0.5) / 16 for f in images] for y in range(3)]
    t = np.linspace(0, 1, 5)
    assert lefts == approx(np.array([2 * (3 * t**2 - 2 * t**3), 3 * t, [0, 1, 2, 1, 0]]))
    assert [at(image["A"], 0.5, 3.5) for image in images] == [0, 0, 1, 1, 0]


def test_a_blend_shape_passes_through_its_in_between(fbx, info, frames):
    shapes = fbx.add("Deformer", "", "BlendShape", to=fbx.geometry(fbx.model()))
    stops = array("FullWeights", [50, 100])
    slider = fbx.add("Deformer", "", "BlendShapeChannel", {"DeformPercent": 25}, stops, shapes)
    for shift in (2, 1):
        body = array("Indexes", [1, 2]) + array("Vertices", [[shift, 0, 0]] * 2)
        fbx.add("Geometry", "", "Shape", body=body, to=slider)
    fbx.animate(fbx.take(), slider, "DeformPercent", {0: 0, 1: 100})
    assert info(fbx)["max"] == [2, 1, 0]
    assert [plan_box(frame)[2] for frame in frames(fbx)] == [1, 2, 3, 2.5, 2]


def test_hidden_models_and_coarser_levels_are_left_out(fbx, info):
    fbx.square("shown")
    fbx.square("invisible", values={"Visibility": 0})
    group = fbx.model(values={"Visibility": 0})
    fbx.square("child", parent=group)
    fbx.square("independent", values={"Visibility Inheritance": 0}, parent=group)
    fbx.connect(
        fbx.square("layered"), fbx.add("CollectionExclusive", "", "DisplayLayer", {"Show": 0})
    )
    levels = fbx.model(subtype="LodGroup")
    fbx.add("NodeAttribute", "", "LodGroup", to=levels)
    for name in ("fine", "coarse"):
        fbx.square(name, parent=fbx.model(parent=levels))
    for name in ("rock_LOD1", "rock_LOD0", "tree_LOD1"):
        fbx.square(name)
    shown = {entry["name"] for entry in info(fbx)["objects"]}
    assert shown == {"shown", "independent", "fine", "rock_LOD0", "tree_LOD1"}


def test_a_polygon_of_many_corners_is_filled_exactly(fbx, draw):
    """A comb whose teeth are a quarter of a unit wide, with a point every 1/256 along them."""
    outline = [(0, 0), (3.75, 0)]
    for x in np.arange(3.75, 0, -0.5):
        outline += [(x, y) for y in np.linspace(1, 3, 513)]
        outline += [(x - 0.25, y) for y in np.linspace(3, 1, 513)]
    fbx.geometry(fbx.model(), [(x, y, 0) for x, y in outline])
    y, x = (np.mgrid[63:-1:-1, :64] + 0.5) / 16
    wanted = (x < 3.75) & ((y < 1) | ((y < 3) & (x % 0.5 < 0.25)))
    assert np.array_equal(draw(fbx)["A"] > 0.5, wanted)


def test_faces_have_their_materials_and_colours(fbx, draw):
    model = fbx.model()
    body = layer("Material", "ByPolygon", Materials=[2, 0])
    body += layer(
        "Color", "ByPolygonVertex", Colors=[[1] * 4, [1, 0, 1, 1]], ColorIndex=[0] * 4 + [1] * 4
    )
    fbx.geometry(model, [*SQUARE, *np.add(SQUARE, (2, 0, 0))], [range(4), range(4, 8)], body)
    for color in ((1, 1, 0), BLUE, GREEN):
        fbx.add("Material", values={"DiffuseColor": color, "DiffuseFactor": 0.5}, to=model)
    colors = draw(fbx).base_color * 2
    assert at(colors, 0.5, 0.5) == approx(GREEN) and at(colors, 2.5, 0.5) == approx(RED)


def test_embedded_images_of_one_name_stay_apart(fbx, draw, tmp_path):
    for x, (folder, color) in enumerate((("hat", RED), ("coat", BLUE), ("hat", None))):
        data = write_image(tmp_path / "t.png", [[color]]).read_bytes() if color else b""
        material = fbx.add("Material", to=fbx.square(x=x))
        fbx.texture(
            material, "DiffuseColor", f"{folder}/a.png", content=base64.b64encode(data).decode()
        )
    colors = draw(fbx).base_color
    assert [at(colors, x + 0.5, 0.5) for x in range(3)] == approx(np.array([RED, BLUE, RED]))


MAX = "3dsMax|main|"
SHADERS = {
    "Stingray": (
        "Maya|base_color",
        "Maya|TEX_color_map",
        "Maya|TEX_metallic_map",
        "Maya|TEX_roughness_map",
    ),
    "Standard Surface": (
        "Maya|baseColor",
        "Maya|baseColor",
        "Maya|metalness",
        "Maya|specularRoughness",
    ),
    "Physical": tuple(
        f"3dsMax|Parameters|{name}"
        for name in ("base_color", "base_color_map", "metalness_map", "roughness_map")
    ),
    "glossy": (
        MAX + "basecolor",
        MAX + "base_color_map",
        MAX + "metalness_map",
        MAX + "glossiness_map",
    ),
}


def test_pbr_maps_shade_as_their_values_do(fbx, draw, tmp_path):
    for name, color in {
        "color": (1, 0, 1),
        "metal": (0.8,) * 3,
        "rough": (0.4,) * 3,
        "gloss": (0.6,) * 3,
    }.items():
        write_image(tmp_path / f"{name}.png", [[color]])
    for x, (name, (value, *slots)) in enumerate(SHADERS.items()):
        values = {value: GREEN, MAX + "useGlossiness": int(name == "glossy")}
        material = fbx.add("Material", name, values=values, to=fbx.square(x=x))
        for slot, file in zip(
            slots, ("color", "metal", "gloss" if name == "glossy" else "rough"), strict=True
        ):
            fbx.texture(material, slot, f"{file}.png")
    for x, roughness in enumerate((0.4, 0.6)):
        values = {
            "Maya|baseColor": (1, 0, 1),
            "Maya|metalness": 0.8,
            "Maya|specularRoughness": roughness,
        }
        fbx.add("Material", values=values, to=fbx.square(x=x, y=2))
    image = draw(fbx, "--model", "pbr", "--key-light", "10,10")
    colors = image.channels(*"RGB")
    assert at(colors, 0.5, 2.5) != approx(at(colors, 1.5, 2.5), rel=0.1) and not image.warnings
    for x, name in enumerate(SHADERS):
        assert at(colors, x + 0.5, 0.5) == approx(at(colors, 0.5, 2.5), rel=0.005), name


def test_a_camera_and_a_light_with_targets(fbx, info, render, tmp_path):
    fbx.square()
    target = fbx.model(values={"Lcl Translation": (0.5, 0.5, 0)})
    lens = {"ApertureMode": 2, "FieldOfView": 90}
    for kind, values in (("Camera", lens), ("Light", {"LightType": 1, "Intensity": 50})):
        model = fbx.model(kind, {"Lcl Translation": (0.5, 0.5, 1)}, subtype=kind)
        fbx.add("NodeAttribute", "", kind, values, to=model)
        fbx.connect(target, model, "LookAtProperty")
    assert info(fbx)["lights"][0]["strength"] == approx(np.pi / 2)
    image = render(
        tmp_path / "a.fbx",
        "--model",
        "pbr",
        "--set",
        "film.transparent=1",
        "--set",
        "lines.enabled=0",
    )
    assert image.box() == (16, 16, 48, 48) and image["R"][32, 32] > 0.3


BLENDER_SCENE = """
import bpy, sys, numpy
numpy.bool = bool  # which the glTF exporter of 3.4 still uses
scene, cube = bpy.context.scene, bpy.data.objects["Cube"]
scene.render.resolution_x, scene.render.resolution_y = 320, 200
scene.frame_start, scene.frame_end = 0, 10
bpy.ops.mesh.primitive_plane_add(size=5, location=(0, 0, -1))
bpy.context.object.data.materials.append(cube.active_material)
shader = cube.active_material.node_tree.nodes["Principled BSDF"]
shader.inputs["Metallic"].default_value, shader.inputs["Roughness"].default_value = 0.3, 0.6
bpy.data.lights["Light"].type = "SPOT"
bpy.data.lights["Light"].spot_size = 0.9
cube.shape_key_add()
key = cube.shape_key_add()
key.data[0].co.z += 1
for frame in (0, 10):
    key.value, cube.rotation_euler.z = frame / 10, frame / 10
    key.keyframe_insert("value", frame=frame)
    cube.keyframe_insert("rotation_euler", frame=frame)
bpy.ops.export_scene.fbx(
    filepath=sys.argv[-1] + ".fbx", use_triangles=True,
    bake_anim_use_all_actions=False, bake_anim_use_nla_strips=False)
bpy.ops.export_scene.gltf(filepath=sys.argv[-1] + ".glb", export_cameras=True, export_lights=True)
"""


def test_blenders_fbx_looks_like_its_gltf(render, tmp_path):
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "--python-expr"]
    subprocess.run([*command, BLENDER_SCENE, "--", tmp_path / "a"], check=True, capture_output=True)
    flags = ("--size", "96x60", "--frames", "10", "--model", "pbr", "--set", "film.transparent=1")
    ours, theirs = (render(tmp_path / f"a.{kind}", *flags) for kind in ("fbx", "glb"))
    assert np.abs(ours["A"] - theirs["A"]).mean() < 0.001 and 0.1 < theirs["A"].mean() < 0.9
    lit, wanted = (image["R"] / image["R"].mean() for image in (ours, theirs))
    assert np.abs(lit - wanted).mean() < 0.1


@pytest.mark.parametrize(
    "name, reference, flags",
    [
        ("maya_game_sausage_7500_binary_spin", "maya_game_sausage_spin_7", ("--frames", "7")),
        ("motionbuilder_sausage_rrss_7700_binary", "motionbuilder_sausage_rrss", ()),
        ("maya_dual_quaternion_7500_ascii", "maya_dual_quaternion", ()),
    ],
)
def test_poses_are_those_that_their_own_programs_exported(
    render, info, shared, name, reference, flags
):
    files = shared / "faults" / "files"
    low, high = (np.array(info(files / f"{reference}.obj")[end]) for end in ("min", "max"))
    centre, size = (low + high) / 2, np.linalg.norm(high - low)
    eye, target = (",".join(map(str, point)) for point in (centre + size, centre))
    view = ("--eye", eye, "--target", target, "--passes", "depth", "--samples", "1")
    posed = render(files / f"{name}.fbx", *view, *flags)["Z"]
    wanted = render(files / f"{reference}.obj", *view)["Z"]
    assert (wanted < 3 * size).sum() > 200
    assert (
        np.abs(np.minimum(posed, 3 * size) - np.minimum(wanted, 3 * size)) > size / 100
    ).sum() < 8


@pytest.mark.parametrize(
    "name, shown",
    [
        ("maya_cube_hidden_7500_binary", []),
        ("maya_display_layers_7500_binary", ["NodeA", "NodeB", "NodeFree"]),
        ("maya_lod_group_7500_binary", ["pPlatonic1", "pSphere1"]),
    ],
)
def test_mayas_hidden_things(info, shared, name, shown):
    objects = info(shared / "faults" / "files" / f"{name}.fbx")["objects"]
    assert [entry["name"] for entry in objects] == shown


def test_a_file_that_is_all_hidden_says_so(fbx, draw):
    fbx.square(values={"Visibility": 0})
    image = draw(fbx)
    assert "is hidden" in image.warnings and not image["A"].any()
