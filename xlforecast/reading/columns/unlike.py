"""Keeping apart what must never be added: currencies, units, income and spending, and void rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xlforecast.core.option_names import Option
from xlforecast.dated.records import RowKind
from xlforecast.parsing.business_words import (
    CURRENCY_CODES,
    Side,
    amount_rank,
    is_converted,
    is_currency,
    is_ledger_account,
    is_quantity,
    is_scenario,
    is_unit_of_measure,
    is_void,
    qualifiers,
    side,
)
from xlforecast.parsing.keys import folded
from xlforecast.parsing.numbers import CURRENCY
from xlforecast.parsing.vocabulary import word_set, words
from xlforecast.reading.cell_types import Kind, label, sample
from xlforecast.reading.columns.keys import carried, series_of
from xlforecast.reading.columns.layout import Layout, SetAside
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.numbers import rough_numbers
from xlforecast.reading.tables.table import Column, Table

_SIGN = re.compile(CURRENCY)
_ACCOUNTS = word_set("account accounts acct konto compte cuenta conta")
_LEDGERS = word_set("gl ledger nominal distribution sachkonto")
_NOT_SIDES = word_set(
    "method card tender funding department dept team product item customer description memo"
)
"""Titles under which "Credit" and "Debit", or "Sales" and "Wages", are not the two sides of the books."""
_MOST_LABELS = 500
_LEAST_SIDED = 0.3
"""The share of the rows whose labels must name income or spending, or else accounts."""
_LEAST_OUTFLOW = 0.25
"""Negative amounts under this share of the positive ones are refunds, and are netted."""


def _labels(column: Column) -> set[str]:
    return {folded(label(cell)) for cell in column.distinct} - {""}


def _currencies(table: Table, value: Column) -> Column | None:
    """The column that gives an amount's currency, or one made from its signs, if there are several."""
    if isinstance(value.cells[0], str) and any(_SIGN.search(label(cell)) for cell in sample(value.cells)):
        signs = {cell: found[0] for cell in set(value.cells) if (found := _SIGN.search(label(cell)))}
        if len(set(signs.values())) > 1:
            return Column(table.sheet, "Currency", list(map(signs.get, value.cells)), value.locate)
    texts = [each for each in table.columns if each.kind is Kind.TEXT]
    found_in = [
        each
        for each in texts
        if is_currency(each.title)
        or all(label(cell).lower() in CURRENCY_CODES for cell in sample(each.cells))
    ]
    own = [
        each
        for each in found_in
        if qualifiers(each.title) and qualifiers(each.title) <= set(words(value.title))
    ]
    if not own and is_converted(value.title):
        return None
    nearest = sorted(
        own or found_in,
        key=lambda each: (not own and is_converted(each.title), abs((each.index or 0) - (value.index or 0))),
    )
    return nearest[0] if nearest and len(_labels(nearest[0])) > 1 else None


def in_one_currency(ranked: list[Column], table: Table) -> list[Column]:
    """Columns of amounts, the best first. If that mixes currencies, a converted one takes its place."""
    if is_quantity(ranked[0].title) or not _currencies(table, ranked[0]):
        return ranked
    alike = [each for each in ranked if amount_rank(each.title) in (0, 2) and is_converted(each.title)]
    return list(dict.fromkeys([*(each for each in alike if not _currencies(table, each)), *ranked]))


def _units(layout: Layout) -> Column | None:
    if not (quantities := [each for each in layout.values if is_quantity(each.title)]):
        return None
    found = [
        each for each in layout.table.columns if each.kind is Kind.TEXT and is_unit_of_measure(each.title)
    ]
    found.sort(key=lambda each: abs((each.index or 0) - (quantities[0].index or 0) - 0.5))
    return found[0] if found and len(_labels(found[0])) > 1 else None


def _is_accounts(column: Column) -> bool:
    return not (_ACCOUNTS | _LEDGERS).isdisjoint(words(column.title)) or column.is_heading


def _has_both_sides(column: Column) -> bool:
    """Whether a column's labels are a ledger's accounts, or tell income from spending."""
    title = set(words(column.title))
    if title & _NOT_SIDES or not (column.kind is Kind.TEXT or title & _ACCOUNTS):
        return False
    most = _MOST_LABELS * (4 if title & _ACCOUNTS else 1)
    if len(set(column.cells[: 2 * most])) > most or len(column.distinct) > most:
        return bool(title & _ACCOUNTS and title & _LEDGERS)

    def share(is_known: Callable[[str], object]) -> float:
        known = {cell for cell in column.distinct if is_known(label(cell))}
        return sum(map(known.__contains__, carried(column).cells)) / len(column.cells) if known else 0

    has_both = {side(label(cell)) for cell in column.distinct} >= set(Side)
    if title & _ACCOUNTS and len(column.distinct) > 1:
        return has_both or bool(title & _LEDGERS) or share(is_ledger_account) >= _LEAST_SIDED
    return has_both and (column.is_heading or share(side) >= _LEAST_SIDED)


