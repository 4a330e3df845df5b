"""From columns of dates, keys, values and drivers to dated records. Ranges and frames both come this way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array, missing
from xlforecast.core.drivers import Drivers
from xlforecast.core.errors import InputError, ItemError
from xlforecast.core.notes import Note
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import Records, long_form
from xlforecast.parsing.dates import AmbiguousDates, Dates, read_dates
from xlforecast.parsing.keys import BLANK, Key, Keys, key_cell, key_text, read_keys
from xlforecast.parsing.marks import Column, are_missing, is_blank
from xlforecast.parsing.numbers import to_numbers
from xlforecast.parsing.percentages import has_percent_sign

_ROLL_UP_ADVICE = "total the values by day, week or month first"
_MOST_MISDATED = 20
"""With bad dates in more series than this, the column is at fault and not the series."""


def _read_dates(column: Column, keys: Keys, top: int) -> tuple[Dates, dict[int, str]]:
    """The dates, without those of any key that has a bad one; and what was wrong with each such key."""
    problems: dict[int, str] = {}
    first: ItemError | None = None
    while True:
        try:
            return read_dates("dates", column, skipped=top), problems
        except ItemError as error:
            first = first or error
            if isinstance(error, AmbiguousDates):
                raise
            if len(problems) >= min(_MOST_MISDATED, len(keys.cells) - 1):
                raise first from None
            key = int(keys.of_rows[error.item - top - 1])
            problems[key] = str(error)
            column = [None if of == key else cell for cell, of in zip(column, keys.of_rows, strict=True)]


def _read_values(name: str, column: Column, keys: Keys, top: int) -> tuple[Array, dict[int, str]]:
    """One column's numbers, and what is wrong with those of any key that has a bad one."""
    try:
        return to_numbers(name, column, top), {}
    except ItemError:
        numbers, problems = missing(len(column)), {}
    for key, rows in enumerate(keys.rows()):
        try:
            numbers[rows] = to_numbers(name, [column[row] for row in rows.tolist()])
        except ItemError as error:
            problems[key] = str(ItemError(name, top + int(rows[error.item - 1]) + 1, error.problem))
    return numbers, problems


def _names(keys: Keys, shown: list[Key]) -> list[Key]:
    if len(shown) == 1 or len(keys.cells) == 1:
        return keys.cells if len(shown) == 1 else shown
    return [f"{key_text(key)} / {key_text(title)}" for key in keys.cells for title in shown]


def _notes(keys: Keys, key: int, dates: Dates) -> tuple[Note, ...]:
    notes = [Note(DataNote.NO_KEY)] if keys.cells[key] == BLANK else []
    if key in keys.respelt:
        notes.append(Note(DataNote.RESPELT, detail=keys.respelt[key][:40]))
    return (*notes, Note(DataNote.ASSUMED, detail=dates.remark)) if dates.remark else tuple(notes)


def read_records(
    dates: Column,
    values: Sequence[Column],
    titles: Sequence[object],
    keys: Sequence[Column],
    drivers: Drivers | None,
    top: int = 0,
    line: str = "column",
    key_titles: Sequence[object] = (),
) -> Records:
    """A series for each key and each column of values. All the columns are of one length.

    Messages count `top` items before the first, and call a column of values a `line`.
    """
    row_keys = read_keys(keys, (~np.all([are_missing(each) for each in (dates, *values)], axis=0)).tolist())
    found, misdated = _read_dates(dates, row_keys, top)
    undated = np.isnat(found.moments)
    if undated.all():
        raise InputError("dates has no dates: select the cells that hold them")
    numbers, problems = [], []
    for at, column in enumerate(values):
        name = "values" if len(values) == 1 else f"values, {line} {at + 1}"
        read, unread = _read_values(name, column, row_keys, top)
        for row in np.flatnonzero(undated & ~np.isnan(read)).tolist():
            problem = "is blank beside a value: enter its date, or leave it out"
            unread.setdefault(int(row_keys.of_rows[row]), str(ItemError("dates", top + row + 1, problem)))
        numbers.append(read)
        problems.append(unread | misdated)
    shown = [f"Series {at + 1}" if is_blank(cell) else key_cell(cell) for at, cell in enumerate(titles)]
    records = long_form(
        found,
        row_keys,
        numbers,
        problems,
        drivers,
        names=_names(row_keys, shown),
        key_titles=[
            "Key" if is_blank(title) else key_text(key_cell(title))
            for title in key_titles or [None] * len(keys)
        ],
        value_titles=shown,
        place=lambda row: f"dates, item {top + row + 1}",
        roll_up_advice=_ROLL_UP_ADVICE,
    )
    notes = {index: _notes(row_keys, index // len(values), found) for index in range(records.count)}
    marked = [has_percent_sign(column) for column in values]
    percentages = frozenset(index for index in range(records.count) if marked[index % len(values)])
    return replace(records, notes=notes, percentages=percentages)
