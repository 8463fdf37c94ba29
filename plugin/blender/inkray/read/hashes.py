"""The hashes behind Cycles' random numbers for objects, islands and curves."""

from typing import Any

import numpy as np

from ..snapshot import Array

MASK = 0xFFFFFFFF


def hash_name(name: str) -> int:
    total = 0
    for byte in name.encode("utf-8", "replace"):
        total = (total * 37 + (byte - 256 if byte > 127 else byte)) & MASK
    return total


def hash_words(*words: Any) -> Array:
    """The last mix of Bob Jenkins' lookup3, over one to three words or arrays of them."""
    start = 0xDEADBEEF + 4 * len(words) + 13
    state = [(np.asarray(word, np.int64) + start) & MASK for word in (*words, 0, 0)[:3]]
    for step, turn in enumerate((14, 11, 25, 16, 4, 14, 24)):
        target, source = (step + 2) % 3, state[(step + 1) % 3]
        turned = (source << turn | source >> (32 - turn)) & MASK
        state[target] = ((state[target] ^ source) - turned) & MASK
    return np.asarray(state[2])
