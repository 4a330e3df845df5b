"""Additive seasonal patterns that may drift, shrunk towards none as far as they could be noise.

The constants were chosen on the ends of M3's training parts, and on simulated data.
"""

from itertools import pairwise

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.models.kalman import TINY, softmax

_MEMORIES = (1.0, 0.9, 0.7, 0.4)
"""How much a cycle counts for beside its nearer neighbour. These are weighed by how well they predict."""
_END_WEIGHT = 0.5
"""The weight of the half cycle at each end, where the trend is less sure."""
_SHRINKAGE = 1.3
"""A harmonic loses this many times its share of noise, as in James-Stein shrinkage."""
_SHORT = 13
"""A season up to this long is shrunk as a whole."""
_TRUST = 0.25
"""Half of what a likelihood would give, since neighbouring departures are not independent."""


def _centred_means(block: Array, period: int) -> Array:
    """The centred moving average, without the half cycle at each end."""
    totals = np.cumsum(np.concatenate([np.zeros((len(block), 1)), block], axis=1), axis=1)
    means = (totals[:, period:] - totals[:, :-period]) / period
    return np.asarray(means if period % 2 else (means[:, 1:] + means[:, :-1]) / 2)


def _in_cycles(block: Array, period: int, start: int, cycles: int) -> Array:
    """Values from row `start` on, by series, cycle and season, with zeros around them."""
    laid = np.zeros((len(block), cycles * period))
    laid[:, start : start + block.shape[1]] = block
    return laid.reshape(-1, cycles, period)


def _detrended(block: Array, period: int) -> tuple[Array, Array]:
    """Departures from the trend by series, cycle and season, and their weights. One spare cycle follows."""
    rows, half = block.shape[1], period // 2
    cycles = -(-rows // period) + 1
    middle = _centred_means(block, period)
    inner = _in_cycles(np.ones((1, middle.shape[1])), period, half, cycles)
    pattern = _in_cycles(block[:, half:-half] - middle, period, half, cycles).sum(axis=1) / inner.sum(axis=1)
    pattern -= pattern.mean(axis=1, keepdims=True)
    adjusted = block - np.tile(pattern, cycles)[:, :rows]
    slope = (middle[:, -1:] - middle[:, :1]) / (middle.shape[1] - 1)
    reach = half + half // 2 + 1
    offsets = slope * (np.arange(half) - (reach - 1) / 2)
    first = adjusted[:, :reach].mean(axis=1, keepdims=True) + offsets
    last = adjusted[:, -reach:].mean(axis=1, keepdims=True) - offsets[:, ::-1]
    weights = _END_WEIGHT * _in_cycles(np.ones((1, rows)), period, 0, cycles) + (1 - _END_WEIGHT) * inner
    return _in_cycles(block - np.concatenate([first, middle, last], axis=1), period, 0, cycles), weights


def _from_others(values: Array, memory: float) -> Array:
    """For each cycle, Σ memory^distance × value over the other cycles. Each pass doubles the reach."""
    before, after = np.zeros((2, *values.shape))
    before[:, 1:], after[:, :-1] = memory * values[:, :-1], memory * values[:, 1:]
    reach = 1
    while reach < values.shape[1] and memory**reach > 1e-9:
        before[:, reach:] += memory**reach * before[:, :-reach]
        after[:, :-reach] += memory**reach * after[:, reach:]
        reach *= 2
    return np.asarray(before + after)


def _local_patterns(departures: Array, weights: Array) -> Array:
    """Each cycle's pattern as the other cycles would have it, so that no value explains itself."""
    weighted = departures * weights
    patterns = [_from_others(weighted, memory) / _from_others(weights, memory) for memory in _MEMORIES]
    misses = [(weights * np.square(departures - each)).sum(axis=1).sum(axis=1) for each in patterns]
    trust = softmax(-_TRUST * weights.sum() * np.log(np.stack(misses, axis=-1) + TINY))
    return np.asarray(sum(trust[:, at, None, None] * each for at, each in enumerate(patterns)))


def _power(values: Array) -> Array:
    spectrum = np.fft.rfft(values)
    return np.asarray(np.square(spectrum.real) + np.square(spectrum.imag))


def _kept_shares(departures: Array, weights: Array) -> Array:
    """The share of each harmonic that is not noise. A long season is judged an octave at a time."""
    period = departures.shape[2]
    pattern = (departures * weights).sum(axis=1) / weights.sum(axis=1)
    cycles = weights.sum() / period
    residuals = np.sqrt(weights) * (departures - pattern[:, None])
    noise = _power(residuals).sum(axis=1) / (cycles * max(cycles - 1, 0.5))
    signal = _power(pattern)
    octaves = [2**power + 1 for power in range(1, (period // 4).bit_length())] if period > _SHORT else []
    kept = np.zeros_like(signal)
    for low, high in pairwise([1, *octaves, signal.shape[1]]):
        ratio = noise[:, low:high].sum(axis=1) / (signal[:, low:high].sum(axis=1) + TINY)
        kept[:, low:high] = np.maximum(1 - _SHRINKAGE * ratio, 0)[:, None]
    return kept


def seasonal_path(block: Array, period: int, horizon: int) -> Array:
    """The seasonal part of each series' rows and of `horizon` more. It is 0 with under two cycles."""
    count, rows = block.shape
    if period == 1 or rows < 2 * period:
        return np.zeros((count, rows + horizon))
    departures, weights = _detrended(block - block[:, -1:], period)
    spectrum = np.fft.rfft(_local_patterns(departures, weights)) * _kept_shares(departures, weights)[:, None]
    path = np.fft.irfft(spectrum, period).reshape(count, -1)
    return np.concatenate([path[:, :rows], path[:, rows + np.arange(horizon) % period]], axis=1)
