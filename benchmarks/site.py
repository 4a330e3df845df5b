"""The static site's size, start and speed, in Chromium on Linux: python -m benchmarks.site DIR

DIR is what `xlforecast site DIR` wrote. CPU seconds are those of all the browser's processes.
"""

import gzip
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.timing import judged, print_header, print_row
from tests.app.support import EXAMPLES
from tests.support.app import hosted
from tests.support.browser import User, chromium
from xlforecast.dated.options import read_holidays
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.report.run import run_file, workbook_bytes


def _browser_seconds(browser: Any) -> float:
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return float(sum(each["cpuTime"] for each in processes))


def _command_seconds() -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = used()
    with tempfile.TemporaryDirectory() as folder:
        words = [
            str(EXAMPLES / "births.csv"),
            "--holidays",
            "US",
            "--horizon",
            "90",
            "-o",
            f"{folder}/a.xlsx",
        ]
        subprocess.run(
            [sys.executable, "-m", "xlforecast", "forecast", *words], check=True, capture_output=True
        )
    return used() - before


def _call_seconds() -> float:
    before, options = time.process_time(), RunOptions(90, holidays=read_holidays([["US"]]))
    workbook_bytes(run_file((EXAMPLES / "births.csv").read_bytes(), "births.csv", ReadOptions(), options))
    return time.process_time() - before


def main(folder: Path) -> None:
    """Print each figure beside its target."""
    size = sum(len(gzip.compress(path.read_bytes())) for path in folder.rglob("*.*")) / 1e6
    with hosted(folder) as address, chromium() as browser:
        opened = _browser_seconds(browser)
        user = User(browser, address)
        user.page.wait_for_function("() => document.getElementById('stage').textContent.includes('3 of 3')")
        user.page.wait_for_function("() => document.getElementById('status').hidden", polling=200)
        start = _browser_seconds(browser) - opened
        user.page.wait_for_function("() => navigator.serviceWorker.controller", polling=200)
        ready = _browser_seconds(browser)
        user.button("Daily births").click()
        user.page.wait_for_function("() => document.body.dataset.phase === 'tested'", polling=200)
        user.download("workbook")
        births = _browser_seconds(browser) - ready
    command, call = _command_seconds(), _call_seconds()
    print_header("Measure", "Figure", "Target")
    print_row("The whole site, gzipped, MB", judged(size, size <= 16), "16")
    print_row("A cold start, CPU seconds", judged(start, start < 8), "8")
    print_row("Births with holidays, to the workbook, CPU seconds", f"{births:.2f}", "")
    print_row(f"÷ the command's {command:.2f}", judged(births / command, births <= 3 * command), "3")
    print_row(f"÷ the command's {call:.2f} after its start", f"{births / call:.2f}", "")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
