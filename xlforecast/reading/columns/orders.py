"""Orders of several lines, so that a figure for a whole order counts once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Mask
from xlforecast.core.option_names import Option
from xlforecast.parsing.business_words import Document, amount_rank, covers_document, document
from xlforecast.parsing.dates import Moments
from xlforecast.parsing.vocabulary import is_code, is_total
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.choices import Alternative, Choice, Undecided
from xlforecast.reading.columns.keys import Codes
from xlforecast.reading.columns.own_totals import own_total
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.table import Column, Table

_FEWEST = 5
"""Fewer dates, or fewer later lines, show nothing about a column."""
_PROBES = 20


def find_documents(columns: Sequence[Column], moments: Moments) -> dict[Column, Document | None]:
    """The columns in which each name belongs to one day, as an invoice's number does, so that none is a key.

    With each goes what its title, or a "#" before its numbers, says that it identifies.
    """
    days = moments.astype("datetime64[D]")
    if np.unique(days).size <= _FEWEST:
        return {}
    rows = np.linspace(0, days.size - 1, _PROBES + 2).astype(int)[1:-1].tolist()

    def is_of_one_day(cells: Sequence[object]) -> bool:
        probes = [row for row in rows if cells[row] is not None]
        strays = (row for row in probes if days[cells.index(cells[row])] != days[row])
        return (
            4 * len(probes) >= _PROBES
            and len(list(zip(range(len(probes) // 3), strays, strict=False))) < len(probes) // 3
        )

    named = (
        each for each in columns if each.kind is Kind.TEXT or is_code(each.title) or document(each.title)
    )
    return {
        each: document(each.title) or (Document.SALE if label(each.cells[0]).startswith("#") else None)
        for each in named
        if is_of_one_day(each.cells)
    }


@dataclass(frozen=True, eq=False)
class Orders:
    """The rows of a table, in orders."""

    column: Column
    is_titled: bool
    """Whether a title or the user says that the column numbers orders."""
    firsts: Codes
    """For each row, the first of its order."""

    @property
    def later(self) -> Mask:
        """The rows that carry on an order."""
        return np.not_equal(self.firsts, np.arange(self.firsts.size))

    def is_on_first_lines(self, column: Column) -> bool:
        """Whether a column is filled only on the first line of each order."""
        return bool(column.filled[self.later].mean() < 0.02 and column.filled.any())

    def is_repeated(self, column: Column) -> bool:
        """Whether every line of an order has the first line's cell."""
        codes = column.codes
        return bool((codes == codes[self.firsts])[self.later].all())

    def carried(self, column: Column) -> Column:
        """A column of names, with the first line's on every line if only that has one."""
        return column.taking(self.firsts.tolist()) if self.is_on_first_lines(column) else column


def find_orders(table: Table, documents: dict[Column, Document | None], named: str | None) -> Orders | None:
    """By the column that the user names, or else the likeliest in which names recur."""
    is_named = named is not None and named.strip().lower() != "none"
    columns = sorted(documents, key=lambda each: (documents[each] is not Document.SALE, not documents[each]))
    for column in table.named(Option("once_per"), named or "")[:1] if is_named else columns[:3]:
        _, firsts, codes = np.unique(
            (column if column.filled.all() else column.filled_down()).codes,
            return_index=True,
            return_inverse=True,
        )
        orders = Orders(column, is_named or documents[column] is not None, firsts[codes])
        if orders.later.sum() >= (1 if is_named else _FEWEST):
            return orders
    return None


def counts_once(orders: Orders, column: Column, table: Table, named: str | None) -> bool:
    """Whether an amount is a whole order's, repeated on each line, where it could also be like lines' own.

    The user decides; or else the file's own total, the title, or quantities that differ where it does not.
    """
    if named is not None:
        return named.strip().lower() != "none" and orders.is_repeated(column)
    if not orders.is_titled or not orders.is_repeated(column):
        return False
    if (own := own_total(table, [column])) and own.agrees:
        return False
    if (verdict := covers_document(column.title)) is not None:
        return verdict
    for other in table.columns:
        if other.kind is Kind.NUMBER and amount_rank(other.title) in (0, 1):
            numbers = np.nan_to_num(rough_numbers(other.cells))
            if np.mean((numbers != numbers[orders.firsts])[orders.later]) > 0.2:
                return True
    once = Alternative.of("once_per", table.reference(orders.column), f"Once for each {orders.column.name}")
    every = Alternative.of("once_per", "none", "On every line")
    problem = f"{column.shown} is the same on all the lines of each {orders.column.shown}"
    if is_total(column.title):
        remedy = f"give {once.options[0]} if it is the whole order's, or {every.options[0]} if each line's"
        raise Undecided(f"{problem}: {remedy}", Choice("once_per", None, (once, every)))
    table.sheet.choices.append(Choice("once_per", every, (once,)))
    table.sheet.doubt(f"{problem}, and every line is added: if it is the whole order's", once.options[0])
    return False
