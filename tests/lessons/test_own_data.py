"""xlforecast lesson: Calc, recalculating from the formulas alone, agrees with the core on a user's series."""

import datetime as dt
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import xlforecast as core
from tests.lessons.support import Opened, assert_room, differences, errors, path, same
from tests.reading.support import dataset_of
from tests.support.calc import recalculated
from tests.support.xlsx import assert_valid
from xlforecast.cli import main
from xlforecast.cli.lesson import METHODS
from xlforecast.lessons import choice, data, from_file
from xlforecast.planning.options import RunOptions
from xlforecast.sheets import Formula


def made_up(count, period=1, level=40.0, slope=0.3, seed=0):
    time, chance = np.arange(count), np.random.default_rng(seed)
    season = 1 + 0.2 * np.sin(2 * np.pi * time / period)
    return ((level + slope * time + chance.normal(size=count).cumsum() * level / 60) * season).round(2)


def write(file, values, start="2020-01-01", step=None, title="Sales"):
    dates = {"Date": pd.date_range(start, periods=len(values), freq=step)} if step else {}
    pd.DataFrame(dates | {title: values}).to_csv(file, index=False)
    return file


# The values, their first date and step, the season, and the name of the first row's.
CASES = {
    "monthly": (made_up(61, 12), "2019-05-01", "MS", 12, "May"),
    "quarterly": (made_up(19, 4, 2e6, 3e4), "2018-09-30", "QE", 4, "Q3"),
    "weekly": (made_up(107, 52, 900), "2021-03-07", "W", 52, 1),
    "undated": (made_up(23, 5, 0.5, 0.02), None, None, 5, 1),
    "negative": (np.append(made_up(14, 7) - 45, 0), "2024-02-28", "D", 7, "Wed"),
}


def build(file, methods=(), **settings):
    dataset = dataset_of(file)
    return from_file.lesson_book(dataset, RunOptions(**settings), None, methods, None, print)


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    """Every method on each case: as stored, and as Calc recalculates it. One more has other inputs."""
    folder, books = tmp_path_factory.mktemp("own"), {}
    for name, (values, start, step, period, _) in CASES.items():
        file = write(folder / f"{name}.csv", values, start, step)
        books[name] = build(file, METHODS, period=None if step else period)
        books[name].save(folder / f"{name}.xlsx")
    books["changed"] = book = books["quarterly"]
    workbook = load_workbook(folder / "quarterly.xlsx")
    typed = {"Data!y": 1.7e6, "Moving average!k": 7, "Smoothing!alpha": 0.3, "Brown!alpha": 0.4}
    typed |= {f"{sheet}!{key}": 0.35 for sheet in ("Holt", "Holt-Winters") for key in ("alpha", "beta")}
    for name, value in (typed | {"Holt-Winters!gamma": 0.2}).items():
        sheet, key = name.split("!")
        block = book.sheets[sheet].blocks[key]
        workbook[sheet].cell(block.row, block.column).value = value
    workbook.save(folder / "changed.xlsx")
    files = [folder / f"{name}.xlsx" for name in books]
    fresh = recalculated(files, folder / "fresh", addin=False)
    return {
        name: (Opened(books[name], a), Opened(books[name], b))
        for name, a, b in zip(books, files, fresh, strict=True)
    }


@pytest.mark.parametrize("case", [*CASES, "changed"])
def test_calc_agrees_with_the_core_on_every_method(worked, case):
    book, period = worked[case][1], CASES.get(case, CASES["quarterly"])[3]
    y, model = book["Data!y"], "additive" if case == "negative" else "multiplicative"

    def inputs(sheet, *keys):
        return [book.one(f"{sheet}!{key}") for key in keys]

    forecasts = {
        "Moving average": core.movavg(y, *inputs("Moving average", "k"), period),
        "Smoothing": core.expsmooth(y, *inputs("Smoothing", "alpha"), period),
        "Brown": core.dblsmooth(y, *inputs("Brown", "alpha"), period),
        "Holt": core.holt(y, *inputs("Holt", "alpha", "beta"), period),
        "Holt-Winters": core.holtwinters(
            y, period, *inputs("Holt-Winters", "alpha", "beta", "gamma"), period, model=model
        ),
        "Naive": core.naive(y, period, period),
        "Trend line": core.trendfit(y, "linear", period),
        "Curves": core.trendfit(y, "best", period),
        "Decomposition": core.decompfit(y, period, period, model=model),
        "Season regression": core.seasreg(y, period, True, period),
    }
    assert [cell.value for cell in book.cells("Comparison!method")] == list(forecasts)
    first = max(np.isnan(each.fitted).sum() for each in forecasts.values())
    for at, (sheet, forecast) in enumerate(forecasts.items()):
        same(book[f"{sheet}!f"], path(forecast))
        same(book[f"Forecasts!f{at}"][-period:], forecast.forecast)
        same(book["Comparison!mae"][at], core.mae(y, forecast.fitted))
        same(book["Comparison!shared"][at], np.mean(forecast.errors[first:] ** 2))
    names, scores = list(forecasts), book["Comparison!shared"]
    winners = names[scores[:6].argmin()], names[6 + scores[6:].argmin()]
    assert re.findall(r": (.+?)\.", book.one("Comparison!verdict")) == list(winners)
    same(book[f"CMA {period}!cma{period}"], core.cma(y, period))
    same(book["Deseasonalized!index"][:period], core.seasidx(y, period, model=model))
    same(book["Deseasonalized!adjusted"], core.deseason(y, period, model=model))
    assert errors(book) == set()
    assert [sheet["A3"].value for sheet in book.values if sheet["A3"].value] == []


