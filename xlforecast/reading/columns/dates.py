"""Which columns hold the dates, and each row's date from them."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlforecast.core.errors import ItemError, UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.date_text import date_readings, named_period, time_of_day
from xlforecast.parsing.dates import AmbiguousDates, Dates, read_dates
from xlforecast.parsing.marks import describe
from xlforecast.parsing.numbering import count_of
from xlforecast.parsing.vocabulary import (
    counted_unit,
    is_amount,
    is_code,
    is_secondary_date,
    key_rank,
    time_unit,
    words,
)
from xlforecast.parsing.years import with_century, year_of
from xlforecast.reading.cell_types import Kind, label, sample, unmarked, whole
from xlforecast.reading.choices import Alternative, Choice, Undecided
from xlforecast.reading.columns.counts import counting_columns, joined_counts
from xlforecast.reading.columns.date_parts import fiscal_parts, joined
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.date_column import fits_unit, is_date_number, is_timeline, is_titled_date
from xlforecast.reading.tables.table import Column, NoTable, Table, listed

_PERIODS = ("month", "week", "quarter", "date")
"""What can follow a year, in order of preference. A numbered "Period" counts as a date."""
_ORDERS = (Alternative.of("dayfirst", True, "Day first"), Alternative.of("dayfirst", False, "Month first"))
_FISCAL_YEAR_IN_TEXT = re.compile(r"\bFY ?\d\d(?:\d\d)?(?:/\d\d)?\b|\b20\d\d[/-]\d\d\b(?![/-])", re.I)
_YEAR_IN_TEXT = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def role(column: Column) -> str | None:
    """What a column gives of a date: "full", "time", or a unit such as "year" or "month"."""
    unit = time_unit(column.title)
    if column.kind is Kind.BLANK or (column.kind in (Kind.TEXT, Kind.NUMBER) and not unit):
        return None
    cells = sample(column.cells)
    if sum(bool(year_of(cell)) for cell in cells) > 0.8 * len(cells):
        return "year"
    if column.kind is Kind.DATE or sum(map(is_titled_date if unit else is_date_number, cells)) > 0.8 * len(
        cells
    ):
        return "full"
    if column.kind is Kind.TIME:
        return "time"
    if column.kind is Kind.PART:
        named = named_period(label(cells[0]))
        is_name = key_rank(column.title) is not None or is_code(column.title) or unit == "day"
        return None if is_name else {"half": "quarter", None: "month"}.get(named, named)
    if column.kind is Kind.TEXT:
        # "TIME" in a corner is the title of the years to its right, and not of the names under it.
        is_corner = unit == "date" and not any(label(cell)[:1].isdigit() or count_of(cell) for cell in cells)
        return unit if unit in _PERIODS and not is_corner else None
    is_numbered = unit == "date" and column.whole_numbers and max(column.whole_numbers) <= 53
    return unit if is_numbered or (unit != "date" and fits_unit(unit, cells)) else None


def date_columns(table: Table, options: ReadOptions) -> list[Column]:
    """A column of dates, perhaps with one of times; or a year's column and those of its parts."""
    if options.date:
        named = table.named(Option("date"), options.date)
        return sorted(named, key=lambda column: role(column) not in ("full", "year"))
    if table.periods:
        return [table.periods]
    roles: dict[str | None, list[Column]] = {}
    for column in table.columns:
        roles.setdefault(role(column), []).append(column)
    if table.melted:
        roles["full"] = [column for column in roles.get("full", []) if column.index is None]
    elif "year" not in roles and not roles.get("full"):
        untitled = [each for each in roles.get(None, [])[:5] if is_timeline(each.cells[:2000])]
        roles["year" if untitled and year_of(untitled[0].cells[0]) else "full"] = untitled[:1]
    clock = [each for each in [*roles.get("time", []), *roles.get("hour", [])] if _is_clock(each)][:1]
    period = next((roles[unit][:1] for unit in _PERIODS if unit in roles), [])
    if "year" in roles and not period and not table.melted:
        period = [
            each
            for each in roles.get("day", []) + roles.get(None, [])
            if _fills_years(each, roles["year"][0])
        ][:1]
    full = sorted(roles.get("full", []), key=_unlikeliness)
    if full and "year" in roles and _lacks_year(full[0], roles["year"][0]):
        return [roles["year"][0], full[0]]
    if full and not (roles.get("year") and len(full[0].distinct) == 1):
        return [full[0], *(clock if len(full[0].distinct) < len(full[0].cells) else [])]
    try:
        year = roles.get("year", [])[:1] or _year_from_titles(table, period)
    except NoTable:
        if counted := counting_columns(table):
            return counted
        raise
    day = roles.get("day", [])[:1] if period and role(period[0]) == "month" else []
    return [*year, *period, *day, *(clock if day else [])]


