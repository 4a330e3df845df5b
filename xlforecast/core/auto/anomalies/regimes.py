"""What follows from the changepoint search: the rows to move or blank, and whether to trust the year.

The thresholds were chosen on simulated histories, and on business data before their test windows. Those for
an erratic history were also checked on Melbourne's pedestrians, from origins between the benchmark's.
"""

from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array, count_known, interpolate, known_values
from xlforecast.core.auto.anomalies.changepoints import Explanation, explain
from xlforecast.core.auto.anomalies.features import Feature, Shape
from xlforecast.core.auto.anomalies.found import Anomalies, LevelChange, Shock
from xlforecast.core.auto.anomalies.grid import Grid, make_grid
from xlforecast.core.auto.regression.terms import has_year

_MOST_YEARS, _MOST_WITHOUT_YEAR = 3.9, 47
"""The years, or else the rows, that are searched."""
_FEWEST = 5
"""The cells that a search needs."""
_FLOOR = 0.02
"""Before taking logarithms, values are raised to this share of the mean, or of the recent mean if less."""
_LARGE, _UNUSUAL = 0.4, 5.0
"""A long history is searched only if it has a change from a year before that is this large in logarithms, and
this many times the median."""
_NARROW, _NARROW_WITHOUT_YEAR = 0.3, 0.8
"""A short history is searched only if it does not fit in a straight band of this width. Without a season,
as in yearly data, the models cope with more."""
_UNLIKELY, _SURE = 0.3, 0.99
"""Probabilities of a yearly pattern. Under the first, a broken history gets none. From the second, even the
rows of a launch help to measure it."""
_DEEPEST_SEASON = -2.0
"""What no other year could have shown is taken for a part of any season, unless its log is below this."""
_SETTLED = 0.15
"""The rows of a ramp are blanked until the level has less than this to go: its shape is only approximate."""
_LATEST = 4
"""Several breaks within this many cells of the end are one event, whose outcome cannot be told yet."""
_ERRATIC = 0.35
"""The standard deviation of a year's wandering from which two breaks make a history erratic."""
_REPEATS = 0.12
"""But it is not, if the year before foretells all but this share of the variance of a quarter's changes."""


def searched_rows(year: float) -> int:
    """How many of the latest rows are searched. A history with no more is short."""
    return int(_MOST_YEARS * year) or _MOST_WITHOUT_YEAR


