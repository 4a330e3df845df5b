"""Giving each column of a table its part: date, key, value or none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.dated.records import RowKind
from xlforecast.parsing.business_words import amount_rank
from xlforecast.parsing.dates import Dates
from xlforecast.parsing.marks import describe, is_missing
from xlforecast.parsing.vocabulary import counted_unit, is_amount, is_code, is_rate, time_unit
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.columns.dates import date_columns, read_moments, role, with_full_years
from xlforecast.reading.columns.keys import find_keys
from xlforecast.reading.columns.layout import DatedTable, Layout
from xlforecast.reading.columns.orders import find_documents, find_orders
from xlforecast.reading.columns.plans import plan_columns
from xlforecast.reading.columns.rows import for_entries, has_entries
from xlforecast.reading.columns.unlike import kept_apart
from xlforecast.reading.columns.values import describes_series, find_measures
from xlforecast.reading.files.sheet import TOTALS, some
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.sections import BLOCK_TITLE
from xlforecast.reading.tables.table import Column, NoNumbers, Table, listed, without
from xlforecast.reading.tables.totals import total_records


def _without_rows(table: Table, unwanted: set[int], reason: str) -> Table:
    if not unwanted:
        return table
    last = table.columns[-1]
    table.sheet.leave_out([last.locate(at)[0] for at in sorted(unwanted)], reason)
    kept = [at for at in range(len(last.cells)) if at not in unwanted]
    taken = {column: column.taking(kept) for column in table.columns}
    return replace(table, columns=list(taken.values()), periods=table.periods and taken[table.periods])


def without_totals(table: Table) -> Table:
    """Drop dated rows whose product or region is "Total"."""
    numbers = [column for column in table.columns if column.kind is Kind.NUMBER and not role(column)]
    if table.melted or not numbers:
        return table
    codes = [column for column in numbers[:-1] if is_code(column.title)]
    labels = [column for column in table.columns if column.kind is Kind.TEXT] + codes[:3]
    amounts = [column for column in numbers if not is_code(column.title) and not is_rate(column.title)]
    return _without_rows(table, total_records(labels, amounts or numbers), TOTALS)


def _is_code_or_date(column: Column) -> bool:
    return bool(is_code(column.title) or role(column) or counted_unit(column.title))


def _is_period(column: Column) -> bool:
    return bool(time_unit(column.title)) and (
        column.kind is not Kind.TEXT or time_unit(column.title) != "date" or bool(role(column))
    )


def _keys(
    table: Table, free: Sequence[Column], dates: Dates, options: ReadOptions, has_values: bool
) -> list[Column]:
    if options.key is not None:
        return [] if options.key.strip().lower() == "none" else table.named(Option("key"), options.key)
    names = [each for each in free if each.kind not in (Kind.DATE, Kind.TIME) and not _is_period(each)]
    return find_keys(names, dates.moments, has_values, is_across=bool(table.melted))


def date_table(table: Table, options: ReadOptions) -> DatedTable:
    """Find each row's date."""
    table = with_full_years(without_totals(table))
    drivers = table.named(Option("driver"), options.driver) if options.driver and not options.date else []
    columns = date_columns(replace(table, columns=without(table.columns, *drivers)), options)
    dates = read_moments(columns, options.dayfirst, options.year_starts)
    if (undated := np.flatnonzero(np.isnat(dates.moments))).size:
        raise UserError(
            f"{columns[0].place(int(undated[0]))} has no date: enter one, or see {Option('date')}"
        )
    return DatedTable(table, columns, dates)


