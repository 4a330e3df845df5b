"""Which past periods a forecast is compared with: the same ones a year earlier, if the history has them."""

import math
from dataclasses import dataclass

import numpy as np

from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.steps import DAY, WEEK, Integers, MonthStep, RetailStep, Step, month_starts, months_of
from xlforecast.parsing.numbering import YEARS
from xlforecast.planning.periods import Periods


@dataclass(frozen=True, eq=False)
class Comparison:
    """The past periods that stand against a forecast's first year, or all of a shorter one."""

    edges: Integers
    """For each lead and one more, how many periods before the forecast its counterpart starts."""
    lag: int | None
    """How many periods back they all lie, or None if they are the same dates a year earlier."""

    @property
    def leads(self) -> int:
        """How many of the forecast's periods are compared."""
        return self.edges.size - 1


def _same_dates_last_year(step: Step, end: int, horizon: int) -> Integers:
    """Edges by the calendar, so that a month of days is compared with that month as the books have it."""
    times = step.times(np.arange(end, end + horizon + 1))
    months = months_of(times)
    earlier = np.minimum(month_starts(months - 12) + times - month_starts(months), month_starts(months - 11))
    reach = Periods(step).periods_in(53 * WEEK)
    past = step.times(np.arange(end - reach, end + 1))
    return np.asarray(reach - past.searchsorted(earlier[earlier <= past[-1]]))


def comparison(forecast: DatedForecast, longest: int) -> Comparison:
    """For forecasts with the dates of this one, whose longest history has so many periods."""
    step, end, horizon = forecast.history.step, forecast.history.end, forecast.times.size
    periods, cycle = Periods(step), forecast.season
    if periods.numbering not in (None, YEARS):
        year = cycle if cycle > 1 else 0
    elif isinstance(step, MonthStep | RetailStep):
        year = step.season
    else:
        year, week = (periods.periods_in(weeks * WEEK) for weeks in (52, 1))
        cycle = week if 0 < week <= longest else cycle
        if week > 1 and year <= longest and periods.length(horizon) > 31 * DAY:
            if (edges := _same_dates_last_year(step, end, horizon))[0] <= longest:
                return Comparison(edges, None)
        elif periods.within_day:
            year = 0
    leads = min(horizon, year or horizon)
    lags = (year, cycle * math.ceil(leads / cycle), leads)
    lag = next((lag for lag in lags if leads <= lag <= longest), leads)
    return Comparison(lag - np.arange(leads + 1), lag)
