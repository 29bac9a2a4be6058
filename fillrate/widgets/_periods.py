"""Section 3: a chain, one event at a time."""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from .. import Discrete, Serial
from ..plots import BLUE, GREY, INK, ORANGE, STYLE
from ..printed import TABLE_1
from ._shapes import bars, patch
from ._widget import Frame, Slider, Widget

LEVELS = [6, 10, 13]
HISTORY = [4, 6, 5, 6, 3, 0, 1, 4, 3, 0, 2, 6, 4, 5, 3, 0, 0, 4, 1, 3]
MOMENTS = ["1: count the stock", "2: move the batches", "3: meet the demand"]
CAPACITY = Slider("Capacity", [3, 4, 5, None], None, lambda c: str(c or "no limit"))


@mpl.rc_context(STYLE)
def periods() -> Widget:
    """Step through twenty periods of a three-stage chain with Table 1's demand."""
    figure = Figure(figsize=(4.5, 4.2))
    chain, record = figure.subplots(2, height_ratios=[1.7, 1])
    place = np.array([3, 2, 1])  # of stages 1, 2 and 3
    chain.set(xlim=(0.1, 4.2), ylim=(-10, 12), ylabel="units")
    chain.set_xticks([*place, 3.9], ["stage 1", "stage 2", "stage 3", "customer"])
    chain.axhline(0, color=GREY, linewidth=1)
    stocks, backlog = patch(chain, BLUE), patch(chain, ORANGE)
    counts = [chain.text(0, 0, "", ha="center", weight="bold") for _ in place]
    moves = [chain.text(0, 0, "", ha="center") for _ in range(4)]
    record.set(xlim=(0, len(HISTORY)), ylim=(0.4, 1.03), xlabel="period", ylabel="fill rate")
    record.set_xticks(range(0, len(HISTORY) + 1, 5))
    record.yaxis.set_major_formatter(PercentFormatter(1))
    so_far = record.plot([], [], color=BLUE, label="so far")[0]
    long_run = record.plot([], [], color=INK, linewidth=1, linestyle="--", label="long run")[0]
    record.legend(loc="lower right", ncols=2, borderpad=0)

    systems = {c: Serial(Discrete(TABLE_1), [c, c, None]) for c in CAPACITY.values}
    runs = {c: (s.replay(LEVELS, HISTORY).path, s.fill_rate(LEVELS)) for c, s in systems.items()}

    def frame(event: int, capacity: int | None) -> Frame:
        t, moment = divmod(event, 3)
        path, exact = runs[capacity]
        batches, stock = path.batches[t], path.stock[t].copy()
        if moment >= 1:
            stock += batches - np.append(0, batches[:-1])
        done = t + (moment == 2)
        stock[0] -= path.demand[t] * (moment == 2)
        rates = np.append(1, path.met.cumsum() / path.demand.cumsum())[: done + 1]
        shapes = {
            stocks: bars(place, np.maximum(stock, 0)),
            backlog: bars(place, np.minimum(stock, 0)),
            so_far: (np.arange(done + 1), rates),
            long_run: ([0, len(HISTORY)], [exact, exact]),
            moves[3]: (3.75, 10.5, f"{path.demand[t]:g} →" * (moment == 2)),
        }
        for j, x in enumerate(stock):
            words = f"{x:zg}" if x >= 0 else f"backlog {-x:g}"
            shapes[counts[j]] = place[j], max(x, 0) + 0.5, words
            shapes[moves[j]] = place[j] - 0.5, 10.5, f"{batches[j]:g} →" * (moment == 1)
        return shapes, {
            "Event": MOMENTS[moment],
            "Stocks, stage 3 to 1": ", ".join(f"{x:zg}" for x in stock[::-1]),
            "Batches": ", ".join(f"{z:g}" for z in batches[::-1]) if moment else "–",
            "Demand met": f"{path.met[t]:g} of {path.demand[t]:g}" if moment == 2 else "–",
            "Backlog": f"{max(-stock[0], 0):zg}",
            "Fill rate so far": f"{rates[-1]:.4f}" if done else "–",
            "Long-run fill rate": f"{exact:.4f}",
        }

    sliders = [
        Slider(
            "Time", range(3 * len(HISTORY)), 11, lambda e: f"period {e // 3 + 1}, event {e % 3 + 1}"
        ),
        CAPACITY,
    ]
    about = "The stocks, batches, backlog and running fill rate of a three-stage chain."
    return Widget(figure, sliders, frame, about)
