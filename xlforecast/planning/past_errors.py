"""A series' past one-step errors, and how any sum of its forecasts would have missed at each past origin.

A series' error at lead h is Σ ψⱼ eₕ₋ⱼ over the one-step errors to come, so the error of any weighted sum of
its leads is a filter on those. Running that filter along the past errors needs no refitting.
The constants were chosen on business data before their test windows, and on simulated demand.
"""

from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.steps import Integers

_LATEST = 1_000
"""How many of the latest one-step errors are used."""
_OFFSET = 2.0
"""Errors are taken as shares of the fit plus this many times its mean. So they grow only a little with the
level, as the peaks of promotions do."""
_MEMORY, _WHOLE_HISTORY = 0.97, 1 / 3
"""Each error counts for this much of the next, but for a share of the weight that is spread evenly."""
_PEAK_TRUST = 0.75
"""Errors that are larger than the model expects come from peaks, and have a shape of their own. The model's
shape then counts for the ratio of its variance to theirs, to this power."""
_SKILL_POWER, _SPANS_FOR_PLAIN = 3, 10
"""The odds on plain past sums are the misses' variance ÷ their own, to this power. They count for half as
much if the history holds the sum's periods only so many times."""
_FAR = 0.7
"""They also count for half if the forecast is this many of their standard deviations from the usual sum."""


class Misses(NamedTuple):
    """How far one series' sum may be from its forecast, by the past alone."""

    sizes: Array
    """In order of size."""
    probabilities: Array
    """The probability at which each is the quantile."""
    trust: float
    """How far these quantiles count, beside the model's."""


class PastErrors(NamedTuple):
    """A series' latest one-step errors, in the periods that are not bound to be 0."""

    errors: Array
    """The errors that there are, in order of time."""
    values: Array
    """The values that they are the errors of."""
    weighted: Array
    """An error for each period, or 0. They are centred, and scaled so that their squares add up to their
    variance, in which the later ones count for more."""
    periods: Integers
    """The numbers of those periods, and then of the future ones."""
    worth: float
    """How many errors of equal weight they are worth."""
    skew: float
    """Their mean less their median."""
    levels: Array
    """For each lead, the factor that brings them to the forecast's level."""

    def misses(self, weights: Array, reaching: Array, forecast: float, explained: float) -> Misses:
        """For a sum with these weights, of which so much of each error is `reaching`, last lead first.

        `explained` is the share of the errors' variance that the model expects. Where the forecasts missed
        by as much as the sums varied, they have shown no skill, and the plain past sums count too.
        """
        # The first sums borrow the last periods, so that each period is in as many sums as any other.
        rows = np.arange(1 - weights.size, self.errors.size) % self.errors.size
        sizes = np.convolve(self.errors[rows], reaching, "valid")
        sums = np.convolve(self.values[rows], weights[::-1], "valid")
        spans, missed, varied = self.errors.size / weights.size, sizes.var(), sums.var()
        trust = (1 - explained**_PEAK_TRUST) * spans / (spans + 1)
        if missed and varied:
            plain = spans / (spans + _SPANS_FOR_PLAIN) / (1 + min(varied / missed, 1e9) ** _SKILL_POWER)
            # A forecast far from the usual sum, as for Christmas or a promotion, knows what the sums do not.
            distance = max(forecast - sums.mean(), np.median(sums) - forecast, 0) / np.sqrt(varied)
            plain /= 1 + min(distance / _FAR, 1e9) ** 4
            trust += plain * (1 - trust)
            sizes += plain / (trust or 1) * (sums - forecast - sizes)
        order = sizes.argsort()
        recency = _recency(sizes.size)[order]
        return Misses(sizes[order], recency.cumsum() - recency / 2, float(trust))


def _recency(count: int) -> Array:
    """The weights of so many errors in order of time. They add up to 1."""
    fading = _MEMORY ** np.arange(count - 1.0, -1, -1)
    return np.asarray((1 - _WHOLE_HISTORY) * fading / fading.sum() + _WHOLE_HISTORY / count)


def past_errors(forecast: DatedForecast, is_positive: bool) -> PastErrors:
    """The errors of a series that is never negative grow with its level."""
    history, levels = forecast.history, np.ones(forecast.forecast.size)
    stop = int(forecast.modelled.searchsorted(history.values.size))
    start = max(stop - _LATEST, 0)
    rows, periods = forecast.modelled[start:stop], history.first + forecast.modelled[start:]
    errors, values, weighted = forecast.errors[rows], history.values[rows], np.zeros(rows.size)
    # A closed day, with a value and a fit of 0, says nothing of the errors.
    known = ~np.isnan(errors) & ((errors != 0) | (values != 0))
    errors, fitted = errors[known], (values - errors)[known]
    if errors.size < 2:
        return PastErrors(errors, values[known], weighted, periods, errors.size, 0.0, levels)
    units = np.ones(errors.size)
    if is_positive and not forecast.demand and (offset := _OFFSET * np.maximum(fitted, 0).mean()):
        units, levels = np.maximum(fitted, 0) + offset, forecast.forecast + offset
    errors = errors / units
    # An outlier counts as far as another error has matched it, so that a lone typing error does not.
    errors = np.where(forecast.mended[rows][known], errors.clip(*np.sort(errors)[[1, -2]]), errors)
    recency = _recency(errors.size)
    weighted[known] = (errors - errors.mean()) * np.sqrt(recency)
    skew = 0.0 if forecast.demand else float(errors.mean() - np.median(errors))  # A slow mover's is its mean.
    return PastErrors(
        errors, fitted + errors * units, weighted, periods, float(1 / (recency @ recency)), skew, levels
    )
