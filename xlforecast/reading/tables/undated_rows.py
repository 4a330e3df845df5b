"""Sorting a table's undated rows into headings, totals, notes and slips."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.dated.subtotals import agree
from xlforecast.parsing.marks import describe, is_missing
from xlforecast.parsing.vocabulary import is_summary, may_be_total
from xlforecast.reading.cell_types import Kind, coarseness, kind, label
from xlforecast.reading.files.sheet import TOTALS, UNSTORED, Sheet
from xlforecast.reading.tables.date_column import Anchor
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.sections import heading_column, section_columns
from xlforecast.reading.tables.table import Column, NoNumbers, is_grouped


class Rows:
    """A sheet's rows, as seen from its column of dates."""

    def __init__(self, sheet: Sheet, anchor: Anchor, is_log: bool) -> None:
        """A log needs no numbers."""
        self.sheet = sheet
        self.anchor = anchor.column
        self.dates = sheet.columns[anchor.column]
        self.marks = anchor.marks(sheet)
        dated = [row for row, marked in enumerate(self.marks) if marked]
        probe = dated[:: len(dated) // 500 * 2 + 1]
        others = {
            at: Column.of(sheet, at, "", probe) for at in range(len(sheet.columns)) if at != self.anchor
        }
        self.numeric = [at for at, column in others.items() if column.kind is Kind.NUMBER]
        self.texts = [at for at, column in others.items() if column.kind in (Kind.TEXT, Kind.PART)]
        if not self.numeric and is_log:
            self.numeric = self.texts or [self.anchor]
        if not self.numeric:
            problem = f"no column of numbers was found beside the dates in column {sheet.letter(self.anchor)}"
            if self.texts and dated:
                cell = sheet.columns[self.texts[-1]][dated[0]]
                problem += f" ({sheet.place(dated[0], self.texts[-1])} is {describe(cell)})"
            raise NoNumbers(f"{problem}: add one, with nothing but a number in each cell")

    def without_appendix(self, loose: list[int], last: int) -> list[int]:
        """The loose rows before any gap and heading below the dates, as a regression's printout has."""
        starts = (
            row for row in loose if row > last and self.sheet.follows_gap(row) and not self._has_numbers(row)
        )
        end = next(starts, self.sheet.height)
        self.sheet.leave_out([row for row in loose if row >= end], "as notes")
        return [row for row in loose if row < end]

    def body(self, dated: list[int], loose: list[int]) -> tuple[list[int], Column, list[Column]]:
        """The rows of data, their dates, and columns made of headings. The rest is remarked on."""
        figures = [row for row in loose if self._has_numbers(row)]
        if outline := self._outline(dated, figures):
            return outline
        headings = self._headings(dated, loose, set(figures))
        totals = {row for row in figures if row in headings or self._is_total(row)}
        undated = [row for row in figures if row not in totals]
        for row in undated:
            self._refuse_slip(row, dated)
        rows = self._with_carried_dates(dated, undated)
        self.sheet.leave_out(sorted(totals), TOTALS)
        dropped = sorted(set(undated).difference(rows))
        self._refuse_loss([row for row in dropped if dated[0] < row < dated[-1]], rows)
        self.sheet.leave_out(dropped, "for want of a date")
        notes = set(loose).difference(figures, headings)
        self.sheet.leave_out(sorted(row for row in notes if row > dated[0]), "as notes")
        dates = Column.of(self.sheet, self.anchor, "", rows)
        dates = dates.filled_down() if len(rows) > len(dated) else dates
        return rows, dates, section_columns(self.sheet, rows, headings)

    def _has_numbers(self, row: int) -> bool:
        cells = (self.sheet.columns[column][row] for column in self.numeric)
        return any(kind(cell) is Kind.NUMBER or cell is UNSTORED for cell in cells)

    def _is_named(self, row: int) -> bool:
        return any(self.sheet.columns[column][row] for column in self.texts)

    def _is_total(self, row: int) -> bool:
        """Whether an undated row is marked as a total, or is a longer period than the others."""
        own = self.dates[row]
        texts = [cell for cell in self.sheet.row(row) if isinstance(cell, str) and kind(cell) is Kind.TEXT]
        return coarseness(own) is not None or any(map(is_summary if own else may_be_total, texts))

    def _headings(self, dated: list[int], loose: list[int], figures: set[int]) -> dict[int, int]:
        """The row and column of each heading. In a pivot table, headings have subtotals beside them."""
        numeric = frozenset(self.numeric)
        places = {row: heading_column(self.sheet, row, numeric) for row in loose if row < dated[-1]}
        found = {row: column for row, column in places.items() if column is not None}
        bare = {row: column for row, column in found.items() if row not in figures}
        summed = [row for row, column in found.items() if row in figures and column == self.anchor]
        if summed and summed[0] < dated[0] and all(map(self._heads_subtotal, summed[:20])):
            return bare | dict.fromkeys(summed, self.anchor)
        return bare

    def _heads_subtotal(self, row: int) -> bool:
        """Whether a row is a year or a quarter, stands over another heading, or sums the dated rows below."""
        end = next((at for at in range(row + 1, self.sheet.height) if not self.marks[at]), self.sheet.height)
        return bool(coarseness(self.dates[row])) or end == row + 1 or self._sums(row, range(row + 1, end))

    def _sums(self, row: int, parts: Sequence[int]) -> bool:
        numbers = np.nan_to_num(rough_numbers(self.sheet.cells(self.numeric[-1], [row, *parts])))
        total = numbers[1:].sum(keepdims=True)
        return agree(numbers[:1], total) or agree(numbers[:1], total / max(len(parts), 1))

    def _outline(self, dated: list[int], figures: list[int]) -> tuple[list[int], Column, list[Column]] | None:
        """A pivot table's compact form, where each date is a subtotal over rows of names."""
        named = [row for row in figures if row > dated[0] and self.dates[row] and not self._is_total(row)]
        if len(named) < len(dated) or len(dated) < 2:
            return None
        if not self._sums(dated[0], [row for row in named if row < dated[1]]):
            return None
        self.sheet.leave_out(sorted({*dated, *figures}.difference(named)), TOTALS)
        over = np.array(dated)[np.searchsorted(dated, named) - 1].tolist()
        names = replace(Column.of(self.sheet, self.anchor, "Name", named), index=None)
        return named, Column.of(self.sheet, self.anchor, "", over), [names]

    def _refuse_slip(self, row: int, dated: list[int]) -> None:
        """Text beside numbers is a slip if it lies among the dates, or next to them and has digits."""
        sheet, cell = self.sheet, self.dates[row]
        if cell is UNSTORED:
            raise sheet.unstored(row, self.anchor)
        if is_missing(cell) or (kind(cell) is Kind.TIME and not dated[0] < row < dated[-1]):
            return
        adjoins = row == dated[0] - 1 or (row == dated[-1] + 1 and not sheet.follows_gap(row))
        if dated[0] < row < dated[-1] or (adjoins and any(map(str.isdigit, label(cell)))):
            problem = f"{sheet.place(row, self.anchor)} is {describe(cell)}, which is not a date"
            raise UserError(f"{problem}: enter a date with its year, such as 2024-01-31, or remove the row")

    def _refuse_loss(self, dropped: list[int], kept: list[int]) -> None:
        """A reading that drops many rows from among the others is wrong, unless they are subtotals."""
        if len(dropped) < max(len(kept) / 4, 3):
            return
        above = [row for row in kept if row < dropped[0]]
        if len(above) < 2 or not self._sums(dropped[0], above):
            place = self.sheet.place(dropped[0], self.anchor)
            problem = f"{len(dropped):,} rows have numbers but no date, the first in {place}"
            raise UserError(f"{problem}: enter their dates or remove them, or see {Option('date')}")

    def _with_carried_dates(self, dated: list[int], undated: list[int]) -> list[int]:
        """Take in the undated rows if a date is written only on the first of its rows, which have names."""
        blank = [row for row in undated if self.dates[row] is None and row > dated[0] and self._is_named(row)]
        rows = sorted([*dated, *blank])
        if not blank or not is_grouped(self.sheet.cells(self.anchor, rows)):
            return dated
        self.sheet.remarks.append("a row with a blank date takes the date above it")
        return rows
