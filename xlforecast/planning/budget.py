"""The financial year and the current month, and what a budget has for them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.calendar import days_of
from xlforecast.dated.forecasts import Span
from xlforecast.dated.records import Records
from xlforecast.dated.steps import DAY, WEEK, RetailStep, Step, month_starts, months_of
from xlforecast.dated.subtotals import LEAST_SHARE
from xlforecast.parsing.keys import BLANK, Key, folded, folded_key
from xlforecast.parsing.numbering import YEARS
from xlforecast.planning.groups import Group
from xlforecast.planning.landing import Landing, Outlook, Part
from xlforecast.planning.periods import Periods
from xlforecast.planning.series import Series
from xlforecast.planning.tables import Run

_LONG_WEEKEND, _MID_MONTH = 4 * DAY, 14 * DAY


def month_around(time: int, months: int = 1, first_month: int = 1) -> Span:
    """The calendar month that holds a time or, with 12 months, the year that starts in `first_month`."""
    month = int(months_of(np.array(time)))
    month -= (month - first_month + 1) % months
    start, stop = month_starts(np.array([month, month + months])).tolist()
    return start, stop


def _month_number(start: int) -> int:
    """The month, from 1 to 12, that a period starts. A retail one may start up to ten days early."""
    return int(months_of(np.array(start + 10 * DAY))) % 12 + 1


def _dated(budget: Records, year: Span, step: Step) -> Records:
    """A budget with no date is for the year. Beside a retail calendar, each date moves into its period."""
    times = budget.times
    if budget.numbering not in (None, YEARS) and np.unique(times).size == 1:
        return replace(budget, times=np.full_like(times, year[0] + _MID_MONTH))
    if isinstance(step, RetailStep) and times.size:
        periods, fits = step.locate(times)
        if fits.all() or np.unique(months_of(times)).size == np.unique(times).size:
            starts = step.starts(periods) if fits.all() else month_starts(months_of(times))
            return replace(budget, times=starts + _MID_MONTH)
    return budget


def _reach(budget: Records, year: Span) -> tuple[Span, int]:
    """From the start of a budget's first period in a year to the end of its last; and the months in one.

    That is 0 for days or weeks. Quarters are the year's own, by whichever end they are dated. A lone date
    stands for the year if it is a year's number or in the first or last month, and otherwise for its month.
    """
    times, first_month = np.unique(budget.times), _month_number(year[0])
    first, last = times[(year[0] <= times) & (times < year[1])][[0, -1]].tolist()
    if (gaps := np.diff(times)).size and np.median(gaps) < 27 * DAY:
        gap = int(min(gaps.max(), np.median(gaps) + _LONG_WEEKEND))
        return (first - gap + 1, last + gap), 0
    months = math.gcd(12, *np.diff(months_of(times)).tolist())
    if not (gaps.size or budget.numbering) and (months_of(times)[0] + 1 - first_month) % 12 not in (0, 11):
        months = 1
    return (month_around(first, months, first_month)[0], month_around(last, months, first_month)[1]), months


def _split_weeks(part: Part, span: Span) -> Part:
    """The part with each period counting for the share of its days that lie in the span."""
    history = part.forecast.history
    firsts, ends = days_of(history.step, np.arange(history.first, history.end + part.weights.size))
    shares = np.diff(np.clip([firsts * DAY, ends * DAY], *span), axis=0)[0] / ((ends - firsts) * DAY)
    past, ahead = np.split(shares, [history.values.size])
    known = past * history.is_observed
    gaps = int(np.count_nonzero(past - known))
    return replace(part, actual=float(history.values @ known), weights=ahead, gaps=gaps)


class Budget:
    """A budget's lines within a span, and which of them are a series' or a group's.

    A line is for the series that have all its names. One that is for none, such as a product not yet sold,
    counts in the total and in any group that it names.
    """

    def __init__(self, run: Run, records: Records, span: Span) -> None:
        inside = (span[0] <= records.times) & (records.times < span[1])
        self.run, (self.times, places) = run, np.unique(records.times[inside], return_inverse=True)
        self.table = np.full((records.count, self.times.size), np.nan)
        """A row for each line, and a column for each date."""
        self.table[cells := (records.series[inside], places)] = 0
        np.add.at(self.table, cells, records.values[inside])
        self._names = [{folded_key(cell) for cell in key if cell != BLANK} for key in records.keys]
        self.covers = self._covers(records.keys)
        self.unmatched = [line for line, series in self.covers.items() if not series]
        self.lines_of: dict[Series, list[int]] = {each: [] for each in run.series}
        shares: Counter[Series] = Counter()
        for line, series in sorted(self.covers.items(), key=lambda each: len(each[1])):
            # A line that repeats the narrower ones under it is their subtotal, and is passed over.
            size, under = np.nansum(np.abs(self.table[line])), sum(shares[each] for each in series)
            for each in series if not under or size < LEAST_SHARE * under else ():
                self.lines_of[each].append(line)
                shares[each] += size / len(series)

    def _covers(self, keys: Sequence[tuple[Key, ...]]) -> dict[int, set[Series]]:
        """For each line with figures, its series. One with no values is there only for its budget."""
        records, series = self.run.records, self.run.series
        sold = {series[at] for at in np.unique(records.series[~np.isnan(records.values)]).tolist()}
        named: dict[tuple[int, Key], set[Series]] = {}
        for each, key in zip(series, keys, strict=False):
            for cell in enumerate(key):
                named.setdefault(cell, set()).add(each)
        return {
            line: sold.intersection(
                *([{series[line]}] if line < len(series) else []),
                *(named.get(cell, ()) for cell in enumerate(keys[line]) if cell[1] != BLANK),
            )
            for line in np.flatnonzero(~np.isnan(self.table).all(axis=1)).tolist()
        }

    def lines(self, subject: Series | Group) -> dict[int, int]:
        """The lines that add up to its budget, with their signs. A derived series may take its parts'."""
        if isinstance(subject, Series):
            own = {line: 1 for line in self.lines_of[subject] if len(self.covers[line]) == 1}
            parts = [] if own else [(self.lines(part), sign) for part, sign in subject.parts]
            is_whole = all(lines for lines, _ in parts)
            return own or {line: sign for lines, sign in parts for line in lines if is_whole}
        series, name = set(subject.series), folded(subject.name)
        near = {line for each in self.run.hierarchy.added(subject.series) for line in self.lines_of[each]}
        others = [line for line in self.unmatched if not subject.column or name in self._names[line]]
        return dict.fromkeys([*sorted(line for line in near if self.covers[line] <= series), *others], 1)

    def by_date(self, lines: dict[int, int]) -> Array:
        """The sum of some lines at each of the budget's dates; NaN where none has a figure."""
        table = self.table[list(lines)] * np.array(list(lines.values()))[:, None]
        return np.where(np.isnan(table).all(axis=0), np.nan, np.nansum(table, axis=0))


