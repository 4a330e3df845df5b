"""A file's run, with what only a file has: groups, a budget, lead times and an earlier workbook."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from xlforecast.core.errors import InputError
from xlforecast.parsing.keys import key_text
from xlforecast.planning.adjustments import Adjustment, Plan
from xlforecast.planning.archive import Record, record_of
from xlforecast.planning.budget import Budgeted, financial_year, outlooks
from xlforecast.planning.groups import Group, find_groups
from xlforecast.planning.periods import Periods
from xlforecast.planning.run import ForecastRun
from xlforecast.planning.scorecard import Scorecard
from xlforecast.reading.dataset import Dataset
from xlforecast.report.names import distinct_names, printable

ADJUSTMENT_TITLES = ("From", "To", "Percent", "Amount", "Set to", "Reason")
STATUS = "Status"


class File(NamedTuple):
    """One of the user's files. The name has no folder."""

    content: bytes
    name: str


class Previous(NamedTuple):
    """What is carried on from an earlier workbook."""

    name: str
    adjustments: Sequence[Adjustment]
    records: Sequence[Record]
    """The workbook's own run is last, with the plan as the user left it."""


@dataclass(frozen=True, eq=False)
class FileRun(ForecastRun[Dataset]):
    """A run whose `records` also say how the file was read."""

    previous: Previous | None = None

    @cached_property
    def columns(self) -> Mapping[str, Sequence[str]]:
        """The dataset's columns as the sheets show them."""
        found = self.records.columns
        taken = (*ADJUSTMENT_TITLES, STATUS)  # A route may have key columns called From and To.
        titles = distinct_names([*taken, *found])[len(taken) :]
        return {
            title: [printable(key_text(cell)) for cell in cells]
            for title, cells in zip(titles, found.values(), strict=True)
        }

    @cached_property
    def subtotals(self) -> Sequence[Group]:
        """The total, if there is one, and every group whose actuals count in it."""
        given = dict.fromkeys([*self.key_titles, *self.records.groups.titles])
        columns = zip(given, self.columns.items(), strict=True)
        return find_groups(self, dict(each for title, each in columns if title in self.records.groups.titles))

    @cached_property
    def groups(self) -> Sequence[Group]:
        """Those of the `subtotals` that have a forecast."""
        return [each for each in self.subtotals if each.members]

    @cached_property
    def record(self) -> Record:
        """The forecasts on their common dates, and the plan that the adjustments make of them."""
        record = record_of(self, self.columns, list(self.columns)[: len(self.key_titles)])
        return replace(
            record, plan=Plan(record.plan.baseline, self.previous.adjustments if self.previous else ())
        )

    @cached_property
    def scorecard(self) -> Scorecard:
        """The earlier runs against what has happened. A first run has no `pasts`."""
        return Scorecard(self, self.record, self.previous.records if self.previous else ())

    @cached_property
    def outlooks(self) -> Sequence[Budgeted] | InputError:
        """The landings that a budget or a financial year calls for, or why there can be none."""
        dataset = self.records
        first_month = dataset.year_starts if self.options.year_starts or dataset.year_starts > 1 else None
        if not (dataset.budget or first_month):
            return []
        if not (year := financial_year(self, first_month)):
            return InputError("the periods are numbered, and have no calendar")
        try:
            return outlooks(self, year, dataset.budget)
        except InputError as error:
            return error

    @property
    def outlook(self) -> Budgeted | None:
        """The year's outlook or, if the budget stops part of the way through the rest of it, that part's."""
        found = [] if isinstance(self.outlooks, InputError) else self.outlooks
        return next((each for each in found if each.budget and not each.is_over), found[0] if found else None)

    @property
    def lead_times(self) -> Sequence[float] | None:
        """Each series' lead time in periods, or NaN; None if the user gave none."""
        if self.records.lead_times is not None:
            return list(
                (self.records.lead_times * Periods(self.window[0]).per(self.records.lead_unit)).tolist()
            )
        lead = self.options.lead_time
        return None if lead is None or math.isnan(lead) else [lead] * len(self.series)
