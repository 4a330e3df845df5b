"""A table whose dates run across the top, melted so that each number has a row."""

from collections.abc import Sequence
from dataclasses import replace

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.marks import describe
from xlforecast.parsing.vocabulary import is_summary, may_be_total
from xlforecast.parsing.years import year_of
from xlforecast.reading.cell_types import Kind, coarseness, kind, label, sample
from xlforecast.reading.files.sheet import TOTALS, UNSTORED, Sheet, some
from xlforecast.reading.options import ReadOptions
from xlforecast.reading.tables.date_row import Top
from xlforecast.reading.tables.ragged_rows import whole_rows
from xlforecast.reading.tables.sections import block_column, heading_column, section_columns
from xlforecast.reading.tables.table import Column, NoTable, Table, is_grouped, same_text
from xlforecast.reading.tables.totals import pivot_subtotals, total_series


def _running(sheet: Sheet, row: int) -> list[int]:
    """For each column, the nearest one at or before it that is filled in a row."""
    nearest = [0]
    for column, cell in enumerate(sheet.row(row)):
        nearest.append(nearest[-1] if cell is None else column)
    return nearest[1:]


def _header(sheet: Sheet, top: Top) -> tuple[list[int], list[int]]:
    """The header's rows and the dated columns. A date may be merged over several, as Units and Revenue."""
    rows, columns = [top.row], top.columns
    below = [kind(cell) for at in columns if (cell := sheet.columns[at][top.row + 1]) is not None]
    if 2 * below.count(Kind.TEXT) > len(columns):
        rows.append(top.row + 1)
        dated, running = set(columns), _running(sheet, top.row)
        columns = [at for at, cell in enumerate(sheet.row(top.row + 1)) if cell and running[at] in dated]
    while rows[0] > top.row - 2 and not sheet.follows_gap(rows[0]):
        above = [cell for at in columns if (cell := sheet.columns[at][rows[0] - 1]) is not None]
        if len(above) < 2 and not (above and year_of(above[0])):
            break
        rows.insert(0, rows[0] - 1)
    _refuse_bad_dates(sheet, top, columns)
    return rows, columns


def _refuse_bad_dates(sheet: Sheet, top: Top, columns: list[int]) -> None:
    for at in sorted(set(range(columns[0], columns[-1])).difference(columns)):
        cell = sheet.columns[at][top.row]
        if cell is UNSTORED:
            raise sheet.unstored(top.row, at)
        text = label(cell)
        is_word = kind(cell) is Kind.TEXT and top.kind is Kind.PART and not may_be_total(text)
        if (
            (is_word or any(map(str.isdigit, text)))
            and coarseness(cell) is None
            and not is_summary(text)
            and "%" not in text
        ):
            problem = f"{sheet.place(top.row, at)} is {describe(cell)}, which is not a date"
            raise UserError(
                f"{problem}: enter a date with its year, such as 2024-01-31, or remove the column"
            )


def _body(sheet: Sheet, top: Top, start: int, dated: list[int]) -> tuple[dict[int, int], dict[int, int]]:
    """The rows of numbers, each with the row of its dates, which may be given again; and the headings."""
    rows: dict[int, int] = {}
    loose: list[int] = []
    current, first = top.row, [sheet.columns[at][top.row] for at in dated]
    for row in range(start, sheet.height):
        cells = [sheet.columns[at][row] for at in dated]
        kinds = [kind(cell) for cell in sample(cells)[:12]]
        if cells == first or 2 * (kinds.count(Kind.DATE) + kinds.count(Kind.PART)) > len(kinds):
            current = row
        elif (
            Kind.NUMBER in kinds
            or (Kind.GAP in kinds and Kind.TEXT in map(kind, sheet.row(row)[: dated[0] or None]))
            or UNSTORED in cells
        ):
            rows[row] = current
        else:
            loose.append(row)
    if not rows:
        raise NoTable(f"there are no numbers under the dates in row {sheet.row_numbers[top.row]}: add them")
    if current != top.row and top.row:
        loose.insert(0, top.row - 1)
    last, numeric = max(rows), frozenset([*dated, *range(dated[-1], len(sheet.columns))])
    headings = {r: at for r in loose if r < last and (at := heading_column(sheet, r, numeric)) is not None}
    sheet.leave_out([row for row in loose if row >= start], "for want of numbers")
    return rows, headings


