"""Styles: lists of settings, for the scene and for items matched by name."""

import os
import weakref
from collections.abc import Iterator
from ctypes import c_char_p, c_void_p
from pathlib import Path
from typing import NamedTuple

from . import abi
from .abi import Kind, decode, encode
from .library import Library


class StyleEntry(NamedTuple):
    kind: Kind
    match: str
    key: str
    text: str | None  # None takes the value back


class Style:
    """From a built-in style's name, a style file or its bytes, or nothing for an empty one."""

    def __init__(self, library: Library, source: str | bytes | Path | None = None) -> None:
        self.library = library
        self.handle = c_void_p()
        if isinstance(source, bytes):
            library.call("inkStyleParse", source, len(source), self.handle)
        elif isinstance(source, Path):
            library.call("inkStyleLoad", os.fsencode(source), self.handle)
        else:
            library.call("inkStyleCreate", None if source is None else encode(source), self.handle)
        weakref.finalize(self, library.dll.inkStyleDestroy, self.handle)

    def add(self, kind: Kind, match: str, key: str, text: str | None) -> None:
        value = None if text is None else encode(text)
        entry = abi.StyleEntry(kind=kind, match=encode(match), key=encode(key), text=value)
        self.library.call("inkStyleAdd", self.handle, entry)

    def __iter__(self) -> Iterator[StyleEntry]:
        for index in range(self.library.dll.inkStyleCount(self.handle)):
            entry = abi.StyleEntry()
            self.library.call("inkStyleAt", self.handle, index, entry)
            text = None if entry.text is None else decode(entry.text)
            yield StyleEntry(Kind(entry.kind), decode(entry.match or b""), decode(entry.key), text)

    def write(self) -> str:
        text = c_char_p()
        self.library.call("inkStyleWrite", self.handle, text)
        return decode(text.value or b"")
