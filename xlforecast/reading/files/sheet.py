"""The cells of a worksheet or a text file, and how messages point to them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.marks import describe, error_name
from xlforecast.parsing.short_names import short_names
from xlforecast.reading.choices import Choice

UNSTORED = object()
"""The content of a formula's cell when the file does not hold its result."""
TOTALS = "as totals"
"""A reason for leaving rows out."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Only the rows and columns that hold something are kept, and `row` and `column` index those."""

    columns: Sequence[Sequence[object]]
    """Cells are None, trimmed text, floats, booleans, dates, times or `UNSTORED`."""
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    name: str | None = None
    delimiter: str | None = None
    field_counts: Sequence[int] = ()
    """In a text file, how many fields each row has, blank ones included."""
    ends_abruptly: bool = False
    """Whether a text file's last line has no line break."""
    serial_shift: int = 0
    """Days to add to a date's serial number to bring it to the 1900 system."""
    percent_cells: frozenset[tuple[int, int]] = frozenset()
    """The row and column numbers of cells that are formatted as percentages."""
    all_names: Sequence[str] = ()
    """The workbook's sheets, unless the user chose this one."""
    remarks: list[str] = field(default_factory=list)
    """What has been assumed or left out so far."""
    choices: list[Choice] = field(default_factory=list)
    """What has been chosen so far, apart from the columns' roles."""
    doubts: list[str] = field(default_factory=list)
    """Readings that were taken although another is plausible, and would give very different figures."""
    rows_left_out: dict[str, list[int]] = field(default_factory=dict)
    """By a reason such as `TOTALS`."""
    durations: frozenset[int] = frozenset()
    """The columns that held lengths of time."""
    year_starts: list[int] = field(default_factory=list)
    """The financial year's first month, once the sheet has shown it."""

    @property
    def height(self) -> int:
        return len(self.row_numbers)

    def row(self, row: int) -> list[object]:
        """The cells of one row."""
        return [column[row] for column in self.columns]

    def cells(self, column: int, rows: Iterable[int]) -> list[object]:
        """Some cells of one column."""
        return list(map(self.columns[column].__getitem__, rows))

    def follows_gap(self, row: int) -> bool:
        """Whether the row above this one is empty."""
        return row == 0 or self.row_numbers[row] - self.row_numbers[row - 1] > 1

    def letter(self, column: int) -> str:
        """A column's name in a spreadsheet."""
        return column_letter(self.column_numbers[column])

    def place(self, row: int, column: int) -> str:
        """A cell's place in words that also suit a text file."""
        return f"row {self.row_numbers[row]}, column {self.letter(column)}"

    def is_percentage(self, row: int, column: int) -> bool:
        """Whether a cell is formatted as a percentage."""
        return (self.row_numbers[row], self.column_numbers[column]) in self.percent_cells

    def extent(self, rows: Sequence[int]) -> str:
        """From the first of some rows to the last, in words."""
        first, last = self.row_numbers[rows[0]], self.row_numbers[rows[-1]]
        return f"row {first}" if first == last else f"rows {first} to {last}"

    def unstored(self, row: int, column: int) -> UserError:
        """The refusal of a formula whose result is not in the file."""
        problem = f"cell {self.letter(column)}{self.row_numbers[row]} is a formula with no stored value"
        return UserError(f"{problem}: open the file in Excel or Calc, recalculate it and save it")

    def doubt(self, text: str, option: Option) -> None:
        """Raise a doubt whose text ends by naming the other reading, as in "...: for the total"."""
        self.doubts.append(f"{text}, give {option}")

    @property
    def total_rows(self) -> list[int]:
        """The rows that were left out as totals."""
        return self.rows_left_out.get(TOTALS, [])

    def leave_out(self, rows: Sequence[int], reason: str) -> None:
        """Remark on rows that are not used, quoting the start of the first."""
        if rows:
            self.rows_left_out.setdefault(reason, []).extend(rows)
            texts = (
                cell for cell in self.row(rows[0]) if isinstance(cell, str) and any(map(str.isalpha, cell))
            )
            first = next((text for text in texts if not error_name(text)), None)
            quoted = f" ({describe(first)}{' …' * (len(rows) > 1)})" if first else ""
            numbers = some((self.row_numbers[row] for row in rows), len(rows))
            self.remarks.append(f"left out {reason}: row{'s' * (len(rows) > 1)} {numbers}{quoted}")


def sheet_choice(names: Sequence[str], chosen: str | None) -> Choice:
    """One of a workbook's sheets, or none yet."""
    return Choice.among("sheet", {name: name for name in names}, chosen)


def column_letter(number: int) -> str:
    """A column's name in a spreadsheet, from its number."""
    letters = ""
    while number:
        number, place = divmod(number - 1, 26)
        letters = chr(ord("A") + place) + letters
    return letters


def some_names(names: Sequence[str], shown: int = 5) -> str:
    """The first few of some names, in quotes, and short but distinct."""
    return some((f'"{name}"' for name in short_names(names[:1000])), len(names), shown)


def some(words: Iterable[object], count: int, shown: int = 5) -> str:
    """The first few of `count` things, as a list in a sentence."""
    first = [str(word) for word in islice(words, shown)]
    if count > shown:
        return f"{', '.join(first)} and {count - shown:,} more"
    return " and ".join(filter(None, [", ".join(first[:-1]), *first[-1:]]))
