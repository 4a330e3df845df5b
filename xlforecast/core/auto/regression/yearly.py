"""What comes back: peaks and dips at the same time each year.

The thresholds were chosen on simulated data, and on daily business data before their test windows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, Mask, interpolate, known_values
from xlforecast.core.auto.anomalies.features import Feature
from xlforecast.core.auto.findings import Role
from xlforecast.core.auto.regression.terms import Predictors, Term

_PLAIN, _EACH = 5.0, 2.0
"""Standard errors by which one of 366 days must stand out, over all the years and in most of them."""
_MOST = 4.0
"""No one year counts for more than this."""


def _sawtooth_columns(numbers: NDArray[np.int64], starts: NDArray[np.int64]) -> Array:
    """For each start, a column that climbs through the year's `numbers` and drops there."""
    return np.asarray((numbers[:, None] - starts) / (numbers.max() + 1) % 1)


def peak_terms(peaks: Sequence[Feature], predictors: Predictors) -> list[Term]:
    """A column for each sharp peak or dip. Daily data get one more for each day beside an edge, which leap
    years blur."""
    if predictors.anniversaries is None:
        columns = [each.column(predictors.size, predictors.year) for each in peaks]
        return [Term(Role.YEAR, np.column_stack(columns), "peaks")]
    days, year = predictors.anniversaries[:, 0], predictors.year
    edges, count = np.array([(each.start, each.stop) for each in peaks]), days.max() + 1
    rows = np.where((edges < 0) | (edges >= days.size), edges % year, edges).astype(np.intp)
    columns = [
        peak.profile(
            (days - start) % count, (stop - start) % count if peak.stop - peak.start < 0.9 * year else count
        )
        for peak, (start, stop) in zip(peaks, days[rows], strict=True)
    ]
    beside = days[:, None] == np.unique(days[np.maximum([rows - 1, rows], 0)])
    return [Term(Role.YEAR, np.column_stack(columns), "peaks"), Term(Role.YEAR, beside * 1.0, "edges")]


def _standardised(values: Array) -> Array:
    """In deviations, as the 95th percentile shows them, so that heavy tails raise the bar."""
    sizes = np.sort(np.abs(known_values(values)))
    return np.asarray(values / (sizes[int(0.95 * sizes.size)] / 1.96 + 1e-12)) if sizes.size else values


class _Recurring(NamedTuple):
    """Days of the year whose errors are far to one side in most years."""

    score: float
    numbers: NDArray[np.int64]
    """Each row's day of the year."""
    days: NDArray[np.int64]
    means: Array


def _recurring(errors: Array, anniversaries: NDArray[np.int64]) -> _Recurring:
    known = np.flatnonzero(~np.isnan(errors))

    def found(numbers: NDArray[np.int64]) -> _Recurring:
        counts = np.bincount(seen := numbers[known])
        means = np.bincount(seen, errors[known]) / np.maximum(counts, 1)
        agreeing = np.bincount(
            seen, errors[known] * np.sign(means[seen]) > np.maximum(abs(means) / 2, _EACH)[seen]
        )
        scores = np.abs(np.bincount(seen, errors[known].clip(-_MOST, _MOST))) / np.sqrt(np.maximum(counts, 1))
        days = np.flatnonzero((scores > _PLAIN) & (agreeing >= np.maximum(2, 0.6 * counts)))
        return _Recurring(scores[days].sum(), numbers, days, means[days])

    return max(map(found, anniversaries.T), key=lambda each: each.score)


def yearly_features(
    residuals: Array, anniversaries: NDArray[np.int64], holidays: Mask
) -> tuple[Array, Array, int | None]:
    """What is too sharp for a smooth yearly pattern: columns for single days that stand out each year, and
    for days on which the level jumps, as at a summer shutdown. Then the latest row of the deepest dip."""
    around = sliding_window_view(np.pad(interpolate(residuals), 7, mode="reflect"), 15)
    residuals = np.where(holidays, np.nan, residuals)  # Their own terms say what they do.
    jumps = np.diff(residuals, prepend=np.nan)
    lasts = np.all([(around[:, 7 + at] - around[:, 6 - at]) * jumps > jumps**2 / 4 for at in (1, 2)], axis=0)
    edges = _recurring(_standardised(jumps) * lasts, anniversaries)
    single = _recurring(_standardised(residuals - np.sort(around, axis=1)[:, 7]), anniversaries)
    dips = [
        (mean, int(np.flatnonzero(each.numbers[: residuals.size] == day)[-1]))
        for each in (single, edges)
        for day, mean in zip(each.days, each.means, strict=True)
        if mean < -2 * _EACH
    ]
    days = (single.numbers[:, None] == single.days).astype(np.float64)
    return days, _sawtooth_columns(edges.numbers, edges.days), min(dips)[1] if dips else None
