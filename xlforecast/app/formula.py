"""The FORECASTTABLE formula for the user's own cells. It is offered only if it reads them as the run did."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from openpyxl.utils import column_index_from_string, get_column_letter

from xlforecast.cells.dated_ranges import read_dated_table
from xlforecast.cells.series import Range, read_range
from xlforecast.core.errors import InputError
from xlforecast.dated.histories import History
from xlforecast.dated.holidays import Holidays
from xlforecast.planning.run import prepare_run
from xlforecast.reading import ReadOptions
from xlforecast.reading.cell_types import label
from xlforecast.reading.choices import Reading, Role
from xlforecast.reading.files.formats import read_sheets
from xlforecast.reading.files.sheet import Sheet
from xlforecast.report.file_run import FileRun
from xlforecast.report.workbook.formula import HOSTS, add_formula, call_text, ignored_spans, level_text
from xlforecast.report.workbook.report import Report
from xlforecast.sheets import Book

_NUMBER = re.compile(r"-?\d+\.\d+")
_MOST_TITLE_ROWS = 50
_LONGEST_TEXT = 255
"""Excel's limit for a text inside a formula."""


@dataclass(frozen=True)
class _Block:
    """A rectangle of cells, by the numbers of its rows and columns."""

    rows: range
    columns: range

    def read(self, sheet: Sheet) -> Range:
        places = {number: at for at, number in enumerate(sheet.row_numbers)}
        columns = dict(zip(sheet.column_numbers, sheet.columns, strict=True))
        cells = [
            [
                columns[each][places[row]] if row in places and each in columns else None
                for each in self.columns
            ]
            for row in self.rows
        ]
        if sheet.delimiter:  # A spreadsheet makes numbers of these as it opens a text file.
            cells = [[float(x) if _NUMBER.fullmatch(str(x)) else x for x in row] for row in cells]  # type: ignore[arg-type]
        return read_range("cells", cells)

    @property
    def address(self) -> str:
        left, right = map(get_column_letter, (self.columns[0], self.columns[-1]))
        return f"{left}{self.rows[0]}:{right}{self.rows[-1]}"


_Blocks = tuple[_Block, _Block, _Block | None, _Block | None]
"""The dates, the values, any keys and any drivers."""


def _columns(reading: Reading, role: Role) -> range:
    """From the first of the sheet's columns in a role to the last."""
    used = [each.letter for each in reading.columns if each.role is role and each.letter]
    numbers = list(map(column_index_from_string, used))
    return range(min(numbers), max(numbers) + 1) if numbers else range(0)


def _candidates(sheet: Sheet, reading: Reading) -> Iterator[_Blocks]:
    """Where the table may lie."""
    dates, values, keys, drivers = (
        _columns(reading, role) for role in (Role.DATE, Role.VALUE, Role.KEY, Role.DRIVER)
    )
    numbers = sheet.row_numbers
    if reading.is_across:
        periods = range((keys[-1] if keys else sheet.column_numbers[0]) + 1, sheet.column_numbers[-1] + 1)
        for top in numbers[: min(3, sheet.height - 1)] if periods else ():
            body = range(top + 1, numbers[-1] + 1)
            names = _Block(body, keys) if keys else None
            yield _Block(range(top, top + 1), periods), _Block(body, periods), names, None
    elif dates and values:
        first = next(each.cells[0] for each in reading.columns if each.role is Role.DATE)
        cells = sheet.columns[sheet.column_numbers.index(dates[0])]
        for at in [at for at, cell in enumerate(cells[:_MOST_TITLE_ROWS]) if label(cell) == first][:1]:
            rows = range(numbers[max(at - 1, 0)], numbers[min(at + reading.rows, sheet.height) - 1] + 1)
            names, causes = (_Block(rows, each) if each else None for each in (keys, drivers))
            yield _Block(rows, dates), _Block(rows, values), names, causes


def _is_same(ours: History | InputError, theirs: History | InputError) -> bool:
    if isinstance(ours, InputError) or isinstance(theirs, InputError):
        return isinstance(ours, InputError) and isinstance(theirs, InputError)

    def parts(history: History) -> list[Any]:
        causes = history.drivers.values if history.drivers else np.zeros(0)
        kind = [history.is_level, history.step.season, history.zeros and history.filled.any()]
        return [history.times, history.future(60), history.values, history.filled, causes, kind]

    return all(
        np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=1e-12, atol=0, equal_nan=True)
        for one, other in zip(parts(ours), parts(theirs), strict=True)
    )


def _fill_needed(run: FileRun, sheet: Sheet, blocks: _Blocks) -> str | None:
    """The fill argument with which FORECASTTABLE finds the run's histories in these cells, if any does."""
    dates, values, keys, drivers = blocks
    with suppress(InputError):
        others = (each.read(sheet) if each else None for each in (keys, drivers))
        records = read_dated_table(dates.read(sheet), values.read(sheet), *others)
        for fill in ("", "zero"):
            theirs = prepare_run(records, replace(run.options, as_given=True, fill=fill or None)).histories
            if len(theirs) == len(run.series) and all(map(_is_same, run.histories, theirs)):
                return fill
    return None


def _sheet_prefix(name: str | None) -> str:
    """Each host takes a quoted name, and needs one if the name might be read as anything else."""
    if not name or re.fullmatch(r"[A-Za-z]{4,}\d*", name):
        return name or ""
    return "'{}'".format(name.replace("'", "''"))


def _arguments(run: FileRun, blocks: _Blocks, fill: str, prefix: str) -> Sequence[str] | None:
    request, holidays = run.request, run.request.holidays or Holidays()
    ignore = ";".join("..".join(ends) for ends in ignored_spans(run))
    if holidays.own or len(ignore) > _LONGEST_TEXT:  # These would need cells of their own.
        return None
    dates, values, keys, drivers = (prefix + each.address if each else "" for each in blocks)
    regions = ",".join(map(str, holidays.regions))
    words = [f'"{each}"' if each else "" for each in (run.options.aggregate, fill, regions, ignore)]
    counts = [str(each or "") for each in (request.horizon, request.period)]
    return [dates, values, counts[0], keys, level_text(run), counts[1], *words[:3], drivers, words[3]]


def _on_own_cells(run: FileRun, content: bytes, options: ReadOptions) -> dict[str, str] | None:
    reading = run.records.reading
    assert reading is not None
    chosen = reading.choices["sheet"].chosen if "sheet" in reading.choices else None
    if chosen and not chosen.options:  # Several sheets were joined.
        return None
    sheet = next(read_sheets(content, run.records.source, options.choosing(chosen) if chosen else options))
    name = _sheet_prefix(sheet.name)
    for blocks in _candidates(sheet, reading):
        if (fill := _fill_needed(run, sheet, blocks)) is not None:
            return {
                host: call_text(arguments, separator)
                for host, (mark, separator) in HOSTS.items()
                if (arguments := _arguments(run, blocks, fill, name and name + mark))
            }
    return None


def offer(run: FileRun, content: bytes, options: ReadOptions) -> dict[str, Any]:
    """The `formulas` by host: for the user's `own` cells, or else for the workbook's tidy copy of them."""
    own = _on_own_cells(run, content, options)
    return {"own": bool(own), "formulas": own or add_formula(Book("Forecast"), Report(run))}
