"""The Scorecard sheet: how the earlier runs did, which adjustments helped, and what has changed since."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlforecast.core.notes import counted
from xlforecast.planning.adjustments import Adjustment, spelling
from xlforecast.planning.tables import ALL
from xlforecast.report.workbook.names import SCORECARD
from xlforecast.report.workbook.number_formats import PERCENT, Figures, short, table_figures, text_width
from xlforecast.report.workbook.report import Report
from xlforecast.sheets import Book, Column, Panel

_MOST_SUBJECTS, _MOST_LEADS, _MOST_HELPS = 40, 12, 200


class _Subject(NamedTuple):
    """A row of a table: some of today's series, and some of the last run's that have left the data."""

    name: str
    rows: Sequence[int]
    gone: Sequence[int] = ()


def _subjects(report: Report) -> list[_Subject]:
    """The total and the groups of each column that has few; or, with no groups, the first series."""
    run, card = report.run, report.run.scorecard
    places, old = run.rows, card.pasts[-1].record.plan.baseline.columns
    columns, subjects = Counter(group.column for group in run.subtotals), []
    for group in (
        each for each in run.subtotals if columns[each.column] <= _MOST_SUBJECTS and each.rows(run)
    ):
        names = old.get(group.column)
        gone = [
            row
            for row in card.gone
            if not group.column or (names and spelling(names[row]) == spelling(group.name))
        ]
        name = f"{group.column}: {group.name}" if group.column else ALL
        subjects.append(_Subject(short(name, 44), group.rows(run), gone))
    if len(subjects) < 2 or not run.total:
        series = run.ranked[:_MOST_SUBJECTS] if run.total else list(run.forecasts)[:_MOST_SUBJECTS]
        subjects += [_Subject(report.shown[each].title, [places[each]]) for each in series]
        if not run.total:  # The first page's series comes first.
            subjects.sort(key=lambda each: each.rows != [places[run.ranked[0]]])
    return subjects


def _span(report: Report, periods: Sequence[int]) -> str:
    return report.main.labels.span(report.main.labels.step.times(np.array(periods)))


def record_sentence(report: Report) -> str:
    """How the earlier forecasts and plans did; "" if there is nothing to score yet."""
    card = report.run.scorecard
    if not card.pasts or math.isnan((found := card.score((first := _subjects(report)[0]).rows)).plan_error):
        return ""
    words, error = report.main.figures([found.actual]).words, PERCENT.words
    is_adjusted = found.plan_error != found.forecast_error
    whose = f", {first.name}" * (report.several and not report.total)
    scored = int((~np.isnan(card.latest[0, first.rows])).any(axis=1).sum())
    whose += f", in the {scored:,} series that can be scored," * (scored < len(first.rows) + len(first.gone))
    came = "averaged" if report.main.is_level and card.periods.size > 1 else "came to"
    came += f" {words(found.actual)}, against a forecast of {words(found.forecast)}"
    came += f" and a plan of {words(found.plan)}" * is_adjusted
    opening = "Series by series, the" if len(first.rows) > 1 else "The"
    return (
        f"{_span(report, card.periods.tolist())}{whose} {came}. "
        f"{opening} forecast missed by {error(found.forecast_error)}"
        + f", the plan by {error(found.plan_error)}" * is_adjusted
        + f", and simply repeating the past by {error(found.naive_error)}."
    )


def _table(title: str, names: Sequence[str], rows: ArrayLike, formats: Mapping[str, str]) -> list[Column]:
    """A row of figures for each name. `formats` has each further column's, by its title."""
    figures = zip(formats.items(), np.array(rows).T.tolist(), strict=True)
    return [Column(title, names), *(Column(name, cells, format=shown) for (name, shown), cells in figures)]


def _score_formats(amount: Figures) -> dict[str, str]:
    return (
        dict.fromkeys(("Actual", "Forecast", "Plan"), amount.format)
        | dict.fromkeys(("Forecast's error", "Plan's error", "Repeating the past"), PERCENT.format)
        | dict.fromkeys(("Forecast's bias", "Plan's bias"), PERCENT.signed)
    )


