"""A table in one shape, whichever way it lay in the sheet: columns of equal length."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Mask
from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.keys import folded
from xlforecast.parsing.marks import describe
from xlforecast.parsing.short_names import short_names
from xlforecast.reading.cell_types import Kind, census, kind, label, sample, whole
from xlforecast.reading.choices import Choice, Undecided
from xlforecast.reading.files.sheet import UNSTORED, Sheet, some


class NoTable(UserError):
    """A sheet without dates and numbers. Another sheet may have them."""


class NoNumbers(NoTable):
    """Dates with no numbers beside them. If no sheet has more, their rows may be events to count."""


@dataclass(frozen=True, eq=False)
class Column:
    """A column of the sheet, or one made from its headings."""

    sheet: Sheet
    title: str
    cells: Sequence[object]
    locate: Callable[[int], tuple[int, int]]
    """From a cell's index to its row and column in the sheet."""
    index: int | None = None
    """Which of the sheet's columns it is, if any."""
    is_heading: bool = False
    """Whether it is made of the names over groups of rows."""
    code: str = ""
    """A second title, by which an option may also name it."""
    unit: str | None = None
    """What its numbers count, if another column says so."""

    @classmethod
    def of(cls, sheet: Sheet, index: int, title: str, rows: Sequence[int]) -> "Column":
        """Some rows of one of the sheet's columns."""
        return cls(sheet, title, sheet.cells(index, rows), lambda at: (rows[at], index), index)

    @property
    def name(self) -> str:
        """The title, or something to stand for one."""
        return self.title or ("Value" if self.index is None else f"Column {self.sheet.letter(self.index)}")

    @property
    def shown(self) -> str:
        """The column in a message."""
        if self.title or self.index is None:
            return describe(self.name)
        return f"column {self.sheet.letter(self.index)}"

    @cached_property
    def kind(self) -> Kind:
        """What most of its cells are, not counting blanks and gaps."""
        counts = census(self.cells)
        if not counts:
            return Kind.BLANK
        usual = max((Kind.DATE, Kind.NUMBER, Kind.PART, Kind.TIME, Kind.TEXT), key=counts.__getitem__)
        return usual if counts[usual] else Kind.NUMBER

    @cached_property
    def whole_numbers(self) -> list[int]:
        """A sample of its numbers, if they are all whole."""
        numbers = [whole(cell) for cell in sample(self.cells) if kind(cell) is Kind.NUMBER]
        known = [number for number in numbers if number is not None]
        return known if len(known) >= 0.95 * len(numbers) else []

    @cached_property
    def distinct(self) -> list[object]:
        """Its different cells, in the order in which they first appear."""
        return list(dict.fromkeys(self.cells))

    @cached_property
    def codes(self) -> NDArray[np.intp]:
        """A number for each cell, from 0, which cells share if they differ only in case or spacing."""
        names: dict[str, int] = {}
        numbers = {cell: names.setdefault(folded(label(cell)), len(names)) for cell in self.distinct}
        if len(names) == 1:
            return np.zeros(len(self.cells), dtype=np.intp)
        return np.fromiter(map(numbers.__getitem__, self.cells), np.intp)

    @cached_property
    def filled(self) -> Mask:
        """Which cells are not blank."""
        if None not in self.cells:
            return np.ones(len(self.cells), dtype=bool)
        return np.array([cell is not None for cell in self.cells])

    def place(self, at: int) -> str:
        """Where a cell is, for a message."""
        return self.sheet.place(*self.locate(at))

    def places(self) -> Callable[[int], str]:
        """The same as `place`, but without keeping the sheet's cells in memory."""
        bare, locate = replace(self.sheet, columns=(), field_counts=()), self.locate
        return lambda at: bare.place(*locate(at))

    def require_stored(self) -> None:
        """Refuse formulas whose results are not in the file."""
        if self.sheet.delimiter is None and UNSTORED in self.cells:
            raise self.sheet.unstored(*self.locate(self.cells.index(UNSTORED)))

    def taking(self, picks: Sequence[int]) -> "Column":
        """A column of some of these cells, in any order."""
        cells, locate = list(map(self.cells.__getitem__, picks)), self.locate
        return replace(self, cells=cells, locate=lambda at: locate(picks[at]))

    def filled_down(self) -> "Column":
        """The column with each blank standing for the cell above it."""
        picks, last = [], 0
        for at, cell in enumerate(self.cells):
            last = last if cell is None else at
            picks.append(last)
        return self.taking(picks)


