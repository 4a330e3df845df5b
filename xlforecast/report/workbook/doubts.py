"""The reasons for distrust that could change a decision, each said once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum

from xlforecast.core.notes import ModelNote, Note
from xlforecast.planning.doubts import beaten_by_naive, poor_record, series_doubts
from xlforecast.report.workbook.report import MOST_LISTED, Report, ReportedSeries

_LEAST_SHARE = 0.02
"""A doubt about less of a total than this is left to the table of all series."""
_MOST_RAISED = 5
_MOST_NAMED = 3


class _SharedNote(Enum):
    """Doubts without each series' own example, so that several series can share a line."""

    YEARLY_DIPS = "the same days dip each year: if they are holidays, give the holidays option"


def doubts_about(series: ReportedSeries) -> list[str]:
    """One series' doubts, in words."""
    return series.said(series_doubts(series.first, series.holdout))


def _without_example(note: Note) -> Note:
    return replace(note, kind=_SharedNote.YEARLY_DIPS) if note.kind is ModelNote.YEARLY_DIPS else note


def _named(titles: list[str], text: str) -> str:
    """A sentence about some series."""
    more = len(titles) - _MOST_NAMED
    return ", ".join(titles[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0) + f": {text}."


def each_once(
    series: Sequence[ReportedSeries], texts: Callable[[ReportedSeries], list[str]], with_names: bool
) -> list[str]:
    """What there is to say of some series, in a sentence for all those that share it."""
    shared: dict[str, list[str]] = {}
    for each in series:
        for text in texts(each):
            shared.setdefault(text, []).append(each.title)
    return [_named(titles, text) if with_names else f"{text}." for text, titles in shared.items()]


def raised_doubts(report: Report, table: str) -> list[str]:
    """The first page's doubts, weightiest first. `table` is the sheet that has any others."""
    notes = [note for note in report.run.notes if note.is_doubt]
    if report.main.holdout and not report.main.is_level:
        notes += poor_record(report.main.holdout)
    raised = [f"{text}." for text in report.main.said(notes)]
    if not report.several:
        return raised + [f"{doubt}." for doubt in doubts_about(report.main)]
    shared: dict[str, list[ReportedSeries]] = {}
    for each in report.ranked:
        for doubt in each.said(list(map(_without_example, series_doubts(each.first, each.holdout)))):
            shared.setdefault(doubt, []).append(each)
    if report.total:
        for doubt in report.total.said(beaten_by_naive(report.total.holdout)):
            raised.append(f"{doubt}.")
            shared.pop(doubt, None)
    weights = {doubt: sum(each.size for each in series) for doubt, series in shared.items()}
    least = _LEAST_SHARE * report.total.size if report.total and len(report.run.series) > MOST_LISTED else 0
    failed: dict[str, list[str]] = {}
    for _, title, why in report.failures:
        failed.setdefault(f"Not forecast: {why}", []).append(title)
    weighty = [
        doubt for doubt in sorted(shared, key=lambda doubt: -weights[doubt]) if weights[doubt] >= least
    ]
    found = failed | {doubt: [each.title for each in shared[doubt]] for doubt in weighty}
    shown = list(found)[: None if report.lists_all else _MOST_RAISED]
    raised += [_named(found[doubt], doubt) for doubt in shown]
    if more := len(found) - len(shown):
        raised.append(f"The {table} sheet has {more:,} more.")
    return raised
