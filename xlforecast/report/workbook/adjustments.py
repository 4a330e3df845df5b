"""The Adjustments sheet: the user's own list, with what became of each row beside it."""

from collections.abc import Sequence

from xlforecast.planning.adjustments import NEVER, PERCENTAGES, Cell
from xlforecast.report.file_run import ADJUSTMENT_TITLES, STATUS
from xlforecast.report.workbook.names import ADJUSTMENTS, PLAN
from xlforecast.report.workbook.number_formats import text_width
from xlforecast.report.workbook.plan_layout import PlanLayout
from xlforecast.report.workbook.report import Report
from xlforecast.sheets import DATE, Book, Column, Rule, Solved
from xlforecast.sheets.book import FIRST_ROW

_TEXT = "@"
"""The format that keeps 007 and =1+1 as they are typed."""
_ANY = Rule("")
_PERCENTAGE = Rule("Enter a percentage from -100% to 1000%, such as 5%.", *PERCENTAGES)
_AMOUNT = Rule("Enter a number, for each period.")
_HOW = (
    f"Fill a row for each change, and the {PLAN} sheet follows. A blank name means all, and a blank date no "
    "limit. Percent may cover many series. Amount is added to each period of one series, and Set to replaces "
    "it. Your next forecast carries the rows on."
)


def add_adjustments(book: Book, report: Report, places: PlanLayout) -> None:
    """The rows so far, and blank ones to fill."""
    plan, labels, rows = places.plan, report.main.labels, places.plan.adjustments
    blank = [None] * (places.slots - len(rows))

    def typed(title: str, cells: Sequence[Cell], shown: str, width: float, rule: Rule) -> Column:
        align = "left" if shown == _TEXT else "right"
        return Column(title, [*cells, *blank], "", shown, width, align=align, rule=rule)  # type: ignore[arg-type]

    columns = []
    for title in places.keys:
        cells, known = [each.keys.get(title) for each in rows], plan.baseline.columns.get(title, ())
        width = text_width([title, *known, *filter(None, cells)], least=14, most=30)
        columns.append(typed(title, cells, _TEXT, width, Rule("", source=places.names(title))))
    when = f"the number of a {labels.step.unit}" if labels.numbering else "a date, such as 2026-03-01"
    date = Rule(f"Enter {when}, or leave it blank.", -NEVER, NEVER)
    shown, width = ("0", 10) if labels.numbering else (labels.format, 19) if labels.within_day else (DATE, 13)
    looks = [
        *[(shown, width, date)] * 2,
        ("+0.0%;-0.0%;0.0%", 10, _PERCENTAGE),
        *[("General", 12, _AMOUNT)] * 2,
        (_TEXT, text_width((each.reason for each in rows), least=36, most=60), _ANY),
    ]
    for at, (title, look) in enumerate(zip(ADJUSTMENT_TITLES, looks, strict=True), 1):
        columns.append(typed(title, [None if each[at] == "" else each[at] for each in rows], *look))  # type: ignore[misc]
    # Every row has the same formula, so sorting cannot part a row from its status.
    formula = f'=IFERROR(INDEX({places.rules.down("words")},ROW()-ROW($A${FIRST_ROW})),"")'
    said = [*(scope.status.value for scope in plan.scopes), *[""] * len(blank)]
    columns.append(
        Column(STATUS, [Solved(formula, each) for each in said], width=54, align="left", marks=True)
    )
    for title in dict.fromkeys(title for each in rows for title in each.others):
        columns.append(typed(title, [each.others.get(title) for each in rows], "General", 18, _ANY))
    sheet = book.long_sheet(ADJUSTMENTS, ADJUSTMENTS, _HOW, columns).sheet
    sheet.printed_rows = FIRST_ROW + len(rows) + 20
