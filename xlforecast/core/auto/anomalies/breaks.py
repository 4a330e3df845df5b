"""Gaps, and sudden changes that are wild for the series however small: outliers and level shifts.

The thresholds were chosen on simulated data, and on the ends of M3's training parts.
"""

from itertools import pairwise

import numpy as np

from xlforecast.core.arrays import Array, Mask, interpolate, known_values
from xlforecast.core.auto.anomalies.found import Anomalies, LevelChange
from xlforecast.core.averages import centred_means
from xlforecast.core.decomposition import season_averages, season_middles

_FEWEST = 7
"""Fewer values cannot show what is usual."""
_PASSES = 5
"""Rounds of estimating the season and filling the gaps from it."""
_BESIDE = 5
"""The values on either side of a shift that measure its size."""
_WILD = 4.0
"""A wild change is this many times the size that four changes in five stay under: about five deviations."""
_RARE = 2.0
"""It is also this many times the size of all but the few largest. What happens often is not wild."""
_ECHO = 0.4
"""A peak recurs if most other years have one at least this share of its size."""
_ALONE = 3.0
"""A shift of level is this many times the changes beside it, or else it is the start of a steep trend."""


def _pattern(values: Array, trend: Array, period: int) -> Array:
    """Each season's mean departure from the trend. A season with none lies between its neighbours."""
    inner = season_averages(values - trend, period)
    pattern = np.where(~np.isnan(inner), inner, season_averages(values - interpolate(trend), period))
    return interpolate(np.tile(pattern, 3))[period : 2 * period]


def filled(series: Array, period: int) -> Array:
    """Gaps filled along straight lines through the seasonally adjusted values."""
    gaps = np.isnan(series)
    if not gaps.any():
        return series
    if period == 1 or series.size < 2 * period:
        return interpolate(series)
    logged = np.fmin.reduce(series) > 0
    values = np.log(series) if logged else series
    whole, seasons = interpolate(values), np.arange(series.size) % period
    for _ in range(_PASSES):
        pattern = _pattern(values, centred_means(whole, period), period)[seasons]
        whole = interpolate(values - pattern) + pattern
    return np.where(gaps, np.exp(whole) if logged else whole, series)


def _usual_changes(changes: Array, period: int) -> Array:
    """The median change in each one's season. Of two in the middle, it is the nearer to 0."""
    low, high = season_middles(changes, period)
    return np.asarray((np.fmax(low, 0) + np.fmin(high, 0))[np.arange(changes.size) % period])


