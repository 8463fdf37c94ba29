"""Scenes that time node trees: ... node_trees.py -- procedural|many OUTPUT.blend"""

import random
import sys
from typing import Any

import bpy

MATERIALS, NODES = 500, 200


def add(tree: Any, kind: str, inputs: dict[Any, Any], **options: Any) -> Any:
    """The new node's outputs. An input is a value or an output."""
    node = tree.nodes.new(f"ShaderNode{kind}")
    for name, value in options.items():
        setattr(node, name, value)
    for name, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[name])
        else:
            node.inputs[name].default_value = value
    return node.outputs


def math(tree: Any, operation: str, *values: Any) -> Any:
    return add(tree, "Math", dict(enumerate(values)), operation=operation)[0]


def blend(tree: Any, how: str, *values: Any) -> Any:
    return add(tree, "MixRGB", dict(enumerate(values)), blend_type=how)[0]


def ramp(tree: Any, position: Any, *stops: tuple[float, float, float, float]) -> Any:
    """Each stop is its position and its colour."""
    color = add(tree, "ValToRGB", {0: position})[0]
    elements = color.node.color_ramp.elements
    elements.remove(elements[1])
    elements[0].position = stops[0][0]
    for index, (at, *rgb) in enumerate(stops):
        (elements.new(at) if index else elements[0]).color = (*rgb, 1)
    return color


def span(tree: Any, value: Any, low: float, high: float) -> Any:
    return add(tree, "MapRange", {0: value, 1: low, 2: high}, interpolation_type="SMOOTHSTEP")[0]


def old_wall(tree: Any) -> Any:
    """Cracked, veined and mossy bricks under peeling plaster: 48 nodes, 11 of them textures."""
    place = add(tree, "TexCoord", {})["Object"]
    place = add(tree, "Mapping", {0: place, "Rotation": (0.1, 0.2, 0.05)})[0]

    def texture(kind: str, at: Any, scale: float, more: dict[str, float], **options: Any) -> Any:
        return add(tree, f"Tex{kind}", {"Vector": at, "Scale": scale, **more}, **options)

    warp = texture("Noise", place, 3, {"Detail": 2})["Color"]
    warp = add(tree, "VectorMath", {0: warp, 1: (0.5, 0.5, 0.5)}, operation="SUBTRACT")[0]
    bent = add(tree, "VectorMath", {0: warp, 1: (0.1,) * 3, 2: place}, operation="MULTIPLY_ADD")[0]
    bricks = texture("Brick", bent, 2, {})
    grain = texture("Noise", place, 40, {"Detail": 4, "Roughness": 0.6})[0]
    clay = ramp(tree, grain, (0.3, 0.3, 0.08, 0.04), (0.5, 0.5, 0.2, 0.1), (0.7, 0.7, 0.4, 0.2))
    color = blend(tree, "OVERLAY", 0.7, clay, bricks["Color"])
    color = blend(tree, "MIX", bricks[1], color, (0.4, 0.38, 0.35, 1))

    veins = texture("Wave", bent, 1.5, {"Distortion": 6, "Detail": 3})[1]
    veins = math(tree, "MULTIPLY", math(tree, "POWER", veins, 6), 0.4)
    color = blend(tree, "SCREEN", veins, color, (0.8, 0.7, 0.6, 1))
    pebbles = texture("Voronoi", place, 25, {})
    tint = add(tree, "SeparateColor", {0: pebbles["Color"]})
    hue, value = (math(tree, "MULTIPLY_ADD", tint[i], k, 0.5) for i, k in ((0, 0.04), (1, 0.8)))
    pebble = add(tree, "HueSaturation", {"Hue": hue, "Value": value, "Color": color})[0]
    color = blend(tree, "MIX", span(tree, pebbles[0], 0.2, 0.35), pebble, color)

    peel = texture("Noise", place, 1.2, {"Detail": 6, "Distortion": 0.4})[0]
    stains = texture("Magic", bent, 2, {}, turbulence_depth=3)[1]
    plaster = ramp(tree, stains, (0.2, 0.6, 0.55, 0.45), (0.8, 0.85, 0.82, 0.75))
    paint = texture("Checker", bent, 3, {})[0]
    plaster = blend(tree, "MULTIPLY", 0.3, plaster, paint)
    color = blend(tree, "MIX", span(tree, peel, 0.52, 0.54), color, plaster)
    cracks = texture("Voronoi", bent, 4, {}, feature="DISTANCE_TO_EDGE")[0]
    cracks = math(tree, "ADD", cracks, math(tree, "MULTIPLY", grain, 0.02))
    color = blend(tree, "MULTIPLY", 0.8, color, span(tree, cracks, 0.01, 0.03))

    height = add(tree, "SeparateXYZ", {0: bent})[1]
    damp = math(tree, "MULTIPLY_ADD", height, -0.15, texture("Noise", place, 6, {"Detail": 5})[0])
    moss = ramp(tree, grain, (0.35, 0.02, 0.08, 0.01), (0.65, 0.2, 0.35, 0.05))
    color = blend(tree, "MIX", span(tree, damp, 0.55, 0.7), color, moss)
    streaks = math(tree, "SINE", math(tree, "MULTIPLY", peel, 30))
    streaks = math(tree, "MULTIPLY", math(tree, "ABSOLUTE", streaks), 0.15)
    color = blend(tree, "DARKEN", streaks, color, (0.1, 0.1, 0.1, 1))
    soot = add(tree, "TexGradient", {0: place}, gradient_type="SPHERICAL")[1]
    color = blend(tree, "MULTIPLY", soot, color, (0.5, 0.5, 0.5, 1))
    color = add(tree, "BrightContrast", {0: color, 2: 0.05})[0]
    return add(tree, "Gamma", {0: color, 1: 1.1})[0]


