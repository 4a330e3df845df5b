"""Business exports in other spellings: what a row is, what stays apart, and that the sums reconcile."""

import datetime as dt
import random

import openpyxl
import pytest
from click.testing import CliRunner

from tests.reading.support import DAYS, MONTHS, A, B, added, down, monthly
from xlforecast.cli import main
from xlforecast.core.option_names import options_in
from xlforecast.dated.notes import DataNote
from xlforecast.dated.reconciliation import reconcile
from xlforecast.dated.records import RowKind
from xlforecast.planning.preparation import prepare

START = dt.datetime(2024, 1, 1)


def entries(columns, count=300, seed=0):
    """Rows at random times in ten weeks. Each column is a function of a generator and the row's number."""
    generator = random.Random(seed)
    minutes = sorted(generator.sample(range(70 * 1440), count))
    rows = [
        [START + dt.timedelta(minutes=minute), *(make(generator, at) for make in columns.values())]
        for at, minute in enumerate(minutes)
    ]
    return [["Date", *columns], *rows]


def numbered(_, at):
    return f"N{at}"


def number(generator, _):
    return generator.randint(10, 90)


def drifting(_, at):
    return 500 + at // 3


def one_of(*cells):
    return lambda generator, _: generator.choice(cells)


def totals(series):
    return {name: pytest.approx(sum(values.values())) for name, values in series.items()}


def sums(rows, key, value=-1):
    found = {}
    for row in rows[1:]:
        found[key(row)] = found.get(key(row), 0) + row[value]
    return found


@pytest.mark.parametrize(
    ("columns", "kind", "name", "advice"),
    [
        ({"Umsatz": drifting}, "TRANSACTION", "Umsatz", None),
        ({"Belegnr": drifting, "Rechnungsbetrag": number}, "TRANSACTION", "Rechnungsbetrag", None),
        ({"Fee": number, "Net": drifting, "Zip": number}, "TRANSACTION", "Net", None),
        ({"Invoice no": numbered, "Xyz": drifting}, "TRANSACTION", "Xyz", None),
        ({"Xyz": number}, "TRANSACTION", "Xyz", ("aggregate", "mean")),
        ({"Xyz": drifting}, "READING", "Xyz", ("aggregate", "sum")),
        ({"Order": numbered, "Price": number}, "TRANSACTION", "Price", ("aggregate", "mean")),
        ({"Customer": numbered, "Price": number}, "TRANSACTION", "Price", ("aggregate", "mean")),
        ({"ID": numbered, "Temperature": number}, "READING", "Temperature", None),
        ({"Agent": one_of("Al", "Bo"), "Talk time": number, "CSAT": number}, "EVENT", "Count", None),
        ({"Ticket": numbered, "Replies": number}, "EVENT", "Count", ("value", "Replies")),
        ({"Topic": one_of("Bills", "Faults"), "Agent": one_of("Al", "Bo")}, "EVENT", "Count", None),
        ({"Call ID": lambda _, at: 1000 + at}, "EVENT", "Count", None),
    ],
)
def test_titles_say_what_a_row_is_and_the_shape_only_with_a_doubt(read, columns, kind, name, advice):
    assert list(read(entries(columns))) == [name]
    assert (read.dataset.row_kind, bool(read.dataset.levels)) == (RowKind[kind], kind == "READING")
    advised = [option for each in read.dataset.doubts for option in options_in(each.detail)]
    assert [(each.name, each.value) for each in advised] == [advice] * bool(advice)


def test_a_log_whose_dates_are_of_calls_is_counted(read):
    rows = entries({"Wait (s)": number, "Rating": number})
    assert list(read([["Call start", *rows[0][1:]], *rows[1:]])) == ["Count"]


def test_amounts_that_cannot_be_read_are_not_counted_instead(read):
    assert "no column of numbers" in read.refusal(entries({"Amount": one_of("ten", "six")}))


def orders(title, quantities=False):
    """Sixty orders of three lines, each of which has the order's number + 10."""
    rows = [
        [f"INV-{at}", DAYS[at * 3 + at % 2], *[line + 1] * quantities, at + 10]
        for at in range(60)
        for line in range(3)
    ]
    return [["Invoice", "Date", *["Qty"] * quantities, title], *rows]


ONCE = sum(range(10, 70))


@pytest.mark.parametrize(
    ("rows", "options", "total", "doubts"),
    [
        (orders("Invoice total"), {}, ONCE, 0),
        (orders("Line amount"), {}, 3 * ONCE, 0),
        (orders("Amount", quantities=True), {"value": "Amount"}, ONCE, 0),
        (orders("Amount"), {}, 3 * ONCE, 1),
        (orders("Amount"), {"once_per": "Invoice"}, ONCE, 0),
        (orders("Total"), {"once_per": "none"}, 3 * ONCE, 0),
        ([*orders("Invoice amount"), ["Total", None, 3 * ONCE]], {}, 3 * ONCE, 0),
    ],
)
def test_an_amount_that_each_line_repeats(read, rows, options, total, doubts):
    assert (list(totals(read(rows, **options)).values()), len(read.dataset.doubts)) == ([total], doubts)


