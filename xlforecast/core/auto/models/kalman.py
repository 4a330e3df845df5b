"""Filters a block of series through every candidate at once, and averages each family by likelihood.

A series must get the same bits alone or in a block. So nothing here is a matrix product, whose order of
addition depends on the shapes, and every sum runs along an axis whose length the block does not change.
"""

from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.models.candidates import (
    DRIFT,
    FIRST_SEASON,
    LEVEL,
    SLOPE,
    TRANSIENT,
    Candidates,
    advance,
    gains,
    observe,
)

_STATES_AT_ONCE = 120_000
"""As many numbers as stay in the processor's cache."""
_LEADS_AT_ONCE = 64
"""Bounds the memory of a long horizon."""
_MEMORY = 0.93
"""In the recent size of the errors, each row counts for this much of the next. Chosen on the ends of M3's
training parts."""
TINY = 1e-100


class Fit(NamedTuple):
    """Each family's results. Series run along the first axis and families along the second."""

    fitted: Array
    forecast: Array
    variance: Array
    """Of each forecast's error."""
    widening: Array
    """That variance beside the first lead's, as the trend alone makes it grow."""
    score: Array
    """The log likelihood, for each row that counts."""
    growth: Array
    """What the trend adds in a period, once its quickly fading part has gone."""
    seasonal_size: Array
    """The standard deviation of the seasonal pattern."""
    drift: Array
    """The part of the growth that never fades."""


def softmax(scores: Array) -> Array:
    """Weights in proportion to exp(score) along the last axis."""
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _by_family(values: Array, candidates: Candidates) -> Array:
    """Sum along the last axis within each family, and put the families second."""
    starts = [family.start for family in candidates.families]
    return np.asarray(np.add.reduceat(values, starts, axis=-1).swapaxes(1, -1))


def _filter(block: Array, candidates: Candidates) -> tuple[Array, Array]:
    """One-step errors by series, row and candidate; and the states for the row after the last."""
    count, rows = block.shape
    gain, time = gains(candidates, rows).gain[:, :, None], np.arange(rows) - (rows - 1) / 2
    errors = np.empty((count, rows, candidates.alpha.size))
    state = np.zeros((FIRST_SEASON + candidates.period, count, candidates.alpha.size))
    state[LEVEL] = block[:, :1]
    state[DRIFT] = (block * time).sum(axis=1, keepdims=True) / (time * time).sum() * candidates.line
    move = np.empty_like(state)
    for row, values in enumerate(block.T[:, :, None]):
        errors[:, row] = error = values - observe(state, candidates, row)
        state += np.multiply(gain[row], error, out=move)
        advance(state, candidates)
    return errors, state


def _weigh(errors: Array, ignored: Mask, candidates: Candidates, jointly: bool) -> tuple[Array, Array, Array]:
    """Each candidate's probability in its family, the scale of its variances, and each family's score."""
    rows, ignored = errors.shape[1], ignored[:, 1:]
    variance = gains(candidates, rows).variance[1:rows]
    squares, logs = np.square(errors[:, 1:]), np.log(variance)
    squares /= variance
    if ignored.any():
        squares[ignored] = 0
    counts = rows - 1 - ignored.sum(axis=1, keepdims=True)
    overall = squares.sum(axis=1) / counts + TINY
    likelihood = -(counts * np.log(overall) + logs.sum(axis=0)) / 2
    for at in np.flatnonzero(counts < rows - 1).tolist():
        likelihood[at] += logs[ignored[at]].sum(axis=0) / 2
    if jointly:  # The mean and not the sum, since such series err together.
        likelihood[:] = likelihood.mean(axis=0)
    weights, scores = np.empty_like(likelihood), np.empty((len(errors), len(candidates.families)))
    for at, family in enumerate(candidates.families):
        best = likelihood[:, family].max(axis=1, keepdims=True)
        odds = np.exp(likelihood[:, family] - best)
        total = odds.sum(axis=1, keepdims=True)
        weights[:, family], scores[:, at : at + 1] = odds / total, best + np.log(total / odds.shape[1])
    recency = _MEMORY ** np.arange(rows - 2.0, -1, -1) * ~ignored
    recent = np.einsum("src,sr->sc", squares, recency / recency.sum(axis=1, keepdims=True))
    return weights, (overall + 2 * recent) / 3, scores / counts


