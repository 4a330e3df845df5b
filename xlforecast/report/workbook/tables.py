"""The filterable tables of all the series, and of all their forecasts."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from xlforecast.planning.series import Series, Window, window
from xlforecast.planning.tables import forecast_rows
from xlforecast.report.workbook.accuracy import error_columns
from xlforecast.report.workbook.doubts import doubts_about
from xlforecast.report.workbook.names import FORECASTS, SERIES, SUMMARY
from xlforecast.report.workbook.number_formats import PERCENT, short, table_figures, text_width
from xlforecast.report.workbook.period_labels import PeriodLabels
from xlforecast.report.workbook.report import Report, ReportedSeries
from xlforecast.sheets import Book, Column
from xlforecast.sheets.content import Value

MOST_ROWS = 1_048_572
"""The rows that a sheet has below its title and header."""

Stretch = tuple[ReportedSeries, slice]
"""Some periods of a series' forecast."""


def date_column(title: str, cells: Sequence[Value], report: Report) -> Column:
    """A column of dates."""
    shown = report.date_format
    return Column(title, cells, format=shown, width=max(len(shown), len(title), 8) + 5, align="left")


def text_column(title: str, cells: Sequence[str], most: float = 45) -> Column:
    """A column of text, as wide as it needs up to a limit."""
    return Column(title, cells, width=text_width({title, *cells}, most=most), align="left")


def change(after: float, before: float) -> float:
    """The relative change, or NaN where a percentage would mislead."""
    return after / before - 1 if before > 0 and after >= 0 else math.nan


def figure_columns(rows: Sequence[Stretch], total: Stretch | None = None) -> list[Column]:
    """Forecast, limits, the earlier actual and the change. For levels, that is a difference."""
    stretches = [*rows, total] if total else rows
    table = np.array([(*series.over(leads), series.earlier(leads)) for series, leads in stretches])
    amount = table_figures(
        table[: len(rows), 0].tolist(), table, all(series.is_percent for series, _ in rows)
    )
    are_levels = all(series.is_level for series, _ in rows)
    changes = [
        ahead - past if are_levels else change(ahead, past) for ahead, past in table[:, [0, 3]].tolist()
    ]
    moved = "Change (points)" if amount.is_percent else "Change"
    titles = ("Forecast", "Lower", "Upper", rows[0][0].earlier_words.capitalize(), moved)
    formats = [*[amount.format] * 4, (amount if are_levels else PERCENT).signed]
    width = max(amount.width, 15, len(moved) + 2)
    return [
        Column(title, cells[: len(rows)], "", shown, width, total=cells[-1] if total else None)
        for title, cells, shown in zip(titles, [*table.T.tolist(), changes], formats, strict=True)
    ]


def by_name(report: Report, title: str, shown: Sequence[ReportedSeries]) -> list[Column]:
    """The first year of some series or groups, above any total."""
    total, rows = report.total, [(each, each.first_year) for each in shown]
    names = Column(title, [short(each.title, 44) for each in shown], total=total.name if total else None)
    return [names, *figure_columns(rows, (total, total.first_year) if total else None)]


def add_series(book: Book, report: Report) -> None:
    """A row for every series."""
    series, main = report.ranked, report.main
    span = cache(lambda step, end, leads: PeriodLabels(step).span(step.times(np.arange(end, end + leads))))
    spans = [span(each.first.history.step, each.first.history.end, each.comparison.leads) for each in series]
    doubts = ["; ".join(doubts_about(each)) for each in series]
    columns = [
        text_column(
            report.key_title, [each.name for each in series] + [name for name, _, _ in report.failures]
        ),
        text_column("Periods", spans),
        *figure_columns([(each, each.first_year) for each in series]),
        *error_columns(report, series),
        text_column("Doubts", doubts + [f"Not forecast: {why}" for _, _, why in report.failures], most=80),
    ]
    subtitle = f"Each with its {'average' if main.is_level else 'total'} and {report.chance} range."
    if len(report.run.sample) < len(series):
        subtitle += f" Only {len(report.run.sample):,}, from the top, were tested on the past."
    book.long_sheet(SERIES, "All series", subtitle, columns)


def _note(series: Series, report: Report) -> str:
    """What was done to a series, or why it has no forecast. Its doubts are raised elsewhere."""
    if not (shown := report.shown.get(series)):
        return f"Not forecast: {series.outcome}"
    pointer = f"See the doubts on the {SUMMARY if report.lists_all else SERIES} sheet"
    return "; ".join([pointer] * any(note.is_doubt for note in shown.first.notes) + shown.done)


def add_forecasts(book: Book, report: Report) -> None:
    """FORECASTTABLE's columns, with the periods' names as well where dates do not say them."""
    table = forecast_rows(report.run, lambda series: _note(series, report))
    periods: dict[Window | None, tuple[list[str], list[Value]]] = {None: ([""], [None])}
    words: list[str] = []
    dates: list[Value] = []
    notes = [""] * len(table.note)
    for series, rows in table.blocks.items():
        shown = report.shown.get(series)
        if (key := window(shown.first) if shown else None) not in periods and shown:
            labels, times = shown.labels, table.time[rows]
            names = [labels.words(time) if labels.needs_words else "" for time in times.tolist()]
            periods[key] = names, labels.cells(times)
        words += periods[key][0]
        dates += periods[key][1]
        notes[rows.start] = table.note[rows.start]
    numbers = np.array([table.forecast, table.lower, table.upper])
    typical = [float(np.abs(each.first.forecast).mean()) for each in report.series]
    amount = table_figures(typical, numbers, report.are_percent)
    blank = np.array(None)
    columns = [
        *[text_column(report.key_title, list(map(str, table.key)))] * report.several,
        *[text_column("Period", words)] * any(words),
        date_column("Date", dates, report),
        *(
            Column(title, cells, format=amount.format, width=amount.width + 2)
            for title, cells in zip(
                ("Forecast", "Lower", "Upper"), np.where(table.failed, blank, numbers).tolist(), strict=True
            )
        ),
        text_column("Method", table.method, most=70),
        text_column("Note", notes, most=80),
    ]
    subtitle = f"Each actual value should fall between Lower and Upper about {report.chance} of the time."
    book.long_sheet(FORECASTS, "Every forecast", subtitle, columns)
