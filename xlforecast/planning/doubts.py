"""Reasons to distrust a forecast that come from the run's options or its evaluation, as notes."""

from enum import Enum

from xlforecast.core.notes import Note
from xlforecast.core.option_names import Option
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.steps import DAY, written
from xlforecast.planning.evaluation import ORIGINS, Holdout

_MUCH_WORSE, _LEAST_GAP = 1.5, 0.05
"""Four origins are a noisy judge, so a doubt needs this many times the naive's WAPE, and this much more."""
_LARGE_ERROR, _LARGE_BIAS = 0.5, 0.1
"""A WAPE, and a bias at every origin, that should change how the forecast is used. Set by judgement."""
_DATE_SERIALS = range(32_874, 73_051)
"""A spreadsheet's serial numbers for the years 1990 to 2099."""
_SERIAL_OF_1970 = 25_569


class RunNote(Enum):
    """What a run can say, beyond the notes on each series' data and model."""

    HORIZON_IS_DATE = "the horizon, {periods}, looks like the date {detail}: enter a number of {unit}s"
    DERIVED = "always equals {detail}, so its forecast does too"
    BEATEN = (
        "in past tests, simply repeating the past did much better: compare with the earlier figures, and "
        f"adjust the plan or leave out an unusual spell with {Option('ignore')}"
    )
    LARGE_ERROR = "past forecasts missed by more than half of the actual values: plan on the range"
    TOO_LOW = "all {count} past forecasts were too low, by {detail}: this one may be too"
    TOO_HIGH = "all {count} past forecasts were too high, by {detail}: this one may be too"


def horizon_doubts(horizon: int | None, forecast: DatedForecast) -> tuple[Note, ...]:
    """A date given as the horizon arrives as its serial number. A history as long makes it plausible."""
    if horizon is None or horizon not in _DATE_SERIALS or horizon <= forecast.history.values.size:
        return ()
    date, unit = written((horizon - _SERIAL_OF_1970) * DAY), forecast.history.step.unit
    return (Note(RunNote.HORIZON_IS_DATE, count=horizon, detail=date, unit=unit, is_doubt=True),)


def beaten_by_naive(holdout: Holdout | None) -> list[Note]:
    """A doubt if the seasonal naive forecast did much better on the held-out periods."""
    error, naive = holdout.wape if holdout else (0, 0)
    is_beaten = error > max(_MUCH_WORSE * naive, naive + _LEAST_GAP)
    return [Note(RunNote.BEATEN, value=error, is_doubt=True)] if is_beaten else []


def poor_record(holdout: Holdout) -> list[Note]:
    """A doubt if an amount's past forecasts missed by much, or all missed the same way."""
    if (error := holdout.wape[0]) > _LARGE_ERROR:
        return [Note(RunNote.LARGE_ERROR, value=error, is_doubt=True)]
    biases = holdout.biases
    if biases.size < ORIGINS or not (biases.min() > _LARGE_BIAS or biases.max() < -_LARGE_BIAS):
        return []
    kind = RunNote.TOO_LOW if biases[0] > 0 else RunNote.TOO_HIGH
    extent = f"{abs(biases).min():.0%} to {abs(biases).max():.0%}"
    return [Note(kind, value=float(biases.mean()), count=biases.size, detail=extent, is_doubt=True)]


def series_doubts(forecast: DatedForecast, holdout: Holdout | None) -> list[Note]:
    """One series' doubts. A poor evaluation counts only if no other doubt accounts for it."""
    return [note for note in forecast.notes if note.is_doubt] or beaten_by_naive(holdout)
