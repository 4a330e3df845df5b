"""A run: its keys, what adds up, its quantiles, and its evaluation."""

from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest

import xlforecast as xf
from tests.report.support import as_workbook, dataset, dates, demand, with_holidays
from xlforecast import udfs
from xlforecast.dated.columns import read_records
from xlforecast.dated.options import read_holidays, read_ignore
from xlforecast.planning import run as run_module
from xlforecast.planning.hierarchy import Exclusion, Obstacle
from xlforecast.planning.options import RunOptions
from xlforecast.planning.run import make_run
from xlforecast.planning.seasons import Cycle, seasonal_profiles

MONTHS = dates("2020-01-01", 48)
A, B, C, D = (demand(48, size=size, seed=size).round() for size in (100, 300, 700, 1500))


def long_run(series, key_titles=("Product", "Region"), value_title="Units"):
    """`series` maps each key to its values."""
    keys = [[key[at] for key in series for _ in MONTHS] for at in range(len(key_titles))]
    values = np.concatenate(list(series.values()))
    records = read_records(
        np.tile(MONTHS, len(series)), [values], [value_title], keys, None, key_titles=key_titles
    )
    return make_run(records, RunOptions(horizon=3, as_given=True))


GRID = {("Tea", "North"): A, ("Tea", "South"): B, ("Rum", "North"): C, ("Rum", "South"): D}


def test_key_columns_stay_apart_so_that_any_group_can_be_added_up():
    run = long_run(GRID)
    assert (run.key_titles, [each.key for each in run.series]) == (("Product", "Region"), list(GRID))
    north = run.aggregate(each for each in run.series if each.key[1] == "North")
    assert north.actual == pytest.approx(A + C)
    assert north.forecast == pytest.approx(run.series[0].outcome.forecast + run.series[2].outcome.forecast)
    with pytest.raises(FrozenInstanceError):
        run.series = ()


@pytest.mark.parametrize(
    "more",
    [
        {("Total", "North"): A + C, ("Total", "South"): B + D},
        {("Tea", "All"): A + B, ("Rum", "All"): C + D, ("All", "All"): A + B + C + D},
        {("Grand Total", ""): (A + B + C + D) * 1.1},
        {("Average", ""): (A + B + C + D) / 4},
    ],
)
def test_named_totals_are_left_out(more):
    run = long_run(GRID | more)
    assert list(run.hierarchy.excluded.values()) == [Exclusion.SUBTOTAL] * len(more)
    assert run.total.actual == pytest.approx(A + B + C + D)


@pytest.mark.parametrize("name", ["Total", "Total Care", "All Bran", "Speed boat", "Tea (large)"])
def test_a_product_is_in_the_total_whatever_its_name(name):
    run = long_run({(name,): A, ("Rum",): C, ("Oil",): D}, ["Product"], None)
    assert run.total.actual == pytest.approx(A + C + D)
    across = udfs.FORECASTTABLE(
        [MONTHS.tolist()], np.array([A, C, D]).tolist(), 3, [[name], ["Rum"], ["Oil"]], output="totals"
    )
    assert across[-1][3] == pytest.approx(run.total.forecast.sum())


@pytest.mark.parametrize(
    ("series", "key_titles", "value_title", "obstacle"),
    [
        (GRID, ("Product", "Region"), "Value", None),
        (GRID, (None, None), None, None),
        (GRID, ("Geo", "Unit"), "Value", Obstacle.MEASURES),
        (GRID, ("Product", "Metric"), "Amount", Obstacle.MEASURES),
        ({("Tea", "Revenue"): A, ("Tea", "Cost"): B}, ("Product", "Type"), "Amount", Obstacle.MEASURES),
        (GRID, ("Product", "Region"), "Price", Obstacle.LEVELS),
        ({("Leeds",): A, ("York",): B, ("England",): A + B}, ["Place"], "Units", Obstacle.SUBTOTAL),
        (
            {("Isles",): D, ("England",): A + B, ("Leeds",): A, ("York",): B},
            ["Place"],
            "Units",
            Obstacle.SUBTOTAL,
        ),
        # Two items happen to sell one each in the same month.
        (
            {(name,): np.r_[A[:40] % 2, [0] * 7, last] for name, last in zip("PQR", (1, 1, 0), strict=True)},
            ["Item"],
            "Units",
            None,
        ),
        # The last values add up, but only by chance.
        ({("X",): A, ("Y",): B, ("Z",): np.r_[C[:-1], A[-1] + B[-1]]}, ["Place"], "Units", None),
    ],
)
def test_what_adds_up(series, key_titles, value_title, obstacle):
    run = long_run(series, key_titles, value_title)
    assert (run.hierarchy.obstacle, run.total is None) == (obstacle, bool(obstacle))


