"""Named demand families. The total demand of several periods stays in the family."""

from __future__ import annotations

import copy
import math
from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _checks as checks
from ._checks import Array, Numbers
from ._demand import Demand


class NegativeDemandWarning(UserWarning):
    """More than 1% of a normal law lies below zero."""


def phi(x: Numbers) -> Numbers:
    """The standard normal density."""
    return np.exp(-0.5 * x * x) * (1 / math.sqrt(2 * math.pi))


class Family(Demand):
    """A demand whose `_sf` and `_loss` have closed forms for the total of n ≥ 1 periods."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self.mean = checks.positive("mean", mean)
        self.sd = checks.positive("sd", sd)
        if not (isinstance(self.mean, float) and isinstance(self.sd, float)):
            self._shape = checks.common_shape(mean=np.shape(self.mean), sd=np.shape(self.sd))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(mean={self.mean!r}, sd={self.sd!r})"

    @abstractmethod
    def _sf(self, x: Numbers, n: int = 1) -> Numbers: ...

    @abstractmethod
    def _loss(self, x: Numbers, n: int = 1) -> Numbers: ...

    def _take(self, shape: tuple[int, ...], index: Any) -> Demand:
        if not self._shape:
            return self
        part = copy.copy(self)
        part.mean = np.broadcast_to(self.mean, shape).ravel()[index]
        part.sd = np.broadcast_to(self.sd, shape).ravel()[index]
        part._shape = part.mean.shape
        return part

    def _physical(self) -> Demand:
        if self._shape:
            raise ValueError(
                "demand must describe one item here, but its parameters are arrays. "
                "Only the formulas of SingleStage take many items at once."
            )
        return self

    @cached_property
    def _range(self) -> tuple[float, float]:
        low = max(self.mean - 8.5 * self.sd, 0.0)
        candidates = self.mean + self.sd * 8 * 1.2 ** np.arange(200)
        negligible = self._loss(candidates) < 1e-15 * min(self.mean, self.sd)
        high = float(candidates[np.argmax(negligible)])
        return low // 1 if self._integer else low, high


class Normal(Family):
    """Normal demand with the given mean and standard deviation. Both may be arrays.

    :class:`SingleStage` follows equation (8), which keeps the law's negative values.
    :class:`Serial` and the simulator count a negative draw as zero. If more than 1% of the law
    is negative (`sd` above 43% of `mean`), a :class:`NegativeDemandWarning` says so.

    Examples
    --------
    >>> fr.Normal(100, 20).cdf(100)
    0.5
    """

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        wide = self.sd * 2.3263478740408408 > self.mean  # the 99% point of the standard normal
        if wide.any() if self._shape else wide:
            share = special.ndtr(-np.min(self.mean / self.sd))
            checks.warn(
                f"{'Up to ' * bool(self._shape)}{share:.1%} of this normal demand is negative, "
                "so its fill rates may mislead. Gamma(mean, sd) is never negative.",
                NegativeDemandWarning,
            )

    def _sf(self, x: Numbers, n: int = 1) -> Numbers:
        return special.ndtr((n * self.mean - x) / (self.sd * math.sqrt(n)))

    def _loss(self, x: Numbers, n: int = 1) -> Numbers:
        sd = self.sd * math.sqrt(n)
        z = (n * self.mean - x) / sd
        return sd * (phi(z) + z * special.ndtr(z))

    def _draw(self, rng: np.random.Generator, size: int) -> Array:
        return np.maximum(rng.normal(self.mean, self.sd, size), 0)

    def _physical(self) -> Demand:
        super()._physical()
        return _CensoredNormal(self)


class _CensoredNormal(Demand):
    """max(D, 0) for a normal D."""

    def __init__(self, normal: Normal) -> None:
        self._normal = normal
        self.mean = float(normal._loss(0.0))
        z = normal.mean / normal.sd
        below = phi(z) - z * special.ndtr(-z)
        self.sd = normal.sd * math.sqrt(special.ndtr(z) - below * (z + below))

    def _sf(self, x: Numbers) -> Numbers:
        return np.where(x < 0, 1.0, self._normal._sf(x))

    def _loss(self, x: Numbers) -> Numbers:
        return self._normal._loss(x)

    def _draw(self, rng: np.random.Generator, size: int) -> Array:
        return self._normal._draw(rng, size)

    @property
    def _range(self) -> tuple[float, float]:
        return self._normal._range


class Gamma(Family):
    """Gamma demand with the given mean and standard deviation. Both may be arrays.

    The shape is :math:`r = \\mu^2/\\sigma^2`, which need not be whole, and the rate is
    :math:`\\lambda = \\mu/\\sigma^2`. With ``sd == mean`` the demand is exponential.

    Examples
    --------
    >>> round(fr.Gamma(1, 1).cdf(1), 4)  # 1 - 1/e
    0.6321
    """

    def _sf(self, x: Numbers, n: int = 1) -> Numbers:
        rate = self.mean / self.sd**2
        return special.gammaincc(n * self.mean * rate, np.maximum(x, 0) * rate)

    def _loss(self, x: Numbers, n: int = 1) -> Numbers:
        rate = self.mean / self.sd**2
        weighted = special.gammaincc(n * self.mean * rate + 1, x * rate)
        return n * self.mean * weighted - x * self._sf(x, n)

    def _draw(self, rng: np.random.Generator, size: int) -> Array:
        return rng.gamma((self.mean / self.sd) ** 2, self.sd**2 / self.mean, size)


class Poisson(Family):
    """Poisson demand with the given mean, which may be an array.

    Examples
    --------
    >>> fr.Poisson(4).sd
    2.0
    """

    _step, _integer = 1.0, True

    def __init__(self, mean: ArrayLike) -> None:
        super().__init__(mean, checks.positive("mean", mean) ** 0.5)

    def __repr__(self) -> str:
        return f"Poisson(mean={self.mean!r})"

    def _sf(self, x: Numbers, n: int = 1) -> Numbers:
        return special.gammainc(np.floor(np.maximum(x, -1)) + 1, n * self.mean)

    def _loss(self, x: Numbers, n: int = 1) -> Numbers:
        return n * self.mean * self._sf(x - 1, n) - x * self._sf(x, n)

    def _draw(self, rng: np.random.Generator, size: int) -> Array:
        return rng.poisson(self.mean, size).astype(float)


class NegativeBinomial(Family):
    """Whole-number demand that varies more than Poisson demand: ``sd**2`` exceeds `mean`.

    Both parameters may be arrays.

    Examples
    --------
    >>> round(fr.NegativeBinomial(1, 2**0.5).cdf(0), 4)
    0.5
    """

    _step, _integer = 1.0, True

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        rule = "must exceed the square root of the mean (otherwise use Poisson or Discrete)"
        checks.require(self.sd**2 > self.mean, "sd", self.sd, rule)

    def _sf(self, x: Numbers, n: int = 1, extra_size: int = 0) -> Numbers:
        excess = self.sd**2 - self.mean
        size = n * self.mean**2 / excess + extra_size
        count = np.floor(np.maximum(x, 0)) + 1
        return np.where(x < 0, 1.0, special.betainc(count, size, excess / self.sd**2))

    def _loss(self, x: Numbers, n: int = 1) -> Numbers:
        return n * self.mean * self._sf(x - 1, n, extra_size=1) - x * self._sf(x, n)

    def _draw(self, rng: np.random.Generator, size: int) -> Array:
        successes = self.mean**2 / (self.sd**2 - self.mean)
        return rng.negative_binomial(successes, self.mean / self.sd**2, size).astype(float)
