"""Subtotals with their ranges: a table for the first page, and a sheet with every period."""

from collections import Counter

from xlforecast.planning.groups import Group
from xlforecast.report.workbook.names import GROUPS
from xlforecast.report.workbook.number_formats import short
from xlforecast.report.workbook.report import MOST_LISTED, Report, ReportedSeries
from xlforecast.report.workbook.tables import Stretch, by_name, figure_columns, text_column
from xlforecast.sheets import Book, Column

_MOST_PERIODS, _MOST_ROWS = 31, 4_000
"""More periods than the first are joined. Past the second, only each group's total is given."""


def _added(report: Report, group: Group) -> ReportedSeries:
    if not group.column and report.total:
        return report.total
    return report.added([report.shown[each] for each in group.members], group.name)


def first_groups(report: Report) -> list[Column]:
    """The subtotals of one column that fit on the first page: a category's rather than a key's."""
    counts = Counter(group.column for group in report.run.groups if group.column)
    if not (fitting := [title for title, count in counts.items() if count <= MOST_LISTED]):
        return []
    column = min(fitting, key=report.run.record.key_titles.count)
    shown = [_added(report, group) for group in report.run.groups if group.column == column]
    return by_name(report, short(column, 30), shown)


def add_groups(book: Book, report: Report) -> None:
    """Each group's total and then its periods, in one table that can be filtered."""
    groups, main = report.run.groups, report.main
    if not any(group.column for group in groups):
        return
    periods = main.labels.groups(main.first.history.end, main.forecast.size, _MOST_PERIODS)
    spans = [(f"All of {main.labels.span(main.first.times[main.first_year])}", main.first_year)]
    spans += periods if len(periods) > 1 and len(groups) * len(periods) <= _MOST_ROWS else []
    sums = [_added(report, group) for group in groups]
    rows = [(group, each, span) for span in spans[:1] for group, each in zip(groups, sums, strict=True)]
    rows += [(group, each, span) for group, each in zip(groups, sums, strict=True) for span in spans[1:]]
    stretches: list[Stretch] = [(each, leads) for _, each, (_, leads) in rows]
    columns = [
        text_column("Level", [group.column or "Total" for group, _, _ in rows]),
        text_column("Name", [group.name for group, _, _ in rows]),
        Column("Series", [len(group.members) for group, _, _ in rows], format="#,##0", width=9),
        text_column("Periods", [label for _, _, (label, _) in rows]),
        *figure_columns(stretches),
    ]
    subtitle = (
        "Each forecast is the sum of its series', so every level adds up to the same. "
        f"The {report.chance} ranges do not add up, since misses partly cancel."
    )
    book.long_sheet(GROUPS, "Subtotals", subtitle, columns)
