"""What flows along a tree's links, as far as it is numbers."""

from ..native.graph import Link as Value
from ..native.graph import literal, nth, number, vector

__all__ = ["HALF", "ONE", "TWO", "ZERO", "Value", "literal", "nth", "number", "vector"]

ZERO, HALF, ONE, TWO = map(number, (0, 0.5, 1, 2))


class Unlinked(Value):
    """The value of a group's input that has no link. A socket that hides its value ignores it."""


class Grey(Value):
    """A colour whose three parts are known to be equal."""


class Missing(Value):
    """The stand-in colour of an image that cannot be read."""
