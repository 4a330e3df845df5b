"""The user's adjustments, and the plan that follows from them.

The workbook's formulas state the same rules again, so that the plan follows an edit with no add-in.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, Mask

Cell = float | str | None
Indices = NDArray[np.intp]

NEVER = 1e9
"""Stands for a blank To and, with a minus sign, for a blank From."""
WHOLE_DAY = 0.99999
"""Added to a To that has no time of day."""
FAR, NO_END = 40_000, 2_900_000
"""A date 110 years from the plan is a plain number, such as 2026, unless it is as late as 9999."""
PERCENTAGES = (-1, 10)
"""The least and the most. A plain 20 pasted into the column would be 2000%."""
LARGE = 20
"""In a series that averages this much, a fraction under 2 is probably a percentage in the wrong column."""


class Adjustment(NamedTuple):
    """One row as it was typed. Dates are serial numbers, or the numbers of periods that have no calendar."""

    keys: Mapping[str, str]
    """Its filled key and group cells, by their columns' titles."""
    start: Cell = None
    end: Cell = None
    percent: Cell = None
    amount: Cell = None
    set_to: Cell = None
    reason: str = ""
    others: Mapping[str, Cell] = {}
    """Its cells in any columns that the user has added."""

    @property
    def dates(self) -> tuple[float | str, float | str]:
        """The first and the last moment that it covers. Text is unreadable."""
        end = self.end + WHOLE_DAY if isinstance(self.end, float) and self.end.is_integer() else self.end
        return -NEVER if self.start is None else self.start, NEVER if end is None else end


class Status(Enum):
    """What became of a row: the first of these that is true of it. The value is the wording."""

    NO_MATCH = "✗ Matches no series: check the spelling"
    NOT_DATES = "✗ From and To must be dates near the plan's, or blank"
    NOT_NUMBERS = "✗ Percent, Amount and Set to must be numbers"
    NOT_PERCENT = "✗ Percent must be from -100% to 1000%: retype it with %"
    BACKWARDS = "✗ To is before From"
    NO_CHANGE = "✗ Enter a Percent, an Amount or a Set to"
    OVER = "Over: its dates have passed"
    CLOSED = "✗ Its series has stopped, or is derived from others"
    SEVERAL = "✗ Amount and Set to need one series: name it, or use Percent"
    LATER = "Waiting: its dates are past the plan's last period"
    NO_PERIOD = "✗ No period is dated from From to To"
    TINY = "✓ Applied, but it is tiny: did you mean a Percent?"
    APPLIED = "✓ Applied"

    @property
    def is_applied(self) -> bool:
        """Whether the row changes the plan."""
        return self.value.startswith("✓")

    @property
    def is_fault(self) -> bool:
        """Whether the user should mend the row."""
        return self.value.startswith("✗")


def spelling(text: str) -> str:
    """A name as a spreadsheet's TRIM and MATCH compare it."""
    return " ".join(filter(None, text.split(" "))).lower()


@dataclass(frozen=True, eq=False)
class Baseline:
    """What a plan starts from: a run's forecasts, with a row for each series and a column for each period."""

    columns: Mapping[str, Sequence[str]]
    """Each series' cell in each key and group column, by the column's title."""
    extents: Array
    """Two rows: the first and the last date by which an adjustment may name each period."""
    forecast: Array
    """NaN where a series has none."""
    never_negative: Mask
    derived: Mapping[int, Sequence[tuple[int, int]]]
    """For each derived series, its parts' rows and their signs."""

    @cached_property
    def is_open(self) -> Mask:
        """Which series can be adjusted."""
        is_open = np.asarray(~np.isnan(self.forecast).all(axis=1))
        is_open[list(self.derived)] = False
        return is_open

    @cached_property
    def is_large(self) -> Mask:
        """Which series are too large for a fraction under 2 to be meant."""
        return np.asarray(np.abs(np.nan_to_num(self.forecast)).mean(axis=1) >= LARGE)

    @cached_property
    def names(self) -> dict[str, dict[str, int]]:
        """For each column, a code from 1 for each distinct spelling."""
        return {
            title: {name: code for code, name in enumerate(dict.fromkeys(map(spelling, cells)), 1)}
            for title, cells in self.columns.items()
        }

    @cached_property
    def codes(self) -> dict[str, Indices]:
        """For each column, each series' code."""
        return {
            title: np.array([self.names[title][spelling(cell)] for cell in cells])
            for title, cells in self.columns.items()
        }

    def code(self, title: str, cell: str) -> int:
        """A typed name's code, or -1 if no series has that name."""
        return self.names.get(title, {}).get(spelling(cell), -1)

    def matching(self, adjustment: Adjustment) -> Mask:
        """The series that match all of a row's filled key cells."""
        found = np.ones(len(self.forecast), dtype=bool)
        for title, cell in adjustment.keys.items():
            found &= self.codes.get(title, 0) == self.code(title, cell)
        return found


