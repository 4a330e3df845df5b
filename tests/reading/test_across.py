"""Tables whose dates run across the top."""

import pytest

from tests.reading.support import MONTH_NAMES, MONTHS, A, B, C, added, down, monthly

TWO = {"A": monthly(A), "B": monthly(B)}
BODY = [["A", *A], ["B", *B]]


@pytest.mark.parametrize("form", [None, "{:%b-%y}", "{:%Y%m}", "Sales {:%b %Y}", "{:%Y-%m}_Actual"])
def test_months(read, form):
    assert read([["Title"], [], ["Item", *(map(form.format, MONTHS) if form else MONTHS)], *BODY]) == TWO
    assert "Dates: across the top, from 2022-01-01 to 2023-12-01" in read.said
    assert read.dataset.place(1) == "the date in row 3, column C"


def test_one_row(read):
    assert read([["Month", *MONTHS], ["Sales", *A]]) == {"Sales": monthly(A)}


def test_years(read):
    series = read([["Updated", MONTHS[0]], [], ["Country", *range(2000, 2024)], *BODY])
    assert list(series["B"].values()) == B
    assert read.dataset.numbering.unit == "year"


def test_other_columns_are_left_out_and_said(read):
    header = ["SKU", "Description", "Price", "Launch", *MONTHS, "Total"]
    rows = [[1000 + at, f"Thing {at}", 2.5, MONTHS[at], *line, sum(line)] for at, line in enumerate([A, B])]
    assert read([header, *rows]) == {"1000": monthly(A), "1001": monthly(B)}
    assert 'grouped by "Description"' in read.said and 'not used: "Price", "Launch" and "Total"' in read.said
    assert list(read([header, *rows], key="description")) == ["Thing 0", "Thing 1"]


def test_quarters_and_years_among_the_months(read):
    rows = [[name, *line[:3], 1, *line[3:12], 2, *line[12:]] for name, *line in BODY]
    assert read([["Item", *MONTHS[:3], "Q1 2022", *MONTHS[3:12], "FY22", *MONTHS[12:]], *rows]) == TWO


def test_a_mistyped_month_is_named(read):
    assert 'row 1, column E is "Apl-22"' in read.refusal(
        [["Item", *MONTHS[:3], "Apl-22", *MONTHS[4:]], *BODY]
    )


@pytest.mark.parametrize("name", ["Total", "Grand Total", "All products", "Average", None])
def test_total_rows(read, name):
    assert read([["Item", *MONTHS], *BODY, [name, *added(A, B)]]) == TWO
    assert "as totals: row 4" in read.said


def test_a_product_may_be_called_total_something(read):
    assert read([["Item", *MONTHS], *BODY, ["Total Care", *C]])["Total Care"] == monthly(C)


def test_profit_and_loss(read):
    rows = [
        *[["Acme"], ["Profit and Loss"], [], [None, *(f"{month:%b %Y}" for month in MONTHS)]],
        *[["Income"], *BODY, ["Total Income", *added(A, B)], ["Growth", *["5%"] * 24]],
        *[["Expenses"], ["Rent", *C], ["Total Expenses", *C], [], ["Accrual basis"]],
    ]
    assert read(rows) == TWO | {"Rent": monthly(C)}
    assert read(rows, value="total income") == {"Total Income": monthly(added(A, B))}
    assert "--value names rows" in read.refusal(rows, value="Tax")


def test_pivot_with_years_over_months_and_subtotals(read):
    years = [None, 2022, *[None] * 11, "2022 Total", 2023, *[None] * 11, "2023 Total"]
    lines = down(["N", "A", "B", "S", "A", "B"], [added(A, B), A, B, added(B, C), B, C])
    rows = [[name, *line[:12], 1, *line[12:], 2] for name, line in lines]
    series = read(
        [["Sum of Sales", "Column Labels"], years, ["Row Labels", *MONTH_NAMES, None, *MONTH_NAMES], *rows]
    )
    assert series == {"N / A": monthly(A), "N / B": monthly(B), "S / A": monthly(B), "S / B": monthly(C)}


def test_two_measures_under_each_month(read):
    dates = [cell for month in MONTHS for cell in (month, None)]
    numbers = [cell for pair in down(A, B) for cell in pair]
    series = read([[None, *dates], ["Item", *["A", "B"] * 24], ["Tea", *numbers]])
    assert series == TWO


def test_merged_names(read):
    rows = [["N", "A", *A], [None, "B", *B], ["S", "A", *C], [None, "B", *A]]
    assert read([["Region", "Item", *MONTHS], *rows])["S / B"] == monthly(A)


def test_rows_with_one_name_are_joined_and_said(read):
    assert read([["Item", *MONTHS], *BODY, ["a", *C]])["A"] == monthly(added(A, C))
    assert "same name are joined" in read.said


def test_stacked_blocks(read):
    first, second = (
        [["Item", *MONTHS[span]], ["A", *A[span]], ["B", *B[span]]] for span in (slice(12), slice(12, 24))
    )
    assert read([*first, [], *second]) == TWO
    assert len(read([*first, [], *first])) == 4


@pytest.mark.parametrize("months", [MONTH_NAMES, range(1, 13)])
def test_years_by_months_are_one_series(read, months):
    assert read([["Year", *months, "Annual"], [2022, *A[:12], 1], [2023, *A[12:], 2]]) == {
        "Value": monthly(A)
    }
    assert read([["Month", 2022, 2023], *down(months, A[:12], A[12:])]) == {"Value": monthly(A)}


def test_months_with_no_year(read):
    rows = [["Item", *MONTH_NAMES], ["A", *A[:12]], ["B", *B[:12]]]
    assert "with no year" in read.refusal(rows)
    assert read([["Sales 2022"], *rows])["B"] == monthly(B[:12])
    assert "year is taken to be 2022" in read.said


def test_names_indented_by_columns(read):
    rows = [
        ["", "", "", *MONTHS],
        ["Income"],
        [None, "Fees", None, *A],
        [None, "Goods"],
        [None, None, "Tea", *B],
        [None, None, "Coffee", *C],
        [None, "Total Goods", None, *added(B, C)],
        ["Total Income", None, None, *added(A, B, C)],
    ]
    assert read(rows) == {"Fees": monthly(A), "Tea": monthly(B), "Coffee": monthly(C)}
