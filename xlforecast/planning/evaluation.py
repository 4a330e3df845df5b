"""Rolling-origin evaluation: forecasts from several past origins, each scored on data that it did not see.

Each is made by the same call as the real forecast, with the same holidays, ignored dates and drivers.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate
from operator import add

import numpy as np

from xlforecast.core.arrays import Array, pad
from xlforecast.dated.forecasts import DatedForecast, Progress, Request, forecast_histories
from xlforecast.dated.histories import History
from xlforecast.dated.steps import Step
from xlforecast.planning.aggregates import Aggregate
from xlforecast.planning.series import Series, Window, window

ORIGINS = 4
_SHORTEST = 6
"""The fewest values that leave enough both to fit and to test."""
_USUAL_SHARE = 0.9
"""The origins suit the longest series that make up this share of the forecast. Shorter ones get their own."""
_MOST_MEMBERS, _MOST_OTHERS, _MOST_VALUES = 200, 10, 100_000
"""The most series to evaluate, inside and outside the total, and the most values. They bound the wait."""

Origins = tuple[int, ...]
"""How many periods each origin holds out, the earliest origin first."""


@dataclass(frozen=True, eq=False)
class Holdout:
    """Past forecasts, with a row for each origin and a column for each lead. Past the data there is NaN."""

    origins: Origins
    forecast: Array
    actual: Array
    scored: Array
    """Four such tables: actuals, errors, the naive's errors, and ones to count by. All are 0 in a period
    that was missing, ignored or set aside."""
    lag: int
    """The naive forecast repeats this many of the latest values."""

    def __add__(self, other: "Holdout") -> "Holdout":
        """The holdout of two series' total. They have the same origins."""
        sums = (self.forecast + other.forecast, self.actual + other.actual, self.scored + other.scored)
        return Holdout(self.origins, *sums, max(self.lag, other.lag))

    @property
    def wape(self) -> tuple[float, float]:
        """Σ|actual − forecast| ÷ Σ|actual|, and the same for the naive. NaN if every actual is 0."""
        actual, misses, naive_misses, _ = np.nansum(np.abs(self.scored), axis=(1, 2)).tolist()
        return (misses / actual, naive_misses / actual) if actual else (np.nan, np.nan)

    @property
    def biases(self) -> Array:
        """For each origin, Σ(actual − forecast) ÷ Σ|actual|; 0 if there is nothing to divide by."""
        actual, misses = np.nansum(np.abs(self.scored[0]), axis=1), np.nansum(self.scored[1], axis=1)
        return np.asarray(misses / np.where(actual > 0, actual, np.inf))

    @property
    def mae(self) -> tuple[float, float]:
        """The mean of |actual − forecast| for one series, and the same for the naive."""
        _, misses, naive_misses, count = np.nansum(np.abs(self.scored), axis=(1, 2)).tolist()
        return misses / count, naive_misses / count


@dataclass(frozen=True, eq=False)
class Evaluation:
    """How a run's method did in the past."""

    holdouts: Mapping[Series, Holdout]
    """For each series of the sample that is long enough."""
    total: Holdout | None
    in_total: tuple[Series, ...]
    """The series behind `total`. They share their origins."""


def sample_of(
    members: Sequence[Series], others: Sequence[Series], forecasts: Mapping[Series, DatedForecast]
) -> list[Series]:
    """The first of the series inside and outside the total, as far as the limits allow."""
    series = [*members[:_MOST_MEMBERS], *others[:_MOST_OTHERS]]
    before = accumulate((forecasts[each].history.values.size for each in series), initial=0)
    return [each for each, values in zip(series, before, strict=False) if values < _MOST_VALUES]


