"""Hours and minutes, which follow both a day and a week.

Each time of day is a daily series of its own, with a level, a trend and a weekly season, and they all weigh
the candidates together. What is left runs on from hour to hour, so an autoregression carries it forward.
"""

from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask, by_season
from xlforecast.core.auto.models.candidates import intraday_candidates
from xlforecast.core.auto.models.carrying import carry
from xlforecast.core.auto.models.interface import Layout, Member, Model, SeriesKind
from xlforecast.core.auto.models.kalman import TINY, fit_block

FEWEST_DAYS, _MOST_DAYS = 5, 250
"""The history that the model needs, and the most that it uses."""
_RIDGE = 1e-3
"""The autoregression's penalty, as a share of a lag's sum of squares. It only keeps the fit stable."""
_DAYS_CARRIED = 7
"""The autoregression reaches this far ahead, for speed."""


class _Fit(NamedTuple):
    """One series' part of a `Member`."""

    fitted: Array
    forecast: Array
    variance: Array
    widening: Array
    score: float
    growth: float
    seasonal_size: float


def _carried(errors: Array, day: int, horizon: int) -> tuple[Array, Array, Array]:
    """The part of each past day-ahead error that the ones before foretold; the errors to be expected next;
    and the share of their variance that is still unknown."""
    lags = np.unique([1, 2, day - 1, day, day + 1])
    lags = lags[lags > 0]
    reach, count = min(horizon, _DAYS_CARRIED * day), errors.size
    earlier = errors[np.arange(day + 1, count) - lags[:, None]]
    gram = np.einsum("it,jt->ij", earlier, earlier)
    gram += (_RIDGE * gram.trace() / lags.size + TINY) * np.eye(lags.size)
    weights = np.linalg.solve(gram, (earlier * errors[day + 1 :]).sum(axis=1))
    foretold, ahead, responses = carry(errors, lags, weights, reach)
    shock = np.mean(np.square(errors - foretold))
    unknown = np.cumsum(np.square(responses)) * shock / (np.mean(np.square(errors)) + TINY)
    expected, limit = np.zeros(horizon), np.abs(errors[-_DAYS_CARRIED * day :]).max()
    expected[:reach] = np.clip(ahead, -limit, limit)
    return foretold, expected, np.append(np.minimum(unknown, 1), np.ones(horizon - reach))


def _early_fit(values: Array, day: int) -> Array:
    """For rows too old to model: the mean of the four weeks before at that time of day."""
    totals = np.vstack([np.zeros(day), np.nan_to_num(by_season(values, day)).cumsum(axis=0)])
    days = np.arange(1, len(totals) - 1)
    means = (totals[days] - totals[np.maximum(days - 28, 0)]) / np.minimum(days, 28)[:, None]
    return np.concatenate([values[:1], values[: day - 1], means.ravel()])[: values.size]


def _one_scale(values: Array, ignored: Mask, layout: Layout) -> _Fit:
    day, week, horizon = layout.day, layout.week, layout.horizon
    days, ahead = min(values.size // day, _MOST_DAYS), -(-horizon // day)
    slots, blank = values[-days * day :].reshape(days, day).T, ignored[-days * day :].reshape(days, day).T
    fit = fit_block(
        slots,
        blank & (blank.mean(axis=1, keepdims=True) < 0.5),
        intraday_candidates(week),
        ahead,
        jointly=True,
    )
    fitted = _early_fit(values, day)
    fitted[-(days - 1) * day :] = fit.fitted[:, 0, 1:].T.ravel()
    errors = np.where(ignored, 0, values - fitted)[-(days - 2) * day :]
    foretold, expected, unknown = _carried(errors, day, ahead * day)
    fitted[-foretold.size :] += foretold
    moves, misses = np.diff(fit.fitted[:, 0, 1:], n=1), (slots - fit.fitted[:, 0])[:, 1:-1]
    gain = float(np.clip((moves * misses).sum() / (np.square(misses).sum() + TINY), 0, 1))
    by_day = expected.reshape(ahead, day)
    by_day = by_day + gain * (by_day.cumsum(axis=0) - by_day)  # The level takes up part of each day's error.
    forecast = (fit.forecast[:, 0].T + by_day).ravel()[:horizon]
    variance = fit.variance[:, 0].T
    variance = (variance + variance.mean(axis=1, keepdims=True)) / 2  # One time of day has few errors.
    variance = (variance.ravel() * unknown)[:horizon]
    widening = (fit.widening[:, 0].mean(axis=0).repeat(day) * unknown / max(unknown[0], 1e-6))[:horizon]
    return _Fit(
        fitted,
        forecast,
        variance,
        widening,
        0.0,
        float(fit.growth.mean()) / day,
        float(slots[:, -week:].std()),
    )


def _member(name: str, block: Array, ignored: Mask, layout: Layout) -> Member:
    fits = (_one_scale(*each, layout) for each in zip(block, ignored, strict=True))
    fitted, forecast, variance, widening, score, growth, size = map(np.array, zip(*fits, strict=True))
    return Member(
        f"each time of day on {name}", 1.0, fitted, forecast, variance, widening, score, growth, size
    )


def _fit(block: Array, ignored: Mask, layout: Layout) -> list[Member]:
    """One member on the values and, with equal weight, one on any logarithms."""
    plain = _member("the values", block, ignored, layout)
    if not layout.positive:
        return [plain]
    logs = _member("logarithms", np.log(block), ignored, layout)
    forecast = np.exp(np.minimum(logs.forecast, np.log(4 * block.max(axis=1, keepdims=True))))
    variance = logs.variance * np.square(forecast)
    return [
        plain,
        plain._replace(name=logs.name, fitted=np.exp(logs.fitted), forecast=forecast, variance=variance),
    ]


INTRADAY = Model(SeriesKind.INTRADAY, _fit)
