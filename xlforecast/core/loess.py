"""Loess: at each point, a straight line through the nearest values, weighted by their distance."""

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, Mask

Positions = NDArray[np.intp]


class Loess:
    """Cleveland's smoother with the tricube weight, on `period` interleaved series at once.

    Each value's share in each result is worked out beforehand, so one smoother serves many passes. Only
    the `known` rows count as neighbours. Every row gets a result, as do `extra` cycles before and after.
    """

    def __init__(self, known: Mask, window: int, period: int = 1, extra: int = 0) -> None:
        self._period, self._extra = period, extra
        rows = np.flatnonzero(known)
        # The series lie end to end on one line, far enough apart that none is another's neighbour.
        apart = 4 * (known.size + window)
        self._rows = rows[np.argsort(rows % period, kind="stable")]
        cycles, seasons = np.divmod(self._rows, period)
        places = cycles + apart * seasons
        counts = np.bincount(seasons, minlength=period)
        width = min(window, int(counts.max()))

        cycle, season = np.divmod(np.arange(-extra * period, known.size + extra * period), period)
        target, count, first = cycle + apart * season, counts[season], (counts.cumsum() - counts)[season]
        used = np.minimum(count, width)
        nearest = np.searchsorted(places[:-width] + places[width:], 2 * target)
        self._left = np.minimum(np.maximum(nearest, first), first + count - used)
        reach = np.maximum(target - places[self._left], places[self._left + used - 1] - target)
        reach += (window - used) // 2

        self._line = np.full(rows.size + width, -2.0 * apart)
        self._windows: Array = np.ndarray((rows.size + 1, width), np.float64, self._line, strides=(8, 8))
        self._line[: rows.size] = places
        self._offsets = self._windows[self._left] - target[:, None]
        distance = np.abs(self._offsets) / reach[:, None]
        self._tricube = _tapered(distance, 3)
        self._least_spread = (0.001 * ((known.size - 1 - season) // period)) ** 2
        self._shares = self._shares_for(self._tricube)

    def _neighbours(self, values: Array) -> Array:
        self._line[: self._rows.size] = values[self._rows]
        return np.asarray(self._windows[self._left])

    def _shares_for(self, weights: Array) -> Array:
        total = np.einsum("ij->i", weights)
        unweighted = np.flatnonzero(total == 0)
        total[unweighted] = 1
        centre = np.einsum("ij,ij->i", weights, self._offsets) / total
        shares: Array = self._offsets - centre[:, None]
        spread = np.einsum("ij,ij,ij->i", weights, shares, shares) / total
        # Neighbours that are bunched together fix no slope, and give their mean.
        shares *= (-centre / np.where(spread > self._least_spread, spread, np.inf) / total)[:, None]
        shares += 1 / total[:, None]
        shares *= weights
        if unweighted.size:
            self._fall_back(shares, unweighted)
        return shares

    def _fall_back(self, shares: Array, unweighted: Positions) -> None:
        """Where no neighbour has any weight, keep the nearest value; beyond the ends, the last result."""
        shares[unweighted, np.abs(self._offsets[unweighted]).argmin(axis=1)] = 1
        margin = self._extra * self._period
        before, after = unweighted[unweighted < margin], unweighted[unweighted >= len(shares) - margin]
        shares[before], shares[after] = shares[before + margin], shares[after - margin]

    def reweigh(self, weights: Array) -> None:
        """From now on, multiply each row's weight by this."""
        self._shares = self._shares_for(self._tricube * self._neighbours(weights))

    def __call__(self, values: Array) -> Array:
        return np.asarray(np.einsum("ij,ij->i", self._shares, self._neighbours(values)))


def _tapered(distance: Array, power: int) -> Array:
    """(1 − dᵖ)ᵖ, for p of 2 or 3. As in Cleveland's program, it is 1 up to 0.001 and 0 past 0.999."""
    base = distance * distance
    if power == 3:
        base *= distance
    np.subtract(1, base, out=base)
    base[distance <= 0.001], base[distance > 0.999] = 1, 0
    return base * base * base if power == 3 else base * base


def robustness_weights(remainder: Array) -> Array:
    """The bisquare of each remainder over six times their median size, so that outliers count for nothing."""
    sizes = np.abs(remainder)
    ordered = np.sort(sizes[~np.isnan(sizes)])
    limit = 3 * (ordered[ordered.size // 2] + ordered[(ordered.size - 1) // 2])
    return _tapered(sizes / limit, 2) if limit else np.ones(sizes.size)
