"""Tables with no dates: periods that are counted, or bare columns of numbers."""

from collections import Counter
from collections.abc import Sequence

from xlforecast.core.option_names import Option
from xlforecast.parsing.numbering import count_of, read_numbering, unit_of
from xlforecast.parsing.vocabulary import counted_unit
from xlforecast.reading.cell_types import Kind, kind, label, sample, whole
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.tables.date_column import TOP_ROWS, Anchor
from xlforecast.reading.tables.date_row import Top
from xlforecast.reading.tables.ragged_rows import whole_rows
from xlforecast.reading.tables.table import Column, Table

_FEWEST = 3


def _counts(cells: Sequence[object], title: str) -> list[object]:
    """The cells that count periods, if they have a word such as "Week", or the title has."""
    if 2 * sum(map(bool, map(count_of, some := sample(cells)))) <= len(some):
        return []
    found = {cell: count for cell in dict.fromkeys(cells) if (count := count_of(cell))}
    prefix = Counter(each.prefix.lower() for each in found.values()).most_common(1)[0][0]
    alike = [cell for cell, each in found.items() if each.prefix.lower() == prefix]
    is_named = len(prefix) > 2 or prefix == "q" or counted_unit(title)
    return alike if is_named and read_numbering(alike, None, 1000) else []


def is_counted(column: Column) -> bool:
    """Whether a column counts periods, with no year."""
    return bool(_counts(column.cells, column.title))


def counted_anchor(sheet: Sheet) -> Anchor | None:
    """The fullest column that counts periods."""
    found: list[tuple[int, int]] = []
    for at, cells in enumerate(sheet.columns[:20]):
        title = next((text for text in map(label, cells[:TOP_ROWS]) if counted_unit(text)), "")
        if len(_counts(cells, title)) >= _FEWEST:
            found.append((cells.count(None), at))
    return Anchor(min(found)[1], Kind.NUMBER) if found else None


def counted_top(sheet: Sheet, beside: Anchor | None) -> Top | None:
    """A row such as "Week 1", "Week 2", or "Period", 1, 2. Beside a column of periods, only years."""
    for row in range(min(sheet.height - 1, 20)):
        cells = sheet.row(row)
        good = set(_counts(cells, label(cells[0])))
        are_years = {unit_of(count.prefix) for count in map(count_of, good) if count} == {"year"}
        if are_years or (len(good) > _FEWEST and not beside):
            return Top(row, [at for at, cell in enumerate(cells) if cell in good], Kind.PART)
    return None


def bare_table(sheet: Sheet) -> Table | None:
    """Nothing but numbers, numbered from the top. Text beside them could be dates of an unknown form."""
    tops = (row for row in range(min(sheet.height, TOP_ROWS)) if Kind.NUMBER in map(kind, sheet.row(row)))
    first = next(tops, sheet.height)
    if sheet.height - first < _FEWEST:
        return None
    rows = whole_rows(sheet, [first - 1] * bool(first), list(range(first, sheet.height)))
    columns = [
        Column.of(sheet, at, label(cells[first - 1]) if first else "", rows)
        for at, cells in enumerate(sheet.columns)
    ]
    columns = [each for each in columns if each.kind is not Kind.BLANK]
    if any(each.kind is not Kind.NUMBER for each in columns):
        return None
    start = whole(columns[0].cells[0])
    if (
        len(columns) > 1
        and start in (0, 1)
        and list(map(whole, columns[0].cells)) == list(range(start, start + len(rows)))
    ):
        periods = columns.pop(0)
    elif len(columns) > 1 and (not first or any(counted_unit(each.title) for each in columns)):
        return None
    else:
        numbers = [float(sheet.row_numbers[row] - sheet.row_numbers[first] + 1) for row in rows]
        periods = Column(sheet, "", numbers, columns[0].locate)
        sheet.remarks.append(
            f"there are no dates, so the top row is taken to be period 1, the oldest: see {Option('period')}"
        )
    return Table(sheet, [periods, *columns], sheet.extent(rows), periods=periods)
