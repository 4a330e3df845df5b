"""Budgets, groups, lead times and the financial year: what a file says beside its actuals."""

import datetime as dt

import numpy as np
import pytest
from click.testing import CliRunner

from tests.reading.support import MONTH_NAMES, MONTHS, PLAIN, A, B, C, down, monthly, text, workbook
from xlforecast.cli import main
from xlforecast.reading import ReadOptions, read_dataset

PAST = [*A[:18], *[None] * 6]


def budget(dataset):
    """Each key's budget by date."""
    found, records = {}, dataset.budget
    assert (records.key_titles, list(records.keys[: dataset.count])) == (
        dataset.key_titles,
        list(dataset.keys),
    )
    for series, date, value in down(records.series, records.times.astype("M8[s]").tolist(), records.values):
        values = found.setdefault(records.keys[series], {})
        values[date.date()] = values.get(date.date(), 0) + value
    return found


@pytest.mark.parametrize(
    ("actual", "plan"),
    [
        ("Actual", "Budget"),
        ("Sales", "Target"),
        ("Revenue", "Revenue plan"),
        ("Ist", "Soll"),
        ("Units", "Forecast"),
        ("Actual_Amount", "Budget_Amount"),
        ("Widgets", "Budget 2023"),
    ],
)
def test_a_column_of_plans_is_the_budget(read, actual, plan):
    rows = [["Month", plan, actual, "Variance"], *down(MONTHS, B, PAST, C)]
    assert read(rows) == {actual: monthly(A[:18])}
    assert budget(read.dataset) == {(): monthly(B)}
    assert read(rows, value=plan) == {plan: monthly(B)}


def test_the_user_names_the_budget_or_declines_one(read):
    rows = [["Month", "Sales", "Forecast", "Budget", "Hope"], *down(MONTHS, A, B, C, A[::-1])]
    for name, expected in ((None, C), ("Forecast", B), ("Hope", A[::-1]), ("E", A[::-1])):
        read(rows, budget=name, value="Sales")
        assert budget(read.dataset) == {(): monthly(expected)}
    assert list(read([row[:4] for row in rows], budget="none")) == ["Sales"]
    assert read.dataset.budget is None
    assert 'no column, label or sheet "Dream" for --budget' in read.refusal(rows, budget="Dream")


def test_each_measure_has_its_own_budget(read):
    read([["Month", "Revenue", "Costs", "Costs budget", "Revenue budget"], *down(MONTHS, A, A[::-1], B, C)])
    assert budget(read.dataset) == {("Costs",): monthly(B), ("Revenue",): monthly(C)}


def test_plans_alone_are_forecast_only_if_named(read):
    assert "only plans" in read.refusal([["Month", "Budget"], *PLAIN[1:]])
    assert list(read([["Month", "target"], *PLAIN[1:]])) == ["target"]


@pytest.mark.parametrize(
    "names",
    [("Walmart", "Target", "Costco"), ("Basic plan", "Pro plan", "Free"), ("United", "Delta", "Spirit")],
)
def test_shops_and_products_are_not_plans(read, names):
    assert tuple(read([["Month", *names], *down(MONTHS, A, B, C)])) == names
    long = [[month, name, value] for name in names for month, value in down(MONTHS, A)]
    assert tuple(read([["Month", "Who", "Sales"], *long])) == names
    assert read.dataset.budget is None


