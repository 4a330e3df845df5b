"""Whether a series is modelled in logarithms. The thresholds were chosen on simulated data."""

import numpy as np

from xlforecast.core.arrays import Array

_MOST_ZEROS = 0.1
"""With up to this share of zeros, a series can be lifted a little so that it has logarithms."""
FEWEST_FOR_LOGS = 6
"""Fewer values cannot show whether growth compounds."""
SMALL_COUNT = 15
"""Whole numbers that average less than this stay off the log scale, which would forecast them too low."""


def are_counts(known: Array, below: float) -> bool:
    """Whether these are whole numbers, with a mean from 0 up to `below`."""
    return bool(0 <= known.mean() < below and (known == known.round()).all())


def suits_logarithms(known: Array) -> bool:
    """Whether there are enough numbers, none negative, few 0, and not small counts."""
    if known.size < FEWEST_FOR_LOGS or known.min() < 0 or are_counts(known, SMALL_COUNT):
        return False
    return bool(np.count_nonzero(known == 0) <= _MOST_ZEROS * known.size)
