"""What a row is, and from that what to forecast. Titles decide; the values' shape only where they are silent.

Rows that keep to a step are each a period's figure. Any others are entries: transactions if a title names
an amount, events to count if there are only identifiers and attributes, and readings if it names a level.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.option_names import Option
from xlforecast.dated.records import RowKind
from xlforecast.dated.steps import to_times
from xlforecast.dated.transactions import are_dated_by_period, are_entries, are_readings
from xlforecast.parsing.business_words import Document, amount_rank, is_attribute, is_price, names_event, side
from xlforecast.parsing.vocabulary import is_amount, key_rank, measures_level
from xlforecast.reading.cell_types import Kind
from xlforecast.reading.columns.keys import count_repeats, full_keys, series_of
from xlforecast.reading.columns.layout import Layout, SetAside
from xlforecast.reading.columns.orders import Orders, counts_once
from xlforecast.reading.columns.own_totals import own_total
from xlforecast.reading.columns.unlike import in_one_currency
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.table import Column, listed, without

Documents = dict[Column, Document | None]


def has_entries(layout: Layout, numbers: Sequence[Column], documents: Documents) -> bool:
    """Whether the rows are single entries, and not each a period's figure."""
    if layout.dates.numbering:
        return False
    times = to_times(layout.dates.moments)
    if {Document.SALE, Document.EVENT} & set(documents.values()) and are_dated_by_period(times):
        return True
    filled = np.full(times.size, not numbers or any(documents.values()))
    for column in numbers:
        filled |= column.filled
    series = series_of(layout.keys, times.size)
    return bool(filled.any()) and are_entries(times[filled], series[filled], any(documents.values()))


def _counted(layout: Layout) -> Layout:
    dates = layout.date_columns[0]
    ones = Column(dates.sheet, "Count", [1.0] * len(dates.cells), dates.locate)
    return replace(layout, values=[ones], row_kind=RowKind.EVENT)


def _without_amounts(layout: Layout, documents: Documents, options: ReadOptions) -> Layout:
    """No title names an amount, so the rows are events, readings, or transactions under another name."""
    sheet, values, kinds = layout.table.sheet, layout.values, set(documents.values())
    unknown = [each for each in values if not is_attribute(each.title) and not measures_level(each.title)]
    prices = [each for each in values if is_price(each.title)]
    has_names = bool(kinds - {None}) or any(each.kind is Kind.TEXT for each in layout.table.columns)
    only_attributes = all(is_attribute(each.title) for each in values)
    is_log = not (prices or unknown) and names_event(layout.date_columns[0].title)
    are_events = Document.EVENT in kinds or is_log
    if not options.value and (not values or are_events or (has_names and only_attributes)):
        if other := (values if is_log and not only_attributes else prices or unknown)[:1]:
            said = f"the rows are counted, as no title names an amount: to forecast {other[0].shown} instead"
            sheet.doubt(said, Option("value", layout.table.reference(other[0])))
        return _counted(layout)
    first = (unknown or prices or values)[0]
    if options.aggregate:
        is_total = options.aggregate in ("sum", "count")
        return replace(layout, row_kind=RowKind.TRANSACTION if is_total else RowKind.READING)
    if unknown:
        numbers, times = rough_numbers(first.cells), to_times(layout.dates.moments)
        known, series = ~np.isnan(numbers), series_of(layout.keys, times.size)
        is_summed = (
            Document.SALE in kinds
            or bool((own := own_total(layout.table, [first])) and own.agrees)
            or not are_readings(times[known], series[known], numbers[known])
        )
    else:
        has_buyers = any(key_rank(each.title) == key_rank("customer") for each in layout.table.columns)
        is_summed = bool(prices) and (Document.SALE in kinds or has_buyers)
    is_plain = not unknown and not (
        prices and (is_summed or count_repeats(layout.keys, layout.dates.moments))
    )
    if not is_plain and not (unknown and Document.SALE in kinds):
        taken, rival, how = ("added up", "average", "mean") if is_summed else ("averaged", "total", "sum")
        said = f"{first.shown} is {taken} in each period, but its title leaves that open: for the {rival}"
        sheet.doubt(said, Option("aggregate", how))
    if not is_summed:
        return replace(layout, row_kind=RowKind.READING)
    return replace(
        layout, values=values if options.value else unknown or [first], row_kind=RowKind.TRANSACTION
    )


def _chosen_amounts(layout: Layout, orders: Orders | None, options: ReadOptions) -> Layout:
    """The likeliest amount, or all of them if the user has said how to space the rows."""
    table, values = layout.table, layout.values
    if not options.value:
        values = [each for each in values if amount_rank(each.title) is not None]
        values = in_one_currency(sorted(values, key=lambda each: amount_rank(each.title) or 0), table)
    whole: dict[Column, bool] = {}

    def is_whole(column: Column) -> bool:
        if orders and column not in whole:
            whole[column] = orders.is_on_first_lines(column) or counts_once(
                orders, column, table, options.once_per
            )
        return whole.get(column, False)

    if not options.value:
        usual = [each for each in values if amount_rank(each.title) in (0, 1)]
        best = next((each for each in usual if not is_whole(each) or options.once_per), values[0])
        both_sides = [each for each in values if side(each.title) and amount_rank(each.title) != 3]
        if options.spaced:
            kept = [each for each in layout.values if each is best or is_amount(each.title)]
            values = [each for each in kept if is_whole(each) == is_whole(best)]
        else:
            values = [best]
        if best in both_sides and len({side(each.title) for each in both_sides}) == len(both_sides) == 2:
            values = both_sides
        if others := without(layout.values, *values):
            table.sheet.remarks.append(
                f"left out as second measures: {listed(others)} (see {Option('value')})"
            )
    layout = replace(layout, values=values, row_kind=RowKind.TRANSACTION)
    if not orders or not (shared := list(filter(is_whole, values))):
        return layout
    table.sheet.remarks.append(
        f"counted once for each {orders.column.shown}: {listed(shared)} (see {Option('once_per')})"
    )
    return replace(layout, set_aside=[SetAside("on an order's later lines", orders.later, shared)])


def for_entries(
    layout: Layout, free: list[Column], documents: Documents, orders: Orders | None, options: ReadOptions
) -> Layout:
    """The layout with its kind of row, its values and its keys. `free` are the columns that could be keys."""
    ranks = {amount_rank(each.title) for each in layout.values} - {None}
    if Document.EVENT in documents.values() and not options.value:
        ranks &= {0, 1}
    if options.aggregate == "count" and not options.value:
        layout = _counted(layout)
    elif ranks:
        layout = _chosen_amounts(layout, orders, options)
    else:
        layout = _without_amounts(layout, documents, options)
    if options.key is not None or not layout.keys or layout.row_kind is RowKind.READING:
        return layout
    keys, free = layout.keys, without(free, *layout.values)
    if orders and layout.set_aside:  # A whole order's figure cannot be split by item.
        free = list(filter(orders.is_repeated, free))
    keys = [
        each
        for each in keys
        if each in free and (key_rank(each.title) is not None or each.is_heading or not documents)
    ]
    if not options.spaced:
        keys = full_keys(keys, free, to_times(layout.dates.moments))
    return replace(layout, keys=keys)
