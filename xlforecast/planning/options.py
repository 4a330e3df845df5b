"""What the user can say about a run."""

from dataclasses import dataclass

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

    def __post_init__(self) -> None:
        self.request()

    def request(self) -> Request:
        """The options that say what to forecast."""
        return Request(self.horizon, self.level, self.period, self.holidays, self.ignore)
