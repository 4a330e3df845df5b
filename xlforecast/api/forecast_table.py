"""FORECASTTABLE, LANDING and REORDERPOINT for Python: arrays in and arrays out."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from xlforecast.api.dated_results import LAYOUTS, LandingTable, StockTable
from xlforecast.api.drivers import numeric_drivers
from xlforecast.core.checks import choice
from xlforecast.core.drivers import Drivers
from xlforecast.core.errors import InputError
from xlforecast.dated.columns import read_records
from xlforecast.dated.options import read_holidays, read_ignore
from xlforecast.dated.records import Records
from xlforecast.parsing.marks import Column
from xlforecast.planning.decisions import ByKey, landing_rows, numbers_by_key, read_span, stock_rows
from xlforecast.planning.options import RunOptions
from xlforecast.planning.run import make_run
from xlforecast.planning.tables import OUTPUTS


def _cell(item: object) -> object:
    """An item of an object array as a sheet would hold it. pandas' own types are known by their names."""
    if type(item) is str:
        return item
    kind = type(item).__name__
    if kind in ("NaTType", "NAType") or (isinstance(item, float) and item != item):
        return None
    if isinstance(item, np.generic):
        return (item.astype("datetime64[us]") if isinstance(item, np.datetime64) else item).item()
    return getattr(item, "start_time", item) if kind == "Period" else item


def _columns(name: str, data: Any, size: int | None = None) -> list[Column]:
    """Numbers and dates stay arrays. Anything else is read item by item."""
    array = np.asarray(data, dtype=object if isinstance(data, list | tuple) else None)
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"{name} has the shape {array.shape}: give an array with a row for each date")
    if size not in (None, len(array)):
        raise InputError(f"dates has {size:,} items but {name} has {len(array):,}: give one for each date")
    columns = array.reshape(len(array), -1).T
    if array.dtype.kind in {"dates": "M", "values": "fiu"}.get(name, ""):
        return list(columns)
    return [list(map(_cell, column)) for column in columns]


def _titles(data: Any, count: int) -> list[object]:
    """The titles of a frame's columns, or a Series' name. They tell which series add up."""
    name = getattr(data, "name", None)
    return list(getattr(data, "columns", [name if isinstance(name, str) else None] * count))


def _option_columns(option: Any) -> list[Sequence[object]]:
    """Columns from one value, a list of values or of pairs, a mapping, or a frame."""
    if isinstance(option, Mapping):
        option = list(option.items())
    elif hasattr(option, "columns"):
        option = option.to_numpy(object).tolist()
    elif isinstance(option, str) or not isinstance(option, Iterable):
        option = [option]
    rows = [list(row) if isinstance(row, list | tuple) else [row] for row in option] or [[None]]
    return [list(map(_cell, column)) for column in zip_longest(*rows)]


def _drivers(drivers: Any, size: int) -> Drivers:
    found = numeric_drivers(drivers)
    if len(found.values) != size:
        problem = f"dates has {size:,} items but drivers has {len(found.values):,}"
        raise InputError(f"{problem}: give a row for each date, with NaN for the future's values")
    return found


def _records(dates: Any, values: Any, keys: Any, drivers: Any = None) -> Records:
    date_column, *others = _columns("dates", dates)
    if others:
        raise InputError(f"dates has {len(others) + 1:,} columns: give a single column")
    columns = _columns("values", values, len(date_column))
    titles = _titles(values, len(columns))
    key_columns = [] if keys is None else _columns("keys", keys, len(date_column))
    return read_records(
        date_column,
        columns,
        titles,
        key_columns,
        None if drivers is None else _drivers(drivers, len(date_column)),
        key_titles=_titles(keys, len(key_columns)),
    )


