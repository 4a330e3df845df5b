"""Dated forecasts for many series: the work shared by FORECASTTABLE and the forecast command."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlforecast.core.arrays import Array, Mask, pad
from xlforecast.core.auto.cleanseries import set_aside_rows
from xlforecast.core.auto.findings import Effect, Pattern
from xlforecast.core.auto.masking import Masked, mask
from xlforecast.core.auto.models.interface import Demand
from xlforecast.core.auto.pipeline import run
from xlforecast.core.auto.regression.terms import Predictors
from xlforecast.core.auto.restoring import AutoForecast, EffectErrors
from xlforecast.core.ceiling import capped
from xlforecast.core.checks import check_level, whole_number
from xlforecast.core.errors import InputError
from xlforecast.core.forecast import Bounds
from xlforecast.core.limits import MAX_CELLS, MAX_HORIZON
from xlforecast.core.notes import ModelNote, Note
from xlforecast.dated import pooling
from xlforecast.dated.calendar import calendar_predictors, days_of
from xlforecast.dated.effects import weekday_effects
from xlforecast.dated.histories import History
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.notes import DataNote, worded
from xlforecast.dated.steps import DAY, Integers, MonthStep, NumberedStep, Step, month_starts, months_of
from xlforecast.dated.workers import in_processes
from xlforecast.parsing.numbering import YEARS

COLUMNS = ("Date", "Forecast", "Lower", "Upper", "Method", "Note")
KEY = "Key"

Progress = Callable[[int], None]
"""Is told how many more series are done."""
Span = tuple[int, int]
"""A first time, and the time at which the span is over."""

_HORIZON_WITHOUT_SEASON = 6
_END_OF_DATES = int(month_starts(np.array([(10_000 - 1970) * 12]))[0])
_VALUES_IN_TASK, _OVERHEAD = 40_000, 100
"""About half a second's work, where each series costs as much again as this many values."""
_TASKS_EACH = 3
"""Less work than this would not repay the start of a process."""
_LATEST = 50_000
"""A forecast rests on this many of the latest periods, or on three seasons if that is more."""


