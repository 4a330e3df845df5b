"""From the spread that the models see to prediction limits that hold on real data.

The constants were set on the M3 competition's series; docs/autoforecast.md says how.
"""

from functools import lru_cache, partial

import numpy as np

from xlforecast.core.arrays import Array, known_values
from xlforecast.core.auto.cleaning import Cleaned
from xlforecast.core.auto.demand import period_limits
from xlforecast.core.auto.doubts import FEW_VALUES
from xlforecast.core.auto.ensemble import Ensemble
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.regression.effects import Effects
from xlforecast.core.auto.regression.terms import rows_in_year
from xlforecast.core.auto.scales import are_counts
from xlforecast.core.distributions import critical_value
from xlforecast.core.forecast import Bounds

_FREEDOM = 5
"""Student's t's degrees of freedom. Real errors have heavy tails, however long the series."""
_WIDTH = 0.77
"""About what turns a standard deviation into the scale of that t distribution."""
_GROWTH, _MOST_CYCLES = 0.17, 6
"""Patterns change in ways that no model foresees, so the spread grows by this power of the cycles ahead."""
_BREAK_CHANCE, _BREAK_MEMORY, _LARGEST_BREAK = 0.3, 0.4, 2.0
"""The chance that a new level change is undone, the years over which that chance fades, and the
most that undoing it counts for, as a share of the forecast. Chosen on simulated histories."""
_SKEW = 0.4
"""The most by which the limits of a series that cannot be negative move up, as a share of the margin."""
_GUESSED_SPREAD = 0.15
"""As a share of the value, where one value gives no way to measure it. It halves with each further one."""
_critical_value = lru_cache(critical_value)


def degrees_of_freedom(values: int) -> int:
    """Of the t distribution of a series' errors."""
    return min(max(values - 1, 2), _FREEDOM)


def t_limits(
    forecast: Array, scale: Array, freedom: int, floor: float, level: float, skew: float = _SKEW
) -> tuple[Array, Array]:
    """forecast ± t × scale. With a floor of 0, both limits lean up as they widen."""
    margin = _critical_value(level, freedom) * scale
    if floor < 0:
        return forecast - margin, forecast + margin
    lean = skew * margin * (margin / np.maximum(margin + forecast, 1e-300))
    return np.maximum(forecast - margin + lean, 0), forecast + margin + lean


def _cycle(masked: Masked, cleaned: Cleaned) -> int:
    """The rows over which unforeseen change builds up: about a year of months or a quarter of weeks."""
    if cleaned.layout.day:
        return 30 * cleaned.layout.day
    return 365 if masked.predictors.year > 200 else min(masked.open_seasons, 13)


def _least_spread(known: Array, horizon: int) -> Array:
    """A handful of values may fit a model closely by luck."""
    guess = _GUESSED_SPREAD * abs(known[-1]) / 2 ** (known.size - 1) if known.size < FEW_VALUES else 0.0
    return np.asarray(guess * np.sqrt(np.arange(1.0, horizon + 1)))


def _break_spread(masked: Masked, cleaned: Cleaned, forecast: Array) -> Array:
    """Breaks were taken out of the errors, but a series that has lately had them may have more."""
    anomalies, rows = cleaned.anomalies, cleaned.series.size
    memory = max(rows_in_year(masked.open_seasons, masked.predictors) * _BREAK_MEMORY, 6)
    rate = sum(
        min(abs(np.expm1(-max(size, -9))), _LARGEST_BREAK) ** 2 * np.exp((stop - rows) / memory)
        for _, stop, size in anomalies.changes
    )
    return np.asarray(
        np.abs(forecast)
        * np.sqrt(_BREAK_CHANCE * rate * np.minimum(np.arange(1, forecast.size + 1) / memory, 1))
    )


def _with_parameter_uncertainty(spread: Array, forecast: Array, effects: Effects, swings: float) -> Array:
    """Add the variance of the estimated effects, and the noise that fitting them took out of the past."""
    unit = forecast if effects.proportional else np.ones_like(forecast)
    absorbed = max(effects.noise**2 * (1 - swings) - (spread[0] / (unit[0] or np.inf)) ** 2, 0)
    return np.asarray(np.hypot(spread, unit * np.sqrt(absorbed + effects.variance)))


def prediction_bounds(
    masked: Masked,
    effects: Effects | None,
    cleaned: Cleaned,
    ensemble: Ensemble,
    forecast: Array,
    floor: float,
) -> Bounds:
    """The limits of the modelled rows."""
    known, horizon = known_values(cleaned.series), forecast.size
    if ensemble.demand:
        return partial(period_limits, ensemble.demand, are_counts(known, np.inf), forecast)
    spread = np.maximum(ensemble.spread[:horizon] * cleaned.unit, _least_spread(known, horizon))
    if cleaned.series.size - 1 in cleaned.anomalies.outliers:  # It may yet prove to be the new level.
        spread = np.hypot(spread, (cleaned.series[-1] - cleaned.restore(cleaned.values)[-1]) / 2)
    if cleaned.anomalies.changes:
        spread = np.hypot(spread, _break_spread(masked, cleaned, forecast))
    if effects and horizon:
        spread = _with_parameter_uncertainty(spread, forecast, effects, ensemble.swings)
    cycles = np.minimum(np.arange(1.0, horizon + 1) / _cycle(masked, cleaned), _MOST_CYCLES)
    scale = _WIDTH * (1 + cycles) ** _GROWTH * spread
    return partial(t_limits, forecast, scale, degrees_of_freedom(known.size), floor)
