"""The routines of scipy's that a forecast or a lesson needs, written out, since a browser has no scipy.

The distribution functions have scipy.special's names, and give way to its quicker ones where it is installed.
"""

import math
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from itertools import count
from typing import Any

import numpy as np

from xlforecast.core.arrays import Array

HAS_BLAS = sys.platform != "emscripten"
_BLOCK = 32
_TINY = 1e-300
_NORMAL_FREEDOM = 1e9
"""From here on, Student's distribution is taken to be the normal."""


def dct(values: Array) -> Array:
    """The orthonormal cosine transform of each column, by one real FFT of the same length (Makhoul, 1980)."""
    size = len(values)
    spectrum = np.fft.rfft(np.concatenate([values[::2], values[1::2][::-1]]).T)
    spectrum *= np.sqrt(2 / size) * np.exp(-0.5j * np.pi / size * np.arange(size // 2 + 1))
    spectrum[..., 0] /= np.sqrt(2)
    return np.concatenate([spectrum.real, -spectrum.imag[..., (size - 1) // 2 : 0 : -1]], axis=-1).T


def product(left: Array, right: Array) -> Array:
    """left @ right. Without BLAS, einsum along contiguous rows is several times as quick."""
    if HAS_BLAS:
        return left @ right
    return np.asarray(np.einsum("ik,jk->ij", np.ascontiguousarray(left), np.ascontiguousarray(right.T)))


def gram(columns: Array) -> Array:
    """columns.T @ columns. Without BLAS only half is worked out."""
    if HAS_BLAS:
        return columns.T @ columns
    rows = np.ascontiguousarray(columns.T)
    lower = np.zeros((len(rows), len(rows)))
    for start in range(0, len(rows), 8):
        used = rows[: start + 8]
        lower[start : start + 8, : start + 8] = np.einsum("ik,jk->ij", used[start:], used)
    return np.tril(lower) + np.tril(lower, -1).T


def triangular_inverse(lower: Array) -> Array:
    """The inverse of a lower triangular matrix, by halves."""
    if (half := len(lower) // 2) <= _BLOCK // 2:
        return np.asarray(np.linalg.inv(lower.T).T)  # Elimination finds nothing to do in the transpose.
    inverse = np.zeros_like(lower)
    inverse[:half, :half] = first = triangular_inverse(lower[:half, :half])
    inverse[half:, half:] = last = triangular_inverse(lower[half:, half:])
    inverse[half:, :half] = -product(last, product(lower[half:, :half], first))
    return inverse


def _fraction(first: float, terms: Iterator[tuple[float, float]]) -> float:
    """first + a₁ ÷ (b₁ + a₂ ÷ (b₂ + …)), by Lentz's method."""
    value, above, below, factor = first, first, 0.0, 0.0
    while abs(factor - 1) > 1e-15:
        a, b = next(terms)
        above, below = b + a / above or _TINY, 1 / (b + a * below or _TINY)
        value *= (factor := above * below)
    return value


def _beta(a: float, b: float, x: float, rest: float) -> float:
    """The regularised incomplete beta function (DLMF 8.17.22). `rest` is 1 − x, without its rounding."""
    if x > (a + 1) / (a + b + 2):
        return 1 - _beta(b, a, rest, x)
    if x == 0:
        return 0.0

    def terms() -> Iterator[tuple[float, float]]:
        for m in count():
            yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1
            yield (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)), 1

    logs = a * math.log(x) + b * math.log(rest) + math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b)
    return math.exp(logs) / a / _fraction(1, terms())


def _gamma_tails(shape: float, x: float) -> tuple[float, float]:
    """The regularised incomplete gamma functions P and Q (DLMF 8.7.1 and 8.9.2)."""
    if x in (0, math.inf):
        return float(x > 0), float(x == 0)
    front = math.exp(shape * math.log(x) - x - math.lgamma(shape))
    if x > shape + 1:
        upper = front / _fraction(x + 1 - shape, ((n * (shape - n), x + 2 * n + 1 - shape) for n in count(1)))
        return 1 - upper, upper
    total = term = 1 / shape
    while term > 1e-17 * total:
        shape += 1
        total += (term := term * x / shape)
    return front * total, 1 - front * total


def _root(rising: Callable[[float], float], target: float) -> float:
    """The positive number at which a function reaches a target, by bisection of its logarithm."""
    low, high = -700.0, 300.0
    for _ in range(62):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(math.exp(middle)) < target else (low, middle)
    return math.exp(high)


def own(function: Callable[[float, float], float]) -> Callable[..., Any]:
    """A function of a positive parameter and a value, for arrays. Anything undefined is NaN."""
    return np.vectorize(
        lambda a, x: function(float(a), float(x)) if a > 0 and not math.isnan(x) else math.nan, "d"
    )


def _stdtr(freedom: float, t: float) -> float:
    if freedom >= _NORMAL_FREEDOM or math.isinf(square := t * t):
        return math.erfc(-t / math.sqrt(2)) / 2
    tail = _beta(freedom / 2, 0.5, freedom / (freedom + square), square / (freedom + square)) / 2
    return tail if t < 0 else 1 - tail


@cache
def _stdtrit(freedom: float, p: float) -> float:
    size = _root(lambda t: -_stdtr(freedom, -t), -min(p, 1 - p)) if 0 < p < 1 else math.inf
    return math.copysign(size, p - 0.5) * (p != 0.5)


OWN: dict[str, Callable[[float, float], float]] = {
    "stdtr": _stdtr,
    "stdtrit": _stdtrit,
    "chdtrc": lambda freedom, x: _gamma_tails(freedom / 2, max(x, 0) / 2)[1],
    "gammainc": lambda shape, x: _gamma_tails(shape, x)[0],
    "gammaincinv": lambda shape, p: _root(lambda x: _gamma_tails(shape, x)[0], p) if p else 0.0,
}


@cache
def special(name: str) -> Callable[..., Any]:
    """One of the functions in `OWN`."""
    try:
        function: Callable[..., Any] = getattr(import_module("scipy.special"), name)
    except ImportError:
        return own(OWN[name])
    return function
