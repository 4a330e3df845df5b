"""Where a span such as a financial year will land: its actuals so far, plus the forecast for the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.errors import InputError
from xlforecast.core.notes import counted
from xlforecast.dated.calendar import days_of
from xlforecast.dated.completeness import is_long, regular_step
from xlforecast.dated.forecasts import DatedForecast, Span
from xlforecast.dated.histories import History
from xlforecast.dated.notes import DataNote
from xlforecast.dated.steps import DAY, Integers, Step
from xlforecast.planning.periods import Periods
from xlforecast.planning.series import Series
from xlforecast.planning.tables import Run
from xlforecast.planning.totals import weighted_sum


class Landing(NamedTuple):
    """For a level, the first three are averages: so far, from now on, and over the whole span."""

    actual: float
    remaining: float
    landing: float
    lower: float
    upper: float
    target: float
    chance: float
    """That of reaching the target; NaN without one."""


@dataclass(frozen=True, eq=False)
class Part:
    """What one series brings to a span."""

    forecast: DatedForecast
    actual: float
    known: int
    """How many periods the actual is the sum of."""
    weights: Array
    """How much of each lead lies in the span."""
    gaps: int
    """Past periods in the span that have no value."""

    @property
    def scale(self) -> float:
        """What turns a sum over the span into a level's average."""
        return 1 / (self.known + self.weights.sum() or 1) if self.forecast.history.is_level else 1.0


def leads_needed(histories: Sequence[History | InputError], span: Span) -> int:
    """The horizon that reaches the end of a span, for all but series that stopped long ago."""
    ends = [(each.step, each.end) for each in histories if isinstance(each, History)]
    leads = {
        (step, end): int(step.locate(np.array([Periods(step).whole(span)[1] - 1]))[0][0]) + 1 - end
        for step, end in set(ends)
    }
    needed = np.clip([leads[each] for each in ends] or [1], 1, None)
    return int(min(needed.max(), 2 * np.median(needed) + 12))


def _by_period(forecast: DatedForecast, span: Span) -> Part:
    """A period counts whole, if its date lies in the span."""
    history = forecast.history
    start, stop = Periods(history.step).whole(span)
    past, ahead = ((start <= times) & (times < stop) for times in (history.times, forecast.times))
    known = past & history.is_observed
    gaps = int(past.sum() - known.sum())
    return Part(
        forecast, float(history.values[known].sum()), int(known.sum()), ahead.astype(np.float64), gaps
    )


def _by_day(forecast: DatedForecast, span: Span, actual: float, known_until: int) -> Part:
    """Where rows were rolled up, they give the actual, and a period counts for the days that are left."""
    history = forecast.history
    edges = history.future(forecast.times.size + 1)
    weights = np.diff(edges.clip(min(max(span[0], known_until), span[1]), span[1])) / np.diff(edges)
    return Part(forecast, actual, 0, weights, 0)


def _known_until(times: Integers, step: Step) -> int:
    """When the rows that were rolled up to a step run out: at the end of their last day, week or month."""
    if (own := regular_step(times)) and is_long(own):
        return int(days_of(own, own.locate(times[-1:])[0])[1][0]) * DAY
    return int(times[-1] if step.unit == "day" else (times[-1] // DAY + 1) * DAY)


class Outlook:
    """A run's series over one span. If its horizon is too short, they are forecast again."""

    def __init__(self, run: Run, span: Span) -> None:
        self.run, self.span, records = run, span, run.records
        longer = run.reaching(leads_needed(run.histories, span))
        has_value = ~np.isnan(records.values)
        inside = has_value & (span[0] <= records.times) & (records.times < span[1])
        amounts = None if run.options.aggregate == "count" else records.values[inside]
        sums = np.bincount(records.series[inside], amounts, records.count).tolist()
        kinds = {note.kind for note in run.notes}
        self.is_rolled_up = not kinds.isdisjoint([DataNote.ROLL_UP_ZEROS, DataNote.ROLL_UP_GAPS])
        known_until = (
            _known_until(np.unique(records.times[has_value]), run.window[0]) if self.is_rolled_up else 0
        )
        self.parts: dict[Series, Part] = {}
        self.stopped: set[Series] = set()
        """Nothing more is expected of these, but their actuals count."""
        for series, again, total in zip(run.series, longer.series, sums, strict=True):
            if series in run.failures:
                continue
            if isinstance(forecast := again.outcome, InputError):
                raise forecast
            history = forecast.history
            is_by_day = self.is_rolled_up and not history.is_level and history.step.unit != "working day"
            part = _by_day(forecast, span, total, known_until) if is_by_day else _by_period(forecast, span)
            if run.hierarchy.has_stopped(series) or history.future(forecast.times.size + 1)[-1] < span[1]:
                part = replace(part, weights=part.weights[:0])
                self.stopped.add(series)
            self.parts[series] = part

    @property
    def is_over(self) -> bool:
        """Whether none of the span is still to come."""
        return not any(each.weights.any() for each in self.parts.values())

    def land(self, series: Sequence[Series], target: float = math.nan) -> Landing:
        """The landing of some series' total."""
        parts = [self.parts[each] for each in series]
        ahead = weighted_sum([each.forecast for each in parts], [each.weights * each.scale for each in parts])
        actual = math.fsum(each.actual * each.scale for each in parts)
        landing, lower, upper = (actual + each for each in ahead.interval(self.run.request.level))
        chance = math.nan
        if not math.isnan(target):
            is_sure = not any(each.weights.any() for each in parts)
            chance = float(landing >= target) if is_sure else ahead.chance(target - actual)
        if not parts[0].forecast.history.is_level:
            return Landing(actual, ahead.forecast, landing, lower, upper, target, chance)
        past = max(each.known * each.scale for each in parts)
        so_far, rest = actual / (past or math.nan), ahead.forecast / (round(1 - past, 12) or math.nan)
        return Landing(so_far, rest, landing, lower, upper, target, chance)

    def remarks(self, series: Sequence[Series]) -> list[str]:
        """Why the landing of some series may be lower than it should be, is a guess, or is no total."""
        parts = [self.parts[each] for each in series]
        first = min((each.forecast.history for each in parts), key=lambda each: each.times[0])
        before = first.step.times(np.array([first.first - 1]))[0]
        gaps, stopped = sum(each.gaps for each in parts), sum(each in self.stopped for each in series)
        which = f"{stopped:,} series" if len(series) > 1 else "It"
        is_guess = max(each.weights.sum() for each in parts) > first.values.size
        remarks = {
            "An average, since it is a level": first.is_level,
            f"The data start at {first.date(0)}": before >= Periods(first.step).whole(self.span)[0],
            f"Actual lacks {counted(gaps, first.step.unit)} with no value": gaps,
            f"{which} stopped early, and nothing more is expected": stopped,
            "More is still to come than the data cover, so any trend or season in it is a guess": is_guess,
        }
        return [text for text, is_so in remarks.items() if is_so]
