"""Numbers stored as text: "1,234.50", "1.234,50", "$1,200", "(35)", "12%", "2.9M"."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import NamedTuple, cast

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.checks import as_series
from xlforecast.core.errors import ItemError, counted_from
from xlforecast.parsing.marks import Column, describe, error_name, is_missing

CURRENCY = (
    r"(?:(?:US|AU|NZ|HK|CA|[ACRS])?\$|[€£¥￥₹₩₽₺₪฿₫₱₦₴]|zł|Kč|kr\.?|Fr\.|Rs\.?"
    r"|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|INR|CNY|BRL|MXN|ZAR)"
)
_AMOUNT = re.compile(
    rf"(?P<outer>[-+])? ?(?P<before>{CURRENCY})? ?(?P<open>\()? ?"
    rf"(?P<inner>[-+])? ?(?P<within>{CURRENCY})? ?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    r"(?: ?(?P<scale>[kKMB]|m|mn|bn|Mio\.?|Mrd\.?|thousand|million|billion))?"
    rf" ?(?P<unit>%|{CURRENCY})? ?(?P<close>\))? ?(?P<after>%|{CURRENCY})?(?P<trailing>-)?"
)
_ACCOUNTING_ZERO = re.compile(rf"{CURRENCY}\s*[-–]|[-–]\s*{CURRENCY}")
_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None, "\u200f": None, "\ufeff": None}
    | {chr(ord(letter) + 0xFEE0): letter for letter in "0123456789.,+-()%$"}
)
_SHAPES = str.maketrans("23456789", "11111111")
_NO_MARKS = str.maketrans("", "", ".,' ")
_POINT_CURRENCIES = frozenset(["$", "US$", "£", "¥", "￥", "₹", "USD", "GBP"])
"""Amounts in these are written with a decimal point, which settles "$1,200"."""
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:([.,])(?:[0-9]{1,2}|[0-9]{4,30}))?")
_PLAIN_WITH_POINT = re.compile(_PLAIN.pattern.replace("[.,]", "[.]"))
_TRUTHS = dict.fromkeys(["true", "yes", "y", "ja", "oui", "si", "sí", "wahr", "vrai"], 1.0) | dict.fromkeys(
    ["false", "no", "n", "nein", "nee", "non", "falsch", "faux"], 0.0
)
_SCALES = {
    "k": 3,
    "thousand": 3,
    "m": 6,
    "mn": 6,
    "mio": 6,
    "million": 6,
    "b": 9,
    "bn": 9,
    "mrd": 9,
    "billion": 9,
}
_LONGEST = 64

MARKS = ("point", "comma")


def _layout(group: str, decimal: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<mark>[{group}' ])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    return re.compile(rf"(?P<whole>[0-9]*|{thousands}{lakhs})(?:[{decimal}](?P<part>[0-9]*))?")


_POINT_LAYOUT = _layout(group=",", decimal=".")
_COMMA_LAYOUT = _layout(group=".", decimal=",")


class Readings(NamedTuple):
    """What a text means if its decimal mark is a point, and if it is a comma; None where it cannot be."""

    point: float | None
    comma: float | None


NOT_A_NUMBER = Readings(None, None)


class _Form(NamedTuple):
    """How to read the texts of one shape."""

    sign: str
    digits: slice
    exponent: slice
    point: int | None
    comma: int | None
    """With each mark, the power of ten that the digits count in."""


def _power(layout: re.Pattern[str], digits: str, scale: int) -> int | None:
    match = layout.fullmatch(digits)
    return scale - len(match["part"] or "") if match and (match["whole"] or match["part"]) else None


@lru_cache(maxsize=4096)
def _form(shape: str) -> _Form | None:
    """A shape has 1 for every digit but 0. A long column has few shapes, so each is parsed once."""
    match = _AMOUNT.fullmatch(shape)
    if not match or bool(match["open"]) != bool(match["close"]):
        return None
    signs = [mark for mark in match.group("outer", "open", "inner", "trailing") if mark]
    units = [mark for mark in match.group("before", "within", "unit", "after") if mark]
    if len(signs) > 1 or len(units) > 1 or (match["scale"] == "m" and not units):
        return None
    scale = _SCALES.get((match["scale"] or "").lower().rstrip("."), 0) - 2 * (units == ["%"])
    point, comma = (_power(layout, match["digits"], scale) for layout in (_POINT_LAYOUT, _COMMA_LAYOUT))
    if point is None and comma is None:
        return None
    if point is not None and _POINT_CURRENCIES.intersection(units) and not match["unit"]:
        comma = point if {".", ","}.isdisjoint(match["digits"]) else None
    sign = "-" if signs and signs != ["+"] else ""
    return _Form(sign, slice(*match.span("digits")), slice(*match.span("exponent")), point, comma)


def readings(text: str) -> Readings:
    """The ways in which a text can be read as a number."""
    tidy = " ".join((text if text.isascii() else text.translate(_LOOKALIKES)).split()).removeprefix("'")
    form = _form(tidy.translate(_SHAPES)) if len(tidy) <= _LONGEST else None
    if not form:
        return Readings(0.0, 0.0) if _ACCOUNTING_ZERO.fullmatch(tidy) else NOT_A_NUMBER
    digits, exponent = form.sign + tidy[form.digits].translate(_NO_MARKS), int(tidy[form.exponent][1:] or 0)
    return Readings(
        None if form.point is None else float(f"{digits}e{exponent + form.point}"),
        None if form.comma is None else float(f"{digits}e{exponent + form.comma}"),
    )


def are_all(cells: Sequence[object], pattern: re.Pattern[str]) -> bool:
    """Whether every cell is a text that fits a pattern."""
    return set(map(type, cells)) == {str} and all(map(pattern.fullmatch, cast(Sequence[str], cells)))


def _cell_readings(cell: object) -> tuple[float | None, float | None]:
    if isinstance(cell, float):
        return cell, cell
    if isinstance(cell, str) and (plain := _PLAIN.fullmatch(cell)):
        number = float(cell.replace(",", "."))
        return (None if plain[1] == "," else number), (None if plain[1] == "." else number)
    if isinstance(cell, str):
        return readings(cell)
    if isinstance(cell, bool) or not isinstance(cell, Real | Decimal) or error_name(cell):
        return NOT_A_NUMBER
    return float(cell), float(cell)


class Numbers:
    """A column read with each decimal mark, and what it shows of the right one. A mark indexes `MARKS`."""

    def __init__(self, cells: Sequence[object]) -> None:
        self.cells = cells
        if set(map(type, cells)) == {float}:
            both = np.repeat(np.array(cells)[:, np.newaxis], 2, axis=1)
        elif are_all(cells, _PLAIN_WITH_POINT):
            texts = cast(Sequence[str], cells)
            numbers = np.fromiter(map(float, texts), np.float64)
            both = np.column_stack([numbers, np.where(["." in text for text in texts], np.nan, numbers)])
        else:
            both = np.array([_cell_readings(cell) for cell in cells], dtype=np.float64).reshape(-1, 2)
        self.both: Array = both
        """A row for each cell, and a column for each mark."""
        self.needs = np.isnan(both[:, ::-1]) & ~np.isnan(both)
        """Where a cell can be read with only that mark."""

    @property
    def mark(self) -> int | None:
        """The mark that most cells need, if any needs one."""
        return int(self.needs.sum(axis=0).argmax()) if self.needs.any() else None

    @property
    def doubtful(self) -> list[int]:
        """The cells, such as "1,234", that are a number with each mark, but not the same one."""
        return np.flatnonzero(
            (self.both[:, 0] != self.both[:, 1]) & ~np.isnan(self.both).any(axis=1)
        ).tolist()

    def mark_by_size(self) -> int | None:
        """The mark that brings the doubtful cells near the others, as when 1.234 stands beside 987."""
        certain = np.abs(self.both[(self.both[:, 0] == self.both[:, 1]) & (self.both[:, 0] != 0), 0])
        if certain.size < max(len(self.cells) / 20, 2):
            return None
        distances = np.abs(np.log10(np.median(np.abs(self.both[self.doubtful]), axis=0) / np.median(certain)))
        return int(distances.argmin()) if distances.min() < 1 else None

    def doubt(self, at: int) -> str:
        """What a doubtful cell could be."""
        point, comma = self.both[at]
        return f"is {describe(self.cells[at])}, which could be {point:.15g} or {comma:.15g}"

    def unread(self, mark: int) -> list[int]:
        """The cells that are neither a number with a mark, nor missing."""
        return [
            at
            for at in np.flatnonzero(np.isnan(self.both[:, mark])).tolist()
            if not is_missing(self.cells[at])
        ]

    def fault(self, at: int, mark: int) -> str:
        """What is wrong with an unread cell, and the remedy."""
        cell = self.cells[at]
        if self.needs[at].any():
            return f"is {describe(cell)}, but the decimal mark is taken to be a {MARKS[mark]}: retype it"
        remedy = "correct that cell or clear it" if error_name(cell) else "clear it or enter a number"
        return f"is {describe(cell)}: {remedy}"


def truth(cell: object) -> float | None:
    """1 for TRUE or yes, and 0 for FALSE or no."""
    return _TRUTHS.get(str(cell).strip().lower())


def is_header(cell: object) -> bool:
    """Text that is no number, no error and no mark of a missing value."""
    return (
        isinstance(cell, str)
        and not (is_missing(cell) or error_name(cell))
        and readings(cell) == NOT_A_NUMBER
    )


def to_numbers(name: str, cells: Column, skipped: int = 0) -> Array:
    """One number for each cell, NaN where it is missing. `skipped` items came before the first cell."""
    if not isinstance(cells, np.ndarray) and not {float, type(None)}.issuperset(map(type, cells)):
        numbers = Numbers(cells)
        mark = numbers.mark
        if unread := numbers.unread(mark or 0):
            raise ItemError(name, skipped + unread[0] + 1, numbers.fault(unread[0], mark or 0))
        if mark is None and (doubtful := numbers.doubtful):
            problem = f"{numbers.doubt(doubtful[0])}: retype it as a number"
            raise ItemError(name, skipped + doubtful[0] + 1, problem)
        cells = numbers.both[:, mark or 0].copy()
    with counted_from(name, skipped):
        return as_series(cells, name)
