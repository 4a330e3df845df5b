"""Moving transactions onto the days, weeks, months or quarters in which they fall."""

from dataclasses import dataclass, replace

import numpy as np

from xlforecast.core.arrays import Mask
from xlforecast.core.checks import choice
from xlforecast.core.errors import UserError
from xlforecast.core.notes import Note
from xlforecast.core.option_names import Option
from xlforecast.dated.completeness import is_long, regular_step, short_totals, whole_ends
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import Records, RowKind
from xlforecast.dated.step_candidates import open_weekdays
from xlforecast.dated.step_detection import far_times
from xlforecast.dated.steps import (
    DAY,
    MONDAY,
    WEEK,
    ClockStep,
    Integers,
    MonthStep,
    OpenStep,
    RetailStep,
    Step,
    written,
)
from xlforecast.parsing.numbering import YEARS

STEPS: dict[str, Step] = {
    "day": ClockStep(DAY),
    "week": ClockStep(WEEK, MONDAY),
    "month": MonthStep(1),
    "quarter": MonthStep(3),
}


@dataclass(frozen=True, eq=False)
class Rolled:
    """Records dated by the start of their periods."""

    records: Records
    transactions: bool
    """Whether the rows are single events or days, so that a period without any had none."""
    notes: list[Note]
    doubts: dict[int, Note]
    """About the totals of single series, by index."""


def _refuse_far_dates(records: Records, times: Integers) -> None:
    """A mistyped year would otherwise add a long run of zeros."""
    for time in far_times(times):
        place = records.place(int((records.times == time).argmax()))
        raise UserError(f"{place} is {written(time)}, far from all the other dates: correct it or remove it")


def _source_notes(times: Integers, target: Step, own: Step) -> list[Note]:
    """Refuse a step that is shorter than the data's own, and doubt totals of unequal numbers of periods."""
    first = own.locate(times[:1])[0][0]
    landed = target.locate(own.times(np.arange(first, first + 60)))[0]
    if is_long(own) and np.mean(np.diff(landed)) > 1.05:
        problem = f"the dates run in {own.unit}s, which cannot be split into {target.unit}s"
        raise UserError(f"{problem}: leave out {Option('step')}, or choose a longer one")
    if isinstance(own, ClockStep) and is_long(own) and isinstance(target, MonthStep):
        return [Note(DataNote.UNEQUAL_TOTALS, detail=own.unit, unit=target.unit, is_doubt=True)]
    return []


def _only(records: Records, kept: Mask, target: Step) -> Records:
    """Blank the other records, and say why a series has none left."""
    emptied = np.setdiff1d(records.series[~np.isnan(records.values)], records.series[kept]).tolist()
    problems = dict.fromkeys(emptied, f"its only rows are in an unfinished {target.unit}") | dict(
        records.problems
    )
    return replace(records, values=np.where(kept, records.values, np.nan), problems=problems)


def period_starts(records: Records, name: str) -> Integers:
    """The start of the day, week, month or quarter in which each record falls."""
    return STEPS[name].times(STEPS[name].locate(records.times)[0])


def roll_up(records: Records, name: str) -> Rolled:
    """Date each record by the start of its period, and leave out a first or last period that is not whole."""
    target = STEPS[choice("step", name, tuple(STEPS))]
    if records.numbering:
        given = "the dates are years" if records.numbering == YEARS else "the periods are numbers"
        raise UserError(f"{given}, which cannot be split into {target.unit}s: leave out {Option('step')}")
    known = ~np.isnan(records.values)
    if not known.any():
        return Rolled(records, True, [], {})
    times = np.unique(records.times[known])
    _refuse_far_dates(records, times)
    own = regular_step(times)
    if isinstance(own, RetailStep) and name in ("month", "quarter"):
        problem = f"the dates run in {own.unit}s, which do not fit calendar {name}s"
        raise UserError(f"{problem}: leave out {Option('step')}")
    notes = _source_notes(times, target, own) if own else []
    periods = target.locate(records.times)[0]
    starts = target.times(periods)
    edges = ((DataNote.FIRST_UNFINISHED, times[0]), (DataNote.LAST_UNFINISHED, times[-1]))
    for whole, (kind, time) in zip(whole_ends(times, target, own), edges, strict=True):
        if not whole:
            edge = target.locate(np.array([time]))[0]
            known &= periods != edge[0]
            notes.append(Note(kind, int(target.times(edge)[0]), until=int(time), unit=target.unit))
    if not known.any():
        remedy = "give more days" if name == "day" else f"choose a shorter {Option('step')}"
        raise UserError(f"the data cover no whole {target.unit}: {remedy}")
    records = _only(records, known, target)
    doubts = short_totals(records, target, own) if own else {}
    if target == STEPS["day"] and len(weekdays := open_weekdays(starts[known])) < 7:
        target = OpenStep(weekdays)
    are_entries = records.row_kind is not RowKind.FIGURE or not is_long(own)
    return Rolled(replace(records, times=starts, step=target), are_entries, notes, doubts)
