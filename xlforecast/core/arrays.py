"""The array type, and small operations on series with missing values."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def missing(size: int) -> Array:
    """An array of undefined values."""
    return np.full(size, np.nan)


def pad(values: Array, before: int = 0, after: int = 0) -> Array:
    """`values` between runs of undefined ones."""
    padded = np.empty(before + values.size + after)
    stop = before + values.size
    padded[:before], padded[before:stop], padded[stop:] = np.nan, values, np.nan
    return padded


def known_values(series: Array) -> Array:
    """The values that are not missing."""
    return series[~np.isnan(series)]


def count_known(series: Array) -> int:
    """How many values are not missing."""
    return series.size - int(np.count_nonzero(np.isnan(series)))


def known_span(series: Array) -> tuple[int, int]:
    """Where the numbers start and stop, as slice bounds; (0, 0) if there are none."""
    if series.size and not math.isnan(series[0]) and not math.isnan(series[-1]):
        return 0, series.size
    known = ~np.isnan(series)
    if not known.any():
        return 0, 0
    return int(known.argmax()), series.size - int(known[::-1].argmax())


def by_season(series: Array, period: int) -> Array:
    """A row for each cycle and a column for each season, the last row filled out with NaN."""
    return pad(series, after=-series.size % period).reshape(-1, period)


def middles(table: Array) -> tuple[Array, Array]:
    """The two middle numbers of each column, which are the same if its count is odd; NaN if it has none."""
    ordered = np.sort(table, axis=0)  # NaN sorts last.
    counts, columns = (~np.isnan(ordered)).sum(axis=0), np.arange(table.shape[1])
    return ordered[(counts - 1) // 2, columns], ordered[counts // 2, columns]


def interpolate(series: Array) -> Array:
    """Fill gaps along straight lines, and the ends with the nearest number."""
    known = ~np.isnan(series)
    if known.all():
        return series
    time = np.arange(series.size)
    return np.asarray(np.interp(time, time[known], series[known]), dtype=np.float64)


def convolve(first: Array, second: Array) -> Array:
    """As numpy's full convolution, but quick when both are long."""
    if first.size * second.size < 500_000:
        return np.convolve(first, second)
    size = first.size + second.size - 1
    return np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size)
