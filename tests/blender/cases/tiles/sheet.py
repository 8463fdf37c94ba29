"""Lays tiles out on curved patches, renders them, and measures how far two renders are apart."""

import collections
import math

import bpy
import numpy as np
from mathutils import Euler, Matrix

from .. import stage
from ..stage import assign, node, scene

# `build` takes a node tree, and returns the output socket to show.
Tile = collections.namedtuple("Tile", "name build")

BLOCKS, BLOCK, MARGIN = 5, 3, 1
PIXELS = BLOCKS * BLOCK + 2 * MARGIN
REACH = 8  # values from -8 to 8 are shown, as 0 to 1
FIELDS = 4
QUADS = 6
RIG = Matrix.Translation((0.3, -0.2, 0.4)) @ Euler((0.5, -0.3, 0.8)).to_matrix().to_4x4()


def field(x, y, index):
    """Smooth, from 0 to 1, and unlike that of any other index."""
    angle = index * 2.4
    wave = np.sin(2.2 * (x * math.cos(angle) + y * math.sin(angle)) + 0.5 * math.sin(index * 5))
    return (wave - wave.min()) / np.ptp(wave)


def add_attributes(mesh, x, y):
    corners = np.array([loop.vertex_index for loop in mesh.loops])

    def fields(first, count):
        return np.stack([field(x, y, first + i) for i in range(count)], -1)

    for name, first in (("First", 20), ("Second", 22)):
        uvs = np.stack([x, y], -1) @ Matrix.Rotation(first, 2) + 0.5 + 0.1 * fields(first, 2)
        mesh.uv_layers.new(name=name).data.foreach_set("uv", uvs[corners].ravel())
    layers = [("Paint", "FLOAT_COLOR", "POINT", "color", fields(24, 4))]
    layers += [("Bytes", "BYTE_COLOR", "CORNER", "color", fields(28, 4)[corners])]
    layers += [("Faces", "FLOAT", "FACE", "value", np.linspace(0, 1, len(mesh.polygons)))]
    for i in range(FIELDS):
        layers += [(f"number{i}", "FLOAT", "POINT", "value", fields(i, 1))]
        layers += [(f"vector{i}", "FLOAT_VECTOR", "POINT", "vector", fields(FIELDS + 3 * i, 3))]
    for name, kind, domain, member, values in layers:
        mesh.attributes.new(name, kind, domain).data.foreach_set(member, values.ravel())
    mesh.color_attributes.active_color_index = mesh.color_attributes.render_color_index = 0


def patch(placement, faces_away):
    """A lopsided dome that fills a unit square once `placement` has turned and stretched it."""
    x, y = (each.ravel() for each in np.meshgrid(*[np.linspace(-0.5, 0.5, QUADS + 1)] * 2))
    z = np.cos(x * np.pi) * np.cos(y * np.pi) * (0.2 + 0.15 * x)
    points = np.stack([x, y, z], -1) @ np.array(placement.inverted()).T
    starts = [row * (QUADS + 1) + column for row in range(QUADS) for column in range(QUADS)]
    quads = [(i, i + 1, i + QUADS + 2, i + QUADS + 1)[:: -1 if faces_away else 1] for i in starts]
    mesh = bpy.data.meshes.new("Patch")
    mesh.from_pydata(points.tolist(), [], quads)
    mesh.polygons.foreach_set("use_smooth", [True] * len(quads))
    mesh.materials.append(None)
    add_attributes(mesh, x, y)
    mesh.update()
    return mesh


def material_of(tile):
    def emission(tree):
        share = 0.5 / REACH
        inputs = {0: share, 1: [0.5 / (1 - share)] * 3, 2: tile.build(tree)}
        shown = node(tree, "MixRGB", inputs, use_clamp=True)
        return node(tree, "Emission", {"Color": shown})

    material = stage.material(emission, tile.name)
    material.pass_index = 3
    # Or Cycles would spend its time on the tiles as lamps.
    if hasattr(material.cycles, "emission_sampling"):
        material.cycles.emission_sampling = "NONE"
    else:
        material.cycles.sample_as_light = False
    return material


class Sheet:
    """From behind, patches are mirrored and not stretched, and the camera is orthographic."""

    def __init__(self, tiles, from_behind=False, samples=16):
        stage.reset()
        self.samples = samples
        self.names = [tile.name for tile in tiles]
        self.side = side = math.ceil(math.sqrt(len(tiles)))
        assign(scene().render, resolution_x=side * PIXELS, resolution_y=side * PIXELS)
        assign(scene().inkray, film_samples=samples, film_adaptive=False)
        scene().camera.matrix_world = RIG @ Matrix.Translation((0, 0, side))
        assign(scene().camera.data, type="ORTHO" if from_behind else "PERSP", ortho_scale=side)
        assign(scene().camera.data, lens=36, sensor_width=36)
        scene().frame_current = 7
        scene()["tint"] = (0.7, 0.2, 0.4)
        stage.add("Other", None, location=(1, 0, 2), rotation_euler=(1, 2, 3), scale=(2, 3, 4))
        stretch = Matrix.Diagonal((-0.8, 0.8, 0.8) if from_behind else (0.7, 1.2, 0.9))
        placement = Euler((0.4, 0.3, -0.6)).to_matrix() @ stretch
        mesh = patch(placement, from_behind)
        for index, tile in enumerate(tiles):
            place = (
                np.array([index % side, index // side, 0]) - np.array([1, 1, 0]) * (side - 1) / 2
            )
            obj = stage.add(f"Tile {index}", mesh, color=(0.2, 0.5, 0.8, 0.6), pass_index=2)
            obj.matrix_world = RIG @ Matrix.Translation(place) @ placement.to_4x4()
            obj["tint"] = (0.1, 0.9, 0.3)
            assign(obj.material_slots[0], link="OBJECT", material=material_of(tile))

    def values(self, picture):
        """For each tile, the values that it shows, averaged over blocks of pixels."""
        side = self.side
        tiles = picture[..., :3].reshape(side, PIXELS, side, PIXELS, 3).swapaxes(1, 2)
        inner = tiles[:, :, MARGIN:-MARGIN, MARGIN:-MARGIN].reshape(
            -1, BLOCKS, BLOCK, BLOCKS, BLOCK, 3
        )
        return (inner.mean((2, 4))[: len(self.names)] - 0.5) * 2 * REACH

    def inkray(self):
        picture, warnings = stage.render_warnings()
        return self.values(picture), warnings

    def cycles(self, seed):
        scene().cycles.seed = seed
        return self.values(stage.render_cycles(self.samples))


def errors(values, reference):
    """Each tile's mean error in the worst channel, as a share of its largest value if over 1."""
    size = np.maximum(np.abs(reference).max((1, 2, 3)), 1)
    return np.nan_to_num(np.abs(values - reference).max(3).mean((1, 2)) / size, nan=np.inf)
