"""Reorder points: the quantile of demand over a lead time, at a cycle service level."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlforecast.core.errors import InputError
from xlforecast.core.limits import MAX_HORIZON
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.planning.tables import Run
from xlforecast.planning.totals import weighted_sum


class Stock(NamedTuple):
    """One series' figures. The safety stock is the reorder point less the demand."""

    demand: float
    safety_stock: float
    reorder_point: float


def _problem(lead: float) -> str:
    if math.isnan(lead):
        return "it has no lead time: enter one"
    is_usable = 0 <= lead <= MAX_HORIZON
    return "" if is_usable else f"the lead time is {lead:g}: enter 0 to {MAX_HORIZON:,} periods"


def longest_lead(leads: Sequence[float]) -> int:
    """The horizon that all the usable lead times need."""
    return max([1, *(math.ceil(lead) for lead in leads if not _problem(lead))])


def _stock(forecast: DatedForecast | InputError, lead: float, service: float) -> Stock | InputError:
    if isinstance(forecast, InputError):
        return forecast
    if problem := _problem(lead):
        return InputError(problem)
    if forecast.history.is_level:
        return InputError("its title is a level's, such as a price or the stock on hand: give the demand")
    demand = weighted_sum([forecast], np.minimum(lead - np.arange(math.ceil(lead)), 1))
    point = demand.calibrated.quantile(service) if lead else 0.0
    return Stock(demand.forecast, point - demand.forecast, point)


def reorder_points(run: Run, leads: Sequence[float]) -> list[Stock | InputError]:
    """For each series and its lead time in periods: its figures, or why it has none."""
    series = run.reaching(longest_lead(leads)).series
    return [_stock(each.outcome, lead, run.options.service) for each, lead in zip(series, leads, strict=True)]
