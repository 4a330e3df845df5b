"""Forecasts from dated data."""

from xlforecast.cells.grid import Grid
from xlforecast.cells.series import Range
from xlforecast.core.checks import choice
from xlforecast.udfs import samples
from xlforecast.udfs.arguments import LEVEL, cells, whole, word
from xlforecast.udfs.declare import worksheet_function

DATES = cells("The dates, in any order: real dates, dates as text, or years as plain numbers.")
VALUES = cells("The numbers beside the dates: a column, or a block with one series in each column.")
KEYS = cells("For long data, the column of product or region names. Each name is one series.")
HOLIDAYS = cells('A country or region, "US" or "AU-VIC", or your own event dates with any names beside them.')


@worksheet_function(
    example=(samples.MONTHS, samples.SALES, 6),
    dates=DATES,
    values=VALUES,
    horizon=whole("How many periods to forecast. One season if omitted, or 6 for years."),
    keys=KEYS,
    level=LEVEL,
    period=whole("The season length. If omitted, it comes from the dates: 12 for months, 7 for days."),
    aggregate=word('Joins repeated dates: "sum" (the default), "mean", "median", "min", "max" or "count".'),
    fill=word('Treats missing periods: "interpolate" (the default) or "zero".'),
    holidays=HOLIDAYS,
    drivers=cells(
        "A column for each cause, such as price, beside the values. Future rows have drivers but no value."
    ),
    ignore=cells(
        'Dates to leave out of the fit, or two columns of from and to, or text such as "2020-03..2020-08".'
    ),
    output=word('"table" (the default), "wide", "totals" (the sum over the horizon) or "effects".'),
)
def FORECASTTABLE(
    dates: Range,
    values: Range,
    horizon: int | None = None,
    keys: Range | None = None,
    level: float = 0.95,
    period: int | None = None,
    aggregate: str | None = None,
    fill: str | None = None,
    holidays: Range | None = None,
    drivers: Range | None = None,
    ignore: Range | None = None,
    output: str = "table",
) -> Grid:
    """Automatic forecasts with their dates and intervals, for one series or many. Format Date as dates."""
    # Imported here, so that the other functions do not wait for the reading of dates.
    from xlforecast.cells.dated_grids import dated_grid
    from xlforecast.cells.dated_ranges import holidays_in, ignored_in, read_dated_table
    from xlforecast.planning.options import RunOptions
    from xlforecast.planning.run import make_run
    from xlforecast.planning.tables import OUTPUTS

    output = choice("output", output, OUTPUTS)
    events, spans = holidays_in(holidays) if holidays else None, ignored_in(ignore) if ignore else ()
    options = RunOptions(
        horizon, level, period, aggregate, fill, holidays=events, ignore=spans, as_given=True
    )
    return dated_grid(make_run(read_dated_table(dates, values, keys, drivers), options), output)
