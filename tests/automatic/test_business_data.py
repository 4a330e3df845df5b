"""AUTOFORECAST on the awkward data that businesses have. Each series is made from a known truth."""

import numpy as np
import pytest

from xlforecast.core.auto import autoforecast

pytestmark = pytest.mark.filterwarnings("error")

TIME = np.arange(72)
SEASON = 1 + 0.3 * np.sin(TIME * np.pi / 6)
SALES = (200 + 2 * TIME) * SEASON
"""Five years of monthly history, and the year to come."""


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(size=size)


def history():
    return SALES[:60] + 4 * noise(60)


def sound(values, period=None, horizon=12):
    """The forecast, once it is known to have what every forecast must."""
    result = autoforecast(values, period, horizon)
    lower, upper = result.interval()
    assert result.forecast.shape == (horizon,)
    assert result.fitted.shape == result.actual.shape
    assert np.isfinite([lower, upper]).all()
    assert (lower <= result.forecast).all() and (result.forecast <= upper).all()
    assert np.nanmin(values) < 0 or (lower.min() >= 0 and not (result.fitted < 0).any())
    return result


@pytest.mark.parametrize("period", [None, 1, 4, 12])
@pytest.mark.parametrize("count", range(1, 7))
def test_one_to_six_points_stay_near_the_data_and_say_so(count, period):
    result = sound([100, 104, 98, 103, 99, 102][:count], period, 3)
    assert result.forecast == pytest.approx(101, abs=6)
    assert (result.upper - result.lower > 4).all()
    assert f"only {count} value" in result.parameters["Note"]


def test_two_points_make_no_trend():
    assert sound([1, 1000]).forecast.tolist() == [1000] * 12


def test_a_season_and_a_half_is_used_with_a_warning():
    result = sound(200 * SEASON[:18] + 3 * noise(18), 12)
    assert result.forecast == pytest.approx(200 * SEASON[18:30], rel=0.12)
    assert "less than two seasons" in result.parameters["Note"]


@pytest.mark.parametrize(("size", "period"), [(9, 12), (70, 52)])
def test_a_season_that_cannot_be_learnt_is_left_out(size, period):
    result = sound(100 + 3 * noise(size), period)
    assert result.forecast == pytest.approx(100, abs=8)
    assert "left out" in result.parameters["Note"]


@pytest.mark.parametrize(("value", "method"), [(7.1, "Constant"), (-3, "Constant"), (0, "All zeros")])
def test_a_constant_stays_so(value, method):
    result = sound([value] * 30, 12)
    assert result.method == method
    assert {*result.forecast, *result.lower, *result.upper} == {value}


def test_mostly_zeros_goes_intermittent():
    random = np.random.default_rng(1)
    demand = (random.random(120) < 0.2) * random.integers(1, 10, 120)
    result = sound(demand, 12)
    assert result.method == "Intermittent demand"
    assert result.forecast == pytest.approx(0.2 * 5, rel=0.35)
    assert (result.lower == 0).all() and (result.upper >= 6).all()
    assert (result.upper == result.upper.round()).all()


def test_a_wild_order_does_not_swamp_intermittent_demand():
    demand = np.array([0, 0, 3, 0, 0, 0, 2, 0, 4, 0, 0, 0, 0, 1, 0, 0, 3000, 0, 0, 2, 0])
    result = sound(demand)
    assert result.forecast.max() < 1.5
    assert "3,000" in result.parameters["Note"]


def test_small_counts_are_not_forecast_too_low():
    counts = np.random.default_rng(2).poisson(3, (20, 60))
    assert np.mean([sound(each, 1).forecast for each in counts]) == pytest.approx(3, rel=0.07)


def test_a_shop_that_shuts_at_weekends_stays_shut():
    open_days = np.arange(84) % 7 < 5
    result = sound(((100 + 4 * noise(84)) * open_days)[:70], None, 14)
    assert result.forecast == pytest.approx(100 * open_days[70:], rel=0.06, abs=0)
    assert (result.upper[~open_days[70:]] == 0).all()


