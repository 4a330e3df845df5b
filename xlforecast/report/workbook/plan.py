"""The Plan sheet: a row for each series, which may be sorted and filtered, and then the totals."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.planning.archive import actuals
from xlforecast.planning.groups import Group
from xlforecast.planning.series import Series
from xlforecast.planning.tables import ALL
from xlforecast.report.file_run import FileRun
from xlforecast.report.workbook.landing import span_name
from xlforecast.report.workbook.names import ADJUSTMENTS, PLAN, ROW_NUMBER
from xlforecast.report.workbook.number_formats import table_figures
from xlforecast.report.workbook.plan_layout import PlanLayout
from xlforecast.report.workbook.report import MOST_LISTED, Report
from xlforecast.report.workbook.rules import warning
from xlforecast.report.workbook.tables import text_column
from xlforecast.sheets import Book, Column, Item, Rule, Solved, style
from xlforecast.sheets.book import FIRST_ROW
from xlforecast.sheets.content import Content
from xlforecast.sheets.layout import Layout
from xlforecast.sheets.sheet import Box, Entry, Sheet

_ACTUALS, _MOST_FROZEN = 3, 3
_LIVE = f"Plan = forecast × (1 + percentages) + amounts. To change it, fill a row on the {ADJUSTMENTS} sheet."
_FIXED = (
    f"This plan is too large for formulas. After filling rows on {ADJUSTMENTS}, forecast again to apply them."
)
_NO_TYPING = Rule(f"Enter changes on the {ADJUSTMENTS} sheet, where they keep their reasons.", 1e15, 1e15)
_SUBTOTAL = replace(style.TOTAL, bold=False, line_below=style.HAIRLINE)

Row = dict[Hashable, Content]


def year_weights(run: FileRun) -> Array:
    """How much each of the plan's periods counts in the landing."""
    if not run.outlook:
        return np.zeros(0)
    weights, count = run.outlook.parts[run.ranked[0]].weights, run.record.times.size
    return np.pad(weights, (0, count))[:count]


