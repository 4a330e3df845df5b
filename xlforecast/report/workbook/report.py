"""What the sheets are made from: each series' forecast, their total, and how they did on held-out data."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import accumulate
from operator import add

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.findings import Effect
from xlforecast.core.errors import InputError
from xlforecast.core.notes import ModelNote, Note, sentences
from xlforecast.dated.forecasts import DatedForecast, Progress, Request
from xlforecast.dated.notes import DataNote
from xlforecast.dated.steps import Step
from xlforecast.dated.totals import Total, total, total_by_period
from xlforecast.parsing.short_names import short_names
from xlforecast.parsing.vocabulary import are_one_measure, is_measure
from xlforecast.reading.dataset import Dataset
from xlforecast.report.workbook.comparison import Comparison, comparison
from xlforecast.report.workbook.holdout import Holdout, hold_out
from xlforecast.report.workbook.number_formats import Figures, figures, short
from xlforecast.report.workbook.period_labels import PeriodLabels

MOST_LISTED = 10
"""Series on a printed page."""
_MOST_TESTED, _MOST_TESTED_VALUES = 200, 100_000
_MEASURES = re.compile(r"\b(measure|metric|indicator|variable|kpi|account|line item|currency)s?\b", re.I)
"""Titles of a key whose series are not amounts of one thing."""
_MOST_COMPARED, _PERIODS_COMPARED = 300, 8
_SAID_FOR_ALL = (ModelNote.BORROWED, DataNote.ROLLED_UP)


@dataclass(eq=False)
class ReportedSeries:
    """One series, or the total of several whose forecasts have the same dates."""

    name: str
    title: str
    """The name, short enough for a heading."""
    members: Sequence[DatedForecast]
    comparison: Comparison
    is_percent: bool = False
    """Whether the file wrote it as percentages."""
    holdout: Holdout | None = None
    _totals: dict[tuple[int, int], Total] = field(default_factory=dict)

    @property
    def first(self) -> DatedForecast:
        """Its own forecast, or that of the largest series in a total."""
        return self.members[0]

    @property
    def is_level(self) -> bool:
        """Whether it is averaged over periods, as a price is, and not added up."""
        return self.first.history.is_level

    @property
    def labels(self) -> PeriodLabels:
        """How its periods are named."""
        return PeriodLabels(self.first.history.step)

    @cached_property
    def actual(self) -> Array:
        """The history. In a total, a newer series counts from when it starts."""
        histories = [each.history.values for each in self.members]
        if len(histories) == 1:
            return histories[0]
        summed = np.zeros(max(map(len, histories)))
        for values in histories:
            summed[-values.size :] += values
        return summed

    @cached_property
    def forecast(self) -> Array:
        """The forecast for each period."""
        return np.asarray(np.sum([each.forecast for each in self.members], axis=0))

    @cached_property
    def by_period(self) -> tuple[Array, Array, Array]:
        """The forecast, and its lower and upper limits."""
        return total_by_period(self.members)

    def over(self, leads: slice) -> Total:
        """The total of some periods, or a level's average, with its lower and upper limits."""
        if leads.stop - leads.start == 1:
            forecast, lower, upper = (float(each[leads.start]) for each in self.by_period)
            return Total(forecast, lower, upper)
        if (key := (leads.start, leads.stop)) not in self._totals:
            self._totals[key] = total(self.members, leads)
        return self._totals[key]

    def earlier(self, leads: slice) -> float:
        """The actual figure that those periods are compared with, or NaN if the history lacks it."""
        edges, size = self.comparison.edges, self.actual.size
        if leads.stop >= edges.size or edges[leads.start] > size:
            return math.nan
        values = self.actual[size - edges[leads.start] : size - edges[leads.stop]]
        return float(values.mean() if self.is_level else values.sum()) if values.size else math.nan

    @property
    def first_year(self) -> slice:
        """The periods that are compared with the past: the first year, or all of a shorter forecast."""
        return slice(0, self.comparison.leads)

    @cached_property
    def size(self) -> float:
        """How much it matters: its forecast for those periods, without a sign."""
        sizes = np.abs(self.forecast[self.first_year])
        return float(sizes.mean() if self.is_level else sizes.sum())

    @cached_property
    def effects(self) -> list[Effect]:
        """What each weekday, holiday and driver does. In a total, the average of those most of it has."""
        if len(self.members) == 1:
            return list(self.first.effects)
        means = [float(np.abs(each.forecast).mean()) for each in self.members]
        sums: dict[Effect, Array] = {}
        for each, mean in zip(self.members, means, strict=True):
            for effect in each.effects:
                amount, cause = (
                    effect.size * mean if effect.is_share else effect.size,
                    effect._replace(size=0, is_share=True),
                )
                sums[cause] = sums.get(cause, 0) + np.array([amount, mean])
        common = {name: both for name, both in sums.items() if both[1] > sum(means) / 2}
        return [cause._replace(size=amount / base) for cause, (amount, base) in common.items()]

    @property
    def done(self) -> list[str]:
        """What was joined, filled or set aside, where that is no cause for doubt."""
        notes = self.first.notes
        return self.said([note for note in notes if not note.is_doubt and note.kind not in _SAID_FOR_ALL])

    def figures(self, amounts: Iterable[float], largest: float = 0) -> Figures:
        """The way to show some of its figures."""
        return figures(amounts, largest, self.is_percent)

    def said(self, notes: Sequence[Note]) -> list[str]:
        """Notes as sentences, with periods named as elsewhere in the workbook."""
        return [text[0].upper() + text[1:] for text in sentences(notes, self.labels.words)]


