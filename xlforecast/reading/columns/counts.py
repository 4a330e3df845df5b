"""Which columns number the periods of a table that has no dates: "Week", or "Year 1" with its quarters."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from xlforecast.parsing.date_words import MONTH_NUMBERS, WEEKDAY_NUMBERS, plain
from xlforecast.parsing.numbering import count_of, unit_of
from xlforecast.parsing.vocabulary import counted_unit
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.tables.numbered import is_counted
from xlforecast.reading.tables.table import Column, Table

_LONGEST_FIRST = ("year", "half", "quarter", "month", "week", "period", "day", "hour")
_NAMED = {"month": MONTH_NUMBERS, "day": WEEKDAY_NUMBERS}
_IN_A_YEAR = {"quarter": 4, "month": 12}


def _unit(column: Column) -> str | None:
    """What a column counts, by the word in its cells, by its title, or by naming months or weekdays."""
    if is_counted(column):
        count = next(filter(None, map(count_of, column.cells)))
        return unit_of(count.prefix) or counted_unit(column.title) or "period"
    names = {plain(label(cell)) for cell in set(column.cells[:400])}
    return next((unit for unit, known in _NAMED.items() if len(names) > 1 and names <= known.keys()), None)


def _numbers(column: Column, unit: str, first_cycle: Sequence[object] = ()) -> list[int | None]:
    """Names are numbered in the order of the first cycle, if that has them all, as from July to June."""
    order = list(dict.fromkeys(first_cycle))
    numbers: dict[object, int | None] = {}
    for cell in (cells := set(column.cells)):
        if count := count_of(cell):
            numbers[cell] = count.number
        elif (named := _NAMED.get(unit, {}).get(plain(label(cell)))) and len(order) == len(cells):
            numbers[cell] = order.index(cell) + 1
        else:
            numbers[cell] = named
    return [numbers[cell] for cell in column.cells]


def _years(column: Column, unit: str) -> Column | None:
    """The years of quarters or months that go round and round."""
    length = len(set(column.cells))
    if (
        length != _IN_A_YEAR.get(unit)
        or len(column.cells) <= length
        or column.cells[length:] != column.cells[:-length]
    ):
        return None
    numbers = [number or 0 for number in _numbers(column, unit, column.cells[:length])]
    counts = accumulate((later <= earlier for earlier, later in pairwise(numbers)), initial=1)
    column.sheet.remarks.append("the years are not given, so they are counted from the top row")
    return replace(column, title="Year", cells=list(map(float, counts)), index=None)


def counting_columns(table: Table) -> list[Column]:
    """The column that counts periods, after one that counts longer ones if they start again in each."""
    units = {each: unit for each in table.columns if each is not table.melted and (unit := _unit(each))}
    found = sorted(units, key=lambda each: _LONGEST_FIRST.index(units[each]))
    if not found:
        return []
    if len(found) == 1:
        has_names = any(each.kind is Kind.TEXT for each in table.columns if each not in found)
        years = None if has_names or table.melted else _years(found[0], units[found[0]])
        return [years, *found] if years else list(filter(is_counted, found))
    outer, inner = found[:2]
    first = next(each for each in table.columns if each in units)
    if (
        units[first] == "period"
        and len(found) > 2
        and None in outer.cells
        and len(set(first.cells)) == len(first.cells)
    ):
        return [replace(first, unit=units[inner])]  # A leading t is surer than years with gaps.
    if len(set(zip(outer.filled_down().cells, inner.cells, strict=True))) == len(set(inner.cells)):
        return [inner] if is_counted(inner) else []
    return [outer, inner] if is_counted(outer) and units[outer] != "month" else []


def joined_counts(columns: Sequence[Column]) -> Column | None:
    """Two columns that count, as one of texts such as "Year 5 Q1"."""
    if len(columns) != 2 or not is_counted(columns[0]) or not (unit := _unit(columns[1])):
        return None
    outer, inner = columns[0].filled_down(), columns[1]
    first_cycle = [
        cell for cycle, cell in zip(outer.cells, inner.cells, strict=True) if cycle == outer.cells[0]
    ]
    words = (
        (_unit(outer) or "").capitalize(),
        {"quarter": "Q", "month": "M"}.get(unit, f"{unit.capitalize()} "),
    )
    rows = zip(_numbers(outer, ""), _numbers(inner, unit, first_cycle), outer.cells, inner.cells, strict=True)
    cells = [
        f"{label(cycle)} {label(cell)}" if None in (major, minor) else f"{words[0]} {major} {words[1]}{minor}"
        for major, minor, cycle, cell in rows
    ]
    return replace(inner, cells=cells)
