"""A planner at work on a forecast workbook, in a real Calc."""

import datetime as dt
from pathlib import Path

_TOOLS = """
import time
from com.sun.star.table import TableSortField

def sheet(name):
    return document.Sheets.getByName(name)

def used(name):
    cursor = sheet(name).createCursor()
    cursor.gotoEndOfUsedArea(False)
    return sheet(name).getCellRangeByPosition(0, 0, cursor.RangeAddress.EndColumn, cursor.RangeAddress.EndRow)

def put(name, row, cells):
    titles = used(name).getCellRangeByPosition(0, 3, used(name).Columns.Count - 1, 3).DataArray[0]
    for title, value in cells.items():
        cell = sheet(name).getCellByPosition(titles.index(title), row)
        cell.setString(value) if isinstance(value, str) else cell.setValue(value)

def sort(name, rows, column):
    cells = sheet(name).getCellRangeByPosition(0, 4, used(name).Columns.Count - 1, 3 + rows)
    field = TableSortField(Field=column, IsAscending=False)
    fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
    cells.sort(properties(SortFields=fields, ContainsHeader=False))
"""


def serial(text):
    return (dt.date.fromisoformat(text) - dt.date(1899, 12, 30)).days


class Planner:
    """An open workbook. Rows count from 0, below the table's header. Nothing forces a recalculation."""

    def __init__(self, calc, path):
        self.calc, self.url = calc, Path(path).resolve().as_uri()
        calc.execute(_TOOLS + "document = load(url)", url=self.url)

    def type(self, rows, first=0, sheet="Adjustments"):
        """Fill rows, each a dictionary by column title."""
        code = "for at, cells in enumerate(rows, first + 4): put(name, at, cells)"
        self.calc.execute(code, rows=rows, first=first, name=sheet)

    def do(self, code):
        return self.calc.execute(code)

    def read(self, sheet):
        """The rows below the header, each a dictionary by column title."""
        header, *rows = self.calc.execute("result = used(name).DataArray[3:]", name=sheet)
        return [dict(zip(header, row, strict=True)) for row in rows]

    def save_and_close(self):
        self.calc.execute("save(document, url); document.close(True)", url=self.url)
