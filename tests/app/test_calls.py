"""The page's calls, without a browser: the formula, the command line, and every kind of file."""

import base64
import io
import json
import re
import subprocess

import openpyxl
import pytest

from tests.app.support import months, sales, table
from tests.support.app import ROOT
from xlforecast.app.calls import Session
from xlforecast.app.selection import Selection
from xlforecast.cli import main
from xlforecast.cli.app import command_line
from xlforecast.core.option_names import Option
from xlforecast.udfs import FORECASTTABLE

PAGE = (ROOT / "xlforecast/app/page/index.html").read_text(encoding="utf-8")


def asking(content, name="sales.csv", **settings):
    session = Session(command_line)
    session.keep("1", content.encode() if isinstance(content, str) else content)

    def ask(call, **more):
        request = {"files": {"data": {"id": "1", "name": name}}, "settings": settings, **more}
        return json.loads(json.dumps(session.answer(call, request, lambda _: None), allow_nan=False))

    return ask


def test_every_option_of_the_command_has_a_control():
    options = {each.name for each in main.commands["forecast"].params} - {
        "file",
        "output",
        "previous",
        "fresh",
    }
    assert set(re.findall(r'<(?:input|select)[^>]* name="(\w+)"', PAGE)) == options


@pytest.mark.parametrize("path", sorted((ROOT / "tests/data/faults").glob("*.*")), ids=lambda path: path.name)
def test_an_awkward_file_is_charted_or_gets_a_message(path):
    ask = asking(path.read_bytes(), path.name)
    if "problem" not in (overview := ask("forecast")):
        assert ask("read")["columns"]
        for key, _, _ in overview["subjects"][:3]:
            chart = ask("chart", subject=key)["chart"]
            assert len(chart["labels"]) == len(chart["actual"]) + len(chart["forecast"])
        assert ask("repeat")["command"].startswith("xlforecast forecast ")
    assert "--" not in overview.get("problem", "")


@pytest.mark.parametrize(
    "dates",
    [
        list(range(1990, 2020)),
        [f"Week {number}" for number in range(1, 31)],
        [f"{2015 + at // 4} Q{at % 4 + 1}" for at in range(30)],
        [f"2024-03-{1 + at // 24:02} {at % 24:02}:00" for at in range(30)],
        [f"2024-{1 + at // 28:02}-{1 + at % 28:02}" for at in range(28)],
    ],
    ids=["years", "numbered", "quarters", "hours", "days"],
)
def test_a_stretch_of_the_chart_is_ignored_exactly(dates):
    content = table("When,Sales", dates, sales(len(dates)))
    chart = asking(content)("chart")["chart"]
    assert asking(content, ignore=f"{chart['firsts'][9]}..{chart['lasts'][12]}")("chart")["chart"][
        "ignored"
    ] == [[9, 12]]


@pytest.mark.parametrize("lead", ["1,5", "Weeks"])
def test_a_lead_time_is_a_number_or_a_column(lead):
    content = table("Month,Sales,Weeks", months(48), sales(), [2] * 48)
    workbook = asking(content, value="Sales", lead_time=lead, service="90")("download", kind="workbook")
    assert "Stock" in openpyxl.load_workbook(io.BytesIO(base64.b64decode(workbook["content"]))).sheetnames


def on_sheet(rows, name="Q1 'plan'", top=4, left=3):
    area = [top, left, top + len(rows) - 1, left + len(rows[0]) - 1]
    return Selection("Calc", "forecast", "Book", name, [area], rows).workbook()


def entered(formula, content):
    """The forecasts that a formula gives on a workbook's cells."""
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active

    def argument(text):
        if "!" in text:
            return [[cell.value for cell in row] for row in sheet[text.partition("!")[2]]]
        return float(text[:-1]) / 100 if text.endswith("%") else json.loads(text or "null")

    header, *rows = FORECASTTABLE(*map(argument, formula.removeprefix("=FORECASTTABLE(")[:-1].split(",")))
    return [row[header.index("Forecast")] for row in rows]


