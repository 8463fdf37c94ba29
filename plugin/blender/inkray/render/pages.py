"""SVG, PSD and plates, written beside each frame."""

import os
import re
import uuid
from pathlib import Path

import bpy

from .. import native
from ..native import PageFormat
from ..native.abi import MAX_PSD_SIZE
from ..native.scene import Pixels, Region
from ..snapshot import Warn

# The ends of the files' names, by their switches.
ENDINGS = {
    "write_svg": {PageFormat.SVG: ".svg"},
    "write_psd": {PageFormat.PSD: ".psd"},
    "write_plates": {
        each: f".{each.name.lower()}.tif" for each in PageFormat if each >= PageFormat.CMYK
    },
}


def stem_of_frame(scene: bpy.types.Scene, is_animation: bool) -> str:
    """The path that Blender saves the frame under, without its extension."""
    render, frame = scene.render, scene.frame_current
    path, number = render.frame_path(frame=frame), f"{frame:04}" if frame >= 0 else f"{frame:05}"
    if render.is_movie_format:
        return f"{os.path.splitext(path)[0]}_{number}"
    if render.use_file_extension:
        path = os.path.splitext(path)[0]
    typed = re.split(r"[/\\]", render.filepath)[-1]
    if typed and "#" not in typed and not is_animation:
        path = path.removesuffix(number)  # a still has none
    stem, extension = os.path.splitext(path)
    return str(stem if extension.lower() in bpy.path.extensions_image else path)


class Pages:
    """Those that one view layer's frame is to have."""

    def __init__(
        self, engine: bpy.types.RenderEngine, depsgraph: bpy.types.Depsgraph, scene: native.Scene
    ) -> None:
        self.engine, self.depsgraph, self.scene = engine, depsgraph, scene
        switches = depsgraph.scene_eval.inkray
        self.endings = {
            format: ending
            for switch, endings in ENDINGS.items()
            for format, ending in endings.items()
            if getattr(switches, switch) and not engine.is_preview
        }
        self.strokes = native.Strokes(scene.library) if PageFormat.SVG in self.endings else None

    def check(self, region: Region, warn: Warn) -> None:
        if PageFormat.PSD in self.endings and max(region[2:]) > MAX_PSD_SIZE:
            del self.endings[PageFormat.PSD]
            warn(f"No PSD is written: its limit is {MAX_PSD_SIZE} pixels a side.")
        view = self.depsgraph.scene_eval.view_settings
        is_plain = view.look == "None" and view.exposure == 0 and view.gamma == 1
        if self.endings and not (view.view_transform == "Standard" and is_plain):
            warn(
                "SVG, PSD and plates have the Standard view transform, and no look, exposure or "
                "gamma: their colors differ from the frame's."
            )

    def passes(self) -> list[str]:
        if (
            self.strokes is not None
        ):  # its passes depend on a commit, which Esc must be able to stop
            self.scene.commit(lambda _: bool(self.engine.test_break()))
        return [name for format in self.endings for name in native.page_passes(self.scene, format)]

    def write(self, region: Region, passes: dict[str, Pixels]) -> None:
        """A file that fails is only a warning: after an error, Blender would not save the frame."""
        if not self.endings:
            return
        scene = self.depsgraph.scene_eval
        stem = stem_of_frame(scene, self.engine.is_animation)
        if sum(layer.use for layer in scene.original.view_layers) > 1:
            stem += "." + re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", self.depsgraph.view_layer.name)
        for format, ending in self.endings.items():
            path = Path(stem + ending)
            self.engine.update_stats("", f"Writing {path.name}")
            try:
                self._write_whole(path, format, region, passes)
            except (OSError, native.InkrayError) as error:
                reason = getattr(error, "strerror", None) or str(error).rstrip(".")
                self.engine.report({"WARNING"}, f"Cannot write '{path}': {reason}.")

    def _write_whole(
        self, path: Path, format: PageFormat, region: Region, passes: dict[str, Pixels]
    ) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = path.with_name(f".inkray-{uuid.uuid4().hex}.part")
        try:
            with temporary.open("wb") as file:
                native.write_page(self.scene, format, file.write, region, passes, self.strokes)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
