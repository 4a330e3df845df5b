"""Dated records in long form, and which step each series of them follows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import count

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array
from xlforecast.core.drivers import Drivers
from xlforecast.core.errors import InputError
from xlforecast.core.notes import Note, counted
from xlforecast.dated.notes import DataNote
from xlforecast.dated.step_detection import far_times, find_step, first_offender, match, without_stray_clock
from xlforecast.dated.steps import (
    WEEKDAY_NAMES,
    Integers,
    MonthStep,
    NumberedStep,
    OpenStep,
    Step,
    duration,
    to_times,
    weekdays_of,
    written,
)
from xlforecast.parsing.dates import Dates
from xlforecast.parsing.keys import Key, Keys, folded, key_text
from xlforecast.parsing.numbering import Numbering

Indices = NDArray[np.intp]

SERIES = "Series"
"""The title of a key column that has none of its own."""

_MOST_STRAYS = 0.05
_PATIENCE = 20
"""With no step in common, this many series with none of their own show that the rest have none either."""


class RowKind(Enum):
    """What one row of a table is. The value is the wording."""

    FIGURE = "a period's figure"
    TRANSACTION = "a transaction"
    EVENT = "an event to count"
    READING = "a reading"


@dataclass(frozen=True, eq=False)
class Records:
    """One record for each value, in any order."""

    times: Integers
    values: Array
    series: Indices
    """Each record's index into `names`."""
    names: Sequence[Key]
    numbering: Numbering | None
    """How the periods are numbered, if they are plain years or counts and so have no calendar."""
    place: Callable[[int], str]
    """From a record's index to the place of its date, such as "dates, item 14"."""
    roll_up_advice: str
    """How this user can turn transactions into regular periods."""
    problems: Mapping[int, str] = field(default_factory=dict)
    """Why a series cannot be used, by its index."""
    step: Step | None = None
    """The step, if the records have been rolled up to one."""
    notes: Mapping[int, tuple[Note, ...]] = field(default_factory=dict)
    """What is known of a series already, by its index."""
    drivers: Drivers | None = None
    """A row for each record. A future record has drivers and no value."""
    levels: frozenset[int] = frozenset()
    """The series, by index, that are levels such as a price, which are averaged. Amounts are added up."""
    percentages: frozenset[int] = frozenset()
    """The series, by index, whose cells show them as percentages. Their values are fractions."""
    key_titles: tuple[str, ...] = ()
    """The distinct title of each key column. There are none if nothing names the one series."""
    keys: Sequence[tuple[Key, ...]] = ()
    """For each series, its cell in each key column: ("Tea", "North") where its name is "Tea / North"."""
    value_columns: int = 1
    """How many columns of values there were. If several, their titles make the last key column."""
    value_title: str = "Value"
    """What the values measure, or "Value" if no one title says."""
    row_kind: RowKind = RowKind.FIGURE
    """Anything but figures must be rolled up to a step. Only a file's reader finds other kinds."""
    is_mixed: bool = False
    """Whether the series are unlike things with no total, such as currencies, or income and spending."""
    doubts: tuple[Note, ...] = ()
    """About the reading of the table as a whole."""

    @property
    def count(self) -> int:
        """How many series there are."""
        return len(self.names)


def long_form(
    dates: Dates,
    keys: Keys,
    columns: Sequence[Array],
    problems: Sequence[Mapping[int, str]],
    drivers: Drivers | None,
    *,
    names: Sequence[Key],
    key_titles: Sequence[str],
    value_titles: Sequence[Key],
    place: Callable[[int], str],
    roll_up_advice: str,
) -> Records:
    """A table's dated rows as records, with a series for each key and, within it, each column of values.

    `problems` has each column's, by key. `place` names the date of a row of the table.
    """
    width, rows = len(columns), np.flatnonzero(~np.isnat(dates.moments))
    return Records(
        times=np.tile(to_times(dates.moments[rows]), width),
        values=np.concatenate([column[rows] for column in columns]),
        series=np.add.outer(np.arange(width), keys.of_rows[rows] * width).ravel(),
        names=names,
        numbering=dates.numbering,
        place=lambda record: place(int(rows[record % rows.size])),
        roll_up_advice=roll_up_advice,
        problems={key * width + at: text for at, each in enumerate(problems) for key, text in each.items()},
        drivers=drivers and drivers.rows(np.tile(rows, width)),
        key_titles=_distinct([*key_titles, *[SERIES] * (width > 1)]),
        keys=[(*key, title) for key in keys.parts for title in value_titles] if width > 1 else keys.parts,
        value_columns=width,
        value_title=key_text(value_titles[0]) if width == 1 else "Value",
    )


def _distinct(titles: Sequence[str]) -> tuple[str, ...]:
    """A second "Series" becomes "Series 2"."""
    found: list[str] = []
    for title in titles:
        numbered = (f"{title} {number}" if number > 1 else title for number in count(1))
        found.append(next(each for each in numbered if folded(each) not in map(folded, found)))
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Placed:
    """One series' known values, oldest first, each with the number of its period."""

    step: Step
    periods: Integers
    values: Array
    notes: tuple[Note, ...] = ()


