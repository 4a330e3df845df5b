"""An autoregression on a model's errors, which carries forward the part that earlier errors foretell."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array


class Carried(NamedTuple):
    foretold: Array
    """The part of each past error that the ones before it foretold."""
    expected: Array
    """The errors to be expected next."""
    responses: Array
    """How much of a new error shows at each lead, from 1 at the first."""


def carry(errors: Array, lags: NDArray[np.intp], weights: Array, horizon: int) -> Carried:
    """Each error is expected to be the weighted sum of those at the `lags`, which are in rising order."""
    longest = int(lags[-1])
    earlier = errors[np.arange(longest, errors.size) - lags[:, None]]
    paths = np.zeros((2, longest + horizon))  # From the latest errors, and from one new error.
    paths[0, :longest], paths[1, longest] = errors[-longest:], 1
    for row in range(longest, longest + horizon):
        paths[:, row] += (paths[:, row - lags] * weights).sum(axis=1)
    return Carried(
        np.append(np.zeros(longest), (weights[:, None] * earlier).sum(axis=0)), *paths[:, longest:]
    )
