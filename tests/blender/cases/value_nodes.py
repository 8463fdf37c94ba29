"""Each value node, option and output, and random graphs of them, against Cycles."""

import fnmatch
import os

import bpy
import numpy as np

from .tiles import catalogue, graphs
from .tiles.sheet import Sheet, errors

TOLERANCE = 0.02
# Also measures Cycles against itself with another seed, which doubles the time.
IS_THOROUGH = bool(os.environ.get("INKRAY_THOROUGH"))

# These read the object or the camera, so they are also seen mirrored and from behind.
READ_THE_SCENE = """
    AmbientOcclusion Bump CameraData Displacement Fresnel LayerWeight LightFalloff LightPath
    NewGeometry NormalMap ObjectInfo Raycast Tangent TexCoord VectorDisplacement VectorTransform
    Wireframe
"""

STRETCHED = "Cycles builds the tangent frame before the object is stretched, and Inkray after"
PIXEL_WIRE = "Cycles' pixel is narrower on a slanted face, by an amount that depends on its normal"
BUMP_VIEW = "Cycles 3.4 bends a bump's normal towards the viewer; EEVEE and later ones do not"
REROUTE = "Before 5.0, Cycles takes a loose reroute for black; EEVEE ignores it, as Inkray does"
ZERO_NORMAL = "Cycles makes NaN of a normal of no length"

# Tiles that may be off, by a pattern of their names: why, and the first Blender where they are not.
ALWAYS = (99, 0)
MISSES = {
    "Attribute *=Second: Fac": ("Of a UV map, Cycles takes u, and EEVEE the mean", ALWAYS),
    "Bump *: Normal": (BUMP_VIEW, (4, 0)),
    "Bump *: Normal, from behind": (BUMP_VIEW, (4, 0)),
    "NodeReroute: Output, constant": (REROUTE, (5, 0)),
    "NormalMap space=TANGENT *: Normal": (STRETCHED, ALWAYS),
    "Squeeze: *": ("Cycles lacks this node; Inkray agrees with EEVEE", ALWAYS),
    "TexImage png NONE sRGB Linear: Color": ("Cycles filters bytes before it decodes them", ALWAYS),
    "TexImage png PREMUL * Closest: Color": ("Cycles multiplies by the alpha twice", (5, 0)),
    "TexImage exr STRAIGHT Linear* Closest: Color": ("Cycles ignores the alpha mode", (5, 0)),
    "TexImage exr * sRGB Closest: Color": ("Cycles applies the alpha before it decodes", ALWAYS),
    "VectorMath operation=DIVIDE: Vector": ("Samples differ near the poles of 1 / x", ALWAYS),
    "Wireframe use_pixel_size=True: *": (PIXEL_WIRE, ALWAYS),
}
# A seed gives another graph in a Blender with other nodes.
GRAPH_MISSES = {
    (3, 4): {5: ZERO_NORMAL, 56: BUMP_VIEW, 73: BUMP_VIEW, 83: ZERO_NORMAL, 88: REROUTE},
    (4, 5): {56: "Cycles drops the Normal input of a Bump if it is constant", 88: REROUTE},
    (5, 2): {
        0: "Inkray's tangents are each triangle's own, which moves the edges of a checker",
        20: STRETCHED,
        25: "Cycles passes a colour through a conversion to an integer unchanged",
        37: "Cycles measures a camera ray from the near clipping plane",
        73: PIXEL_WIRE,
        76: PIXEL_WIRE,
    },
}


def share_within(found):
    return np.mean(np.array(found) <= TOLERANCE)


def compare(sheets, least, excused):
    names, ours, own, varying = [], [], [], []
    for tiles, from_behind, samples in sheets:
        sheet = Sheet(tiles, from_behind, samples)
        values, warnings = sheet.inkray()
        assert all("lacks the attribute 'absent'" in each for each in warnings), warnings
        reference = sheet.cycles(seed=0)
        names += [name + (", from behind" if from_behind else "") for name in sheet.names]
        ours += list(errors(values, reference))
        varying += list(errors(reference.mean((1, 2), keepdims=True), reference) > TOLERANCE)
        if IS_THOROUGH:
            own += list(errors(sheet.cycles(seed=1), reference))
    misses = {name: error for name, error in zip(names, ours, strict=True) if error > TOLERANCE}
    for name, error in misses.items():
        print(f"{name} is off by {error:.3f}")
    print(f"Of {len(names)}, {share_within(ours):.1%} are within {TOLERANCE}")
    unexplained = [x for x in misses if not any(fnmatch.fnmatchcase(x, each) for each in excused)]
    assert not unexplained, unexplained
    assert share_within(ours) >= least
    if own:
        print(f"Of Cycles' own, {share_within(own):.1%}")
        assert share_within(own) >= 0.99, "the measure is too noisy"
    assert np.mean(varying) > 0.6, "too many tiles are flat to show a fault"


def case_each_node_option_and_output():
    plain, placed = [], []
    for kind in catalogue.variants():
        if kind not in catalogue.STAND_INS.split():
            (placed if kind in READ_THE_SCENE.split() else plain).extend(catalogue.tiles_of(kind))
    excused = [pattern for pattern, (_, until) in MISSES.items() if bpy.app.version < until]
    compare([(plain, False, 16), (placed, False, 64), (placed, True, 64)], 0.97, excused)


def case_random_graphs():
    excused = [f"Graph {seed}" for seed in GRAPH_MISSES.get(bpy.app.version[:2], ())]
    compare([(graphs.tiles(100), False, 64)], 0.93, excused)


def case_each_stand_in_warns_once():
    kinds = [kind for kind in catalogue.STAND_INS.split() if kind in catalogue.variants()]
    tiles = [catalogue.tiles_of(kind)[0]._replace(name=f"Uses {kind}") for kind in kinds]
    values, warnings = Sheet(tiles).inkray()
    assert np.isfinite(values).all()
    for tile in tiles:
        assert sum(tile.name in warning for warning in warnings) == 1, (tile.name, warnings)
