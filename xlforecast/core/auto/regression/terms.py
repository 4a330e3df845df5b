"""The regressors of the automatic forecast: what is known of each row besides its value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.findings import Effect, Role
from xlforecast.core.drivers import Drivers

DAYS_IN_YEAR = 365.2425
_MOST_ROWS = 150_000
"""A longer series without dates gets no yearly terms, for speed."""
_BANDS = ((1, 2), (3, 8), (9, 26))
"""The year's harmonics, in bands that each have their own prior variance."""
_YEARS = {5: DAYS_IN_YEAR * 5 / 7, 6: DAYS_IN_YEAR * 6 / 7, 7: DAYS_IN_YEAR, 52: DAYS_IN_YEAR / 7}
"""By season length, the rows in a year."""
_STEPS_IN_DAY = (24, 48, 96, 144, 288)


@dataclass(frozen=True, eq=False)
class Term:
    """Columns whose coefficients have one prior variance, which is estimated. Rows run on into the future."""

    role: Role
    columns: Array
    name: str = ""
    part: str = ""
    """Terms of one role, name and part are a group, which is kept or dropped whole."""
    evidence_needed: float = 3.0
    """The log of the Bayes factor that the group needs to be kept."""


@dataclass(frozen=True, eq=False)
class Common:
    """What a series can borrow from the others in its table. All are logarithms."""

    average: Array
    """The other series' average."""
    effect: Array
    """The calendar's part in the table's average."""
    variance: Array
    covariance: Array
    """Of that effect in the future, as in `Effects`."""
    noise: float
    sizes: tuple[Effect, ...]

    def rows(self, which: Any) -> "Common":
        """For some of the rows."""
        average, effect, variance, covariance = (
            each[which] for each in (self.average, self.effect, self.variance, self.covariance)
        )
        return Common(average, effect, variance, covariance, self.noise, self.sizes)


@dataclass(frozen=True, eq=False)
class Predictors:
    """All that is known beside a series. Each array has the series' rows, and then the future's."""

    year: float = 0
    """The rows in a year, if a yearly pattern is to be looked for."""
    day: int = 0
    """The rows in a day, if there are several."""
    week: int = 7
    """The days in a week."""
    terms: tuple[Term, ...] = ()
    events: tuple[tuple[str, Mask], ...] = ()
    """Each holiday's name and rows."""
    anniversaries: NDArray[np.int64] | None = None
    """For daily data, a number for each day of the year. Each column is one guess at the leap years."""
    drivers: Drivers | None = None
    ignored: Mask | None = None
    common: Common | None = None
    growth: tuple[float, float] = (0.0, 0.0)
    """The table's usual rate of growth in a row, and how far the series' own is drawn towards it."""

    @property
    def size(self) -> int:
        """The rows, past and future, that there is something to regress on; otherwise 0."""
        if self.terms:
            return len(self.terms[0].columns)
        return len(self.drivers.values) if self.drivers else self.common.average.size if self.common else 0

    def rows(self, which: Any, share: float = 1) -> "Predictors":
        """For some of the rows, which are a `share` of those in any year."""

        def cut(array: Any) -> Any:
            return None if array is None else array[which]

        return Predictors(
            self.year * share,
            round(self.day * share),
            self.week,
            tuple(replace(term, columns=term.columns[which]) for term in self.terms),
            tuple((name, rows[which]) for name, rows in self.events),
            cut(self.anniversaries),
            self.drivers and self.drivers.rows(which),
            cut(self.ignored),
            self.common and self.common.rows(which),
            (self.growth[0] / share, self.growth[1]),
        )


def dummies(groups: NDArray[Any]) -> Array:
    """A column for each distinct number, which is 1 in its rows."""
    return np.asarray(groups[:, None] == np.unique(groups), dtype=np.float64)


def waves(cycles: Array, first: int, last: int) -> Array:
    """Fourier terms: the sine and cosine of 2πk × cycles for each harmonic k, the higher ones fainter."""
    harmonics = np.arange(first, last + 1)
    angles = 2 * np.pi * np.outer(cycles % 1, harmonics)
    return np.asarray(np.hstack([np.sin(angles), np.cos(angles)]) * np.tile(np.sqrt(first / harmonics), 2))


def year_terms(years: Array, *weeks: NDArray[Any]) -> tuple[Term, ...]:
    """A smooth pattern over time in `years`. Weekly data add an effect for each way of numbering `weeks`."""
    smooth = [Term(Role.YEAR, waves(years, *band)) for band in _BANDS]
    return (*smooth, *(Term(Role.YEAR, dummies(numbers)) for numbers in weeks))


def has_year(rows: int, year: float) -> bool:
    """Whether enough of a second year has been seen to test the first one's pattern on."""
    return year > 0 and rows >= 1.1 * year


def rows_in_year(period: int, predictors: Predictors) -> float:
    """From the dates, or else the season length, which is taken for a year unless it is a day or week."""
    return predictors.year or (period if period > 1 and not predictors.day else 0)


def without_dates(period: int, rows: int, horizon: int) -> Predictors:
    """What a season length says of the calendar: 7 is taken for days, 52 for weeks and 24 for hours."""
    if period in _STEPS_IN_DAY or period / 7 in _STEPS_IN_DAY:
        return Predictors(day=period if period in _STEPS_IN_DAY else period // 7)
    year = _YEARS.get({53: 52, 364: 7, 365: 7, 366: 7}.get(period, period), 0)
    if not has_year(rows, year) or rows + horizon > _MOST_ROWS:
        return Predictors(year)
    time = np.arange(rows + horizon)
    if year < 60:
        return Predictors(year, terms=year_terms(time / year, time % 52, (time % year).astype(np.int64)))
    week = (Term(Role.WEEK, dummies(time % 7)),) if period > 7 else ()
    leaps = ((time[:, None] + np.arange(4) / 4) % 365.25).astype(np.int64)
    days = np.column_stack([time % 365, leaps]) if year == DAYS_IN_YEAR else None
    return Predictors(year, terms=(*year_terms(time / year), *week), anniversaries=days)
