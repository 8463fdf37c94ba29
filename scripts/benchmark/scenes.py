"""The benchmark's own scenes, for Blender 3.4: blender -b --python scenes.py -- NAME FILE.blend"""

import math
import sys
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

Point = tuple[float, float, float]
RANDOM = np.random.default_rng(7)


def painted(color: Point, pixels: Any = None, cutout: bool = False) -> Any:
    material = bpy.data.materials.new("paint")
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    principled = nodes["Principled BSDF"]
    principled.inputs["Base Color"].default_value = (*color, 1)
    if pixels is not None:
        image = bpy.data.images.new("map", pixels.shape[1], pixels.shape[0], alpha=cutout)
        image.pixels.foreach_set(pixels.astype("f").ravel())
        image.pack()
        texture = nodes.new("ShaderNodeTexImage")
        texture.image = image
        links.new(texture.outputs["Color"], principled.inputs["Base Color"])
        if cutout:
            links.new(texture.outputs["Alpha"], principled.inputs["Alpha"])
            material.blend_method = "CLIP"
    return material


def add(shape: str, material: Any, at: Point, scale: Point, **options: Any) -> Any:
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(location=at, **options)
    obj = bpy.context.object
    obj.scale = scale
    obj.data.materials.append(material)
    if shape in ("uv_sphere", "monkey", "torus"):
        bpy.ops.object.shade_smooth()
    return obj


def add_sun(towards: Point) -> None:
    bpy.ops.object.light_add(
        type="SUN", rotation=Vector(towards).to_track_quat("Z", "Y").to_euler()
    )
    bpy.context.object.data.energy = 3
    bpy.context.object.data.angle = 0


def add_camera(eye: Point, target: Point, lens: float) -> None:
    turn = (Vector(eye) - Vector(target)).to_track_quat("Z", "Y").to_euler()
    bpy.ops.object.camera_add(location=eye, rotation=turn)
    bpy.context.scene.camera = bpy.context.object
    bpy.context.object.data.lens = lens


def texture_grid(size: int) -> Any:
    return np.meshgrid(*[(np.arange(size) + 0.5) / size] * 2)


def tartan(size: int) -> Any:
    u, v = texture_grid(size)
    bands = (u * 16 % 1 < 0.4) * 0.5 + (v * 8 % 1 < 0.4) * 0.5
    color = np.array([0.85, 0.25, 0.25]) + bands[..., None] * np.array([-0.6, 0.0, 0.2])
    color[(abs(u * 16 % 1 - 0.7) < 0.02) | (abs(v * 8 % 1 - 0.7) < 0.02)] = (1, 0.9, 0.5)
    return np.dstack([color, np.ones_like(u)])


def face(size: int) -> Any:
    u, v = texture_grid(size)
    color = np.ones((size, size, 4)) * (1, 0.84, 0.72, 1)
    for radius, paint in ((0.034, (1, 1, 1)), (0.024, (0.2, 0.45, 0.7)), (0.012, (0, 0, 0))):
        color[np.hypot(abs(u - 0.25) - 0.06, (v - 0.48) * 0.4) < radius, :3] = paint
    color[np.hypot((u - 0.25) * 0.4, (v - 0.33)) < 0.012, :3] = (0.7, 0.25, 0.25)
    return color


def strands(size: int) -> Any:
    """Four locks to a card, each tapering to a point."""
    u, v = texture_grid(size)
    shine = 0.9 + 0.1 * np.sin(u * 40)
    alpha = abs(u * 4 % 1 - 0.5) < 0.55 * np.sqrt(np.clip(1 - v, 0, 1))
    return np.dstack([0.75 * shine, 0.45 * shine, 0.25 * shine, alpha])