class Budgeted(Outlook):
    """A span's outlook beside any budget, each of whose periods lasts so many `months`."""

    def __init__(self, run: Run, span: Span, records: Records | None = None, months: int = 1) -> None:
        super().__init__(run, span)
        self.budget, self._months = Budget(run, records, span) if records else None, months or 1
        self._landings: dict[object, Landing] = {}
        step = run.window[0]
        self.splits_weeks = bool(
            records
            and step.unit == "week"
            and not self.is_rolled_up
            and np.ptp(span) < 360 * DAY
            and (months or not step.locate(records.times)[1].all())
        )
        """Whether its first and last weeks count in part, since four or five whole ones are not a month."""
        if self.splits_weeks:
            for series, part in Outlook(run, (span[0], span[1] + WEEK)).parts.items():
                if not part.forecast.history.is_level:
                    self.parts[series] = _split_weeks(part, span)

    def series_of(self, subject: Series | Group) -> list[Series]:
        """The series that its landing adds up."""
        return [subject] if isinstance(subject, Series) else self.run.hierarchy.added(subject.series)

    def _figure(self, subject: Series | Group, lines: dict[int, int]) -> float:
        """The sum of some lines over the span, or a level's average."""
        if not (self.budget and lines):
            return math.nan
        is_level = self.parts[self.series_of(subject)[0]].forecast.history.is_level
        return float((np.nanmean if is_level else np.nansum)(self.budget.by_date(lines)))

    def against_budget(self, subject: Series | Group) -> Landing:
        """The landing of a series or a group, with its budget for a target."""
        if (key := subject if isinstance(subject, Series) else subject[:2]) not in self._landings:
            target = self._figure(subject, self.budget.lines(subject) if self.budget else {})
            self._landings[key] = self.land(self.series_of(subject), target)
        return self._landings[key]

    def coverage(self, subject: Series | Group) -> tuple[int, int, float]:
        """How many of its series have no budget, how many lines have gaps, and the sum of unmatched lines."""
        if not (budget := self.budget):
            return 0, 0, 0
        lines, series = budget.lines(subject), self.series_of(subject)
        covered = {each for line in lines for each in budget.covers[line]}
        unbudgeted = len(set(series) - covered) if isinstance(subject, Group) else int(not lines)
        months, wanted = months_of(budget.times), round(np.ptp(self.span) / (30.4 * DAY * self._months))
        partial = sum(np.unique(months[~np.isnan(budget.table[line])]).size < wanted for line in lines)
        unmatched = self._figure(subject, {line: 1 for line in lines if not budget.covers[line]})
        return unbudgeted, partial, 0 if math.isnan(unmatched) else unmatched


