"""The stopwatch that both environments use."""

import statistics
import timeit
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    """The median of five timings after a warm-up, each lasting at least 0.2 s."""
    timer = timeit.Timer(work)
    count, _ = timer.autorange()
    return statistics.median(timer.repeat(5, count)) / count
