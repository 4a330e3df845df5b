"""What every model is given, and what it gives back."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask

_PERSISTENCE = 0.2
"""The share of an error that is assumed to stay in the level, where no model measures it."""
WINDOW = 500
"""Level and trend rest on this many of the latest rows, for speed. Seasonal patterns use them all."""


class SeriesKind(Enum):
    """Which models a series can go to."""

    REGULAR = auto()
    ERRATIC = auto()
    """Short, with several breaks and a level that wanders widely between them."""
    INTRADAY = auto()
    """Several rows a day, for enough days to model each time of day apart."""
    INTERMITTENT = auto()
    """Often 0, in periods that no season foretells."""
    TRIVIAL = auto()
    """One or two values, or a constant."""


class Layout(NamedTuple):
    """What series must share to be fitted as one block."""

    kind: SeriesKind
    rows: int
    horizon: int
    """1 or more."""
    period: int
    positive: bool = False
    """Whether the values may be taken in logarithms."""
    day: int = 0
    week: int = 0
    """In intraday data, the rows in a day and the days in a week."""


class Demand(NamedTuple):
    """An intermittent series' latest state."""

    chance: float
    size: float
    variation: float
    """The variance of a demand's size ÷ the square of its mean."""
    age: float
    """The mean age of the periods behind the chance: how far it lags a steady trend."""


class Member(NamedTuple):
    """One forecast in the ensemble. Each array has a row or an item for each series in the block."""

    name: str
    prior: float
    """Its weight before the data are seen."""
    fitted: Array
    """One-step forecasts of the past."""
    forecast: Array
    variance: Array
    """Of each forecast's error."""
    widening: Array
    """That variance ÷ the first lead's, as level and trend alone make it grow: how long an error lasts."""
    score: Array
    """The mean log likelihood of a row."""
    growth: Array
    """What the trend adds in a period."""
    seasonal_size: Array
    """The standard deviation of the seasonal pattern."""
    demand: Sequence[Demand] = ()


class Model(NamedTuple):
    kind: SeriesKind
    fit: Callable[[Array, Mask, Layout], list[Member]]
    """From series in rows, and the mask of the values whose errors must not count. A series must get the
    same numbers alone or in a block."""


def flat_member(name: str, fitted: Array, level: Array, variance: Array) -> Member:
    """A member with no trend or season, which forecasts each series' `level` and has no rival."""
    zeros = np.zeros(len(fitted))
    widening = np.broadcast_to(1 + _PERSISTENCE**2 * np.arange(variance.shape[1]), variance.shape)
    forecast = np.broadcast_to(level[:, None], variance.shape)
    return Member(name, 1.0, fitted, forecast, variance, widening, zeros, zeros, zeros)
