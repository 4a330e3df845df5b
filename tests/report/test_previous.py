"""What is carried on from an earlier workbook, and what is refused."""

import datetime as dt
import io
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

from tests.report.support import by_title, dates, demand, text_of
from xlforecast.cli import main
from xlforecast.planning.adjustments import Status
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.previous import open_previous
from xlforecast.report.run import File, csv_bytes, run_file, workbook_bytes

pytestmark = pytest.mark.filterwarnings("ignore:Unable to read chart")

RELEASES = Path(__file__).parents[1] / "data" / "releases"
SALES = pd.concat(
    pd.DataFrame(
        {"Month": dates("2022-01-01", 40), "Item": item, "Aisle": aisle, "Sales": demand(40, seed=at)}
    )
    for at, (item, aisle) in enumerate([("Tea", "Drinks"), ("Cocoa", "Drinks"), ("Jam", "Food")])
)
FIRST, SECOND = SALES.loc[SALES.index < 24], SALES.loc[SALES.index < 25]


def run(frame, previous=None):
    content, earlier = frame.to_csv(index=False).encode(), previous and File(previous, "old.xlsx")
    return run_file(content, "sales.csv", ReadOptions(), RunOptions(horizon=3), previous=earlier)


def edited(content, change):
    change(book := openpyxl.load_workbook(io.BytesIO(content)))
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def set_cells(sheet, **cells):
    def change(book):
        for place, value in cells.items():
            book[sheet][place] = value

    return change


@pytest.fixture(scope="module")
def adjusted():
    typed = {
        "B5": "Drinks",
        "E5": 0.1,
        "H5": "Cold snap",
        "A6": "Jam",
        "F6": "=2+3",
        "H4": " REASON",
        "J4": "Owner",
        "J5": "Sales",
    }
    return edited(workbook_bytes(run(FIRST)), set_cells("Adjustments", **typed))


def forecast(folder, frame, *options):
    frame.to_csv(folder / "sales.csv", index=False)
    return CliRunner().invoke(
        main, ["forecast", str(folder / "sales.csv"), "-o", str(folder / "out.xlsx"), *map(str, options)]
    )


def adjustments(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content), data_only=True)["Adjustments"]
    return [row for row in by_title(sheet) if row["Status"]]


def test_a_renamed_key_and_the_users_own_columns_carry_on(adjusted):
    second = run(SECOND.rename(columns={"Item": "Product"}), adjusted)
    table = pd.read_csv(io.BytesIO(csv_bytes(second)))
    assert list(table.columns[-2:]) == ["Plan", "Reason"]
    assert (table.Plan / table.Forecast).tolist() == pytest.approx([1.1] * 6 + [1] * 3)
    drinks, jam = adjustments(workbook_bytes(second))
    assert (drinks["Owner"], jam["Product"], jam["Amount"]) == ("Sales", "Jam", "=2+3")
    assert "must be numbers" in jam["Status"]
    assert "Plan" not in pd.read_csv(io.BytesIO(csv_bytes(run(SECOND))))


def test_a_group_column_that_has_gone_does_not_widen_its_rows(adjusted):
    without = workbook_bytes(run(SECOND.drop(columns="Aisle"), adjusted))
    assert "Matches no series" in adjustments(without)[0]["Status"]
    assert (
        adjustments(workbook_bytes(run(SECOND, edited(without, lambda _: None))))[0]["Status"] == "✓ Applied"
    )


def test_what_is_typed_over_the_plan_is_kept_even_if_it_cannot_be_applied():
    def paste_values(book):
        for row in openpyxl.load_workbook(io.BytesIO(content), data_only=True)["Plan"]["F5:H11"]:
            set_cells("Plan", **{cell.coordinate: cell.value for cell in row})(book)
        set_cells("Plan", G5="tbc", H6=900, G10=5000)(book)
        set_cells("Plan", A13="Honey", B13="Food", G13=7, A14="Jam", B14="Food", G14=1)(book)

    content = workbook_bytes(run(FIRST))
    rows = adjustments(workbook_bytes(run(SECOND, edited(content, paste_values))))
    assert [
        (row["Item"] or row["Aisle"], row["From"].month, row["Set to"], row["Status"]) for row in rows
    ] == [
        ("Tea", 2, "tbc", Status.NOT_NUMBERS.value),
        ("Cocoa", 3, 900, Status.APPLIED.value),
        ("Drinks", 2, 5000, Status.SEVERAL.value),
        ("Honey", 2, 7, Status.NO_MATCH.value),
    ]