def _adjusted(series: Array, period: int) -> tuple[Array, Mask]:
    """The numbers less their usual changes, and whether the change from each to the next is wild."""
    changes, rows = series[1:] - series[:-1], np.flatnonzero(~np.isnan(series))
    # A season that is always missing has no changes of its own.
    usual = _usual_changes(changes if rows.size == series.size else np.diff(filled(series, period)), period)
    adjusted = (series - np.append(0, usual.cumsum()))[rows]
    sizes = np.abs(adjusted[1:] - adjusted[:-1]) / np.sqrt(rows[1:] - rows[:-1])
    # With few cycles a season's median is often the change itself, which would hide the noise.
    noise = np.abs(changes[period:] - changes[:-period]) / np.sqrt(2) if period > 1 else sizes
    noise = np.sort(known_values(noise))
    sound = noise.size - (4 if period > 1 else 2)  # One wild value spoils the rest.
    if sound < 2:
        return adjusted, np.zeros(sizes.size, dtype=bool)
    small_sample = 1 + 6 / noise.size + 60 / noise.size**2
    common, ordered = noise[min(int(0.8 * noise.size), sound - 1)] * small_sample, np.sort(sizes)
    rare = ordered[-min(5 + sizes.size // 50, sizes.size // 2 + 1)]
    limit = max(_WILD * common, _RARE * rare, 1e-6 * ordered[-1], 1e-13 * abs(series[-1]))
    return adjusted, (sizes > limit) & (sizes > np.abs(usual[rows[1:] - 1]))


def _shifted(series: Array, outliers: list[int], jumps: dict[int, float], logged: bool = False) -> Anomalies:
    """`jumps` has the first row at each new level, and the size of the jump: an amount, or a log ratio."""
    if not jumps:
        return Anomalies(tuple(outliers))
    sizes, unit = np.zeros(series.size), 1.0 if logged else float(np.nanmean(np.abs(series)))
    sizes[[row - 1 for row in jumps]] = list(jumps.values())
    moves = sizes[::-1].cumsum()[::-1]
    changes = tuple(LevelChange(row, row + 1, size / unit) for row, size in jumps.items())
    scale, offset = (np.exp(moves), 0.0) if logged else (1.0, moves)
    return Anomalies(tuple(outliers), changes=changes, scale=scale, offset=offset)


def _classify(adjusted: Array, wild: Mask) -> tuple[list[int], list[int]]:
    """The places of outliers, whose wild change is at once undone, and of shifts, whose stands alone."""
    outliers: list[int] = []
    shifts, changes = [], [0.0, *np.diff(adjusted).tolist(), 0.0]
    for at in np.flatnonzero(wild).tolist():
        before, jump, after = changes[at : at + 3]
        if outliers[-1:] == [at]:
            continue
        if abs(jump + after) < abs(jump) / 2:
            outliers.append(at + 1)
        elif abs(jump + before) < abs(jump) / 2:
            outliers.append(at)
        elif abs(jump) > _ALONE * max(abs(before), abs(after)):
            if 0 < at < wild.size - 1:
                shifts.append(at + 1)
            else:
                outliers.append(at + 1 if at else 0)
    return outliers, shifts


def _jumps(adjusted: Array, shifts: list[int], rows: list[int]) -> dict[int, float]:
    """Each shift's row and size: the difference between the medians of a few values on either side."""
    levels = np.split(adjusted, shifts)
    sizes = (np.median(new[:_BESIDE]) - np.median(old[-_BESIDE:]) for old, new in pairwise(levels))
    return {rows[at]: float(size) for at, size in zip(shifts, sizes, strict=True)}


def _likelier_scale(series: Array, period: int, amounts: Anomalies, ratios: Anomalies) -> Anomalies:
    """Shifts are amounts, unless that leaves history below 0 or the season has grown in proportion."""
    if np.nanmin(amounts.moved(series)) <= 0:
        return ratios
    if period == 1:
        return amounts

    def mismatch(breaks: Anomalies) -> float:
        """How unevenly the cycle after the last shift differs from the one before."""
        moved, start = interpolate(breaks.moved(series)), max(breaks.changes[-1].start - period, 0)
        return float((moved[period:] - moved[:-period])[start : start + period].std())

    return min(ratios, amounts, key=mismatch)


def _dominant_peak(series: Array, rows: list[int]) -> list[int]:
    """Where a peak may well be a season or a busy spell, only one that dwarfs the rest is an outlier."""
    if len(rows) < 4:
        return []
    lowest, *_, second, highest = np.sort(series[rows]).tolist()
    return [int(np.nanargmax(series))] if highest - second > _WILD * max(second - lowest, abs(second)) else []


def find_sudden_breaks(series: Array, period: int, year: float) -> Anomalies:
    """Outliers and shifts. In positive data they must be wild both as amounts and as percentages."""
    rows = np.flatnonzero(~np.isnan(series)).tolist()
    if len(rows) < _FEWEST or series.size < 2 * period:
        return Anomalies(tuple(row for row in _dominant_peak(series, rows) if not _recurs(series, row, year)))
    period = period if series.size > period + _FEWEST else 1
    adjusted, wild = _adjusted(series, period)
    if not wild.any():
        return Anomalies()
    in_logs, wild_in_logs = _adjusted(np.log(series), period) if np.fmin.reduce(series) > 0 else (None, wild)
    places, shifts = _classify(adjusted if in_logs is None else in_logs, wild & wild_in_logs)
    often_zero = np.count_nonzero(series == 0) > len(rows) / 5
    outliers = _dominant_peak(series, rows) if often_zero else [rows[at] for at in places]
    outliers = [row for row in outliers if not _recurs(series, row, year)]
    shifts = [at for at in shifts if not _recurs(series, rows[at], year, step=True)]
    amounts = _shifted(series, outliers, _jumps(adjusted, shifts, rows))
    if in_logs is None or not shifts:
        return amounts
    return _likelier_scale(
        series, period, amounts, _shifted(series, outliers, _jumps(in_logs, shifts, rows), True)
    )


def _recurs(series: Array, row: int, year: float, step: bool = False) -> bool:
    """Whether the spike in a row, or the `step` up or down to it, is met about then in most other years."""
    if not year:
        return False
    values = np.pad(interpolate(series), 8, mode="edge")

    def size(at: int) -> float:
        before, after = values[at + 1 : at + 8], values[at + 8 : at + 15]
        return float(
            np.median(after) - np.median(before) if step else after[0] - np.median([*before, *after])
        )

    rows = np.arange(row % year, series.size, year).round().astype(int).clip(max=series.size - 1).tolist()
    own, slack = size(row) or np.inf, 4 if step else 1
    echoes = [
        max(size(near) / own for near in range(max(at - slack, 0), min(at + slack + 1, series.size)))
        for at in rows
        if abs(at - row) > year / 2
    ]
    return bool(echoes) and bool(np.median(echoes) > _ECHO)
