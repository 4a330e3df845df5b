"""What a table says of each series as a whole: its groups, and a figure such as its lead time."""

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.keys import Key, Keys, folded, key_cell
from xlforecast.parsing.vocabulary import is_note
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.columns.keys import carried
from xlforecast.reading.columns.layout import Layout
from xlforecast.reading.dataset import Dataset, Groups
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.numbers import read_amounts
from xlforecast.reading.tables.table import Column, same_text

_MOST_GROUPS = 8


def _by_key(column: Column, keys: Keys) -> list[Key] | None:
    """Each key's cell, if all its filled cells are alike. A name has one spelling throughout."""
    some = [
        pair for pair in zip(keys.of_rows[:2000].tolist(), column.cells, strict=False) if pair[1] is not None
    ]
    if len({(key, folded(label(cell))) for key, cell in some}) > len({key for key, _ in some}):
        return None
    column = carried(column)
    codes, rows = column.codes, np.flatnonzero(column.filled)
    of_keys = np.full(len(keys.cells), -1)
    of_keys[keys.of_rows[rows]] = codes[rows]
    if (of_keys[keys.of_rows[rows]] != codes[rows]).any():
        return None
    firsts = np.unique(codes, return_index=True)[1]
    return [key_cell(column.cells[firsts[code]] if code >= 0 else None) for code in of_keys.tolist()]


def find_groups(layout: Layout, keys: Keys, dataset: Dataset, options: ReadOptions) -> Groups:
    """The columns that the user names, or else the keys and the text that is constant within each series."""
    found: dict[str, list[Key]] = {
        title: [key[at] for key in dataset.keys] for at, title in enumerate(dataset.key_titles)
    }

    def add(column: Column) -> bool:
        if cells := _by_key(column, keys):
            found.setdefault(column.name, [cell for cell in cells for _ in layout.values])
        return bool(cells)

    if options.group is None:
        for column in layout.others() if len(keys.cells) > 1 else ():
            is_text = column.kind is Kind.TEXT and not is_note(column.title) and column.name not in found
            if is_text and len(found) < _MOST_GROUPS and add(column) and len(set(found[column.name])) < 2:
                del found[column.name]
        titles = list(found)
    else:
        titles = []
        is_whole = any(same_text(each.name, options.group) for each in layout.table.columns)
        for name in (
            []
            if same_text(options.group, "none")
            else [options.group]
            if is_whole
            else options.group.split(",")
        ):
            title = next((each for each in found if same_text(each, name)), None)
            if title is None and not add(column := layout.table.named(Option("group"), name)[0]):
                named = ",".join(
                    layout.table.reference(each) for each in [*layout.keys, column] if each.index is not None
                )
                problem = f"{column.shown} changes within a series, so it cannot group them"
                raise UserError(f"{problem}: split the series by it with {Option('key', named)}")
            titles.append(title or column.name)
        titles = list(dict.fromkeys(titles))
    return Groups(
        tuple(titles), list(zip(*(found[title] for title in titles), strict=True)) or [()] * dataset.count
    )


def latest_numbers(layout: Layout, keys: Keys, column: Column, decimal: str | None) -> Array:
    """For each series, the number in its latest row that has one; NaN if none has."""
    [amounts] = read_amounts([column], [], decimal)
    if amounts.faults:
        raise UserError(next(iter(amounts.faults.values())))
    rows = np.argsort(layout.dates.moments, kind="stable")[::-1]
    rows = rows[~np.isnan(amounts.values[rows])]
    found = np.full(len(keys.cells), np.nan)
    owners, firsts = np.unique(keys.of_rows[rows], return_index=True)
    found[owners] = amounts.values[rows[firsts]]
    return np.repeat(found, len(layout.values))