def _by_side(layout: Layout) -> Layout:
    """Debits and credits in two columns as one, or large outflows among inflows, with a key for the side."""
    first, *others = layout.values
    numbers = [np.nan_to_num(rough_numbers(each.cells)) for each in layout.values[:2]]
    if len(others) == 1 and {side(each.title) for each in layout.values} == set(Side):
        if (numbers[0] * numbers[1]).any():
            return replace(layout, is_mixed=True)
        sources = [layout.values[second] for second in (numbers[1] != 0).tolist()]
        cells = [each.cells[at] for at, each in enumerate(sources)]
        value = Column(first.sheet, "Amount", cells, lambda at: sources[at].locate(at))
        key = replace(value, title="Side", cells=[each.name for each in sources])
        return replace(layout, keys=[*layout.keys, key], values=[value], is_mixed=True)
    flows = np.array([np.maximum(numbers[0], 0), np.maximum(-numbers[0], 0)])
    series = series_of(layout.keys, flows.shape[1])
    lesser = np.minimum(np.bincount(series, flows[0]), np.bincount(series, flows[1])).sum()
    sums = flows.sum(axis=1)
    if others or np.count_nonzero(flows, axis=1).min() < 5 or sums.min() < _LEAST_OUTFLOW * sums.max():
        return layout
    if layout.is_mixed or lesser < _LEAST_OUTFLOW * sums.min():
        return replace(layout, is_mixed=True)
    first.sheet.remarks.append(
        f"positive and negative amounts are kept apart: for the net, give {Option('key', 'none')}"
    )
    sides = [(Side.OUT if amount < 0 else Side.IN).value for amount in numbers[0].tolist()]
    return replace(
        layout, keys=[*layout.keys, Column(first.sheet, "Side", sides, first.locate)], is_mixed=True
    )


def _without_void_rows(layout: Layout) -> Layout:
    for column in layout.others():
        if column.kind is Kind.TEXT and "status" in words(column.title):
            void = {cell for cell in column.distinct if is_void(label(cell))}
            if 0 < len(void) < len(column.distinct):
                rows = np.array([cell in void for cell in column.cells])
                named = Option("key", layout.table.reference(column))
                which = some_names(sorted(map(label, void)))
                layout.table.sheet.remarks.append(f"left out where {column.shown} is {which} (see {named})")
                layout = replace(
                    layout, set_aside=[SetAside("as void or failed", rows, layout.values), *layout.set_aside]
                )
    return layout


def _split_by(layout: Layout, column: Column, what: str, options: ReadOptions, alone: bool = False) -> Layout:
    """Make a column a key, unless the keys keep its labels apart already or the user wants one total."""
    size = layout.dates.moments.size
    if series_of([*layout.keys, column], size).max() == series_of(layout.keys, size).max():
        return replace(layout, is_mixed=True)
    if options.key is not None and not layout.keys:
        named = Option("key", None if column.index is None else layout.table.reference(column))
        layout.table.sheet.doubt(f"{what} are added together, as asked: to keep them apart", named)
        return layout
    layout.table.sheet.remarks.append(f"the rows are split by {column.shown}, so that {what} are not added")
    kept = [] if alone and options.key is None else layout.keys
    return replace(layout, keys=[*kept, column], is_mixed=True)


def kept_apart(layout: Layout, texts: Sequence[Column], options: ReadOptions) -> Layout:
    """The layout with a key for whatever would otherwise be added to something unlike it."""
    if layout.row_kind is RowKind.EVENT:
        return layout
    is_transactions = layout.row_kind is RowKind.TRANSACTION and not layout.table.melted
    ledgers = sorted(
        filter(_has_both_sides, texts), key=lambda each: (not _is_accounts(each), len(each.distinct))
    )
    if ledgers:
        layout = _split_by(layout, ledgers[0], "income and spending", options, alone=_is_accounts(ledgers[0]))
    for column in texts:
        if is_scenario(column.title) and len(column.distinct) > 1:
            layout = _split_by(layout, column, "different scenarios", options)
    accounts = [
        each for each in layout.others() if _ACCOUNTS.issuperset(set(words(each.title)) - {"name"} or {""})
    ]
    if is_transactions and accounts and not ledgers and options.key is None and len(accounts[0].distinct) > 1:
        said = f"the rows of every {accounts[0].shown} are added together: if those are a ledger's"
        layout.table.sheet.doubt(said, Option("key", layout.table.reference(accounts[0])))
    money = [each for each in layout.values if not is_quantity(each.title)]
    if currencies := money and _currencies(layout.table, money[0]):
        if (
            currencies.cells.count(None) > money[0].cells.count(None) + len(currencies.cells) / 2
            and currencies.index is not None
            and currencies not in layout.keys
        ):
            said = (
                f"{currencies.shown} is mostly blank, so the amounts are taken to be in one currency: if not"
            )
            layout.table.sheet.doubt(said, Option("key", layout.table.reference(currencies)))
        else:
            layout = _split_by(layout, currencies, "different currencies", options)
    if units := _units(layout):
        layout = _split_by(layout, units, "different units", options)
    if is_transactions and options.key is None:
        layout = _by_side(layout)
    return _without_void_rows(layout) if is_transactions else layout