def _fills_years(column: Column, years: Column) -> bool:
    """Whether a column counts the months, weeks or days of each year, whatever its title."""
    if not column.whole_numbers or key_rank(column.title) is not None or is_amount(column.title):
        return False
    numbers = set(map(whole, set(column.cells)))
    if time_unit(column.title) == "day":
        return max(filter(None, numbers), default=0) > 31
    is_whole_year = len(numbers) in (12, 52, 53, 365, 366) and numbers == set(range(1, len(numbers) + 1))
    return is_whole_year and len(set(zip(years.cells, column.cells, strict=True))) > 4 * len(set(years.cells))


def with_full_years(table: Table) -> Table:
    """A Year column of two digits, such as 98, 99, 00, with its centuries. From 1, it counts."""

    def in_full(column: Column) -> Column:
        if time_unit(column.title) != "year" or column.kind is not Kind.NUMBER:
            return column
        years = {cell: whole(cell) for cell in set(column.cells) - {None}}
        if not all(year is not None and year < 100 for year in years.values()):
            return column
        if min(filter(None, years.values()), default=0) < 10 and not {0, 99} <= set(years.values()):
            return column
        full = {cell: float(with_century(year or 0)) for cell, year in years.items()}
        column.sheet.remarks.append(
            f"the years in {column.shown} are taken to start in {min(full.values()):.0f}"
        )
        return replace(column, cells=list(map(full.get, column.cells)))

    return table if table.periods else replace(table, columns=list(map(in_full, table.columns)))


def _lacks_year(dates: Column, years: Column) -> bool:
    """Whether a column of years shows that the number in "03-Mar" is no year."""
    for cell, year in zip(dates.cells[:500], map(year_of, years.cells), strict=False):
        text = date_readings(cell) if isinstance(cell, str) else None
        if (
            year
            and text
            and text.short_month
            and text.year_first
            and (year - text.year_first[0] + 1) % 100 > 2
        ):
            return True
    return False


def _is_clock(column: Column) -> bool:
    """Durations look like times of day, but seldom repeat."""
    return bool(time_unit(column.title)) or 2 * len(set(column.cells)) <= len(column.cells)


def _unlikeliness(column: Column) -> tuple[bool, ...]:
    is_patchy = column.cells.count(None) > len(column.cells) / 10
    is_plain = time_unit(column.title) == "date" and len(words(column.title)) == 1
    return len(column.distinct) == 1, is_secondary_date(column.title), is_patchy, not is_plain