def financial_year(run: Run, first_month: int | None) -> Span | None:
    """The year in which the forecast starts; None if the periods have no calendar."""
    step, end, _ = run.window
    if isinstance(step, RetailStep):
        month = _month_number(int(step.starts(np.array([end]))[0]))
        first = end - (month - first_month if first_month and step.season == 12 else end) % step.season
        start, stop = step.starts(np.array([first, first + step.season])).tolist()
        return start, stop
    is_dated = Periods(step).numbering in (None, YEARS)
    return month_around(int(step.times(np.array([end]))[0]), 12, first_month or 1) if is_dated else None


def outlooks(run: Run, year: Span, budget: Records | None) -> list[Budgeted]:
    """The year; then any part of it that is all the budget covers; then, for days or weeks, the month."""
    step, end, _ = run.window
    budget = budget and _dated(budget, year, step)
    if not (budget and ((year[0] <= budget.times) & (budget.times < year[1])).any()):
        return [Budgeted(run, year)]
    (start, stop), months = _reach(budget, year)
    if isinstance(step, RetailStep) and months:
        edges = step.starts(np.arange(end - step.season, end + step.season + 1))
        start, stop = (int(edges[np.abs(edges - each).argmin()]) for each in (start, stop))
    else:  # Only whole months, or whole quarters of quarterly data, can be compared.
        whole = math.gcd(Periods(step).months or 1, 12), _month_number(year[0])
        start = start if start <= year[0] else month_around(start - 1, *whole)[1]
        stop = stop if stop >= year[1] else month_around(stop, *whole)[0]
    start, stop = max(start, year[0]), min(stop, year[1])
    spans = [(start, stop)] * (start < stop)
    month = month_around(int(step.times(np.array([end]))[0]))
    # A budget by week has four or five figures in a month, which only data by week match.
    is_weekly = not months and np.diff(np.unique(budget.times)).min() >= WEEK
    has_months = months < 2 and (not is_weekly or step.unit == "week") and Periods(step).length(1) <= WEEK
    if has_months and start <= month[0] and month[1] <= stop:
        spans.append(month)
    found = [Budgeted(run, span, budget, months) for span in dict.fromkeys(spans)]
    return found if year in spans else [Budgeted(run, year), *found]
