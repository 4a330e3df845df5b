"""Months of planning, with the edits made in a real Calc, and its figures held against Python's."""

import datetime as dt
import io
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from openpyxl.utils.datetime import to_excel

from tests.report.support import dates, demand, row_of, text_of
from tests.support.calc import private_profile, session
from tests.support.planner import Planner, serial
from xlforecast.cli import main
from xlforecast.planning.adjustments import Status

MONTHS = pd.DatetimeIndex(dates("2023-01-01", 39))
SOLD = {f"P{n:03}": demand(39, size=50 + 10 * n, seed=n).round() for n in range(241)}
SOLD["P239"][36] *= 3
CATEGORIES = {name: ("Tea", "Jam", "Oil")[at % 3] for at, name in enumerate(SOLD)}
JAN, FEB, MAR = (serial(f"2026-0{month}-01") for month in (1, 2, 3))


@pytest.fixture(scope="module")
def calc():
    with private_profile(addin=False) as profile, session(profile) as running:
        yield running


def forecast(*arguments):
    result = CliRunner().invoke(main, ["forecast", *map(str, arguments)])
    assert result.exit_code == 0, result.output
    return result


def export(folder, months):
    """P240 is new in the second month. P001 then stops, P002 is dropped, and the order changes."""
    rows = [
        (month, name, CATEGORIES[name], sold)
        for name in (
            list(SOLD)[:240] if months == 36 else [each for each in reversed(SOLD) if each != "P002"]
        )
        for month, sold in zip(MONTHS[: 36 if name == "P001" else months], SOLD[name], strict=False)
    ]
    pd.DataFrame(rows, columns=["Month", "Item", "Category", "Units"]).to_csv(
        path := folder / f"{months}.csv", index=False
    )
    return path


def by_item(rows, months):
    return (
        pd.DataFrame([row for row in rows if row["Item"][:1] == "P"]).set_index("Item")[months].sort_index()
    )


def as_csv(data, book, *options):
    return pd.read_csv(io.StringIO(forecast(data, "--previous", book, "-o", "-", *options).stdout))


def as_in_calc(cell):
    return "" if cell is None else to_excel(cell) if isinstance(cell, dt.datetime) else cell


def labels(first):
    return list(pd.date_range(first, periods=12, freq="MS").strftime("%b %Y"))


