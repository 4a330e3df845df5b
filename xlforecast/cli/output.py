"""Forecasting a dataset into a file, or onto standard output."""

import sys
from pathlib import Path

from xlforecast.cli.inputs import read_bytes
from xlforecast.cli.progress import progress
from xlforecast.cli.target import check_target, is_workbook, save_workbook
from xlforecast.core.errors import UserError
from xlforecast.files import write_whole
from xlforecast.planning.options import RunOptions
from xlforecast.reading.dataset import Dataset
from xlforecast.report.csv_file import write_csv
from xlforecast.report.file_run import File
from xlforecast.report.messages import Say, say_carried
from xlforecast.report.previous import NotOurs, OldBook, OtherData, carry_on, open_previous
from xlforecast.report.run import Observer, csv_bytes, run_dataset, workbook_bytes


def _in_output(output: Path | None, is_needed: bool, say: Say) -> OldBook | None:
    """The workbook that is about to be replaced, if it is ours. If it `is_needed`, it must be whole."""
    if not (output and is_workbook(output) and output.exists()):
        return None
    try:
        return open_previous(File(output.read_bytes(), output.name))
    except UserError as error:
        if is_needed and not isinstance(error, NotOurs):
            raise
        if is_needed:
            say(f"{output.name} cannot be read as a forecast workbook, so nothing is carried on.")
        return None


def write_forecast(
    dataset: Dataset,
    options: RunOptions,
    output: Path | None,
    say: Say,
    source: Path,
    previous: Path | None = None,
    fresh: bool = False,
) -> None:
    """Forecast every series into a .xlsx or .csv file, or as CSV on standard output if `output` is None.

    Unless it is `fresh`, it carries on from `previous`, or else from an output that has the same data.
    """
    if output is not None:
        check_target(output, source)
    named = open_previous(File(read_bytes(previous), previous.name)) if previous else None
    is_same = bool(previous and output and output.exists() and output.samefile(previous))
    replaced = named if is_same else _in_output(output, is_needed=not (named or fresh), say=say)
    observer = Observer(say, progress)
    run = run_dataset(dataset, options, observer, for_workbook=output is not None and is_workbook(output))
    if earlier := None if fresh else named or replaced:
        try:
            say_carried(run := carry_on(run, earlier), say)
        except OtherData as error:
            if named:
                raise UserError(f"{error}: name another workbook, or leave out --previous") from None
            say(f"{error}, so nothing is carried on.")
    if named and named.is_edited and not is_same:
        say(f"Anything else that was typed in {named.name}, such as notes or sheets, stays only there.")
    drops_history = bool(replaced and replaced.holds_history and not (run.previous and earlier is replaced))
    if output is None:
        sys.stdout.flush()
        write_csv(sys.stdout.buffer, run)
        sys.stdout.buffer.flush()
        return
    if is_workbook(output):
        save_workbook(workbook_bytes(run, observer), output, source, say, drops_history)
    else:
        write_whole(output, csv_bytes(run))
    say(f"Wrote {output}")
