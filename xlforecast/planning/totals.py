"""The distribution of a sum of forecasts, over any series and periods.

`weighted_sum(forecasts, weights)` gives a `Sum`, which has its quantiles, intervals and chances. Its spread
comes from `sum_errors`. Its shape is that of one forecast's interval or, for slow movers, a compound one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.demand import CompoundDemand
from xlforecast.core.auto.intervals import degrees_of_freedom, t_limits
from xlforecast.core.distributions import bisect, critical_value
from xlforecast.core.errors import InputError
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.planning.sum_errors import (
    MARGIN_PER_DEVIATION,
    REFERENCE_LEVEL,
    SumError,
    profile,
    sum_error,
)

_MOST_DEMANDS = 50
"""With more demands than this expected, slow movers add up to an ordinary distribution."""
_SKEW = 0.7
"""The most by which a sum's limits lean up, as a share of the margin, if it cannot be negative."""


class Total(NamedTuple):
    """A sum of forecasts, or their mean if they are levels such as prices."""

    forecast: float
    lower: float
    upper: float


class _Shape(NamedTuple):
    """What the distribution of any sum of some series has in common."""

    floor: float
    ceiling: float
    freedom: int
    is_count: bool
    demand: tuple[float, float] | None
    """If all are slow movers: the mean size of a demand, and its variance ÷ the square of that."""

    def limits(self, centre: Array, deviation: Array, level: float) -> tuple[Array, Array]:
        scale = deviation * MARGIN_PER_DEVIATION / critical_value(REFERENCE_LEVEL, self.freedom)
        centre = centre.clip(self.floor, self.ceiling)
        lower, upper = t_limits(centre, scale, self.freedom, self.floor, level, _SKEW)
        return lower, np.minimum(upper, self.ceiling)

    def compound(self, mean: float, deviation: float) -> CompoundDemand | None:
        if not self.demand or not 0 < mean <= _MOST_DEMANDS * self.demand[0]:
            return None
        return CompoundDemand(mean, deviation**2, *self.demand, self.is_count)


def _shape(forecasts: Sequence[DatedForecast], amounts: Sequence[float], weights: Sequence[float]) -> _Shape:
    """`amounts` has each series' part in the sum, and `weights` the total of its weights."""
    profiles = [profile(each) for each in forecasts]
    selling = [(each.demand, amount) for each, amount in zip(forecasts, amounts, strict=True) if amount]
    slow = [(each.size, each.variation, amount) for each, amount in selling if each]
    demand = None
    if slow and len(slow) == len(selling) and not any(each.history.is_level for each in forecasts):
        sizes, variations, parts = np.array(slow).T
        size = parts.sum() / (parts / sizes).sum()
        demand = float(size), float(parts @ (sizes * (1 + variations)) / parts.sum() / size - 1)
    return _Shape(
        0.0 if all(each.is_positive for each in profiles) else -np.inf,
        sum(each.history.ceiling * weight for each, weight in zip(forecasts, weights, strict=True) if weight),
        degrees_of_freedom(max(each.history.values.size for each in forecasts)),
        all(each.is_count for each in profiles),
        demand,
    )


@dataclass(frozen=True, eq=False)
class Sum:
    """A weighted sum of forecasts, and how the actual sum may turn out."""

    forecast: float
    _error: SumError
    _shape: _Shape
    _compound: CompoundDemand | None
    _only: tuple[DatedForecast, int] | None = None
    """The series and lead, if the sum is just one forecast, whose own limits then apply."""

    @property
    def is_count(self) -> bool:
        """Whether the series are amounts in whole units."""
        return self._shape.is_count

    @property
    def calibrated(self) -> "Sum":
        """The same, but set by past errors even if it is one forecast, whose own limits omit outliers."""
        return replace(self, _only=None)

    def _limits(self, level: float) -> tuple[float, float]:
        if self._only:
            forecast, lead = self._only
            lower, upper = forecast.bounds(level)
            return float(lower[lead]), float(upper[lead])
        if self._compound:
            return self._compound.limits(level)
        centre, deviation = np.array([[self.forecast + self._error.shift], [self._error.deviation]])
        limits = np.concatenate(self._shape.limits(centre, deviation, level))
        if misses := self._error.misses:
            ends = [(1 - level) / 2, (1 + level) / 2]
            past = self.forecast + np.interp(ends, misses.probabilities, misses.sizes)
            limits += misses.trust * (past.clip(self._shape.floor, self._shape.ceiling) - limits)
        return float(limits[0]), float(limits[1])

    def _quantile(self, probability: float) -> float:
        if self._compound:
            return self._compound.quantile(probability)
        lower, upper = self._limits(max(abs(2 * probability - 1), 1e-12))
        return upper if probability > 0.5 else lower

    def quantile(self, probability: float) -> float:
        """The least figure that the sum stays within, with this probability. It is whole for counts."""
        if not 0 < probability < 1:
            raise InputError(f"the probability is {probability:g}: enter a number between 0 and 1")
        quantile = self._quantile(probability)
        return float(np.round(quantile)) + 0.0 if self.is_count else quantile

    def chance(self, value: float) -> float:
        """The probability that the sum is this value or more."""
        if value <= self._shape.floor:
            return 1.0
        least = math.ceil(value - 1e-9) - 0.5 if self.is_count else value
        if self._compound:
            return max(1 - self._compound.cdf(least), 0.0)
        return round(1 - bisect(self._quantile, least, 0.0, 1.0), 8)

    def interval(self, level: float) -> Total:
        """The forecast and its prediction limits, which are widened if need be to hold it."""
        lower, upper = self._limits(level)
        return Total(self.forecast, min(lower, self.forecast), max(upper, self.forecast))


