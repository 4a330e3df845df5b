"""Finding the column whose dates mark the rows of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from xlforecast.parsing.date_text import date_readings
from xlforecast.parsing.numbering import count_of
from xlforecast.parsing.vocabulary import is_secondary_date, time_unit
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import (
    Kind,
    census,
    coarseness,
    kind,
    label,
    sample,
    whole,
    without_clock,
)
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.tables.table import same_text

TOP_ROWS = 200
"""How far down a header is looked for."""
_RANGES = {"quarter": (1, 4), "month": (1, 12), "week": (0, 53), "day": (0, 366), "hour": (0, 24)}
_DECIMAL_YEAR_OR_UNIX_TIME = re.compile(r"(?:1[5-9]|20)\d\d(?:\.\d+)?|1\d{9}(?:\d{3})?")
_DIGIT = re.compile(r"\d")
_USUAL_SERIALS = range(18_000, 75_000)


@dataclass(frozen=True)
class Anchor:
    """A column of dates, or of parts of dates."""

    column: int
    kind: Kind

    def marks(self, sheet: Sheet) -> list[bool]:
        """Which rows have a date. A quarter or a year among months is a heading or a subtotal."""
        cells = sheet.columns[self.column]
        if self.kind is Kind.NUMBER:
            good = {
                cell
                for cell in set(cells)
                if kind(cell) in (Kind.NUMBER, Kind.DATE) or year_of(cell) or count_of(cell)
            }
        else:
            days: dict[object, object] = {
                cell: without_clock(cell) for cell in set(cells) if isinstance(cell, str)
            }
            cells = list(map(days.get, cells, cells))
            good = finest(cells)
            if self.kind is Kind.DATE:
                good |= set(filter(is_date_number, set(cells) - good))
        return [cell in good for cell in cells]


def finest(cells: Sequence[object]) -> set[object]:
    """The dates among some cells, without any that span more than the usual one does."""
    grades = {cell: coarseness(cell) for cell in set(cells)}
    # "2008-09" is a year and the next, unless it stands among months that are written like it.
    if pairs := [cell for cell, grade in grades.items() if grade == 3 and kind(cell) is Kind.DATE]:
        shapes = {_DIGIT.sub("0", str(cell)) for cell, grade in grades.items() if grade == 0}
        grades |= {cell: 0 for cell in pairs if _DIGIT.sub("0", str(cell)) in shapes}
    counts = Counter(grade for grade in map(grades.__getitem__, cells) if grade is not None)
    usual = max(sorted(counts), key=counts.__getitem__, default=0)
    return {cell for cell, grade in grades.items() if grade is not None and grade <= usual}


def is_date_number(cell: object) -> bool:
    """Whether a number could be a date: a serial number of our times, or one packed like 202401."""
    if kind(cell) is not Kind.NUMBER:
        return False
    number = int(cell) if isinstance(cell, float) and abs(cell) < 1e9 else whole(str(cell).partition(".")[0])
    return number is not None and (number in _USUAL_SERIALS or bool(date_readings(str(number))))


def is_titled_date(cell: object) -> bool:
    """Whether a number could be a date under a title that says so: also 1949.25, or a Unix time."""
    return is_date_number(cell) or bool(_DECIMAL_YEAR_OR_UNIX_TIME.fullmatch(label(cell)))


def fits_unit(unit: str | None, cells: Sequence[object]) -> bool:
    """Whether most cells are numbers that a column of years, months or the like could hold."""
    low, high = _RANGES.get(unit or "", (1, 0))
    good = sum(
        bool(year_of(cell))
        or (is_titled_date(cell) and (unit != "year" or not is_date_number(cell)))
        or ((number := whole(cell)) is not None and low <= number <= high)
        for cell in cells
    )
    return unit is not None and good > 0.6 * len(cells)


def is_timeline(cells: Sequence[object], fewest: int = 3) -> bool:
    """Whether numbers with no title to go by step along as years or dates do."""
    distinct = list(dict.fromkeys(cells))
    years = [year for year in map(year_of, distinct) if year]
    if len(years) == len(distinct):
        strides = {b - a for a, b in pairwise(years)}
        return len(years) >= fewest and len(strides) == 1 and abs(strides.pop()) in (1, 5, 10)
    numbers = sorted(number for cell in distinct if is_date_number(cell) and (number := whole(cell)))
    if len(numbers) < max(len(distinct), 6):
        return False
    if numbers[0] not in _USUAL_SERIALS:
        return True
    gaps = Counter(b - a for a, b in pairwise(numbers))
    steps = ((1,), (7,), (14,), (28, 29, 30, 31), (89, 90, 91, 92))
    return any(sum(gaps[gap] for gap in step) > 0.7 * len(numbers) for step in steps)


def _titled(sheet: Sheet, column: int) -> tuple[int, str]:
    """The row and text of the first title in a column that speaks of time."""
    top = enumerate(sheet.columns[column][:TOP_ROWS])
    texts = ((row, cell) for row, cell in top if isinstance(cell, str) and not cell[0].isdigit())
    return next(((row, text) for row, text in texts if time_unit(text)), (-1, ""))


def _candidate(sheet: Sheet, column: int) -> tuple[float, Anchor] | None:
    """About how many rows a column would date."""
    cells = sheet.columns[column]
    row, title = _titled(sheet, column)
    counts = census(cells[1:]) + census(cells[:1])
    scale = (len(cells) - cells.count(None)) / counts.total()
    for found, weight in ((Kind.DATE, 1.0), (Kind.PART, 0.7 if title else 0.5)):
        if counts[found] >= max(1 if title else 2, counts[Kind.NUMBER] / 2, counts[Kind.TEXT] / 4):
            secondary = 0.6 if is_secondary_date(title) else 1
            return counts[found] * scale * weight * secondary, Anchor(column, found)
    below = sample(cells[row + 1 :]) if title else []
    figures = [cell for cell in below if kind(cell) is Kind.NUMBER or year_of(cell)]
    if fits_unit(time_unit(title), figures):
        return len(figures) * max(scale, 1) * 0.45, Anchor(column, Kind.NUMBER)
    return None


def find_anchor(sheet: Sheet) -> Anchor | None:
    """The column that plainly dates the most rows. Of nearly equal ones, the first."""
    found = [each for column in range(len(sheet.columns)) if (each := _candidate(sheet, column))]
    most = max((score for score, _ in found), default=0)
    return next((anchor for score, anchor in found if score >= 0.85 * most), None)


def untitled_anchor(sheet: Sheet) -> Anchor | None:
    """One of the first columns, if its numbers run like years or dates."""
    for column, cells in enumerate(sheet.columns[:5]):
        if is_timeline([cell for cell in cells[:2000] if kind(cell) is Kind.NUMBER or year_of(cell)]):
            return Anchor(column, Kind.NUMBER)
    return None


def named_anchor(sheet: Sheet, names: str) -> Anchor | None:
    """The fullest of the columns that the date option names."""
    columns = range(len(sheet.columns))
    found: list[int] = []
    for name in dict.fromkeys([names, *names.split(",")]):
        titled = (at for at in columns if any(same_text(cell, name) for cell in sheet.columns[at][:TOP_ROWS]))
        lettered = [at for at in columns if same_text(sheet.letter(at), name)]
        usable = (
            at
            for at in titled
            if not lettered or census(sheet.columns[at]).most_common(1)[0][0] is not Kind.TEXT
        )
        found += list(islice(usable, 1)) or lettered
    if not found:
        return None
    column = min(found, key=lambda at: sheet.columns[at].count(None))
    counts = census(sheet.columns[column])
    return Anchor(column, max((Kind.DATE, Kind.PART, Kind.NUMBER), key=counts.__getitem__))
