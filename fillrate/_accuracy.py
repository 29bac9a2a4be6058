"""Refine a computation until it is as accurate as promised, or say that it is not."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ._checks import Numbers, warn

MAX_POINTS = 2**22
"""The longest array a computation may use. It keeps peak memory under 500 MB."""


class AccuracyWarning(UserWarning):
    """A result misses the promised accuracy. The message gives its estimated error."""


class TooLarge(ValueError):
    """The work asked for is past a size limit."""


class Bracket(NamedTuple):
    """An estimate that is known to lie between two values."""

    low: Numbers
    high: Numbers


def limit(points: float, most: float = MAX_POINTS) -> None:
    if points > most:
        raise TooLarge(
            f"This needs about {points:,.0f} grid points, past the size limit of {most:,.0f}. "
            "The levels or capacities span too wide a range for this demand: bring very large "
            "ones down, count demand in larger units, or use simulate()."
        )


def distance(a: Numbers, b: Numbers) -> float:
    """The largest difference: absolute up to 1, relative above it, and 0 where both are inf."""
    a, b = np.nan_to_num(a, nan=np.nan, posinf=1e300), np.nan_to_num(b, nan=np.nan, posinf=1e300)
    return float(np.max(np.abs(a - b) / np.maximum(1, np.abs(a)), initial=0))


def settle(value: Numbers, error: float, tolerance: float) -> Numbers:
    """Return the best value within the size limit, with a warning if it is not good enough."""
    if not error <= tolerance:
        warn(
            f"This result is accurate to about {error:.0e}, not the usual {tolerance:.0e}: "
            "a finer computation would pass the size limit.",
            AccuracyWarning,
        )
    return value


def refine(estimate: Callable[[int], Numbers], tolerance: float) -> Numbers:
    """The limit of estimate(1), estimate(2), estimate(4), ... on ever finer grids.

    A grid's error usually falls fourfold when its step halves, and Richardson extrapolation
    removes that part. Three agreements in a row are required, since one or two can be chance.
    An estimate that is a Bracket is refined until it closes instead.
    """
    values: list[Numbers] = []
    coarse = estimate(1)
    if isinstance(coarse, Bracket):
        with suppress(TooLarge):
            for halvings in itertools.count(1):
                if distance(*coarse) <= tolerance:
                    break
                coarse = estimate(2**halvings)
        return settle(coarse.high, distance(*coarse), tolerance)
    errors = [np.inf] * 3
    for halvings in itertools.count(1):
        try:
            fine = estimate(2**halvings)
        except TooLarge:
            if len(values) < 3:
                raise
            break
        with np.errstate(invalid="ignore"):
            values.append(np.where(np.isinf(fine), fine, fine + (fine - coarse) / 3))
        coarse = fine
        if len(values) > 1:
            errors = [*errors[1:], distance(values[-1], values[-2])]
        if max(errors[0] / 4, errors[1], errors[2] * 10) <= tolerance:
            break
    return settle(values[-1], max(errors[2], errors[1] / 4), tolerance)
