"""The last stage: from the ensemble's forecast of a cleaned series back to the user's rows and units."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array
from xlforecast.core.auto import wording
from xlforecast.core.auto.cleaning import Cleaned
from xlforecast.core.auto.doubts import far_forecast, history_notes
from xlforecast.core.auto.ensemble import Ensemble
from xlforecast.core.auto.findings import Direction, Effect, Pattern, Role
from xlforecast.core.auto.intervals import prediction_bounds
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.models.interface import Demand, SeriesKind
from xlforecast.core.auto.regression.effects import Effects
from xlforecast.core.forecast import Bounds, Forecast
from xlforecast.core.notes import ModelNote, Note

_MOST_BORROWED = 0.3
"""A growth rate that is borrowed from the table moves the log of a forecast by this much at most."""


class Prepared(NamedTuple):
    """The results of the stages that come before the models."""

    masked: Masked
    effects: Effects | None
    cleaned: Cleaned

    def placed(self, values: Array) -> Array:
        """Every row past and future, from the modelled ones: with effects, and 0 where it is bound to be."""
        masked = self.masked
        placed = np.zeros(masked.closed.size)
        restored = self.effects.restored(values) if self.effects else values
        placed[masked.rows[: values.size]] = np.maximum(restored, masked.floor)
        placed[masked.closed] = 0
        return placed


class EffectErrors(NamedTuple):
    """The error of the estimated effects in each forecast, which no past error can show."""

    variance: Array
    covariance: Array
    """Its mean covariance with those of the forecasts before it."""


@dataclass(frozen=True, eq=False)
class AutoForecast:
    """A forecast, and what was found on the way to it."""

    result: Forecast
    masked: Masked
    pattern: Pattern
    effects: tuple[Effect, ...]
    """What each holiday and driver does."""
    responses: Array
    """How much of a one-step error is still there at each modelled lead."""
    demand: Demand | None
    """The latest state, if the series is intermittent."""
    effect_errors: EffectErrors


def _borrowed_growth(prepared: Prepared, ensemble: Ensemble) -> Array | None:
    """For each lead, the factor that draws the series' own rate of growth towards its table's."""
    (usual, pull), layout = prepared.masked.predictors.growth, prepared.cleaned.layout
    if not pull or not (layout.positive or layout.kind is SeriesKind.INTERMITTENT):
        return None
    own = ensemble.growth / max(ensemble.forecast[: layout.period].mean(), 1e-9)
    lag = ensemble.demand.age if ensemble.demand else 0.0
    leads = np.minimum(lag + np.arange(1, prepared.masked.horizon + 1), layout.rows / 2)
    return np.asarray(np.exp(np.clip(pull * (usual - own) * leads, -_MOST_BORROWED, _MOST_BORROWED)))


def _pattern(ensemble: Ensemble, period: int, roles: tuple[Role, ...]) -> Pattern:
    """A trend counts if a season of it is half the one-step noise, and a season if it is a quarter."""
    noise, direction = (
        ensemble.spread[0] + 1e-12,
        Direction.RISING if ensemble.growth > 0 else Direction.FALLING,
    )
    is_trended = abs(ensemble.growth) * min(max(period, 4), 24) > noise / 2
    is_seasonal = bool(ensemble.seasonal_size > noise / 4)
    return Pattern(direction if is_trended else Direction.FLAT, is_seasonal, roles)


def _placed_limits(
    bounds: Bounds, effects: Effects | None, start: int, order: NDArray[np.intp], floor: float, level: float
) -> tuple[Array, Array]:
    """`order` gives each future row's place among the modelled ones, or −1 if it is bound to be 0."""
    restored = (effects.restored(each, start) if effects else each for each in bounds(level))
    lower, upper = (np.append(np.maximum(each, floor), 0)[order] for each in restored)
    return lower, upper


def _placed_bounds(bounds: Bounds, masked: Masked, effects: Effects | None) -> Bounds:
    if (
        not effects
        and not masked.closed.any()
        and masked.values.size == masked.actual.size
        and masked.rows.size == masked.closed.size
    ):
        return bounds
    order, past = np.full(masked.closed.size, -1), masked.values.size
    order[masked.rows[past:]] = np.arange(masked.horizon)
    order[masked.closed] = -1
    return partial(_placed_limits, bounds, effects, past, order[masked.actual.size :], masked.floor)


def _effect_errors(masked: Masked, effects: Effects | None, path: Array) -> EffectErrors:
    errors = np.zeros((2, path.size))
    if effects:
        future = masked.rows[masked.values.size :]
        units = path[future] if effects.proportional else np.ones(future.size)
        earlier = (units.cumsum() - units) / np.arange(units.size).clip(1)
        errors[:, future] = effects.variance * units**2, effects.covariance * units * earlier
    return EffectErrors(*errors[:, masked.actual.size :])


def restore(prepared: Prepared, ensemble: Ensemble, level: float) -> AutoForecast:
    """Undo the cleaning, the regression and the mask, in that order."""
    masked, effects, cleaned = prepared
    roles = effects.roles if effects else ()
    # What is left after effects in amounts may well be negative.
    floor = -np.inf if effects and roles and not effects.proportional else masked.floor
    forecast = np.maximum(cleaned.restore(ensemble.forecast[: masked.horizon]), floor)
    if (growth := _borrowed_growth(prepared, ensemble)) is not None:
        forecast *= growth
    bounds = prediction_bounds(masked, effects, cleaned, ensemble, forecast, floor)
    path = prepared.placed(np.append(np.maximum(cleaned.restore_past(ensemble.fitted), floor), forecast))
    path[: masked.rows[0] if masked.has_stopped else masked.first + 1] = path[masked.rows[0]] = np.nan

    notes = history_notes(masked, effects, cleaned)
    if borrowed := wording.borrowed(Role.COMMON in roles, growth is not None):
        notes.append(Note(ModelNote.BORROWED, detail=borrowed))
    notes = [note.moved(masked.rows.__getitem__) for note in (*notes, *(effects.notes if effects else ()))]
    notes += far_forecast(masked.actual, path[masked.actual.size :])
    pattern, past = _pattern(ensemble, masked.period, roles), masked.actual.size
    method, parameters = wording.describe(masked, cleaned.layout.kind, ensemble, pattern, notes)
    bounds = _placed_bounds(bounds, masked, effects)
    result = Forecast(
        method, masked.actual, path[:past], path[past:], bounds, parameters, level, notes=tuple(notes)
    )
    sizes = {each.cause: each for each in (*(effects.sizes if effects else ()), *masked.closures)}
    return AutoForecast(
        result,
        masked,
        pattern,
        tuple(sizes.values()),
        ensemble.responses,
        ensemble.demand,
        _effect_errors(masked, effects, path),
    )