class Scope(NamedTuple):
    """What an adjustment covers."""

    status: Status
    rows: Indices
    periods: Indices

    @property
    def is_shared(self) -> bool:
        """Whether it is applied to several series."""
        return self.status.is_applied and self.rows.size > 1


def _scope(each: Adjustment, baseline: Baseline) -> Scope:
    matching, (firsts, lasts), (start, end) = baseline.matching(each), baseline.extents, each.dates
    rows, changes = np.flatnonzero(matching & baseline.is_open), (each.percent, each.amount, each.set_to)
    if not matching.any() or isinstance(start, str) or isinstance(end, str):
        return Scope(Status.NOT_DATES if matching.any() else Status.NO_MATCH, rows, rows[:0])
    periods = np.flatnonzero((start <= lasts) & (end >= firsts))
    is_tiny = any(isinstance(cell, float) and abs(cell) < 2 and cell % 1 for cell in changes[1:])
    tests = {
        Status.NOT_DATES: any(abs(date - firsts[0]) > FAR and abs(date) < NO_END for date in (start, end)),
        Status.NOT_NUMBERS: any(isinstance(cell, str) for cell in changes),
        Status.NOT_PERCENT: isinstance(each.percent, float)
        and np.clip(each.percent, *PERCENTAGES) != each.percent,
        Status.BACKWARDS: end < start,
        Status.NO_CHANGE: changes == (None, None, None),
        Status.OVER: end < firsts[0],
        Status.CLOSED: not rows.size,
        Status.SEVERAL: rows.size > 1 and changes[1:] != (None, None),
        Status.LATER: start > lasts[-1],
        Status.NO_PERIOD: not periods.size,
        Status.TINY: is_tiny and baseline.is_large[rows].any(),
    }
    return Scope(next((status for status, met in tests.items() if met), Status.APPLIED), rows, periods)


@dataclass(frozen=True, eq=False)
class Plan:
    """Plan = forecast × (1 + the sum of the percentages) + the amounts, unless a Set to replaces it."""

    baseline: Baseline
    adjustments: Sequence[Adjustment] = ()

    @cached_property
    def scopes(self) -> list[Scope]:
        """What each adjustment covers."""
        return [_scope(each, self.baseline) for each in self.adjustments]

    @cached_property
    def _applied(self) -> list[int]:
        return [at for at, scope in enumerate(self.scopes) if scope.status.is_applied]

    @cached_property
    def _adjusted(self) -> Array:
        """The forecasts with their percentages and amounts."""
        figures = self.baseline.forecast.copy()
        for at in self._applied:
            figures[self.cells(at)] += self._change(at)
        return figures

    @cached_property
    def _sets(self) -> dict[int, list[int]]:
        """For each series that has any, its adjustments with a Set to."""
        sets: dict[int, list[int]] = {}
        for at in (at for at in self._applied if self.adjustments[at].set_to is not None):
            sets.setdefault(int(self.scopes[at].rows[0]), []).append(at)
        return sets

    def cells(self, at: int) -> tuple[Indices, Indices]:
        """The index of the figures that an adjustment covers."""
        return self.scopes[at].rows[:, None], self.scopes[at].periods

    def _change(self, at: int) -> Array:
        each = self.adjustments[at]
        return self.baseline.forecast[self.cells(at)] * float(each.percent or 0) + float(each.amount or 0)

    def _finished(self, rows: Indices, figures: Array, left_out: int | None = None) -> Array:
        """Some series' adjusted figures, with each Set to in turn, and then the floor."""
        for place, row in enumerate(rows.tolist()):
            for at in filter(lambda each: each != left_out, self._sets.get(row, ())):
                figures[place, self.scopes[at].periods] = self.adjustments[at].set_to
        floors = np.where(self.baseline.never_negative[rows], 0, -np.inf)[:, None]
        return np.where(np.isnan(self.baseline.forecast[rows]), np.nan, np.maximum(figures, floors))

    @cached_property
    def figures(self) -> Array:
        """The plan for each series and period."""
        figures = self._finished(np.arange(len(self._adjusted)), self._adjusted.copy())
        for row, parts in self.baseline.derived.items():
            figures[row] = np.sum([sign * figures[part] for part, sign in parts], axis=0)
        return figures

    def without(self, at: int) -> Array:
        """What the figures that one applied adjustment covers would be, if it were taken away."""
        _, rows, periods = self.scopes[at]
        figures = self._adjusted[rows]
        figures[:, periods] -= self._change(at)
        return self._finished(rows, figures, at)[:, periods]

    def reasons(self) -> NDArray[np.object_]:
        """For each series and period, the reasons of the adjustments that cover it."""
        reasons = np.full(self.baseline.forecast.shape, "", dtype=object)
        for at in self._applied:
            if reason := self.adjustments[at].reason:
                before = reasons[cells := self.cells(at)]
                reasons[cells] = np.where(before == "", before, before + "; ") + reason
        return reasons
