"""A series gets the same answer alone or in a block, and nothing makes the forecast fail."""

import numpy as np
import pytest

from xlforecast.core.auto import autoforecast, autoforecast_many
from xlforecast.core.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")


def awkward(random):
    size = random.choice([1, 2, 3, 6, 9, 17, 24, 48, 48, 48, 501, 700])
    time = np.arange(size)
    values = [
        100 + random.normal(size=size).cumsum(),
        random.normal(size=size),
        random.poisson(random.choice([0.3, 3]), size) * 1.0,
        np.exp(4 * random.normal(size=size)),
        random.integers(0, 4, 12)[time % 12] * 10.0,
        (50 + time) * (1 + random.random(12)[time % 12]) + random.normal(size=size),
    ][random.integers(6)]
    if random.random() < 0.2:
        values[random.integers(size)] = random.choice([0, -1e3, 1e9])
    if random.random() < 0.2:
        values[random.integers(size) :] += 500
    if random.random() < 0.3:
        values[:-1][random.random(size - 1) < random.choice([0.1, 0.9])] = np.nan
    return values


@pytest.mark.parametrize(("period", "horizon"), [(None, 7), (1, 1), (4, 70), (12, 18), (24, 0)])
def test_the_same_bits_alone_or_in_a_block(period, horizon):
    random = np.random.default_rng(horizon)
    block = [awkward(random) for _ in range(120)]
    for values, together in zip(block, autoforecast_many(block, period, horizon), strict=True):
        alone = autoforecast(values, period, horizon)
        for part in ("fitted", "forecast", "lower", "upper"):
            np.testing.assert_array_equal(getattr(together, part), getattr(alone, part))
        assert (together.method, together.parameters) == (alone.method, alone.parameters)
        assert np.isfinite(alone.upper).all()
        assert (alone.lower <= alone.forecast).all() and (alone.forecast <= alone.upper).all()
        assert np.nanmin(values) < 0 or (alone.lower >= 0).all()


def test_more_series_than_one_block_holds_keep_their_order():
    block = 100 + np.random.default_rng(0).normal(size=(700, 30)).cumsum(axis=1)
    done = []
    results = autoforecast_many(block, 4, 4, progress=done.append)
    assert sum(done) == 700
    for at in (0, 587, 588, 699):
        np.testing.assert_array_equal(results[at].forecast, autoforecast(block[at], 4, 4).forecast)


def test_a_longer_horizon_starts_the_same():
    values = 100 + np.random.default_rng(1).normal(1, 3, 40).cumsum()
    short, long = autoforecast(values, 12, 3), autoforecast(values, 12, 200)
    assert long.forecast[:3] == pytest.approx(short.forecast, rel=1e-12)
    assert long.upper[:3] == pytest.approx(short.upper, rel=1e-12)
    assert "far outside anything in the history" in long.parameters["Note"]
    assert long.parameters == {**short.parameters, "Note": long.parameters["Note"]}


def test_a_bad_series_gives_its_error_and_does_not_stop_the_rest():
    empty, good, huge = autoforecast_many([[np.nan], [1, 2, 3, 4], [1, np.inf]])
    assert "needs at least 1" in str(empty) and "item 2" in str(huge)
    assert good.forecast == pytest.approx([5], abs=0.01)


@pytest.mark.parametrize(
    ("name", "value"), [("period", 0), ("period", 2.5), ("horizon", 1e9), ("level", 100)]
)
def test_a_bad_option_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        autoforecast_many([[1, 2, 3]], **{name: value})


def test_missing_values_at_the_ends_keep_rows_in_line_and_the_input_is_untouched():
    values = np.array([np.nan, np.nan, 10, 11, 9, 500, 11, 10, 12, np.nan])
    before = values.copy()
    result = autoforecast(values)
    np.testing.assert_array_equal(values, before)
    np.testing.assert_array_equal(result.fitted[2:], autoforecast(values[2:-1]).fitted)
    assert np.isnan(result.fitted[:3]).all()