def has_large_change(series: Array, year: float) -> bool:
    """A quick screen for a long history, which spares most the time of a search."""
    lag, reach = round(year) or 4, max(round(year / 26), 1)
    sums = np.convolve(np.abs(interpolate(series)[-searched_rows(year) :]), np.ones(reach), "valid")
    logs = np.log(sums + (_FLOOR * sums.sum() / sums.size + 1e-300))
    changes = np.sort(np.abs(logs[lag:] - logs[:-lag]))
    return bool(changes[-1] > max(_LARGE, _UNUSUAL * changes[changes.size // 2]))


def _is_orderly(grid: Grid) -> bool:
    """A quick screen for a short history: whether it keeps too close to a line to have a large break. Months
    and quarters may instead keep close to the year before, since the models learn their peaks unaided."""
    cells, year = interpolate(grid.cells), round(grid.year)
    if 0 < year <= 12 and cells.size >= 2 * year and np.abs(cells[year:] - cells[:-year]).max() < _LARGE:
        return True
    band = np.ptp(cells - (cells[-1] - cells[0]) / (cells.size - 1) * np.arange(cells.size))
    return bool(band < (_NARROW if year else _NARROW_WITHOUT_YEAR))


def _repeats(grid: Grid) -> bool:
    """A rolling-origin test of the year before as a guide to the next quarter, on monthly means."""
    year, lead = round(grid.year), max(round(grid.year / 4), 1)
    means = np.convolve(interpolate(grid.cells), np.ones(max(round(grid.year / 12), 1)), "valid")
    changes = means[lead:] - means[:-lead]
    return bool(
        np.square(changes[year:] - changes[:-year]).sum() < _REPEATS * np.square(changes[year:]).sum()
    )


def _finished(found: Explanation, cells: int) -> list[tuple[Feature, float]]:
    """The features, but for growth and what is still going on. The models follow those by themselves."""

    def is_ongoing(feature: Feature) -> bool:
        if feature.shape is Shape.EASING and feature.stop - feature.start > 1.5 * _LATEST:
            return False  # It has nearly settled well before it stops.
        return feature.shape is not Shape.SPIKE and feature.stop >= cells - (feature.shape is Shape.RAMP)

    pairs = [
        pair
        for pair in zip(found.features, found.sizes.tolist(), strict=True)
        if pair[0].shape is not Shape.GROWTH
    ]
    breaks = [each for each, _ in pairs if not each.is_yearly]
    latest = [each for each in breaks if each.stop > cells - _LATEST]
    unfinished = latest if len(latest) > 1 else list(filter(is_ongoing, latest))
    return [(feature, size) for feature, size in pairs if feature not in unfinished]


def _anomalies(found: Explanation, grid: Grid, unit: float | None) -> Anomalies:
    """The features in rows. `unit` is None if their sizes are logarithms."""
    rows, year = grid.values.size, grid.year * grid.width
    is_seasonal = found.pattern_chance > 0.5 or any(each.is_yearly for each in found.features)
    changes, shocks, outliers, yearly = [], [], [], []
    moves, peaks, unsettled = np.zeros(rows), np.zeros(rows), np.zeros(rows, dtype=bool)
    for in_cells, size in _finished(found, grid.cells.size):
        feature = grid.in_rows(in_cells, size)
        start, stop = min(int(feature.start), rows - 1), min(int(feature.stop), rows)
        is_seen_once = rows - year <= (start + stop) / 2 <= year < rows and feature.shape is not Shape.FADING
        if feature.is_lasting:
            changes.append(LevelChange(start, stop, size))
            moves += (to_come := size * feature.column(rows, year))
            if feature.is_gradual:
                first = start if in_cells.start > 2 else 0
                unsettled[first:] |= np.abs(to_come[first:]) > _SETTLED
        elif feature.is_yearly or (is_seen_once and is_seasonal and size > _DEEPEST_SEASON):
            yearly.append(feature if feature.is_yearly else feature._replace(shape=Shape.YEARLY))
            peaks += size * yearly[-1].column(rows, year)
        elif stop - start == 1:
            outliers.append(start)
        elif stop < rows:
            shocks.append(Shock(start, stop, size))
    if found.pattern_chance >= _SURE and np.count_nonzero(~unsettled) < 2 * year:
        unsettled[:] = False
    scale, offset = (np.exp(-moves), 0.0) if unit is None else (1.0, -unit * moves)
    factors = np.exp(peaks) if unit is None else 1.0
    return Anomalies(
        tuple(outliers), tuple(shocks), tuple(changes), unsettled, scale, offset, tuple(yearly), factors
    )


def find_regimes(series: Array, period: int, year: float, disruptions: int = 0) -> Anomalies:
    """Large breaks, told apart from growth and the yearly pattern. `disruptions` were found before."""
    known, most = known_values(series), searched_rows(year)
    if count_known(series[-most:]) < _FEWEST:
        return Anomalies()
    logged, unit = bool(known.min() >= 0), float(np.abs(known).mean()) or 1.0
    floor = _FLOOR * min(unit, float(known[-max(most // 8, 1) :].mean()) or unit)
    grid = make_grid(np.log(np.maximum(series, floor)) if logged else series / unit, period, year, most)
    if count_known(grid.cells) < _FEWEST or _is_orderly(grid):
        return Anomalies()
    found = explain(grid.cells, grid.year)
    anomalies = _anomalies(found, grid, None if logged else unit)
    if not (year and series.size <= most):
        return anomalies
    disruptions = max(disruptions, found.disruptions)
    if disruptions >= 2 and found.wander * grid.year**0.5 > _ERRATIC and not _repeats(grid):
        return Anomalies(lacks_year=True, is_erratic=True, disruptions=disruptions)
    is_bent = disruptions > 0 or any(each.is_steep_line for each in found.features)
    is_explained = found.pattern_chance < _UNLIKELY and not anomalies.yearly and is_bent
    unsettled = int(np.count_nonzero(anomalies.unsettled))
    is_too_new = unsettled > 0 and not has_year(series.size - unsettled, year)
    lacks_year = year < series.size and (is_explained or is_too_new)
    return replace(anomalies, lacks_year=lacks_year, disruptions=disruptions)
