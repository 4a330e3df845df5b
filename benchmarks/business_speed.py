"""The speed of business forecasts, and what they cost the plain ones."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.auto_speed import HORIZON, MONTHS, monthly_sales
from benchmarks.business_data import NO_WORSE, Window
from benchmarks.business_peers import prophet
from benchmarks.m3_peers import Case, statsforecast
from benchmarks.timing import judged, marked, peak_bytes, print_header, print_row, side_by_side
from xlforecast.core.auto import autoforecast_many

_M3 = """
import numpy as np
from benchmarks import m3
cases = m3.load({})
m3.autoforecast(cases[::50])
run = m3.autoforecast(cases)
scores = np.array([m3.score(*each) for each in zip(cases, run.results)])
smape, mase, _, covered, _ = scores.mean(axis=0)
print(smape, mase, scores[[each.group == "yearly" for each in cases], 1].mean(), covered, run.seconds)
"""
_M3_TARGET, _YEARLY_TARGET = 1.331 * NO_WORSE, 2.58
_IMPORT = """
import sys, time
sys.modules["pandas"] = sys.modules["matplotlib"] = None
started = time.process_time()
import xlforecast.udfs
print(time.process_time() - started)
"""


def _cpu() -> float:
    """With that of child processes, since Prophet fits in one."""
    return sum(os.times()[:4])


def _copies(window: Window, count: int) -> Window:
    copies = [window.past.assign(key=window.past.key + str(each)) for each in range(count)]
    return window._replace(past=pd.concat(copies))


def _lengthened(window: Window, days: int) -> Window:
    """Each history repeated, or cut, to so many days."""
    dates = pd.date_range(end=window.past.date.max(), periods=days)
    parts = [
        pd.DataFrame({"key": key, "date": dates, "value": np.resize(each.to_numpy()[-4 * 364 :], days)})
        for key, each in window.past.groupby("key").value
    ]
    return window._replace(past=pd.concat(parts))


def _busy_cores(window: Window) -> float:
    """The command's CPU time over its wall time."""
    with tempfile.TemporaryDirectory() as folder:
        window.past.to_csv(path := Path(folder, "daily.csv"), index=False)
        options = ["--holidays", "US", "--output", str(path.with_name("out.csv"))]
        cpu, wall = _cpu(), time.perf_counter()
        command = [sys.executable, "-m", "xlforecast", "forecast", str(path), *options]
        subprocess.run(command, check=True, capture_output=True)
        return (_cpu() - cpu) / (time.perf_counter() - wall)


def print_daily(window: Window, ours: Callable[[Window], object], alone: bool) -> None:
    """Daily series with holidays: beside Prophet, and as their number and length grow."""

    def ratio(first: Callable[[], object], second: Callable[[], object]) -> float:
        one, other = side_by_side(first, second, clock=_cpu)
        return one / other

    print_header("Daily, with holidays", "Ratio", "Target")
    for name, draws in () if alone else (("Prophet", 1000), ("Prophet without its intervals", 0)):
        times = ratio(partial(prophet, window, draws), partial(ours, window))
        print_row(f"{name} ÷ ours", judged(times, times >= 10), "10 or more")
    sizes = {
        "the series": (_copies(window, 4), window),
        "the length": (_lengthened(window, 8_000), _lengthened(window, 2_000)),
    }
    for name, (large, small) in sizes.items():
        times = ratio(partial(ours, large), partial(ours, small))
        memory = peak_bytes(partial(ours, large)) / peak_bytes(partial(ours, small))
        print_row(f"Four times {name}: time", judged(times, times < 5), "About 4 or less")
        print_row(f"Four times {name}: memory", judged(memory, memory < 5), "About 4 or less")
    print_row("The command on 600 series: CPU ÷ wall", f"{_busy_cores(_copies(window, 30)):.2f}", "The cores")


def _least(source: str, folders: list[Path], rounds: int) -> list[list[float]]:
    """The least of each figure that some code prints in each folder, taken in turns."""

    def run(folder: Path) -> list[float]:
        printed = subprocess.check_output([sys.executable, "-c", source], cwd=folder)
        return list(map(float, printed.split()))

    return list(np.min([[run(each) for each in folders] for _ in range(rounds)], axis=0).tolist())


def print_m3(against: Path | None, validation: bool) -> None:
    """M3 and the import, here and in another version."""
    folders = [Path(__file__).parents[1], *filter(None, [against])]
    print_header("Version", "M3 sMAPE", "MASE", "Yearly MASE", "95% covers", "CPU", "import xlforecast.udfs")
    figures = np.hstack([_least(_M3.format(validation), folders, 5), _least(_IMPORT, folders, 25)])
    for name, (smape, mase, yearly, covered, seconds, imported) in zip(
        ("This", "The other"), figures, strict=False
    ):
        is_judged = name == "This" and not validation
        print_row(
            name,
            f"{smape:.2f}",
            marked(f"{mase:.3f}", not is_judged or mase <= _M3_TARGET),
            marked(f"{yearly:.3f}", not is_judged or yearly <= _YEARLY_TARGET),
            marked(f"{covered:.1f}%", not is_judged or 92 <= covered <= 98),
            f"{seconds:.2f} s",
            f"{imported * 1e3:.0f} ms",
        )
    if against:
        fitting, importing = figures[0, -2:] / figures[1, -2:]
        print_row("Ratio", "", "", "", "", judged(fitting, fitting <= 1.3), f"{importing:.2f}")
    print_row("Target", "", f"{_M3_TARGET:.3f}", f"{_YEARLY_TARGET}", "92 to 98%", "A ratio of 1.3", "")


def print_monthly_block(alone: bool) -> None:
    """A block of monthly series: beside AutoETS on a sample of them, and as the block grows."""
    print_header(f"A block of series of {MONTHS} months", "Ratio", "Target")
    small, large = (partial(autoforecast_many, monthly_sales(count), 12, HORIZON) for count in (500, 2_000))
    each, longer = side_by_side(small, large)
    if not alone:
        sample = [Case("monthly", 12, values, np.zeros(HORIZON)) for values in monthly_sales(500)[:40]]
        times = statsforecast("AutoETS", sample).seconds / len(sample) / (each / 500)
        print_row("AutoETS ÷ ours, for each series", judged(times, times >= 35), "35 or more")
    for name, times in {"time": longer / each, "memory": peak_bytes(large) / peak_bytes(small)}.items():
        print_row(f"Four times the series: {name}", judged(times, times < 5), "About 4 or less")
