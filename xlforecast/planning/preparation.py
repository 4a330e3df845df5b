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
from xlforecast.parsing.keys import Key, key_text
from xlforecast.parsing.percentages import percentage_ceiling
from xlforecast.parsing.vocabulary import is_measure, measures_level, measures_stock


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


def with_titled_levels(
    records: Records, series: Sequence[History | InputError]
) -> list[History | InputError]:
    """Mark as levels the series whose titles say so, as a file's reader does. No forecast changes."""
    is_level = cache(measures_level)

    def is_titled_level(key: tuple[Key, ...]) -> bool:
        name = key_text(key[-1]) if key else ""
        verdict = is_level(name if records.value_columns > 1 else records.value_title)
        return bool(is_measure(name) and is_level(name) if verdict is None else verdict)

    return [
        replace(each, is_level=True) if isinstance(each, History) and is_titled_level(key) else each
        for each, key in zip(series, records.keys, strict=True)
    ]


def with_ceilings(records: Records, series: Sequence[History | InputError]) -> list[History | InputError]:
    """Give a ceiling to each percentage that has stayed from 0 to 100%."""
    is_titled_by_key = records.value_columns > 1 or records.value_title == "Value"

    def ceiling(at: int, history: History) -> float:
        title = records.keys[at][-1] if is_titled_by_key and records.keys[at] else records.value_title
        return percentage_ceiling(history.values, title, at in records.percentages)

    return [
        replace(each, ceiling=ceiling(at, each)) if isinstance(each, History) else each
        for at, each in enumerate(series)
    ]


def with_stocks(records: Records, series: Sequence[History | InputError]) -> list[History | InputError]:
    """Mark the levels whose titles say that they are stocks, such as headcount or inventory."""
    is_stock = cache(measures_stock)

    def is_titled_stock(key: tuple[Key, ...]) -> bool:
        titles = [records.value_title, *map(key_text, key[-1:])]
        return is_stock(titles[0]) or (is_stock(titles[-1]) and not measures_level(titles[0]))

    return [
        replace(each, is_stock=True)
        if isinstance(each, History) and each.is_level and is_titled_stock(key)
        else each
        for each, key in zip(series, records.keys, strict=True)
    ]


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