LINES = [("Tea", "Actual", PAST), ("Milk", "Actual", PAST), ("milk", "Budget", B), ("Tea", "Budget", C)]
LAYOUTS = {
    "long": [
        ["Month", "Product", "Version", "Sales"],
        *([month, key, kind, value] for key, kind, line in LINES for month, value in down(MONTHS, line)),
    ],
    "across": [["Product", "Version", *MONTHS], *([key, kind, *line] for key, kind, line in LINES)],
    "under each month": [
        ["", *(cell for month in MONTHS for cell in (month, None))],
        ["Product", *["Actual", "Budget"] * 24],
        ["Tea", *(cell for pair in down(PAST, C) for cell in pair)],
        ["Milk", *(cell for pair in down(PAST, B) for cell in pair)],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_scenario_is_the_budget(read, layout):
    assert read(LAYOUTS[layout]) == {"Tea": monthly(A[:18]), "Milk": monthly(A[:18])}
    assert budget(read.dataset) == {("Tea",): monthly(C), ("Milk",): monthly(B)}
    assert {name.lower(): line for name, line in read(LAYOUTS[layout], value="Budget").items()} == {
        "tea": monthly(C),
        "milk": monthly(B),
    }


@pytest.mark.parametrize("labels", [("AC", "BU"), ("Actuals", "FY24 Budget", "Stretch", "Q2 Reforecast")])
def test_every_other_scenario_is_a_plan(read, labels):
    rows = [
        [month, name, value]
        for name in labels
        for month, value in down(MONTHS, B if name == labels[1] else A)
    ]
    assert read([["Month", "Scenario", "Amount"], *rows]) == {"Amount": monthly(A)}
    assert budget(read.dataset) == {(): monthly(B)}


@pytest.mark.parametrize(
    "names", [("Budget", "Premium"), ("Real estate", "Meal plan"), ("02FC-1", "BUD-7", "77")]
)
def test_labels_that_only_sound_like_plans(read, names):
    rows = [[month, name, value] for name in names for month, value in down(MONTHS, A)]
    assert tuple(read([["Month", "Tier", "Sales"], *rows])) == names


def test_years_of_actuals_and_a_year_of_budget_over_months(read):
    rows = [["Month", "2022 Actual", "2023 Actual", "2024 Budget"], *down(MONTH_NAMES, A, A[12:], B)]
    assert list(read(rows).values()) == [monthly(A)]
    assert list(budget(read.dataset).values()) == [{dt.date(2024, at + 1, 1): B[at] for at in range(12)}]


SOLD = [["Month", "Product", "Sales"], *([m, key, a] for key in ("Tea", "Milk") for m, a in down(MONTHS, A))]
PLANNED = [["Item", *MONTHS], ["Cake", *A], ["MILK", *B]]


def test_a_sheet_or_a_file_is_the_budget_in_any_layout(read_file):
    expected = {("Milk",): monthly(B), ("Cake",): monthly(A)}
    for content, options in (
        (workbook([], Budget=PLANNED, Data=SOLD), {}),
        (workbook([], Budget=PLANNED, Data=SOLD), {"sheet": "Data"}),
        (workbook(SOLD, Hopes=PLANNED), {"budget": "hopes"}),
    ):
        assert list(read_file(content, **options)) == ["Tea", "Milk"]
        assert budget(read_file.dataset) == expected
    for rows, lines in (
        (PLANNED, expected),
        ([["Month", "Budget"], *down(MONTHS, C)], {("(blank)",): monthly(C)}),
    ):
        file = text(rows).encode(), "b.csv"
        assert budget(read_dataset(text(SOLD).encode(), "a.csv", ReadOptions(), file)) == lines


def test_the_command_never_writes_over_the_budget(read_file):
    data, plan = read_file.save(SOLD), read_file.save(PLANNED, "plan.csv")
    result = CliRunner().invoke(main, ["forecast", str(data), "--budget", str(plan), "-o", str(plan)])
    assert "is the file being read" in result.stderr


ITEMS = [("Tea", "Drinks", 2), ("Milk", "drinks", 1.5), ("Cake", "Food", None)]
STOCK = [
    ["Month", "Product", "Category", "Clerk", "Lead time", "Sales"],
    *([m, key, group, "AB"[a % 2], lead, a] for key, group, lead in ITEMS for m, a in down(MONTHS, A)),
]


@pytest.mark.parametrize(
    ("group", "titles", "values"),
    [
        (None, ("Product", "Category"), [("Tea", "Drinks"), ("Milk", "Drinks"), ("Cake", "Food")]),
        ("category", ("Category",), [("Drinks",), ("Drinks",), ("Food",)]),
        ("none", (), [(), (), ()]),
    ],
)
def test_groups_are_constant_within_each_series(read, group, titles, values):
    read(STOCK, group=group)
    assert (read.dataset.groups.titles, read.dataset.groups.values) == (titles, values)


def test_a_group_that_changes_within_a_series_is_refused(read):
    assert 'split the series by it with --key "Product,Clerk"' in read.refusal(STOCK, group="Clerk")


@pytest.mark.parametrize(
    "rows", [STOCK, [["Product", "Lead time", *MONTHS], *([key, lead, *A] for key, _, lead in ITEMS)]]
)
def test_a_lead_time_for_each_series(read, rows):
    assert list(read(rows, lead_time_column="lead time")) == ["Tea", "Milk", "Cake"]
    np.testing.assert_equal(read.dataset.lead_times, [2, 1.5, np.nan])


def fiscal(titles, *labels):
    return [[*titles, "Sales"], *([*(label(at) for label in labels), value] for at, value in enumerate(A))]


def year(at):
    return 2023 + at // 12


QUARTERS = fiscal(["Quarter"], lambda at: f"Q{at % 4 + 1} FY{20 + at // 4}")
SPLIT_YEARS = fiscal(["Year", "Qtr"], lambda at: f"20{15 + at // 4}/{16 + at // 4}", lambda at: at % 4 + 1)


@pytest.mark.parametrize(
    ("rows", "given", "first", "month"),
    [
        (fiscal(["Year", "Period"], year, lambda at: at % 12 + 1), 4, (2022, 4), 4),
        (fiscal(["Year", "Month"], year, lambda at: at % 12 + 1), 4, (2023, 1), 4),
        (fiscal(["Period"], lambda at: f"FY{23 + at // 12} P{at % 12 + 1:02}"), 7, (2022, 7), 7),
        (
            [
                ["", "FY23", *[""] * 11, "FY24"],
                ["Item", *[f"P{at + 1}" for at in range(12)] * 2],
                ["Tea", *A],
            ],
            4,
            (2022, 4),
            4,
        ),
        (
            [["Sales FY24"], [], ["Item", *MONTH_NAMES[3:], *MONTH_NAMES[:3]], ["Tea", *A[:12]]],
            None,
            (2023, 4),
            4,
        ),
        (QUARTERS, 10, (2019, 10), 10),
        (QUARTERS, None, (2020, 1), 1),
        (SPLIT_YEARS, 4, (2015, 4), 4),
        (fiscal(["FY", "Month"], year, lambda at: MONTH_NAMES[(at + 6) % 12]), None, (2022, 7), 7),
        (fiscal(["Date", "Fiscal year"], MONTHS.__getitem__, lambda at: year(at + 3)), None, (2022, 1), 10),
    ],
)
def test_the_financial_year(read, rows, given, first, month):
    [series] = read(rows, year_starts=given).values()
    assert (min(series), read.dataset.year_starts) == (dt.date(*first, 1), month)
    assert [series[date] for date in sorted(series)] == A[: max(len(series), 12)]