def chain(tree: Any, chance: random.Random) -> Any:
    """Layer upon layer of textures. Every node reaches the output."""
    place = add(tree, "TexCoord", {})["Object"]
    color = add(tree, "TexNoise", {"Vector": place})["Color"]
    while len(tree.nodes) + 7 < NODES:
        moved = add(tree, "Mapping", {0: place, "Location": (chance.random(), 0, 0)})[0]
        kind = chance.choice(["TexNoise", "TexVoronoi", "TexWave"])
        value = add(tree, kind, {"Vector": moved, "Scale": chance.uniform(1, 9)})[0]
        value = math(tree, chance.choice(["MULTIPLY", "POWER", "ADD"]), value, chance.random())
        layer = ramp(tree, value, (0.2, chance.random(), 0, 0), (0.8, 1, chance.random(), 1))
        share = span(tree, value, 0.3, chance.uniform(0.4, 1))
        color = blend(tree, chance.choice(["MIX", "MULTIPLY", "OVERLAY"]), share, color, layer)
        color = add(tree, "HueSaturation", {"Hue": chance.random(), "Color": color})[0]
    while len(tree.nodes) + 1 < NODES:
        color = add(tree, "Gamma", {0: color, 1: chance.uniform(0.9, 1.1)})[0]
    return color


def emitting(build: Any, node_count: int) -> Any:
    material = bpy.data.materials.new("Material")
    material.use_nodes = True
    material.cycles.sample_as_light = False  # which would only slow Cycles down
    tree = material.node_tree
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    emission = add(tree, "Emission", {0: build(tree)})[0]
    tree.links.new(emission, tree.nodes["Material Output"].inputs[0])
    assert len(tree.nodes) == node_count, len(tree.nodes)
    return material


def many_materials() -> list[Any]:
    """Varied copies of a few, as Blender takes minutes to add so many nodes one by one."""
    chance = random.Random(1)
    originals = [emitting(lambda tree: chain(tree, chance), NODES) for _ in range(10)]
    copies = [originals[i % len(originals)].copy() for i in range(MATERIALS)]
    for copy in copies:
        copy.node_tree.nodes["Noise Texture"].inputs["Scale"].default_value = chance.uniform(1, 9)
    return copies


def main() -> None:
    name, path = sys.argv[sys.argv.index("--") + 1 :]
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.object.camera_add(location=(0, 0, 5))
    scene = bpy.context.scene
    scene.camera = bpy.context.object
    materials = [emitting(old_wall, 50)] if name == "procedural" else many_materials()
    for depth, material in enumerate(materials):
        mesh = bpy.data.meshes.new("Card")
        corners = [(x, y, -depth) for x, y in ((-2, -2), (2, -2), (2, 2), (-2, 2))]
        mesh.from_pydata(corners, [], [range(4)])
        mesh.materials.append(material)
        scene.collection.objects.link(bpy.data.objects.new("Card", mesh))
    bpy.ops.wm.save_as_mainfile(filepath=path)


main()
