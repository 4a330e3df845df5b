"""Small files, each standing for a kind that is easily misread, through the whole command."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.reading.support import dataset_of
from xlforecast.cli import main
from xlforecast.planning.preparation import prepare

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
    assert 'too few rows to forecast each "Product"' in run.said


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
