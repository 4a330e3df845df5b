"""The core's results as a Python user meets them: on the caller's rows, printable, and ready for pandas."""

from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from xlforecast import core
from xlforecast.api.rows import Rows
from xlforecast.core.arrays import Array, known_span, pad
from xlforecast.core.ceiling import capped
from xlforecast.core.notes import counted, sentences
from xlforecast.core.x13 import adjustment
from xlforecast.parsing.percentages import percentage_ceiling

_ENDS = 6
"""A long table is shown by this many rows at each end."""
_MOST_PARAMETERS = 6


def _figure(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"


def _cut(texts: list[str], most: int) -> list[str]:
    return texts if len(texts) <= most else [*texts[:most], "…"]


class _Shown:
    """A one-line repr, and a summary for `print` and for notebooks."""

    def _heading(self) -> list[str]:
        raise NotImplementedError

    def _table(self) -> tuple[Callable[[int], str], dict[str, Any]]:
        """How to label a row, and the columns."""
        raise NotImplementedError

    def _cells(self) -> list[list[str]]:
        label, columns = self._table()
        size = len(next(iter(columns.values())))
        shown = range(size) if size <= 2 * _ENDS else [*range(_ENDS), None, *range(size - _ENDS, size)]
        rows = [
            ["…"] * (len(columns) + 1)
            if at is None
            else [label(at), *(_figure(each[at]) for each in columns.values())]
            for at in shown
        ]
        return [["", *columns], *rows] if rows else []

    def __repr__(self) -> str:
        return f"<{self._heading()[0]}>"

    def __str__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join([*self._heading(), *("  ".join(map(str.rjust, row, widths)) for row in cells)])

    def _repr_html_(self) -> str:
        title, *more = map(escape, self._heading())
        rows = ""
        for at, row in enumerate(self._cells()):
            tag = "td" if at else "th"
            rows += "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        return f"<div><p>{'<br>'.join([f'<b>{title}</b>', *more])}</p><table>{rows}</table></div>"


def _arrays(result: object) -> dict[str, Array]:
    return {name: each for name, each in vars(result).items() if isinstance(each, np.ndarray)}


def as_frame(columns: dict[str, Any], index: Callable[[], Any]) -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_frame() needs pandas: pip install pandas") from None
    return pd.DataFrame(columns, index=index())


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(_Shown, core.Forecast):
    """A fitted method. `actual`, `fitted` and `errors` have a value for each of the caller's rows, in the
    caller's order. `forecast`, `lower` and `upper` start in the period after the last number."""

    rows: Rows | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, result: core.Forecast, rows: Rows) -> Self:
        """The core's result, on the caller's rows."""
        made, actual, fitted = object.__new__(cls), rows.to_rows(result.actual), rows.to_rows(result.fitted)
        vars(made).update(vars(result), actual=actual, fitted=fitted, rows=rows)  # It has been checked once.
        return made

    @classmethod
    def of_automatic(cls, result: core.Forecast, rows: Rows) -> Self:
        """The same for the automatic forecast, which keeps a Series named as a percentage within 100%."""
        return cls.of(capped(result, percentage_ceiling(result.actual, rows.name)), rows)

    def _history(self) -> tuple[Rows, int]:
        """The rows, and the period of the first forecast."""
        rows = self.rows or Rows(self.actual.size)
        return rows, known_span(rows.to_periods(self.actual))[1]

    def to_frame(self, level: float | None = None) -> Any:
        """A pandas frame, oldest first, of actual and fitted, then forecast, lower and upper.

        Its index carries the caller's dates on. `level` is the interval's, if not this forecast's own.
        """
        rows, origin = self._history()
        size = max(rows.size, origin + self.forecast.size)
        past = {"actual": self.actual, "fitted": self.fitted}
        future = dict(
            zip(("forecast", "lower", "upper"), (self.forecast, *self.interval(level)), strict=True)
        )
        columns = {name: pad(rows.to_periods(each), after=size - rows.size) for name, each in past.items()}
        columns |= {name: pad(each, origin, size - origin - each.size) for name, each in future.items()}
        return as_frame(columns, lambda: rows.labels(size))

    def _heading(self) -> list[str]:
        rows, origin = self._history()
        title = "Forecast" if rows.name is None else f"Forecast of {str(rows.name)[:40]}"
        title += f": {self.method}, {counted(self.forecast.size, 'period')} ahead"
        if self.forecast.size:
            title += (
                f" from {rows.place(origin)}: {'  '.join(_cut(list(map(_figure, self.forecast[:4])), 3))}"
            )
        named = [f"{name} {_figure(value)}" for name, value in self.parameters.items() if name != "Note"]
        notes = "; ".join(sentences(self.notes, rows.place)) or self.parameters.get("Note", "")
        return [
            title,
            *filter(None, ["; ".join(_cut(named, _MOST_PARAMETERS)), f"Note: {notes}" if notes else ""]),
        ]

    def _table(self) -> tuple[Callable[[int], str], dict[str, Any]]:
        (rows, origin), (lower, upper), level = self._history(), self.interval(), f"{100 * self.level:g}%"
        columns = {"forecast": self.forecast, f"lower {level}": lower, f"upper {level}": upper}
        return lambda lead: rows.place(origin + lead), columns


