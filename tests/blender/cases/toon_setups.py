"""Shader to RGB, in the set-ups that people build from it. EEVEE is the reference."""

import math

import bpy
import numpy as np

from . import stage, system
from .stage import assert_close, assign, at, material, node, primitive, render, scene

SHADE, MIDDLE, LIT = (0.15, 0.08, 0.3), (0.6, 0.25, 0.3), (1, 0.7, 0.4)
TILE = 200


def light_on(tree, kind="BsdfDiffuse", **inputs):
    return node(tree, "ShaderToRGB", {0: node(tree, kind, {0: (1, 1, 1), **inputs})})


def stepped(tree, value, *stops):
    """Each stop is a position and a colour."""
    made = node(tree, "ValToRGB", {0: value})
    ramp = assign(made.color_ramp, interpolation="CONSTANT")
    ramp.elements.remove(ramp.elements[1])
    ramp.elements[0].color = (*stops[0][1], 1)
    for position, color in stops[1:]:
        ramp.elements.new(position).color = (*color, 1)
    return made


def above(tree, a, b):
    return node(tree, "Math", {0: a, 1: b}, operation="GREATER_THAN")


def mixed(tree, factor, a, b, blend="MIX"):
    return node(tree, "MixRGB", {0: factor, 1: a, 2: b}, blend_type=blend)


def ramp(tree):
    return stepped(tree, light_on(tree), (0, SHADE), (0.2, MIDDLE), (0.55, LIT))


def lit_and_shade_textures(tree):
    stripes = np.arange(16)[None, :, None] // 4 % 2 * np.ones((4, 1, 1))
    shade, lit = (
        node(tree, "TexImage", image=stage.image(stripes * (*a, 1) + (1 - stripes) * (*b, 1)))
        for a, b in ((SHADE, MIDDLE), (LIT, (1, 1, 1)))
    )
    return mixed(tree, above(tree, light_on(tree), 0.3), shade, lit)


def ramp_mixing_two_shaders(tree):
    shaders = {1: node(tree, "Emission", {0: SHADE}), 2: node(tree, "BsdfDiffuse", {0: LIT})}
    return node(tree, "MixShader", {0: above(tree, light_on(tree), 0.35), **shaders})


def thresholded_highlight(tree):
    glossy = "BsdfGlossy" if bpy.app.version < (4, 0) else "BsdfAnisotropic"
    shine = above(tree, light_on(tree, glossy, Roughness=0.45), 0.6)
    return mixed(tree, shine, ramp(tree), (1, 1, 1))


def principled(tree):
    return stepped(tree, light_on(tree, "BsdfPrincipled"), (0, SHADE), (0.3, MIDDLE), (0.8, LIT))


def rim(tree):
    edge = above(tree, node(tree, "LayerWeight", {0: 0.5}).outputs["Facing"], 0.6)
    return mixed(tree, edge, ramp(tree), (0.3, 0.5, 0.6), "ADD")


def hatching_from_noise(tree):
    place = node(tree, "TexCoord").outputs["Object"]
    place = node(tree, "Mapping", {0: place, "Scale": (0.3, 0.3, 3)})
    return above(tree, light_on(tree), node(tree, "TexNoise", {0: place, "Scale": 2, "Detail": 0}))


def screen_space_dots(tree):
    place = node(tree, "TexCoord").outputs["Window"]
    inputs = {"Vector": place, "Scale": 12, "Randomness": 0}
    dots = node(tree, "TexVoronoi", inputs, voronoi_dimensions="2D").outputs["Distance"]
    return mixed(tree, above(tree, light_on(tree), dots), SHADE, LIT)


def two_normals(tree):
    flat = light_on(tree, Normal=node(tree, "NewGeometry").outputs["Incoming"])
    return mixed(tree, 0.5, ramp(tree), stepped(tree, flat, (0, SHADE), (0.3, LIT)))


SETUPS = (
    *(ramp, lit_and_shade_textures, ramp_mixing_two_shaders, thresholded_highlight, principled),
    *(rim, hatching_from_noise, screen_space_dots, two_normals),
)


def render_eevee():
    is_next = (4, 2) <= bpy.app.version < (5, 0)
    scene().render.engine = "BLENDER_EEVEE_NEXT" if is_next else "BLENDER_EEVEE"
    assign(scene().eevee, taa_render_samples=12)
    scene().render.filter_size = 1
    if bpy.app.version < (4, 2):
        assign(scene().eevee, shadow_cascade_size="2048", shadow_cube_size="1024")
    return render()


