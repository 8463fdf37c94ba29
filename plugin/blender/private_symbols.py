"""Renames the symbols that bundled libraries share, so that they cannot bind to Blender's.

Blender has its own Embree and TBB, under the same names and ahead in the loader's search.
RTLD_DEEPBIND would also pass over the malloc that Blender puts in place of libc's, and so crash.
Debian 12's patchelf cannot rename symbols, but they can be renamed where they stand: the loader
finds a name by its GNU hash, h = 33 h + c, and adding 1 to one character while taking 33 from the
next leaves that as it was. "rtcNewDevice" becomes "sScNewDevice".
"""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

SHT_DYNSYM, SHT_GNU_HASH = 11, 0x6FFFFFF6
SHN_UNDEF, SHN_ABS = 0, 0xFFF1


class Symbol(NamedTuple):
    name: bytes
    offset: int  # of the name in the file
    is_defined: bool


def _symbols(elf: bytes) -> Iterator[Symbol]:
    if elf[:6] != b"\x7fELF\x02\x01":
        raise ValueError("Only 64-bit little-endian ELF libraries can be bundled.")
    (table,) = struct.unpack_from("<Q", elf, 0x28)
    size, count = struct.unpack_from("<HH", elf, 0x3A)
    # Each section's type, offset, size and link.
    sections = [struct.unpack_from("<4xI16xQQI", elf, table + i * size) for i in range(count)]
    by_type = {section[0]: section for section in sections}
    if SHT_GNU_HASH not in by_type:
        raise ValueError("A bundled library must be linked with --hash-style=gnu.")
    _, start, length, link = by_type[SHT_DYNSYM]
    for name, section in struct.iter_unpack("<I2xH16x", elf[start : start + length]):
        offset = sections[link][1] + name
        if name and section != SHN_ABS:  # those only name versions
            yield Symbol(elf[offset : elf.index(0, offset)], offset, section != SHN_UNDEF)


def private_name(name: bytes) -> bytes:
    return bytes((name[0] + 1, name[1] - 33)) + name[2:]


def defined_in(path: Path) -> set[bytes]:
    return {symbol.name for symbol in _symbols(path.read_bytes()) if symbol.is_defined}


def rename(path: Path, names: set[bytes]) -> None:
    original = path.read_bytes()
    elf = bytearray(original)
    wanted = []
    for name, offset, _ in _symbols(original):
        wanted.append(private_name(name) if name in names else name)
        if name in names:
            elf[offset : offset + 2] = wanted[-1][:2]
    # The linker stores a name that ends another only once.
    if [symbol.name for symbol in _symbols(bytes(elf))] != wanted:
        raise ValueError(f"Two symbols of {path.name} overlap, and only one is to be renamed.")
    path.write_bytes(elf)
