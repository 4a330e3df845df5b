"""The tables of LANDING and REORDERPOINT. Cells and Python only convert their columns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlforecast.core.arrays import Array, missing
from xlforecast.core.errors import InputError
from xlforecast.core.notes import counted
from xlforecast.core.option_names import name_options
from xlforecast.dated.forecasts import Span
from xlforecast.dated.options import read_ignore
from xlforecast.dated.records import Records
from xlforecast.dated.steps import DAY, Integers
from xlforecast.parsing.keys import Key, folded_key, key_cell, key_text
from xlforecast.parsing.marks import describe
from xlforecast.planning.hierarchy import Exclusion
from xlforecast.planning.landing import Landing, Outlook, leads_needed
from xlforecast.planning.options import RunOptions
from xlforecast.planning.periods import Periods
from xlforecast.planning.run import make_run, prepare_run
from xlforecast.planning.series import Series
from xlforecast.planning.stock import Stock, longest_lead, reorder_points
from xlforecast.planning.tables import ALL, Rows, Run, why_no_total

LANDING_TITLES = ("Actual", "Remaining", "Landing", "Lower", "Upper", "Target", "Chance")
STOCK_TITLES = ("Demand", "Safety stock", "Reorder point")

ByKey = float | Mapping[Key, float]
"""One number, or `numbers_by_key`."""


@dataclass(frozen=True, eq=False)
class FigureRows(Rows):
    """A row of `figures` for each series, and perhaps for All."""

    figures: Array


def _rows(lines: Sequence[tuple[Key, Sequence[float] | InputError, str]], width: int) -> FigureRows:
    """From each row's key, its figures or why it has none, and its note. If all fail, so does the call."""
    errors = [found if isinstance(found, InputError) else None for _, found, _ in lines]
    if errors[0] and all(errors):
        raise errors[0]
    return FigureRows(
        [key for key, _, _ in lines],
        np.array(list(map(bool, errors))),
        [name_options(str(error or note)) for error, (_, _, note) in zip(errors, lines, strict=True)],
        np.array([missing(width) if isinstance(found, InputError) else found for _, found, _ in lines]),
    )


def numbers_by_key(name: str, pairs: Iterable[tuple[object, float]]) -> dict[Key, float]:
    """Keys and their numbers. A key may be repeated, as beside long data, if its number is the same."""
    found: dict[Key, float] = {}
    for cell, number in pairs:
        if not math.isnan(number) and found.setdefault(folded_key(key_cell(cell)), number) != number:
            raise InputError(f"{name} has more than one number for {describe(cell)}: give each key one")
    return found


def _for_each(name: str, given: Mapping[Key, float], names: Sequence[Key]) -> list[float]:
    found = [given.get(folded_key(each), math.nan) for each in names]
    if all(map(math.isnan, found)):
        example = f'such as "{key_text(names[0])}"'
        raise InputError(f"{name} names none of the series: give one number, or keys {example} and numbers")
    return found


def read_span(start: object, end: object) -> Span:
    """From the start of one date to the end of another. Either may be a whole month, quarter or year."""
    ends = []
    for name, cell in (("start", start), ("end", end)):
        try:
            ((first, last),) = read_ignore([[cell]])
        except ValueError:
            raise InputError(f"{name} is {describe(cell)}: enter a date, such as 2026-03-31") from None
        ends.append((first, last))
    if ends[1][1] <= ends[0][0]:
        raise InputError("end is before start: put the earlier date first")
    return ends[0][0], ends[1][1]


def landing_rows(
    records: Records, options: RunOptions, span: Span, target: ByKey | None
) -> tuple[Run, Integers, FigureRows]:
    """The run, the first and last dates that count, and a row for each series and for All.

    One target is All's, unless there is one series. Otherwise All's is its own, or else the sum of the rest.
    """
    prepared = prepare_run(records, options)
    horizon = leads_needed(prepared.histories, span)
    run = replace(prepared, options=replace(options, horizon=horizon)).forecast()
    if not run.forecasts:
        raise run.failures[run.series[0]]
    outlook, periods = Outlook(run, span), Periods(run.window[0])
    if not any(each.known or each.weights.any() for each in outlook.parts.values()):
        raise InputError(
            "no period is dated from start to end: give dates that reach into the data or beyond"
        )
    added, targets = run.hierarchy.added(run.series), [math.nan] * (len(run.series) + 1)
    if isinstance(target, Mapping):
        targets = _for_each("target", target, [*records.names, ALL])
        if math.isnan(targets[-1]):
            own = dict(zip(run.series, targets, strict=False))
            targets[-1] = sum(own[each] for each in added)
    elif target is not None:
        targets[-1 if len(run.series) > 1 else 0] = target

    def line(name: Key, series: list[Series], goal: float) -> tuple[Key, Landing | InputError, str]:
        if error := run.failures.get(series[0]):
            return name, error, ""
        remarks = outlook.remarks(series)
        if run.hierarchy.excluded.get(series[0]) is Exclusion.SUBTOTAL:
            remarks.append(f"Not in {ALL}: {Exclusion.SUBTOTAL.value}")
        return name, outlook.land(series, goal), "; ".join(remarks)

    lines = [line(each.name, [each], goal) for each, goal in zip(run.series, targets, strict=False)]
    if len(lines) > 1:
        why = why_no_total(run)
        lines.append((ALL, InputError(why), "") if why else line(ALL, added, targets[-1]))
    start, stop = periods.whole(span)
    last = stop - (1 if stop % DAY else DAY)
    return run, np.array([start, last]), _rows(lines, len(Landing._fields))


def stock_note(run: Run, series: Series) -> str:
    """An export that skips the periods with no demand would overstate it, as those are interpolated."""
    if not (forecast := run.forecasts.get(series)):
        return ""
    gaps = counted(count := int(forecast.history.filled.sum()), forecast.history.step.unit)
    notes = {
        "It stopped early, so this is as of then": run.hierarchy.has_stopped(series),
        f"Interpolated {gaps} with no value: enter 0 where there was no demand": count,
    }
    return "; ".join(text for text, is_so in notes.items() if is_so)


def stock_rows(records: Records, options: RunOptions, lead: ByKey) -> FigureRows:
    """A row for each series. `lead` is in the data's own periods."""
    leads = _for_each("lead", lead, records.names) if isinstance(lead, Mapping) else [lead] * records.count
    run = make_run(records, replace(options, horizon=longest_lead(leads)))
    lines = [
        (each.name, found, stock_note(run, each))
        for each, found in zip(run.series, reorder_points(run, leads), strict=True)
    ]
    return _rows(lines, len(Stock._fields))
