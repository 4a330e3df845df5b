"""FORECASTTABLE on business data, beside its peers: its errors, its intervals, its totals and its speed.

    python -m benchmarks.business FOLDER [NAME ...] [--validation] [--alone] [--chronos] [--against SOURCE]

FOLDER holds the collections that docs/business.md lists. A figure that misses its target is marked MISSED.
With --alone it takes about five minutes. The peers need the "benchmark" extra, and a quarter of an hour more.
"""

import argparse
import os
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd

import xlforecast as xf
from benchmarks import business_speed
from benchmarks.business_data import COLLECTIONS, TOTALS, Collection, Window, windows
from benchmarks.business_peers import PEERS, Peer, chronos
from benchmarks.timing import marked, print_header, print_row
from tests.support import shapes
from xlforecast.core.arrays import Array

_OTHER_PARTS = ("shapes", "totals", "m3", "speed")
_MOST_WILD, _MOST_ERROR, _MOST_ERROR_EACH = 4, 0.045, 0.07
_RATIOS = (1.2, 2.2)
"""The half-width of a well-judged 80% interval is about 1.6 times the mean absolute error."""


def ours(window: Window, output: str = "table", level: float = 0.95) -> Any:
    """The result of one call for all the series."""
    table = pd.concat([window.past, window.future]) if window.drivers else window.past
    return xf.forecasttable(
        table.date,
        table.value,
        window.collection.horizon,
        table.key,
        level=level,
        holidays=window.collection.holidays,
        drivers=table[window.drivers] if window.drivers else None,
        output=output,
    )


def _covered(result: Any, actual: Array) -> float:
    """The share of the result's first rows whose limits hold the actual value."""
    return float(((result.lower[: actual.size] <= actual) & (actual <= result.upper[: actual.size])).mean())


def _scores(window: Window) -> list[float]:
    """The error, the coverage of periods at 95%, and that of series' totals at 80% and 95%."""
    table, sums = ours(window), window.actual.sum(axis=1)
    return [
        window.error(table.forecast.reshape(window.actual.shape)),
        _covered(table, window.actual.ravel()),
        *(_covered(ours(window, "totals", level), sums) for level in (0.8, 0.95)),
    ]


def print_collection(collection: Collection, cases: list[Window], peers: dict[str, Peer]) -> None:
    error, covered, *totals = np.mean([_scores(each) for each in cases], axis=0)
    theirs = {name: np.mean([each.error(peer(each)) for each in cases]) for name, peer in peers.items()}
    print_row(
        collection.name,
        marked(f"{error:.3f}", round(error, 3) <= collection.target),
        f"{collection.target:.3f}",
        ", ".join(f"{score:.3f} {name}" for name, score in theirs.items()),
        marked(f"{covered:.1%}", 0.92 <= covered <= collection.most_covered),
        *(f"{each:.1%}" for each in totals),
    )


def print_shapes(validation: bool) -> None:
    """Short histories with steps, launches and closures, whose true future is known."""
    scores = shapes.score(seeds=range(4, 8) if validation else range(4))
    print_header("Shape", "Wild forecasts", "Cases", "Mean error")
    for name, (wild, count, error) in scores.items():
        print_row(name, str(wild), str(count), marked(f"{error:.1%}", error < _MOST_ERROR_EACH))
    wilds, counts, errors = np.transpose(list(scores.values()))
    wild, error = wilds.sum(), np.average(errors, weights=counts)
    figures = marked(f"{wild:.0f}", wild <= _MOST_WILD), f"{counts.sum():.0f}"
    print_row("All", *figures, marked(f"{error:.1%}", error <= _MOST_ERROR))
    print_row("Target", str(_MOST_WILD), "", f"{_MOST_ERROR:.1%}, and under {_MOST_ERROR_EACH:.0%} on each")


def print_totals(folder: Path, validation: bool) -> None:
    """The 80% interval of the row All. Its half-width and its error are shares of the actual total."""
    ratio_title = "Ratio (target {} to {})".format(*_RATIOS)
    print_header("Total of", "Horizon × windows", "Half-width", "Error", ratio_title, "Actuals outside")
    for each in TOTALS:
        cases = [(ours(case, "totals", 0.8), case) for case in windows(folder, each, validation)]
        forecast, lower, upper = np.transpose(
            [
                np.array([row.forecast[-1], row.lower[-1], row.upper[-1]]) / case.actual.sum()
                for row, case in cases
            ]
        )
        margin, error = np.mean(upper - lower) / 2, np.mean(np.abs(forecast - 1))
        print_row(
            each.name,
            f"{each.horizon} × {len(cases)}",
            f"{margin:.1%}",
            f"{error:.1%}",
            marked(f"{margin / error:.2f}", _RATIOS[0] <= margin / error <= _RATIOS[1]),
            str(np.count_nonzero((lower > 1) | (upper < 1))),
        )


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help=f"collections, or {', '.join(_OTHER_PARTS)}; by default all")
    parser.add_argument("--validation", action="store_true", help="score the windows before the test windows")
    parser.add_argument("--alone", action="store_true", help="leave out Prophet and statsforecast")
    parser.add_argument(
        "--chronos",
        action="store_true",
        help="add Chronos-2: needs chronos-forecasting, and downloads its model",
    )
    parser.add_argument(
        "--against", type=Path, help="another version's source, to compare M3 and import with"
    )
    options = parser.parse_intermixed_args()
    parts = [*(each.name for each in COLLECTIONS), *_OTHER_PARTS]
    if unknown := set(options.names) - set(parts):
        parser.error(f"{', '.join(sorted(unknown))} is not among {', '.join(parts)}")
    if options.chronos and not find_spec("chronos"):
        parser.error("--chronos needs a package that is not installed: pip install chronos-forecasting")
    options.names = options.names or parts
    return options


def main() -> None:
    options = _options()
    warnings.simplefilter("ignore")
    if chosen := [each for each in COLLECTIONS if each.name in options.names]:
        print_header("Collection", "Error", "Target", "Peers", "95% covers", "Totals' 80%", "Totals' 95%")
    for each in chosen:
        peers = ({} if options.alone else PEERS[each.name]) | (
            {"Chronos-2": chronos} if options.chronos else {}
        )
        print_collection(each, list(windows(options.folder, each, options.validation)), peers)
    if "shapes" in options.names:
        print_shapes(options.validation)
    if "totals" in options.names:
        print_totals(options.folder, options.validation)
    if "m3" in options.names:
        business_speed.print_m3(options.against, options.validation)
    if "speed" in options.names:
        business_speed.print_daily(next(windows(options.folder, COLLECTIONS[0])), ours, options.alone)
        business_speed.print_monthly_block(options.alone)


if __name__ == "__main__":
    main()
