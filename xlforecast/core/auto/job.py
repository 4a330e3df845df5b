"""One series on its way through the automatic forecast."""

from functools import partial, reduce
from operator import or_

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlforecast.core.arrays import Array, Mask, interpolate, known_span, pad
from xlforecast.core.auto import wording
from xlforecast.core.auto.blend import Blend
from xlforecast.core.auto.closures import closures
from xlforecast.core.auto.effects import Effects, find_effects
from xlforecast.core.auto.findings import Effect, Pattern, Role
from xlforecast.core.auto.intermittent import intermittent, is_intermittent
from xlforecast.core.auto.intervals import blend_bounds
from xlforecast.core.auto.intraday import FEWEST_DAYS, intraday
from xlforecast.core.auto.preparation import Prepared, active_rows, prepare
from xlforecast.core.auto.terms import Predictors, without_dates
from xlforecast.core.checks import as_series, require_count
from xlforecast.core.errors import InputError
from xlforecast.core.forecast import Bounds, Forecast
from xlforecast.core.notes import ModelNote, Note
from xlforecast.core.season_length import given_or_found

_GUESSED_SPREAD = 0.15
"""As a share of the value, where one value gives no way to measure it. It halves with each further one."""
_MOST_BORROWED = 0.3
_LASTING = 0.2
"""The share of an error that stays in the level, where no model measures it."""


