"""Where everything is on the sheets whose formulas make the plan follow the adjustments.

    Adjustments  →  Rules (hidden)  →  Workings (hidden)  →  Plan

The user may sort the two outer sheets, and insert or delete rows. So Rules reads Adjustments by position,
and each row of Plan looks its figures up by a number of its own.
"""

from collections.abc import Hashable, Mapping, Sequence

from xlforecast.planning.adjustments import Plan
from xlforecast.report.file_run import ADJUSTMENT_TITLES, FileRun
from xlforecast.report.workbook.names import ADJUSTMENTS, RULES, WORKINGS
from xlforecast.sheets import Book, Column
from xlforecast.sheets.book import FIRST_ROW
from xlforecast.sheets.content import Content
from xlforecast.sheets.layout import Layout
from xlforecast.sheets.sheet import Sheet

_FEWEST_BLANK, _MOST_BLANK = 40, 250
"""Rows to fill on Adjustments: two for each series, within these limits. Each needs a row of formulas."""
RULE_COLUMNS = (
    "from", "to", "percent", "amount", "set to", "used", "matches", "open matches", "series", "status",
    "words", "own series", "own percent", "own amount", "sets", "shared so far", "shared row",
    "shared from", "shared to", "shared percent",
)  # fmt: skip
"""A row is a series' "own" if it covers just that one, and "shared" if it covers several."""
_BY_PERIOD = ("plan", "percent", "forecast", "lower", "upper")
_MOST_LIVE = 60_000
"""Series × periods. More formulas than this would make each edit slow, so the plan is then fixed."""


def key_columns(plan: Plan) -> list[str]:
    """The Adjustments sheet's key columns. One that has left the data stays for as long as rows use it."""
    used = (title for each in plan.adjustments for title in each.keys)
    return list(dict.fromkeys([*plan.baseline.columns, *used]))


class PlanLayout:
    """`typed`, `rules` and `series` are the first three sheets. The last has `history` past periods too."""

    def __init__(self, run: FileRun, history: int) -> None:
        self.run, self.plan, self.history = run, run.record.plan, history
        self.baseline, self.keys = self.plan.baseline, key_columns(self.plan)
        self.slots = len(self.plan.adjustments) + min(max(2 * len(run.series), _FEWEST_BLANK), _MOST_BLANK)
        self.leads = range(run.record.times.size)
        self.is_live = len(run.series) * len(self.leads) <= _MOST_LIVE
        self.typed = Layout(ADJUSTMENTS, [*self.keys, *ADJUSTMENT_TITLES], self.slots)
        by_key = [(kind, title) for kind in ("code", "shared code", "names") for title in self.keys]
        lists = ["mark", "first", "last", "wording"]
        self.rules = Layout(RULES, ["row", *RULE_COLUMNS, *by_key, *lists], self.slots)
        columns = [
            *("number", "name", "open", "large", "marks", "twin", "own", "sets"),
            *(("code", title) for title in self.baseline.columns),
            *((kind, at) for kind in _BY_PERIOD for at in self.leads),
            *(("actual", at) for at in range(history)),
        ]
        self.series = Layout(WORKINGS, columns, len(run.series))

    def names(self, title: str) -> str:
        """The address of a column's distinct names, or "" if it has left the data."""
        names = self.baseline.names.get(title)
        return self.rules.down(("names", title), rows=len(names)) if names else ""

    @property
    def weights(self) -> str:
        """The address of a row with how much of each period lies in the financial year."""
        first, last = (self.series.letters["plan", at] for at in (0, self.leads[-1]))
        return f"{self.series.prefix}${first}${FIRST_ROW - 1}:${last}${FIRST_ROW - 1}"


def add_hidden(
    book: Book, layout: Layout, subtitle: str, cells: Mapping[Hashable, Sequence[Content]]
) -> Sheet:
    """One of the hidden sheets, with its columns' keys for titles. A column with no `cells` is empty."""

    def title(key: Hashable) -> str:
        kind, detail = key if isinstance(key, tuple) else (key, "")
        return f"{str(kind).capitalize()} {detail + 1 if isinstance(detail, int) else detail}".strip()

    columns = [Column(title(key), cells.get(key, ())) for key in layout.letters]
    return book.long_sheet(layout.sheet, layout.sheet, f"{subtitle} Leave it as it is.", columns).sheet
