"""How long the periods of a step are, and which of them a date stands for."""

from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.steps import (
    DAY,
    ClockStep,
    Integers,
    MonthStep,
    NumberedStep,
    OpenStep,
    Step,
    month_starts,
    months_of,
    to_moments,
)
from xlforecast.parsing.dates import to_serials
from xlforecast.parsing.numbering import Numbering

_DAYS = {"day": 1, "week": 7, "month": 365.25 / 12}
_CYCLE = 240
"""Periods that make up whole leap-year cycles of months, and whole weeks of five or six days."""


@dataclass(frozen=True)
class Periods:
    """The periods of one step."""

    step: Step

    @property
    def numbering(self) -> Numbering | None:
        """How the periods are numbered, if they have no calendar."""
        return self.step.numbering if isinstance(self.step, NumberedStep) else None

    @property
    def within_day(self) -> bool:
        """Whether the time of day is needed to tell one period from another."""
        if isinstance(self.step, ClockStep):
            return bool(self.step.length % DAY)
        return isinstance(self.step, OpenStep) and len(self.step.clock) > 1

    def length(self, periods: int) -> int:
        """The seconds in so many periods."""
        return int(np.diff(self.step.times(np.array([0, periods])))[0])

    def per(self, unit: str | None) -> float:
        """How many periods a day, a week or a month has on average. Among working days, a day is one."""
        if unit not in _DAYS or self.numbering or self.step.unit.endswith(unit):
            return 1.0
        return round(_DAYS[unit] * DAY * _CYCLE / self.length(_CYCLE), 6)

    def periods_in(self, seconds: int) -> int:
        """How many periods make up so long a time, or 0 if they do not fit it."""
        periods, fits = self.step.locate(self.step.times(np.array([0])) + seconds)
        return int(periods[0]) if fits[0] else 0

    @property
    def months(self) -> int:
        """How many calendar months a period is, or 0. If any, only the month of its date matters."""
        step = self.step
        return (
            step.length if isinstance(step, MonthStep) and len(step.days) == 1 and not self.numbering else 0
        )

    def whole(self, span: tuple[int, int]) -> tuple[int, int]:
        """A span of time, which is widened to whole months if the periods are months or longer."""
        if not self.months:
            return span
        start, stop = month_starts(months_of(np.array([span[0], span[1] - 1])) + np.arange(2)).tolist()
        return start, stop

    def containing(self, times: Integers) -> Integers:
        """The number of each time's period, even if an earlier file dated months by their other end."""
        near = self.step.locate(times)[0]
        return np.asarray(
            near + np.sign(months_of(times) - months_of(self.step.times(near))) * bool(self.months)
        )

    def extents(self, times: Integers) -> Array:
        """Two rows: the first and the last number that a sheet's cell may hold to mean each period."""
        months = months_of(times)
        if self.numbering:
            return np.array([months // 12 + 1970.0] * 2)
        ends = [month_starts(months), month_starts(months + 1) - DAY] if self.months else [times, times]
        # A time of day in a cell is a fraction, and is not exact.
        leeway = np.array([[-1e-6], [1e-6]]) * bool((times % DAY).any() and not self.months)
        return np.asarray((to_serials(to_moments(np.array(ends))) + leeway).round(7))
