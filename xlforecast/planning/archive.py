"""What is kept of each run, so that later runs can score it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.steps import Integers
from xlforecast.parsing.keys import folded
from xlforecast.planning.adjustments import Baseline, Indices, Plan
from xlforecast.planning.periods import Periods
from xlforecast.planning.tables import Run

RUNS_KEPT = 12
RECENT = 6
"""How many of the latest actuals a record has, by which to know its data again."""
_MOST_PERIODS = 2_500
"""A plan is no longer. Its workings take five columns for each period, and a sheet has 16,384."""


@dataclass(frozen=True, eq=False)
class Record:
    """One run's forecasts and plan. Arrays have a row for each series."""

    plan: Plan
    key_titles: Sequence[str]
    """Which of the baseline's columns tell the series apart."""
    unit: str
    times: Integers
    limits: Array
    """The lower limits, and the upper."""
    recent: Array

    @property
    def count(self) -> int:
        """How many series it has."""
        return len(self.recent)

    def _rows(self, titles: Sequence[str]) -> dict[tuple[str, ...], int]:
        """Each series' row, by its names in some columns."""
        columns = (map(folded, self.plan.baseline.columns.get(title, ())) for title in titles)
        return {key: row for row, key in enumerate(zip(*columns, strict=False))}

    def rows_in(self, other: "Record") -> Indices:
        """Each series' row in another record, or -1. A lone series may have changed its name.

        Series are known by the other's key columns, if those still tell them apart.
        """
        if self.count == other.count == 1:
            return np.zeros(1, dtype=np.intp)
        ours, theirs = self._rows(other.key_titles), other._rows(other.key_titles)
        return np.array(
            [theirs.get(key, -1) for key in ours] if len(ours) == self.count else [-1] * self.count
        )


def actuals(run: Run, first: int, end: int) -> Array:
    """Each series' values from the period numbered `first` until `end`, with NaN where it has none."""
    table = np.full((len(run.series), end - first), np.nan)
    for row, series in zip(table, run.series, strict=True):
        if (forecast := run.forecasts.get(series)) and (history := forecast.history).step == run.window[0]:
            values = history.observed
            if (start := max(first, history.first)) < (stop := min(end, history.end)):
                row[start - first : stop - first] = values[start - history.first : stop - history.first]
    return table


def record_of(run: Run, columns: Mapping[str, Sequence[str]], key_titles: Sequence[str]) -> Record:
    """A run on the dates that most of its series are forecast for, with no adjustments yet."""
    step, end, horizon = run.window
    times = step.times(np.arange(end, end + min(horizon, _MOST_PERIODS)))
    figures = np.full((3, len(run.series), times.size), np.nan)
    rows, never_negative = run.rows, np.zeros(len(run.series), dtype=bool)
    for series, each in run.forecasts.items():
        if each.history.step == step and not run.hierarchy.has_stopped(series):
            places = np.arange(each.times.size) + each.history.end - end
            inside = (places >= 0) & (places < times.size)
            own = np.array([each.forecast, each.lower, each.upper])
            figures[:, rows[series], places[inside]] = own[:, inside]
            never_negative[rows[series]] = each.history.values.min() >= 0
    derived = {
        rows[each]: [(rows[part], sign) for part, sign in each.parts] for each in run.series if each.parts
    }
    baseline = Baseline(columns, Periods(step).extents(times), figures[0], never_negative, derived)
    return Record(Plan(baseline), key_titles, step.unit, times, figures[1:], actuals(run, end - RECENT, end))


def kept_records(earlier: Sequence[Record], now: Record) -> list[Record]:
    """The records for the next workbook, with this run's last. It replaces one made from the same data."""
    return [*(each for each in earlier if each.times[0] != now.times[0]), now][-RUNS_KEPT:]
