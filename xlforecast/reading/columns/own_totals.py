"""The totals that a file states for itself, beside what its figures add up to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlforecast.dated.reconciliation import OwnTotal
from xlforecast.parsing.vocabulary import is_total
from xlforecast.reading.cell_types import Kind
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.table import Column, Table

_ROUNDING = 0.0002
"""The share of a total that rounding may leave unexplained."""


def _sum(cells: Sequence[object]) -> float:
    return float(np.nansum(rough_numbers(cells))) if cells else 0.0


def _claims(table: Table, values: Sequence[Column]) -> Iterator[tuple[OwnTotal, bool]]:
    """Each figure that may be the grand total, and whether it must be."""
    sheet, first, size = table.sheet, values[0], len(values[0].cells)
    width = table.width
    places = [first.locate(at)[1] for at in range(width)] if table.melted else [each.index for each in values]
    beside = [each for each in table.columns if each.kind is Kind.NUMBER and is_total(each.title)]
    if len(beside) == 1 and beside[0] not in values and (table.melted or len(values) > 1):
        yield (
            OwnTotal(f"column {beside[0].shown}", _sum(beside[0].cells[::width]), False, bool(table.melted)),
            bool(table.melted),
        )
    rows = sorted(sheet.total_rows)
    if not rows or None in places:
        return
    sums = np.nansum([rough_numbers(sheet.cells(at or 0, rows)) for at in places], axis=0)
    plain = [
        at for at, row in enumerate(rows) if any(isinstance(x, str) and is_total(x) for x in sheet.row(row))
    ]
    is_last = bool(plain) and rows[plain[-1]] > first.locate(size - 1)[0] and not table.melted
    for at in dict.fromkeys([*plain[-1:], len(rows) - 1, 0]):
        yield (
            OwnTotal(f"row {sheet.row_numbers[rows[at]]}", float(sums[at]), False, not table.melted),
            at in plain and is_last and len(plain) == 1,
        )
    for total in (sums[plain].sum(), sums.sum(), sums.sum() / 2):  # Subtotals, alone or with their own total.
        yield OwnTotal("its rows of totals", float(total), False), False


def own_total(table: Table, values: Sequence[Column], found: float | None = None) -> OwnTotal | None:
    """The file's total that agrees with some columns or, failing that, one that should and does not.

    `found` is what the columns add up to, if that is known.
    """
    claims = [each for each in _claims(table, values) if each[0].stated]
    if not claims:
        return None
    found = sum(_sum(each.cells) for each in values) if found is None else found
    cents_lost = 0.5 * len(values[0].cells) ** 0.5  # Where large figures are shown as whole numbers.
    for claim, _ in claims:
        size = abs(claim.stated)
        if abs(claim.stated - found) <= max(_ROUNDING * size, cents_lost * (size > 1e4)):
            return replace(claim, agrees=True)
    return next((claim for claim, must_be in claims if must_be), None)
