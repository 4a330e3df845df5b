"""Whether a series is a percentage of a whole, and so cannot pass 100%."""

import math
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from xlforecast.core.arrays import Array, known_values
from xlforecast.parsing.vocabulary import words

_SIGN = re.compile(r"(?<![\d ]) ?%|^%")
"""In a title. "Sales at 20% off" has none."""
_PERCENT = frozenset({"pct", "percent", "percentage", "prozent", "pourcentage", "porcentaje"})
_SHARES = frozenset({"occupancy", "utilisation", "utilization", "share", "proportion", "auslastung"})
"""As a title's last word, these name a share, unless the values are counts."""
_SMALL_RATES = frozenset({"interest", "inflation", "growth", "change", "yield", "yoy", "mom", "churn", "fee"})
"""Under these titles, 0.9 may well mean 0.9%, and not 90%."""


def has_percent_sign(cells: Iterable[object]) -> bool:
    """Whether one of the first few cells is a number written as text with a percent sign."""
    return any(isinstance(cell, str) and re.search(r"\d\s?%\s*$", cell) for cell in islice(cells, 12))


def percentage_ceiling(values: Array, title: object, is_marked: bool = False) -> float:
    """1 or 100, as the values are written, if they are percentages that have stayed from 0 to 100%.

    Otherwise it is infinite. `is_marked` says that the cells had a percent sign or format, so are fractions.
    """
    title = title[:200] if isinstance(title, str) else ""
    found = [word for word in words(title) if word != "rate"]
    is_percent = bool(_SIGN.search(title)) or not _PERCENT.isdisjoint(found)
    is_share = not _SHARES.isdisjoint(found[-1:]) and "per" not in found
    if (
        not (is_marked or is_percent or is_share)
        or not (known := known_values(values)).size
        or known.min() < 0
    ):
        return math.inf
    if known.max() <= 1 and (is_marked or _SMALL_RATES.isdisjoint(found)):
        return 1.0
    are_counts = not is_percent and np.array_equal(known, known.round())
    return math.inf if is_marked or are_counts or known.max() > 100 else 100.0
