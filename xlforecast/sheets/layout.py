"""Addresses in a long sheet's table, for `Solved` formulas."""

from collections.abc import Hashable, Iterable

from openpyxl.utils import get_column_letter, quote_sheetname

from xlforecast.sheets.book import FIRST_ROW


class Layout:
    """The table's columns, by any keys, and how many rows it has. Rows count from 0."""

    def __init__(self, sheet: str, keys: Iterable[Hashable], rows: int) -> None:
        self.letters = {key: get_column_letter(at) for at, key in enumerate(keys, 1)}
        self.sheet, self.rows = sheet, rows
        self.prefix = f"{sheet if sheet.isalpha() else quote_sheetname(sheet)}!"

    def cell(self, key: Hashable, row: int) -> str:
        """One cell, as its own sheet knows it."""
        return f"{self.letters[key]}{FIRST_ROW + 1 + row}"

    def across(self, first: Hashable, last: Hashable, row: int) -> str:
        """Part of a row."""
        return f"{self.cell(first, row)}:{self.cell(last, row)}"

    def down(self, key: Hashable, rows: int | None = None) -> str:
        """A column, or so many of its first rows, as any sheet knows it."""
        letter = self.letters[key]
        return f"{self.prefix}${letter}${FIRST_ROW + 1}:${letter}${FIRST_ROW + (rows or self.rows)}"

    def whole(self, key: Hashable) -> str:
        """A whole column of the sheet, which no sorting, inserting or deleting of rows upsets."""
        return f"{self.prefix}${self.letters[key]}:${self.letters[key]}"