def test_three_months(calc, tmp_path):
    book, data = tmp_path / "plan.xlsx", export(tmp_path, 36)
    forecast(data, "-o", book)
    planner = Planner(calc, book)
    before = by_item(planner.read("Plan"), labels("2026-01"))
    planner.type(
        [
            {"Category": "tea", "From": JAN, "To": FEB, "Percent": 0.2, "Reason": "=Promotion"},
            {"Item": "P239", "To": JAN + 14, "Amount": 4000, "Reason": "Tender"},
            {"Item": "P003", "From": MAR, "Set to": 7, "Reason": "Last buy"},
            {"Item": "P004", "Amount": -1e6},
            {"Item": "P240", "Percent": 0.5, "Reason": "Launch"},
            {"Item": "P002", "Percent": 0.5},
            {"Percent": -0.01},
        ]
    )
    planner.do(
        "sort('Plan', 240, 5); sort('Adjustments', 7, 4); sheet('Adjustments').Rows.insertByIndex(5, 1)"
    )
    planner.type([{"Category": "Oil", "From": MAR, "Percent": 0.1}], first=1)
    planner.do("sheet('Plan').getCellRangeByName('A5:A30').Rows.IsVisible = False")
    rows = planner.read("Plan")
    assert rows[0]["Item"] != "P000"
    expected, category = before * 0.99, before.index.map(CATEGORIES)
    expected.iloc[category == "Tea", :2] += before.iloc[category == "Tea", :2] * 0.2
    expected.iloc[category == "Oil", 2:] += before.iloc[category == "Oil", 2:] * 0.1
    expected.loc["P002"] += before.loc["P002"] * 0.5
    expected.iloc[239, 0] += 4000
    expected.iloc[3, 2:], expected.iloc[4] = 7, 0
    assert by_item(rows, labels("2026-01")).to_numpy() == pytest.approx(expected.to_numpy())
    totals = {row["Category"]: row["Plan total"] for row in rows if row["Item"] == "All"}
    assert totals == pytest.approx(
        {"All": expected.sum().sum(), **expected.sum(axis=1).groupby(category).sum()}
    )
    assert {row["Item"]: row["Status"] for row in planner.read("Adjustments")}[
        "P240"
    ] == Status.NO_MATCH.value
    planner.save_and_close()
    table = as_csv(data, book)
    assert table.Plan.to_numpy() == pytest.approx(expected.to_numpy().ravel())
    assert table.Reason[0] == "'=Promotion"

    data = export(tmp_path, 37)
    assert "Carried on 8 adjustments and 1 run" in forecast(data, "-o", book).stderr
    made = openpyxl.load_workbook(book, data_only=True)
    why = {row[0]: row[2] for row in list(made["Attention"].values)[4:]}
    assert list(why)[:2] == ["P240", "P239"] and "new since" in why["P240"]
    assert (
        "above its range" in why["P239"]
        and "no longer in" in why["P002"]
        and "stopped after Dec" in why["P001"]
    )
    scored = [name for name in before.index if name not in ("P001", "P002")]
    actual, naive = (np.array([SOLD[name][at] for name in scored]) for at in (36, 24))
    figures = [before.iloc[:, 0][scored], expected.iloc[:, 0][scored], naive]
    errors = [np.abs(each - actual).sum() / actual.sum() for each in figures]
    assert row_of(made["Scorecard"], "All")[1:7] == pytest.approx(
        [actual.sum(), *map(sum, figures[:2]), *errors]
    )
    assert row_of(made["Scorecard"], "P239: +4,000")[4:7] == (pytest.approx(4000), "✓ Helped", "Tender")
    assert row_of(made["Scorecard"], "tea: +20.0%")[5:7] == ("✗ Hurt", "=Promotion")

    planner = Planner(calc, book)
    stored = planner.read("Plan"), planner.read("Adjustments")
    planner.do("document.calculateAll()")
    for was, now in zip(stored, (planner.read("Plan"), planner.read("Adjustments")), strict=True):
        assert now == [pytest.approx(row) for row in was]
    last, *steps, now = [row for row in made["Scorecard"].values if row[0] == "All"][-1][1:6]
    total = next(row for row in stored[0] if row["Category"] == "All")
    assert last == pytest.approx(expected.sum().sum()) and last + sum(steps) == pytest.approx(now)
    assert now == pytest.approx(total["Jan 2026 actual"] + total["Plan total"] - total["Jan 2027"])
    statuses = {row["Item"]: row["Status"] for row in stored[1]}
    assert [statuses[name] for name in ("P240", "P002", "P239")] == [
        each.value for each in (Status.APPLIED, Status.NO_MATCH, Status.OVER)
    ]
    unwanted = 4 + [row["Item"] for row in stored[1]].index("P004")
    planner.do(f"sheet('Adjustments').Rows.removeByIndex({unwanted}, 1)")
    planner.type(
        [{"Item": "P010", "From": MAR, "To": MAR, "Amount": 99, "Reason": "+99 for a fair"}], first=7
    )
    planner.type([{"Apr 2026": 1234}], sheet="Plan")
    planner.do("cell = sheet('Plan').getCellRangeByName('I5'); cell.Formula = cell.Formula + '*2'")
    planner.do("""sheet('Adjustments').getCellRangeByName('G12').Formula = '=IF(1;"";2)'""")
    planned = by_item(planner.read("Plan"), labels("2026-02")).drop("P001").to_numpy(float)
    planner.save_and_close()
    table = as_csv(data, book).query("Key != 'P001'").sort_values(["Key", "Date"])
    assert table.Plan.to_numpy() == pytest.approx(planned.ravel())

    for _ in range(2):  # The second run replaces the first's record.
        forecast(export(tmp_path, 38), "-o", book)
    made = openpyxl.load_workbook(book, data_only=True)
    assert "What 2 earlier runs" in text_of(made["Scorecard"])
    assert row_of(made["Scorecard"], "2 months")[2] == pytest.approx(before.iloc[:, 1][scored].sum())
    assert row_of(made["Adjustments"], "P010")[5:8] == (99, None, "+99 for a fair")
    assert row_of(made["Plan"], "P240")[6] == 1234
    assert row_of(made["Plan"], "P004")[6] > 0


