"""The steps that a set of dates might follow. Every function takes distinct times, in order."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from xlforecast.dated.steps import (
    DAY,
    MONTH_END,
    WEEK,
    WORKING_DAYS,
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

_RETAIL_YEARS = ((4, 4, 5) * 4, (4, 5, 4) * 4, (5, 4, 4) * 4, (4,) * 13)
_RARE = 0.2
"""A weekday seen less often than this share of the commonest is taken for a day off."""


def _commonest(numbers: Integers, count: int = 1) -> list[int]:
    distinct, counts = np.unique(numbers, return_counts=True)
    return [int(number) for number in distinct[np.argsort(-counts, kind="stable")[:count]]]


def _lengths(points: Integers) -> list[int]:
    """The usual gap, then the longest one that divides them all."""
    gaps = np.diff(points)
    gaps = gaps[gaps > 0]
    return list(dict.fromkeys([*_commonest(gaps), int(np.gcd.reduce(gaps))])) if gaps.size else []


def _days_of_month(times: Integers) -> Integers:
    return (times - month_starts(months_of(times))) // DAY + 1


def _calendar_steps(times: Integers) -> Iterator[MonthStep]:
    """Month ends come first, as 30 April and 30 June are more likely those than the 30th."""
    months, days = months_of(times), _days_of_month(times)
    if times.size > 3 * (months[-1] - months[0] + 1):
        return
    clock = _commonest(times % DAY)[0]
    for length in _lengths(months):
        phase = _commonest(months % length)[0]
        for day in dict.fromkeys([MONTH_END, *_commonest(days), int(days.max()), 1]):
            yield MonthStep(length, phase, (day,), clock)


def _half_months(times: Integers) -> Iterator[MonthStep]:
    if times.size < 5:
        return
    days = _days_of_month(times)
    early = min(_commonest(days, 2))
    for late in dict.fromkeys([MONTH_END, max(_commonest(days, 2))]):
        if 13 <= late - early <= 16:
            yield MonthStep(days=(early, late), clock=_commonest(times % DAY)[0])


def _moved(step: MonthStep, times: Integers) -> Iterator[MonthStep]:
    """Rules such as "the last Friday", "the second Monday" and "the first working day"."""
    weekdays = weekdays_of(times)
    if (weekdays == weekdays[0]).all():
        only = (int(weekdays[0]),)
        if step.days == (MONTH_END,):
            yield replace(step, weekdays=only, roll="backward")
        else:
            yield replace(step, days=((step.days[0] - 1) // 7 * 7 + 1,), weekdays=only)
    elif (weekdays < 5).all():
        for moved in (replace(step, weekdays=WORKING_DAYS, roll=roll) for roll in ("forward", "backward")):
            # Holidays may move a few dates further, but most must keep to the rule exactly.
            if np.mean(moved.times(moved.locate(times)[0]) == times) >= 0.7:
                yield moved


def _retail_steps(times: Integers) -> Iterator[RetailStep]:
    """The retail calendar that fits most dates, if they are whole weeks apart, and some five.

    Until a 53rd week has been seen, several fit. The first is taken, so they are tried in order of
    likelihood: a year that starts with the data, or in January or February, on the nearest such weekday.
    """
    gaps = np.diff(times)
    if times.size < 6 or (times % DAY).any() or np.isin(gaps, np.array([4, 5, 6]) * WEEK).mean() < 0.8:
        return
    if not (gaps == 5 * WEEK).any():
        return
    weekday = _commonest(weekdays_of(times))[0]
    ends = (True, False) if weekday in (4, 5) else (False, True)
    best, most = None, 0.8 * times.size
    for by_end, shift in product(ends, (-3, -6, -5, 0, 1)):
        first = int(months_of(times[:1] + (-14 if by_end else 14) * DAY)[0]) % 12
        for month, weeks, long in product(dict.fromkeys([first, *range(12)]), _RETAIL_YEARS, (-1, -2)):
            step = RetailStep(weeks, (weekday + by_end) % 7, month, shift, long, by_end)
            if (fitted := int(step.locate(times)[1].sum())) > most:
                best, most = step, fitted
            if fitted == times.size:
                yield step
                return
    if best:
        yield best


def _is_habit(seen: Integers, chances: int) -> bool:
    """Whether the slots in use are used so often that the others cannot be empty by chance."""
    return bool(np.median(seen) >= min(max(2, 0.75 * chances), 8))


def open_weekdays(times: Integers, rare: float = 0) -> tuple[int, ...]:
    """The days of the week that are in use. A day counts as off only if the dates pass over it enough."""
    days = np.unique(times // DAY)
    seen = np.bincount(weekdays_of(days * DAY), minlength=7)
    passed = np.bincount(weekdays_of(np.arange(days[0], days[-1] + 1) * DAY), minlength=7)
    off = (seen <= rare * seen.max()) & (passed >= 3)
    off &= _is_habit(seen[~off], int(passed.min()))
    if not seen[5:].any() and passed[5:].all():
        off[5:] = True
    return tuple(np.flatnonzero(~off).tolist())


def _opening_hours(times: Integers, step: ClockStep, rare: float) -> tuple[int, ...]:
    """The times of day that are in use: all of the step's, unless every day leaves out the same ones."""
    slots = np.arange(step.phase, DAY, step.length)
    seen = np.bincount(times[step.locate(times)[1]] % DAY // step.length, minlength=slots.size)
    used = seen > rare * seen.max()
    habit = used.sum() > 1 and _is_habit(seen[used], np.unique(times // DAY).size)
    return tuple((slots[used] if habit else slots).tolist())


def _clock_step(times: Integers, length: int, rare: float) -> Step:
    step = ClockStep(length, _commonest(times % length)[0])
    if DAY % length or length < 60:
        return step
    weekdays, clock = open_weekdays(times, rare), _opening_hours(times, step, rare)
    always_open = len(weekdays) == 7 and len(clock) == DAY // length
    return step if always_open else OpenStep(weekdays, clock)


def candidates(times: Integers, strict: bool = True) -> Iterator[Step]:
    """Steps worth trying, the likeliest first. Unless `strict`, a weekday seen even once is a working day."""
    calendar = list(_calendar_steps(times))
    yield from calendar
    for length in _lengths(times):
        yield _clock_step(times, length, _RARE if strict else 0)
    halves = list(_half_months(times))
    yield from halves
    if times.size >= 4:
        for step in calendar + halves:
            yield from _moved(step, times)
    yield from _retail_steps(times)
