"""What a series borrows from its table."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import xlforecast as xf
from tests.dated.support import daily_trade, noise
from xlforecast.dated.calendar import calendar_predictors
from xlforecast.dated.columns import read_records
from xlforecast.dated.histories import histories
from xlforecast.dated.pooling import Pool


def test_a_series_is_left_out_of_the_average_that_it_is_regressed_on():
    """With its own noise in that average, a series would seem to follow its table more than it does."""
    dates, trade = daily_trade("2021-01-01")
    block = np.array([trade * noise(trade.size, 0.05, seed) for seed in range(5)])
    series = histories(read_records(dates.to_numpy(), list(block), [None] * 5, [], None))
    first, step = series[0].first, series[0].step
    calendar = partial(calendar_predictors, step, period=7, holidays=None)
    pool = Pool(series, 7, 14, calendar)
    for at, history in enumerate(series):
        common = pool.lend(history, first, trade.size + 14, calendar(first, trade.size, 14)).common
        others = np.log(np.delete(block, at, axis=0)).mean(axis=0)
        assert common.average[: trade.size] == pytest.approx(others - others[0], abs=1e-9)


def _slow_movers(decline, launched):
    """The forecasts and true means of 300 old parts, in a table where 150 more may be launched."""
    random, time = np.random.default_rng(0), np.arange(48)
    starts = np.append(np.zeros(300), random.integers(12, 36, 150 * launched))[:, None]
    means = 0.8 * np.exp(-decline * (time - starts)) * (time >= starts)
    dates = pd.date_range("2020-01-01", periods=36, freq="MS")
    found = xf.forecasttable(dates, random.poisson(means)[:, :36].T, 12)
    return found.forecast[: 300 * 12].mean(), means[:300, 36:].mean()


@pytest.mark.parametrize(("decline", "launched"), [(0, False), (0, True), (0.02, False), (0.02, True)])
def test_slow_movers_share_their_like_for_like_growth(decline, launched):
    forecast, truth = _slow_movers(decline, launched)
    assert forecast == pytest.approx(truth, rel=0.14)