@dataclass(frozen=True)
class Request:
    """What to forecast. The dates settle whatever is None."""

    horizon: int | None = None
    level: float = 0.95
    period: int | None = None
    holidays: Holidays | None = None
    ignore: tuple[Span, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", check_level(self.level))
        for name in ("horizon", "period"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_number(name, getattr(self, name), 1, MAX_HORIZON))

    def season(self, step: Step) -> int:
        """The season length for series on a step."""
        return self.period or step.season

    def lead(self, step: Step) -> int:
        """The horizon for series on a step: one season, unless it was given."""
        season = self.season(step) if self.season(step) > 1 else step.season
        return self.horizon or (season if season > 1 else _HORIZON_WITHOUT_SEASON)

    def horizon_of(self, history: History) -> int:
        """One series' horizon. With drivers it is as far as they go, and a missing one is an error."""
        if not history.drivers:
            return self.lead(history.step)
        rows = history.values.size
        return history.drivers.horizon(rows, self.horizon, history.date) or history.drivers.horizon(
            rows, 1, history.date
        )


@dataclass(frozen=True, eq=False)
class DatedForecast:
    """One series and its forecast."""

    history: History
    season: int
    times: Integers
    forecast: Array
    lower: Array
    upper: Array
    method: str
    notes: tuple[Note, ...]
    pattern: Pattern
    effects: tuple[Effect, ...]
    """What each holiday and driver does."""
    mended: Mask
    """The past periods that were missing, ignored or set aside."""
    errors: Array
    """The one-step error of each past period. It is NaN where there is none, or the period was missing,
    ignored or in a passing shock. Single outliers keep theirs, since such peaks come again."""
    modelled: Integers
    """The places of the periods, past and future, that are not bound to be 0."""
    responses: Array
    """How much of a one-step error is still there at each of those leads."""
    demand: Demand | None
    """The chance and size of a demand, if it is a slow mover."""
    effect_errors: EffectErrors
    level: float
    bounds: Bounds

    def interval(self, level: float) -> tuple[Array, Array]:
        """The lower and upper prediction limits at any level."""
        return self.bounds(check_level(level))

    @property
    def note(self) -> str:
        """All the notes as one text."""
        return "; ".join(worded(self.notes, self.history.numbering))

    def said(self, doubts: bool) -> list[str]:
        """The doubts in words, or else the other notes."""
        return worded((note for note in self.notes if note.is_doubt == doubts), self.history.numbering)


def _rows(each: History | InputError, request: Request) -> int:
    if isinstance(each, InputError):
        return 1
    return (
        request.horizon or max(len(each.drivers.values) - each.values.size, 1)
        if each.drivers
        else request.lead(each.step)
    )


def count_rows(series: Sequence[History | InputError], request: Request) -> int:
    """The most rows that the table can have below its header. A series that cannot be forecast has one."""
    return sum(_rows(each, request) for each in series)


def _check_size(series: Sequence[History | InputError], request: Request) -> None:
    rows, limit = count_rows(series, request), MAX_CELLS // (len(COLUMNS) + 1)
    if rows > limit:
        problem = f"the table would have {rows:,} rows, and the limit is {limit:,}"
        raise InputError(f"{problem}: shorten the horizon or give fewer series")
    for step, end in {(each.step, each.end) for each in series if isinstance(each, History)}:
        last = step.times(np.array([end + request.lead(step) - 1]))[0]
        if last >= _END_OF_DATES and not (isinstance(step, NumberedStep) and step.numbering != YEARS):
            raise InputError(f"horizon is {request.lead(step):,}, which runs past the year 9999: shorten it")


def _ignored(step: Step, periods: Integers, ignore: Sequence[Span]) -> Mask:
    """The periods that overlap any of the spans."""
    starts, ends = (each * DAY for each in days_of(step, periods))
    if starts.size > 1 and (np.diff(starts) == 0).any():
        starts = step.times(periods)
        ends = starts + 1
    firsts, lasts = np.sort(np.array(ignore).T)
    return np.asarray(firsts.searchsorted(ends) > lasts.searchsorted(starts, side="right"))


def _calendar(request: Request, history: History, first: int, past: int, horizon: int) -> Predictors:
    step, predictors = history.step, Predictors()
    if not history.numbering:
        predictors = calendar_predictors(step, first, past, horizon, request.season(step), request.holidays)
    if not request.ignore:
        return predictors
    return replace(
        predictors, ignored=_ignored(step, np.arange(first, first + past + horizon), request.ignore)
    )


def _skipped(history: History, request: Request) -> int:
    return max(history.values.size - max(_LATEST, 3 * request.season(history.step)), 0)


def _masked(history: History, request: Request, pool: pooling.Pool | None) -> Masked:
    horizon, skipped = request.horizon_of(history), _skipped(history, request)
    values = history.observed[skipped:]
    first, rows = history.first + skipped, values.size + horizon
    values = values / history.exposure(first, values.size)
    predictors = _calendar(request, history, first, values.size, horizon)
    if history.drivers:
        predictors = replace(predictors, drivers=history.drivers.rows(slice(skipped, skipped + rows)))
    if pool:
        predictors = pool.lend(history, first, rows, predictors)
    return mask(values, request.season(history.step), horizon, predictors)


def _holiday_doubts(history: History, holidays: Holidays, masked: Masked, times: Integers) -> Iterator[Note]:
    """Holidays that were asked for must not go unused without a word."""
    if history.numbering or (isinstance(history.step, MonthStep) and history.step.length > 6):
        detail = "periods that have no dates" if history.numbering else "yearly data"
        yield Note(DataNote.HOLIDAYS_UNUSED, detail=detail, is_doubt=True)
        return
    first, last = (months_of(np.array([history.times[0], times[-1]])) // 12 + 1970).tolist()
    if lacking := holidays.uncovered(first, last):
        yield Note(DataNote.HOLIDAYS_UNKNOWN, detail=f"{lacking[0]} lacks {lacking[1]}", is_doubt=True)
    seen = any(
        (rows[: masked.values.size] & ~np.isnan(masked.values)).any() for _, rows in masked.predictors.events
    )
    if not (seen or masked.closures) and (
        masked.predictors.events or not isinstance(history.step, MonthStep)
    ):
        yield Note(DataNote.HOLIDAYS_UNSEEN, is_doubt=True)


def _scaled(bounds: Bounds, factors: Array | float, level: float) -> tuple[Array, Array]:
    lower, upper = bounds(level)
    return lower * factors, upper * factors


def _dated(history: History, request: Request, auto: AutoForecast) -> DatedForecast:
    result = capped(auto.result, history.ceiling)
    skipped, step, times = _skipped(history, request), history.step, history.future(result.forecast.size)

    def time(row: int) -> int:
        return int(step.times(np.array([history.first + row]))[0])

    ahead, past = (
        history.exposure(history.end, times.size),
        history.exposure(history.first, history.values.size),
    )
    lower, upper = result.interval()
    bounds = partial(_scaled, result.bounds, ahead)
    mended, notes = ~history.is_observed, list(history.notes)
    if request.ignore:
        ignored = _ignored(step, np.arange(history.first, history.end), request.ignore)
        mended |= ignored
        done = Note(DataNote.IGNORED, time(int(ignored.argmax())), count=int(ignored.sum()), unit=step.unit)
        notes.append(done if ignored.any() else Note(DataNote.NONE_IGNORED, is_doubt=True))
    if request.holidays:
        notes += _holiday_doubts(history, request.holidays, auto.masked, times)
    errors = pad(result.errors, skipped, history.values.size - skipped - result.actual.size) * past
    errors[mended] = np.nan
    for note in result.notes:
        mended[skipped:][set_aside_rows(note)] = True
        if note.kind is ModelNote.SHOCK:
            errors[skipped:][set_aside_rows(note)] = np.nan
        notes.append(replace(note, unit=step.unit).moved(lambda row: time(skipped + row)))
    return DatedForecast(
        history,
        auto.masked.period,
        times,
        result.forecast * ahead,
        lower * ahead,
        upper * ahead,
        result.method,
        tuple(sorted(notes, key=lambda note: not note.is_doubt)),
        auto.pattern,
        (*auto.effects, *weekday_effects(history, mended)),
        mended,
        errors,
        skipped + auto.masked.rows,
        auto.responses,
        auto.demand,
        EffectErrors(*(each * np.square(ahead) for each in auto.effect_errors)),
        request.level,
        bounds,
    )


def _forecast_some(
    request: Request, pools: Mapping[Step, pooling.Pool], series: Sequence[History]
) -> list[DatedForecast | InputError]:
    results: dict[int, DatedForecast | InputError] = {}
    for index, outcome in run(
        (partial(_masked, each, request, pools.get(each.step)) for each in series), request.level
    ):
        results[index] = (
            outcome if isinstance(outcome, InputError) else _dated(series[index], request, outcome)
        )
    return [results[index] for index in range(len(series))]


def _pools(series: Sequence[History], request: Request) -> dict[Step, pooling.Pool]:
    members: dict[Step, list[History]] = {}
    for each in series:
        members.setdefault(each.step, []).append(each)
    return {
        step: pooling.Pool(
            alike,
            request.season(step),
            max(_rows(each, request) for each in alike),
            partial(_calendar, request, alike[0]),
        )
        for step, alike in members.items()
        if len(alike) >= pooling.FEWEST and not alike[0].numbering
    }


def forecast_histories(
    series: Sequence[History | InputError],
    request: Request,
    progress: Progress | None = None,
    workers: int = 1,
) -> list[DatedForecast | InputError]:
    """Forecast each series from its own last period. One that cannot be forecast keeps its error.

    A large table is shared among up to `workers` processes, which changes no number.
    """
    _check_size(series, request)
    usable = [each for each in series if isinstance(each, History)]
    size = sum(each.values.size + _OVERHEAD for each in usable)
    count = max(_VALUES_IN_TASK * len(usable) // max(size, 1), 1)
    tasks = [usable[start : start + count] for start in range(0, len(usable), count)]
    work, workers = (
        partial(_forecast_some, request, _pools(usable, request)),
        min(workers, len(tasks) // _TASKS_EACH),
    )
    results: list[DatedForecast | InputError] = []
    for some in in_processes(work, tasks, workers) if workers > 1 else map(work, tasks):
        results += some
        if progress:
            progress(len(some))
    ordered = iter(results)
    return [next(ordered) if isinstance(each, History) else each for each in series]
