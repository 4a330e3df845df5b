"""LANDING's coverage, REORDERPOINT's service, and whether subtotals gain from reconciliation.

python -m benchmarks.decisions FOLDER [landing] [stock] [groups] [--validation]
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd

import xlforecast as xf
from benchmarks.business_data import Collection, Window, windows
from benchmarks.timing import print_header, print_row
from xlforecast.core.arrays import Array

# A landing's horizon is what is left of its span: the rest of a year, a quarter or a month.
LANDINGS = (
    Collection("retail", 12, 6, 12, holidays="AU"),
    Collection("carparts", 1, 3, 4),
    Collection("carparts", 1, 3, 4, series=600),  # The file starts with its sparsest parts.
    Collection("jewelry", 1, 4, 10),
    Collection("juice", 1, 4, 12, has_drivers=False),
    Collection("walkers", 1, 4, 40, keep=104),
    Collection("births", 7, 15, 24, holidays="US", keep=1100),
    Collection("stores", 7, 15, 16, holidays="DE", has_drivers=False),
    Collection("electricity", 7, 15, 24, holidays="AU-VIC", has_drivers=False),
)
# A reorder point's horizon is its lead time.
STOCKS = (
    Collection("carparts", 1, 2, 6),
    Collection("carparts", 1, 2, 6, series=600),
    Collection("jewelry", 1, 4, 10),
    Collection("juice", 1, 2, 12, has_drivers=False),
    Collection("retail", 12, 2, 18),
    Collection("stores", 7, 7, 24, has_drivers=False),
)
HIERARCHIES = (
    Collection("retail", 12, 12, 3),
    Collection("juice", 1, 8, 4, has_drivers=False),
    Collection("jewelry", 1, 8, 3),
    Collection("carparts", 1, 6, 2, series=600),
    Collection("births", 7, 28, 6, keep=1100),
    Collection("stores", 7, 28, 4, has_drivers=False),
)
SERVICES = (0.9, 0.95)
_RECENT = 52
"""The textbook rule takes its mean and σ from this many of the latest periods."""


def _is_covered(window: Window) -> Array:
    """For each series and then any All: whether the 80% interval held the span's total."""
    past, leads = window.past, window.collection.horizon
    # Series may end on different dates, and each set that ends together is one call.
    ends, covered, totals = window.future.groupby("key").date.max(), [], window.actual.sum(axis=1)
    for end, keys in ends.groupby(ends):
        own = past[past.key.isin(keys.index)]
        start = np.sort(own.date.unique())[-leads]
        found = xf.landing(
            own.date, own.value, start, end, keys=own.key, level=80, holidays=window.collection.holidays
        )
        rest = totals[ends.index.isin(keys.index)]
        truth = found.actual + np.append(rest, rest.sum())[: found.actual.size]
        covered.append(((found.lower <= truth + 1e-9) & (truth - 1e-9 <= found.upper), len(keys)))
    series = np.concatenate([each[:count] for each, count in covered])
    return np.append(series, covered[0][0][-1] if len(covered) == 1 and series.size > 1 else np.nan)


def _reorder_points(window: Window, service: float) -> Array:
    """Ours; z × σ × √lead on the recent mean; and that safety stock on our forecast, with σ of demand."""
    past, lead = window.past, window.collection.horizon
    ours = xf.reorderpoint(past.date, past.value, lead, service, past.key)
    recent = past.groupby("key").tail(_RECENT).groupby("key").value
    safety = NormalDist().inv_cdf(service) * recent.std().to_numpy() * np.sqrt(lead)
    return np.array([ours.reorder_point, recent.mean().to_numpy() * lead + safety, ours.demand + safety])


def _share(by_window: Sequence[Array]) -> str:
    """A share of cases, and its standard error. That rests on the windows, since series err together."""
    shares = np.array([each.mean() for each in by_window])
    return f"{np.concatenate(by_window).mean():.1%} ± {100 * shares.std(ddof=1) / np.sqrt(shares.size):.1f}"


def _label(collection: Collection, count: int) -> tuple[str, str]:
    name = collection.name + (f", the first {collection.series}" if collection.series else "")
    return name, f"{collection.horizon} × {count}"


def _stock_cells(found: list[Window], service: float) -> list[str]:
    by_window = [(each.actual.sum(axis=1) - _reorder_points(each, service)) / each.scales for each in found]
    by_window = [each[:, ~np.isnan(each).any(axis=0)] for each in by_window]
    gaps = np.hstack(by_window)
    losses = np.maximum(service * gaps, (service - 1) * gaps).mean(axis=1)
    met = _share([each[0] <= 1e-9 for each in by_window]), f"{np.mean(gaps[1] <= 1e-9):.1%}"
    return [f"{service:.0%}", *met, *(f"{each:.3f}" for each in losses)]


def _reconciled(window: Window) -> Iterator[Array]:
    """The total's and the series' error: from the bottom up, and reconciled by weighted least squares."""
    wide = window.past.pivot(index="date", columns="key", values="value").dropna()
    # Juice has stores and brands. The other collections have only their total.
    parts = wide.columns.str.split("-") if window.collection.name == "juice" else None
    groups = [] if parts is None else [pd.get_dummies(parts.str[at]).T.to_numpy(float) for at in (0, 1)]
    levels = [np.ones((1, wide.shape[1])), *groups, np.eye(wide.shape[1])]
    summing, horizon, lag = np.vstack(levels), window.collection.horizon, window.collection.lag
    history = wide.to_numpy() @ summing.T
    tables = [xf.forecasttable(wide.index, wide.to_numpy() @ each.T, horizon, level=80) for each in levels]
    base = np.vstack([each.forecast.reshape(-1, horizon) for each in tables])
    weighted = (
        summing.T / np.concatenate([(each.upper - each.lower)[::horizon] for each in tables]).clip(0.5) ** 2
    )
    scales = np.abs(history[lag:] - history[:-lag]).mean(axis=0)
    for bottom in (base[-wide.shape[1] :], np.linalg.solve(weighted @ summing, weighted @ base)):
        errors = np.abs(summing @ (bottom - window.actual)).mean(axis=1) / np.where(
            scales > 0, scales, np.nan
        )
        yield np.array([errors[0], np.nanmean(errors[-wide.shape[1] :])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=["landing", "stock", "groups"])
    parser.add_argument("--validation", action="store_true", help="the windows before the test windows")
    given = parser.parse_args()
    print_header("LANDING", "Horizon × windows", "Series covered", "All covered")
    for each in LANDINGS * ("landing" in given.parts):
        covered = np.array([_is_covered(window) for window in windows(given.folder, each, given.validation)])
        whole = "" if np.isnan(covered[:, -1]).all() else f"{np.nansum(covered[:, -1]):.0f} of {len(covered)}"
        print_row(*_label(each, len(covered)), _share(list(covered[:, :-1])), whole)
    losses = ("Loss", "The rule's", "On our forecast")
    print_header("REORDERPOINT", "Lead × windows", "Service", "Met", "The rule's", *losses)
    for each in STOCKS * ("stock" in given.parts):
        found = list(windows(given.folder, each, given.validation))
        for service in SERVICES:
            print_row(*_label(each, len(found)), *_stock_cells(found, service))
    print_header("MASE", "From the bottom: total, series", "Reconciled")
    for each in HIERARCHIES * ("groups" in given.parts):
        errors = np.mean([list(_reconciled(window)) for window in windows(given.folder, each, True)], axis=0)
        print_row(each.name, *(", ".join(f"{x:.3f}" for x in row) for row in errors))


if __name__ == "__main__":
    main()
