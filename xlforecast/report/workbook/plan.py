"""The Plan sheet: series by periods, with cells for the reader's own adjustments, and totals that follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.report.workbook.number_formats import PERCENT, Figures, text_width
from xlforecast.report.workbook.period_labels import PeriodGroup
from xlforecast.report.workbook.report import Report, ReportedSeries
from xlforecast.sheets import NUMBER, Book, Column, Formula, Item, Panel, Rule, style
from xlforecast.sheets.book import FIRST_ROW
from xlforecast.sheets.content import Content
from xlforecast.sheets.sheet import Box, Entry, Sheet

PLAN = "Plan"

_LINES = ("Forecast", "Adjustment", "Plan")
_MOST_ACROSS, _MOST_DOWN = 53, 104
"""Periods. More are grouped."""
_MOST_FIGURES = 12_000
"""Series × periods. Past this, the smallest series share one block."""
_LEADING = 4
"""The columns before the periods: name, line, percentage and total."""
_TITLE_COLUMNS = 16
_PERCENTAGE = Rule("Enter a percentage, such as 5% or -10%.", -1, 10)
_HOW = (
    "Type a percentage or an amount in the yellow cells. Plan = Forecast × (1 + percentage) + amount. "
    "The other sheets do not change."
)


def _sizes(groups: Sequence[PeriodGroup]) -> list[int]:
    return [each.leads.stop - each.leads.start for each in groups]


def _grouped(series: ReportedSeries, groups: Sequence[PeriodGroup]) -> Array:
    sums = np.add.reduceat(series.forecast, [each.leads.start for each in groups])
    return sums / _sizes(groups) if series.is_level else sums


def _whole(cells: Sequence[str], area: str, groups: Sequence[PeriodGroup], is_level: bool) -> str:
    """The formula for all the periods. A level's is an average, in which a group counts by its length."""
    sizes = _sizes(groups)
    if is_level and len(set(sizes)) > 1:
        return (
            f"=({'+'.join(f'{size}*[{cell}]' for size, cell in zip(sizes, cells, strict=True))})/{sum(sizes)}"
        )
    return f"=SUM([{area}])" + f"/{len(groups)}" * is_level


def _add_periods_down(book: Book, report: Report) -> None:
    """For one series, a row for each period."""
    series = report.main
    groups = series.labels.groups(series.first.history.end, series.forecast.size, _MOST_DOWN)
    forecast, labels = _grouped(series, groups), [each.label for each in groups]
    amount = series.figures([np.abs(forecast).mean()], float(np.abs(forecast).sum()))
    plan, blank = Formula("=[forecast]*(1+[percent]+[every])+[amount]"), [None] * len(groups)

    def column(title: str, cells: Sequence[Content] | Formula, key: str, rule: Rule | None = None) -> Column:
        total = _whole(
            [f"{key} {at + 1}" for at in range(len(groups))], f"{key} all", groups, series.is_level
        )
        shown = amount.signed if rule else amount.format
        return Column(title, cells, key, shown, max(amount.width, 15), rule=rule, total=Formula(total))

    columns = [
        Column(
            "Period", labels, width=text_width(labels, 20), total="Average" if series.is_level else "Total"
        ),
        column("Forecast", forecast.tolist(), "forecast"),
        Column("Adjust by %", blank, "percent", PERCENT.signed, 15, rule=_PERCENTAGE),
        column("Add", blank, "amount", NUMBER),
        column("Plan", plan, "plan"),
    ]
    page = book.sheet(PLAN, f"Plan: {series.title}", _HOW, [each.width for each in columns]).main
    page.values(Item("Adjust every period by %", None, "every", PERCENT.signed, _PERCENTAGE), span=1)
    page.sheet.header_row = page.row
    page.table(columns)


def _totals(groups: Sequence[PeriodGroup], is_level: bool, has_total: bool) -> list[Content]:
    """A series' three lines over all the periods. The adjustment includes what the percentages add."""
    text = _whole([f"p{at}" for at in range(len(groups))], f"p0..p{len(groups) - 1}", groups, is_level)
    adjustment = f"{text}+[total -1]*([percent]{'+[percent 2]' * has_total})"
    return [Formula(text), Formula(adjustment), Formula(text)]


