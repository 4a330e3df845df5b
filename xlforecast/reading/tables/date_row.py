"""Finding a row of dates across the top of a table."""

from collections.abc import Container
from dataclasses import dataclass, replace

from xlforecast.parsing.date_text import named_period
from xlforecast.parsing.vocabulary import is_summary, time_unit
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import Kind, kind, label, whole
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.tables.date_column import TOP_ROWS, Anchor, finest, is_date_number, is_timeline

_FEWEST = 3


@dataclass(frozen=True)
class Top:
    """A row of dates, and the columns that they head."""

    row: int
    columns: list[int]
    kind: Kind


def _are_periods(parts: set[object]) -> bool:
    """A few titles such as M1 and W2 are names of series."""
    words = {named_period(label(part)) for part in parts}
    is_plain = words == {None} or all(label(part)[0] in "Qq" for part in parts)
    return len(parts) >= (_FEWEST if is_plain else 12) or (words == {"quarter"} and len(parts) == 4)


def _written_dates(sheet: Sheet, row: int, beside: Kind | None) -> Top | None:
    cells = sheet.row(row)
    for found in (Kind.DATE,) if beside is Kind.DATE else (Kind.DATE, Kind.PART):
        good = finest([cell for cell in cells if kind(cell) is found])
        if len(good) >= _FEWEST * (1 + (beside is Kind.DATE)) and (found is Kind.DATE or _are_periods(good)):
            return Top(
                row, [at for at, cell in enumerate(cells) if cell in good or is_date_number(cell)], found
            )
    return None


def _numbered_dates(sheet: Sheet, row: int, anchor: Anchor | None) -> Top | None:
    """Years, alone or over a column of months; or months from 1 to 12, over a column of years."""
    cells = sheet.row(row)
    columns = [at for at, cell in enumerate(cells) if kind(cell) is Kind.NUMBER or year_of(cell)]
    numbers = [cells[at] for at in columns]
    if not anchor:
        return Top(row, columns, Kind.NUMBER) if is_timeline(numbers) else None
    own = cells[anchor.column]
    if anchor.kind is Kind.DATE or kind(own) not in (Kind.TEXT, Kind.BLANK):
        return None
    if time_unit(label(own)) == "year" and list(map(whole, numbers)) == list(range(1, 13)):
        return Top(row, columns, Kind.PART)
    is_months = anchor.kind is Kind.PART or time_unit(label(own)) in ("month", "quarter", "week")
    return Top(row, columns, Kind.NUMBER) if is_months and is_timeline(numbers, fewest=2) else None


def _top_rows(sheet: Sheet) -> range:
    return range(min(sheet.height - 1, TOP_ROWS if len(sheet.columns) < 200 else 20))


def _dates_follow(sheet: Sheet, anchor: Anchor, row: int) -> bool:
    """False of a row such as "Series Start", which has more about each column between it and the dates."""
    between = sheet.columns[anchor.column][row + 1 : row + 2]
    return anchor.column > 0 or any(kind(cell) is not Kind.TEXT for cell in between)


def find_top(sheet: Sheet, anchor: Anchor | None) -> Top | None:
    """The first row of dates that has numbers under it. Beside a column of dates, titles may be names."""
    for row in _top_rows(sheet):
        top = _written_dates(sheet, row, anchor.kind if anchor else None) or _numbered_dates(
            sheet, row, anchor
        )
        if not top:
            continue
        if anchor and anchor.kind is Kind.DATE and not _dates_follow(sheet, anchor, row):
            continue
        finer = _written_dates(sheet, row + 1, None)
        if finer and len(finer.columns) > len(top.columns):
            continue
        written = [at for at in top.columns[:50] if kind(sheet.columns[at][row]) is top.kind]
        below = (sheet.columns[at][row + 1 : row + 30] for at in written or top.columns)
        kinds = [kind(cell) for cells in below for cell in cells]
        if kinds.count(Kind.NUMBER) + kinds.count(Kind.GAP) > kinds.count(Kind.DATE) / 1.5:
            return top
    return None


def date_and_words(cell: object) -> tuple[object, str | None]:
    """The parts of a title such as "Sales Jan-24" or "Jan 2024 Budget"."""
    words = cell.replace("_", " ").split() if isinstance(cell, str) and not is_summary(cell) else []
    for size in (3, 2, 1) if len(words) < 8 else ():
        for date, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            if rest and (kind(text := " ".join(date)) is Kind.DATE or (size == 1 and year_of(text))):
                return text, " ".join(rest)
    return cell, None


def split_titles(sheet: Sheet, row: int, columns: Container[int]) -> Sheet:
    """The sheet with a header made into two rows: the dates in some columns' titles, and then their words."""
    pairs = (
        date_and_words(cell) if at in columns else (cell, None) for at, cell in enumerate(sheet.row(row))
    )
    return replace(
        sheet,
        columns=[
            [*cells[:row], *pair, *cells[row + 1 :]] for cells, pair in zip(sheet.columns, pairs, strict=True)
        ],
        row_numbers=[*sheet.row_numbers[: row + 1], *sheet.row_numbers[row:]],
        field_counts=[*sheet.field_counts[: row + 1], *sheet.field_counts[row:]],
    )


def with_titles_split(sheet: Sheet, fewest: int = 2 * _FEWEST) -> Sheet:
    """The sheet with a header of dates and words made into two rows, if it has such a header."""
    for row in _top_rows(sheet):
        if sum(words is not None for _, words in map(date_and_words, sheet.row(row))) >= fewest:
            return split_titles(sheet, row, range(len(sheet.columns)))
    return sheet
