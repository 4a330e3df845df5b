"""A slow mover's demand as a distribution: a random number of demands, each of a gamma-distributed size."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.models.interface import Demand
from xlforecast.core.distributions import bisect
from xlforecast.core.numerics import special

_MOST_CHANCE = 0.95
"""Where effects raise a period's forecast to this share of a usual demand, the demand must be larger."""
_MOST_DEMANDS = 2_000
"""The distribution of the number of demands is cut off here."""


def _sizes(demand: Demand, forecast: Array) -> Array:
    return np.maximum(demand.size, forecast / _MOST_CHANCE)


def period_variance(demand: Demand, forecast: Array) -> Array:
    """The variance of each period's demand, if its mean is the forecast."""
    return np.asarray(forecast * (_sizes(demand, forecast) * (1 + demand.variation) - forecast))


def _tails(level: float, none: Array | float) -> Array:
    """The chances to leave below and above an interval, from the chance of no demand.

    Nothing lies below 0. So as that chance outgrows the lower tail, the upper one takes over its share.
    """
    return np.array(np.broadcast_arrays((1 - level) / 2, np.clip(none, (1 - level) / 2, 1 - level)))


def period_limits(demand: Demand, is_count: bool, forecast: Array, level: float) -> tuple[Array, Array]:
    """Each period's prediction limits, widened if need be to hold the forecast."""
    sizes = _sizes(demand, forecast)
    chances = np.maximum(forecast / sizes, 1e-300)
    below, above = _tails(level, 1 - chances)
    among_demands = np.maximum(1 - np.array([1 - below, above]) / chances, 0)
    lower, upper = limits = (
        sizes * demand.variation * special("gammaincinv")(1 / demand.variation, among_demands)
    )
    if not is_count:
        return np.minimum(lower, forecast), np.maximum(upper, forecast)
    lower, upper = np.maximum(limits.round(), among_demands > 0)
    return np.minimum(lower, np.floor(forecast)), np.maximum(upper, forecast)


@dataclass(frozen=True)
class CompoundDemand:
    """The demand in several periods or items together, with a given mean and variance."""

    mean: float
    variance: float
    size: float
    """The mean size of one demand."""
    variation: float
    """The variance of a size ÷ the square of its mean."""
    is_count: bool

    @cached_property
    def _chances(self) -> Array:
        """Of 0, 1, 2… demands. By Panjer's recursion it is binomial, Poisson or negative binomial,
        as the variance of that number is below, at or above its mean."""
        mean = self.mean / self.size
        dispersion = max(self.variance / self.size**2 / mean - self.variation, 1 - mean, 1 - _MOST_CHANCE)
        most = min(mean + 10 * math.sqrt(mean * dispersion) + 15 * dispersion, _MOST_DEMANDS)
        numbers = np.arange(1, math.ceil(most) + 1)
        ratios = (mean + (dispersion - 1) * (numbers - 1)) / (dispersion * numbers)
        chances = np.append(1.0, np.maximum(ratios, 0).cumprod())
        return np.asarray(chances / chances.sum())

    def cdf(self, value: float) -> float:
        """The probability of a demand up to a value of 0 or more. For counts, add a half to it."""
        if self.is_count and value < 1:
            return float(self._chances[0])
        shapes = np.arange(1, self._chances.size) / self.variation
        within = special("gammainc")(shapes, value / (self.size * self.variation))
        return float(self._chances[0] + self._chances[1:] @ within)

    def quantile(self, probability: float) -> float:
        """The least demand that is not exceeded, with this probability."""
        if probability <= self._chances[0]:
            return 0.0
        # No distribution with this mean and variance has its quantile any higher (Cantelli's inequality).
        most = self.mean + math.sqrt(
            (self.variance + self.mean * self.size) * probability / (1 - probability)
        )
        if self.is_count and most < 1e9:
            return float(
                bisect_left(range(math.ceil(most)), probability, key=lambda units: self.cdf(units + 0.5))
            )
        return bisect(self.cdf, probability, 0.0, most)

    def limits(self, level: float) -> tuple[float, float]:
        """An interval that holds the demand with this probability."""
        below, above = _tails(level, self._chances[0]).tolist()
        return self.quantile(below), self.quantile(1 - above)
