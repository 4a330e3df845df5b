"""What is averaged and what is added up, and the columns that --driver names."""

import numpy as np
import pytest

from tests.reading.support import DAYS, MONTHS, A, B, down, monthly, workbook
from xlforecast.planning.preparation import prepare


@pytest.mark.parametrize(
    "title",
    [
        "Price",
        "Unit price (EUR)",
        "Inflation rate",
        "CPI",
        "Index value",
        "Closing balance",
        "Temp °C",
        "Adj Close",
        "Margin %",
        "Average sales",
        "Strompreis",
        "Sales per store",
    ],
)
def test_levels(read_file, title):
    read_file([["Date", title], *down(MONTHS, A)])
    assert read_file.dataset.levels == {0}
    assert "averaged" in read_file.said


@pytest.mark.parametrize(
    "title",
    [
        "Sales",
        "Value",
        "High Street",
        "Sales at list price",
        "Visits per month",
        "Full price sales",
        "Rain",
        "GDP at current prices",
    ],
)
def test_amounts(read_file, title):
    read_file([["Date", title], *down(MONTHS, A)])
    assert not read_file.dataset.levels


def test_a_level_is_known_by_its_unit_or_its_steadiness(read_file):
    for rows in (
        [["Date", "Unit", "Value"], *down(MONTHS, ["Percent"] * 24, A)],
        [["Consumer price index"], ["Date", "Food"], *down(MONTHS, A)],
        [["Date", "X"], *down(MONTHS, [f"{value}%" for value in A])],
        [["Date", "DEXUSEU"], *down(MONTHS, [1.1 + value / 1e5 for value in A])],
    ):
        read_file(rows)
        assert read_file.dataset.levels == {0}


@pytest.mark.parametrize(("aggregate", "price"), [(None, 5), ("sum", 155)])
def test_a_roll_up_averages_levels_and_adds_amounts(read_file, aggregate, price):
    read_file([["Date", "Units", "Price"], *down(DAYS, [2] * 200, [5] * 200)], value="Units,Price")
    (units, prices), _ = prepare(read_file.dataset, "month", aggregate, None)
    assert (units.values[0], units.is_level, prices.values[0], prices.is_level) == (
        62,
        False,
        price,
        not aggregate,
    )


@pytest.mark.parametrize(("yes", "no"), [(True, False), ("Yes", "no"), ("Y", None), (1, 0)])
def test_drivers_run_on_past_the_values(read, yes, no):
    sales, promotions = [*A[:20], *[None] * 4], [yes, no, no] * 8
    rows = [["Date", "Shop", "Promo", "Price", "Sales"]]
    rows += [row for shop in "NS" for row in down(MONTHS, shop * 24, promotions, B, sales)]
    assert read(rows, driver="promo,D") == dict.fromkeys("NS", monthly(A[:20]))
    for history in prepare(read.dataset, None, None, None)[0]:
        assert history.drivers.names == ("Promo", "Price")
        assert history.drivers.values.T.tolist() == [[1, 0, 0] * 8, B]
    read(rows)
    assert '"Price" run' in read.said
    assert "--driver could use" in read.said


def test_future_drivers_survive_a_roll_up(read_file):
    read_file(
        [["Date", "Sales", "Heat"], *down(DAYS[:181], [1] * 120 + [None] * 61, [day.month for day in DAYS])],
        driver="Heat",
    )
    [history], _ = prepare(read_file.dataset, "month", None, None)
    assert (history.values.tolist(), history.drivers.values.ravel().tolist()) == (
        [31, 28, 31, 30],
        [1, 2, 3, 4, 5, 6],
    )


def test_a_row_of_drivers(read):
    assert read([["", *MONTHS], ["Sales", *A[:20]], ["Price", *B]], driver="Price") == {
        "Sales": monthly(A[:20])
    }
    assert np.array_equal(read.dataset.drivers.values.ravel(), B)


def test_a_driver_of_words_is_refused(read):
    assert 'row 2, column C is "TV"' in read.refusal(
        [["Date", "Sales", "Ads"], *down(MONTHS, A, ["TV"] * 24)], driver="Ads"
    )


@pytest.mark.parametrize("code", ["0%", "0.0 %"])
def test_percentages_are_known_by_sign_or_format(read_file, code):
    def as_percentages(book):
        for cell in book.active["C"]:
            cell.number_format = code

    for content in (
        [["Date", "North", "South"], *down(MONTHS, A, [f"{value}%" for value in B])],
        workbook([["Date", "North", "South"], *down(MONTHS, A, B)], as_percentages),
    ):
        read_file(content)
        assert read_file.dataset.percentages == read_file.dataset.levels == {1}


@pytest.mark.parametrize(
    "title", ["Total price", "TotalPrice", "Ext Price", "Line total price (£)", "Gesamtpreis"]
)
def test_price_times_quantity_is_an_amount(read_file, title):
    random = np.random.default_rng(0)
    days, units = sorted(random.choice(DAYS, 300)), random.integers(1, 9, 300).tolist()
    rows = [["Date", "Qty", "Unit price", title], *down(days, units, [2.5] * 300, [2.5 * n for n in units])]
    assert sum(read_file(rows)[title].values()) == 2.5 * sum(units)
    assert not read_file.dataset.levels


def test_a_wandering_fraction_beside_levels_is_one_too(read_file):
    wandering = (5 + 4 * np.sin(np.arange(200) / 10)).round(2).tolist()
    takings = np.random.default_rng(0).gamma(9, 50, 200).round(2).tolist()
    for title, levels in (("UNRATE", {0, 1}), ("Sales", set())):
        read_file([["Date", title, "DFF", "Kiosk"], *down(DAYS, takings, wandering, takings[::-1])])
        assert read_file.dataset.levels == levels


def test_a_column_whose_named_series_are_mostly_levels_holds_levels(read_file):
    rows = [row for name in ("TMAX", "TMIN", "TOBS") for row in down(MONTHS, [name] * 24, A)]
    read_file([["Date", "Type", "Value"], *rows])
    assert read_file.dataset.levels == {0, 1, 2}


def test_a_number_that_describes_a_series_is_neither_value_nor_driver(read_file):
    rows = [
        (month, f"Land {land}", 1000.5 + land, None if month == MONTHS[3] else A[land % 24] + month.month)
        for land in range(200)
        for month in MONTHS[:4]
    ]
    assert len(read_file([["Date", "Country", "Area", "Cases"], *rows])) == 200
    assert '"Area"' in read_file.said
    assert "--driver" not in read_file.said
