"""forecasttable's four outputs. `pandas.DataFrame(vars(result))` is the whole table, but for the wide one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlforecast.api.results import as_frame
from xlforecast.core.arrays import Array, missing
from xlforecast.core.auto.wording import effect_label
from xlforecast.core.errors import InputError
from xlforecast.dated.effects import size_text
from xlforecast.dated.outputs import Outcomes, all_times, by_time, summed, with_all
from xlforecast.dated.records import Records
from xlforecast.dated.steps import Integers, to_moments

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


@dataclass(frozen=True, eq=False, repr=False)
class EffectsTable(_Table):
    """A row for each holiday, weekday and driver. `size` is a share if `text` has a %, else an amount."""

    key: Objects
    effect: Objects
    size: Array
    text: Objects


def _dates(times: Integers | None, records: Records, count: int = 1) -> NDArray[Any]:
    """With no times, `count` missing dates of the same kind."""
    if not records.numbering:
        return np.full(count, np.datetime64("NaT", "s")) if times is None else to_moments(times)
    labels = [np.nan] * count if times is None else list(map(records.numbering.label, times))
    return np.array(labels, dtype=object if records.numbering.prefix else np.float64)


def _objects(items: Sequence[object]) -> Objects:
    return np.array(items, dtype=object)


def _table(records: Records, outcomes: Outcomes) -> ForecastTable:
    parts: list[list[NDArray[Any]]] = []
    for name, each in zip(records.names, outcomes, strict=True):
        if isinstance(each, InputError):
            numbers, words = [_dates(None, records), *[missing(1)] * 3], ("", str(each))
        else:
            numbers = [_dates(each.times, records), each.forecast, each.lower, each.upper]
            words = each.method, each.note
        key, method, note = (_objects([word] * numbers[0].size) for word in (name, *words))
        parts.append([key, *numbers, method, note])
    return ForecastTable(*map(np.concatenate, zip(*parts, strict=True)))


def _wide(records: Records, outcomes: Outcomes) -> WideTable:
    times, (names, groups) = all_times(outcomes), zip(*with_all(records.names, outcomes), strict=True)
    rows = [missing(times.size) if isinstance(each, InputError) else by_time(each, times) for each in groups]
    return WideTable(_objects(names), _dates(times, records), np.array(rows))


def _totals(records: Records, outcomes: Outcomes) -> TotalsTable:
    names, groups = zip(*with_all(records.names, outcomes), strict=True)
    sums = [None if isinstance(each, InputError) else summed(each) for each in groups]
    ends = np.array([_dates(each.times if each else None, records, 2) for each in sums])
    return TotalsTable(
        _objects(names), *ends.T, *np.array([each.total if each else missing(3) for each in sums]).T
    )


def _effects(records: Records, outcomes: Outcomes) -> EffectsTable:
    rows: list[tuple[object, ...]] = []
    for name, each in zip(records.names, outcomes, strict=True):
        if isinstance(each, InputError):
            rows.append((name, "", np.nan, str(each)))
        else:
            rows += [(name, effect_label(effect), effect.size, size_text(effect)) for effect in each.effects]
    key, effect, size, text = np.array(rows, dtype=object).reshape(-1, 4).T
    return EffectsTable(key, effect, size.astype(np.float64), text)


LAYOUTS: dict[str, Callable[[Records, Outcomes], _Table]] = {
    "table": _table,
    "wide": _wide,
    "totals": _totals,
    "effects": _effects,
}
