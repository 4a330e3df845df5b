"""Passing shocks: stretches that leave the series' path, down or up, and come back to it.

A scan over stretches of many lengths proposes the strongest. It is then tried with itself blanked, against
the season and the ordinary swings of the rest, so that it cannot explain itself.

The thresholds were chosen on simulated shocks, and on business data before their test windows.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, by_season, interpolate, known_values
from xlforecast.core.auto.anomalies.found import Shock
from xlforecast.core.decomposition import season_middles

_FEWEST, _LATEST = 16, 5_000
"""The values that a search needs, and the most that it looks at."""
_MOST = 4
"""More shocks than this are a habit of the series, which its interval should allow for."""
_BOLD = 3.0
"""A stretch is worth trying at this many times the usual contrast of its length."""
_DEEP = 4.0
"""A shock is this many times the contrast that nine in ten other stretches stay under."""
_SUSPECT, _MOST_SUSPECTS = _DEEP / 3, 2
"""Nearby shocks inflate the baseline and mask each other. So a few stretches of this lower contrast are
blanked too, and count if that lets a later one reach `_DEEP`."""
_HIDING = 0.01
"""A stretch that is less than this share of the rows masks no other."""
_EDGE = 2.5
"""A row at its edge belongs to it if it is this many deviations out of line."""


def _detrended(values: Array, cycles: Sequence[int]) -> Array:
    """Less the median slope over whole cycles, which a shock hardly moves."""
    cycle = min(cycles, default=1)
    lag = max(values.size // 6 // cycle, 1) * cycle
    return np.asarray(values - _middle(values[lag:] - values[:-lag]) / lag * np.arange(values.size))


def _roughly_adjusted(values: Array, cycles: Sequence[int]) -> Array:
    """Less each season's median. Of two in the middle it takes the nearer to 0, so a shock stays whole."""
    values = _detrended(values, cycles)
    for cycle in cycles:
        rows, time = values.size, np.arange(values.size)
        whole = values[: rows - rows % cycle].reshape(-1, cycle).mean(axis=1)
        departures = values - (
            np.median(values) if whole.size < 4 else whole[np.minimum(time // cycle, whole.size - 1)]
        )
        low, high = season_middles(departures, cycle)
        values = values - (np.fmax(low, 0) + np.fmin(high, 0))[time % cycle]
    return values


def _adjusted(values: Array, blank: slice, cycles: Sequence[int]) -> Array:
    """Less each season's mean in the other cycles, none of them blank. NaN where there is no other."""
    values, time = values.copy(), np.arange(values.size)
    for cycle in cycles:
        rest = values.copy()
        rest[blank] = np.nan
        if np.isnan(rest).all():
            return rest
        pattern = np.zeros(values.size)
        for _ in range(3):
            totals = np.append(0, interpolate(rest - pattern).cumsum())
            first = np.clip(time - cycle // 2, 0, values.size - cycle)
            departures = rest - (totals[first + cycle] - totals[first]) / cycle
            laid = by_season(departures, cycle)
            sums, counts = np.nansum(laid, axis=0)[time % cycle], (~np.isnan(laid)).sum(axis=0)[time % cycle]
            pattern = sums / np.maximum(counts, 1)
        others = counts - (~np.isnan(rest))
        values -= (sums - np.nan_to_num(departures)) / np.where(others, others, np.nan)
    return values


@lru_cache(maxsize=16)
def _stretches(rows: int, longest: int) -> tuple[NDArray[np.intp], Array, NDArray[np.bool_]]:
    """By length and start: the edges of each stretch and its flanks, their sizes, and whether it fits."""
    lengths = np.unique(np.round(2 * 1.5 ** np.arange(30)).clip(max=longest)).astype(np.intp)[:, None]
    starts, flanks = np.arange(rows) + 0 * lengths, (lengths + 3) // 2
    edges = np.array([starts - flanks, starts, starts + lengths, starts + lengths + flanks]).clip(0, rows)
    sizes = np.diff(edges, axis=0)
    return edges, np.maximum(sizes, 1.0), (sizes[0] >= 2) & (sizes[2] >= 1)


def _strongest_contrast(values: Array, longest: int) -> tuple[int, int] | None:
    """The stretch that stands out most from both of its flanks, unless none does."""
    edges, sizes, fits = _stretches(values.size, longest)
    before, within, after = np.diff(np.append(0, values.cumsum())[edges], axis=0) / sizes
    rise, fall = within - before, within - after
    depth = np.minimum(np.abs(rise), np.abs(fall)) * (fits & (rise * fall > 0))
    lower_third = np.partition(np.abs(rise), values.size // 3, axis=1)[:, values.size // 3, None]
    scores = depth * sizes[1] ** 0.3 * (depth > _BOLD * lower_third / 0.43)
    best = np.unravel_index(scores.argmax(), scores.shape)
    return (int(edges[1][best]), int(edges[2][best])) if scores[best] > 0 else None


def _middle(values: Array) -> float:
    """The median of the numbers, at a fraction of numpy's cost on so few."""
    ordered = np.sort(known_values(values))
    return (
        float(ordered[(ordered.size - 1) // 2] + ordered[ordered.size // 2]) / 2 if ordered.size else np.nan
    )


def _levels(values: Array, start: int, stop: int) -> tuple[float, float]:
    flank = max(stop - start, 7)
    return _middle(values[max(start - flank, 0) : start]), _middle(values[stop : stop + flank])


def _edges(values: Array, start: int, stop: int, noise: float) -> tuple[int, int]:
    """Move each edge to where the rows stop being out of line with the level on that side."""
    for _ in range(3):
        before, after = _levels(values, start, stop)
        within, centre = _middle(values[start:stop]), (start + stop) // 2
        reach = max(stop - start, 4) * 2
        sides = (
            (values[max(centre - reach, 0) : centre][::-1], before),
            (values[centre : centre + reach], after),
        )
        lengths = []
        for side, level in sides:
            margin = min(abs(within - level) / 2, max(_EDGE * noise, abs(within - level) / 10))
            gains = (side - level) * np.sign(within - level) - margin
            gains[np.isnan(gains)] = 0
            lengths.append(int(np.append(0, gains.cumsum()).argmax()))
        if (centre - lengths[0], centre + lengths[1]) == (start, stop) or not sum(lengths):
            break
        start, stop = centre - lengths[0], centre + lengths[1]
    return start, stop


def _depth(values: Array, start: int, stop: int) -> tuple[float, float]:
    """The stretch's mean departure, and how many times the usual that is; zeros if it is no dip or surge."""
    within, (before, after) = values[start:stop], _levels(values, start, stop)
    within = known_values(within)
    if within.size < max(2, (stop - start) / 2) or np.isnan(before + after):
        return 0.0, 0.0
    depth = float(within.mean()) - (before + after) / 2
    rest = np.concatenate([values[:start], values[stop:] - (after - before)])
    rest = known_values(rest)
    length = min(within.size, rest.size // 5)
    if (
        length < 2
        or abs(after - before) > abs(depth)
        or abs(_middle(within) - (before + after) / 2) < abs(depth) / 3
    ):
        return 0.0, 0.0
    totals = np.append(0, rest.cumsum())
    means = (totals[length:] - totals[:-length]) / length
    contrasts = np.sort(np.abs(means[length:-length] - (means[: -2 * length] + means[2 * length :]) / 2))
    usual = (
        contrasts[int(0.9 * contrasts.size)] * (1 + 2 * length / rest.size) * (within.size / length) ** 0.25
    )
    return depth, abs(depth) / (usual + 1e-9 * (abs(before) + abs(depth)) or 1)


def find_shocks(series: Array, period: int, year: float = 0) -> list[Shock]:
    """The shocks in a series, in order. A depth is a log ratio if the series is positive.

    What comes back each season, or each `year`, is no shock. Nor is what no other season has had a chance to.
    """
    skipped = max(series.size - _LATEST, 0)
    series = series[skipped:]
    if np.count_nonzero(~np.isnan(series)) < _FEWEST:
        return []
    cycles = [period] * (period > 1 and series.size > period)
    cycles += [round(year)] * (year > 1.5 * period and series.size > year)
    longest = min(2 * max([12, *cycles]) + 2, series.size // 2)
    values = np.log(series) if np.fmin.reduce(series) > 0 else series.copy()
    shocks: list[Shock] = []
    rough, sure = _roughly_adjusted(interpolate(values), cycles), 0
    for _ in range(_MOST + 1):
        if not (proposed := _strongest_contrast(rough, longest)):
            break
        noise = _middle(np.abs(np.diff(rough)))
        start, stop = _edges(rough, *proposed, noise)
        least = _SUSPECT if stop - start > _HIDING * values.size else 0.7 * _DEEP
        if cycles and _depth(rough, start, stop)[1] < least:  # It saves most of the work.
            break
        for _ in range(2 * bool(cycles)):
            adjusted = _adjusted(values, blank := slice(start, stop), cycles)
            start, stop = _edges(adjusted, start, stop, max(noise, _middle(np.abs(np.diff(adjusted)))))
            if blank == slice(start, stop):
                break
        depth, times = _depth(adjusted if cycles else values, start, stop)
        if times < least or stop - start > 1.25 * longest:
            break
        shocks.append(Shock(skipped + start, skipped + stop, depth))
        if times > _DEEP:
            sure = len(shocks)
        elif len(shocks) > sure + _MOST_SUSPECTS:
            break
        values[start:stop] = np.nan
        if cycles:
            adjusted[start:stop] = np.nan
        rough = _detrended(interpolate(adjusted if cycles else values), cycles)
    return sorted(shocks[:sure]) if sure <= _MOST else []
