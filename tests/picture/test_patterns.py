"""Every procedural pattern, with every option, in each kernel. tests/blender has Cycles' own."""

import itertools
import re

import numpy as np
import pytest
from support import shapes
from support.native import ROOT, library, native
from support.stage import Stage
from support.views import View

graphs = native.graph
KERNELS = ("baseline", "avx2", "avx512")
PATTERNS = re.findall(
    r'^OPERATION\((\w+), \w+, "(.*?)", "(.*?)"',
    (ROOT / "core/settings/pattern_operations.def").read_text(),
    re.MULTILINE,
)
# The middle of an input's values, and how far they stray across the picture.
USUAL = {
    "vector": (0.2, 1),
    "w": (0.2, 1),
    "scale": (1.3, 0),
    "detail": (1, 0.8),
    "octaves": (2, 1.5),
    "lacunarity": (1.9, 0),
    "exponent": (1.5, 0.2),
    "randomness": (0.9, 0),
    "farthest": (8, 0),
    "mortar_size": (0.1, 0.02),
    "bias": (0, 0.1),
    "offset_rows": (2, 0),
    "squash_rows": (3, 0),
    "sides": (4, 1.5),
    "kelvin": (7000, 6000),
    "nanometres": (580, 200),
}
FINITE_BUT_ABSURD = (3e38, -3e38, 5e9, -1e-40, 0)
SIZE = 24

each_pattern = pytest.mark.parametrize("pattern", PATTERNS, ids=lambda pattern: pattern[0])


def option_sets(pattern):
    choices = library().operations[pattern[0]].options.values()
    return itertools.product(*(range(len(each)) for each in choices))


def sockets(text):
    return [word.split(":")[0] for word in text.split() if "=" not in word]


def graph_of(pattern, options, spoil=lambda graph, index, value: value):
    """Shows each output as the pass aov.INDEX."""
    name, inputs, outputs = pattern
    graph = graphs.Graph()
    place, values = graph.add("position"), []
    for index, socket in enumerate(sockets(inputs)):
        slopes = np.random.default_rng(index).uniform(-0.6, 0.6, (3, 3))
        field = graph.add("combine", *(graph.add("dot", place, graphs.vector(x)) for x in slopes))
        middle, spread = map(graphs.number, USUAL.get(socket, (0.6, 0.2)))
        value = graph.add("multiply_add", field, spread, middle)
        if name == "white_noise":  # which shows the last bit of anything but a whole number
            value = graph.add("floor", graph.add("multiply", value, graphs.number(3)))
        values.append(spoil(graph, index, value))
    first = graph.add(name, *map(graphs.number, options), *values)
    graph.outputs = {f"aov.{i}": graphs.nth(first, i) for i in range(len(sockets(outputs)))}
    return graph


class Card:
    """Fills the picture, with one sample in each pixel."""

    def __init__(self, kernel):
        self.stage = Stage({"system.simd": kernel, "film.samples": 1}, threads=1)
        self.material = self.stage.material()
        self.stage.add(shapes.square(), shapes.scale(9, 9, 9), self.material)

    def show(self, graph, half_height=1.25):
        self.stage.scene.set_graph(self.material, graph)
        view = View((0.31, 0.23, 5), (0.31, 0.23, 0), half_height, width=SIZE, height=SIZE)
        return np.array(self.stage.passes(view, *graph.outputs))[..., :3]


def share_unlike(a, b):
    return np.mean(~np.isclose(a, b, rtol=2e-3, atol=2e-3).all((0, 3)))


@each_pattern
def test_kernels_agree(pattern):
    """From afar, the lanes of a packet lie in different cells. From near, they share one."""
    cards = [Card(kernel) for kernel in KERNELS]
    for options, half_height in itertools.product(option_sets(pattern), (1.25, 0.1)):
        first, *others = (card.show(graph_of(pattern, options), half_height) for card in cards)
        assert half_height < 1 or np.ptp(first[0], axis=(0, 1)).max() > 0.05, options
        for other in others:
            assert share_unlike(first, other) < 0.01, (options, half_height)


@each_pattern
@pytest.mark.parametrize("kernel", KERNELS)
def test_absurd_lanes_leave_their_neighbours_alone(pattern, kernel):
    """Every other column of pixels is given absurd values, in each input and then in all."""
    card, count = Card(kernel), len(sockets(pattern[1]))
    chance = np.random.default_rng(1)

    def spoiling(chosen):
        def spoil(graph, index, value):
            if index not in chosen:
                return value
            column = graph.add("multiply", graph.add("window"), graphs.number(SIZE / 2))
            is_odd = graph.add("round", graph.add("fraction", column))
            row = graph.add("multiply", graphs.nth(graph.add("window"), 1), graphs.number(8))
            # The API refuses NaN and infinity as constants, so the graph makes them.
            huge = graph.add("multiply", is_odd, graphs.number(3e38))
            endless = graph.add("multiply", huge, huge)
            made = [
                graph.add("multiply", endless, graph.add("subtract", is_odd, graphs.number(1))),
                endless,
                graph.add("multiply", endless, graphs.number(-1)),
                *map(graphs.number, FINITE_BUT_ABSURD),
            ]
            absurd = made[0]
            for step, other in enumerate(made[1:], 1):
                absurd = graph.add(
                    "choose", graph.add("less_than", row, graphs.number(step)), absurd, other
                )
            return graph.add("choose", is_odd, absurd, value)

        return spoil

    every = list(option_sets(pattern))
    cases = [(options, range(count)) for options in every]
    cases += [(every[chance.integers(len(every))], [i]) for i in range(count) for _ in range(4)]
    for options, chosen in cases:
        sound = card.show(graph_of(pattern, options))
        spoilt = card.show(graph_of(pattern, options, spoiling(chosen)))
        assert np.isfinite(spoilt).all()
        assert share_unlike(sound[:, :, ::2], spoilt[:, :, ::2]) == 0, (options, chosen)
        assert len(chosen) < count or share_unlike(sound[:, :, 1::2], spoilt[:, :, 1::2]) > 0.1
