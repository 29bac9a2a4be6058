"""One stocking point with a lead time: sections 4 and 5 of the paper."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _checks as checks
from . import _normal
from ._checks import Numbers
from ._cycle import Cycle
from ._families import Normal
from ._frozen import as_demand
from ._normal import Regions
from ._simulation import Policy, Run

MAX_PERIODS = 100_000


class SingleStage:
    """One stocking point that orders up to a base-stock level :math:`\\tau`.

    Levels, targets, lead times, review periods and the parameters of the named demand families
    may all be arrays. They broadcast as in NumPy.

    Parameters
    ----------
    demand : Demand or frozen scipy.stats distribution
        The demand of one period.
    lead_time : int
        :math:`L`. An order placed in period :math:`t` can meet demand in period :math:`t + L`.
    review_period : int
        :math:`R`, the number of periods from one order to the next.

    Examples
    --------
    >>> item = fr.SingleStage(fr.Normal(100, 20), lead_time=1)
    >>> round(item.fill_rate(220), 4), round(item.cycle_service_level(220), 4)
    (0.9601, 0.7602)
    """

    def __init__(self, demand: Any, lead_time: ArrayLike = 0, review_period: ArrayLike = 1) -> None:
        self.demand = as_demand(demand)
        self.lead_time = checks.whole("lead_time", lead_time, 0, MAX_PERIODS)
        self.review_period = checks.whole("review_period", review_period, 1, MAX_PERIODS)

    def __repr__(self) -> str:
        timing = f"lead_time={self.lead_time}, review_period={self.review_period}"
        return f"SingleStage({self.demand!r}, {timing})"

    def fill_rate(self, level: ArrayLike) -> Numbers:
        """The long-run fraction of demand met at once from stock (Theorem 1).

        .. math:: \\beta = \\frac{1}{R\\mu} \\int_0^\\tau [G^{(L)}(x) - G^{(L+R)}(x)] \\, dx

        This is (6) for gamma demand and (8) for normal demand. With :math:`L = 0`, a normal
        law's negative values can lift (8) above 1, and the result is then 1.

        Examples
        --------
        >>> fr.SingleStage(fr.Poisson(4), lead_time=2).fill_rate([12, 15, 18]).round(4)
        array([0.6894, 0.9032, 0.9797])
        """
        return self._each(Cycle.fill_rate, "level", checks.numbers("level", level))

    def cycle_service_level(self, level: ArrayLike) -> Numbers:
        """The chance that a review cycle ends with no backlog, :math:`G^{(L+R)}(\\tau)`.

        Examples
        --------
        >>> fr.SingleStage(fr.Normal(100, 20), lead_time=1).cycle_service_level(200)
        0.5
        """
        return self._each(Cycle.service_level, "level", checks.numbers("level", level))

    def level_for(self, target: ArrayLike) -> Numbers:
        """The least level whose fill rate reaches `target`; a whole number if demand is.

        Examples
        --------
        >>> fr.SingleStage(fr.Poisson(4), lead_time=2).level_for(0.95)
        17
        """
        return self._each(Cycle.level_for, "target", checks.targets(target))

    def approximate_fill_rate(self, level: ArrayLike, equation: int = 9) -> Numbers:
        """Approximation (9) or (10) for normal demand. Both can be far from the fill rate.

        Examples
        --------
        >>> item = fr.SingleStage(fr.Normal(100, 20), lead_time=1)
        >>> round(item.approximate_fill_rate(220, equation=10), 4)
        0.7603
        """
        level = checks.numbers("level", level)
        L, mean, sd = self._normal("level", level, equation, (9, 10))
        main = special.ndtr(_normal.b(level, L + 1, mean, sd))
        return checks.plain(main + _normal.correction(L, mean, sd, equation == 10))

    def approximate_level(self, target: ArrayLike, equation: int = 11) -> Numbers:
        """Level (11), which inverts (9), or the mended (12), which inverts (10).

        Examples
        --------
        >>> item = fr.SingleStage(fr.Normal(100, 20), lead_time=1)
        >>> round(item.approximate_level(0.95), 1), round(item.level_for(0.95), 1)
        (246.5, 216.1)
        """
        target = checks.targets(target)
        L, mean, sd = self._normal("target", target, equation, (11, 12))
        correction = _normal.correction(L, mean, sd, equation == 12)
        main = target - correction
        reach = f"{max(np.max(correction), 0):.6g} and {min(1 + np.min(correction), 1):.6g}"
        rule = f"must lie strictly between {reach} for ({equation}) to reach it"
        checks.require((main > 0) & (main < 1), "target", target, rule)
        return checks.plain((L + 1) * mean + sd * np.sqrt(L + 1) * special.ndtri(main))

    def regions(self, level: ArrayLike) -> Regions:
        """Split the fill rate of normal demand among the three regions of Figure 1.

        Examples
        --------
        >>> parts = fr.SingleStage(fr.Normal(100, 20), lead_time=1).regions(220)
        >>> round(parts.a2, 4), round(sum(parts), 4)
        (0.2256, 0.9601)
        """
        level = checks.numbers("level", level)
        return _normal.regions(level, *self._normal("level", level))

    def simulate(
        self,
        level: float,
        periods: int = 100_000,
        seed: int | None = None,
        *,
        path: bool = False,
        progress: bool = True,
    ) -> Run:
        """Run the policy on random demand. The arguments are those of :meth:`Serial.simulate`.

        Examples
        --------
        >>> item = fr.SingleStage(fr.Poisson(4), lead_time=2)
        >>> low, high = item.simulate(15, seed=1).confidence_interval
        >>> low < item.fill_rate(15) < high
        True
        """
        return self._policy(level).simulate(periods, seed, path, progress)

    def replay(self, level: float, history: ArrayLike) -> Run:
        """Run the policy on a given history. It starts full, and its first period is a review.

        Examples
        --------
        >>> fr.SingleStage(fr.Poisson(4), lead_time=1).replay(8, [5, 6, 1]).path.met
        array([5., 3., 1.])
        """
        return self._policy(level).replay(checks.history(history))

    def _policy(self, level: float) -> Policy:
        return Policy(
            self.demand._physical(),
            np.array([checks.single("level", level)]),
            np.array([np.inf]),
            np.array([checks.single("lead_time", self.lead_time)]),
            int(checks.single("review_period", self.review_period)),
        )

    def _shape(self, name: str, x: Numbers) -> tuple[int, ...]:
        return checks.common_shape(
            **{name: np.shape(x)},
            demand=self.demand._shape,
            lead_time=np.shape(self.lead_time),
            review_period=np.shape(self.review_period),
        )

    def _each(self, method: Callable[[Cycle, Numbers], Numbers], name: str, x: Numbers) -> Numbers:
        """Apply a method of Cycle, once for each pair of lead time and review period."""
        L, R = self.lead_time, self.review_period
        if isinstance(L, int) and isinstance(R, int):
            if self.demand._shape:
                self._shape(name, x)
            return checks.plain(method(Cycle(self.demand, L, R), x))
        shape = self._shape(name, x)
        x, L, R = (np.broadcast_to(array, shape).ravel() for array in (x, L, R))
        result = np.empty(x.size, int if name == "target" and self.demand._integer else float)
        for lead, review in np.unique([L, R], axis=1).T.tolist():
            index = np.flatnonzero((lead == L) & (review == R))
            result[index] = method(Cycle(self.demand._take(shape, index), lead, review), x[index])
        return result.reshape(shape)

    def _normal(
        self, name: str, x: Numbers, equation: int = 0, choices: tuple[int, ...] = (0,)
    ) -> tuple[Numbers, Numbers, Numbers]:
        """L, μ and σ, after checking that the formulas of section 5 apply."""
        if equation not in choices:
            raise ValueError(f"equation must be {choices[0]} or {choices[1]}; got {equation!r}.")
        if not isinstance(self.demand, Normal):
            raise TypeError(f"demand must be Normal for Figure 1 and (9)-(12); got {self.demand}.")
        L, R = self.lead_time, self.review_period
        checks.require(L >= 1, "lead_time", L, "must be at least 1 for Figure 1 and (9)-(12)")
        checks.require(R == 1, "review_period", R, "must be 1 for Figure 1 and (9)-(12)")
        self._shape(name, x)
        return L, self.demand.mean, self.demand.sd
