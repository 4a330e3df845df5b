"""A series' seasonal patterns: which quarters, months, days or hours have lately been high, and which low."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.findings import EffectKind, Role
from xlforecast.core.decomposition import seasidx
from xlforecast.core.errors import InputError
from xlforecast.dated.steps import WEEK, months_of
from xlforecast.report.workbook.number_formats import Figures, figures
from xlforecast.report.workbook.period_labels import MONTHS
from xlforecast.report.workbook.report import ReportedSeries

_LONGEST = 1500
_RECENT_YEARS, _RECENT_DAYS = 5, 56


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


def _pattern(
    series: ReportedSeries, values: Array, place: str, names: list[str], first: int
) -> SeasonalPattern:
    """SEASIDX's indices for values that are followed by the places in `names`. An amount's are shares."""
    season, is_share = len(names), bool(np.nanmin(values) >= 0 and not series.is_level)
    order, ratios = np.roll(np.arange(season), -first), is_share and np.nanmin(values) > 0
    indices = seasidx(values, season, model="multiplicative" if ratios else "additive")
    sizes = indices - 1 if ratios else indices / (np.nanmean(values) or 1) if is_share else indices
    shown = figures([10 * np.ptp(sizes)], is_percent=is_share or series.is_percent)
    return SeasonalPattern(place, [names[at] for at in order], sizes[(values.size + order) % season], shown)


def _by_season(series: ReportedSeries, season: int) -> SeasonalPattern:
    recent = series.actual[-season * (_RECENT_DAYS if series.labels.within_day else _RECENT_YEARS) :]
    return _pattern(series, recent, *series.labels.places(series.first.history.future(season), season))


def _by_weekday(series: ReportedSeries) -> list[SeasonalPattern]:
    """The weekdays' effects, if the data are days or less."""
    days = [each for each in series.effects if each.kind is EffectKind.WEEKDAY]
    if not days:
        return []
    sizes = np.array([each.size for each in days])
    shown = figures([10 * np.ptp(sizes)], is_percent=days[0].is_share)
    return [SeasonalPattern("Day", [each.name for each in days], sizes, shown)]


def _by_month(series: ReportedSeries) -> SeasonalPattern:
    """The yearly pattern in days or hours, from the average of each month."""
    history, values = series.first.history, series.actual
    months = months_of(history.step.times(np.arange(history.end - values.size, history.end)))
    means = np.bincount(months - months[0], values) / np.bincount(months - months[0]).clip(1)
    names = [MONTHS[(months[-1] + 1 + at) % 12] for at in range(12)]
    return _pattern(series, means[-12 * _RECENT_YEARS :], "Month", names, names.index("Jan"))


def is_seasonal(series: ReportedSeries) -> bool:
    """Whether the forecast has a season, or a quarter of a total does."""
    has = [each.pattern.seasonal for each in series.members]
    sizes = np.array([np.abs(each.forecast).sum() for each in series.members])
    return any(has) and bool(sizes[has].sum() >= sizes.sum() / 4)


def seasonal_patterns(series: ReportedSeries) -> list[SeasonalPattern]:
    """The patterns that the forecast uses and the history is long enough to show, shortest first."""
    season, labels, patterns = series.first.season, series.labels, []
    if not is_seasonal(series):
        return []
    weekdays = _by_weekday(series)
    has_year = any(Role.YEAR in each.pattern.roles for each in series.members)
    with suppress(InputError):  # There are not two whole cycles.
        if 1 < season <= _LONGEST and not (weekdays and season == labels.periods_in(WEEK)):
            patterns.append(_by_season(series, season))
        patterns += weekdays
        if weekdays and has_year:
            patterns.append(_by_month(series))
    return [each for each in patterns if np.ptp(each.sizes) > 0]
