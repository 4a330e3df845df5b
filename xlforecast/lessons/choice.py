"""Which methods a series can take, and which of them suit it."""

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.decomposition import decompfit, decompose
from xlforecast.core.numerics import special
from xlforecast.core.option_names import Option
from xlforecast.core.season_length import has_season
from xlforecast.core.trend import trendfit

STEADY = ("cma", "movavg", "expsmooth")
TRENDING = ("expsmooth", "dblsmooth", "holt", "trendfit")
SEASONAL = ("seasidx", "decompfit", "holtwinters", "seasreg")
LONGEST_SEASON = 400
FEWEST = 4
"""Values in any lesson."""


def obstacle(method: str, count: int, period: int) -> str:
    """Why a method cannot be worked on so many values, with the remedy; or nothing."""
    if method not in SEASONAL:
        return ""
    if period == 1:
        return f"needs a season, and the data has none: give its length with {Option('period')}"
    if period > LONGEST_SEASON:
        remedy = f"give a shorter {Option('period')} or a longer {Option('step')}"
        return f"takes a season of up to {LONGEST_SEASON}, not {period:,}: {remedy}"
    if count < (needed := period + 2 if method == "seasreg" else 2 * period):
        remedy = f"add data, or give a shorter {Option('period')}"
        return f"needs {needed:,} values for a season of {period}, and there are {count:,}: {remedy}"
    return ""


def model(values: Array, period: int, horizon: int, wanted: str | None) -> tuple[str, str]:
    """The seasonal model and, if it cannot be multiplicative, why not."""
    if wanted == "additive":
        return wanted, ""
    if values.min() <= 0:
        return "additive", "a ratio needs every value to be above 0"
    if not obstacle("decompfit", values.size, period):
        fit = decompfit(values, period, horizon)
        if np.isnan(fit.fitted).any() or np.isnan(fit.forecast).any():
            return "additive", "the trend line reaches 0, where a ratio to it means nothing"
    return "multiplicative", ""


def _seasons_differ(values: Array, period: int, model: str) -> bool:
    """Kruskal and Wallis's test at 5%, on the ratios to the moving average. A freak value cannot sway it."""
    ratios = decompose(values, period, model=model).ratio
    rows = np.flatnonzero(~np.isnan(ratios))
    unit = np.abs(values).max() if model == "additive" else 1
    rounded = np.round(ratios[rows] / (unit or 1), 9)  # Or rounding errors would be ranked.
    ordered = np.sort(rounded)
    ranks = np.searchsorted(ordered, rounded, "left") + np.searchsorted(ordered, rounded, "right") - rows.size
    between = np.sum(np.bincount(rows % period, ranks) ** 2 / np.bincount(rows % period))
    return bool(
        ranks.any() and special("chdtrc")(period - 1, (rows.size - 1) * between / np.sum(ranks**2.0)) < 0.05
    )


def _has_trend(values: Array) -> bool:
    summary = trendfit(values).regression
    slope = summary.coefficients[-1] if summary else None
    return bool(slope and slope.value and not slope.p >= 0.05)  # An exact line has no p.


def suited(values: Array, period: int, model: str, insisted: bool) -> tuple[tuple[str, ...], str]:
    """The methods for the series' pattern, and the reason. `insisted` is whether the user gave the season."""
    plain, pattern = (TRENDING, "a trend") if _has_trend(values) else (STEADY, "no clear trend")
    if period == 1:
        return plain, f"The data has {pattern}, and no season."
    if why := obstacle("seasidx", values.size, period):
        return plain, f"The data has {pattern}. A seasonal method {why}."
    if insisted or has_season(values, period) or _seasons_differ(values, period, model):
        return SEASONAL, f"The data {'is taken to have' if insisted else 'has'} a season of {period}."
    if values.size < 3 * period:
        return plain + SEASONAL, f"The data has {pattern}, and is too short to show whether it has a season."
    return plain, f"The data has {pattern}, and no clear season of {period}."
