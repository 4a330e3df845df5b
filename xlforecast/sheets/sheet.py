"""One sheet, as a record of what goes where. `writing` turns it into openpyxl's objects."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlforecast.sheets.charts import Chart
from xlforecast.sheets.content import Column, Content, Rule, Spill
from xlforecast.sheets.references import Block
from xlforecast.sheets.style import LINE_POINTS, ROW_POINTS, Style, line_count


@dataclass(frozen=True)
class Box:
    """A rectangle of cells, counted from 1 and inclusive."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Entry:
    """One cell."""

    content: Content
    style: Style
    index: int = 0
    """Its row in its table, from 0."""
    rule: Rule | None = None


@dataclass
class Sheet:
    """The cells, charts and set-up of a sheet. Panels fill it from the top down."""

    name: str
    widths: list[float]
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    blocks: dict[str, Block] = field(default_factory=dict)
    spilled: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    """For each cell that an array formula fills, the cell that holds the formula."""
    heights: dict[int, float] = field(default_factory=dict)
    merged: list[Box] = field(default_factory=list)
    marked: list[Box] = field(default_factory=list)
    unbroken: list[Box] = field(default_factory=list)
    """What a page break should not cut."""
    charts: list[tuple[Box, Chart]] = field(default_factory=list)
    header_row: int | None = None
    """The last frozen row, which also heads each printed page."""
    frozen_columns: int = 0
    """How many stay in view too. A sheet that has some may print several pages wide, with these on each."""
    filtered: Box | None = None
    long_columns: Sequence[Column] = ()
    """The body of the filtered table, which `bulk` writes."""
    guarded: list[tuple[Rule, Box]] = field(default_factory=list)
    """Cells that are no inputs, but have a rule to turn away what is typed."""
    printed_rows: int | None = None
    """How many rows to print, if the rest are blank ones to fill."""
    tab_colour: str | None = None
    hidden: bool = False

    @property
    def last_row(self) -> int:
        """The last row in use, apart from a long table's."""
        return max([row for row, _ in self.entries] + [box.bottom for box in self.unbroken])

    def put(self, row: int, column: int, entry: Entry, columns: int = 1, rows: int = 1) -> None:
        """Fill a cell, merged over so many columns and rows."""
        self.entries[row, column] = entry
        if columns > 1 or rows > 1:
            self.merged.append(Box(row, column, row + rows - 1, column + columns - 1))
        if isinstance(spill := entry.content, Spill):
            for down in range(spill.rows):
                for across in range(spill.columns):
                    self.spilled[row + down, column + across] = (row, column)

    def name_block(self, key: str, block: Block) -> None:
        """Let formulas and charts refer to `block` by `key`, unless the key is empty."""
        if key in self.blocks:
            raise ValueError(f"sheet {self.name} has the key {key} twice")
        if key:
            self.blocks[key] = block

    def width(self, column: int, columns: int = 1) -> float:
        """The total width of some columns."""
        return sum(self.widths[column - 1 : column - 1 + columns])

    def fit(self, row: int, text: str, width: float) -> None:
        """Make a row tall enough for wrapped text."""
        lines = line_count(text, width)
        if lines > 1 and width > 1:  # A hidden column needs no room.
            self.heights[row] = min(max(self.heights.get(row, ROW_POINTS), lines * LINE_POINTS + 3), 409)