class _Table:
    """The sheet's columns, and the cells of a series' or a total's row."""

    def __init__(self, report: Report, places: PlanLayout) -> None:
        run = self.run = report.run
        self.places, self.leads, self.figures = places, places.leads, places.plan.figures
        step, end, _ = run.window
        self.names = dict(run.columns) or {"Series": [report.value_title]}
        self.actual, self.weights = actuals(run, end - _ACTUALS, end), year_weights(run)
        times = step.times(np.arange(end - _ACTUALS, end + len(self.leads)))
        words = list(map(report.main.labels.words, times.tolist()))
        self.is_level = [
            each in run.forecasts and run.forecasts[each].history.is_level for each in run.series
        ]
        self.titles: dict[Hashable, str] = {("actual", at): f"{words[at]} actual" for at in range(_ACTUALS)}
        self.titles |= {at: words[_ACTUALS + at] for at in self.leads}
        whole = " or ".join(
            ("total", "average")[each] for each in sorted({each.is_level for each in report.series})
        )
        self.titles |= {"plan": f"Plan {whole}", "forecast": f"Forecast {whole}", "adjusted": "Adjusted by"}
        if run.outlook:
            self.titles["year"] = f"{span_name(run.outlook.span)} actual + plan"
            self.titles |= {"budget": "Budget", "over": "Over budget"} if run.outlook.budget else {}
        names = [("name", title) for title in self.names]
        hidden = [("number",), *dict.fromkeys(("group", group.column) for group in run.subtotals)]
        self.layout = Layout(PLAN, [*names, *self.titles, ("note",), *hidden], len(run.series))

    def _sums(self, at: int, rows: Sequence[int], subject: Series | Group) -> Row:
        """The cells that follow the periods, in the table's row `at`. They refer to no other row."""
        layout, forecast = self.layout, self.places.baseline.forecast[rows]
        periods, is_level = layout.across(0, self.leads[-1], at), any(self.is_level[row] for row in rows)
        plan, base = (np.nansum(each, axis=0) for each in (self.figures[rows], forecast))
        cells: Row = {}
        if count := np.count_nonzero(~np.isnan(forecast).all(axis=0)):
            planned, made = (float(each.sum()) / (count if is_level else 1) for each in (plan, base))
            change = f"=ROUND({layout.cell('plan', at)}-{layout.cell('forecast', at)},6)"
            cells = {
                "plan": Solved(f"={'AVERAGE' if is_level else 'SUM'}({periods})", planned),
                "forecast": made,
            }
            cells["adjusted"] = Solved(change, round(planned - made, 6) + 0.0)
        if (outlook := self.run.outlook) and (isinstance(subject, Group) or subject in outlook.parts):
            landing, series = outlook.against_budget(subject), outlook.series_of(subject)
            scale = outlook.parts[min(series, key=outlook.stopped.__contains__)].scale
            # The actuals, and any periods past the plan.
            rest = landing.landing - scale * base @ self.weights
            year = f"={rest:.15g}+SUMPRODUCT({periods},{self.places.weights})" + f"*{scale:.15g}" * is_level
            cells["year"] = Solved(year, result := float(rest + scale * plan @ self.weights))
            if not math.isnan(landing.target):
                over = f"={layout.cell('year', at)}-{layout.cell('budget', at)}"
                cells |= {"budget": landing.target, "over": Solved(over, result - landing.target)}
        return cells

    def series_row(self, row: int, series: Series) -> Row:
        """Its plan is looked up by its number, so the row may be sorted to anywhere."""
        cells: Row = {("name", title): names[row] for title, names in self.names.items()}
        cells |= {("actual", at): value for at, value in enumerate(self.actual[row].tolist())}
        number, places = f"${self.layout.cell(('number',), row)}", self.places
        for lead, figure in enumerate(self.figures[row].tolist()):
            if places.is_live and not math.isnan(figure):
                cells[lead] = Solved(f"=INDEX({places.series.down(('plan', lead))},{number})", figure)
            else:
                cells[lead] = figure
        reason = self.run.hierarchy.excluded.get(series)
        note = reason.value.capitalize() if reason else "Derived from other series" * bool(series.parts)
        return cells | self._sums(row, [row], series) | {("note",): note, ("number",): row + 1}

    def group_row(self, at: int, number: int, group: Group, rows: Sequence[int]) -> Row:
        """The total of the rows that have `number` in the group's hidden column."""
        cells: Row = {("name", title): group.name if title == group.column else ALL for title in self.names}
        tested = self.layout.down(("group", group.column)).removeprefix(self.layout.prefix)
        sums = np.nansum(np.hstack([self.actual[rows], self.figures[rows]]), axis=0).tolist()
        for key, total in zip(self.titles, sums, strict=False):
            cells[key] = Solved(
                f"=SUMIF({tested},{number},{self.layout.down(key).removeprefix(self.layout.prefix)})", total
            )
        return cells | self._sums(at, rows, group)


def _put_row(
    sheet: Sheet, at: int, cells: Row, columns: Mapping[Hashable, Column], look: style.Style
) -> None:
    """A row outside the filtered table. `at` counts from the table's first."""
    looks: dict[tuple[str, object], style.Style] = {}
    for place, (key, column) in enumerate(columns.items(), 1):
        if (kind := (column.format, column.align)) not in looks:
            looks[kind] = replace(look, format=column.format, align=column.align or "right")
        sheet.put(FIRST_ROW + 1 + at, place, Entry(cells.get(key), looks[kind]))


