"""Tail probabilities and critical values. scipy loads at first use, to keep the first formula quick."""

import math
from collections.abc import Callable

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.numerics import special

Z_95 = 1.959963984540054
"""The normal distribution's two-sided 95% point."""


def _small_sample_t(level: float, freedom: int) -> float:
    """With t = √ν tan θ, the mass between −t and t is a short sum (Abramowitz and Stegun, 26.7.3 and 26.7.4).

    Its slope is k cos^(ν−1) θ, which falls, so Newton's steps from 0 rise to the answer.
    """
    angle, step = 0.0, 1.0
    while step > 1e-15:
        sine, cosine = math.sin(angle), math.cos(angle)
        mass, k = (2 * angle / math.pi, 2 / math.pi) if freedom % 2 else (sine, 1.0)
        for n in range(2 - freedom % 2, freedom, 2):
            mass += k / n * sine * cosine**n
            k *= (n + 1) / n
        step = (level - mass) / (k * cosine ** (freedom - 1))
        angle += step
    return math.sqrt(freedom) * math.tan(angle)


def critical_value(level: float, freedom: float) -> float:
    """The t such that Student's distribution has `level` of its mass between −t and t."""
    if freedom in range(1, 6) and 0 < level <= 0.999:  # AUTOFORECAST's, which need not wait for scipy.
        return _small_sample_t(level, int(freedom))
    return float(special("stdtrit")(freedom, (1 + level) / 2))


def two_sided_p(t: Array, freedom: float) -> Array:
    """The chance of a Student's t at least this far from 0."""
    return np.asarray(2 * special("stdtr")(freedom, -np.abs(t)), dtype=np.float64)


def f_test_p(f: float, terms: int, freedom: int) -> float:
    """The chance of an F at least this large."""
    from scipy.special import fdtrc

    return float(fdtrc(terms, freedom, max(f, 0.0)))


def chi_square_p(statistic: Array, freedom: Array) -> Array:
    """The chance of a chi-square at least this large."""
    return np.asarray(special("chdtrc")(freedom, statistic), dtype=np.float64)


def bisect(rising: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Where a rising function reaches a target, to a billionth of the range. scipy.optimize loads slowly."""
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return (low + high) / 2
