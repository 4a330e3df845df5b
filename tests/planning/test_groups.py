"""Subtotals, stocks that add up across series, and rows that are derived from others."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xlforecast as xf
from tests.report.support import dates, demand
from xlforecast import udfs
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import run_file

MONTHS = dates("2022-01-01", 36)
A, B, C, D = (demand(36, size=size, seed=size).round(2) for size in (900, 400, 150, 60))


def run_of(frame):
    return run_file(frame.to_csv(index=False).encode(), "data.csv", ReadOptions(), RunOptions())


def long(series, *titles):
    rows = [
        (month, *key, value) for key, own in series.items() for month, value in zip(MONTHS, own, strict=True)
    ]
    return pd.DataFrame(rows, columns=["Month", *titles])


def test_every_level_adds_up_to_the_total():
    series = {("Tea", "North"): A, ("Tea", "South"): B, ("Jam", "North"): C, ("Jam", "South"): D}
    run = run_of(long(series, "Product", "Region", "Sales"))
    sums = {each.name: run.aggregate(each.members) for each in run.groups}
    assert list(sums) == ["All", "Tea", "Jam", "North", "South"]
    assert sums["North"].actual == pytest.approx(A + C)
    for one, other in (("Tea", "Jam"), ("North", "South")):
        assert sums[one].forecast + sums[other].forecast == pytest.approx(sums["All"].forecast)
        widths = [np.ptp(sums[name].over(slice(0, 12))) for name in (one, "All", other)]
        assert widths[0] * 0.9 < widths[1] < widths[0] + widths[2]


def test_unlike_measures_are_added_up_only_within_each():
    series = {("North", "Revenue"): A, ("North", "Costs"): B, ("South", "Revenue"): C, ("South", "Costs"): D}
    assert [each.name for each in run_of(long(series, "Region", "Metric", "Value")).groups] == [
        "Revenue",
        "Costs",
    ]


@pytest.mark.parametrize(
    ("title", "adds"),
    [
        ("Headcount", True),
        ("Closing balance", True),
        ("Stock on hand", True),
        ("Price", False),
        ("Employment rate", False),
        ("Stock price", False),
    ],
)
def test_stocks_add_up_across_series_but_not_over_time(title, adds):
    frame = long({("Sales",): A, ("Support",): B}, "Month ", title).astype({"Month": str})
    when, keys, values = ([[cell] for cell in (name, *frame[name])] for name in frame)
    keys[0] = ["Department"]
    wide, totals = (udfs.FORECASTTABLE(when, values, 3, keys, output=each) for each in ("wide", "totals"))
    if not adds:
        assert wide[3][1] == totals[3][3] == "#VALUE!"
        return
    assert wide[3][1:4] == pytest.approx(np.add(wide[1][1:4], wide[2][1:4]))
    forecast, lower, upper = totals[3][3:6]
    assert forecast == pytest.approx(np.mean(wide[3][1:4])) and 0.8 * forecast < lower < forecast < upper
    assert run_of(frame.rename(columns={"Month ": "Department"})).total.actual == pytest.approx(A + B)


def test_profit_follows_from_the_lines_above_it():
    path = Path(__file__).parents[1] / "data/faults/profit-and-loss.csv"
    run = run_file(path.read_bytes(), path.name, ReadOptions(), RunOptions())
    revenue, cost, gross, rent, operating = run.forecasts.values()
    assert gross.forecast == pytest.approx(revenue.forecast - cost.forecast)
    assert operating.forecast == pytest.approx(gross.forecast - rent.forecast)
    assert "equals Gross profit − Rent" in operating.note
    assert (operating.lower < operating.forecast).all() and (operating.forecast < operating.upper).all()


@pytest.mark.parametrize(
    ("columns", "derived"),
    [
        (
            {"Europe": A + B, "France": A, "Spain": B, "Asia": C + D, "Japan": C, "India": D},
            ["Europe", "Asia"],
        ),
        (
            {"Shop": A, "Web": B, "Turnover": A + B, "Rent": C, "Wages": D, "Net profit": A + B - C - D},
            ["Turnover", "Net profit"],
        ),
        (
            {"Sales": A, "Costs": B, "Interest earned": C, "Tax": D, "Net income": A - B + C - D},
            ["Net income"],
        ),
        ({"Sales": A, "Costs": B, "Profit": A - B + (np.arange(36) == 9)}, []),
    ],
)
def test_which_rows_are_derived(columns, derived):
    table = xf.forecasttable(MONTHS, pd.DataFrame(columns), 1)
    assert table.key[table.method == "Derived from other series"].tolist() == derived
