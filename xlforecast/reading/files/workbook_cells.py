"""A worksheet's cells, read by calamine."""

from collections.abc import Sequence
from itertools import compress

from python_calamine import CalamineWorkbook

from xlforecast.reading.files.limits import check_reach
from xlforecast.reading.files.sheet import UNSTORED, Sheet

UNSTORED_TEXT = "\ue000unstored"
"""What is put in place of a formula with no result."""


def _tidy(cell: object) -> object:
    if isinstance(cell, str):
        text = cell if cell.isascii() else cell.replace("\u200b", "").replace("\ufeff", "")
        return UNSTORED if text == UNSTORED_TEXT else text.strip() or None
    return float(cell) if type(cell) is int else cell


def _tidy_column(cells: Sequence[object]) -> list[object]:
    if bool in set(map(type, cells)):  # As keys, TRUE and 1 are the same.
        return list(map(_tidy, cells))
    changed = {cell: _tidy(cell) for cell in set(cells) if type(cell) is not float}
    return list(map(changed.get, cells, cells))


def read_cells(book: CalamineWorkbook, name: str) -> Sheet:
    """One sheet of a workbook."""
    sheet = book.get_sheet_by_name(name)
    (top, left), (bottom, right) = sheet.start or (0, 0), sheet.end or (0, 0)
    check_reach(bottom + 1, right + 1)
    rows = sheet.to_python()
    del sheet
    filled = [row.count("") < len(row) for row in rows]
    row_numbers = list(compress(range(top + 1, top + 1 + len(rows)), filled))
    columns = {
        number: _tidy_column(cells)
        for number, cells in enumerate(zip(*compress(rows, filled), strict=True), left + 1)
    }
    columns = {number: cells for number, cells in columns.items() if cells.count(None) < len(cells)}
    filled = [row.count(None) < len(row) for row in zip(*columns.values(), strict=True)]
    kept = [list(compress(cells, filled)) for cells in columns.values()]
    return Sheet(kept, list(compress(row_numbers, filled)), list(columns), name)
