"""The financial year and the current month, and what a budget has for them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.forecasts import Span
from xlforecast.dated.records import Records
from xlforecast.dated.steps import DAY, RetailStep, month_starts, months_of
from xlforecast.parsing.keys import BLANK, key_text
from xlforecast.parsing.numbering import YEARS
from xlforecast.planning.adjustments import spelling
from xlforecast.planning.groups import Group
from xlforecast.planning.landing import Landing, Outlook
from xlforecast.planning.periods import Periods
from xlforecast.planning.series import Series
from xlforecast.planning.tables import Run

_SLACK = 3 * DAY
"""Months differ in length by this much, and a budget of working days skips this long a weekend."""


def month_around(time: int, months: int = 1, first_month: int = 1) -> Span:
    """The calendar month that holds a time or, with 12 months, the year that starts in `first_month`."""
    month = int(months_of(np.array(time)))
    month -= (month - first_month + 1) % months
    start, stop = month_starts(np.array([month, month + months])).tolist()
    return start, stop


def budgeted_span(budget: Records, span: Span) -> Span | None:
    """The whole months of a span that a budget covers; None if it has none, or its periods are longer."""
    times = np.unique(budget.times)
    inside = times[(span[0] <= times) & (times < span[1])].tolist()
    gap = int(np.median(np.diff(times))) if times.size > 1 else 365 * DAY
    if not inside or gap > span[1] - span[0] + 2 * _SLACK:
        return None
    if len(inside) * (gap + _SLACK) >= span[1] - span[0] and gap > 31 * DAY:
        return span
    late, early = inside[0] - span[0] > gap + _SLACK, span[1] - inside[-1] > gap + _SLACK
    start, stop = month_around(inside[0])[0], month_around(inside[-1])[1]
    if gap > 31 * DAY:  # Quarters, which are dated by either end.
        size, ends = round(gap / (30.4 * DAY)), inside[0] - start > 15 * DAY
        months = months_of(np.array([start, stop])) + (size - 1) * np.array([-ends, not ends])
        start, stop = month_starts(months).tolist()
    elif gap > 27 * DAY:
        late = early = True
    return max(start, span[0]) if late else span[0], min(stop, span[1]) if early else span[1]


def budget_figures(budget: Records, span: Span) -> Array:
    """Each of a budget's series over a span, or a level's average; NaN where it has no figures."""
    inside = (span[0] <= budget.times) & (budget.times < span[1])
    counts, sums = (
        np.bincount(budget.series[inside], each, budget.count) for each in (None, budget.values[inside])
    )
    is_level = np.isin(np.arange(budget.count), list(budget.levels))
    return np.where(counts > 0, sums / np.where(is_level, counts.clip(1), 1), np.nan)


class Coverage(NamedTuple):
    """Where a budget and the series that are compared with it do not line up."""

    unbudgeted: int
    """How many series have no budget, if others have."""
    unmatched: float
    """The budget of lines that are no series, if others are."""


class Budgeted(Outlook):
    """A span's outlook beside its budget, whose first series are the run's. It may have none."""

    def __init__(self, run: Run, span: Span, budget: Records | None) -> None:
        super().__init__(run, span)
        figures = budget_figures(budget, span).tolist() if budget else []
        self._landings: dict[object, Landing] = {}
        self.has_budget = bool(figures)
        self._own = {
            each: figure for each, figure in zip(run.series, figures, strict=False) if not math.isnan(figure)
        }
        self._others = [
            ({spelling(key_text(cell)) for cell in key if cell != BLANK}, figure)
            for key, figure in list(zip(budget.keys if budget else (), figures, strict=True))[
                len(run.series) :
            ]
            if not math.isnan(figure)
        ]

    def _figures(self, subject: Series | Group) -> tuple[Sequence[Series], list[float], list[float]]:
        """The series, their budgets, and those of other lines: a product not yet sold, or a whole group."""
        if isinstance(subject, Series):
            return [subject], [self._own[subject]] if subject in self._own else [], []
        series, name = self.added(subject.series), spelling(subject.name)
        others = [figure for names, figure in self._others if not subject.column or name in names]
        return series, [self._own[each] for each in series if each in self._own], others

    def against_budget(self, subject: Series | Group) -> Landing:
        """The landing of a series or a group, with its budget for a target."""
        if (key := subject if isinstance(subject, Series) else subject[:2]) not in self._landings:
            series, own, others = self._figures(subject)
            self._landings[key] = self.land(series, math.fsum([*own, *others]) if own or others else math.nan)
        return self._landings[key]

    def coverage(self, subject: Series | Group) -> Coverage:
        """How well the budget matches the series."""
        series, own, others = self._figures(subject)
        return Coverage(len(series) - len(own), math.fsum(others)) if own else Coverage(0, 0)


def financial_year(run: Run, first_month: int) -> Span | None:
    """The year in which the forecast starts; None if the periods have no calendar."""
    step, end, _ = run.window
    if isinstance(step, RetailStep):
        start, stop = step.starts((end // step.season + np.arange(2)) * step.season).tolist()
        return start, stop
    is_dated = Periods(step).numbering in (None, YEARS)
    return month_around(int(step.times(np.array([end]))[0]), 12, first_month) if is_dated else None


def outlooks(run: Run, year: Span, budget: Records | None) -> list[Budgeted]:
    """The year; then any part of it that is all the budget covers; then, for days or weeks, the month."""
    step, end, _ = run.window
    covered = budgeted_span(budget, year) if budget else None
    found = [Budgeted(run, year, budget if covered == year else None)]
    spans = [covered] if covered and covered != year else []
    month = month_around(int(step.times(np.array([end]))[0]))
    if budget and Periods(step).length(1) <= 7 * DAY and budgeted_span(budget, month) == month:
        spans.append(month)
    return found + [Budgeted(run, span, budget) for span in dict.fromkeys(spans)]
