"""What a single cell looks like."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

from xlforecast.parsing.date_text import date_readings, named_period, time_of_day
from xlforecast.parsing.date_words import SKIPPED, plain
from xlforecast.parsing.marks import error_name, is_missing
from xlforecast.parsing.numbers import NOT_A_NUMBER, are_all, readings
from xlforecast.parsing.years import fiscal_period, year_of
from xlforecast.reading.files.sheet import UNSTORED

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_EXPONENT = re.compile(r"[0-9](?:\.[0-9]+)?[eE]\+[0-9]{1,2}")
_TRIMMINGS = re.compile(
    r"(?<=\d) ?(?:[*†‡]{1,3}|[(\[][a-z\d][)\]])$|^'"
    r"|^(?:w/?[ce]|week (?:of|ending|beginning|commencing))[.:]? ",
    re.I,
)
_CLOCK = re.compile(r"(?<=\d)[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M|Z|[-+]\d\d:?\d\d)?$")
_RANGE_MARK = re.compile(r" (?:[-–]|to) |(?<=-\d\d)/(?=\d{4}-)")
_SAMPLE = 200


class Kind(Enum):
    BLANK = auto()
    NUMBER = auto()
    DATE = auto()
    PART = auto()
    """A part of a year: a month's name, "Q1" or "Week 5"."""
    TIME = auto()
    GAP = auto()
    """What stands in for a number: "n/a", a dash, an error value or a formula with no result."""
    TEXT = auto()


def kind(cell: object) -> Kind:
    """What a cell holds, whether it is stored as such or as text."""
    if isinstance(cell, str):
        return Kind.NUMBER if _PLAIN_NUMBER.fullmatch(cell) else _text_kind(without_clock(cell))
    if cell is None:
        return Kind.BLANK
    if isinstance(cell, float):
        return Kind.NUMBER
    if isinstance(cell, dt.date):
        return Kind.DATE
    if isinstance(cell, dt.time | dt.timedelta):
        return Kind.TIME
    return Kind.GAP if cell is UNSTORED else Kind.TEXT


@lru_cache(maxsize=1 << 14)
def _text_kind(text: str) -> Kind:
    if is_missing(text) or error_name(text):
        return Kind.GAP
    if readings(text) != NOT_A_NUMBER:
        return Kind.NUMBER
    if date_readings(unmarked(text)) or fiscal_period(text):
        return Kind.DATE
    if time_of_day(text) is not None:
        return Kind.TIME
    return Kind.PART if is_part(text) else Kind.TEXT


def without_clock(text: str) -> str:
    """A text without the time at its end. Of a million timestamps, this leaves a few thousand to judge."""
    return _CLOCK.sub("", text) if ":" in text else text


def unmarked(text: str) -> str:
    """The date in "Dec 2024*", "Dec 2024 (p)", "w/c 1 Jan 2024" or "2024-01-01 to 2024-01-07"."""
    start, *end = _RANGE_MARK.split(text, maxsplit=1)
    return start if end and date_readings(start) and date_readings(end[0]) else _TRIMMINGS.sub("", text)


def is_part(text: str) -> bool:
    """Whether a text lacks only the year to be a month, a quarter or a week."""
    has_word = any(word not in SKIPPED for word in re.findall("[a-z]+", plain(text)))
    return text[:1].isalnum() and has_word and bool(date_readings(f"2020 {text}"))


def whole(cell: object) -> int | None:
    """The whole number in a cell, if it is written plainly."""
    if isinstance(cell, str):
        digits = f"{float(cell):.15g}" if _EXPONENT.fullmatch(cell) else cell.removesuffix(".0")
        return int(digits) if digits.isdecimal() and len(digits) < 20 else None
    return int(cell) if isinstance(cell, float) and cell.is_integer() else None


def coarseness(cell: object) -> int | None:
    """0 for a day, a week or a month, 1 for a quarter, 2 for a half and 3 for a year; None for the rest."""
    if year_of(cell) is not None or cell == "M13":  # Statistical offices' mark for a whole year.
        return 3
    if kind(cell) not in (Kind.DATE, Kind.PART):
        return None
    return {"quarter": 1, "half": 2}.get(named_period(cell) or "", 0) if isinstance(cell, str) else 0


def label(cell: object) -> str:
    """A cell as a title or a key: on one line, and a code without a decimal point."""
    if isinstance(cell, str):
        return " ".join(cell.split())
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, bool):
        return str(cell).upper()
    return "" if cell is None or cell is UNSTORED else str(cell).removesuffix(" 00:00:00")


def sample(cells: Sequence[object]) -> Sequence[object]:
    """Some of the filled cells, from all along a column."""
    if None not in (spread := cells[:: len(cells) // _SAMPLE * 2 + 1]):
        return spread
    filled = [cell for cell in cells if cell is not None]
    return filled[:: len(filled) // _SAMPLE * 2 + 1]


def census(cells: Sequence[object]) -> Counter[Kind]:
    """How often each kind occurs in a sample of the filled cells."""
    some = sample(cells)
    if set(map(type, some)) == {float} or are_all(some, _PLAIN_NUMBER):
        return Counter({Kind.NUMBER: len(some)})
    return Counter(map(kind, some))