@pytest.mark.parametrize("case", CASES)
def test_the_file_holds_the_data_the_fitted_constants_and_calcs_values(worked, case):
    (stored, fresh), (y, _, _, period, season) = worked[case], CASES[case]
    same(stored["Data!y"], y)
    assert stored.cells("Data!season")[0].value == season
    model = "additive" if case == "negative" else "multiplicative"
    same(stored["Smoothing!f"], path(core.expsmooth(y, horizon=period)))
    same(stored["Holt!f"], path(core.holt(y, horizon=period)))
    same(stored["Holt-Winters!f"], path(core.holtwinters(y, period, horizon=period, model=model)))
    same(stored["Brown!alpha"], np.clip(core.dblsmooth(y).parameters["Alpha"], 0.001, 0.999))
    assert stored.one("Moving average!k") == stored["Choosing k!mse"].argmin() + 1
    assert list(differences(stored, fresh, stored.values.sheetnames))[:5] == []
    assert_room(stored)


def test_the_calendar_runs_on_and_names_the_strongest_season(worked):
    book = worked["monthly"][1]
    assert book.cells("Holt-Winters!date")[-1].value == dt.datetime(2025, 5, 1)
    assert book.one("Indices!verdict") == "The index is highest for Aug and lowest for Feb."
    assert worked["quarterly"][1].cells("Forecasts!date")[-1].value == dt.datetime(2024, 3, 31)


def test_the_xml_is_valid(worked):
    assert_valid(worked["negative"][0].path)


def test_the_listed_calls_give_the_sheets_forecasts(worked):
    stored = worked["quarterly"][0]
    calls = {
        row[0]: row[1]
        for row in stored.values["Start"].values
        if str(row[1]).endswith(('"forecast")', 'ive")'))
    }
    assert len(calls) == 9
    calculation = stored.book.calculation()
    for sheet, call in calls.items():
        same(np.ravel(calculation.result("Start", call)), stored[f"{sheet}!f"][-4:])


@pytest.mark.parametrize(
    ("values", "period", "methods"),
    [
        (data.SALES_VOLUME, 12, choice.SEASONAL),
        (data.UMBRELLAS, 4, choice.SEASONAL),
        (data.HORIZONTAL, 4, choice.STEADY),
        (data.HORIZONTAL, 12, choice.STEADY + choice.SEASONAL),
        (data.PROBLEM_9, 1, choice.TRENDING),
        (data.AUGER, 12, choice.TRENDING),
        (range(1, 50), 12, choice.TRENDING),
        ([5] * 40, 12, choice.STEADY),
    ],
)
def test_the_methods_suit_the_pattern(values, period, methods):
    assert choice.suited(np.array(values, float), period, "multiplicative", False)[0] == methods


@pytest.mark.parametrize("seed", range(6))
def test_awkward_series_give_no_error_cell(tmp_path, seed):
    chance = np.random.default_rng(seed)
    period = int(chance.choice([2, 3, 13]))
    count, scale = 2 * period + int(chance.integers(3)), 10.0 ** chance.integers(-6, 12)
    shapes = (
        np.ones(count),
        np.zeros(count),
        np.arange(count, 0, -1),
        chance.poisson(1, count),
        chance.lognormal(0, 2, count),
        chance.normal(size=count),
    )
    book = build(write(tmp_path / "odd.csv", shapes[seed % 6] * scale, step="D"), METHODS, period=period)
    book.save(tmp_path / "odd.xlsx")
    opened = Opened(book, tmp_path / "odd.xlsx")
    assert errors(opened) == set()
    assert_room(opened)


def test_a_users_title_is_never_part_of_a_formula(tmp_path):
    title = '=1+1 "[y]" {0}'
    book = build(write(tmp_path / "in.csv", data.UMBRELLAS, step="QS", title=title), METHODS)
    contents = [entry.content for sheet in book.sheets.values() for entry in sheet.entries.values()]
    assert title in contents
    assert not [each for each in contents if isinstance(each, Formula) and "1+1 " in each.text]


