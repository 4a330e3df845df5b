"""The docs, the build command, and what the package imports."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from scripts import reference
from xlforecast.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *(ROOT / "examples").glob("*.md")]
# Each package and module, with those that it may import. Whatever they may import, it may too.
LAYERS = {
    "core": [],
    "version": [],
    "calc_names": [],
    "files": ["core"],
    "parsing": ["core"],
    "dated": ["parsing"],
    "api": ["udfs"],
    "planning": ["dated"],
    "cells": ["planning"],
    "udfs": ["cells", "version"],
    "sheets": ["files"],
    "reading": ["dated"],
    "report": ["reading", "sheets", "planning"],
    "lessons": ["report", "udfs", "calc_names"],
    "app": ["lessons"],
    "hosts": ["app"],
    "cli": ["hosts"],
}


def test_the_reference_page_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run python -m scripts.reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_python_page_runs():
    command = [sys.executable, "-m", "doctest", ROOT / "docs" / "python.md"]
    assert subprocess.run(command, capture_output=True, text=True, encoding="utf-8").stdout == ""


def test_build_writes_both_add_ins_and_the_formulas(tmp_path):
    result = CliRunner().invoke(main, ["build", str(tmp_path / "new folder")])
    assert result.exit_code == 0, result.output
    built = sorted((tmp_path / "new folder").iterdir())
    assert [path.name for path in built] == ["xlforecast-formulas.xlsx", "xlforecast.oxt", "xlforecast.xlam"]
    assert all(zipfile.is_zipfile(path) for path in built)


def below(layer):
    return {layer}.union(*map(below, LAYERS[layer]))


def test_imports_point_one_way():
    imports = re.compile(r"^\s*(?:from|import) xlforecast(?:\.| import )(\w+)", re.MULTILINE)
    upward = []
    for path in (ROOT / "xlforecast").rglob("*.py"):
        layer = path.relative_to(ROOT / "xlforecast").parts[0].removesuffix(".py")
        if not layer.startswith("__"):
            used = set(imports.findall(path.read_text(encoding="utf-8"))) & set(LAYERS)
            upward += [(path, each) for each in used - below(layer)]
    assert upward == []


def test_the_first_formula_waits_for_no_heavy_library():
    script = (
        "import sys; sys.modules.update(pandas=None, matplotlib=None); import xlwings;"
        "before = set(sys.modules); from xlforecast import udfs; udfs.CMA([[1], [2], [3]], 3);"
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(loaded) <= {"xlforecast", "numpy", "lazy_loader"}


def test_using_the_functions_never_closes_the_users_excel():
    script = (
        "import atexit, sys, types, xlwings;"
        "hook = atexit.register(lambda: print('killed'));"
        "sys.modules['xlwings._xlwindows'] = types.SimpleNamespace(cleanup=hook);"
        "import xlforecast.udfs"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == ""


def flags(command):
    own = {
        each for option in command.params for each in option.opts + option.secondary_opts if each[0] == "-"
    }
    return own.union(*map(flags, getattr(command, "commands", {}).values()))


def test_only_the_command_line_knows_the_flags():
    """Elsewhere a message holds an `Option`. A whole command line, for the user to type, may be quoted."""
    flag = re.compile(rf"(?<![\w-])(?:{'|'.join(flags(main))})(?![\w-])")
    found = [
        f"{path.name}: {line.strip()}"
        for path in (ROOT / "xlforecast").rglob("*.py")
        if path.relative_to(ROOT / "xlforecast").parts[0] != "cli"
        for line in path.read_text(encoding="utf-8").splitlines()
        if flag.search(re.sub(r"xlforecast (?:workbooks|install|doctor) [^\"`]*", "", line))
    ]
    assert {"--step", "-o"} <= flags(main)
    assert found == []