def _chosen_rows(labels: Sequence[Column], option: Option, names: str) -> list[int]:
    """The rows that an option names."""
    rows = [[label(cell) for cell in cells] for cells in zip(*(each.cells for each in labels), strict=True)]
    chosen: set[int] = set()
    for name in [names] if any(same_text(text, names) for row in rows for text in row) else names.split(","):
        found = [at for at, row in enumerate(rows) if any(same_text(text, name) for text in row)]
        if not found:
            choices = some((describe(row[-1]) for row in rows), len(rows))
            raise UserError(f"the dates run across the top, so {option} names rows, such as {choices}")
        chosen.update(found)
    return sorted(chosen)


def _labels(sheet: Sheet, header: list[int], dated: list[int], rows: list[int]) -> list[Column]:
    """The columns that have no date. An untitled one among the dates holds footnote marks."""
    labels = []
    for at in sorted(set(range(len(sheet.columns))).difference(dated)):
        title = next(filter(None, map(label, sheet.cells(at, reversed(header)))), "")
        is_flag = dated[0] < at <= dated[-1] + (dated[-1] - dated[0] >= len(dated)) and not title
        if not is_flag and (column := Column.of(sheet, at, title, rows)).kind is not Kind.BLANK:
            labels.append(column)
    return labels


def _unindented(labels: list[Column], first_dated: int) -> list[Column]:
    """Names that are indented by moving them a column to the right, as in accounts, as one column."""
    steps = [each for each in labels if (each.index or 0) < first_dated and each.kind is Kind.TEXT]
    if len(steps) < 2 or any(each.title for each in steps[1:]):
        return labels
    rows = zip(*(each.cells for each in steps), strict=True)
    filled = [[at for at, cell in enumerate(cells) if cell is not None] or [0] for cells in rows]
    # In a pivot table, every row has the innermost name.
    if sum(len(each) > 1 for each in filled) > len(filled) / 8 or None not in steps[-1].cells:
        return labels
    homes = [steps[each[-1]] for each in filled]
    cells = [home.cells[at] for at, home in enumerate(homes)]
    return [replace(steps[0], cells=cells, locate=lambda at: homes[at].locate(at))] + [
        each for each in labels if each not in steps
    ]


def _series_rows(
    sheet: Sheet, rows: list[int], labels: list[Column], dated: list[int], drivers: set[int]
) -> list[int]:
    """The rows that are not totals, rates or drivers."""
    totals = total_series(labels, [Column.of(sheet, at, "", rows) for at in dated])
    sheet.leave_out([rows[at] for at in sorted(totals)], TOTALS)
    kept = [at for at in range(len(rows)) if at not in totals and at not in drivers]
    if not kept:
        raise UserError("every row is a driver or a total: leave one to forecast")
    last = sheet.columns[dated[-1]]
    rates = {at for at in kept if label(last[rows[at]]).endswith("%")}
    if len(rates) == len(kept):
        return kept
    sheet.leave_out([rows[at] for at in sorted(rates)], f"as percentages (see {Option('value')})")
    return [at for at in kept if at not in rates]


