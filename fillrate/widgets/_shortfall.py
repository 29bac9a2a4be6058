"""Sections 7 and 8: the shortfall's law, the fill rate and its bounds."""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from .. import Discrete, Serial
from ..plots import BLUE, GREY, INK, ORANGE, STYLE
from ..printed import TABLE_1
from ._periods import CAPACITY
from ._shapes import bars, patch, rectangle
from ._widget import Frame, Slider, Widget

LAST = 15  # the last bar also holds every larger shortfall


@mpl.rc_context(STYLE)
def shortfall() -> Widget:
    """A chain with Table 1's demand, evenly spaced levels and one capacity for every stage."""
    demand = Discrete(TABLE_1)
    figure = Figure(figsize=(4.5, 4.3))
    law, rates = figure.subplots(2, height_ratios=[1.7, 1])
    law.set(xlim=(-0.7, LAST + 0.7), ylim=(0, 1.03), xlabel="shortfall M", ylabel="probability")
    law.set_xticks([0, 5, 10, LAST], ["0", "5", "10", f"{LAST}+"])
    some, none = patch(law, BLUE), patch(law, ORANGE)
    level_line = law.plot([], [], color=INK, linewidth=1, linestyle="--")[0]
    level_name = law.text(0, 0, "")
    rates.set(xlim=(0, 1.25), ylim=(4.6, -0.6), xticks=[0, 0.25, 0.5, 0.75, 1])
    captions = ["“Lower” (29)", "Lower (27)", "Fill rate", "Upper (29)", "Upper (27)"]
    rates.set_yticks(range(5), captions)
    rows = [patch(rates, BLUE if caption == "Fill rate" else GREY) for caption in captions]
    rate_line = rates.plot([], [], color=INK, linewidth=1, linestyle="--")[0]

    def frame(stages: int, capacity: float | None, level: int, gap: int) -> Frame:
        chain, levels = Serial(demand, [capacity] * stages), level + gap * np.arange(stages)
        m = np.arange(LAST + 1)
        pmf = np.diff(chain.shortfall(levels).cdf(m[:-1]), prepend=0, append=1)
        rate, bounds = chain.fill_rate(levels), chain.bounds(levels)
        values = [bounds.lower_29, bounds.lower_27, rate, bounds.upper_29, bounds.upper_27]
        shapes = {
            some: bars(m[:level], pmf[:level]),
            none: bars(m[level:], pmf[level:]),
            level_line: ([level - 0.5] * 2, [0, 1.03]),
            level_name: (level - 0.2, 0.93, "M ≥ τ: no stock"),
            rate_line: ([rate, rate], [-0.6, 4.6]),
            **{rows[i]: rectangle(0, x, i - 0.38, i + 0.38) for i, x in enumerate(values)},
        }
        return shapes, {
            "Levels": ", ".join(map(str, levels)),
            "P(M = 0)": f"{pmf[0]:.4f}",
            **{caption: f"{x:z.4f}" for caption, x in zip(captions, values, strict=True)},
        }

    sliders = [
        Slider("Stages N", range(1, 6), 3),
        CAPACITY,
        Slider("Stage 1's level τ", range(3, 10), 6),
        Slider("Gap between levels", range(1, 7), 3),
    ]
    about = "The law of a chain's shortfall, with the fill rate and the four bounds below it."
    return Widget(figure, sliders, frame, about)
