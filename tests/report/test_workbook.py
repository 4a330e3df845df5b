"""What the forecast workbook says, against figures worked out here from the data."""

import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

from tests.report.support import (
    as_workbook,
    body,
    by_title,
    chart_lines,
    dataset,
    dates,
    demand,
    lone,
    priced,
    row_of,
    shown_text,
    text_of,
    with_holidays,
    write,
)
from tests.support.xlsx import assert_valid
from xlforecast import forecasttable
from xlforecast.cli import main
from xlforecast.dated.options import read_holidays
from xlforecast.report.workbook import formula, report

MONTHS = dates("2020-04-01", 57)
NORTH, SOUTH = demand(57, size=5000, seed=1), demand(57, seed=2)


def regions(**more):
    return dataset({"South": (MONTHS, SOUTH), "North": (MONTHS, NORTH)} | more)


def columns(first, second):
    return dataset({first: (MONTHS, SOUTH), second: (MONTHS, NORTH)}, value_title="Value", key_title="Series")


def test_the_first_page_of_one_series(tmp_path):
    book = as_workbook(lone(MONTHS, NORTH), tmp_path)
    summary, expected = book["Summary"], forecasttable(MONTHS, NORTH)
    last, coming = NORTH[-12:].sum(), expected.forecast.sum()
    march = [each[2] for each in (expected.forecast, expected.lower, expected.upper, NORTH[-12:])]
    assert row_of(summary, "Mar 2025")[1:] == pytest.approx([*march, march[0] / march[3] - 1])
    _, total, lower, upper, *compared = row_of(summary, "Total of 12 months")
    assert [total, *compared] == pytest.approx([coming, last, coming / last - 1])
    assert expected.lower.sum() < lower < total < upper < expected.upper.sum()
    assert summary["A4"].value == (
        f"The forecast is a total of {coming:,.0f} for the next 12 months (2025), up {coming / last - 1:.1%} "
        f"on a year earlier. There is a 95% chance that it lies between {lower:,.0f} and {upper:,.0f}."
    )
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown == ["Summary", "Why", "Accuracy", "Plan", "Adjustments", "Forecasts"]


def test_the_first_chart_is_the_totals_with_its_interval(tmp_path):
    summary = as_workbook(regions(), tmp_path)["Summary"]
    table = np.array(
        [row_of(summary, f"{month:%b %Y}")[1:4] for month in pd.date_range("2025", periods=12, freq="MS")]
    )
    foot, height, actual, forecast = chart_lines(tmp_path, "Total of 2 series")
    assert actual == pytest.approx(NORTH + SOUTH)
    assert np.column_stack([forecast[-12:], foot[-12:], (foot + height)[-12:]]) == pytest.approx(table)


@pytest.mark.parametrize(
    ("count", "horizon", "earlier", "words"),
    [
        (57, 3, slice(-12, -9), "a year earlier"),
        (57, 30, slice(-12, None), "All 30 months come to"),
        (9, 3, slice(-3, None), "3 months earlier"),
    ],
)
def test_the_change_compares_like_with_like(tmp_path, count, horizon, earlier, words):
    data = dataset({"North": (MONTHS[:count], NORTH[:count]), "South": (MONTHS[:count], SOUTH[:count])})
    book = as_workbook(data, tmp_path, horizon=horizon)
    coming = sum(row[2] for row in body(book["Forecasts"])[: min(horizon, 12)])
    assert row_of(book["Summary"], "North")[1:5:3] == pytest.approx([coming, NORTH[:count][earlier].sum()])
    assert words in book["Summary"]["A4"].value


def test_many_days_are_shown_by_month_against_the_same_month_last_year(tmp_path):
    days = pd.Series(demand(425, 7), dates("2023-11-18", 425, "D"))  # The earlier February has 29 days.
    book = as_workbook(lone(days.index.to_numpy(), days.to_numpy()), tmp_path, horizon=100)
    forecasts = pd.Series({row[0]: row[1] for row in body(book["Forecasts"])})
    for label, coming, earlier in (
        ("16 Jan 2025 to 31 Jan 2025", forecasts["2025-01"], days["2024-01-16":"2024-01-31"]),
        ("Feb 2025", forecasts["2025-02"], days["2024-02"]),
        ("Total of 100 days", forecasts, days["2024-01-16":"2024-04-25"]),
    ):
        assert row_of(book["Summary"], label)[1:5:3] == pytest.approx([coming.sum(), earlier.sum()])


