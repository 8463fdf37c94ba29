"""Loads the library that the add-on carries."""

import sys
from functools import cache
from pathlib import Path

from .native import Library

ENGINE = "INKRAY"
PACKAGE = __package__

failure = ""  # why the library did not load


@cache
def library() -> Library:
    return Library(Path(__file__).parent / "lib" / "libinkray.so")


def load() -> bool:
    global failure
    failure = ""
    try:
        library()
    except OSError as error:
        reason = error if sys.platform == "linux" else "this zip is built for Linux"
        failure = f"Inkray cannot load its library: {reason}."
        print(failure, file=sys.stderr)
    return not failure
