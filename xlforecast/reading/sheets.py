"""Which of a workbook's sheets to use: the first with a table, and any that carry its dates on."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.parsing.business_words import plan_rank
from xlforecast.parsing.numbering import YEARS
from xlforecast.reading.choices import Alternative, Choice, prefixed
from xlforecast.reading.columns.layout import DatedTable
from xlforecast.reading.files.limits import check_cells
from xlforecast.reading.files.sheet import Sheet, sheet_choice, some_names
from xlforecast.reading.tables.table import Column, NoNumbers, NoTable, Table

_FEW_DATES = 6
"""A sheet with fewer may be a cover or a summary, so the later sheets are looked at too."""
_YEAR = re.compile(r"\s*\b(?:19|20)\d\d\b")

_Title = tuple[str, int]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Stack(Sheet):
    """Several sheets, with the rows of each counted on from those of the one before."""

    parts: Sequence[Sheet]
    starts: Sequence[int]

    def place(self, row: int, column: int) -> str:
        at = bisect_right(self.starts, row) - 1
        return f'{self.parts[at].place(row - self.starts[at], column)} of sheet "{self.parts[at].name}"'

    @property
    def total_rows(self) -> list[int]:
        return []  # Each covers only its own sheet.

    def is_percentage(self, row: int, column: int) -> bool:
        at = bisect_right(self.starts, row) - 1
        return self.parts[at].is_percentage(row - self.starts[at], column)


def _titled(dated: DatedTable) -> dict[_Title, Column]:
    """The columns by title, without any year in it, and by how often that title has come before."""
    seen: Counter[str] = Counter()
    found = {}
    for column in dated.table.columns:
        title = "\0" if column in dated.date_columns else _YEAR.sub("", column.title).strip().casefold()
        found[title, seen[title]] = column
        seen[title] += 1
    return found


def _usual_gap(dated: DatedTable) -> float:
    gaps = np.diff(np.unique(dated.dates.moments)) / np.timedelta64(1, "D")
    return max(float(np.median(gaps)), 1) if gaps.size else np.nan


def _are_alike(one: DatedTable, other: DatedTable) -> bool:
    ours, theirs = _titled(one).keys(), _titled(other).keys()
    ratio = _usual_gap(one) / _usual_gap(other)
    return (
        len(ours & theirs) > 0.6 * max(len(ours), len(theirs))
        and bool(one.table.melted) == bool(other.table.melted)
        and (len(one.date_columns), one.dates.numbering) == (len(other.date_columns), other.dates.numbering)
        and not (max(ratio, 1 / ratio) > 2.5 and max(_usual_gap(one), _usual_gap(other)) > 27)
    )


def _are_apart(tables: Sequence[DatedTable]) -> bool:
    spans = sorted((each.dates.moments.min(), each.dates.moments.max()) for each in tables)
    return all(earlier[1] < later[0] for earlier, later in pairwise(spans))


def _joined(tables: Sequence[DatedTable]) -> DatedTable:
    """One table of the rows of all. A column that a sheet lacks is blank there."""
    first, sheets, titled = tables[0], [each.table.sheet for each in tables], list(map(_titled, tables))
    sizes = [each.dates.moments.size for each in tables]
    offsets, starts = ([0, *accumulate(counts)] for counts in (sizes, (each.height for each in sheets)))
    titles = dict.fromkeys(title for each in titled for title in each)
    check_cells(sum(sizes) * (1 if first.table.melted else len(titles)))
    remarks = [f'in sheet "{sheet.name}", {remark}' for sheet in sheets for remark in sheet.remarks]
    left_out: dict[str, list[int]] = {}
    for sheet, start in zip(sheets, starts, strict=False):
        for reason, rows in sheet.rows_left_out.items():
            left_out.setdefault(reason, []).extend(start + row for row in rows)
    bare = [replace(each, columns=()) for each in sheets]
    stack = _Stack(
        **vars(replace(sheets[0], remarks=remarks, rows_left_out=left_out)), parts=bare, starts=starts
    )

    def join(parts: list[Column | None]) -> Column:
        def locate(at: int) -> tuple[int, int]:
            part = bisect_right(offsets, at) - 1
            row, column = (parts[part] or tables[part].date_columns[0]).locate(at - offsets[part])
            return starts[part] + row, column

        given = [part for part in parts if part]
        for part in given:
            part.require_stored()
        cells = [
            cell
            for part, size in zip(parts, sizes, strict=True)
            for cell in (part.cells if part else [None] * size)
        ]
        title = given[0].title if given[0].title == given[-1].title else _YEAR.sub("", given[0].title).strip()
        return replace(given[0], sheet=stack, title=title, cells=cells, locate=locate)

    columns = {title: join([each.get(title) for each in titled]) for title in titles}
    joined = {column: columns[title] for title, column in titled[0].items()}
    table = Table(
        stack, list(columns.values()), _names(tables), first.table.melted and joined[first.table.melted]
    )
    dates = replace(first.dates, moments=np.concatenate([each.dates.moments for each in tables]))
    return DatedTable(table, [joined.get(each, each) for each in first.date_columns], dates)


def _names(tables: Sequence[DatedTable]) -> str:
    return f"sheets {some_names([each.table.sheet.name or '' for each in tables])}, joined"


def _is_plan(name: str | None) -> bool:
    return plan_rank(name or "") is not None


def _is_main(dated: DatedTable) -> bool:
    if _is_plan(dated.table.sheet.name):
        return False
    return dated.dates.numbering in (None, YEARS) and np.unique(dated.dates.moments).size >= _FEW_DATES


def _tables(sheets: Iterator[Sheet], read: Callable[[Sheet], DatedTable]) -> list[DatedTable]:
    """The main table first, then the others. Once two are alike and overlap, no more are needed."""
    found: list[DatedTable] = []
    failures: list[tuple[int, str, bool]] = []
    main: DatedTable | None = None
    while True:
        where, height = "", 0
        try:
            if (sheet := next(sheets, None)) is None:
                break
            where, height = "" if sheet.name is None else f'in sheet "{sheet.name}", ', sheet.height
            found.append(dated := read(sheet))
        except NoTable as error:
            failures.append((height, f"{where}{error}", isinstance(error, NoNumbers)))
        except UserError as error:
            if not main:
                raise prefixed(where, error) from None
            main.table.sheet.remarks.append(f"another sheet cannot be read: {where}{error}")
        else:
            if (
                main
                and _are_alike(main, dated)
                and not _are_apart([main, dated])
                and not _is_plan(sheet.name)
            ):
                break
            main = main or (dated if _is_main(dated) else None)
    if not found:
        _, problem, has_dates = max(failures, key=lambda failure: failure[0])
        raise NoNumbers(problem) if has_dates else UserError(problem)
    main = main or max(
        found,
        key=lambda each: (
            not _is_plan(each.table.sheet.name) and each.dates.moments.size >= _FEW_DATES,
            each.dates.moments.size,
        ),
    )
    return [main, *(each for each in found if each is not main)]


def choose_table(sheets: Iterator[Sheet], read: Callable[[Sheet], DatedTable]) -> DatedTable:
    """The first table of some length, or else the longest; joined to its like if no dates overlap."""
    main, *others = _tables(sheets, read)
    used = [
        main,
        *(each for each in others if _are_alike(main, each) and not _is_plan(each.table.sheet.name)),
    ]
    used = used if _are_apart(used) else [main]
    sheet, names = main.table.sheet, [each.table.sheet.name for each in used]
    if len(used) > 1:
        main = _joined(sorted(used, key=lambda each: each.dates.moments.min()))
        apart = sheet_choice(sheet.all_names, None).alternatives
        main.table.sheet.choices.append(Choice("sheet", Alternative(_names(used)), apart))
    elif sheet.name is not None:
        main = replace(main, table=replace(main.table, extent=f'sheet "{sheet.name}", {main.table.extent}'))
    if unused := [name for name in sheet.all_names if name not in names and not _is_plan(name)]:
        only = "only those sheets are" if len(used) > 1 else f'only sheet "{sheet.name}" is'
        main.table.sheet.remarks.insert(0, f"{only} used, not {some_names(unused)}: see {Option('sheet')}")
    return main
