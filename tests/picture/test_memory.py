"""Memory does not grow with samples times picture size."""

import subprocess
import sys

SCRIPT = """
import resource, sys
from support.shapes import sphere
from support.stage import Stage
from support.views import View

settings = {"film.samples": sys.argv[1], "film.adaptive": False, "lines.enabled": True}
stage = Stage(settings, threads=2)
stage.add(sphere())
stage.render(View(width=int(sys.argv[2]), height=int(sys.argv[2])))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
"""


def test_more_samples_or_pixels_need_no_more_than_the_output(root):
    def peak(samples, size):
        command = [sys.executable, "-c", SCRIPT, str(samples), str(size)]
        return int(subprocess.check_output(command, cwd=root / "tests"))

    small = peak(16, 256)
    # One float kept for each sample would be 17 MB in the first, and 38 MB in the second.
    assert peak(64, 256) - small < 5e6
    assert peak(16, 768) - small < 16 * 768**2 + 12e6
