"""The spreadsheet functions that the kit can work out, so that a formula is saved with its value."""

import datetime as dt
import math
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import numpy as np

from xlforecast.core.distributions import critical_value
from xlforecast.core.numerics import special


@dataclass(frozen=True)
class Error:
    """An error value, such as #N/A."""

    code: str


Result = float | str | bool | Error | None
Area = list[list[Result]]

PREFIXED = frozenset(["T.INV.2T", "T.DIST.2T", "VAR.S", "VAR.P", "NORM.S.INV"])
"""Functions newer than Excel 2007, which a file must spell with _xlfn. in front."""
SEE_ERRORS = frozenset(["IFERROR", "ISERROR", "ISNUMBER", "COUNT", "COUNTIF", "INDEX", "ROWS"])
"""Any other function passes on the first error among its arguments."""


def flat(*arguments: Result | Area) -> list[Result]:
    """Every cell of the arguments, in order."""
    return [
        cell for each in arguments for row in (each if isinstance(each, list) else [[each]]) for cell in row
    ]


def as_text(value: Result) -> str:
    """A value as & joins it."""
    return f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)


def _numbers(*arguments: Result | Area) -> list[float]:
    return [cell for cell in flat(*arguments) if isinstance(cell, float)]


def _round(number: float, digits: float) -> float:
    """Halves go away from zero, and a number is taken to 15 digits, as in a spreadsheet."""
    return float(Decimal(f"{number:.15g}").quantize(Decimal(10) ** -int(digits), ROUND_HALF_UP)) + 0.0


def _index(area: Area, row: float, column: float | None = None) -> Result | Area:
    if column is None:
        return flat(area)[int(row) - 1]
    return area[int(row) - 1][int(column) - 1] if row else [[cells[int(column) - 1]] for cells in area]


def _where(tested: Area, wanted: Result, taken: Area) -> list[float]:
    """The numbers beside the cells that equal `wanted`, or that pass a test such as ">=5"."""
    pairs: Iterable[tuple[Any, Result]] = zip(flat(tested), flat(taken), strict=True)
    if isinstance(wanted, str) and wanted.startswith(">="):
        return _numbers(*(cell for test, cell in pairs if test >= float(wanted[2:])))
    return _numbers(*(cell for test, cell in pairs if test == wanted))


def _sumproduct(*areas: Area) -> float:
    rows = zip(*map(flat, areas), strict=True)
    return math.fsum(math.prod(cell if isinstance(cell, float) else 0.0 for cell in row) for row in rows)


def _linest(known_y: Area, known_x: Area, constant: bool = True, _statistics: bool = False) -> Area:
    """The first three rows of LINEST: coefficients (last column first), their errors, then R² and S."""
    y, x = np.array(flat(known_y), dtype=float), np.array(known_x, dtype=float)[:, ::-1]
    design = np.column_stack([x, np.ones(y.size)]) if constant else x
    sizes = np.linalg.norm(design, axis=0) + 1e-300  # Or t² would swamp the constant in a long series.
    inverse = np.linalg.pinv(design / sizes) / sizes[:, None]
    coefficients = inverse @ y
    squares = float(np.sum((y - design @ coefficients) ** 2))
    s = math.sqrt(squares / max(y.size - design.shape[1], 1))
    total = float(np.sum((y - y.mean() * constant) ** 2))
    explained = 1 - squares / total if total else 1.0
    return [coefficients.tolist(), (s * np.linalg.norm(inverse, axis=1)).tolist(), [explained, s]]


def _trend(known_y: Area, known_x: Area, new_x: Area) -> float:
    *slopes, intercept = _numbers(_linest(known_y, known_x)[:1])
    return intercept + float(np.dot(slopes[::-1], _numbers(new_x)))


def _two_tailed_p(t: float, freedom: float) -> float:
    return float(2 * special("stdtr")(freedom, -t))


def _line(known_y: Area, known_x: Area) -> Any:
    return statistics.linear_regression(_numbers(known_x), _numbers(known_y))


def _squared_deviations(*arguments: Area) -> float:
    numbers = _numbers(*arguments)
    return statistics.pvariance(numbers) * len(numbers)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": abs,
    "AVERAGE": lambda *cells: statistics.fmean(_numbers(*cells)),
    "AVERAGEIF": lambda tested, wanted, taken: statistics.fmean(_where(tested, wanted, taken)),
    "CORREL": lambda one, other: statistics.correlation(_numbers(one), _numbers(other)),
    "COUNT": lambda *cells: len(_numbers(*cells)),
    "COUNTIF": lambda area, wanted: flat(area).count(wanted),
    "DEVSQ": _squared_deviations,
    "EXP": math.exp,
    "FIXED": lambda number, digits, _no_commas: f"{_round(number, digits):.{int(digits)}f}",
    "IFERROR": lambda value, other: other if isinstance(value, Error) else value,
    "INDEX": _index,
    "INTERCEPT": lambda y, x: _line(y, x).intercept,
    "ISERROR": lambda value: isinstance(value, Error),
    "ISNUMBER": lambda value: isinstance(value, float),
    "LEFT": lambda text, count: as_text(text)[: int(count)],
    "LINEST": _linest,
    "LN": math.log,
    "MATCH": lambda wanted, area, _exact: flat(area).index(wanted) + 1,
    "MAX": lambda *cells: max(_numbers(*cells), default=0),
    "MEDIAN": lambda *cells: statistics.median(_numbers(*cells)),
    "MIN": lambda *cells: min(_numbers(*cells), default=0),
    "NORM.S.INV": statistics.NormalDist().inv_cdf,
    "OR": lambda *tests: any(tests),
    "PI": lambda: math.pi,
    "ROUND": _round,
    "ROWS": len,
    "SIN": math.sin,
    "SLOPE": lambda y, x: _line(y, x).slope,
    "SQRT": math.sqrt,
    "SUM": lambda *cells: math.fsum(_numbers(*cells)),
    "SUMIF": lambda tested, wanted, taken: math.fsum(_where(tested, wanted, taken)),
    "SUMPRODUCT": _sumproduct,
    "SUMSQ": lambda *cells: math.fsum(number**2 for number in _numbers(*cells)),
    "SUMXMY2": lambda one, other: math.dist(_numbers(one), _numbers(other)) ** 2,
    "T.DIST.2T": _two_tailed_p,
    "T.INV.2T": lambda chance, freedom: critical_value(1 - chance, freedom),
    "TODAY": lambda: (dt.date.today() - dt.date(1899, 12, 30)).days,
    "TREND": _trend,
    "VAR.P": lambda *cells: statistics.pvariance(_numbers(*cells)),
    "VAR.S": lambda *cells: statistics.variance(_numbers(*cells)),
}
