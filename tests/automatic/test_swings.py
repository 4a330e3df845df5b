"""Swings from week to week in daily data, beside statsmodels' autoregressions and simulated promotions."""

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import ArmaProcess
from statsmodels.tsa.stattools import levinson_durbin

import xlforecast as xf
from xlforecast.core.auto.models.carrying import carry
from xlforecast.core.auto.swings import _weights

PROCESS = ArmaProcess([1, -0.5, 0, 0.3])
WEEK = np.array([1.2, 1, 0.9, 0.9, 1.1, 1.3, 0.6])


def sample(size):
    return PROCESS.generate_sample(size, distrvs=np.random.default_rng(0).standard_normal)


def test_errors_are_carried_as_statsmodels_forecasts_them():
    errors = sample(50)
    ours = carry(errors, np.array([1, 3]), np.array([0.5, -0.3]), 8)
    theirs = ARIMA(errors, order=([1, 3], 0, 0), trend="n").filter([0.5, -0.3, 1])
    assert ours.expected == pytest.approx(theirs.forecast(8))
    assert ours.foretold[3:] == pytest.approx(theirs.fittedvalues[3:])
    assert ours.responses == pytest.approx(PROCESS.impulse_response(8))


def test_with_much_evidence_the_weights_are_yule_and_walkers():
    errors = sample(50_000)
    assert _weights(errors, 5) == pytest.approx(levinson_durbin(errors, 5)[1], abs=1e-3)


@pytest.mark.parametrize(("level", "sundays"), [(100, 1), (100, 0), (-100, 1)])
@pytest.mark.parametrize("weeks", [40, 41])
def test_a_promotion_in_every_other_week_is_foreseen(level, sundays, weeks):
    days = np.arange(7 * weeks + 7)
    is_on = (days // 7 + (days >= 140)) % 2  # The rhythm slips by a week, once.
    true = level * (WEEK * np.where(np.arange(7) == 6, sundays, 1))[days % 7] * (1 + 0.4 * is_on)
    values = true * np.random.default_rng(0).lognormal(0, 0.04, days.size)
    found = xf.autoforecast(values[:-7], 7, 7)
    assert found.forecast.sum() == pytest.approx(true[-7:].sum(), rel=0.08)
    assert "Swings" in found.parameters
    lower, upper = found.interval(0.95)
    assert ((lower <= true[-7:]) & (true[-7:] <= upper)).all()


def test_noise_is_seldom_taken_for_swings():
    values = 100 * np.tile(WEEK, 30) * np.random.default_rng(0).lognormal(0, 0.1, (40, 210))
    fits = xf.autoforecast_many(values, 7, 7)
    assert sum("Swings" in each.parameters for each in fits) <= 3


def test_a_steady_trend_is_not_bent():
    values = np.arange(301.0, 901) + np.sin(np.arange(600)) / 100
    assert xf.autoforecast(values, 7, 300).forecast[-1] == pytest.approx(1200, rel=0.01)
