"""Opening an earlier workbook, and telling whether it is ours and whole."""

import datetime as dt
import io
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import openpyxl
from openpyxl.utils.datetime import to_excel

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.planning.adjustments import Cell
from xlforecast.planning.archive import Record
from xlforecast.reading import collector_paused
from xlforecast.report.file_run import File
from xlforecast.report.workbook import archive
from xlforecast.report.workbook.names import ADJUSTMENTS, ARCHIVE, DATA, FORECASTS, PLAN
from xlforecast.sheets.package import is_untouched, parts_of

Grid = list[list[Cell]]

_MOST_ROWS, _MOST_CELLS = 1_048_576, 20_000_000
_START_AGAIN = f"or give {Option('fresh')} to start again"


class NotOurs(UserError):
    """The file is no forecast workbook, or cannot be opened at all."""


class OtherData(UserError):
    """The workbook is ours, but forecasts something else."""


def _cell(value: Any) -> Cell:
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        return float(to_excel(value))  # type: ignore[no-untyped-call]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(getattr(value, "text", value))
    return text if text.strip(" ") else None


def _grid(rows: Iterable[Sequence[Any]]) -> Grid:
    grid, size = [], 0
    for row in rows:
        grid.append(list(map(_cell, row)))
        if (size := size + len(row)) > _MOST_CELLS or len(grid) > _MOST_ROWS:
            raise ValueError("too large")
    return grid


@dataclass(eq=False)
class OldBook:
    """An earlier workbook. One from release 0.2.0 has no `records`."""

    name: str
    is_edited: bool
    """Whether a program has saved it since we did."""
    values: dict[str, Grid]
    formulas: dict[str, Grid]
    """The same sheets with formulas, as text, in place of their results."""
    records: Sequence[Record] = field(default_factory=list)

    def typed(self, sheet: str) -> Grid:
        """A sheet's values or, if it was saved with no formula's result, its formulas."""
        values, formulas = self.values.get(sheet, []), self.formulas.get(sheet, [])
        cells = (pair for rows in zip(values, formulas, strict=True) for pair in zip(*rows, strict=False))
        return values if any(value is not None and value != text for value, text in cells) else formulas

    def damaged(self, problem: str) -> UserError:
        """The refusal of a workbook that is ours, but not whole."""
        return UserError(f"{self.name}: {problem}: mend it or use a backup, {_START_AGAIN}")

    def other_data(self, difference: str) -> OtherData:
        """The refusal of a workbook that forecasts something else."""
        return OtherData(f"{self.name} is from other data, since {difference}")

    @property
    def holds_history(self) -> bool:
        """Whether it has anything that forecasting its data again would not give."""
        return len(self.records) > 1 or any(each.plan.adjustments for each in self.records)


def _sheets(content: bytes, is_edited: bool) -> tuple[dict[str, Grid], dict[str, Grid]]:
    parts_of(content)  # It refuses a file that unpacks to too much.

    def read(as_values: bool) -> dict[str, Grid]:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=as_values)
        wanted = [ADJUSTMENTS, PLAN] * is_edited + [ARCHIVE] * as_values
        if as_values and {ADJUSTMENTS, ARCHIVE}.isdisjoint(book.sheetnames):
            wanted = [PLAN, FORECASTS, DATA]
        sheets: list[Any] = [book[name] for name in wanted if name in book.sheetnames]
        for sheet in sheets:
            sheet.reset_dimensions()
        return {sheet.title: _grid(sheet.values) for sheet in sheets}

    with warnings.catch_warnings(action="ignore"), collector_paused():
        return read(True), read(False) if is_edited else {}


def open_previous(file: File) -> OldBook:
    """Read the sheets that can be carried on. Raises `NotOurs`, or a `UserError` for damage."""
    not_ours = f"{file.name} is not a forecast workbook"
    try:
        is_edited = not is_untouched(file.content)
        book = OldBook(file.name, is_edited, *_sheets(file.content, is_edited))
    except MemoryError:
        raise
    except Exception:  # openpyxl has no error of its own for a file that it cannot read.
        raise NotOurs(f"{not_ours}, or is damaged: name an .xlsx file that xlforecast wrote") from None
    if ARCHIVE in book.values and archive.is_archive(book.values[ARCHIVE]):
        try:
            book.records = archive.read_archive(book.values[ARCHIVE])
        except archive.LaterFormat:
            raise UserError(f"{file.name} was written by a later release: upgrade, {_START_AGAIN}") from None
        except ValueError:
            raise book.damaged(f"its hidden {ARCHIVE} sheet has been changed") from None
    elif any(row[:1] == [ADJUSTMENTS] for row in book.values.get(ADJUSTMENTS, [])[:1]):
        raise book.damaged(f"its hidden {ARCHIVE} sheet is missing")
    elif PLAN not in book.values or not any(
        "Every forecast" in row for row in book.values.get(FORECASTS, [])[:9]
    ):
        raise NotOurs(f"{not_ours}: name an .xlsx file that xlforecast wrote")
    return book