def test_series_are_known_by_their_names_when_a_code_becomes_the_key(adjusted):
    second = run(
        SECOND.assign(SKU=SECOND.Item.str[::-1])[["Month", "SKU", "Item", "Aisle", "Sales"]], adjusted
    )
    assert second.key_titles == ("SKU",) and second.scorecard.pasts[0].rows.tolist() == [0, 1, 2]


def test_the_scorecard_says_what_it_leaves_out_and_the_last_plan_stays_whole():
    first, faulty = run(FIRST), SECOND.astype({"Sales": object}).reset_index(drop=True)
    faulty.loc[0, "Sales"] = "oops"
    content = workbook_bytes(run(faulty, workbook_bytes(first)))
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Scorecard"]
    assert "Jan 2024, in the 2 series that can be scored, came to" in text_of(sheet)
    last_plan = [row for row in sheet.values if row[0] == "All"][-1][1]
    assert last_plan == pytest.approx(first.record.plan.figures.sum())


def test_a_level_is_scored_on_its_average():
    prices = SALES.rename(columns={"Sales": "Price"})
    typed = set_cells("Adjustments", A5="Jam", E5=0.1, B6="Drinks", E6=0.2)
    first = run(prices.loc[prices.index < 24])
    card = run(prices.loc[prices.index < 26], edited(workbook_bytes(first), typed)).scorecard
    actual = prices.Price[prices.index.isin([24, 25])].to_numpy().reshape(3, 2)
    assert card.score([0]).actual == pytest.approx(actual[0].mean())
    for found, rows, rise in zip(card.helps(), ([0, 1], [2]), (1.2, 1.1), strict=True):
        came, made = actual[rows].mean(axis=0), first.record.plan.figures[rows, :2].mean(axis=0)
        gain = (abs(made - came) - abs(rise * made - came)).mean()
        assert found[1:] == pytest.approx((came.mean(), made.mean(), rise * made.mean(), gain))


def test_an_output_that_cannot_be_opened_is_kept(tmp_path):
    (tmp_path / "out.xlsx").write_bytes(locked := b"\xd0\xcf\x11\xe0 as a workbook with a password starts")
    assert "nothing is carried on" in forecast(tmp_path, SECOND).stderr
    assert (tmp_path / "out (edited).xlsx").read_bytes() == locked


def test_twelve_runs_are_kept_and_a_run_of_misses_is_raised():
    content, rising = None, SALES.assign(Sales=SALES.Sales * 1.25 ** np.maximum(SALES.index - 33, 0))
    for months in range(24, 38):
        content = workbook_bytes(run(rising.loc[rising.index < months].query("Item == 'Jam'"), content))
    assert len(open_previous(File(content, "")).records) == 12
    said = text_of(openpyxl.load_workbook(io.BytesIO(content))["Attention"])
    assert "The forecast was too low" in said and "months running" in said


