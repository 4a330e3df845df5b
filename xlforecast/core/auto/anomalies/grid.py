"""The latest years of a series as a few hundred cells at most, and the way back from cells to rows."""

from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, by_season, interpolate, middles
from xlforecast.core.auto.anomalies.features import Feature, Shape

_WEEKS = 52
"""Daily data are gathered into so many cells a year."""


def _medians(rows: Array) -> Array:
    """Of the numbers in each row; NaN where there is none."""
    low, high = middles(rows.T)
    return (low + high) / 2


class Grid(NamedTuple):
    values: Array
    """By row."""
    cells: Array
    """Each is a row's value, or a week's median."""
    first: float
    width: float
    """The row at which the cells start, and the rows in each."""
    year: float
    """The cells in a year."""

    def _row(self, cell: float) -> float:
        return self.first + cell * self.width

    def _edge(self, cell: float, direction: float, is_yearly: bool = False) -> float:
        """The row near a cell's start where the values jump most in a direction: once, or over all years."""
        row, rows, reach, year = self._row(cell), self.values.size, round(self.width), self.year * self.width
        if reach == 1:
            return row
        totals = np.append(0, np.pad(interpolate(self.values), 2 * reach, mode="edge").cumsum())
        jumps = totals[2 * reach :] + totals[: -2 * reach] - 2 * totals[reach:-reach]
        centres = np.arange(row % year, rows + 1, year) if is_yearly else np.array([row])
        near = centres.round().astype(np.intp).clip(0, rows)[:, None] + np.arange(2 * reach + 1)
        return max(round(row) - reach + int((direction * jumps[near].sum(axis=0)).argmax()), 0)

    def in_rows(self, feature: Feature, size: float) -> Feature:
        """A feature that was found in the cells, with its sharp edges placed to the row."""
        shape, start, stop = feature
        if shape is Shape.STEP:
            row = self._edge(start, size)
            return Feature(shape, row, row + 1)
        if feature.is_lasting:  # It runs from the middle of one cell to the middle of another.
            return Feature(shape, *(round(self._row(each - 0.5) + 0.5) for each in (start, stop)))
        if shape is Shape.BUILD_UP:
            drop = self._edge(stop, -size, True)
            return Feature(shape, drop - (stop - start) * self.width, drop)
        is_yearly = feature.is_yearly
        first = self._edge(start, size, is_yearly)
        return Feature(shape, first, max(self._edge(stop, -size, is_yearly), first + 1))


def make_grid(values: Array, period: int, year: float, most_rows: int) -> Grid:
    """The latest `most_rows` of some values, without any pattern within the week."""
    if 1 < period < year / 2:
        weeks = by_season(values, period)
        usual = _medians((weeks - _medians(weeks)[:, None]).T)
        values = values - np.nan_to_num(usual)[np.arange(values.size) % period]
    width = year / _WEEKS if year >= 2 * _WEEKS else 1.0
    count = int(min(values.size, most_rows) / width)
    first = values.size - count * width
    rows = (first + width * np.arange(count)).round().astype(np.intp)[:, None] + np.arange(int(width))
    return Grid(values, _medians(values[rows]), first, width, year if width == 1 else _WEEKS)
