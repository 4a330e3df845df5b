"""ForecastRun, and the making of one from dated records and options."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

from xlforecast.core.errors import InputError
from xlforecast.core.notes import Note
from xlforecast.dated.doubts import one_off
from xlforecast.dated.forecasts import DatedForecast, Progress, Request, forecast_histories
from xlforecast.dated.histories import History, histories
from xlforecast.dated.records import SERIES, Records
from xlforecast.planning.aggregates import Aggregate
from xlforecast.planning.comparison import Comparison, comparison
from xlforecast.planning.derived import with_derived
from xlforecast.planning.doubts import horizon_doubts
from xlforecast.planning.evaluation import Evaluation, evaluate, sample_of
from xlforecast.planning.hierarchy import Hierarchy, find_hierarchy
from xlforecast.planning.options import RunOptions
from xlforecast.planning.preparation import marked, prepare
from xlforecast.planning.series import Series, Window, window

Source = TypeVar("Source", bound=Records, covariant=True)
"""The kind of records that a run was made from. A file's also say how it was read."""
Given = TypeVar("Given", bound=Records)


@dataclass(frozen=True, eq=False)
class ForecastRun(Generic[Source]):
    """The forecasts of one table. Whatever follows from them is worked out when it is first asked for."""

    records: Source
    options: RunOptions
    series: tuple[Series, ...]
    """In the data's order."""
    notes: tuple[Note, ...]
    """What was done to the data as a whole."""
    _evaluations: list[Evaluation] = field(default_factory=list, init=False, repr=False)

    @property
    def key_titles(self) -> Sequence[str]:
        """The title of each key column."""
        return self.records.key_titles

    @cached_property
    def request(self) -> Request:
        """The checked options that say what was forecast."""
        return self.options.request()

    @cached_property
    def rows(self) -> Mapping[Series, int]:
        """Each series' place in the data's order."""
        return {each: row for row, each in enumerate(self.series)}

    @cached_property
    def forecasts(self) -> Mapping[Series, DatedForecast]:
        """The series that could be forecast."""
        return {each: each.outcome for each in self.series if isinstance(each.outcome, DatedForecast)}

    @cached_property
    def failures(self) -> Mapping[Series, InputError]:
        """The other series."""
        return {each: each.outcome for each in self.series if isinstance(each.outcome, InputError)}

    @property
    def histories(self) -> list[History | InputError]:
        """Each series' history, or why it has no forecast."""
        return [self.failures.get(each) or self.forecasts[each].history for each in self.series]

    @cached_property
    def hierarchy(self) -> Hierarchy:
        """Which series add up to a total, and why any others do not."""
        return find_hierarchy(self.series, self.records)

    @property
    def window(self) -> Window:
        """The periods that most series are forecast for."""
        return window(self.forecasts[self.hierarchy.members[0]])

    def reaching(self, horizon: int) -> "ForecastRun[Source]":
        """This run or, if it is shorter than so many periods, the same series forecast that far."""
        if all(each.times.size >= horizon for each in self.forecasts.values()):
            return self
        return PreparedRun(
            self.records, replace(self.options, horizon=horizon), self.histories, ()
        ).forecast()

    @cached_property
    def _comparisons(self) -> Mapping[Window, Comparison]:
        by_length = sorted(self.forecasts.values(), key=lambda each: each.history.values.size)
        longest = {window(each): each for each in by_length}
        return {dates: comparison(each, each.history.values.size) for dates, each in longest.items()}

    def aggregate(self, series: Iterable[Series]) -> Aggregate:
        """The sum of some series whose forecasts have the same dates, such as the hierarchy's members."""
        members = tuple(self.forecasts[each] for each in series)
        if len({(window(each), each.history.is_level) for each in members}) != 1:
            raise ValueError("only series of one kind whose forecasts have the same dates can be added up")
        return Aggregate(members, self._comparisons[window(members[0])])

    @cached_property
    def singles(self) -> Mapping[Series, Aggregate]:
        """Each forecast series by itself."""
        return {each: self.aggregate([each]) for each in self.forecasts}

    def largest_first(self, series: Iterable[Series]) -> list[Series]:
        """Forecast series in order of size. A one-off, such as a loan, comes last however large it was."""
        return sorted(
            series,
            key=lambda each: (
                one_off(self.forecasts[each].history.values) is not None,
                -self.singles[each].size,
            ),
        )

    @cached_property
    def total(self) -> Aggregate | None:
        """The sum of the hierarchy's members, if they add up."""
        return (
            self.aggregate(self.largest_first(self.hierarchy.members)) if self.hierarchy.has_total else None
        )

    @cached_property
    def ranked(self) -> Sequence[Series]:
        """The forecast series, members first. Separate columns with no total keep their order."""
        members = self.hierarchy.members
        others = self.largest_first(each for each in self.hierarchy.excluded if each in self.forecasts)
        return (*(self.largest_first(members) if self.is_ranked_by_size else members), *others)

    @property
    def is_ranked_by_size(self) -> bool:
        """Whether the members' sizes can be compared. A statement with derived rows keeps its order."""
        is_keyed = any(title != SERIES for title in self.key_titles)
        return self.hierarchy.has_total or (is_keyed and not any(each.parts for each in self.series))

    @cached_property
    def sample(self) -> Sequence[Series]:
        """The series that the evaluation covers: in a large table, the first in rank."""
        count = len(self.hierarchy.members)
        return sample_of(self.ranked[:count], self.ranked[count:], self.forecasts)

    def evaluation(self, progress: Progress | None = None) -> Evaluation:
        """The rolling-origin evaluation. It is made once, and takes about four times as long as the run."""
        if not self._evaluations:
            sample = {each: self.singles[each] for each in self.sample}
            added = self.hierarchy.members if self.total else ()
            self._evaluations.append(evaluate(sample, added, self.request, progress, self.options.workers))
        return self._evaluations[0]


@dataclass(frozen=True, eq=False)
class PreparedRun(Generic[Source]):
    """A run before its forecasts, for a caller that wants to check or announce the work first."""

    records: Source
    options: RunOptions
    histories: Sequence[History | InputError]
    notes: tuple[Note, ...]

    def forecast(self, progress: Progress | None = None) -> ForecastRun[Source]:
        """Forecast every series. One that cannot be forecast keeps its error, and stops no other."""
        records, request = self.records, self.options.request()
        outcomes = forecast_histories(self.histories, request, progress, self.options.workers)
        for at, each in enumerate(outcomes):
            if isinstance(each, DatedForecast) and (doubts := horizon_doubts(request.horizon, each)):
                outcomes[at] = replace(each, notes=(*doubts, *each.notes))
        series = [Series(*each) for each in zip(records.names, records.keys, outcomes, strict=True)]
        return ForecastRun(records, self.options, with_derived(series), self.notes)


def prepare_run(records: Given, options: RunOptions) -> PreparedRun[Given]:
    """Space each series evenly."""
    series, notes = (
        (histories(records, options.aggregate, options.fill), [])
        if options.as_given
        else prepare(records, options.step, options.aggregate, options.fill)
    )
    return PreparedRun(records, options, marked(records, series, options), tuple(notes))


def make_run(records: Given, options: RunOptions, progress: Progress | None = None) -> ForecastRun[Given]:
    """Forecast every series in some dated records."""
    return prepare_run(records, options).forecast(progress)
