"""Charts of history, forecast and interval, and the hidden sheet that holds their numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlforecast.core.arrays import Array, pad
from xlforecast.dated.steps import Integers
from xlforecast.planning.archive import actuals
from xlforecast.report.workbook.plan_layout import PlanLayout
from xlforecast.report.workbook.report import MOST_LISTED, Report, ReportedSeries
from xlforecast.sheets import Band, Book, Column, Item, Line, Panel, Rule, Solved, Timeline, round_step
from xlforecast.sheets.content import Content

CHARTS = "Charts"
CHART_DATA = "Chart data"
MOST_POINTS = 1000
"""Of history, and again of forecast."""

_MOST_THICK = 150
"""With more points, thick lines would hide the interval."""
_MOST_PICKABLE = 200_000
"""Past values, of all series together, that are kept for the chart of any one."""
_PICKED, _ANY_SIZE = "The series picked above, with its plan", "[>=1000]#,##0;General"
_MILLIONS = '#,##0,,"m"'


def _axis(series: ReportedSeries, values: Array) -> tuple[float | None, str]:
    """A round foot for the y axis, where zero would flatten the lines; and the format of its labels."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    spread = high - low if high - low > 1e-6 * abs(high) else abs(high) or 1
    step = round_step(spread / 6)
    floor = None if low < 0 else 0 if low < spread / 2 else step * math.floor(low / step - 0.1)
    return floor, _MILLIONS if 2e6 <= step < 1e12 else series.figures([step * 100], max(-low, high)).format


@dataclass
class ChartData:
    """Makes charts, and keeps what they draw for a sheet of its own."""

    report: Report
    tables: list[tuple[str, list[Column]]] = field(default_factory=list)
    picked: Solved | None = None
    """The number of the series that is picked, which stands in B4."""

    def keep(self, title: str, columns: Mapping[str, Sequence[Content]], first_format: str) -> list[str]:
        """Keep a table, and give the keys by which a chart names its columns."""
        kept = [
            Column(name, cells, f"t{len(self.tables)}c{at}", "General" if at else first_format)
            for at, (name, cells) in enumerate(columns.items())
        ]
        self.tables.append((title, kept))
        return [f"{CHART_DATA}!{column.key}" for column in kept]

    def timeline(
        self, title: str, series: ReportedSeries, times: Integers, lines: Mapping[str, Array]
    ) -> Timeline:
        """A chart of some lines, with a value for each of the times."""
        labels, (floor, y_format) = series.labels, _axis(series, np.concatenate(list(lines.values())))
        columns = {"Date": labels.axis_cells(times)} | {name: line.tolist() for name, line in lines.items()}
        x, *keys = self.keep(title, columns, labels.format)
        unit, x_format = labels.step.unit.capitalize(), labels.axis_format(times.size)
        drawn = [Line(key) for key in keys]
        return Timeline(title, unit, self.report.value_title, x, drawn, y_format, floor, x_format=x_format)

    def forecast(self, series: ReportedSeries, title: str) -> Timeline:
        """Recent history, and the forecast in its interval. The forecast starts from the last actual."""
        history, (forecast, *limits) = series.first.history, (each[:MOST_POINTS] for each in series.by_period)
        lower, upper = (np.where(np.isnan(limit), forecast, limit) for limit in limits)
        actual = series.actual[-periods_shown(series, 4 * forecast.size) :]
        times = history.step.times(np.arange(history.end - actual.size, history.end + forecast.size))
        lines = {
            "Actual": pad(actual, after=forecast.size),
            "Forecast": pad(np.append(actual[-1], forecast), actual.size - 1),
            "Foot of band": np.append(actual, lower),
            f"{self.report.chance} range": np.append(np.zeros(actual.size), upper - lower),
        }
        chart = self.timeline(title, series, times, lines)
        floor, y_format = _axis(series, np.r_[actual, lower, upper])
        past, ahead, foot, height = chart.series
        drawn = [past, replace(ahead, look="solid" if forecast.size > 1 else "marked")]
        if times.size > _MOST_THICK and forecast.size > 1:
            drawn = [replace(each, look="thin") for each in drawn]
        return replace(chart, series=drawn, band=Band(foot.key, height.key), floor=floor, y_format=y_format)

    def add_to(self, book: Book) -> None:
        """The hidden sheet."""
        subtitle = "What the charts draw. A band is drawn as its foot plus its height."
        page = book.sheet(CHART_DATA, "Chart data", subtitle, [22, *[18] * 5])
        if self.picked:
            page.main.values(Item("Series picked", self.picked), span=5)
        for title, columns in self.tables:
            page.main.heading(title)
            page.main.table(columns)


