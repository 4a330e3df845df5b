"""A workbook of release 0.2.0, whose Plan sheet had cells to type in, as a record with adjustments."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xlforecast.core.errors import InputError
from xlforecast.dated.options import read_ignore
from xlforecast.parsing.keys import folded
from xlforecast.planning.adjustments import Adjustment, Baseline, Cell, Plan
from xlforecast.planning.archive import RECENT, Record
from xlforecast.report.file_run import FileRun
from xlforecast.report.previous.opening import Grid, OldBook
from xlforecast.report.previous.typed import text_of
from xlforecast.report.workbook.names import DATA, FORECASTS, PLAN
from xlforecast.report.workbook.period_labels import PeriodLabels

_REASON = "Typed into the earlier Plan sheet"
_PERCENT, _EVERY = "Adjust by %", "Adjust every period by %"
_MOST_ACROSS, _MOST_DOWN = 53, 104
"""That release showed more periods than these in groups."""

Dated = dict[str, dict[Cell, list[Cell]]]
"""By name and by date, the cells that follow the date."""


def _table(grid: Grid, title: str) -> tuple[list[Cell], Grid]:
    """The header that has a title, and the rows below it, all of one length."""
    top = next((at for at, row in enumerate(grid) if title in row), len(grid))
    header, *rows = [[*row, *[None] * (len(grid[top]) - len(row))] for row in grid[top:]] or [[]]
    return header, rows


def _dated(grid: Grid) -> Dated:
    header, rows = _table(grid, "Date")
    found: Dated = {}
    for row in rows:
        at = header.index("Date")
        if isinstance(row[at + 1], float):
            name = text_of(row[0]) * (header[0] not in ("Date", "Period"))
            found.setdefault(name, {})[row[at]] = row[at + 1 :]
    return found


def _entries(grid: Grid) -> Iterator[tuple[str | None, str | None, Cell, Cell, Cell]]:
    """A series' name (None for all), a period's label (None for all), and its percentage, amount and plan."""
    header, rows = _table(grid, _PERCENT)
    if not header:
        return
    percent = header.index(_PERCENT)
    if "Line" not in header:
        every = next((row[1:] for row in grid if _EVERY in row), [])
        yield None, None, next(filter(None, every), None), None, None
        for row in (row for row in rows if row[0] not in (None, "Total", "Average")):
            yield "", text_of(row[0]), row[percent], row[percent + 1], row[percent + 2]
        return
    line, name = percent - 1, ""  # The names' column may be titled Line too.
    for at, row in enumerate(row for row in rows if row[line]):
        name = text_of(row[0]) or name
        is_total = at < 3 and name.startswith("Total of ") and name.endswith(" series")
        if row[line] == "Adjustment":
            yield None if is_total else name, None, row[percent], None, None
        for label, cell in () if is_total else list(zip(header, row, strict=False))[percent + 2 :]:
            amount, plan = (cell if row[line] == each else None for each in ("Adjustment", "Plan"))
            yield name, text_of(label), None, amount, plan


def read_record(book: OldBook, run: FileRun) -> Record:
    """The workbook's forecasts and what was typed. Its series are known only by their names."""
    labels, forecasts = PeriodLabels(step := run.window[0]), _dated(book.values[FORECASTS])
    times: dict[Cell, int] = {}
    for date in {date for each in forecasts.values() for date in each}:
        with suppress(InputError, ValueError):
            ((times[date], _),) = read_ignore([[date]])
    if not times:
        raise book.damaged(f"its {FORECASTS} sheet has no forecasts")
    periods = dict(zip(times, labels.containing(np.array(list(times.values()))).tolist(), strict=True))
    windows = [sorted(periods[date] for date in each if date in periods) for each in forecasts.values()]
    usual = list(max((count, each) for each, count in Counter(map(tuple, windows)).items())[1])
    if not usual or usual != list(range(usual[0], usual[0] + len(usual))):
        raise book.other_data(f"its periods are not {step.unit}s")
    first, count, names = usual[0], len(usual), list(forecasts)
    figures, recent = np.full((3, len(names), count), np.nan), np.full((len(names), RECENT), np.nan)
    past = _dated(book.values.get(DATA, []))
    dates = labels.cells(step.times(np.arange(first - RECENT, first)))
    for row, (name, own) in enumerate(zip(names, windows, strict=True)):
        for date in forecasts[name].keys() & periods.keys() if own == usual else ():
            cells = forecasts[name][date]
            figures[:, row, periods[date] - first] = [
                each if isinstance(each, float) else np.nan for each in cells[:3]
            ]
        recent[row] = [past.get(name, {}).get(date, [np.nan])[0] for date in dates]  # type: ignore[arg-type]
    today = {folded(name): at for at, name in enumerate(run.records.names)}
    today |= {"": 0} if len(run.series) == 1 else {}

    def cells_of(name: str) -> Mapping[str, str]:
        at = today.get(folded(name))
        parts: Sequence[str] = name.split(" / ", len(run.key_titles) - 1)
        found = parts if at is None else [cells[at] for cells in run.columns.values()]
        return dict(zip(run.record.key_titles, [*found, *[""] * len(run.key_titles)], strict=False))

    keys, ahead = list(map(cells_of, names)), step.times(np.arange(first, first + count))
    columns = {title: [each[title] for each in keys] for title in run.record.key_titles}
    baseline = Baseline(columns, labels.extents(ahead), figures[0], np.asarray(~(recent < 0).any(axis=1)), {})
    grid = book.values[PLAN]
    levels = {run.rows[series] for series, each in run.forecasts.items() if each.history.is_level}
    is_across = any("Line" in row for row in grid[:20])
    groups = dict(labels.groups(first, count, _MOST_ACROSS if is_across else _MOST_DOWN))
    adjustments, shown, rows = [], [], {name: row for row, name in enumerate(names)}
    for owner, label, percent, amount, planned in (
        each for each in _entries(grid) if each[2:] != (None,) * 3
    ):
        owner = names[windows.index(usual)] if owner == "" else owner  # Only one series is current.
        leads = groups.get(label) if label else slice(0, count)
        start, end = (
            baseline.extents[[0, 1], [leads.start, leads.stop - 1]].tolist() if leads else (label, label)
        )
        spread = leads.stop - leads.start if leads and today.get(folded(owner or "")) not in levels else 1
        named = {} if owner is None else {title: cell for title, cell in cells_of(owner).items() if cell}
        each = Adjustment(named, start, end, percent, reason=_REASON)
        if percent or amount:
            adjustments.append(each._replace(amount=amount / spread if isinstance(amount, float) else amount))
        if leads and owner in rows and isinstance(planned, float):
            shown.append((each._replace(percent=None), planned / spread, rows[owner], leads))
    # A plan that its own percentages and amounts do not give was typed over. That release had no floor.
    made = Plan(replace(baseline, never_negative=np.zeros(len(names), dtype=bool)), adjustments).figures
    for each, planned, row, leads in shown:
        if not np.isclose(made[row, leads].mean(), planned):
            adjustments.append(each._replace(set_to=planned))
    return Record(Plan(baseline, adjustments), run.record.key_titles, step.unit, ahead, figures[1:], recent)
