"""The smoothing recursions, in error-correction form.

A constant may be a float, or an array of candidates that then all advance together. A missing value has no
error, so the forecast carries across it.
"""

from collections import deque
from collections.abc import Sequence
from math import isnan
from typing import Any, NamedTuple

import numpy as np

from xlforecast.core.arrays import Array

Number = Any
"""A float, or an array with one for each candidate."""
_LONG = 2_000
"""Past this length, single smoothing is quicker on whole arrays than one value at a time."""


class Constants(NamedTuple):
    """The share of an error that moves the level (α), the trend (αβ) and the season (γ)."""

    alpha: Number
    beta: Number = 0.0
    gamma: Number = 0.0
    damping: float = 1.0


class State(NamedTuple):
    """What a smoother remembers. The next period's season comes first."""

    level: Number
    trend: Number | None = None
    seasons: Sequence[Number] = ()
    multiplicative: bool = False


def _level_only(values: list[float], alpha: Number, level: Number) -> tuple[list[Number], State]:
    fitted = []
    for value in values:
        fitted.append(level)
        if not isnan(value):
            level = level + alpha * (value - level)
    return fitted, State(level)


def _level_at_once(values: Array, alpha: float, level: float) -> tuple[Array, State]:
    """The same recursion for one α, with whole arrays: each round doubles the past that a level holds."""
    known = ~np.isnan(values)
    moved, kept = np.where(known, alpha * (values - level), 0), 1 - alpha * known
    span = 1
    while span < values.size and kept[span:].max() > 1e-120:
        moved[span:] += kept[span:] * moved[:-span]
        kept[span:] = kept[span:] * kept[:-span]
        span *= 2
    levels = level + np.concatenate([[0.0], moved])
    return levels[:-1], State(float(levels[-1]))


def _trended(values: list[float], constants: Constants, state: State) -> tuple[list[Number], State]:
    alpha, damping, trend_gain = constants.alpha, constants.damping, constants.alpha * constants.beta
    level: Number = state.level
    trend: Number = state.trend
    fitted = []
    for value in values:
        trend = damping * trend
        level = level + trend
        fitted.append(level)
        if not isnan(value):
            error = value - level
            level = level + alpha * error
            trend = trend + trend_gain * error
    return fitted, State(level, trend)


def _seasonal(values: list[float], constants: Constants, state: State) -> tuple[list[Number], State]:
    alpha, beta, gamma, damping = constants
    level: Number = state.level
    trend: Number = state.trend
    seasons, multiplicative, trend_gain = deque(state.seasons), state.multiplicative, alpha * beta
    fitted = []
    for value in values:
        trend = damping * trend
        level = level + trend
        season = seasons.popleft()
        forecast = level * season if multiplicative else level + season
        fitted.append(forecast)
        if not isnan(value):
            error = season_error = value - forecast
            if multiplicative:
                error, season_error = error / season, error / level
            level = level + alpha * error
            trend = trend + trend_gain * error
            season = season + gamma * season_error
        seasons.append(season)
    return fitted, State(level, trend, list(seasons), multiplicative)


def smooth(values: Array, constants: Constants, start: State) -> tuple[Array, State]:
    """The one-step forecasts (a column for each candidate, if there are several) and the final state."""
    start = start._replace(level=start.level + 0 * (constants.alpha + constants.beta + constants.gamma))
    if start.trend is None:
        if values.size > _LONG and isinstance(start.level, float):
            return _level_at_once(values, constants.alpha, start.level)
        fitted, final = _level_only(values.tolist(), constants.alpha, start.level)
    elif not start.seasons:
        fitted, final = _trended(values.tolist(), constants, start)
    else:
        try:
            fitted, final = _seasonal(values.tolist(), constants, start)
        except ZeroDivisionError:  # A multiplicative level or season of exactly 0.
            fitted, final = [np.inf] * len(values), start
    return np.array(fitted, dtype=np.float64), final


def trend_steps(damping: float, horizon: int) -> Array:
    """φ + φ² + … + φʰ for each lead h: how many periods' worth of trend it adds."""
    return np.cumsum(damping ** np.arange(1.0, horizon + 1))


def project(state: State, damping: float, horizon: int) -> tuple[Array, Array]:
    """The future level with its trend, and the forecast that adds the season to it."""
    levels = state.level + (state.trend or 0.0) * trend_steps(damping, horizon)
    if not state.seasons:
        return levels, levels
    seasons = np.array(state.seasons)[np.arange(horizon) % len(state.seasons)]
    return levels, levels * seasons if state.multiplicative else levels + seasons
