"""A percentage that has stayed from 0 to 100 stays there, in every front end."""

import csv
import io
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xlforecast as xf
from tests.dated.support import by_column, column
from xlforecast import udfs
from xlforecast.parsing.percentages import percentage_ceiling
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import csv_bytes, run_file

FILE = Path(__file__).parents[1] / "data" / "faults" / "share.csv"
MONTHS, TEXTS = (each.tolist() for _, each in pd.read_csv(FILE).items())
PERCENTS = np.array([float(each[:-1]) for each in TEXTS])


def check(forecast, lower, upper, ceiling):
    assert max(forecast) == max(upper) == ceiling
    assert all(
        0.8 * ceiling < low < each <= high for each, low, high in zip(forecast, lower, upper, strict=True)
    )


@pytest.mark.parametrize("title", ["Occupancy", "North"])
def test_in_the_command(title):
    content = FILE.read_bytes().replace(b"Occupancy", title.encode())
    run = run_file(content, "share.csv", ReadOptions(), RunOptions())
    rows = list(csv.DictReader(io.StringIO(csv_bytes(run).decode("utf-8-sig"))))
    check(*([float(row[name]) for row in rows] for name in ("Forecast", "Lower", "Upper")), 1)
    assert "never passed 100%" in rows[0]["Note"]
    _, lower, upper = run.singles[run.series[0]].over(slice(0, 12))
    assert 0.9 < lower < upper == pytest.approx(1)


@pytest.mark.parametrize(
    ("cells", "ceiling"),
    [
        (["North", *TEXTS], 1),
        (["Occupancy", *(PERCENTS / 100).tolist()], 1),
        (["Full (%)", *PERCENTS.tolist()], 100),
    ],
)
def test_in_cells(cells, ceiling):
    table = by_column(udfs.FORECASTTABLE(column(["Month", *MONTHS]), column(cells)))
    check(table["Forecast"], table["Lower"], table["Upper"], ceiling)
    check(*zip(*udfs.AUTOFORECAST(column(cells), 12, 12, "interval")[-12:], strict=True), ceiling)


def test_in_python():
    named = pd.Series(PERCENTS, name="occupancy_pct")
    many = xf.autoforecast_many(named.to_frame(), 12, 12)[0]
    for found in (xf.forecasttable(MONTHS, named), xf.autoforecast(named, 12, 12), many):
        check(found.forecast, found.lower, found.upper, 100)
    assert xf.autoforecast(named.rename("Sales"), 12, 12).forecast.max() > 102


@pytest.mark.parametrize(
    ("title", "values", "ceiling"),
    [
        ("Market share", [0.2, 0.9], 1),
        ("Utilisation rate", [20.5, 90], 100),
        ("Interest %", [0.25, 0.9], 100),
        ("Occupancy", [20, 90], math.inf),
        ("Share price", [20.5, 90], math.inf),
        ("Earnings per share", [0.2, 0.9], math.inf),
        ("Sales at 20% off", [20, 90], math.inf),
        ("% of budget", [90, 101], math.inf),
        ("Growth %", [-1, 9], math.inf),
    ],
)
def test_what_has_a_ceiling(title, values, ceiling):
    assert percentage_ceiling(np.array(values, dtype=float), title) == ceiling