REFUSED = {
    "is not a forecast workbook": lambda _: b"Month,Sales",
    "or is damaged": lambda content: content[: len(content) // 2],
    "name an .xlsx file that": lambda _: (RELEASES / "0.2.0.xlsx").read_bytes(),
    "Archive sheet is missing": lambda content: edited(content, lambda book: book.remove(book["Archive"])),
    "Archive sheet has been changed": lambda content: edited(content, set_cells("Archive", A5="~eAEB")),
    "a later release": lambda content: edited(content, set_cells("Archive", B4=4)),
    'no column titled "Aisle"': lambda content: edited(content, set_cells("Adjustments", B4="Shelf")),
    "none of these series": lambda _: workbook_bytes(run(FIRST.assign(Item=FIRST.Item + "s"))),
    "past figures are not": lambda _: workbook_bytes(run(FIRST.assign(Sales=FIRST.Sales * 7))),
    "it is in weeks": lambda _: workbook_bytes(
        run(FIRST.assign(Month=np.tile(dates("2024-01-01", 24, "7D"), 3)))
    ),
}


@pytest.mark.parametrize("problem", REFUSED)
def test_a_bad_previous_file_is_refused_and_nothing_is_written(tmp_path, adjusted, problem):
    (tmp_path / "out.xlsx").write_bytes(content := REFUSED[problem](adjusted))
    result = forecast(tmp_path, SECOND, "--previous", tmp_path / "out.xlsx")
    assert result.exit_code == 1 and problem in result.stderr.splitlines()[-1]
    assert (tmp_path / "out.xlsx").read_bytes() == content and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("frame", "options"), [(SECOND, ["--fresh"]), (SECOND.assign(Item=SECOND.Item + "s"), [])]
)
def test_what_is_not_carried_on_stays_in_a_copy(tmp_path, adjusted, frame, options):
    (tmp_path / "out.xlsx").write_bytes(content := workbook_bytes(run(FIRST, adjusted)))
    assert "a copy is kept as out (earlier).xlsx" in forecast(tmp_path, frame, *options).stderr
    assert (tmp_path / "out (earlier).xlsx").read_bytes() == content
    assert adjustments((tmp_path / "out.xlsx").read_bytes()) == []


@pytest.mark.parametrize("name", ["one", "several"])
def test_a_plan_typed_into_release_0_2_stays_the_same(tmp_path, name):
    data, old = (RELEASES / f"0.2.0-plan-{name}{suffix}" for suffix in (".csv", ".xlsx"))
    rows = [row for row in openpyxl.load_workbook(old, data_only=True)["Plan"].values if row[1]]
    planned = (
        [row[4] for row in rows[1:7]] if name == "one" else [cell for row in rows[6::3] for cell in row[4:]]
    )
    result = CliRunner().invoke(
        main, ["forecast", str(data), "--previous", str(old), "--horizon", "6", "-o", "-"]
    )
    assert pd.read_csv(io.StringIO(result.stdout)).Plan.tolist() == pytest.approx(planned, rel=1e-3)

    shutil.copy(old, tmp_path / "out.xlsx")
    frame = pd.read_csv(data)
    frame.loc[len(frame)] = ["2025-01-01", *frame.iloc[-12, 1:]]
    assert "Carried on" in forecast(tmp_path, frame).stderr
    made = (tmp_path / "out.xlsx").read_bytes()
    assert (adjustments(made)[0]["From"], adjustments(made)[0]["To"]) == (
        dt.datetime(2025, 1, 1),
        dt.datetime(2025, 6, 30),
    )
    assert "Which adjustments helped" in text_of(openpyxl.load_workbook(io.BytesIO(made))["Scorecard"])


def test_a_figure_typed_over_the_plan_of_release_0_2_is_kept():
    data, old = (RELEASES / f"0.2.0-plan-several{suffix}" for suffix in (".csv", ".xlsx"))
    (book := openpyxl.load_workbook(old, data_only=True))["Plan"]["F10"] = 4321
    book["Plan"]["A4"] = "Line"  # As in a profit and loss statement.
    book.save(saved := io.BytesIO())
    before, after = (
        run(pd.read_csv(data), each).record.plan for each in (old.read_bytes(), saved.getvalue())
    )
    assert len(after.adjustments) == len(before.adjustments) + 1
    assert after.figures[after.figures != before.figures].tolist() == [4321]


def test_a_workbook_of_release_0_3_carries_on():
    """In Calc, rows and columns were inserted, and a number and a formula were typed over its plan."""
    second = run(pd.read_csv(RELEASES / "0.3.0-plan.csv"), (RELEASES / "0.3.0-plan.xlsx").read_bytes())
    assert [scope.status.is_fault for scope in second.record.plan.scopes] == [False] * 5
    december = second.previous.records[0].plan.figures[:, 2]
    assert december == pytest.approx([1307.6, 1234, 4321, 1804.7], abs=0.05)  # As Calc showed them.
