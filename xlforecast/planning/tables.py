"""A run's tables. Cells, Python, CSV and the workbook only convert their columns."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask, missing
from xlforecast.core.auto.wording import effect_label
from xlforecast.core.errors import InputError
from xlforecast.core.limits import MAX_CELLS
from xlforecast.core.notes import counted
from xlforecast.core.option_names import name_options
from xlforecast.dated.effects import size_text
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.notes import worded
from xlforecast.dated.records import Records
from xlforecast.dated.steps import Integers
from xlforecast.parsing.keys import Key, key_text
from xlforecast.parsing.short_names import shortened
from xlforecast.planning.aggregates import Aggregate
from xlforecast.planning.doubts import horizon_doubts
from xlforecast.planning.hierarchy import Exclusion, Obstacle
from xlforecast.planning.run import ForecastRun
from xlforecast.planning.series import Series

OUTPUTS = ("table", "wide", "totals", "effects")
ALL = "All"

_MOST_NAMED, _LONGEST_NAME = 3, 40

Run = ForecastRun[Records]


@dataclass(frozen=True, eq=False)
class Rows:
    """What every table has. A failed row has NaN for its numbers, 0 for its times, and why in its note."""

    key: list[Key]
    failed: Mask
    note: list[str]


@dataclass(frozen=True, eq=False)
class ForecastRows(Rows):
    """A row for each forecast, and one for each series that has none."""

    time: Integers
    forecast: Array
    lower: Array
    upper: Array
    method: list[str]
    blocks: Mapping[Series, slice]
    """The rows of each series."""


@dataclass(frozen=True, eq=False)
class WideRows(Rows):
    """A row for each series and one for All, with a column of `forecast` for each of the times."""

    times: Integers
    forecast: Array


@dataclass(frozen=True, eq=False)
class TotalRows(Rows):
    """A row for each series' total over its horizon, and one for All."""

    start: Integers
    end: Integers
    forecast: Array
    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class EffectRows(Rows):
    """A row for each weekday, holiday and driver of each series."""

    effect: list[str]
    size: Array
    text: list[str]
    """The size in words, such as "-62%"."""
    blocks: Mapping[Series, slice]
    """The rows of each series, which are none if it has no effect."""


class _Line(NamedTuple):
    """A row of the wide table or of the totals."""

    key: Key
    aggregate: Aggregate | None
    note: str


def _blocks(run: Run, sizes: Sequence[int]) -> dict[Series, slice]:
    return {
        each: slice(*ends) for each, ends in zip(run.series, pairwise([0, *accumulate(sizes)]), strict=True)
    }


def _failed(run: Run, sizes: Sequence[int]) -> Mask:
    return np.repeat([each in run.failures for each in run.series], sizes)


def _full_note(series: Series) -> str:
    return series.outcome.note if isinstance(series.outcome, DatedForecast) else str(series.outcome)


def forecast_rows(run: Run, note_of: Callable[[Series], str] = _full_note) -> ForecastRows:
    """The long table. `note_of` words a series' notes, or why it has no forecast."""
    found = [run.forecasts.get(each) for each in run.series]
    sizes = [each.times.size if each else 1 for each in found]
    numbers = np.hstack(
        [[each.forecast, each.lower, each.upper] if each else [missing(1)] * 3 for each in found]
    )

    def on_each_row(cells: Iterable[Any]) -> list[Any]:
        return [same for cell, size in zip(cells, sizes, strict=True) for same in [cell] * size]

    return ForecastRows(
        key=on_each_row(each.name for each in run.series),
        failed=_failed(run, sizes),
        note=on_each_row(name_options(note_of(each)) for each in run.series),
        time=np.concatenate([each.times if each else np.zeros(1, np.int64) for each in found]),
        forecast=numbers[0],
        lower=numbers[1],
        upper=numbers[2],
        method=on_each_row(each.method if each else "" for each in found),
        blocks=_blocks(run, sizes),
    )


def exclusions_text(run: Run) -> str:
    """The series that the total leaves out, such as "Jug, Vase (stopped early)"; or "" if there are none."""
    names: dict[Exclusion, list[str]] = {}
    for series, reason in run.hierarchy.excluded.items():
        names.setdefault(reason, []).append(shortened(key_text(series.name), _LONGEST_NAME))
    return "; ".join(
        ", ".join(some[:_MOST_NAMED])
        + f" and {len(some) - _MOST_NAMED:,} more" * (len(some) > _MOST_NAMED)
        + f" ({reason.value})"
        for reason, some in names.items()
    )