class Columns(_Shown):
    """For a dataclass of the core whose arrays have a value for each period."""

    # In a slot, so that `vars(result)` holds the columns alone.
    __slots__ = ("_rows",)

    @classmethod
    def of(cls, result: Any, rows: Rows) -> Self:
        """The core's result, on the caller's rows."""
        made = cls(**vars(result) | {name: rows.to_rows(each) for name, each in _arrays(result).items()})
        object.__setattr__(made, "_rows", rows)
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        rows, columns = self._in_order()
        return self.of, (SimpleNamespace(**vars(self) | columns), rows)

    def _in_order(self) -> tuple[Rows, dict[str, Array]]:
        columns = _arrays(self)
        rows = getattr(self, "_rows", Rows(next(iter(columns.values())).size))
        return rows, {name: rows.to_periods(each) for name, each in columns.items()}

    def to_frame(self) -> Any:
        """A pandas frame of the columns, oldest first, on the caller's index."""
        rows, columns = self._in_order()
        return as_frame(columns, lambda: rows.labels(rows.size))

    def _heading(self) -> list[str]:
        rows, columns = self._in_order()
        return [f"{type(self).__name__}: {counted(rows.size, 'period')} of {', '.join(columns)}"]

    def _table(self) -> tuple[Callable[[int], str], dict[str, Any]]:
        rows, columns = self._in_order()
        return rows.place, columns


class Decomposition(Columns, core.Decomposition):
    """The textbook's table, with a value in each column for each of the caller's rows."""


class STLDecomposition(Columns, core.STLDecomposition):
    """STL's parts, with a value in each column for each of the caller's rows."""


class X13Adjustment(Columns, adjustment.X13Adjustment):
    """X-13's parts, with a value in each column for each of the caller's rows, and its `model`."""


class Correlogram(_Shown, core.Correlogram):
    """Correlations from lag 1 up, each with the bound that chance alone stays within 95% of the time."""

    @classmethod
    def of(cls, result: core.Correlogram, _: Rows) -> Self:
        """The core's result."""
        return cls(**vars(result))

    def to_frame(self) -> Any:
        """A pandas frame with a row for each lag."""
        return as_frame(self._table()[1], lambda: self.lag.astype(int)).rename_axis("lag")

    def _heading(self) -> list[str]:
        significant = np.count_nonzero(self.significant)
        return [f"{type(self).__name__}: {counted(self.lag.size, 'lag')}, {significant:,} significant"]

    def _table(self) -> tuple[Callable[[int], str], dict[str, Any]]:
        columns = {name: each for name, each in vars(self).items() if name != "lag"}
        return lambda at: f"lag {at + 1}", columns | {"significant": self.significant}


class Autocorrelations(Correlogram, core.Autocorrelations):
    """A correlogram with Ljung and Box's test that all lags up to each one are zero."""
