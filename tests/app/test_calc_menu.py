"""Calc's menu, clicked in a real window under Xvfb, through the page in Chromium, and back to Calc."""

import json
import os
import signal
import subprocess
import uuid
from contextlib import ExitStack, suppress

import pytest
from playwright.sync_api import expect

from tests.app.support import cells, sales
from tests.support.app import PATIENCE, wait_until
from tests.support.browser import User
from tests.support.calc import private_profile
from xlforecast.hosts.calc.locate import SYSTEM_PYTHON, find_office

CONNECT = """
import json, os, sys, uno
local = uno.getComponentContext()
resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
context = resolver.resolve(f"uno:pipe,name={sys.argv[1]};urp;StarOffice.ComponentContext")
desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")
titles = [each.Title for each in desktop.Components]
document = next(each for each in desktop.Components if each.Title == "Untitled 1")
sheet, result = document.Sheets[0], None
exec(sys.argv[2])
print(json.dumps(result), flush=True)
os._exit(0)  # The bridge to Calc sometimes crashes while Python shuts down.
"""
TYPE_TABLE = f"""
sheet.Name = "My sales"
sheet["C3:D3"].DataArray = (("Month", "Tea"),)
sheet["C4:C51"].FormulaArray = tuple((f"=DATE(2021;{{month}};1)",) for month in range(1, 49))
sheet["C4:C51"].NumberFormat = document.NumberFormats.getStandardFormat(2, document.CharLocale)
sheet["D4:D51"].DataArray = tuple((each,) for each in {sales()})
sheet["G9"].Value = 999999
document.CurrentController.select(sheet["D7"])
document.setModified(False)
"""


class Window:
    """An open Calc, with a browser that only notes the address it is given."""

    def __init__(self, stack, home):
        screen = self._start(
            stack, "Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp"
        )
        self.pipe, self.noted = uuid.uuid4().hex, home / "address"
        (browser := home / "browser").write_text(f'#!/bin/sh\necho "Opening"; echo "$1" >"{self.noted}"\n')
        browser.chmod(0o755)
        self.variables = {"DISPLAY": f":{screen.stdout.readline().strip()}", "PATH": "/usr/bin:/bin"}
        self.variables |= {"HOME": str(home), "BROWSER": str(browser), "SAL_USE_VCLPLUGIN": "gen"}
        profile = stack.enter_context(private_profile())
        (profile / "user" / "registrymodifications.xcu").write_text(QUIET)
        options = ("--calc", "--norestore", "--nologo", f"--accept=pipe,name={self.pipe};urp;")
        program = (find_office().program, f"-env:UserInstallation={profile.as_uri()}")
        self._start(stack, *program, *options, env=self.variables)
        wait_until(lambda: self._run(TYPE_TABLE).returncode == 0)

    def _start(self, stack, *command, **options):
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, start_new_session=True, **options
        )
        stack.enter_context(process)
        stack.callback(self._end, process)
        return process

    def _end(self, process):
        """With all that it has started: the pages' servers too."""
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)

    def _run(self, code):
        command = [SYSTEM_PYTHON, "-I", "-c", CONNECT, self.pipe, code]
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)

    def ask(self, code):
        ended = self._run(code)
        assert ended.returncode == 0, ended.stderr
        return json.loads(ended.stdout)

    def wait_for_document(self, title):
        """A question may fail while the document is still loading."""
        wait_until(lambda: f'"{title}"' in self._run("result = titles").stdout)

    def xdotool(self, *words):
        return subprocess.run(["xdotool", *words], env=self.variables, capture_output=True, text=True).stdout

    def _windows(self):
        return set(self.xdotool("search", "--onlyvisible", "--maxdepth", "1", "--name", "").split())

    def choose(self, place):
        """Open the menu by its key, click one of its three items, and give the page's address."""
        self.noted.unlink(missing_ok=True)
        (main,) = wait_until(
            lambda: self.xdotool("search", "--onlyvisible", "--name", "^Untitled 1 - ").split()
        )
        self.xdotool("windowraise", main, "windowfocus", "--sync", main)
        before = self._windows()
        self.xdotool("key", "alt+c")
        (menu,) = wait_until(lambda: self._windows() - before)
        height = int(self.xdotool("getwindowgeometry", menu).rpartition("x")[2])
        self.xdotool("mousemove", "--window", menu, "40", str(height * (2 * place + 1) // 6), "click", "1")
        return wait_until(lambda: self.noted.exists() and self.noted.read_text().strip())


QUIET = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Misc">
<prop oor:name="ShowTipOfTheDay"><value>false</value></prop></item>
</oor:items>"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def calc(home):
    with ExitStack() as stack:
        yield Window(stack, home)


def test_forecast_opens_the_page_on_the_table_and_the_result_as_a_new_workbook(calc, browser, home):
    user = User(browser, calc.choose(0))
    expect(user["#extent"]).to_have_text("48 months, Jan 2021 to Dec 2024")
    user.enter("horizon", "3")
    user.button("Open the workbook in Calc").click()
    expect(user["#delivered"]).to_contain_text("It opens in Calc as a new workbook")
    calc.wait_for_document("Untitled 1-forecast.xlsx")
    assert "Forecast: Tea" in cells((home / "Untitled 1-forecast.xlsx").read_bytes())
    assert calc.ask("result = document.isModified()") is False

    formula = user.ways()[0]
    assert formula == "=FORECASTTABLE('My sales'.C3:C51;'My sales'.D3:D51;3)"
    calc.ask(f"sheet['J1:K4'].ArrayFormula = {formula!r}; document.calculate()")
    rows = calc.ask("result = sheet['K2:K4'].DataArray")
    forecasts = [each for each in cells(user.download("csv")) if isinstance(each, float)][::3]
    assert [each for (each,) in rows] == pytest.approx(forecasts, rel=1e-12)


def test_lesson_and_help(calc, browser):
    user = User(browser, calc.choose(1))
    user.button("Open the lesson in Calc").click()
    calc.wait_for_document("Untitled 1-lesson.xlsx")
    expect(User(browser, calc.choose(2))["#help"]).to_be_visible()
