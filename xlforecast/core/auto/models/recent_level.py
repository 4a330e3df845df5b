"""A modest forecast for an erratic history, in which no trend or yearly pattern can be trusted."""

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.models.candidates import trendless_candidates
from xlforecast.core.auto.models.interface import Layout, Member, Model, SeriesKind
from xlforecast.core.auto.models.kalman import fit_candidates
from xlforecast.core.auto.models.seasons import seasonal_path

_RECENT = 12
"""The median is of the latest 1 ÷ this of the history: two months of two years."""


def _fit(block: Array, ignored: Mask, layout: Layout) -> list[Member]:
    """Smoothing with no trend, which follows the last few values, and with equal weight the median of more.

    One-step errors always favour the first, while further ahead such a series tends to swing back.
    """
    rows, values = layout.rows, np.log(block) if layout.positive else block
    season = seasonal_path(values, layout.period, layout.horizon)
    adjusted = values - season[:, :rows]
    fit = fit_candidates(adjusted, ignored, trendless_candidates(), layout.horizon)
    median = np.median(adjusted[:, -max(rows // _RECENT, 3) :], axis=1, keepdims=True)

    def member(name: str, forecast: Array) -> Member:
        path = np.hstack([fit.fitted[:, 0], forecast + 0 * season[:, rows:]]) + season
        path = np.exp(path) if layout.positive else path
        stretch = path[:, rows:] if layout.positive else np.ones((len(block), 1))
        variance, zeros = fit.variance[:, 0] * np.square(stretch), np.zeros(len(block))
        size = season[:, -layout.period :].std(axis=1) * stretch[:, 0]
        return Member(
            name, 1.0, path[:, :rows], path[:, rows:], variance, fit.widening[:, 0], zeros, zeros, size
        )

    return [member("the smoothed level", fit.forecast[:, 0]), member("the recent median", median)]


RECENT_LEVEL = Model(SeriesKind.ERRATIC, _fit)
