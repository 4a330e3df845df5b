"""From a series to the program's seasonal adjustment of it, or to the reason why there is none."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlforecast.core.arrays import Array, count_known, interpolate, known_span, pad
from xlforecast.core.checks import as_series, choice, require_every_season, whole_number
from xlforecast.core.decomposition import remove
from xlforecast.core.errors import InputError
from xlforecast.core.x13.findings import Finding, findings, is_logged
from xlforecast.core.x13.program import OutOfTimeError, Output, run
from xlforecast.core.x13.spec import METHODS, Spec

_SECONDS, _SEARCH_SECONDS = 9.0, 6.0
"""The time allowed in all, and for runs that search for a model."""
_PERIODS = {"x11": (4, 12), "seats": (2, 4, 6, 12)}
_FEWEST_YEARS, _MOST_YEARS = 3, 80
_MOST_VALUES = {"x11": 780, "seats": 750}
"""The program takes 780 values, but SEATS crashes from a little over 750."""
_MOST_GAPS = 40
"""Each takes one of the 80 places that the program has for outliers and other effects."""
_FIRST_YEAR, _LAST_YEAR = 1901, 2097
"""It knows Easter from 1901 to 2100, and looks up to three years ahead."""
_ANY_YEAR = 2001


@dataclass(frozen=True, eq=False)
class X13Adjustment:
    """Actual is Trend × Seasonal × Irregular, or their sum if the program took no logarithms."""

    actual: Array
    adjusted: Array
    trend: Array
    seasonal: Array
    """With any trading-day and Easter effects."""
    irregular: Array
    model: tuple[Finding, ...]
    """What the program chose, and how good the adjustment is."""


def check_period(period: int, method: str) -> int:
    """A season length that the method can take."""
    period = whole_number("period", period, 1)
    if period not in _PERIODS[choice("method", method, METHODS)]:
        problem = f"period is {period:,}, but X-13 adjusts months and quarters"
        raise InputError(f"{problem}: enter 12 or 4, or use STL")
    return period


def _check_values(values: Array, period: int, method: str) -> None:
    known, most = count_known(values), min(_MOST_VALUES[method], _MOST_YEARS * period)
    if known < _FEWEST_YEARS * period:
        problem = f"values has {known:,} numbers, but X-13 needs {_FEWEST_YEARS * period} (three years)"
        raise InputError(f"{problem}: select more data, or use STL")
    if values.size > most:
        program = "SEATS" if method == "seats" else "X-13"
        problem = f"values spans {values.size:,} periods, but {program} takes at most {most}"
        raise InputError(f"{problem}: select the latest years, or use STL")
    if values.size - known > _MOST_GAPS:
        problem = f"values has {values.size - known} gaps, but X-13 takes at most {_MOST_GAPS}"
        raise InputError(f"{problem}: fill some in, or use STL")
    require_every_season(values, period)


def _first(start: tuple[int, int], period: int, rows: range) -> int:
    """Where the first of `rows` lies in time."""
    year, season = start
    first = (
        whole_number("start's year", year, 1) * period + whole_number("start's season", season, 1, period) - 1
    )
    years = [(first + row) // period for row in (rows[0], rows[-1])]
    if years[0] < _FIRST_YEAR or years[1] > _LAST_YEAR:
        problem = f"start puts the data in {years[0]} to {years[1]}"
        raise InputError(
            f"{problem}, but X-13 takes {_FIRST_YEAR} to {_LAST_YEAR}: correct it, or leave it out"
        )
    return first + rows[0]


def _unit(values: Array) -> float:
    """A power of ten that brings very large or small numbers within the program's tolerances."""
    largest = float(np.nanmax(np.abs(values)))
    return 1.0 if largest < 1e-300 or 0.01 <= largest <= 1e12 else 10.0 ** math.floor(math.log10(largest))


def _table(output: Output, spec: Spec, number: int) -> Array | None:
    table = output.tables.get(f"{'d' if spec.method == 'x11' else 's'}{number}")
    return table if table is not None and table.size == spec.values.size else None


def _refusal(output: Output, spec: Spec) -> InputError:
    if "annihilated" in output.complaint:
        return InputError("values repeats exactly, which leaves X-13 nothing to model: use DECOMPOSE or STL")
    reason = f" ({output.complaint})" if output.complaint else ""
    other = 'set method to "x11", or ' if spec.method == "seats" else ""
    if other and not reason and spec.values.size < 4 * max(spec.period, 4):  # It gives up without a word.
        reason = f" ({spec.values.size} are too few for SEATS)"
    return InputError(f"X-13 could not adjust these values{reason}: {other}use STL")


def _attempt(spec: Spec, deadline: float) -> tuple[Spec, Output]:
    """A run, and the spec that it used, which has no calendar effects if they could not be estimated."""
    output = run(spec.text(), deadline - time.monotonic())
    if spec.calendar and _table(output, spec, 11) is None:
        return _attempt(replace(spec, calendar=False), deadline)
    return spec, output


def _run_with_fallback(spec: Spec) -> tuple[Spec, Output]:
    """Search for an ARIMA model, and use the airline model if that fails."""
    started = time.monotonic()
    try:
        searched, output = _attempt(spec, started + _SEARCH_SECONDS)
        if _table(output, spec, 11) is not None:
            return searched, output
        failure = "too few values" if "minimum series length" in output.complaint else "found no usable model"
    except OutOfTimeError:  # The search crawls among models with roots near 1, even on a short series.
        failure = "ran out of time"
    return _attempt(replace(spec, search_failure=failure), started + _SECONDS)


def censusx13(
    values: ArrayLike, period: int, start: tuple[int, int] | None = None, method: str = "x11"
) -> X13Adjustment:
    """Adjust with the program's automatic transform, ARIMA model and outliers.

    `start`, the first row's year and season (from 1), lets it test for trading-day and Easter effects.
    """
    whole, method = as_series(values), choice("method", method, METHODS)
    top, stop = known_span(whole)
    actual, period = whole[top:stop], check_period(period, method)
    _check_values(actual, period, method)
    untested = "" if period in _PERIODS["x11"] else "It is tested only in months and quarters"
    if start is None:
        untested = untested or "Give start, the first row's date, to test it"
    first = _ANY_YEAR * period if start is None else _first(start, period, range(top, stop))
    unit = _unit(actual)
    spec = Spec(actual / unit, period, first, start is not None, method, calendar=not untested)
    spec, output = _run_with_fallback(spec)
    if not spec.calendar:
        untested = untested or "The program could not estimate it from these values"
    adjusted, trend, irregular = (_table(output, spec, number) for number in (11, 12, 13))
    logged = is_logged(output.diagnostics)
    if adjusted is not None and trend is None and irregular is not None:  # SEATS saves no flat trend.
        trend = remove(adjusted, irregular, logged)
    if adjusted is None or trend is None:
        raise _refusal(output, spec)
    adjusted, trend = adjusted * unit, trend * unit
    seasonal = remove(interpolate(actual), adjusted, logged)
    adjusted[np.isnan(actual)] = np.nan
    columns = (actual, adjusted, trend, seasonal, remove(adjusted, trend, logged))
    actual, adjusted, trend, seasonal, irregular = (pad(each, top, whole.size - stop) for each in columns)
    model = findings(spec, output.diagnostics, untested)
    return X13Adjustment(actual, adjusted, trend, seasonal, irregular, model)
