"""What a 0 means in a series that is usually far from it: not yet launched, a closed season, stopped, or an
outage such as a stock-out. The thresholds were chosen on simulated data."""

from math import lgamma
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.regression.terms import Predictors, rows_in_year
from xlforecast.core.auto.scales import FEWEST_FOR_LOGS, SMALL_COUNT, are_counts

_FEW_ORDERS = 5
"""Counts with a smaller mean are as likely to be a passing run of demand as a launch or a stop."""
_MOST_ZEROS_ON_SALE = 0.4
"""With a larger share of zeros from the first sale to the last, those outside are just more of the same."""
_SHORTEST_STOP = 0.25
"""The years of zeros after which a series has stopped."""
_MOST_ZEROS_WHEN_OPEN = 0.15
"""Sparse demand leaves seasons empty by chance. So one is closed only if the others have fewer zeros."""
_FADING = 0.3
"""Sales that often fall below this share of their median fade into their zeros, which are then no closure."""
_CHANCE = 0.02
"""Zeros that line up from cycle to cycle are a season if they would do so by chance less often than this."""
_STEADY = 0.25
"""A 0 cannot be noise if the median change between other values is less than this, in logarithms."""


class Zeros(NamedTuple):
    active: Mask
    """The rows, past and future, that are not bound to be 0."""
    open_seasons: int
    """The season length, less the seasons that are always 0."""
    outages: Mask
    """The past rows whose 0 says nothing of demand."""
    shut: Mask | bool = False
    """In daily data, the rows past and future of the days of the year that have always been 0."""
    stopped: int | None = None
    """The first of the zeros that end the series, if it has stopped."""


def _always_zero(series: Array, seasons: NDArray[np.int64]) -> Mask:
    """The rows of each season that has been 0 twice or more, and nothing else. `seasons` may run on."""
    known, past = ~np.isnan(series), seasons[: series.size]
    seen, zeros = (np.bincount(past, each, seasons.max() + 1) for each in (known, series == 0))
    closed = (zeros >= 2) & (zeros == seen)
    if count := int(closed.sum()):
        rate = zeros[~closed].sum() / max(seen[~closed].sum(), 1)
        expected = np.count_nonzero(seen) * rate ** zeros[closed].min() + 1e-300
        closed &= rate <= _MOST_ZEROS_WHEN_OPEN and count * np.log(expected) - lgamma(count + 1) < np.log(
            _CHANCE
        )
    return np.asarray(closed[seasons])


def _recurring(series: Array, year: float) -> tuple[Mask, Mask]:
    """Whether each row has a counterpart a year before or after, and whether that is 0 or next to one."""
    lag, zeros = round(year), series == 0
    has_other, is_zero = np.zeros((2, series.size), dtype=bool)
    if 1 < lag < series.size:
        near = np.convolve(zeros, np.ones(3), "same") > 0 if lag != year else zeros
        has_other[lag:] = has_other[:-lag] = True
        is_zero[lag:] = near[:-lag]
        is_zero[:-lag] |= near[lag:]
    return has_other, is_zero


def _outages(series: Array, year: float) -> Mask:
    """Zeros between steady sales, unless most zeros come back each year. Those at the end may yet last."""
    zeros: Mask = series == 0
    sales = series[np.abs(series) > 0]
    zeros[np.flatnonzero(np.abs(series) > 0)[-1] :] = False
    if (
        not zeros.any()
        or sales.size < FEWEST_FOR_LOGS
        or sales.min() < 0
        or are_counts(sales, SMALL_COUNT)
        or zeros.sum() > _MOST_ZEROS_ON_SALE * series.size
    ):
        return zeros & False
    if np.median(np.abs(np.diff(np.log(sales)))) > _STEADY:
        return zeros & False
    has_other, is_zero = _recurring(series, year)
    is_seasonal = 2 * np.count_nonzero(zeros & is_zero) > np.count_nonzero(zeros & has_other)
    return zeros & has_other & ~is_zero if is_seasonal else zeros


def explain_zeros(series: Array, period: int, predictors: Predictors, horizon: int) -> Zeros:
    """`predictors` start at the series' first row."""
    year = rows_in_year(period, predictors)
    active, zeros = np.ones(series.size + horizon, dtype=bool), series == 0
    if not zeros.any() or (sold := np.flatnonzero(np.abs(series) > 0)).size < 3:
        return Zeros(active, period, zeros & False)
    first, stop = int(sold[0]), int(sold[-1]) + 1
    lull, ending = int(np.diff(sold).max()) - 1, int(zeros[stop:].sum())
    is_regular = zeros[first:stop].mean() < _MOST_ZEROS_ON_SALE and not are_counts(series[sold], _FEW_ORDERS)
    start = first if is_regular and first > 3 * max(lull, ending) + 1 else 0
    active[:start] = False
    has_other, is_zero = _recurring(series, year)
    is_long = bool(year) and ending > max(3 * lull + 1, _SHORTEST_STOP * year)
    if is_regular and is_long and np.count_nonzero(has_other[stop:] & ~is_zero[stop:]) > ending / 2:
        return Zeros(active, period, zeros & False, stopped=stop)
    seasons = np.arange(active.size) % period
    closed = _always_zero(np.where(active[: series.size], series, np.nan), seasons)
    active &= ~closed
    series, shut = np.where(active[: series.size], series, np.nan), np.zeros_like(active)
    lowest, usual = np.nanpercentile(series[sold], [5, 50])
    if predictors.anniversaries is not None and lowest > _FADING * usual:
        shut = _always_zero(series, predictors.anniversaries[:, 0])
    outages = _outages(np.where(shut[: series.size], np.nan, series), year)
    return Zeros(active, period - np.unique(seasons[closed]).size, outages, shut)
