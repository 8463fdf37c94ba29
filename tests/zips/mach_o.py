"""Reads the arm64 part of a macOS library, which binutils cannot."""

import hashlib
import struct

ARM64 = 0x0100000C
LC_SYMTAB, LC_LOAD_DYLIB, LC_CODE_SIGNATURE, LC_BUILD_VERSION = 0x2, 0xC, 0x1D, 0x32


class MachO:
    def __init__(self, path):
        data = path.read_bytes()
        magic, count = struct.unpack_from(">II", data)
        if magic == 0xCAFEBABE:  # several processors in one file
            parts = struct.iter_unpack(">I4xII4x", data[8 : 8 + 20 * count])
            data = next(data[at : at + size] for cpu, at, size in parts if cpu == ARM64)
        magic, cpu, count = struct.unpack_from("<II8xI", data)
        assert (magic, cpu) == (0xFEEDFACF, ARM64)
        self.data, self.commands, at = data, [], 32
        for _ in range(count):
            kind, size = struct.unpack_from("<II", data, at)
            self.commands.append((kind, at))
            at += size

    def _find(self, wanted, layout):
        found = [at for kind, at in self.commands if kind == wanted]
        return [(at, *struct.unpack_from(layout, self.data, at + 8)) for at in found]

    def _text(self, at):
        return self.data[at : self.data.index(0, at)].decode()

    def needed(self):
        return {self._text(at + name) for at, name in self._find(LC_LOAD_DYLIB, "<I")}

    def oldest_macos(self):
        return self._find(LC_BUILD_VERSION, "<4xI")[0][1] >> 16

    def symbols(self, defined):
        """The external ones."""
        ((_, at, count, texts),) = self._find(LC_SYMTAB, "<III")
        entries = struct.iter_unpack("<IB11x", self.data[at : at + 16 * count])
        wanted = 0x0F if defined else 0x01
        return {self._text(texts + name)[1:] for name, kind in entries if kind == wanted}

    def signature_holds(self):
        """macOS on ARM kills a process that loads a page whose hash is wrong."""
        ((_, start),) = self._find(LC_CODE_SIGNATURE, "<I")
        directory = start + struct.unpack_from(">I", self.data, start + 16)[0]
        hashes, pages, end, size, page_bits = struct.unpack_from(
            ">16xI8xIIB2xB", self.data, directory
        )
        digest, code = hashlib.sha256 if size == 32 else hashlib.sha1, self.data[:end]
        found = (digest(code[i << page_bits : i + 1 << page_bits]).digest() for i in range(pages))
        return pages > 0 and self.data.startswith(b"".join(found), directory + hashes)
