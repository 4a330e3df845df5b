"""Classical decomposition: seasonal indices, the four components, and forecasts from them."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from xlforecast.core.arrays import Array, by_season, count_known, known_span, middles, pad
from xlforecast.core.averages import centred_means
from xlforecast.core.checks import as_series, check_horizon, choice, is_multiplicative, require_seasons
from xlforecast.core.errors import InputError
from xlforecast.core.forecast import Forecast, forecasting_method, t_bounds
from xlforecast.core.regression import TimeRegression, periods, residual_s

AVERAGES = ("median", "mean")
BASES = ("cma", "trend")
TREND_RUNS_OUT = 'there is no forecast where the trend is not above 0: set model to "additive"'


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The textbook's table. Trend × Cycle × Seasonal × Irregular is Actual; an additive table adds them."""

    actual: Array
    cma: Array
    ratio: Array
    seasonal: Array
    deseasonalized: Array
    trend: Array
    cycle: Array
    irregular: Array
    residual: Array
    """Actual ÷ (Trend × Seasonal)."""


def remove(whole: Array, part: Array | float, multiplicative: bool) -> Array:
    """Take a component out: divide by it, or subtract it."""
    return whole / part if multiplicative else whole - part


def above_zero(trend: Array) -> Array:
    """A multiplicative model's trend, undefined where it is not above 0: ratios to it would mean nothing,
    and a season that multiplied it would be upside down."""
    return np.where(trend > 0, trend, np.nan)


def season_middles(values: Array, period: int) -> tuple[Array, Array]:
    """The two middle values of each season, which are the same if its count is odd; NaN if it has none."""
    return middles(by_season(values, period))


def season_averages(ratios: Array, period: int, average: str = "mean") -> Array:
    """The mean or median of each season's ratios; NaN for a season that has none."""
    if average == "median":
        low, high = season_middles(ratios, period)
        return (low + high) / 2
    cycles = by_season(ratios, period)
    known = ~np.isnan(cycles)
    counts = known.sum(axis=0)
    return np.asarray(np.where(known, cycles, 0).sum(axis=0) / np.where(counts, counts, np.nan))