DATES = [["date", each] for each in months(36)]
TEA, RICE = sales(36, 1), sales(36, 2)
BARE = list(map(list, zip(DATES, TEA, strict=True)))
LAYOUTS = {
    "long": [
        ["Month", "Sales", "Item"],
        *map(list, zip(DATES * 2, TEA + RICE, ["Tea"] * 36 + ["Rice"] * 36, strict=True)),
    ],
    "wide": [["Month", "Tea", "Rice"], *map(list, zip(DATES, TEA, RICE, strict=True))],
    "across": [["Item", *DATES], ["Tea", *TEA], ["Rice", *RICE]],
    "bare": BARE,
    "titled": [["Our sales", None], [None, None], ["Month", "Tea"], *BARE, ["Total", sum(TEA)]],
}


@pytest.mark.parametrize("rows", LAYOUTS.values(), ids=LAYOUTS)
def test_the_formula_on_the_users_own_cells_repeats_the_forecast(rows):
    content = on_sheet(rows)
    ask = asking(content, "Book.xlsx", horizon="3", level="80", ignore="2022-03..2022-04;2021-07")
    offered = ask("repeat")
    assert offered["own"]
    assert offered["formulas"]["LibreOffice Calc"].startswith("=FORECASTTABLE('Q1 ''plan'''.")
    forecasts = [
        each
        for name in ("Tea", "Rice")
        for each in ask("chart", subject=f"series:{name}")["chart"]["forecast"]
    ]
    found = entered(offered["formulas"]["Excel"], content)
    assert found == pytest.approx(forecasts[: len(found)], rel=1e-12)
    assert len(found) >= 3


def test_cells_that_the_formula_would_read_otherwise_get_the_workbooks_formula():
    orders = table(
        "Date,Amount", [f"2024-{1 + at // 28:02}-{1 + at % 28:02}" for at in range(330)], sales(330)
    )
    offered = asking(orders, step="month")("repeat")
    assert not offered["own"]
    assert offered["formulas"]["Excel"].startswith("=FORECASTTABLE(Data!A")


def test_only_the_selected_areas_are_read_and_text_stays_text():
    rows = [["=1+1", "secret", ["percent", 0.25]], ["a\x01b", "secret", 2.0]]
    content = Selection("Excel", "forecast", "", "S", [[2, 2, 3, 2], [2, 4, 3, 4]], rows).workbook()
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert list(sheet.values) == [(None,) * 4, (None, "=1+1", None, 0.25), (None, "a b", None, 2)]
    assert (sheet["B2"].data_type, sheet["D2"].number_format) == ("s", "0.0%")


def test_a_workbook_goes_back_to_the_downloads_over_no_other(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "Downloads").mkdir()
    saved = [Selection("Calc", "forecast").hand_back("../a:b.xlsx", each)["saved"] for each in (b"1", b"2")]
    assert saved == [str(tmp_path / "Downloads" / name) for name in ("_a_b.xlsx", "_a_b (2).xlsx")]
    assert [json.loads(line)["open"] for line in capsys.readouterr().out.splitlines()] == saved


def test_the_command_line_keeps_the_users_text_as_text():
    options = [Option("value", 'Cost $HOME `x` "it\'s"'), Option("dayfirst", False)]
    line = command_line("-a b.csv", options, False)
    words = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {line}"], text=True).splitlines()
    assert words[2:] == ["./-a b.csv", "--value", options[0].value, "--monthfirst"]
    assert command_line("a.csv", options, True).endswith(
        """a.csv --value 'Cost $HOME `x` "it''s"' --monthfirst"""
    )


def test_a_file_that_is_not_held_is_asked_for():
    request = {"files": {"data": {"id": "7", "name": str(ROOT / "examples/births.csv")}}}
    assert Session(command_line).answer("read", request, lambda _: None) == {"missing": "7"}
