"""One Blender of each version, with the zip installed into it as a user would."""

from pathlib import Path

import pytest
from blenders import BLENDERS, Blender, command_of, environment_of

versions_run = []


@pytest.fixture(scope="session", params=BLENDERS)
def blender(request, tmp_path_factory, build, root):
    folder = tmp_path_factory.mktemp(request.param)
    command = command_of(request.param, Path(__file__).parent / "serve.py")
    running = Blender(command, environment_of(folder, build, root), folder / "log")
    running.start()
    versions_run.append(running.version)
    yield running
    assert running.stop() in (0, None), "Blender did not quit cleanly"


@pytest.fixture
def environment(tmp_path, build, root):
    """For a Blender of a test's own."""
    return environment_of(tmp_path, build, root)


def pytest_terminal_summary(terminalreporter):
    if versions_run:
        terminalreporter.write_line("The add-on was tested in Blender " + ", ".join(versions_run))
