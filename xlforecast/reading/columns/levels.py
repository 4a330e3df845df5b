"""Which series are levels, such as a price or a balance. Levels are averaged, and amounts added up."""

from collections.abc import Sequence

import numpy as np

from xlforecast.dated.records import Records, RowKind
from xlforecast.parsing.business_words import is_payment
from xlforecast.parsing.vocabulary import key_rank, measures_level, words
from xlforecast.reading.cell_types import Kind, label, sample
from xlforecast.reading.columns.layout import Layout
from xlforecast.reading.tables.table import Column

_STEADY = 0.02
"""An amount seldom moves by less than this share from one period to the next."""
_WANDERING = 0.15
"""The mean move of a level, as a share of its standard deviation, is often less than this."""
_TITLE_ROWS = 12


def _first_verdict(texts: Sequence[str]) -> bool | None:
    return next((verdict for text in texts if (verdict := measures_level(text)) is not None), None)


def _by_table(layout: Layout) -> bool | None:
    """What a column such as Unit says in every row, or else the lines above the table."""
    sheet, first = layout.table.sheet, layout.values[0].locate(0)[0]
    texts = [
        each for each in layout.table.columns if each.kind is Kind.TEXT and len(set(sample(each.cells))) == 1
    ]
    above = [sheet.columns[0][row] for row in range(min(first - 1, _TITLE_ROWS))]
    return _first_verdict([*(label(each.cells[0]) for each in texts), *map(label, above), sheet.name or ""])


def find_percentages(layout: Layout, records: Records) -> frozenset[int]:
    """The series whose first value has a percent sign or a percentage's format."""
    known = np.flatnonzero(~np.isnan(records.values))
    firsts = np.full(records.count, records.values.size)
    np.minimum.at(firsts, records.series[known], known)

    def is_percentage(record: int) -> bool:
        at, row = divmod(record, layout.dates.moments.size)
        column = layout.values[at]
        return label(column.cells[row]).endswith("%") or column.sheet.is_percentage(*column.locate(row))

    return frozenset(
        at for at, first in enumerate(firsts.tolist()) if first < records.values.size and is_percentage(first)
    )


def _is_steady(records: Records, series: Sequence[int], among_levels: bool) -> bool:
    """Whether some series hardly move, as an exchange rate under a code name does.

    Among levels, it is enough for fractions to move little beside their whole range.
    """
    rows = np.flatnonzero(np.isin(records.series, series[:50]) & ~np.isnan(records.values))
    rows = rows[np.lexsort((records.times[rows], records.series[rows]))]
    values, follows = records.values[rows], np.diff(records.series[rows]) == 0
    if follows.sum() < 12 or not np.diff(records.times[rows])[follows].all():
        return False
    moves, are_fractions = np.abs(np.diff(values))[follows], np.mean(values % 1 != 0) > 0.5
    if among_levels and are_fractions and len(series) == 1 and moves.mean() < _WANDERING * values.std():
        return True
    # Small whole numbers are often the same twice running, and counts of things are mostly amounts.
    limit = _STEADY if are_fractions else _STEADY / 4 * (np.median(values) > 1000)
    return bool(np.mean(moves < limit * np.abs(values[1:][follows])) > 0.5)


def _by_title(column: Column) -> bool | None:
    verdict = measures_level(column.title)
    if column.index in column.sheet.durations:
        return verdict is not False and "total" not in words(column.title)
    if verdict is None and column.code and column.index is not None:
        above = column.sheet.columns[column.index][: column.locate(0)[0]]
        return _first_verdict(list(map(label, above)))
    return verdict


def find_levels(layout: Layout, records: Records, adds_up: bool) -> frozenset[int]:
    """The column's title decides; then the series' own name, the others', the table and the values.

    What entries are is settled already. Only the title counts if the file itself `adds_up` the periods.
    """
    if layout.row_kind is RowKind.READING:
        return frozenset(range(records.count))
    if layout.row_kind is not RowKind.FIGURE:
        titled = [bool(measures_level(each.title)) and len(layout.values) > 1 for each in layout.values]
        return frozenset(at for at in range(records.count) if titled[at % len(titled)])
    verdicts, general = list(map(_by_title, layout.values)), _by_table(layout)
    among_levels = True in verdicts and False not in verdicts
    is_product = any(key_rank(each.title) is not None for each in layout.keys[-1:])
    levels: set[int] = set()
    for at, verdict in enumerate(verdicts):
        series = range(at, records.count, len(verdicts))
        if verdict is not None or adds_up:
            levels.update(series if verdict else ())
            continue
        is_paid = is_payment(layout.values[at].title)
        # Among payments, a long name is a campaign's or a payee's, whatever words it has.
        names = {index: str(records.names[index]) for index in series}
        own = {
            index: None if is_product or (is_paid and len(words(name)) > 3) else measures_level(name)
            for index, name in names.items()
        }
        unknown, named = ([index for index in series if own[index] is each] for each in (None, True))
        levels.update(named)
        is_level = (len(named) > len(unknown) and False not in own.values()) or general
        if is_level is None and unknown and not is_paid:
            is_level = _is_steady(records, unknown, among_levels)
        if is_level:
            levels.update(unknown)
    return frozenset(levels)
