"""Datasets made in memory, and the results of forecasting them."""

import csv
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from lxml import etree

from xlforecast.cli.options import as_flag
from xlforecast.cli.output import write_forecast
from xlforecast.core.drivers import Drivers
from xlforecast.core.option_names import name_options, options_named
from xlforecast.planning.options import RunOptions
from xlforecast.reading.dataset import Dataset


def dates(start, count, frequency="MS"):
    return pd.date_range(start, periods=count, freq=frequency).to_numpy().astype("datetime64[s]")


def demand(count, season=12, size=1000, seed=0):
    time, random = np.arange(count), np.random.default_rng(seed)
    pattern = 1 + 0.2 * np.sin(2 * np.pi * time / season + seed) * (season > 1)
    return size * (1 + 0.3 * time / count) * pattern * random.normal(1, 0.03, count)


def dataset(series, **fields):
    """`series` maps each name to its dates and values."""
    moments, values = zip(*series.values(), strict=True)
    defaults = {
        "names": tuple(series),
        "numbering": None,
        "value_title": "Sales",
        "key_title": "Product" if len(series) > 1 else "Series",
        "source": "sales.csv",
        "place": lambda record: f"the date in row {record + 2}",
    }
    fields = defaults | fields
    are_columns = fields["key_title"] == "Series"
    return Dataset(
        key_titles=(fields["key_title"],),
        keys=[(name,) for name in fields["names"]],
        value_columns=len(series) if are_columns else 1,
        times=np.concatenate(moments).astype("datetime64[s]").astype(np.int64),
        roll_up_advice="roll the rows up with --step day, week, month or quarter",
        values=np.concatenate(values).astype(float),
        series=np.repeat(np.arange(len(series)), list(map(len, values))),
        **fields,
    )


def lone(moments, values, **fields):
    return dataset({"Sales": (moments, values)}, **fields)


def with_holidays():
    """Two years of days that are 60% down on Christmas Day and Independence Day."""
    days = pd.DatetimeIndex(dates("2022-12-01", 735, "D"))
    closed = days.strftime("%m-%d").isin(["12-25", "07-04"])
    return lone(days.to_numpy(), demand(735, 7) * np.where(closed, 0.4, 1))


def priced(*names):
    """Months whose sales go with 1 ÷ price², and five more months of prices."""
    prices = np.random.default_rng(0).uniform(1, 2, (len(names), 53))
    sales = [np.r_[demand(48, seed=at) / row[:48] ** 2, [np.nan] * 5] for at, row in enumerate(prices)]
    series = {name: (dates("2020-01-01", 53), row) for name, row in zip(names, sales, strict=True)}
    return dataset(series, drivers=Drivers(("Price",), prices.reshape(-1, 1)))


def write(data, path, **options):
    """What was said."""
    said = []
    with options_named(as_flag):
        write_forecast(data, RunOptions(**options), path, said.append, Path(data.source))
        return name_options("\n".join(said))


def as_csv(data, folder, **options):
    """The rows as dictionaries, and what was said."""
    said = write(data, folder / "out.csv", **options)
    with (folder / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file)), said


def as_workbook(data, folder, **options):
    write(data, folder / "out.xlsx", **options)
    return openpyxl.load_workbook(folder / "out.xlsx", data_only=True)


def body(sheet):
    """The rows below a table's header."""
    return list(sheet.iter_rows(min_row=5, values_only=True))


def by_title(sheet):
    """Those rows as dictionaries."""
    return [dict(zip((cell.value for cell in sheet[4]), row, strict=True)) for row in body(sheet)]


def text_of(sheet):
    return "\n".join(cell for row in sheet.values for cell in row if isinstance(cell, str))


def row_of(sheet, first):
    return next(row for row in sheet.values if row[0] == first)


def shown_text(book):
    return "\n".join(text_of(sheet) for sheet in book if sheet.sheet_state == "visible")


def chart_lines(folder, title):
    """The numbers of each line of the chart with this title."""
    parts = zipfile.ZipFile(folder / "out.xlsx")
    charts = (etree.fromstring(parts.read(name)) for name in parts.namelist() if "charts/chart" in name)
    chart = next(each for each in charts if each.findtext(".//{*}t") == title)
    return [np.array([float(point.text) for point in line.iter("{*}v")]) for line in chart.iter("{*}val")]