def find_layout(dated: DatedTable, options: ReadOptions, is_plan: bool = False) -> Layout:
    """Give each column its part, and remark on those that have none. In a table that `is_plan`,
    plans are the values.
    """
    table, dates = dated.table, dated.dates
    drivers = table.named(Option("driver"), options.driver) if options.driver else []
    values = [table.melted] if table.melted else []
    if options.value and not values:
        values = table.named(Option("value"), options.value)
    details = table.named(Option("lead_time"), options.lead_time_column) if options.lead_time_column else []
    free = without(table.columns, *dated.date_columns, *values, *drivers, *details)
    numbers = [each for each in free if each.kind is Kind.NUMBER and not _is_code_or_date(each)]
    plans, derived = plan_columns(table, numbers, values, options, is_plan)
    if is_plan and plans:
        values, plans = plans if not table.melted else values, []
    free = without(free, *values, *plans, *derived)
    documents = {} if table.melted or dates.numbering else find_documents(free, dates.moments)
    if orders := find_orders(table, documents, options.once_per):
        whole = {each: orders.carried(each) for each in free if each.kind is Kind.TEXT}
        table = replace(table, columns=[whole.get(each, each) for each in table.columns])
        free = [whole.get(each, each) for each in free]
        documents = {whole.get(each, each): kind for each, kind in documents.items()}
    names = without(free, *documents)
    keys = _keys(table, names, dates, options, has_values=bool(values))
    uses = Counter([*dated.date_columns, *keys, *values, *drivers])
    if twice := [column for column in uses if uses[column] > 1]:
        options_named = f"{Option('date')}, {Option('value')}, {Option('key')} and {Option('driver')}"
        raise UserError(f"{twice[0].shown} cannot be two things: check {options_named}")
    layout = Layout(table, dated.date_columns, dates, keys, values, drivers, plans=without(plans, *keys))
    numbers = [each for each in without(free, *keys) if each.kind is Kind.NUMBER]
    unused = free if values else without(free, *numbers)
    are_entries = has_entries(layout, values or numbers, documents)
    layout = replace(layout, values=values or _measures(layout, numbers, are_entries))
    if are_entries or (
        orders and orders.is_titled and layout.values and amount_rank(layout.values[0].title) is not None
    ):
        layout = for_entries(layout, names, documents, orders, options)
        # Order lines may happen to keep to a step.
        layout = layout if are_entries else replace(layout, row_kind=RowKind.FIGURE)
    else:
        amounts = [each for each in layout.values if is_amount(each.title)]
        _suggest_drivers(amounts or layout.values, numbers, keys, dates)
    layout = kept_apart(layout, without(names, *layout.values), options)
    if dropped := without(keys, *layout.keys):
        table.sheet.remarks.append(f"the rows are not split by {listed(dropped)}: see {Option('key')}")
    for reason, columns in (("plans", layout.plans), ("comparisons", derived)):
        if columns and not (options.value or table.melted):
            table.sheet.remarks.append(
                f"not forecast, as {reason}: {listed(columns)} (see {Option('value')})"
            )
    return _with_lone_name(layout, without(unused, *layout.keys))


def _with_lone_name(layout: Layout, rest: Sequence[Column]) -> Layout:
    """Name a lone row of figures by its label, and note the other unused columns."""
    is_lone = layout.table.melted and not layout.keys
    constant = [each for each in rest if is_lone and each.kind is Kind.TEXT and not each.codes.any()]
    lone = sorted(constant, key=lambda each: each.index is None)[:1]
    _remark_on_headings(layout.table, without(rest, *lone))
    layout = replace(layout, unused=[each for each in without(rest, *lone) if each.index is not None])
    return replace(layout, lone_name=label(lone[0].cells[0])) if lone else layout


def _suggest_drivers(
    values: Sequence[Column], others: Sequence[Column], keys: Sequence[Column], dates: Dates
) -> None:
    """Numbers that run on past the last value were probably put there to forecast from."""

    def last(column: Column) -> np.datetime64:
        known = (at for at in newest_first if not is_missing(column.cells[at]))
        return np.datetime64(dates.moments[next(known, newest_first[-1])])

    if others := [each for each in without(others, *values) if not _is_code_or_date(each)]:
        newest_first = np.argsort(dates.moments)[::-1]
        end = max(map(last, values))
        if ahead := [each for each in others if last(each) > end and not describes_series(each, keys)]:
            remark = f"{listed(ahead)} run{'s' * (len(ahead) == 1)} on past the last value"
            ahead[0].sheet.remarks.append(
                f"{remark}: {Option('driver')} could use {'them' if ahead[1:] else 'it'}"
            )


def _measures(layout: Layout, numbers: Sequence[Column], are_entries: bool) -> list[Column]:
    table, moments = layout.table, layout.dates.moments
    names = [each for each in table.columns if each.kind is Kind.TEXT]
    # An amount that is text must not let the rows pass for events.
    if not numbers and (not are_entries or any(amount_rank(each.title) == 0 for each in names)):
        raise NoNumbers(f"no column of numbers was found beside the dates: name one with {Option('value')}")
    is_long = are_entries or bool(layout.keys) or np.unique(moments).size < 0.9 * moments.size
    values, left_out = find_measures(numbers, is_long, names, layout.keys, moments, are_entries)
    for reason, unused in left_out.items():
        if given := [each for each in unused if each.index is not None]:
            table.sheet.remarks.append(f"left out {reason}: {listed(given)} (see {Option('value')})")
    return values


def _remark_on_headings(table: Table, columns: Sequence[Column]) -> None:
    for column in columns:
        if column.index is None and column.kind is Kind.TEXT and column.title != BLOCK_TITLE:
            texts = [describe(cell) for cell in dict.fromkeys(column.cells) if cell is not None]
            table.sheet.remarks.append(f"headings not used: {some(texts, len(texts), shown=3)}")
