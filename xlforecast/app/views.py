"""A reading and a forecast as the page draws them. Figures are worded here, as the workbook words them."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.notes import counted
from xlforecast.dated.calendar import days_of
from xlforecast.dated.notes import DataNote
from xlforecast.dated.steps import DAY, Integers, written
from xlforecast.planning.tables import exclusions_text
from xlforecast.reading.choices import Alternative, Choice
from xlforecast.reading.dataset import Dataset
from xlforecast.report.workbook.charts import periods_shown
from xlforecast.report.workbook.doubts import doubts_about, named, raised_doubts
from xlforecast.report.workbook.effects import effect_sentences
from xlforecast.report.workbook.names import SERIES
from xlforecast.report.workbook.number_formats import PERCENT
from xlforecast.report.workbook.report import MOST_LISTED, Report, ReportedSeries
from xlforecast.report.workbook.tables import change

Json = dict[str, Any]

TOTAL = "total"
_MOST_POINTS = 4000
"""Of history, and again of forecast."""
_MOST_PERIODS = 24
_MOST_DOUBTS = 5


def _alternative(alternative: Alternative) -> Json:
    return {"label": alternative.label, "settings": {each.name: each.value for each in alternative.options}}


def choice(made: Choice) -> Json:
    """One of the reader's choices, with the settings that select each other answer."""
    others = list(map(_alternative, made.alternatives))
    return {"name": made.name, "chosen": made.chosen and made.chosen.label, "alternatives": others}


def reading(dataset: Dataset) -> Json:
    """The first rows of the table, each column's role, and what was assumed."""
    found = dataset.reading
    assert found is not None
    columns = [
        {
            "title": each.title,
            "letter": each.letter,
            "role": each.role.value,
            "cells": each.cells,
            "roles": {role.value: _alternative(other) for role, other in each.alternatives.items()},
        }
        for each in found.columns
    ]
    return {
        "columns": columns,
        "rows": found.rows,
        "across": found.is_across,
        "choices": list(map(choice, found.choices.values())),
        "account": [*found.account, *dataset.remarks],
    }


def _subjects(report: Report) -> dict[str, tuple[str, str, Sequence[ReportedSeries]]]:
    """All that can be charted, by id: its kind, its name and its series. The first is shown at first.

    An id holds the name, so that the choice outlasts a change of settings.
    """
    total = {TOTAL: ("Total", report.total.name, report.current)} if report.total else {}
    return total | {f"series:{each.name}": (report.key_title, each.name, [each]) for each in report.ranked}


def overview(report: Report) -> Json:
    """What can be charted, and what holds for the whole run."""
    run, main = report.run, report.main
    history = min((each.first.history for each in report.current), key=lambda each: each.first)
    extent = f"{counted(history.values.size, history.step.unit)}, {main.labels.span(history.times)}"
    histories = [run.failures.get(each) or run.forecasts[each].history for each in run.series]
    done = main.said([note for note in run.notes if not note.is_doubt])
    return {
        "title": report.value_title,
        "extent": f"{len(run.series):,} series over " * report.several + extent,
        "unit": history.step.unit,
        "horizon": main.forecast.size,
        "subjects": [[key, kind, name] for key, (kind, name, _) in _subjects(report).items()],
        "reconciliation": [*done, *report.dataset.reconciled(histories, run.notes, run.options.aggregate)],
    }


def _chosen(report: Report, key: str) -> tuple[str, Sequence[ReportedSeries]]:
    subjects = _subjects(report)
    key = key if key in subjects else next(iter(subjects))
    return key, subjects[key][2]


def lesson_series(report: Report, key: str) -> ReportedSeries:
    """A lesson works one series: the subject, or else its largest part."""
    return _chosen(report, key)[1][0]


def _numbers(values: Array) -> list[float | None]:
    return [each if math.isfinite(each) else None for each in values.tolist()]


def _movement(series: ReportedSeries, leads: slice) -> str:
    """The change on the earlier periods: a percentage, or for a level a difference."""
    forecast, earlier = series.over(leads).forecast, series.earlier(leads)
    moved = forecast - earlier if series.is_level else change(forecast, earlier)
    figures = series.figures([forecast]) if series.is_level else PERCENT
    return "" if math.isnan(moved) else figures.words(moved, "+").replace("-", "−")


def _row(label: str, series: ReportedSeries, leads: slice) -> list[str]:
    amounts = [*series.over(leads), series.earlier(leads)]
    words = series.figures(series.forecast[leads] if series.is_level else amounts[:1]).words
    return [label, *("" if math.isnan(each) else words(each) for each in amounts), _movement(series, leads)]


