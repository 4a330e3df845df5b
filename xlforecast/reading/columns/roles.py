"""Giving each column of a table its part: date, key, value or none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.dates import Dates
from xlforecast.parsing.marks import describe, is_missing
from xlforecast.parsing.vocabulary import is_amount, is_code, is_rate, time_unit
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.columns.dates import date_columns, read_moments, role, with_full_years
from xlforecast.reading.columns.keys import codes_of, find_keys
from xlforecast.reading.columns.transactions import for_transactions
from xlforecast.reading.columns.values import describes_series, find_measures
from xlforecast.reading.files.sheet import some
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.sections import BLOCK_TITLE
from xlforecast.reading.tables.table import Column, NoTable, Table, listed
from xlforecast.reading.tables.totals import total_records


@dataclass(frozen=True, eq=False)
class DatedTable:
    """A table, with the date of each row."""

    table: Table
    date_columns: list[Column]
    dates: Dates


@dataclass(frozen=True, eq=False)
class Layout(DatedTable):
    """What a table's columns are taken to be."""

    keys: list[Column]
    values: list[Column]
    drivers: list[Column]
    lone_name: str | None
    """The name of the series, if every row gives the same one."""


def _without_rows(table: Table, unwanted: set[int], reason: str) -> Table:
    if not unwanted:
        return table
    last = table.columns[-1]
    table.sheet.leave_out([last.locate(at)[0] for at in sorted(unwanted)], reason)
    kept = [at for at in range(len(last.cells)) if at not in unwanted]
    return replace(table, columns=[column.taking(kept) for column in table.columns])


def _without_totals(table: Table) -> Table:
    """Drop dated rows whose product or region is "Total"."""
    numbers = [column for column in table.columns if column.kind is Kind.NUMBER and not role(column)]
    if table.melted or not numbers:
        return table
    codes = [column for column in numbers[:-1] if is_code(column.title)]
    labels = [column for column in table.columns if column.kind is Kind.TEXT] + codes[:3]
    amounts = [column for column in numbers if not is_code(column.title) and not is_rate(column.title)]
    return _without_rows(table, total_records(labels, amounts or numbers), "as totals")


def _is_period(column: Column) -> bool:
    return bool(time_unit(column.title)) and (
        column.kind is not Kind.TEXT or time_unit(column.title) != "date" or bool(role(column))
    )


def _keys(table: Table, free: Sequence[Column], dates: Dates, options: ReadOptions) -> list[Column]:
    if options.key is not None:
        return [] if options.key.strip().lower() == "none" else table.named(Option("key"), options.key)
    names = [each for each in free if each.kind not in (Kind.DATE, Kind.TIME) and not _is_period(each)]
    is_across = bool(table.melted)
    return find_keys(names, dates.moments, has_values=is_across or bool(options.value), is_across=is_across)


def _without(columns: Sequence[Column], *taken: Column) -> list[Column]:
    gone = set(taken)
    return [column for column in columns if column not in gone]


def date_table(table: Table, options: ReadOptions) -> DatedTable:
    """Find each row's date."""
    table = with_full_years(_without_totals(table))
    drivers = table.named(Option("driver"), options.driver) if options.driver and not options.date else []
    columns = date_columns(replace(table, columns=_without(table.columns, *drivers)), options)
    dates = read_moments(columns, options.dayfirst)
    if (undated := np.flatnonzero(np.isnat(dates.moments))).size:
        raise UserError(
            f"{columns[0].place(int(undated[0]))} has no date: enter one, or see {Option('date')}"
        )
    return DatedTable(table, columns, dates)


def find_layout(dated: DatedTable, options: ReadOptions) -> Layout:
    """Give each column its part, and remark on those that have none."""
    table, dates = dated.table, dated.dates
    drivers = table.named(Option("driver"), options.driver) if options.driver else []
    values = [table.melted] if table.melted else []
    if options.value and not values:
        values = table.named(Option("value"), options.value)
    free = _without(table.columns, *dated.date_columns, *values, *drivers)
    keys = _keys(table, free, dates, options)
    uses = Counter([*dated.date_columns, *keys, *values, *drivers])
    if twice := [column for column in uses if uses[column] > 1]:
        raise UserError(
            f"{twice[0].shown} cannot be two things: "
            f"check {Option('date')}, {Option('value')}, {Option('key')} and {Option('driver')}"
        )
    numbers = [each for each in _without(free, *keys) if each.kind is Kind.NUMBER]
    unused = free if values else _without(free, *numbers)
    is_long = bool(keys) or np.unique(dates.moments).size < 0.9 * dates.moments.size
    values = values or _measures(dated, numbers, keys, is_long)
    _suggest_drivers([each for each in values if is_amount(each.title)] or values, numbers, keys, dates)
    if not table.melted and not dates.numbering:
        keys, values = for_transactions(dates.moments, _without(free, *values), keys, values, options)
    rest = _without(unused, *keys)
    constant = [
        each
        for each in rest
        if each.kind is Kind.TEXT and table.melted and not keys and not codes_of(each).any()
    ]
    lone = sorted(constant, key=lambda each: each.index is None)[:1]
    _remark_on_unused(table, _without(rest, *lone))
    return Layout(
        table, dated.date_columns, dates, keys, values, drivers, label(lone[0].cells[0]) if lone else None
    )


def _suggest_drivers(
    values: Sequence[Column], others: Sequence[Column], keys: Sequence[Column], dates: Dates
) -> None:
    """Numbers that run on past the last value were probably put there to forecast from."""

    def last(column: Column) -> np.datetime64:
        known = (at for at in newest_first if not is_missing(column.cells[at]))
        return np.datetime64(dates.moments[next(known, newest_first[-1])])

    if others := [each for each in _without(others, *values) if not is_code(each.title) and not role(each)]:
        newest_first = np.argsort(dates.moments)[::-1]
        end = max(map(last, values))
        if ahead := [each for each in others if last(each) > end and not describes_series(each, keys)]:
            remark = f"{listed(ahead)} run{'s' * (len(ahead) == 1)} on past the last value"
            ahead[0].sheet.remarks.append(
                f"{remark}: {Option('driver')} could use {'them' if ahead[1:] else 'it'}"
            )


def _measures(
    dated: DatedTable, numbers: Sequence[Column], keys: Sequence[Column], is_long: bool
) -> list[Column]:
    if not numbers:
        raise NoTable(f"no column of numbers was found beside the dates: name one with {Option('value')}")
    names = [each for each in dated.table.columns if each.kind is Kind.TEXT]
    values, left_out = find_measures(numbers, is_long, names, keys, dated.dates.moments)
    for reason, unused in left_out.items():
        if given := [each for each in unused if each.index is not None]:
            dated.table.sheet.remarks.append(f"left out {reason}: {listed(given)} (see {Option('value')})")
    return values


def _remark_on_unused(table: Table, columns: Sequence[Column]) -> None:
    if unused := [column for column in columns if column.index is not None]:
        table.sheet.remarks.append(f"column{'s' * (len(unused) > 1)} not used: {listed(unused, 8)}")
    for column in columns:
        if column.index is None and column.kind is Kind.TEXT and column.title != BLOCK_TITLE:
            texts = [describe(cell) for cell in dict.fromkeys(column.cells) if cell is not None]
            table.sheet.remarks.append(f"headings not used: {some(texts, len(texts), shown=3)}")