class Job:
    """`start` gives the forecast at once, or what to fit; `finish` makes the forecast from that fit.

    The models see only `series`: the rows that are not bound to be 0, without their effects.
    """

    def __init__(
        self,
        values: ArrayLike,
        period: int | None,
        horizon: int,
        level: float,
        given: Predictors | None = None,
    ) -> None:
        whole = as_series(values)
        require_count(whole, 1, "a forecast")
        start, stop = known_span(whole)
        stop = (
            whole.size if given else stop
        )  # The predictors' future starts after the last row, known or not.
        self.actual, self.level, self.size = whole[:stop], level, stop + horizon
        self.period = given_or_found(period, whole[start:stop])
        predictors = given or without_dates(self.period, stop, horizon)
        series = _without_ignored(self.actual, predictors.ignored)
        self.closures, predictors = closures(series, self.period, predictors)
        self.closed: Mask = reduce(or_, self.closures.values(), np.zeros(self.size, dtype=bool))
        series = np.where(self.closed[:stop], np.nan, series) if self.closures else series
        first, last = known_span(series)
        active, self.open_seasons = active_rows(series[first:last], self.period, self.size - last)
        self.rows = first + np.flatnonzero(active)
        """The place of each row that is modelled, past and future."""
        self.given = series[self.rows[self.rows < last]]
        self.first, self.horizon = first, self.rows.size - self.given.size
        self.widening = 1 + _LASTING**2 * np.arange(horizon)
        """How the variance of the errors grows with the lead, which shows how long an error lasts."""
        self.pattern = Pattern()
        self.floor = 0.0 if np.fmin.reduce(self.given) >= 0 else -np.inf
        is_whole = self.rows.size == self.size
        self.predictors = (
            predictors if is_whole else predictors.rows(self.rows, self.open_seasons / self.period)
        )
        self.effects = find_effects(self.given, self.open_seasons, self.predictors)
        self.borrowed = ["the calendar's pattern"] * bool(self.effects and Role.COMMON in self.effects.roles)
        self.series = self._without_effects(self.given)
        self.known = self.series[self.series == self.series]

    def _without_effects(self, series: Array) -> Array:
        if not self.effects:
            return series
        series = self.effects.removed(series)
        for shock in self.effects.shocks:
            series[shock.start : shock.stop] = np.nan
        return series

    @property
    def sizes(self) -> tuple[Effect, ...]:
        """What each holiday and driver does."""
        found = {each.cause: each for each in (self.effects.sizes if self.effects else ())}
        return tuple((found | {each.cause: each for each in self.closures}).values())

    def prepared(self) -> Prepared | None:
        """The series as the smoothing models take it; None if it is too short, flat or sparse for them."""
        if self._is_bare or is_intermittent(self.series, self.open_seasons):
            return None
        is_yearly = self.effects and Role.YEAR in self.effects.roles
        cycle = self.day * self.predictors.week or self.open_seasons
        return prepare(self.series, self.open_seasons, cycle, self.predictors.year if is_yearly else 0)

    @property
    def _is_bare(self) -> bool:
        return bool(self.known.size < 3 or self.known.min() == self.known.max())

    def start(self) -> Forecast | Prepared:
        """A finished forecast if the series needs no blend."""
        if not (prepared := self.prepared()):
            return self._without_blend()
        if day := self.day:
            parts = prepared.values, prepared.ignored, day, self.predictors.week
            return self.finish(prepared, intraday(*parts, max(self.horizon, 1), prepared.positive))
        return prepared

    @property
    def day(self) -> int:
        """The rows that are modelled in each day, if there are several, and enough days; otherwise 0."""
        day = self.predictors.day
        return day if day > 1 and self.series.size >= FEWEST_DAYS * day else 0

    def notes(self) -> tuple[Note, ...]:
        """What the forecast would say, without making it."""
        if prepared := self.prepared():
            found = wording.doubts(prepared, self.given, self.effects, self.day * self.predictors.week)
            return tuple(note.moved(self.rows.__getitem__) for note in found)
        return self._without_blend().notes

    def expected(self) -> Array:
        """The past as the models see it, with a likely value in each row that they do not."""
        if prepared := self.prepared():
            values = prepared.restore_past(prepared.values)
        elif self._is_bare:
            values = interpolate(self.series)
        else:
            values = np.full(self.series.size, np.mean(np.minimum(self.known, np.sort(self.known)[-2])))
        return self._placed(values, 0)[: self.actual.size]

    def _without_blend(self) -> Forecast:
        if self._is_bare:
            return self._in_place(self._last_value())
        return self._in_place(intermittent(self.series, self.period, self._growth(0), self.level))

    @property
    def _cycle(self) -> int:
        """The rows over which unforeseen change builds up: about a year of months or a quarter of weeks."""
        if self.day:
            return 30 * self.day
        return 365 if self.predictors.year > 200 else min(self.open_seasons, 13)

    def _growth(self, own: float) -> Array:
        """For each lead, the factor that draws the series' `own` rate of growth towards its table's."""
        usual, pull = self.predictors.growth
        leads = np.minimum(np.arange(1, self.horizon + 1), self.series.size / 2)
        self.borrowed += ["the trend"] * (pull > 0)
        return np.asarray(np.exp(np.clip(pull * (usual - own) * leads, -_MOST_BORROWED, _MOST_BORROWED)))

    def _least_spread(self) -> Array:
        """A handful of values may fit a model closely by luck."""
        count = self.known.size
        guess = _GUESSED_SPREAD * abs(self.known[-1]) / 2 ** (count - 1) if count < wording.FEW else 0.0
        return np.asarray(guess * np.sqrt(np.arange(1.0, self.horizon + 1)))

    def _last_value(self) -> Forecast:
        """For one or two values, or a constant."""
        first, last = self.known[[0, -1]]
        forecast, fitted = np.full(self.horizon, last), pad(np.full(self.series.size - 1, first), 1)
        wander = abs(last - first) * np.sqrt(np.arange(1.0, self.horizon + 1) / max(self.series.size - 1, 1))
        spread = np.maximum(wander, self._least_spread())
        bounds = blend_bounds(forecast, spread, self.period, self.known.size, self.floor)
        method, parameters = wording.last_value(self.known, self.period)
        notes = tuple(wording.too_few(self.known.size))
        return Forecast(method, self.series, fitted, forecast, bounds, parameters, self.level, notes=notes)

    def finish(self, prepared: Prepared, blend: Blend) -> Forecast:
        """The forecast from the blend of what `start` prepared."""
        floor = (
            self.floor if not self.effects or self.effects.proportional or not self.effects.roles else -np.inf
        )
        forecast = np.maximum(prepared.restore(blend.forecast[: self.horizon]), floor)
        if prepared.positive and self.predictors.growth[1]:
            forecast *= self._growth(blend.growth / max(blend.forecast[: prepared.period].mean(), 1e-9))
        fitted = np.maximum(prepared.restore_past(blend.fitted), floor)
        fitted[0] = np.nan
        spread = np.maximum(blend.spread[: self.horizon] * prepared.unit, self._least_spread())
        if self.series.size - 1 in prepared.breaks.outliers:  # It may yet prove to be the new level.
            spread = np.hypot(spread, (self.series[-1] - prepared.restore(prepared.values)[-1]) / 2)
        if self.effects:
            spread = _with_doubt(spread, forecast, self.effects)
        bounds = blend_bounds(forecast, spread, self._cycle, self.known.size, floor)
        self.widening = blend.widening
        self.pattern = blend.pattern(self.period)
        method, parameters = wording.blended(blend, self.period)
        notes = tuple(wording.doubts(prepared, self.given, self.effects, self.day * self.predictors.week))
        return self._in_place(
            Forecast(method, self.series, fitted, forecast, bounds, parameters, self.level, notes=notes)
        )

    def _placed(self, values: Array, start: int) -> Array:
        """Every row past and future, from the modelled ones: with effects, and 0 where it is bound to be."""
        placed = np.zeros(self.size)
        restored = self.effects.restored(values, start) if self.effects else values
        placed[self.rows[start : start + values.size]] = np.maximum(restored, self.floor)
        placed[self.closed] = 0
        return placed

    def _in_place(self, result: Forecast) -> Forecast:
        """The models' result, back on the user's rows."""
        past, method, parameters = self.actual.size, result.method, dict(result.parameters)
        path = self._placed(np.concatenate([result.fitted, result.forecast]), 0)
        path[: self.first + 1] = np.nan
        notes, bounds = result.notes, result.bounds
        if self.rows.size < self.size - self.first:
            left_out = self.size - self.first - self.rows.size
            parameters |= wording.zeros_left_out(left_out, self.period - self.open_seasons)
        if self.borrowed:
            notes += (Note(ModelNote.BORROWED, detail=" and ".join(self.borrowed)),)
        if self.effects:
            notes += self.effects.notes
            seasonal = self.pattern.seasonal or Role.YEAR in self.effects.roles
            self.pattern = Pattern(self.pattern.trend, seasonal, self.effects.roles)
            method, parameters = wording.with_effects(method, parameters, self.effects.roles)
        if self.effects or self.horizon != self.size - past or self.closures or "Zeros" in parameters:
            order = np.full(self.size, -1)
            order[self.rows[self.given.size :]] = np.arange(self.horizon)
            order[self.closed] = -1
            bounds = partial(_placed_limits, bounds, self.effects, self.given.size, order[past:], self.floor)
        notes = tuple(note.moved(self.rows.__getitem__) for note in notes)
        parameters |= wording.note(notes)
        return Forecast(
            method, self.actual, path[:past], path[past:], bounds, parameters, self.level, notes=notes
        )


def _without_ignored(series: Array, ignored: Mask | None) -> Array:
    if ignored is None:
        return series
    series = np.where(ignored[: series.size], np.nan, series)
    if np.isnan(series).all():
        raise InputError("ignore covers every value: leave some to forecast from")
    return series


def _with_doubt(spread: Array, forecast: Array, effects: Effects) -> Array:
    """Effects are estimates, and taking them out of the past took some of its noise too."""
    if not spread.size:
        return spread
    unit = forecast if effects.proportional else np.ones_like(forecast)
    hidden = np.sqrt(max(effects.noise**2 - (spread[0] / (unit[0] or np.inf)) ** 2, 0) + effects.variance)
    return np.asarray(np.hypot(spread, unit * hidden))


def _placed_limits(
    bounds: Bounds, effects: Effects | None, start: int, order: NDArray[np.intp], floor: float, level: float
) -> tuple[Array, Array]:
    """`order` gives each future row's place among the modelled ones, or −1 if it is bound to be 0."""
    restored = (effects.restored(each, start) if effects else each for each in bounds(level))
    lower, upper = (np.append(np.maximum(each, floor), 0)[order] for each in restored)
    return lower, upper
