"""--step: the periods' values, and what is left out or doubted."""

import numpy as np
import pandas as pd
import pytest

from tests.report.support import as_csv, dataset, dates, demand, lone
from xlforecast.core.errors import UserError
from xlforecast.dated.histories import histories
from xlforecast.dated.notes import worded
from xlforecast.parsing.numbering import YEARS
from xlforecast.planning.preparation import prepare


def transactions(start, end, count=4000, seed=0):
    random = np.random.default_rng(seed)
    first, last = np.datetime64(start, "s"), np.datetime64(end, "s") + 86400
    return first + random.integers(0, (last - first).astype(int), count), random.gamma(2, 30, count)


def rolled(data, step, aggregate=None, fill=None):
    """The first series, and the notes about the whole."""
    series, notes = prepare(data, step, aggregate, fill)
    values = pd.Series(series[0].values, pd.to_datetime(series[0].times, unit="s"))
    return values, " ".join(worded((*notes, *series[0].notes)))


@pytest.mark.parametrize("aggregate", ["sum", "mean", "median", "max", "count"])
@pytest.mark.parametrize(("step", "rule"), [("day", "D"), ("week", "W"), ("month", "M"), ("quarter", "Q")])
def test_periods_hold_what_pandas_gives(step, rule, aggregate):
    moments, values = transactions("2024-01-01", "2024-06-30")
    expected = pd.Series(values).groupby(pd.DatetimeIndex(moments).to_period(rule)).agg(aggregate)
    found, notes = rolled(lone(moments.astype("datetime64[D]"), values), step, aggregate)
    assert found.index.tolist() == expected.index.start_time.tolist()
    assert found.tolist() == pytest.approx(expected.tolist())
    assert "left out" not in notes


def test_an_unfinished_last_period_is_left_out_and_forecast(tmp_path):
    rows, said = as_csv(lone(*transactions("2022-01-01", "2024-06-17")), tmp_path, step="month")
    assert "The last month (from 2024-06-01) is left out as unfinished: the data end at 2024-06-17" in said
    assert rows[0]["Date"] == "2024-06-01"


def test_a_product_first_sold_in_the_unfinished_period_is_told_so(tmp_path):
    new = transactions("2024-06-10", "2024-06-17", 9)
    rows, _ = as_csv(
        dataset({"Old": transactions("2022-01-01", "2024-06-17"), "New": new}), tmp_path, step="month"
    )
    assert rows[-1]["Note"] == "its only rows are in an unfinished month"


def test_an_unfinished_first_period_is_left_out():
    found, notes = rolled(lone(*transactions("2022-01-20", "2023-12-31")), "month")
    assert str(found.index[0].date()) == "2022-02-01"
    assert "The first month (from 2022-01-01) is left out" in notes


@pytest.mark.parametrize(
    ("moments", "step", "last"),
    [
        (pd.bdate_range("2024-01-01", "2024-08-30"), "month", "2024-08-01"),  # The 31st is a Saturday.
        (pd.bdate_range("2024-01-01", "2024-08-29"), "month", "2024-07-01"),
        (pd.bdate_range("2024-01-01", "2024-08-30"), "week", "2024-08-26"),
        (pd.date_range("2024-01-01", "2024-08-30"), "month", "2024-07-01"),
        (pd.date_range("2022-01-01", "2024-08-01", freq="MS"), "quarter", "2024-04-01"),
        (pd.date_range("2022-01-01", "2024-09-01", freq="MS"), "quarter", "2024-07-01"),
        (pd.date_range("2022-01-01", "2024-09-01", freq="MS"), "month", "2024-09-01"),
        (pd.date_range("2024-01-01", "2024-01-20 15:00", freq="h"), "day", "2024-01-19"),
    ],
)
def test_the_last_period_is_whole_if_the_next_date_would_fall_outside_it(moments, step, last):
    found, _ = rolled(lone(moments.to_numpy(), demand(moments.size)), step)
    assert str(found.index[-1].date()) == last


def test_a_period_cut_well_short_is_always_noticed_and_a_whole_one_seldom_lost():
    kept = {}
    for end in ("2024-06-15", "2024-06-30"):
        data = (lone(*transactions("2022-01-01", end, 300, seed)) for seed in range(40))
        kept[end] = sum(str(rolled(each, "month")[0].index[-1].date()) == "2024-06-01" for each in data)
    assert kept["2024-06-15"] == 0
    assert kept["2024-06-30"] >= 36


