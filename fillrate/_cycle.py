"""The numbers behind SingleStage, for one lead time and one review period."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ._accuracy import TooLarge, refine
from ._checks import Array, Numbers
from ._demand import Demand
from ._families import Family, Normal
from ._law import Law

Measure = Callable[[Law, Law, Array], Numbers]


@dataclass(slots=True)
class Cycle:
    """An order arrives after `lead` periods and must last `review` more."""

    demand: Demand
    lead: int
    review: int
    _laws: dict[tuple[float, float], tuple[Law, Law]] = field(default_factory=dict)

    def fill_rate(self, level: Numbers) -> Numbers:
        level = np.maximum(level, 0.0)
        total = self.review * self.demand.mean
        if self._closed:
            rate = self._ceiling() - self._unmet(level) / total
        else:
            # So far out, rounding would swamp a grid. But there the lead time's demand changes
            # the fill rate by less than 4 (L + R) μ / level, by Markov's inequality.
            far = np.asarray(level > 1e7 * (self.lead + self.review) * self.demand.mean)
            far &= self.demand._maximum == np.inf
            rate = np.empty(far.shape)
            rate[far] = 1 - self.demand._loss(level[far]) / self.demand.mean
            rate[~far] = self._on_grid(
                level[~far],
                lambda first, last, x: first.served(last, x) / total,
                1e-9 if self.demand._integer else 1e-6,
            )
        return np.minimum(np.maximum(rate, 0.0), 1.0 * (level > 0))

    def service_level(self, level: Numbers) -> Numbers:
        demand, periods = self.demand, self.lead + self.review
        if isinstance(demand, Family):
            return 1 - demand._sf(level, periods)
        if self._closed:
            return 1 - demand._sf(level)

        def measure(_: Law, last: Law, x: Array) -> Numbers:
            x = x // 1 if demand._integer else x
            return demand._read_cdf(last, x, periods)

        level = np.asarray(level)
        possible = (level > periods * demand._range[0]) | (not demand._continuous)
        chance = np.zeros(level.shape)
        chance[possible] = self._on_grid(level[possible], measure, 1e-6)
        return np.clip(chance, 0, 1)

    def level_for(self, target: Numbers) -> Numbers:
        """The least level that reaches each target: bracket it, then close in."""
        shape = np.broadcast_shapes(np.shape(target), self.demand._shape)
        target = np.broadcast_to(target, shape).ravel()
        flat = self._part(shape, slice(None))
        flat._check_reachable(target)
        periods = self.lead + self.review
        full = periods * self.demand._maximum
        goal = target - 1e-13 * self.demand._integer  # a tie must not fail by rounding

        def surplus(level: Array, index: Numbers) -> Numbers:
            return flat._part(target.shape, index).fill_rate(level) - goal[index]

        low = np.zeros(target.size)
        high = np.minimum(low + 1.5 * periods * flat.demand.mean, full)
        high = np.ceil(high) if self.demand._integer else high
        short = searching = np.flatnonzero((target > 0) & (target < 1))
        while short.size:
            short = short[(surplus(high[short], short) < 0) & (high[short] < full)]
            low[short], high[short] = high[short], np.minimum(2 * high[short], full)
            if high.max() > 1e100:
                raise ValueError("target cannot be reached: this demand's tail is too heavy.")
        level = np.where(target == 0, 0.0, full)
        level[searching] = least(
            surplus, low[searching], high[searching], searching, self.demand._integer
        )
        return level.astype(int if self.demand._integer else float).reshape(shape)

    @property
    def _closed(self) -> bool:
        return isinstance(self.demand, Family) or self.lead + self.review == 1

    def _unmet(self, level: Numbers) -> Numbers:
        """The backlog at the end of a cycle, less the backlog that it began with."""
        if not isinstance(self.demand, Family):
            return self.demand._loss(level)
        end = self.demand._loss(level, self.lead + self.review)
        return end - self.demand._loss(level, self.lead) if self.lead else end

    def _ceiling(self) -> Numbers:
        """The limit of (5) as the level grows: 1, unless demand can be negative."""
        if isinstance(self.demand, Normal):
            return self._unmet(0.0) / (self.review * self.demand.mean)
        return 1.0

    def _check_reachable(self, target: Array) -> None:
        ceiling = np.broadcast_to(self._ceiling(), target.shape)
        beyond = (target >= np.minimum(ceiling, 1)) & (self.demand._maximum == np.inf)
        if not beyond.any():
            return
        i = beyond.argmax()
        item = f" for item {i}" if self.demand._shape else ""
        if ceiling[i] > 1 - 1e-9:
            raise ValueError(
                f"target {target[i]:.12g} cannot be reached{item}: demand has no upper limit, so "
                "some is always missed. A target below 1, such as 0.999, can be reached."
            )
        raise ValueError(
            f"target {target[i]:.12g} cannot be reached{item}: this normal demand is often "
            f"negative, so its fill rate stays below {ceiling[i]:.9g}. Choose a lower target, "
            "or Gamma demand."
        )

    def _part(self, shape: tuple[int, ...], index: Numbers) -> Cycle:
        return Cycle(self.demand._take(shape, index), self.lead, self.review, self._laws)

    def _on_grid(self, level: Numbers, measure: Measure, tolerance: float) -> Array:
        """Measure the demand of the lead time and of the whole cycle at each level.

        Levels of similar size share a grid, so that a huge one does not coarsen the rest.
        """
        demand, level = self.demand, np.asarray(level)
        reach = (self.lead + self.review) * demand._range[1]
        size = np.maximum(level + demand._step, max(256 * demand._step, 1e-9 * demand.mean))
        tops = np.minimum(2 ** np.ceil(np.log2(size)), reach)
        result = np.empty(level.shape)
        for top in np.unique(tops):
            result[tops == top] = self._solve(level[tops == top], top, measure, tolerance)
        return result

    def _solve(self, x: Array, top: float, measure: Measure, tolerance: float) -> Numbers:
        demand, width = self.demand, self.demand._width(top)

        def estimate(step: float) -> Numbers:
            if (step, top) not in self._laws:
                if sum(last.mass.size for _, last in self._laws.values()) > 2**20:
                    self._laws.clear()
                one, edge = demand._law(step, top), top + (self.lead + self.review + 1) * step
                first = one.times(self.lead, edge)
                self._laws[step, top] = first, first.plus(one.times(self.review, edge), edge)
            return measure(*self._laws[step, top], x)

        if demand._step and (width <= 2**18 * demand._step or demand._lumpy):
            with suppress(TooLarge):
                return estimate(demand._step)
        return refine(lambda n: estimate(width / 64 / n), tolerance)


def least(
    surplus: Callable[[Array, Numbers], Numbers],
    low: Array,
    high: Array,
    index: Numbers,
    whole: bool,
) -> Array:
    """For each item, the least x in (low, high] at which the increasing surplus is not negative."""
    if whole:
        if high.max(initial=0) > 2**52:
            raise TooLarge("target needs a whole-number level past the size limit of 2**52.")
        while np.any(open_ := high - low > 1):
            middle = np.where(open_, (low + high) // 2, high)
            enough = (surplus(middle, index) >= 0) | ~open_
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return high
    from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

    found = find_root(surplus, (low, high), args=(index,), tolerances={"xrtol": 1e-12})
    level: Array = np.where(found.f_bracket[0] >= 0, *found.bracket)
    return level
