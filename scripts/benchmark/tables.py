"""Takes medians, and prints them as the rows of tables."""

import argparse
import statistics
from collections.abc import Callable

from programs import Figures, TooSlow


def medians(runs: int, jobs: dict[str, Callable[[], Figures]]) -> dict[str, Figures]:
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(runs)]
    return {
        name: {key: statistics.median(one[name][key] for one in rounds) for key in figures}
        for name, figures in rounds[0].items()
    }


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["--:"] * (len(cells) - 1))


def ratio(what: str, ours: float, theirs: float, target: float, at_least: bool = False) -> None:
    value = ours / theirs
    met = value >= target if at_least else value <= target
    goal = f"{'at least' if at_least else 'at most'} {target:g}" + ("" if met else ": **missed**")
    row(what, f"{ours:.3g}", f"{theirs:.3g}", f"{value:.2f}", goal)


def time_peer(options: argparse.Namespace, job: Callable[..., Figures]) -> tuple[float, str]:
    """Seconds, and "over " if that is only when it was stopped."""
    try:
        runs = [job(limit=options.limit)["still"] for _ in range(options.peer_runs)]
    except TooSlow:
        return options.limit, "over "
    return statistics.median(runs), ""