def _period(key: str, forecasts: Sequence[float], has_total: bool) -> list[Content]:
    """One period's column. With a total, its three lines come first, and add up those below."""
    plan = Formula(f"=[{key} -2]*(1+[percent -1]{'+[percent 2]' * has_total})+[{key} -1]")
    cells: list[Content] = [cell for forecast in forecasts for cell in (forecast, None, plan)]
    if has_total:
        added = Formula(f"=SUMIF([line 4:{len(cells)}],[line],[{key} 4:{len(cells)}])")
        cells[:3] = added, Formula(f"=[{key} +1]-[{key} -1]"), added
    return cells


def _dress(sheet: Sheet, amounts: Sequence[Figures]) -> None:
    """Give each line its look. Only the empty cells of an Adjustment line are inputs."""
    looks: dict[tuple[object, ...], style.Style] = {}
    for (row, column), entry in sheet.entries.items():
        if row <= FIRST_ROW:
            continue
        block, line = divmod(entry.index, len(_LINES))
        is_input, amount = line == 1 and entry.content is None, PERCENT if column == 3 else amounts[block]
        if (kind := (min(column, _LEADING), line, is_input, amount.places, amount.is_percent)) not in looks:
            look = style.INPUT if is_input else style.TOTAL if line == 2 else style.BODY
            shown = "General" if column < 3 else amount.signed if line == 1 else amount.format
            looks[kind] = replace(look, align=entry.style.align, format=shown, bold=look.bold or column == 1)
        sheet.entries[row, column] = Entry(entry.content, looks[kind], entry.index, entry.rule)
    sheet.unbroken += [Box(row, 1, row + 2, 1) for row in range(FIRST_ROW + 1, sheet.last_row, len(_LINES))]


def _add_periods_across(book: Book, report: Report) -> None:
    """Three lines for each series, under the same three for their total."""
    main, total = report.main, report.total
    groups = main.labels.groups(main.first.history.end, main.forecast.size, _MOST_ACROSS)
    shown = report.largest(_MOST_FIGURES // len(groups))
    left_out = len(report.run.series) - sum(len(each.members) for each in shown)
    shown[:0] = [total] if total else []
    table = np.array([_grouped(each, groups) for each in shown])
    sizes = np.abs(table).mean(axis=1).tolist()
    amounts = [each.figures([size], size * len(groups)) for each, size in zip(shown, sizes, strict=True)]
    kinds = {
        is_level: _totals(groups, is_level, bool(total)) for is_level in {each.is_level for each in shown}
    }
    totals = [cell for each in shown for cell in kinds[each.is_level]]
    if total:
        totals[1] = totals[0]  # Its periods hold the percentages' effects already.
    names, width = (
        [text for each in shown for text in (each.name, "", "")],
        max(each.width for each in amounts),
    )
    columns = [
        Column(report.key_title, names, width=text_width(names)),
        Column("Line", _LINES * len(shown), "line", width=13),
        Column("Adjust by %", [None] * len(names), "percent", width=9, rule=_PERCENTAGE),
        Column(
            " or ".join(("Total", "Average")[each] for each in sorted(kinds)), totals, "total", width=width
        ),
        *(
            Column(group.label, _period(f"p{at}", row, bool(total)), f"p{at}", width=width, rule=NUMBER)
            for at, (group, row) in enumerate(zip(groups, table.T.tolist(), strict=True))
        ),
    ]
    subtitle = _HOW + f" Left out: {left_out:,} series." * bool(left_out)
    widths = [column.width for column in columns]
    sheet = book.sheet(PLAN, f"Plan: {report.value_title}", subtitle, widths[:_TITLE_COLUMNS]).sheet
    sheet.widths, sheet.header_row, sheet.frozen_columns = widths, FIRST_ROW, _LEADING
    Panel(sheet, 1, len(widths), FIRST_ROW).table(columns)
    _dress(sheet, amounts)


def add_plan(book: Book, report: Report) -> None:
    """The plan for the series that the first page covers."""
    (_add_periods_across if len(report.current) > 1 else _add_periods_down)(book, report)
