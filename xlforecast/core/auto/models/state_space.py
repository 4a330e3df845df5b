"""Damped-trend and Theta models: each family of candidates, on each transformation of the data.

The constants and prior weights were chosen on the ends of M3's training parts, and on simulated data.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.models.candidates import (
    Candidates,
    level_candidates,
    plain_candidates,
    seasonal_candidates,
)
from xlforecast.core.auto.models.interface import WINDOW, Layout, Member, Model, SeriesKind
from xlforecast.core.auto.models.kalman import TINY, Fit, fit_candidates
from xlforecast.core.auto.models.seasons import seasonal_path

_WARM_UP = 100
"""Rows before the latest window are fitted in windows of their own, which overlap by this many."""
_LONGEST_IN_STATE = 13
"""A longer season would make the Kalman filter too slow, so it is only ever taken out beforehand."""
_LARGEST_LOG = 100.0
"""Keeps exp from overflowing."""
_CAUTION = 0.5
"""How much a wholly unsure change in logarithms is shrunk, for each unit of its standard error."""
_FOR_DRIFT, _FEWEST_FOR_DRIFT = 12.0, 6.5
"""The prior log odds that a drift which the whole history shows still holds in its latter half, and the
values at which the odds are only even. They are high because most pauses in M3 proved passing."""
_SURE = 1.5
"""A change of this many standard errors is half believed."""


class Family(NamedTuple):
    """A member's name, and its weight before the data are seen."""

    name: str
    prior: float


@dataclass(frozen=True, eq=False)
class Transform:
    """Y = (Z + amounts) × factors, or Y = exp(Z + amounts) if `logged`."""

    logged: bool
    amounts: Array
    factors: Array
    families: tuple[Family, ...]

    def of(self, block: Array) -> Array:
        """Z, for the latest rows of the data."""
        rows = block.shape[1]
        return (np.log(block) if self.logged else block / self.factors[:, :rows]) - self.amounts[:, :rows]

    def from_row(self, start: int) -> "Transform":
        """The same, for the data from a row on."""
        return Transform(self.logged, self.amounts[:, start:], self.factors[:, start:], self.families)

    def restore(self, path: Array) -> Array:
        """From Z by series, family and row, back to the data's units."""
        rows = path.shape[-1]
        shifted = path + self.amounts[:, None, :rows]
        if self.logged:
            return np.asarray(np.exp(np.minimum(shifted, _LARGEST_LOG)))
        return np.asarray(shifted * self.factors[:, None, :rows])


def holds_season(rows: int, period: int) -> bool:
    """Whether a member learns the season as it goes, which it can do from little more than one cycle."""
    return 1 < period <= _LONGEST_IN_STATE and rows >= period + 3


def _pair(data: str, smoothing: float, theta: float) -> tuple[Family, Family]:
    return Family(f"damped trend on {data}", smoothing), Family(f"Theta on {data}", theta)


def _adjusted_transforms(block: Array, period: int, horizon: int, positive: bool) -> list[Transform]:
    """The transforms in which any season has been taken out."""
    amounts = seasonal_path(block, period, horizon)
    ones = np.ones_like(amounts)
    seasonal = period > 1 and block.shape[1] >= 2 * period
    if not positive:
        return [
            Transform(
                False, amounts, ones, _pair("values less the season" if seasonal else "the values", 1, 0.7)
            )
        ]
    if not seasonal:
        return [
            Transform(True, amounts, ones, _pair("logarithms", 1, 1)),
            Transform(False, amounts, ones, _pair("the values", 2, 0.5)),
        ]
    logs = seasonal_path(np.log(block), period, horizon)
    return [
        Transform(True, logs, ones, _pair("logarithms less the season", 0.5, 1.3)),
        Transform(False, 0 * ones, np.exp(logs), _pair("values divided by the season", 0.6, 0.4)),
        Transform(False, amounts, ones, _pair("values less the season", 0.6, 0.3)),
    ]


def _tempered(fit: Fit, rows: int) -> Array:
    """Forecasts of logarithms compound, so their change is held back as far as it is unsure, and their
    growth fades once they reach further ahead than the data reach back."""
    now = fit.forecast[..., :1] - fit.growth[..., None]
    change = fit.forecast - now
    uncertainty = fit.variance / (fit.variance + np.square(change / _SURE))
    change /= 1 + _CAUTION * uncertainty * np.sqrt(fit.variance)
    reach = np.maximum(np.arange(1, change.shape[-1] + 1) / rows, 1)
    return np.asarray(now + change * (1 + np.log(reach)) / reach)


def _in_data_units(fit: Fit, transform: Transform, block: Array, ignored: Mask) -> Fit:
    """Variances and the rest are converted at the forecast's own level; the score gains its Jacobian."""
    rows = block.shape[1]
    future = _tempered(fit, rows) if transform.logged else fit.forecast
    path = transform.restore(np.concatenate([fit.fitted, future], axis=-1))
    factors = transform.factors[:, None, rows:]
    stretch = path[..., rows:] if transform.logged else factors
    counted = ~ignored[:, 1:]
    logs = np.log(block if transform.logged else transform.factors[:, :rows])[:, 1:]
    jacobian = (logs * counted).sum(axis=1, keepdims=True) / counted.sum(axis=1, keepdims=True)
    level = stretch[..., 0] / (
        np.exp(transform.amounts[:, rows, None]) if transform.logged else factors[..., 0]
    )
    return Fit(
        path[..., :rows],
        path[..., rows:],
        fit.variance * np.square(stretch),
        fit.widening,
        fit.score - jacobian,
        fit.growth * level,
        fit.seasonal_size * level,
        fit.drift * level,
    )


