"""One series of a run."""

from dataclasses import dataclass

from xlforecast.core.errors import InputError
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.steps import Step
from xlforecast.parsing.keys import Key

Window = tuple[Step, int, int]
"""The periods that a forecast covers: their step, the number of the first, and how many there are."""


@dataclass(frozen=True, eq=False)
class Series:
    """A series with its forecast, or with the reason why it has none."""

    name: Key
    """The key as one label, such as "Tea / North". It is for showing: match and group by `key`."""
    key: tuple[Key, ...]
    """A cell for each key column. With several columns of values, the last is its column's title."""
    outcome: DatedForecast | InputError
    parts: tuple[tuple["Series", int], ...] = ()
    """If it is derived, as gross profit is: the series that it is a sum of, each with its sign."""


def window(forecast: DatedForecast) -> Window:
    """Forecasts with the same window can be added up period by period."""
    return forecast.history.step, forecast.history.end, forecast.times.size