def test_calc_and_python_agree_on_any_rows(calc, tmp_path):
    names, days = ["007", "7", "T*", "Tea", ">5", "Zoë  B"], dates("2025-01-06", 30, "7D")
    rows = [
        (day, name, shop, sold)
        for at, name in enumerate(names)
        for shop in ("Leeds", "York")[at // 5 :]
        for day, sold in zip(days, demand(30, 1, 40, at) - 40 * (at == 1), strict=True)
    ]
    data, book, random = tmp_path / "data.xlsx", tmp_path / "plan.xlsx", np.random.default_rng(0)
    pd.DataFrame(rows, columns=["Week", "Item", "From", "Units"]).to_excel(data, index=False)
    forecast(data, "-o", book, "--horizon", 6, "--key", "Item,From")
    start = serial("2025-08-04")
    choices = {
        "Item": [*names, 7, "tea ", "zoë b", "T?a", "", "", ""],
        "From (2)": ["Leeds", "York", "york", "", ""],
        "From": [*range(start - 9, start + 45, 9), "", "", "", "", "May", 2025],
        "To": [*range(start - 3, start + 50, 7), "", "", "", "", serial("9999-12-31")],
        "Percent": [0.1, -0.3, -1, "", "", 0, "5 %", 20],
        "Amount": [12, -60, 0.2, "", "", "", ""],
        "Set to": [0, 33, -4, "", "", "", "", "", "", ""],
    }
    planner, seen = Planner(calc, book), set()
    for _ in range(4):
        planner.type(
            [{title: some[random.integers(len(some))] for title, some in choices.items()} for _ in range(38)]
        )
        planner.type([dict.fromkeys(choices, "") | {"From": start + 1, "To": start + 6, "Percent": 1}])
        shown = {name: planner.read(name) for name in ("Plan", "Adjustments", "Workings", "Rules")}
        planner.do("save(document, url)")
        forecast(
            data,
            "-o",
            again := tmp_path / "again.xlsx",
            "--previous",
            book,
            "--horizon",
            6,
            "--key",
            "Item,From",
        )
        python = openpyxl.load_workbook(again, data_only=True)
        for name, table in shown.items():
            header, *stored = (list(map(as_in_calc, row)) for row in list(python[name].values)[3:])
            for ours, theirs in zip(stored[:38], table, strict=False):
                theirs |= {"Item": "7"} if theirs.get("Item") == 7 else {}  # A name is carried on as text.
                assert dict(zip(header, ours, strict=True)) == pytest.approx(theirs)
        seen |= {row["Status"] for row in shown["Adjustments"]}
    planner.save_and_close()
    assert seen >= {each.value for each in Status} - {Status.CLOSED.value}


def test_profit_follows_in_the_plan_and_any_line_can_be_charted(calc, tmp_path):
    data = shutil.copy(Path(__file__).parents[1] / "data/faults/profit-and-loss.csv", tmp_path)
    forecast(data, "-o", book := tmp_path / "plan.xlsx")
    planner = Planner(calc, book)
    planner.type(
        [
            {"Line": "Revenue", "Percent": 0.1},
            {"Line": "Rent", "Amount": 5},
            {"Line": "Gross profit", "Percent": 1},
        ]
    )
    revenue, _, gross, _, operating = planner.read("Plan")
    assert [gross["Adjusted by"], operating["Adjusted by"] + 60] == pytest.approx(
        [revenue["Forecast total"] / 10] * 2
    )
    assert planner.read("Adjustments")[2]["Status"] == Status.CLOSED.value
    assert planner.do("result = sheet('Plan').getCellRangeByName('A2').String").endswith("not applied: 1")
    planner.do("sheet('Charts').getCellRangeByName('C4').String = 'Operating profit'")
    cells = planner.do("result = used('Chart data').DataArray")
    top = next(at for at, row in enumerate(cells) if row[3] == "Plan")
    assert [row[1] for row in cells[top + 1 : top + 37]] == pd.read_csv(data).iloc[4, 1:].tolist()
    assert sum(row[3] for row in cells[top + 37 : top + 49]) == pytest.approx(operating["Plan total"])
    planner.save_and_close()
