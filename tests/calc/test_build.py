"""The extension's files, and the wording of a wrong answer."""

import ast
import sys
import zipfile
from dataclasses import replace
from importlib import resources

import pytest

from tests.support.calc import run
from xlforecast.calc_names import stored_name
from xlforecast.hosts.calc.build import build
from xlforecast.hosts.comparison import mismatch
from xlforecast.udfs import FUNCTIONS


def test_stored_names_never_change():
    assert stored_name("CMA") == "ORG.XLFORECAST.FUNCTIONS.CMA"


def test_the_build_is_repeatable_and_needs_no_other_program(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    first, second = build(tmp_path / "one"), build(tmp_path / "two")
    assert first.name == "xlforecast.oxt"
    assert first.read_bytes() == second.read_bytes()
    assert zipfile.ZipFile(first).testzip() is None


def test_a_new_declaration_reaches_calc_with_no_other_edit(tmp_path, monkeypatch):
    monkeypatch.setitem(FUNCTIONS, "NEWER", replace(FUNCTIONS["CMA"], name="NEWER", summary='A <b> & "c"'))
    run(tmp_path / "profile", "add_extension", build(tmp_path).as_uri())
    [[[error], [message]]] = run(tmp_path / "profile", "evaluate", {}, [("=NEWER(1;2)", 2, 1)])
    assert error == "#VALUE!"
    assert message.startswith("NEWER in Calc's extension is from another version")


@pytest.mark.parametrize("name", ["addin.py", "menu.py", "tasks.py"])
def test_code_inside_calc_suits_its_bundled_python(name):
    source = (resources.files("xlforecast.hosts.calc") / "inside" / name).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source, feature_version=(3, 8))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert "__future__" in modules
    assert {module.partition(".")[0] for module in modules} <= {
        *sys.stdlib_module_names,
        "uno",
        "unohelper",
        "com",
    }


@pytest.mark.parametrize(
    ("expected", "shown"),
    [(0.3, 0.1 + 0.2), (3.0, 3), (True, 1.0), ("", None), ("Lag", "Lag"), ("#N/A", -2146826246)],
)
def test_cells_that_agree(expected, shown):
    assert mismatch([[expected]], [[shown]]) is None


@pytest.mark.parametrize(
    ("expected", "shown", "words"),
    [
        (1.0, 1.000001, "shows 1.000001, but should be 1"),
        (1.0, "1", 'shows "1", but should be 1'),
        (0.0, None, "shows blank, but should be 0"),
        (1.0, float("nan"), "shows nan, but should be 1"),
        ("#N/A", "", "shows blank, but should be #N/A"),
        (2.0, "Err:504", "shows Err:504, but should be 2"),
    ],
)
def test_cells_that_differ(expected, shown, words):
    assert mismatch([[5.0, expected]], [[5.0, shown]]) == f"row 1, column 2 {words}"


def test_a_result_of_another_size_differs():
    assert mismatch([[1.0], [2.0]], [[1.0]]) == "the result has 1 × 1 cells, but should have 2 × 1"
