"""How long the Forecast page keeps its user waiting, in Chromium on Linux: python -m benchmarks.page

These are seconds on the clock, so run it on an idle machine. Each is the median of three fresh starts.
"""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.timing import judged, print_header, print_row
from tests.app.support import EXAMPLES, products
from tests.support.app import served
from tests.support.browser import User, chromium

_TARGETS = {
    "The example's chart, from its drop": 2,
    "A changed horizon, from the keystroke": 1,
    "1,000 series of 48 months: the chart, from the drop": 10,
    "One of those, from typing its name": 1,
}


def _visit(browser: Any, address: str, server: int) -> list[tuple[float, float]]:
    """For each wait, its seconds on the clock and the server's CPU seconds."""
    user, waits = User(browser, address), []
    example = (EXAMPLES / "accommodation.csv").read_bytes()
    many = products([f"Item {number}" for number in range(1000)])

    def cpu() -> float:
        fields = Path(f"/proc/{server}/stat").read_text().rpartition(")")[2].split()
        return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")

    def wait(act: Callable[[], object], condition: str) -> None:
        started, used = time.perf_counter(), cpu()
        act()
        user.page.wait_for_function(f"() => {condition}", polling=20)
        waits.append((time.perf_counter() - started, cpu() - used))

    def shows(element: str, text: str) -> str:
        return f"document.querySelector('#forecast:not(.stale) #{element}')?.textContent.includes('{text}')"

    wait(lambda: user.drop("accommodation.csv", example), shows("extent", "8 series"))
    wait(lambda: user["[name=horizon]"].fill("3"), shows("headlines", "3 quarters"))
    wait(lambda: user.drop("many.csv", many), shows("extent", "1,000 series"))
    wait(lambda: user["#find"].fill("Item 777"), "forecast.dataset.subject === 'series:Item 777'")
    user.page.close()
    return waits


def main() -> None:
    """Print each wait beside its target."""
    visits = []
    with chromium() as browser:
        for _ in range(3):
            with served() as (address, server):
                visits.append(_visit(browser, address, server.pid))
    print_header("Wait", "Seconds", "Target", "The server's CPU seconds")
    for (name, target), waits in zip(_TARGETS.items(), zip(*visits, strict=True), strict=True):
        seconds, used = map(statistics.median, zip(*waits, strict=True))
        print_row(name, judged(seconds, seconds <= target), str(target), f"{used:.2f}")


if __name__ == "__main__":
    main()
