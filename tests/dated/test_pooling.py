"""What a series borrows from its table."""

from functools import partial

import numpy as np
import pytest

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