def _with_recent_drift(fit: Fit, adjusted: Array) -> Fit:
    """A drift is kept as far as the latest values show it, since growth that has stopped seldom resumes.

    The slope of their trend line gives the odds of the drift against none.
    """
    rows = adjusted.shape[1]
    count = max(rows // 2, min(rows, 5))
    latest, time = adjusted[:, -count:], np.arange(count) - (count - 1) / 2
    slope = (latest * time).sum(axis=1, keepdims=True) / (time @ time)
    residuals = latest - latest.mean(axis=1, keepdims=True) - slope * time
    squares = np.square(residuals).sum(axis=1, keepdims=True) + TINY
    autocorrelation = (
        (residuals[:, 1:] * residuals[:, :-1]).sum(axis=1, keepdims=True) / squares + 2 / count
    ).clip(0, 0.95)
    variance = squares / (count - 2) / (time @ time) * (1 + autocorrelation) / (1 - autocorrelation)
    log_odds = min(_FOR_DRIFT, 2 * (rows - _FEWEST_FOR_DRIFT)) + fit.drift * (2 * slope - fit.drift) / (
        2 * variance
    )
    lost = fit.drift * (1 - np.tanh(log_odds / 2)) / 2
    leads = np.arange(1, fit.forecast.shape[-1] + 1)
    return fit._replace(forecast=fit.forecast - lost[..., None] * leads, growth=fit.growth - lost)


def _fit_transforms(
    transforms: list[Transform],
    candidates: Candidates,
    block: Array,
    ignored: Mask,
    horizon: int,
    adjusted: Array | None = None,
) -> list[Fit]:
    """All the transforms go through the filter as one taller block. One that keeps its season needs the
    seasonally `adjusted` values too."""
    stacked = np.concatenate([transform.of(block) for transform in transforms])
    fit = fit_candidates(stacked, np.concatenate([ignored] * len(transforms)), candidates, horizon)
    fit, count = _with_recent_drift(fit, stacked if adjusted is None else adjusted), len(block)
    return [
        _in_data_units(Fit(*(part[at * count : (at + 1) * count] for part in fit)), transform, block, ignored)
        for at, transform in enumerate(transforms)
    ]


def _early_fit(transform: Transform, block: Array) -> Array:
    """One-step forecasts of the rows before the last `WINDOW`, by plain smoothing a window at a time."""
    count, rows = block.shape
    adjusted, starts = transform.of(block), range(0, rows - WINDOW, WINDOW - _WARM_UP)
    windows = np.concatenate([adjusted[:, start : start + WINDOW] for start in starts])
    fits = fit_candidates(windows, np.zeros(windows.shape, dtype=bool), level_candidates(), 0).fitted
    first, *later = fits.reshape(-1, count, WINDOW)
    path = np.concatenate([first, *(each[:, _WARM_UP:] for each in later)], axis=1)[:, : rows - WINDOW]
    return transform.restore(path[:, None])[:, 0]


def _fit(block: Array, ignored: Mask, layout: Layout) -> list[Member]:
    period, horizon, positive = layout.period, layout.horizon, layout.positive
    start = max(layout.rows - WINDOW, 0)
    transforms = _adjusted_transforms(block, period, horizon, positive)
    early = _early_fit(transforms[0], block) if start else None
    removed = transforms[-1].amounts[:, -period - horizon :].std(axis=1, keepdims=True)
    block, ignored = block[:, start:], ignored[:, start:]
    transforms = [each.from_row(start) for each in transforms]
    fits = _fit_transforms(transforms, plain_candidates(period > 1), block, ignored, horizon)
    fits = [each._replace(seasonal_size=each.seasonal_size + removed) for each in fits]
    if holds_season(layout.rows, period):
        family = Family(f"damped trend and season on {'logarithms' if positive else 'the values'}", 1.0)
        zeros = np.zeros_like(transforms[0].amounts)
        transforms.append(Transform(positive, zeros, zeros + 1, (family,)))
        fits += _fit_transforms(
            transforms[-1:], seasonal_candidates(period), block, ignored, horizon, transforms[0].of(block)
        )
    return [
        Member(
            *family,
            fit.fitted[:, at] if early is None else np.hstack([early, fit.fitted[:, at]]),
            fit.forecast[:, at],
            fit.variance[:, at],
            fit.widening[:, at],
            fit.score[:, at],
            fit.growth[:, at],
            fit.seasonal_size[:, at],
        )
        for transform, fit in zip(transforms, fits, strict=True)
        for at, family in enumerate(transform.families)
    ]


STATE_SPACE = Model(SeriesKind.REGULAR, _fit)
