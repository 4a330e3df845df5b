"""The dated calls' results. `pandas.DataFrame(vars(result))` is the whole table, but for the wide one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlforecast.api.results import as_frame
from xlforecast.core.arrays import Array, Mask
from xlforecast.dated.steps import Integers, to_moments
from xlforecast.planning.decisions import FigureRows
from xlforecast.planning.tables import Run, effect_rows, forecast_rows, total_rows, wide_rows

Objects = NDArray[np.object_]


class _Table:
    def to_frame(self) -> Any:
        """The table as a pandas frame."""
        return as_frame(vars(self), lambda: None)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(vars(self)['key']):,} rows of {', '.join(vars(self))}>"


@dataclass(frozen=True, eq=False, repr=False)
class ForecastTable(_Table):
    """A row for each forecast."""

    key: Objects
    date: NDArray[Any]
    """datetime64, or labels if the periods were years or numbers."""
    forecast: Array
    lower: Array
    upper: Array
    method: Objects
    note: Objects


@dataclass(frozen=True, eq=False, repr=False)
class WideTable(_Table):
    """`forecast` has a row for each key and a column for each date."""

    key: Objects
    date: NDArray[Any]
    forecast: Array
    note: Objects
    """For each row: why it has no figures, or what All leaves out."""

    def to_frame(self) -> Any:
        """The table as a pandas frame, with the keys for its index."""
        return as_frame(dict(zip(self.date, self.forecast.T, strict=True)), lambda: self.key)


@dataclass(frozen=True, eq=False, repr=False)
class TotalsTable(_Table):
    """A row for each series' total over the horizon, and one for them all."""

    key: Objects
    start: NDArray[Any]
    end: NDArray[Any]
    forecast: Array
    lower: Array
    upper: Array
    note: Objects
    """Why a row has no figures, or what All leaves out."""


@dataclass(frozen=True, eq=False, repr=False)
class EffectsTable(_Table):
    """A row for each holiday, weekday and driver. `size` is a share if `text` has a %, else an amount."""

    key: Objects
    effect: Objects
    size: Array
    text: Objects


@dataclass(frozen=True, eq=False, repr=False)
class LandingTable(_Table):
    """A row for each series, and one for them all if there are several."""

    key: Objects
    start: NDArray[Any]
    end: NDArray[Any]
    actual: Array
    remaining: Array
    landing: Array
    lower: Array
    upper: Array
    target: Array
    chance: Array
    note: Objects

    @classmethod
    def of(cls, run: Run, ends: Integers, rows: FigureRows) -> "LandingTable":
        """From the run's own table."""
        start, end = (_dates(np.full(len(rows.key), time), run, rows.failed) for time in ends)
        return cls(_objects(rows.key), start, end, *rows.figures.T, note=_objects(rows.note))  # type: ignore[misc]


@dataclass(frozen=True, eq=False, repr=False)
class StockTable(_Table):
    """A row for each series."""

    key: Objects
    demand: Array
    safety_stock: Array
    reorder_point: Array
    note: Objects

    @classmethod
    def of(cls, rows: FigureRows) -> "StockTable":
        """From the run's own table."""
        demand, safety_stock, reorder_point = rows.figures.T
        return cls(_objects(rows.key), demand, safety_stock, reorder_point, _objects(rows.note))


def _dates(times: Integers, run: Run, failed: Mask | bool = False) -> NDArray[Any]:
    """Dates or the periods' labels, missing in the rows that failed."""
    if not (numbering := run.records.numbering):
        return np.where(failed, np.datetime64("NaT", "s"), to_moments(times))
    labels = np.array(list(map(numbering.label, times)), dtype=object if numbering.prefix else np.float64)
    return np.where(failed, np.nan, labels)


def _objects(items: Sequence[object]) -> Objects:
    return np.array(items, dtype=object)


def _table(run: Run) -> ForecastTable:
    rows = forecast_rows(run)
    key, method, note = _objects(rows.key), _objects(rows.method), _objects(rows.note)
    return ForecastTable(
        key, _dates(rows.time, run, rows.failed), rows.forecast, rows.lower, rows.upper, method, note
    )


def _wide(run: Run) -> WideTable:
    rows = wide_rows(run)
    return WideTable(_objects(rows.key), _dates(rows.times, run), rows.forecast, _objects(rows.note))


def _totals(run: Run) -> TotalsTable:
    rows = total_rows(run)
    start, end = (_dates(times, run, rows.failed) for times in (rows.start, rows.end))
    return TotalsTable(
        _objects(rows.key), start, end, rows.forecast, rows.lower, rows.upper, _objects(rows.note)
    )


def _effects(run: Run) -> EffectsTable:
    rows = effect_rows(run)
    texts = [note or text for note, text in zip(rows.note, rows.text, strict=True)]
    return EffectsTable(_objects(rows.key), _objects(rows.effect), rows.size, _objects(texts))


LAYOUTS: dict[str, Callable[[Run], _Table]] = {
    "table": _table,
    "wide": _wide,
    "totals": _totals,
    "effects": _effects,
}
