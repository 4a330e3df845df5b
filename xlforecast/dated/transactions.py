"""Telling single transactions from regular figures, and the step that suits them."""

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.completeness import is_long, regular_step
from xlforecast.dated.records import Indices
from xlforecast.dated.roll_up import STEPS
from xlforecast.dated.step_candidates import open_weekdays
from xlforecast.dated.step_detection import find_step, without_stray_clock
from xlforecast.dated.steps import DAY, WEEK, Integers, OpenStep, Step

_YEAR = 364 * DAY
_FEWEST_ROWS = 12
_FULL = {"day": 0.9, "week": 0.8}
"""The share of its periods in which a series should have a row."""
_THIN = 0.85


def _pairs(periods: Integers, series: Indices) -> tuple[Integers, Integers]:
    """Each period of each series that has rows, in order of series, as one number; and how many it has."""
    return np.unique(series * (np.ptp(periods) + 2) + periods - periods.min(), return_counts=True)


def _fullness(step: Step, times: Integers, series: Indices) -> Array:
    """For each series, the share of all the periods in which it has a row."""
    periods = step.locate(times)[0]
    return np.bincount(_pairs(periods, series)[0] // (np.ptp(periods) + 2)) / (int(np.ptp(periods)) + 1)


def _steps(times: Integers) -> list[str]:
    """The steps of which the times span enough, the shortest first."""
    span = np.ptp(times)
    return ["day"] + ["week"] * bool(span >= 8 * WEEK) + ["month"] * bool(span >= _YEAR - 4 * WEEK)


def are_entries(times: Integers, series: Indices, are_numbered: bool) -> bool:
    """Whether the rows follow no step, or fall in its periods as unevenly as only chance would.

    If they `are_numbered` as orders or visits are, it is enough for a series to have several in a day.
    """
    distinct = np.unique(times)
    if distinct.size < (_FEWEST_ROWS // 2 if are_numbered else _FEWEST_ROWS):
        return False
    if is_long(regular_step(distinct)) or loose_step(distinct):
        return False
    times = without_stray_clock(times)
    step = find_step(times)
    if step is None:
        # Totals of about a month each, on uneven dates, would fall two in one month and none in the next.
        gaps = np.diff(np.unique(times)).astype(np.float64)
        return bool(are_numbered or np.median(gaps) < 5 * DAY or np.std(gaps) > np.mean(gaps) / 2)
    if is_long(step):
        return False
    periods, fits = step.locate(times)
    pairs, rows = _pairs(periods, series)
    if are_numbered and np.mean(rows > 1) > 0.1:
        return True
    follows = np.diff(pairs // (np.ptp(periods) + 2)) == 0
    skips = np.mean(np.diff(pairs)[follows] > 1) if follows.any() else 1.0
    is_uneven = follows.any() and np.mean(np.diff(rows)[follows] != 0) > 0.3
    return bool(skips > 0.45 or (is_uneven and (skips > 0.01 or not fits.all() or not (times % DAY).any())))


def _own_step(times: Integers) -> str | None:
    own = regular_step(np.unique(times))
    return own.unit if own and own.unit in ("week", "month") else None


def are_dated_by_period(times: Integers) -> bool:
    """Whether entries would be dated only by their week or month, several to each."""
    return times.size > 2 * np.unique(times).size and bool(_own_step(times))


def loose_step(times: Integers) -> str | None:
    """The step in each period of which there is one date, though no rule gives the day."""
    distinct = np.unique(times)
    if distinct.size < 6 or np.diff(distinct).min() < DAY or regular_step(without_stray_clock(distinct)):
        return None
    return next(
        (
            name
            for name in ("week", "month", "quarter")
            if (np.diff(STEPS[name].locate(distinct)[0]) == 1).all()
        ),
        None,
    )


def suitable_step(times: Integers, series: Indices) -> str:
    """The shortest step at which the series are full.

    Days need three rows each, or a short history. From three years on, months serve better than weeks.
    """
    if own := _own_step(times):
        return own
    *shorter, longest = _steps(times)
    span = np.ptp(times)
    for name in shorter:
        step = OpenStep(open_weekdays(times)) if name == "day" else STEPS[name]
        fullness = _fullness(step, times - times % DAY, series)
        is_busy = times.size >= 3 * fullness.size * (span // DAY) or span < 16 * WEEK
        is_apt = is_busy if name == "day" else span < 3 * _YEAR
        if is_apt and np.average(fullness, weights=np.bincount(series)) >= _FULL[name]:
            return name
    return longest


def are_readings(times: Integers, series: Indices, values: Array) -> bool:
    """Whether values come one at a time, and each is near the one before, as a gauge's are."""
    order = np.lexsort((times, series))
    series, values = series[order], values[order]
    follows = np.diff(series) == 0
    if np.count_nonzero(follows & (np.diff(times[order]) == 0)) > follows.sum() / 10:
        return False
    spread = np.abs(values - (np.bincount(series, values) / np.maximum(np.bincount(series), 1))[series])
    return bool(follows.sum() > _FEWEST_ROWS and np.abs(np.diff(values))[follows].mean() < spread.mean() / 2)


def are_thin(times: Integers, series: Indices) -> bool:
    """Whether most series have many periods with no row, even at the longest step."""
    return bool(np.median(_fullness(STEPS[_steps(times)[-1]], times, series)) < _THIN)
