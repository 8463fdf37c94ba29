"""Runs the programs that are compared, and makes their scenes once."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
WORK = BUILD / "bench"
SHARED = BUILD.parent.parent / "shared" / "bench"
ASSETS = SHARED.parent / "assets"

Command = Sequence[str | Path]
Figures = dict[str, float]


class TooSlow(Exception):
    pass


def run(command: Command, limit: float | None = None) -> str:
    environment = {**os.environ, "BLENDER_USER_SCRIPTS": str(WORK / "scripts")}
    with subprocess.Popen(
        command,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            output = process.communicate(timeout=limit)[0]
        except BaseException as reason:
            os.killpg(process.pid, signal.SIGKILL)
            if isinstance(reason, subprocess.TimeoutExpired):
                raise TooSlow from None
            raise
    if process.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{output[-1500:]}")
    return output


def blender_script(script: Path) -> list[str | Path]:
    return ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", script, "--"]


def blenders() -> dict[str, list[str | Path]]:
    """How to run in_blender.py in the installed Blender, and in the newest from PyPI."""
    script = HERE / "in_blender.py"
    version = re.findall(r"Blender (\d+\.\d+)", run(["blender", "--version"]))[0]
    found = {version: blender_script(script)}
    for marker in sorted(Path(os.environ["INKRAY_CACHE"]).glob("bpy-*/complete"))[-1:]:
        found[marker.parent.name.removeprefix("bpy-")] = [
            marker.parent / "bin/python",
            script,
            "--",
        ]
    return found


def install_addon() -> None:
    addons = WORK / "scripts" / "addons"
    shutil.rmtree(addons, ignore_errors=True)
    zipfile.ZipFile(BUILD / "inkray-blender.zip").extractall(addons)


def made(name: str, command: Command) -> Path:
    """The file, which `command` makes from its last argument if it is not there yet."""
    path = WORK / name
    if not path.exists():
        print(f"Making {name}", file=sys.stderr)
        unfinished = path.with_stem("unfinished")
        run([*command, unfinished])
        unfinished.rename(path)
    return path


def blend(scene: str) -> Path:
    if scene == "heads":
        return made("heads.blend", [*blender_script(SHARED / "heads.py"), "blend", "--out"])
    script = "node_trees.py" if scene in ("procedural", "many") else "scenes.py"
    return made(f"{scene}.blend", [*blender_script(HERE / script), scene])


def heads_gltf(action: str = "export") -> Path:
    return made(f"{action}.glb", [*blender_script(HERE / "in_blender.py"), action, blend("heads")])


def in_blender(command: Command, action: str, scene: str, limit: float | None = None) -> Figures:
    wrapper = ["xvfb-run", "-a"] if action == "lineart" else []
    output = run([*wrapper, *command, action, blend(scene)], limit)
    return dict(json.loads(re.findall(r"RESULT (.*)", output)[0]))


def bare_rays(
    samples_per_axis: int, threads: int | None = None, triangles: Path | None = None
) -> Figures:
    """On heads, unless other triangles are given."""
    flags = ["-O3", "-march=native", "-fopenmp", "-lembree3", "-lm"]
    program = made("bare_rays", ["cc", SHARED / "bare_rays.c", *flags, "-o"])
    heads = [*blender_script(SHARED / "heads.py"), "triangles", "--out"]
    triangles = triangles or made("heads.f32", heads)
    limit = ["env", f"OMP_NUM_THREADS={threads}"] if threads else []
    return dict(json.loads(run([*limit, program, triangles, str(samples_per_axis)])))


def tool(scene: Path, *flags: str, output: str = "out.exr") -> Figures:
    """The tool's --stats, and its peak memory in MB."""
    command: Command = [BUILD / "inkray", "render", scene, "-o", WORK / output, "--stats", *flags]
    log = WORK / "stderr.txt"
    with (
        log.open("w") as messages,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages) as process,
    ):
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"inkray failed on {scene}:\n{log.read_text()[-1500:]}")
    return {**json.loads(printed), "memory": usage.ru_maxrss * 1024 / 1e6}
