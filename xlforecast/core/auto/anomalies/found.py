"""What the search for anomalies found, and how to take it out of a series. Rows count from 0."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.anomalies.features import Feature


class Shock(NamedTuple):
    """A passing dip or surge in the rows from `start` up to `stop`. Its depth is in the search's units."""

    start: int
    stop: int
    depth: float


class LevelChange(NamedTuple):
    """The level moves in the rows from `start` up to `stop`, and stays. Its size is a share or a log."""

    start: int
    stop: int
    size: float


@dataclass(frozen=True, eq=False)
class Anomalies:
    outliers: tuple[int, ...] = ()
    shocks: tuple[Shock, ...] = ()
    changes: tuple[LevelChange, ...] = ()
    unsettled: Mask | bool = False
    """The rows in which the level was on its way to a new one."""
    scale: Array | float = 1.0
    offset: Array | float = 0.0
    """A row's value × scale + offset is what it would have been at the latest level."""
    yearly: tuple[Feature, ...] = ()
    """Sharp peaks and dips that come back each year, and so are no anomalies."""
    yearly_factors: Array | float = 1.0
    """What those multiply each row by."""
    lacks_year: bool = False
    """Whether the breaks account for all that looked like a yearly pattern."""
    is_erratic: bool = False
    """Whether the history is too broken to be mended. Nothing is then moved or set aside."""
    disruptions: int = 0
    """How many large breaks there were."""

    def season(self, period: int, year: float) -> int:
        """The season length to model: 1, if the season is the year and the breaks have accounted for it."""
        return 1 if self.lacks_year and period > year / 2 else period

    def blank(self, size: int) -> Mask:
        """The rows that are set aside."""
        blank = np.zeros(size, dtype=bool) | self.unsettled
        blank[list(self.outliers)] = True
        for shock in self.shocks:
            blank[shock.start : shock.stop] = True
        return blank

    def moved(self, series: Array) -> Array:
        """Every row at the latest level."""
        return series * self.scale + self.offset

    def moved_back(self, series: Array) -> Array:
        """Each row at the level of its own time."""
        return (series - self.offset) / self.scale if self.changes else series

    def mended(self, series: Array) -> Array:
        """At the latest level, and without the rows that are set aside."""
        if not (self.outliers or self.shocks or self.changes):
            return series
        return np.where(self.blank(series.size), np.nan, self.moved(series))
