"""From a user's file to a lesson on one of its series."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.errors import InputError, UserError
from xlforecast.core.notes import counted
from xlforecast.core.option_names import Option, name_options
from xlforecast.core.season_length import seaslength
from xlforecast.dated.histories import History
from xlforecast.dated.notes import worded
from xlforecast.dated.steps import months_of
from xlforecast.lessons import choice
from xlforecast.lessons.methods import Series
from xlforecast.lessons.own import own_lesson
from xlforecast.parsing.keys import folded
from xlforecast.planning.options import RunOptions
from xlforecast.planning.preparation import prepare
from xlforecast.reading.dataset import Dataset
from xlforecast.report.messages import Say
from xlforecast.report.names import distinct_names
from xlforecast.report.workbook.number_formats import short
from xlforecast.report.workbook.period_labels import PeriodLabels
from xlforecast.sheets import NUMBER, POSITIVE, Book, Column

MOST_VALUES = 10_000
LONGEST_HORIZON = 2_000
_LARGEST = 1e14
"""An input cell takes numbers up to 1e15."""


def _pick(names: Sequence[str], wanted: str | None) -> int:
    listed = ", ".join(f'"{short(name, 40)}"' for name in names[:5]) + ", …" * (len(names) > 5)
    if wanted is None and len(names) > 1:
        problem = f"the file has {len(names):,} series ({listed}), and a lesson works one"
        raise UserError(f"{problem}: name it with {Option('series')}")
    found = [at for at, name in enumerate(names) if wanted is None or folded(name) == folded(wanted)]
    if not found:
        raise UserError(
            f'there is no series "{short(str(wanted), 40)}": give {Option("series")} one of {listed}'
        )
    return found[0]


def _check_size(values: Array, horizon: int) -> None:
    if values.size > MOST_VALUES:
        problem = f"the series has {values.size:,} periods, and a lesson takes up to {MOST_VALUES:,}"
        raise UserError(
            f"{problem}: keep only the latest rows, roll them up with {Option('step')}, "
            "or use xlforecast forecast"
        )
    if values.size < choice.FEWEST:
        raise UserError(
            f"the series has {counted(values.size, 'value')}, and a lesson needs {choice.FEWEST}: add data"
        )
    if horizon > LONGEST_HORIZON:
        raise UserError(
            f"a lesson forecasts up to {LONGEST_HORIZON:,} periods, not {horizon:,}: "
            f"give a shorter {Option('horizon')}"
        )
    if (largest := np.abs(values).max()) > _LARGEST:
        raise UserError(f"a value is {largest:g}, and a lesson takes up to {_LARGEST:g}: use larger units")


def _with_decimals(series: Series) -> Series:
    """Enough for three digits of a typical change. The data keeps its own, unless it has many more."""
    values = np.array(series.values)
    change = float(np.abs(np.diff(values)).mean() or abs(values[0]) or 1)
    fine = max(2 - math.floor(math.log10(change)), 0)
    exact = (places for places in range(max(fine, 3)) if np.array_equal(values.round(places), values))
    return replace(series, places=next(exact, fine), fine=fine, sharp=fine + 2)


def _with_calendar(series: Series, history: History, period: int) -> Series:
    """The dates, and the seasons: by name where they have one, and otherwise counted from the first row."""
    times = np.concatenate([history.times, history.future(max(series.horizon, period))])
    series = replace(series, seasons=range(1, period + 1) if period > 1 else (), cycle="Cycle")
    if numbering := history.numbering:
        labels = [numbering.label(time) for time in times[: series.end].tolist()]
        if period > 1 and period == history.step.season:
            number = int(months_of(times[:1])[0]) // 12 + 1970
            series = replace(
                series, season_title=series.unit, first=(number - (not numbering.inner)) % period
            )
        if labels == list(range(1, series.end + 1)):
            return series
        dates = Column(series.unit, labels, width=len(str(labels[-1])) + 5, align="right")
        return replace(series, dates=dates, axis="0" if isinstance(labels[0], int) else "")
    dating = PeriodLabels(history.step)
    cells = dating.cells(times[: series.end])
    dates = Column("Date", cells, format=dating.format, width=len(dating.format) + 4, align="right")
    on_axis = not dating.within_day and not isinstance(cells[0], str)
    series = replace(series, dates=dates, axis=dating.axis_format(series.end) if on_axis else "")
    series = replace(series, cycle=(dating.cycle_name(period) or "cycle").capitalize())
    title, names, top = dating.places(times[:period], period)
    if period > 1 and title in ("Month", "Quarter", "Day"):
        return replace(series, season_title=title, seasons=names[top:] + names[:top], first=-top % period)
    return series


def lesson_book(
    dataset: Dataset,
    settings: RunOptions,
    wanted: str | None,
    methods: Sequence[str],
    model: str | None,
    say: Say,
) -> Book:
    """The workbook for the series named `wanted`, or the only one. With no `methods`, those that suit it."""
    names = distinct_names(dataset.names)
    at = _pick(names, wanted)
    histories, notes = prepare(dataset, settings.step, settings.aggregate, settings.fill)
    if isinstance(history := histories[at], InputError):
        raise history
    values, request, unit = history.values, settings.request(), history.step.unit
    if request.period is None and unit == "period" and values.size <= MOST_VALUES:
        request = replace(request, period=seaslength(values))
    period, horizon = request.season(history.step), request.lead(history.step)
    _check_size(values, horizon)
    for method in methods:
        if why := choice.obstacle(method, values.size, period):
            raise UserError(f"{method} {why}")
    about = {
        "Data": f"{short(names[at], 100)}, from {short(dataset.source, 100)}: {counted(values.size, unit)}."
    }
    chosen_model, why_additive = choice.model(values, period, horizon, model)
    if not methods:
        methods, reason = choice.suited(values, period, chosen_model, settings.period is not None)
        about["Methods"] = (
            f"{reason} So the lesson works {', '.join(methods)}. "
            f"For others, give {name_options(str(Option('method')))}."
        )
    seasonal = bool(set(methods) & set(choice.SEASONAL))
    if seasonal and why_additive:
        if model:
            raise UserError(f"{why_additive}: give {Option('model', 'additive')}")
        about["Model"] = f"The seasons are added and not multiplied, because {why_additive}."
    title = short(names[at], 40) or "Value"
    rule = POSITIVE if seasonal and chosen_model != "additive" and values.min() >= POSITIVE.low else NUMBER
    series = Series(title, values.tolist(), "Data", unit.capitalize(), horizon=horizon, rule=rule)
    shown = period if seasonal or ("cma" in methods and period < values.size) else 1
    series = _with_calendar(_with_decimals(series), history, shown)
    if seasonal and series.season_title == "Season":
        about["Seasons"] = f"The seasons are numbered 1 to {period} from the first row, and then repeat."
    warnings = [f"{name_options(text)}." for text in worded([*notes, *history.notes], history.numbering)]
    extra = []
    if history.filled.any():
        warnings.append(
            "The methods and their errors treat a filled value as if it were real. Type over it if you can."
        )
        word = "Filled with 0" if history.zeros else "Interpolated"
        extra = [Column("Missing?", [word if each else None for each in history.filled], width=15)]
    for text in (*warnings, *list(about.values())[1:]):
        say(text)
    if dataset.remarks:
        about["In reading it"] = short(". ".join(dataset.remarks) + ".", 1000)
    return own_lesson(series, methods, chosen_model, about, warnings, *extra)