def test_aggregate_settles_whether_levels_are_added_or_averaged():
    prices = pd.DataFrame({"Tea price": A, "Rum price": B})
    sums, means = (
        xf.forecasttable(MONTHS, prices, 3, aggregate=how, output="wide") for how in ("sum", "mean")
    )
    assert sums.forecast[-1] == pytest.approx(sums.forecast[:2].sum(axis=0))
    assert means.forecast[-1] == pytest.approx(means.forecast[:2].mean(axis=0))
    assert 'set aggregate to "sum"' in xf.forecasttable(MONTHS, prices, 3, output="wide").note[-1]


def test_series_with_other_dates_cannot_be_added_up():
    run = make_run(dataset({"A": (MONTHS, A), "B": (MONTHS[:40], B[:40])}), RunOptions())
    with pytest.raises(ValueError, match="same dates"):
        run.aggregate(run.series)


def test_a_newer_series_counts_in_the_total_from_when_it_starts(tmp_path):
    data = dataset({"Old": (MONTHS, C), "New": (MONTHS[-18:], D[-18:])})
    total = make_run(data, RunOptions()).total
    assert total.actual == pytest.approx(np.r_[C[:30], (C + D)[30:]])
    change = total.forecast.sum() / (C + D)[-12:].sum() - 1
    assert f"{abs(change):.1%} on a year earlier" in as_workbook(data, tmp_path)["Summary"]["A4"].value


@pytest.mark.parametrize("leads", [slice(1, 2), slice(0, 6)])
def test_quantiles_are_the_limits_of_a_run_at_that_level(leads):
    data = dataset({"A": (MONTHS, A), "B": (MONTHS, B)})
    usual, other = (make_run(data, RunOptions(level=level)) for level in (0.95, 0.6))
    for pick in (lambda run: run.total, lambda run: run.singles[run.series[0]]):
        _, lower, upper = pick(other).over(leads)
        total = pick(usual).distribution(leads)
        assert [total.quantile(p) for p in (0.2, 0.8)] == pytest.approx([lower, upper], abs=1)
        assert (np.diff([total.quantile(p) for p in np.linspace(0.01, 0.99, 5)]) > 0).all()


def test_the_evaluation_is_made_once_and_only_when_asked_for(monkeypatch):
    calls, evaluate = [], run_module.evaluate
    monkeypatch.setattr(run_module, "evaluate", lambda *given: calls.append(1) or evaluate(*given))
    run = long_run(GRID)
    assert run.total.over(run.total.horizon).forecast > 0 and not calls
    assert run.evaluation() is run.evaluation() and len(calls) == 1


@pytest.mark.parametrize("given", [{"holidays": "US"}, {"ignore": "2024-03-01..2024-05-31"}])
def test_the_evaluation_uses_holidays_and_ignore(given):
    data = with_holidays()
    days = data.times.astype("datetime64[s]")
    readers = {"holidays": read_holidays, "ignore": read_ignore}
    run = make_run(
        data, RunOptions(horizon=45, **{name: readers[name]([[text]]) for name, text in given.items()})
    )
    holdout = run.evaluation().holdouts[run.series[0]]
    assert holdout.origins == (180, 135, 90, 45)
    for held, made in zip(holdout.origins, holdout.forecast, strict=True):
        assert made == pytest.approx(
            xf.forecasttable(days[:-held], data.values[:-held], 45, **given).forecast, rel=1e-9
        )
    without = xf.forecasttable(days[:-180], data.values[:-180], 45).forecast
    assert holdout.forecast[0] != pytest.approx(without, rel=1e-4)


def test_seasonal_profiles_name_the_peak_by_position():
    days = pd.DatetimeIndex(dates("2021-03-10", 1100, "D"))
    values = (
        100
        * (1 + 0.5 * (days.day_of_week == 5))
        * (1 + 0.3 * np.cos(2 * np.pi * (days.day_of_year - 196) / 365))
    )
    run = make_run(dataset({"Sales": (days.to_numpy(), values * demand(1100, 1, 1))}), RunOptions())
    peaks = {
        each.cycle: each.positions[each.sizes.argmax()]
        for each in seasonal_profiles(run.singles[run.series[0]])
    }
    assert peaks == {Cycle.WEEKDAY: 5, Cycle.MONTH: 6}
