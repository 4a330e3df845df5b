"""The product or region names beside long data."""

import datetime as dt
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress, repeat
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlforecast.parsing.marks import Column, error_name, is_blank

Key = float | str

BLANK = "(blank)"


@dataclass(frozen=True, eq=False)
class Keys:
    """The distinct keys, in the order in which they first appear."""

    cells: list[Key]
    of_rows: NDArray[np.intp]
    """Each row's index into `cells`."""
    respelt: dict[int, str]
    """For a key that is written in more than one way, another of its spellings."""
    parts: list[tuple[Key, ...]]
    """Each key's cell in each column. Within a column, a name has one spelling."""

    def rows(self) -> list[NDArray[np.intp]]:
        """The rows of each key."""
        order = np.argsort(self.of_rows, kind="stable")
        return np.split(order, np.searchsorted(self.of_rows[order], range(1, len(self.cells))))


def key_cell(cell: object) -> Key:
    """A key as the result shows it. A number stays one, so that look-ups find it."""
    if is_blank(cell):
        return BLANK
    if error := error_name(cell):
        return f"({error})"
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Real | Decimal):
        return float(cell)
    return f"{cell:%Y-%m-%d}" if isinstance(cell, dt.date) else str(cell).strip()


def key_text(key: Key) -> str:
    """A key in words."""
    return f"{key:.15g}" if isinstance(key, float) else str(key)


def folded(text: str) -> str:
    """What two spellings of one key have in common."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return " ".join(text.casefold().split()).removesuffix(".")


def folded_key(key: Key) -> str:
    """A key's text, folded for comparison."""
    return folded(key_text(key))


def read_keys(columns: Sequence[Column], in_use: Sequence[bool]) -> Keys:
    """One key for each row, from any number of columns. As in a pivot table, case makes no difference."""
    if not columns or not any(in_use):
        return Keys([""], np.zeros(len(in_use), dtype=np.intp), {}, [()])
    rows = list(zip(*columns, strict=True)) if len(columns) > 1 else columns[0]
    cells: list[Key] = []
    respelt: dict[int, str] = {}
    by_text: dict[str, int] = {}
    by_row: dict[Any, int] = {}
    parts: list[tuple[Key, ...]] = []
    for row in dict.fromkeys(compress(rows, in_use)):
        own = tuple(map(key_cell, row if len(columns) > 1 else [row]))
        text = " / ".join(map(key_text, own))
        index = by_row[row] = by_text.setdefault(folded(text), len(cells))
        if index == len(cells):
            cells.append(own[0] if len(columns) == 1 else text)
            parts.append(own)
        elif text != key_text(cells[index]):
            respelt.setdefault(index, text)
    if len(columns) > 1:
        parts = list(zip(*map(_with_one_spelling, zip(*parts, strict=True)), strict=True))
    return Keys(cells, np.fromiter(map(by_row.get, rows, repeat(0)), np.intp), respelt, parts)


def _with_one_spelling(keys: Sequence[Key]) -> list[Key]:
    first: dict[str, Key] = {}
    spelt = {key: first.setdefault(folded_key(key), key) for key in dict.fromkeys(keys)}
    return [spelt[key] for key in keys]