def add_hair(count: int, centre: Point) -> None:
    rows = 16
    along = np.linspace(0, 1, rows)
    points = []
    for azimuth, lift in zip(RANDOM.uniform(0, math.tau, count), RANDOM.random(count), strict=True):
        fringe = math.sin(azimuth) < -0.6
        polar = 0.05 + along * (1.25 if fringe else RANDOM.uniform(2.2, 3.4))
        radius = 1.03 + 0.16 * lift * along
        ring = radius * np.sin(np.minimum(polar, 1.7))
        height = radius * np.cos(np.minimum(polar, 1.7)) - np.maximum(polar - 1.7, 0)
        for side in (-0.14, 0.14):
            turn = azimuth + side
            points.append(np.stack([ring * math.cos(turn), ring * math.sin(turn), height], 1))
    starts = (np.arange(count)[:, None] * 2 * rows + np.arange(rows - 1)).ravel()
    quads = np.stack([starts, starts + 1, starts + rows + 1, starts + rows], 1)
    mesh = bpy.data.meshes.new("hair")
    mesh.from_pydata((np.concatenate(points) + centre).tolist(), [], quads.tolist())
    mesh.polygons.foreach_set("use_smooth", [True] * len(quads))
    uv = np.stack([quads // rows % 2, along[quads % rows]], -1)
    mesh.uv_layers.new().data.foreach_set("uv", uv.astype("f").ravel())
    mesh.materials.append(painted((1, 1, 1), strands(1024), cutout=True))
    bpy.context.collection.objects.link(bpy.data.objects.new("hair", mesh))


def character() -> None:
    """A figure with 2K textures and 150 alpha-tested hair cards."""
    skin, cloth = painted((1, 0.68, 0.48)), painted((1, 1, 1), tartan(2048))
    fine = {"segments": 192, "ring_count": 96}
    add("uv_sphere", painted((1, 1, 1), face(2048)), (0, 0, 5), (1, 1, 1), **fine)
    add("uv_sphere", cloth, (0, 0, 2.7), (1.15, 0.85, 1.5), **fine)
    for side in (-1, 1):
        add("uv_sphere", cloth, (1.25 * side, 0, 2.9), (0.35, 0.35, 1), **fine)
        add("uv_sphere", skin, (1.35 * side, -0.1, 1.85), (0.3, 0.3, 0.35), **fine)
        add("uv_sphere", skin, (0.5 * side, 0, 0.9), (0.4, 0.4, 1), **fine)
    add_hair(150, (0, 0, 5))
    add("plane", painted((0.7, 0.7, 0.65)), (0, 0, 0), (40, 40, 1))
    add_sun((-0.5, -0.6, 0.62))
    add_camera((4, -13, 6), (0, 0, 3.7), 45)


def instances() -> None:
    """100,000 instances of a 20-triangle rock, scattered by geometry nodes."""
    rock = add("ico_sphere", painted((0.35, 0.55, 0.3)), (0, 0, -50), (1, 1, 1), subdivisions=1)
    rock.hide_render = True
    ground = add("plane", painted((0.7, 0.6, 0.4)), (0, 0, 0), (1, 1, 1), size=200)
    points = bpy.data.meshes.new("points")
    places = np.c_[RANDOM.uniform(-100, 100, (100_000, 2)), np.full(100_000, 0.1)]
    points.from_pydata(places.tolist(), [], [])
    field = bpy.data.objects.new("field", points)
    ground.users_collection[0].objects.link(field)

    tree = bpy.data.node_groups.new("scatter", "GeometryNodeTree")
    tree.inputs.new("NodeSocketGeometry", "Geometry")
    tree.outputs.new("NodeSocketGeometry", "Geometry")
    kinds = ("NodeGroupInput", "GeometryNodeInstanceOnPoints", "NodeGroupOutput")
    start, scatter, end = map(tree.nodes.new, kinds)
    source = tree.nodes.new("GeometryNodeObjectInfo")
    source.inputs["Object"].default_value = rock
    tree.links.new(start.outputs[0], scatter.inputs["Points"])
    tree.links.new(source.outputs["Geometry"], scatter.inputs["Instance"])
    tree.links.new(scatter.outputs[0], end.inputs[0])
    for socket, low, high in (("Rotation", 0, math.tau), ("Scale", 0.1, 0.3)):
        random = tree.nodes.new("FunctionNodeRandomValue")
        random.data_type = "FLOAT_VECTOR"
        random.inputs[0].default_value, random.inputs[1].default_value = [low] * 3, [high] * 3
        tree.links.new(random.outputs[0], scatter.inputs[socket])
    field.modifiers.new("scatter", "NODES").node_group = tree
    add_sun((0.52, -0.51, 0.68))
    add_camera((0, -60, 9), (0, -40, 0), 35)


def room() -> None:
    """A closed hall with 25 tables under 50 lamps."""
    add("cube", painted((0.75, 0.7, 0.62)), (0, 0, 2), (12, 12, 2))
    wood, clay = painted((0.5, 0.28, 0.14)), painted((0.3, 0.5, 0.7))
    for i in range(25):
        x, y = (i % 5 - 2) * 4.4, (i // 5 - 2) * 4.4
        add("cube", wood, (x, y, 0.8), (1, 0.7, 0.05))
        for k in range(4):
            leg = (x + 0.85 * (k % 2 * 2 - 1), y + 0.55 * (k // 2 * 2 - 1), 0.4)
            add("cube", wood, leg, (0.05, 0.05, 0.4))
        bust = add("monkey", clay, (x, y, 1.3), (0.5, 0.5, 0.5), rotation=(0, 0, RANDOM.normal()))
        bust.modifiers.new("subdivide", "SUBSURF").levels = 2
        bpy.ops.object.modifier_apply(modifier="subdivide")
        for kind, at, watts in (
            ("SPOT", (x, y - 0.6, 3.8), 250),
            ("POINT", (x + 2, y - 2, 2.4), 90),
        ):
            bpy.ops.object.light_add(type=kind, location=at)
            lamp = bpy.context.object.data
            lamp.energy, lamp.shadow_soft_size = watts, 0
            lamp.color = 1 - 0.3 * RANDOM.random(3)
    add_camera((7, -11.5, 2.8), (0, 0, 0.6), 26)


def lit_by_panel(glows: bool) -> None:
    """Busts on a floor, under an area lamp or a glowing panel of 10,082 triangles in its place."""
    add("plane", painted((0.75, 0.7, 0.62)), (0, 0, 0), (20, 20, 1))
    for i in range(9):
        at = ((i % 3 - 1) * 2.2, (i // 3 - 1) * 2.2, 0.7)
        bust = add("monkey", painted((0.3, 0.5, 0.7)), at, (0.7, 0.7, 0.7))
        bust.modifiers.new("subdivide", "SUBSURF").render_levels = 2
    if glows:
        glow = painted((0, 0, 0))
        inputs = glow.node_tree.nodes["Principled BSDF"].inputs
        inputs["Emission"].default_value = (1, 1, 1, 1)
        inputs["Emission Strength"].default_value = 20
        add("grid", glow, (1, -2, 6), (1, 1, 1), x_subdivisions=71, y_subdivisions=71)
    else:
        bpy.ops.object.light_add(type="AREA", location=(1, -2, 6))
        bpy.context.object.data.size, bpy.context.object.data.energy = 2, 20 * 4 * math.pi
    add_camera((3, -9, 4.5), (0, 0, 0.5), 35)


def main() -> None:
    name, path = sys.argv[-2:]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if name in ("glow", "area"):
        lit_by_panel(glows=name == "glow")
    else:
        {"character": character, "instances": instances, "room": room}[name]()
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = 1920, 1080
    scene.view_settings.view_transform = "Standard"
    bpy.ops.wm.save_as_mainfile(filepath=path)


main()
