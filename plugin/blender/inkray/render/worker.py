"""Renders the viewport on a thread of its own, coarsely at first. Nothing here touches bpy."""

import math
import threading
import time
from typing import NamedTuple

import numpy as np

from .. import native
from ..native.scene import Pixels, Region
from ..snapshot import Snapshot
from .mirror import Mirror

FIRST_PASS_SECONDS = 0.05  # its resolution is lowered to keep to this
MAX_DIVIDER = 8


class View(NamedTuple):
    camera: native.Camera
    width: int
    height: int
    region: Region | None = None  # all else stays clear
    frame: int = 0


class Worker:
    """The thread runs only while there is something to render."""

    def __init__(self, mirror: Mirror) -> None:
        self.mirror = mirror
        self.picture: Pixels | None = None  # bottom row first; replaced, never changed
        self.status = "Starting"
        self.has_failed = False
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._snapshots: list[Snapshot] = []
        self._view: View | None = None
        self._is_stale = False
        self._is_stopped = False
        self._samples: native.Value = 1
        self._seconds_per_pixel = 2e-7

    @property
    def is_busy(self) -> bool:
        return self._thread is not None

    def submit(self, snapshot: Snapshot | None = None, view: View | None = None) -> None:
        with self._lock:
            if snapshot:
                self._snapshots = [snapshot]
            self._view = view or self._view
            self._is_stale = True
            if self._view and not (self._thread or self._is_stopped):
                self._thread = threading.Thread(target=self._run, name="Inkray", daemon=True)
                self._thread.start()

    def stop(self) -> None:
        self._is_stopped = True
        thread = self._thread
        if thread and thread is not threading.current_thread():
            thread.join()

    def _run(self) -> None:
        while True:
            with self._lock:
                if self._is_stopped or not self._is_stale or self._view is None:
                    self._thread = None
                    return
                snapshots, view = self._snapshots, self._view
                self._snapshots, self._is_stale = [], False
            try:
                self._refine(snapshots, view)
            except native.Cancelled:
                pass
            except Exception as error:  # shown in the viewport, as a thread has nobody to raise to
                self.status, self.has_failed, self._is_stopped = str(error), True, True

    def _refine(self, snapshots: list[Snapshot], view: View) -> None:
        for snapshot in snapshots:
            self.mirror.update(snapshot, lambda: self._is_stopped)
            self._samples = snapshot.settings["film.samples"]  # type: ignore[assignment]
        self.status = "Rendering"
        self.mirror.scene.commit(lambda _: self._is_stopped)
        seconds = self._seconds_per_pixel * view.width * view.height
        divider = min(math.ceil(math.sqrt(seconds / FIRST_PASS_SECONDS)), MAX_DIVIDER)
        # The first pass always finishes, or a view that keeps moving would show nothing.
        start = time.monotonic()
        picture = self._render(view, divider, 1, gives_way=False)
        self._seconds_per_pixel = (time.monotonic() - start) / picture[..., 0].size
        if divider > 1:
            self._render(view, 1, 1)
        if self._samples != 1:
            self._render(view, 1, self._samples)
        self.status = "Done"

    def _render(
        self, view: View, divider: int, samples: native.Value, gives_way: bool = True
    ) -> Pixels:
        def should_stop(_done: float) -> bool:
            return self._is_stopped or (gives_way and self._is_stale)

        if should_stop(0):
            raise native.Cancelled(native.Status.CANCELLED, "The view has changed.")
        width, height = max(view.width // divider, 1), max(view.height // divider, 1)
        picture = np.zeros((height, width, 4), np.float32)
        x, y, across, down = view.region or (0, 0, view.width, view.height)
        left, right = (each * width // max(view.width, 1) for each in (x, x + across))
        top, bottom = (each * height // max(view.height, 1) for each in (y, y + down))
        self.mirror.scene.set(native.SCENE, "film.samples", samples)
        if left < right and top < bottom:
            outputs = {"color": picture[::-1][top:bottom, left:right]}
            region = left, top, right - left, bottom - top
            self.mirror.scene.render_into(
                outputs,
                view.camera,
                width,
                height,
                region=region,
                progress=should_stop,
                frame=view.frame,
            )
        self.picture = picture
        return picture
