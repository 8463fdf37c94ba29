"""Loads the library that the add-on carries."""

import sys
from functools import cache

from . import platforms
from .native import Library

ENGINE = "INKRAY"
PACKAGE = __package__

failure = ""  # why the library did not load


@cache
def library() -> Library:
    return Library(platforms.library_path())


def load() -> bool:
    global failure
    failure = ""
    try:
        library()
    except OSError as error:
        failure = f"Inkray cannot load its library: {error}."
        print(failure, file=sys.stderr)
    return not failure