def _dates(forecast: DatedForecast) -> tuple[Step, int, int]:
    return forecast.history.step, forecast.history.end, forecast.times.size


def _largest_first(series: Sequence[ReportedSeries]) -> list[ReportedSeries]:
    return sorted(series, key=lambda each: -each.size)


def _are_alike(dataset: Dataset) -> bool:
    """Whether the series measure one thing, such as sales, for several products or places."""
    names = dataset.names
    if _MEASURES.search(dataset.key_title) or 2 * sum(map(is_measure, names[:100])) > len(names[:100]):
        return False
    if dataset.value_title != "Value":
        return True
    return " / " not in names[0] and (dataset.key_title != "Series" or are_one_measure(names))


def _has_subtotal(series: Sequence[ReportedSeries]) -> bool:
    """Whether one has lately been the sum of two or more that come straight before or after it."""
    whole = [each.actual[-_PERIODS_COMPARED:] for each in series if each.actual.size >= _PERIODS_COMPARED]
    lines = np.reshape(whole, (-1, _PERIODS_COMPARED))
    return any(
        np.isclose(ordered[at + 1 :].cumsum(axis=0)[1:], line, rtol=0.002, atol=0).all(axis=1).any()
        for ordered in (lines, lines[::-1])
        for at, line in enumerate(ordered)
        if line.all() and np.ptp(line)
    )


