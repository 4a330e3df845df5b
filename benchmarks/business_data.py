"""The business collections: their windows, and how a forecast of one is scored."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from xlforecast.core.arrays import Array

_LOCKDOWN = dict(
    zip(pd.date_range("2014-03", periods=6, freq="MS"), (0.4, 0.05, 0.1, 0.3, 0.5, 0.7), strict=True)
)


_FILES = {"lockdown": "retail", "young-retail": "retail", "young-births": "births"}
_FEWEST_ROWS = 12
"""A validation window is left out if it has less history than this, or than twice its horizon."""
NO_WORSE = 1.015
"""Where the target is release 0.2.0's error, it allows this much more."""


class Collection(NamedTuple):
    """`lag` is that of the changes that scale the error."""

    name: str
    lag: int
    horizon: int
    windows: int
    target: float = np.inf
    holidays: str | None = None
    keep: int | None = None
    """How many of the latest rows a forecast is given, if not all."""
    most_covered: float = 0.98
    series: int | None = None
    """How many of the file's first series are used, if not all."""
    has_drivers: bool = True


COLLECTIONS = (
    Collection("births", 7, 91, 4, 0.719 * NO_WORSE, "US"),
    Collection("electricity", 7, 91, 4, 0.532 * NO_WORSE, "AU-VIC"),
    Collection("juice", 1, 8, 3, 0.443 * NO_WORSE),
    Collection("jewelry", 1, 13, 3, 0.814 * NO_WORSE),
    Collection("retail", 12, 12, 3, 0.646 * NO_WORSE, "AU"),
    Collection("lockdown", 12, 12, 3, 0.665 * NO_WORSE, "AU"),
    Collection("carparts", 1, 12, 1, 0.675, most_covered=0.99),
    Collection("hourly", 24, 48, 1, 0.692 * NO_WORSE),
    Collection("walkers", 1, 13, 14, 1.50, keep=104),
    Collection("stores", 7, 42, 4, 0.30, "DE"),
    Collection("young-retail", 12, 7, 6, 0.667 * NO_WORSE, "AU", keep=24),
    Collection("young-births", 7, 91, 4, 0.806 * NO_WORSE, "US", keep=430),
)
TOTALS = (
    Collection("carparts", 1, 3, 8, series=600),
    Collection("jewelry", 1, 4, 10),
    Collection("juice", 1, 4, 12, has_drivers=False),
    Collection("retail", 12, 3, 12),
)
"""Where the interval of the total of all series is judged, on more and shorter windows."""


class Window(NamedTuple):
    """Long tables of key, date, value and any drivers, and arrays with a row for each key."""

    collection: Collection
    past: Any
    future: Any
    """Without its values."""
    actual: Array
    scales: Array

    @property
    def drivers(self) -> list[str]:
        return list(self.past.columns[3:])

    def error(self, forecast: Array) -> float:
        """MASE, or for intermittent demand its root mean square form."""
        return float(np.nanmean(_mean_size(self.collection, self.actual - forecast) / self.scales))


def _mean_size(collection: Collection, errors: Array) -> Array:
    power = 2 if collection.name == "carparts" else 1
    return np.asarray((np.abs(errors) ** power).mean(axis=-1) ** (1 / power))


def _table(folder: Path, collection: Collection) -> Any:
    table = pd.read_csv(
        folder / f"{_FILES.get(collection.name, collection.name)}.csv.gz", parse_dates=["date"]
    )
    table = table[table.key.isin(table.key.unique()[: collection.series])]
    table = table if collection.has_drivers else table[["key", "date", "value"]]
    return table.sort_values(["key", "date"], ignore_index=True)


def windows(folder: Path, collection: Collection, validation: bool = False) -> Iterator[Window]:
    """The test windows, or up to as many again that end where those begin."""
    name, lag, horizon, count, *_ = collection
    table = _table(folder, collection)
    from_end = table.groupby("key").cumcount(ascending=False) - validation * count * horizon
    factors = table.date.map(_LOCKDOWN).fillna(1) if name == "lockdown" else 1
    altered = table.assign(value=table.value * factors)
    for start in range(count * horizon, 0, -horizon):
        past, future = from_end >= start, (from_end < start) & (from_end >= start - horizon)
        if past.groupby(table.key).sum().min() < max(_FEWEST_ROWS, 2 * horizon):
            continue
        histories = (each.to_numpy(float) for _, each in table[past].groupby("key").value)
        scales = np.array([_mean_size(collection, each[lag:] - each[:-lag]) for each in histories])
        actual = altered.value[future].to_numpy(float).reshape(-1, horizon)
        scales = np.where(scales > 0, scales, np.nan)
        kept = past & (from_end < start + (collection.keep or len(table)))
        yield Window(collection, altered[kept], altered[future].assign(value=np.nan), actual, scales)
