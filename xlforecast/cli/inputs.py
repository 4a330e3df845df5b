"""Opening the files that a command names, for the reader, which takes only bytes."""

import threading
from collections.abc import Sequence
from pathlib import Path

from xlforecast.cli.options import say
from xlforecast.core.errors import UserError
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.options import read_holidays
from xlforecast.reading import ReadOptions, read_dataset
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.events import all_holidays, read_events
from xlforecast.reading.files.limits import MAX_FILE_BYTES, check_size

_QUIET_SECONDS = 2
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def is_file_name(text: str) -> bool:
    """Whether an option's value names a file, and not a country, a date or a column."""
    return text.lower().endswith(_SUFFIXES)


def read_bytes(path: Path) -> bytes:
    """The content of a file that is within the limit."""
    try:
        if path.is_dir():
            raise UserError("it is a folder: name a .csv or .xlsx file")
        with path.open("rb") as file:
            check_size(path.stat().st_size)
            return file.read(MAX_FILE_BYTES + 1)  # A pipe has no size, so the reader checks again.
    except FileNotFoundError:
        problem = "there is no such file: check the name and the folder"
    except PermissionError:
        problem = "it cannot be opened: close it in other programs, or check who may read it"
    except OSError as error:
        problem = f"it cannot be opened ({error.strerror}): check the name and the folder"
    except UserError as error:
        problem = str(error)
    raise UserError(f"{path.name or path}: {problem}")


def read_file(path: Path, options: ReadOptions) -> Dataset:
    """Read a CSV file or a workbook, and say what it was taken to hold and what was left out."""
    timer = threading.Timer(_QUIET_SECONDS, say, [f"Reading {path.name} ..."])
    timer.start()
    try:
        budget = Path(options.budget) if options.budget and is_file_name(options.budget) else None
        dataset = read_dataset(
            read_bytes(path), path.name, options, (read_bytes(budget), budget.name) if budget else None
        )
    finally:
        timer.cancel()
    for line in (*dataset.account, *dataset.remarks):
        say(f"{line}.")
    return dataset


def named_holidays(texts: Sequence[str], dayfirst: bool | None) -> Holidays | None:
    """All the countries and files of events that --holidays names."""

    def read(text: str) -> Holidays:
        if is_file_name(text):
            return read_events(read_bytes(Path(text)), Path(text).name, dayfirst)
        return read_holidays([[text]])

    return all_holidays([read(text) for text in texts if text.strip()])
