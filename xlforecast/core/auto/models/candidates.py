"""The grid of state-space models that are averaged, and their Kalman gains.

    Yₜ = level + transient + season + noise;  the level moves by a fading slope, a steady drift and a shock.

All variances are multiples of one unknown scale. The gains therefore depend on the candidate and the row but
not on the data, so they are worked out once and serve every series.

The grids were chosen on the ends of M3's training parts, and the intraday one on M4's hourly series before
their test window.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array

LEVEL, SLOPE, DRIFT, TRANSIENT, FIRST_SEASON = range(5)
"""Places in the state vector."""
_UNKNOWN_LEVEL, _UNKNOWN = 1e9, 1e3
"""Diffuse priors: the variance of the first level, and the standard deviation of a free drift or season."""


class Trend(NamedTuple):
    """How a candidate moves apart from its season. Sizes are standard deviations."""

    slope: float = 0.0
    damping: float = 0.0
    drift: float = 0.0
    transient: float = 0.0
    persistence: float = 0.0
    line: float = 0.0
    """The share of the trend line's slope that is taken as a known drift. Theta takes half."""


class Season(NamedTuple):
    """The standard deviations of a candidate's seasonal pattern, and of its change in one cycle."""

    size: float = 0.0
    change: float = 0.0
    smoothness: float = 0.0
    """The variance of the pattern's k-th harmonic falls as this power of k."""


_ALPHAS = (0.03, 0.1, 0.2, 0.35, 0.55, 0.8, 0.95, 1.0)
_SEASONAL_ALPHAS = (0.04, 0.15, 0.3, 0.55, 0.9)
_TRENDS = (
    Trend(),
    Trend(slope=0.04, damping=0.98),
    Trend(slope=1.0, damping=0.9),
    Trend(drift=0.5),
    Trend(slope=0.7, damping=0.5, drift=0.5),
    Trend(transient=1.5, persistence=0.7),
    Trend(drift=_UNKNOWN),
)
_MORE_TRENDS = (
    Trend(drift=3.0),
    Trend(slope=3.0, damping=0.9, drift=2.0),
    Trend(drift=0.5, transient=1.5, persistence=0.7),
    Trend(drift=2.0, transient=4.0, persistence=0.8),
)
_BRIEF_TREND, _LASTING_TREND = Trend(slope=0.7, damping=0.5), Trend(slope=1.0, damping=0.97)
_THETA_TRENDS = (
    Trend(line=0.5),
    Trend(line=0.5, transient=1.5, persistence=0.7),
    Trend(line=0.5, slope=0.7, damping=0.5),
)
_SEASONS = (
    Season(),
    Season(0.5),
    Season(1.0, 0.2, 1.0),
    Season(3.0),
    Season(4.0, 0.4),
    Season(8.0, 1.0),
    Season(10.0, 0.3, 3.0),
    Season(_UNKNOWN),
)
_DAY_TRENDS = (
    Trend(),
    Trend(drift=0.5),
    Trend(slope=0.7, damping=0.9),
    Trend(slope=0.3, damping=0.98),
    Trend(transient=1.5, persistence=0.7),
)
_WEEK_SEASONS = (Season(), Season(0.5), Season(1.0, 0.2, 1.0), Season(3.0), Season(4.0, 0.8), Season(30.0))


@dataclass(frozen=True, eq=False)
class Candidates:
    """Each array has one item for each candidate."""

    period: int
    """The length of the season that the state holds; 0 if it holds none."""
    families: tuple[slice, ...]
    """The runs of candidates that are averaged together. Each gives one forecast."""
    alpha: Array
    """The smoothing constant of the level, were it alone: noise has variance 1 − α and the shock α²."""
    slope: Array
    damping: Array
    drift: Array
    transient: Array
    persistence: Array
    line: Array
    season: Array
    season_change: Array
    smoothness: Array


def _grid(
    period: int,
    alphas: tuple[float, ...],
    *families: tuple[Trend, ...],
    seasons: tuple[Season, ...] = _SEASONS,
) -> Candidates:
    seasons = seasons if period else (Season(),)
    grids = [list(product(alphas, trends, seasons)) for trends in families]
    rows = [(alpha, *trend, *season) for grid in grids for alpha, trend, season in grid]
    runs = tuple(slice(*ends) for ends in pairwise([0, *accumulate(map(len, grids))]))
    return Candidates(period, runs, *np.array(rows).T.copy())


@cache
def seasonal_candidates(period: int) -> Candidates:
    """One family: every pairing of a level, a trend and a season."""
    return _grid(period, _SEASONAL_ALPHAS, _TRENDS)


