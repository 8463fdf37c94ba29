import os
import subprocess
import sys

HANGING = """
import ctypes, pytest

@pytest.mark.parametrize("case", ["stuck"])
def test_in_c(case):
    lock = ctypes.create_string_buffer(64)
    for _ in range(2):
        ctypes.CDLL(None).pthread_mutex_lock(lock)
"""


def test_a_test_that_hangs_in_c_fails_with_its_name(root, tmp_path):
    (tmp_path / "test_hanging.py").write_text(HANGING)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "time_limit", "-p", "no:cacheprovider"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(root / "tests"), "INKRAY_TEST_SECONDS": "0.5"},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 1
    assert "HUNG: test_hanging.py::test_in_c[stuck]" in done.stdout


def test_the_limit_is_on(request):
    assert request.config.pluginmanager.has_plugin("time_limit")
