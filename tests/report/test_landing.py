"""The year's landing, the subtotals and the Stock sheet, in the workbook."""

import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xlforecast as xf
from tests.report.support import by_title, dates, demand, row_of, text_of
from xlforecast.core.errors import UserError
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import File, run_file, workbook_bytes

MONTHS = pd.DatetimeIndex(dates("2022-10-01", 42))
ITEMS = {"Tea": ("Drinks", 6e5, 2), "Cocoa": ("Drinks", 3e5, 0.5), "Jam": ("Food", 2e5, 1)}
SALES = pd.concat(
    pd.DataFrame(
        {
            "Month": MONTHS[:36],
            "Item": item,
            "Aisle": aisle,
            "Lead": lead,
            "Sales": demand(36, size=size, seed=at),
        }
    )
    for at, (item, (aisle, size, lead)) in enumerate(ITEMS.items())
)
BUDGET = pd.concat(
    pd.DataFrame({"Month": MONTHS[30:], "Item": item, "Budget": 1.34 * size})
    for item, (_, size, _) in ITEMS.items()
)
QUARTERS = BUDGET.groupby([pd.Grouper(key="Month", freq="QE"), "Item"]).sum().reset_index()


def run_of(frame, budget=None, reading=None, **options):
    content, budget = (
        None if each is None else each.to_csv(index=False).encode() for each in (frame, budget)
    )
    return run_file(
        content,
        "sales.csv",
        ReadOptions(**reading or {}),
        RunOptions(**options),
        budget=budget and File(budget, "budget.csv"),
    )


def book_of(*given, **options):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(run_of(*given, **options))), data_only=True)


def test_the_workbook_agrees_with_the_functions():
    book = book_of(SALES, BUDGET, {"year_starts": 4, "lead_time_column": "Lead"}, horizon=3, service=90)
    data = {"dates": SALES.Month, "values": SALES.Sales, "keys": SALES.Item}
    found = xf.landing(**data, start="2025-04", end="2026-03", target=BUDGET.groupby("Item").Budget.sum())
    actual, rest, total, lower, upper, target = (each[-1] / 1e6 for each in list(vars(found).values())[3:9])
    assert (
        f"FY26: {actual:.2f}M so far + {rest:.2f}M forecast = {total:.2f}M ({lower:.2f} to {upper:.2f}M), "
        f"{target - total:.2f}M under budget; "
    ) in text_of(book["Summary"])
    assert 'grouped by "Aisle"' in text_of(book["Why"]) and "not used" not in text_of(book["Why"])
    rows = {row["Name"]: row for row in by_title(book["Landing"])}
    assert [rows[key]["Chance of reaching it"] for key in found.key] == pytest.approx(found.chance)
    assert [rows["Drinks"]["Landing"], rows["Drinks"]["Budget"]] == pytest.approx(
        [found.landing[:2].sum(), found.target[:2].sum()]
    )
    label = "FY26, with your adjustments as far as the plan goes, to Dec 2025"
    assert row_of(book["Summary"], label)[4] == pytest.approx(found.landing[-1])
    points = xf.reorderpoint(**data, lead=SALES[["Item", "Lead"]], service=0.9).reorder_point
    assert [row["Reorder point"] for row in by_title(book["Stock"])] == pytest.approx(points)
    drinks = xf.forecasttable(horizon=3, output="totals", **{name: each[:72] for name, each in data.items()})
    assert row_of(book["Summary"], "Drinks")[1:4] == pytest.approx(
        [drinks.forecast[-1], drinks.lower[-1], drinks.upper[-1]], rel=0.02
    )
    assert sum(row["Forecast"] for row in by_title(book["Groups"])[1:3]) == pytest.approx(
        by_title(book["Groups"])[0]["Forecast"]
    )


