"""Finds each Blender and keeps it running, apart from the user's own set-up."""

import json
import os
import select
import shutil
import subprocess
from pathlib import Path

import pytest
from support import zips

CACHE = Path(
    os.environ.get("INKRAY_CACHE")
    or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "inkray")
)
UNDER_WINE = zips.is_for_windows(zips.UNDER_TEST)
BLENDERS = ("bpy-4.5-windows",) if UNDER_WINE else ("blender", "bpy-4.5", "bpy-5.2")
SECONDS = 300


def command_of(name, script):
    if name == "blender":
        if not shutil.which(name):
            pytest.skip("no blender is on PATH")
        return [name, "-b", "--factory-startup", "--python-exit-code", "1", "--python", script]
    if not (CACHE / name / "complete").exists():
        installer = "prove-zips windows" if name.endswith("windows") else "fetch-blenders"
        pytest.skip(f"{name} is not installed: run scripts/{installer}")
    return [CACHE / name / "bin" / "python", script]


def environment_of(folder, build, root):
    """Keeps Blender away from the user's own preferences, add-ons and display."""
    home = folder / "тест 日本語"
    for name in ("scripts/addons", "config", "extensions", "tmp"):
        (home / name).mkdir(parents=True, exist_ok=True)
    # Grease Pencil needs OpenGL, which Wine has only on a display. scripts/prove-zips gives one.
    hidden = ("WAYLAND_DISPLAY",) if UNDER_WINE else ("DISPLAY", "WAYLAND_DISPLAY")
    return {
        **{k: v for k, v in os.environ.items() if k not in hidden},
        "BLENDER_USER_RESOURCES": str(home),
        "BLENDER_USER_SCRIPTS": str(home / "scripts"),
        "BLENDER_USER_CONFIG": str(home / "config"),
        "TMPDIR": str(home / "tmp"),
        "MALLOC_CONF": "dirty_decay_ms:0",  # or memory that jemalloc keeps would look like a leak
        "INKRAY_BUILD": str(build),
        "INKRAY_ZIP": str(zips.UNDER_TEST),
        "INKRAY_SHARED": str(root.parent / "shared"),
    }


class Blender:
    """Runs cases in serve.py. After a crash, the next case gets a new process."""

    def __init__(self, command, environment, log):
        self.command, self.environment, self.log = command, environment, log
        self.process = None

    def start(self):
        # A pipe with a name, because a program under Wine inherits no others.
        pipe = self.log.with_name("replies")
        pipe.unlink(missing_ok=True)
        os.mkfifo(pipe)
        self.replies = os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK))
        os.set_blocking(self.replies.fileno(), True)
        # Blender holds this end from its start, so that a crash at any time ends the pipe.
        writer = os.open(pipe, os.O_WRONLY)
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                env={**self.environment, "INKRAY_REPLIES": str(pipe)},
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=[writer],
            )
        os.close(writer)
        self.version = self._reply()["version"]

    def stop(self):
        process, self.process = self.process, None
        if process:
            self.replies.close()
            process.stdin.close()
            try:
                return process.wait(30)
            finally:
                process.kill()

    def run(self, case, folder):
        if self.process is None:
            self.start()
        start = self.log.stat().st_size
        self.process.stdin.write(json.dumps({"case": case, "folder": str(folder)}).encode() + b"\n")
        self.process.stdin.flush()
        reply = self._reply()
        lines = self.log.read_bytes()[start:].decode(errors="replace").splitlines()
        print(*[line for line in lines if line and not line.startswith("Fra:")][-60:], sep="\n")
        if "skip" in reply:
            pytest.skip(reply["skip"])
        if "error" in reply:
            pytest.fail(reply["error"], pytrace=False)

    def _reply(self):
        line = self.replies.readline() if select.select([self.replies], [], [], SECONDS)[0] else ""
        if not line:
            self.process.kill()
            self.stop()
            tail = self.log.read_text(errors="replace")[-3000:]
            pytest.fail(f"Blender crashed or hung:\n{tail}", pytrace=False)
        return json.loads(line)
