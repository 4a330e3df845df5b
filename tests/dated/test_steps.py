"""The step and the season come from the dates, and the future dates carry on the same rule."""

import datetime as dt
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from tests.dated.support import SERIAL_ZERO, automatic, months, refusal, sales, shown, spaced, table


def working_days(start, count):
    return list(pd.bdate_range(start, periods=count).to_pydatetime())


@pytest.mark.parametrize(
    ("frequency", "season"),
    [
        *[("MS", 12), ("ME", 12), ("BME", 12), ("BMS", 12), ("WOM-2TUE", 12), ("2MS", 6)],
        (pd.offsets.LastWeekOfMonth(weekday=4), 12),
        *[("SMS", 24), ("SME", 24), ("QS", 4), ("QE", 4), ("QE-JAN", 4), ("BQE", 4), ("6ME", 2)],
        *[("YS", 1), ("YE-JUN", 1), ("YE-FEB", 1), ("W-SUN", 52), ("W-WED", 52), ("2W", 26), ("4W", 13)],
        *[("D", 7), ("B", 5), ("10D", 1), ("h", 24), ("6h", 4), ("30min", 48), ("bh", 8), ("36h", 1)],
    ],
)
def test_dates_continue_as_pandas_continues_them(frequency, season):
    horizon = season if season > 1 else 6
    for start, count in [("2019-01-01", 41), ("2020-02-27", 60), ("2017-08-15", 75)]:
        dates = pd.date_range(start, periods=count + horizon, freq=frequency).to_pydatetime().tolist()
        found = table(dates[:count])
        assert found["Date"] == pytest.approx(
            [(d - SERIAL_ZERO) / dt.timedelta(1) for d in dates[count:]], abs=1e-7
        )
        assert found["Forecast"] == table(dates[:count], period=season)["Forecast"]
        if frequency not in ("W-SUN", "W-WED", "2W", "6h", "bh", "B"):  # Their dates say more.
            assert found["Forecast"] == automatic(sales(count), season, horizon)
        assert "missing" not in found["Note"][0]


def test_month_ends_stay_month_ends():
    found = table(months("2022-01-01", 23, day=31), horizon=4)
    assert shown(found["Date"]) == ["2023-12-31", "2024-01-31", "2024-02-29", "2024-03-31"]


def test_the_30th_survives_february():
    dates = months("2022-01-30", 26)
    assert dates[-1] == dt.datetime(2024, 2, 29)
    assert shown(table(dates, horizon=13)["Date"])[::11] == ["2024-03-30", "2025-02-28"]
    assert shown(table(dates, horizon=13)["Date"])[-1] == "2025-03-30"


def test_the_28th_is_not_taken_for_a_month_end():
    assert shown(table(months("2022-01-28", 14), horizon=1)["Date"]) == ["2023-03-28"]


def test_a_holiday_may_move_the_last_working_day():
    dates = list(pd.date_range("2023-01-01", periods=20, freq="BME").to_pydatetime())
    dates[dates.index(dt.datetime(2024, 3, 29))] = dt.datetime(2024, 3, 28)
    assert shown(table(dates, horizon=3)["Date"]) == ["2024-09-30", "2024-10-31", "2024-11-29"]


def test_plain_years_come_back_as_plain_years():
    assert table([float(year) for year in range(2011, 2024)])["Date"] == list(range(2024, 2030))
    assert table([float(year) for year in range(1850, 1900, 10)], horizon=2)["Date"] == [1900, 1910]


def test_holidays_are_filled_so_that_weekdays_stay_in_phase():
    dates, values = working_days("2024-04-01", 60), sales(60, 5)
    holidays = [25, 40]
    kept = [at for at in range(60) if at not in holidays]
    found = table([dates[at] for at in kept], [values[at] for at in kept])
    assert shown(found["Date"]) == [f"2024-06-{day}" for day in range(24, 29)]
    assert "2 missing working days interpolated (first 2024-05-06)" in found["Note"][0]
    for at in holidays:
        values[at] = None
    assert found["Forecast"] == pytest.approx(automatic(values, 5, 5))


@pytest.mark.parametrize("days", ["Sun Mon Tue Wed Thu", "Mon Tue Wed Thu Fri Sat", "Mon Wed Fri", "Sat Sun"])
def test_other_working_weeks(days):
    dates = pd.bdate_range("2024-01-01", periods=40 + len(days.split()), freq="C", weekmask=days)
    assert shown(table(list(dates[:40].to_pydatetime()))["Date"]) == list(dates[40:].strftime("%Y-%m-%d"))


def test_hours_as_serial_numbers_with_rounding_dust():
    serials = np.cumsum([45292.0] + [1 / 24] * 99).tolist()
    assert shown(table(serials, horizon=2)["Date"]) == ["2024-01-05 04:00", "2024-01-05 05:00"]


def test_period_sets_the_season_and_so_the_horizon():
    values = sales(600, 168)
    assert table(spaced("2024-01-01", 600, hours=1), values, period=168)["Forecast"] == automatic(
        values, 168, 168
    )
    assert len(table(months("2020-01-01", 30), period=1)["Date"]) == 12


def test_a_fixed_time_of_day_is_kept_and_a_wandering_one_is_dropped():
    days = spaced("2024-01-01 09:30", 20, days=1)
    assert shown(table(days, horizon=1)["Date"]) == ["2024-01-21 09:30"]
    wandering = [day + dt.timedelta(minutes=at * at % 17) for at, day in enumerate(days)]
    assert shown(table(wandering, horizon=1)["Date"]) == ["2024-01-21"]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d %b %y", "%B %d, %Y", "%d/%m/%Y", "%m/%d/%Y"])
