"""Exact fill rates of single-stage and multistage supply systems, after Sobel (2004)."""

from ._accuracy import AccuracyWarning
from ._demand import Demand
from ._discrete import Discrete
from ._families import Gamma, NegativeBinomial, NegativeDemandWarning, Normal, Poisson
from ._normal import Regions
from ._serial import Bounds, Serial
from ._shortfall import Shortfall
from ._simulation import Path, Run
from ._single_stage import SingleStage

__all__ = [
    "AccuracyWarning",
    "Bounds",
    "Demand",
    "Discrete",
    "Gamma",
    "NegativeBinomial",
    "NegativeDemandWarning",
    "Normal",
    "Path",
    "Poisson",
    "Regions",
    "Run",
    "Serial",
    "Shortfall",
    "SingleStage",
]
