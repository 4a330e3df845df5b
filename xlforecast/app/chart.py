"""The lines and marks of the page's chart. Positions count periods, from the first of the history."""

import math
from typing import Any

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.calendar import days_of
from xlforecast.dated.notes import DataNote
from xlforecast.dated.steps import DAY, Integers, written
from xlforecast.planning.budget import Budget
from xlforecast.planning.groups import Group
from xlforecast.planning.series import Series
from xlforecast.report.file_run import FileRun
from xlforecast.report.workbook.charts import periods_shown
from xlforecast.report.workbook.report import Report, ReportedSeries

Json = dict[str, Any]

_MOST_POINTS = 4000
"""Of history, and again of forecast."""


def _numbers(values: Array) -> list[float | None]:
    return [each if math.isfinite(each) else None for each in values.tolist()]


def _marks(series: ReportedSeries, times: Integers) -> list[Json]:
    """A single series' notes that belong to a period or a stretch."""
    marks = []
    for note in series.first.notes if len(series.members) == 1 else ():
        if note.position is not None and note.kind not in (DataNote.IGNORED, DataNote.ROLLED_UP):
            first, last = (
                times.searchsorted([note.position, note.until or note.position], "right") - 1
            ).tolist()
            text = series.said([note])[0]
            marks += [{"from": max(first, 0), "to": last, "text": text, "doubt": note.is_doubt}] * (last >= 0)
    return marks


def _past_forecasts(series: ReportedSeries, past: int) -> list[Json]:
    holdout = series.holdout
    made = zip(holdout.origins, holdout.forecast, strict=True) if holdout else ()
    return [{"from": past - held, "values": _numbers(line[:held])} for held, line in made if held <= past]


def _budget(
    run: FileRun, subject: Series | Group, firsts: Integers, lasts: Integers, is_level: bool
) -> Array:
    """Its budget in each period; nothing if the budget's own periods are longer than these."""
    if not run.records.budget:
        return np.zeros(0)
    budget = Budget(run, run.records.budget, (firsts[0], lasts[-1] + DAY))
    known = ~np.isnan(figures := budget.by_date(budget.lines(subject)))
    places = firsts.searchsorted(budget.times[known], "right") - 1
    counts, sums = (np.bincount(places, each, firsts.size) for each in (None, figures[known]))
    if np.count_nonzero(counts) < 2 or np.median(np.diff(np.flatnonzero(counts))) > 1:
        return np.zeros(0)
    return np.where(counts > 0, sums / (counts.clip(1) if is_level else 1), np.nan)


def _plan(run: FileRun, rows: list[int], series: ReportedSeries) -> Array:
    """The forecast with the adjustments that were carried on, if they change it."""
    if not run.previous or run.record.times[0] != series.first.times[0]:
        return np.zeros(0)
    plan = run.record.plan
    if np.allclose(plan.figures[rows], plan.baseline.forecast[rows], equal_nan=True):
        return np.zeros(0)
    return np.asarray(
        (np.mean if series.is_level else np.sum)(plan.figures[rows], axis=0)[: series.forecast.size]
    )


def chart(report: Report, series: ReportedSeries, subject: Series | Group, is_all_tested: bool) -> Json:
    """The chart of `series`, which is the sum that `subject` stands for."""
    rows = [report.run.rows[each] for each in (subject.members if isinstance(subject, Group) else [subject])]
    history, actual = series.first.history, series.actual[-_MOST_POINTS:]
    forecast, lower, upper = (each[:_MOST_POINTS] for each in series.by_period)
    periods = np.arange(history.end - actual.size, history.end + forecast.size)
    firsts = lasts = times = history.step.times(periods)
    if not (history.numbering or series.labels.within_day):
        starts, ends = days_of(history.step, periods)
        firsts, lasts = starts * DAY, (ends - 1) * DAY
    ignored = [np.flatnonzero((lasts >= start) & (firsts < stop)) for start, stop in report.request.ignore]
    figures = series.figures([float(np.abs(actual).mean()), float(np.abs(forecast).mean())])
    return {
        "labels": list(map(series.labels.words, times.tolist())),
        "dated": not history.numbering,
        "firsts": [written(time, history.numbering) for time in firsts.tolist()],
        "lasts": [written(time, history.numbering) for time in lasts.tolist()],
        "actual": _numbers(actual),
        "forecast": _numbers(forecast),
        "lower": _numbers(lower),
        "upper": _numbers(upper),
        "budget": _numbers(_budget(report.run, subject, firsts, lasts, series.is_level)),
        "plan": _numbers(_plan(report.run, rows, series)[:_MOST_POINTS]),
        "recent": min(periods_shown(series, 4 * forecast.size), actual.size),
        "ignored": [each[[0, -1]].tolist() for each in ignored if each.size],
        "marks": _marks(series, times),
        "past": _past_forecasts(series, actual.size) if is_all_tested else [],
        "places": figures.places,
        "percent": figures.is_percent,
        "chance": report.chance,
    }
