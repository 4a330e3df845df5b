"""Small files, each standing for a kind that is easily misread, through the whole command."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.reading.support import dataset_of
from xlforecast.cli import main
from xlforecast.planning.options import RunOptions
from xlforecast.planning.preparation import prepare
from xlforecast.planning.run import make_run

FAULTS = Path(__file__).parents[1] / "data" / "faults"


class Run:
    def __init__(self, name, *options):
        result = CliRunner().invoke(main, ["forecast", str(FAULTS / name), "-o", "-", *options])
        assert result.exit_code == 0, result.stderr
        self.said, self.rows = result.stderr, list(csv.DictReader(io.StringIO(result.stdout)))
        self.dates = [row["Date"] for row in self.rows]
        self.keys = list(dict.fromkeys(row.get("Key") for row in self.rows))

    def mean(self, key=None):
        return np.mean([float(row["Forecast"]) for row in self.rows if row.get("Key") == key])

    def note(self, key=None):
        return next(row["Note"] for row in self.rows if row.get("Key") == key)


def histories(name):
    return prepare(dataset_of(FAULTS / name), None, None, None)[0]


def test_months_are_not_taken_for_financial_years():
    [history] = histories("yyyy-mm-as-fiscal.csv")
    assert (history.values.size, history.filled.any()) == (48, False)


def test_fy97_is_1997():
    assert Run("fiscal-1990s.csv").dates[0] == "2003-01-01"


def test_order_lines_are_rolled_up():
    run = Run("orders-interpolated.csv")
    assert (run.keys, run.dates[:2]) == ([None], ["2024-01-01", "2024-01-08"])
    assert run.mean() == pytest.approx(700, rel=0.1)
    assert "rolled up to weeks" in run.said
    assert 'not split by "Product"' in run.said


def test_an_orders_total_is_not_its_first_items():
    run = Run("shop-lineitems.csv", "--step", "day")
    assert run.keys == ["Mug", "Teapot"]
    assert (run.mean("Mug"), run.mean("Teapot")) == pytest.approx((2, 1), rel=0.2)
    totals = Run("shop-lineitems.csv", "--step", "day", "--value", "Total")
    assert (totals.keys, totals.mean()) == ([None], pytest.approx(45, rel=0.1))


def test_one_saturday_among_working_days():
    run = Run("one-saturday.csv")
    assert run.dates == [f"2024-07-0{day}" for day in range(1, 6)]
    assert "2024-01-20" in run.note()
    assert (run.mean(), Run("one-saturday.csv", "--step", "month").mean()) == pytest.approx(
        (500, 500), rel=0.02
    )


def test_a_rate_is_a_level():
    [history] = histories("index-summed.csv")
    assert history.is_level
    assert Run("index-summed.csv").mean() == pytest.approx(0.04, rel=0.1)


def test_a_code_for_no_data():
    run = Run("sentinel-999.csv")
    assert run.mean() == pytest.approx(25, abs=1)
    assert "-999" in run.note()


def test_a_suppressed_value():
    run = Run("suppressed-marker.csv")
    assert run.mean("Hats") == pytest.approx(90, rel=0.1)
    assert "(S)" in run.note("Hats")


def test_a_year_and_its_day():
    [history] = histories("year-doy.csv")
    assert (history.step.unit, history.date(0), history.values.size) == ("day", "2017-01-01", 2556)


def test_codes_under_spanish_titles():
    assert Run("spanish-codes.csv").keys == ["Sal", "Cal"]


def test_thousands_and_millions():
    data = dataset_of(FAULTS / "volume-suffix.csv", value="Vol.")
    assert data.values[:2].tolist() == [2_940_000, 276_130]
    assert Run("volume-suffix.csv", "--value", "Vol.").mean() > 1e5


def test_years_merged_over_a_value_and_a_flag():
    run = Run("flag-columns.xlsx")
    assert (run.keys, run.dates[0]) == (["North", "South", "East"], "2022")
    assert float(run.rows[0]["Forecast"]) == pytest.approx(600, rel=0.01)


def test_numbering_is_carried_on():
    assert Run("relative-years.csv").dates == [f"Year 5 Q{quarter}" for quarter in (1, 2, 3, 4)]
    assert Run("nth-day.csv").dates[:2] == ["28", "29"]


def test_a_sheet_for_each_year():
    [history] = histories("sheet-per-year.xlsx")
    assert (history.date(0), history.values.size, history.values[0]) == ("2019-01-01", 60, 140)


def test_series_are_named_and_not_coded():
    assert Run("series-id-names.xlsx").keys == ["Arrivals; by air", "Arrivals; by sea"]
    assert Run("series-id-names.xlsx", "--value", "Z1002B").mean() == pytest.approx(90, rel=0.1)


@pytest.mark.parametrize(
    ("name", "options", "days", "expected"),
    [
        ("like-lines.csv", [], 7, {None: 980}),
        ("usual-price.csv", [], 1, {None: 410}),
        ("counted-once.csv", [], 7, {None: 540}),
        ("invoice-key.csv", [], 7, {None: 480}),
        ("first-line-key.csv", [], 1, {None: 22}),
        ("visit-log.csv", [], 1, {None: 8}),
        ("visit-log.csv", ["--aggregate", "count"], 1, {None: 8}),
        ("visit-log.csv", ["--aggregate", "count", "--step", "day"], 1, {None: 8}),
        ("currencies.csv", [], 1, {None: 200}),
        ("number-key.csv", [], 1, {"1": 100, "2": 400, "3": 150, "4": 60}),
        ("durations.xlsx", [], 1, {None: 5}),
    ],
)
def test_exports_add_up(name, options, days, expected):
    run = Run(name, "--horizon", "4", *options)
    assert {key: run.mean(key) for key in run.keys} == pytest.approx(expected, rel=0.1)
    assert np.datetime64(run.dates[1]) - np.datetime64(run.dates[0]) == np.timedelta64(days, "D")
    assert "not accounted for" not in run.said


@pytest.mark.parametrize(
    ("name", "options", "start", "expected"),
    [
        ("subtotal.csv", [], "2025-01-01", {"Postage": 310, "Flights": 300, "Hotels": 305}),
        ("actual-budget.csv", [], "2025-10-01", {None: 1000}),
        ("scenario.csv", [], "2025-10-01", {"North": 600, "South": 400}),
        ("scenario.csv", ["--value", "Budget"], "2025-10-01", {"North": 660, "South": 440}),
        ("month-order.csv", [], "2024-01-01", {None: 900}),
        ("445.csv", [], "2023-12-31", {None: 4000}),
        ("year-word.csv", [], "2024-01-01", {"Desks": 100, "Chairs": 300}),
        ("russian.xlsx", [], "2024-01-01", {"Стол": 100, "Стул": 300}),
        ("printout-below.xlsx", [], "17", {None: 82}),
    ],
)
def test_reports_are_read_as_they_are_meant(name, options, start, expected):
    run = Run(name, "--horizon", "1", *options)
    assert run.dates[0] == start
    assert {key: run.mean(key) for key in run.keys} == pytest.approx(expected, rel=0.05)


def test_an_amount_in_several_currencies_is_a_series_for_each():
    run = Run("currencies.csv", "--value", "Amount")
    assert sorted(run.keys) == ["eur", "jpy", "usd"]
    assert (
        "Doubt: Different currencies are added"
        in Run("currencies.csv", "--value", "Amount", "--key", "none").said
    )


def test_a_ledgers_accounts_are_kept_apart_and_a_rare_one_stays_rare():
    run = Run("ledger.csv")
    assert {"Sales income", "Materials expense", "Bank"} < set(run.keys)
    assert run.mean("Loan") < 10 and dataset_of(FAULTS / "ledger.csv").is_mixed


@pytest.mark.parametrize("options", [[], ["--fill", "zero"]])
def test_one_van_sold_does_not_recur_every_month(options):
    assert 12 * Run("blank-is-zero.csv", *options).mean("Van sold") <= 4800


def test_a_one_off_does_not_lead_the_first_page():
    dataset = dataset_of(FAULTS / "blank-is-zero.csv")
    run = make_run(replace(dataset, values=dataset.values * np.where(dataset.series, 100, 1)), RunOptions())
    assert [each.name for each in run.ranked] == ["Workshop fees", "Van sold"]


def test_fiscal_periods_start_where_the_user_says():
    run = Run("fiscal-periods.csv", "--year-starts", "Apr")
    assert (run.dates[0], max(run.rows, key=lambda row: float(row["Forecast"]))["Date"]) == (
        "2025-04-01",
        "2025-12-01",
    )
    assert "Doubt: FY23 is taken to start in January 2023" in Run("fiscal-periods.csv").said


def test_indonesian_months_are_all_read():
    tea, _ = histories("month-names.csv")
    assert (tea.values[2], tea.values.size, tea.filled.any()) == (297, 12, False)


def test_retail_periods_are_not_forced_into_months():
    result = CliRunner().invoke(main, ["forecast", str(FAULTS / "445.csv"), "-o", "-", "--step", "month"])
    assert "retail periods, which do not fit calendar months: leave out --step" in result.stderr
