"""Bayesian regression whose errors wander: a drifting level, a fading disturbance and noise.

A cosine transform makes such errors independent, each with a variance that depends only on its frequency.
The errors' spectrum and each term's prior variance are then chosen by marginal likelihood, with MacKay's
fixed-point updates. A term that the data do not support shrinks to nothing, and is dropped.

The grids and thresholds were chosen on business data before their test windows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from xlforecast.core import numerics
from xlforecast.core.arrays import Array
from xlforecast.core.auto.findings import Role
from xlforecast.core.auto.regression.terms import Term

_LEVELS = (0.0, 1e-5, 1e-4, 1e-3, 0.005, 0.02, 0.1, 0.5, 3.0)
"""Variances of the level's shocks, as multiples of the noise's."""
_DISTURBANCES = ((0.0, 0.0), *product((0.5, 0.8, 0.95), (0.03, 0.3, 3.0)))
"""The persistence of an autoregressive disturbance, and the variance of its shocks."""
LATEST = 30_000
"""Only this many of the latest values are fitted."""
_ROUNDS, _UPDATES = 4, 2
"""Updates of the spectrum, and of the priors within each."""
_SLOWEST = 256
"""Leverage is worked out for this many of the lowest frequencies, and shared evenly among the rest."""
_PROMISING = 2.5
"""The standard errors by which a left-out term's score must stand out for it to be tried."""
_EXACT = 1e-9
"""The least variance of the errors, as a share of the values'. It keeps an exact fit finite."""


@lru_cache(maxsize=4)
def _spectra(rows: int) -> tuple[Array, Array]:
    """The inverse and the log of each candidate spectrum, without the frequency 0."""
    cosines = np.cos(np.pi * np.arange(1, rows) / rows)
    spectra = np.array(
        [
            1 + level / (2 - 2 * cosines) + size / (1 + kept**2 - 2 * kept * cosines)
            for level, (kept, size) in product(_LEVELS, _DISTURBANCES)
        ]
    )
    return 1 / spectra, np.log(spectra)


def _transform(values: Array) -> Array:
    return numerics.dct(values)[1:]


@lru_cache(maxsize=24)
def _transformed(term: Term, rows: bytes) -> Array:
    """A table's series share their calendar's terms."""
    return _transform(term.columns[np.frombuffer(rows, np.intp)])


@dataclass(frozen=True, eq=False)
class Posterior:
    """The terms that were kept, and their coefficients in order."""

    rows: NDArray[np.intp]
    """Those that were fitted."""
    terms: list[Term]
    coefficients: Array
    covariance: Array
    evidence: float
    """The log of the marginal likelihood."""
    noise: float
    """The standard deviation of a one-step error."""
    weights: Array
    residuals: Array
    """By frequency: the inverse of the errors' variance, and the errors."""

    def is_promising(self, term: Term) -> bool:
        """Whether a score test finds that a term which was left out would explain some of the errors."""
        design = _transformed(term, self.rows.tobytes())
        scores, variances = (self.weights * self.residuals) @ design, self.weights @ np.square(design)
        return bool(scores @ scores - variances.sum() > _PROMISING * np.sqrt(2) * np.hypot.reduce(variances))

    def parts(self) -> list[tuple[Term, Array]]:
        """Each term with its coefficients."""
        ends = np.cumsum([term.columns.shape[1] for term in self.terms])
        return list(zip(self.terms, np.split(self.coefficients, ends[:-1]), strict=True))

    def coefficients_of(self, role: Role, name: str = "") -> dict[str, Array]:
        """The coefficients of the terms of one role and name, by part."""
        return {term.part: each for term, each in self.parts() if term.role is role and term.name == name}

    def effect(self, *roles: Role, name: str | None = None) -> Array:
        """What the terms of some roles add to each row; with `name`, only those so named."""
        chosen = (
            term.columns @ each
            for term, each in self.parts()
            if term.role in roles and name in (None, term.name)
        )
        return sum(chosen, np.zeros(len(self.terms[0].columns)))

    def uncertainty(self, past: int, *roles: Role) -> tuple[Array, Array]:
        """Of that effect in each future row, beside its average in the latest past ones: the variance, and
        the mean covariance with the future rows before it."""
        recent = slice(max(past - 12, 0), past)
        columns = np.hstack(
            [
                (each.columns[past:] - each.columns[recent].mean(axis=0)) * (each.role in roles)
                for each in self.terms
            ]
        )
        spread, before = columns @ self.covariance, np.arange(len(columns)).clip(1)[:, None]
        earlier = (columns.cumsum(axis=0) - columns) / before
        return np.maximum((spread * columns).sum(axis=1), 0), (spread * earlier).sum(axis=1)


def _inverse_root(matrix: Array) -> tuple[Array, float]:
    """For a positive definite matrix, the W whose WᵀW is its inverse, and the log of its determinant."""
    try:
        root = np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:  # Rounding, when the fit is all but exact.
        root = np.linalg.cholesky(matrix + 1e-10 * np.diag(matrix.diagonal()))
    return numerics.triangular_inverse(np.asarray(root, np.float64)), 2 * float(np.log(root.diagonal()).sum())


