"""Swings from week to week in daily data, such as those of fortnightly pay or promotions.

The models know a week and a level, so such swings stay in their errors. Where those errors foretell each
other, an autoregression carries them forward. The constants were chosen on business data before their test
windows.
"""

import numpy as np

from xlforecast.core.arrays import Array, convolve
from xlforecast.core.auto.cleaning import Cleaned
from xlforecast.core.auto.ensemble import Ensemble
from xlforecast.core.auto.models.carrying import carry
from xlforecast.core.auto.models.interface import WINDOW, SeriesKind
from xlforecast.core.autocorrelation import lagged_products

_OPEN_DAYS = (5, 6, 7)
_FEWEST_WEEKS, _MOST_WEEKS_AHEAD = 10, 26
_LARGEST_ERROR = 3.0
"""In standard deviations. A larger error counts as this, so that one odd day is not echoed."""
_LEAST_EVIDENCE = 1.5
"""The F statistic from which the autoregression counts at all. It counts for half at twice this."""


def _weights(errors: Array, lags: int) -> Array | None:
    """By Yule and Walker, from autocorrelations that are shrunk as far as chance could explain them."""
    products = lagged_products(errors, lags)
    if products[0] < 1e-18:
        return None
    correlations, order = products / products[0], np.arange(lags)
    between = correlations[np.abs(order[:, None] - order)]
    explained = float(np.linalg.solve(between, correlations[1:]) @ correlations[1:])
    by_chance = _LEAST_EVIDENCE * (1 - explained) * lags / np.count_nonzero(errors)
    if explained <= by_chance:
        return None
    trust = 1 - by_chance / explained
    return np.linalg.solve(trust * between + (1 - trust) * np.eye(lags), trust * correlations[1:])


def with_swings(cleaned: Cleaned, ensemble: Ensemble) -> Ensemble:
    """The ensemble, corrected by what the errors of the last two weeks foretell."""
    layout, fitted = cleaned.layout, ensemble.fitted
    if layout.kind is not SeriesKind.REGULAR or layout.period not in _OPEN_DAYS:
        return ensemble
    counted = ~cleaned.ignored & (fitted > 0 if layout.positive else True)
    counted[: layout.period] = False  # The models are still learning the week.
    if np.count_nonzero(counted[-WINDOW:]) < _FEWEST_WEEKS * layout.period:
        return ensemble
    errors = np.zeros(layout.rows)
    actual, expected = cleaned.values[counted], fitted[counted]
    errors[counted] = np.log(actual / expected) if layout.positive else actual - expected
    latest = errors[-WINDOW:][counted[-WINDOW:]]
    limit = _LARGEST_ERROR * latest.std()
    errors = np.clip(errors - latest.mean(), -limit, limit) * counted
    lags = np.arange(1, 2 * layout.period + 2)
    if (weights := _weights(errors[-WINDOW:], lags.size)) is None:
        return ensemble
    carried = carry(errors, lags, weights, min(layout.horizon, _MOST_WEEKS_AHEAD * layout.period))
    # The level takes up part of each error, and so of those that are expected. The trend is left as it is.
    kept = np.minimum(ensemble.responses, 1)
    change, echoes = (
        convolve(each, kept)[: layout.horizon] for each in (carried.expected, carried.responses)
    )
    responses = ensemble.responses + echoes - kept
    left = (
        np.square((errors - carried.foretold) * counted)[-WINDOW:].sum() / np.square(errors[-WINDOW:]).sum()
    )
    narrowing = left * np.square(responses).cumsum() / np.square(ensemble.responses).cumsum()
    return ensemble._replace(
        fitted=fitted * np.exp(carried.foretold) if layout.positive else fitted + carried.foretold,
        forecast=ensemble.forecast * np.exp(change) if layout.positive else ensemble.forecast + change,
        spread=ensemble.spread * np.sqrt(narrowing),
        responses=responses,
        swings=float(1 - left),
    )
