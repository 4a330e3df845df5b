"""How long the Forecast page keeps its user waiting, in Chromium: python -m benchmarks.page

These are seconds on the clock, so run it on an idle machine. Each is the median of three fresh starts.
"""

import statistics
import time
from collections.abc import Callable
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


def _wait(user: Any, act: Callable[[], object]) -> float:
    """From an act until the chart is current."""
    with user.until("shown", "tested"):
        started = time.perf_counter()
        act()
    return time.perf_counter() - started


def _visit(user: Any) -> list[float]:
    example, many = (
        (EXAMPLES / "accommodation.csv").read_bytes(),
        products([f"Item {n}" for n in range(1000)]),
    )
    waits = [_wait(user, lambda: user.drop("accommodation.csv", example))]
    waits.append(_wait(user, lambda: user["[name=horizon]"].fill("12")))
    waits.append(_wait(user, lambda: user.drop("many.csv", many)))
    started = time.perf_counter()
    user["#find"].fill("Item 777")
    user.page.wait_for_selector("[data-subject='series:Item 777']")
    return [*waits, time.perf_counter() - started]


def main() -> None:
    """Print each wait beside its target."""
    visits = []
    with chromium() as browser:
        for _ in range(3):
            with served() as (address, _server):
                visits.append(_visit(User(browser, address)))
    print_header("Wait", "Seconds", "Target")
    for (name, target), waits in zip(_TARGETS.items(), zip(*visits, strict=True), strict=True):
        print_row(name, judged(seconds := statistics.median(waits), seconds <= target), str(target))


if __name__ == "__main__":
    main()
