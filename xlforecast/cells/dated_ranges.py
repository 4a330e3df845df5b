"""The dated functions' ranges as dated records and options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlforecast.cells.drivers import read_drivers
from xlforecast.cells.options import read_number
from xlforecast.cells.series import Range
from xlforecast.core.drivers import Drivers
from xlforecast.core.errors import InputError, ItemError
from xlforecast.core.notes import counted
from xlforecast.dated.columns import read_records
from xlforecast.dated.forecasts import KEY, Span
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.options import is_word, read_holidays, read_ignore
from xlforecast.dated.records import Records
from xlforecast.parsing.dates import AmbiguousDates, read_dates
from xlforecast.parsing.keys import Key
from xlforecast.parsing.marks import is_blank, is_missing
from xlforecast.parsing.numbers import is_header, to_numbers
from xlforecast.planning.decisions import numbers_by_key

Line = Sequence[Any]


def _used(line: Line) -> int:
    return next((at + 1 for at in range(len(line) - 1, -1, -1) if not is_blank(line[at])), 0)


def _beside(name: str, lines: Sequence[Line], dates: Line, size: int) -> list[Line]:
    """The lines cut or filled to `size`. Ranges may differ in length only by blanks at the end."""
    length = len(lines[0])
    if length != len(dates) and max(_used(dates), *map(_used, lines)) > min(length, len(dates)):
        problem = f"dates has {len(dates):,} items but {name} has {length:,}"
        raise InputError(f"{problem}: select ranges that start and end together")
    return [[*line[:size], *[None] * (size - length)] for line in lines]


def _has_header(first_date: object, first_values: Line) -> bool:
    titled = any(map(is_header, first_values))
    if is_blank(first_date):
        return titled or (len(first_values) > 1 and not all(map(is_missing, first_values)))
    if not is_header(first_date):
        return False
    try:
        read_dates("dates", [first_date], dayfirst=None)
    except AmbiguousDates:
        return False
    except ItemError:
        # Beside a number, text with digits in it is a bad date rather than a title.
        return titled or not any(character.isdigit() for character in str(first_date))
    return False


def _drivers_beside(source: Range, dates: Range, size: int, top: int) -> Drivers:
    """A row of drivers for each row of dates. Either range may have a header that the other lacks."""
    drivers = read_drivers(source, dates.across, beside_header=bool(top))
    given, rows = drivers.values, size - top
    has_header = len(source.lines(dates.across)[0]) > len(given)
    if not np.isnan(given[rows:]).all() or (has_header != top and len(given) != len(dates.columns[0]) - top):
        problem = f"dates has {rows:,} items, and drivers does not line up with them"
        raise InputError(
            f"{problem}: select ranges that start together, with a date beside each future driver"
        )
    return Drivers(
        drivers.names, np.vstack([given[:rows], np.full((max(rows - len(given), 0), given.shape[1]), np.nan)])
    )


def read_dated_table(dates: Range, values: Range, keys: Range | None, drivers: Range | None) -> Records:
    """Read long data, a block with a series in each column, or the same with the dates across the top."""
    if len(dates.columns) > 1:
        raise InputError(f"dates has {len(dates.columns):,} columns: select a single column or row")
    date_line, columns = dates.columns[0], values.lines(dates.across)
    size = max(_used(date_line), *map(_used, columns), 1)
    columns = _beside("values", columns, date_line, size)
    top = int(_has_header(date_line[0], [column[0] for column in columns]))
    titles: Line = [column[0] if top else None for column in columns]
    key_lines, causes, are_keys = [], None, False
    if keys and keys.across != dates.across and [len(line) for line in keys.columns] == [len(columns)]:
        titles, are_keys = keys.columns[0], True
    elif keys:
        key_lines = _beside("keys", keys.lines(dates.across), date_line, size)
    if drivers:
        causes = _drivers_beside(drivers, dates, size, top)
    key_titles = [line[0] if top else None for line in key_lines]
    body, key_lines = ([line[top:] for line in lines] for lines in (columns, key_lines))
    line = "row" if dates.across else "column"
    records = read_records(date_line[top:size], body, titles, key_lines, causes, top, line, key_titles)
    # Names given as `keys` are those of products or places, as in long data, and not the titles of measures.
    if are_keys and len(columns) > 1:
        return replace(records, key_titles=(KEY,), value_columns=1, value_title="")
    return records


def _option_columns(source: Range, is_pair: bool) -> Sequence[Line]:
    """The columns of `holidays` or `ignore`. One row is a list, unless it `is_pair` of cells."""
    if source.across and is_pair:
        return [[cell] for cell in source.columns[0]]
    return [line[: max(*map(_used, source.columns), 1)] for line in source.columns]


def holidays_in(source: Range) -> Holidays:
    """Countries and dated events."""
    first = source.columns[0]
    return read_holidays(
        _option_columns(source, len(first) == 2 and not is_word(first[0]) and is_word(first[1]))
    )


def ignored_in(source: Range) -> tuple[Span, ...]:
    """Dates, or from and to."""
    return read_ignore(_option_columns(source, len(source.columns[0]) == 2))


def by_key(source: Range) -> float | dict[Key, float]:
    """One number, or two columns of keys and numbers, which may have a header and blank rows."""
    name, columns = source.name, source.columns
    if len(columns) == 1 and _used(columns[0]) <= 1:
        return read_number(name, columns[0][0])
    if source.across and len(columns[0]) == 2:
        columns = [[cell] for cell in columns[0]]
    if len(columns) != 2:
        problem = f"{name} has {counted(len(columns), 'column')}"
        raise InputError(f"{problem}: give one number, or two columns of keys and numbers")
    top = int(is_header(columns[1][0]) and _used(columns[1]) > 1)
    keys, cells = (line[top : max(map(_used, columns))] for line in columns)
    return numbers_by_key(name, zip(keys, to_numbers(name, cells, top).tolist(), strict=True))