def periods_shown(series: ReportedSeries, wanted: int) -> int:
    """How much history a chart has: four seasons or more, from the start of a calendar cycle."""
    history, cycle = series.first.history, series.first.history.step.season
    back = min(max(4 * max(cycle, series.first.season), wanted, 24), MOST_POINTS)
    if back + cycle >= series.actual.size:
        return min(series.actual.size, 2 * MOST_POINTS)
    if cycle < MOST_POINTS:
        times = history.step.times(np.arange(history.end - back - cycle, history.end - back))
        back += -series.labels.places(times, cycle)[2] % cycle
    return back


def picker_history(report: Report) -> int:
    """How many past periods the chart of any series has."""
    longest = max(report.current, key=lambda each: each.actual.size)
    return min(
        periods_shown(longest, 4 * longest.forecast.size), max(_MOST_PICKABLE // len(report.run.series), 6)
    )


def _picked(report: Report, places: PlanLayout, data: ChartData, name: str) -> Timeline:
    """A chart of the series whose name is in a cell. It starts with the first that is current."""
    run, layout, series = report.run, places.series, report.current[0]
    (step, end, _), row = run.window, run.series.index(run.ranked[0])
    past, ahead = range(places.history), range(min(len(places.leads), MOST_POINTS))
    number = f'SUMPRODUCT(({layout.down("name")}={name}&"")*{layout.down("number")})'
    place, data.picked = "$B$4", Solved(f"={number}", row + 1)

    def cells(kind: str, results: Array, otherwise: str = "NA()") -> list[Solved]:
        found = (f"INDEX({layout.down((kind, at))},{place})" for at in range(results.size))
        return [
            Solved(f"=IF(AND({place}>0,ISNUMBER({cell})),{cell},{otherwise})", result)
            for cell, result in zip(
                found, (results if otherwise != "0" else np.nan_to_num(results)).tolist(), strict=True
            )
        ]

    actual, plan, blank = actuals(run, end - len(past), end)[row], places.plan, [None] * len(past)
    lower, upper = (
        cells(kind, each[row, ahead], "0")
        for kind, each in zip(("lower", "upper"), run.record.limits, strict=True)
    )
    widths = [
        Solved(f"{high.text}-{low.text[1:]}", float(high.result) - float(low.result))
        for low, high in zip(lower, upper, strict=True)
    ]
    times = step.times(np.arange(end - len(past), end + len(ahead)))
    columns: dict[str, Sequence[Content]] = {
        "Date": series.labels.axis_cells(times),
        "Actual": cells("actual", actual),
        "Forecast": [*blank, *cells("forecast", plan.baseline.forecast[row, ahead])],
        "Plan": [*blank, *cells("plan", plan.figures[row, ahead])],
        "Foot of band": [*cells("actual", actual, "0"), *lower],
        f"{report.chance} range": [*[0] * len(past), *widths],
    }
    x, known, forecast, planned, foot, height = data.keep(_PICKED, columns, series.labels.format)
    lines = [
        Line(known),
        Line(forecast, "solid" if len(ahead) > 1 else "marked"),
        Line(planned, "dashed" if len(ahead) > 1 else "points"),
    ]
    unit, x_format = step.unit.capitalize(), series.labels.axis_format(times.size)
    return Timeline(
        _PICKED, unit, report.value_title, x, lines, _ANY_SIZE, band=Band(foot, height), x_format=x_format
    )


def add_charts(book: Book, report: Report, data: ChartData, places: PlanLayout) -> None:
    """A chart of whichever series is picked, and one for each of the largest."""
    charted = report.ranked[:MOST_LISTED]
    subtitle = f"Recent history and the forecast, shaded with its {report.chance} range."
    page = book.sheet(CHARTS, "Series by series", subtitle, [10] * 6, [10] * 6)
    whole = Panel(page.sheet, 1, len(page.sheet.widths), page.main.row)
    rule = Rule("Pick a name from the list.", source=places.series.down("name"))
    page.main.values(Item("Pick any series", report.current[0].name, "picked", "@", rule), span=4)
    whole.row = page.main.row
    whole.chart(_picked(report, places, data, page.sheet.blocks["picked"].address), rows=15)
    if len(charted) < len(report.series):
        whole.heading(f"The {report.order} {len(charted)} of {len(report.series):,} series")
    page.main.row = page.side.row = whole.row
    for place, series in enumerate(charted):
        (page.side if place % 2 else page.main).chart(data.forecast(series, series.title), rows=14)