@dataclass(frozen=True, eq=False)
class Table:
    """Each row has a date, in one column or in several."""

    sheet: Sheet
    columns: list[Column]
    extent: str
    """Where it lies in the sheet, in words."""
    melted: Column | None = None
    """If the dates ran across the top, the column that now holds all the numbers."""
    periods: Column | None = None
    """If there were no dates at all, the column that numbers the rows."""

    @cached_property
    def width(self) -> int:
        """How many of its rows came from each row of the sheet: more than 1 if it was melted."""
        if not self.melted:
            return 1
        locate, size = self.melted.locate, len(self.melted.cells)
        return next((at for at in range(size) if locate(at)[0] != locate(0)[0]), size)

    def named(self, option: Option, text: str) -> list[Column]:
        """The columns that an option names by title or by letter, with commas between."""
        whole_text = self._find(text)
        found = {part: self._find(part) for part in text.split(",")} if not whole_text else {text: whole_text}
        for part, column in found.items():
            if column is None:
                choices = listed(self.columns, shown=12)
                kinds = (Kind.NUMBER,) if option.name in ("value", "driver") else Kind
                titles = {
                    self.reference(each): each.name for each in self.columns[:100] if each.kind in kinds
                }
                problem = f"it has no column {describe(part)} for {option}: it has {choices}"
                raise Undecided(problem, Choice.among(option.name, titles, None))
        return list(dict.fromkeys(column for column in found.values() if column))

    def reference(self, column: Column) -> str:
        """How an option names a column: by its title if that will do, and otherwise by its letter."""
        if column.index is None or (
            column.title and "," not in column.title and self._find(column.title) is column
        ):
            return column.name
        return self.sheet.letter(column.index)

    @cached_property
    def references(self) -> dict[Column, str]:
        """The `reference` of each of its own columns."""
        return {column: self.reference(column) for column in self.columns}

    def names_of(self, column: Column) -> list[str]:
        """Each way in which an option may name a column."""
        letter = "" if column.index is None else self.sheet.letter(column.index)
        return [name for name in (column.name, column.code, letter) if name and self._find(name) is column]

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        """Titles outrank letters, and the first of two columns outranks the second."""
        lettered = {
            self.sheet.letter(each.index): each for each in self.columns[::-1] if each.index is not None
        }
        titled = {name: each for each in self.columns[::-1] for name in (each.code, each.name) if name}
        pairs = [*lettered.items(), *sorted(titled.items(), key=lambda pair: -(pair[1].index or 0))]
        return {label(name).casefold(): column for name, column in pairs}

    def _find(self, name: str) -> Column | None:
        return self._by_name.get(label(name).casefold())


def without(columns: Sequence[Column], *taken: Column) -> list[Column]:
    """Some columns, less others."""
    gone = set(taken)
    return [column for column in columns if column not in gone]


def same_text(cell: object, other: object) -> bool:
    """Whether two titles differ only in case and spacing."""
    return label(cell).casefold() == label(other).casefold()


def is_grouped(cells: Sequence[object]) -> bool:
    """Whether a label is written only on the first row of its group, as in a pivot table or merged cells."""
    if not cells or cells[0] is None or cells.count(None) < len(cells) / 4:
        return False
    return all(cell is None or cell != below for cell, below in pairwise(cells))


def listed(columns: Sequence[Column], shown: int = 5) -> str:
    """Some columns in a message."""
    titles = short_names([column.title for column in columns[:1000]])
    shown_as = (f'"{title}"' if title else each.shown for title, each in zip(titles, columns, strict=False))
    return some(shown_as, len(columns), shown)