def _by_lead(report: Report, rows: Sequence[int], amount: Figures) -> list[Column]:
    card, unit = report.run.scorecard, report.main.labels.step.unit
    longest = max(each.actual.shape[1] for each in card.pasts)
    size = math.ceil(longest / _MOST_LEADS)
    leads = [slice(at, min(at + size, longest)) for at in range(0, longest, size)]
    names = [
        f"{each.start + 1} to " * (each.stop > each.start + 1) + counted(each.stop, unit) for each in leads
    ]
    return _table("Made ahead by", names, [card.score(rows, each) for each in leads], _score_formats(amount))


def _described(each: Adjustment) -> str:
    """Such as "Tea: +20%"."""
    shown = (f"{each.percent:+.1%}" if each.percent else "", f"{each.amount:+,.10g}" if each.amount else "")
    what = f"set to {each.set_to:,.10g}" if each.set_to is not None else " and ".join(filter(None, shown))
    return short(f"{' / '.join(each.keys.values()) or ALL}: {what}", 70)


def _add_helps(page: Panel, report: Report, amount: Figures) -> None:
    if not (helps := report.run.scorecard.helps()):
        return
    gains = [round(each.gain, 6) for each in helps]
    page.heading(f"Which adjustments helped: {sum(gain > 0 for gain in gains):,} of {len(helps):,}")
    shown = helps[:_MOST_HELPS]
    verdicts = ["✓ Helped" if gain > 0 else "✗ Hurt" if gain else "No effect" for gain in gains]
    page.table(
        [
            Column("Adjustment", [_described(each.adjustment) for each in shown], wrap=True),
            *(
                Column(title, [each[1:][at] for each in shown], format=amount.format)
                for at, title in enumerate(("Actual", "Without it", "With it"))
            ),
            Column("Miss cut by", gains[: len(shown)], format=amount.signed),
            Column("Result", verdicts[: len(shown)], marks=True),
            Column("Reason", [short(each.adjustment.reason, 200) for each in shown], span=3, wrap=True),
        ]
    )


def _add_change(page: Panel, report: Report, subjects: Sequence[_Subject], amount: Figures) -> None:
    card, last = report.run.scorecard, report.run.scorecard.pasts[-1]
    periods = range(last.start, last.start + last.actual.shape[1] + card.shared)
    changes = np.round([card.change(each.rows, each.gone) for each in subjects], 6)
    page.heading(f"The change since last time, for {_span(report, periods)}")
    steps = dict.fromkeys(("Actuals", "Revised outlook", "Adjustments"), amount.signed)
    formats = {"Last plan": amount.format, **steps, "Now": amount.format}
    page.table(_table("Series", [each.name for each in subjects], changes, formats))


def add_scorecard(book: Book, report: Report) -> None:
    """The sheet, once a period has ended since an earlier run."""
    card = report.run.scorecard
    if not card.pasts:
        return
    subjects = _subjects(report)
    scores = [card.score(each.rows) for each in subjects]
    amount = table_figures(
        [each.actual for each in scores], [each[:3] for each in scores], report.are_percent
    )
    amount = amount if not amount.mixed else Figures(1, amount.largest)
    names = [each.name for each in subjects]
    width = max(Figures(amount.places, 12 * amount.largest).width, 15)
    subtitle = f"What {counted(len(card.pasts), 'earlier run')} forecast and planned, against what happened."
    page = book.sheet(
        SCORECARD, "How the forecasts did", subtitle, [text_width(names, 30, 44), *[width] * 8]
    ).main
    if said := record_sentence(report):
        page.callout(said)
    page.heading(f"{_span(report, card.periods.tolist())}, each from the last run before it")
    page.table(_table("Series", names, scores, _score_formats(amount)))
    if len((by_lead := _by_lead(report, subjects[0].rows, amount))[0].cells) > 1:  # type: ignore[arg-type]
        page.heading("By how far ahead the forecast was made" + f": {names[0]}" * report.several)
        page.table(by_lead)
    _add_helps(page, report, amount)
    _add_change(page, report, subjects, amount)
    page.note(
        "An error is the sum of the misses, for each series and period, as a share of the actuals. "
        "A bias above 0 means too high. Only series with both a forecast and an actual are scored. "
        "An adjustment is judged on the total that it covers, or a level's average. "
        "Now is the actuals plus today's plan, and the revised outlook includes new and stopped series."
    )
