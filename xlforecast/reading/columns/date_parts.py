"""Dates that are given in parts: a year, a period of it, and perhaps a day."""

import datetime as dt
import re
from dataclasses import replace
from itertools import pairwise

from xlforecast.core.errors import UserError
from xlforecast.parsing.date_text import date_readings
from xlforecast.parsing.date_words import MONTH_NUMBERS, plain
from xlforecast.parsing.marks import describe
from xlforecast.parsing.vocabulary import words
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import label, whole
from xlforecast.reading.tables.table import Column, is_grouped

_NUMBERED = re.compile(r"(?:p|per|period)? ?(\d{1,3})(?:\.0)?", re.I)
_NUMBER_AND_NAME = re.compile(r"(\d\d?)[ ._-]+([^\W\d]+)")
_PERIODS_A_YEAR = {2: "half", 4: "quarter", 52: "week", 53: "week", 365: "day", 366: "day"}


_Dates = dict[tuple[object, ...], dt.date]


def _unit(period: Column, role: str | None) -> str:
    """What a column's numbers count. If its title does not say, the highest of them does."""
    if role in ("quarter", "month", "week", "day"):
        return role
    numbers = [int(match[1]) for cell in set(period.cells) if (match := _NUMBERED.fullmatch(label(cell)))]
    if not numbers:
        return "month"
    unit = _PERIODS_A_YEAR.get(max(numbers), "month")
    period.sheet.remarks.append(f"each number in {period.shown} is taken to be a {unit} of the calendar year")
    return unit


def _without_sort_numbers(period: Column) -> Column:
    """ "03 - March" is March if every month has its own number before it, and otherwise a day."""
    names: dict[object, str] = {}
    for cell in set(period.cells):
        match = _NUMBER_AND_NAME.fullmatch(label(cell))
        if not match or MONTH_NUMBERS.get(plain(match[2])) != int(match[1]):
            return period
        names[cell] = match[2]
    return replace(period, cells=[names[cell] for cell in period.cells])


def joined(years: Column, parts: list[Column], role: str | None) -> Column:
    """A year and its parts as one column of dates. A blank year is the one above it."""
    years, period = years.filled_down(), _without_sort_numbers(parts[0])
    period = period.filled_down() if is_grouped(period.cells) else period
    days = parts[1].cells if parts[1:] else [1.0] * len(period.cells)
    unit = _unit(period, role)
    rows = list(zip(years.cells, period.cells, days, strict=True))
    dates: _Dates = {}
    for row in dict.fromkeys(rows):
        if (date := _date(*row, unit)) is None:
            at = rows.index(row)
            shown = " ".join(label(column.cells[at]) or "(blank)" for column in [years, period, *parts[1:]])
            problem = f"{(period if year_of(row[0]) else years).place(at)} gives {describe(shown)}"
            raise UserError(f"{problem}, which is not a date: correct it, or add a column of full dates")
        dates[row] = date
    dates = _from_fiscal(dates, years) if unit not in ("week", "day") and not parts[1:] else dates
    return replace(period, cells=list(map(dates.__getitem__, rows)))


def _date(year: object, period: object, day: object, unit: str) -> dt.date | None:
    if not year_of(year) or period is None:
        return None
    numbered = _NUMBERED.fullmatch(label(period))
    if unit == "day":
        date = dt.date(year_of(year) or 0, 1, 1) + dt.timedelta(int(numbered[1]) - 1 if numbered else -1)
        return date if date.year == year_of(year) else None
    text = date_readings(f"{year_of(year)} {f'{unit} {numbered[1]}' if numbered else label(period)}")
    if not text or not text.year_first:
        return None
    first = dt.date(*text.year_first)
    try:
        return first if whole(day) == 1 else first.replace(day=whole(day) or 0)
    except (ValueError, OverflowError):
        return None


def _fiscal_start(dates: list[dt.date]) -> int | None:
    """The month in which the years start, if January follows December within one of them."""
    steps = [(a, b) for a, b in pairwise(dates) if b.month == a.month % 12 + 1]
    starts = {b.month for a, b in steps if b.year == a.year + 1} or {dates[0].month}
    wraps = any(b.month == 1 and b.year == a.year for a, b in steps)
    return starts.pop() if wraps and len(starts) == 1 and starts != {1} else None


def _from_fiscal(dates: _Dates, years: Column) -> _Dates:
    """Put months in their calendar years, if the years of the table run from, say, April to March."""
    start = _fiscal_start(list(dates.values())) or _fiscal_start(list(dates.values())[::-1])
    name, remarks = label(years.cells[0]), years.sheet.remarks
    if start is None:
        if not name.isdigit() or not {"fy", "fiscal", "financial"}.isdisjoint(words(years.title)):
            remarks.append(f"{name} is taken to start in January {year_of(name)}: if not, give full dates")
        return dates
    early = not re.search(r"\d[-/–]\d", name)
    first = dt.date((year_of(name) or 0) - early, start, 1)
    remarks.append(f"the years are taken to be financial ones, with {name} starting in {first:%B %Y}")
    return {row: date.replace(year=date.year + (date.month < start) - early) for row, date in dates.items()}
