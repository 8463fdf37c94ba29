"""Holds the order of the C code's folders, and the absence of circles among its modules.

A module is a source file with its header. It uses what it includes and, given a build, calls.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# Each folder may use only itself and those before it in its row. docs/architecture.md says why.
LIBRARY = """
    plugin/include bvh
    core/platform core/base core/settings core/scene core/geometry core/graph core/stage core/roles
    core/frame core/chains core/strokes core/page
    core/kernel/simd core/kernel/trace core/kernel/surface core/kernel/patterns core/kernel/nodes
    core/kernel/visibility core/kernel/light core/kernel/shadows core/kernel/material
    core/kernel/screens core/kernel/models core/kernel/shading core/kernel/path core/kernel/lines
    core/kernel/sampling core/kernel core/render plugin/library
"""
TOOL = """
    plugin/include plugin/cli/base plugin/cli/image plugin/cli/asset plugin/cli/gltf
    plugin/cli/fbx plugin/cli/ply plugin/cli/pmx plugin/cli/imported plugin/cli/formats
    plugin/cli/builder plugin/cli/render plugin/cli/commands plugin/cli
"""
ORDERS = [LIBRARY.split(), TOOL.split()]
INCLUDE_FOLDERS = ("", "plugin/cli", "plugin/include")
MOST_MODULES = 14  # in one folder

Use = tuple[Path, Path]  # a file, and one that it uses


def sources(root: Path) -> list[Path]:
    paths = (path for folder in ("bvh", "core", "plugin") for path in (root / folder).rglob("*"))
    suffixes = (".c", ".h", ".cpp", ".hpp", ".def")
    return sorted(path.relative_to(root) for path in paths if path.suffix in suffixes)


def includes(root: Path, files: list[Path]) -> Iterator[Use]:
    for file in files:
        for name in re.findall(r'^#\s*include "(.+)"', (root / file).read_text(), re.MULTILINE):
            for folder in (*INCLUDE_FOLDERS, file.parent):
                if (found := (root / folder / name).resolve()).is_file():
                    yield file, found.relative_to(root.resolve())
                    break


def calls(root: Path, build: Path, files: list[Path]) -> Iterator[Use]:
    homes: dict[str, Path] = {}
    needs: list[tuple[Path, str]] = []
    by_path = {str((root / file).resolve()): file for file in files}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if file := by_path.get(entry["file"]):
            built = Path(entry["directory"], entry["command"].split(" -o ")[1].split()[0])
            listing = subprocess.check_output(["nm", "-gP", built], text=True)
            for symbol, kind, *_ in map(str.split, listing.splitlines()):
                if kind == "U":
                    needs.append((file, symbol))
                elif kind in "TDRB":
                    homes[symbol] = file
    for file, symbol in needs:
        is_public = re.match("ink[A-Z]", symbol) and file.is_relative_to("plugin/cli")
        if symbol in homes and not is_public:
            yield file, homes[symbol]


def may_use(user: Path, used: Path) -> bool:
    a, b = user.parent.as_posix(), used.parent.as_posix()
    return any(a in order and b in order[: order.index(a) + 1] for order in ORDERS)


def faults(root: Path, build: Path | None = None) -> Iterator[str]:
    files = sources(root)
    for folder in sorted({file.parent for file in files}):
        if not any(folder.as_posix() in order for order in ORDERS):
            yield f"{folder} has no place in the order of folders."
        if len({file.stem for file in files if file.parent == folder}) > MOST_MODULES:
            yield f"{folder} has more than {MOST_MODULES} modules."
    graph: dict[Path, set[Path]] = {}
    for user, used in sorted(
        {*includes(root, files), *(calls(root, build, files) if build else ())}
    ):
        if not may_use(user, used):
            yield f"{user} uses {used}, which comes later in the order of folders."
        if user.with_suffix("") != used.with_suffix(""):
            graph.setdefault(user.with_suffix(""), set()).add(used.with_suffix(""))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield "A circle: " + " uses ".join(map(str, reversed(error.args[1])))


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(), *map(Path, sys.argv[1:]))) or None)
