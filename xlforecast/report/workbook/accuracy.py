"""The Accuracy sheet: past forecasts against what happened."""

import math
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import pad
from xlforecast.core.notes import counted
from xlforecast.planning.evaluation import Holdout
from xlforecast.report.workbook.charts import MOST_POINTS, ChartData
from xlforecast.report.workbook.number_formats import PERCENT, Figures
from xlforecast.report.workbook.report import Report, ReportedSeries
from xlforecast.sheets import Book, Column, Line, Timeline

ACCURACY = "Accuracy"

_MOST_MARKED = 13


def _errors(report: Report, series: ReportedSeries | None) -> tuple[float, float]:
    """Its held-out error and the naive's. Levels may lie near 0, so theirs are in their own units."""
    if not (series and series.holdout):
        return math.nan, math.nan
    return series.holdout.mae if report.are_levels else series.holdout.wape


def _error_figures(report: Report) -> Figures:
    errors = (10 * _errors(report, each)[0] for each in report.listed)  # Two significant digits will do.
    return report.main.figures(errors) if report.are_levels else PERCENT


def error_columns(
    report: Report, series: list[ReportedSeries], total: ReportedSeries | None = None
) -> list[Column]:
    """Each series' held-out error, and the naive forecast's."""
    errors, shown = [_errors(report, each) for each in series], _error_figures(report).format
    totals = _errors(report, total) if total else (None, None)
    return [
        Column(title, [each[at] for each in errors], "", shown, 20, total=totals[at])
        for at, title in enumerate(("Error in past tests", "Repeating the past"))
    ]


def _tested_words(report: Report) -> str:
    """Which series the figure is for, if not all that the first page is about."""
    if not report.total or len(report.tested) == len(report.current):
        return ""
    whole = sum(each.size for each in report.current)
    share = f"{sum(each.size for each in report.tested) / (whole or 1):.0%} of the forecast"
    why = "the file is large" if len(report.run.sample) < len(report.current) else "the others are too short"
    return f" Since {why}, this is for a sample of {len(report.tested):,} series, which make up {share}."


def verdict(report: Report) -> str:
    """The held-out error in words, the same wherever it stands."""
    series, holdout = report.main, report.main.holdout
    if not holdout:
        return "There is too little history to test the forecast on."
    if math.isnan(_errors(report, series)[0]):
        return "The values in the past tests are all 0, so the error cannot be put as a percentage."
    error, naive = map(_error_figures(report).words, _errors(report, series))
    if report.are_levels:
        error, naive = (each.replace("%", " percentage points") for each in (error, naive))
    whose = "the total" if report.total else series.title if report.several else "the actual figure"
    dates, unit = counted(len(holdout.origins), "past date"), series.labels.step.unit
    repeated = series.labels.stretch(holdout.lag) if holdout.lag > 1 else "value"
    return (
        f"Error in past tests: {error}. Forecasts made at {dates} missed {whose} by that much in the average "
        f"{unit}. Simply repeating the last {repeated} missed by {naive}.{_tested_words(report)}"
    )


def _chart(report: Report, holdout: Holdout, data: ChartData) -> Timeline:
    series, history = report.main, report.main.first.history
    tested = report.added(report.tested, "") if report.total else series
    lead_in = min(max(history.step.season, holdout.origins[0] // 4, 6), MOST_POINTS)
    actual = tested.actual[-(holdout.origins[0] + lead_in) :]
    times = history.step.times(np.arange(history.end - actual.size, history.end))
    lines = {"Actual": actual}
    for held, forecast in zip(holdout.origins, holdout.forecast, strict=True):
        made = pad(forecast, actual.size - held, held)[: actual.size]
        lines[f"Forecast from {series.labels.words(times[-held])}"] = made
    lines = {name: line[-2 * MOST_POINTS :] for name, line in lines.items()}
    chart = data.timeline("Past forecasts against what happened", series, times[-2 * MOST_POINTS :], lines)
    past, *forecasts = chart.series
    is_long = holdout.forecast.shape[1] > _MOST_MARKED
    drawn = [Line(each.key, "thin" if is_long else "marked") for each in forecasts]
    return replace(chart, series=[Line(past.key, "thin" if is_long else "solid"), *drawn])


def _by_origin(series: ReportedSeries, holdout: Holdout) -> list[Column]:
    history, combine = series.first.history, np.nanmean if series.is_level else np.nansum
    forecast, actual = (combine(each, axis=1) for each in (holdout.forecast, holdout.actual))
    starts, leads = history.end - np.array(holdout.origins), holdout.forecast.shape[1]
    spans = [history.step.times(np.arange(start, min(start + leads, history.end))) for start in starts]
    amount, kind = series.figures([*forecast, *actual]), "Average" if series.is_level else "Total"
    return [
        Column("Periods tested", [series.labels.span(times) for times in spans]),
        Column(f"{kind} forecast", forecast.tolist(), format=amount.format),
        Column(f"{kind} actual", actual.tolist(), format=amount.format),
        Column("Forecast − actual", (forecast - actual).tolist(), format=amount.signed),
    ]


def _method(report: Report, holdout: Holdout) -> str:
    series, leads = report.main, holdout.forecast.shape[1]
    is_mended = any(each.mended[-holdout.origins[0] :].any() for each in series.members)
    error = "average miss" if report.are_levels else "sum of the misses as a share of the actual values"
    words = [
        "Each past forecast was made in the same way as the real one, from only the data before it, and ran",
        f"up to {counted(leads, series.labels.step.unit)} ahead.",
        "The real forecast runs further, and so may miss by more." * (leads < series.forecast.size),
        f"The error is the {error}.",
        "Periods that were missing or set aside are not scored." * is_mended,
        "The drivers' values were taken as known." * bool(series.first.history.drivers),
        "A total is usually closer than its parts, whose misses partly cancel." * bool(report.total),
    ]
    return " ".join(filter(None, words))


def add_accuracy(book: Book, report: Report, holdout: Holdout, data: ChartData) -> None:
    """The sheet for the holdout of the first page's series."""
    subtitle = "How the method did on data that it had not seen."
    page = book.sheet(ACCURACY, "How far to trust it", subtitle, [40, 20, 20, 20]).main
    page.callout(verdict(report))
    page.chart(_chart(report, holdout, data), rows=18)
    page.table(_by_origin(report.main, holdout))
    page.note(_method(report, holdout))
    if report.several:
        label = f"Total of {len(report.tested):,} series" if report.total else None
        names = Column(report.key_title, [each.title for each in report.listed], span=2, total=label)
        page.table([names, *error_columns(report, report.listed, report.total)])
