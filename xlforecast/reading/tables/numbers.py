"""Columns as numbers, with the decimal mark that the table shows or the user gives."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.option_names import Option
from xlforecast.parsing.marks import describe
from xlforecast.parsing.numbers import MARKS, Numbers
from xlforecast.reading.cell_types import label, sample
from xlforecast.reading.choices import Choice, Undecided
from xlforecast.reading.tables.no_data import no_data_codes, no_data_marks, unflagged
from xlforecast.reading.tables.table import Column

_OBVIOUS = frozenset(["", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE"])


@dataclass(frozen=True, eq=False)
class Amounts:
    """One column's numbers."""

    values: Array
    """NaN where a cell is missing or unreadable."""
    faults: dict[int, str]
    """What is wrong with each unreadable cell, by its index."""
    stand_ins: dict[int, str]
    """What is written in each cell that is read as missing, but is not blank or the like."""


def rough_numbers(cells: Sequence[object]) -> Array:
    """The likeliest numbers, for telling whether columns add up."""
    numbers = Numbers(cells)
    return numbers.both[:, numbers.mark or 0]


def _mark_choice(numbers: Numbers, at: int, mark: int | None) -> Choice:
    labels = {
        name: f"{numbers.cells[at]} is {numbers.both[at, each]:.15g}" for each, name in enumerate(MARKS)
    }
    return Choice.among("decimal", labels, None if mark is None else MARKS[mark])


def _guess_mark(column: Column, numbers: Numbers, at: int) -> int:
    """The mark of a column such as "1,234", in a table with no value that shows which it is."""
    text, mark = str(column.cells[at]), numbers.mark_by_size()
    if mark is None and column.sheet.delimiter != ",":
        remedy = (
            f"give {Option('decimal', 'point')} for the first, or {Option('decimal', 'comma')} for the second"
        )
        raise Undecided(f"{column.place(at)} {numbers.doubt(at)}: {remedy}", _mark_choice(numbers, at, None))
    mark = mark or 0
    if column.sheet.delimiter != "," or mark or "," in text:
        remark = f"{describe(text)} is read as {numbers.both[at, mark]:.15g}"
        column.sheet.remarks.append(f"{remark}: if not, give {Option('decimal', MARKS[1 - mark])}")
    return mark


def read_amounts(
    columns: Sequence[Column], beside: Sequence[Column], decimal: str | None, has_codes: bool = True
) -> list[Amounts]:
    """Each column's own values settle its mark, and failing them the other columns' do.

    Unless the columns may have codes, -999 is a number like any other, as a refund is.
    """
    for column in columns:
        column.require_stored()
    read = list(map(_read, columns))
    others = [Numbers(sample(column.cells)) for column in beside]
    shown = np.flatnonzero(np.any([each.needs.any(axis=0) for each in read + others], axis=0)).tolist()
    shared = shown[0] if len(shown) == 1 else None
    found = []
    for column, numbers in zip(columns, read, strict=True):
        mark = MARKS.index(decimal) if decimal else shared if numbers.mark is None else numbers.mark
        doubtful = numbers.doubtful
        if mark is None and doubtful:
            mark = _guess_mark(column, numbers, doubtful[0])
            shared = None if shown else mark
        if doubtful:
            column.sheet.choices.append(_mark_choice(numbers, doubtful[0], mark))
        found.append(_amounts(column, numbers, mark or 0, has_codes))
    return found


def _read(column: Column) -> Numbers:
    numbers = Numbers(column.cells)
    unread = np.flatnonzero(np.isnan(numbers.both).all(axis=1)).tolist()
    flagged = [at for at in unread if unflagged(column.cells[at]) is not column.cells[at]]
    if not flagged:
        return numbers
    example = f"{describe(column.cells[flagged[0]])} in {column.place(flagged[0])}"
    column.sheet.remarks.append(f"footnote marks after numbers are ignored, such as {example}")
    cells = list(column.cells)
    for at in flagged:
        cells[at] = unflagged(cells[at])
    return Numbers(cells)


def _amounts(column: Column, numbers: Numbers, mark: int, has_codes: bool) -> Amounts:
    values, cells = numbers.both[:, mark].copy(), column.cells
    unread = numbers.unread(mark) + np.flatnonzero(np.isinf(values)).tolist()
    values[unread] = np.nan
    marks = no_data_marks([cells[at] for at in unread], len(cells))
    faults = {
        at: f"{column.place(at)} {numbers.fault(at, mark)}"
        + f", or see {Option('decimal')}" * bool(numbers.needs[at].any())
        for at in unread
        if cells[at] not in marks
    }
    values[np.isin(values, no_data_codes(values) if has_codes else [])] = np.nan
    gaps = np.flatnonzero(np.isnan(values)).tolist()
    texts = {at: label(cells[at]) for at in gaps if at not in faults}
    return Amounts(values, faults, {at: text for at, text in texts.items() if text.upper() not in _OBVIOUS})