def _year_from_titles(table: Table, period: list[Column]) -> list[Column]:
    """Months with no year take the one that is named above the table or in the sheet's name."""
    sheet = table.sheet
    if not period or period[0].kind is not Kind.PART:
        advice = f"add one, or name it with {Option('date')}"
        raise NoTable(f"no column of dates was found: {advice}")
    above = [label(cell) for row in range(period[0].locate(0)[0]) for cell in sheet.row(row)]
    years = set(_YEAR_IN_TEXT.findall(" ".join([sheet.name or "", *above])))
    fiscal = set(_FISCAL_YEAR_IN_TEXT.findall(" ".join([sheet.name or "", *above])))
    months = [date_readings(f"2020 {label(cell)}") for cell in dict.fromkeys(period[0].cells)]
    days = [month.day_first for month in months if month and month.day_first]
    turns = sum(later < earlier for earlier, later in pairwise(days))
    if turns == 1 and len(fiscal) == 1 and days[-1] < days[0]:  # From April to March, say.
        years, turns = fiscal, 0
    is_one_year = not turns and (len(period[0].cells) == len(days) or len(table.columns) > 2)
    if len(years) != 1 or not is_one_year:
        problem = f"{period[0].place(0)} is {describe(period[0].cells[0])}, with no year"
        raise NoTable(f"{problem}: add the years in a column or row of their own, or write Jan 2024")
    sheet.remarks.append(f"the year is taken to be {min(years)}, from the title")
    return [replace(period[0], title="Year", cells=[min(years)] * len(period[0].cells), index=None)]


def read_moments(columns: Sequence[Column], dayfirst: bool | None, year_starts: int | None = None) -> Dates:
    """Each row's date, from the columns that `date_columns` gives."""
    for column in columns:
        column.require_stored()
    first, *rest = columns
    if counts := joined_counts(columns):
        return _read(counts, dayfirst)
    clock = rest.pop() if rest and role(rest[-1]) in ("time", "hour") else None
    if rest and role(first) == "full":
        raise UserError(
            f"{listed(columns)} do not make one date: give {Option('date')} one column, or Year,Month"
        )
    if not rest and (parts := fiscal_parts(first)):
        first, *rest = parts
    column = joined(first, rest, role(rest[0]), year_starts) if rest else first
    dates = _read(column, dayfirst)
    if dates.dayfirst is not None:
        other = (_ORDERS[dates.dayfirst],) * dates.fits_either_order
        column.sheet.choices.append(Choice("dayfirst", _ORDERS[not dates.dayfirst], other))
    if dates.remark:
        column.sheet.remarks.append(
            f"{dates.remark}: see {Option('dayfirst', True)} and {Option('dayfirst', False)}"
        )
    return replace(dates, moments=dates.moments + _seconds(clock)) if clock else dates


def _read(column: Column, dayfirst: bool | None) -> Dates:
    tidied = {cell: _tidy(cell, column.sheet.serial_shift) for cell in column.distinct}
    try:
        return read_dates(
            "dates",
            list(map(tidied.__getitem__, column.cells)),
            dayfirst,
            unit=column.unit or counted_unit(column.title),
        )
    except AmbiguousDates as error:
        remedy = f"give {Option('dayfirst', True)} or {Option('dayfirst', False)}"
        problem = f"{column.place(error.item - 1)} {error.problem}"
        raise Undecided(f"{problem}: {remedy}", Choice("dayfirst", None, _ORDERS)) from None
    except ItemError as error:
        raise UserError(f"{column.place(error.item - 1)} {error.problem}") from None


def _tidy(cell: object, serial_shift: int) -> object:
    if isinstance(cell, float) and 2500 < cell < 100_000:
        return cell + serial_shift
    return unmarked(cell) if isinstance(cell, str) else cell


def _seconds(clock: Column) -> np.ndarray[tuple[int], np.dtype[np.timedelta64]]:
    seconds: dict[object, int] = {None: 0}
    for cell in dict.fromkeys(clock.cells):
        if isinstance(cell, dt.timedelta):
            seconds[cell] = round(cell.total_seconds())
        elif isinstance(cell, dt.time):
            seconds[cell] = cell.hour * 3600 + cell.minute * 60 + round(cell.second + cell.microsecond / 1e6)
        elif (hour := whole(cell)) is not None and 0 <= hour <= 24:
            seconds[cell] = hour * 3600
        elif (time := time_of_day(label(cell))) is not None:
            seconds[cell] = time
        elif cell is not None:
            place = clock.place(clock.cells.index(cell))
            raise UserError(f"{place} is {describe(cell)}, which is not a time: enter one such as 14:30")
    return np.array([seconds[cell] for cell in clock.cells], dtype="timedelta64[s]")
