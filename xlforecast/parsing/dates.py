"""A column of dates: real ones, serial numbers, years, or text whose form the whole column settles."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from xlforecast.core.arrays import Array
from xlforecast.core.errors import ItemError
from xlforecast.parsing.date_text import DateText, Day, date_readings
from xlforecast.parsing.marks import Column, describe, error_name, is_missing
from xlforecast.parsing.month_names import in_english
from xlforecast.parsing.numbering import YEARS, Numbering, read_numbering
from xlforecast.parsing.years import with_century, year_of

Moments = NDArray[np.datetime64]

_DAY = 86_400
_SERIAL_ZERO = np.datetime64("1899-12-30", "s")
_FIRST_SERIAL, _LAST_SERIAL = 61, 146_099
"""1 March 1900, before which Excel and Calc count differently, and the end of 2299."""
_EARLIEST_SERIAL = -146_000
_FIRST_YEAR = 1000
_UNIX_DAY = dt.date(1970, 1, 1).toordinal()
_NUMBER = re.compile(
    r"\s*(?:[FC]Y ?(?=\d{4}\s*$))?(\d{1,13}(?:\.0+)?|\d{5}[.,]\d+|[12]\d{3}\.\d+)\s*", re.ASCII | re.I
)
_DOTTED = re.compile(r"\s*\d+\. ?\d+\.")
_NOT_A_DATE = "enter a date with its year, such as 2024-01-31"

_Refuse = Callable[[object, str], ItemError]


class AmbiguousDates(ItemError):
    """Dates such as 01/02/2024, in a column that does not tell day from month. `problem` has no remedy."""

    def __str__(self) -> str:
        return f"{super().__str__()}: retype them as real dates"


@dataclass(frozen=True, eq=False)
class Dates:
    """A column's dates."""

    moments: Moments
    """To the second, NaT for a blank. A month, quarter or week is its first day."""
    numbering: Numbering | None = None
    """How they were numbered, if they were plain years or counts of periods."""
    remark: str | None = None
    """What had to be assumed, if anything."""
    dayfirst: bool | None = None
    """Whether the day was taken to come before the month, if that matters."""
    fits_either_order: bool = False
    """Whether every text is a date in the other order too."""


def to_serials(moments: Moments) -> Array:
    """Excel's serial numbers, in the 1900 system; NaN for NaT."""
    return np.asarray((moments - _SERIAL_ZERO) / np.timedelta64(1, "D"), dtype=np.float64)


