"""Borrowing across a table's series: the calendar's effects, and the rate of growth.

Both are estimated on the series together, where noise has largely cancelled. Each series takes on the effects
as far as it moves with the others, and the growth as far as its own is unsure. The constants were chosen on
business data before their test windows.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array, interpolate
from xlforecast.core.auto.anomalies.found import Shock
from xlforecast.core.auto.models.intermittent import SLOW_COUNT
from xlforecast.core.auto.pipeline import regress
from xlforecast.core.auto.regression.effects import Effects
from xlforecast.core.auto.regression.terms import Common, Predictors
from xlforecast.core.auto.scales import are_counts
from xlforecast.dated.histories import History

Calendar = Callable[[int, int, int], Predictors]
"""From a first period, and the numbers of past and future ones."""

FEWEST = 4
"""The series that it takes to share the calendar's effects."""
_FEWEST_FOR_GROWTH = 8
"""The series that it takes to share a rate of growth."""
_LATEST = 5_000
"""The periods that are pooled, for speed."""
_PULL = 0.8
"""How far a rate of growth that is wholly unsure is drawn towards the table's."""
_TAIL = 0.1
"""A series that is far from the rest is probably of another kind, and is drawn less."""


def _logs(history: History) -> Array | None:
    """A series' latest logarithms, if it has them nearly everywhere and is no slow mover."""
    values = history.values[-_LATEST:]
    if values.size < 6 or values.min() < 0 or np.mean(values > 0) < 0.7 or are_counts(values, SLOW_COUNT):
        return None
    return interpolate(np.log(np.where(values > 0, values, np.nan)))


def _growth(logs: Array, year: int, years: int) -> tuple[float, float] | None:
    """The mean growth in a period, and the variance of that estimate; None with under so many `years`."""
    if logs.size < years * year:
        return None
    rates = (logs[year:] - logs[:-year]) / year
    return float(rates.mean()), float(rates.var() / max(rates.size / year - 1, 1))


class Pool:
    """The series on one step."""

    def __init__(self, series: Sequence[History], period: int, horizon: int, calendar: Calendar) -> None:
        self.end = max(each.end for each in series)
        self.first = max(sorted(each.first for each in series)[FEWEST - 1], self.end - _LATEST)
        self.totals, self.counts = np.zeros((2, self.end - self.first))
        predictors = calendar(self.first, self.totals.size, horizon)
        self.year, sparse = round(predictors.year) or series[0].step.season, []
        rates: list[tuple[float, float]] = []
        for each in series:
            if (logs := _logs(each)) is not None:
                changes = self._changes(each, logs)
                self.totals += np.nan_to_num(changes)
                self.counts += ~np.isnan(changes)
                rates += filter(None, [_growth(logs, self.year, 4)])
            elif each.values.min() >= 0 and each.first <= self.first and each.end == self.end:
                sparse.append(each.values[self.first - each.first :])
        self.effects, self.shocks = self._effects(period, predictors)
        self.rates = np.array(rates).T if len(rates) >= _FEWEST_FOR_GROWTH else None
        self.usual, self.diversity = (0.0, 0.0) if self.rates is None else self._usual_growth(*self.rates)
        self.sparse_growth = self._sparse_growth(sparse)

    def _changes(self, history: History, logs: Array) -> Array:
        """The change into each of the pool's periods, so that a series may start late. NaN outside it."""
        rows = np.arange(self.first, self.end) - (history.end - logs.size)
        inside = (rows > 0) & (rows < logs.size)
        return np.where(inside, np.diff(logs, prepend=logs[0])[rows.clip(0, logs.size - 1)], np.nan)

    def _effects(self, period: int, predictors: Predictors) -> tuple[Effects | None, tuple[Shock, ...]]:
        average = 1000 * np.exp(np.clip((self.totals / np.maximum(self.counts, 1)).cumsum(), -30, 30))
        if predictors.ignored is not None:
            average[predictors.ignored[: average.size]] = np.nan
        if self.counts.max() < FEWEST or np.isnan(average).all():
            return None, ()
        effects, anomalies = regress(average, period, predictors)
        return effects if effects and effects.roles and effects.proportional else None, anomalies.shocks

    @staticmethod
    def _usual_growth(rates: Array, variances: Array) -> tuple[float, float]:
        """The median growth, and its variance between series beyond what chance would give."""
        usual = float(np.median(rates))
        return usual, max(
            (1.4826 * float(np.median(np.abs(rates - usual)))) ** 2 - float(np.median(variances)), 0
        )

    def _sparse_growth(self, sparse: Sequence[Array]) -> tuple[float, float]:
        """Series that are often 0 show no trend one by one, but their total may.

        It is measured like for like: each period against the same one a year before, in the series that had
        sold before that. Otherwise new items would hide the decline of the old ones.
        """
        if len(sparse) < _FEWEST_FOR_GROWTH or sparse[0].size < 2 * self.year:
            return 0.0, 0.0
        earlier, later = np.zeros((2, sparse[0].size - self.year))
        for values in sparse:
            start = int((values > 0).argmax()) + 1 if values.any() else values.size
            earlier[start:] += values[start : -self.year]
            later[start:] += values[start + self.year :]
        if not (earlier.any() and later.any()):
            return 0.0, 0.0
        ratio = later.sum() / earlier.sum()
        # Periods stray from that ratio together, so only each quarter of a year counts as new evidence.
        variance = np.square(later - ratio * earlier).sum() / later.sum() ** 2 * max(self.year / 4, 1)
        rate, variance = float(np.log(ratio)) / self.year, float(variance) / self.year**2
        return (rate, _PULL * (1 - variance / rate**2)) if rate**2 > variance else (0.0, 0.0)

    def _pull(self, logs: Array) -> tuple[float, float]:
        if self.rates is None or not (found := _growth(logs, self.year, 4)):
            return 0.0, 0.0
        rate, variance = found
        differences = self.diversity + _TAIL * (rate - self.usual) ** 2
        unsure = variance / (variance + differences + 1e-20)
        return self.usual, _PULL * unsure * (unsure > 0.1)

    def lend(self, history: History, first: int, rows: int, predictors: Predictors) -> Predictors:
        """One series' predictors, for `rows` periods from `first`, with what it can borrow."""
        if (logs := _logs(history)) is None:
            is_established = history.values.min() >= 0 and history.values[: -self.year].any()
            return replace(predictors, growth=self.sparse_growth) if is_established else predictors
        # The others' average holds their promotions too, whose future the calendar cannot foretell.
        if history.drivers or not (effects := self.effects):
            return replace(predictors, growth=self._pull(logs))
        own = self._changes(history, logs)
        others = ((self.totals - np.nan_to_num(own)) / np.maximum(self.counts - (~np.isnan(own)), 1)).cumsum()
        for shock in self.shocks:
            others[shock.start : shock.stop] = np.nan
        at = (np.arange(first, first + rows) - self.first).clip(0)
        average = interpolate(others)[at.clip(max=others.size - 1)]
        variance, covariance = (
            np.pad(each, (others.size, 0))[at] for each in (effects.variance, effects.covariance)
        )
        common = Common(average, effects.path[at], variance, covariance, effects.noise, effects.sizes)
        return replace(predictors, common=common, growth=self._pull(logs))
