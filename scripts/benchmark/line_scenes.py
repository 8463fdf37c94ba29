"""Scenes that differ only in the length of their lines."""

import math
from pathlib import Path


def write_discs(path: Path, across: int) -> Path:
    """An OBJ of discs that fill a unit square, each in front of a smaller one.

    Their outlines' length and their triangles both grow as `across` does.
    """
    sides, lines, count = 1440 // across, [], 0
    for cell in range(across**2):
        for radius, z in ((0.4, 0.0), (0.25, -0.01)):
            for side in range(sides):
                angle = 2 * math.pi * side / sides
                x = (cell % across + radius * math.cos(angle)) / across
                y = (cell // across + radius * math.sin(angle)) / across
                lines.append(f"v {x:.6f} {y:.6f} {z}")
            lines += [f"f {count + 1} {count + k} {count + k + 1}" for k in range(2, sides)]
            count += sides
    path.write_text("\n".join(lines) + "\n")
    return path
