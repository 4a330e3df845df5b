"""One series, or the sum of several whose forecasts have the same dates."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.findings import Effect
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.planning.comparison import Comparison
from xlforecast.planning.totals import Sum, Total, total_by_period, weighted_sum


@dataclass(frozen=True, eq=False)
class Aggregate:
    """Amounts are added up, over series and over periods. Levels, such as prices, are averaged.

    A stock, such as headcount, is a level that is added up over series and averaged over periods.

    `leads` is a slice of the forecast's periods, with a start and a stop. The first period is lead 0.
    """

    members: tuple[DatedForecast, ...]
    comparison: Comparison
    _totals: dict[tuple[int, int], Total] = field(default_factory=dict, init=False, repr=False)

    @property
    def first(self) -> DatedForecast:
        """The first member, whose dates the others share."""
        return self.members[0]

    @property
    def is_level(self) -> bool:
        """Whether it is averaged, as a price is, and not added up."""
        return self.first.history.is_level

    @property
    def _divisor(self) -> int:
        """What the sum over series is divided by."""
        return len(self.members) if self.is_level and not self.first.history.is_stock else 1

    @cached_property
    def actual(self) -> Array:
        """The history. The members end together, and a newer one counts from when it starts."""
        histories = [each.history.values for each in self.members]
        if len(histories) == 1:
            return histories[0]
        sums, counts = np.zeros((2, max(map(len, histories))))
        for values in histories:
            sums[-values.size :] += values
            counts[-values.size :] += 1
        return np.asarray(sums / counts if self._divisor > 1 else sums)

    @cached_property
    def forecast(self) -> Array:
        """The forecast for each period."""
        sums = np.sum([each.forecast for each in self.members], axis=0)
        return np.asarray(sums / self._divisor)

    @cached_property
    def by_period(self) -> tuple[Array, Array, Array]:
        """The forecast for each period, and its lower and upper limits."""
        forecast, lower, upper = total_by_period(self.members)  # For any level, that is the mean.
        scale = len(self.members) if self.first.history.is_stock else 1
        return forecast * scale, lower * scale, upper * scale

    @property
    def horizon(self) -> slice:
        """All the leads."""
        return slice(0, self.first.times.size)

    @property
    def first_year(self) -> slice:
        """The leads that are compared with the past: the first year, or all of a shorter forecast."""
        return slice(0, self.comparison.leads)

    def distribution(self, leads: slice) -> Sum:
        """The total of some periods, or a level's average, with its quantiles and chances."""
        weights = (np.arange(leads.stop) >= leads.start) * 1.0
        if self.is_level and np.any(weights):
            weights = weights / (np.sum(weights) * self._divisor)
        return weighted_sum(self.members, weights)

    def over(self, leads: slice) -> Total:
        """The total of some periods, or a level's average, with its lower and upper limits."""
        if leads.stop - leads.start == 1:
            forecast, lower, upper = (float(each[leads.start]) for each in self.by_period)
            return Total(forecast, lower, upper)
        if (key := (leads.start, leads.stop)) not in self._totals:
            self._totals[key] = self.distribution(leads).interval(self.first.level)
        return self._totals[key]

    def earlier(self, leads: slice) -> float:
        """The actual figure that those periods are compared with, or NaN if the history lacks it."""
        edges, size = self.comparison.edges, self.actual.size
        if leads.stop >= edges.size or edges[leads.start] > size:
            return math.nan
        values = self.actual[size - edges[leads.start] : size - edges[leads.stop]]
        return float(values.mean() if self.is_level else values.sum()) if values.size else math.nan

    @cached_property
    def size(self) -> float:
        """How much it matters: its forecast for the first year, without a sign."""
        sizes = np.abs(self.forecast[self.first_year])
        return float(sizes.mean() if self.is_level else sizes.sum())

    @cached_property
    def effects(self) -> tuple[Effect, ...]:
        """What each weekday, holiday and driver does.

        In a sum, each is the members' average, weighted by size, and is kept if over half of the sum has it.
        """
        if len(self.members) == 1:
            return self.first.effects
        means = [float(np.abs(each.forecast).mean()) for each in self.members]
        sums: dict[Effect, Array] = {}
        for each, mean in zip(self.members, means, strict=True):
            for effect in each.effects:
                amount = effect.size * mean if effect.is_share else effect.size
                cause = effect._replace(size=0, is_share=True)
                sums[cause] = sums.get(cause, 0) + np.array([amount, mean])
        half = sum(means) / 2
        return tuple(
            cause._replace(size=amount / base) for cause, (amount, base) in sums.items() if base > half
        )