class _Problem:
    """The regression in the frequency domain, where it has independent errors."""

    def __init__(self, values: Array, terms: Sequence[Term], rows: NDArray[np.intp]) -> None:
        self.terms, self.rows = list(terms), rows
        self.sizes = np.array([term.columns.shape[1] for term in terms])
        self.values = _transform(values[rows])
        self.design = np.hstack([_transformed(term, rows.tobytes()) for term in terms])
        self.floor = _EXACT * float(np.mean(self.values**2)) + 1e-200
        self.inverses, self.logs = _spectra(rows.size)
        energy = self._by_term(np.square(self.design).sum(axis=0)) / self.sizes
        self.priors = np.where(
            energy > 1e-12, np.sum(self.values**2) / np.maximum(energy, 1e-12) / self.sizes, 0
        )
        start = _LEVELS.index(1e-3) * len(_DISTURBANCES)
        self.spectrum, self.variance, self.gram = -1, 1.0, np.zeros((0, 0))
        self._weigh(start, float(np.mean(self.values**2 * self.inverses[start])) / 4 + self.floor)
        self._solve()

    def _by_term(self, values: Array) -> Array:
        return np.asarray(np.add.reduceat(values, np.cumsum(self.sizes) - self.sizes))

    def _weigh(self, spectrum: int, variance: float) -> None:
        """The Gram matrix is the costly part. The spectrum soon settles, and then it need only be scaled."""
        self.weights = self.inverses[spectrum] / variance
        if spectrum == self.spectrum:
            self.gram = self.gram * (self.variance / variance)
        else:
            self.gram = numerics.gram(self.design * np.sqrt(self.weights)[:, None])
        self.spectrum, self.variance = spectrum, variance
        self.moments = (self.values * self.weights) @ self.design

    def _solve(self) -> None:
        """In units of the prior's deviations, so that a variance of 0 does no harm."""
        self.scales = scales = np.sqrt(self.priors.repeat(self.sizes))
        self.root, self.log_determinant = _inverse_root(
            self.gram * scales * scales[:, None] + np.eye(scales.size)
        )
        self.shrunk = np.square(self.root).sum(axis=0)  # The variances. Only the end needs all covariances.
        self.standard = self.root @ (scales * self.moments) @ self.root
        self.coefficients = scales * self.standard

    def _keep(self, kept: NDArray[np.bool_]) -> None:
        kept |= [term.role is Role.BASE for term in self.terms]
        if not kept.all():
            columns = kept.repeat(self.sizes)
            self.terms = [term for term, stays in zip(self.terms, kept, strict=True) if stays]
            self.sizes, self.priors, self.design = (
                self.sizes[kept],
                self.priors[kept],
                self.design[:, columns],
            )
            self.gram, self.moments = self.gram[np.ix_(columns, columns)], self.moments[columns]
        self._solve()

    def update_priors(self) -> None:
        """τ² = Σβ² ÷ the number of coefficients that the data determine."""
        determined = self._by_term(1 - self.shrunk)
        self.priors = self._by_term(self.coefficients**2) / np.maximum(determined, 1e-9)
        self._keep(determined > 0.01)

    def update_noise(self) -> None:
        """The spectrum that best suits the residuals, each counting for the freedom that it has left."""
        slowest = self.design[:_SLOWEST] * self.scales
        leverage = np.square(numerics.product(slowest, self.root.T)).sum(axis=1) * self.weights[:_SLOWEST]
        others = self.values.size - leverage.size
        rest = (self.scales.size - self.shrunk.sum() - leverage.sum()) / max(others, 1)
        freedom = np.maximum(1 - np.append(leverage, np.full(others, rest)), 1e-6)
        scales = self.inverses @ np.square(self.values - self.design @ self.coefficients) / freedom.sum()
        best = int(np.argmin(self.logs @ freedom + freedom.sum() * np.log(scales + self.floor)))
        self._weigh(best, scales[best] + self.floor)
        self._solve()

    def drop_weakest(self) -> bool:
        """Drop the group that falls furthest short by the Savage-Dickey ratio, if any does."""
        groups = [(term.role, term.name, term.part, term.evidence_needed) for term in self.terms]
        margins = {}
        for group in dict.fromkeys(groups):
            if group[0] is not Role.BASE:
                at = np.flatnonzero(np.repeat([each == group for each in groups], self.sizes))
                covariance, mean = numerics.gram(self.root[:, at]), self.standard[at]
                factor = (np.linalg.slogdet(covariance)[1] + mean @ np.linalg.solve(covariance, mean)) / 2
                margins[group] = factor - group[-1]
        if min(margins.values(), default=0) >= 0:
            return False
        weakest = min(margins, key=margins.__getitem__)
        self._keep(np.array([each != weakest for each in groups]))
        return True

    def posterior(self) -> Posterior:
        misfit = self.weights @ self.values**2 - self.moments @ self.coefficients
        evidence = (np.log(self.weights).sum() - misfit - self.log_determinant) / 2
        covariance = numerics.gram(self.root) * np.outer(self.scales, self.scales)
        noise = float(np.exp(-np.log(self.weights).mean() / 2))
        return Posterior(
            self.rows,
            self.terms,
            self.coefficients,
            covariance,
            float(evidence),
            noise,
            self.weights,
            self.values - self.design @ self.coefficients,
        )


def _quick_length(count: int) -> int:
    """A length just under `count` that has only small factors, which the transform is quickest on."""
    while count > 500 and pow(2 * 3 * 5 * 7 * 11 * 13, 20, count):
        count -= 1
    return count


def regress(values: Array, terms: Sequence[Term]) -> Posterior:
    """Fit `values`, leaving out the rows that are NaN. The first term is a base one."""
    rows = np.flatnonzero(~np.isnan(values))[-LATEST:]
    problem = _Problem(values, terms, rows[-_quick_length(rows.size) :])
    for _ in range(_ROUNDS):
        problem.update_noise()
        for _ in range(_UPDATES):
            problem.update_priors()
    while problem.drop_weakest():
        problem.update_noise()
        problem.update_priors()
    return problem.posterior()
