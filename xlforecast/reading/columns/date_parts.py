"""Dates that are given in parts: a year, a period of it, and perhaps a day."""

import datetime as dt
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.date_text import date_readings
from xlforecast.parsing.date_words import MONTH_NUMBERS, plain
from xlforecast.parsing.marks import describe
from xlforecast.parsing.vocabulary import time_unit, words
from xlforecast.parsing.years import fiscal_period, year_of
from xlforecast.reading.cell_types import label, whole
from xlforecast.reading.columns.layout import DatedTable
from xlforecast.reading.tables.table import Column, is_grouped

_NUMBERED = re.compile(r"(?:p|per|period)? ?(\d{1,3})(?:\.0)?", re.I)
_NUMBER_AND_NAME = re.compile(r"(\d\d?)[ ._-]+([^\W\d]+)")
_FISCAL_WORDS = frozenset(["fy", "fiscal", "financial"])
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
    period.sheet.remarks.append(f"each number in {period.shown} is taken to be a {unit}")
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


def fiscal_parts(column: Column) -> list[Column]:
    """A column of texts such as "FY24 Q1" as one of years and one of periods; or nothing."""
    if not fiscal_period(label(column.cells[0])):
        return []
    parts = {cell: fiscal_period(label(cell)) or (label(cell), "") for cell in set(column.cells)}
    return [
        replace(column, title=title, cells=[parts[cell][at] for cell in column.cells])
        for at, title in enumerate(("Year", "Period"))
    ]


def joined(years: Column, parts: list[Column], role: str | None, year_starts: int | None) -> Column:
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
    if unit not in ("week", "day") and not parts[1:]:
        dates = _from_fiscal(dates, years, period, role, year_starts)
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
    """The month in which the years start, if the months are in order and January follows December in one."""
    steps = [(a, b) for a, b in pairwise(dates) if b.month == a.month % 12 + 1]
    starts = {b.month for a, b in steps if b.year == a.year + 1} or {dates[0].month}
    wraps = any(b.month == 1 and b.year == a.year for a, b in steps)
    within_years = sum(a.year == b.year for a, b in pairwise(dates))
    is_in_order = sum(a.year == b.year for a, b in steps) >= 0.9 * within_years
    return starts.pop() if wraps and is_in_order and len(starts) == 1 and starts != {1} else None


def _from_fiscal(dates: _Dates, years: Column, period: Column, role: str | None, given: int | None) -> _Dates:
    """Put periods in the calendar, if the table's years run from, say, April to March.

    Named months show such years by their order. Numbered periods count from the year's first month, which
    only the user can give. A plain year with plain months or quarters is the calendar's, whatever is given.
    """
    name, sheet, found = label(years.cells[0]), years.sheet, list(dates.values())
    is_split = bool(re.search(r"\d[-/–]\d", name))
    is_fiscal = is_split or not _FISCAL_WORDS.isdisjoint(
        [*words(name), *words(years.title), *words(period.title)]
    )
    is_named = any(plain(label(cell)).rstrip(".") in MONTH_NUMBERS for cell in set(period.cells))
    shown = _fiscal_start(found) or _fiscal_start(found[::-1])
    are_months = (
        is_named or bool(shown) or (role == "month" and _FISCAL_WORDS.isdisjoint(words(period.title)))
    )
    are_periods = (
        not are_months and all(_NUMBERED.fullmatch(label(row[1])) for row in dates) and role != "quarter"
    )
    if not (is_fiscal or shown or are_periods):
        return dates
    if (start := given or shown) is None:
        said = f"{name} is taken to start in January {year_of(name)}: if not, give {Option('year_starts')}"
        (sheet.doubts if is_fiscal else sheet.remarks).append(said)
    if start is None or start == 1:
        return dates
    sheet.year_starts.append(start)
    first = dt.date((year_of(name) or 0) - (not is_split), start, 1)
    said = f"the years are taken to be financial ones, with {name} starting in {first:%B %Y}"
    if is_fiscal or given:
        sheet.remarks.append(said)
    else:
        sheet.doubt(f"{said}: if they are the calendar's", Option("year_starts", "Jan"))

    def moved(date: dt.date) -> dt.date:
        months = (date.month - start) % 12 if are_months else date.month - 1
        years_on, month = divmod(start - 1 + months, 12)
        return dt.date(date.year - (not is_split) + years_on, month + 1, 1)

    return {row: moved(date) for row, date in dates.items()}


def shown_year_start(dated: DatedTable) -> int | None:
    """The month in which a column of financial years moves on, beside full dates."""
    for column in dated.table.columns:
        if time_unit(column.title) == "year" and not _FISCAL_WORDS.isdisjoint(words(column.title)):
            months = dated.dates.moments.astype("datetime64[M]").astype(np.int64).tolist()
            years = dict(zip(months, column.cells, strict=True))
            starts = {month % 12 + 1 for month in years if years.get(month - 1, years[month]) != years[month]}
            return starts.pop() if len(starts) == 1 and not dated.dates.numbering else None
    return None
