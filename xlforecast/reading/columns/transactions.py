"""The keys and values of order lines, so that an order counts once and no series is too thin."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.option_names import Option
from xlforecast.dated.steps import to_times
from xlforecast.dated.transactions import are_transactions
from xlforecast.parsing.dates import Moments
from xlforecast.parsing.vocabulary import amount_rank, is_amount, is_code, key_rank, measures_level
from xlforecast.reading.cell_types import Kind
from xlforecast.reading.columns.keys import codes_of, full_keys, series_of
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.table import Column, listed

_FEWEST = 5


@dataclass(frozen=True, eq=False)
class _Orders:
    """Which rows carry on the order of the row above."""

    column: Column
    later: NDArray[np.bool_]

    def is_shared(self, column: Column) -> bool:
        """Whether a column has one value for each order, on its first line or on all."""
        codes = codes_of(column)
        same = np.diff(codes, prepend=-1) == 0
        blank = np.array([cell is None for cell in column.cells])
        if blank[self.later].all():
            return bool(blank[~self.later].mean() < 0.5)
        return bool(
            same[self.later].all() and (column.kind is not Kind.NUMBER or same[~self.later].mean() < 0.5)
        )

    def once(self, column: Column) -> Column:
        """A shared column with each order's value on its first line only."""
        return replace(
            column,
            cells=[None if later else cell for cell, later in zip(column.cells, self.later, strict=True)],
        )


def _find_orders(columns: Sequence[Column], moments: Moments) -> _Orders | None:
    """The column whose every value is a run of rows of one date, as an order's number is."""
    named = (each for each in columns if each.kind is Kind.TEXT or is_code(each.title))
    same_date = np.append(False, moments[1:] == moments[:-1])
    if np.count_nonzero(same_date) < _FEWEST:
        return None
    for column in [each for each in named if key_rank(each.title) != 0][:4]:
        if len(set(some := column.cells[:2000])) < len(some) / 20:
            continue
        codes = codes_of(column.filled_down())
        later = np.diff(codes, prepend=-1) == 0
        is_runs = codes.max() + 1 >= 0.9 * np.count_nonzero(~later)
        if is_runs and later.sum() >= _FEWEST and same_date[later].mean() > 0.95:
            return _Orders(column, later)
    return None


def for_transactions(
    moments: Moments, free: list[Column], keys: list[Column], values: list[Column], options: ReadOptions
) -> tuple[list[Column], list[Column]]:
    """The keys and values, changed if need be. `free` are the columns that could be keys."""
    remarks, times = values[0].sheet.remarks, to_times(moments)
    orders = _find_orders([each for each in free if each not in keys], moments)
    if orders and (shared := list(filter(orders.is_shared, values))):
        if len(shared) < len(values) and not options.value:
            remarks.append(
                f"left out as a whole order's, and not a line's: {listed(shared)} (see {Option('value')})"
            )
            values = [each for each in values if each not in shared]
        elif not all(measures_level(each.title) for each in shared):
            remarks.append(f"counted once for each {orders.column.shown}: {listed(shared)}")
            values = [orders.once(each) if each in shared else each for each in values]
            free = list(filter(orders.is_shared, free))
            keys = keys if options.key else [each for each in keys if each in free]
    if options.spaced or not (keys or values[1:]) or not are_transactions(times, series_of(keys, times.size)):
        return keys, values
    # The prices of several products have no useful average.
    can_join = keys and options.key is None and not all(measures_level(each.title) for each in values)
    if can_join and (fuller := full_keys(keys, free, times)) != keys:
        remarks.append(f"there are too few rows to forecast each {listed(keys)}: see {Option('key')}")
        keys = fuller
    best, *others = sorted(values, key=lambda column: amount_rank(column.title))
    if options.value or not others or not is_amount(best.title):
        return keys, values
    remarks.append(f"left out as second measures: {listed(others)} (see {Option('value')})")
    return keys, [best]
