"""A workbook: its sheets, and saving them."""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from xlforecast.files import write_whole
from xlforecast.sheets import package, style
from xlforecast.sheets.bulk import cells_of
from xlforecast.sheets.calculation import Calculation
from xlforecast.sheets.content import Column
from xlforecast.sheets.panel import Panel, alignment
from xlforecast.sheets.sheet import Entry, Sheet
from xlforecast.sheets.writing import SheetWriter

FIRST_ROW = 4
"""The first row below a sheet's title and subtitle."""
SIDE_WIDTHS = (11.0,) * 8
_GUTTER = 3.0
_WIDEST_TITLE = 175
"""On a wider sheet with no side panel, the title and subtitle stop at about the edge of a screen."""
_SHEET_NAME = re.compile(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')")


@dataclass(frozen=True)
class Page:
    """A sheet's two panels: `main` on the left, and `side` for notes and charts."""

    sheet: Sheet
    main: Panel
    side: Panel


@dataclass
class Book:
    """Sheets in the order they are added. Formulas may refer to sheets that come later."""

    title: str
    functions: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """An add-in's functions, by name, for working out the formulas that call them."""
    stored_names: Mapping[str, str] = field(default_factory=dict)
    """How the file must spell those names, where that differs."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    lambdas: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Named LAMBDAs, each as the file spells it and with its help. Any Excel that has these has dynamic
    arrays too, so in such a workbook a `Spill` grows and shrinks with its result."""

    def sheet(
        self, name: str, title: str, subtitle: str, widths: Sequence[float], side: Sequence[float] = ()
    ) -> Page:
        """An empty sheet under a title. `widths` and `side` give the columns of its two panels."""
        if not _SHEET_NAME.fullmatch(name) or name.lower() in map(str.lower, [*self.sheets, "History"]):
            raise ValueError(f"Excel would refuse the sheet name {name!r}")
        sheet = self.sheets[name] = Sheet(name, [*widths, _GUTTER, *side] if side else list(widths))
        span = max(sum(bool(side) or end <= _WIDEST_TITLE for end in accumulate(sheet.widths)), 1)
        sheet.put(1, 1, Entry(title, style.TITLE), span)
        sheet.put(2, 1, Entry(subtitle, style.SUBTITLE), span)
        sheet.fit(2, subtitle, sheet.width(1, span))
        sheet.heights |= {1: 30, 3: 6}
        main = Panel(sheet, 1, len(widths), FIRST_ROW)
        return Page(sheet, main, Panel(sheet, len(widths) + 2, len(side), FIRST_ROW))

    def table_sheet(
        self,
        name: str,
        title: str,
        subtitle: str,
        columns: Sequence[Column],
        side: Sequence[float] = SIDE_WIDTHS,
        filterable: bool = False,
    ) -> Page:
        """A sheet that starts with a table under a frozen header. Pass `side=()` for no side panel."""
        page = self.sheet(name, title, subtitle, [column.width for column in columns], side)
        page.main.table(columns, filterable)
        page.sheet.header_row = FIRST_ROW
        page.side.row = FIRST_ROW + 1
        return page

    def long_sheet(self, name: str, title: str, subtitle: str, columns: Sequence[Column]) -> Page:
        """A sheet that starts with a filterable table, and is quick at a million cells.

        Its columns' cells are lists of constants or `Solved` formulas, and have no keys to refer to them by.
        """
        if (rows := max(len(cells_of(column)) for column in columns)) > 1_048_576 - FIRST_ROW:
            raise ValueError(f"{name} has more rows than a sheet holds")
        headers = [
            replace(column, cells=(), key="", marks=False, align=alignment(column)) for column in columns
        ]
        page = self.table_sheet(name, title, subtitle, headers, side=(), filterable=True)
        page.sheet.long_columns = columns
        page.main.row += rows
        return page

    def calculation(self) -> Calculation:
        """The formulas and values of the sheets so far."""
        return Calculation(self.sheets, self.functions)

    def content(self) -> bytes:
        """The .xlsx file, every formula with its value. The same workbook always gives the same bytes."""
        workbook, calculation = Workbook(), self.calculation()
        workbook.remove(workbook.worksheets[0])
        rows = []
        for sheet in self.sheets.values():
            writer = SheetWriter(sheet, workbook.create_sheet(sheet.name), calculation, self.stored_names)
            rows.append(("".join(writer.rows()).encode(), writer.extent))
            writer.set_up()
        for name, (formula, comment) in self.lambdas.items():
            workbook.defined_names[name] = DefinedName(name, comment=comment, attr_text=formula)
        draft = io.BytesIO()
        workbook.save(draft)
        parts = package.parts_of(draft.getvalue())
        for number, (xml, extent) in enumerate(rows, 1):
            part = f"xl/worksheets/sheet{number}.xml"
            parts[part] = package.with_rows(package.without_formula_flags(parts[part], extent), xml, extent)
        parts["xl/styles.xml"] = package.with_ordered_fonts(parts["xl/styles.xml"])
        return package.sealed(package.with_dynamic_arrays(parts) if self.lambdas else parts, self.title)

    def save(self, path: Path) -> None:
        """Write the file whole or not at all."""
        write_whole(path, self.content())
