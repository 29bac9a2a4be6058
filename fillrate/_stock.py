"""The steady-state law of the stock that meets demand at the end of a chain.

Unrolling the policy (16)-(17) back through time gives

    stock = min over k ≥ 0 of (u_k - S_k),

where S_k is the demand of the last k periods and u_k is the most that the levels and capacities
can supply against it. From some k on, u_k grows by the smallest capacity. That tail is a random
walk's maximum, and the recursion of Proposition 1 adds the earlier terms one at a time.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from . import _walk
from ._accuracy import TooLarge, distance, limit, refine, settle
from ._checks import Array, Numbers
from ._demand import Demand
from ._law import Law

Measure = Callable[[Law, Law], Numbers]
"""A number, or array, computed from the law of minus the stock and the law of demand."""


@dataclass(frozen=True)
class Stock:
    """The lines u_k = levels[j] + (k - offsets[j]) * slopes[j], each for k ≥ offsets[j]."""

    demand: Demand
    levels: Array
    offsets: Array
    slopes: Array

    @classmethod
    def of(cls, demand: Demand, levels: Array, capacities: Array, lead_times: Array) -> Stock:
        slopes = np.minimum.accumulate(capacities)
        slopes[slopes >= demand._range[1]] = math.inf  # demand never reaches such a capacity
        return cls(demand, levels, np.cumsum(lead_times + 1) - 1, slopes)

    def later(self, periods: int) -> Stock:
        """The stock after that many more periods of demand."""
        return replace(self, offsets=self.offsets + periods)

    def fill_rate(self) -> float:
        def measure(law: Law, one: Law) -> Numbers:
            return law.served(law.plus(one, 0), 0.0) / self.demand.mean

        return float(np.clip(self._solve(measure, 1e-8 if self.demand._integer else 1e-6), 0, 1))

    def means(self) -> tuple[float, float]:
        """E(stock) and E(stock)⁺."""
        scale = self.demand.mean
        deficit, on_hand = self._solve(
            lambda law, _: np.array([law.mean, law.below(0.0)]) / scale, 1e-6
        )
        return float(-deficit * scale), max(float(on_hand * scale), 0.0)

    def at_least(self, x: Numbers, grid_only: bool = False) -> Numbers:
        """P(stock ≥ x). With `grid_only`, refuse to smooth over a demand's single values."""
        demand, first = self.demand, int(self.offsets[0])
        x = np.asarray(x)
        chance = np.zeros(x.shape)
        inside = np.ones(x.shape, dtype=bool)
        if not (demand._step or demand._lumpy):
            # A grid would blur the jump at the highest possible stock, so it is handled apart.
            if first == 0:
                rest = self._without_first_term()
                return np.where(x <= self.levels[0], rest.at_least(x) if rest else 1.0, 0.0)
            highest = np.min(self.levels - self.offsets * demand._range[0])
            inside = x < highest
            if np.any(x == highest) and (zero := demand.cdf(0.0)) > 0:
                chance[x == highest] = zero**first * self.later(-first).at_least(highest)

        def measure(law: Law, _: Law) -> Numbers:
            roundings = int(self.offsets[-1]) + self.levels.size
            return demand._read_cdf(law, -x[inside], roundings)

        if inside.any():
            chance[inside] = self._solve(measure, 1e-6, -x[inside].min(), grid_only)
        return np.clip(chance, 0, 1)

    def _without_first_term(self) -> Stock | None:
        levels, offsets = self.levels.copy(), self.offsets.copy()
        levels[0] += self.slopes[0]
        offsets[0] += 1
        keep = np.isfinite(levels)
        rest = Stock(self.demand, levels[keep], offsets[keep], self.slopes[keep])
        return rest if keep.any() else None

    def _solve(
        self, measure: Measure, tolerance: float, top: float = 0.0, grid_only: bool = False
    ) -> Numbers:
        """Evaluate a measure that depends only on stocks of at least -top."""
        last, slope = int(self.offsets[-1]), self.slopes[-1]
        heights = np.full(self.levels.size, math.inf)  # of the lines, where all have begun
        lines = np.isfinite(self.slopes)
        heights[lines] = self.levels[lines] + (last - self.offsets[lines]) * self.slopes[lines]
        steeper = lines & (self.slopes > slope)
        lowest = heights[self.slopes == slope].min()
        crossings = (lowest - heights[steeper]) / (self.slopes[steeper] - slope)
        needed = math.ceil(crossings.max(initial=0))
        extra, best, error = 256, None, math.inf
        while True:
            supply = self._supply(last + min(needed, extra) + 1)
            try:
                value = _evaluate(self.demand, supply, slope, measure, tolerance, top, grid_only)
                if needed <= extra:
                    return value
                # The last lines cross far back. Stopping early with the smallest slope
                # understates u, and stopping with the current slope overstates it.
                current = self.slopes[lines][np.argmin(heights[lines] + extra * self.slopes[lines])]
                other = _evaluate(self.demand, supply, current, measure, tolerance, top, grid_only)
            except TooLarge:
                if best is None:
                    raise
                return settle(best, error, tolerance)
            best, error = other, distance(value, other)
            if error <= min(tolerance, 1e-8 if self.demand._step else 1) / 4 or extra >= 2**16:
                return settle(best, error, tolerance)
            extra *= 4

    def _supply(self, count: int) -> Array:
        """u_0, ..., u_(count - 1)."""
        supply = np.full(count, math.inf)
        for level, offset, slope in zip(self.levels, self.offsets, self.slopes, strict=True):
            line = level + slope * np.arange(count - offset) if slope < math.inf else [level]
            part = supply[offset : offset + len(line)]
            np.minimum(part, line, out=part)
        return supply


