"""Holidays and events, on simulated trade whose true effects are known."""

import datetime as dt

import holidays
import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

import xlforecast as xf
from tests.dated.support import by_column, call, column, daily_trade, effects, noise, refusal, split

DATES, TRADE = daily_trade()
CHRISTMAS = (DATES.month == 12) & (DATES.day == 25)
THANKSGIVING = (DATES.month == 11) & (DATES.day_of_week == 3) & (DATES.day >= 22) & (DATES.day <= 28)
EASTERS = pd.to_datetime([easter(year) for year in range(2008, 2025)])
FESTIVE = TRADE * np.where(CHRISTMAS, 0.38, 1) * np.where(THANKSGIVING, 0.5, 1)
FESTIVE *= np.where(np.roll(THANKSGIVING, 1), 1.6, 1)


def test_fixed_and_moving_feasts_and_the_day_after():
    found = split(DATES, FESTIVE, 90, holidays="US")
    assert found.ratio.to_numpy() == pytest.approx(1, abs=0.06)
    assert "holidays" in found.method.iloc[0]


def test_each_holidays_effect_is_recovered():
    found = effects(DATES, FESTIVE * noise(DATES.size), holidays="US")
    assert found["Christmas Day"] == pytest.approx(-0.62, abs=0.02)
    assert found["Thanksgiving Day"] == pytest.approx(-0.5, abs=0.02)
    assert found["Columbus Day"] == pytest.approx(0, abs=0.03)
    assert found["Saturday"] == pytest.approx(0.3, abs=0.02)


def test_effects_read_plainly_in_cells():
    found = by_column(
        call(
            DATES.to_pydatetime(),
            (FESTIVE * noise(DATES.size, 0.001)).tolist(),
            holidays="US",
            output="effects",
        )
    )
    assert list(found) == ["Key", "Effect", "Size"]
    assert dict(zip(found["Effect"], found["Size"], strict=True))["Christmas Day"] == "-62%"


def test_a_calendar_without_effect_does_no_harm():
    plain, told = (split(DATES, TRADE, 90, holidays=each).ratio for each in (None, "US"))
    assert np.abs(told - 1).mean() < np.abs(plain - 1).mean() + 0.002


def test_a_regional_holiday_needs_its_region():
    cup = (DATES.month == 11) & (DATES.day_of_week == 1) & (DATES.day <= 7)
    trade = TRADE * np.where(cup, 0.5, 1)
    victoria, nation = (
        split(DATES, trade, 90, holidays=each).ratio["2023-11-07"] for each in ("AU-VIC", "AU")
    )
    assert victoria == pytest.approx(1, abs=0.05) and nation > 1.5


def test_a_shop_that_shuts_is_forecast_at_zero_and_on_the_observed_day():
    fourth = pd.to_datetime(["2019-07-04", "2020-07-03", "2021-07-05", "2022-07-04", "2023-07-04"])
    shut = CHRISTMAS | DATES.isin(fourth) | ((DATES.month == 7) & (DATES.day == 4))
    found = split(DATES, TRADE * ~shut, 200, holidays="US")
    assert found.loc[found.truth == 0, ["forecast", "lower", "upper"]].to_numpy().tolist() == [[0, 0, 0]] * 2
    assert found.ratio[found.truth > 0].to_numpy() == pytest.approx(1, abs=0.06)


def test_the_users_own_events_by_name():
    fairs = pd.to_datetime(["2019-05-11", "2020-09-02", "2021-03-18", "2022-06-27", "2023-11-14"])
    strikes = pd.to_datetime(["2019-10-07", "2021-08-13", "2022-02-09", "2023-12-06"])
    trade = TRADE * np.where(DATES.isin(fairs), 1.8, 1) * np.where(DATES.isin(strikes), 0.6, 1)
    events = [(day, "Fair") for day in fairs] + [(day, "Strike") for day in strikes]
    assert split(DATES, trade, 90, holidays=events).ratio.to_numpy() == pytest.approx(1, abs=0.06)
    cells = [["Date", "Event"], ["US", None], *([day.to_pydatetime(), name] for day, name in events)]
    found = by_column(call(DATES.to_pydatetime(), trade.tolist(), holidays=cells, output="effects"))
    sizes = dict(zip(found["Effect"], found["Size"], strict=True))
    assert (sizes["Fair"], sizes["Strike"], "Christmas Day" in sizes) == ("+80%", "-40%", True)


@pytest.mark.parametrize(("rule", "horizon"), [("W-SUN", 52), ("MS", 12)])
def test_easter_moves_between_weeks_and_between_months(rule, horizon):
    days = pd.date_range(
        "2009-01-05" if horizon == 52 else "2009-01-01", "2024-12-29" if horizon == 52 else "2024-12-31"
    )
    before = sum(days.isin(EASTERS - pd.Timedelta(days=lead)) for lead in range(1, 8))
    totals = pd.Series(100.0 + 100 * before, days).resample(rule).sum()
    told, plain = (
        split(totals.index, totals.to_numpy(), horizon, 0.01, holidays=each) for each in ("DE", None)
    )
    assert told.ratio.to_numpy() == pytest.approx(1, abs=0.05)
    assert np.abs(plain.ratio - 1).max() > 0.1


