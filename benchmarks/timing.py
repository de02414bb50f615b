"""What the benchmarks share. Each of the other modules has `measure()`, which yields rows."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    case: str
    ours: str
    beside: str
    ratio: str
    aim: str
    met: bool


def best_times(*tasks: Callable[[], object], rounds: int = 9, seconds: float = 0) -> list[float]:
    """Return each task's best time in seconds. They take turns, so noise falls on all alike.

    A shared machine is slow for seconds on end, so a close race goes on for so many `seconds`. In
    that, each runs twice a turn: the first run pays to win back the processor's caches.
    """
    best, end = [float("inf")] * len(tasks), time.perf_counter() + seconds
    while (rounds := rounds - 1) >= 0 or time.perf_counter() < end:
        for i, task in enumerate(tasks):
            for _ in range(2 if seconds else 1):
                start = time.perf_counter()
                task()
                best[i] = min(best[i], time.perf_counter() - start)
    return best


def duration(seconds: float) -> str:
    for scale, unit in ((1, "s"), (1e-3, "ms")):
        if seconds >= scale:
            return f"{seconds / scale:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def faster(case: str, ours: float, peer: str, theirs: float, times: float) -> Row:
    """A row for the aim of being at least so many times as fast as a peer."""
    ratio = theirs / ours
    beside = f"{peer}, {duration(theirs)}"
    return Row(case, duration(ours), beside, f"{ratio:.3g}× as fast", f"{times:g}×", ratio >= times)


def costs(case: str, ours: float, yardstick: str, theirs: float, most: float) -> Row:
    """A row for the aim of costing at most so many times a yardstick."""
    ratio = ours / theirs
    beside = f"{yardstick}, {duration(theirs)}"
    return Row(case, duration(ours), beside, f"costs {ratio:.3g}×", f"{most:g}×", ratio <= most)


def within(case: str, seconds: float, most: float) -> Row:
    """A row for a task that has no peer, only a limit to the user's patience."""
    return Row(case, duration(seconds), "", "", duration(most), seconds <= most)
