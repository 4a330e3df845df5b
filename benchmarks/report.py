"""From file to workbook: 1,000 and 10,000 series of 60 months, read from CSV and from xlsx.

    python -m benchmarks.report [COUNT ...] [--against FOLDER]

Each run is the whole command, in a process of its own. Times are CPU seconds, its workers' included. Writing
is whatever the other phases leave. FOLDER holds another version's source, which is run on the same files.
The wait is the time on the clock.
"""

import argparse
import csv
import datetime as dt
import io
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, redirect_stderr
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.timing import judged, print_header, print_row

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

MONTHS = [dt.date(2020 + month // 12, month % 12 + 1, 1) for month in range(60)]
PHASES = ("reading", "dates", "fitting", "testing", "writing")
MOST_MEGABYTES = 2000


def rows(count: int) -> Iterator[tuple[object, ...]]:
    """Long data: seasonal, trending sales of many sizes."""
    import numpy as np

    random, month = np.random.default_rng(0), np.arange(len(MONTHS))
    yield "Month", "Product", "Sales"
    for product in range(count):
        season = 1 + random.uniform(0, 0.4) * np.sin(2 * np.pi * month / 12 + random.uniform(0, 6))
        level = np.exp(random.normal(6, 1.5) + random.normal(0.003, 0.02, month.size).cumsum())
        sales = (level * season * random.normal(1, 0.05, month.size)).round(2).tolist()
        yield from zip(MONTHS, [f"SKU-{product:05}"] * month.size, sales, strict=True)


def make(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows(count))
        return
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows(count):
        sheet.append(row)
    book.save(path)


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def command(path: Path, source: str | None = None) -> float:
    """The seconds that the command takes, with its imports."""
    sys.path[:0] = [source] if source else []
    from xlforecast.cli import main

    with redirect_stderr(io.StringIO()):
        main(["forecast", str(path)], standalone_mode=False)
    return cpu_seconds()


def measure(path: Path) -> tuple[dict[str, float], float]:
    """The seconds of each phase, and the peak of memory in megabytes."""
    from xlforecast.cli import inputs
    from xlforecast.planning import run

    seconds = dict.fromkeys(PHASES, 0.0)

    def timed(phase: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*args: Any, **kwargs: Any) -> Any:
            start = cpu_seconds()
            result = function(*args, **kwargs)
            seconds[phase] += cpu_seconds() - start
            return result

        return call

    parts = [(inputs, "read_dataset"), (run, "prepare"), (run, "forecast_histories"), (run, "evaluate")]
    with ExitStack() as stack:
        for phase, (owner, name) in zip(PHASES, parts, strict=False):
            stack.enter_context(patch.object(owner, name, timed(phase, getattr(owner, name))))
        seconds["writing"] = command(path) - sum(seconds.values())
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def apart(function: Callable[..., Any], *args: object) -> tuple[Any, float]:
    """The result from a process of its own, and the seconds on the clock."""
    start = time.perf_counter()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result(), time.perf_counter() - start


def main(counts: list[int], against: str | None) -> None:
    phases = [f"{phase.capitalize()} (s)" for phase in (*PHASES, "all")]
    ratios = ["Time per series ÷ first row's", *["All ÷ the other's", "Wait ÷ the other's"] * bool(against)]
    print_header("Input", "Series", *phases, *ratios, "Peak (MB)")
    for kind in ("csv", "xlsx"):
        each_series = []
        for count in counts:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, f"sales.{kind}")
                apart(make, path, count)
                (seconds, peak), wait = apart(measure, path)
                whole = sum(seconds.values())
                shares = []
                if against:
                    their_whole, their_wait = apart(command, path, against)
                    shares = [whole / their_whole, wait / their_wait]
            each_series.append(whole / count)
            growth = each_series[-1] / each_series[0]
            times = (f"{each:.1f}" for each in (*seconds.values(), whole))
            verdicts = [judged(growth, growth <= 1.2), *(judged(share, share <= 1) for share in shares)]
            memory = f"{peak:,.0f}" + " MISSED" * (peak >= MOST_MEGABYTES)
            print_row(kind, f"{count:,}", *times, *verdicts, memory)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[1000, 10_000])
    parser.add_argument("--against", metavar="FOLDER")
    main(**vars(parser.parse_args()))
