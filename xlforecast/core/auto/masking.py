"""The first stage: which rows are modelled. The thresholds were chosen on simulated data."""

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlforecast.core.arrays import Array, Mask, by_season, known_span
from xlforecast.core.auto.anomalies.closures import find_closures
from xlforecast.core.auto.findings import Effect
from xlforecast.core.auto.regression.terms import Predictors, without_dates
from xlforecast.core.auto.scales import are_counts
from xlforecast.core.checks import as_series, require_count
from xlforecast.core.errors import InputError
from xlforecast.core.season_length import given_or_found

_FEW_ORDERS = 5
"""After zeros, counts with a smaller mean are as likely to be a passing run of demand as a launch."""
_MOST_ZEROS_AFTER_LAUNCH = 0.4
"""With a larger share of zeros after the first sale, those before it are just more of the same."""
_MOST_ZEROS_WHEN_OPEN = 0.15
"""Sparse demand leaves seasons empty by chance. So a season is closed only if the others have fewer zeros."""


@dataclass(frozen=True, eq=False)
class Masked:
    """A series without the rows that are ignored or bound to be 0."""

    actual: Array
    """The series as it was given."""
    period: int
    closed: Mask
    """For each row, past and future: whether a holiday or a driver shuts the business then."""
    closures: tuple[Effect, ...]
    first: int
    """The first row that has a value to use."""
    rows: NDArray[np.intp]
    """The place of each row that is modelled, past and future."""
    values: Array
    """The past ones' values."""
    open_seasons: int
    """The season length, less the seasons that are always 0."""
    predictors: Predictors
    """For the modelled rows."""

    @property
    def horizon(self) -> int:
        """The modelled rows after the last value."""
        return self.rows.size - self.values.size

    @property
    def floor(self) -> float:
        """A series that was never negative is never forecast to be."""
        return 0.0 if np.fmin.reduce(self.values) >= 0 else -np.inf


def _active_rows(series: Array, period: int, horizon: int) -> tuple[Mask, int]:
    """Which rows, past and future, are not bound to be 0, and how many of a cycle's seasons that leaves.

    Left out are the zeros before a launch, and seasons that have never had anything else, as a closed Sunday.
    """
    active, zeros = np.ones(series.size + horizon, dtype=bool), series == 0
    if not zeros.any():
        return active, period
    busy = np.flatnonzero(np.abs(series) > 0)
    if busy.size < 3:
        return active, period
    longest_lull = int(np.diff(np.append(busy, series.size)).max()) - 1
    is_launch = busy[0] > 3 * longest_lull + 1 and zeros[busy[0] :].mean() < _MOST_ZEROS_AFTER_LAUNCH
    start = int(busy[0]) if is_launch and not are_counts(series[busy], _FEW_ORDERS) else 0
    active[:start] = False
    cycles = by_season(series[start:], period)
    closed = ((cycles == 0).sum(axis=0) >= 2) & ~(np.abs(cycles) > 0).any(axis=0)
    others = cycles[:, ~closed]
    if not closed.any() or np.count_nonzero(others == 0) > _MOST_ZEROS_WHEN_OPEN * others.size:
        return active, period
    active[start:] = ~closed[np.arange(active.size - start) % period]
    return active, period - int(closed.sum())


def _without_ignored(series: Array, ignored: Mask | None) -> Array:
    if ignored is None:
        return series
    series = np.where(ignored[: series.size], np.nan, series)
    if np.isnan(series).all():
        raise InputError("ignore covers every value: leave some to forecast from")
    return series


def mask(values: ArrayLike, period: int | None, horizon: int, given: Predictors | None = None) -> Masked:
    """The horizon counts from the last number or, with `given` predictors, from the last row."""
    whole = as_series(values)
    require_count(whole, 1, "a forecast")
    start, stop = known_span(whole)
    stop = whole.size if given else stop
    actual, size = whole[:stop], stop + horizon
    period = given_or_found(period, whole[start:stop])
    predictors = given or without_dates(period, stop, horizon)
    series = _without_ignored(actual, predictors.ignored)
    closures, predictors = find_closures(series, period, predictors)
    closed: Mask = reduce(or_, closures.values(), np.zeros(size, dtype=bool))
    series = np.where(closed[:stop], np.nan, series) if closures else series
    first, last = known_span(series)
    active, open_seasons = _active_rows(series[first:last], period, size - last)
    rows = first + np.flatnonzero(active)
    if rows.size < size:
        predictors = predictors.rows(rows, open_seasons / period)
    return Masked(
        actual,
        period,
        closed,
        tuple(closures),
        first,
        rows,
        series[rows[rows < last]],
        open_seasons,
        predictors,
    )
