"""From a table whose columns have their parts to dated records in series."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Mask
from xlforecast.core.drivers import Drivers, named_drivers
from xlforecast.core.errors import UserError
from xlforecast.core.notes import Note
from xlforecast.core.option_names import Option
from xlforecast.dated.notes import DataNote
from xlforecast.dated.reconciliation import Tally, amount_text
from xlforecast.dated.records import SERIES, Records, RowKind, long_form
from xlforecast.parsing.keys import Keys, key_text, read_keys
from xlforecast.parsing.marks import DASHES
from xlforecast.parsing.numbers import truth
from xlforecast.parsing.short_names import shortened
from xlforecast.parsing.vocabulary import time_unit, words
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.columns.date_parts import shown_year_start
from xlforecast.reading.columns.details import find_groups, latest_numbers
from xlforecast.reading.columns.keys import carried, count_repeats
from xlforecast.reading.columns.layout import Layout
from xlforecast.reading.columns.levels import find_levels, find_percentages
from xlforecast.reading.columns.own_totals import own_total
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.limits import check_series
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.numbers import Amounts, read_amounts, rough_numbers
from xlforecast.reading.tables.table import Column, listed

_PLANS = "under other scenarios"
_UNBROKEN = 6
"""Periods."""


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
    if layout.table.melted and (repeats := count_repeats(layout.keys, layout.dates.moments)):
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
    return read_amounts(layout.values, beside, decimal, layout.row_kind is not RowKind.TRANSACTION)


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
            if np.isnan(records.values[record]):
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


def _set_aside(layout: Layout, amounts: Sequence[Amounts]) -> dict[str, float]:
    """Blank the values that are not to be added up, and give their sums by reason."""
    sums: dict[str, float] = {}
    for each in layout.set_aside:
        for column, read in zip(layout.values, amounts, strict=True):
            if column in each.columns:
                sums[each.reason] = sums.get(each.reason, 0) + float(np.nansum(read.values[each.rows]))
                read.values[each.rows] = np.nan
    return sums


def _blanks_as_zeros(layout: Layout, records: Records, adds_up: bool) -> Records:
    """Where the file's own totals count blanks as nothing, they are zeros in any period that has figures.

    A series that starts late and then runs unbroken for a while is new, and was not zero before. Among
    accounts with no totals, only the blanks of a series that is mostly blank are zeros.
    """
    known = ~np.isnan(records.values)
    if known.all():
        return records
    blank = np.array([cell is None or cell in DASHES for column in layout.values for cell in column.cells])
    blank &= np.isin(records.times, records.times[known]) & ~np.isin(records.series, list(records.levels))
    firsts = np.full(records.count, records.times.max())
    np.minimum.at(firsts, records.series[known], records.times[known])
    is_early = records.times < firsts[records.series]
    gaps, counts = (
        np.bincount(records.series[rows], minlength=records.count) for rows in (blank & ~is_early, known)
    )
    blank &= ~(is_early & ((gaps == 0) & (counts >= _UNBROKEN))[records.series])
    if not adds_up:
        blank &= (np.bincount(records.series[blank], minlength=records.count) > counts)[records.series]
    if blank.any():
        why = "as the file's own totals show" if adds_up else "in accounts that are seldom used"
        layout.table.sheet.remarks.append(f"blanks are zeros, {why} (see {Option('fill')})")
    return replace(records, values=np.where(blank, 0.0, records.values))


def _tally(layout: Layout, amounts: Sequence[Amounts], sums: dict[str, float], plans: Layout | None) -> Tally:
    """`plans` are the table's rows that were left out as such."""
    table, first = layout.table, layout.values[0]

    def count(rows: Mask) -> int:
        return int(np.count_nonzero(np.bincount(np.flatnonzero(rows) // table.width)))

    counts = {reason: len(rows) for reason, rows in table.sheet.rows_left_out.items()}
    idle = np.all([np.isnan(each.values) for each in amounts], axis=0)
    used = count(~idle)
    for each in layout.set_aside:
        counts[each.reason] = counts.get(each.reason, 0) + count(idle & each.rows)
        idle = idle & ~each.rows
    counts["with no value"] = 0 if table.melted else count(idle)
    if plans and plans.values:
        is_whole_rows = not table.melted or plans.values[0].locate(0)[0] != first.locate(0)[0]
        counts[_PLANS] = plans.dates.moments.size // table.width * is_whole_rows
        sums = {_PLANS: sum(float(np.nansum(rough_numbers(each.cells))) for each in plans.values), **sums}
    what = (
        "the figures"
        if table.melted
        else "the rows"
        if layout.row_kind is RowKind.EVENT
        else listed(layout.values, 3)
    )
    found = sum(float(np.nansum(each.values)) for each in amounts) + sum(sums.values())
    own = None if plans or layout.row_kind is RowKind.EVENT else own_total(table, layout.values, found)
    return Tally(
        what,
        used,
        {reason: rows for reason, rows in counts.items() if rows},
        sums,
        own,
        layout.is_mixed or len(layout.values) > 1,
    )


def to_dataset(layout: Layout, source: str, options: ReadOptions, plans: Layout | None = None) -> Dataset:
    """A series for each key and each column of values. `plans` are the rows that were left out as such."""
    sheet, width, decimal = layout.table.sheet, len(layout.values), options.decimal
    keys = _read_keys(layout)
    check_series(len(keys.cells) * width)
    names = titles = [layout.lone_name] if layout.lone_name else _column_names(layout.values)
    if layout.keys:
        names = [key_text(key) + f" / {title}" * (width > 1) for key in keys.cells for title in titles]
    amounts = _read_values(layout, decimal)
    tally = _tally(layout, amounts, _set_aside(layout, amounts), plans)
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
    adds_up = bool(tally.own_total and tally.own_total.agrees)
    over_time = bool(adds_up and tally.own_total and tally.own_total.is_over_time)
    levels = find_levels(layout, records, over_time) | percentages
    records = replace(records, levels=levels, percentages=percentages)
    if (
        (adds_up or layout.is_mixed)
        and records.count > 1
        and layout.row_kind is RowKind.FIGURE
        and options.fill is None
    ):
        records = _blanks_as_zeros(layout, records, adds_up)
    records = replace(records, notes=_stand_ins(layout, records, amounts))
    if levels := records.levels:
        which = some_names([names[at] for at in sorted(levels)], shown=3)
        remark = f"taken as a level, which is averaged and not added up: {which}"
        sheet.remarks.append(f"{remark} (see {Option('aggregate')})")
    elif tally.own_total and not adds_up:
        found = amount_text(float(np.nansum(records.values)) + sum(tally.set_aside.values()))
        stated = f"the file's own total ({tally.own_total.place}) is {amount_text(tally.own_total.stated)}"
        sheet.doubts.append(
            f"{stated}, but that of {tally.what} is {found}: check for missing or doubled rows"
        )
    doubts = tuple(Note(DataNote.ASSUMED, detail=each, is_doubt=True) for each in dict.fromkeys(sheet.doubts))
    dataset = Dataset(
        **vars(replace(records, row_kind=layout.row_kind, is_mixed=layout.is_mixed, doubts=doubts)),
        key_title=" / ".join(column.title for column in layout.keys if column.title) or SERIES,
        source=source,
        tally=tally,
        year_starts=options.year_starts
        or next(iter(sheet.year_starts), None)
        or shown_year_start(layout)
        or 1,
    )
    if options.lead_time_column:
        column = layout.table.named(Option("lead_time"), options.lead_time_column)[0]
        singulars = (each for word in words(column.title) for each in (word, word[:-1] * (word[-1] in "sen")))
        unit = next((unit for unit in map(time_unit, singulars) if unit in ("day", "week", "month")), None)
        dataset = replace(dataset, lead_times=latest_numbers(layout, keys, column, decimal), lead_unit=unit)
    groups = find_groups(layout, keys, dataset, options)
    if grouping := [each for each in layout.unused if each.name in groups.titles]:
        sheet.remarks.append(f"the series are grouped by {listed(grouping, 8)} (see {Option('group')})")
    if unused := [each for each in layout.unused if each not in grouping]:
        sheet.remarks.append(f"column{'s' * (len(unused) > 1)} not used: {listed(unused, 8)}")
    remarks = tuple(remark[0].upper() + remark[1:] for remark in dict.fromkeys(sheet.remarks))
    constants = {
        each.name: label(each.cells[0]) for each in unused if each.kind is Kind.TEXT and not each.codes.any()
    }
    return replace(dataset, groups=groups, constants=constants, remarks=remarks)
