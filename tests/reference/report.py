"""Builds the comparison report; scripts/report runs this. Exits 1 if a comparison fails."""

import argparse
import sys
from pathlib import Path

from support.native import library

from . import example, models, page, peers, regression
from .page import Section


def sections():
    yield Section(
        "Models against their formulas",
        "Each model on a sphere under one sun, against its formula evaluated in NumPy on the exact "
        "sphere. Pixels on a band's edge are left out.",
        [models.compare(name) for name in models.NAMES],
    )
    blender = f"Blender {peers.renders().version}" if peers.available() else "no Blender"
    yield Section(
        "Geometry against Cycles",
        f"One .blend, rendered by both engines in {blender}, with 16 samples and a box filter.",
        [compare() for compare in peers.CYCLES if peers.available()],
    )
    yield Section(
        "Lines against Freestyle",
        "The same .blend. Precision is the share of our ink that lies near Freestyle's; recall is "
        "the share of Freestyle's that lies near ours.",
        [peers.lines()] if peers.available() else [],
    )
    yield Section(
        "One scene in every model and style",
        "The example scene at default settings, against 64 samples in every pixel.",
        [example.compare(look) for look in example.looks()],
    )
    yield Section(
        "Stored regression images",
        "These guard against change. Accept one with scripts/report --accept.",
        [regression.compare(name) for name in regression.SCENES],
    )


def main():
    parser = argparse.ArgumentParser(prog="scripts/report")
    parser.add_argument("folder", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--accept", action="store_true", help="store the images that changed")
    arguments = parser.parse_args()
    if arguments.accept:
        regression.accept()
        return 0
    built = list(sections())
    faults = [f"{c.name}: {f}" for s in built for c in s.comparisons for f in c.faults()]
    title = f"Inkray {library().version}: comparison report"
    print(*faults, page.write(arguments.folder, title, built), sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
