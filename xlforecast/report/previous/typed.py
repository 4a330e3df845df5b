"""What the user typed: rows on the Adjustments sheet, and figures over the Plan sheet's formulas."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np
from openpyxl.utils import get_column_letter

from xlforecast.parsing.keys import key_text
from xlforecast.planning.adjustments import Adjustment, Cell, Plan
from xlforecast.planning.archive import Record
from xlforecast.report.file_run import ADJUSTMENT_TITLES, STATUS, FileRun
from xlforecast.report.names import distinct_names
from xlforecast.report.previous.opening import Grid, OldBook
from xlforecast.report.workbook.names import ADJUSTMENTS, PLAN, ROW_NUMBER
from xlforecast.report.workbook.period_labels import PeriodLabels
from xlforecast.report.workbook.plan_layout import key_columns


def text_of(cell: Cell) -> str:
    """A cell as a name."""
    return "" if cell is None else key_text(cell)


def _either(values: Grid, formulas: Grid) -> Grid:
    """The values, with the text of any formula whose result was not saved."""
    rows = zip(values, formulas, strict=True)
    return [[text if value is None else value for value, text in zip_longest(*each)] for each in rows]


def _listed(book: OldBook, last: Record) -> Iterator[Adjustment]:
    """The filled rows. Columns are found by their titles, so the user may have added some."""
    if ADJUSTMENTS not in book.values:
        raise book.damaged(f"it has no sheet called {ADJUSTMENTS}")
    grid, keys = _either(book.values[ADJUSTMENTS], book.formulas.get(ADJUSTMENTS, [])), key_columns(last.plan)
    needed = [*keys, *ADJUSTMENT_TITLES]
    top = max(range(len(grid)), key=lambda at: sum(title in grid[at] for title in needed), default=0)
    header = [*map(text_of, grid[top] if grid else ())]
    if lacking := [title for title in needed if title not in header]:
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


def _typed_over(grid: Grid, last: Record, edited: Plan, labels: Sequence[str]) -> Iterator[Adjustment]:
    """A Set to for each number that stands in a formula's place, unless it is only the plan's own figure."""
    top = next((at for at, row in enumerate(grid) if ROW_NUMBER in row), len(grid))
    places = {title: at for row in grid[top : top + 1] for at, title in enumerate(row)}
    baseline, columns = (
        edited.baseline,
        [(lead, places[each]) for lead, each in enumerate(labels) if each in places],
    )
    for cells in map(dict, map(enumerate, grid[top + 1 :])):
        number = cells.get(places[ROW_NUMBER])
        if not (isinstance(number, float) and 1 <= number <= len(baseline.forecast)):
            continue
        row = int(number) - 1
        for lead, place in columns:
            own = [last.plan.figures[row, lead], edited.figures[row, lead]]
            if isinstance(cell := cells.get(place), float) and not np.isclose(own, cell, 1e-9, 1e-9).any():
                keys = {title: baseline.columns[title][row] for title in last.key_titles}
                start, end = baseline.extents[:, lead].tolist()
                yield Adjustment(keys, start, end, set_to=cell, reason=f"Typed over the {PLAN} sheet")


def edited_plan(book: OldBook, last: Record, run: FileRun) -> Plan:
    """The plan of the workbook's own run, as the user left it."""
    if not book.is_edited:
        return last.plan
    plan, labels = Plan(last.plan.baseline, list(_listed(book, last))), PeriodLabels(run.window[0])
    over = _typed_over(book.formulas.get(PLAN, []), last, plan, list(map(labels.words, last.times.tolist())))
    return Plan(plan.baseline, [*plan.adjustments, *over])
