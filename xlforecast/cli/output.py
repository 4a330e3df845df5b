"""Forecasting a dataset into a file, or onto standard output."""

import sys
from pathlib import Path

from xlforecast.cli.progress import progress
from xlforecast.cli.target import check_target, is_workbook, save_workbook
from xlforecast.files import write_whole
from xlforecast.planning.options import RunOptions
from xlforecast.reading.dataset import Dataset
from xlforecast.report.csv_file import write_csv
from xlforecast.report.messages import Say
from xlforecast.report.run import Observer, csv_bytes, run_dataset, workbook_bytes


def write_forecast(
    dataset: Dataset, options: RunOptions, output: Path | None, say: Say, source: Path
) -> None:
    """Forecast every series into a .xlsx or .csv file, or as CSV on standard output if `output` is None."""
    if output is not None:
        check_target(output, source)
    observer = Observer(say, progress)
    run = run_dataset(dataset, options, observer, for_workbook=output is not None and is_workbook(output))
    if output is None:
        sys.stdout.flush()
        write_csv(sys.stdout.buffer, run)
        sys.stdout.buffer.flush()
        return
    if is_workbook(output):
        save_workbook(workbook_bytes(run, observer), output, source, say)
    else:
        write_whole(output, csv_bytes(run))
    say(f"Wrote {output}")
