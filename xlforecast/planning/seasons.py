"""Seasonal profiles: which quarters, months, days or hours have lately been high, and which low."""

from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.findings import EffectKind, Role
from xlforecast.core.decomposition import seasidx
from xlforecast.core.errors import InputError
from xlforecast.dated.steps import WEEK, WEEKDAY_NAMES, Integers, months_of
from xlforecast.planning.aggregates import Aggregate
from xlforecast.planning.periods import Periods

_LONGEST_SEASON = 1500
_RECENT_YEARS, _RECENT_DAYS = 5, 56
"""How many of the latest cycles a profile describes: days for data within the day, and otherwise years."""


class Cycle(Enum):
    """What a profile's positions are."""

    SEASON = auto()
    """The times of the forecast's first season."""
    WEEKDAY = auto()
    """Days of the week, with 0 for Monday."""
    MONTH = auto()
    """Months, with 0 for January."""


@dataclass(frozen=True, eq=False)
class SeasonalProfile:
    """How far each position in a cycle lies above or below the average."""

    cycle: Cycle
    positions: Integers
    sizes: Array
    is_share: bool
    """Whether the sizes are shares of the average, and not amounts."""


def _indices(values: Array, season: int, is_level: bool) -> tuple[Array, bool]:
    """Classical seasonal indices for the periods that follow the values, and whether they are shares."""
    is_share = bool(np.nanmin(values) >= 0 and not is_level)
    are_ratios = is_share and np.nanmin(values) > 0
    indices = seasidx(values, season, model="multiplicative" if are_ratios else "additive")
    sizes = indices - 1 if are_ratios else indices / (np.nanmean(values) or 1) if is_share else indices
    return np.roll(sizes, -values.size), is_share


def _by_season(series: Aggregate, season: int) -> SeasonalProfile:
    history = series.first.history
    recent = series.actual[-season * (_RECENT_DAYS if Periods(history.step).within_day else _RECENT_YEARS) :]
    return SeasonalProfile(Cycle.SEASON, history.future(season), *_indices(recent, season, series.is_level))


def _by_weekday(series: Aggregate) -> list[SeasonalProfile]:
    """The weekdays' effects, if the data are daily or finer."""
    if not (days := [each for each in series.effects if each.kind is EffectKind.WEEKDAY]):
        return []
    positions = np.array([WEEKDAY_NAMES.index(each.name) for each in days])
    return [
        SeasonalProfile(Cycle.WEEKDAY, positions, np.array([each.size for each in days]), days[0].is_share)
    ]


def _by_month(series: Aggregate) -> SeasonalProfile:
    """The yearly pattern in daily or finer data, from the average of each month."""
    history, values = series.first.history, series.actual
    months = months_of(history.step.times(np.arange(history.end - values.size, history.end)))
    means = np.bincount(months - months[0], values) / np.bincount(months - months[0]).clip(1)
    sizes, is_share = _indices(means[-12 * _RECENT_YEARS :], 12, series.is_level)
    return SeasonalProfile(Cycle.MONTH, np.arange(12), np.roll(sizes, months[-1] + 1), is_share)


def is_seasonal(series: Aggregate) -> bool:
    """Whether the forecast has a season, or at least a quarter of a sum does."""
    has = [each.pattern.seasonal for each in series.members]
    sizes = np.array([np.abs(each.forecast).sum() for each in series.members])
    return any(has) and bool(sizes[has].sum() >= sizes.sum() / 4)


def seasonal_profiles(series: Aggregate) -> list[SeasonalProfile]:
    """The patterns that the forecast uses and the history is long enough to show, shortest first."""
    if not is_seasonal(series):
        return []
    season, weekdays, profiles = series.first.season, _by_weekday(series), []
    is_week = season == Periods(series.first.history.step).periods_in(WEEK)
    with suppress(InputError):  # There are not two whole cycles.
        if 1 < season <= _LONGEST_SEASON and not (weekdays and is_week):
            profiles.append(_by_season(series, season))
        profiles += weekdays
        if weekdays and any(Role.YEAR in each.pattern.roles for each in series.members):
            profiles.append(_by_month(series))
    return [each for each in profiles if np.ptp(each.sizes) > 0]
