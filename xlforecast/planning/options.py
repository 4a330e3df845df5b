"""What the user can say about a run."""

from dataclasses import dataclass

from xlforecast.core.errors import InputError
from xlforecast.core.limits import MAX_HORIZON
from xlforecast.dated.forecasts import Request, Span
from xlforecast.dated.holidays import Holidays


@dataclass(frozen=True)
class RunOptions:
    """The data settle whatever is None. A bad horizon, level or period is refused at once."""

    horizon: int | None = None
    level: float = 0.95
    period: int | None = None
    aggregate: str | None = None
    fill: str | None = None
    step: str | None = None
    """The step to roll the rows up to: day, week, month or quarter."""
    holidays: Holidays | None = None
    ignore: tuple[Span, ...] = ()
    as_given: bool = False
    """Whether the dates must have a step already, as in a formula. If not, transactions are rolled up."""
    workers: int = 1
    """How many processes may share the forecasting."""

    year_starts: int | None = None
    """The financial year's first month, if the user gave one. Even January then asks for a landing."""
    lead_time: float | None = None
    """Periods from an order to its delivery, for every series."""
    service: float = 0.95
    """The chance of not running out during a lead time. 95 means the same."""

    def __post_init__(self) -> None:
        self.request()
        if not (0 < self.service < 1 or 10 <= self.service < 100):
            raise InputError(f"service is {self.service:g}: enter a chance below 100%, such as 0.95 or 95")
        object.__setattr__(self, "service", self.service / 100 if self.service > 1 else self.service)
        if not 0 <= (self.lead_time or 0) <= MAX_HORIZON:
            raise InputError(f"the lead time is {self.lead_time:g}: enter 0 to {MAX_HORIZON:,} periods")

    def request(self) -> Request:
        """The options that say what to forecast."""
        return Request(self.horizon, self.level, self.period, self.holidays, self.ignore)
