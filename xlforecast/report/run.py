"""From a file's bytes to a run, and from a run to a workbook's or a CSV file's bytes.

run = run_file(content, "sales.csv", ReadOptions(), RunOptions(horizon=6))
workbook, table = workbook_bytes(run), csv_bytes(run)
"""

import codecs
import io
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace

from xlforecast.core.errors import InputError, UserError
from xlforecast.core.option_names import Option
from xlforecast.dated.forecasts import Progress, count_rows
from xlforecast.dated.histories import History
from xlforecast.dated.notes import worded
from xlforecast.parsing.short_names import short_names
from xlforecast.planning.options import RunOptions
from xlforecast.planning.run import prepare_run
from xlforecast.reading import ReadOptions, collector_paused, read_dataset
from xlforecast.reading.dataset import Dataset
from xlforecast.report.csv_file import write_csv
from xlforecast.report.file_run import File as File
from xlforecast.report.file_run import FileRun as FileRun
from xlforecast.report.messages import Say, say_carried, say_doubts, say_steps
from xlforecast.report.names import distinct_names, printable
from xlforecast.report.previous import carry_on, open_previous
from xlforecast.report.workbook import forecast_book
from xlforecast.report.workbook.report import Report
from xlforecast.report.workbook.tables import MOST_ROWS

_MANY_SERIES = 1000
"""From here on, writing the workbook takes long enough to mention."""


@dataclass(frozen=True)
class Observer:
    """How a front end follows the work. By default nothing is shown."""

    say: Say = lambda _line: None
    """Takes a line for the user, which may hold an `Option` to name."""
    progress: Callable[[str, int], AbstractContextManager[Progress | None]] = lambda _title, _count: (
        nullcontext()
    )
    """From a stage's title and its number of series, to a block within which they are counted off."""


_UNOBSERVED = Observer()


def _require_one(outcomes: Sequence[object], names: Sequence[str]) -> None:
    if all(isinstance(each, InputError) for each in outcomes):
        which = f'no series can be forecast. In "{short_names(names)[0]}", ' if len(outcomes) > 1 else ""
        raise UserError(printable(f"{which}{outcomes[0]}"))


def _require_room(rows: int) -> None:
    if rows > MOST_ROWS:
        problem = f"the forecasts have {rows:,} rows, and a sheet holds {MOST_ROWS:,}"
        raise UserError(f"{problem}: shorten {Option('horizon')}, or give {Option('output')} a .csv name")


def run_dataset(
    dataset: Dataset,
    options: RunOptions,
    observer: Observer = _UNOBSERVED,
    for_workbook: bool = False,
    *,
    previous: File | None = None,
) -> FileRun:
    """Forecast what was read from a file, unless no series can be forecast.

    If it is `for_workbook`, more forecasts than a sheet holds are refused before the work, and not after.
    `previous` is an earlier forecast workbook to carry on from.
    """
    earlier = open_previous(previous) if previous else None
    names, request = distinct_names(dataset.names), options.request()
    prepared = prepare_run(replace(dataset, names=names), options)
    _require_one(prepared.histories, names)
    if for_workbook:
        _require_room(count_rows(prepared.histories, request))
    for note, text in zip(prepared.notes, worded(prepared.notes), strict=True):
        observer.say(f"{'Doubt: ' * note.is_doubt}{text}.")
    for text in dataset.reconciled(prepared.histories, prepared.notes, options.aggregate):
        observer.say(f"{text}.")
    say_steps(prepared.histories, request, observer.say)
    with observer.progress(
        "Forecasting", sum(isinstance(each, History) for each in prepared.histories)
    ) as advance:
        made = prepared.forecast(advance)
    run = FileRun(made.records, made.options, made.series, made.notes)
    outcomes = [each.outcome for each in run.series]
    _require_one(outcomes, names)
    say_doubts(outcomes, names, observer.say)
    if earlier:
        say_carried(run := carry_on(run, earlier), observer.say)
    return run


def run_file(
    content: bytes,
    name: str,
    reading: ReadOptions,
    options: RunOptions,
    observer: Observer = _UNOBSERVED,
    *,
    budget: File | None = None,
    previous: File | None = None,
) -> FileRun:
    """Read a workbook or a CSV file, and forecast every series in it. `name` has no folder.

    The reader and the run both need aggregate, fill, step and year_starts, so either may be given them.
    `budget` is a file to compare with, and `previous` an earlier forecast workbook to carry on from.
    """
    shared = {
        each: getattr(reading, each) or getattr(options, each)
        for each in ("aggregate", "fill", "step", "year_starts")
    }
    dataset = read_dataset(content, name, replace(reading, **shared), budget)
    return run_dataset(dataset, replace(options, **shared), observer, previous=previous)


def workbook_bytes(run: FileRun, observer: Observer = _UNOBSERVED) -> bytes:
    """The forecast workbook. It needs the run's evaluation, which is made now if it has not been."""
    _require_room(sum(each.times.size for each in run.forecasts.values()) + len(run.failures))
    with observer.progress("Testing past forecasts", len(run.sample)) as advance:
        run.evaluation(advance)
    if len(run.series) >= _MANY_SERIES:
        observer.say("Writing the workbook.")
    with collector_paused():
        return forecast_book(Report(run)).content()


def csv_bytes(run: FileRun) -> bytes:
    """The forecasts as a CSV file, with the byte order mark by which Excel knows UTF-8."""
    file = io.BytesIO()
    file.write(codecs.BOM_UTF8)
    write_csv(file, run)
    return file.getvalue()
