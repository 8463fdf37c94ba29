"""What colour nodes compute. Each takes one colour or a whole image, with RGB as the last axis."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..snapshot import Array

RGB = tuple[float, ...]
LUMINANCE = (0.2126, 0.7152, 0.0722)


class Operation(NamedTuple):
    """A function of one colour, with its other arguments. Equal ones can share a baked image."""

    function: Callable[..., Array]
    arguments: tuple[Any, ...] = ()

    def __call__(self, colors: Any) -> Array:
        with np.errstate(all="ignore"):
            result = self.function(np.asarray(colors, np.float32), *self.arguments)
        return np.nan_to_num(result, posinf=0, neginf=0)


def _grey(values: Array) -> Array:
    return np.repeat(values[..., None], 3, axis=-1)


def scale(x: Array, factor: RGB) -> Array:
    return x * np.array(factor, np.float32)


def transform(x: Array, rows: tuple[RGB, ...]) -> Array:
    return x @ np.array(rows, np.float32)


def luminance(x: Array) -> Array:
    return _grey(x @ np.array(LUMINANCE, np.float32))


def channel(x: Array, index: int) -> Array:
    return _grey(x[..., index])


def clamp(x: Array, low: float = 0, high: float = 1) -> Array:
    return np.clip(x, low, high)


def invert(x: Array, amount: float = 1) -> Array:
    return np.asarray(x + (1 - 2 * x) * amount)


def gamma(x: Array, exponent: float) -> Array:
    return np.where(x > 0, np.abs(x) ** exponent, x)


def bright_contrast(x: Array, bright: float, contrast: float) -> Array:
    return np.maximum((1 + contrast) * x + bright - contrast / 2, 0)


def hue_saturation(x: Array, hue: float, saturation: float, value: float, amount: float) -> Array:
    red, green, blue = np.moveaxis(x, -1, 0)
    high = x.max(axis=-1)
    span = high - x.min(axis=-1)
    sector = np.select(
        [span == 0, red == high, green == high],
        [0, (green - blue) / span, 2 + (blue - red) / span],
        4 + (red - green) / span,
    )
    sector = sector + 6 * (hue - 0.5)
    purity = np.clip(np.where(high > 0, span / high, 0) * saturation, 0, 1)
    place = (sector[..., None] + np.array((5, 3, 1), np.float32)) % 6
    dip = np.clip(np.minimum(place, 4 - place), 0, 1)
    changed = (high * value)[..., None] * (1 - purity[..., None] * dip)
    return clamp(x + (changed - x) * amount, 0, np.inf)


def look_up(x: Array, rows: tuple[RGB, ...]) -> Array:
    """Each channel through its own curve, sampled evenly from 0 to 1."""
    places, columns = np.linspace(0, 1, len(rows)), np.transpose(rows)
    return np.stack([np.interp(x[..., i], places, columns[i]) for i in range(3)], axis=-1)


def steps(x: Array, starts: tuple[float, ...], colors: tuple[RGB, ...]) -> Array:
    return np.array(colors, np.float32)[np.searchsorted(starts[1:], x[..., 0], side="right")]


def _screen(a: Array, b: Array) -> Array:
    return 1 - (1 - a) * (1 - b)


BLENDS: dict[str, Callable[[Array, Array], Array]] = {
    "MIX": lambda a, b: b,
    "MULTIPLY": np.multiply,
    "ADD": np.add,
    "SUBTRACT": np.subtract,
    "DIVIDE": lambda a, b: np.where(b != 0, a / b, a),
    "DARKEN": np.minimum,
    "LIGHTEN": np.maximum,
    "DIFFERENCE": lambda a, b: np.abs(a - b),
    "SCREEN": _screen,
    "OVERLAY": lambda a, b: np.where(a < 0.5, 2 * a * b, 2 * _screen(a, b) - 1),
    "SOFT_LIGHT": lambda a, b: (1 - a) * a * b + a * _screen(a, b),
    "LINEAR_LIGHT": lambda a, b: a + 2 * b - 1,
}

MATH: dict[str, Callable[..., Array]] = {
    "ADD": np.add,
    "SUBTRACT": np.subtract,
    "MULTIPLY": np.multiply,
    "DIVIDE": np.divide,
    "MULTIPLY_ADD": lambda a, b, c: a * b + c,
    "POWER": np.power,
    "SQRT": np.sqrt,
    "ABSOLUTE": np.abs,
    "MINIMUM": np.minimum,
    "MAXIMUM": np.maximum,
    "GREATER_THAN": lambda a, b: (a > b).astype(np.float32),
    "LESS_THAN": lambda a, b: (a < b).astype(np.float32),
    "ROUND": lambda a: np.floor(a + 0.5),
}


def _fill_in(x: Array, inputs: tuple[RGB | None, ...]) -> list[Array]:
    return [x if each is None else np.array(each, np.float32) for each in inputs]


def mix(x: Array, blend: str, *inputs: RGB | None) -> Array:
    """The inputs are the factor and the two colours; None stands for `x`."""
    factor, a, b = _fill_in(x, inputs)
    return a + (BLENDS[blend](a, b) - a) * np.clip(factor, 0, 1)  # type: ignore[no-any-return]


def math(x: Array, name: str, *inputs: RGB | None) -> Array:
    return MATH[name](*_fill_in(x, inputs))


def is_threshold(operation: Operation) -> bool:
    names = ("GREATER_THAN", "LESS_THAN", "ROUND")
    return operation.function is math and operation.arguments[0] in names
