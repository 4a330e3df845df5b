"""The formula and the value of every cell in a workbook."""

import datetime as dt
import re
from collections.abc import Callable, Container, Mapping
from functools import cache
from typing import Any

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import to_excel

from xlforecast.sheets.content import Content, Formula, Link, Solved, Spill
from xlforecast.sheets.evaluate import Expression, parse
from xlforecast.sheets.functions import Area, Error, Result
from xlforecast.sheets.references import Block, Pattern, address, resolve
from xlforecast.sheets.sheet import Sheet

Place = tuple[str, int, int]
"""A sheet's name, a row and a column."""
_DEEPEST = 10
_CORNER = re.compile(r"\$?([A-Z]+)\$?(@?)(\d*)")
"""One end of a range: B5, B for a whole column, or B@0 where the row is a pattern's first that moves."""


def constant(content: Content) -> Result:
    """A constant as a file stores it: a date is its serial number, and NaN an empty cell."""
    if isinstance(content, Link):
        return content.text
    if isinstance(content, Solved):
        return Error("#N/A") if (result := constant(content.result)) is None else result
    if isinstance(content, dt.date):
        return float(to_excel(content))  # type: ignore[no-untyped-call]
    if isinstance(content, str | bool):
        return content
    if content is None or isinstance(content, Formula | Spill):
        return None
    return float(content) if abs(content) < float("inf") else None


def _skipped(place: Place, index: int, done: Container[Place]) -> range:
    """The rows of a table above `place`, back to the nearest that is done.

    Taking them from the top keeps a long recursion, such as exponential smoothing, off Python's stack.
    """
    sheet, row, column = place
    first = row
    while index > _DEEPEST and first > row - index and (sheet, first - 1, column) not in done:
        first -= 1
    return range(first, row)


class Calculation:
    """Works cells out on demand, and remembers them. A formula that is filled down is read only once."""

    def __init__(self, sheets: Mapping[str, Sheet], functions: Mapping[str, Callable[..., Any]]) -> None:
        self._sheets = sheets
        self._functions = functions
        self._formulas: dict[Place, str | None] = {}
        self._values: dict[Place, Result] = {}
        self._pattern = cache(lambda sheet, text: resolve(text, sheet, self.find))
        self._expression = cache(self._parse)
        self._fixed_area = cache(self._area)

    def find(self, sheet: str, key: str) -> Block:
        """The cells that a key names."""
        if key not in self._sheets[sheet].blocks:
            raise ValueError(f"sheet {sheet} has no key {key}")
        return self._sheets[sheet].blocks[key]

    def formula(self, sheet: str, row: int, column: int) -> str | None:
        """The cell's formula with addresses; None if it has none, or it falls off the edge of a column."""
        if (place := (sheet, row, column)) in self._formulas:
            return self._formulas[place]
        entry, formula = self._sheets[sheet].entries.get((row, column)), None
        if entry is not None and isinstance(entry.content, (Formula, Spill)):
            for above in _skipped(place, entry.index, self._formulas):
                self.formula(sheet, above, column)
            formula = self._in_row(self._pattern(sheet, entry.content.text), entry.index)
        elif entry is not None and isinstance(entry.content, Solved):
            formula = entry.content.text
        self._formulas[place] = formula
        return formula

    def written(self, sheet: str, text: str) -> str:
        """A formula as someone would type it on `sheet`."""
        pattern = self._pattern(sheet, text)
        return pattern.text.format(*(row for _, row in pattern.moving)).replace("$", "")

    def result(self, sheet: str, text: str, index: int = 0) -> Result | Area:
        """What a formula would give on `sheet`, in row `index` (from 0) of a table."""
        result = self._expression(sheet, text)(index)
        return 0.0 if result is None else result

    def value(self, sheet: str, row: int, column: int) -> Result:
        """What the cell shows."""
        if (place := (sheet, row, column)) not in self._values:
            self._work_out(sheet, *self._sheets[sheet].spilled.get((row, column), (row, column)))
        return self._values[place]

    def values(self, block: Block) -> list[Result]:
        """What a column shows."""
        return [self.value(block.sheet, row, block.column) for row in block.rows]

    def _in_row(self, pattern: Pattern, index: int) -> str | None:
        rows = []
        for block, first in pattern.moving:
            rows.append(row := first + index)
            if not (0 <= row - block.row < block.count and self._filled(block, row)):
                return None
        return pattern.text.format(*rows)

    def _filled(self, block: Block, row: int) -> bool:
        if self._formulas.get((block.sheet, row, block.column)):
            return True
        sheet, place = self._sheets[block.sheet], (row, block.column)
        entry = sheet.entries[place]
        if isinstance(entry.content, Formula):
            return self.formula(block.sheet, *place) is not None
        return entry.content not in (None, "") or entry.rule is not None or place in sheet.spilled

    def _work_out(self, sheet: str, row: int, column: int) -> None:
        place, entry = (sheet, row, column), self._sheets[sheet].entries.get((row, column))
        content = entry.content if entry else None
        if not (entry and isinstance(content, (Formula, Spill)) and self.formula(*place)):
            self._values[place] = constant(content)
            return
        for above in _skipped(place, entry.index, self._values):
            self.value(sheet, above, column)
        result = self.result(sheet, content.text, entry.index)
        if isinstance(content, Formula) and not isinstance(result, list):
            self._values[place] = result
            return
        area = result if isinstance(result, list) else [[result]]
        room = (content.rows, content.columns) if isinstance(content, Spill) else (1, 1)
        if (shape := (len(area), len(area[0]))) != room:
            raise ValueError(f"{sheet}!{address(row, column)}: {content.text} gives {shape} cells for {room}")
        for down, cells in enumerate(area, row):
            self._values |= {(sheet, down, across): cell for across, cell in enumerate(cells, column)}

    def _parse(self, sheet: str, text: str) -> Expression:
        pattern = self._pattern(sheet, text)
        formula = pattern.text.format(*(f"@{at}" for at in range(len(pattern.moving))))
        return parse(formula, lambda reference: self._cells(sheet, reference, pattern), self._functions)

    def _cells(self, home: str, reference: str, pattern: Pattern) -> Expression:
        named, _, cells = reference.rpartition("!")
        sheet = named.strip("'").replace("''", "'") or home

        def corner(text: str, is_last: bool) -> tuple[int, int, bool]:
            ((letters, moves, number),) = _CORNER.findall(text)
            edge = 1 if number or not is_last else self._sheets[sheet].last_row
            row = pattern.moving[int(number)][1] if moves else int(number or edge)
            return row, column_index_from_string(letters), bool(moves)

        top, left, top_moves = corner(cells.partition(":")[0], False)
        bottom, right, bottom_moves = corner(cells.rpartition(":")[2], True)
        if ":" not in cells:
            return lambda index: self.value(sheet, top + index * top_moves, left)
        area = self._area if top_moves or bottom_moves else self._fixed_area
        return lambda index: area(sheet, top + index * top_moves, left, bottom + index * bottom_moves, right)

    def _area(self, sheet: str, top: int, left: int, bottom: int, right: int) -> Area:
        columns = range(left, right + 1)
        return [[self.value(sheet, row, column) for column in columns] for row in range(top, bottom + 1)]
