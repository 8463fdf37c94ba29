"""SVG, PSD and plates beside each frame. tests/tool/test_pages.py reads such files in full."""

import struct
from xml.etree import ElementTree

import bpy
import numpy as np

from . import stage
from .stage import assign, scene

PLATES = [f".{name}.tif" for name in ("cmyk", "cyan", "magenta", "yellow", "black")]
ENDINGS = [".png", ".svg", ".psd", *PLATES]


def square(filepath, **switches):
    """A red one, 32 pixels wide, in a black line."""
    stage.primitive("plane", stage.glow((1, 0, 0)), size=2).name = "枠 <&>"
    switches = switches or {"write_svg": True, "write_psd": True, "write_plates": True}
    assign(scene().inkray, lines_enabled=True, lines_unit="pixels", lines_width=4, **switches)
    assign(scene().render, filepath=str(stage.folder / filepath), dither_intensity=0)


def written():
    files = (path for path in stage.folder.rglob("*") if path.is_file())
    return {path.relative_to(stage.folder).as_posix() for path in files}


def case_a_still_has_its_pages_beside_it():
    square("原稿 1/page.png")
    scene().inkray.print_dpi = 254
    bpy.ops.render.render(write_still=True)
    assert written() == {f"原稿 1/page{ending}" for ending in ENDINGS}
    page = stage.folder / "原稿 1/page"
    drawing = ElementTree.parse(f"{page}.svg").getroot()
    assert drawing.get("width") == "6.4mm" and "枠 <&>" in drawing.itertext()
    assert struct.unpack_from(">4s8xHII", page.with_suffix(".psd").read_bytes()) == (
        b"8BPS",
        4,
        64,
        64,
    )
    picture, layered = stage.load(f"{page}.png"), stage.load(f"{page}.psd")
    stage.assert_close(layered[..., 3], picture[..., 3], 1.5 / 255)
    solid = picture[..., 3] == 1
    stage.assert_close(layered[solid], picture[solid], 1.5 / 255)
    inked = {end: stage.load(f"{page}{end}")[..., 0] < 0.5 for end in PLATES[1:]}
    stage.assert_close(inked[".black.tif"].sum(), 36**2 - 28**2, 8)
    stage.assert_close(inked[".yellow.tif"].sum(), 28**2, 8)
    assert not inked[".cyan.tif"].any()


def case_each_frame_of_an_animation_has_its_pages():
    square("shot_", write_svg=True, write_psd=True)
    for frame, x in ((1, 0), (2, 0.5)):
        assign(bpy.context.object, location=(x, 0, 0)).keyframe_insert("location", frame=frame)
    scene().frame_end = 2
    bpy.ops.render.render(animation=True)
    assert written() == {f"shot_000{n}{ending}" for n in (1, 2) for ending in ENDINGS[:3]}
    first, second = (stage.load(stage.folder / f"shot_000{n}.psd")[..., 3] for n in (1, 2))
    stage.assert_close(second, np.roll(first, 8, 1), 0.1)


def case_pages_are_named_after_their_frame():
    square("", write_psd=True)
    scene().frame_current = 7
    for typed, extension, expected in (
        ("", True, "0007.psd"),
        ("a.b", True, "a.b.psd"),
        ("c.jpg", True, "c.psd"),
        ("d.png", False, "d.psd"),
        ("e_##.png", True, "e_07.psd"),
    ):
        assign(scene().render, filepath=f"{stage.folder}/{typed}", use_file_extension=extension)
        before = written()
        bpy.ops.render.render()
        assert written() - before == {expected}
    scene().view_layers.new("Far/near")
    before = written()
    bpy.ops.render.render()
    assert written() - before == {"e_07.ViewLayer.psd", "e_07.Far_near.psd"}


def case_a_page_that_cannot_be_written_costs_nothing_else():
    square("page", write_svg=True, write_psd=True)
    (stage.folder / "page.svg").mkdir()
    with stage.output() as printed:
        bpy.ops.render.render(write_still=True)
    assert f"Cannot write '{stage.folder / 'page.svg'}'" in printed[0]
    assert written() == {"page.png", "page.psd"}


def case_pages_warn_of_a_view_transform():
    square("page", write_psd=True)
    assert not stage.render_warnings()[1]
    scene().view_settings.view_transform = "Filmic"
    assert any("Standard view transform" in each for each in stage.render_warnings()[1])
