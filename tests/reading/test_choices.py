"""The reader's choices are data, and the options beside each alternative select it."""

import datetime as dt

import pytest

from tests.reading.support import MONTHS, PLAIN, A, B, down, text, workbook
from xlforecast.reading import ReadOptions, read_dataset
from xlforecast.reading.choices import Role, Undecided

SALES = [
    ["Date", "Ship date", "Product", "Colour", "Sales", "Price, net"],
    *(
        [month, month + dt.timedelta(31), product, "Red", a, b / 100]
        for product in ("Tea", "Milk")
        for month, a, b in down(MONTHS, A, B)
    ),
]
EITHER_ORDER = [["Date", "Sales"], *([f"0{day}/0{month}/2024", 5] for day, month in ["12", "35", "47"])]
FILES = {
    "long": text(SALES).encode(),
    "across": text([["Product", "Colour", *MONTHS], ["Tea", "Red", *A], ["Milk", "Blue", *B]]).encode(),
    "sheets": workbook(PLAIN, Other=[["Date", "Units"], *down(MONTHS, B)]),
    "day first": text([["Date", "Sales"], *([f"{m:%d/%m/%Y}", a] for m, a in down(MONTHS, A))]).encode(),
    "marks": text([["Date", "Sales"], *([m, f"1,{a}"] for m, a in down(MONTHS, A))]).encode(),
    "code page": text([["Date", "Café crème"], *PLAIN[1:]]).encode("cp1252"),
}


def reading(content, options=None):
    return read_dataset(content, "data", options or ReadOptions()).reading


def test_the_table_is_shown_as_read():
    found = reading(FILES["long"])
    assert [(each.letter, each.role.value, each.cells[0]) for each in found.columns[::2]] == [
        ("A", "date", "2022-01-01"),
        ("C", "key", "Tea"),
        ("E", "value", str(A[0])),
    ]
    assert {name: each.chosen.label for name, each in found.choices.items()} == {
        "table": "rows 2 to 49",
        "date": "Date",
        "value": "Sales",
        "key": "Product",
        "rows": "a period's figure",
        "aggregate": "sum",
    }


@pytest.mark.parametrize(
    ("file", "name", "chosen", "others"),
    [
        ("long", "date", "Date", ["Ship date"]),
        ("long", "value", "Sales", ["Price, net"]),
        ("long", "key", "Product", ["Colour", "Price, net", "None"]),
        ("across", "key", "Product", ["Colour", "None"]),
        ("sheets", "sheet", "Sheet", ["Other"]),
        ("day first", "dayfirst", "Day first", ["Month first"]),
        ("marks", "decimal", f"1,{A[0]} is 1{A[0]}", [f"1,{A[0]} is {1 + A[0] / 1000:.15g}"]),
    ],
)
def test_an_alternatives_options_select_it(file, name, chosen, others):
    choice = reading(FILES[file]).choices[name]
    assert (choice.chosen.label, [each.label for each in choice.alternatives]) == (chosen, others)
    for each in (choice.chosen, *choice.alternatives):
        assert reading(FILES[file], ReadOptions().choosing(each)).choices[name].chosen == each


def test_a_guessed_encoding_is_a_choice():
    assert reading(FILES["code page"]).choices["encoding"].chosen.label == "Western European"


@pytest.mark.parametrize("file", ["long", "across"])
def test_each_offered_role_can_be_had(file):
    offers = [
        (at, role, alternative)
        for at, column in enumerate(reading(FILES[file]).columns)
        for role, alternative in column.alternatives.items()
    ]
    assert {Role.KEY, Role.UNUSED} <= {role for _, role, _ in offers}
    for at, role, alternative in offers:
        assert reading(FILES[file], ReadOptions().choosing(alternative)).columns[at].role is role


@pytest.mark.parametrize(
    ("content", "given", "name", "count"),
    [
        (text(EITHER_ORDER).encode(), {}, "dayfirst", 2),
        (workbook(EITHER_ORDER), {}, "dayfirst", 2),
        (workbook([["Date", "Sales"], *([m, f"1,{a}"] for m, a in down(MONTHS, A))]), {}, "decimal", 2),
        (FILES["sheets"], {"sheet": "Missing"}, "sheet", 2),
        (text(PLAIN).encode(), {"value": "Missing"}, "value", 1),
    ],
    ids=["order", "order in a workbook", "mark", "sheet", "column"],
)
def test_an_open_choice_stops_the_reader_and_carries_its_alternatives(content, given, name, count):
    with pytest.raises(Undecided) as caught:
        reading(content, ReadOptions(**given))
    choice = caught.value.choice
    assert (choice.name, choice.chosen, len(choice.alternatives)) == (name, None, count)
    for each in choice.alternatives:
        assert reading(content, ReadOptions(**given).choosing(each)).choices[name].chosen.label == each.label
