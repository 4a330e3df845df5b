"""A table whose dates run down a column."""

from dataclasses import dataclass, field, replace

from xlforecast.parsing.vocabulary import time_unit
from xlforecast.reading.cell_types import Kind, label
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.tables.date_column import Anchor
from xlforecast.reading.tables.header import header_rows, is_header, name_rows, titles
from xlforecast.reading.tables.ragged_rows import whole_rows
from xlforecast.reading.tables.sections import block_column
from xlforecast.reading.tables.table import Column, Table, listed, same_text
from xlforecast.reading.tables.undated_rows import Rows

_FEW_ROWS = 3


@dataclass(eq=False)
class _Block:
    """Dated rows under one header."""

    header: int | None
    rows: list[int] = field(default_factory=list)


def _repeats(sheet: Sheet, row: int | None, header: int | None) -> bool:
    if row is None or header is None:
        return row == header
    return all(map(same_text, sheet.row(row), sheet.row(header)))


def _blocks(rows: Rows) -> list[_Block]:
    """A row of text among the dates starts a new table only if something sets it apart."""
    sheet, blocks = rows.sheet, [_Block(None)]
    for row, marked in enumerate(rows.marks):
        if marked:
            blocks[-1].rows.append(row)
        elif is_header(sheet, row, rows.anchor, rows.numeric) and (
            not blocks[-1].rows
            or sheet.follows_gap(row)
            or not rows.marks[row - 1]
            or time_unit(label(rows.dates[row]))
            or _repeats(sheet, row, blocks[-1].header)
            or (blocks[-1].header is None and len(blocks[-1].rows) < _FEW_ROWS)
        ):
            blocks.append(_Block(row))
    return [block for block in blocks if block.rows]


def table_down(sheet: Sheet, anchor: Anchor, is_log: bool) -> Table:
    """The first large table on a column of dates, with any more of it that follows under the same header."""
    every = Rows(sheet, anchor, is_log)
    blocks = _blocks(every)
    most = max(len(block.rows) for block in blocks)
    main = next(block for block in blocks if 2 * len(block.rows) > most)
    ours = {block: block.rows[0] for block in blocks if _repeats(sheet, block.header, main.header)}
    dated = [row for block in ours for row in block.rows]
    header = header_rows(sheet, dated[0], anchor.column, every.numeric)
    top = header[-1] + 1 if header else 0
    end = min((block.header or 0 for block in blocks if block.rows[0] > dated[-1]), default=sheet.height)
    headers = {block.header for block in blocks}
    loose = [row for row in range(top, end) if not every.marks[row] and row not in headers]
    loose = every.without_appendix(loose, dated[-1])
    if len(ours) > 1 and header and header[0] and dated[0] == top:
        loose.insert(0, header[0] - 1)
    rows, dates, made = every.body(whole_rows(sheet, header, dated), loose)
    others = [row for block in blocks if block not in ours for row in block.rows]
    sheet.leave_out([row for row in others if row > top or len(others) >= _FEW_ROWS], "as another table")
    if len(ours) > 1 and len({every.dates[row] for row in ours.values()}) == 1:
        made.append(block_column(sheet, rows, list(ours.values())))
    columns = [Column.of(sheet, at, title, rows) for at, title in enumerate(titles(sheet, header))]
    if naming := name_rows(sheet, header, dated[0], anchor.column, every.numeric):
        names = titles(sheet, naming)
        for at in every.numeric:
            columns[at] = replace(columns[at], title=names[at], code=columns[at].title)
    columns[anchor.column] = dates = replace(dates, title=columns[anchor.column].title)
    if not header:
        sheet.remarks.append("the table has no header row")
    return Table(sheet, [*made, *_without_neighbours(columns, dates)], sheet.extent(rows))


def _groups(columns: list[Column], dates: Column) -> list[list[Column]]:
    """The columns in use, parted at each empty column and at each repeat of the dates' title."""
    numbers = dates.sheet.column_numbers
    groups: list[list[Column]] = [[]]
    for at, column in enumerate(columns):
        is_twin = column is not dates and column.kind is dates.kind and same_text(column.name, dates.name)
        if is_twin or (at and numbers[at] - numbers[at - 1] > 1):
            groups.append([])
        if column.kind is not Kind.BLANK or column.title:
            groups[-1].append(column)
    return [group for group in groups if group]


def _without_neighbours(columns: list[Column], dates: Column) -> list[Column]:
    """Drop a table or a box of notes that stands beside this one."""
    groups = _groups(columns, dates)
    kept: list[Column] = []
    apart: list[Column] = []
    has_values = is_past = False
    for group in groups:
        first = group[0]
        has_dates = first.kind is dates.kind is Kind.DATE or same_text(first.name, dates.name)
        is_past = is_past or (has_values and dates in kept and has_dates and first.cells != dates.cells)
        is_box = (
            has_values
            and len(groups) < 4
            and not any(any(each.cells[len(each.cells) // 2 :]) for each in group)
        )
        (apart if dates not in group and (is_past or is_box) else kept).extend(group)
        has_values = has_values or any(each.kind is Kind.NUMBER and each is not dates for each in kept)
    if apart:
        dates.sheet.remarks.append(f"left out as beside the table: {listed(apart)}")
    return kept
