"""Short histories with a launch, a step or a closure in them, and the real patterns that must survive."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import xlforecast as xf
from tests.support import shapes
from xlforecast.core.auto.anomalies.changepoints import explain
from xlforecast.core.auto.anomalies.features import Feature, Shape
from xlforecast.planning.run import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import csv_bytes, run_file

FAULTS = Path(__file__).parents[1] / "data" / "faults"


def noise(count, size=0.08, seed=0):
    return np.random.default_rng(seed).lognormal(0, size, count)


def forecast_of(name, **options):
    run = run_file((FAULTS / name).read_bytes(), name, ReadOptions(**options), RunOptions())
    return pd.DataFrame(csv.DictReader(io.StringIO(csv_bytes(run).decode("utf-8-sig")))).astype(
        dict.fromkeys(("Forecast", "Lower", "Upper"), float)
    )


def test_no_shape_is_forecast_wildly():
    for name, (wild, _, error) in shapes.score(seeds=[40]).items():
        assert wild == 0 and error < 0.07, name


@pytest.mark.parametrize("shape", [shapes.step, shapes.launch, shapes.closure])
def test_a_break_leaves_a_real_season_in_place(shape):
    def seasonal(t, end, rng):
        return shape(t, end, rng) * (1 + 0.3 * np.sin(2 * np.pi * t))

    wild, _, error = shapes.score(breaks=(), patterns=(seasonal,), seeds=[41])["seasonal"]
    assert wild == 0 and error < 0.07


def test_a_build_up_to_each_year_end_is_a_season_and_not_growth():
    def build_up(t, end, rng):
        return 0.6 + 0.8 * ((t + 1e-9) % 1)

    wild, _, error = shapes.score(breaks=(), patterns=(build_up,), seeds=[42])["build_up"]
    assert wild == 0 and error < 0.07


@pytest.mark.parametrize(
    ("name", "low", "high", "note"),
    [
        ("step.csv", 90, 110, "level shifted 12 months ago"),
        ("first-order.csv", 200, 350, "880"),
        ("stockouts.csv", 950, 1050, "set aside: 0"),
        ("dead-weekly.csv", 0, 0, "0 since 2024-06-23"),
        ("partial.csv", 950, 1050, "The last value, 600"),
        ("old-zeros.csv", 6.8 * 0.98, 6.8 * 1.02, "level shifted"),
    ],
)
def test_broken_files(name, low, high, note):
    table = forecast_of(name)
    assert table.Forecast.between(low, high).all() and note in table.Note[0]


def test_an_old_unit_and_old_zeros_do_not_widen_the_limits():
    table = forecast_of("old-zeros.csv")
    assert (table.Upper / table.Lower).between(1.001, 1.06).all()


def test_an_effect_seen_once_is_shrunk_and_doubted():
    promoted = forecast_of("promo.csv", driver="Promo").iloc[1]
    assert 700 < promoted.Forecast < 1000 < promoted.Upper and "tried only once" in promoted.Note


def test_one_promotion_in_a_total_stock_out_is_no_closure():
    dates, promo = pd.date_range("2022-01-01", periods=26, freq="MS"), np.isin(np.arange(26), [16, 25]) * 1.0
    values = np.append(1000 * noise(24) * (1 - promo[:24]), [np.nan] * 2)
    found = xf.forecasttable(dates, values, drivers=pd.DataFrame({"Promo": promo}))
    assert list(found.forecast) == pytest.approx([1000, 1000], rel=0.15) and "Promo" in found.note[0]


def test_a_step_and_its_size_are_those_of_a_local_level_model():
    random, time = np.random.default_rng(3), np.arange(120)
    values = 0.03 * random.normal(size=120).cumsum() + 0.1 * random.normal(size=120) + 1.2 * (time >= 70)
    found = explain(values, 0)
    theirs = sm.tsa.UnobservedComponents(values, "llevel", exog=(time >= 70) * 1.0).fit(disp=False)
    assert found.features == (Feature(Shape.STEP, 70, 71),)
    assert found.sizes[0] == pytest.approx(theirs.params[2], abs=0.02)
    assert found.wander == pytest.approx(theirs.params[1] ** 0.5, rel=0.35)


def test_noise_and_random_walks_seldom_have_breaks():
    random = np.random.default_rng(4)
    series = 0.1 * random.normal(size=(100, 30))
    series[50:] = series[50:].cumsum(axis=1)
    assert sum(explain(each, 12).disruptions > 0 for each in series) <= 5


def test_a_launch_is_named_and_the_fit_follows_it():
    mean = 1000 * np.minimum(1, 0.05 ** (1 - np.arange(24) / 6))
    found = xf.autoforecast(mean * noise(24, 0.03), 12, 12)
    assert "rose from period 2 on and then settled" in found.parameters["Note"]
    assert found.fitted[1:] == pytest.approx(mean[1:], rel=0.2)


def test_a_late_step_in_a_long_history_is_followed():
    values = 1000 * noise(96, seed=2) * np.where(np.arange(96) < 93, 2, 1)
    assert xf.autoforecast(values, 12, 12).forecast == pytest.approx(1000, rel=0.12)


def test_a_recent_step_widens_the_interval_and_an_old_one_does_not():
    def width(row):
        return np.ptp(
            xf.autoforecast(100 * noise(40, 0.03) * np.where(np.arange(40) < row, 2, 1), 12).interval()
        )

    assert width(37) > 2 * width(5) and width(5) < 1.3 * width(0)


def test_growth_that_has_stopped_is_not_carried_on():
    values = np.minimum(100 + 4 * np.arange(120), 300) + 5 * np.random.default_rng(0).normal(size=120)
    assert xf.autoforecast(values, 1, 24).forecast == pytest.approx(300, rel=0.06)


def test_two_lockdowns_a_year_apart_are_no_season():
    weeks = np.arange(104)
    level = np.exp(0.09 * np.random.default_rng(5).normal(size=104).cumsum())
    for start, stop in ((8, 20), (34, 44), (58, 75)):
        level = level * np.where((weeks >= start) & (weeks < stop), 0.25, 1)
    found = xf.autoforecast(1000 * level, 52, 26)
    assert found.forecast == pytest.approx(1000 * level[-8:].mean(), rel=0.2)
    assert "no trend or yearly pattern" in found.parameters["Note"]


def test_a_shop_that_shuts_each_august_is_forecast_shut():
    dates = pd.date_range("2021-01-01", "2023-12-31")
    truth = np.where(dates.month == 8, 0, 1000.0)
    found = xf.forecasttable(dates[:730], (truth * noise(dates.size))[:730], 365)
    assert np.array(found.forecast) == pytest.approx(truth[730:], rel=0.08)


def test_a_month_that_was_0_twice_stays_0_with_a_doubt():
    found = xf.autoforecast(1000 * noise(24) * (np.arange(24) % 12 != 7), 12, 12)
    assert found.forecast[7] == 0 and "1 period in each season will be 0" in found.parameters["Note"]


def test_a_seasonal_item_out_of_season_has_not_stopped():
    values = np.tile([0, 0, 0, 0, 400, 900, 1200, 1000, 500, 0, 0, 0], 3)[:27] * noise(27)
    assert xf.autoforecast(values, 12, 12).forecast[3] == pytest.approx(1200, rel=0.2)


def test_a_forecast_far_outside_the_history_is_doubted():
    values = 10 * 1.2 ** np.arange(20)
    assert "Note" not in xf.autoforecast(values, 1, 1).parameters
    assert "for period 28, far outside" in xf.autoforecast(values, 1, 8).parameters["Note"]


def test_stores_that_promote_together_keep_the_effect_on_each_weekday():
    dates = pd.date_range("2023-01-02", periods=448)
    promo = (np.random.default_rng(0).random(64) < 0.5).repeat(7) & (dates.day_of_week < 5)
    lift = np.where(promo, 2 - 0.2 * dates.day_of_week, 1) * np.where(dates.day <= 2, 1.3, 1)
    table = pd.concat(
        pd.DataFrame(
            {"key": key, "date": dates, "value": 500 * lift * noise(448, 0.04, key), "Promo": promo * 1.0}
        )
        for key in range(5)
    )
    values = table.value.where(table.date < dates[-28])
    found = xf.forecasttable(table.date, values, None, table.key, drivers=table[["Promo"]])
    assert np.array(found.forecast) == pytest.approx(np.tile(500 * lift[-28:], 5), rel=0.1)


@pytest.mark.parametrize(("period", "rows"), [(12, 30), (52, 130), (7, 730)])
def test_steady_growth_from_a_small_start_is_not_taken_for_a_launch_that_has_settled(period, rows):
    ahead, random = rows // 4, np.random.default_rng(0)
    line = np.arange(rows + ahead) + rows / 60
    fits = xf.autoforecast_many(line[:rows] * random.lognormal(0, 0.05, (5, rows)), period, ahead)
    assert np.median([each.forecast[-1] for each in fits]) == pytest.approx(line[-1], rel=0.09)
    assert not any("yearly" in each.method for each in fits)