@pytest.mark.parametrize(
    ("budget", "said"),
    [
        (BUDGET[BUDGET.Month < "2026"], r"\nApr 2025 to Dec 2025: .* budget"),
        (BUDGET.assign(Month=BUDGET.Month - pd.DateOffset(years=1)), "covers no whole month of FY26"),
        (BUDGET[BUDGET.Month < "2025-10"], r"\nApr 2025 to Sep 2025 came to \S+, \S+ under budget\.\n"),
        (BUDGET[BUDGET.Item != "Jam"], "1 series has no budget"),
        (BUDGET.replace("Jam", "Honey"), r"3\.22M of the budget is for lines with no actuals"),
        (BUDGET[BUDGET.Item == "Jam"], "2 series have no budget"),
        (BUDGET[(BUDGET.Item != "Jam") | (BUDGET.Month < "2026")], "blank in 1 line of the budget"),
        (QUARTERS[QUARTERS.Month < "2026"], r"\nApr 2025 to Dec 2025: .* budget"),
        (BUDGET[BUDGET.Month == "2025-11-01"], r"\nNov 2025: .* budget.* just one date"),
        (BUDGET[BUDGET.Month == "2025-05-01"], r"\nMay 2025 came to .* just one date"),
        (pd.concat([BUDGET, BUDGET[:2]]), "2 figures with the same names and date as another"),
        (pd.DataFrame({"Item": ["Tea", "Jam", "Jam"], "Budget": [5, 2, 2]}), "no date.*FY26.*doubled rows"),
        (pd.DataFrame({"Item": ["Tea", "Jam"], "FY25": [5, 2]}), "covers no whole month of FY26"),
        (pd.DataFrame({"Item": ["Tea", "Jam"], "FY25": ["n/a", 2]}), "covers no whole month of FY26"),
        (pd.DataFrame({"Item": ["Tea"], "Q1": 1, "Q2": 2, "Q3": 3, "Q4": 4}), "periods have no year"),
    ],
)
def test_a_budget_that_does_not_fit_is_not_compared_silently(budget, said):
    assert re.search(
        said, text_of(book_of(SALES.drop(columns="Lead"), budget, {"year_starts": 4})["Summary"])
    )


def lines(months=MONTHS[30:], column="Item", **figures):
    return pd.concat(
        pd.DataFrame({"Month": months, column: name, "Budget": figure}) for name, figure in figures.items()
    )


PLAIN, EACH = SALES.drop(columns="Lead"), {"Tea": 5, "Cocoa": 3, "Jam": 2}
WHOLE = {"All": 10, "Drinks": 8, "Food": 2, **EACH}
SHOPS = pd.concat([PLAIN.assign(Shop="Leeds"), PLAIN.assign(Shop="York", Sales=PLAIN.Sales**0.9)])
ACCOUNTS = pd.read_csv(Path(__file__).parents[1] / "data/faults/profit-and-loss.csv").iloc[:, :-6]
YEARLY = pd.DataFrame({"Item": list(EACH), "Budget": [60, 36, 24]})
BUDGETS = {
    **{
        f"one column, {title}": (PLAIN, YEARLY.rename(columns={"Budget": title}), WHOLE)
        for title in ("Budget", "FY26", "2026", "2025/26", "FY26 Budget")
    },
    "one year in a column": (PLAIN, YEARLY.assign(Year="FY26"), WHOLE),
    "two years": (PLAIN, YEARLY.rename(columns={"Budget": "FY26"}).assign(FY25=[1, 2, 4]), WHOLE),
    "beside last year's actuals": (PLAIN, YEARLY.assign(**{"FY25 Actual": [1, 2, 4]}), WHOLE),
    "a total by another name": (PLAIN, lines(Company=10, **EACH), WHOLE),
    "that total among subtotals": (PLAIN, lines(Company=10, Drinks=8, **EACH), WHOLE),
    "that total, for one series": (PLAIN[:36][["Month", "Sales"]], lines(**EACH, Company=10), {"Sales": 10}),
    "a half that is no total": (PLAIN[:36][["Month", "Sales"]], lines(**EACH), {"Sales": 10}),
    "subtotals among the items": (PLAIN, lines(All=10, Drinks=8, Food=2, **EACH), WHOLE),
    "one group": (PLAIN, lines(column="Aisle", Drinks=8), {"All": 8, "Drinks": 8}),
    "a group with an item's name": (
        PLAIN.replace("Tea", "Drinks"),
        lines(column="Aisle", Drinks=8),
        {"All": 8, "Drinks": 8},
    ),
    "an item not yet sold": (
        PLAIN,
        pd.concat([lines(Tea=5, Chai=1).assign(Aisle="Drinks"), lines(Jam=2).assign(Aisle="Food")]),
        {"All": 8, "Drinks": 6, "Food": 2, "Tea": 5, "Jam": 2},
    ),
    "items, where the series are by shop too": (SHOPS, lines(**EACH), WHOLE),
    "more shops than the data": (
        PLAIN.assign(Shop="York"),
        pd.concat([lines(**EACH).assign(Shop="York"), lines(Tea=9).assign(Shop="Leeds")]),
        WHOLE,
    ),
    "years such as 2025/26": (
        PLAIN,
        pd.DataFrame({"Year": ["2024/25", "2025/26", "2026/27"], "Budget": [60, 120, 240]}),
        {"All": 10},
    ),
    "a stock, which is averaged": (PLAIN.rename(columns={"Sales": "Headcount"}), lines(All=12), {"All": 1}),
    "one of two measures": (
        PLAIN.assign(Units=PLAIN.Sales**0.5).query("Item == 'Jam'"),
        lines(Jam=2).rename(columns={"Budget": "Units budget"}),
        {"Units": 2},
    ),
    "the parts of a profit": (
        ACCOUNTS,
        lines(MONTHS[18:30], "Line", **{"Revenue": 9, "Cost of sales": 5}),
        {"Revenue": 9, "Cost of sales": 5, "Gross profit": 4},
    ),
}


