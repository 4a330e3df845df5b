"""Which columns name the series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlforecast.dated.steps import Integers
from xlforecast.dated.transactions import are_thin
from xlforecast.parsing.dates import Moments
from xlforecast.parsing.vocabulary import is_amount, is_code, is_note, is_rate, key_rank
from xlforecast.reading.cell_types import Kind
from xlforecast.reading.tables.table import Column, is_grouped

Codes = NDArray[np.intp]

_UNRANKED = 9
_MOST_CANDIDATES = 12
_FEWEST_ROWS = 3
"""What a series has on average. With fewer, the column names rows rather than series."""


def _dense(codes: NDArray[np.generic]) -> Codes:
    return np.unique(codes, return_inverse=True)[1]


@dataclass(frozen=True, eq=False)
class _Grouping:
    """The rows in series, by some columns."""

    dates: Codes
    series: Codes
    columns: tuple[Column, ...] = ()

    @property
    def count(self) -> int:
        return int(self.series.max()) + 1

    @property
    def repeats(self) -> int:
        """How many rows have the date of an earlier row of their series."""
        cells = np.sort(self.series * (self.dates.max() + 1) + self.dates)
        return int(np.count_nonzero(cells[1:] == cells[:-1]))

    @property
    def coverage(self) -> float:
        """The share of the table's dates that a series has, between its first and its last."""
        first, last = np.full(self.count, self.dates.max()), np.zeros(self.count, dtype=np.intp)
        np.minimum.at(first, self.series, self.dates)
        np.maximum.at(last, self.series, self.dates)
        return float((self.dates.size - self.repeats) / (last - first + 1).sum())

    @property
    def chance_repeats(self) -> float:
        """About how many repeats there would be if the rows were transactions on random dates."""
        sizes = np.bincount(self.series)
        return float((sizes * (sizes - 1)).sum() / (2 * (self.dates.max() + 1)))

    @property
    def stubs(self) -> int:
        """How many series have a single row."""
        return int(np.count_nonzero(np.bincount(self.series) == 1))

    def split(self, column: Column, codes: Codes) -> "_Grouping":
        return _Grouping(self.dates, _dense(self.series * (codes.max() + 1) + codes), (*self.columns, column))


def count_repeats(keys: Sequence[Column], moments: Moments) -> int:
    """How many rows have the date of an earlier row of their series."""
    return _Grouping(_dense(moments), series_of(keys, moments.size)).repeats


def carried(column: Column) -> Column:
    """A column of names, with each on every row of its group."""
    return column.filled_down() if is_grouped(column.cells) else column


def _rank(column: Column) -> int:
    rank = 0 if column.is_heading else key_rank(column.title)
    return _UNRANKED + (column.kind is Kind.NUMBER and not is_code(column.title)) if rank is None else rank


def _panel(whole: _Grouping, codes: dict[Column, Codes]) -> _Grouping:
    """The fewest columns that leave each series one row for a date, or as near to that as they can."""
    best, repeats = whole, whole.repeats
    while repeats:
        splits = [best.split(column, each) for column, each in codes.items() if column not in best.columns]
        useful = [
            (left, at)
            for at, each in enumerate(splits)
            if each.count * min(_FEWEST_ROWS, whole.dates.max() + 1) <= whole.dates.size
            and 2 * (each.stubs - best.stubs) <= each.count - best.count
            and (left := each.repeats) < repeats
            and (
                _rank(each.columns[-1]) <= _UNRANKED
                or (not left and (each.coverage > 0.9 or each.chance_repeats > 10))
            )
        ]
        if not useful:
            break
        repeats, at = min(useful, key=lambda pair: (_rank(splits[pair[1]].columns[-1]) > _UNRANKED, pair))
        best = splits[at]
    return best


def _candidates(columns: Sequence[Column], has_values: bool) -> list[Column]:
    """Text and codes, and failing them the first few whole numbers, which may be codes by another name."""
    usable = [each for each in columns if each.kind is not Kind.BLANK and not is_note(each.title)]
    numbers = [each for each in usable if each.kind is Kind.NUMBER]
    codes = [each for each in numbers if is_code(each.title)]
    first = [
        each
        for each in numbers[: None if has_values else -1][:3]
        if not is_amount(each.title) and not is_rate(each.title)
    ]
    figures = [each for each in dict.fromkeys(codes + first) if each.whole_numbers or each in codes]
    if len(figures) == len(numbers) and not has_values:
        figures = [each for each in figures if each is not numbers[-1]]
    texts = [each for each in usable if each.kind is not Kind.NUMBER]
    return sorted(texts + figures, key=_rank)[:_MOST_CANDIDATES]


def find_keys(columns: Sequence[Column], moments: Moments, has_values: bool, is_across: bool) -> list[Column]:
    """The columns that part a regular table into series. Of transactions, the likeliest one, if any."""
    candidates = _candidates(columns, has_values)
    codes = {column: carried(column).codes for column in candidates}
    distinct, dates = np.unique(moments, return_inverse=True)
    whole = _Grouping(dates, np.zeros(dates.size, dtype=np.intp))
    gaps = np.diff(distinct) / np.timedelta64(1, "D")
    is_regular = not gaps.size or np.mean(np.abs(gaps / np.median(gaps) - 1) < 0.12) > 0.7
    if is_regular and not whole.repeats:
        return [column for column in candidates if _follow_on(column, codes[column], dates)][:1]
    panel = _panel(whole, codes)
    is_totalled = is_regular and (not gaps.size or np.median(gaps) >= 7)
    is_clean = panel.repeats <= dates.size / 20 and (is_totalled or panel.coverage > 0.7)
    is_designed = not panel.repeats and panel.chance_repeats > 10 and whole.repeats > dates.size / 10
    if is_across or (panel.columns and (is_clean or is_designed)):
        return [column for column in columns if column in panel.columns]
    usable = [each for each in candidates if 1 < codes[each].max() + 1 <= dates.size / _FEWEST_ROWS]
    usable = [each for each in usable if _rank(each) <= _UNRANKED]
    ranked = [each for each in usable if _rank(each) < _UNRANKED]
    return ranked[:1] or (usable if len(usable) == 1 and whole.repeats > dates.size / 20 else [])


def full_keys(keys: list[Column], columns: Sequence[Column], times: Integers) -> list[Column]:
    """For transactions: the keys if they leave each series enough rows, or else the next column that does."""
    ranked = [[each] for each in _candidates(columns, True) if _rank(each) < _UNRANKED]
    for choice in [keys, *ranked]:
        series = series_of(choice, times.size)
        if series.any() and not are_thin(times, series):
            return choice
    return []


def series_of(keys: Sequence[Column], size: int) -> Codes:
    """Each row's series, by some columns."""
    series = np.zeros(size, dtype=np.intp)
    for codes in (carried(column).codes for column in keys):
        series = _dense(series * (codes.max() + 1) + codes) if series.any() else codes
    return series


def _follow_on(column: Column, codes: Codes, dates: Codes) -> bool:
    """Whether a column names products, each of which starts when the one before has stopped."""
    changes = int(np.count_nonzero(np.diff(codes[np.argsort(dates)])))
    return key_rank(column.title) == 0 and 0 < changes == int(codes.max()) < dates.size / _FEWEST_ROWS