def _past_error(series: ReportedSeries, tested: int) -> Json | None:
    if not series.holdout:
        return None
    errors = series.holdout.mae if series.is_level else series.holdout.wape
    if math.isnan(errors[0]):
        return None
    error, naive = map((series.figures([10 * errors[0]]) if series.is_level else PERCENT).words, errors)
    sample = f", in {tested:,} of the series" * (tested < len(series.members))
    detail = f"in the average {series.labels.step.unit}{sample}. Repeating the past missed by {naive}"
    return {"label": "Past forecasts missed by", "value": error, "detail": detail}


def _headlines(report: Report, series: ReportedSeries) -> list[Json]:
    leads, labels = series.first_year, series.labels
    _, forecast, lower, upper, earlier, moved = _row("", series, leads)
    what = ("Average, next" if series.is_level else "Total, next") if leads.stop > 1 else "Next"
    span = labels.span(series.first.times[leads])
    shown = [{"label": f"{what} {labels.periods(leads.stop)}", "value": forecast, "detail": span}]
    if lower != upper:
        detail = f"with a {report.chance} chance"
        shown.append({"label": "Likely range", "value": f"{lower} to {upper}", "detail": detail})
    if moved:
        shown.append(
            {"label": f"On {series.earlier_words}", "value": moved, "detail": f"when it was {earlier}"}
        )
    return shown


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


def _chart(report: Report, series: ReportedSeries, is_all_tested: bool) -> Json:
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
        "budget": [],
        "recent": min(periods_shown(series, 4 * forecast.size), actual.size),
        "ignored": [each[[0, -1]].tolist() for each in ignored if each.size],
        "marks": _marks(series, times),
        "past": _past_forecasts(series, actual.size) if is_all_tested else [],
        "places": figures.places,
        "percent": figures.is_percent,
        "chance": report.chance,
    }


def _doubts(report: Report, series: ReportedSeries, members: Sequence[ReportedSeries]) -> list[str]:
    if series is report.main:
        return raised_doubts(report, f"workbook's {SERIES}")
    shared: dict[str, list[str]] = {}
    for each in members:
        for doubt in doubts_about(each):
            shared.setdefault(doubt, []).append(each.title)
    own = [named(titles, doubt) if len(members) > 1 else f"{doubt}." for doubt, titles in shared.items()]
    of_all = series.said([note for note in report.run.notes if note.is_doubt])
    return [*(f"{text}." for text in of_all), *own[:_MOST_DOUBTS]]


def _notes(report: Report, series: ReportedSeries) -> list[str]:
    notes = effect_sentences(series)
    if series is report.total and (left_out := exclusions_text(report.run)):
        notes.append(f"The total leaves out {left_out}.")
    if len(series.members) == 1:
        notes += [f"{text}." for text in (*series.done, f"Method: {series.first.method}")]
    if obstacle := report.run.hierarchy.obstacle:
        notes.append(f"The series are not added up, since {obstacle.value}.")
    return notes


def _tables(report: Report, series: ReportedSeries, members: Sequence[ReportedSeries]) -> list[Json]:
    labels, count = series.labels, series.forecast.size
    titles = ["Forecast", "Lower", "Upper", series.earlier_words.capitalize(), "Change"]
    groups = labels.groups(series.first.history.end, count, _MOST_PERIODS)
    whole = f"{'Average' if series.is_level else 'Total'} of {labels.periods(count)}"
    by_period = {
        "titles": [labels.step.unit.capitalize() if len(groups) == count else "Period", *titles],
        "rows": [_row(group.label, series, group.leads) for group in groups],
        "total": _row(whole, series, series.horizon) if len(groups) > 1 else None,
    }
    if len(members) == 1:
        return [by_period]
    largest = members[:MOST_LISTED]
    which = f"The largest {MOST_LISTED}" if len(members) > MOST_LISTED else report.key_title
    by_series = {
        "titles": [f"{which}, {labels.span(series.first.times[series.first_year])}", *titles],
        "rows": [_row(each.title, each, each.first_year) for each in largest],
        "subjects": [f"series:{each.name}" for each in largest],
    }
    return [by_period, by_series]


def subject(report: Report, key: str) -> Json:
    """The total, a group or one series: its headline figures, doubts, chart and tables."""
    key, members = _chosen(report, key)
    tested = [each for each in report.tested if each in set(members)] if key != TOTAL else report.tested
    if key.startswith("series:"):
        series, tested = members[0], list(members)
    elif key == TOTAL:
        series = report.main
    else:
        holdouts = [each.holdout for each in tested if each.holdout]
        series = report.added(members, _subjects(report)[key][1], reduce(add, holdouts) if holdouts else None)
    return {
        "id": key,
        "name": series.name,
        "headlines": _headlines(report, series),
        "error": _past_error(series, len(tested)),
        "doubts": _doubts(report, series, members),
        "notes": _notes(report, series),
        "chart": _chart(report, series, len(tested) == len(members)),
        "tables": _tables(report, series, members),
        "lesson": members[0].title if report.several else "",
    }
