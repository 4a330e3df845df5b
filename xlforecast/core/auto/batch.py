"""The entry points for series without dates."""

from collections.abc import Callable, Sequence
from functools import partial

from numpy.typing import ArrayLike

from xlforecast.core.auto.masking import mask
from xlforecast.core.auto.pipeline import run
from xlforecast.core.checks import check_horizon, check_level, whole_number
from xlforecast.core.errors import InputError
from xlforecast.core.forecast import Forecast


def autoforecast_many(
    series: Sequence[ArrayLike],
    period: int | None = None,
    horizon: int = 1,
    *,
    level: float = 0.95,
    progress: Callable[[int], None] | None = None,
) -> list[Forecast | InputError]:
    """Forecast many series, each exactly as it would be alone. One that fails gives its error in place.

    A bad `period`, `horizon` or `level` raises `InputError`.

    Args:
        progress: Is told how many more series are done.

    Example:
        >>> import xlforecast as xf
        >>> [each.forecast.round(2).tolist() for each in xf.autoforecast_many([[1, 2, 3, 4], [5, 5, 5]])]
        [[5.0], [5.0]]
    """
    period = None if period is None else whole_number("period", period, 1)
    results: dict[int, Forecast | InputError] = {}
    horizon, level = check_horizon(horizon), check_level(level)
    for index, outcome in run((partial(mask, each, period, horizon) for each in series), level):
        results[index] = outcome if isinstance(outcome, InputError) else outcome.result
        if progress:
            progress(1)
    return [results[index] for index in range(len(results))]


def autoforecast(
    values: ArrayLike, period: int | None = None, horizon: int = 1, *, level: float = 0.95
) -> Forecast:
    """A weighted average of damped-trend and Theta models, on the values and on their logarithms.

    `period` is detected if it is left out. docs/autoforecast.md describes the method.

    Example:
        >>> import xlforecast as xf
        >>> xf.autoforecast([10, 20, 30, 15] * 5, period=4, horizon=4).forecast.round().tolist()
        [10.0, 20.0, 30.0, 15.0]
    """
    (outcome,) = autoforecast_many([values], period, horizon, level=level)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome
