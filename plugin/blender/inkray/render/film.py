"""Hands finished pixels to Blender's render result."""

import time

import bpy
import numpy as np

from ..loader import library
from ..native.scene import Pixels, Region
from . import passes

INTERVAL = 0.2  # seconds between updates of the image editor
# Blender copies what it is handed. Copies of this size reuse their memory, and stay in the cache.
STRIP_PIXELS = 1 << 17


class Film:
    """Tiles go over in batches of rows: a call to Blender takes longer than rendering a tile."""

    def __init__(
        self,
        engine: bpy.types.RenderEngine,
        depsgraph: bpy.types.Depsgraph,
        region: Region,
        more_sources: list[str],
    ) -> None:
        scene, layer = depsgraph.scene_eval, depsgraph.view_layer_eval
        self.engine, self.layer = engine, layer.name
        self.passes = passes.enabled(scene, layer)
        _, self.top, self.width, self.height = region
        self._is_transparent = scene.render.film_transparent
        sources = [each.source for each in self.passes] + more_sources
        if "light" in sources:
            sources += ["base_color", "emission", "environment"]
        # Bottom row first, as Blender has them.
        self.pixels = {
            source: np.zeros(
                (self.height, self.width, library().find_pass(source).channel_count), np.float32
            )
            for source in dict.fromkeys(sources)
            if source not in passes.STAND_INS
        }
        self._pending = np.zeros(self.height, bool)
        self._shown = time.monotonic()

    def outputs(self) -> dict[str, Pixels]:
        return {source: pixels[::-1] for source, pixels in self.pixels.items()}

    def tile_done(self, _x: int, y: int, _width: int, height: int) -> None:
        end = self.height - (y - self.top)
        self._pending[end - height : end] = True

    def show_if_due(self) -> None:
        if time.monotonic() - self._shown > INTERVAL:
            self.show()

    def show(self) -> None:
        rows = np.flatnonzero(self._pending)
        if len(rows):
            self.write(int(rows[0]), int(rows[-1]) + 1)
            self._pending[:] = False
        self._shown = time.monotonic()

    def _rows(self, source: str, rows: slice) -> Pixels:
        if source in self.pixels:
            return self.pixels[source][rows]
        picture = self.pixels["color"][rows]
        if source != "light":
            return np.full_like(picture, source == "one")
        # What gives the picture again in a tree that multiplies by colour and adds the rest.
        lit = picture[..., :3] - self.pixels["emission"][rows]
        if not self._is_transparent:
            lit -= self.pixels["environment"][rows]
        base = self.pixels["base_color"][rows]
        light: Pixels = np.divide(lit.clip(0), base, out=np.zeros_like(lit), where=base > 1e-5)
        return light

    def write(self, start: int, end: int) -> None:
        step = max(STRIP_PIXELS // self.width, 1)
        for first in range(start, end, step):
            self._write_strip(first, min(first + step, end))

    def _write_strip(self, start: int, end: int) -> None:
        view = self.engine.active_view_get()
        result = self.engine.begin_result(
            0, start, self.width, end - start, layer=self.layer, view=view
        )
        targets = {target.name: target for target in result.layers[0].passes}
        for each in self.passes:
            if target := targets.get(each.name):
                pixels = self._rows(each.source, slice(start, end))
                pixels = pixels[..., each.first : each.first + target.channels]
                if pixels.shape[2] != target.channels:
                    pixels = np.repeat(pixels, target.channels, axis=2)
                shape = (-1,) if bpy.app.version >= (4, 1) else (-1, target.channels)
                target.rect.foreach_set(np.ascontiguousarray(pixels).reshape(shape))
        self.engine.end_result(result)
