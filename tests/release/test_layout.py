"""scripts/layout.py fails on each thing that it is there to catch."""

import json
import shutil
import subprocess
import sys

import pytest


@pytest.fixture
def lint(root, tmp_path):
    for folder in ("bvh", "core", "plugin"):
        shutil.copytree(root / folder, tmp_path / folder)

    def run(*arguments):
        command = [sys.executable, root / "scripts/layout.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == bool(done.stderr)
        return done.stderr

    assert run() == ""
    return run


@pytest.mark.parametrize(
    ("file", "include", "fault"),
    [
        ("core/scene/mesh.h", "core/stage/glow.h", "mesh.h uses core/stage/glow.h, which comes"),
        ("core/scene/mesh.h", "../frame/camera.h", "uses core/frame/camera.h"),
        ("plugin/cli/main.c", "core/base/error.h", "uses core/base/error.h"),
        ("core/stage/lights.c", "core/stage/exposure.h", "A circle: core/stage/"),
        ("core/new/idea.c", "core/base/error.h", "core/new has no place"),
    ],
)
def test_a_wrong_include_fails(lint, tmp_path, file, include, fault):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    with (tmp_path / file).open("a") as source:
        source.write(f'#include "{include}"\n')
    assert fault in lint()


def test_a_circle_of_calls_fails_with_no_include(lint, tmp_path):
    entries = []
    for name, other in (("ping", "pong"), ("pong", "ping")):
        file = tmp_path / f"core/base/{name}.c"
        file.write_text(f"void {other}(void); void {name}(void) {{ {other}(); }}")
        command = f"cc -o {name}.o -c {file}"
        subprocess.run(command.split(), cwd=tmp_path, check=True)
        entries.append({"file": str(file), "directory": str(tmp_path), "command": command})
    (tmp_path / "compile_commands.json").write_text(json.dumps(entries))
    assert "A circle: core/base/p" in lint(".")