@pytest.mark.parametrize("case", BUDGETS)
def test_each_line_of_a_budget_counts_once_and_where_it_belongs(case):
    frame, budget, monthly = BUDGETS[case]
    run = run_of(frame, budget, {"year_starts": 4})
    targets = [(each.name, run.outlook.against_budget(each).target) for each in (*run.groups, *run.series)]
    assert sorted((name, each / 12) for name, each in targets if each > 0) == sorted(monthly.items())


def test_an_unfinished_month_of_days_counts_its_known_days():
    days = pd.DataFrame({"Date": pd.date_range("2023-01-01", "2025-10-10")}).assign(
        Sales=lambda each: demand(len(each), 1, 100).round()
    )
    book = book_of(days, reading={"step": "month", "year_starts": 1})
    ahead = np.array([row["Forecast"] for row in by_title(book["Forecasts"])[:3]])
    actual = days.Sales[days.Date >= "2025"].sum()
    assert f"2025: {actual:,.0f} so far + {ahead @ [21 / 31, 1, 1]:,.0f} forecast" in text_of(book["Summary"])

    targets = pd.DataFrame({"Month": dates("2025-01-01", 12), "Target": 4000})
    said = text_of(book_of(days, targets)["Summary"])
    assert f"2025: {actual:,.0f} so far" in said and f"Oct 2025: {days.Sales[-10:].sum():,.0f} so far" in said

    book = book_of(days.assign(Budget=100))  # It stops with the actuals, so October cannot be compared.
    assert "Jan 2025 to Sep 2025 came to" in (said := text_of(book["Summary"])) and "Oct 2025:" not in said
    assert row_of(book["Summary"], "2025, with your adjustments as far as the plan goes, to Fri 17 Oct 2025")


def test_a_doubt_that_most_series_share_is_said_once():
    frame = pd.DataFrame({"Month": MONTHS[:16], **{f"Shop {n}": demand(16, seed=n) for n in range(14)}})
    frame.loc[14:, "Shop 3"] = np.nan
    sheet = book_of(frame)["Attention"]
    assert "13 of the 14 series share a doubt" in text_of(sheet) and text_of(sheet).count("two seasons") == 1
    assert row_of(sheet, "Shop 3")[2].startswith("It stopped after Nov 2023")


@pytest.mark.parametrize(
    ("title", "lead"), [("Lead time (days)", 61), ("Lead_weeks", 8.7), ("Lead months", 2)]
)
def test_a_lead_time_is_converted_from_the_unit_in_its_title(title, lead):
    run = run_of(PLAIN.assign(**{title: lead}), reading={"lead_time_column": title})
    assert run.lead_times == pytest.approx([2] * 3, abs=0.01)


