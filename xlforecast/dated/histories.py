"""Evenly spaced series from dated records, with a note of whatever was joined, filled or doubted."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlforecast.core.arrays import Array, Mask, interpolate, missing
from xlforecast.core.checks import choice
from xlforecast.core.drivers import Drivers
from xlforecast.core.errors import InputError
from xlforecast.core.limits import MAX_CELLS, MAX_POINTS
from xlforecast.core.notes import Note
from xlforecast.dated.doubts import are_events, long_gap, low_ending, one_off
from xlforecast.dated.drivers import DriverTable
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import Placed, Records, RowKind, place_series
from xlforecast.dated.steps import Integers, NumberedStep, RetailStep, Step, written
from xlforecast.parsing.numbering import YEARS, Numbering

AGGREGATES = ("sum", "mean", "median", "min", "max", "count")
TOTALS = ("sum", "count")
FILLS = ("interpolate", "zero")

_MANY_MISSING = 0.25


@dataclass(frozen=True, eq=False)
class History:
    """One series with a value for every period."""

    step: Step
    first: int
    """The number of its first period."""
    values: Array
    filled: Mask
    """Which values stand for periods that were missing."""
    zeros: bool
    """Whether those are zeros, and not interpolated."""
    notes: tuple[Note, ...]
    drivers: Drivers | None = None
    """A row for each period, and then for the future."""
    is_level: bool = False
    """Whether several periods are averaged, as prices are, and not added up."""
    ceiling: float = np.inf
    """What it cannot pass: 1 or 100, if it is a percentage."""
    is_stock: bool = False
    """Whether it is a level that adds up across series, as headcount does."""

    @property
    def numbering(self) -> Numbering | None:
        """How its periods are numbered, if they are plain years or counts and so have no calendar."""
        return self.step.numbering if isinstance(self.step, NumberedStep) else None

    @property
    def is_observed(self) -> Mask:
        """Which periods were not interpolated. One that was filled with 0 counts as observed."""
        return self.zeros | ~self.filled

    @property
    def observed(self) -> Array:
        """The values, with NaN for those that were interpolated."""
        return np.where(self.is_observed, self.values, np.nan)

    @property
    def end(self) -> int:
        """The number of the period after its last."""
        return self.first + self.values.size

    @property
    def times(self) -> Integers:
        """The time of each value."""
        return self.step.times(np.arange(self.first, self.end))

    def future(self, horizon: int) -> Integers:
        """The times of the periods that come next."""
        return self.step.times(np.arange(self.end, self.end + horizon))

    def exposure(self, first: int, count: int) -> Array | float:
        """The relative lengths of some retail periods, or else 1. Amounts are forecast per unit of this."""
        if isinstance(self.step, RetailStep) and not self.is_level:
            return self.step.lengths(np.arange(first, first + count))
        return 1.0

    def date(self, row: int) -> str:
        """The date of a row, past or future, as a message shows it."""
        return written(self.step.times(np.array([self.first + row]))[0], self.numbering)

    def head(self, rows: int) -> "History":
        """The series as it stood after some rows, for a trial. Its drivers still run on."""
        return replace(self, values=self.values[:rows], filled=self.filled[:rows], notes=())


def _join(values: Array, starts: Integers, sizes: Integers, aggregate: str) -> Array:
    """One value for each run of `values`, which are in order within a run."""
    if aggregate == "count":
        return sizes.astype(np.float64)
    if aggregate in ("sum", "mean"):
        totals: Array = np.add.reduceat(values, starts)
        return totals / sizes if aggregate == "mean" else totals
    if aggregate == "median":
        medians: Array = (values[starts + (sizes - 1) // 2] + values[starts + sizes // 2]) / 2
        return medians
    return values[starts if aggregate == "min" else starts + sizes - 1]


def _note(kind: DataNote, step: Step, period: int, count: int, **facts: Any) -> Note:
    return Note(kind, int(step.times(np.array([period]))[0]), count=count, unit=step.unit, **facts)


@dataclass(frozen=True)
class _Tidier:
    """Joins and fills each series in the same way. An option of None is one that the user left to us."""

    aggregate: str | None
    fill: str | None
    rolled_up: bool
    latest: dict[Step, int]
    """The last period with a value, in any series on each step."""
    earliest: dict[Step, int]

    @property
    def zeros(self) -> bool:
        return self.fill == "zero" or (self.fill is None and self.aggregate == "count")

    def size(self, placed: Placed, first: int) -> int:
        return int(self.latest[placed.step] if self.zeros else placed.periods[-1]) - first + 1

    def first(self, placed: Placed, opening: int | None) -> int:
        """A series' first period. It may open at an earlier time, but not before every series has."""
        if opening is None:
            return int(placed.periods[0])
        period = int(placed.step.locate(np.array([opening]))[0][0])
        return min(max(period, self.earliest[placed.step]), int(placed.periods[0]))

    def history(self, placed: Placed, first: int, is_level: bool) -> History:
        how = self.aggregate or ("mean" if is_level else "sum")
        edges = np.concatenate(([True], placed.periods[1:] != placed.periods[:-1], [True])).nonzero()[0]
        starts, rows = edges[:-1], edges[1:] - edges[:-1]
        periods = placed.periods[starts]
        values = missing(self.size(placed, first))
        values[periods - first] = _join(placed.values, starts, rows, how)
        filled = np.isnan(values)
        values = np.where(filled, 0.0, values) if self.zeros else interpolate(values)
        history = History(placed.step, first, values, filled, self.zeros, (), is_level=how not in TOTALS)
        notes = (
            *placed.notes,
            self._stopped(placed),
            self._joined(placed, periods, rows, how),
            self._filled(history, rows),
            _note(DataNote.GAP, placed.step, *gap, is_doubt=True) if (gap := long_gap(periods)) else None,
            None
            if (row := one_off(values)) is None
            else _note(DataNote.ONE_OFF, placed.step, first + row, 1, is_doubt=True),
            None if filled[-1] or is_level else low_ending(values, placed.step),
        )
        return replace(history, notes=tuple(note for note in notes if note))

    def _stopped(self, placed: Placed) -> Note | None:
        last = int(placed.periods[-1])
        behind = self.latest[placed.step] - last
        # Where missing means zero, a silence is only news once it is longer than any before.
        if not behind or (self.zeros and behind < np.diff(placed.periods).max(initial=2)):
            return None
        return _note(DataNote.STOPPED, placed.step, last, behind, is_doubt=True)

    def _joined(self, placed: Placed, periods: Integers, rows: Integers, how: str) -> Note | None:
        if periods.size == placed.periods.size:
            return None
        repeated = periods[rows > 1]
        if self.rolled_up:
            return _note(DataNote.ROLLED_UP, placed.step, periods[0], placed.periods.size, detail=how)
        # A few repeats among single values may be rows entered twice.
        is_doubt = self.aggregate is None and repeated.size < periods.size / 2
        return _note(
            DataNote.REPEATED, placed.step, repeated[0], repeated.size, detail=how, is_doubt=is_doubt
        )

    def _filled(self, history: History, rows: Integers) -> Note | None:
        if not (count := int(np.count_nonzero(history.filled))):
            return None
        share = count / history.filled.size
        if self.zeros:
            kind = DataNote.ZERO_FILLED
        elif self.fill is None and not history.is_level and are_events(rows):
            kind = DataNote.TRANSACTIONS
        elif share > _MANY_MISSING:
            kind = DataNote.MUCH_INTERPOLATED if self.fill or history.is_level else DataNote.MAYBE_ZERO
        else:
            kind = DataNote.INTERPOLATED
        is_doubt = kind not in (DataNote.ZERO_FILLED, DataNote.INTERPOLATED)
        first = history.first + int(history.filled.argmax())
        return _note(kind, history.step, first, count, value=share, is_doubt=is_doubt)