class Report:
    """All the series of one file."""

    def __init__(
        self,
        dataset: Dataset,
        request: Request,
        outcomes: Sequence[DatedForecast | InputError],
        notes: Sequence[Note],
    ) -> None:
        self.dataset, self.request = dataset, request
        self.notes = notes
        """What was done to the data as a whole."""
        self.several = len(outcomes) > 1
        self.key_title, self.value_title = short(dataset.key_title, 30), short(dataset.value_title, 40)
        forecasts = [each for each in outcomes if isinstance(each, DatedForecast)]
        longest = {
            _dates(each): each for each in sorted(forecasts, key=lambda each: each.history.values.size)
        }
        comparisons = {dates: comparison(each, each.history.values.size) for dates, each in longest.items()}
        titles = short_names(dataset.names, 44) if self.several else [self.value_title]
        self.outcomes = [
            ReportedSeries(name, title, [each], comparisons[_dates(each)], at in dataset.percentages)
            if isinstance(each, DatedForecast)
            else each
            for at, (name, title, each) in enumerate(zip(dataset.names, titles, outcomes, strict=True))
        ]
        self.series = [each for each in self.outcomes if isinstance(each, ReportedSeries)]
        """Those that have a forecast, in the file's order."""
        named = zip(dataset.names, titles, outcomes, strict=True)
        self.failures = [
            (name, title, str(each)) for name, title, each in named if isinstance(each, InputError)
        ]
        counts = Counter(map(_dates, forecasts))
        usual = max(counts, key=lambda dates: (counts[dates], longest[dates].times[0]))
        in_order = [each for each in self.series if _dates(each.first) == usual]
        self.current = _largest_first(in_order)
        """Those whose forecasts have the commonest dates, and so can share a table."""
        self.others = _largest_first([each for each in self.series if _dates(each.first) != usual])
        self.are_levels = all(each.is_level for each in self.series)
        self.are_percent = all(each.is_percent for each in self.series)
        which = f"{len(self.current):,}" + f" of the {len(outcomes):,}" * (len(self.current) < len(outcomes))
        self.total = self.added(self.current, f"Total of {which} series") if self._adds_up(in_order) else None
        self.order = "largest" if self.total or dataset.key_title != "Series" else "first"
        """Columns that are not added up keep the file's order."""
        if self.order == "first":
            self.current = in_order
        self.main = self.total or self.current[0]
        """What the first page is about."""
        self.tested: list[ReportedSeries] = []
        """The series behind the total's held-out error."""

    @property
    def ranked(self) -> list[ReportedSeries]:
        """The current series, then the others."""
        return self.current + self.others

    @property
    def listed(self) -> list[ReportedSeries]:
        """The series that the printed pages name."""
        return self.current[:MOST_LISTED]

    @property
    def lists_all(self) -> bool:
        """Whether those are all the series in the file."""
        return len(self.listed) == len(self.outcomes)

    @property
    def chance(self) -> str:
        """The intervals' level, such as "95%"."""
        return f"{self.request.level * 100:.10g}%"

    @property
    def date_format(self) -> str:
        """A format that suits every series' dates."""
        return max(sorted(labels.format for labels in {each.labels for each in self.series}), key=len)

    def _adds_up(self, in_order: Sequence[ReportedSeries]) -> bool:
        """Whether the series are amounts of one thing, and none is a total of others."""
        if not _are_alike(self.dataset) or len(in_order) == 1 or any(each.is_level for each in in_order):
            return False
        if _has_subtotal(in_order[:_MOST_COMPARED]):
            return False
        whole, *parts = (each.actual[-1] for each in self.current)
        return len(parts) == 1 or not whole or not math.isclose(whole, sum(parts), rel_tol=0.005)

    def added(self, series: Sequence[ReportedSeries], name: str) -> ReportedSeries:
        """The total of some of the current series."""
        return ReportedSeries(name, name, [each.first for each in series], series[0].comparison)

    def largest(self, count: int) -> list[ReportedSeries]:
        """So many of the current series and, if they add up, the total of the rest."""
        rest = self.current[count:] if self.total else []
        if len(rest) > 1:
            rest = [self.added(rest, f"The other {len(rest):,} series")]
        return self.current[:count] + rest

    @cached_property
    def sample(self) -> list[ReportedSeries]:
        """The series to test on held-out data: in a large file, the largest."""
        series = self.current[:_MOST_TESTED] + self.others[:MOST_LISTED]
        before = accumulate((each.actual.size for each in series), initial=0)
        return [each for each, values in zip(series, before, strict=False) if values < _MOST_TESTED_VALUES]

    def test(self, progress: Progress, workers: int) -> None:
        """Give the sample and the total their holdouts."""
        holdouts = hold_out([each.first for each in self.sample], self.request, progress, workers)
        for each in self.sample:
            each.holdout = holdouts.get(each.first)
        alike: dict[tuple[int, ...], list[ReportedSeries]] = {}
        for each in self.current:
            if each.holdout:
                alike.setdefault(each.holdout.origins, []).append(each)
        if self.total and alike:
            self.tested = max(alike.values(), key=lambda series: sum(each.size for each in series))
            self.total.holdout = reduce(add, (holdouts[each.first] for each in self.tested))
