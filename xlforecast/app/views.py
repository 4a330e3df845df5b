"""A reading and a forecast as the page draws them. Figures are worded here, as the workbook words them."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

from xlforecast.app.chart import Json, chart
from xlforecast.planning.groups import Group
from xlforecast.planning.series import Series
from xlforecast.planning.tables import exclusions_text
from xlforecast.reading.choices import Alternative, Choice, ColumnReading, Role
from xlforecast.reading.dataset import Dataset
from xlforecast.report.messages import say_carried
from xlforecast.report.workbook.doubts import doubts_about, each_once, raised_doubts
from xlforecast.report.workbook.effects import effect_sentences
from xlforecast.report.workbook.landing import landing_sentences
from xlforecast.report.workbook.names import SERIES
from xlforecast.report.workbook.number_formats import PERCENT
from xlforecast.report.workbook.report import MOST_LISTED, Report, ReportedSeries
from xlforecast.report.workbook.scorecard import record_sentence
from xlforecast.report.workbook.tables import change

TOTAL = "total"
_MOST_PERIODS = 24
_MOST_DOUBTS = 5


def _alternative(alternative: Alternative) -> Json:
    return {"label": alternative.label, "settings": {each.name: each.value for each in alternative.options}}


def choice(made: Choice) -> Json:
    """One of the reader's choices, with the settings that select each other answer."""
    others = list(map(_alternative, made.alternatives))
    return {"name": made.name, "chosen": made.chosen and made.chosen.label, "alternatives": others}


def _column(column: ColumnReading, groups: Sequence[str]) -> Json:
    """To the reader, a column that only groups the series has no role."""
    role = column.role.value
    others = {each.value: _alternative(how) for each, how in column.alternatives.items()}
    if column.role is Role.UNUSED and column.title in groups:
        rest = ",".join(each for each in groups if each != column.title) or "none"
        role, others = "group", others | {"unused": _alternative(Alternative.of("group", rest))}
    return {
        "title": column.title,
        "letter": column.letter,
        "role": role,
        "cells": column.cells,
        "roles": others,
    }


def reading(dataset: Dataset) -> Json:
    """The first rows of the table, each column's role, and what was assumed."""
    found = dataset.reading
    assert found is not None
    return {
        "columns": [_column(each, dataset.groups.titles) for each in found.columns],
        "rows": found.rows,
        "across": found.is_across,
        "choices": list(map(choice, found.choices.values())),
        "account": [*found.account, *dataset.remarks],
    }


class _Subject(NamedTuple):
    kind: str
    name: str
    whole: Series | Group
    members: Sequence[Series]
    """Largest first."""


def _subjects(report: Report) -> dict[str, _Subject]:
    """All that can be charted, by id. The first is shown at first.

    An id holds the name, so that the choice outlasts a change of settings.
    """
    run, found = report.run, {}
    for group in run.groups:
        key = f"group:{group.column}:{group.name}" if group.column else TOTAL
        name = group.name if group.column else report.main.name
        found[key] = _Subject(group.column or "Total", name, group, run.largest_first(group.members))
    for each in run.ranked:
        name = report.shown[each].name
        found[f"series:{name}"] = _Subject(report.key_title, name, each, [each])
    return found


def overview(report: Report) -> Json:
    """What can be charted, and what holds for the whole run."""
    return {
        "title": report.value_title,
        "extent": report.extent,
        "unit": report.main.labels.step.unit,
        "horizon": report.main.forecast.size,
        "subjects": [[key, each.kind, each.name] for key, each in _subjects(report).items()],
        "reconciliation": [*report.done, *report.reconciliation],
    }


def _chosen(report: Report, key: str) -> tuple[str, _Subject]:
    subjects = _subjects(report)
    key = key if key in subjects else next(iter(subjects))
    return key, subjects[key]


def lesson_series(report: Report, key: str) -> ReportedSeries:
    """A lesson works one series: the subject, or else its largest part."""
    return report.shown[_chosen(report, key)[1].members[0]]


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


def _doubts(report: Report, series: ReportedSeries, members: Sequence[ReportedSeries]) -> list[str]:
    if series is report.main:
        return raised_doubts(report, f"workbook's {SERIES}")
    own = each_once(members, doubts_about, len(members) > 1)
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
    title, groups, whole = series.period_rows(_MOST_PERIODS)
    titles = ["Forecast", "Lower", "Upper", series.earlier_words.capitalize(), "Change"]
    by_period = {
        "titles": [title, *titles],
        "rows": [_row(group.label, series, group.leads) for group in groups],
        "total": _row(whole, series, series.horizon) if whole else None,
    }
    if len(members) == 1:
        return [by_period]
    largest = members[:MOST_LISTED]
    which = f"The largest {MOST_LISTED}" if len(members) > MOST_LISTED else report.key_title
    by_series = {
        "titles": [f"{which}, {series.labels.span(series.first.times[series.first_year])}", *titles],
        "rows": [_row(each.title, each, each.first_year) for each in largest],
        "subjects": [f"series:{each.name}" for each in largest],
    }
    return [by_period, by_series]


def _outlook(report: Report, series: ReportedSeries, whole: Series | Group) -> list[str]:
    """Where the year will land and, on the first chart, what came of last month's workbook."""
    said = landing_sentences(report, whole)
    if series is report.main:
        say_carried(report.run, said.append)
        said += filter(None, [record_sentence(report)])
    return said


def subject(report: Report, key: str) -> Json:
    """The total, a group or one series: its headline figures, doubts, chart and tables."""
    key, chosen = _chosen(report, key)
    members = [report.shown[each] for each in chosen.members]
    tested = members if len(members) == 1 else list(filter(set(members).__contains__, report.tested))
    series = report.main if key == TOTAL else members[0]
    if key != TOTAL and len(members) > 1:
        holdouts = [each.holdout for each in tested if each.holdout]
        series = report.added(members, chosen.name, reduce(add, holdouts) if holdouts else None)
    return {
        "id": key,
        "headlines": _headlines(report, series),
        "error": _past_error(series, len(tested)),
        "outlook": _outlook(report, series, chosen.whole),
        "doubts": _doubts(report, series, members),
        "notes": _notes(report, series),
        "chart": chart(report, series, chosen.whole, len(tested) == len(members)),
        "tables": _tables(report, series, members),
        "lesson": members[0].title if report.several else "",
    }
