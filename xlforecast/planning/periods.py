"""How long the periods of a step are."""

from dataclasses import dataclass

import numpy as np

from xlforecast.dated.steps import DAY, ClockStep, NumberedStep, OpenStep, Step
from xlforecast.parsing.numbering import Numbering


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

    def periods_in(self, seconds: int) -> int:
        """How many periods make up so long a time, or 0 if they do not fit it."""
        periods, fits = self.step.locate(self.step.times(np.array([0])) + seconds)
        return int(periods[0]) if fits[0] else 0
