"""What was written against a release keeps working, and what was saved with it opens whole.

`scripts/release_record.py` made each record from the release itself. Never edit one: add functions, or
arguments and columns at the end.
"""

import importlib
import json
import re
import shutil

import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula

from scripts import release_record
from xlforecast import udfs
from xlforecast.cli import main

AUTOMATIC = {"AUTOFORECAST", "BACKTEST", "FORECASTTABLE", "SEASLENGTH", "THETA", "XLFORECAST_VERSION"}
CHOSEN_IF_OMITTED = {"alpha", "beta", "gamma", "order"}


@pytest.fixture(
    scope="module", params=sorted(release_record.RELEASES.glob("*.json")), ids=lambda path: path.stem
)
def path(request):
    return request.param


@pytest.fixture(scope="module")
def released(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return release_record.interface()


def assert_calls_still_bind(name, old, new):
    positional = [each["name"] for each in old if each["positional"]]
    assert [each["name"] for each in new if each["positional"]][: len(positional)] == positional, name
    defaults = {each["name"]: each.get("default") for each in new}
    for each in old:
        now = defaults.pop(each["name"])
        assert each.get("default", now) == now, (name, each["name"])
    assert None not in defaults.values(), f"{name} has a new argument with no default"


def test_worksheet_signatures(released, today):
    for name, old in released["worksheet"].items():
        assert_calls_still_bind(name, old, today["worksheet"][name])
    assert all(getattr(udfs, name) is function.call for name, function in udfs.FUNCTIONS.items())


def test_python_names_and_signatures(released, today):
    for name, old in released["python"].items():
        assert_calls_still_bind(name, old["parameters"], today["python"][name]["parameters"])
        assert set(old["attributes"]) <= set(today["python"][name]["attributes"]), name


def test_command_lines(released, today):
    for name, old in released["commands"].items():
        new = today["commands"][name]
        assert new["arguments"] >= old["arguments"] and new["required"] <= old["required"], name
        for option, words in old["options"].items():
            assert set(words) <= set(new["options"][option]), (name, option)


def test_modules_that_users_and_add_ins_name(released):
    for module, names in released["modules"].items():
        assert set(names) <= set(dir(importlib.import_module(module))), module


@pytest.mark.parametrize("part", ["calc", "csv"])
def test_orders_only_grow_at_the_end(released, today, part):
    assert {name: today[part][name][: len(old)] for name, old in released[part].items()} == released[part]


def test_named_lambdas_take_the_same_arguments(released, today):
    for name, old in released.get("lambdas", {}).items():
        new = today["lambdas"][name]
        assert [each.strip("[]") for each in new[: len(old)]] == [each.strip("[]") for each in old], name
        assert {each for each in new if each[0] != "["} <= set(old), f"{name} has a new required argument"


@pytest.mark.filterwarnings("ignore:Unable to read chart")
@pytest.mark.parametrize(
    ("name", "typed"), [("0.2.0-plan-one", {0.05, -0.1, 50}), ("0.2.0-plan-several", {0.02, -0.1, 50, -20})]
)
def test_forecasting_over_a_saved_plan_loses_nothing_that_was_typed(tmp_path, name, typed):
    data, saved = (
        shutil.copy(release_record.RELEASES / f"{name}{suffix}", tmp_path) for suffix in (".csv", ".xlsx")
    )

    def numbers(path):
        sheets = [each for each in openpyxl.load_workbook(path) if each.title in ("Plan", "Adjustments")]
        return {cell for sheet in sheets for row in sheet.values for cell in row}

    assert typed <= numbers(saved)
    result = CliRunner().invoke(main, ["forecast", data, "-o", saved])
    assert result.exit_code == 0, result.output
    assert any(typed <= numbers(path) for path in tmp_path.glob("*.xlsx"))


def test_what_an_installed_add_in_relies_on(released, today):
    assert released["installed"].items() <= today["installed"].items()
    assert all(set(names) <= set(today["registry"][key]) for key, names in released["registry"].items())


def assert_result_holds(name, arguments, old):
    """Textbook numbers stay. Automatic ones may improve, in the same layout. A model may gain rows."""
    function, where = udfs.FUNCTIONS[name], (name, [each for each in arguments if not isinstance(each, list)])
    new = function.call(*arguments)
    new = new if isinstance(new, list) else [[new]]
    given = {each.name for each, cell in zip(function.arguments, arguments, strict=False) if cell is not None}
    chosen = name in AUTOMATIC or CHOSEN_IF_OMITTED & ({each.name for each in function.arguments} - given)
    assert "#VALUE!" not in (old[0][0], new[0][0]), where
    if old[0][0] == "Method" and chosen:
        assert new[0][0] == "Method" and (name != "BACKTEST" or new[0][: len(old[0])] == old[0]), where
        return
    if old[0][0] == "Method":
        labels = {row[0] for row in old}
        new = [row for row in new if row[0] in labels]
    assert len(new) == len(old), where
    for at, (was, now) in enumerate(zip(old, new, strict=True)):
        assert len(now) >= len(was), where
        for before, after in zip(was, now, strict=False):
            is_heading = at == 0 and len(was) > 1 and isinstance(before, str)
            if chosen and not is_heading:
                assert isinstance(after, str) == isinstance(before, str), where
            elif isinstance(before, str):
                assert before in (after, ""), where
            else:
                assert after == pytest.approx(float(before), rel=1e-8, abs=1e-9) or after is before, where


def test_every_option_word_gives_what_it_gave(released):
    samples = {key: [[cell] for cell in cells] for key, cells in released["samples"].items()}
    assert len(released["calls"]) > 100
    for call, old in released["calls"].items():
        name, *arguments = json.loads(call)
        assert_result_holds(name, [samples.get(each, each) for each in arguments], old)


def test_a_saved_workbooks_calls_give_what_they_gave(path, released):
    formulas, stored = (openpyxl.load_workbook(path.with_suffix(".xlsx"), data_only=each) for each in (0, 1))

    def grid(sheet, address):
        cells = stored[sheet][address if ":" in address else f"{address}:{address}"]
        return [[to_excel(each.value) if each.is_date else each.value for each in row] for row in cells]

    def argument(text):
        if "!" in text:
            return grid(*text.replace("'", "").split("!"))
        return json.loads(text.lower()) if text else None

    for name in released["worksheet"]:
        (saved,) = (each for row in formulas[name].values for each in row if isinstance(each, ArrayFormula))
        texts = re.fullmatch(rf"=?{name}\((.*)\)", saved.text)[1]
        old = [["" if cell is None else cell for cell in row] for row in grid(name, saved.ref)]
        parts = re.split(r',(?=(?:[^"]*"[^"]*")*[^"]*$)', texts) if texts else []  # Commas outside quotes.
        assert_result_holds(name, list(map(argument, parts)), old)
