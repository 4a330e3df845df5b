"""Telling totals from the series that they add up, by name and by arithmetic."""

from collections.abc import Sequence

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.subtotals import LEAST_SHARE, ROUNDING, adding_up, agree
from xlforecast.parsing.vocabulary import is_average, is_pivot_corner, is_total, may_be_total, total_of
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.table import Column

_ROUNDING_OF_SUMS = 0.00005
"""Tighter than `ROUNDING`, as one comparison decides, and the rounding of many rows mostly cancels."""
_MOST_PARTS = 500


def pivot_subtotals(labels: Sequence[Column], sheet: Sheet, dated: Sequence[int]) -> dict[int, int]:
    """The row and column of each name in a compact pivot table that is the sum of the rows below it."""
    if not labels or not is_pivot_corner(labels[0].title):
        return {}
    places = [labels[0].locate(at) for at in range(len(labels[0].cells))]
    lines = np.nan_to_num([rough_numbers(sheet.cells(at, (row for row, _ in places))) for at in dated]).T
    sums = np.cumsum(np.abs(lines).sum(axis=1))
    # Sizes point to where each run would end, so that only one run is compared for each row.
    ends = np.searchsorted(sums, sums + np.diff(sums, prepend=0) * (1 - ROUNDING))
    running = np.cumsum(lines, axis=0)
    found = [
        at
        for at, end in enumerate(ends)
        if at < end < len(lines) and agree(lines[at], running[end] - running[at])
    ]
    return dict(places[at] for at in found) if found[:1] == [0] and len(found) > 1 else {}


def _marked_rows(labels: Sequence[Column]) -> dict[str, list[int]]:
    """The rows of each label that could be a total's."""
    rows: dict[str, list[int]] = {}
    for column in labels:
        cells = column.distinct
        # Codes differ only in their digits, so few are left to judge.
        stems = {cell: cell.rstrip("0123456789") for cell in cells if isinstance(cell, str)}
        marked = {cell for cell, stem in stems.items() if may_be_total(stem)}
        for at, cell in enumerate(column.cells if marked and len(cells) > 1 else ()):
            if isinstance(cell, str) and cell in marked:
                rows.setdefault(cell, []).append(at)
    return rows


def _subtotals(marked: dict[str, list[int]], labels: Sequence[Column]) -> set[int]:
    """The rows of a label such as "North Total", if there is a North."""
    names = {label(cell).casefold() for column in labels for cell in set(column.cells)}
    return {at for text, rows in marked.items() if total_of(text) in names for at in rows}


def _lines(numbers: Sequence[Column]) -> Array:
    return np.array([rough_numbers(column.cells) for column in numbers]).T


def _nested_totals(lines: Array, suspects: set[int]) -> set[int]:
    """The suspect lines that are the sum of some just above them, where a total stands for its parts."""
    found, above = set(), []
    for at in range(len(lines)):
        above.append(at)
        if at in suspects and len(above) > 1:
            sums = lines[above[-2:-_MOST_PARTS:-1]].cumsum(axis=0)
            near = np.flatnonzero(np.isclose(sums.sum(axis=1), lines[at].sum(), rtol=ROUNDING)).tolist()
            if (last := next((each for each in near if agree(lines[at], sums[each])), None)) is not None:
                found.add(at)
                del above[-last - 2 : -1]
    return found


def total_series(labels: Sequence[Column], numbers: Sequence[Column]) -> set[int]:
    """In a table with a series in each row, the rows that are totals or averages of others."""
    marked = _marked_rows(labels)
    suspects = _unnamed(labels).union(*marked.values())
    if not suspects:
        return set()
    found = _subtotals(marked, labels) | adding_up(lines := _lines(numbers), sorted(suspects))
    found |= _nested_totals(np.nan_to_num(lines, posinf=0, neginf=0), suspects)
    found.update(at for text, rows in marked.items() if is_total(text) or is_average(text) for at in rows)
    return found if len(found) < len(numbers[0].cells) else set()


def total_records(labels: Sequence[Column], numbers: Sequence[Column]) -> set[int]:
    """In a long table, the rows that are totals of others. A supplier called Total is too small to be one."""
    marked = _marked_rows(labels)
    if not marked:
        return set()
    lines = np.nan_to_num(_lines(numbers), posinf=0, neginf=0)
    found = _subtotals(marked, labels)
    everything = lines.sum(axis=0)
    rest = np.delete(lines, [at for rows in marked.values() for at in rows], axis=0)
    parts, sizes = rest.sum(axis=0), np.abs(rest).sum(axis=0)
    for text, rows in marked.items():
        total = lines[rows].sum(axis=0)
        is_large = not total.any() or (np.abs(lines[rows]).sum(axis=0) > LEAST_SHARE * sizes).any()
        adds_up = any(agree(total, each, _ROUNDING_OF_SUMS) for each in (parts, everything - total))
        if adds_up or (is_total(text) and is_large):
            found.update(rows)
    return found if len(found) < len(lines) else set()


def _unnamed(labels: Sequence[Column]) -> set[int]:
    """The few rows that have no name."""
    names = [column.cells for column in labels if column.kind is Kind.TEXT and column.index is not None]
    if not names or not all(None in cells for cells in names):
        return set()
    rows = {at for at, cells in enumerate(zip(*names, strict=True)) if not any(cells)}
    return rows if 3 * len(rows) <= len(names[0]) else set()
