"""The third stage: from a series with gaps and breaks to one that the models can take, and the way back."""

from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array, Mask, interpolate
from xlforecast.core.auto.anomalies.breaks import filled
from xlforecast.core.auto.anomalies.found import Anomalies
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.models.interface import WINDOW, Layout, SeriesKind
from xlforecast.core.auto.models.intermittent import is_intermittent, wild_demands
from xlforecast.core.auto.models.intraday import FEWEST_DAYS
from xlforecast.core.auto.models.naive import is_trivial
from xlforecast.core.auto.regression.effects import Effects
from xlforecast.core.auto.regression.terms import rows_in_year
from xlforecast.core.auto.scales import suits_logarithms

_LIFT = 0.25
"""A series with a few zeros is lifted by this share of its mean, so that it has logarithms."""


@dataclass(frozen=True, eq=False)
class Cleaned:
    """A series as the models take it: without effects or breaks, and with its largest value near 1."""

    series: Array
    """In the data's units, with only the effects removed."""
    values: Array
    """Only an intermittent series keeps its gaps."""
    ignored: Mask
    """The rows whose errors say nothing, because they or the row before were filled in."""
    layout: Layout
    anomalies: Anomalies
    unit: float = 1.0
    lift: float = 0.0

    def restore(self, values: Array) -> Array:
        """Back to the data's units, at the latest level."""
        return (values - self.lift) * self.unit

    def restore_past(self, fitted: Array) -> Array:
        """Back to the data's units, each row at the level of its own time."""
        return self.anomalies.moved_back(self.restore(fitted))


def _ignored(gaps: Mask) -> Mask:
    """The gaps and the row after each, as far as that leaves enough errors to judge a model by."""
    if not gaps.any():
        return gaps
    also_next = gaps | np.append(False, gaps[:-1])
    latest = slice(max(gaps.size - WINDOW, 0) + 1, None)
    enough = max(2, int(np.count_nonzero(~gaps[latest])) // 3)
    return next(
        (each for each in (also_next, gaps) if np.count_nonzero(~each[latest]) >= enough), gaps & False
    )


def _mended(series: Array, layout: Layout, anomalies: Anomalies) -> Cleaned:
    cycle = layout.day * layout.week or layout.period
    mended = anomalies.mended(series)
    values, gaps = filled(mended, cycle if series.size >= 2 * cycle else layout.period), np.isnan(mended)
    positive, unit = suits_logarithms(mended[~gaps]), float(np.abs(values).max()) or 1.0
    values, lift = values / unit, 0.0
    if positive and values.min() < 1e-30:
        values = np.maximum(values, 0)
        lift = _LIFT * float(values.mean()) or 1.0
    return Cleaned(
        series, values + lift, _ignored(gaps), layout._replace(positive=positive), anomalies, unit, lift
    )


def clean(masked: Masked, effects: Effects | None, anomalies: Anomalies) -> Cleaned:
    """Take out the effects, say what kind of series is left, and mend it as that kind's models need."""
    series, predictors = effects.removed(masked.values) if effects else masked.values, masked.predictors
    layout = Layout(SeriesKind.REGULAR, series.size, max(masked.horizon, 1), masked.open_seasons)
    if is_trivial(series):
        layout = layout._replace(kind=SeriesKind.TRIVIAL)
        return Cleaned(series, interpolate(series), np.isnan(series), layout, Anomalies())
    if is_intermittent(series, layout.period):
        outliers, cap = wild_demands(series)
        layout = layout._replace(kind=SeriesKind.INTERMITTENT)
        return Cleaned(series, np.minimum(series, cap), np.isnan(series), layout, Anomalies(tuple(outliers)))
    if predictors.day > 1 and series.size >= FEWEST_DAYS * predictors.day:
        layout = layout._replace(kind=SeriesKind.INTRADAY, day=predictors.day, week=predictors.week)
    if anomalies.is_erratic:
        layout = layout._replace(kind=SeriesKind.ERRATIC)
    period = anomalies.season(layout.period, rows_in_year(layout.period, predictors))
    return _mended(series, layout._replace(period=period), anomalies)