def forecasttable(
    dates: Any,
    values: Any,
    horizon: int | None = None,
    keys: Any = None,
    *,
    level: float = 0.95,
    period: int | None = None,
    aggregate: str | None = None,
    fill: str | None = None,
    holidays: Any = None,
    drivers: Any = None,
    ignore: Any = None,
    output: str = "table",
) -> Any:
    """Automatic forecasts with their dates and intervals, for one series or many.

    The result has an array for each column, and `to_frame()`. A series that cannot be forecast has one row of
    NaN and a note. If none can, `InputError` says why.

    Args:
        dates: The date of each row, in any order.
        values: One column, or a series in each column. Rows are paired with the dates by position.
        horizon: How many periods to forecast. One season if omitted, or as far as the drivers go.
        keys: For long data, the name of each row's series.
        level: The prediction interval's coverage: 0.95 and 95 mean the same.
        period: The season length, if it is not the one that the dates suggest.
        aggregate: Joins repeated dates: "sum", "mean", "median", "min", "max" or "count".
        fill: Treats missing periods: "interpolate" or "zero".
        holidays: A country such as "US" or "AU-VIC"; a list of countries, dates or (date, name); or a dict.
        drivers: Columns of causes, with a row for each date. Future rows have NaN for their value.
        ignore: Dates to leave out of the fit: "2020-03..2020-08", or a list of dates or of (from, to).
        output: "table", "wide", "totals" or "effects".

    Example:
        >>> import xlforecast as xf
        >>> table = xf.forecasttable(range(2015, 2025), range(10, 110, 10), horizon=2)
        >>> table.date.tolist(), table.forecast.round().tolist()
        ([2025.0, 2026.0], [110.0, 120.0])
    """
    output = choice("output", output, OUTPUTS)
    events = None if holidays is None else read_holidays(_option_columns(holidays))
    spans = (
        ()
        if ignore is None
        else read_ignore(
            _option_columns([ignore] if isinstance(ignore, tuple) and len(ignore) == 2 else ignore)
        )
    )
    options = RunOptions(
        horizon, level, period, aggregate, fill, holidays=events, ignore=spans, as_given=True
    )
    run = make_run(_records(dates, values, keys, drivers), options)
    if not run.forecasts:
        raise run.failures[run.series[0]]
    return LAYOUTS[output](run)


def _by_key(name: str, given: Any) -> ByKey:
    """One number; or a dict, a pandas Series, or pairs of keys and numbers."""
    try:
        if not hasattr(given, "__iter__"):
            return float(given)
        rows = (
            given.to_numpy(object)
            if hasattr(given, "columns")
            else given.items()
            if hasattr(given, "items")
            else given
        )
        pairs = [(_cell(key), float(number)) for key, number in rows]
    except (TypeError, ValueError):
        raise InputError(f"{name} cannot be read: give one number, or a dict of keys and numbers") from None
    return numbers_by_key(name, pairs)


def landing(
    dates: Any,
    values: Any,
    start: Any,
    end: Any,
    target: Any = None,
    keys: Any = None,
    *,
    level: float = 0.95,
    holidays: Any = None,
) -> LandingTable:
    """Where a year or a month will land: the actuals from `start` so far, plus the forecast to `end`.

    Several series end with a row "All".

    Args:
        dates: The date of each row, in any order.
        values: One column, or a series in each column.
        start: The first date that counts. A text such as "2026-04" stands for all of that period.
        end: The last date that counts.
        target: The budget: one number, which is All's if there are several series; or a dict by key.
        keys: For long data, the name of each row's series.
        level: The prediction interval's coverage: 0.95 and 95 mean the same.
        holidays: A country, or dates, as for `forecasttable`.

    Example:
        >>> import xlforecast as xf
        >>> table = xf.landing(range(2015, 2025), range(10, 110, 10), 2024, 2025, target=150)
        >>> table.actual.tolist(), table.landing.round().tolist(), table.chance.round().tolist()
        ([100.0], [210.0], [1.0])
    """
    events = None if holidays is None else read_holidays(_option_columns(holidays))
    options, span = (
        RunOptions(level=level, holidays=events, as_given=True),
        read_span(_cell(start), _cell(end)),
    )
    goal = None if target is None else _by_key("target", target)
    return LandingTable.of(*landing_rows(_records(dates, values, keys), options, span, goal))


def reorderpoint(dates: Any, values: Any, lead: Any, service: float = 0.95, keys: Any = None) -> StockTable:
    """The stock at which to reorder: the quantile at `service` of the demand over a lead time.

    Args:
        dates: The date of each row, in any order.
        values: The demand: one column, or a series in each column.
        lead: The lead time in the dates' own periods, which may be a fraction; or a dict by key.
        service: The chance of not running out during a lead time: 0.95 and 95 mean the same.
        keys: For long data, the name of each row's series.

    Example:
        >>> import xlforecast as xf
        >>> xf.reorderpoint(range(2015, 2025), [40] * 10, lead=1.5).reorder_point.tolist()
        [60.0]
    """
    options = RunOptions(service=service, as_given=True)
    return StockTable.of(stock_rows(_records(dates, values, keys), options, _by_key("lead", lead)))
