"""The book's figure style, and the boxes and arrows of its diagrams. Needs matplotlib.

The colours are Okabe and Ito's, which stay distinct under the common kinds of colour blindness.
"""

from typing import Any

import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
SKY, GREY, INK = "#56b4e9", "#8c8c8c", "#222222"

STYLE: dict[Any, Any] = {
    "figure.figsize": (5.4, 3.3),
    "figure.dpi": 130,
    "figure.constrained_layout.use": True,
    "font.size": 10.5,
    "axes.titlesize": 10.5,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "lines.linewidth": 2,
    **dict.fromkeys(
        ["text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"], INK
    ),
}


def axes(xlabel: str = "", ylabel: str = "", percent: str = "", height: float = 3.3) -> Axes:
    """Switch to the book's style and start a figure. `percent` names axes to show in percent."""
    plt.rcParams.update(STYLE)
    ax = plt.subplots(figsize=(5.4, height))[1]
    ax.set(xlabel=xlabel, ylabel=ylabel)
    for name in percent:
        getattr(ax, f"{name}axis").set_major_formatter(PercentFormatter(1, decimals=0))
    return ax


def diagram(width: float, height: float) -> Axes:
    """A blank figure whose coordinates run from 0 to `width` and `height`, in equal units."""
    ax = axes(height=5.4 * height / width)
    ax.set(xlim=(0, width), ylim=(0, height))
    ax.set_axis_off()
    return ax


def box(ax: Axes, x: float, y: float, text: str, colour: str = BLUE) -> None:
    """Text in a rounded box."""
    style = {"boxstyle": "round,pad=0.4", "facecolor": colour + "22", "edgecolor": colour}
    ax.text(x, y, text, ha="center", va="center", bbox=style)


def arrow(
    ax: Axes, start: tuple[float, float], end: tuple[float, float], colour: str = INK
) -> None:
    """An arrow between two points."""
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.3}
    ax.annotate("", end, start, arrowprops=style)