def test_a_summer_product_is_seasonal_not_intermittent():
    summer = np.isin(TIME % 12, (5, 6, 7))
    result = sound(np.random.default_rng(3).poisson(40 * summer[:60] + 0.1), 12)
    assert result.forecast == pytest.approx(40 * summer[60:], abs=8)


def test_zeros_before_a_launch_are_not_history():
    assert sound([0] * 40 + list(50 + noise(10)), 12).forecast == pytest.approx(50, abs=4)


@pytest.mark.parametrize("zeros", [10, 40])
def test_a_discontinued_product_stays_near_zero(zeros):
    assert sound(list(50 + noise(30)) + [0] * zeros, 12).forecast.max() < 1.5


def test_negatives_are_ordinary():
    truth = 200 * SEASON - 220
    assert sound(truth[:60] + 4 * noise(60), 12).forecast == pytest.approx(truth[60:], abs=8)
    assert sound(12 - TIME[:20] + 0.3 * noise(20)).forecast[-1] == pytest.approx(-19, abs=3)


@pytest.mark.parametrize("seed", range(5))
def test_a_falling_history_without_negatives_never_goes_below_zero(seed):
    result = sound(np.maximum(100 - 4 * TIME[:25] + 3 * noise(25, seed), 0), None, 24)
    assert result.forecast[-1] < 5
    assert result.interval(0.999)[0].min() == 0


@pytest.mark.parametrize("gaps", [[7], [3, 14, 15, 29, 41, 50, 58], range(24, 40), range(5, 60, 12)])
def test_gaps_keep_the_seasons_in_phase(gaps):
    values = history()
    values[list(gaps)] = np.nan
    result = sound(values)
    assert result.forecast == pytest.approx(SALES[60:], rel=0.06)
    assert np.isfinite(result.fitted[1:]).all()


def test_filled_gaps_do_not_narrow_the_interval():
    values = 100 + 5 * noise(120)
    holed = np.where((np.arange(120) > 30) & (np.arange(120) < 105), np.nan, values)
    assert np.ptp(sound(holed, 1, 1).interval()) > 0.85 * np.ptp(sound(values, 1, 1).interval())


@pytest.mark.parametrize("wild", [0, -900, 5000, 1e9])
@pytest.mark.parametrize("row", [0, 1, 30, 57, 58])
def test_one_wild_outlier_changes_little_and_is_named(row, wild):
    values = history()
    values[row] = wild
    result = sound(values)
    assert result.forecast == pytest.approx(SALES[60:], rel=0.05)
    assert (result.upper < 1.25 * SALES[60:]).all()
    assert f"an outlier was set aside: {wild:,.0f} (period {row + 1})" in result.parameters["Note"]


@pytest.mark.parametrize(
    "usual", [np.append(np.zeros(10), 100 + 2 * noise(50)), np.tile([0.0, 3, 0, 0, 2, 0, 0, 0, 0, 4], 6)]
)
def test_an_outliers_period_counts_the_zeros(usual):
    values = np.where(np.arange(60) == 41, 5000, usual)
    assert "5,000 (period 42)" in sound(values, 1).parameters["Note"]


def test_a_wild_last_value_is_doubted_but_may_be_the_new_level():
    result = sound([*(100 + 2 * noise(40)), 300])
    assert result.forecast == pytest.approx(100, abs=4)
    assert (result.upper > 300).all()
    assert "the last value, 300" in result.parameters["Note"]


def test_an_outlier_among_a_handful():
    assert sound([10, 11, 9, 500, 11], None, 1).forecast == pytest.approx(10.5, abs=1.5)


def test_a_december_peak_is_no_outlier():
    peak = np.where(TIME % 12 == 11, 6, 1)
    result = sound((100 * peak * (1 + 0.05 * noise(72)))[:36], 12)
    assert result.forecast == pytest.approx(100 * peak[:12], rel=0.12)
    assert "Note" not in result.parameters


@pytest.mark.parametrize("jump", [60, -60])
@pytest.mark.parametrize("row", [10, 30, 52, 58])
def test_a_level_shift_is_followed_and_not_taken_for_a_trend(row, jump):
    result = sound(100 + 2 * noise(60) + jump * (TIME[:60] >= row))
    assert result.forecast == pytest.approx(100 + jump, abs=4)
    assert f"the level shifted {60 - row} periods ago" in result.parameters["Note"]
    assert result.fitted[5] == pytest.approx(100, abs=6)


@pytest.mark.parametrize(("amount", "factor"), [(150, 1), (0, 1.8)])
def test_a_level_shift_keeps_the_season_in_proportion(amount, factor):
    truth = np.where(TIME >= 45, 200 * SEASON * factor + amount, 200 * SEASON)
    assert sound(truth[:60] + 3 * noise(60), 12).forecast == pytest.approx(truth[60:], rel=0.04)


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize(("period", "cycles"), [(52, 3), (7, 10), (5, 12), (24, 14), (168, 4), (365, 3)])
def test_weekly_daily_and_hourly_seasons(period, cycles, given):
    time = np.arange(period * (cycles + 1))
    truth = 100 + 0.01 * time + 20 * np.sin(2 * np.pi * time / period) + 5 * noise(period, 1)[time % period]
    result = sound(truth[:-period] + 2 * noise(period * cycles), period if given else None, period)
    assert result.parameters["Season length"] == period
    assert np.abs(result.forecast - truth[-period:]).mean() < 2


def test_a_hundred_thousand_points():
    truth = 100 + 20 * np.sin(np.arange(100_024) * np.pi / 12)
    result = sound(truth[:-24] + 2 * noise(100_000), None, 24)
    assert result.forecast == pytest.approx(truth[-24:], abs=1)
    assert np.std(result.errors[1:]) == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize("unit", [1e-9, 1e12, 1e-200, 1e90])
def test_the_unit_does_not_matter(unit):
    plain, scaled = sound(history()), sound(history() * unit)
    assert scaled.forecast / unit == pytest.approx(plain.forecast, rel=1e-9)
    assert scaled.upper / unit == pytest.approx(plain.upper, rel=1e-9)


def test_small_changes_in_huge_values():
    assert sound(1e12 + history()).forecast - 1e12 == pytest.approx(SALES[60:], rel=0.1)


@pytest.mark.parametrize(
    "truth",
    [5.0 + 3 * TIME, 100 * 1.1**TIME, np.tile([10, 20, 30, 15], 18), np.tile([10, 20, 30, 15], 18) + TIME],
)
def test_an_exact_pattern_is_continued(truth):
    assert sound(truth[:20], None, 6).forecast == pytest.approx(truth[20:26], rel=1e-4)


def test_fast_growth_is_kept_up_with():
    truth = 100 * 1.25 ** TIME[:19]
    ratios = [
        sound(truth[:15] * np.exp(0.05 * noise(15, seed)), 1, 4).forecast / truth[15:] for seed in range(20)
    ]
    assert np.mean(ratios, axis=0) == pytest.approx(1, abs=0.08)


def test_growth_does_not_compound_for_ever():
    assert sound(100 * 1.1 ** TIME[:20], 1, 5000).forecast[-1] < 1e9


def test_the_model_is_described_in_plain_words():
    described = sound(history())
    assert described.method == "Smoothed trend and season"
    assert (described.parameters["Trend"], described.parameters["Season length"]) == ("rising", 12)
    weights = [value for label, value in described.parameters.items() if label.startswith("Weight of")]
    assert sum(weights) == pytest.approx(1)
    assert sound(100 + noise(60), 12).method == "Smoothed level"