def test_dips_on_the_same_days_each_year_suggest_the_option():
    trade = TRADE * np.where(CHRISTMAS, 0.38, 1)
    found = split(DATES, trade, 30)
    assert "give the holidays option" in found.note.iloc[0]
    assert found.ratio["2023-12-25"] == pytest.approx(1, abs=0.06)
    assert "option" not in split(DATES, trade, 30, holidays="US").note.iloc[0]
    assert not split(DATES, TRADE, 30).note.iloc[0]


def test_share_prices_suggest_no_holidays():
    days = pd.bdate_range("2020-01-01", periods=800)
    prices = 100 * np.exp(0.012 * np.random.default_rng(0).standard_t(3, (20, 800)).cumsum(axis=1))
    assert not any("holidays" in xf.forecasttable(days, each).note[0] for each in prices)


@pytest.mark.parametrize(
    ("given", "nearest"), [("Germny", "DE"), ("USS", "US"), ("AU-VCI", "AU-VIC"), ("US-Texs", "US-TX")]
)
def test_an_unknown_country_gets_the_nearest_codes(given, nearest):
    message = refusal(DATES[:60].to_pydatetime(), holidays=given)
    assert given in message and nearest in message.partition("nearest codes are")[2]


def test_holidays_that_cannot_be_used_are_not_passed_over():
    years = xf.forecasttable(range(2000, 2020), np.arange(20.0), holidays="US")
    assert "Holidays cannot be used" in years.note[0]
    future_only = xf.forecasttable(DATES, TRADE, holidays=[dt.date(2024, 1, 3)])
    assert "No holiday or event has a past value" in future_only.note[0]


def test_a_bad_event_names_its_row():
    events = column([dt.datetime(2019, 2, 1), "31/31/2019"])
    assert "holidays, item 2" in refusal(DATES[:60].to_pydatetime(), holidays=events)


@pytest.mark.parametrize(("rule", "week"), [("W-SUN", "2024-02-18"), ("W-MON", "2024-02-12")])
def test_a_week_dated_sunday_ends_then_and_one_dated_monday_starts_then(rule, week):
    fairs = pd.to_datetime(["2021-05-12", "2022-03-09", "2022-10-05", "2023-06-21", "2024-02-14"])
    weeks = pd.date_range("2021-01-01", "2023-12-31", freq=rule)
    held = weeks.to_period("W").isin(fairs.to_period("W"))
    found = xf.forecasttable(weeks, 100 * noise(weeks.size) * (1 + held), 12, holidays=fairs)
    assert found.date[found.forecast > 150].tolist() == [dt.datetime.fromisoformat(week)]
    assert effects(weeks, 100 * noise(weeks.size) * (1 + held), holidays=fairs)["Event"] == pytest.approx(
        1, abs=0.1
    )


@pytest.mark.parametrize(
    ("country", "left", "taken"),
    [
        ("AR", "2023-10-12", "2023-10-16"),
        ("CL", "2023-10-12", "2023-10-09"),
        ("CO", "2023-11-01", "2023-11-06"),
    ],
)
def test_a_moved_holiday_counts_only_on_the_day_off(country, left, taken):
    off = DATES.isin(pd.to_datetime(list(holidays.country_holidays(country, years=range(2019, 2024)))))
    found = split(DATES, TRADE * np.where(off, 0.3, 1), 90, holidays=country)
    assert found.truth[taken] < found.truth[left] / 2
    assert found.ratio.to_numpy() == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("country", ["EG", "IL", "SA"])
def test_the_weekend_is_the_calendars_own(country):
    """An office does a tenth of its trade on any day off, so a holiday at the weekend changes nothing."""
    off = DATES.isin(pd.to_datetime(list(holidays.country_holidays(country, years=range(2019, 2024)))))
    trade = np.where(off | DATES.day_of_week.isin([4, 5]), 400.0, 4000.0)
    assert split(DATES, trade, 365, holidays=country).ratio.to_numpy() == pytest.approx(1, abs=0.1)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("country", "start", "lacking"),
    [("IN", "1999-06", 2000), ("IN", "2034-06", 2036), ("UA", "2021-06", 2023), ("IN", "2021-06", None)],
)
def test_a_year_that_the_calendar_lacks_is_doubted(country, start, lacking):
    note = xf.forecasttable(pd.date_range(start, periods=700), 100 * noise(700), holidays=country).note[0]
    assert f"calendar of {country} lacks {lacking}" in note if lacking else "lacks" not in note
