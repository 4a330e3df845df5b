"""What the dates say about each period, as regressors: the time of year, trading days and holidays."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.findings import Role
from xlforecast.core.auto.regression.ridge import LATEST
from xlforecast.core.auto.regression.terms import (
    DAYS_IN_YEAR,
    Predictors,
    Term,
    dummies,
    has_year,
    waves,
    year_terms,
)
from xlforecast.dated.holidays import WEEKEND, Event, Holidays
from xlforecast.dated.steps import (
    DAY,
    HOUR,
    WEEK,
    ClockStep,
    Integers,
    MonthStep,
    OpenStep,
    RetailStep,
    Step,
    month_starts,
    months_of,
    weekdays_of,
)

_MOST_NAMED = 40
"""Rarer events than these have only the effect that all have in common."""
_AROUND_DAYS = ((-7, -3), (-2, -2), (-1, -1), (1, 1), (2, 2), (3, 7))
_AROUND_LONGER = ((-14, -8), (-7, -1), (1, 7))
_FEWEST_MONTHS, _FEWEST_DAYS = 36, 75
OBSERVED = "Observed holidays"


def days_of(step: Step, periods: Integers) -> tuple[Integers, Integers]:
    """The first day of each period and the day after its last, counted from 1970.

    A week dated Friday, Saturday or Sunday ends then. So does a quarter dated in its last month.
    """
    times = step.times(periods)
    days = times // DAY
    if isinstance(step, RetailStep):
        return step.starts(periods) // DAY, step.starts(periods + 1) // DAY
    if isinstance(step, MonthStep) and len(step.days) == 1:
        months = months_of(times)
        ends = step.days[0] > 15 or (step.phase + 1) % step.length == 0
        months = months - (step.length - 1) * ends
        return month_starts(months) // DAY, month_starts(months + step.length) // DAY
    if isinstance(step, MonthStep):
        return days, step.times(periods + 1) // DAY
    length = max(step.length // DAY, 1) if isinstance(step, ClockStep) else 1
    days = days - (length - 1) * (length % 7 == 0 and weekdays_of(times[:1])[0] >= 4)
    return days, days + length


def rows_in_day(step: Step) -> int:
    """How many periods a day has, if it has several and none is under five minutes; otherwise 0."""
    short = step.length < DAY and DAY % step.length == 0 if isinstance(step, ClockStep) else False
    count = step.season if short or (isinstance(step, OpenStep) and len(step.clock) > 1) else 0
    return (
        count
        if count <= 288 and (isinstance(step, OpenStep) or count * getattr(step, "length", 0) == DAY)
        else 0
    )


def _rows_in_year(step: Step) -> float:
    """For steps from an hour to four weeks, whose season is not quite a year; otherwise 0."""
    if isinstance(step, OpenStep):
        return DAYS_IN_YEAR / 7 * len(step.weekdays) * len(step.clock)
    return (
        DAYS_IN_YEAR * DAY / step.length
        if isinstance(step, ClockStep) and HOUR <= step.length <= 2 * WEEK
        else 0
    )


def _counts(days: Sequence[int] | Integers, starts: Integers, ends: Integers) -> Array:
    """The share of each period's days that are among `days`."""
    ordered = np.unique(days)
    return np.asarray((ordered.searchsorted(ends) - ordered.searchsorted(starts)) / (ends - starts))


def _trading_terms(starts: Integers, ends: Integers, period: int, working: Mask) -> Iterator[Term]:
    """How many of each weekday a month has, how many of them are working days, and its leap day."""
    lengths = (ends - starts)[:, None]
    extra = ((np.arange(7) - weekdays_of(starts * DAY)[:, None]) % 7 < lengths % 7) - lengths % 7 / 7
    yield Term(Role.CALENDAR, extra)
    yield Term(Role.CALENDAR, extra[:, working].sum(axis=1, keepdims=True))
    logs = np.log(lengths)
    usual = np.array([logs[season::period].mean() for season in range(period)])
    yield Term(Role.CALENDAR, logs - usual[np.arange(starts.size) % period, None])


