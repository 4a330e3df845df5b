"""The hidden Workings sheet: a row for each series, with its forecasts and the formulas of its plan.

Going through the shared rows is the slow part. So series that match the same ones are twins, and only the
first of them adds up their percentages.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from xlforecast.planning.archive import actuals
from xlforecast.report.workbook.plan_layout import PlanLayout, add_hidden
from xlforecast.report.workbook.rules import marks
from xlforecast.sheets import Book, Solved, style
from xlforecast.sheets.book import FIRST_ROW
from xlforecast.sheets.content import Content
from xlforecast.sheets.sheet import Entry


class _Formulas:
    """Each formula, by a series' row and any lead."""

    def __init__(self, layout: PlanLayout) -> None:
        rules = layout.rules
        self.layout, self.cell = layout, layout.series.cell
        self.rule = {key: rules.down(key) for key in rules.letters}
        self.count = rules.prefix + rules.cell("shared so far", layout.slots - 1)
        self.shared = {
            key: f"{rules.prefix}{rules.cell(key, 0)}:INDEX({self.rule[key]},{self.count})"
            for key in rules.letters
        }
        """As much of each column as holds the shared rows."""
        self.extents = [[f"{each:.15g}" for each in ends] for ends in layout.baseline.extents.T.tolist()]

    def _matching(self, row: int) -> str:
        """A factor for each key column: 1 where a shared row leaves it blank or has the series' name."""
        pairs = (
            (self.shared["shared code", each], self.cell(("code", each), row))
            for each in self.layout.baseline.columns
        )
        return "".join(f"(({codes}=0)+({codes}={own}))*" for codes, own in pairs)

    def marks(self, row: int) -> str:
        return f"=IF({self.count}=0,0,SUMPRODUCT({self._matching(row)}{self.shared['mark']}))"

    def twin(self, row: int) -> str:
        return f"=MATCH({self.cell('marks', row)},{self.layout.series.down('marks')},0)"

    def own(self, row: int) -> str:
        return f"=COUNTIF({self.rule['own series']},{row + 1})"

    def sets(self, row: int) -> str:
        count = f'COUNTIFS({self.rule["own series"]},{row + 1},{self.rule["sets"]},">0")'
        return f"=IF({self.cell('own', row)}=0,0,{count})"

    def percent(self, row: int, lead: int) -> str:
        (first, last), shared = self.extents[lead], self.shared
        when = f"({shared['shared from']}<={last})*({shared['shared to']}>={first})"
        is_idle = f"OR({self.cell('twin', row)}<{row + 1},{self.cell('marks', row)}=0)"
        return f"=IF({is_idle},0,SUMPRODUCT({self._matching(row)}{when}*{shared['shared percent']}))"

    def plan(self, row: int, lead: int) -> str:
        baseline, rule, cell = self.layout.baseline, self.rule, self.cell
        if parts := baseline.derived.get(row):
            terms = (
                "+-"[sign < 0] + cell(("plan", lead), part) for part, sign in parts for _ in range(abs(sign))
            )
            return f"={''.join(terms).removeprefix('+')}"
        (first, last), forecast = self.extents[lead], cell(("forecast", lead), row)
        covers = f"({rule['own series']}={row + 1})*({rule['from']}<={last})*({rule['to']}>={first})"
        percent = f"INDEX({self.layout.series.down(('percent', lead))},{cell('twin', row)})"
        own = f"SUMPRODUCT({covers}*({forecast}*{rule['own percent']}+{rule['own amount']}))"
        last_set = f"SUMPRODUCT(MAX({covers}*{rule['sets']}))"
        plan = f"{forecast}*(1+{percent})+IF({cell('own', row)}=0,0,{own})"
        plan = f"IF(IF({cell('sets', row)}=0,0,{last_set})>0,INDEX({rule['set to']},{last_set}),{plan})"
        return f"=MAX(0,{plan})" if baseline.never_negative[row] else f"={plan}"


def _live_cells(layout: PlanLayout) -> dict[Hashable, Sequence[Content]]:
    """The columns that have formulas, each with what it gives."""
    plan, formulas, rows = layout.plan, _Formulas(layout), np.arange(layout.series.rows)
    sums, own, sets = np.zeros((3, rows.size))
    percents, mark = np.zeros(plan.figures.shape), iter(marks(layout.slots))
    for each, scope in zip(plan.adjustments, plan.scopes, strict=True):
        if scope.is_shared:
            sums[matching := layout.baseline.matching(each)] += next(mark)
            percents[np.ix_(matching, scope.periods)] += float(each.percent or 0)
        elif scope.status.is_applied:
            own[scope.rows] += 1
            sets[scope.rows] += each.set_to is not None
    _, firsts, kinds = np.unique(sums, return_index=True, return_inverse=True)
    percents[firsts[kinds] < rows] = 0
    cells: dict[Hashable, Sequence[Content]] = {
        formula.__name__: [Solved(formula(row), result) for row, result in enumerate(results.tolist())]
        for formula, results in (
            (formulas.marks, sums),
            (formulas.twin, firsts[kinds] + 1),
            (formulas.own, own),
            (formulas.sets, sets),
        )
    }
    for by_period, table in ((formulas.percent, percents), (formulas.plan, plan.figures)):
        for lead in layout.leads:
            column = enumerate(table[:, lead].tolist())
            cells[by_period.__name__, lead] = [
                None if math.isnan(each) else Solved(by_period(row, lead), each) for row, each in column
            ]
    return cells


def add_workings(book: Book, layout: PlanLayout, weights: Sequence[float]) -> None:
    """The sheet. Above its plan go the `weights` of the periods in the financial year."""
    run, baseline, (lower, upper) = layout.run, layout.baseline, layout.run.record.limits
    cells: dict[Hashable, Sequence[Content]] = {
        "number": range(1, len(run.series) + 1),
        "name": run.records.names,
        "open": (baseline.is_open * 1).tolist(),
        "large": (baseline.is_large * 1).tolist(),
        **{("code", title): codes.tolist() for title, codes in baseline.codes.items()},
    }
    tables = {"plan": layout.plan.figures, "forecast": baseline.forecast, "lower": lower, "upper": upper}
    tables["actual"] = actuals(run, run.window[1] - layout.history, run.window[1])
    cells |= {
        (kind, at): column for kind, table in tables.items() for at, column in enumerate(table.T.tolist())
    }
    cells |= _live_cells(layout) if layout.is_live else {}
    sheet = add_hidden(book, layout.series, "Each series' plan, forecast, limits and history.", cells)
    for column, weight in enumerate(weights, list(layout.series.letters).index(("plan", 0)) + 1):
        sheet.put(FIRST_ROW - 1, column, Entry(weight, style.BODY))
