"""The Stock sheet: REORDERPOINT's columns for each series."""

import numpy as np

from xlforecast.core.arrays import missing
from xlforecast.core.errors import InputError
from xlforecast.core.option_names import name_options
from xlforecast.planning.decisions import STOCK_TITLES, stock_note
from xlforecast.planning.stock import reorder_points
from xlforecast.report.workbook.names import STOCK
from xlforecast.report.workbook.number_formats import table_figures
from xlforecast.report.workbook.report import Report
from xlforecast.report.workbook.tables import text_column
from xlforecast.sheets import Book, Column


def add_stock(book: Book, report: Report) -> None:
    """The sheet, if there are lead times."""
    run, unit = report.run, report.main.labels.step.unit
    if (leads := run.lead_times) is None:
        return
    found = [
        InputError("it stopped early") if run.hierarchy.has_stopped(series) else each
        for series, each in zip(run.series, reorder_points(run, leads), strict=True)
    ]
    table = np.array([missing(3) if isinstance(each, InputError) else each for each in found])
    amount = table_figures(np.nan_to_num(table[:, 0]).tolist(), table, False)
    is_whole = not (np.nan_to_num(table[:, -1]) % 1).any()
    notes = [
        f"None, since {name_options(str(each))}" if isinstance(each, InputError) else stock_note(run, series)
        for series, each in zip(run.series, found, strict=True)
    ]
    formats = [amount.format, amount.format, "#,##0" if is_whole else amount.format]
    figures = zip(STOCK_TITLES, table.T.tolist(), formats, strict=True)
    columns = [
        *(text_column(title, names) for title, names in run.columns.items()),
        Column(f"Lead time, in {unit}s", leads, format="0.0#", width=13),
        *(Column(title, cells, format=shown, width=max(amount.width, 16)) for title, cells, shown in figures),
        *[text_column("Note", notes, most=80)] * any(notes),
    ]
    subtitle = (
        "Order when stock on hand and on order falls to the reorder point. The chance of not running out "
        f"before the delivery is then {run.options.service * 100:.10g}%. Demand is the forecast over the "
        "lead time, without adjustments."
    )
    book.long_sheet(STOCK, "When to reorder", subtitle, columns)