def _month_terms(days: Integers, working: Mask) -> Iterator[Term]:
    """For paydays and billing runs: a smooth pattern, each day's own effect, and each end's working days."""
    months = months_of(days * DAY)
    first, stop = (month_starts(months + ahead) // DAY for ahead in (0, 1))
    yield Term(Role.MONTH, waves((days - first + 0.5) / (stop - first), 1, 4))
    yield Term(Role.MONTH, dummies(np.where(stop - days <= 3, days - stop, days - first)))
    dates = np.array([first, days, stop]).astype("datetime64[D]")
    since, until = np.busday_count(dates[:2], dates[1:], weekmask=working.tolist())
    ends = np.column_stack([since == 0, since == 1, until == 2, until == 1])
    yield Term(Role.MONTH, ends * working[weekdays_of(days * DAY), None] * 1.0)


def _event_terms(
    events: list[Event], starts: Integers, ends: Integers, period: int, working: Mask
) -> tuple[list[Term], dict[str, Mask]]:
    """Effects that all holidays share, then how each differs: on the day, at a weekend, and around it."""
    daily, monthly = (ends - starts).max() == 1, (ends - starts).min() >= 28
    after_weekend, weekend, before_weekend = (
        ~working[weekdays_of((starts + shift) * DAY)] for shift in (-1, 0, 1)
    )
    around = _AROUND_DAYS if daily else _AROUND_LONGER

    def moves(column: Array) -> bool:
        """A holiday that is always in the same month is part of the season."""
        return bool((np.abs(column[period:] - column[:-period]) > 0.01).any() if monthly else column.any())

    def near(days: Sequence[int]) -> list[Array]:
        return [
            _counts(np.add.outer(days, range(low, high + 1)).ravel(), starts, ends) for low, high in around
        ]

    own: dict[str, list[Array]] = {"day": [], "weekend": [], "around": [], "shared": []}
    rows: dict[str, Mask] = {}
    for name, _ in Counter(event.name for event in events).most_common(_MOST_NAMED):
        named = [event for event in events if event.name == name]
        proper = [event.day for event in named if not event.is_observed]
        day = _counts([event.day for event in named] if not monthly else proper, starts, ends)
        own["day"].append(day)
        own["weekend"] += [day * weekend, day - _counts(proper, starts, ends)] * bool(daily)
        own["around"] += near(proper) if proper else []
        if moves(day):
            rows[name] = _counts(proper, starts, ends) > 0
    for is_public in (True, False):
        if not monthly and (days := [event.day for event in events if event.is_public == is_public]):
            day = _counts(days, starts, ends)
            own["shared"] += [day, *(each * (1 - day) for each in near(days)[1:5])]
            if daily:
                follows, precedes = (_counts(np.add(days, shift), starts, ends) for shift in (1, -1))
                bridges = (follows * before_weekend + precedes * after_weekend) * ~weekend
                own["shared"] += [day * weekend, day * (weekend & after_weekend), bridges * (1 - day)]
    if (
        daily
        and (observed := _counts([event.day for event in events if event.is_observed], starts, ends)).any()
    ):
        own["shared"].append(observed)
        rows[OBSERVED] = observed > 0
    kept = ([column for column in columns if moves(column)] for columns in own.values())
    rows = dict(sorted(rows.items(), key=lambda named: int(named[1].argmax())))
    return [
        Term(Role.EVENT, np.column_stack(columns), evidence_needed=1.0) for columns in kept if columns
    ], rows


@lru_cache(maxsize=8)
def calendar_predictors(
    step: Step, first: int, past: int, horizon: int, period: int, holidays: Holidays | None
) -> Predictors:
    """For `past` periods from the one numbered `first`, and `horizon` more. A `period` of 1 has no year."""
    periods = np.arange(first, first + past + horizon)
    times, (starts, ends) = step.times(periods), days_of(step, periods)
    year, day = _rows_in_year(step) * (period > 1), rows_in_day(step)
    week = len(step.weekdays) if isinstance(step, OpenStep) else 7
    daily, anniversaries = (ends - starts).max() == 1, None
    working = ~np.isin(np.arange(7), holidays.weekend(int(starts[past - 1])) if holidays else WEEKEND)
    terms: list[Term] = []
    if has_year(min(past, LATEST), year):
        middles = (starts + ends) // 2
        years = middles.astype("datetime64[D]").astype("datetime64[Y]")
        weeks = (middles - years.astype("datetime64[D]").astype(np.int64)) // max(int(ends[0] - starts[0]), 1)
        terms += year_terms((starts + ends) / 2 / DAYS_IN_YEAR, *([] if daily else [weeks]))
        if daily and not day:
            months = months_of(times)
            anniversaries = (months % 12 * 31 + starts - month_starts(months) // DAY)[:, None]
    if daily and period > 1 and (day or period % week):
        terms.append(Term(Role.BASE if day else Role.WEEK, dummies(weekdays_of(times))))
    if daily and period > 1 and not day and starts[past - 1] - starts[0] >= _FEWEST_DAYS:
        terms += _month_terms(starts, working)
    if day and period > 1:
        terms.append(Term(Role.BASE, waves(times / DAY, 1, 4) * ~working[weekdays_of(times), None]))
    if isinstance(step, MonthStep) and step.unit == "month" and period == 12 and past >= _FEWEST_MONTHS:
        terms += _trading_terms(starts, ends, period, working)
    rows: dict[str, Mask] = {}
    if holidays and (ends - starts).max() < 200:
        span = (
            np.array([starts[0] - 14, ends[-1] + 14])
            .astype("datetime64[D]")
            .astype("datetime64[Y]")
            .astype(int)
            + 1970
        ).tolist()
        events = [each for each in holidays.events(*span) if starts[0] - 14 <= each.day <= ends[-1] + 14]
        season = step.season if isinstance(step, MonthStep | RetailStep) else 1
        found, rows = _event_terms(events, starts, ends, season, working)
        terms += found
    day = day if period in (day, day * week) else 0
    return Predictors(year, day, week, tuple(terms), tuple(rows.items()), anniversaries)