def test_with_nothing_to_choose_by_the_user_is_asked(read):
    assert "--once-per Invoice if it is the whole order's, or --once-per none" in read.refusal(
        orders("Total")
    )


@pytest.mark.parametrize(
    "columns",
    [
        {"Währung": one_of("EUR", "CHF"), "Betrag": number},
        {"In": one_of("GBP", "USD"), "Total": number},
        {"UoM": one_of("kg", "each"), "Quantity": number},
        {"Type": one_of("Income", "Expense"), "Amount": number},
        {"Dr/Cr": one_of("DR", "CR"), "Amount": number},
        {"GL account": one_of(4000, 6100), "Amount": number},
        {"Konto": one_of("Umsatzerlöse", "Wareneinkauf"), "Betrag": number},
        {"Version": one_of("Old", "New"), "Amount": number},
    ],
)
def test_unlike_things_are_kept_apart(read, columns):
    rows = entries(columns)
    assert (totals(read(rows)), read.dataset.is_mixed) == (sums(rows, lambda row: str(row[1])), True)


def test_currency_signs_are_kept_apart(read):
    rows = entries({"Sign": one_of("$", "£"), "Amount": number})
    signed = [["Date", "Amount"], *([date, f"{sign}{amount}"] for date, sign, amount in rows[1:])]
    assert totals(read(signed)) == sums(rows, lambda row: row[1])


def test_money_in_and_out_is_kept_apart_but_refunds_are_netted(read):
    rows = entries({"Amount": one_of(50, 70, -60)})
    expected = sums(rows, lambda row: "In" if row[1] > 0 else "Out")
    assert totals(read(rows)) == expected
    assert totals(read(rows, key="none")) == {"Amount": sum(expected.values())}
    two = [["Date", "Credit", "Debit"], *([d, *((a, None) if a > 0 else (None, -a))] for d, a in rows[1:])]
    assert totals(read(two)) == {"Credit": expected["In"], "Debit": -expected["Out"]}
    assert list(read(entries({"Amount": one_of(*[50] * 12, -50)}))) == ["Amount"]


def test_a_rare_account_is_zero_until_it_is_used_and_doubted(read):
    rows = entries({"Account": one_of("Consulting", "Bank"), "Amount": number})
    rows[-40][1] = "Van"
    read(rows)
    *_, busy, van = prepare(read.dataset, None, None, None)[0]
    assert (van.first, van.end, van.values.sum()) == (busy.first, busy.end, rows[-40][2])
    assert DataNote.ONE_OFF in [note.kind for note in van.notes if note.is_doubt]


def test_accounts_that_may_be_customers_are_added_with_a_doubt(read):
    assert list(
        read(entries({"Account": lambda generator, _: f"Firm {generator.randrange(80)}", "Amount": number}))
    ) == ["Amount"]
    assert "if those are a ledger's, give --key Account" in read.said


def test_invoices_that_are_dated_by_their_month(read):
    generator = random.Random(0)
    rows = [
        [month, f"I{month}{at}", f"C{generator.randrange(40)}", 10] for month in MONTHS for at in range(9)
    ]
    read([["Month", "Invoice", "Customer", "Amount"], *rows])
    [history] = prepare(read.dataset, None, None, None)[0]
    assert history.values.tolist() == [90] * 24


def test_cards_are_not_the_sides_of_a_ledger(read):
    read(entries({"Payment method": one_of("Credit", "Debit"), "Amount": number}))
    assert not read.dataset.is_mixed


def reconciled(read, rows, **options):
    read(rows, **options)
    return reconcile(
        read.dataset.tally, read.dataset, *prepare(read.dataset, options.get("step"), None, None), True
    )


@pytest.mark.parametrize("seed", range(5))
def test_every_difference_between_the_column_and_the_history_is_named(read_file, seed):
    rows = entries({"Status": one_of("Paid", "Paid", "Failed"), "Amount": number}, seed=seed)
    paid = [rows[0], *(row for row in rows if row[1] == "Paid")]
    months, whole = sums(paid, lambda row: row[0].month), sum(row[2] for row in rows[1:])
    found = reconciled(read_file, [*rows, ["Total", None, whole]], step="month")
    assert (found.column_total, found.history_total) == (whole, months[1] + months[2])
    assert found.differences == {
        "as void or failed": sum(months.values()) - whole,
        "in the unfinished last month": -months[3],
    }
    assert (found.tally.rows, found.tally.own_total.agrees) == (len(paid) - 1, True)
    assert found.tally.rows_left_out == {"as totals": 1, "as void or failed": len(rows) - len(paid)}