def test_dates_stored_as_text(form):
    dates = months("2021-01-01", 30, day=31)
    assert table([f"{date:{form}}" for date in dates]) == table(dates)


def test_months_stored_as_text():
    dates = months("2021-01-01", 30)
    assert table([f"{date:%b-%y}" for date in dates]) == table(dates)


def test_text_that_does_not_tell_day_from_month_is_refused():
    assert "could be" in refusal([f"{date:%d/%m/%Y}" for date in months("2021-01-01", 12)])


@pytest.mark.parametrize(
    ("dates", "slip", "words"),
    [
        (months("2021-01-01", 30), 14, "2021-10-15, which is out of step with the other dates (months)"),
        (months("2021-01-01", 16, 3), 31, "2023-05-02, which is out of step with the other dates (quarters)"),
        (
            spaced("2024-01-01", 30, weeks=1),
            1,
            "2024-03-05, which is out of step with the other dates (weeks)",
        ),
        (spaced("2024-01-01", 60, hours=1), 1 / 48, "2024-01-01 09:30, which is out of step"),
        (months("2021-01-01", 30), 65743, "2201-10-01, far from all the other dates"),
    ],
)
def test_one_slip_is_named(dates, slip, words):
    dates = [*dates[:9], dates[9] + dt.timedelta(slip), *dates[10:]]
    assert refusal(["Date", *dates], ["Sales", *sales(len(dates))]).startswith(f"dates, item 11 is {words}")


def test_dates_with_no_step_name_the_first_offender():
    dates = [dt.datetime(2024, 1, 1) + dt.timedelta(day) for day in (0, 9, 18, 31, 35, 60, 62, 91, 120)]
    assert refusal(dates).startswith(
        "dates, item 4 is 2024-02-01, 13 days after the date before, and the dates"
    )


def retail_starts(pattern, years):
    """The US National Retail Federation's years start on the Sunday nearest 1 February. 2023 had 53 weeks."""
    firsts = {2020: (2, 2), 2021: (1, 31), 2022: (1, 30), 2023: (1, 29), 2024: (2, 4), 2025: (2, 2)}
    weeks = np.cumsum([0, *pattern * 4])[:-1].tolist()
    return [dt.datetime(year, *firsts[year]) + dt.timedelta(weeks=week) for year in years for week in weeks]


@pytest.mark.parametrize("pattern", [[4, 4, 5], [4, 5, 4], [5, 4, 4]])
@pytest.mark.parametrize(("past", "by_end"), [(12, False), (36, False), (36, True), (41, False), (55, True)])
def test_retail_periods_run_on_and_long_ones_get_more(pattern, past, by_end):
    starts = retail_starts(pattern, range(2020, 2026))
    weeks = [(later - start).days / 7 for start, later in pairwise(starts)]
    dates = [each - dt.timedelta(1) for each in starts[1:]] if by_end else starts
    noise = np.random.default_rng(past).normal(1, 0.01, past)
    found = table(dates[:past], (1000 * np.array(weeks[:past]) * noise).tolist(), horizon=14)
    assert found["Date"] == [(each - SERIAL_ZERO).days for each in dates[past : past + 14]]
    assert found["Forecast"] == pytest.approx([1000 * each for each in weeks[past : past + 14]], rel=0.03)
    assert (
        np.less(found["Lower"], found["Forecast"]).all() and np.less(found["Forecast"], found["Upper"]).all()
    )


@pytest.mark.parametrize(
    "texts",
    [
        ["Januari 2023", "Februari 2023", "Maret 2023", "April 2023", "Mei 2023"],
        ["янв. 2023", "февр. 2023", "март 2023", "апр. 2023", "май 2023"],
        ["1 Ocak 2023", "1 Şubat 2023", "1 Mart 2023", "1 Nisan 2023", "1 Mayıs 2023"],
    ],
)
def test_months_in_any_language(texts):
    assert table(texts, [5, 6, 7, 8, 9], horizon=1)["Date"] == [(dt.datetime(2023, 6, 1) - SERIAL_ZERO).days]


def test_random_dates_are_never_given_a_step():
    random = np.random.default_rng(5)
    for count in [6, 10, 30, 100] * 25:
        days = random.choice(count * 12, count, replace=False)
        assert refusal((45000.0 + days).tolist()).startswith("dates, item")


def test_random_skips_never_change_the_step():
    random = np.random.default_rng(6)
    for frequency in ["MS", "ME", "QE", "W-FRI", "D", "B", "h"] * 8:
        dates = pd.date_range("2018-01-01", periods=63, freq=frequency)
        skipped = random.choice(np.arange(1, 59), random.integers(1, 15), replace=False)
        found = table(list(dates[:60].delete(skipped).to_pydatetime()), horizon=3)
        assert shown(found["Date"]) == [
            f"{date:%Y-%m-%d %H:%M}".removesuffix(" 00:00") for date in dates[60:]
        ]
        assert f"{skipped.size} missing" in found["Note"][0]


def test_one_date_shows_no_step():
    assert "too few dates to show a step" in refusal([45000.0, 45000.0], [1.0, 2.0])


def test_a_horizon_past_the_limits_is_refused():
    assert "from 1 to 100,000" in refusal(months("2021-01-01", 30), horizon=1e9)
    assert "past the year 9999" in refusal(months("2001-01-01", 10, 12), horizon=9000)
