"""Files of the user's own events."""

from collections.abc import Sequence

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.options import MOST_ROWS, is_word, read_holidays
from xlforecast.parsing.dates import Moments
from xlforecast.reading.cell_types import Kind, kind
from xlforecast.reading.columns.dates import read_moments
from xlforecast.reading.files.formats import read_sheets
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.table import Column


def _days(columns: Sequence[Column], dayfirst: bool | None) -> tuple[Moments, list[int]]:
    """Each day from a row's first date to any second one, and its row."""
    first, *more = (read_moments([each], dayfirst).moments.astype("M8[D]") for each in columns)
    last = np.where(np.isnat(more[0]), first, more[0]) if more else first
    if (backwards := np.flatnonzero(last < first)).size:
        raise UserError(f"{columns[1].place(int(backwards[0]))} is before the event's start: correct it")
    counts = (last - first).astype(np.int64) + 1
    if counts.sum() > MOST_ROWS:
        raise UserError(f"the events have more than {MOST_ROWS:,} days: give fewer")
    rows = np.repeat(np.arange(first.size), counts)
    return first[rows] + np.arange(rows.size) - (counts.cumsum() - counts)[rows], rows.tolist()


def _events(sheet: Sheet | None, dayfirst: bool | None) -> Holidays:
    """The first column of dates, any second as the last days, and the first of text as names."""
    places = range(len(sheet.columns) if sheet else 0)
    dated = [at for at in places if sheet and Kind.DATE in map(kind, sheet.columns[at][:1000])][:2]
    if not (sheet and dated):
        raise UserError("it has no dates: give it a column of them, such as 2024-01-31, and one of names")
    cells = sheet.columns[dated[0]]
    top = next(row for row, cell in enumerate(cells) if kind(cell) is Kind.DATE)
    rows = [row for row in range(top, sheet.height) if cells[row] is not None]
    days, owners = _days([Column.of(sheet, at, "", rows) for at in dated], dayfirst)
    texts = (sheet.cells(at, rows) for at in places if at not in dated)
    names = next((each for each in texts if any(map(is_word, each))), [None] * len(rows))
    return read_holidays([np.datetime_as_string(days).tolist(), [names[at] for at in owners]])


def read_events(content: bytes, name: str, dayfirst: bool | None) -> Holidays:
    """The events in a file of dates and names."""
    try:
        return _events(next(read_sheets(content, name, ReadOptions()), None), dayfirst)
    except UserError as error:
        raise UserError(f"{name}: {error}") from None


def all_holidays(found: Sequence[Holidays]) -> Holidays | None:
    """Several countries and files of events as one."""
    regions = dict.fromkeys(region for each in found for region in each.regions)
    return Holidays(tuple(regions), tuple(event for each in found for event in each.own)) if found else None