def _most_held(forecast: DatedForecast) -> int:
    """How many periods may be held out: up to half, leaving two seasons, or else a third."""
    size = forecast.history.values.size
    room = min(size // 2, size - 2 * forecast.season)
    return 0 if size < _SHORTEST else room if room >= ORIGINS else size // 3


def _origins(room: int, horizon: int) -> Origins:
    """A horizon apart if there is room, and otherwise closer, so that their forecasts overlap."""
    first = min(ORIGINS * horizon, room)
    spread = np.linspace(first, min(horizon, max(first // 2, 1)), ORIGINS).round().astype(int)
    return tuple(dict.fromkeys(spread.tolist())) if room else ()


def _with_origins(forecasts: Sequence[DatedForecast]) -> Iterator[tuple[DatedForecast, Origins]]:
    """Series with the same dates share their origins, so that they add up, apart from a few short ones."""
    groups: dict[Window, list[DatedForecast]] = {}
    for each in forecasts:
        groups.setdefault(window(each), []).append(each)
    for group in groups.values():
        group.sort(key=_most_held, reverse=True)
        sizes = np.cumsum([np.abs(each.forecast).sum() for each in group])
        usual = _most_held(group[sizes.searchsorted(_USUAL_SHARE * sizes[-1])]) or _most_held(group[0])
        yield from ((each, _origins(min(_most_held(each), usual), each.times.size)) for each in group)


def _training_set(history: History, held: int) -> History:
    """The history at an origin. A gap at its end repeats the last value, since the next must not be seen."""
    seen = history.head(history.values.size - held)
    if history.zeros or not seen.filled[-1]:
        return seen
    last = int(np.flatnonzero(~seen.filled)[-1])
    gap = np.arange(seen.values.size) > last
    return replace(seen, values=np.where(gap, seen.values[last], seen.values), filled=seen.filled & ~gap)


def _holdout(real: DatedForecast, origins: Origins, past: Sequence[DatedForecast]) -> Holdout | None:
    values, rows = real.history.values, []
    lag = real.season if real.season <= values.size - origins[0] else 1
    for held, made in zip(origins, past, strict=True):
        ahead = made.forecast.size
        actual, counts = values[-held:][:ahead], ~real.mended[-held:][:ahead]
        naive = np.resize(made.history.values[-lag:], ahead)
        scored = np.array([actual, actual - made.forecast, actual - naive, np.ones(ahead)]) * counts
        rows.append(
            [pad(each, after=past[0].times.size - ahead) for each in (made.forecast, actual, *scored)]
        )
    table = np.array(rows).swapaxes(0, 1)
    return Holdout(origins, table[0], table[1], table[2:], lag) if np.nansum(table[-1]) else None


def _holdouts(
    forecasts: Sequence[DatedForecast], request: Request, progress: Progress | None, workers: int
) -> dict[DatedForecast, Holdout]:
    """The holdout of each series that is long enough. `progress` counts in series."""
    origins = {each: held for each, held in _with_origins(forecasts) if held}
    # One call for each date of origin, or pooling would leak later values from one series to another.
    calls: dict[tuple[Step, int, int], list[tuple[DatedForecast, int]]] = {}
    for each, helds in origins.items():
        for held in helds:
            origin = (each.history.step, each.history.end - held, min(held, each.times.size))
            calls.setdefault(origin, []).append((each, held))
    made: dict[tuple[DatedForecast, int], DatedForecast] = {}
    done, jobs = 0, sum(map(len, origins.values()))
    for (_, _, horizon), members in calls.items():
        seen = [_training_set(each.history, held) for each, held in members]
        outcomes = forecast_histories(seen, replace(request, horizon=horizon), None, workers)
        made |= {
            key: each for key, each in zip(members, outcomes, strict=True) if isinstance(each, DatedForecast)
        }
        before, done = done, done + len(members)
        if progress:
            progress(len(forecasts) * done // jobs - len(forecasts) * before // jobs)
    return {
        each: holdout
        for each, helds in origins.items()
        if all((each, held) in made for held in helds)
        and (holdout := _holdout(each, helds, [made[each, held] for held in helds]))
    }


def evaluate(
    sample: Mapping[Series, Aggregate],
    added: Collection[Series],
    request: Request,
    progress: Progress | None,
    workers: int,
) -> Evaluation:
    """Evaluate each series, and the total of the largest set of those in `added` that share their origins."""
    found = _holdouts([each.first for each in sample.values()], request, progress, workers)
    holdouts = {series: found[each.first] for series, each in sample.items() if each.first in found}
    by_origins: dict[Origins, list[Series]] = {}
    for series in filter(frozenset(added).__contains__, holdouts):
        by_origins.setdefault(holdouts[series].origins, []).append(series)
    if not by_origins:
        return Evaluation(holdouts, None, ())
    chosen = max(by_origins.values(), key=lambda some: sum(sample[each].size for each in some))
    return Evaluation(holdouts, reduce(add, (holdouts[each] for each in chosen)), tuple(chosen))
