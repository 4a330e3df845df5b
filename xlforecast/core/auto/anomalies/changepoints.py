"""Changepoints, growth and the yearly pattern, competing in one model.

In a few years of history they can pass for each other: a step looks like growth plus a sawtooth season, and a
closure like a seasonal dip. So they are judged together:

    value = wandering level + yearly pattern + a few features + noise

The wandering level and the pattern are Gaussian processes, whose sizes are averaged over a grid. A stepwise
search adds, moves and drops features while that raises the marginal likelihood, as indicator saturation and
X-13's outlier search do. The priors were chosen on simulated histories, and on business data before their
test windows.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.anomalies.features import Feature, Shape

_WANDERS = (0.003, 0.1, 2.0)
"""Variances of the level's shocks, as multiples of the noise's."""
_PATTERNS = ((0.0, 0.0), (2.0, 1.0), (25.0, 1.0), (30.0, 3.0), (500.0, 2.0))
"""The yearly pattern's variance as a multiple of the noise's, and the power by which its harmonics fade."""
_MOST_FEATURES = 10
"""Bounds the time that a search takes."""
_LEAST_NOISE = 0.003
"""Below this standard deviation, a closer fit is no evidence."""
_TYPICAL_GROWTH, _TYPICAL_BREAK, _SMALL_BREAK = 0.5, 1.0, 0.25
"""Priors for sizes: the mean rise over a whole history (Laplace), the scale of a break (Cauchy), and the size
below which a break is unlikely, since the models follow a small change by themselves."""


_column = lru_cache(maxsize=4096)(Feature.column)


class Explanation(NamedTuple):
    features: tuple[Feature, ...]
    sizes: Array
    evidence: float
    """The log of the posterior probability, but for a constant."""
    weights: Array
    """The posterior probability of each point of the grid."""
    wander: float
    """The standard deviation of the level's shocks."""

    @property
    def pattern_chance(self) -> float:
        """The probability that there is a yearly pattern, apart from any yearly features."""
        return float(self.weights[len(_WANDERS) :].sum())

    @property
    def disruptions(self) -> int:
        """How many of the features are breaks. A spike upwards is not, since promotions are ordinary."""
        return sum(
            each.shape is not Shape.GROWTH
            and not each.is_yearly
            and not (each.shape is Shape.SPIKE and size > 0)
            for each, size in zip(self.features, self.sizes.tolist(), strict=True)
        )


