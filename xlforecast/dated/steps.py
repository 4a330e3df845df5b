"""The regular steps that dates can follow. Each numbers its periods, and dates any period by its number.

Times are whole seconds since 1970, so that all the arithmetic is exact.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, Mask
from xlforecast.parsing.numbering import YEARS, Numbering

Integers = NDArray[np.int64]
Moments = NDArray[np.datetime64]

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY
MONDAY = 4 * DAY
"""The first Monday of 1970."""
MONTH_END = 31
WORKING_DAYS = (0, 1, 2, 3, 4)
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_UNITS = {WEEK: "week", DAY: "day", HOUR: "hour", MINUTE: "minute", 1: "second"}
_LONGEST_HOLIDAY = 4 * DAY


def to_times(moments: Moments) -> Integers:
    """Dates as seconds."""
    return moments.astype("datetime64[s]").astype(np.int64)


def to_moments(times: Integers) -> Moments:
    """Seconds as dates."""
    return times.astype("datetime64[s]")


def months_of(times: Integers) -> Integers:
    """The month of each time, counted from January 1970."""
    return to_moments(times).astype("datetime64[M]").astype(np.int64)


def month_starts(months: Integers) -> Integers:
    """The time at which each month begins."""
    return to_times(months.astype("datetime64[M]"))


def weekdays_of(times: Integers) -> Integers:
    """0 for Monday to 6 for Sunday."""
    return (times - MONDAY) % WEEK // DAY


def written(time: int, numbering: Numbering | None = None) -> str:
    """A period as a message shows it: 2024, Week 17, 2024-03-01 or 2024-03-01 09:30."""
    if numbering:
        return str(numbering.label(time))
    unit: Literal["D", "m", "s"] = "s" if time % MINUTE else "m" if time % DAY else "D"
    return str(np.datetime_as_string(np.datetime64(int(time), "s"), unit=unit)).replace("T", " ")


def duration(seconds: int) -> tuple[int, str]:
    """A length of time, in the largest unit that divides it."""
    size = next(size for size in _UNITS if seconds % size == 0)
    return seconds // size, _UNITS[size]


def _unit(count: int, noun: str) -> str:
    return noun if count == 1 else f"{count}-{noun} period"


@dataclass(frozen=True)
class ClockStep:
    """A fixed length of time, from seconds to weeks."""

    length: int
    phase: int = 0
    """The time of period 0."""

    @property
    def unit(self) -> str:
        """What one period is called."""
        return _unit(*duration(self.length))

    @property
    def season(self) -> int:
        """Periods in a year for weeks, in a week for days, in a day for hours, in a minute for seconds."""
        cycle = 52 * WEEK if self.length > DAY else WEEK if self.length == DAY else DAY
        cycle = MINUTE if self.length < MINUTE else cycle
        fits = cycle % self.length == 0 and (self.length <= DAY or self.length % WEEK == 0)
        return cycle // self.length if fits else 1

    def times(self, periods: Integers) -> Integers:
        """The time of each period."""
        return self.phase + periods * self.length

    def locate(self, times: Integers) -> tuple[Integers, Mask]:
        """Each time's period, and whether it is on the step at all."""
        periods, rest = np.divmod(times - self.phase, self.length)
        return periods, rest == 0


@dataclass(frozen=True)
class OpenStep:
    """The same times on some days of each week: Monday to Friday, or a shop's opening hours."""

    weekdays: tuple[int, ...]
    clock: tuple[int, ...] = (0,)
    """The times of day."""

    @property
    def unit(self) -> str:
        """What one period is called."""
        if len(self.clock) == 1:
            return "working day"
        return f"working {_unit(*duration(int(np.diff(self.clock).min())))}"

    @property
    def season(self) -> int:
        """Periods in a week for days, and in a day for anything shorter."""
        return len(self.weekdays) if len(self.clock) == 1 else len(self.clock)

    @property
    def _slots(self) -> Integers:
        return np.add.outer(np.array(self.weekdays, dtype=np.int64) * DAY, self.clock).ravel()

    def times(self, periods: Integers) -> Integers:
        """The time of each period."""
        slots = self._slots
        times: Integers = MONDAY + periods // slots.size * WEEK + slots[periods % slots.size]
        return times

    def locate(self, times: Integers) -> tuple[Integers, Mask]:
        """Each time's period, and whether it is on the step at all."""
        slots = self._slots
        weeks, rest = np.divmod(times - MONDAY, WEEK)
        slot = np.searchsorted(slots, rest, side="right") - 1
        return weeks * slots.size + slot, slots[slot] == rest


