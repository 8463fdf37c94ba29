"""The loaded library and its tables."""

import ctypes
import os
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

from . import abi
from .abi import Flag, Kind, Status, Type, decode, encode
from .errors import Cancelled, InkrayError


@dataclass(frozen=True)
class Param:
    key: str
    type: Type
    default: str
    choices: tuple[str, ...]
    unit: str
    help: str
    fallback: str
    minimum: float
    maximum: float
    components: int
    kinds: Kind
    flags: Flag


@dataclass(frozen=True)
class Pass:
    name: str
    channels: str
    channel_count: int
    help: str


@dataclass(frozen=True)
class Operation:
    name: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    options: dict[str, list[str]]
    input_count: int
    name_address: int


class Library:
    """Raises OSError, with the loader's reason, if the file cannot be loaded."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.dll = ctypes.CDLL(os.fspath(path))
        try:
            abi.declare(self.dll)
        except AttributeError as error:
            raise OSError(str(error)) from error
        self.version = decode(self.dll.inkVersion())
        self.params = {p.key: p for p in map(self._param_at, range(self.dll.inkParamCount()))}
        self.passes = {p.name: p for p in map(self._pass_at, range(self.dll.inkPassCount()))}
        rows = map(self._operation_at, range(self.dll.inkOperationCount()))
        self.operations = {row.name: row for row in rows}
        names = takewhile(bool, map(self.dll.inkStyleBuiltinName, count()))
        self.styles = [decode(name) for name in names]

    def call(self, name: str, *arguments: Any) -> None:
        """Calls a function that can fail, and raises its error."""
        error = abi.Error()
        status = getattr(self.dll, name)(*arguments, error)
        if status != Status.OK:
            kind = Cancelled if status == Status.CANCELLED else InkrayError
            raise kind(Status(status), decode(error.message))

    def check(self, key: str, text: str) -> None:
        self.call("inkParamCheck", encode(key), encode(text))

    def find_pass(self, name: str) -> Pass:
        if name.startswith("aov."):
            return Pass(name, "RGBA", 4, "")
        info = abi.PassInfo()
        self.call("inkPassFind", encode(name), info)
        return self.passes[decode(info.name)]

    def cryptomatte_id(self, name: str) -> int:
        return int(self.dll.inkCryptomatteId(encode(name)))

    def matches(self, pattern: str, name: str) -> bool:
        return bool(self.dll.inkStyleMatches(encode(pattern), encode(name)))

    def _param_at(self, index: int) -> Param:
        info = abi.ParamInfo()
        self.call("inkParamAt", index, info)
        return Param(
            key=decode(info.key),
            type=Type(info.type),
            default=decode(info.default_text),
            choices=tuple(decode(info.choices).split("|")) if info.choices else (),
            unit=decode(info.unit),
            help=decode(info.help),
            fallback=decode(info.fallback),
            minimum=info.minimum,
            maximum=info.maximum,
            components=info.components,
            kinds=Kind(info.kinds),
            flags=Flag(info.flags),
        )

    def _pass_at(self, index: int) -> Pass:
        info = abi.PassInfo()
        self.call("inkPassAt", index, info)
        return Pass(decode(info.name), decode(info.channels), info.channel_count, decode(info.help))

    def _operation_at(self, index: int) -> Operation:
        info = abi.OperationInfo()
        self.call("inkOperationAt", index, info)
        inputs, outputs = (tuple(decode(text).split()) for text in (info.inputs, info.outputs))
        pairs = (each.split("=") for each in inputs if "=" in each)
        options = {name: choices.split("|") for name, choices in pairs}
        name = decode(ctypes.string_at(info.name))
        return Operation(name, inputs, outputs, options, len(inputs), info.name)
