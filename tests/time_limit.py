"""Ends the run, naming the test, when one takes too long.

No exception can interrupt a render that hangs in C, so a second thread ends the whole process.
"""

import contextlib
import faulthandler
import os
import signal
import threading
from pathlib import Path

import pytest

SECONDS = float(os.environ.get("INKRAY_TEST_SECONDS", 600))


def descendants(pid):
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                yield from descendants(int(stat.parent.name))
                yield int(stat.parent.name)


def give_up(item):
    item.config.pluginmanager.getplugin("capturemanager").suspend(in_=True)
    print(f"\nHUNG: {item.nodeid} took over {SECONDS:g} s", flush=True)
    faulthandler.dump_traceback(1)
    for pid in list(descendants(os.getpid())):
        with contextlib.suppress(OSError):
            os.kill(pid, signal.SIGKILL)
    os._exit(1)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    timer = threading.Timer(SECONDS, give_up, [item])
    timer.start()
    try:
        return (yield)
    finally:
        timer.cancel()
