"""LANDING and REORDERPOINT, against FORECASTTABLE, plain sums and simulated demand."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlforecast as xf
from tests.report.support import dates, demand
from xlforecast import udfs

MONTHS = dates("2022-01-01", 44)
TEA, JAM = demand(44), demand(44, size=300, seed=1)
LONG = {"dates": np.r_[MONTHS, MONTHS], "values": np.r_[TEA, JAM], "keys": ["Tea"] * 44 + ["Jam"] * 44}


def column(items):
    return [[each] for each in (items.astype(str) if getattr(items, "dtype", "") == MONTHS.dtype else items)]


CELLS = {name: column(items) for name, items in LONG.items()}


def test_a_landing_is_the_actuals_plus_the_total_of_the_rest():
    found = xf.landing(**LONG, start="2025-04-01", end="2026-03-31", level=80)
    totals = xf.forecasttable(**LONG, horizon=7, level=80, output="totals")
    actual = np.array([TEA[-5:].sum(), JAM[-5:].sum(), (TEA + JAM)[-5:].sum()])
    assert found.key.tolist() == ["Tea", "Jam", "All"]
    expected = [
        actual,
        totals.forecast,
        *(actual + each for each in (totals.forecast, totals.lower, totals.upper)),
    ]
    assert np.array(
        [found.actual, found.remaining, found.landing, found.lower, found.upper]
    ) == pytest.approx(np.array(expected))
    assert np.isnan([found.target, found.chance]).all()
    at_limits = [
        xf.landing(**LONG, start="2025-04", end="2026-03", target=each[-1])
        for each in (found.lower, found.upper)
    ]
    assert [each.chance[-1] for each in at_limits] == pytest.approx([0.9, 0.1], abs=1e-4)
    assert np.isnan(at_limits[0].chance[:2]).all()


@pytest.mark.parametrize("frequency", ["MS", "ME"])
def test_any_day_of_a_month_stands_for_it(frequency):
    found = xf.landing(dates("2022-01-01", 44, frequency), TEA, "2025-04-30", "2025-12-01")
    assert found.actual[0] == pytest.approx(TEA[-5:].sum())
    assert found.remaining[0] == pytest.approx(xf.forecasttable(MONTHS, TEA, 4).forecast.sum())
    assert [str(each[0])[:10] for each in (found.start, found.end)] == ["2025-04-01", "2025-12-31"]


def test_a_month_from_days_counts_no_missing_day():
    days, values = dates("2025-01-01", 100, "D"), demand(100, 7)
    values[-3] = np.nan
    found = xf.landing(days, values, "2025-04", "2025-04")
    assert found.actual[0] == pytest.approx(np.nansum(values[-10:]))
    assert found.remaining[0] == pytest.approx(xf.forecasttable(days, values, 20).forecast.sum())
    assert found.note[0] == "Actual lacks 1 day with no value"


def test_a_span_that_is_over_is_certain():
    total = TEA[24:36].sum()
    found = [xf.landing(MONTHS, TEA, 2024, 2024, total + each) for each in (-1, 1)]
    assert [each.chance[0] for each in found] == [1, 0]
    assert [found[0].remaining[0], found[0].lower[0], found[0].upper[0]] == pytest.approx([0, total, total])


def test_a_stopped_series_brings_its_actuals_and_no_forecast():
    values = np.column_stack([TEA, JAM, np.r_[demand(42, seed=2), np.nan, np.nan]])
    found = xf.landing(np.tile(MONTHS, 3), values.T.ravel(), 2025, 2025, keys=np.repeat(["A", "B", "C"], 44))
    assert found.actual[-1] == pytest.approx(np.nansum(values[36:]))
    assert found.remaining[2:] == pytest.approx([0, found.remaining[:2].sum()])
    assert "1 series stopped early" in found.note[-1]


def test_a_level_lands_at_its_average():
    found = xf.landing(MONTHS, pd.Series(TEA, name="Price"), 2025, 2025)
    assert found.landing[0] == pytest.approx(
        np.r_[TEA[36:], xf.forecasttable(MONTHS, TEA, 4).forecast].mean()
    )
    assert found.actual[0] == pytest.approx(TEA[36:].mean())


def test_landing_in_cells():
    targets = [["Product", "Budget"], ["jam", 4000.0], ["Tea", "15,000.0"], [None, None]]
    header, *rows = udfs.LANDING(start=dt.datetime(2025, 4, 1), end=46112.0, target=targets, **CELLS)
    assert header == [
        "Key",
        "From",
        "To",
        "Actual",
        "Remaining",
        "Landing",
        "Lower",
        "Upper",
        "Target",
        "Chance",
    ]
    assert [row[:3] + row[8:9] for row in rows] == [
        [key, 45748, 46112, goal] for key, goal in (("Tea", 15000), ("Jam", 4000), ("All", 19000))
    ]
    same = xf.landing(**LONG, start="2025-04-01", end="2026-03-31", target={"Tea": 15000, "Jam": 4000})
    assert [row[-1] for row in rows] == pytest.approx(same.chance)
    header, row = udfs.LANDING(column(MONTHS), column(TEA), 2025, 2025)
    assert (header[0], row[-2:]) == ("From", ["#N/A", "#N/A"])


@pytest.mark.parametrize(
    ("function", "given", "message"),
    [
        (udfs.LANDING, {"start": "soon", "end": 2025}, 'start is "soon": enter a date'),
        (udfs.LANDING, {"start": 2026, "end": 2025}, "end is before start"),
        (udfs.LANDING, {"start": 2001, "end": 2001}, "no period is dated from start to end"),
        (udfs.LANDING, {"start": 2025, "end": 2025, "target": [["Cake", 5.0]]}, "names none of the series"),
        (udfs.LANDING, {"start": 2025, "end": 2025, "target": [[1.0], [2.0], [3.0]]}, "two columns of keys"),
        (udfs.REORDERPOINT, {"lead": -1}, "the lead time is -1"),
        (udfs.REORDERPOINT, {"lead": [["Tea", 1.0], ["tea", 2.0]]}, "more than one number"),
        (udfs.REORDERPOINT, {"lead": 1, "service": 100}, "service is 100"),
    ],
)
def test_refusals(function, given, message):
    (error,), (said,) = function(**CELLS, **given)
    assert error == "#VALUE!" and message in said


def test_a_reorder_point_is_the_quantile_of_demand_over_the_lead_time():
    ahead = xf.forecasttable(**LONG, horizon=3).forecast.reshape(2, 3)
    found = xf.reorderpoint(**LONG, lead={"Tea": 2.5, "Jam": 2}, service=90)
    assert found.demand == pytest.approx([ahead[0] @ [1, 1, 0.5], ahead[1, :2].sum()])
    assert found.reorder_point[1] == pytest.approx(
        xf.forecasttable(**LONG, horizon=2, level=80, output="totals").upper[1], rel=1e-3
    )
    assert found.demand + found.safety_stock == pytest.approx(found.reorder_point)
    header, tea, jam = udfs.REORDERPOINT(lead=[["Tea", 2.5]], service=0.9, **CELLS)
    assert header[:4] == ["Key", "Demand", "Safety stock", "Reorder point"]
    assert tea[3] == pytest.approx(found.reorder_point[0])
    assert jam[1:3] == ["#VALUE!", "it has no lead time: enter one"]


@pytest.mark.parametrize(("rate", "lead"), [(0.4, 3), (30, 4), (30, 0.5)])
def test_counts_get_whole_units_and_about_their_service_level(rate, lead):
    sold = np.random.default_rng(0).poisson(rate, (80, 40))
    points = xf.reorderpoint(dates("2024-01-01", 80, "7D"), sold, lead).reorder_point
    assert (points == points.round()).all()
    assert 0.92 < stats.poisson.cdf(points, rate * lead).mean() < 0.99


def test_skipped_periods_of_demand_are_not_filled_silently():
    found = xf.reorderpoint(np.delete(MONTHS, [5, 9]), np.delete(TEA, [5, 9]), 1)
    assert found.note[0].startswith("Interpolated 2 months")


def test_peaks_that_come_at_random_are_covered():
    random = np.random.default_rng(1)
    sold = random.normal(100, 5, (120, 20)) * np.where(random.random((120, 20)) < 0.1, 4, 1)
    points = xf.reorderpoint(dates("2022-01-03", 120, "7D"), sold, 1, 0.95).reorder_point
    assert 300 < np.median(points) < 450  # The true quantile is 400.


def test_a_lone_typing_error_does_not_raise_a_reorder_point():
    sold = np.random.default_rng(0).normal(100, 10, (60, 2))
    sold[:, 1], sold[40, 1] = sold[:, 0], 10_000
    points = [xf.reorderpoint(dates("2022-01-03", 60, "7D"), each, 4).reorder_point[0] for each in sold.T]
    assert points[1] == pytest.approx(points[0], rel=0.03)


def test_steady_demand_gets_steady_reorder_points():
    sold = np.random.default_rng(0).lognormal(4, 0.5, (52, 60))
    found = xf.reorderpoint(dates("2022-01-03", 52, "7D"), sold, 2).reorder_point
    draws = np.random.default_rng(1).lognormal(4, 0.5, (2, 20_000)).sum(axis=0)
    assert np.mean(draws <= found[:, None]) == pytest.approx(0.95, abs=0.02)
    assert np.mean(np.abs(found / np.quantile(draws, 0.95) - 1)) < 0.11


def test_a_known_peak_is_not_drawn_towards_the_usual_demand():
    months = dates("2015-01-01", 119)
    sold = np.random.default_rng(0).normal(100, 20, (119, 20)) + 70 * (np.arange(119) % 12 == 11)[:, None]
    found = xf.reorderpoint(months, sold, 1, 0.9).reorder_point
    assert stats.norm(170, 20).cdf(found).mean() > 0.82


def test_a_landing_that_is_mostly_guesswork_says_so():
    notes = [xf.landing(MONTHS[36:stop], TEA[36:stop], 2025, 2025).note[0] for stop in (41, 42)]
    assert "is a guess" in notes[0] and not notes[1]


def test_rare_peaks_on_a_growing_series_raise_only_the_high_service_levels():
    random, weeks = np.random.default_rng(1), dates("2022-01-03", 120, "7D")
    sold = random.normal(100, 3, (120, 20)) * np.where(random.random((120, 20)) < 0.05, 4, 1)
    sold *= np.linspace(0.2, 1, 120)[:, None]
    usual, high = (np.median(xf.reorderpoint(weeks, sold, 1, each).reorder_point) for each in (0.85, 0.99))
    assert usual < 120 and high > 250  # The true ones are 104 and 410.
