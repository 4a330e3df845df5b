"""Earlier runs against what then happened: error, bias, forecast value added, and the change since."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.planning.adjustments import Adjustment, Indices
from xlforecast.planning.archive import Record, actuals
from xlforecast.planning.periods import Periods
from xlforecast.planning.tables import Run

Rows = Sequence[int] | Indices


class Score(NamedTuple):
    """An error is Σ|miss| ÷ Σ|actual| (WAPE), and a bias is Σ(figure − actual) ÷ Σ|actual|."""

    actual: float
    forecast: float
    plan: float
    forecast_error: float
    plan_error: float
    naive_error: float
    forecast_bias: float
    plan_bias: float


class Help(NamedTuple):
    """One adjustment, over the periods that have since ended. Amounts add up, and levels are averaged."""

    adjustment: Adjustment
    actual: float
    without: float
    planned: float
    gain: float
    """How much smaller the misses were with it than without."""


class Change(NamedTuple):
    """From the last plan to today's figure for the same periods. The three steps add up to the change."""

    before: float
    actuals: float
    outlook: float
    adjustments: float
    now: float


@dataclass(frozen=True, eq=False)
class Past:
    """An earlier record, laid on today's series."""

    record: Record
    start: int
    """The number of its first period."""
    rows: Indices
    """Each of today's series' row in the record, or -1."""
    actual: Array
    """For its periods that have ended."""
    naive: Array

    def laid(self, table: Array) -> Array:
        """One of the record's tables, with today's rows."""
        return np.where(self.rows[:, None] >= 0, table[self.rows], np.nan)

    @cached_property
    def figures(self) -> Array:
        """Actual, forecast, plan and naive for the periods that have ended; all NaN where any is unknown."""
        plan, ended = self.record.plan, self.actual.shape[1]
        made = [self.laid(each[:, :ended]) for each in (plan.baseline.forecast, plan.figures)]
        figures = np.array([self.actual, *made, self.naive])
        return np.where(np.isnan(figures).any(axis=0), np.nan, figures)


def _past(run: Run, now: Record, record: Record) -> Past:
    step, end, _ = run.window
    start, season = int(Periods(step).containing(record.times[:1])[0]), run.request.season(step)
    ended = int(np.clip(end - start, 0, record.times.size))
    before, actual = np.split(actuals(run, start - season, start + ended), [season], axis=1)
    last = before[np.arange(len(before)), season - 1 - np.isnan(before[:, ::-1]).argmin(axis=1), None]
    repeated = before[:, np.arange(ended) % season]
    naive = np.where(np.isnan(repeated), np.nan_to_num(last), repeated)
    return Past(record, start, now.rows_in(record), actual, naive)


