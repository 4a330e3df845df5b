"""Where a sheet's table is, and which way it lies."""

from dataclasses import replace

from xlforecast.core.option_names import Option
from xlforecast.parsing.marks import describe
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import Kind, sample
from xlforecast.reading.files.sheet import UNSTORED, Sheet
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.date_column import TOP_ROWS, Anchor, find_anchor, named_anchor, untitled_anchor
from xlforecast.reading.tables.date_row import find_top, with_titles_split
from xlforecast.reading.tables.horizontal import table_across
from xlforecast.reading.tables.numbered import bare_table, counted_anchor, counted_top
from xlforecast.reading.tables.respelling import with_durations, with_english_months, with_fiscal_periods
from xlforecast.reading.tables.table import NoTable, Table
from xlforecast.reading.tables.vertical import table_down


def _is_yearless(sheet: Sheet, anchor: Anchor | None) -> bool:
    """Whether nothing gives a year: no dates, no column of years, and none as a heading among the periods."""
    if anchor and (anchor.kind is Kind.DATE or any(map(year_of, sheet.columns[anchor.column][:TOP_ROWS]))):
        return False
    samples = (set(sample(cells)) for cells in sheet.columns[:20])
    return not any(2 * sum(map(bool, map(year_of, some))) >= len(some) > 0 for some in samples)


def _named_table(sheet: Sheet, anchor: Anchor, names: str, is_log: bool) -> Table:
    if _is_yearless(sheet, anchor) and counted_anchor(sheet):
        anchor = replace(anchor, kind=Kind.NUMBER)
    if not any(anchor.marks(sheet)):
        raise NoTable(f"{describe(names)} holds no dates: give {Option('date')} a column that does")
    return table_down(sheet, anchor, is_log)


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    """Dates down a column or across a row; failing them numbered periods, and then bare numbers."""
    sheet, is_log = (
        with_durations(with_fiscal_periods(with_english_months(sheet))),
        options.aggregate == "count",
    )
    if options.date and (anchor := named_anchor(sheet, options.date)):
        return _named_table(sheet, anchor, options.date, is_log)
    anchor = find_anchor(sheet)
    top = find_top(sheet, anchor)
    if not (top and top.kind is Kind.DATE) and _is_yearless(sheet, anchor):
        counted = counted_anchor(sheet)
        anchor, top = counted or anchor, counted_top(sheet, counted) or top
    if top:
        return table_across(sheet, top, options)
    is_under_years = anchor and anchor.kind is Kind.PART and _is_yearless(sheet, anchor)
    if is_under_years and (top := find_top(split := with_titles_split(sheet, fewest=2), anchor)):
        return table_across(split, top, options)  # Months under titles such as "2024 Actual".
    if anchor := anchor or untitled_anchor(sheet):
        return table_down(sheet, anchor, is_log)
    if top := find_top(split := with_titles_split(sheet), None):
        return table_across(split, top, options)
    for column, cells in enumerate(sheet.columns):
        if UNSTORED in cells:
            raise NoTable(sheet.unstored(cells.index(UNSTORED), column))
    if table := bare_table(sheet):
        return table
    if sheet.height < 2:
        raise NoTable("it has no rows of data: check that it was saved or exported in full")
    advice = f"write dates with their years, such as 2024-01-31, or name their column with {Option('date')}"
    raise NoTable(f"no column or row of dates was found: {advice}")
