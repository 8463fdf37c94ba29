"""Fixtures for every Python test. The build is in $INKRAY_BUILD, or else build/."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))


def pytest_configure(config):
    config.pluginmanager.import_plugin("time_limit")


@pytest.fixture(scope="session")
def root():
    """The top of the checkout."""
    return ROOT


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("INKRAY_BUILD", ROOT / "build")).resolve()


@pytest.fixture(scope="session")
def tool(build):
    """The path of the command-line tool."""
    path = build / "inkray"
    assert path.is_file(), f"{path} is not built"
    return path


@pytest.fixture(scope="session")
def inkray(tool):
    """Runs the tool, checks its exit status and returns the finished process."""

    def run(*arguments, status=0, **options):
        options.setdefault("timeout", 300)
        done = subprocess.run(
            [tool, *map(str, arguments)], capture_output=True, encoding="utf-8", **options
        )
        assert done.returncode == status, f"status {done.returncode}: {done.stderr}"
        return done

    return run


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party assets beside the checkout."""
    path = ROOT.parent / "shared"
    if not (path / "assets").is_dir():
        pytest.skip("the third-party assets in ../shared are absent")
    return path
