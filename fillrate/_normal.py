"""Section 5's geometry for normal demand: Figure 1, and the approximations (9)-(12)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ._checks import Numbers, plain
from ._families import phi


class Regions(NamedTuple):
    """What the regions of Figure 1 contribute to the fill rate. The three sum to (8).

    Attributes
    ----------
    a1 : float
        The band between :math:`x = b(0, L)` and :math:`x = b(\\tau, L+1)`. It is empty when
        the level is so small that the second line lies below the first.
    a2 : float
        The part above both lines.
    a3 : float
        The part below :math:`x = b(0, L)`.
    """

    a1: Numbers
    a2: Numbers
    a3: Numbers


def b(a: Numbers, periods: Numbers, mean: Numbers, sd: Numbers) -> Numbers:
    """The amount a, in standard deviations above the mean demand of that many periods."""
    return (a - periods * mean) / (sd * np.sqrt(periods))


def regions(level: Numbers, L: Numbers, mean: Numbers, sd: Numbers) -> Regions:
    def between(low: Numbers, high: Numbers, periods: Numbers) -> Numbers:
        """∫ min(level, a(x))⁺ φ(x) dx, where a(x) is the line x = b(a, periods)."""
        zero, full = (np.clip(b(a, periods, mean, sd), low, high) for a in (0, level))
        sloped = periods * mean * (special.ndtr(full) - special.ndtr(zero))
        sloped += sd * np.sqrt(periods) * (phi(zero) - phi(full))
        return sloped + level * (special.ndtr(-full) - special.ndtr(-high))

    def share(low: Numbers, high: Numbers) -> Numbers:
        return plain(np.maximum(between(low, high, L + 1) - between(low, high, L), 0) / mean)

    level = np.maximum(level, 0)
    bottom = b(0, L, mean, sd)
    top = np.maximum(b(level, L + 1, mean, sd), bottom)
    return Regions(share(bottom, top), share(top, np.inf), share(-np.inf, bottom))


def correction(L: Numbers, mean: Numbers, sd: Numbers, longer: bool) -> Numbers:
    """What (9), or the `longer` (10), adds to the cycle service level."""
    below = special.ndtr(b(0, L, mean, sd))
    return L * below - (L + 1) * special.ndtr(b(0, L + 1, mean, sd)) if longer else -below
