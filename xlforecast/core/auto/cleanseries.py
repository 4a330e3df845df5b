"""A series as the automatic forecast mends it."""

import numpy as np
from numpy.typing import ArrayLike

from xlforecast.core.arrays import Array, known_span, known_values, pad
from xlforecast.core.auto.doubts import history_notes
from xlforecast.core.auto.masking import mask
from xlforecast.core.auto.models.interface import SeriesKind
from xlforecast.core.auto.pipeline import prepare
from xlforecast.core.auto.restoring import Prepared
from xlforecast.core.checks import as_series
from xlforecast.core.notes import ModelNote, Note

_REASONS = {ModelNote.OUTLIER: "Outlier", ModelNote.LAST_OUTLIER: "Outlier", ModelNote.SHOCK: "Passing shock"}


def set_aside_rows(note: Note) -> slice:
    """The rows that a note says were set aside, if any."""
    if note.kind not in _REASONS or note.position is None:
        return slice(0)
    return slice(note.position, (note.until or note.position) + 1)


def _expected(prepared: Prepared) -> Array:
    """The past as the models see it, with a likely value in each row that they do not."""
    cleaned = prepared.cleaned
    values = cleaned.restore_past(cleaned.values)
    if cleaned.layout.kind is SeriesKind.INTERMITTENT:
        known = known_values(cleaned.series)
        values = np.full(values.size, np.minimum(known, np.sort(known)[-2]).mean())
    return prepared.placed(values)[: prepared.masked.actual.size]


def clean(values: ArrayLike, period: int | None = None) -> tuple[Array, list[str]]:
    """The series up to its last number, mended; and for each row, why it was changed, or ""."""
    masked = mask(values, period, 0)
    prepared = prepare(masked)
    start, why = known_span(masked.actual)[0], np.where(np.isnan(masked.actual), "Missing", "").astype(object)
    why[:start] = ""
    for note in history_notes(*prepared):
        if isinstance(note.kind, ModelNote) and note.kind in _REASONS:
            why[set_aside_rows(note.moved(masked.rows.__getitem__))] = _REASONS[note.kind]
    return np.where(why == "", masked.actual, _expected(prepared)), why.tolist()


def cleanseries(values: ArrayLike, period: int | None = None) -> Array:
    """The series with its gaps, outliers and passing shocks replaced by what the trend and season suggest.

    Every other value is unchanged, and so is a lasting shift of level. `period` is detected if omitted.

    Example:
        >>> import xlforecast as xf
        >>> xf.cleanseries([10, 11, 12, 13, 900, 15, 16, None, 18]).round(6).tolist()
        [10.0, 11.0, 12.0, 13.0, 14.0, 15.0, 16.0, 17.0, 18.0]
    """
    cleaned = clean(values, period)[0]
    return pad(cleaned, after=as_series(values).size - cleaned.size)
