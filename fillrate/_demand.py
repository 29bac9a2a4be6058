"""What every kind of demand offers to the systems."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._accuracy import Bracket, limit
from ._checks import Array, Numbers
from ._law import TIE, Law


class Demand(ABC):
    """The law of one period's demand :math:`D`: the base of every demand type.

    Attributes
    ----------
    mean : float or array
        The mean :math:`\\mu`.
    sd : float or array
        The standard deviation :math:`\\sigma`.
    """

    mean: Numbers
    sd: Numbers
    _shape: tuple[int, ...] = ()
    _step: float = 0.0  # the spacing of the possible values; 0 if they have none
    _integer: bool = False
    _lumpy: bool = False  # single values carry weight, however wide the law is
    _maximum: float = math.inf

    def cdf(self, x: ArrayLike) -> Numbers:
        """The distribution function :math:`G(x) = P(D \\le x)`.

        Examples
        --------
        >>> fr.Discrete([0.25, 0.25, 0.5]).cdf([0, 1, 2])
        array([0.25, 0.5 , 1.  ])
        """
        return checks.plain(1 - self._sf(checks.numbers("x", x)))

    @abstractmethod
    def _sf(self, x: Numbers) -> Numbers:
        """P(D > x)."""

    @abstractmethod
    def _loss(self, x: Numbers) -> Numbers:
        """E(D - x)⁺, for x ≥ 0."""

    @abstractmethod
    def _draw(self, rng: np.random.Generator, size: int) -> Array:
        """Independent demands."""

    @property
    @abstractmethod
    def _range(self) -> tuple[float, float]:
        """An interval that holds all but about 1e-14 of the probability and of the mean."""

    def _take(self, shape: tuple[int, ...], index: Any) -> Demand:
        """The items at flat positions `index`, once the parameters are broadcast to `shape`."""
        return self

    def _physical(self) -> Demand:
        """This demand as a chain or a simulation sees it: one item, never negative."""
        return self

    @property
    def _continuous(self) -> bool:
        """Whether no single value above 0 carries weight."""
        return not (self._step or self._lumpy)

    @property
    def _spread(self) -> float:
        """About the standard deviation, but finite whenever the mean is."""
        return 2.5 * float(self._loss(self.mean))

    def _width(self, top: float) -> float:
        """The width of the part of the range that matters to levels up to `top`."""
        low, high = self._range
        return min(high - low, top) or self.mean

    def _law(self, step: float, top: float) -> Law:
        """Demand on a grid, for values up to `top`.

        A value between two grid points is shared between them so that the mean stays exact.
        The chance of passing a grid point is then the average of P(D > x) over the next step.
        """
        low, high = self._range
        cells = max(math.ceil((min(high, top) - low) / step - TIE), 0) + 4
        limit(cells)
        exact = step == self._step
        if exact:
            beyond = self._sf(low + step * (np.arange(cells) + 0.5))
        else:
            beyond = -np.diff(self._loss(low + step * np.arange(cells + 1))) / step
        return Law(step, np.array([low]), -np.diff(beyond, prepend=1)[None], self.mean, exact)

    def _read_cdf(self, law: Law, x: Numbers, roundings: int) -> Numbers:
        """P(X ≤ x), where `law` stands for X after that many roundings to its grid."""
        if law.exact:
            return law.cdf(x)
        if not self._lumpy:
            return law.smooth_cdf(x + self._step / 2)  # a whole number owns half a step each way
        blur = law.step * (roundings + 1)  # a jump this near to x may belong on either side
        return Bracket(law.cdf(x - blur), law.cdf(x + blur))