class _Placer:
    """Gives each series the table's step, or one of its own if its dates plainly follow another."""

    def __init__(self, records: Records, sparse: bool) -> None:
        self.records = records
        self.sparse = sparse
        self.known = np.flatnonzero(~np.isnan(records.values))
        if not self.known.size:
            raise InputError(next(iter(records.problems.values()), "there are no numbers to forecast from"))
        self.times = records.times if records.step else without_stray_clock(records.times)
        self.far = far_times(self.times[self.known])
        self.shared = records.step or self._step_of(self.times) or self._step_of(self.times[self.known])
        if self.shared:
            self.periods, self.fits = self.shared.locate(self.times)

    def _step_of(self, times: Integers) -> Step | None:
        numbering = self.records.numbering
        step = MonthStep(12) if numbering and not np.ptp(times) else find_step(times, self.sparse)
        if not numbering or not step:
            return step
        return (
            NumberedStep(step.length, step.phase, numbering=numbering)
            if isinstance(step, MonthStep)
            else None
        )

    def groups(self) -> Iterator[Indices]:
        """The known records of each series, by date and then value, so that row order changes nothing."""
        series = self.records.series[self.known]
        order = np.lexsort((self.records.values[self.known], self.times[self.known], series))
        return iter(np.split(self.known[order], np.searchsorted(series[order], range(1, self.records.count))))

    def place(self, rows: Indices) -> Placed:
        """Number the periods of one series' records."""
        if not rows.size:
            raise InputError("there are no numbers in this series")
        for time in self.far:
            if (found := rows[self.times[rows] == time]).size:
                raise self._error(found, "far from all the other dates: correct it or remove it")
        values = self.records.values[rows]
        if self.shared and self.fits[rows].all():
            periods = self.periods[rows]
            may_differ = not self.records.step and rows.size >= 6 and not (np.diff(periods) == 1).any()
            return (may_differ and self._on_own_step(rows, 0.8)) or Placed(self.shared, periods, values)
        if placed := self._on_own_step(rows, 0.5 if self.shared else 0):
            return placed
        if self.shared and self._are_strays(self.shared, rows):
            kept, off = rows[self.fits[rows]], rows[~self.fits[rows]]
            note = Note(DataNote.OFF_STEP, int(self.times[off[0]]), count=off.size, unit=self.shared.unit)
            return Placed(self.shared, self.periods[kept], self.records.values[kept], (note,))
        raise self._refusal(rows)

    def _are_strays(self, step: Step, rows: Indices) -> bool:
        """Whether the rows off the step are extras: the odd Saturday, or today's price after each month's."""
        off = ~self.fits[rows]
        if isinstance(step, OpenStep):
            return bool(off.mean() <= _MOST_STRAYS)
        is_level = int(self.records.series[rows[0]]) in self.records.levels
        return is_level and rows.size > 6 and not off[:-1].any()

    def _on_own_step(self, rows: Indices, adjacent: float) -> Placed | None:
        times = without_stray_clock(self.times[rows])
        distinct, counts = np.unique(times, return_counts=True)
        step = self._step_of(times) if distinct.size >= 3 else None
        if step and (found := match(step, distinct, counts)).exact and found.adjacent >= adjacent:
            return Placed(step, step.locate(times)[0], self.records.values[rows])
        return None

    def _refusal(self, rows: Indices) -> InputError:
        times = self.times[rows]
        advice = self.records.roll_up_advice
        step = self.shared or self._step_of(times)
        if step and (off := rows[~step.locate(times)[1]]).size:
            problem = f"which is out of step with the other dates ({step.unit}s): correct it"
            if isinstance(step, OpenStep):
                day = WEEKDAY_NAMES[weekdays_of(self.times[off.min()])]
                is_level = int(self.records.series[rows[0]]) in self.records.levels
                problem = f"a {day}, {problem}, set fill to {'interpolate' if is_level else 'zero'}"
            return self._error(off, f"{problem}, or {advice}")
        if np.unique(times).size < 3:
            return self._error(rows, "and there are too few dates to show a step: give more")
        time = first_offender(times)
        if self.records.numbering:
            return self._error(rows[times == time], "and the periods have no regular step: correct them")
        earlier = times[times < time]
        after = (
            f"{counted(*duration(time - int(earlier[-1])))} after the date before, " if earlier.size else ""
        )
        problem = f"{after}and the dates have no regular step: correct them, or {advice}"
        return self._error(rows[times == time], problem)

    def _error(self, rows: Indices, problem: str) -> InputError:
        first = int(rows.min())
        date = written(self.records.times[first], self.records.numbering)
        return InputError(f"{self.records.place(first)} is {date}, {problem}")


def place_series(records: Records, sparse: bool) -> list[Placed | InputError]:
    """Each series on its step, or why it has none. Dates with no step anywhere are an error for all."""
    placer = _Placer(records, sparse)
    outcomes: list[Placed | InputError] = []
    refusals: list[InputError] = []
    for index, rows in enumerate(placer.groups()):
        if index in records.problems:
            outcomes.append(InputError(records.problems[index]))
            continue
        try:
            outcomes.append(placer.place(rows))
        except InputError as error:
            outcomes.append(error)
            if rows.size and not placer.shared:
                refusals.append(error)
        if len(refusals) > min(records.count // 2, max(_PATIENCE, index // 2)):
            raise refusals[0]
    return outcomes