@lru_cache(maxsize=4)
def _precisions(known: bytes, year: int) -> tuple[Array, Array]:
    """For each point of the grid: the errors' inverse covariance with the mean projected out, in which a
    missing row has zeros, and half the log of its determinant."""
    rows = np.flatnonzero(np.frombuffer(known, dtype=bool))
    covariances = []
    for (size, fading), wander in product(_PATTERNS if year else _PATTERNS[:1], _WANDERS):
        covariance = np.eye(rows.size) + wander * np.minimum.outer(rows, rows)
        if size:
            by_lag = np.fft.irfft(np.append(0, np.arange(1.0, year // 2 + 1) ** -fading), year)
            covariance += size * by_lag[(rows[:, None] - rows) % year] / by_lag[0]
        covariances.append(covariance / (1 + wander))
    inverses = np.linalg.inv(covariances)
    sums = inverses.sum(axis=2)
    totals = sums.sum(axis=1)
    precisions = np.zeros((len(covariances), len(known), len(known)))
    precisions[:, rows[:, None], rows] = inverses - sums[:, None] * sums[:, :, None] / totals[:, None, None]
    return precisions, -(np.linalg.slogdet(covariances)[1] + np.log(totals)) / 2


def _stretch_gains(precision: Array, scores: Array) -> Array:
    """By start and stop, the fall in the squared errors from a column that is 1 in that stretch."""
    sums, totals = np.append(0, scores.cumsum()), np.zeros((scores.size + 1,) * 2)
    totals[1:, 1:] = precision.cumsum(axis=0).cumsum(axis=1)
    own = totals.diagonal()
    return np.asarray(np.square(sums - sums[:, None]) / (np.abs(own + own[:, None] - 2 * totals) + 1e-7))


def _best(gains: Array) -> tuple[int, int]:
    """The start and the stop that gain most."""
    first, second = divmod(int(gains.argmax()), len(gains))
    return min(first, second), max(first, second)


def _log_prior(sizes: Array, is_growth: Mask) -> Array:
    squares = np.square(sizes) + 1e-12
    of_growth = -np.abs(sizes) / _TYPICAL_GROWTH - np.log(2 * _TYPICAL_GROWTH)
    of_break = -np.log(np.pi * (_TYPICAL_BREAK + squares / _TYPICAL_BREAK)) - _SMALL_BREAK**2 / squares
    return np.asarray(np.where(is_growth, of_growth, of_break).sum(axis=-1))


class _Search:
    def __init__(self, values: Array, year: float) -> None:
        known = ~np.isnan(values)
        self.values, self.rows, self.year = (
            np.where(known, values - values[known].mean(), 0),
            values.size,
            year,
        )
        self.known, self.count = known, int(known.sum())
        self.precisions, self.log_determinants = _precisions(known.tobytes(), round(year))

    def best_of(self, choices: Sequence[tuple[Feature, ...]]) -> Explanation:
        """The likeliest of some sets of as many features: generalised least squares at each point of the
        grid, and Laplace's approximation. Arrays run by point, then by choice, then by feature."""
        features = list(dict.fromkeys(each for choice in choices for each in choice))
        columns = np.column_stack([*(_column(each, self.rows, self.year) for each in features), self.values])
        at = np.array([[*map(features.index, choice), -1] for choice in choices])
        grams = (columns.T @ (self.precisions @ columns))[:, at[:, :, None], at[:, None]]
        count = at.shape[1] - 1
        gram, moments = grams[..., :-1, :-1] + 1e-6 * np.eye(count), grams[..., :-1, -1:]
        sizes = np.linalg.solve(gram, moments)[..., 0]
        freedom = self.count - 1 - count
        variance = np.maximum(
            (grams[..., -1, -1] - (sizes * moments[..., 0]).sum(axis=-1)) / freedom, _LEAST_NOISE**2
        )
        scores = (
            self.log_determinants[:, None]
            - (freedom * (np.log(2 * np.pi * variance) + 1) + np.linalg.slogdet(gram)[1]) / 2
        )
        is_growth = np.array([each.shape is Shape.GROWTH for each in features], dtype=bool)[at[:, :-1]]
        scores += _log_prior(sizes, is_growth)
        scores += np.array([each.log_odds(self.rows, self.year) for each in features])[at[:, :-1]].sum(
            axis=-1
        )
        scores[: len(_WANDERS)] += np.log(len(_PATTERNS) - 1)  # Even odds on a pattern.
        evidence = np.logaddexp.reduce(scores, axis=0)
        best = int(evidence.argmax())
        weights = np.exp(scores[:, best] - evidence[best])
        wanders = np.resize(_WANDERS, weights.size)
        wander = float(np.sqrt(weights @ (variance[:, best] * wanders / (1 + wanders))))
        return Explanation(choices[best], weights @ sizes[:, best], float(evidence[best]), weights, wander)

    @cached_property
    def _line_start(self) -> float | None:
        """The row in which a straight line through the values before logarithms was 0, if it is steep."""
        time, sizes = np.flatnonzero(self.known), np.exp(self.values[self.known].clip(-15, 15))
        (first, slope), *_ = np.linalg.lstsq(
            np.column_stack([1 / sizes, time / sizes]), np.ones(time.size), None
        )
        start = -max(float(first / slope), 1) if slope > 0 else 0
        return start if Feature(Shape.GROWTH, start, self.rows).is_steep_line else None

    def _proposals(self, features: tuple[Feature, ...], precision: Array) -> Iterator[Feature]:
        """Of each shape, the feature that would explain most of what these leave."""
        rows, year = self.rows, self.year
        if features:
            columns = np.column_stack([_column(each, rows, year) for each in features])
            weighted = precision @ columns
            gram = columns.T @ weighted + 1e-6 * np.eye(len(features))
            precision = precision - weighted @ np.linalg.solve(gram, weighted.T)
        scores = precision @ self.values

        def closest(variants: list[Feature]) -> Feature:
            columns = np.array([_column(each, rows, year) for each in variants])
            gains = np.square(columns @ scores) / (((columns @ precision) * columns).sum(axis=1) + 1e-7)
            return variants[int(gains.argmax())]

        gains = _stretch_gains(precision, scores)
        row = int(gains.diagonal(1).argmax())
        yield Feature(Shape.SPIKE, row, row + 1)
        row = 2 + int(gains[0, 2 : rows - 1].argmax())
        yield Feature(Shape.STEP, row, row + 1)
        if lengths := [
            each for each in (3, 4, 6, 8, 12, 17, 24, 34, 48) if each <= min(rows - row, rows / 2)
        ]:
            yield closest([Feature(Shape.FADING, row, row + each) for each in lengths])
        start, stop = _best(gains[1:rows, 1:rows])
        if 1 < stop - start < rows / 2:
            yield Feature(Shape.STRETCH, start + 1, stop + 1)
        # A ramp is a stretch in the changes from row to row.
        start, stop = _best(
            _stretch_gains(precision.cumsum(axis=0).cumsum(axis=1)[:-1, :-1], scores.cumsum()[:-1])
        )
        if stop - start > 1:
            yield Feature(Shape.RAMP, start + 1, stop + 1)
            stops = {
                min(start + round((stop - start) * stretch), rows - 1) for stretch in (1.3, 1.6, 2, 2.5, 3.2)
            }
            yield closest([Feature(Shape.EASING, start + 1, each + 1) for each in sorted(stops)])
        if not any(each.shape is Shape.GROWTH for each in features):
            starts = (1, -rows, -rows / 2.5, self._line_start)
            yield closest([Feature(Shape.GROWTH, each, rows) for each in starts if each])
        if year and scores[:row].sum() > 0:  # The likeliest step is a drop.
            drops = [row + each for each in ((-0.42, -0.2, 0, 0.2, 0.42) if year % 1 else (0,))]
            yield closest(
                [Feature(Shape.BUILD_UP, each - year / parts, each) for each in drops for parts in (1, 2, 4)]
            )
        if year:
            whole = round(year)
            seasons = np.eye(whole)[np.arange(rows) % whole]
            start, stop = _best(_stretch_gains(seasons.T @ precision @ seasons, scores @ seasons))
            start, stop = (start, stop) if stop - start <= year / 2 else (stop, start + whole)
            if stop > start and start + whole < rows + (stop - start) * (stop > whole):
                peak = Feature(Shape.YEARLY, start, stop)
                if whole != year:  # Weeks slip against the year, so an edge lies somewhere within one.
                    moves = np.arange(-7, 8) / 6
                    peak = closest(
                        [peak._replace(start=start + each) for each in moves if start + each < stop - 0.9]
                    )
                    peak = closest(
                        [peak._replace(stop=stop + each) for each in moves if stop + each > peak.start + 0.9]
                    )
                yield peak

    def with_one_more(self, features: tuple[Feature, ...], weights: Array) -> Explanation | None:
        """A yearly pattern or a wandering level may hide a feature, so some are proposed without them."""
        plain = len(_WANDERS)
        points = [
            int(weights[:plain].argmax()),
            *([plain + int(weights[plain:].argmax())] if self.year else []),
        ]
        points += [0] * (len(features) < 2 and points[0] != 0)
        found = (each for point in points for each in self._proposals(features, self.precisions[point]))
        choices = [(*features, each) for each in dict.fromkeys(found) if each not in features]
        return self.best_of(choices) if choices else None


def _without(features: tuple[Feature, ...], feature: Feature) -> tuple[Feature, ...]:
    return tuple(each for each in features if each != feature)


def explain(values: Array, year: float) -> Explanation:
    """The likeliest account of five or more values, in logarithms or as shares of their usual size.

    `year` is the rows in a year, or 0 if that is unknown. A growing series then gets no features: with no
    season to be confused with, the models follow the bends of a trend better.
    """
    search = _Search(values, year if values.size > year else 0)
    best = plain = search.best_of([()])
    for _ in range(min(_MOST_FEATURES, search.count // 4)):
        larger = search.with_one_more(best.features, best.weights)
        if not larger or larger.evidence <= best.evidence:
            break
        best = larger
        if not year and best.features[-1].shape is Shape.GROWTH:
            return plain
        # An earlier feature was placed without the latest, and may now be better moved or dropped.
        for feature in best.features[:-1]:
            rest = _without(best.features, feature)
            rivals = (best, search.best_of([rest]), search.with_one_more(rest, best.weights))
            best = max(filter(None, rivals), key=lambda each: each.evidence)
    if any(each.is_gradual and each.stop - each.start > values.size / 2 for each in best.features):
        # Growth beside so long a ramp only corrects the ramp's curve, and must not be carried on.
        return search.best_of([tuple(each for each in best.features if each.shape is not Shape.GROWTH)])
    return best
