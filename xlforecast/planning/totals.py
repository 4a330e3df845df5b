"""Sums of forecasts over periods and series, with prediction intervals that allow for correlated errors.

Over periods, the errors are correlated through the model's ψ weights. Between series, the correlation is
that of their past one-step errors. docs/business.md gives the coverage that results.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.distributions import critical_value
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.steps import Step

_MEAN_SKEW = 0.3
"""A forecast is a median. The mean, which is what adds up, is this far towards the interval's middle."""
_EXTRA_PERSISTENCE = 0.03
"""Added to every ψ weight after the first: innovations persist longer than the models estimate."""
_LATEST = 1_000
"""How many of the latest one-step errors are used."""
_FEWEST_ERRORS = 8
_UNKNOWN_CORRELATION = 0.5
"""The correlation assumed between series with fewer than `_FEWEST_ERRORS` past errors."""
_LEAST_CORRELATION = 0.02
"""Correlation added to what past errors show, for common shocks that the history has not had."""


class Total(NamedTuple):
    """A sum of forecasts, or their mean if they are levels such as prices."""

    forecast: float
    lower: float
    upper: float


def _margins(each: DatedForecast) -> Array:
    """The half width of each interval. Truncation at 0 understates it, so there the past RMSE is a floor."""
    margins, errors = (each.upper - each.lower) / 2, each.errors[-_LATEST:]
    cut, errors = (each.lower == 0) & (each.forecast > 0), errors[~np.isnan(errors)]
    if not cut.any() or not errors.size:
        return margins
    usual = critical_value(each.level, np.inf) * np.sqrt(np.square(errors).mean())
    return np.where(cut, np.maximum(each.upper - each.forecast, usual), margins)


def _margin(each: DatedForecast, periods: slice) -> float:
    """The half width of the interval of one series' sum.

    The error at lead h is Σ ψⱼ eₕ₋ⱼ over future innovations, and ψⱼ² is the gain in its variance at lead j.
    """
    size, scales = each.forecast.size, np.zeros(each.forecast.size)
    widening = np.maximum.accumulate(each.widening[np.minimum(np.arange(size), each.widening.size - 1)])
    scales[periods] = (_margins(each) / np.sqrt(widening))[periods]
    responses = np.sqrt(np.diff(widening, prepend=0)) + _EXTRA_PERSISTENCE * (np.arange(size) > 0)
    spectra = np.fft.rfft([scales[::-1], responses], 2 * size)
    return float(np.sqrt(np.square(np.fft.irfft(spectra.prod(axis=0))[:size]).sum()))


def _standardised_errors(alike: Sequence[DatedForecast], span: int) -> Array:
    """By series and date, past errors summed over up to `span` periods, with a mean square of 1 or 0."""
    end = max(each.history.end for each in alike)
    laid = np.zeros((len(alike), min(end - min(each.history.first for each in alike), _LATEST)))
    for row, each in zip(laid, alike, strict=True):
        if (stop := row.size - (end - each.history.end)) > 0:
            errors = np.nan_to_num(each.errors[-stop:])
            row[stop - errors.size : stop] = errors
    span = max(min(span, laid.shape[1] // 10), 1)
    totals = np.pad(laid, ((0, 0), (1, 0))).cumsum(axis=1)
    sums = totals[:, span:] - totals[:, :-span]
    return np.asarray(sums / np.maximum(np.sqrt(np.square(sums).mean(axis=1, keepdims=True)), 1e-300))


def _joint(forecasts: Sequence[DatedForecast], margins: Array, span: int) -> Array:
    """The margin of the series' sum, from each one's: by series and then by any period."""
    groups: dict[Step, list[int]] = {}
    for index, each in enumerate(forecasts):
        groups.setdefault(each.history.step, []).append(index)
    joint = np.zeros(margins.shape[1])
    for members in groups.values():
        own = margins[members]
        independent, comonotonic = np.square(own).sum(axis=0), np.square(own.sum(axis=0))
        variance = independent
        if len(members) > 1:
            errors = _standardised_errors([forecasts[index] for index in members], span)
            covariance = np.square(errors.T @ own).mean(axis=0) - np.square(errors).mean(axis=1) @ np.square(
                own
            )
            few = errors.shape[1] < _FEWEST_ERRORS
            variance = independent + (
                _UNKNOWN_CORRELATION * (comonotonic - independent) if few else np.maximum(covariance, 0)
            )
        joint += np.sqrt(variance + _LEAST_CORRELATION * (comonotonic - variance))
    return joint


def _limits(sums: Array, margin: Array, count: int) -> tuple[Array, Array, Array]:
    """From the sums of `count` forecasts and their limits, whose skew fades as their errors cancel."""
    forecast, lower, upper = sums
    if count == 1:
        return forecast, lower, upper
    narrowing = np.minimum(margin / np.maximum((upper - lower) / 2, 1e-300), 1)
    centre = forecast + ((upper + lower) / 2 - forecast) * np.maximum(narrowing, _MEAN_SKEW) * (lower != 0)
    return forecast, np.clip(centre - margin, lower, forecast), np.maximum(centre + margin, forecast)


def _is_averaged(forecasts: Sequence[DatedForecast]) -> bool:
    return all(each.history.is_level for each in forecasts)


def total(forecasts: Sequence[DatedForecast], periods: slice = slice(None)) -> Total:
    """The total of some series over some of their leads."""
    parts = [
        np.array([each.forecast[periods], each.lower[periods], each.upper[periods]]) for each in forecasts
    ]
    margins = np.array([[_margin(each, periods)] for each in forecasts])
    sums = np.sum([part.sum(axis=1, keepdims=True) for part in parts], axis=0)
    count = sum(part.shape[1] for part in parts)
    found = _limits(sums, _joint(forecasts, margins, parts[0].shape[1]), count)
    return Total(*(float(each[0]) / (count if _is_averaged(forecasts) else 1) for each in found))


def total_by_period(forecasts: Sequence[DatedForecast]) -> tuple[Array, Array, Array]:
    """The total and its limits at each lead, for series whose forecasts have the same dates."""
    leads = min(each.forecast.size for each in forecasts)
    parts = np.array([[each.forecast[:leads], each.lower[:leads], each.upper[:leads]] for each in forecasts])
    margin = _joint(forecasts, np.array([_margins(each)[:leads] for each in forecasts]), (leads + 1) // 2)
    count = len(forecasts) if _is_averaged(forecasts) else 1
    forecast, lower, upper = _limits(parts.sum(axis=0), margin, len(forecasts))
    return forecast / count, lower / count, upper / count