def weighted_sum(forecasts: Sequence[DatedForecast], weights: Array | Sequence[Array]) -> Sum:
    """The sum of some series' forecasts, each times a weight of 0 or more.

    `weights` is one array for all the series, or an array for each. It starts at the series' first lead, and
    may stop before its last. A fraction stands for that part of a period: a lead time of 2.5 is [1, 1, 0.5].
    For levels, which do not add up, use weights that give their mean.
    """
    is_shared = not len(weights) or np.ndim(weights[0]) == 0
    rows = [
        np.asarray(each, dtype=np.float64) for each in ([weights] * len(forecasts) if is_shared else weights)
    ]
    terms = list(zip(forecasts, rows, strict=True))
    if not terms or any(row.size > each.forecast.size or not (row >= 0).all() for each, row in terms):
        raise ValueError("a sum needs a series, and weights of 0 or more that stay within each one's horizon")
    amounts = [float(each.forecast[: row.size] @ row) for each, row in terms]
    used = [(each, np.trim_zeros(row, "b")) for each, row in terms if row.any()]
    shape = _shape(forecasts, amounts, [float(row.sum()) for row in rows])
    error, forecast = sum_error(used), math.fsum(amounts)
    result = Sum(forecast, error, shape, shape.compound(forecast, error.deviation))
    if len(used) == 1 and np.count_nonzero(row := used[0][1]) == 1 and row[-1] == 1:
        return replace(result, _only=(used[0][0], row.size - 1))
    return result


def total_by_period(forecasts: Sequence[DatedForecast]) -> tuple[Array, Array, Array]:
    """The total, or the mean of levels, and its limits at each lead, for series with the same dates.

    How the series err together is worked out at the first and last leads, and interpolated between them.
    """
    first, leads = forecasts[0], min(each.forecast.size for each in forecasts)
    if len(forecasts) == 1:
        return first.forecast, first.lower, first.upper
    weight = 1 / len(forecasts) if all(each.history.is_level for each in forecasts) else 1.0
    total = np.sum([each.forecast[:leads] for each in forecasts], axis=0) * weight
    deviations = np.array([profile(each).deviations[:leads] for each in forecasts]) * weight
    sums, independent = deviations.sum(axis=0), np.square(deviations).sum(axis=0)
    if not (unsure := np.flatnonzero(sums)).size:
        return total, total, total
    together, anchors = np.maximum(sums**2 - independent, 1e-9 * sums**2), np.unique(unsure[[0, -1]])
    shifts, spreads = np.transpose(
        [sum_error((each, weight * np.eye(1, at + 1, at)[0]) for each in forecasts)[:2] for at in anchors]
    )

    def interpolated(shares: Array) -> Array:
        return np.interp(np.log1p(np.arange(leads)), np.log1p(anchors), shares)

    centre = total + sums * interpolated(shifts / sums[anchors])
    correlation = interpolated((spreads**2 - independent[anchors]) / together[anchors])
    deviation = np.sqrt(independent + together * np.maximum(correlation, 0))
    amounts = [float(each.forecast[:leads].sum()) for each in forecasts]
    shape = _shape(forecasts, amounts, [weight] * len(forecasts))
    lower, upper = shape.limits(centre, deviation, first.level)
    for at in unsure if shape.demand else ():
        if compound := shape.compound(total[at], deviation[at]):
            lower[at], upper[at] = compound.limits(first.level)
    return total, np.minimum(lower, total), np.maximum(upper, total)