def test_interpolated_periods_are_named(read):
    found = reconciled(read, [["Month", "Sales"], *down(MONTHS, [10, None, 30, *A[:9]])])
    assert found.differences == {"interpolated for missing periods": 20}


def test_a_total_that_differs_is_doubted_on_the_first_page(read_file):
    path = read_file.save([["Month", "Sales"], *down(MONTHS, A), ["Total", sum(A) + 500]])
    said = CliRunner().invoke(main, ["forecast", str(path)]).stderr
    sheet = openpyxl.load_workbook(path.with_name("data-forecast.xlsx")).worksheets[0]
    page = " ".join(str(cell) for row in sheet.values for cell in row if cell)
    for where in (said, page):
        assert f'own total (row 26) is {sum(A) + 500:,}, but that of "Sales" is {sum(A):,}' in where
        assert "24 rows used; left out 1 as totals" in where
        assert f'The total of "Sales" is {sum(A):,}, and so is the history\'s' in where


def test_a_steady_series_that_the_file_adds_up_is_no_level(read):
    rows = [["Month", "Xyz"], *down(MONTHS, (100.5 + at / 4 for at in range(24)))]
    read(rows)
    assert read.dataset.levels
    read([*rows, ["Total", sum(row[1] for row in rows[1:])]])
    assert not read.dataset.levels
    read([["Month", "Amount"], *rows[1:]])
    assert not read.dataset.levels


def test_only_a_total_over_time_shows_amounts(read):
    steady = [100.5 + at / 4 for at in range(24)]
    rows = [["", *MONTHS], ["Staff training", *A], ["Xyz", *steady]]
    read([*rows, ["Total", *added(A, steady)]])
    assert 0 in read.dataset.levels
    read([[*rows[0], "Total"], *([*row, sum(row[1:])] for row in rows[1:])])
    assert not read.dataset.levels
    read(
        [
            ["Month", "Currency", "Value"],
            *([m, key, v] for key in ("EUR", "GBP") for m, v in down(MONTHS, steady)),
        ]
    )
    assert len(read.dataset.levels) == 2


def test_totals_show_blanks_to_be_zeros_but_not_before_a_launch_or_in_the_future(read):
    rare, new, steady = [0] * 9 + [7] + [0] * 10, [0] * 12 + B[:8], A[:20]
    lines = {"Steady": steady, "Rare": rare, "New": new}
    rows = [["Item", *MONTHS], *([name, *(each or None for each in line)] for name, line in lines.items())]
    found = read([*rows, ["Total", *added(*lines.values()), 0, 0, 0, 0]])
    assert found == {"Steady": monthly(steady), "Rare": monthly(rare), "New": dict(down(MONTHS[12:], B[:8]))}
    assert read(rows)["Rare"] == {MONTHS[9]: 7}
    rows[1][0], rows[3][0] = "Sales", "Wages"
    assert read([["Account", *MONTHS], *rows[1:]])["Rare"] == monthly(rare)


@pytest.mark.parametrize(
    "names",
    [
        "Ocak Şubat Mart Nisan Mayıs Haziran Temmuz Ağustos Eylül Ekim Kasım Aralık",
        "siječanj veljača ožujak travanj svibanj lipanj srpanj kolovoz rujan listopad studeni prosinac",
        "Jan Feb Mar Apr Mei Jun Jul Agu Sep Okt Nov Des",
        "янв фев мар апр май июн июл авг сен окт ноя дек",
        " ".join(f"{month}月" for month in range(1, 13)),
    ],
)
def test_months_in_any_language_and_layout(read, names):
    months = [(2022 + at // 12, names.split()[at % 12]) for at in range(24)]
    for rows in (
        [["Year", "Xyz", "Sales"], *([*month, a] for month, a in down(months, A))],
        [["Xyz", "Sales"], *([f"{name} {year}", a] for (year, name), a in down(months, A))],
        [["Year", *names.split()], [2022, *A[:12]], [2023, *A[12:]]],
    ):
        assert list(read(rows).values()) == [monthly(A)]


@pytest.mark.parametrize(
    ("title", "cell", "name", "value", "is_level"),
    [
        ("AHT", "0:04:30", "AHT (minutes)", 4.5, True),
        ("Wait (mm:ss)", "04:30", "Wait (mm:ss) (minutes)", 4.5, True),
        ("Hours worked", "37:30:00", "Hours worked", 37.5, False),
        ("Total talk time", dt.timedelta(hours=30), "Total talk time (minutes)", 1800, False),
    ],
)
def test_lengths_of_time(read_file, title, cell, name, value, is_level):
    read_file.form = "xlsx"
    assert read_file([["Month", title], *down(MONTHS, [cell] * 24)]) == {name: monthly([value] * 24)}
    assert bool(read_file.dataset.levels) == is_level
