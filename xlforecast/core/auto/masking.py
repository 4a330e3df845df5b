"""The first stage: which rows are modelled."""

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlforecast.core.arrays import Array, Mask, known_span
from xlforecast.core.auto.anomalies.closures import find_closures
from xlforecast.core.auto.anomalies.zeros import explain_zeros
from xlforecast.core.auto.findings import Effect
from xlforecast.core.auto.regression.terms import Predictors, without_dates
from xlforecast.core.checks import as_series, require_count
from xlforecast.core.errors import InputError
from xlforecast.core.season_length import given_or_found


@dataclass(frozen=True, eq=False)
class Masked:
    """A series without the rows that are ignored or bound to be 0."""

    actual: Array
    """The series as it was given."""
    period: int
    closed: Mask
    """For each row, past and future: whether a holiday, a driver or the date shuts the business then."""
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
    outages: Mask
    """The past ones whose 0 was taken for a stock-out or a closure, and blanked."""
    has_stopped: bool
    """Whether it ends in a long run of zeros, which are then all that is modelled."""

    @property
    def horizon(self) -> int:
        """The modelled rows after the last value."""
        return self.rows.size - self.values.size

    @property
    def floor(self) -> float:
        """A series that was never negative is never forecast to be."""
        return 0.0 if np.fmin.reduce(self.values) >= 0 else -np.inf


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
    from_first = predictors.rows(slice(first, None)) if first else predictors
    active, open_seasons, outages, shut, stopped = explain_zeros(
        series[first:last], period, from_first, size - last
    )
    rows = first + np.flatnonzero(active) if stopped is None else np.arange(first + stopped, size)
    if rows.size < size:
        predictors = predictors.rows(rows, open_seasons / period)
    closed[first:] |= shut
    past = rows[rows < last]
    outages = outages[past - first]
    modelled = np.where(outages | closed[past], np.nan, series[past])
    return Masked(
        actual,
        period,
        closed,
        tuple(closures),
        first,
        rows,
        modelled,
        open_seasons,
        predictors,
        outages,
        stopped is not None,
    )