class Scorecard:
    """The runs that were made on earlier data than today's."""

    def __init__(self, run: Run, now: Record, earlier: Sequence[Record]) -> None:
        self.run, self.now, self.end = run, now, run.window[1]
        pasts = sorted((_past(run, now, each) for each in earlier), key=lambda each: each.start)
        self.pasts = [each for each in pasts if each.start < self.end]

    def _in_force(self) -> Iterator[tuple[Past, int]]:
        """Each run, and for how many periods it was the latest."""
        for each, until in zip(self.pasts, [*(each.start for each in self.pasts[1:]), self.end], strict=True):
            yield each, min(until - each.start, each.actual.shape[1])

    @cached_property
    def periods(self) -> Indices:
        """The numbers of the periods that can be scored."""
        return np.concatenate([each.start + np.arange(count) for each, count in self._in_force()])

    @cached_property
    def latest(self) -> Array:
        """Actual, forecast, plan and naive by series and period, each from the last run before the period."""
        return np.concatenate([each.figures[..., :count] for each, count in self._in_force()], axis=2)

    def _divisor(self, rows: Rows, periods: int) -> int:
        """What turns a sum over periods into a level's average."""
        forecasts = (self.run.forecasts.get(self.run.series[row]) for row in rows)
        return max(periods, 1) if {each.history.is_level for each in forecasts if each} == {True} else 1

    def _totals(self, rows: Indices, table: Array) -> Array:
        """Some tables, by period, in the periods that all know. Series add up, but prices are averaged."""
        known = np.asarray(~np.isnan(table).any(axis=0))
        counts, sums = known.sum(axis=0), np.where(known, table, 0).sum(axis=1)
        histories = (self.run.forecasts[self.run.series[row]].history for row in rows[known.any(axis=1)])
        is_averaged = all(each.is_level and not each.is_stock for each in histories)
        return np.asarray(sums[:, counts > 0] / (counts[counts > 0] if is_averaged else 1))

    def score(self, rows: Rows, leads: slice | None = None) -> Score:
        """Some series' score: in the `latest` figures, or in every run's at some leads."""
        tables = [each.figures[:, rows, leads] for each in self.pasts] if leads else [self.latest[:, rows]]
        figures = np.concatenate(tables, axis=2)
        divisor = self._divisor(rows, int((~np.isnan(figures[0])).any(axis=0).sum()))
        figures = np.nan_to_num(figures).reshape(4, -1) / divisor
        misses, size = figures[1:] - figures[0], float(np.abs(figures[0]).sum()) or math.nan
        shares = np.append(np.abs(misses).sum(axis=1), misses[:2].sum(axis=1)) / size
        return Score(*figures[:3].sum(axis=1).tolist(), *shares.tolist())

    def helps(self) -> list[Help]:
        """Each adjustment that covered a period which has ended, the most telling first."""
        found: dict[str, list[tuple[Adjustment, Indices, Array]]] = {}
        for past, count in self._in_force():
            plan, known = past.record.plan, np.flatnonzero(past.rows >= 0)
            today, actual = np.full(past.record.count, -1), np.full((past.record.count, count), np.nan)
            today[past.rows[known]], actual[past.rows[known]] = known, past.actual[known, :count]
            for at, (each, scope) in enumerate(zip(plan.adjustments, plan.scopes, strict=True)):
                if scope.status.is_applied and (ended := scope.periods[scope.periods < count]).size:
                    cells, rows = (scope.rows[:, None], ended), today[scope.rows]
                    table = np.array([actual[cells], plan.without(at)[:, : ended.size], plan.figures[cells]])
                    if (totals := self._totals(rows, table)).size:
                        name = repr((sorted(each.keys.items()), each[1:7]))
                        found.setdefault(name, []).append((each, rows[rows >= 0], totals))
        helps = []
        for runs in found.values():
            (adjustment, rows, _), totals = runs[-1], np.hstack([each[2] for each in runs])
            totals /= self._divisor(rows, totals.shape[1])
            gain = -np.diff(np.abs(totals[1:] - totals[0]).sum(axis=1))
            helps.append(Help(adjustment, *np.r_[totals.sum(axis=1), gain].tolist()))
        return sorted(helps, key=lambda each: -abs(each.gain))

    @cached_property
    def shared(self) -> int:
        """How many periods both the last run and this one forecast."""
        last = self.pasts[-1]
        return min(last.record.times.size - last.actual.shape[1], self.now.times.size)

    @cached_property
    def _steps(self) -> Array:
        """The columns of `Change`, for each of today's series. A missing figure counts as 0."""
        last, ended = self.pasts[-1], self.pasts[-1].actual.shape[1]
        then, now, ahead = last.record.plan, self.now.plan, slice(ended, ended + self.shared)
        forecast, plan = (np.nan_to_num(last.laid(each)) for each in (then.baseline.forecast, then.figures))
        actual, closed = np.nansum(last.actual, axis=1), plan[:, :ended].sum(axis=1)
        old_forecast, old_plan = forecast[:, ahead].sum(axis=1), plan[:, ahead].sum(axis=1)
        new_forecast, new_plan = (
            np.nansum(each[:, : self.shared], axis=1) for each in (now.baseline.forecast, now.figures)
        )
        revised, adjusted = new_forecast - old_forecast, (new_plan - new_forecast) - (old_plan - old_forecast)
        return np.array([closed + old_plan, actual - closed, revised, adjusted, actual + new_plan])

    def change(self, rows: Rows, gone: Rows = ()) -> Change:
        """The change in some series' total. `gone` are rows of the last record that left the data."""
        last, steps = self.pasts[-1], self._steps[:, rows].sum(axis=1)
        ended, lost = last.actual.shape[1], np.nan_to_num(last.record.plan.figures[list(gone)])
        closed, ahead = lost[:, :ended].sum(), lost[:, ended : ended + self.shared].sum()
        steps = steps + np.array([closed + ahead, -closed, -ahead, 0, 0])
        return Change(*(steps / self._divisor(rows, ended + self.shared)).tolist())

    @cached_property
    def gone(self) -> list[int]:
        """The last record's series that had a forecast of their own, and are no longer in the data."""
        last = self.pasts[-1]
        return list(np.setdiff1d(np.flatnonzero(last.record.plan.baseline.is_open), last.rows).tolist())