@dataclass(frozen=True)
class MonthStep:
    """A number of calendar months, each dated by a rule such as "the 30th" or "the last working day"."""

    length: int = 1
    phase: int = 0
    """The month of period 0."""
    days: tuple[int, ...] = (1,)
    """The day of the month, or two for half-months. A month too short for it uses its last day."""
    clock: int = 0
    weekdays: tuple[int, ...] = ()
    """If given, a date moves to the nearest of these days of the week in the direction of `roll`."""
    roll: Literal["forward", "backward"] = "forward"

    @property
    def unit(self) -> str:
        """What one period is called."""
        if len(self.days) > 1:
            return "half-month"
        if self.length % 12 == 0:
            return _unit(self.length // 12, "year")
        return {3: "quarter", 6: "half-year"}.get(self.length, _unit(self.length, "month"))

    @property
    def season(self) -> int:
        """Periods in a year."""
        return 1 if 12 % self.length else 12 // self.length * len(self.days)

    def times(self, periods: Integers) -> Integers:
        """The time of each period."""
        months = self.phase + periods // len(self.days) * self.length
        wanted = month_starts(months) + (np.array(self.days)[periods % len(self.days)] - 1) * DAY
        times: Integers = np.minimum(wanted, month_starts(months + 1) - DAY)
        if self.weekdays:
            mask = [day in self.weekdays for day in range(7)]
            dates = to_moments(times).astype("datetime64[D]")
            times = to_times(np.busday_offset(dates, 0, roll=self.roll, weekmask=mask))
        return times + self.clock

    def locate(self, times: Integers) -> tuple[Integers, Mask]:
        """Each time's period, and whether it is on the step. A holiday may move a working day further."""
        first, last = (months_of(np.array([times.min(), times.max()])) - self.phase) // self.length
        periods = np.arange((first - 1) * len(self.days), (last + 2) * len(self.days))
        grid = self.times(periods)
        if self.roll == "forward":
            at = np.searchsorted(grid, times, side="right") - 1
        else:
            at = np.searchsorted(grid, times)
        moved = np.abs(times - grid[at])
        if self.weekdays != WORKING_DAYS:
            return periods[at], moved == 0
        return periods[at], (moved <= _LONGEST_HOLIDAY) & (moved % DAY == 0) & (weekdays_of(times) < 5)


@dataclass(frozen=True)
class NumberedStep(MonthStep):
    """Numbered periods, whose times are spaced like years."""

    numbering: Numbering = YEARS

    @property
    def unit(self) -> str:
        """What one period is called."""
        return _unit(self.length // 12, self.numbering.unit)

    @property
    def season(self) -> int:
        """Periods in the season that the unit suggests: 4 for quarters, and 1 for bare numbers."""
        return self.numbering.season if self.length == 12 else 1


@dataclass(frozen=True)
class RetailStep:
    """A retail calendar, such as 4-4-5: periods of whole weeks, in years of 52 weeks and now and then 53."""

    weeks: tuple[int, ...]
    """The weeks in each period of a 52-week year."""
    weekday: int
    month: int
    shift: int
    """A year starts on the first such `weekday` from `shift` days after the first of `month`, where January
    is 0. So a shift of -3 gives the nearest such day."""
    long: int = -1
    """The period that takes a 53rd week."""
    dated_by_end: bool = False
    """Whether a period is dated by its last day, and not its first."""

    @property
    def unit(self) -> str:
        """What one period is called."""
        return "retail period"

    @property
    def season(self) -> int:
        """Periods in a year."""
        return len(self.weeks)

    def _new_years(self, years: Integers) -> Integers:
        earliest = month_starts(years * 12 + self.month) + self.shift * DAY
        return earliest + (self.weekday - weekdays_of(earliest)) % 7 * DAY

    def starts(self, periods: Integers) -> Integers:
        """The time at which each period begins."""
        years, places = np.divmod(periods, self.season)
        first = self._new_years(years)
        extra = (self._new_years(years + 1) - first - 52 * WEEK) * (places > self.long % self.season)
        starts: Integers = first + np.cumsum([0, *self.weeks])[places] * WEEK + extra
        return starts

    def lengths(self, periods: Integers) -> Array:
        """How long each period is, as a multiple of the average."""
        return np.asarray((self.starts(periods + 1) - self.starts(periods)) * self.season / (52 * WEEK))

    def times(self, periods: Integers) -> Integers:
        """The time of each period."""
        return self.starts(periods + 1) - DAY if self.dated_by_end else self.starts(periods)

    def locate(self, times: Integers) -> tuple[Integers, Mask]:
        """Each time's period, and whether it is on the step at all."""
        first, last = months_of(np.array([times.min(), times.max()])) // 12
        grid = np.arange((first - 2) * self.season, (last + 2) * self.season)
        periods = grid[np.searchsorted(self.starts(grid), times, side="right") - 1]
        return periods, self.times(periods) == times


Step = ClockStep | OpenStep | MonthStep | RetailStep
