"""Headings between the rows of a table, as columns: a name or a year over each group of rows."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlforecast.parsing.vocabulary import is_summary
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import Kind, kind, label
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.tables.table import Column

BLOCK_TITLE = "Table"
_DEEPEST = 4


def heading_column(sheet: Sheet, row: int, numeric: frozenset[int]) -> int | None:
    """Where a row has its one label, if it may be a heading."""
    filled = [column for column, cell in enumerate(sheet.row(row)) if cell is not None]
    labels = [column for column in filled if column not in numeric]
    if len(labels) != 1 or is_summary(label(sheet.columns[labels[0]][row])):
        return None
    return labels[0]


def section_columns(sheet: Sheet, rows: Sequence[int], headings: Mapping[int, int]) -> list[Column]:
    """A column for each level of headings, which are given by row and column.

    The headings before the first row set the depth. Later, a run of them replaces that many inner levels.
    """
    if not headings:
        return []
    depth = min(max(sum(row < rows[0] for row in headings), 1), _DEEPEST)
    current = [rows[0]]
    run: list[int] = []
    over: list[list[int]] = []
    for row in sorted([*rows, *headings]):
        if row in headings:
            run.append(row)
            continue
        if run:
            current, run = [*current[: max(depth - len(run), 0)], *run[-depth:]], []
        over.append(current)
    return [_level(sheet, [each[level] for each in over], headings, level) for level in range(depth)]


def block_column(sheet: Sheet, rows: Sequence[int], starts: Sequence[int]) -> Column:
    """A column that tells apart tables with the same header and dates, by the rows that they start at."""
    names = [f"Table {number}" for number in range(len(starts) + 1)]
    return Column(
        sheet, BLOCK_TITLE, [names[bisect_right(starts, row)] for row in rows], lambda at: (rows[at], 0)
    )


def _level(sheet: Sheet, rows: list[int], headings: Mapping[int, int], level: int) -> Column:
    cells = [sheet.columns[headings[row]][row] if row in headings else None for row in rows]
    column = Column(sheet, "", cells, lambda at: (rows[at], headings.get(rows[at], 0)))
    if all(map(year_of, set(cells))):
        return replace(column, title="Year")
    if all(kind(cell) is Kind.PART for cell in set(cells)):
        return replace(column, title="Period")
    return replace(column, title=f"Heading {level + 1}" if level else "Heading", is_heading=True)
