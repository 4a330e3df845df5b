"""Order lines, and other rows with no step of their own."""

import datetime as dt
import random

import pytest

from tests.reading.support import DAYS, MONTHS, A, down
from xlforecast.core.errors import InputError
from xlforecast.core.option_names import Option, options_in
from xlforecast.planning.preparation import prepare

TITLES = ["ORDERNUMBER", "Date", "Product", "Category", "Region", "Sales", "Quantity"]


def orders(count, days, products):
    generator, start = random.Random(1), dt.date(2020, 1, 1)
    picks = ((generator.randrange(days), generator.randrange(products)) for _ in range(count))
    return [
        [at, start + dt.timedelta(day), f"P{item}", f"C{item % 3}", "NS"[at % 2], generator.randint(5, 99), 1]
        for at, (day, item) in enumerate(picks)
    ]


def prepared(read, rows, fill=None, **options):
    read(rows, **options)
    return prepare(read.dataset, None, None, fill)[0]


@pytest.mark.parametrize(
    ("count", "days", "products", "key", "unit"),
    [
        (3000, 1461, 900, "Category", "month"),
        (3000, 700, 5, "Product", "week"),
        (3000, 90, 5, "Product", "day"),
        (40, 731, 30, "Series", "month"),
    ],
)
def test_the_step_and_keys_suit_the_rows(read_file, count, days, products, key, unit):
    rows = orders(count, days, products)
    series = prepared(read_file, [TITLES, *rows])
    assert (read_file.dataset.key_title, {each.step.unit for each in series}) == (key, {unit})
    assert sum(each.values.sum() for each in series) == pytest.approx(sum(row[5] for row in rows), rel=0.1)


def test_the_users_own_keys_and_spacing_are_kept(read_file):
    rows = [TITLES, *orders(600, 700, 50)]
    assert len(read_file(rows, key="Product")) == 50
    assert len(read_file(rows, fill="zero")) == 100


def test_an_orders_total_on_every_line_counts_once(read_file):
    rows = [
        [f"#{at}", day, item, 100 + at, at % 3 + 1 + (item == "B")]
        for at, day in enumerate(DAYS)
        for item in "AB"[: at % 2 + 1]
    ]
    rows.insert(0, ["Ref", "Date", "Item", "Amount", "Qty"])
    assert read_file(rows, value="Amount") == {"Amount": dict(down(DAYS, range(100, 300)))}
    assert read_file(rows, fill="zero")["A"] == dict(down(DAYS, [1, 2, 3] * 67))


def test_readings_at_odd_times_are_averaged(read_file):
    generator, start = random.Random(1), dt.datetime(2024, 1, 1)
    minutes = sorted(generator.sample(range(60 * 1440), 600))
    rows = [[start + dt.timedelta(minutes=minute), 500 + minute // 1440] for minute in minutes]
    [history] = prepared(read_file, [["When", "Gauge"], *rows])
    assert history.is_level
    assert 500 <= history.values.min() < history.values.max() < 560


def test_an_amount_that_is_mostly_missing_is_asked_about(read_file):
    rows = [
        ["Month", "Sales"],
        *([dt.date(2015 + at // 12, at % 12 + 1, 1), 9] for at in range(96) if at % 7 < 2),
    ]
    [outcome] = prepared(read_file, rows)
    assert isinstance(outcome, InputError)
    assert Option("fill", "zero") in options_in(str(outcome))
    assert prepared(read_file, rows, "zero")[0].values.sum() == 9 * 28


def test_todays_price_after_each_months_is_left_out(read_file):
    rows = [[dt.date(2023, month, 1), 50] for month in range(1, 13)]
    [history] = prepared(read_file, [["Date", "Close"], *rows, [dt.date(2023, 12, 14), 51]])
    assert history.values.tolist() == [50] * 12


def test_one_date_in_each_month_on_no_fixed_day(read_file):
    rows = [[month + dt.timedelta(value % 9), value] for month, value in down(MONTHS, A)]
    [history] = prepared(read_file, [["Date", "Sales"], *rows])
    assert (history.step.unit, history.values.tolist()) == ("month", A)


@pytest.mark.parametrize(("title", "advice"), [("Sales", "zero"), ("Price", "interpolate")])
def test_many_saturdays_are_refused_with_advice_that_suits(read_file, title, advice):
    days = [
        day for at, day in enumerate(DAYS[1:]) if day.weekday() < 5 or (day.weekday() > 4 and at % 6 == 0)
    ]
    [outcome] = prepared(read_file, [["Date", title], *down(days, [5] * 200)])
    assert f"out of step with the other dates (working days): correct it, set fill to {advice}" in str(
        outcome
    )
