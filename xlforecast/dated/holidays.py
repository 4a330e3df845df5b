"""Public holidays, from the `holidays` package, and the user's own events."""

import datetime as dt
import difflib
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from xlforecast.core.errors import InputError
from xlforecast.parsing.date_words import plain

_UNIX_DAY = dt.date(1970, 1, 1).toordinal()
_BRACKETS = re.compile(r"\s*\([^)]*\)")
_EASTER = re.compile("Easter|Good Friday")
_IMMOVABLE = ("Christmas Day", "New Year's Day")
"""Feasts that are kept on their date, even in a year when the day off moves."""
WEEKEND = (5, 6)
"""Saturday and Sunday, where no calendar says otherwise."""


class Event(NamedTuple):
    """One day of a holiday or event."""

    day: int
    """Counted from 1 January 1970."""
    name: str
    is_public: bool = False
    is_observed: bool = False
    """Whether it is a day off in place of one that fell at the weekend."""


class Region(NamedTuple):
    """A country's code, and perhaps that of a part of it."""

    country: str
    part: str | None = None

    def __str__(self) -> str:
        return f"{self.country}-{self.part}" if self.part else self.country


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text))


def _nearest(text: str, codes: dict[str, str], prefix: str = "") -> str:
    """The codes whose own spelling or name is most like a text."""
    close = difflib.get_close_matches(_letters(text)[:40], codes, n=12, cutoff=0)
    *first, last = (f"{prefix}{code}" for code in list(dict.fromkeys(codes[each] for each in close))[:4])
    return f"{', '.join(first)} or {last}" if first else last


def _countries() -> dict[str, str]:
    """Each country's code, by the letters of its codes and name."""
    from holidays.registry import COUNTRIES

    return {_letters(each): names[1] for names in COUNTRIES.values() for each in names}


def is_like_region(text: str) -> bool:
    """Whether a text at the top of a range is a country, even a mistyped one, and not a heading."""
    is_code = (
        re.fullmatch(r"\s*([A-Z]{2,3}|\w\w|\w{2,3}[-_]\w{1,3})([,;].*)?\s*", text) and _letters(text) != "day"
    )
    name = _letters(re.split("[-_,;]", text)[0])[:40]
    names = [each for each in _countries() if len(each) > 3 and not each.startswith("holidays")]
    return bool(
        is_code
        or (len(name) == 3 and name in _countries())
        or difflib.get_close_matches(name, names, cutoff=0.85)
    )


def find_region(text: str) -> Region:
    """A country or region from its code or English name: "US", "au-vic", "Germany", "US-Texas"."""
    import holidays

    countries = _countries()
    if _letters(text) in countries and not re.fullmatch(r"\s*\w\w[-_ /]\w\s*", text):
        return Region(countries[_letters(text)])
    country, part = (*re.split(r"\s*[-_/ ]\s*", text.strip(), maxsplit=1), "")[:2]
    if not part or not (code := countries.get(_letters(country))):
        nearest = _nearest(country if len(country) <= 3 else text, countries)
        raise InputError(
            f'holidays is "{text[:40]}", which is not a known country: the nearest codes are {nearest}'
        )
    calendar = holidays.country_holidays(code)
    parts = {_letters(name): each for name, each in calendar.subdivisions_aliases.items()}
    parts |= {_letters(each): each for each in calendar.subdivisions}
    if _letters(part) not in parts:
        nearest = f"the nearest codes are {_nearest(part, parts, f'{code}-')}" if parts else f"use {code}"
        raise InputError(f'holidays is "{text[:40]}", which is not a known region of {code}: {nearest}')
    return Region(code, parts[_letters(part)])


def _calendar(region: Region, years: Iterable[int], observed: bool = True) -> tuple[Any, bool]:
    """The library's calendar, and whether it warned that it lacks some holidays of those years."""
    import holidays

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        calendar = holidays.country_holidays(
            region.country, region.part, years, expand=False, observed=observed, language="en_US"
        )
    return calendar, any(each.category is UserWarning for each in caught)


def _named_days(region: Region, years: range, observed: bool) -> set[tuple[dt.date, str]]:
    calendar, _ = _calendar(region, years, observed)
    return {(day, _BRACKETS.sub("", name)) for day in calendar for name in calendar.get_list(day)}


@lru_cache(maxsize=1024)
def _covers(region: Region, year: int) -> bool:
    calendar, is_incomplete = _calendar(region, [year])
    return len(calendar) > 0 and not is_incomplete


@lru_cache(maxsize=16)
def _public(region: Region, first: int, last: int) -> tuple[Event, ...]:
    """A day off in lieu is a second event. A holiday that is moved, as to a Monday, leaves none behind."""
    from dateutil.easter import easter

    years = range(first, last + 1)
    taken, nominal = _named_days(region, years, observed=True), _named_days(region, years, observed=False)
    days = taken | {(day, name) for day, name in nominal if name in _IMMOVABLE}
    moved = {(day.year, name) for day, name in nominal - days}
    in_lieu = {(day, name) for day, name in days - nominal if (day.year, name) not in moved}
    events = {Event(day.toordinal() - _UNIX_DAY, name, True, (day, name) in in_lieu) for day, name in days}
    if any(day.month == 12 and "Christmas" in name for day, name in days) and not any(
        _EASTER.search(name) for _, name in days
    ):  # As in the US, where it moves trade without being a day off.
        events |= {
            Event(easter(year).toordinal() - _UNIX_DAY, "Easter Sunday") for year in years if year > 1582
        }
    return tuple(sorted(events))


@dataclass(frozen=True)
class Holidays:
    """Any calendars, and any events of the user's own."""

    regions: tuple[Region, ...] = ()
    own: tuple[Event, ...] = ()

    def events(self, first: int, last: int) -> list[Event]:
        """Those of some years, and all the user's own."""
        public = {event for region in self.regions for event in _public(region, first, last)}
        return sorted({*public, *self.own})

    def weekend(self, day: int) -> tuple[int, ...]:
        """The first calendar's days of rest in the week up to a day, with Monday as 0."""
        if not self.regions:
            return WEEKEND
        calendar, _ = _calendar(self.regions[0], ())
        week = (dt.date.fromordinal(max(day + _UNIX_DAY, 7) - back) for back in range(7))
        return tuple(sorted(each.weekday() for each in week if calendar.is_weekend(each)))

    def uncovered(self, first: int, last: int) -> tuple[Region, int] | None:
        """A calendar that lacks some or all holidays in one of some years, and the latest such year."""
        years = range(last, first - 1, -1)
        return next(
            ((each, year) for each in self.regions for year in years if not _covers(each, year)), None
        )