def case_usual_set_ups_match_eevee():
    if system.IS_WINDOWS:
        stage.skip("EEVEE needs OpenGL 4.3, which Wine does not have here")
    scene().inkray.style = "authored"
    scene().render.resolution_x = scene().render.resolution_y = 3 * TILE
    assign(scene().camera.data, ortho_scale=7.5, clip_start=5, clip_end=15)
    stage.black_world().nodes["Background"].inputs[0].default_value = (0.04, 0.05, 0.08, 1)
    stage.light("SUN", 2.5, rotation_euler=(0.6, -0.6, 0)).data.color = (1, 0.9, 0.8)
    stage.light("POINT", 250, location=(4, 3, 5))
    for index, build in enumerate(SETUPS):
        row, column = divmod(index, 3)
        place = (2.5 * (column - 1), 2.5 * (row - 1), 0)
        head = primitive("monkey", material(build), size=1.7, location=place, rotation=(-1.4, 0, 0))
        stage.smooth(head).modifiers.new("Smooth", "SUBSURF").render_levels = 2
    ours, warnings = stage.render_warnings()
    assert not warnings, warnings
    theirs = render_eevee()
    stage.show("toon", ours, theirs)
    shares = {}
    for index, build in enumerate(SETUPS):
        row, column = divmod(index, 3)
        tile = np.s_[row * TILE : (row + 1) * TILE, column * TILE : (column + 1) * TILE]
        error = np.abs(ours[tile] - theirs[tile]).max(-1)[theirs[tile][..., 3] > 0.5]
        shares[build.__name__] = round(float((error <= 0.08).mean()), 3)
        assert theirs[tile][..., :3].std() > 0.1
    print("Measured: the share of each head's pixels within 0.08 of EEVEE's:", shares)
    assert min(shares.values()) >= 0.9, shares


def lit_card(build=ramp):
    stage.black_world()
    return primitive("plane", material(build), size=4), stage.light()


def case_finished_colours_hold_under_any_sun():
    _, sun = lit_card()
    for energy, color, band in (
        (9, (1, 1, 1), LIT),
        (1, (1, 1, 1), MIDDLE),
        (3, (0.5, 0.7, 1), LIT),
    ):
        assign(sun.data, energy=energy, color=color)
        assert_close(at(render(), 0, 0)[:3], band)


def case_it_works_in_a_mirror_and_through_glass():
    card, sun = lit_card()
    primitive("plane", material(lambda t: node(t, "BsdfGlass", {0: (1, 1, 1)})), location=(0, 0, 1))
    assert_close(at(render(), 0, 0)[:3], LIT, what="through glass")
    glossy = "BsdfGlossy" if bpy.app.version < (4, 0) else "BsdfAnisotropic"
    bpy.context.object.data.materials[0] = material(lambda t: node(t, glossy, {0: (1, 1, 1), 1: 0}))
    card.location.z, sun.rotation_euler.x = 12, math.pi - 0.9
    assert_close(at(render(), 0, 0)[:3], LIT, what="in a mirror")


def case_a_pinned_model_lights_the_brightest_band():
    card, sun = lit_card()
    sun.rotation_euler.x = math.acos(0.45)
    assert_close(at(render(), 0, 0)[:3], MIDDLE)
    card.active_material.inkray.surface_model = "toon"
    assert_close(at(render(), 0, 0)[:3], 0.05 + 0.4 * np.array(LIT))


def case_screens_go_on_top():
    lit_card(lambda tree: stepped(tree, light_on(tree), (0, (0.4,) * 3), (0.5, (0.8,) * 3)))
    blocker = primitive("plane", size=4, location=(2, 0, 3))
    blocker.visible_camera = False
    assign(scene().inkray, halftone_unit="pixels", halftone_pitch=8, print_screen="mono")
    for screen, lit_varies in (("mono", True), ("shade", False)):
        scene().inkray.print_screen = screen
        picture = render()[..., 0]
        lit, shade = picture[:, :30], picture[:, 34:]
        assert_close((lit.mean(), shade.mean()), (0.8, 0.4), 0.02, screen)
        assert shade.std() > 0.2 and (lit.std() > 0.2) == lit_varies
