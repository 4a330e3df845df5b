"""The forecast workbook: a module for each sheet, all made from one `Report`."""

from xlforecast.planning.archive import kept_records
from xlforecast.report.workbook import (
    accuracy,
    adjustments,
    archive,
    attention,
    charts,
    effects,
    formula,
    groups,
    landing,
    names,
    plan,
    rules,
    scorecard,
    stock,
    summary,
    tables,
    workings,
)
from xlforecast.report.workbook.plan_layout import PlanLayout
from xlforecast.report.workbook.report import Report
from xlforecast.sheets import Book

_CONTENTS = {
    names.ATTENTION: "The series to look at first, by the amount at stake",
    names.SCORECARD: "How earlier forecasts and adjustments did, and what has changed since",
    names.LANDING: "Where each group and series will land",
    effects.WHY: "What drives the forecast, what was set aside, and how the file was read",
    accuracy.ACCURACY: "Past forecasts against what happened",
    charts.CHARTS: "History, forecast and plan, for any series that you pick",
    names.PLAN: "The forecast with your adjustments, series by series",
    names.ADJUSTMENTS: "Your own changes and their reasons, which the next run carries on",
    names.STOCK: "Safety stock and reorder points",
    names.GROUPS: "Every subtotal, with its range",
    names.SERIES: "Every series, with its range, its error in past tests and any doubts",
    names.FORECASTS: "Every period's forecast and range, in one table that can be filtered",
}


def forecast_book(report: Report) -> Book:
    """The whole workbook. A sheet with nothing to say is left out, and no formula needs the add-in."""
    book = Book("Forecast" if report.value_title == "Value" else f"Forecast: {report.value_title}")
    run, chart_data = report.run, charts.ChartData(report)
    layout = PlanLayout(run, charts.picker_history(report) if report.several else 0)
    attention.add_attention(book, report)
    scorecard.add_scorecard(book, report)
    landing.add_landing(book, report)
    effects.add_effects(book, report, chart_data)
    if report.main.holdout:
        accuracy.add_accuracy(book, report, report.main.holdout, chart_data)
    if report.several:
        charts.add_charts(book, report, chart_data, layout)
    planned = plan.add_plan(book, report, layout)
    adjustments.add_adjustments(book, report, layout)
    stock.add_stock(book, report)
    groups.add_groups(book, report)
    if not report.lists_all:
        tables.add_series(book, report)
    tables.add_forecasts(book, report)
    summary.add_summary(book, report, chart_data, {name: _CONTENTS[name] for name in book.sheets}, planned)
    book.sheets = {names.SUMMARY: book.sheets[names.SUMMARY], **book.sheets}
    shown = len(book.sheets)
    formula.add_formula(book, report)
    chart_data.add_to(book)
    rules.add_rules(book, layout)
    workings.add_workings(book, layout, plan.year_weights(run).tolist())
    archive.add_archive(book, kept_records(run.previous.records if run.previous else (), run.record))
    for sheet in list(book.sheets.values())[shown:]:
        sheet.hidden = True
    return book
