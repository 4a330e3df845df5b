"""What can be put on a sheet."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from xlforecast.sheets.style import Align


@dataclass(frozen=True)
class Formula:
    """An ordinary formula, such as "=[y]-[f]". See `references` for the square brackets."""

    text: str


@dataclass(frozen=True)
class Spill:
    """An array formula, whose one result fills `rows` × `columns` cells from where it is put."""

    text: str
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True)
class Link:
    """Text that leads to another sheet of the workbook."""

    text: str
    sheet: str


Value = float | str | bool | dt.date | None
"""A constant. None and NaN leave the cell empty, and a `str` is never taken for a formula."""


@dataclass(frozen=True)
class Solved:
    """A formula with plain addresses, whose result the caller has worked out. NaN stands for #N/A."""

    text: str
    result: float | str


Content = Value | Formula | Spill | Link | Solved


@dataclass(frozen=True)
class Rule:
    """Marks an input cell, and says which numbers or words it accepts."""

    message: str
    """Why an entry is refused. With none, any entry is taken."""
    low: float = -1e15
    high: float = 1e15
    whole: bool = False
    words: tuple[str, ...] = ()
    """If there are any, the cell has a list to choose from, and takes no number."""
    source: str = ""
    """The address of a list to choose from, in place of `words`."""


NUMBER = Rule("Enter a number.")
POSITIVE = Rule("Enter a number above zero: this method takes ratios or logarithms.", low=1e-9)
FRACTION = Rule("Enter a number from 0 to 1.", 0, 1)


@dataclass(frozen=True)
class Column:
    """One column of a table."""

    title: str | Formula
    cells: Sequence[Content] | Formula | Spill
    """A cell for each row (it may stop short), or one formula to fill down."""
    key: str = ""
    """The name by which formulas and charts refer to the column."""
    format: str = "General"
    width: float = 11
    """Counts in the table that makes a sheet, where 0 hides it. Later tables take the columns as they are."""
    span: int = 1
    """How many of the sheet's columns it covers."""
    align: Align | None = None
    """Left for a column of text and right for others, unless given."""
    rule: Rule | None = None
    """Makes inputs of its cells, apart from formulas and text."""
    total: Value | Formula = None
    """What stands below it. If any column has a total, the table has a row of totals.

    Formulas know it by the column's key and "_total".
    """
    wrap: bool = False
    """Whether long text wraps, making its row taller."""
    marks: bool = False
    """Whether to colour results: green if they start with ✓, red with ✗, and grey if an error."""


@dataclass(frozen=True)
class Item:
    """One labelled cell: a result, or an input if it has a rule."""

    label: str
    content: Content
    key: str = ""
    format: str = "General"
    rule: Rule | None = None
