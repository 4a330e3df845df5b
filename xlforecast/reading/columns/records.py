"""From a table whose columns have their parts to dated records in series."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.drivers import Drivers, named_drivers
from xlforecast.core.errors import UserError
from xlforecast.core.notes import Note
from xlforecast.core.option_names import Option
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import SERIES, Records, long_form
from xlforecast.parsing.keys import Keys, key_text, read_keys
from xlforecast.parsing.marks import DASHES
from xlforecast.parsing.numbers import truth
from xlforecast.parsing.short_names import shortened
from xlforecast.reading.cell_types import Kind
from xlforecast.reading.columns.keys import carried, count_repeats
from xlforecast.reading.columns.levels import find_levels, find_percentages
from xlforecast.reading.columns.roles import Layout
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.limits import check_series
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.tables.numbers import Amounts, read_amounts
from xlforecast.reading.tables.table import Column, listed


def _column_names(columns: Sequence[Column]) -> list[str]:
    """Columns with the same title are told apart by their letters."""
    counts = Counter(column.name for column in columns)
    return [
        each.name if counts[each.name] == 1 else f"{each.name} ({each.sheet.letter(each.index or 0)})"
        for each in columns
    ]


def _read_keys(layout: Layout) -> Keys:
    remarks, columns = layout.table.sheet.remarks, [carried(column) for column in layout.keys]
    for column in columns:
        column.require_stored()
        if column not in layout.keys:
            remarks.append(f"a blank in {column.shown} takes the name above it")
    keys = read_keys([column.cells for column in columns], [True] * layout.dates.moments.size)
    if layout.table.melted and (repeats := count_repeats(keys.of_rows, layout.dates.moments)):
        remarks.append(
            f"rows with the same name are joined ({repeats:,} values): "
            f"see {Option('key')} and {Option('aggregate')}"
        )
    if keys.respelt:
        respelt = some_names([key_text(keys.cells[at]) for at in keys.respelt])
        remarks.append(f"names that differ only in case, spacing or a full stop are joined: {respelt}")
    return keys


def _read_values(layout: Layout, decimal: str | None) -> list[Amounts]:
    used = {*layout.values, *layout.date_columns, *layout.keys}
    beside = [each for each in layout.table.columns if each not in used and each.kind is Kind.NUMBER]
    return read_amounts(layout.values, beside, decimal)


def _problems(layout: Layout, keys: Keys, amounts: Sequence[Amounts]) -> list[dict[int, str]]:
    """For each column, the first fault of each key that has one there."""
    problems: list[dict[int, str]] = [{} for _ in amounts]
    for found, each in zip(problems, amounts, strict=True):
        for at, fault in each.faults.items():
            found.setdefault(int(keys.of_rows[at]), fault)
    is_empty = all(np.isnan(each.values).all() for each in amounts)
    if is_empty or all(len(found) == len(keys.cells) for found in problems):
        empty = f"there are no numbers in {listed(layout.values)}: add them, or see {Option('value')}"
        raise UserError(next((fault for found in problems for fault in found.values()), empty))
    return problems


def _stand_ins(layout: Layout, records: Records, amounts: Sequence[Amounts]) -> dict[int, tuple[Note, ...]]:
    """For each series, a note of each mark or code that was read as missing; and a remark on them all."""
    times: dict[tuple[int, str], list[int]] = {}
    for at, each in enumerate(amounts):
        for row, text in each.stand_ins.items():
            record = at * each.values.size + row
            times.setdefault((int(records.series[record]), text), []).append(int(records.times[record]))
    notes: dict[int, tuple[Note, ...]] = {}
    for (series, text), found in times.items():
        note = Note(DataNote.STAND_IN, min(found), count=len(found), detail=shortened(text, 40))
        notes[series] = (*notes.get(series, ()), note)
    if texts := dict.fromkeys(text for _, text in times):
        may_be_zero = any(text in DASHES and series not in records.levels for series, text in times)
        advice = f": give {Option('fill', 'zero')} if a dash means zero" * may_be_zero
        layout.table.sheet.remarks.append(f"read as missing: {some_names(list(texts))}{advice}")
    return notes


def _read_drivers(columns: Sequence[Column], decimal: str | None) -> Drivers | None:
    """TRUE and yes are 1. In a column of nothing but those, a blank is 0."""
    if not columns:
        return None
    plain = []
    for column in columns:
        truths = {cell: truth(cell) for cell in set(column.cells)}
        if {truths[cell] for cell in truths if cell is not None} == {1}:
            truths[None] = 0.0
        plain.append(
            replace(column, cells=[cell if truths[cell] is None else truths[cell] for cell in column.cells])
        )
    amounts = read_amounts(plain, [], decimal)
    if fault := next((fault for each in amounts for fault in each.faults.values()), None):
        raise UserError(f"a driver holds numbers, or yes and no, but {fault}")
    return named_drivers([column.name for column in columns], [each.values for each in amounts])


def to_dataset(layout: Layout, source: str, decimal: str | None) -> Dataset:
    """A series for each key and each column of values."""
    remarks, width = layout.table.sheet.remarks, len(layout.values)
    keys = _read_keys(layout)
    check_series(len(keys.cells) * width)
    names = titles = [layout.lone_name] if layout.lone_name else _column_names(layout.values)
    if layout.keys:
        names = [key_text(key) + f" / {title}" * (width > 1) for key in keys.cells for title in titles]
    amounts = _read_values(layout, decimal)
    place = layout.date_columns[-1].places()
    records = long_form(
        layout.dates,
        keys,
        [each.values for each in amounts],
        _problems(layout, keys, amounts),
        drivers=_read_drivers(layout.drivers, decimal),
        names=tuple(names),
        key_titles=[column.title or SERIES for column in layout.keys],
        value_titles=titles,
        place=lambda row: f"the date in {place(row)}",
        roll_up_advice=f"roll the rows up with {Option('step')} day, week, month or quarter",
    )
    percentages = find_percentages(layout, records)
    records = replace(records, levels=find_levels(layout, records) | percentages)
    records = replace(records, notes=_stand_ins(layout, records, amounts))
    if levels := records.levels:
        which = some_names([names[at] for at in sorted(levels)], shown=3)
        remarks.append(
            f"taken as a level, which is averaged and not added up: {which} (see {Option('aggregate')})"
        )
    return Dataset(
        **vars(records),
        key_title=" / ".join(column.title for column in layout.keys if column.title) or "Series",
        source=source,
        percentages=percentages,
        remarks=tuple(remark[0].upper() + remark[1:] for remark in dict.fromkeys(remarks)),
    )
