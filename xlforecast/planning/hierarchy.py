"""The one rule for which series add up to a total.

A series is left out if it has no forecast, if its forecast is for other dates than most, or if it is named
as a total of others and their values bear that out. The rest add up if they are amounts of one thing.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.records import SERIES, Records
from xlforecast.dated.subtotals import LEAST_SHARE, adding_up, agree
from xlforecast.parsing.keys import key_text
from xlforecast.parsing.vocabulary import are_one_measure, is_measure, is_total, key_rank, may_be_total
from xlforecast.planning.derived import latest_values
from xlforecast.planning.series import Series, Window, window

MEASURE_KEY = re.compile(r"\b(measure|metric|indicator|variable|kpi|account|line item|currency)s?\b", re.I)
"""Titles of a key column whose series are not amounts of one thing."""
_NAMES_JUDGED = 100
_SERIES_COMPARED, _PERIODS_COMPARED = 300, 8
"""The search for an unnamed subtotal covers this many series, over this many of the latest periods."""
_ROUNDING = 0.002
"""The relative gap that rounding may leave between a subtotal and the sum of its parts."""


class Exclusion(Enum):
    """Why one series is left out of the total. The value is the wording."""

    FAILED = "not forecast"
    STOPPED = "stopped early"
    OTHER_DATES = "forecast for other dates"
    SUBTOTAL = "a total of other series"


class Obstacle(Enum):
    """Why the series have no total. The value is the wording."""

    MEASURES = "they may not be amounts of one thing"
    LEVELS = "levels, such as prices, do not add up"
    SUBTOTAL = "one seems to be a total of others"


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """What adds up to what."""

    members: tuple[Series, ...]
    """The total's series, unless there is an obstacle. They share a window, and keep the data's order."""
    excluded: Mapping[Series, Exclusion]
    obstacle: Obstacle | None

    @property
    def has_total(self) -> bool:
        """Whether there are several members, and they add up."""
        return len(self.members) > 1 and not self.obstacle

    def added(self, series: Sequence[Series]) -> list[Series]:
        """Those of some series whose actuals count in their total: all but failures and subtotals."""
        return [
            each for each in series if self.excluded.get(each) not in (Exclusion.FAILED, Exclusion.SUBTOTAL)
        ]

    def has_stopped(self, series: Series) -> bool:
        """Whether a series ended before others of its kind. One measure may just lag behind another."""
        return self.excluded.get(series) is Exclusion.STOPPED and self.obstacle is not Obstacle.MEASURES


def _named_subtotals(series: Sequence[Series], latest: Array) -> set[int]:
    """The series, by position, that are called a total or the like, and are one."""
    labels = [tuple(map(key_text, each.key)) for each in series]
    # Codes differ only in their digits, so few distinct labels are left to judge.
    varying = [len(set(column)) > 1 for column in zip(*labels, strict=True)]
    marks = [
        tuple(at for at, text in enumerate(label) if varying[at] and may_be_total(text.rstrip("0123456789")))
        for label in labels
    ]
    suspects = [at for at, marked in enumerate(marks) if marked]
    if not 0 < len(suspects) < len(series):
        return set()
    found = adding_up(latest, suspects)
    # "Total / North" is compared with the other series of North.
    for marked in {marks[at] for at in suspects}:
        rest = [tuple(text for at, text in enumerate(label) if at not in marked) for label in labels]
        parts: dict[tuple[str, ...], Array] = {}
        for at in (at for at, own in enumerate(marks) if not own):
            parts[rest[at]] = parts.get(rest[at], 0) + latest[at]
        for at in (at for at in suspects if marks[at] == marked and rest[at] in parts):
            is_large = np.abs(latest[at]).sum() > LEAST_SHARE * np.abs(parts[rest[at]]).sum()
            is_plain = any(is_total(labels[at][column]) for column in marked)
            if agree(latest[at], parts[rest[at]]) or (is_plain and is_large):
                found.add(at)
    return found


def _heads_its_parts(lines: Array) -> bool:
    """Whether a line that varies, and is never 0, is the sum of two or more that come straight after it."""
    running = lines.cumsum(axis=0)
    heads, ends = np.triu_indices(len(lines), 2)
    kept = (lines.all(axis=1) & (np.ptp(lines, axis=1) > 0))[heads]
    for values, sums in zip(lines.T, running.T, strict=True):  # Each period rules out most of the pairs left.
        heads, ends = heads[kept], ends[kept]
        kept = np.abs(sums[ends] - sums[heads] - values[heads]) <= _ROUNDING * np.abs(values[heads])
    return bool(kept.any())


def _has_unnamed_subtotal(latest: Array) -> bool:
    """Whether one series has lately been the sum of all the others, or of two or more next to it."""
    largest = latest[np.abs(latest).sum(axis=1).argmax()]
    is_busy = 2 * np.count_nonzero(largest) > largest.size  # A few occasional sales can match by chance.
    if len(latest) > 2 and is_busy and agree(largest, latest.sum(axis=0) - largest):
        return True
    lines = latest[:_SERIES_COMPARED]
    return lines.shape[1] >= _PERIODS_COMPARED and (_heads_its_parts(lines) or _heads_its_parts(lines[::-1]))


def _name_measures(keys: Sequence[str]) -> bool:
    """Whether most keys are such as Revenue and Costs. As keys, X and Y are more likely to be products."""
    return 2 * sum(len(key) > 1 and is_measure(key) for key in keys) > len(keys)


def _are_one_thing(series: Sequence[Series], records: Records) -> bool:
    """Whether the series measure one thing, such as sales, for several products or places."""
    columns = [
        (title, list(map(key_text, dict.fromkeys(cells))))
        for title, *cells in zip(records.key_titles, *(each.key for each in series), strict=True)
    ]
    if records.is_mixed or any(len(names) > 1 and MEASURE_KEY.search(title) for title, names in columns):
        return False
    if records.value_columns > 1 and len(titles := columns.pop()[1]) > 1 and not are_one_measure(titles):
        return False
    columns = [(title, names) for title, names in columns if len(names) > 1]
    if any(_name_measures(names[:_NAMES_JUDGED]) for _, names in columns):
        return False
    if records.value_title != "Value" or not columns:
        return True
    # No title says what is measured, so one of the keys may.
    if len(columns) > 1:
        return all(key_rank(title) is not None for title, _ in columns)
    title, names = columns[0]
    return title != SERIES or are_one_measure(names)


def _exclusion(forecast: DatedForecast | None, usual: Window | None) -> Exclusion:
    if not (forecast and usual):
        return Exclusion.FAILED
    step, end, _ = window(forecast)
    return Exclusion.STOPPED if step == usual[0] and end < usual[1] else Exclusion.OTHER_DATES


def find_hierarchy(series: Sequence[Series], records: Records) -> Hierarchy:
    """Apply the rule. If two windows are equally common, the later is the usual one."""
    forecasts = {each: each.outcome for each in series if isinstance(each.outcome, DatedForecast)}
    counts = Counter(map(window, forecasts.values()))
    starts = {window(each): int(each.times[0]) for each in forecasts.values()}
    usual = max(counts, key=lambda each: (counts[each], starts[each]), default=None)
    current = [each for each, forecast in forecasts.items() if window(forecast) == usual]
    longest = max((forecasts[each].history.values.size for each in current), default=0)
    latest = latest_values([forecasts[each] for each in current], min(longest, _PERIODS_COMPARED))
    subtotals = sorted(_named_subtotals(current, latest))
    reasons: dict[Series, Exclusion | None] = dict.fromkeys(current)
    reasons |= {current[at]: Exclusion.SUBTOTAL for at in subtotals}
    members = tuple(each for each in current if not reasons[each])
    excluded = {
        each: reason
        for each in series
        if (reason := reasons[each] if each in reasons else _exclusion(forecasts.get(each), usual))
    }
    obstacle = None
    if len(members) > 1:
        histories = [forecasts[each].history for each in members]
        parts = {part for each in members for part, _ in each.parts}
        if not _are_one_thing(members, records):
            obstacle = Obstacle.MEASURES
        elif {(each.is_level, each.is_stock) for each in histories} not in ({(False, False)}, {(True, True)}):
            obstacle = Obstacle.LEVELS
        elif not parts.isdisjoint(members) or _has_unnamed_subtotal(np.delete(latest, subtotals, axis=0)):
            obstacle = Obstacle.SUBTOTAL
    return Hierarchy(members, excluded, obstacle)
