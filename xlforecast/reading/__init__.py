"""From a user's file to a dataset: finding the table, its dates and its series."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from xlforecast.core.errors import UserError
from xlforecast.reading.account import reading_of
from xlforecast.reading.choices import prefixed
from xlforecast.reading.columns.records import to_dataset
from xlforecast.reading.columns.roles import date_table, find_layout
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.formats import read_sheets
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.sheets import choose_table
from xlforecast.reading.tables.finding import find_table

__all__ = ["ReadOptions", "collector_paused", "read_dataset"]


def read_dataset(content: bytes, name: str, options: ReadOptions) -> Dataset:
    """Read a CSV file or a workbook. `name` is the file's, without its folder.

    Raises `Undecided`, with the alternatives, if the user must make a choice first.
    """
    try:
        with collector_paused():
            sheets = read_sheets(content, name, options)
            dated = choose_table(sheets, lambda sheet: date_table(find_table(sheet, options), options))
            layout = find_layout(dated, options)
            dataset = to_dataset(layout, name, options.decimal)
    except UserError as error:
        raise prefixed(f"{name}: ", error) from None
    return replace(dataset, reading=reading_of(layout, dataset, options))


@contextmanager
def collector_paused() -> Iterator[None]:
    """The garbage collector would go through millions of cells again and again, and free none."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
