"""Forecasts for a decision: where the year will land, and when to reorder."""

from xlforecast.cells.grid import Grid
from xlforecast.cells.series import Range
from xlforecast.udfs import samples
from xlforecast.udfs.arguments import LEVEL, cells, number, one_cell
from xlforecast.udfs.dated import DATES, HOLIDAYS, KEYS, VALUES
from xlforecast.udfs.declare import worksheet_function


@worksheet_function(
    example=(samples.MONTHS, samples.SALES, "2024-07-01", "2025-06-30", 7500),
    dates=DATES,
    values=VALUES,
    start=one_cell("The first date that counts, such as the first day of the financial year."),
    end=one_cell("The last date that counts."),
    target=cells(
        "The budget: one number, which is for All if there are several series; or keys and numbers."
    ),
    keys=KEYS,
    level=LEVEL,
    holidays=HOLIDAYS,
)
def LANDING(
    dates: Range,
    values: Range,
    start: object,
    end: object,
    target: Range | None = None,
    keys: Range | None = None,
    level: float = 0.95,
    holidays: Range | None = None,
) -> Grid:
    """Where a year or a month will land: the actuals so far plus the forecast, and the chance of a target."""
    # Imported here, so that the other functions do not wait for the reading of dates.
    from xlforecast.cells.dated_grids import landing_grid
    from xlforecast.cells.dated_ranges import by_key, holidays_in, read_dated_table
    from xlforecast.planning.decisions import landing_rows, read_span
    from xlforecast.planning.options import RunOptions

    options = RunOptions(level=level, holidays=holidays_in(holidays) if holidays else None, as_given=True)
    span, goal = read_span(start, end), by_key(target) if target else None
    return landing_grid(*landing_rows(read_dated_table(dates, values, keys, None), options, span, goal))


@worksheet_function(
    example=(samples.MONTHS, samples.SALES, 1.5),
    dates=DATES,
    values=VALUES,
    lead=cells("The lead time, in the dates' own periods. It may be a fraction, or keys and numbers."),
    service=number("The chance of not running out during a lead time. 0.95 if omitted; 95 means the same."),
    keys=KEYS,
)
def REORDERPOINT(
    dates: Range, values: Range, lead: Range, service: float = 0.95, keys: Range | None = None
) -> Grid:
    """The stock at which to reorder: the demand that is forecast over a lead time, plus safety stock."""
    from xlforecast.cells.dated_grids import stock_grid
    from xlforecast.cells.dated_ranges import by_key, read_dated_table
    from xlforecast.planning.decisions import stock_rows
    from xlforecast.planning.options import RunOptions

    options, leads = RunOptions(service=service, as_given=True), by_key(lead)
    return stock_grid(stock_rows(read_dated_table(dates, values, keys, None), options, leads))
