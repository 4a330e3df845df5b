"""How the workbook shows numbers and names."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlforecast.parsing.short_names import shortened
from xlforecast.report.names import printable
from xlforecast.sheets import decimals

_BY_SIZE = "[>=100]#,##0;[>=10]0.0;0.00"
_MOST_DECIMALS = 7
_LARGEST = 1e14


@dataclass(frozen=True)
class Figures:
    """One way to show a set of amounts."""

    places: int | None
    """Decimal places, or None for scientific notation."""
    largest: float = 0
    is_percent: bool = False
    mixed: bool = False
    """Whether small amounts stand among large ones, and need decimals that those do not."""

    @property
    def format(self) -> str:
        """The number format."""
        if self.mixed:
            return _BY_SIZE
        return "0.000E+00" if self.places is None else decimals(self.places, True) + "%" * self.is_percent

    @property
    def signed(self) -> str:
        """The number format for a change, which always has its sign."""
        plain = decimals(2, thousands=True) if self.mixed else self.format
        return f"+{plain};-{plain};{plain}"

    @property
    def width(self) -> float:
        """A column width that holds the largest amount, in bold and with a sign."""
        return max(len(self.words(self.largest)) * 1.1 + 3, 10)

    def words(self, amount: float, sign: str = "") -> str:
        """An amount in a sentence. With a `sign` of "+", it always has one."""
        kind = "%" if self.is_percent else "f"
        return format(amount, f"{sign}.3E" if self.places is None else f"{sign}z,.{self.places}{kind}")


PERCENT = Figures(1, is_percent=True)


def figures(amounts: Iterable[float], largest: float = 0, is_percent: bool = False) -> Figures:
    """Enough decimals to give nearly all the amounts three significant digits."""
    sizes = np.abs(np.fromiter(amounts, np.float64))
    sizes = sizes[np.isfinite(sizes)]
    largest = max(largest, sizes.max(initial=0))
    sizes = np.sort(sizes[sizes > sizes.max(initial=0) * 1e-5])
    if not sizes.size:
        return Figures(0, largest, is_percent)
    places = max(2 - 2 * is_percent - math.floor(math.log10(sizes[(sizes.size - 1) // 10])), 0)
    return Figures(places if places <= _MOST_DECIMALS and largest < _LARGEST else None, largest, is_percent)


def table_figures(typical: Iterable[float], cells: ArrayLike, is_percent: bool) -> Figures:
    """The way to show cells of several series, each of a typical size."""
    numbers, sizes = np.asarray(cells, dtype=np.float64), [abs(size) for size in typical]
    usual = figures(sizes, float(np.nanmax(np.abs(numbers), initial=0)), is_percent)
    # Programs disagree on where a conditional format puts a minus sign, so negatives never get one.
    if usual.places is None or (numbers < 0).any() or not any(0 < size < 10 for size in sizes):
        return usual
    return Figures(0, usual.largest, mixed=True) if max(sizes) >= 100 else usual


def short(text: str, length: int = 60) -> str:
    """A user's text on one line, cut to fit a title."""
    return shortened(printable(text), length)


def text_width(texts: Iterable[str], least: float = 12, most: float = 45) -> float:
    """A column width for some texts."""
    return min(max(max(map(len, texts), default=0) * 1.05 + 3, least), most)
