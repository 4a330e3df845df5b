"""The first page: the answer with its range, the forecast for each period, and how far to trust it."""

import math
from collections.abc import Mapping

from xlforecast.planning.tables import exclusions_text
from xlforecast.report.workbook.accuracy import verdict
from xlforecast.report.workbook.charts import ChartData
from xlforecast.report.workbook.doubts import raised_doubts
from xlforecast.report.workbook.groups import first_groups
from xlforecast.report.workbook.landing import landing_sentences
from xlforecast.report.workbook.names import FORECASTS, SERIES, SUMMARY
from xlforecast.report.workbook.number_formats import PERCENT, short, text_width
from xlforecast.report.workbook.report import MOST_LISTED, Report, ReportedSeries
from xlforecast.report.workbook.scorecard import record_sentence
from xlforecast.report.workbook.tables import by_name, change, figure_columns
from xlforecast.sheets import Book, Column, Item, Link

_MOST_PERIODS = 31
_LEAST_WIDTH = 108


def _against_earlier(series: ReportedSeries, forecast: float) -> str:
    earlier, when = series.earlier(series.first_year), series.earlier_words
    if math.isnan(earlier):
        return ""
    if series.is_level or math.isnan(ratio := change(forecast, earlier)):
        return f", against {series.figures([forecast]).words(earlier)} {when}"
    move = (
        "level with"
        if abs(ratio) < 0.0005
        else f"{'up' if ratio > 0 else 'down'} {PERCENT.words(abs(ratio))} on"
    )
    return f", {move} {when}"


def headline(report: Report) -> str:
    """The forecast and its range, then any periods past the first year and any series left out."""
    series = report.main
    labels, times, leads = series.labels, series.first.times, series.comparison.leads
    forecast, lower, upper = series.over(series.first_year)
    words, kind = series.figures([forecast]).words, "an average" if series.is_level else "a total"
    what = f"{words(forecast)} for {labels.span(times[:1])}"
    if leads > 1:
        what = (
            f"{kind} of {words(forecast)} for the next {labels.periods(leads)} ({labels.span(times[:leads])})"
        )
    opening = "The forecast"
    if report.total:
        opening = f"For {report.counted} together, the forecast"
    elif report.several:
        opening = (
            f"For {series.title}{f', the {report.order} series' * (len(report.current) > 1)}, the forecast"
        )
    said = f"{opening} is {what}{_against_earlier(series, forecast)}."
    if lower < upper:
        said += f" There is a {report.chance} chance that it lies between {words(lower)} and {words(upper)}."
    if 1 < leads < times.size:
        whole = words(series.over(series.horizon).forecast)
        said += f" All {labels.periods(times.size)} {'average' if series.is_level else 'come to'} {whole}."
    if report.total and (left_out := exclusions_text(report.run)):
        said += f" The total leaves out {left_out}."
    return said


def _by_period(series: ReportedSeries) -> list[Column]:
    title, groups, label = series.period_rows(_MOST_PERIODS)
    whole = (series, series.horizon) if label else None
    names = Column(title, [group.label for group in groups], total=label)
    return [names, *figure_columns([(series, group.leads) for group in groups], whole)]


def _table_note(report: Report) -> str:
    main, count, left_out = report.main, len(report.current), exclusions_text(report.run)
    words = [
        f"Each figure has a {report.chance} chance of lying between Lower and Upper.",
        "The limits do not add up to the total's, since misses partly cancel." * (not main.is_level),
        f"The {FORECASTS} sheet has every {main.labels.step.unit}." * (main.forecast.size > _MOST_PERIODS),
        f"Left out: {left_out}." * bool(left_out and not report.total),
    ]
    if obstacle := report.run.hierarchy.obstacle:
        words.append(f"The series are not added up, since {obstacle.value}.")
        words.append(f"These are the {report.order} {MOST_LISTED}." * (count > MOST_LISTED))
    return " ".join(filter(None, words))


def add_summary(
    book: Book, report: Report, data: ChartData, contents: Mapping[str, str], plan: Item | None
) -> None:
    """The summary. `contents` says what each other sheet shows, and `plan` is the plan's live total."""
    series, span = report.main, report.main.labels.span(report.main.first.times[report.main.first_year])
    headed = {series.title * report.several: _by_period(series)}
    if groups := first_groups(report):
        headed[f"By {groups[0].title}, {span}"] = groups
    if report.several:
        headed[f"Each series, {span}"] = by_name(report, report.key_title, report.largest(MOST_LISTED))
    tables = list(headed.values())
    widths = [max(table[at].width for table in tables) for at in range(1, 6)]
    names = (str(text) for table in tables for text in (table[0].total, *table[0].cells))  # type: ignore[misc]
    widths.insert(0, max(text_width(names, most=52), _LEAST_WIDTH - sum(widths)))
    page = book.sheet(
        SUMMARY, book.title, f"From {short(report.dataset.source)}: {report.extent}.", widths
    ).main
    page.callout("\n".join([headline(report), *landing_sentences(report)]))
    if plan:
        page.values(plan)
    if doubts := raised_doubts(report, SERIES):
        page.caution("\n".join(["Check before you rely on it:", *(f"• {doubt}" for doubt in doubts)]))
    page.chart(data.forecast(series, series.title if report.several else "History and forecast"), rows=16)
    for heading, table in headed.items():
        if heading:
            page.heading(heading)
        page.table(table)
    reconciled = " ".join(f"{short(text, 600)}." for text in report.reconciliation)
    page.note(*filter(None, [record_sentence(report)]), verdict(report), _table_note(report), reconciled)
    links: list[Link | str] = [*(Link(name, name) for name in contents), "Hidden sheets"]
    hidden = "The data, and a formula that forecasts them live. Right-click a tab to unhide"
    page.table([Column("Sheet", links), Column("What it has", [*contents.values(), hidden], span=5)])
