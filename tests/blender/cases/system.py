"""What the cases ask of the operating system, on Linux and on Windows."""

import ctypes
import os
import sys
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"


def flush_c_streams():
    ctypes.CDLL("ucrtbase" if IS_WINDOWS else None).fflush(None)


def is_loaded(library):
    if IS_WINDOWS:
        return bool(ctypes.windll.kernel32.GetModuleHandleW(str(library)))
    return str(library) in Path("/proc/self/maps").read_text("utf-8")


def resident_bytes():
    if not IS_WINDOWS:
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
    counters = (ctypes.c_size_t * 9)()  # PROCESS_MEMORY_COUNTERS; the third is WorkingSetSize
    this_process = ctypes.c_void_p(-1)
    ctypes.windll.kernel32.K32GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
    assert counters[2]
    return counters[2]
