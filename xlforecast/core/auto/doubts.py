"""What a user should know about one series' automatic forecast, as notes."""

import numpy as np

from xlforecast.core.arrays import Array, count_known
from xlforecast.core.auto.anomalies.found import Anomalies, Shock
from xlforecast.core.auto.cleaning import Cleaned
from xlforecast.core.auto.findings import Role
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.models.interface import Layout, SeriesKind
from xlforecast.core.auto.models.state_space import holds_season
from xlforecast.core.auto.regression.effects import Effects
from xlforecast.core.notes import ModelNote, Note

FEW_VALUES = 7
"""Fewer values than this are too few to trust."""
_RECENT = 12
"""An anomaly within this many rows of the end, or within a season, could change a decision."""
_FAR = 0.5
"""A forecast is doubted if it passes the highest or lowest value by this share of both it and the range."""


def _short_season(masked: Masked, layout: Layout, effects: Effects | None) -> list[Note]:
    rows, period, week = layout.rows, masked.open_seasons, layout.day * layout.week
    if rows < 2 * week:
        return [Note(ModelNote.SEASON_UNCERTAIN, count=week, is_doubt=True)]
    if layout.kind is not SeriesKind.REGULAR or period == 1 or rows >= 2 * period:
        return []
    is_used = holds_season(rows, layout.period) or (effects and {Role.YEAR, Role.COMMON} & {*effects.roles})
    return [
        Note(
            ModelNote.SEASON_UNCERTAIN if is_used else ModelNote.SEASON_LEFT_OUT, count=period, is_doubt=True
        )
    ]


def _set_aside(masked: Masked, anomalies: Anomalies) -> tuple[list[Shock], list[int]]:
    """Shocks and outliers in order, among them each run of zeros that was taken for an outage."""
    shocks, outliers = list(anomalies.shocks), list(anomalies.outliers)
    if masked.outages.any():
        runs = np.flatnonzero(np.diff(masked.outages, prepend=False, append=False)).reshape(-1, 2).tolist()
        shocks += [Shock(start, stop, -1.0) for start, stop in runs if stop - start > 1]
        outliers += [start for start, stop in runs if stop - start == 1]
    return sorted(shocks), sorted(set(outliers))


def history_notes(masked: Masked, effects: Effects | None, cleaned: Cleaned) -> list[Note]:
    """What is short or anomalous in the history. Positions count the modelled rows."""
    if masked.has_stopped:
        return [Note(ModelNote.STOPPED, 0, is_doubt=True)]
    series, anomalies, recent = masked.values, cleaned.anomalies, max(masked.open_seasons, _RECENT)
    count = count_known(series)
    notes = [Note(ModelNote.FEW_VALUES, count=count, is_doubt=True)] if count < FEW_VALUES else []
    notes += [Note(ModelNote.ERRATIC, is_doubt=True)] * anomalies.is_erratic
    if masked.open_seasons < masked.period and masked.actual.size < 3 * masked.period:
        notes.append(Note(ModelNote.CLOSED_TWICE, count=masked.period - masked.open_seasons, is_doubt=True))
    notes += _short_season(masked, cleaned.layout, effects)
    shocks, outliers = _set_aside(masked, anomalies)
    for start, stop, depth in shocks:
        detail, is_recent = "dip" if depth < 0 else "surge", series.size - stop < recent // 2
        notes.append(Note(ModelNote.SHOCK, start, until=stop - 1, detail=detail, is_doubt=is_recent))
    for row in outliers:
        kind = ModelNote.LAST_OUTLIER if row == series.size - 1 else ModelNote.OUTLIER
        notes.append(
            Note(kind, row, float(masked.actual[masked.rows[row]]), is_doubt=series.size - row <= recent)
        )
    if anomalies.changes:
        start, stop, size = max(anomalies.changes, key=lambda each: each.stop)
        ago, detail = series.size - stop + 1, "rose" if size > 0 else "fell"
        kind = ModelNote.SHIFT if stop - start == 1 else ModelNote.SETTLED
        notes.append(Note(kind, start, count=ago, detail=detail, is_doubt=ago <= recent))
    return notes


def far_forecast(past: Array, forecast: Array) -> list[Note]:
    """The last guard: a doubt if the forecast goes far outside all that the series has done."""
    if not forecast.size:
        return []
    low, high = np.fmin.reduce(past), np.fmax.reduce(past)
    for lead, edge, side in ((int(forecast.argmax()), high, 1), (int(forecast.argmin()), low, -1)):
        if side * (forecast[lead] - edge) > _FAR * max(high - low, abs(edge)):
            return [Note(ModelNote.FAR_FORECAST, past.size + lead, float(forecast[lead]), is_doubt=True)]
    return []