def test_means_are_averaged_and_not_totalled(tmp_path):
    summary = as_workbook(regions(), tmp_path, aggregate="mean")["Summary"]
    _, coming, _, _, last, change = row_of(summary, "Average of 12 months")
    assert [last, change] == pytest.approx([NORTH[-12:].mean(), coming - last])
    assert "Total of" not in text_of(summary)


def test_a_rate_is_averaged(tmp_path):
    source = Path(__file__).parents[1] / "data" / "faults" / "index-summed.csv"
    CliRunner().invoke(main, ["forecast", str(source), "-o", str(tmp_path / "out.xlsx")])
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert row_of(book["Summary"], "Average of 12 months")[1] == pytest.approx(0.04, abs=0.002)
    assert by_title(book["Plan"])[0]["Plan average"] == pytest.approx(0.04, abs=0.002)
    assert book["Summary"]["A4"].value.startswith("The forecast is an average of 4.0")


def test_the_total_leaves_out_a_series_that_has_stopped(tmp_path):
    book = as_workbook(regions(Old=(MONTHS[:30], demand(30, size=90_000))), tmp_path)
    total = [row for row in book["Summary"].values if row[0] == "Total of 2 of the 3 series"][-1]
    assert total[4] == pytest.approx((NORTH + SOUTH)[-12:].sum())
    assert "Old: Stops at Sep 2022" in text_of(book["Summary"])
    assert [row[0] for row in body(book["Series"])] == ["North", "South", "Old"]


def test_one_series_that_runs_ahead_does_not_push_the_rest_out_of_the_total(tmp_path):
    book = as_workbook(regions(Early=(dates("2020-04-01", 58), demand(58))), tmp_path)
    assert row_of(book["Summary"], "Total of 12 months")[4] == pytest.approx((NORTH + SOUTH)[-12:].sum())


@pytest.mark.parametrize(
    "data",
    [
        regions(Nation=(MONTHS, NORTH + SOUTH)),
        dataset(
            {"Units": (MONTHS, SOUTH), "Price": (MONTHS, NORTH)}, value_title="Value", key_title="Series"
        ),
        dataset({"Units": (MONTHS, SOUTH), "Price": (MONTHS, NORTH)}, key_title="Metric"),
        dataset({"Revenue": (MONTHS, SOUTH), "Costs": (MONTHS, NORTH)}, key_title="Type"),
        regions(Mainland=(MONTHS, NORTH + SOUTH), Isles=(MONTHS, demand(57))),
        columns("Gross sales", "Net sales"),
        columns("Web sessions", "Web orders"),
        columns("Tea (kg)", "Tea (£)"),
        columns("Sales", "Online sales"),
    ],
)
def test_series_are_not_added_up_where_that_would_mislead(tmp_path, data):
    book = as_workbook(data, tmp_path)
    assert "The series are not added up" in text_of(book["Summary"])
    assert "Total of" not in text_of(book["Plan"])


@pytest.mark.parametrize("titles", [("South", "North"), ("South sales (£)", "North sales (£)")])
def test_columns_of_one_measure_are_added_up(tmp_path, titles):
    summary = as_workbook(columns(*titles), tmp_path)["Summary"]
    assert row_of(summary, "Total of 12 months")[4] == pytest.approx((NORTH + SOUTH)[-12:].sum())


def test_of_different_measures_the_first_leads(tmp_path):
    summary = as_workbook(columns("Orders", "Revenue"), tmp_path)["Summary"]
    assert summary["A4"].value.startswith("For Orders, the first series,")


def test_gaps_at_the_past_forecasts_dates(tmp_path):
    days = np.arange(900)
    values = np.where(np.isin(900 - days, [8, 15, 22]), np.nan, 100 + 30 * np.sin(days / 58.1) + days % 7)
    book = as_workbook(lone(dates("2021-01-01", 900, "D"), values), tmp_path)
    assert float(re.search(r"Error in past tests: ([\d.]+)%", text_of(book["Summary"]))[1]) < 2


@pytest.mark.parametrize("title", ["Day", "Week", "Month", "Quarter", "Period", "Hour", "Year"])
@pytest.mark.parametrize("horizon", ["5", "150"])
def test_numbered_periods(tmp_path, title, horizon):
    pd.DataFrame({title: range(1, 121), "Sales": demand(120, 7)}).to_csv(tmp_path / "in.csv", index=False)
    arguments = ["forecast", str(tmp_path / "in.csv"), "--horizon", horizon]
    CliRunner().invoke(main, arguments, catch_exceptions=False)
    book = openpyxl.load_workbook(tmp_path / "in-forecast.xlsx")
    assert body(book["Forecasts"])[0][0] == 121
    assert "120" in book["Summary"]["A2"].value


