"""The naive forecast, for one or two values or a constant."""

import numpy as np

from xlforecast.core.arrays import Array, Mask, known_values
from xlforecast.core.auto.models.interface import Layout, Member, Model, SeriesKind, flat_member


def is_trivial(series: Array) -> bool:
    """Whether there are only one or two values, or all are the same."""
    known = known_values(series)
    return bool(known.size < 3 or known.min() == known.max())


def _fit(block: Array, ignored: Mask, layout: Layout) -> list[Member]:
    """The last value, with the variance of a random walk that went from the first value to the last."""
    first, last = block[:, :1], block[:, -1:]
    variance = np.square(last - first) * np.arange(1, layout.horizon + 1) / max(layout.rows - 1, 1)
    return [flat_member("the last value", first.repeat(layout.rows, axis=1), last[:, 0], variance)]


NAIVE = Model(SeriesKind.TRIVIAL, _fit)