@pytest.fixture
def run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, ["lesson", *map(str, arguments)])


def test_a_bare_column_gets_its_season_found_and_the_methods_compared(run):
    assert run(write("ties.csv", data.UMBRELLAS)).exit_code == 0
    workbook = load_workbook("ties-lesson.xlsx", data_only=True)
    assert {"Indices", "Holt-Winters", "Comparison"} < set(workbook.sheetnames)
    assert [cell.value for cell in workbook["Season regression"]["H"][24:28]] == pytest.approx(
        core.seasreg(data.UMBRELLAS, 4, True, 4).forecast
    )


def test_a_gap_is_filled_in_phase_marked_and_mentioned(run):
    write("in.csv", [10, 20, None, 40, 50, 70], step="MS")
    result = run("in.csv", "--method", "HOLT", "-o", "out.xlsx")
    assert "1 missing month interpolated" in result.stderr
    workbook = load_workbook("out.xlsx")
    assert workbook.sheetnames == ["Start", "Data", "Holt", "Forecasts"]
    assert [cell.value for cell in workbook["Data"][7][1:4]] == [dt.datetime(2020, 3, 1), 30, "Interpolated"]


def test_one_of_several_series_is_named_and_an_edited_lesson_is_kept(run):
    Path("in.csv").write_text(
        "Year,Shop,Sales\n"
        + "".join(f"{2000 + t},{s},{t * k}\n" for t in range(6) for s, k in (("North", 2), ("South", 3)))
    )
    assert '2 series ("North", "South")' in run("in.csv").stderr
    assert "give --series one of" in run("in.csv", "--series", "East").stderr
    arguments = ("in.csv", "--series", "south", "--method", "cma,trendfit")
    assert run(*arguments).exit_code == 0
    workbook = load_workbook("in-lesson.xlsx")
    assert [cell.value for cell in workbook["Data"][10][:3]] == [6, 2005, 15]
    workbook.save("in-lesson.xlsx")
    assert "a copy is kept" in run(*arguments).stderr


@pytest.mark.parametrize(
    ("values", "step", "arguments", "said"),
    [
        ([1, 2, 4], "MS", (), "has 3 values, and a lesson needs 4"),
        (
            made_up(23),
            "MS",
            ("--method", "holtwinters"),
            "needs 24 values for a season of 12, and there are 23",
        ),
        (made_up(13), "MS", ("--method", "seasreg"), "needs 14 values"),
        (made_up(9), "YS", ("--method", "seasidx"), "give its length with --period"),
        (made_up(9), "YS", ("--method", "seasidx", "--period", 401), "a season of up to 400"),
        (made_up(10_001), "D", (), "takes up to 10,000: keep only the latest rows"),
        (made_up(9), "YS", ("--horizon", 2001), "give a shorter --horizon"),
        (made_up(9, level=1e15), "YS", (), "use larger units"),
        (
            made_up(9, level=0),
            "QS",
            ("--method", "seasidx", "--model", "multiplicative"),
            "give --model additive",
        ),
        (made_up(9), "YS", ("-o", "out.csv"), "ends in .xlsx"),
        (made_up(9), "YS", ("--method", "arima"), "'holtwinters'"),
    ],
)
def test_what_cannot_be_worked_gets_the_remedy_and_no_file(run, values, step, arguments, said):
    result = run(write("in.csv", values, step=step), *arguments)
    assert isinstance(result.exception, SystemExit) and result.exit_code
    assert said in result.stderr
    assert [each.name for each in Path().iterdir()] == ["in.csv"]


def test_the_input_is_never_replaced(run):
    pd.DataFrame({"Sales": data.ROSCO}).to_excel("in.xlsx", index=False)
    before = Path("in.xlsx").read_bytes()
    assert "is the file being read" in run("in.xlsx", "-o", "in.xlsx").stderr
    assert Path("in.xlsx").read_bytes() == before


def test_numbered_quarters_keep_their_labels_and_their_place_in_the_year(run):
    rows = (
        f"Year {at // 4 + 1} Q{at % 4 + 1},{value}\n" for at, value in enumerate(data.UMBRELLAS) if at > 1
    )
    Path("in.csv").write_text("Period,Sales\n" + "".join(rows))
    assert run("in.csv", "--method", "decompfit").exit_code == 0
    sheet = load_workbook("in-lesson.xlsx")["Decomposition"]
    assert [[cell.value for cell in sheet[row][:3]] for row in (5, 23)] == [
        [1, "Year 1 Q3", 3],
        [19, "Year 6 Q1", 1],
    ]
