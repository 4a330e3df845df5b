"""From a table's layout to the `Reading` that tells the user of it."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlforecast.core.option_names import Option
from xlforecast.dated.histories import AGGREGATES
from xlforecast.dated.records import RowKind
from xlforecast.dated.steps import DAY, written
from xlforecast.parsing.numbering import YEARS
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.choices import Alternative, Choice, ColumnReading, Reading, Role
from xlforecast.reading.columns.dates import role
from xlforecast.reading.columns.layout import Layout
from xlforecast.reading.dataset import Dataset
from xlforecast.reading.files.sheet import some_names
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.table import Column, listed

_SHOWN_ROWS = 12
_SHOWN_COLUMNS = 60
_MOST_NAMED = 1000
"""A change of role names all the columns of values, so with more than this none is offered."""


def _parts(layout: Layout) -> dict[Role, list[Column]]:
    return {
        Role.DATE: layout.date_columns,
        Role.KEY: layout.keys,
        Role.VALUE: layout.values,
        Role.DRIVER: layout.drivers,
        Role.BUDGET: list(layout.plans),
    }


def _option(layout: Layout, part: Role, columns: Sequence[Column]) -> Option:
    names = ",".join(filter(None, map(layout.table.references.get, columns)))
    return Option(part.value, names or ("none" if part in (Role.KEY, Role.BUDGET) and not columns else None))


def _could_be(layout: Layout, column: Column) -> list[Role]:
    """With dates across the top, the options for values and drivers name rows, so only keys can change."""
    if len(layout.values) > _MOST_NAMED:
        return []
    if layout.table.melted:
        is_label = column not in (layout.table.melted, *layout.date_columns)
        return [Role.KEY, Role.UNUSED] * is_label
    dates = [Role.DATE] * (role(column) in ("full", "year") and column.index is not None)
    if column in layout.date_columns or column.kind is Kind.BLANK:
        return []
    if layout.values == [column]:
        return []
    numbers = [Role.VALUE, Role.DRIVER, Role.BUDGET] * (column.kind is Kind.NUMBER)
    return [*dates, *numbers, *[Role.KEY] * (column.kind is not Kind.DATE), Role.UNUSED]


def _moved(layout: Layout, column: Column, old: Role, new: Role) -> Alternative:
    """The options that give a column another role. The values are named too, so that they stay."""
    parts = {part: [each for each in used if each is not column] for part, used in _parts(layout).items()}
    if new is not Role.UNUSED:
        parts[new] = [column] if new in (Role.DATE, Role.BUDGET) else [*parts[new], column]
    changed = {old, new, *[Role.VALUE] * (not layout.table.melted)}
    return Alternative(
        column.name, tuple(_option(layout, each, parts[each]) for each in parts if each in changed)
    )


def _columns(layout: Layout) -> Iterator[ColumnReading]:
    roles = {column: part for part, used in _parts(layout).items() for column in used}
    for column in layout.table.columns[:_SHOWN_COLUMNS]:
        part = roles.get(column, Role.UNUSED)
        yield ColumnReading(
            column.name,
            None if column.index is None else column.sheet.letter(column.index),
            part,
            tuple(map(label, column.cells[:_SHOWN_ROWS])),
            {new: _moved(layout, column, part, new) for new in _could_be(layout, column) if new is not part},
        )


def _column_choice(layout: Layout, part: Role) -> Choice:
    """The columns in a role, and each other one that could have it alone."""

    def alone(columns: Sequence[Column]) -> Alternative:
        return Alternative(
            ", ".join(each.name for each in columns) or "None", (_option(layout, part, columns),)
        )

    used = _parts(layout)[part]
    taken = {
        each
        for other, columns in _parts(layout).items()
        if other not in (part, Role.BUDGET)
        for each in columns
    }
    free = [each for each in layout.table.columns[:_SHOWN_COLUMNS] if each not in taken and [each] != used]
    others = [alone([each]) for each in free if part in _could_be(layout, each)]
    if part is Role.KEY and used:
        others.append(alone([]))
    is_made = part is not Role.KEY and any(each.index is None for each in used)
    return Choice(part.value, Alternative(alone(used).label) if is_made else alone(used), tuple(others))


def _aggregate(dataset: Dataset, options: ReadOptions) -> Choice:
    usual = "mean" if len(dataset.levels) == dataset.count else None if dataset.levels else "sum"
    usual = "count" if dataset.row_kind is RowKind.EVENT else usual
    choice = Choice.among("aggregate", {word: word for word in AGGREGATES}, options.aggregate or usual)
    return Choice("aggregate", choice.chosen or Alternative("sum, and mean for levels"), choice.alternatives)


def _account(layout: Layout, dataset: Dataset) -> Iterator[str]:
    table, names = layout.table, dataset.names
    yield f"Table: {table.extent}"
    known = dataset.times[~np.isnan(dataset.values)]
    first, last = (written(time - time % DAY, dataset.numbering) for time in (known.min(), known.max()))
    down = [column for column in layout.date_columns if column.index is not None or not table.melted]
    sources = [listed(down)] * bool(down) + ["across the top"] * (len(down) < len(layout.date_columns))
    if table.periods and table.periods.index is None:
        sources = ["the rows"]
    is_dated = layout.dates.numbering in (None, YEARS)
    yield f"{'Dates' if is_dated else 'Periods'}: {' and '.join(sources)}, from {first} to {last}"
    if layout.keys:
        values = "one " if table.melted else f"{listed(layout.values)} "
        examples = some_names(names, shown=3)
        where = "" if layout.keys[0].title else "name in "
        yield f"Series: {len(names):,}, {values}for each {where}{listed(layout.keys)} ({examples})"
    else:
        yield f"Series: {len(names):,}, {some_names(names)}"
    if layout.drivers:
        yield f"Drivers: {listed(layout.drivers)}"


def reading_of(layout: Layout, dataset: Dataset, options: ReadOptions) -> Reading:
    """Each choice that was made on the way to a dataset."""
    table = layout.table
    choices = [
        Choice("table", Alternative(table.extent)),
        *(_column_choice(layout, part) for part in (Role.DATE, Role.VALUE, Role.KEY)),
        Choice("rows", Alternative(layout.row_kind.value)),
        _aggregate(dataset, options),
        *table.sheet.choices,
    ]
    return Reading(
        {choice.name: choice for choice in choices},
        tuple(_columns(layout)),
        layout.dates.moments.size,
        bool(table.melted),
        tuple(_account(layout, dataset)),
    )
