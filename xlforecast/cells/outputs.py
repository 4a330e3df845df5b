"""The five outputs that every forecasting function offers.

Excel waits for this import, so what only some calls need is imported in those calls.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlforecast.cells.grid import Cell, Grid, number_cells
from xlforecast.cells.results import (
    aligned_column,
    compute,
    each_column,
    in_rows,
    side_by_side,
    table,
)
from xlforecast.cells.series import Range, Series
from xlforecast.core.arrays import Array, pad
from xlforecast.core.checks import check_horizon, choice
from xlforecast.core.errors import InputError
from xlforecast.core.limits import MAX_CELLS
from xlforecast.parsing.numbers import is_header

if TYPE_CHECKING:
    from xlforecast.core.forecast import Forecast

    Method = Callable[[Array], Forecast]
    BlockMethod = Callable[[Sequence[Array]], Sequence[Forecast | InputError]]
    """Fits many series at once. A series that cannot be fitted gives its error in place of a forecast."""

OUTPUTS = ("fit", "forecast", "interval", "table", "model")
_BLOCK_SECONDS = 5.0


def forecast_grid(source: Range, horizon: int, output: str, method: Method) -> Grid:
    """Run a forecasting method on each series of a range, and lay out the chosen output."""

    def fit(index: int) -> tuple[Series, Forecast]:
        series = source.series(index)
        return series, compute(series, method)

    return _lay_out(source, _checked_output(source, horizon, output), fit)


def driven_forecast_grid(
    source: Range, drivers: Range | None, horizon: int | None, output: str, method: Callable[..., Forecast]
) -> Grid:
    """As `forecast_grid`, for a `method` that takes `drivers` and `horizon`, which defaults to their future.

    Such methods can be slow, so a block's later series are refused once the time is used up.
    """
    from xlforecast.cells.drivers import read_drivers

    output = _checked_output(source, 1 if horizon is None else horizon, output)
    beside_header, deadline = is_header(source.columns[0][0]), time.thread_time() + _BLOCK_SECONDS
    causes = drivers and read_drivers(drivers, source.across, beside_header)

    def fit(index: int) -> tuple[Series, Forecast]:
        if index and time.thread_time() > deadline:
            raise InputError("the series before this one used up the time: give it a formula of its own")
        series = source.series(index)
        own = causes and causes.rows(slice(series.before, None))
        result = compute(series, partial(method, drivers=own, horizon=horizon))
        if own and not result.forecast.size and output in ("forecast", "interval"):
            own.horizon(series.values.size, 1)  # This says which period lacks them.
        return series, result

    return _lay_out(source, output, fit)


def block_forecast_grid(source: Range, horizon: int, output: str, method: BlockMethod) -> Grid:
    """As `forecast_grid`, for the automatic forecast, which is quicker on all the series together."""
    from xlforecast.core.ceiling import capped
    from xlforecast.parsing.percentages import has_percent_sign, percentage_ceiling

    output = _checked_output(source, horizon, output)
    readable: dict[int, Series] = {}
    for index in range(len(source.columns)):
        try:
            readable[index] = source.series(index)
        except InputError:
            continue  # `fit` reads it again, and so reports it in its own column.
    outcomes = dict(zip(readable, method([series.values for series in readable.values()]), strict=True))

    def fit(index: int) -> tuple[Series, Forecast]:
        series = readable.get(index) or source.series(index)
        result = compute(series, partial(_raise_or_return, outcomes[index]))
        is_marked = has_percent_sign(source.columns[index][series.skipped :])
        return series, capped(result, percentage_ceiling(series.values, series.header, is_marked))

    return _lay_out(source, output, fit)


def _raise_or_return(outcome: Forecast | InputError, _: Array) -> Forecast:
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _checked_output(source: Range, horizon: int, output: str) -> str:
    output = choice("output", output, OUTPUTS)
    count = len(source.columns)
    if check_horizon(horizon) == 0 and output in ("forecast", "interval"):
        raise InputError(f'horizon is 0, so output "{output}" has nothing to show: enter 1 or more')
    if count * horizon > MAX_CELLS:
        problem = f"horizon is {horizon:,} for {count:,} series, and the limit is {MAX_CELLS:,} cells"
        raise InputError(f"{problem}: shorten it or select fewer series")
    if count > 1 and output not in ("fit", "forecast"):
        problem = f'{source.name} has {count:,} columns, but output "{output}" takes one series'
        raise InputError(f'{problem}: select a single column, or use "fit" or "forecast"')
    return output


def _lay_out(source: Range, output: str, fit: Callable[[int], tuple[Series, Forecast]]) -> Grid:
    if output == "fit":
        return each_column(source, lambda index: _fit_column(*fit(index)))
    if output == "forecast":
        return each_column(source, lambda index: number_cells(fit(index)[1].forecast))
    series, result = fit(0)
    if output == "interval":
        return side_by_side([number_cells(column) for column in (result.forecast, *result.interval())])
    if output == "table":
        return _table(series, result)
    from xlforecast.cells.model_rows import model_rows

    return model_rows(result)


def _fit_column(series: Series, result: Forecast) -> list[Cell]:
    return aligned_column(series, "Forecast", np.concatenate([result.fitted, result.forecast]))


def _table(series: Series, result: Forecast) -> Grid:
    past, future = result.actual.size, result.forecast.size
    lower, upper = result.interval()
    columns = {
        "Period": np.arange(1.0, past + future + 1),
        "Actual": pad(result.actual, after=future),
        "Forecast": np.concatenate([result.fitted, result.forecast]),
        "Error": pad(result.errors, after=future),
        "Lower": pad(lower, before=past),
        "Upper": pad(upper, before=past),
    }
    return table({title: in_rows(series, column) for title, column in columns.items()})
