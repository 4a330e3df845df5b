"""What a user should know about one series' automatic forecast, as notes."""

from xlforecast.core.arrays import count_known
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


def _short_season(layout: Layout, effects: Effects | None) -> list[Note]:
    rows, period, week = layout.rows, layout.period, layout.day * layout.week
    if rows < 2 * week:
        return [Note(ModelNote.SEASON_UNCERTAIN, count=week, is_doubt=True)]
    if layout.kind is not SeriesKind.REGULAR or period == 1 or rows >= 2 * period:
        return []
    is_used = holds_season(rows, period) or (effects and {Role.YEAR, Role.COMMON} & {*effects.roles})
    return [
        Note(
            ModelNote.SEASON_UNCERTAIN if is_used else ModelNote.SEASON_LEFT_OUT, count=period, is_doubt=True
        )
    ]


def history_notes(masked: Masked, effects: Effects | None, cleaned: Cleaned) -> list[Note]:
    """What is short or anomalous in the history. Positions count the modelled rows."""
    series, breaks, period = masked.values, cleaned.breaks, cleaned.layout.period
    count, last, recent = count_known(series), series.size - 1, max(period, _RECENT)
    notes = [Note(ModelNote.FEW_VALUES, count=count, is_doubt=True)] if count < FEW_VALUES else []
    notes += _short_season(cleaned.layout, effects)
    for start, stop, depth in sorted([*breaks.shocks, *(effects.shocks if effects else ())]):
        detail, is_recent = "dip" if depth < 0 else "surge", series.size - stop < recent // 2
        notes.append(Note(ModelNote.SHOCK, start, until=stop - 1, detail=detail, is_doubt=is_recent))
    for row in breaks.outliers:
        kind = ModelNote.LAST_OUTLIER if row == last else ModelNote.OUTLIER
        notes.append(Note(kind, row, float(series[row]), is_doubt=series.size - row <= recent))
    if breaks.shifts:
        ago = series.size - max(breaks.shifts)
        notes.append(Note(ModelNote.SHIFT, max(breaks.shifts), count=ago, is_doubt=ago <= recent))
    return notes
