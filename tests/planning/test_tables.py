"""The wide table and the totals, and sharing a table among processes."""

import numpy as np
import pytest
from scipy.stats import norm

import xlforecast as xf
from tests.dated.support import by_column, call, months, sales, shown
from xlforecast.dated import forecasts
from xlforecast.dated.columns import read_records
from xlforecast.dated.histories import histories

DATES = months("2018-01-01", 60)
LONG = DATES * 2, sales(60) + sales(60, seed=1), ["Tea"] * 60 + ["Rum"] * 60


def test_wide_and_totals_hold_the_tables_numbers():
    rows = np.reshape(by_column(call(*LONG, horizon=3))["Forecast"], (2, 3))
    header, *wide = call(*LONG, horizon=3, output="wide")
    assert shown(header[1:]) == ["2023-01-01", "2023-02-01", "2023-03-01"]
    assert [row[0] for row in wide] == ["Tea", "Rum", "All"]
    assert [row[1:] for row in wide] == pytest.approx(np.vstack([rows, rows.sum(axis=0)]))
    totals = by_column(call(*LONG, horizon=3, output="totals"))
    assert list(totals) == ["Key", "From", "To", "Forecast", "Lower", "Upper"]
    assert totals["Forecast"] == pytest.approx([*rows.sum(axis=1), rows.sum()])
    assert shown([totals["From"][2], totals["To"][2]]) == ["2023-01-01", "2023-03-01"]


def test_a_total_of_one_period_has_that_periods_limits():
    table, totals = (xf.forecasttable(DATES, sales(60), 1, output=each) for each in ("table", "totals"))
    assert [*totals.lower, *totals.upper] == pytest.approx([*table.lower, *table.upper])


def test_there_is_no_grand_total_when_a_series_fails():
    dates, values, keys = LONG
    *_, everything = call(dates, [*values[:-1], "lots"], keys, output="totals")
    assert everything[0] == "All" and everything[3] == "#VALUE!" and "1 of the series" in everything[4]


def _futures(wander, common, series, seed):
    """Random walks with noise, whose surprises are `common` to them in part."""
    random = np.random.default_rng(seed)
    shocks = np.sqrt(common) * random.normal(size=(2, 72, 1))
    shocks = shocks + np.sqrt(1 - common) * random.normal(size=(2, 72, series))
    return 1000 + 10 * (wander * shocks[0].cumsum(axis=0) + shocks[1])


@pytest.mark.parametrize(("wander", "common"), [(0, 0), (0, 0.8), (1, 0), (1, 0.8)])
def test_totals_cover_whether_or_not_errors_move_together(wander, common):
    true_margin = norm.ppf(0.975) * 10 * np.sqrt((6 + 30 * common) * (12 + wander**2 * 650))
    covered, margins = [], []
    for seed in range(40):
        block = _futures(wander, common, 6, seed)
        found = xf.forecasttable(DATES, block[:60], 12, period=1, output="totals")
        actual = np.append(block[60:].sum(axis=0), block[60:].sum())
        covered.append((found.lower <= actual) & (actual <= found.upper))
        margins.append((found.upper - found.lower)[-1] / 2)
    assert np.mean(covered, axis=0)[:-1].mean() > 0.9 and np.mean(covered, axis=0)[-1] > 0.87
    # The intervals allow for drift and heavy tails, which these simulated series lack.
    assert 0.85 < np.median(margins) / true_margin < (2.2 if wander else 3.3)


def test_several_processes_give_the_same_numbers(monkeypatch):
    monkeypatch.setattr(forecasts, "_VALUES_IN_TASK", 300)
    series = histories(read_records(DATES, [sales(60, seed=seed) for seed in range(8)], [None] * 8, [], None))
    alone, shared = (
        forecasts.forecast_histories(series, forecasts.Request(), workers=each) for each in (1, 2)
    )
    assert [each.upper.tolist() for each in shared] == [each.upper.tolist() for each in alone]
