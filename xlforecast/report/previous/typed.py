"""What the user typed: rows on the Adjustments sheet, and figures over the Plan sheet's formulas."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from openpyxl.utils import get_column_letter

from xlforecast.parsing.keys import folded, key_text
from xlforecast.planning.adjustments import Adjustment, Cell, Plan
from xlforecast.planning.archive import Record
from xlforecast.planning.tables import ALL
from xlforecast.report.file_run import ADJUSTMENT_TITLES, STATUS, FileRun
from xlforecast.report.names import distinct_names
from xlforecast.report.previous.opening import OldBook
from xlforecast.report.workbook.names import ADJUSTMENTS, PLAN, ROW_NUMBER, WORKINGS
from xlforecast.report.workbook.period_labels import PeriodLabels
from xlforecast.report.workbook.plan_layout import key_columns

_OUR_FORMULA = re.compile(rf"=(INDEX\('?{WORKINGS}|SUMIF\(|SUBTOTAL\()[^()]*\)|=.*#REF!.*")
"""In a period's column of the Plan sheet. It loses its reference if a hidden sheet is deleted."""


def text_of(cell: Cell) -> str:
    """A cell as a name."""
    return "" if cell is None else key_text(cell)


def _listed(book: OldBook, last: Record) -> Iterator[Adjustment]:
    """The filled rows. Columns are found by their titles, so the user may have added some."""
    if ADJUSTMENTS not in book.values:
        raise book.damaged(f"it has no sheet called {ADJUSTMENTS}")
    grid, keys = book.typed(ADJUSTMENTS), key_columns(last.plan)
    needed = {folded(title): title for title in (*keys, *ADJUSTMENT_TITLES, STATUS)}
    texts = [[needed.get(folded(text), text) for text in map(text_of, row)] for row in grid] or [[]]
    top = max(range(len(texts)), key=lambda at: len({*needed.values()} & {*texts[at]}))
    header = texts[top]
    if lacking := [title for title in (*keys, *ADJUSTMENT_TITLES) if title not in header]:
        raise book.damaged(f'its {ADJUSTMENTS} sheet has no column titled "{lacking[0]}"')
    header += [""] * (max(map(len, grid)) - len(header))
    titles = distinct_names(
        [title or f"Column {get_column_letter(at)}" for at, title in enumerate(header, 1)]
    )
    for row in grid[top + 1 :]:
        cells = {title: cell for title, cell in zip(titles, row, strict=False) if cell is not None}
        if cells.keys() - {STATUS}:
            names = {title: text_of(cells.pop(title)) for title in keys if title in cells}
            start, end, percent, amount, set_to, reason = (
                cells.pop(each, None) for each in ADJUSTMENT_TITLES
            )
            others = {title: cell for title, cell in cells.items() if title != STATUS}
            yield Adjustment(names, start, end, percent, amount, set_to, text_of(reason), others)


def _typed_over(book: OldBook, last: Record, plan: Plan, labels: Sequence[str], on_totals: bool) -> Plan:
    """The plan with a Set to for each entry in a formula's place, unless it is only the plan's own figure.

    Text, or a figure on a total or in a new product's row, is kept too, and its Status says why it fails.
    """
    grid, baseline, found = book.typed(PLAN), plan.baseline, []
    top = next((at for at, row in enumerate(grid) if ROW_NUMBER in row), len(grid))
    for values, formulas in zip(grid[top + 1 :], book.formulas.get(PLAN, [])[top + 1 :], strict=True):
        # Of two columns with one title, the first is the key column.
        cells, texts = (dict([*zip(grid[top], each, strict=False)][::-1]) for each in (values, formulas))
        number = cells.get(ROW_NUMBER)
        names = {title: text_of(cells.get(title)) for title in baseline.columns}
        if isinstance(number, float) and 1 <= number <= len(baseline.forecast) and not on_totals:
            rows = np.array([int(number) - 1])
            keys = {title: baseline.columns[title][rows[0]] for title in last.key_titles}
        elif on_totals and number is None and last.count > 1 and all(names.values()):
            keys = {title: name for title, name in names.items() if name != ALL}
            rows = np.flatnonzero(baseline.matching(Adjustment(keys)))
            if rows.size and keys == names:  # The user's own row about a series, which has no formulas.
                continue
        else:
            continue
        for lead, label in enumerate(labels):
            if (cell := cells.get(label)) is None or _OUR_FORMULA.fullmatch(str(texts.get(label))):
                continue
            own = [np.nansum(each.figures[rows, lead]) for each in (last.plan, plan)]
            if isinstance(cell, str) or not np.isclose(own, cell, 1e-9, 1e-9).any():
                start, end = baseline.extents[:, lead].tolist()
                found.append(Adjustment(keys, start, end, set_to=cell, reason=f"Typed over the {PLAN} sheet"))
    return Plan(baseline, [*plan.adjustments, *found])


def edited_plan(book: OldBook, last: Record, run: FileRun) -> Plan:
    """The plan of the workbook's own run, as the user left it."""
    if not book.is_edited:
        return last.plan
    plan = Plan(last.plan.baseline, list(_listed(book, last)))
    labels = list(map(PeriodLabels(run.window[0]).words, last.times.tolist()))
    for on_totals in (False, True):  # A pasted total may be the sum of what was typed above it.
        plan = _typed_over(book, last, plan, labels, on_totals)
    return plan
