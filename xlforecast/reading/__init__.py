"""From a user's file to a dataset: finding the table, its dates and its series."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.dated.steps import DAY, written
from xlforecast.parsing.numbering import YEARS
from xlforecast.reading.columns.records import to_dataset
from xlforecast.reading.columns.roles import Layout, date_table, find_layout
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.formats import read_sheets
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.sheets import choose_table
from xlforecast.reading.tables.finding import find_table
from xlforecast.reading.tables.table import listed

__all__ = ["ReadOptions", "collector_paused", "read_dataset"]


def read_dataset(content: bytes, name: str, options: ReadOptions) -> Dataset:
    """Read a CSV file or a workbook. `name` is the file's, without its folder."""
    try:
        with collector_paused():
            sheets = read_sheets(content, name, options)
            dated = choose_table(sheets, lambda sheet: date_table(find_table(sheet, options), options))
            layout = find_layout(dated, options)
            dataset = to_dataset(layout, name, options.decimal)
    except UserError as error:
        raise UserError(f"{name}: {error}") from None
    return replace(dataset, account=tuple(_account(layout, dataset)))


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


def _is_dated(layout: Layout) -> bool:
    return layout.dates.numbering in (None, YEARS)


def _account(layout: Layout, dataset: Dataset) -> Iterator[str]:
    """The table, the dates and the series, a line each."""
    table, names = layout.table, dataset.names
    yield f"Table: {table.extent}"
    known = dataset.times[~np.isnan(dataset.values)]
    first, last = (written(time - time % DAY, dataset.numbering) for time in (known.min(), known.max()))
    down = [column for column in layout.date_columns if column.index is not None or not table.melted]
    sources = [listed(down)] * bool(down) + ["across the top"] * (len(down) < len(layout.date_columns))
    if table.periods and table.periods.index is None:
        sources = ["the rows"]
    yield f"{'Dates' if _is_dated(layout) else 'Periods'}: {' and '.join(sources)}, from {first} to {last}"
    if layout.keys:
        values = "one " if table.melted else f"{listed(layout.values)} "
        examples = some_names(names, shown=3)
        where = "" if layout.keys[0].title else "name in "
        yield f"Series: {len(names):,}, {values}for each {where}{listed(layout.keys)} ({examples})"
    else:
        yield f"Series: {len(names):,}, {some_names(names)}"
    if layout.drivers:
        yield f"Drivers: {listed(layout.drivers)}"
