"""Which columns of numbers to forecast."""

import re
from collections.abc import Sequence

import numpy as np

from xlforecast.dated.subtotals import adding_up
from xlforecast.parsing.business_words import amount_rank, is_price
from xlforecast.parsing.dates import Moments
from xlforecast.parsing.vocabulary import (
    counted_unit,
    is_amount,
    is_code,
    is_note,
    is_rate,
    is_total,
    key_rank,
    may_be_total,
    measures_level,
)
from xlforecast.reading.cell_types import sample
from xlforecast.reading.columns.dates import role
from xlforecast.reading.tables.numbered import is_counted
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.table import Column

_PADDED = re.compile(r"0\d{3,}")


def _is_counter(column: Column) -> bool:
    numbers = rough_numbers(column.cells[:1000])
    return numbers.size > 2 and numbers[0] in (0, 1, 2) and bool((np.diff(numbers) == 1).all())


def _names_things(column: Column, is_long: bool) -> bool:
    """A "Store" column is a code beside repeated dates, but a series beside "Web" and "Phone"."""
    if not is_code(column.title):
        return not column.title and _is_counter(column)
    if is_long or key_rank(column.title) is None:
        return is_long or bool(column.whole_numbers)
    return len(set(column.cells)) == 1 or _is_counter(column)


def _repeats_date(column: Column, moments: Moments) -> bool:
    """Whether a column is the date again: a part of it, a decimal year, or one packed like 202401."""
    if role(column) or (counted_unit(column.title) and is_counted(column)):
        return True
    picks = range(0, moments.size, moments.size // 50 + 1)
    numbers = rough_numbers([column.cells[at] for at in picks])
    years = moments[picks].astype("datetime64[Y]").astype(np.int64) + 1970
    leading = (np.floor(numbers / 10**digits) for digits in (0, 2, 3, 4))
    return years.min() > 1500 and any((np.abs(each - years) <= 1).all() for each in leading)


def _is_label(column: Column, names: Sequence[Column]) -> bool:
    """Whether numbers are padded like codes, or only repeat the names in a column of text."""
    if amount_rank(column.title) is not None or is_rate(column.title):
        return False
    some = sample(column.cells)
    if 2 * sum(isinstance(cell, str) and bool(_PADDED.fullmatch(cell)) for cell in some) > len(some):
        return True
    if 2 * (count := len(set(some))) > len(some):
        return False
    beside = [each for each in names if count > 1 or abs((each.index or 0) - (column.index or 0)) == 1]
    return any(
        _follows(column.cells[:300], each.cells[:300], 1) and _follows(column.cells, each.cells, 3)
        for each in beside
    )


def _follows(cells: Sequence[object], names: Sequence[object], rows: int) -> bool:
    """Whether each name has so many rows on average, and the same cell in all of them."""
    return len(set(zip(names, cells, strict=True))) == len(set(names)) <= len(names) / rows


def describes_series(column: Column, keys: Sequence[Column]) -> bool:
    """Whether each series has one number on all its dates, such as its population or its latitude."""
    return not is_amount(column.title) and any(
        _follows(column.cells[:2000], key.cells[:2000], 1) and _follows(column.cells, key.cells, 3)
        for key in keys
    )


def _totals(columns: Sequence[Column], is_long: bool) -> list[Column]:
    """A Total beside Units and Price is the amount. Beside North and South it is their sum."""
    suspects = [at for at, column in enumerate(columns) if may_be_total(column.title)]
    if not suspects:
        return []
    others = [column for column in columns if not may_be_total(column.title)]
    if len(others) < 2:
        return [columns[at] for at in suspects if others and columns[at].cells == others[0].cells]
    found = adding_up(np.array([rough_numbers(column.cells) for column in columns]), suspects)
    if not is_long and not any(is_amount(column.title) for column in others):
        found.update(at for at in suspects if is_total(columns[at].title))
    return [columns[at] for at in sorted(found)]


def find_measures(
    columns: Sequence[Column],
    is_long: bool,
    names: Sequence[Column],
    keys: Sequence[Column],
    moments: Moments,
    are_entries: bool,
) -> tuple[list[Column], dict[str, list[Column]]]:
    """The columns to forecast, and the others by why they are left out. `names` are the columns of text.

    Among entries, the amount is chosen later, and there may be none: their rows can be counted.
    """
    kept = list(columns)
    left_out: dict[str, list[Column]] = {}

    def leave(reason: str, unwanted: Sequence[Column], even_all: bool = False) -> None:
        if unwanted and (even_all or len(unwanted) < len(kept)):
            left_out.setdefault(reason, []).extend(unwanted)
            gone = set(unwanted)
            kept[:] = [column for column in kept if column not in gone]

    leave("as parts of the date", [column for column in kept if _repeats_date(column, moments)], are_entries)
    leave("as codes", [column for column in kept if _names_things(column, is_long)], are_entries)
    leave("as codes", [column for column in kept if _is_label(column, names)])
    leave("as notes", [column for column in kept if is_note(column.title) and None in column.cells])
    if are_entries:
        leave(
            "as always 0",
            [
                column
                for column in kept
                if not np.nan_to_num(rough_numbers(sample(column.cells))).any()
                and not np.nan_to_num(rough_numbers(column.cells)).any()
            ],
        )
    else:
        leave("as lengths of time", [column for column in kept if column.index in column.sheet.durations])
    rates = [column for column in kept if is_rate(column.title)]
    # Among prices, a column with a bare name is one more.
    is_known = (is_amount(each.title) or measures_level(each.title) for each in kept if each not in rates)
    if are_entries and not any(amount_rank(each.title) is not None for each in kept):
        rates = [each for each in rates if not is_price(each.title)]
    if is_long or 2 * len(rates) <= len(kept) or any(is_known):
        leave("as prices, rates or running totals", rates)
    leave("as the same on every date", [column for column in kept if describes_series(column, keys)])
    # An order's total is its amount, although its subtotal, tax and shipping add up to it.
    if not are_entries or not any(amount_rank(each.title) == 3 for each in kept):
        leave("as totals of other columns", _totals(kept, is_long))
    if any(is_amount(column.title) for column in kept):
        leave(
            "as flags",
            [each for each in kept if not is_amount(each.title) and set(each.whole_numbers) == {0, 1}],
        )
    if is_long and not are_entries:
        leave("as less likely to be wanted", [column for column in kept if not is_amount(column.title)])
        leave("as prices, rates or running totals", [each for each in kept if measures_level(each.title)])
    return kept, left_out
