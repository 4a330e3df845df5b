"""A series' seasonal profiles, with names for their positions and in words."""

from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.dated.steps import WEEKDAY_NAMES
from xlforecast.planning.seasons import Cycle, SeasonalProfile, seasonal_profiles
from xlforecast.report.workbook.number_formats import Figures, figures
from xlforecast.report.workbook.period_labels import MONTHS
from xlforecast.report.workbook.report import ReportedSeries


@dataclass(frozen=True, eq=False)
class SeasonalPattern:
    """How far each place in a cycle lies above or below the average, in the calendar's order."""

    place: str
    """What the places are, such as "Month"."""
    names: list[str]
    sizes: Array
    figures: Figures

    @property
    def words(self) -> str:
        """Such as "Highest in Dec (+24%), lowest in Feb (-9%)"."""
        ends = (self.sizes.argmax(), self.sizes.argmin())
        high, low = (f"{self.names[at]} ({self.figures.words(self.sizes[at], '+')})" for at in ends)
        on = {"Time": "at", "Day": "on", "Date": "around"}.get(self.place, "in")
        return f"Highest {on} {high}, lowest {on} {low}"


def _named(profile: SeasonalProfile, series: ReportedSeries) -> SeasonalPattern:
    if profile.cycle is Cycle.SEASON:
        place, names, first = series.labels.places(profile.positions, profile.positions.size)
    else:
        place, known = ("Day", WEEKDAY_NAMES) if profile.cycle is Cycle.WEEKDAY else ("Month", MONTHS)
        names, first = [known[at] for at in profile.positions], 0
    shown = figures([10 * np.ptp(profile.sizes)], is_percent=profile.is_share or series.is_percent)
    return SeasonalPattern(place, names[first:] + names[:first], np.roll(profile.sizes, -first), shown)


def seasonal_patterns(series: ReportedSeries) -> list[SeasonalPattern]:
    """The series' profiles, shortest first."""
    return [_named(each, series) for each in seasonal_profiles(series)]
