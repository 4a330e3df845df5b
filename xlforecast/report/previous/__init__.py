"""Carrying on from an earlier forecast workbook: its adjustments, and its runs' forecasts and plans."""

from dataclasses import replace

import numpy as np

from xlforecast.core.option_names import Option
from xlforecast.planning.adjustments import Adjustment, Plan
from xlforecast.planning.archive import RECENT, Record, actuals
from xlforecast.planning.periods import Periods
from xlforecast.report.file_run import FileRun, Previous
from xlforecast.report.previous import release_0_2, typed
from xlforecast.report.previous.opening import NotOurs, OldBook, OtherData, open_previous

__all__ = ["NotOurs", "OldBook", "OtherData", "carry_on", "open_previous"]

_LIKE, _FEWEST_LIKE = 0.2, 1 / 3
"""Data are the same if this share of their recent values is within 20%, which allows for restatement."""


def _renamed(each: Adjustment, titles: dict[str, str]) -> Adjustment:
    return each._replace(keys={titles.get(title, title): cell for title, cell in each.keys.items()})


def _retitled(record: Record, titles: dict[str, str]) -> Record:
    plan = record.plan
    columns = {titles.get(title, title): cells for title, cells in plan.baseline.columns.items()}
    plan = Plan(
        replace(plan.baseline, columns=columns), [_renamed(each, titles) for each in plan.adjustments]
    )
    return replace(record, plan=plan, key_titles=[titles.get(title, title) for title in record.key_titles])


def _new_titles(last: Record, now: Record) -> dict[str, str]:
    """Columns pair up by title, whatever its case. Key columns that have been renamed pair up in order."""
    spelt = {title.casefold(): title for title in now.plan.baseline.columns}
    titles = {old: spelt[old.casefold()] for old in last.plan.baseline.columns if old.casefold() in spelt}
    spare = [title for title in now.key_titles if title not in titles.values()]
    return titles | dict(zip((old for old in last.key_titles if old not in titles), spare, strict=False))


def _difference(run: FileRun, last: Record) -> str:
    """Why a record is not of this run's data, or ""."""
    now, (step, _, _) = run.record, run.window
    if last.unit != now.unit:
        return f"it is in {last.unit}s and these data are in {now.unit}s (see {Option('step')})"
    if not (known := (rows := now.rows_in(last)) >= 0).any():
        return f"it has none of these series (see {Option('key')})"
    start = int(Periods(step).containing(last.times[:1])[0])
    ours, theirs = actuals(run, start - RECENT, start)[known], last.recent[rows[known]]
    sizes = np.maximum(np.abs(ours), np.abs(theirs))
    alike = (np.abs(ours - theirs) <= _LIKE * sizes)[sizes > 0]
    return "its past figures are not these data's" * bool(alike.size and alike.mean() < _FEWEST_LIKE)


def carry_on(run: FileRun, book: OldBook) -> FileRun:
    """The run with an earlier workbook's adjustments and records. Raises `OtherData` if they do not fit."""
    records = [*book.records] or [release_0_2.read_record(book, run)]
    titles = _new_titles(records[-1], run.record)
    if difference := _difference(run, _retitled(records[-1], titles)):
        raise book.other_data(difference)
    if book.records:
        records[-1] = replace(records[-1], plan=typed.edited_plan(book, records[-1], run))
    records = [_retitled(each, titles) for each in records]
    adjustments = records[-1].plan.adjustments
    if len(run.series) == records[-1].count == 1:  # A lone series may have changed its name.
        known = records[-1].plan.baseline
        adjustments = [
            each._replace(keys={title: run.columns[title][0] for title in each.keys if title in run.columns})
            if known.matching(each).any()
            else each
            for each in adjustments
        ]
    return replace(run, previous=Previous(book.name, adjustments, records))
