"""Seeded random graphs of value nodes, in which any type of output may feed any type of input."""

import functools
import random

from . import catalogue, inputs
from .sheet import Tile

# The workhorses of real trees are drawn more often.
COMMON = ["Math", "VectorMath", "Mix", "ValToRGB", "MapRange", "TexNoise"] * 3
LEFT_OUT = [
    "TexWhiteNoise",  # shows the last bit of its input
    "Squeeze",  # Cycles lacks it
    *("AmbientOcclusion", "Raycast"),  # too noisy to pass through thresholds
    *("HairInfo", "ParticleInfo", "PointInfo", "LightPath"),  # constant here
]


def add_node(tree, kind, unused, made, chance):
    options, outputs = chance.choice(catalogue.variants()[kind])
    created = catalogue.create(tree, kind, options)
    inputs.furnish(created, chance)
    sockets = [each for each in inputs.usable(created.inputs) if each.type != "BOOLEAN"]
    for socket in chance.sample(sockets, len(sockets)):
        if unused or (made and chance.random() < 0.2):
            source = unused.pop() if unused else chance.choice(made)
            if inputs.range_of(socket) == inputs.RANGE_OF_TYPE[socket.type]:
                tree.links.new(source, socket)
            else:
                inputs.stretched(source, socket)
        elif chance.random() < 0.5:
            inputs.vary(socket, chance.randrange(100))
        elif not socket.hide_value:
            inputs.fix(socket, chance)
    output = chance.choice(outputs)
    made.append(next(each for each in created.outputs if each.identifier == output))
    unused.append(made[-1])


def build(seed, tree):
    """Each node takes up the outputs that are still unused, so that all reach the picture."""
    chance = random.Random(seed)
    left_out = LEFT_OUT + catalogue.STAND_INS.split()
    kinds = [kind for kind in catalogue.variants() if kind not in left_out] + COMMON
    unused, made = [], []
    for _ in range(chance.randint(4, 8)):
        add_node(tree, chance.choice(kinds), unused, made, chance)
    while len(unused) > 1:
        add_node(tree, "MixRGB", unused, made, chance)
    return unused[0]


def tiles(count):
    return [Tile(f"Graph {seed}", functools.partial(build, seed)) for seed in range(count)]