def test_a_doubt_is_raised_once_for_all_the_series_that_share_it(tmp_path):
    short = {name: (MONTHS[-20:], demand(20, seed=seed)) for seed, name in enumerate("AB")}
    book = as_workbook(regions(**short), tmp_path)
    assert shown_text(book).count("Less than two seasons") == 1
    assert any(f"{pair}: Less than two seasons" in text_of(book["Summary"]) for pair in ("A, B", "B, A"))


def test_failures_and_remarks_reach_the_workbook(tmp_path):
    series = {"Bad": (MONTHS, NORTH), "Fine": (MONTHS, SOUTH)}
    data = dataset(series, problems={0: "row 9 is bad"}, remarks=("The Total row is left out",))
    book = as_workbook(data, tmp_path)
    assert "Bad: Not forecast: row 9 is bad" in text_of(book["Summary"])
    assert "The Total row is left out." in text_of(book["Why"])


@pytest.mark.parametrize(("growth", "words"), [(1.5, "too low"), (1 / 1.3, "too high"), (1, None)])
def test_past_forecasts_that_all_missed_one_way_are_a_doubt(tmp_path, growth, words):
    steps = np.repeat(growth ** np.arange(-5, 5).clip(0), 12)  # Each of the last four years starts with one.
    values = steps * np.random.default_rng(0).normal(1000, 30, 120)
    text = text_of(as_workbook(lone(dates("2015-01-01", 120), values), tmp_path)["Summary"])
    assert re.findall(r"All 4 past forecasts were (too \w+)", text) == [words] * bool(words)


def test_a_small_seasonal_part_gives_a_total_no_season(tmp_path):
    flat = np.random.default_rng(0).normal(50_000, 3000, 57)
    why = as_workbook(dataset({"Flat": (MONTHS, flat), "Small": (MONTHS, SOUTH)}), tmp_path)["Why"]
    assert row_of(why, "Seasons")[1] == "Little or none."
    assert row_of(why, "Small")[3].startswith("Highest in")


def test_an_old_outlier_is_recorded_and_not_raised(tmp_path):
    book = as_workbook(lone(MONTHS, np.where(np.arange(57) == 20, 40_000, NORTH)), tmp_path)
    assert "Check before" not in text_of(book["Summary"])
    assert "An outlier was set aside: 40,000 (Dec 2021)" in row_of(book["Why"], "Set aside")[1]


def test_many_series_are_all_tabled_and_the_largest_charted(tmp_path):
    series = {f"P{n}": (MONTHS, demand(57, size=1.3**n, seed=n)) for n in range(30)}
    book = as_workbook(dataset(series | {"P0": (MONTHS[-20:], demand(20, size=1))}), tmp_path)
    assert book["Forecasts"].auto_filter.ref == "A4:G364"
    assert [row[0] for row in body(book["Series"])] == [f"P{n}" for n in reversed(range(30))]
    assert len(book["Charts"]._charts) == report.MOST_LISTED + 1
    rest = sum(row[2] for row in body(book["Forecasts"])[: 20 * 12])
    assert row_of(book["Summary"], "The other 20 series")[1] == pytest.approx(rest)
    assert "Less than two seasons" in row_of(book["Series"], "P0")[-1]
    assert "Less than two seasons" not in text_of(book["Summary"])  # It is too small to move the total.


def test_trend_and_season_are_put_in_words(tmp_path):
    why = as_workbook(lone(MONTHS, NORTH), tmp_path)["Why"]
    series = pd.Series(NORTH, pd.DatetimeIndex(MONTHS))
    ratios = series / series.rolling(12).mean().rolling(2).mean().shift(-6)
    medians = ratios.groupby(series.index.month).median()
    assert chart_lines(tmp_path, "By month")[0] == pytest.approx((medians / medians.mean() - 1).tolist())
    growth = NORTH[-12:].sum() / NORTH[-24:-12].sum() - 1
    assert row_of(why, "Trend")[1] == f"Rising. The last year came to {growth:.1%} more than the year before."