def table_across(sheet: Sheet, top: Top, options: ReadOptions) -> Table:
    """One row for each number, with its row's labels and its column's date."""
    header, dated = _header(sheet, top)
    body, headings = _body(sheet, top, header[-1] + 1, dated)
    rows = whole_rows(sheet, header, list(body))
    if subtotals := pivot_subtotals(_labels(sheet, header, dated, rows), sheet, dated):
        sheet.leave_out(sorted(subtotals), TOTALS)
        rows, headings = [row for row in rows if row not in subtotals], subtotals
    own = _labels(sheet, header, dated, rows)
    labels = [*section_columns(sheet, rows, headings), *(own if options.key else _unindented(own, dated[0]))]
    starts = sorted(set(body.values()))
    if len(starts) > 1 and len(set(sheet.cells(dated[0], starts))) == 1:
        labels.append(block_column(sheet, rows, starts))
    causes = _driver_rows(labels, options.driver) if options.driver else {}
    # A second row of the header may have the name, as "Budget" under each month has.
    if options.value and not any(map(options.names_value, map(label, sheet.row(header[-1])[dated[0] :]))):
        kept = _chosen_rows(labels, Option("value"), options.value)
    else:
        kept = _series_rows(sheet, rows, labels, dated, set(causes.values()))
    labels = [_carried(column, dated[0]).taking(kept) for column in labels]
    table = _melted(
        sheet, {rows[at]: body[rows[at]] for at in kept}, labels, header, replace(top, columns=dated)
    )
    drivers = [_row_column(sheet, name, rows[at], dated * len(kept)) for name, at in causes.items()]
    return replace(table, columns=[*drivers, *table.columns])


def _driver_rows(labels: Sequence[Column], names: str) -> dict[str, int]:
    found = {name.strip(): _chosen_rows(labels, Option("driver"), name) for name in names.split(",")}
    for name, rows in found.items():
        if len(rows) > 1:
            problem = f"{len(rows):,} rows are named {describe(name)}"
            raise UserError(f"{problem}: put the dates down a column, with the drivers beside them")
    return {name: rows[0] for name, rows in found.items()}


def _row_column(sheet: Sheet, title: str, row: int, columns: list[int]) -> Column:
    return Column(sheet, title, [sheet.columns[at][row] for at in columns], lambda at: (row, columns[at]))


def _carried(column: Column, first_dated: int) -> Column:
    is_name = column.kind is Kind.TEXT and (column.index or 0) < first_dated
    if not is_name or not is_grouped(column.cells):
        return column
    column.sheet.remarks.append(f"a blank in {column.shown} takes the name above it")
    return column.filled_down()


def _header_column(sheet: Sheet, body: dict[int, int], top: Top, offset: int) -> Column:
    """One row of the header, given again for each row of the body."""
    heads, running = [row + offset for row in body.values()], _running(sheet, top.row + offset)
    sources = [running[at] for at in top.columns]
    lines = {row: [sheet.columns[at][row] for at in sources] for row in set(heads)}
    if all(year_of(cell) for cell in lines[heads[0]] if cell is not None):
        title = "Year"
    else:
        title = "Title" if offset else "Period" if top.kind is Kind.PART else "Date"
    cells = [cell for row in heads for cell in lines[row]]
    return Column(sheet, title, cells, lambda at: (heads[at // len(sources)], sources[at % len(sources)]))


def _melted(sheet: Sheet, body: dict[int, int], labels: list[Column], header: list[int], top: Top) -> Table:
    rows, dated, width = list(body), top.columns, len(top.columns)
    cells = [sheet.columns[at][row] for row in rows for at in dated]
    values = Column(sheet, "Value", cells, lambda at: (rows[at // width], dated[at % width]))
    if not labels and len(rows) > 1:
        labels = [replace(values, title="Series", cells=[f"Row {sheet.row_numbers[row]}" for row in rows])]
    picks = [at for at in range(len(rows)) for _ in dated]
    columns = [each.taking(picks) for each in labels]
    columns += [_header_column(sheet, body, top, row - top.row) for row in header]
    extent = f"{sheet.extent(rows)}, columns {sheet.letter(dated[0])} to {sheet.letter(dated[-1])}"
    return Table(sheet, [*columns, values], extent, melted=values)
