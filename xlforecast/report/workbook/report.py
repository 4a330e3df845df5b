"""A run as the sheets show it: with titles, number formats, and a choice of the series to print."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xlforecast.core.notes import ModelNote, Note, counted, sentences
from xlforecast.core.option_names import name_options
from xlforecast.dated.notes import DataNote
from xlforecast.parsing.short_names import short_names
from xlforecast.planning.aggregates import Aggregate
from xlforecast.planning.evaluation import Evaluation, Holdout
from xlforecast.planning.series import Series
from xlforecast.report.file_run import FileRun
from xlforecast.report.workbook.number_formats import Figures, figures, short
from xlforecast.report.workbook.period_labels import PeriodGroup, PeriodLabels

MOST_LISTED = 10
"""Series on a printed page."""
_SAID_FOR_ALL = (ModelNote.BORROWED, DataNote.ROLLED_UP)


@dataclass(frozen=True, eq=False)
class ReportedSeries(Aggregate):
    """One series or a total, with what the sheets need to show it."""

    name: str
    title: str
    """The name, short enough for a heading."""
    is_percent: bool = False
    """Whether the file wrote it as percentages."""
    holdout: Holdout | None = None

    @property
    def labels(self) -> PeriodLabels:
        """How its periods are named."""
        return PeriodLabels(self.first.history.step)

    @property
    def earlier_words(self) -> str:
        """When the periods that it is compared with were, such as "a year earlier"."""
        lag = self.comparison.lag
        return f"{self.labels.duration(lag) if lag else 'a year'} earlier"

    @property
    def done(self) -> list[str]:
        """What was joined, filled or set aside, where that is no cause for doubt."""
        notes = self.first.notes
        return self.said([note for note in notes if not note.is_doubt and note.kind not in _SAID_FOR_ALL])

    def period_rows(self, most: int) -> tuple[str, list[PeriodGroup], str | None]:
        """For a table of at most so many rows: its first column's title, its rows, and any total's label."""
        labels, count = self.labels, self.forecast.size
        groups = labels.groups(self.first.history.end, count, most)
        title = labels.step.unit.capitalize() if len(groups) == count else "Period"
        whole = f"{'Average' if self.is_level else 'Total'} of {labels.periods(count)}"
        return title, groups, whole if len(groups) > 1 else None

    def figures(self, amounts: Iterable[float], largest: float = 0) -> Figures:
        """The way to show some of its figures."""
        return figures(amounts, largest, self.is_percent)

    def said(self, notes: Sequence[Note]) -> list[str]:
        """Notes as sentences, with periods named as elsewhere in the workbook."""
        return [text[0].upper() + text[1:] for text in map(name_options, sentences(notes, self.labels.words))]


class Report:
    """All the series of one file's run."""

    def __init__(self, run: FileRun, evaluation: Evaluation | None = None) -> None:
        """The page gives an empty `evaluation` at first, so as not to wait for the run's own."""
        dataset, evaluation = run.records, evaluation or run.evaluation()
        self.run, self.dataset, self.request = run, dataset, run.request
        self.several = len(run.series) > 1
        self.key_title, self.value_title = short(dataset.key_title, 30), short(dataset.value_title, 40)
        titles = short_names(dataset.names, 44) if self.several else [self.value_title]
        self.shown: dict[Series, ReportedSeries] = {}
        """Each series that has a forecast, in the file's order."""
        self.failures: list[tuple[str, str, str]] = []
        """The name and title of each other series, and why it has none."""
        for at, (each, name, title) in enumerate(zip(run.series, dataset.names, titles, strict=True)):
            if single := run.singles.get(each):
                is_percent, holdout = at in dataset.percentages, evaluation.holdouts.get(each)
                self.shown[each] = ReportedSeries(
                    single.members, single.comparison, name, title, is_percent, holdout
                )
            else:
                self.failures.append((name, title, name_options(str(each.outcome))))
        self.series = list(self.shown.values())
        self.ranked = [self.shown[each] for each in run.ranked]
        """The current series, then the others."""
        count = len(run.hierarchy.members)
        self.current = self.ranked[:count]
        """The hierarchy's members. Their forecasts have the same dates, and so can share a table."""
        self.are_levels = all(each.is_level for each in self.series)
        self.are_percent = all(each.is_percent for each in self.series)
        self.counted = f"{count:,}" + f" of the {len(run.series):,}" * (count < len(run.series)) + " series"
        """How many series are current, such as "2 of the 3 series"."""
        self.total = (
            self.added(self.current, f"Total of {self.counted}", evaluation.total) if run.total else None
        )
        self.order = "largest" if run.is_ranked_by_size else "first"
        self.main = self.total or self.current[0]
        """What the first page is about."""
        self.tested = [self.shown[each] for each in evaluation.in_total]
        """The series behind the total's held-out error."""

    @property
    def listed(self) -> list[ReportedSeries]:
        """The series that the printed pages name."""
        return self.current[:MOST_LISTED]

    @property
    def lists_all(self) -> bool:
        """Whether those are all the series in the file."""
        return len(self.listed) == len(self.run.series)

    @property
    def extent(self) -> str:
        """Such as "3 series over 36 months, Jan 2023 to Dec 2025"."""
        history = min((each.first.history for each in self.current), key=lambda each: each.first)
        periods = f"{counted(history.values.size, history.step.unit)}, {self.main.labels.span(history.times)}"
        return f"{len(self.run.series):,} series over " * self.several + periods

    @property
    def done(self) -> list[str]:
        """What was done to the data as a whole."""
        return self.main.said([note for note in self.run.notes if not note.is_doubt])

    @property
    def reconciliation(self) -> list[str]:
        """How the file's rows and their sum came to be the histories."""
        return self.dataset.reconciled(self.run.histories, self.run.notes, self.run.options.aggregate)

    @property
    def chance(self) -> str:
        """The intervals' level, such as "95%"."""
        return f"{self.request.level * 100:.10g}%"

    @property
    def date_format(self) -> str:
        """A format that suits every series' dates."""
        return max(sorted(labels.format for labels in {each.labels for each in self.series}), key=len)

    def added(
        self, series: Sequence[ReportedSeries], name: str, holdout: Holdout | None = None
    ) -> ReportedSeries:
        """The total of some of the current series."""
        members = tuple(each.first for each in series)
        return ReportedSeries(members, series[0].comparison, name, name, holdout=holdout)

    def largest(self, count: int) -> list[ReportedSeries]:
        """So many of the current series and, if they add up, the total of the rest."""
        rest = self.current[count:] if self.total else []
        if len(rest) > 1:
            rest = [self.added(rest, f"The other {len(rest):,} series")]
        return self.current[:count] + rest