def why_no_total(run: Run, for_levels: str = "") -> str:
    """Why a table's row All has no figures, or "". `for_levels` is any remedy if they are levels.

    A formula may read All alone, so a series with a bad cell spoils it, as it would spoil SUM.
    """
    if run.failures:
        return f"{len(run.failures):,} of the series above could not be forecast, so there is no total"
    obstacle = run.hierarchy.obstacle
    # Levels that the user has asked to average over rows are averaged over series too.
    if obstacle and not (obstacle is Obstacle.LEVELS and run.options.aggregate):
        remedy = for_levels if obstacle is Obstacle.LEVELS else ""
        return f"the series are not added up, since {obstacle.value}{remedy}"
    return ""


def _all_line(run: Run) -> _Line:
    if why := why_no_total(run, ': if these do, set aggregate to "sum"'):
        return _Line(ALL, None, why)
    left_out = exclusions_text(run)
    return _Line(
        ALL, run.total or run.aggregate(run.hierarchy.members), left_out and f"Leaves out {left_out}"
    )


def _lines(run: Run, over_horizon: bool) -> Iterator[_Line]:
    """Each series alone and then, if there are several, all together."""
    for each in run.series:
        if isinstance(each.outcome, InputError):
            yield _Line(each.name, None, name_options(str(each.outcome)))
            continue
        notes = worded(horizon_doubts(run.request.horizon, each.outcome))
        if over_horizon and each.outcome.history.is_level and not run.options.aggregate:
            notes.append("An average, since it is a level")
        if reason := run.hierarchy.excluded.get(each):
            notes.append(f"Not in {ALL}: {reason.value}")
        yield _Line(each.name, run.singles[each], "; ".join(notes))
    if len(run.series) > 1:
        yield _all_line(run)


def _common(lines: Sequence[_Line]) -> tuple[list[Key], Mask, list[str]]:
    failed = np.array([each.aggregate is None for each in lines])
    return [each.key for each in lines], failed, [each.note for each in lines]


def wide_rows(run: Run) -> WideRows:
    """The forecasts by date, with NaN at the dates that a series is not forecast for."""
    times = np.unique(np.concatenate([each.times for each in run.forecasts.values()]))
    if times.size * len(run.series) > MAX_CELLS:
        problem = f'output "wide" would have {counted(times.size, "column")} for {len(run.series):,} series'
        raise InputError(f'{problem}, and the limit is {MAX_CELLS:,} cells: use "table"')
    lines = list(_lines(run, over_horizon=False))
    forecast = np.full((len(lines), times.size), np.nan)
    for row, (_, aggregate, _) in zip(forecast, lines, strict=True):
        if aggregate:
            row[times.searchsorted(aggregate.first.times)] = aggregate.forecast
    return WideRows(*_common(lines), times, forecast)


def total_rows(run: Run) -> TotalRows:
    """The total over the horizon, or a level's average."""
    lines = list(_lines(run, over_horizon=True))
    ends = np.array([each.first.times[[0, -1]] if each else [0, 0] for _, each, _ in lines], dtype=np.int64)
    numbers = np.array([each.over(each.horizon) if each else missing(3) for _, each, _ in lines])
    return TotalRows(*_common(lines), *ends.T, *numbers.T)


def effect_rows(run: Run) -> EffectRows:
    """What each weekday, holiday and driver does."""
    found = [run.forecasts[each].effects if each in run.forecasts else (None,) for each in run.series]
    rows = [(each, effect) for each, effects in zip(run.series, found, strict=True) for effect in effects]
    sizes = list(map(len, found))
    return EffectRows(
        key=[each.name for each, _ in rows],
        failed=_failed(run, sizes),
        note=["" if effect else name_options(str(each.outcome)) for each, effect in rows],
        effect=[effect_label(effect) if effect else "" for _, effect in rows],
        size=np.array([effect.size if effect else np.nan for _, effect in rows]),
        text=[size_text(effect) if effect else "" for _, effect in rows],
        blocks=_blocks(run, sizes),
    )
