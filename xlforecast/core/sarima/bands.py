"""Banded matrices, which keep the exact likelihood's cost in proportion to the length of the series.

A band has a row for each column of its matrix: `band[j, k]` is the entry k places below the diagonal.
"""

import numpy as np

from xlforecast.core.arrays import Array


def windows(rows: Array, width: int) -> Array:
    """A view of every run of `width` entries along the last axis. It is quicker to make than numpy's own."""
    rows = np.ascontiguousarray(rows)
    shape = (*rows.shape[:-1], rows.shape[-1] - width + 1, width)
    return np.ndarray(shape, np.float64, rows, strides=(*rows.strides[:-1], 8, 8))


def lagged(rows: Array, reach: int) -> Array:
    """Beside each entry, the `reach` entries before it, latest first, with zeros before the start."""
    padded = np.zeros((*rows.shape[:-1], rows.shape[-1] + reach))
    padded[..., reach:] = rows
    return windows(padded, reach + 1)[..., ::-1]


def arma_covariances(ar: Array, ma: Array, ar_reach: int) -> Array:
    """For each model, the top of the band of Cov(u), where u = φ(B)w with zeros for w before the start.

    Past the first p rows u is a plain moving average, so the band's last row here holds from there on. Above
    that, row j is Σₗ≤ⱼ (vₗφₗ₊ₖ + φₗvₗ₊ₖ), where v solves v(z)φ(1/z) + φ(z)v(1/z) = θ(z)θ(1/z).
    """
    width = (ma.shape[1] + 1) // 2
    steady = windows(ma, width) @ ma[:, :width, None]
    if not ar_reach:
        return steady.transpose(0, 2, 1)
    ar_ahead, v = windows(ar, width), np.zeros(ar.shape)
    system = ar_ahead + lagged(ar[:, :width], width - 1).transpose(0, 2, 1)
    v[:, :width] = np.linalg.solve(system, steady)[..., 0]
    top = slice(ar_reach + 1)
    return (v[:, top, None] * ar_ahead[:, top] + ar[:, top, None] * windows(v, width)[:, top]).cumsum(axis=1)


def filtered_noise(variances: Array, polynomial: Array, width: int) -> Array:
    """The band of Cov(c(B)η), for independent η with these variances."""
    ahead = windows(np.concatenate([polynomial, np.zeros(width - 1)]), width)
    return np.ascontiguousarray(lagged(variances, polynomial.size - 1)) @ (polynomial[:, None] * ahead)


def cholesky(band: Array) -> bool:
    """Turn a band into its Cholesky factor's, in place; False if it has none."""
    from scipy.linalg.lapack import dpbtrf

    return not dpbtrf(band.T, lower=1, overwrite_ab=1)[1]


def solve(band: Array, rows: Array) -> Array:
    """L⁻¹x for each row x."""
    from scipy.linalg.lapack import dtbtrs

    return np.asarray(dtbtrs(band.T, rows.T, uplo="L")[0].T)


def undo(polynomial: Array, rows: Array) -> Array:
    """x ÷ c(B) for each row x: the recursion that the polynomial stands for, run from zeros."""
    return solve(np.tile(polynomial, (rows.shape[-1], 1)), rows)


def block(band: Array, rows: range, columns: range) -> Array:
    """Part of a lower triangular matrix, in full."""
    below = np.subtract.outer(np.array(rows), np.array(columns))
    inside = (below >= 0) & (below < band.shape[1])
    return np.where(inside, band[np.array(columns), below * inside], 0)