def _evaluate(
    demand: Demand,
    supply: Array,
    slope: float,
    measure: Measure,
    tolerance: float,
    top: float,
    grid_only: bool,
) -> Numbers:
    """Choose a grid: demand's own if it has one and it fits, otherwise ever finer ones."""
    low, own = demand._range[0], demand._step
    terms = _binding(demand, supply, slope)
    top = max(top, -supply[terms].min())
    span = top + supply[terms].max()
    width = demand._width(span)

    def estimate(step: float, parts: int) -> Numbers:
        one = demand._law(step, span)
        law = one.point(0.0)
        if slope < math.inf:
            law = _walk.maximum(demand, slope, step, span, parts)
        law = replace(law, start=law.start - supply[terms[-1]], mean=law.mean - supply[terms[-1]])
        for done, (k, previous) in enumerate(zip(terms[-2::-1], terms[:0:-1], strict=True)):
            law = law.plus(one.times(previous - k, span), top).at_least(-supply[k])
            limit(law.mass.size * (len(terms) - done), 5e8)
        return measure(law.plus(one.times(terms[0], span), top) if terms[0] else law, one)

    if own and (width <= 2**16 * own or demand._lumpy or grid_only):
        with suppress(TooLarge):
            if slope == math.inf or _walk.fits((slope - low) / own, 1000):
                return estimate(own, 1000)
        with suppress(TooLarge):
            if slope < math.inf and not grid_only and width <= 2**10 * own:
                return refine(lambda n: estimate(own, 8 * n), tolerance)
    if grid_only:
        raise ValueError(
            "pmf needs demand and capacities on a common grid of modest size, such as whole "
            "numbers or hundredths. Round them, or use cdf."
        )
    step = min(width / 32, max(top + supply[terms].min(), demand.mean) / 8)
    if slope < math.inf:
        step = (slope - low) / math.ceil((slope - low) / step)
    return refine(lambda n: estimate(step / n, 1), tolerance)


def _binding(demand: Demand, supply: Array, slope: float) -> list[int]:
    """The k whose term u_k - S_k can be the minimum."""
    k = np.arange(supply.size)
    net = supply - k * demand._range[0]
    later = np.append(np.minimum.accumulate(net[::-1])[-2::-1], math.inf)
    terms = k[net < later]
    if slope == math.inf and terms.size > 1:  # an ample upstream level does not matter either
        periods = terms[1:] - terms[0]
        share = (supply[terms[1:]] - supply[terms[0]]) / periods
        with suppress(TooLarge):
            matters = periods * demand._loss(share) > 1e-12 * demand.mean
            terms = terms[np.append(True, matters)]
    return [int(term) for term in terms]