def read_dates(
    name: str, cells: Column, dayfirst: bool | None = None, skipped: int = 0, unit: str | None = None
) -> Dates:
    """Read one column. `skipped` items came before its first cell. A title may say that it counts `unit`s."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "M":
        return Dates((cells + np.timedelta64(500, "ms")).astype("datetime64[s]"))

    def refuse(cell: object, problem: str) -> ItemError:
        return ItemError(name, skipped + list(cells).index(cell) + 1, f"is {describe(cell)}{problem}")

    distinct = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    filled = [cell for cell in distinct if not is_missing(cell)]
    counts, numbering = read_numbering(filled, unit, _FIRST_YEAR if unit else _FIRST_SERIAL - 1) or ([], None)
    try:
        real, numbers, texts = _sort_cells([] if counts else filled, refuse)
    except ItemError:
        english: dict[object, object] = {}
        english |= in_english(cell for cell in filled if isinstance(cell, str)).items()
        if not english:
            raise
        return read_dates(name, list(map(english.get, cells, cells)), dayfirst, skipped, unit)
    moments = np.full(len(distinct), np.datetime64("NaT", "s"))
    if counts:
        moments[[distinct[cell] for cell in filled]] = _from_years(np.array(counts))
    moments[[distinct[cell] for cell in real]] = real_moments = _from_real(real)
    remark, order, fits_either = None, None, False
    if numbers:
        found, numbering = _from_numbers(numbers, bool(real or texts), refuse)
        moments[[distinct[cell] for cell in numbers]] = found
    if texts:
        found, remark = _from_texts(texts, dayfirst, refuse)
        _refuse_half_converted(texts, found, real_moments, refuse)
        order, fits_either = _order_taken(texts, found)
        moments[[distinct[cell] for cell in texts]] = found
    moments = moments[np.fromiter(map(distinct.__getitem__, cells), np.intp)]
    return Dates(moments, numbering, remark, order, fits_either)


def _order_taken(texts: dict[str, DateText], found: Moments) -> tuple[bool | None, bool]:
    """Whether the day was read first, and whether the other order would fit too."""
    for at, text in enumerate(texts.values()):
        if text.day_first != text.month_first:
            date = found[at].item()
            is_day_first = bool(text.day_first and text.day_first[1:] == (date.month, date.day))
            return is_day_first, all(each.day_first and each.month_first for each in texts.values())
    return None, False


def _sort_cells(
    cells: list[object], refuse: _Refuse
) -> tuple[list[dt.date], dict[object, float], dict[str, DateText]]:
    """Real dates, numbers and texts."""
    # Alone, "2008-09" is a month.
    if all(map(year_of, cells)) and (len(cells) != 1 or not date_readings(str(cells[0]))):
        return [], {cell: float(year_of(cell) or 0) for cell in cells}, {}
    # So is "2024.10", among others like it.
    are_months = all(isinstance(cell, str) and date_readings(cell) for cell in cells[:24])
    real: list[dt.date] = []
    numbers: dict[object, float] = {}
    texts: dict[str, DateText] = {}
    for cell in cells:
        if isinstance(cell, dt.date):
            real.append(cell)
        elif (
            isinstance(cell, str)
            and (number := _NUMBER.fullmatch(cell))
            and not (are_months and "." in cell[4:5])
        ):
            numbers[cell] = float(number[1].replace(",", "."))
        elif isinstance(cell, str) and (text := date_readings(cell)):
            texts[cell] = text
        elif error_name(cell):
            raise refuse(cell, ": correct that cell or clear it")
        elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
            numbers[cell] = float(cell)
        else:
            raise refuse(cell, f", which is not a date: {_NOT_A_DATE}")
    return real, numbers, texts


def _from_real(dates: list[dt.date]) -> Moments:
    seconds = [(date.toordinal() - _UNIX_DAY) * _DAY + _time_of_day(date) for date in dates]
    return np.array(seconds, dtype=np.int64).astype("datetime64[s]")


def _time_of_day(date: dt.date) -> int:
    if not isinstance(date, dt.datetime):
        return 0
    return date.hour * 3600 + date.minute * 60 + date.second + (date.microsecond >= 500_000)


def _from_parts(years: NDArray[np.int64], months: NDArray[np.int64], days: NDArray[np.int64]) -> Moments:
    firsts = ((years - 1970) * 12 + months - 1).astype("datetime64[M]").astype("datetime64[s]")
    return np.asarray(firsts + ((days - 1) * _DAY).astype("timedelta64[s]"))


def _from_years(years: NDArray[np.int64]) -> Moments:
    return (years - 1970).astype("datetime64[Y]").astype("datetime64[s]")


def _fractions_as_months(years: Array) -> NDArray[np.int64] | None:
    """The months of years such as 1949.083 (February), 1949.02 (the same) or 1949.2 (the second quarter)."""
    parts = years % 1
    if years.size < 5 or not parts.any() or not ((years >= _FIRST_YEAR) & (years < 2500)).all():
        return None
    quarters = np.where(np.abs(parts * 10 - np.rint(parts * 10)) < 1e-6, parts * 30 - 2, 0)
    for months in (parts * 100, quarters, parts * 12 + 1, parts * 12 + 0.5):
        whole = np.rint(months).astype(np.int64)
        gaps = np.diff(np.sort(years // 1 * 12 + whole))
        is_whole = (np.abs(months - whole) < 0.1).all() and ((whole >= 1) & (whole <= 12)).all()
        if is_whole and gaps.min() > 0 and np.mean(gaps == gaps.min()) > 0.9:
            return whole
    return None


def _from_numbers(
    cells: dict[object, float], among_dates: bool, refuse: _Refuse
) -> tuple[Moments, Numbering | None]:
    """Years, packed dates such as 202401, or serial numbers."""
    numbers = np.array(list(cells.values()), dtype=np.float64)
    middle = np.sort(numbers)[numbers.size // 2]

    def require(good: NDArray[np.bool_], problem: str) -> None:
        if not good.all():
            raise refuse(list(cells)[int(good.argmin())], problem)

    if 1000 <= middle < 2500 and (among_dates or np.ptp(numbers) < 20_000 or numbers.min() >= 1000):
        require(np.full(numbers.size, not among_dates), f", a year among full dates: {_NOT_A_DATE}")
        if (months := _fractions_as_months(numbers)) is not None:
            return _from_parts(numbers.astype(np.int64), months, np.ones_like(months)), None
        good = (numbers == numbers.round()) & (numbers >= 1000) & (numbers < 2500)
        require(good, ", which is not a year: enter whole years, or real dates")
        return _from_years(numbers.astype(np.int64)), YEARS
    seconds = numbers / (1000 if middle > 1e11 else 1)
    if ((seconds >= 1e9) & (seconds < 2e9)).all():  # Unix time, from 2001.
        return seconds.astype(np.int64).astype("datetime64[s]"), None
    if middle > _LAST_SERIAL:
        packed = [date_readings(f"{number:.15g}") if number % 1 == 0 else None for number in cells.values()]
        require(np.array([text is not None for text in packed]), f", which is not a date: {_NOT_A_DATE}")
        return _from_days([text.day_first for text in packed if text and text.day_first]), None
    if numbers.size > 4 and 19_000 < middle < 21_000 and np.isin(numbers % 10, (1, 2, 3, 4)).all():
        years, quarters = np.divmod(numbers.astype(np.int64), 10)
        return _from_parts(years, quarters * 3 - 2, np.ones_like(years)), None
    # Only Calc has dates before 1900. Elsewhere a small number is a count of periods, or a slip.
    first = _EARLIEST_SERIAL if np.count_nonzero(numbers < -365) > 1 else _FIRST_SERIAL
    require((numbers >= first) & (numbers <= _LAST_SERIAL), f", which is not a date: {_NOT_A_DATE}")
    return _SERIAL_ZERO + np.rint(numbers * _DAY).astype("timedelta64[s]"), None


def _from_days(days: list[Day]) -> Moments:
    years, months, days_of_month = np.array(days, dtype=np.int64).T
    short = years < 100
    if short.any():
        # The years are taken to lie together, so they end where the longest run of unused ones starts.
        used = np.unique(years[short])
        last = used[np.diff(used, append=used[0] + 100).argmax()]
        years = np.where(short, years + with_century(last) - last - 100 * (years > last), years)
    return _from_parts(years, months, days_of_month)


def _in_order(texts: dict[str, DateText], order: int) -> Moments | None:
    """The dates with their parts in one order, if they can all be read so."""
    days = [(text.day_first, text.month_first, text.year_first)[order] for text in texts.values()]
    if None in days:
        return None
    seconds = np.array([text.seconds for text in texts.values()], dtype="timedelta64[s]")
    return np.asarray(_from_days([day for day in days if day]) + seconds)


def _evenness(moments: Moments) -> float:
    """The share of the gaps between days that are about as long as the usual gap."""
    gaps = np.diff(np.unique(moments.astype("datetime64[D]"))).astype(np.float64)
    return float(np.mean(np.abs(gaps / np.sort(gaps)[gaps.size // 2] - 1) < 0.12)) if gaps.size else 1.0


def _longest_gap(moments: Moments) -> float:
    """The longest gap between days, as a multiple of the usual one."""
    gaps = np.diff(np.unique(moments.astype("datetime64[D]"))).astype(np.float64)
    return float(gaps.max() / np.median(gaps)) if gaps.size else 1.0


def _is_sorted(moments: Moments) -> bool:
    return bool((moments[1:] >= moments[:-1]).all() or (moments[1:] <= moments[:-1]).all())


def _is_likelier(reading: Moments, other: Moments) -> bool:
    """Whether a rare reading makes a plainly better timeline than the usual one."""
    evenness, rival = _evenness(reading), _evenness(other)
    if _is_sorted(reading) and not _is_sorted(other):
        return evenness >= rival
    return reading.size > 5 and evenness == 1 and rival < 0.9


def _from_texts(
    texts: dict[str, DateText], dayfirst: bool | None, refuse: _Refuse
) -> tuple[Moments, str | None]:
    _refuse_missing_years(texts, refuse)
    by_day, by_month, by_year = (_in_order(texts, order) for order in range(3))
    if dayfirst is not None:
        chosen = by_day if dayfirst else by_month
        if chosen is None:
            misfit = next(cell for cell, text in texts.items() if not text[not dayfirst])
            first = "day" if dayfirst else "month"
            raise refuse(misfit, f", which is not a date with the {first} first: correct it or the order")
        return chosen, None
    usual = [reading for reading in (by_day, by_month) if reading is not None]
    if by_year is not None and all(_is_likelier(by_year, reading) for reading in usual):
        return by_year, f"dates such as {describe(next(iter(texts)))} are read with the year first"
    if not usual:
        raise _mixed_orders(texts, refuse)
    differ = usual[0] != usual[-1]
    if not differ.any():
        return usual[0], None
    doubtful = [cell for cell, differs in zip(texts, differ.tolist(), strict=True) if differs]
    if all(map(_DOTTED.match, doubtful)) and _evenness(usual[0]) >= _evenness(usual[1]):
        return usual[0], f"dates such as {describe(doubtful[0])} are read with the day first"
    for reading, rival, first in (usual[0], usual[1], "day"), (usual[1], usual[0], "month"):
        # The first of each month, and not the first twelve days of each January.
        if reading.size > 5 and _longest_gap(reading) < 3.5 and _longest_gap(rival) > 20:
            return reading, f"dates such as {describe(doubtful[0])} are read with the {first} first"
    one, other = (reading[differ][0].item() for reading in usual)
    problem = f", which could be {one.day} {one:%B} or {other.day} {other:%B}"
    raise AmbiguousDates(*refuse(doubtful[0], problem).args)


def _mixed_orders(texts: dict[str, DateText], refuse: _Refuse) -> ItemError:
    """Blame the first date that goes against the order of most."""
    against_day = [cell for cell, text in texts.items() if not text.day_first]
    against_month = [cell for cell, text in texts.items() if not text.month_first]
    few, many = sorted([against_day, against_month], key=len)
    if few[0] in many:
        return refuse(few[0], f", which is not a date: {_NOT_A_DATE}")
    problem = f", but {describe(many[0])} has its day and month the other way round: write them all one way"
    return refuse(few[0], problem)


def _refuse_missing_years(texts: dict[str, DateText], refuse: _Refuse) -> None:
    """Refuse "Jan-24" where it is 24 January, of no stated year."""
    short = {cell: text.day_first for cell, text in texts.items() if text.short_month and text.day_first}
    if len(short) < 3 or not all(1 <= year <= 31 for year, _, _ in short.values()):
        return
    as_months = _from_days(list(short.values()))
    as_days = _from_days([(2000, month, year) for year, month, _ in short.values()])
    years = len({year for year, _, _ in short.values()})
    if _evenness(as_days) > _evenness(as_months) + 0.1 or years >= 28 or _is_likelier(as_days, as_months):
        if _evenness(as_months) == 1 and len(short) > 31:
            return
        raise refuse(next(iter(short)), f", which seems to be a day with no year: {_NOT_A_DATE}")


def _refuse_half_converted(
    texts: dict[str, DateText], found: Moments, real: Moments, refuse: _Refuse
) -> None:
    """A spreadsheet set to the other order swaps day and month where it can, and leaves the rest as text."""
    if not real.size or any(bool(text.day_first) == bool(text.month_first) for text in texts.values()):
        return
    dates = real.tolist()
    if any(date.day > 12 for date in dates):
        return
    swapped = _from_real([date.replace(month=date.day, day=date.month) for date in dates])
    as_stored, as_swapped = np.concatenate([found, real]), np.concatenate([found, swapped])
    if np.ptp(as_swapped) < np.ptp(as_stored) or _evenness(as_swapped) > _evenness(as_stored):
        problem = ", text among real dates whose day and month seem to have been swapped on import"
        raise refuse(next(iter(texts)), f"{problem}: import the dates again in the right order")
