"""Keeping a forecast under a ceiling, as a percentage stays within 100."""

from dataclasses import replace
from enum import Enum
from functools import partial

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.forecast import Bounds, Forecast
from xlforecast.core.notes import Note, sentence


class CeilingNote(Enum):
    """What is said where the ceiling changes a forecast."""

    HELD = "this percentage has never passed 100%, so its forecast is held there"


def _limits(bounds: Bounds, excess: Array, ceiling: float, level: float) -> tuple[Array, Array]:
    """The lower limit falls with the forecast, or one that is held at the ceiling would seem certain."""
    lower, upper = bounds(level)
    return np.clip(lower - excess, 0, ceiling), np.minimum(upper, ceiling)


def capped(result: Forecast, ceiling: float) -> Forecast:
    """The automatic forecast of values from 0 to `ceiling`, with its fit and limits kept in that range."""
    if ceiling == np.inf:
        return result
    excess = np.maximum(result.forecast - ceiling, 0)
    result = replace(
        result,
        fitted=np.minimum(result.fitted, ceiling),
        forecast=np.minimum(result.forecast, ceiling),
        bounds=partial(_limits, result.bounds, excess, ceiling),
    )
    if not (excess > 1e-9 * ceiling).any():
        return result
    note = Note(CeilingNote.HELD)
    said = "; ".join(filter(None, [str(result.parameters.get("Note", "")), sentence(note)]))
    return replace(result, notes=(*result.notes, note), parameters={**result.parameters, "Note": said})