def _columns(
    report: Report, table: _Table, rows: Sequence[Row], totals: Sequence[Row]
) -> dict[Hashable, Column]:
    figures = np.nan_to_num(table.figures)
    amount = table_figures(np.abs(figures).mean(axis=1).tolist(), figures, report.are_percent)
    largest = float(np.abs(figures).sum(axis=0).max()) if totals else amount.largest
    widths = [replace(amount, largest=each).width for each in (largest, largest * len(table.leads))]
    columns: dict[Hashable, Column] = {}
    for key in table.layout.letters:
        cells, kind = [row.get(key) for row in rows], key[0] if isinstance(key, tuple) else key
        if kind in ("name", "note"):
            title = key[-1] if kind == "name" else "Note" * any(cells)  # type: ignore[index]
            column = text_column(title, [str(each) for each in cells], most=32)
            columns[key] = column if title else replace(column, width=0)
        elif key in table.titles:
            shown = replace(amount, mixed=False).signed if kind in ("adjusted", "over") else amount.format
            width = max(widths[isinstance(key, str)], 12.5)
            columns[key] = Column(table.titles[key], cells, format=shown, width=width, align="right")
        else:
            columns[key] = Column(ROW_NUMBER if kind == "number" else "Group", cells, width=0)
    return columns


def _total_label(report: Report) -> str:
    run, labels, times = report.run, report.main.labels, report.run.record.times
    if not run.outlook:
        return f"{labels.span(times)}, with your adjustments"
    stops_short = run.outlook.parts[run.ranked[0]].weights[times.size :].any()
    reach = f" as far as the plan goes, to {labels.words(times[-1])}" if stops_short else ""
    return f"{span_name(run.outlook.span)}, with your adjustments{reach}"


def add_plan(book: Book, report: Report, places: PlanLayout) -> Item | None:
    """The sheet. If there is a landing or any adjustment, it returns the figure for the first page."""
    run, table = report.run, _Table(report, places)
    rows, totals = [table.series_row(row, each) for each, row in run.rows.items()], []
    for number, group in enumerate(run.subtotals, 1):
        for row in (counted := group.rows(run)):
            rows[row]["group", group.column] = number
        totals.append(table.group_row(len(rows) + number, number, group, counted))
    columns, layout = _columns(report, table, rows, totals), table.layout
    subtitle = _LIVE if places.is_live else _FIXED
    sheet = book.long_sheet(PLAN, f"Plan: {report.value_title}", subtitle, list(columns.values())).sheet
    sheet.entries[2, 1] = replace(sheet.entries[2, 1], content=warning(places, otherwise=subtitle))
    sheet.marked.append(Box(2, 1, 2, 1))
    sheet.frozen_columns, first = min(len(table.names), _MOST_FROZEN), len(table.names) + _ACTUALS + 1
    sheet.guarded.append(
        (_NO_TYPING, Box(FIRST_ROW + 1, first, FIRST_ROW + len(rows), first + len(table.leads) - 1))
    )
    for at, (cells, group) in enumerate(zip(totals, run.subtotals, strict=True), len(rows) + 1):
        _put_row(sheet, at, cells, columns, _SUBTOTAL if group.column else style.TOTAL)
    label = ("name", next(iter(table.names)))
    if not report.several:
        forecast: Row = dict(enumerate(places.baseline.forecast[0].tolist()))
        _put_row(sheet, 2, forecast | {label: "Forecast"}, columns, style.BODY)
    elif run.total and len(rows) > MOST_LISTED and all(("group", "") in row for row in rows):
        shown: Row = {label: "Rows shown"}
        for key in table.titles:
            figures = [
                cell.result if isinstance(cell, Solved) else cell for row in rows if (cell := row.get(key))
            ]
            shown[key] = Solved(f"=SUBTOTAL(109,{layout.down(key)})", float(np.nansum(figures)))  # type: ignore[arg-type]
        _put_row(sheet, -2, shown, columns, style.TOTAL)
        del sheet.heights[FIRST_ROW - 1]
    if not (run.outlook or places.plan.adjustments) or (report.several and not run.total):
        return None
    key = "year" if run.outlook else "plan"
    total, at = (totals[0][key], len(rows) + 1) if run.total else (rows[0][key], 0)
    assert isinstance(total, Solved)
    live = Solved(f"={layout.prefix}{layout.cell(key, at)}", total.result)
    return Item(_total_label(report), live, format=columns[key].format)
