"""One task of scripts/farm inside Blender. Its flags mean what those of `inkray render` do."""

import argparse
import os
import re
import sys
import uuid
from pathlib import Path

import bpy

FORMATS = {"exr": "OPEN_EXR", "png": "PNG", "jpg": "JPEG", "jpeg": "JPEG", "tif": "TIFF"}
FORMATS["tiff"] = "TIFF"


def use_format(settings: bpy.types.ImageFormatSettings, wanted: str) -> None:
    """Keeps the file's own settings if they give that kind of file."""
    if not settings.file_format.startswith(wanted):
        if hasattr(settings, "media_type"):
            settings.media_type = "IMAGE"
        settings.file_format = wanted


def use_color_only(settings: bpy.types.ImageFormatSettings) -> None:
    """For the strips of a picture that holds no passes."""
    if hasattr(settings, "media_type"):
        settings.media_type = "IMAGE"
    settings.file_format = "OPEN_EXR"
    if hasattr(settings, "use_zbuffer"):
        settings.use_zbuffer = False
    if settings.color_mode == "BW":
        settings.color_mode = "RGB"


def use_strip(render: bpy.types.RenderSettings, number: int, total: int) -> None:
    height = render.resolution_y * render.resolution_percentage // 100
    render.use_border = render.use_crop_to_border = True
    render.border_min_x, render.border_max_x = 0, 1
    # Blender counts from the bottom and rounds down: aim a little above each row's edge.
    render.border_min_y = (height - height * number // total + 0.25) / height
    render.border_max_y = min((height - height * (number - 1) // total + 0.25) / height, 1)
    render.image_settings.exr_codec = "ZIP"


def render_to(path: Path) -> None:
    """Blender writes in place, and a killed task must not leave what looks like a frame."""
    os.chdir(path.parent)  # so that Blender expands nothing in the folder's name
    temporary = Path(f".inkray-{uuid.uuid4().hex}.part")
    bpy.context.scene.render.filepath = f"/proc/self/cwd/{temporary}"  # Blender 5 wants a folder
    try:
        bpy.ops.render.render(write_still=True)
        for page in Path().glob(f"{temporary.name}.*"):  # SVG, PSD and plates
            page.replace(path.stem + page.name.removeprefix(temporary.name))
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def frame_path(pattern: Path, frame: int) -> Path:
    """As `inkray render` names it: "\\#", and a lone # before a digit, are no frame number."""
    name = pattern.name
    runs = [run for run in re.finditer(r"\\#|#(?!\d)#*", name) if run[0] != "\\#"]
    for run in runs[-1:]:
        name = name[: run.start()] + str(frame).zfill(len(run[0])) + name[run.end() :]
    return pattern.with_name(name.replace("\\#", "#"))


def main() -> None:
    parser = argparse.ArgumentParser()
    for flag in ("-o", "--frames", "--strip", "--bits"):
        parser.add_argument(flag)
    parser.add_argument("--color-only", action="store_true")
    options = parser.parse_args(sys.argv[sys.argv.index("--") + 1 :])
    scene, output = bpy.context.scene, Path(options.o)
    if scene.render.engine != "INKRAY":
        raise RuntimeError("The Inkray add-on is not installed in this Blender.")
    scene.render.use_file_extension = False
    use_format(scene.render.image_settings, FORMATS[output.suffix.lower()[1:]])
    if options.color_only:
        use_color_only(scene.render.image_settings)
    if options.bits:
        scene.render.image_settings.color_depth = options.bits
    if options.strip:
        use_strip(scene.render, *map(int, options.strip.split("/")))
        if scene.inkray.write_svg or scene.inkray.write_psd or scene.inkray.write_plates:
            print("Warning: SVG, PSD and plates are not written for strips.")
            scene.inkray.write_svg = scene.inkray.write_psd = scene.inkray.write_plates = False
    ends = [int(end) for end in (options.frames or str(scene.frame_current)).split("-")]
    for frame in range(ends[0], ends[-1] + 1):
        if not frame_path(output, frame).is_file():
            scene.frame_set(frame)
            render_to(frame_path(output, frame))


main()
