"""Small files to read, and what was read from them."""

import csv
import datetime as dt
import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest

from xlforecast.cli.inputs import read_bytes
from xlforecast.cli.options import as_flag
from xlforecast.core.errors import UserError
from xlforecast.core.option_names import name_options, options_named
from xlforecast.dated.notes import worded
from xlforecast.reading import ReadOptions, read_dataset

MONTHS = [dt.date(2022 + at // 12, at % 12 + 1, 1) for at in range(24)]
DAYS = [dt.date(2023, 1, 1) + dt.timedelta(at) for at in range(200)]
MONTH_NAMES = [f"{month:%b}" for month in MONTHS[:12]]
A, B, C = (random.Random(seed).sample(range(100, 900), 24) for seed in range(3))
PLAIN = [["Date", "Sales"], *zip(MONTHS, A, strict=True)]
SHEET = "xl/worksheets/sheet1.xml"


def added(*lines):
    return [sum(values) for values in zip(*lines, strict=True)]


def down(*lines):
    """Rows from columns, as long as the shortest."""
    return list(zip(*lines, strict=False))


def monthly(values):
    return dict(down(MONTHS, values))


def text(rows, delimiter=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return buffer.getvalue()


def workbook(rows, change=None, **more_sheets):
    book = openpyxl.Workbook()
    for name, lines in {"": rows, **more_sheets}.items():
        sheet = book.create_sheet(name) if name else book.active
        for row in lines:
            sheet.append(list(row))
    if change:
        change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def edited(content, part, change):
    """A workbook with the bytes of one part changed."""
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return buffer.getvalue()


def dataset_of(path, **options):
    return read_dataset(read_bytes(path), path.name, ReadOptions(**options))


def with_flags(message):
    """A message as the command shows it."""
    with options_named(as_flag):
        return name_options(message)


class Reader:
    """Reads rows, text or bytes as a file, and keeps what was said."""

    def __init__(self, folder, form):
        self.folder, self.form = folder, form
        self.said, self.dataset = "", None

    def save(self, content, name=None):
        if isinstance(content, list):
            content = workbook(content) if self.form == "xlsx" else text(content)
        content = content.encode() if isinstance(content, str) else content
        path = self.folder / (name or ("data.xlsx" if content.startswith(b"PK") else "data.csv"))
        path.write_bytes(content)
        return path

    def __call__(self, content, name=None, **options):
        """Each series' totals by date."""
        self.dataset = data = dataset_of(self.save(content, name), **options)
        self.said = with_flags(
            "\n".join(f"{line}." for line in (*data.account, *data.remarks, *worded(data.doubts)))
        )
        series = {name: {} for name in data.names}
        for index, moment, value in down(
            data.series, data.times.astype("datetime64[s]").tolist(), data.values.tolist()
        ):
            if not np.isnan(value):
                values = series[data.names[index]]
                date = moment if moment.time() != dt.time() else moment.date()
                values[date] = values.get(date, 0) + value
        return series

    def refusal(self, content, name=None, **options):
        with pytest.raises(UserError) as caught:
            self(content, name, **options)
        return with_flags(str(caught.value))
