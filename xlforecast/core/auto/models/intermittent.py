"""A series that is mostly zeros. The constants were chosen on car parts' sales before their test window."""

import numpy as np

from xlforecast.core.arrays import Array, Mask, known_values, missing
from xlforecast.core.auto.models.interface import (
    WINDOW,
    Demand,
    Layout,
    Member,
    Model,
    SeriesKind,
    flat_member,
)
from xlforecast.core.auto.models.kalman import softmax
from xlforecast.core.croston import running_levels
from xlforecast.core.season_length import has_season

_ZEROS = 0.4
"""The share of zeros from which a series is intermittent."""
_CHANCE_ALPHAS = {0.02: 0.05, 0.15: 0.9, 0.35: 0.05}
"""Smoothing constants for the chance of a demand, with their prior weights. A few dozen periods can hardly
tell them apart."""
_SIZE_ALPHA = 0.15
"""The smoothing constant for the size of a demand."""
_WILD = 10
"""A demand is an outlier at this many times the next largest."""


def is_intermittent(series: Array, period: int) -> bool:
    """Whether demand is often 0, in periods that no season foretells."""
    known = known_values(series)
    latest = known[-WINDOW:]
    if np.count_nonzero(latest == 0) < _ZEROS * latest.size or known.min() < 0:
        return False
    return not (np.count_nonzero(latest) > 5 and has_season(np.sign(series), period))


def _chances(occurs: Array) -> Array:
    """The chance of a demand before each period and after the last: several smoothings, by likelihood."""
    paths = np.array(
        [running_levels(occurs, alpha, float(occurs[:WINDOW].mean())) for alpha in _CHANCE_ALPHAS]
    )
    foreseen = np.where(occurs > 0, paths[:, :-1], 1 - paths[:, :-1])[:, -WINDOW:]
    scores = np.log(foreseen + 1e-3).sum(axis=1) + np.log(list(_CHANCE_ALPHAS.values()))
    return np.asarray((softmax(scores)[:, None] * paths).sum(axis=0))


def wild_demands(series: Array) -> tuple[list[int], float]:
    """The row of a demand that dwarfs all others, if there is one, and the size at which to cap it."""
    ordered = np.sort(series[series > 0])
    if ordered.size > 3 and ordered[-1] > _WILD * ordered[-2]:
        return [int(np.nanargmax(series))], float(ordered[-2])
    return [], np.inf


def _smooth(series: Array) -> tuple[Array, Demand]:
    """The chance of a demand times its size, each smoothed from its average (Teunter, Syntetos and Babai)."""
    known = ~np.isnan(series)
    demand = series[known]
    occurs = demand > 0
    sizes = running_levels(demand[occurs], _SIZE_ALPHA, float(demand[occurs][:WINDOW].mean()))
    chance, size = _chances(occurs.astype(np.float64)), sizes[np.append(0, occurs.cumsum())]
    fitted = missing(series.size)
    fitted[1:] = (chance * size)[known.cumsum()[:-1]]
    return fitted, Demand(float(chance[-1]), float(size[-1]))


def _fit(block: Array, ignored: Mask, layout: Layout) -> list[Member]:
    fitted, demands = zip(*map(_smooth, block), strict=True)
    variance = np.nanvar(block, axis=1)[:, None].repeat(layout.horizon, axis=1)
    member = flat_member("intermittent demand", np.array(fitted), np.prod(demands, axis=1), variance)
    return [member._replace(demand=demands)]


INTERMITTENT = Model(SeriesKind.INTERMITTENT, _fit)
