"""Periods as the workbook names them: in cells, in sentences, in groups and within a season."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlforecast.core.notes import counted
from xlforecast.dated.steps import (
    DAY,
    HOUR,
    MINUTE,
    MONDAY,
    MONTH_END,
    WEEK,
    ClockStep,
    Integers,
    MonthStep,
    RetailStep,
    months_of,
    to_moments,
    written,
)
from xlforecast.parsing.dates import to_serials
from xlforecast.parsing.numbering import YEARS
from xlforecast.planning.periods import Periods
from xlforecast.sheets import DATE, MONTH
from xlforecast.sheets.content import Value

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LONG_AXIS = 300 * DAY
_MOST_WEEKS = 10
_FIRST_SHOWN = int(np.datetime64("1900-03-01", "s").astype(np.int64))
"""Excel cannot show an earlier date, or counts it differently from Calc."""


def _moment(time: int) -> dt.datetime:
    return dt.datetime(1970, 1, 1) + dt.timedelta(seconds=int(time))


def _month(time: int, later: int = 0) -> str:
    year, month = divmod(int(months_of(np.array(time))) + later, 12)
    return f"{MONTHS[month]} {1970 + year}"


class PeriodGroup(NamedTuple):
    """Some periods in a row, or just one, that a table shows as one figure."""

    label: str
    leads: slice


@dataclass(frozen=True)
class PeriodLabels(Periods):
    """The way to show the periods of one step."""

    @property
    def _seconds(self) -> bool:
        return isinstance(self.step, ClockStep) and bool(self.step.length % MINUTE)

    @property
    def _month_in_period(self) -> int | None:
        """Which of its months a period is dated in: the first by its first day, or the last by its last."""
        day = self.step.days[0] if isinstance(self.step, MonthStep) else 0
        return {1: 0, 30: self.months - 1, MONTH_END: self.months - 1}.get(day)

    @property
    def _part_of_year(self) -> str:
        """Q for the calendar's quarters, and H for its halves."""
        months, step = self.months, self.step
        fits = months and isinstance(step, MonthStep) and step.phase % months == self._month_in_period
        return {3: "Q", 6: "H"}.get(months, "") if fits else ""

    @property
    def needs_words(self) -> bool:
        """Whether a period is several months, which no date format can say."""
        return bool(self.months > 1 and self.months % 12)

    @property
    def format(self) -> str:
        """The number format of a date in a table."""
        if self.numbering:
            return "0"
        if self.within_day:
            return f"{DATE} hh:mm" + ":ss" * self._seconds
        if isinstance(self.step, MonthStep) and self.step.days == (1,) and not self.step.weekdays:
            return MONTH if self.step.length == 1 else DATE
        return f"ddd {DATE}" if self.step.unit.endswith("day") else DATE

    def axis_format(self, periods: int) -> str:
        """The format for an axis of so many periods."""
        if self.months:
            return MONTH if self.months == 1 else "yyyy"
        return MONTH if self.length(periods) > _LONG_AXIS else DATE

    def cells(self, times: Integers) -> list[Value]:
        """Dates as FORECASTTABLE takes them: serial numbers, periods' numbers, or text if too early."""
        if self.numbering:
            return list(map(self.numbering.label, times.tolist()))
        if times.min() < _FIRST_SHOWN:
            return [written(time) for time in times.tolist()]
        return list(to_serials(to_moments(times)).tolist())

    def axis_cells(self, times: Integers) -> list[Value]:
        """Dates for a chart: serial numbers for a date axis, or else words."""
        is_brief = self.needs_words and times.size < 3 * self.step.season  # A longer axis shows the years.
        if not (self.within_day or self.numbering or is_brief or times.min() < _FIRST_SHOWN):
            return list(to_serials(to_moments(times - times % DAY)).tolist())
        # Calc packs in as many labels as fit, so each brings its own margins and has no place to break.
        words = (self._hour(time) if self.within_day else self.words(time) for time in times.tolist())
        return [f"   {each}   ".replace(" ", "\N{NO-BREAK SPACE}") for each in words]

    def words(self, time: int) -> str:
        """One period: 2024, 2024 Q1, Feb–Apr 2024, Mar 2024, Tue 5 Mar 2024 or 5 Mar 2024 09:30."""
        if self.numbering:
            return str(self.numbering.label(time))
        moment, months, inside = _moment(time), self.months, self._month_in_period
        if self._part_of_year:
            return f"{moment.year} {self._part_of_year}{(moment.month - 1) // months + 1}"
        if months == 1:
            return _month(time)
        if months and months % 12 == 0 and (moment.month, moment.day) in ((1, 1), (12, 31)):
            return str(moment.year)
        if months and inside is not None and not self._is_last_month(moment):
            first, last = _month(time, -inside), _month(time, months - 1 - inside)
            return f"{first[:3] if first[3:] == last[3:] else first}–{last}"
        if months:
            return f"{_month(time)} {self.step.unit}"
        day = f"{_WEEKDAYS[moment.weekday()]} " * self.step.unit.endswith("day") + self._day(time)
        return day + f" {self._clock(moment)}" * self.within_day

    def _is_last_month(self, moment: dt.datetime) -> bool:
        """Statistical offices may date a period by the first of its last month, as in 1 March for Q1."""
        return moment.day == 1 and moment.month % 3 == 0

    def span(self, times: Integers) -> str:
        """From the first of some periods to the last, or just the year if they fill one."""
        first, last = int(times[0]), int(times[-1])
        fills_year = self.months * times.size == 12 and _moment(first).year == _moment(last).year
        if fills_year and (self.months == 1 or self._part_of_year):
            return str(_moment(first).year)
        name = self._day if self.step.unit.endswith("day") and not self.numbering else self.words
        return f"{name(first)} to {name(last)}" if last > first else self.words(first)

    def periods(self, count: int) -> str:
        """So many periods in words: "12 months", or "month" for one."""
        return self.step.unit if count == 1 else counted(count, self.step.unit)

    def cycle_name(self, periods: int) -> str | None:
        """What so many periods make up, if it is a year, a week or a day."""
        length = self.length(periods) if self.numbering in (None, YEARS) else 0
        return (
            "year"
            if 364 * DAY <= length <= (371 if isinstance(self.step, RetailStep) else 366) * DAY
            else {WEEK: "week", DAY: "day"}.get(length)
        )

    def stretch(self, periods: int) -> str:
        """So many periods, to follow "the last": "year", "month" or "5 months"."""
        return self.cycle_name(periods) or self.periods(periods)

    def duration(self, periods: int) -> str:
        """How long so many periods are: "a year", "a week" or "5 months"."""
        name = self.cycle_name(periods)
        return f"a {name}" if name else counted(periods, self.step.unit)

    def groups(self, first: int, count: int, most: int) -> list[PeriodGroup]:
        """`count` periods from number `first`, one by one or, to keep within `most`, in calendar groups."""
        around = self.step.times(np.arange(first - 1, first + count + 1))
        times, size = around[1:-1], math.ceil(count / most)
        for unit in self._units() if size > 1 else ():
            keys = (around - MONDAY) // WEEK if unit == "W" else to_moments(around).astype(f"M8[{unit}]")
            breaks = np.flatnonzero(keys[1:] != keys[:-1]).tolist()
            edges = sorted({0, *breaks, count})
            if 2 < len(edges) <= (_MOST_WEEKS if unit == "W" else most) + 1:
                return [
                    PeriodGroup(self._group(times[a:b], unit * (a in breaks and b in breaks)), slice(a, b))
                    for a, b in pairwise(edges)
                ]
        if size > 1 and self.step.season == 52:
            size = 4 if size <= 4 else 13 * math.ceil(size / 13)
        edges = [*range(0, count, size), count]
        return [PeriodGroup(self._group(times[a:b]), slice(a, b)) for a, b in pairwise(edges)]

    def _units(self) -> str:
        """The calendar units that periods may be grouped in. Weeks would fall unevenly into any."""
        if (
            self.numbering
            or isinstance(self.step, RetailStep)
            or (isinstance(self.step, ClockStep) and self.step.length > DAY)
        ):
            return ""
        return "Y" if isinstance(self.step, MonthStep) else "hDWMY"

    def _group(self, times: Integers, whole_unit: str = "") -> str:
        first, last = int(times[0]), int(times[-1])
        if whole_unit in ("D", "M", "Y") and not (self.months > 1 and not self._part_of_year):
            return {"D": self._day(first), "M": _month(first), "Y": _month(first)[4:]}[whole_unit]
        if self.step.unit == "week" and not self.numbering and last > first:
            return f"{times.size} weeks: {self.span(times)}"
        return self.span(times)

    def _day(self, time: int) -> str:
        return f"{_moment(time).day} {_month(time)}"

    def _hour(self, time: int) -> str:
        return f"{self._day(time).rpartition(' ')[0]} {self._clock(_moment(time))}"

    def _clock(self, moment: dt.datetime) -> str:
        return f"{moment:%H:%M:%S}" if self._seconds else f"{moment:%H:%M}"

    def places(self, times: Integers, season: int) -> tuple[str, list[str], int]:
        """For one season's dates: what its places are called, their names, and which of them comes first."""
        if not self.numbering:
            moments, length = [_moment(time) for time in times.tolist()], self.length(season)
            in_year = int(np.argmin([moment.month * 32 + moment.day for moment in moments]))
            if self.months * season == 12:
                if self._part_of_year:
                    return self.step.unit.capitalize(), [self.words(t)[-2:] for t in times.tolist()], in_year
                return "Month", [MONTHS[moment.month - 1] for moment in moments], in_year
            if season == self.step.season and length > 360 * DAY:
                return "Date", [f"{moment.day} {MONTHS[moment.month - 1]}" for moment in moments], in_year
            if season == self.step.season and self.within_day and length > HOUR:
                return "Time", [self._clock(moment) for moment in moments], int((times % DAY).argmin())
            if length == WEEK:
                names = [_WEEKDAYS[m.weekday()] + f" {self._clock(m)}" * self.within_day for m in moments]
                return "Time" if self.within_day else "Day", names, int(((times - MONDAY) % WEEK).argmin())
        return "Period", [self.words(time) for time in times.tolist()], 0