def test_a_period_without_transactions_is_zero_but_has_no_mean():
    moments, values = transactions("2023-01-01", "2023-12-31")
    kept = moments.astype("datetime64[M]") != np.datetime64("2023-05")
    data = lone(moments[kept], values[kept])
    assert rolled(data, "month")[0]["2023-05-01"] == 0
    means, notes = rolled(data, "month", "mean")
    assert means["2023-05-01"] == pytest.approx((means["2023-04-01"] + means["2023-06-01"]) / 2)
    assert "1 missing month interpolated" in notes


def test_a_month_missing_from_monthly_figures_is_not_zero():
    assert (
        rolled(lone(np.delete(dates("2022-01-01", 24), 7), np.full(23, 5)), "month")[0].tolist() == [5] * 24
    )


def test_a_shop_that_never_opens_on_sunday_gets_no_forecast_for_it(tmp_path):
    moments, values = transactions("2024-01-01", "2024-06-29")
    kept = pd.DatetimeIndex(moments).day_of_week != 6
    rows, _ = as_csv(lone(moments[kept].astype("datetime64[D]"), values[kept]), tmp_path, step="day")
    assert [row["Date"] for row in rows] == [f"2024-07-0{day}" for day in range(1, 7)]


def test_totals_that_lack_a_part_are_doubted_series_by_series():
    months = dates("2021-01-01", 36)
    gappy = demand(36)
    gappy[16] = np.nan
    data = dataset(
        {"Whole": (months, demand(36)), "Gappy": (months, gappy), "Late": (months[4:], demand(32))}
    )
    series, _ = prepare(data, "quarter", None, None)
    assert [worded(note for note in each.notes if note.is_doubt) for each in series] == [
        [],
        ["The total may be too low in 1 quarter with missing months (2022-04-01)"],
        ["The total may be too low in 1 quarter with missing months (2021-04-01)"],
    ]


def test_a_fortnight_missing_from_daily_figures_is_doubted():
    days = np.delete(dates("2023-01-01", 365, "D"), range(100, 114))
    assert "1 month with missing days (2023-04-01)" in rolled(lone(days, demand(351)), "month")[1]


def test_weeks_do_not_fit_months():
    assert "some months hold one more" in rolled(lone(dates("2022-01-02", 104, "W"), demand(104)), "month")[1]


@pytest.mark.parametrize(
    ("data", "step", "words"),
    [
        (lone(dates("2022-01-01", 24), demand(24)), "week", "months, which cannot be split into weeks"),
        (lone(dates("2000", 9, "YS"), demand(9), numbering=YEARS), "month", "the dates are years"),
        (lone(dates("2024-03-05", 15, "D"), demand(15)), "month", "cover no whole month"),
        (
            lone(np.append(dates("2024-01-01", 99, "D"), np.datetime64("2042-02-01")), demand(100)),
            "week",
            "the date in row 101 is 2042-02-01, far from all the other dates",
        ),
    ],
)
def test_refusals(data, step, words):
    with pytest.raises(UserError, match=words):
        rolled(data, step)


def test_quiet_days_among_transactions_are_not_missing_data():
    moments, values = transactions("2023-01-02", "2023-12-31", 650)
    data = lone(moments.astype("datetime64[D]"), values)
    assert "too low" not in rolled(data, "week")[1]
    for fill, expected in ((None, True), ("zero", False), ("interpolate", False)):
        doubts = " ".join(worded(each for each in histories(data, None, fill)[0].notes if each.is_doubt))
        assert ("look like single transactions: set fill to zero" in doubts) == expected


def test_a_fortnight_missing_from_busy_transactions_is_doubted():
    moments, values = transactions("2023-01-01", "2023-12-31", 9000)
    days = moments.astype("datetime64[D]")
    kept = (days < np.datetime64("2023-04-10")) | (days > np.datetime64("2023-04-23"))
    assert "1 month with missing days (2023-04-01)" in rolled(lone(days[kept], values[kept]), "month")[1]