def _variance_ratios(candidates: Candidates, rows: int, leads: Array, responses: Array) -> Array:
    """The error variance by lead and candidate: the first lead's, plus what later states and shocks add."""
    table, damping = gains(candidates, rows), candidates.damping
    covariance = table.trend_covariance[rows]
    of_states = (responses[:, None] * responses * covariance[:, :, None]).sum(axis=(0, 1))
    at_first = covariance[LEVEL, LEVEL] + 2 * covariance[LEVEL, TRANSIENT] + covariance[TRANSIENT, TRANSIENT]
    # Σ over j < lead of (1 + φ + … + φʲ⁻¹)², in closed form.
    carried = (
        leads
        - 2 * responses[SLOPE]
        + responses[SLOPE] * (2 - responses[SLOPE] * (1 - damping)) / (1 + damping)
    )
    of_shocks = candidates.alpha**2 * leads + candidates.slope**2 * (1 + damping) / (1 - damping) * carried
    of_shocks += candidates.transient**2 * (1 - responses[TRANSIENT] ** 2)
    of_shocks += candidates.season_change**2 * (leads // max(candidates.period, 1))
    return np.asarray(table.variance[rows] + np.maximum(of_states - at_first + of_shocks, 0))


def _project(
    state: Array, weights: Array, scales: Array, candidates: Candidates, rows: int, horizon: int
) -> tuple[Array, Array]:
    """Each family's forecast without its season, and the variance: the candidates' own, plus their spread."""
    forecast, variance = np.empty((2, len(weights), len(candidates.families), horizon))
    sizes = [family.stop - family.start for family in candidates.families]
    for start in range(0, horizon, _LEADS_AT_ONCE):
        stop = min(start + _LEADS_AT_ONCE, horizon)
        leads = np.arange(float(start), stop)[:, None]
        responses = np.empty((FIRST_SEASON, leads.size, candidates.alpha.size))  # To one unit of each state.
        responses[LEVEL], responses[DRIFT], responses[TRANSIENT] = 1, leads, candidates.persistence**leads
        responses[SLOPE] = (1 - candidates.damping**leads) / (1 - candidates.damping)
        paths = state[LEVEL, :, None] + state[SLOPE, :, None] * responses[SLOPE]
        paths += state[DRIFT, :, None] * leads + state[TRANSIENT, :, None] * responses[TRANSIENT]
        forecast[:, :, start:stop] = means = _by_family(paths * weights[:, None], candidates)
        spread = scales[:, None] * _variance_ratios(candidates, rows, leads, responses)
        spread += np.square(paths - means.swapaxes(1, 2).repeat(sizes, axis=2))
        variance[:, :, start:stop] = _by_family(spread * weights[:, None], candidates)
    return forecast, variance


def fit_block(
    block: Array, ignored: Mask, candidates: Candidates, horizon: int, jointly: bool = False
) -> Fit:
    """Fit a block in one piece. Series that are fitted `jointly` give the candidates the same weights."""
    rows = block.shape[1]
    errors, state = _filter(block, candidates)
    weights, scales, scores = _weigh(errors, ignored, candidates, jointly)
    errors *= weights[:, None]
    forecast, variance = _project(state, weights, scales, candidates, rows, horizon)
    growth = _by_family((state[SLOPE] * candidates.damping**4 + state[DRIFT]) * weights, candidates)
    seasonal_size = np.zeros_like(growth)
    if candidates.period:
        seasons = _by_family((state[FIRST_SEASON:] * weights).swapaxes(0, 1), candidates).copy()
        forecast += seasons[:, :, np.arange(rows, rows + horizon) % candidates.period]
        seasonal_size = seasons.std(axis=-1)
    fitted, widening = block[:, None] - _by_family(errors, candidates), variance / variance[..., :1]
    return Fit(
        fitted,
        forecast,
        variance,
        widening,
        scores,
        growth,
        seasonal_size,
        _by_family(state[DRIFT] * weights, candidates),
    )


def fit_candidates(block: Array, ignored: Mask, candidates: Candidates, horizon: int) -> Fit:
    """Fit the series in the rows of `block`, which have two or more values and no gaps.

    The errors of `ignored` values, which were filled in, do not count for or against a candidate.
    """
    size = max(_STATES_AT_ONCE // ((FIRST_SEASON + candidates.period) * candidates.alpha.size), 1)
    runs = (slice(start, start + size) for start in range(0, len(block), size))
    parts = [fit_block(block[run], ignored[run], candidates, horizon) for run in runs]
    return parts[0] if len(parts) == 1 else Fit(*map(np.concatenate, zip(*parts, strict=True)))