@cache
def plain_candidates(adjusted: bool) -> Candidates:
    """Two families that hold no season: smoothing with a damped trend, and Theta.

    What looks like a new trend in seasonally `adjusted` data is often a stray part of the season.
    """
    trends = (*_TRENDS, *_MORE_TRENDS, _BRIEF_TREND if adjusted else _LASTING_TREND)
    return _grid(0, _ALPHAS, trends, _THETA_TRENDS)


@cache
def level_candidates() -> Candidates:
    """One small family: single exponential smoothing, with or without a drift."""
    return _grid(0, _ALPHAS, (Trend(), Trend(drift=_UNKNOWN)))


@cache
def trendless_candidates() -> Candidates:
    """One small family: single exponential smoothing, with or without a disturbance that fades."""
    fading = (Trend(transient=size, persistence=kept) for size, kept in ((1.5, 0.7), (4.0, 0.85)))
    return _grid(0, _ALPHAS, (Trend(), *fading))


@cache
def intraday_candidates(week: int) -> Candidates:
    """One family for a time of day, from one day to the next. Its season is the week."""
    return _grid(week * (week > 1), _SEASONAL_ALPHAS, _DAY_TRENDS, seasons=_WEEK_SEASONS)


class Gains(NamedTuple):
    """The part of the Kalman filter that needs no data. Rows come first and candidates last."""

    gain: Array
    """The share of each row's error that goes to each state."""
    variance: Array
    """The variance of each row's one-step error."""
    trend_covariance: Array
    """The covariances of level, slope, drift and transient as each row is forecast."""


def advance(state: Array, candidates: Candidates) -> None:
    """Move states, which run along the first axis, on by one period."""
    state[LEVEL] += state[SLOPE] + state[DRIFT]
    state[SLOPE] *= candidates.damping
    state[TRANSIENT] *= candidates.persistence


def _pattern_covariance(candidates: Candidates) -> Array:
    """Between the seasons of a pattern that adds up to 0 and has a variance of 1."""
    seasons = np.arange(candidates.period)
    spectrum = np.zeros((candidates.period // 2 + 1, candidates.alpha.size))
    spectrum[1:] = np.arange(1.0, len(spectrum))[:, None] ** -candidates.smoothness
    by_lag = np.fft.irfft(spectrum, candidates.period, axis=0)
    return np.asarray(by_lag[seasons[:, None] - seasons] / by_lag[0])


def _covariances(candidates: Candidates) -> tuple[Array, Array]:
    """The covariance of the first state, and of each period's shocks."""
    size = FIRST_SEASON + candidates.period
    first, shocks = np.zeros((2, size, size, candidates.alpha.size))
    first[LEVEL, LEVEL], shocks[LEVEL, LEVEL] = _UNKNOWN_LEVEL, candidates.alpha**2
    first[DRIFT, DRIFT] = candidates.drift**2
    for place, spread, kept in (
        (SLOPE, candidates.slope, candidates.damping),
        (TRANSIENT, candidates.transient, candidates.persistence),
    ):
        first[place, place], shocks[place, place] = spread**2, spread**2 * (1 - kept**2)
    if candidates.period:
        pattern, seasons = _pattern_covariance(candidates), np.s_[FIRST_SEASON:, FIRST_SEASON:]
        first[seasons] = pattern * candidates.season**2
        shocks[seasons] = pattern * candidates.season_change**2 / candidates.period
    return first, shocks


def observe(state: Array, candidates: Candidates, row: int) -> Array:
    """What the states add up to in a row."""
    total: Array = state[LEVEL] + state[TRANSIENT]
    if candidates.period:
        total += state[FIRST_SEASON + row % candidates.period]
    return total


@lru_cache(maxsize=12)
def _gains(candidates: Candidates, rows: int) -> Gains:
    covariance, shocks = _covariances(candidates)
    steps = []
    for row in range(rows):
        with_value = observe(covariance, candidates, row)
        variance = observe(with_value, candidates, row) + (1 - candidates.alpha)
        gain = with_value / variance
        steps.append((gain, variance, covariance[:FIRST_SEASON, :FIRST_SEASON].copy()))
        covariance -= gain[:, None] * with_value
        advance(covariance, candidates)
        advance(covariance.swapaxes(0, 1), candidates)
        covariance += shocks
    return Gains(*map(np.array, zip(*steps, strict=True)))


def gains(candidates: Candidates, rows: int) -> Gains:
    """The gains for more than `rows` rows. Series of about the same length share one table."""
    return _gains(candidates, max(1 << rows.bit_length(), 64))