def _openings(records: Records) -> dict[int, int]:
    """Where missing periods are zeros, the time from which each amount that starts late was zero.

    That is its first blank row. A ledger's accounts have no rows until they are used, and open together.
    """
    openings = np.full(records.count, records.times.max())
    if records.step is None:
        np.minimum.at(openings, records.series, records.times)
    elif records.is_mixed and records.row_kind is RowKind.TRANSACTION:
        openings[:] = records.times.min()
    known = ~np.isnan(records.values)
    firsts = np.full(records.count, records.times.max())
    np.minimum.at(firsts, records.series[known], records.times[known])
    return {
        at: int(openings[at]) for at in np.flatnonzero(openings < firsts).tolist() if at not in records.levels
    }


def _check_sizes(sizes: list[int]) -> None:
    if max(sizes, default=0) > MAX_POINTS or sum(sizes) > MAX_CELLS:
        problem = f"the dates span {sum(sizes):,} periods, missing ones included"
        limits = f"the limit is {MAX_POINTS:,} in a series and {MAX_CELLS:,} in all"
        raise InputError(f"{problem}: {limits}, so use a longer step or less data")


def histories(
    records: Records, aggregate: str | None = None, fill: str | None = None
) -> list[History | InputError]:
    """Each series evenly spaced, or why it cannot be.

    A series runs from its own first value to its own last. If missing periods are zeros, it runs from its
    first blank row to the latest date of any series.
    """
    aggregate = None if aggregate is None else choice("aggregate", aggregate, AGGREGATES)
    fill = None if fill is None else choice("fill", fill, FILLS)
    outcomes = place_series(records, sparse=fill is not None or aggregate == "count")
    placed = [each for each in outcomes if isinstance(each, Placed)]
    latest: dict[Step, int] = {}
    earliest: dict[Step, int] = {}
    for each in placed:
        latest[each.step] = max(int(each.periods[-1]), latest.get(each.step, int(each.periods[-1])))
        earliest[each.step] = min(int(each.periods[0]), earliest.get(each.step, int(each.periods[0])))
    tidier = _Tidier(aggregate, fill, records.step is not None, latest, earliest)
    openings = _openings(records) if fill == "zero" and aggregate in (None, "sum") else {}
    firsts = {
        each: tidier.first(each, openings.get(at))
        for at, each in enumerate(outcomes)
        if isinstance(each, Placed)
    }
    _check_sizes([tidier.size(each, first) for each, first in firsts.items()])
    units = Counter(each.step.unit for each in placed)

    def tidy(index: int, each: Placed) -> History | InputError:
        if (
            records.numbering not in (None, YEARS)
            and not aggregate
            and (again := np.diff(each.periods) == 0).any()
        ):
            # Months that start again from 1 each year must not be added up.
            period = written(each.step.times(each.periods[1:][again])[0], records.numbering)
            return InputError(
                f"more than one row is numbered {period}: number them straight on, or set aggregate"
            )
        history = tidier.history(each, firsts[each], index in records.levels)
        notes = (*history.notes, *records.notes.get(index, ()))
        if len(units) > 1 and each.step.unit != (usual := units.most_common(1)[0][0]):
            notes = (Note(DataNote.OTHER_STEP, detail=usual, unit=each.step.unit, is_doubt=True), *notes)
        return replace(
            history, notes=notes, drivers=drivers.of(index, history.step, history.first) if drivers else None
        )

    drivers = DriverTable(records, records.drivers) if records.drivers else None
    return [tidy(index, each) if isinstance(each, Placed) else each for index, each in enumerate(outcomes)]
