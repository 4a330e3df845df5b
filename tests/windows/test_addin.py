"""The installed add-in's VBA on the real DLL: each function, and Python's start, death and restart."""

import datetime as dt
import json
import sys
import time
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

import pytest
import win32api
from click.testing import CliRunner

from tests.excel import vba
from tests.excel.application import Application
from tests.excel.vba import NA, VALUE, call
from tests.support.app import fetch
from tests.support.excel import MISSING
from tests.windows.addin import Windows, opened
from tests.windows.computer import REGISTRY, SECONDS, run, seed
from xlforecast.cells.grid import as_rows
from xlforecast.cli import main
from xlforecast.hosts.comparison import mismatch
from xlforecast.hosts.excel import machine, processes, trial
from xlforecast.hosts.excel.automation import Excel
from xlforecast.hosts.excel.build import build
from xlforecast.hosts.excel.machine import SETTINGS, this_machine
from xlforecast.udfs import FUNCTIONS
from xlforecast.udfs.samples import SAMPLES
from xlforecast.version import __version__

SMALL, ANSWER = "CMA(Array(1, 2, 6), 3)", [NA, 3.0, NA]


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    return build(tmp_path_factory.mktemp("addin"))


def pythons():
    return {each.id for each in processes.running() if each.name == "python.exe"}


def wait_until(condition):
    deadline = time.monotonic() + SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.fixture
def new_pythons():
    """Gives the IDs of those that the test has started. Each must have ended when it is over."""
    before = pythons()
    yield lambda: pythons() - before
    wait_until(lambda: pythons() <= before)


@pytest.fixture
def windows(new_pythons):
    seed(SETTINGS, "Python", sys.executable)
    seed(SETTINGS, "Libraries", sys.prefix)
    yield (windows := Windows())
    windows.close()


@pytest.fixture
def app(addin, windows):
    return opened(addin, windows)


def kill(ids):
    for handle in [win32api.OpenProcess(1, False, each) for each in ids]:
        with suppress(win32api.error):  # A launcher ends with its Python.
            win32api.TerminateProcess(handle, 1)


def test_every_example_from_its_wrapper_and_on_one_python(app, new_pythons):
    for sample in SAMPLES:
        vba.fill(app, sample.column, sample.cells, first=2)
        if sample.dates:
            vba.run(app, f'Range("{sample.address}").NumberFormat = "yyyy-mm-dd"')
    assert call(app, SMALL) == ANSWER
    first = new_pythons()
    for function in FUNCTIONS.values():
        formula = function.example_formula()[1:]
        for sample in SAMPLES:
            formula = formula.replace(sample.address, f'Range("{sample.address}")')
        rows = as_rows(call(app, formula))
        assert not any(cell in ("#N/A", "#VALUE!") for row in rows for cell in row)
        shown = [list(map(vba.to_python, row)) for row in rows]
        assert mismatch(function.example_result(), shown) is None, formula
    app.add_workbook()
    assert call(app, SMALL) == ANSWER
    assert first == new_pythons() != set()


def test_a_python_that_is_killed_is_started_again_each_time(app, new_pythons):
    for _ in range(2):
        assert call(app, SMALL) == ANSWER
        kill(new_pythons())
        wait_until(lambda: not new_pythons())
    assert call(app, SMALL) == ANSWER


def test_a_python_that_dies_as_it_is_called_fails_only_that_call(app, windows, new_pythons):
    assert call(app, SMALL) == ANSWER
    doomed = new_pythons()
    windows.before_call = lambda: kill(doomed) or wait_until(lambda: not new_pythons())
    (first,), (message,) = call(app, SMALL)
    assert first == VALUE
    assert message.startswith("The call to Python failed (error ")
    windows.before_call = lambda: None
    assert call(app, SMALL) == ANSWER


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("Python", "", "No interpreter is set"),
        ("Libraries", r"C:\windows", "Could not load xlwings64"),
        ("Python", r"C:\gone\python.exe", "Could not create Python process"),
        ("Python", sys._base_executable, "Python process exited"),
    ],
)
def test_if_python_cannot_start_the_cell_says_why(app, setting, value, cause):
    seed(SETTINGS, setting, value)
    (first,), (message,) = call(app, SMALL)
    assert first == VALUE
    assert "run xlforecast doctor" in message
    assert cause in message


