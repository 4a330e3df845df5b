"""From dated records to evenly spaced series, rolled up first if the user asks or they are transactions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from xlforecast.core.errors import InputError
from xlforecast.core.notes import Note
from xlforecast.core.option_names import Option
from xlforecast.dated.histories import TOTALS, History, histories
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import Records, RowKind
from xlforecast.dated.roll_up import roll_up
from xlforecast.dated.steps import DAY
from xlforecast.dated.transactions import loose_step, suitable_step
from xlforecast.parsing.keys import key_text
from xlforecast.parsing.percentages import percentage_ceiling
from xlforecast.parsing.vocabulary import is_measure, measures_level, measures_stock
from xlforecast.planning.options import RunOptions


def _refuse_mostly_missing(series: History | InputError) -> History | InputError:
    """Where most of an amount's periods have no value, only the user knows whether they were zeros."""
    if (
        isinstance(series, InputError)
        or series.is_level
        or 2 * np.count_nonzero(series.filled) <= series.filled.size
    ):
        return series
    if np.count_nonzero(np.diff(series.filled)) < 6:  # One or two long gaps, which get a doubt instead.
        return series
    problem = f"most of the {series.step.unit}s have no value"
    zero, interpolate = Option("fill", "zero"), Option("fill", "interpolate")
    return InputError(f"{problem}: give {zero} if nothing happened then, or else {interpolate}")


def _rolled_up(
    records: Records, step: str, aggregate: str | None, fill: str | None
) -> tuple[list[History | InputError], list[Note]]:
    rolled = roll_up(records, step)
    how = aggregate or ("mean" if len(records.levels) == records.count else "sum")
    totalled, levels = how in TOTALS, frozenset(() if aggregate else records.levels)
    notes = dict(records.notes)
    for index in rolled.doubts.keys() - levels if totalled else ():
        notes[index] = (*notes.get(index, ()), rolled.doubts[index])
    records = replace(rolled.records, notes=notes)
    # A period without transactions has a total of 0, but no mean, median or extreme.
    filling = fill or ("zero" if totalled and rolled.transactions else "interpolate")
    series = histories(records, aggregate, filling)
    if levels and not fill and filling == "zero":
        averaged = histories(records, None, "interpolate")
        series = [averaged[index] if index in levels else each for index, each in enumerate(series)]
    kind = DataNote.ROLL_UP_ZEROS if filling == "zero" else DataNote.ROLL_UP_GAPS
    done = Note(kind, detail=how + " (levels by mean)" * bool(levels and totalled), unit=step)
    return series, [done, *(note for note in rolled.notes if totalled or not note.is_doubt)]


def marked(
    records: Records, series: Sequence[History | InputError], options: RunOptions
) -> list[History | InputError]:
    """Mark what the titles say of each series: a level, a stock such as headcount, or a percentage.

    A file's reader has found the levels already, and a given aggregate overrules the titles.
    """
    says_level, says_stock = cache(measures_level), cache(measures_stock)
    value, are_columns = records.value_title, records.value_columns > 1

    def mark(at: int, history: History) -> History:
        name = key_text(records.keys[at][-1]) if records.keys[at] else ""
        if options.as_given and not options.aggregate:
            verdict = says_level(name if are_columns else value)
            if is_measure(name) and says_level(name) if verdict is None else verdict:
                history = replace(history, is_level=True)
        is_level = history.is_level and not options.aggregate
        if is_level and (says_stock(value) or (says_stock(name or value) and not says_level(value))):
            history = replace(history, is_stock=True)
        title = name if name and (are_columns or value == "Value") else value
        return replace(history, ceiling=percentage_ceiling(history.values, title, at in records.percentages))

    return [mark(at, each) if isinstance(each, History) else each for at, each in enumerate(series)]


def prepare(
    records: Records, step: str | None, aggregate: str | None, fill: str | None
) -> tuple[list[History | InputError], list[Note]]:
    """The evenly spaced series, and what was done to the data as a whole."""
    step, aggregate, fill = (option and option.strip().lower() for option in (step, aggregate, fill))
    series, notes = _spaced(records, step, aggregate, fill)
    return series, [*records.doubts, *notes]


def _spaced(
    records: Records, step: str | None, aggregate: str | None, fill: str | None
) -> tuple[list[History | InputError], list[Note]]:
    if step:
        return _rolled_up(records, step, aggregate, fill)
    known = ~np.isnan(records.values)
    times, owners = records.times[known], records.series[known]
    is_as_asked = bool(fill or aggregate == "count")
    if records.row_kind is not RowKind.FIGURE and not (is_as_asked and not (times % DAY).any()):
        series, notes = _rolled_up(records, step := suitable_step(times, owners), aggregate, fill)
        return series, [Note(DataNote.CHOSEN_STEP, detail=records.row_kind.value, unit=step), *notes]
    if is_as_asked:
        return histories(records, aggregate, fill), []
    if not records.numbering and (step := loose_step(times)):
        series, _ = _rolled_up(records, step, aggregate, "interpolate")
        return series, [Note(DataNote.LOOSE_DATES, unit=step)]
    return list(map(_refuse_mostly_missing, histories(records, aggregate, fill))), []
