"""Whether some lines of numbers are totals of others, by arithmetic alone."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xlforecast.core.arrays import Array

ROUNDING = 0.005
"""The relative gap that rounding may leave between a total and the sum of its parts."""
LEAST_SHARE = 0.6
"""A line called "Total" that does not add up is still one if it reaches this share of the others' size."""


def agree(total: Array, expected: Array, rounding: float = ROUNDING) -> bool:
    """Whether two lines are the same but for rounding, and for the odd value that was typed over."""
    used = (total != 0) | (expected != 0)
    close = np.abs(total - expected) <= rounding * np.abs(total)
    return bool(used.any() and close[used].mean() >= 0.8)


def adding_up(lines: Array, suspects: Sequence[int]) -> set[int]:
    """The suspect lines that are the sum or the mean of all the others, or the sum of those next to them."""
    lines = np.nan_to_num(lines, posinf=0, neginf=0)
    everything, others = lines.sum(axis=0), np.delete(lines, list(suspects), axis=0)
    wholes = [others.sum(axis=0), others.sum(axis=0) / max(len(others), 1)]
    runs = [lines[start + 1 : end].sum(axis=0) for start, end in pairwise([-1, *suspects, len(lines)])]
    return {
        line
        for at, line in enumerate(suspects)
        if any(agree(lines[line], each) for each in (*wholes, everything - lines[line], *runs[at : at + 2]))
    }
