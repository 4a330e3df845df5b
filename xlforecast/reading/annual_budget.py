"""A budget with too few dates to be found by them: a column or two such as "FY26", or no date at all."""

import numpy as np

from xlforecast.parsing.business_words import plan_rank
from xlforecast.parsing.dates import Dates
from xlforecast.parsing.numbering import Numbering
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import Kind, kind, label
from xlforecast.reading.columns.dates import role
from xlforecast.reading.columns.layout import DatedTable
from xlforecast.reading.columns.roles import date_table, without_totals
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.date_column import TOP_ROWS
from xlforecast.reading.tables.date_row import Top, date_and_words, split_titles
from xlforecast.reading.tables.horizontal import table_across
from xlforecast.reading.tables.ragged_rows import whole_rows
from xlforecast.reading.tables.table import Column, NoTable, Table

_NOT_ANNUAL = "it is not a table of names and amounts"


def _is_date(cell: object) -> bool:
    return bool(year_of(cell)) or kind(cell) is Kind.DATE


def _first_figures(sheet: Sheet) -> int:
    """The first row of amounts. A year with no title above it is itself a title."""
    for row in range(min(sheet.height, TOP_ROWS)):
        for cells in sheet.columns:
            has_title = not sheet.follows_gap(row) and cells[row - 1] is not None
            if kind(cells[row]) is Kind.NUMBER and (has_title or not year_of(cells[row])):
                return row
    raise NoTable(_NOT_ANNUAL)


def _header(sheet: Sheet, first: int, numeric: list[int]) -> int | None:
    """The nearest row with titles above the amounts. One that names a year or a plan outranks a row of units,
    or a first amount such as "n/a"."""

    def names_plan(cell: object) -> bool:
        return _is_date(date_and_words(cell)[0]) or plan_rank(label(cell)) is not None

    above = {row: [sheet.columns[at][row] for at in numeric] for row in reversed(range(first))}
    titled = [row for row, cells in above.items() if any(cells)]
    return max(titled, key=lambda row: any(map(names_plan, above[row])), default=None)


def _named_year(sheet: Sheet, first: int) -> object:
    """The date in a heading or a sheet's name such as "Budget FY26", if there is one."""
    texts = [*(cell for row in range(first) for cell in sheet.row(row)), sheet.name]
    parts = map(date_and_words, texts)
    return next((date for date, words in parts if words and plan_rank(words) is not None), None)


def annual_table(sheet: Sheet, options: ReadOptions) -> DatedTable:
    """The table, dated by its titles. With no date, every row is in a period that has no calendar."""
    first = _first_figures(sheet)
    rows = [row for row in range(first, sheet.height) if Kind.NUMBER in map(kind, sheet.row(row))]
    numeric = [at for at in range(len(sheet.columns)) if Column.of(sheet, at, "", rows).kind is Kind.NUMBER]
    header = _header(sheet, first, numeric)
    titles = [None] * len(sheet.columns) if header is None else sheet.row(header)
    dated = [at for at in numeric if _is_date(date_and_words(titles[at])[0])]
    has_undated_plan = any(plan_rank(label(titles[at])) is not None for at in numeric if at not in dated)
    if header is not None and dated and not has_undated_plan:
        top = Top(header, dated, Kind.DATE)
        return date_table(table_across(split_titles(sheet, header, dated), top, options), options)
    rows = whole_rows(sheet, [] if header is None else [header], rows)
    columns = [Column.of(sheet, at, label(title), rows) for at, title in enumerate(titles)]
    if not numeric or any(map(role, columns)) or Kind.PART in map(kind, titles):
        raise NoTable(_NOT_ANNUAL)  # It has periods, which must not be added up as if they were one.
    year = _named_year(sheet, first if header is None else header)
    periods = Column(sheet, "Year", [year or 1.0] * len(rows), columns[0].locate)
    table = Table(sheet, [periods, *columns], sheet.extent(rows), periods=periods)
    if year:
        return date_table(table, options)
    table = without_totals(table)
    moments = np.zeros(len(table.columns[0].cells), dtype="M8[s]")
    return DatedTable(table, table.columns[:1], Dates(moments, Numbering()))