def test_python_ends_when_excel_does_and_ignores_a_workbooks_folder(addin, windows, new_pythons, tmp_path):
    (tmp_path / "xlwings.py").write_text("raise SystemExit('a file beside a workbook was imported')")
    script = (
        "import os, sys, tests.windows.addin as excel; os.chdir(sys.argv.pop());"
        "os.environ['PYTHONPATH'] = os.getcwd(); excel.main()"
    )
    excel = run(sys.executable, "-c", script, addin, "XLFORECAST_VERSION()", tmp_path)
    assert json.loads(excel.stdout) == [__version__], excel.stderr
    wait_until(lambda: not new_pythons())


def test_install_ends_with_the_doctor_whose_trial_passes_on_the_real_dll(windows, tmp_path, monkeypatch):
    """Only Excel itself is a stand-in."""
    home = tmp_path / "Zoé Weiß"
    computer, application = replace(this_machine(), roaming=home), Application()

    def through_the_dll(name, *arguments):
        if windows.server is None:
            call(opened(computer.addin, windows), SMALL)
        omitted = [MISSING] * (len(FUNCTIONS[name].arguments) - len(arguments))
        return windows.server.call_udf("xlforecast.udfs", name, [*arguments, *omitted])

    application.call = through_the_dll
    monkeypatch.setattr(
        trial, "own_excel", lambda: nullcontext(Excel(application, win32api.GetCurrentProcessId()))
    )
    monkeypatch.setattr(machine, "this_machine", lambda: computer)
    monkeypatch.setattr(Path, "home", lambda: home)
    REGISTRY.delete_key(SETTINGS)
    result = CliRunner().invoke(main, ["install", "excel"], catch_exceptions=False)
    report = result.output
    assert (result.exit_code, "FAIL" in report, "warn" in report) == (0, False, False), report
    assert all(words in report for words in ("one serves every workbook", "%USERPROFILE%", "Installed."))
    assert "Zoé" not in report


def test_the_ribbons_button_serves_the_page_on_the_selection(addin, new_pythons, tmp_path, monkeypatch):
    """The callback, the DLL, the COM server and the page's server are real. The browser notes its address."""
    noted = tmp_path / "address.txt"
    (script := tmp_path / "browser.py").write_text(
        f"import sys; open({str(noted)!r}, 'w').write(sys.argv[1])"
    )
    monkeypatch.setenv("BROWSER", f'"{Path(sys.executable).as_posix()}" "{script.as_posix()}" %s')
    seed(SETTINGS, "Python", sys.executable)
    seed(SETTINGS, "Libraries", sys.prefix)
    app = opened(addin, windows := Windows())
    try:
        vba.fill(app, "B", ["Month", *(dt.datetime(2022 + at // 12, at % 12 + 1, 1) for at in range(30))], 3)
        vba.fill(app, "C", ["Sales", *(100.0 + at % 12 + at for at in range(30))], 3)
        vba.run(app, 'Range("C5").Select')
        assert not vba.to_python(vba.press(app, "forecast"))
        wait_until(lambda: noted.exists() and noted.read_text())
        address = noted.read_text()
        fetch(f"{address}file/1", fetch(f"{address}selection"))
        request = json.dumps({"files": {"data": {"id": "1", "name": "Book1.xlsx"}}}).encode()
        assert b"=FORECASTTABLE(Sheet1!B3:B33,Sheet1!C3:C33)" in fetch(f"{address}call/repeat", request)
    finally:
        windows.close()
        kill(new_pythons())
