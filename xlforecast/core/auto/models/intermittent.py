"""A series that is mostly zeros. The constants were chosen on car parts' sales before their test window."""

from collections.abc import Callable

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
from xlforecast.core.auto.scales import are_counts
from xlforecast.core.croston import running_levels
from xlforecast.core.season_length import has_season

_ZEROS = 0.4
"""The share of zeros from which a series is intermittent."""
_ZEROS_IN_COUNTS, SLOW_COUNT = 0.2, 3
"""Counts with a mean below this are intermittent from a smaller share, as a trend in them is mostly noise."""
_CHANCE_ALPHAS = {0.02: 0.05, 0.15: 0.9, 0.35: 0.05}
_SIZE_ALPHAS = {0.03: 0.1, 0.3: 0.9}
"""Smoothing constants for the chance and the size of a demand, with their prior weights. A few dozen periods
can hardly tell them apart."""
_PRIOR_VARIATION, _PRIOR_DEMANDS = 0.3, 1.0
"""The squared coefficient of variation of sizes before any is seen, and the demands that it counts for."""
_WILD = 10
"""A demand is an outlier at this many times the next largest."""


def is_intermittent(series: Array, period: int) -> bool:
    """Whether demand is often 0, in periods that no season foretells."""
    known = known_values(series)
    latest = known[-WINDOW:]
    zeros = np.count_nonzero(latest == 0) / latest.size
    if zeros < _ZEROS_IN_COUNTS or known.min() < 0:
        return False
    if zeros < _ZEROS and (not are_counts(latest, SLOW_COUNT) or has_season(series, period)):
        return False
    return not (np.count_nonzero(latest) > 5 and has_season(np.sign(series), period))


def _bernoulli(occurs: Array, chances: Array) -> Array:
    return np.log(np.where(occurs > 0, chances, 1 - chances) + 1e-3)


def _gamma(sizes: Array, means: Array) -> Array:
    """The log likelihood of sizes with the usual variation, less a constant."""
    return np.asarray(-(sizes / means + np.log(means)) / _PRIOR_VARIATION)


def _smoothed(
    values: Array, priors: dict[float, float], log_likelihood: Callable[[Array, Array], Array]
) -> tuple[Array, float]:
    """The posterior mean of the level, before each value and after the last, and of its constant."""
    paths = np.array([running_levels(values, alpha, float(values[:WINDOW].mean())) for alpha in priors])
    scores = log_likelihood(values[-WINDOW:], paths[:, :-1][:, -WINDOW:]).sum(axis=1)
    weights = softmax(scores + np.log(list(priors.values())))
    return (weights[:, None] * paths).sum(axis=0), float(weights @ list(priors))


def wild_demands(series: Array) -> tuple[list[int], float]:
    """The row of a demand that dwarfs all others, if there is one, and the size at which to cap it."""
    ordered = np.sort(series[series > 0])
    if ordered.size > 3 and ordered[-1] > _WILD * ordered[-2]:
        return [int(np.nanargmax(series))], float(ordered[-2])
    return [], np.inf


def _smooth(series: Array) -> tuple[Array, Demand, float]:
    """The chance of a demand times its size, each smoothed from its average (Teunter, Syntetos and Babai).

    Gives the fit, the latest state, and the share of an error that stays in the level.
    """
    known = ~np.isnan(series)
    occurs = series[known] > 0
    sizes = series[known][occurs]
    chance, alpha = _smoothed(occurs.astype(np.float64), _CHANCE_ALPHAS, _bernoulli)
    size = _smoothed(sizes, _SIZE_ALPHAS, _gamma)[0][np.append(0, occurs.cumsum())]
    fitted = missing(series.size)
    fitted[1:] = (chance * size)[known.cumsum()[:-1]]
    latest = sizes[-WINDOW:]
    squares = np.square(latest / latest.mean() - 1).sum() + _PRIOR_DEMANDS * _PRIOR_VARIATION
    variation = float(squares / (latest.size - 1 + _PRIOR_DEMANDS))
    return fitted, Demand(float(chance[-1]), float(size[-1]), variation, (1 - alpha) / alpha), alpha


def _fit(block: Array, ignored: Mask, layout: Layout) -> list[Member]:
    fitted, demands, alphas = zip(*map(_smooth, block), strict=True)
    variance = np.nanvar(block, axis=1)[:, None].repeat(layout.horizon, axis=1)
    rates = np.array([each.chance * each.size for each in demands])
    member = flat_member("intermittent demand", np.array(fitted), rates, variance)
    widening = 1 + np.outer(np.square(alphas), np.arange(float(layout.horizon)))
    return [member._replace(demand=demands, widening=widening)]


INTERMITTENT = Model(SeriesKind.INTERMITTENT, _fit)