def test_a_month_takes_its_share_of_the_weeks_at_its_ends():
    weeks = pd.DataFrame({"Week": dates("2024-01-06", 93, "7D"), "Sales": demand(93)})  # To Saturday 11 Oct.
    run = run_of(weeks, lines(All=9000))
    found, ahead = run.outlooks[-1].against_budget(run.series[0]), run.series[0].outcome.forecast
    assert found.actual == pytest.approx(weeks.Sales[-2:] @ [4 / 7, 1])
    assert (found.remaining, found.target) == pytest.approx((ahead[:3] @ [1, 1, 6 / 7], 9000))
    assert "counts by its days" in text_of(book_of(weeks, lines(All=9000))["Summary"])
    by_week = lines(dates("2025-01-04", 52, "7D"), All=900)
    assert "That is the 4 weeks dated in it." in text_of(book_of(weeks, by_week)["Summary"])


def test_a_group_that_has_stopped_keeps_its_subtotal():
    soap = PLAIN[:33].assign(Item="Soap", Aisle="Home", Sales=demand(33, seed=5))
    book = book_of(pd.concat([PLAIN, soap]), YEARLY, year_starts=4)
    total, *aisles = (row for row in by_title(book["Landing"]) if row["Level"] != "Series")
    assert sum(row["Landing"] for row in aisles) == pytest.approx(total["Landing"])
    assert "stopped early" in aisles[-1]["Note"]
    planned = [row["FY26 actual + plan"] for row in by_title(book["Plan"]) if row["Item"] == "All"]
    assert planned == pytest.approx([row["Landing"] for row in (total, *aisles)])
    assert planned[-1] == pytest.approx(soap.Sales[-3:].sum())


@pytest.mark.parametrize(
    ("rows", "target"),
    [
        ([["Item", "Amount"], ["Tea", 60], ["Jam", 24], ["Total", 84]], 84),
        ([["Budget FY25", None], [None, None], ["Item", "Amount"], ["Tea", 60], ["Jam", 24]], np.nan),
        ([["Assumption", "Amount"], ["Growth", 5], ["Staff", 24]], np.nan),
    ],
)
def test_a_budget_sheet_with_no_dates_is_used_if_it_names_the_series(rows, target):
    with pd.ExcelWriter(file := io.BytesIO()) as writer:
        PLAIN.to_excel(writer, index=False)
        pd.DataFrame(rows).to_excel(writer, sheet_name="Budget", index=False, header=False)
    run = run_file(file.getvalue(), "sales.xlsx", ReadOptions(year_starts=4), RunOptions())
    assert run.outlook.against_budget(run.groups[0]).target == pytest.approx(target, nan_ok=True)


def test_a_budget_file_is_refused_without_the_datas_options():
    with pytest.raises(UserError, match=r"budget\.csv: [^⟦]*: give a budget as names and amounts"):
        run_of(PLAIN, YEARLY[["Item"]])


@pytest.mark.parametrize(("month", "start"), [(2, "2024-01-28"), (8, "2024-07-28")])
def test_a_year_of_retail_periods_starts_in_the_month_given(month, start):
    starts = pd.Timestamp("2021-01-31") + pd.to_timedelta(np.cumsum([0, *[28, 28, 35] * 15]), "D")
    budget = lines(dates(f"2024-{month:02}-01", 12), All=100)
    run = run_of(pd.DataFrame({"Date": starts, "Sales": demand(46)}), budget, year_starts=month)
    assert run.outlook.span[0] == pd.Timestamp(start).timestamp()
    assert run.outlook.against_budget(run.series[0]).target == 1200


def test_the_stock_sheet_warns_of_interpolated_demand():
    rows = by_title(book_of(PLAIN[(PLAIN.Item != "Jam") | (PLAIN.index != 20)], lead_time=1)["Stock"])
    assert [(row["Note"] or "")[:20] for row in rows] == ["", "", "Interpolated 1 month"]