@pytest.mark.parametrize(
    ("frequency", "season", "field", "words"),
    [
        ("D", 7, lambda index: index.day_of_week == 5, "Highest on Sat"),
        ("B", 5, lambda index: index.day_of_week == 1, "Highest on Tue"),
        ("h", 24, lambda index: index.hour == 18, "Highest at 18:00"),
        ("QE", 4, lambda index: index.quarter == 3, "Highest in Q3"),
        ("MS", 12, lambda index: 0 * index.month, "Little or none"),
    ],
)
def test_the_peak_of_a_season_is_named(tmp_path, frequency, season, field, words):
    moments = dates("2010-05-12 05:00" if frequency == "h" else "2010-05-12", 3 * season + 2, frequency)
    book = as_workbook(lone(moments, 10 + 5 * field(pd.DatetimeIndex(moments))), tmp_path)
    assert row_of(book["Why"], "Seasons")[1].startswith(words)


def test_holidays_are_named_with_their_effects(tmp_path):
    book = as_workbook(with_holidays(), tmp_path, holidays=read_holidays([["US"]]))
    effects = dict(
        re.findall(r"([\w ]+): ([-+][\d.]+)%", row_of(book["Why"], "Holidays")[1].replace("−", "-"))
    )
    assert float(effects[" Christmas Day"]) == pytest.approx(-60, abs=6)
    assert "Highest on" in row_of(book["Why"], "Seasons")[1]


def test_a_totals_drivers_are_put_in_words_and_set_the_horizon(tmp_path):
    assert "Forecasting 5 months" in write(priced("A"), tmp_path / "out.csv")
    book = as_workbook(priced("A", "B"), tmp_path)
    [size] = re.findall(r"A 10% higher Price: (\S+)%", row_of(book["Why"], "Drivers")[1].replace("−", "-"))
    assert float(size) == pytest.approx(100 * (1.1**-2 - 1), abs=2)
    assert "The drivers' values were taken as known" in text_of(book["Accuracy"])


def test_users_text_stays_text_and_only_the_plan_calculates(tmp_path):
    series = {"=1+1": (MONTHS, NORTH), "#REF!": (MONTHS, SOUTH), "<a&b>\x07" + "x" * 500: (MONTHS, SOUTH)}
    book = as_workbook(dataset(series, value_title="=SUM(A1)", key_title="@x"), tmp_path)
    assert body(book["Forecasts"])[0][0] == row_of(book["Plan"], "=1+1")[0] == "=1+1"
    parts = zipfile.ZipFile(tmp_path / "out.xlsx")
    calculating = [n for n, _ in enumerate(book) if b"<f>" in parts.read(f"xl/worksheets/sheet{n + 1}.xml")]
    assert [book.sheetnames[at] for at in calculating] == [
        "Plan",
        "Adjustments",
        "Chart data",
        "Rules",
        "Workings",
    ]
    assert_valid(tmp_path / "out.xlsx")


def test_a_history_too_long_for_a_sheet_keeps_the_largest_series(tmp_path, monkeypatch):
    monkeypatch.setattr(formula, "MOST_ROWS", 100)
    book = as_workbook(regions(), tmp_path)
    assert {row[0] for row in body(book["Data"])} == {"North"}
    assert "room for only the largest 1" in text_of(book["Formula"])
    monkeypatch.setattr(formula, "MOST_ROWS", 50)
    assert "There is no formula" in text_of(as_workbook(regions(), tmp_path)["Formula"])


def awkward(random, count):
    """Values of a kind that breaks axes, ratios or formats."""
    values = demand(count, seed=int(random.integers(100)))
    kinds = [values, values - 1100, -values, values * 0, values * 0 + 7, values * 1e-12, values * 1e30]
    return [*kinds, random.poisson(0.2, count)][random.integers(len(kinds) + 1)]


def test_awkward_data_always_give_a_workbook(tmp_path):
    random = np.random.default_rng(0)
    for frequency in [
        "MS",
        "BME",
        "SMS",
        "QS-FEB",
        "YE-JUN",
        "5YS",
        "W",
        "D",
        "B",
        "10D",
        "h",
        "bh",
        "15s",
    ] * 2:
        moments = dates(
            str(random.choice(["1850-03", "2001-01"])),
            random.choice([5 if frequency in ("BME", "SMS") else 2, 7, 30]),
            frequency,
        )
        cuts = [0, *random.integers(0, moments.size, random.choice([0, 2]))]
        data = dataset(
            {f"P{n}": (moments[cut:], awkward(random, moments.size - cut)) for n, cut in enumerate(cuts)}
        )
        options = {
            "horizon": [None, 1, 40][random.integers(3)],
            "period": [None, None, 1, 3][random.integers(4)],
        }
        text = text_of(as_workbook(data, tmp_path, **options)["Summary"])
        assert "forecast" in text
        assert not {"nan", "inf", "nan%"} & set(text.lower().replace(",", " ").split())