class _Seasons:
    """Steps that all four methods share: baseline, ratios, indices. The first number is season 1, time 1."""

    def __init__(
        self, values: ArrayLike, period: int, average: str, model: str, base: str, normalize: bool
    ) -> None:
        self.whole = as_series(values)
        self.start, self.stop = known_span(self.whole)
        self.values = self.whole[self.start : self.stop]
        self.average, self.base = choice("average", average, AVERAGES), choice("base", base, BASES)
        self.period = require_seasons(self.values, period)
        self.multiplicative = is_multiplicative(model, self.whole)
        self.baseline = centred_means(self.values, self.period) if self.base == "cma" else self._raw_trend()
        self.ratios = self.remove(self.values, self.baseline)
        self.indices = season_averages(self.ratios, self.period, self.average)
        if np.isnan(self.indices).any():
            empty = int(np.isnan(self.indices).argmax()) + 1
            remedy = 'fill them in, or set base to "trend"' if self.base == "cma" else "fill one in"
            raise InputError(f"values has gaps that leave season {empty:,} with no ratio: {remedy}")
        if normalize:
            self.indices = self.remove(self.indices, float(self.indices.mean()))

    def _raw_trend(self) -> Array:
        trend = TimeRegression(self.values, 1).predict(periods(self.values.size))
        if self.multiplicative and trend.min() <= 0:
            remedy = 'set base to "cma" or model to "additive"'
            raise InputError(
                f"values has a trend line that reaches 0, so ratios to it mean nothing: {remedy}"
            )
        return trend

    def remove(self, whole: Array, part: Array | float) -> Array:
        return remove(whole, part, self.multiplicative)

    def seasonal(self, count: int) -> Array:
        return np.tile(self.indices, -(-count // self.period))[:count]

    def deseasonalized(self) -> Array:
        return self.remove(self.values, self.seasonal(self.values.size))

    def line(self) -> TimeRegression:
        return TimeRegression(self.deseasonalized() if self.base == "cma" else self.values, 1)

    def in_line(self, column: Array) -> Array:
        whole = column.size == self.whole.size
        return column if whole else pad(column, self.start, self.whole.size - self.stop)


def seasidx(
    values: ArrayLike,
    period: int,
    average: str = "median",
    model: str = "multiplicative",
    base: str = "cma",
    normalize: bool = True,
) -> Array:
    """Seasonal indices: each season's median (or mean) of Y ÷ baseline, rescaled to average 1.

    Args:
        average: "median" or "mean", of each season's ratios.
        model: "multiplicative" if the seasonal swing grows with the level, or "additive".
        base: The baseline: "cma", or "trend" for a straight line.
        normalize: Whether to rescale the indices, the first of which is for the oldest number's season.

    Example:
        >>> import xlforecast as xf
        >>> xf.seasidx([125, 153, 106, 88, 118, 161, 133, 102], 4).round(2).tolist()
        [1.0, 1.3, 0.93, 0.77]
    """
    return _Seasons(values, period, average, model, base, normalize).indices


def deseason(
    values: ArrayLike,
    period: int,
    average: str = "median",
    model: str = "multiplicative",
    base: str = "cma",
    normalize: bool = True,
) -> Array:
    """The seasonally adjusted series: Y ÷ seasonal index.

    Args:
        average, model, base, normalize: As for `seasidx`.

    Example:
        >>> import xlforecast as xf
        >>> xf.deseason([125, 153, 106, 88, 118, 161, 133, 102], 4)[:4].round(1).tolist()
        [125.5, 117.3, 114.1, 114.2]
    """
    seasons = _Seasons(values, period, average, model, base, normalize)
    return seasons.in_line(seasons.deseasonalized())


def decompose(
    values: ArrayLike,
    period: int,
    average: str = "median",
    model: str = "multiplicative",
    base: str = "cma",
    normalize: bool = True,
) -> Decomposition:
    """The four components: Cycle = CMA ÷ Trend and Irregular = Y ÷ (CMA × Seasonal).

    A multiplicative Cycle and Residual are undefined where the trend is not above 0.

    Args:
        average, model, base, normalize: As for `seasidx`.

    Example:
        >>> import xlforecast as xf
        >>> xf.decompose([125, 153, 106, 88, 118, 161, 133, 102], 4).trend[:4].round(1).tolist()
        [114.8, 117.3, 119.8, 122.3]
    """
    seasons = _Seasons(values, period, average, model, base, normalize)
    size = seasons.values.size
    smooth = seasons.baseline if seasons.base == "cma" else centred_means(seasons.values, seasons.period)
    adjusted, trend = seasons.deseasonalized(), seasons.line().predict(periods(size))
    columns = (seasons.values.copy(), smooth, seasons.ratios, seasons.seasonal(size), adjusted, trend)
    trend = above_zero(trend) if seasons.multiplicative else trend
    parts = (seasons.remove(smooth, trend), seasons.remove(adjusted, smooth), seasons.remove(adjusted, trend))
    return Decomposition(*map(seasons.in_line, (*columns, *parts)))


def _standard_error(seasons: _Seasons, line: TimeRegression, horizon: int, freedom: int) -> Array:
    """The trend regression's, widened for the estimated indices. In a multiplicative model the error is
    taken to grow in proportion to the trend, and the index scales it."""
    size = seasons.values.size
    past, future = line.predict(periods(size)), periods(horizon, after=size)
    s = residual_s(seasons.deseasonalized() - past, freedom)
    noise = 1 + (seasons.period - 1) / count_known(seasons.ratios)
    if not seasons.multiplicative:
        return s * np.sqrt(noise + line.leverage(future))
    growth = line.predict(future) ** 2 / np.mean(past**2)
    return s * seasons.seasonal(size + horizon)[size:] * np.sqrt(noise * growth + line.leverage(future))


@forecasting_method
def decompfit(
    values: Array,
    period: int,
    horizon: int = 1,
    *,
    level: float = 0.95,
    average: str = "median",
    model: str = "multiplicative",
    base: str = "cma",
    normalize: bool = True,
) -> Forecast:
    """Fₜ = (b₀ + b₁t) × Sₜ, or their sum in an additive model.

    The product is undefined where the trend is not above 0.

    Args:
        average, model, base, normalize: As for `seasidx`.

    Example:
        >>> import xlforecast as xf
        >>> xf.decompfit([125, 153, 106, 88, 118, 161, 133, 102], 4, horizon=4).forecast.round(1).tolist()
        [134.3, 179.0, 129.9, 109.6]
    """
    size, horizon = values.size, check_horizon(horizon)
    seasons = _Seasons(values, period, average, model, base, normalize)
    line, time = seasons.line(), periods(size + horizon)
    trend, seasonal = line.predict(time), seasons.seasonal(time.size)
    path = above_zero(trend) * seasonal if seasons.multiplicative else trend + seasonal
    freedom = line.freedom - (seasons.period - 1)
    intercept, slope = line.line()
    parameters: dict[str, float | str] = {"Period": seasons.period, "Average": seasons.average}
    parameters |= {"Base": seasons.base, "Trend intercept": intercept, "Trend slope": slope}
    parameters |= {f"Index {season}": index for season, index in enumerate(seasons.indices.tolist(), 1)}
    if np.isnan(path).any():
        parameters["Note"] = TREND_RUNS_OUT
    method = "Trend × seasonal index" if seasons.multiplicative else "Trend + seasonal index"
    bounds = t_bounds(path[size:], partial(_standard_error, seasons, line, horizon, freedom), freedom)
    return Forecast(method, values, path[:size], path[size:], bounds, parameters, level)
