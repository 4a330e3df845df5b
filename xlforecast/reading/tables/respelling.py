"""Cells that only a whole row or column explains: months in any language, periods, and lengths of time."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from xlforecast.parsing.business_words import is_duration
from xlforecast.parsing.date_words import MONTH_NUMBERS
from xlforecast.parsing.month_names import FEWEST_MONTHS, in_english, split_names
from xlforecast.parsing.vocabulary import is_summary, time_unit, words
from xlforecast.parsing.years import fiscal_period, year_of
from xlforecast.reading.cell_types import Kind, census, kind, label, sample
from xlforecast.reading.files.sheet import Sheet

_TOP_ROWS, _FIRST_COLUMNS = 20, 30
_LENGTH = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_HALF_A_YEAR = 6


def _could_be_months(cells: Sequence[object], sheet_has_dates: bool) -> bool:
    """Whether unknown words stand among known months, or are as many as months in a sheet with no dates."""
    texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and kind(cell) is not Kind.NUMBER]
    if Kind.TEXT not in map(kind, texts):
        return False
    parts = split_names(text for text in texts if not is_summary(text) and not time_unit(text))
    names = list(dict.fromkeys(name for _, name, _ in parts.values()))
    known = [at for at, name in enumerate(names) if name in MONTH_NUMBERS]
    if len(known) >= FEWEST_MONTHS:
        return len(known) < min(known[-1] - known[0] + 1, 12) or len(known) < 12 <= len(names)
    has_years = 2 * sum(bool(after) for _, _, after in parts.values()) > len(parts)
    if has_years and not sheet_has_dates:
        return True
    return (has_years or not sheet_has_dates) and _HALF_A_YEAR <= len(names) <= 16


def _translated(cells: Sequence[object]) -> list[object]:
    english: dict[object, object] = {}
    english |= in_english(
        cell for cell in set(cells) if isinstance(cell, str) and kind(cell) is not Kind.NUMBER
    ).items()
    return list(map(english.get, cells, cells))


def with_english_months(sheet: Sheet) -> Sheet:
    """The sheet with any row or column of months in English."""
    columns = [sample(cells) for cells in sheet.columns[:_FIRST_COLUMNS]]
    rows = [sheet.row(row)[:200] for row in range(min(sheet.height, _TOP_ROWS))]
    counts = [census(line) for line in (*columns, *rows)]
    has_dates = any(2 * (each[Kind.DATE] + each[Kind.PART]) > max(each.total(), 5) for each in counts)
    changed = list(sheet.columns)
    for at, cells in enumerate(columns):
        if _could_be_months(cells, has_dates):
            changed[at] = _translated(changed[at])
    for row, line in enumerate(rows):
        if _could_be_months(line, has_dates):
            for at, (old, new) in enumerate(zip(whole := sheet.row(row), _translated(whole), strict=True)):
                if new != old:
                    changed[at] = [*changed[at][:row], new, *changed[at][row + 1 :]]
    return replace(sheet, columns=changed)


def with_fiscal_periods(sheet: Sheet) -> Sheet:
    """The sheet with each of a row of periods such as "P1" given the year that stands over it."""
    for row in range(1, min(sheet.height, _TOP_ROWS) if len(sheet.columns) >= _HALF_A_YEAR else 0):
        years: Iterator[str] = accumulate(
            map(label, sheet.row(row - 1)), lambda before, text: text if year_of(text) else before
        )
        texts = {
            at: f"{year} {cell}"
            for at, (year, cell) in enumerate(zip(years, sheet.row(row), strict=True))
            if isinstance(cell, str) and cell[0] in "Pp"
        }
        if len(periods := {at: text for at, text in texts.items() if fiscal_period(text)}) >= _HALF_A_YEAR:
            columns = [
                [*cells[: row - 1], None, periods[at], *cells[row + 1 :]] if at in periods else cells
                for at, cells in enumerate(sheet.columns)
            ]
            return replace(sheet, columns=columns)
    return sheet


def _seconds(cell: object, in_minutes: bool) -> float | None:
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds()
    if isinstance(cell, dt.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if not (match := _LENGTH.fullmatch(cell) if isinstance(cell, str) else None):
        return None
    seconds = int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3] or 0)
    return seconds / 60 if in_minutes and not match[3] else seconds


def with_durations(sheet: Sheet) -> Sheet:
    """The sheet with lengths of time as minutes, or as hours under a title that says so.

    Times are lengths if the title says so, if one is over a day, or if "Handling time" is no time of day.
    """
    columns, durations = list(sheet.columns), set()
    for at, cells in enumerate(columns):
        some = sample(cells)
        lengths = [
            seconds for cell in some[:: len(some) // 20 + 1] if (seconds := _seconds(cell, False)) is not None
        ]
        if 2 * len(lengths) <= len(some[:: len(some) // 20 + 1]) and dt.timedelta not in map(type, some):
            continue
        first = next(row for row, cell in enumerate(cells) if _seconds(cell, False) is not None)
        top = next((row for row in range(first - 1, -1, -1) if kind(cells[row]) is Kind.TEXT), None)
        title = "" if top is None else label(cells[top])
        is_short = max(lengths, default=0) < 3600 and len(set(lengths)) > 3 and not time_unit(title)
        is_long = max(lengths, default=0) > 86400 or dt.timedelta in map(type, some)
        if is_duration(title) or is_short or (is_long and not time_unit(title)):
            unit, size = ("hours", 3600) if "hours" in words(title) else ("minutes", 60)
            in_minutes = bool({"mm", "ss"} <= set(words(title)) or {"min", "mins"} & set(words(title)))
            numbers = {cell: _seconds(cell, in_minutes) for cell in set(cells)}
            changed = [cell if (seconds := numbers[cell]) is None else seconds / size for cell in cells]
            if top is not None and unit not in words(title):
                changed[top] = f"{title} ({unit})"
            columns[at] = changed
            durations.add(at)
            if isinstance(cells[first], str) and label(cells[first]).count(":") == 1 and not in_minutes:
                sheet.remarks.append(
                    f'"{cells[first]}" is read as hours and minutes: if not, add (mm:ss) to its title'
                )
    return replace(sheet, columns=columns, durations=frozenset(durations))
