"""Signs that a series is not what it seems."""

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.notes import Note
from xlforecast.dated.notes import DataNote
from xlforecast.dated.steps import Integers, Step


def low_ending(values: Array, step: Step) -> Note | None:
    """A last period that may be unfinished, or zeros that may stand for periods yet to come."""
    count = max(int((values[::-1] != 0).argmax()), 1)
    earlier = values[:-count][-max(step.season, 12) :]
    if earlier.size < max(step.season, 6) or not 0 <= values[-1] < earlier.min() / 2:
        return None
    kind = DataNote.ZERO_ENDING if count > 1 else DataNote.LOW_ENDING
    return Note(kind, count=count, unit=step.unit, is_doubt=True)


def one_off(values: Array) -> int | None:
    """The row of the only value that is not 0, as a loan or the sale of a van leaves."""
    return int(values.nonzero()[0][0]) if values.size >= 6 and np.count_nonzero(values) == 1 else None


def long_gap(periods: Integers) -> tuple[int, int] | None:
    """The first period and the length of a gap that dwarfs all others, as lost rows or a wrong year leave."""
    gaps = np.diff(periods) - 1
    if gaps.size < 8 or gaps.max() < max(4, (periods[-1] - periods[0]) / 20):
        return None
    second, longest = np.sort(gaps)[-2:].tolist()
    return (int(periods[gaps.argmax()]) + 1, longest) if longest > 3 * second else None


def are_events(rows: Integers) -> bool:
    """From the rows on each date: whether some have one and many have more, so that none is likely too."""
    return bool(np.mean(rows == 1) >= 0.05 and np.mean(rows > 1) >= 0.25)
