"""The one search for a series' anomalies, from the largest to the finest."""

from dataclasses import replace

from xlforecast.core.arrays import Array, count_known
from xlforecast.core.auto.anomalies.breaks import find_sudden_breaks
from xlforecast.core.auto.anomalies.found import Anomalies
from xlforecast.core.auto.anomalies.regimes import find_regimes, has_large_change, searched_rows
from xlforecast.core.auto.anomalies.shocks import find_shocks
from xlforecast.core.auto.models.intermittent import is_intermittent
from xlforecast.core.auto.models.naive import is_trivial
from xlforecast.core.auto.regression.terms import Predictors, rows_in_year


def _with_fine(large: Anomalies, series: Array, cycle: int, year: float) -> Anomalies:
    """Add the outliers and the smaller shifts in what the large anomalies leave."""
    rest = large.mended(series) / large.yearly_factors
    if count_known(rest) < 3:
        return Anomalies()
    fine = find_sudden_breaks(rest, cycle, year)
    if not (fine.outliers or fine.changes):
        return large
    return replace(
        large,
        outliers=tuple(sorted({*large.outliers, *fine.outliers})),
        changes=tuple(sorted(large.changes + fine.changes)),
        scale=large.scale * fine.scale,
        offset=large.offset * fine.scale + fine.offset * large.yearly_factors,
    )


def find_anomalies(series: Array, period: int, predictors: Predictors) -> Anomalies:
    """Breaks that could pass for growth or a season, shocks of any form, then outliers and smaller shifts."""
    if is_trivial(series) or is_intermittent(series, period):
        return Anomalies()
    year, cycle = rows_in_year(period, predictors), predictors.day * predictors.week or period
    if predictors.day or series.size > searched_rows(year):
        # In a long history the other years outvote a break, so the quick searches are usually enough.
        shocks = tuple(find_shocks(series, cycle, predictors.year))
        quick = _with_fine(Anomalies(shocks=shocks), series, cycle, predictors.year)
        if predictors.day or not has_large_change(quick.mended(series), year):
            return quick
    large = find_regimes(series, period, year)
    if shocks := tuple(find_shocks(series / large.yearly_factors, cycle, predictors.year)):
        # A ragged shock may have been taken for several breaks, or have hidden one.
        large = find_regimes(
            Anomalies(shocks=shocks).mended(series), period, year, max(len(shocks), large.disruptions)
        )
    if large.is_erratic:
        return large
    large = replace(large, shocks=tuple(sorted(large.shocks + shocks)))
    return _with_fine(large, series, large.season(cycle, year), 0 if large.lacks_year else predictors.year)
