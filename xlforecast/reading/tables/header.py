"""The titles above a table, which may take more than one row."""

import re
from collections.abc import Sequence

from xlforecast.parsing.vocabulary import time_unit
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import Kind, kind, label
from xlforecast.reading.files.sheet import Sheet

_MOST_ROWS = 4
_MOST_DESCRIBING = 15
_CODE = re.compile(r"[A-Z0-9_.:-]{4,}")
_REACH = 1000
"""How many headings, totals and opening balances may lie between the header and the first date."""


def is_header(sheet: Sheet, row: int, anchor: int, numeric: Sequence[int]) -> bool:
    """Whether a row with no date has titles over the numbers."""
    filled = [cell for column in numeric if (cell := sheet.columns[column][row]) is not None]
    own = sheet.columns[anchor][row]
    if len(filled) == 1 and kind(filled[0]) is Kind.DATE:
        return False
    if filled and isinstance(own, str) and time_unit(own) and not any(map(str.isdigit, own)):
        return True
    titles = sum(kind(cell) in (Kind.TEXT, Kind.PART, Kind.DATE) for cell in filled)
    return 2 * titles >= len(filled) > 0 and (len(filled) > 1 or own is not None or len(numeric) == 1)


def header_rows(sheet: Sheet, first: int, anchor: int, numeric: Sequence[int]) -> list[int]:
    """The rows of titles above the first dated row, from the top."""
    above = range(first - 1, max(first - _REACH, 0) - 1, -1)
    last = next((row for row in above if is_header(sheet, row, anchor, numeric)), None)
    if last is None:
        # Products may have numbers for titles.
        row = first - 1
        own = label(sheet.columns[anchor][row])
        filled = sum(sheet.columns[column][row] is not None for column in numeric)
        is_titles = not any(map(str.isdigit, own)) and not year_of(own) and 2 * filled > len(numeric)
        return [row] if first and is_titles else []
    rows = [last]
    while (
        len(rows) < _MOST_ROWS
        and not sheet.follows_gap(rows[0])
        and _needs_more(sheet, rows, anchor, numeric)
    ):
        rows.insert(0, rows[0] - 1)
    return rows


def name_rows(sheet: Sheet, header: list[int], first: int, anchor: int, numeric: Sequence[int]) -> list[int]:
    """Where rows describe each column, those with the names: one marked Title, or any over codes."""
    titled = [
        row
        for row in range(min(first, _MOST_DESCRIBING))
        if label(sheet.columns[anchor][row]).lower() == "title"
    ]
    if titled and titled[0] not in header and all(sheet.columns[at][titled[0]] for at in numeric):
        return titled[:1]
    if not header or not all(_CODE.fullmatch(label(sheet.columns[at][header[-1]])) for at in numeric):
        return []
    last = header[-1]
    above = [row for row in range(max(last - _MOST_DESCRIBING, 0), last) if sheet.columns[numeric[0]][row]]
    if len(above) < 2 or any(sheet.columns[anchor][row] is None for row in above[1:]):
        return []
    rows: list[int] = []
    told = 0
    for row in above:
        names = {tuple(sheet.cells(at, [*rows, row])) for at in numeric}
        if len(names) > told and all(kind(sheet.columns[at][row]) is Kind.TEXT for at in numeric):
            rows, told = [*rows, row], len(names)
    return rows[:3]


def _needs_more(sheet: Sheet, rows: list[int], anchor: int, numeric: Sequence[int]) -> bool:
    """Whether the row above belongs to the header: it has the dates' title, or tells like titles apart."""
    above = rows[0] - 1
    over_numbers = sum(sheet.columns[column][above] is not None for column in numeric)
    if not over_numbers:
        return False
    if all(sheet.columns[anchor][row] is None for row in rows) and sheet.columns[anchor][above] is not None:
        return 2 * over_numbers >= len(numeric) or bool(time_unit(label(sheet.columns[anchor][above])))
    found = titles(sheet, rows)
    return over_numbers > 1 and len({found[column] for column in numeric}) < len(numeric)


def titles(sheet: Sheet, rows: Sequence[int]) -> list[str]:
    """Each column's title. An upper title runs on to the right, as a merged cell does."""
    parts: list[list[str]] = [[] for _ in sheet.columns]
    for row in rows:
        running = ""
        for column, cell in enumerate(sheet.row(row)):
            has_lower = any(sheet.columns[column][lower] is not None for lower in rows if lower > row)
            text = label(cell) or (running if has_lower else "")
            running = text if has_lower else ""
            parts[column] += [text] * bool(text)
    return [" / ".join(texts) for texts in parts]
