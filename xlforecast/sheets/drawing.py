"""Charts as openpyxl's objects, with their values cached for previews.

Excel reads whatever openpyxl leaves unsaid as a deleted axis, a title over the plot, smoothed lines, a colour
for each point or rounded corners, so all of those are spelled out.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines, DateAxis
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from xlforecast.sheets import style
from xlforecast.sheets.calculation import Calculation
from xlforecast.sheets.cell_xml import legal_text
from xlforecast.sheets.charts import Band, Bars, Chart, Line, Plot, Timeline, round_step
from xlforecast.sheets.functions import as_text
from xlforecast.sheets.references import Block

_POINT = 12700
_LINE_POINTS = {"solid": 2.0, "thin": 1.0, "dashed": 1.25, "marked": 1.25, "points": 1.0}
_MOST_CACHED = 1_500
"""A longer series is slow to copy into its chart, and a spreadsheet program reads it from the cells."""
_MOST_LABELS = 10
_MOST_WORDED_LABELS = 5


def _text(size: float, colour: str, words: str = "", bold: bool = False) -> RichText:
    font = CharacterProperties(sz=int(size * 100), b=bold, solidFill=colour)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font))
    paragraph.r = [RegularTextRun(rPr=font, t=legal_text(words))] if words else []
    return RichText(p=[paragraph])


def _stroke(colour: str, points: float = 0.75, fill: str | None = None) -> GraphicalProperties:
    return GraphicalProperties(solidFill=fill, ln=LineProperties(solidFill=colour, w=int(points * _POINT)))


def _fill(colour: str | None) -> GraphicalProperties:
    return GraphicalProperties(solidFill=colour, noFill=not colour, ln=LineProperties(noFill=True))


def _colour(line: Line, place: int) -> str:
    return style.SERIES_COLOURS[(place if line.colour is None else line.colour) % len(style.SERIES_COLOURS)]


def _dress_line(series: Any, line: Line, place: int) -> Any:
    colour = _colour(line, place)
    series.spPr = _fill(None) if line.look == "points" else _stroke(colour, _LINE_POINTS[line.look])
    series.spPr.ln.prstDash = "dash" if line.look == "dashed" else "solid"
    dots = Marker("circle", size=6 if line.look == "points" else 4, spPr=_stroke(colour, fill=colour))
    series.marker = dots if line.look in ("marked", "points") else Marker("none")
    series.smooth = False
    return series


def _dress_axis(axis: Any, title: str, side: str, gridlines: bool) -> None:
    axis.title = Title(tx=Text(rich=_text(10, style.MUTED, title)), overlay=False)
    if side == "l":
        axis.title.tx.rich.bodyPr.rot, axis.title.tx.rich.bodyPr.vert = -5400000, "horz"
    axis.delete, axis.axPos, axis.tickLblPos = False, side, "low"
    axis.majorTickMark = axis.minorTickMark = "none"
    axis.scaling.orientation = "minMax"
    axis.majorGridlines = ChartLines(_stroke(style.HAIRLINE, 0.5)) if gridlines else None
    axis.spPr, axis.txPr = _stroke(style.FAINT), _text(9, style.MUTED)


class Drawing:
    """Builds the charts of one sheet."""

    def __init__(self, calculation: Calculation, sheet: str) -> None:
        self._calculation = calculation
        self._sheet = sheet

    def chart(self, spec: Chart) -> Any:
        """The openpyxl chart for `spec`."""
        if isinstance(spec, Plot):
            chart = self._plot(spec)
        else:
            chart = self._bars(spec) if isinstance(spec, Bars) else self._timeline(spec)
        chart.title = Title(tx=Text(rich=_text(12, style.NAVY, spec.title, bold=True)), overlay=False)
        chart.roundedCorners = chart.varyColors = chart.visible_cells_only = False
        chart.display_blanks = "gap"
        chart.graphical_properties = _stroke(style.HAIRLINE, fill=style.WHITE)
        _dress_axis(chart.x_axis, spec.x_title, "b", gridlines=isinstance(spec, Plot))
        _dress_axis(chart.y_axis, spec.y_title, "l", gridlines=True)
        chart.y_axis.numFmt = NumFmt(spec.y_format, sourceLinked=False)
        chart.y_axis.scaling.min = spec.floor
        banded = isinstance(spec, Timeline) and spec.band is not None
        hidden = [LegendEntry(idx=0, delete=True)] if banded else []
        legend = Legend(legendPos="b", legendEntry=hidden, overlay=False, txPr=_text(9, style.INK))
        chart.legend = legend if banded or len(spec.series) > 1 else None
        return chart

    def _plot(self, spec: Plot) -> Any:
        chart: Any = ScatterChart(scatterStyle="lineMarker")
        xs = []
        for place, line in enumerate(spec.series):
            y = self._numbers(line.key)
            x = self._numbers(line.x or spec.x, most=self._block(line.key).count)
            series = XYSeries(tx=self._title(line.key), xVal=AxDataSource(numRef=x), yVal=NumDataSource(y))
            chart.series.append(_dress_line(series, line, place))
            xs += self._plain_numbers(line.x or spec.x)[: self._block(line.key).count]
        if not spec.growing:
            xs = [x for x in xs if spec.start is None or x >= spec.start]
            step = spec.step or round_step(max((max(xs) - min(xs)) / 12, 1))
            chart.x_axis.majorUnit = step
            chart.x_axis.scaling.min = step * math.floor(min(xs) / step if min(xs) != 1 else 0)
            chart.x_axis.scaling.max = step * math.ceil(max(xs) / step + 0.4)
        chart.x_axis.numFmt = NumFmt("General", sourceLinked=False)
        chart.x_axis.crosses = chart.y_axis.crosses = "min"
        chart.y_axis.crossBetween = chart.x_axis.crossBetween = "midCat"
        return chart

    def _bars(self, spec: Bars) -> Any:
        chart = BarChart(barDir="col", grouping="clustered", gapWidth=60)
        for place, line in enumerate(spec.series):
            series = self._series(line.key, self._labels(spec.x))
            series.spPr, series.invertIfNegative = _fill(_colour(line, place)), False
            chart.series.append(series)
        chart.x_axis.crosses, chart.x_axis.crossesAt = None, spec.baseline
        chart.y_axis.crossBetween = "between"
        return chart

    def _timeline(self, spec: Timeline) -> Any:
        days, count = self._plain_numbers(spec.x), self._block(spec.x).count
        gap = min((later - earlier for earlier, later in pairwise(days)), default=0)
        dated = len(days) == count and gap >= 1
        x = AxDataSource(numRef=self._numbers(spec.x, spec.x_format)) if days else self._labels(spec.x)
        lines = LineChart(grouping="standard", varyColors=False, marker=True)
        for place, line in enumerate(spec.series):
            lines.series.append(_dress_line(self._series(line.key, x), line, place))
        chart: Any = self._band(spec.band, x) if spec.band else lines
        if dated:
            chart.x_axis = _date_axis(days, gap, by_year=spec.x_format == "yyyy")
        else:
            chart.x_axis.auto, chart.x_axis.tickLblSkip = False, math.ceil(count / _MOST_WORDED_LABELS)
        chart.x_axis.numFmt = NumFmt(spec.x_format, sourceLinked=False)
        chart.y_axis.crossBetween = "between"
        if spec.band:
            lines.x_axis, lines.y_axis = chart.x_axis, chart.y_axis
            chart += lines
        return chart

    def _band(self, band: Band, x: AxDataSource) -> AreaChart:
        chart = AreaChart(grouping="stacked")
        for key, colour in ((band.lower, None), (band.width, style.BAND_COLOUR)):
            series = self._series(key, x)
            series.spPr = _fill(colour)
            chart.series.append(series)
        return chart

    def _series(self, key: str, x: AxDataSource) -> Series:
        return Series(tx=self._title(key), cat=x, val=NumDataSource(self._numbers(key)))

    def _block(self, key: str) -> Block:
        sheet, _, name = key.rpartition("!")
        return self._calculation.find(sheet or self._sheet, name)

    def _plain_numbers(self, key: str) -> list[float]:
        return [value for value in self._calculation.values(self._block(key)) if isinstance(value, float)]

    def _numbers(self, key: str, number_format: str = "General", most: int | None = None) -> Any:
        block = self._block(key)
        block = replace(block, count=min(block.count, most or block.count))
        if block.count > _MOST_CACHED:
            return NumRef(f=block.address)
        values = enumerate(self._calculation.values(block))
        points = [NumVal(idx=at, v=repr(value)) for at, value in values if isinstance(value, float)]
        return NumRef(f=block.address, numCache=NumData(number_format, block.count, points))

    def _texts(self, block: Block) -> StrRef:
        values = enumerate(self._calculation.values(block))
        points = [StrVal(idx=at, v=legal_text(as_text(value))) for at, value in values]
        return StrRef(f=block.address, strCache=StrData(block.count, points))

    def _labels(self, key: str) -> AxDataSource:
        return AxDataSource(strRef=self._texts(self._block(key)))

    def _title(self, key: str) -> SeriesLabel:
        block = self._block(key)
        return SeriesLabel(strRef=self._texts(Block(block.sheet, block.column, block.row - 1)))


def _date_axis(days: Sequence[float], gap: float, by_year: bool) -> DateAxis:
    """An axis of days, months or years, labelled at round steps."""
    span = (days[-1] - days[0]) / _MOST_LABELS
    axis = DateAxis(axId=10, crossAx=100, auto=False, lblOffset=100, crosses="autoZero")
    are_weeks = all((day - days[0]) % 7 == 0 for day in days)  # Two retail periods may start in one month.
    axis.baseTimeUnit = "years" if gap >= 365 else "months" if gap >= 28 and not are_weeks else "days"
    if by_year or gap >= 365 or span > 183:
        axis.majorTimeUnit, axis.majorUnit = "years", round_step(max(span / 365, 1))
    elif gap >= 28 or span > 28:
        months = max(span / 31, gap / 31)
        axis.majorTimeUnit, axis.majorUnit = "months", next(n for n in (1, 2, 3, 6, 12) if n >= months)
    else:
        axis.majorTimeUnit, axis.majorUnit = "days", next(n for n in (1, 2, 7, 14, 28) if n >= max(span, gap))
    return axis
