"""The days on which a business is shut."""

from dataclasses import replace

import numpy as np

from xlforecast.core.arrays import Array, Mask, by_season, known_values
from xlforecast.core.auto.findings import Contrast, Effect, EffectKind
from xlforecast.core.auto.regression.terms import Predictors
from xlforecast.core.drivers import Drivers

_MOSTLY = 0.8
"""The share of its past days on which a holiday must have been 0, which allows for a rare opening."""


def find_closures(
    series: Array, period: int, predictors: Predictors
) -> tuple[dict[Effect, Mask], Predictors]:
    """The rows of each holiday or driver's setting that has always meant 0, where 0 is otherwise rare.

    A holiday that has yet to fall on a working day is shut if nearly all the others are. The predictors
    come back without the drivers that say no more than this.
    """
    zeros, known = series == 0, ~np.isnan(series)
    if not zeros.any() or not (predictors.events or predictors.drivers):
        return {}, predictors
    cycle = 7 * predictors.day or period
    seen, shut = (by_season(each * 1.0, cycle) == 1 for each in (known, zeros))
    usually_open = shut.sum(axis=0) <= 0.5 * seen.sum(axis=0)
    telling = known & usually_open[np.arange(series.size) % cycle]

    def is_shut(rows: Mask) -> bool | None:
        within, others = (zeros[telling & each[: series.size]] for each in (rows, ~rows))
        if not within.size or not others.size:
            return None
        return bool(
            within[-1] and within.mean() >= _MOSTLY and others.mean() < 0.05 * min(within.size + 1, 4)
        )

    verdicts = [is_shut(rows) for _, rows in predictors.events]
    settled = [each for each in verdicts if each is not None]
    usual = len(settled) > 2 and np.mean(settled) >= _MOSTLY
    pairs = zip(predictors.events, verdicts, strict=True)
    closed = {
        Effect(EffectKind.HOLIDAY, name, -1.0, True): rows
        for (name, rows), verdict in pairs
        if (usual if verdict is None else verdict)
    }
    if not (drivers := predictors.drivers):
        return closed, predictors
    kept = []
    for at, (name, values) in enumerate(zip(drivers.names, drivers.values.T, strict=True)):
        settings = np.unique(known_values(values))
        found = (
            [
                each
                for each in settings
                if is_shut(values == each) and np.count_nonzero(zeros & (values == each)[: series.size]) > 1
            ]
            if settings.size == 2
            else []
        )
        closed |= {
            Effect(EffectKind.DRIVER, name, -1.0, True, Contrast(float(each))): values == each
            for each in found
        }
        kept += [] if found else [at]
    others = Drivers(tuple(drivers.names[at] for at in kept), drivers.values[:, kept])
    return closed, replace(predictors, drivers=others)
