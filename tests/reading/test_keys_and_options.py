"""Key columns are kept apart in every layout, and messages name options as data."""

import pytest

from tests.reading.support import MONTHS, PLAIN, A, B, down
from xlforecast.cli.options import as_flag
from xlforecast.core.option_names import Option, name_options, options_in, options_named
from xlforecast.dated.columns import read_records

PAIRS = [("Tea", "North"), ("tea", "South"), ("Milk / Cream", "North")]
APART = [("Tea", "North"), ("Tea", "South"), ("Milk / Cream", "North")]
LONG = [[month, *pair, a, b] for pair in PAIRS for month, a, b in down(MONTHS, A, B)]


@pytest.mark.parametrize(
    ("rows", "titles", "keys"),
    [
        (PLAIN, (), [()]),
        ([["Date", "North", "South"], *down(MONTHS, A, B)], ("Series",), [("North",), ("South",)]),
        ([["Date", "Product", "Region", "Sales"], *(row[:4] for row in LONG)], ("Product", "Region"), APART),
        ([["Product", "Region", *MONTHS], *([*pair, *A] for pair in PAIRS)], ("Product", "Region"), APART),
        (
            [["Date", "Product", "Region", "Sales", "Units"], *LONG],
            ("Product", "Region", "Series"),
            [(*key, title) for key in APART for title in ("Sales", "Units")],
        ),
    ],
)
def test_a_file_keeps_its_key_columns_apart(read, rows, titles, keys):
    read(rows)
    assert (read.dataset.key_titles, list(read.dataset.keys)) == (titles, keys)


def test_ranges_keep_their_key_columns_apart():
    dates, products, regions, values, _ = map(list, zip(*LONG, strict=True))
    records = read_records(dates, [values], [None], [products, regions], None)
    assert (records.key_titles, list(records.keys)) == (("Key", "Key 2"), APART)


def test_each_front_end_words_an_option_in_its_own_way():
    options = [Option("step"), Option("dayfirst", False), Option("value", 'Net "⟧" sales')]
    message = "see {}, {} or {}".format(*options)
    assert options_in(message) == options
    with options_named(as_flag):
        assert name_options(message) == 'see --step, --monthfirst or --value "Net "⟧" sales"'
    with options_named(lambda option: option.name.upper()):
        assert name_options(message) == "see STEP, DAYFIRST or VALUE"
    assert name_options(f"see {options[0]}") == "see the step option"
