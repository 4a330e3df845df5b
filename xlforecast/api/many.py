"""Many series at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Concatenate, Protocol

import numpy as np

from xlforecast import core
from xlforecast.api.labels import index_of, time_index
from xlforecast.api.results import Forecast
from xlforecast.api.rows import Rows, read_series, warn
from xlforecast.api.series import Options, published
from xlforecast.core.arrays import Array
from xlforecast.core.errors import InputError


class Forecasts(list[Forecast | InputError]):
    """A forecast for each series, or the error that stopped it, in the order given."""

    names: Sequence[Any] = ()
    """The series' column names, keys or places, so that `dict(zip(result.names, result))` finds each."""

    def to_frame(self, level: float | None = None) -> Any:
        """Every forecast's `to_frame()`, one below another, with the series' name first in the index."""
        import pandas as pd

        named = list(zip(self.names, self, strict=True))
        failed = [f"{name}: {each}" for name, each in named if isinstance(each, InputError)]
        if len(failed) == len(named):
            raise InputError(f"no series has a forecast to show. {''.join(failed[:1])}".rstrip())
        if failed:
            warn(f"{len(failed):,} of the series failed, and the frame leaves them out. {failed[0]}")
        done = [(name, each.to_frame(level)) for name, each in named if isinstance(each, Forecast)]
        frame = pd.concat([each for _, each in done], keys=[name for name, _ in done])
        return frame.rename_axis(["series", *frame.index.names[1:]])


def _named(series: Any) -> list[tuple[Any, Any]]:
    if hasattr(series, "columns") and index_of(series) is not None:
        import pandas as pd

        for name, column in series.items():
            title = f'the column "{str(name)[:40]}"'
            if column.dtype.kind not in "iufb" and time_index(title, pd.Index(column.dropna())) is not None:
                raise InputError(f"{title} holds dates: make it the index, with frame.set_index(column)")
        return list(series.items())
    if hasattr(series, "ngroups"):
        return list(series)
    if isinstance(series, Mapping):
        return list(series.items())
    named = list(series.items() if index_of(series) is not None else enumerate(series))
    if named and all(np.isscalar(each) for _, each in named):
        raise InputError("series is not a frame, or a list or dict of series: for one, use autoforecast")
    return named


class ManyCall(Protocol[Options]):
    """A function of many series and its own options."""

    def __call__(self, series: Iterable[Any], *args: Options.args, **kwargs: Options.kwargs) -> Forecasts: ...


def for_many(
    method: Callable[Concatenate[Sequence[Array], Options], Sequence[core.Forecast | InputError]],
) -> ManyCall[Options]:
    """As `on_series`, for a method that takes a batch. A series that cannot be read gives its error."""

    def call(series: Iterable[Any], *args: Options.args, **kwargs: Options.kwargs) -> Forecasts:
        named = _named(series)
        read: list[tuple[Array, Rows | InputError]] = []
        for _, each in named:
            try:
                read.append(read_series("values", each))
            except InputError as error:
                read.append((np.empty(0), error))  # It keeps its place, and counts towards `progress`.
        results = Forecasts()
        results.names = [name for name, _ in named]
        for (_, rows), found in zip(read, method([each for each, _ in read], *args, **kwargs), strict=True):
            if isinstance(rows, InputError):
                results.append(rows)
            else:
                results.append(
                    rows.located(found)
                    if isinstance(found, InputError)
                    else Forecast.of_automatic(found, rows)
                )
        return results

    return published(call, method)
