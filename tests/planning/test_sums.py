"""The distribution of a sum of forecasts, beside scipy's distributions and simulated futures."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlforecast as xf
from xlforecast.core.auto.demand import CompoundDemand, period_limits
from xlforecast.core.auto.models.interface import Demand
from xlforecast.core.auto.restoring import EffectErrors
from xlforecast.core.errors import InputError
from xlforecast.dated.columns import read_records
from xlforecast.dated.forecasts import Request, forecast_histories
from xlforecast.dated.histories import histories
from xlforecast.planning.sum_errors import profile, sum_error
from xlforecast.planning.totals import total_by_period, weighted_sum

PROBABILITIES = (0.05, 0.3, 0.5, 0.8, 0.95, 0.99)


def forecast(rows, horizon=12, level=0.8):
    """A monthly series for each row, with no season."""
    dates = pd.date_range("2005-01-01", periods=len(rows[0]), freq="MS").to_numpy()
    records = read_records(dates, list(np.asarray(rows, dtype=float)), [None] * len(rows), [], None)
    return forecast_histories(histories(records), Request(horizon, level, period=1))


def noisy(count, rows=72, seed=0):
    return 100 + np.random.default_rng(seed).normal(0, 10, (count, rows))


@pytest.mark.parametrize("theirs", [stats.binom(6, 0.3), stats.poisson(2.5), stats.nbinom(1.5, 0.3)])
def test_demands_of_one_unit_have_the_textbook_distributions_of_counts(theirs):
    ours = CompoundDemand(theirs.mean(), theirs.var(), 1.0, 1e-9, is_count=True)
    assert [ours.quantile(p) for p in PROBABILITIES] == theirs.ppf(PROBABILITIES).tolist()
    assert [ours.cdf(units + 0.5) for units in range(9)] == pytest.approx(theirs.cdf(range(9)), abs=1e-6)


def test_lumpy_demand_matches_a_simulation():
    random = np.random.default_rng(0)
    draws = ((random.random((200_000, 4)) < 0.2) * random.gamma(4, 25, (200_000, 4))).sum(axis=1)
    ours = CompoundDemand(draws.mean(), draws.var(), 100.0, 0.25, is_count=False)
    assert [ours.quantile(p) for p in PROBABILITIES] == pytest.approx(
        np.quantile(draws, PROBABILITIES), rel=0.02
    )


@pytest.mark.parametrize("size", [1, 40])
@pytest.mark.parametrize("lead", [0.5, 1, 4])
def test_a_slow_movers_quantile_meets_its_service_level_in_whole_units(size, lead):
    random = np.random.default_rng(1)
    demand = (random.random((150, 460)) < 0.25) * (1 + random.poisson(size - 1, (150, 460)))
    futures = demand[:, 60:].reshape(150, 100, 4)[:, :, : int(np.ceil(lead))].sum(axis=2)
    futures *= random.random(futures.shape) < lead
    weights = np.minimum(lead - np.arange(np.ceil(lead)), 1)
    sums = [weighted_sum([each], weights) for each in forecast(demand[:, :60])]
    points = np.array([[each.quantile(0.95)] for each in sums])
    assert (points == points.round()).all()
    assert (futures <= points).mean() > 0.93
    assert points.mean() < np.quantile(futures, 0.95) + 1.2 * size


def test_chances_undo_quantiles():
    total = weighted_sum(forecast(noisy(3)), np.array([0, 1, 1, 0.4]))
    assert [1 - total.chance(total.quantile(p)) for p in PROBABILITIES] == pytest.approx(
        PROBABILITIES, abs=1e-6
    )
    assert (total.chance(0), total.chance(1e9)) == (1, 0)
    with pytest.raises(InputError, match="between 0 and 1"):
        total.quantile(1)


def test_a_sum_of_nothing_or_of_a_constant_is_certain():
    constant, varied = forecast([[5] * 30, noisy(1, 30)[0]])
    for total, value in (
        (weighted_sum([varied], np.zeros(0)), 0),
        (weighted_sum([constant], np.ones(3)), 15),
    ):
        assert (*total.interval(0.95), total.quantile(0.99)) == (value,) * 4
        assert (total.chance(value), total.chance(value + 1)) == (1, 0)


def test_quantiles_grow_smoothly_with_the_lead_time():
    (one,) = forecast(noisy(1))
    sums = [weighted_sum([one], np.clip(lead - np.arange(3), 0, 1)) for lead in (0.999, 1, 1.001)]
    points = [each.calibrated.quantile(0.9) for each in sums]
    assert points == pytest.approx([points[1]] * 3, rel=0.003)
    assert sums[1].quantile(0.9) == pytest.approx(one.upper[0])


def test_each_series_may_have_its_own_weights():
    first, second = forecast(noisy(2))
    total = weighted_sum([first, second], [np.ones(3), np.array([0, 0.5])])
    assert total.forecast == pytest.approx(first.forecast[:3].sum() + second.forecast[1] / 2)
    alone = weighted_sum([first, second], [np.ones(3), np.zeros(0)])
    assert alone.interval(0.8) == pytest.approx(weighted_sum([first], np.ones(3)).interval(0.8))


def test_errors_add_up_as_far_as_they_moved_together_at_past_origins():
    (one,) = forecast(noisy(1, 200))
    shuffled = [
        replace(one, errors=np.random.default_rng(seed).permutation(one.errors)) for seed in range(16)
    ]

    def width(members):
        _, lower, upper = weighted_sum(members, np.ones(1)).interval(0.8)
        return upper - lower

    assert width([one] * 16) / width(shuffled) == pytest.approx(4, rel=0.15)


def test_past_errors_widen_a_sum_if_they_ran_on_and_narrow_it_if_they_cancelled():
    (one,) = forecast(noisy(1, 900))
    waves = (13 * np.sin(2 * np.pi * np.arange(900) / length) for length in (100, 4))
    ran_on, cancelled = (_margin([replace(one, errors=each)] * 2, [1] * 4) for each in waves)
    assert cancelled < 0.7 * _margin([one] * 2, [1] * 4) < 0.6 * ran_on


def test_small_past_errors_do_not_narrow_a_sum():
    (one,) = forecast(noisy(1))
    small, tiny = ([replace(one, errors=one.errors * share)] * 2 for share in (0.1, 0.01))
    assert _margin(small, [1] * 4) == pytest.approx(_margin(tiny, [1] * 4), rel=0.01)


@pytest.mark.parametrize("chance", [0.1, 0.3, 0.8])
def test_an_interval_that_starts_at_no_demand_holds_no_more_than_it_needs(chance):
    theirs = stats.binom(3, chance), stats.gamma(4, scale=25)
    ours = CompoundDemand(300 * chance, 1e4 * theirs[0].var() + 2500 * 3 * chance, 100.0, 0.25, False)
    draws = (theirs[1].rvs((3, 100_000), 0) * (np.random.default_rng(1).random((3, 100_000)) < chance)).sum(0)
    lower, upper = ours.limits(0.8)
    assert np.mean((lower <= draws) & (draws <= upper)) == pytest.approx(0.8, abs=0.01)


def test_one_period_of_a_slow_mover_has_the_limits_of_its_distribution():
    demand = Demand(0.3, 100.0, 0.25, 5.0)
    limits = period_limits(demand, False, np.array([30.0]), 0.8)
    assert np.ravel(limits) == pytest.approx([0, stats.gamma(4, scale=25).isf(0.2 / 0.3)])


def test_rare_peaks_lift_a_sum_above_the_sum_of_the_medians():
    peaks = np.random.default_rng(2).lognormal(3, 0.8, (3, 120))
    total = weighted_sum(forecast(peaks), np.ones(12))
    assert total.quantile(0.5) == pytest.approx(36 * peaks.mean(), rel=0.12)


@pytest.mark.parametrize("rows", [noisy(5), np.random.default_rng(0).poisson(0.4, (5, 72))])
def test_the_total_by_period_agrees_with_each_periods_sum(rows):
    members = forecast(rows)
    direct = [weighted_sum(members, weights).interval(0.8) for weights in np.eye(12)]
    assert np.transpose(total_by_period(members)) == pytest.approx(np.array(direct), rel=0.01)


def _margin(members, weights):
    _, lower, upper = weighted_sum(members, np.array(weights, dtype=float)).interval(0.8)
    return (upper - lower) / 2


def test_part_of_a_period_has_that_part_of_its_variance():
    twins = forecast(noisy(1)) * 2
    assert _margin(twins, [0.25]) == pytest.approx(_margin(twins, [1]) / 2, rel=0.02)


def test_the_error_of_an_estimated_effect_does_not_cancel_between_periods():
    (one,) = forecast(noisy(1))
    unsure = replace(one, effect_errors=EffectErrors(*np.full((2, 12), 64.0)))
    plain, wider = (sum_error([(each, np.ones(12))]).deviation for each in (one, unsure))
    assert wider**2 - plain**2 == pytest.approx(64 * 12 * 11 * profile(one).caution)


def test_days_that_are_always_closed_change_nothing_in_a_weeks_total():
    days = pd.date_range("2025-01-06", periods=70)
    is_open, values = days.day_of_week < 5, noisy(1, 70)[0]
    margins = []
    for rows, leads in ((slice(None), 7), (is_open, 5)):
        records = read_records(days[rows].to_numpy(), [(values * is_open)[rows]], [None], [], None)
        margins.append(_margin(forecast_histories(histories(records), Request(leads, 0.8)), [1] * leads))
    assert margins[0] == pytest.approx(margins[1], rel=0.02)


def test_errors_are_matched_by_date_where_a_series_stopped_early():
    values = noisy(1, 200)[0]
    twins = forecast([values, np.append(values[:-3], [np.nan] * 3)])
    assert _margin(twins, [1]) == pytest.approx(_margin(twins[:1] * 2, [1]), rel=0.05)


def test_a_total_with_estimated_effects_is_the_same_in_any_unit():
    days, random = pd.date_range("2025-01-01", periods=120), np.random.default_rng(0)
    values = random.lognormal(0, 0.1, 120) * np.where(days.day < 4, 2, 1)
    small, large = (xf.forecasttable(days, values * unit, 30, output="totals") for unit in (1, 1000))
    assert large.upper == pytest.approx(1000 * small.upper, rel=1e-5)


def test_swings_that_cancel_in_a_fortnight_leave_its_total_sure():
    days, noise = pd.date_range("2025-01-06", periods=280), np.random.default_rng(0).lognormal(0, 0.04, 280)
    records = read_records(
        days.to_numpy(), [noise * (100 + 40 * (np.arange(280) // 7 % 2))], [None], [], None
    )
    (one,) = forecast_histories(histories(records), Request(14, 0.8))
    assert one.responses[7] < 0
    assert one.upper[0] - one.lower[0] < 27


def test_series_share_the_error_of_their_estimated_effects():
    sure = forecast(noisy(30))
    unsure = [replace(each, effect_errors=EffectErrors(np.full(12, 50.0), np.zeros(12))) for each in sure]
    assert _margin(unsure, [1]) > 2 * _margin(sure, [1])
