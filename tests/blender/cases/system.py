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


class HeapEntry(ctypes.Structure):
    """Windows' PROCESS_HEAP_ENTRY."""

    _fields_ = [
        ("address", ctypes.c_void_p),
        ("size", ctypes.c_uint32),
        ("overhead_and_region", ctypes.c_uint16),
        ("flags", ctypes.c_uint16),
        ("details", ctypes.c_uint64 * 3),
    ]
    BUSY = 4


def allocated_bytes_on_windows():
    kernel, runtime = ctypes.windll.kernel32, ctypes.CDLL("ucrtbase")
    runtime._get_heap_handle.restype = ctypes.c_void_p
    heap, entry, total = ctypes.c_void_p(runtime._get_heap_handle()), HeapEntry(), 0
    kernel.HeapLock(heap)
    while kernel.HeapWalk(heap, ctypes.byref(entry)):
        total += entry.size if entry.flags & entry.BUSY else 0
    kernel.HeapUnlock(heap)
    assert total > 10e6, "Blender's memory is not in this heap"
    return total


def used_bytes():
    # Wine 8 reuses freed blocks so poorly that its resident size grows with no leak.
    if IS_WINDOWS:
        return allocated_bytes_on_windows()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
