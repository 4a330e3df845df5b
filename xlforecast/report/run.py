"""From a dataset to a forecast workbook or CSV, on the same code as FORECASTTABLE."""

import codecs
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlforecast.core.errors import InputError, UserError
from xlforecast.core.notes import Note
from xlforecast.dated.forecasts import DatedForecast, Request, Span, count_rows, forecast_histories
from xlforecast.dated.histories import History
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.notes import worded
from xlforecast.files import whole_file
from xlforecast.parsing.short_names import short_names
from xlforecast.reading import collector_paused
from xlforecast.reading.dataset import Dataset
from xlforecast.report.csv_file import printable, write_csv
from xlforecast.report.messages import Say, say_doubts, say_steps
from xlforecast.report.preparation import distinct_names, prepare
from xlforecast.report.progress import progress
from xlforecast.report.target import check_target, is_workbook, save_workbook
from xlforecast.report.workbook import forecast_book
from xlforecast.report.workbook.report import Report
from xlforecast.report.workbook.tables import MOST_ROWS

_MANY_SERIES = 1000
"""From here on, writing the workbook takes long enough to mention."""


@dataclass(frozen=True)
class Settings:
    """The user's options. The data settle whatever is None."""

    horizon: int | None = None
    level: float = 0.95
    period: int | None = None
    aggregate: str | None = None
    fill: str | None = None
    step: str | None = None
    holidays: Holidays | None = None
    ignore: tuple[Span, ...] = ()
    workers: int = 1
    """How many processes may share the forecasting."""

    def request(self) -> Request:
        """The options that say what to forecast, checked."""
        return Request(self.horizon, self.level, self.period, self.holidays, self.ignore)


def _require_one(outcomes: Sequence[object], names: Sequence[str]) -> None:
    if all(isinstance(each, InputError) for each in outcomes):
        which = f'no series can be forecast. In "{short_names(names)[0]}", ' if len(outcomes) > 1 else ""
        raise UserError(printable(f"{which}{outcomes[0]}"))


def _forecast(
    series: Sequence[History | InputError], request: Request, names: Sequence[str], say: Say, workers: int
) -> list[DatedForecast | InputError]:
    say_steps(series, request, say)
    with progress("Forecasting", sum(isinstance(each, History) for each in series)) as advance:
        outcomes = forecast_histories(series, request, advance, workers)
    _require_one(outcomes, names)
    say_doubts(outcomes, names, say)
    return outcomes


def _write_workbook(
    dataset: Dataset,
    settings: Settings,
    outcomes: Sequence[DatedForecast | InputError],
    notes: Sequence[Note],
    output: Path,
    say: Say,
    source: Path,
) -> None:
    report = Report(dataset, settings.request(), outcomes, notes)
    with progress("Testing on held-out data", len(report.sample)) as advance:
        report.test(advance, settings.workers)
    if len(outcomes) >= _MANY_SERIES:
        say("Writing the workbook.")
    with collector_paused():
        content = forecast_book(report).content()
    save_workbook(content, output, source, say)


def write_forecast(dataset: Dataset, settings: Settings, output: Path | None, say: Say, source: Path) -> None:
    """Forecast every series into a .xlsx or .csv file, or as CSV on standard output if `output` is None."""
    request = settings.request()
    if output is not None:
        check_target(output, source)
    dataset = replace(dataset, names=distinct_names(dataset.names))
    series, notes = prepare(dataset, settings.step, settings.aggregate, settings.fill)
    _require_one(series, dataset.names)
    if output and is_workbook(output) and (rows := count_rows(series, request)) > MOST_ROWS:
        problem = f"the forecasts have {rows:,} rows, and a sheet holds {MOST_ROWS:,}"
        raise UserError(f"{problem}: shorten --horizon, or give -o a .csv name")
    for text in worded(notes):
        say(f"{text}.")
    outcomes = _forecast(series, request, dataset.names, say, settings.workers)
    if output is None:
        sys.stdout.flush()
        write_csv(sys.stdout.buffer, dataset.names, outcomes, dataset.numbering)
        sys.stdout.buffer.flush()
        return
    if is_workbook(output):
        _write_workbook(dataset, settings, outcomes, notes, output, say, source)
    else:
        with whole_file(output) as file:
            file.write(codecs.BOM_UTF8)  # Without it, Excel takes the file for the local code page.
            write_csv(file, dataset.names, outcomes, dataset.numbering)
    say(f"Wrote {output}")
