"""From a sheet's record to an openpyxl worksheet, and to the XML of its rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby, starmap
from operator import itemgetter

from openpyxl.cell import Cell
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from xlforecast.sheets import printing, style
from xlforecast.sheets.bulk import cells_of, long_rows
from xlforecast.sheets.calculation import Calculation
from xlforecast.sheets.cell_xml import constant_xml, result_xml
from xlforecast.sheets.content import Column, Link, Rule, Spill
from xlforecast.sheets.drawing import Drawing
from xlforecast.sheets.functions import PREFIXED
from xlforecast.sheets.panel import alignment
from xlforecast.sheets.references import address
from xlforecast.sheets.sheet import Box, Sheet
from xlforecast.sheets.style import Style

_EMU_PER_PIXEL = 9525
_CALL = re.compile(r"""\"[^"]*"|'[^']*'|([A-Z][A-Z0-9_.]*)\(""")


def _range(box: Box) -> str:
    return ":".join(dict.fromkeys([address(box.top, box.left), address(box.bottom, box.right)]))


class SheetWriter:
    """openpyxl writes the styles, charts and set-up; the rows are written here, with their stored values."""

    def __init__(
        self, sheet: Sheet, worksheet: Worksheet, calculation: Calculation, stored_names: Mapping[str, str]
    ) -> None:
        self._sheet = sheet
        self._worksheet = worksheet
        self._calculation = calculation
        self._names = {name: f"_xlfn.{name}" for name in PREFIXED} | dict(stored_names)
        self._respelled = re.compile("|".join(re.escape(f"{name}(") for name in self._names))
        self._style_ids: dict[tuple[Style, bool], int] = {}
        self._long_rows = range(0)
        if sheet.long_columns and sheet.filtered:
            first = sheet.filtered.top + 1
            self._long_rows = range(first, first + max(len(cells_of(each)) for each in sheet.long_columns))
        self._last_row = max(sheet.last_row, self._long_rows.stop - 1)

    @property
    def extent(self) -> str:
        """The range in use."""
        return _range(Box(1, 1, self._last_row, len(self._sheet.widths)))

    def set_up(self) -> None:
        """Give the worksheet everything but its cells."""
        sheet, worksheet = self._sheet, self._worksheet
        worksheet.sheet_view.showGridLines = False
        worksheet.sheet_format.defaultRowHeight, worksheet.sheet_format.customHeight = style.ROW_POINTS, True
        worksheet.sheet_properties.tabColor = sheet.tab_colour
        worksheet.sheet_state = "hidden" if sheet.hidden else "visible"
        for column, width in enumerate(sheet.widths, 1):
            worksheet.column_dimensions[get_column_letter(column)].width = width or 9
            worksheet.column_dimensions[get_column_letter(column)].hidden = not width
        if sheet.header_row:
            worksheet.freeze_panes = address(sheet.header_row + 1, sheet.frozen_columns + 1)
        if sheet.filtered:
            bottom = self._long_rows.stop - 1 if sheet.long_columns else sheet.filtered.bottom
            worksheet.auto_filter.ref = _range(replace(sheet.filtered, bottom=bottom))
        for box in sheet.merged:
            worksheet.merged_cells.add(_range(box))
        for box in (*sheet.marked, *(box for column, box in self._long_boxes() if column.marks)):
            self._mark(box)
        for box, spec in sheet.charts:
            chart = Drawing(self._calculation, sheet.name).chart(spec)
            inside = (int(style.pixels(sheet.width(box.right))) - 2) * _EMU_PER_PIXEL
            start, end = (
                AnchorMarker(box.left - 1, 0, box.top - 1),
                AnchorMarker(box.right - 1, inside, box.bottom),
            )
            chart.anchor = TwoCellAnchor("twoCell", start, end)
            worksheet.add_chart(chart)
        self._validate_and_link()
        printing.set_up(worksheet, sheet, sheet.printed_rows or self._last_row)

    def _long_boxes(self) -> Iterator[tuple[Column, Box]]:
        for at, column in enumerate(self._sheet.long_columns, 1):
            yield column, Box(self._long_rows.start, at, self._long_rows.stop - 1, at)

    def rows(self) -> Iterator[str]:
        """The XML of each row."""
        sheet = self._sheet
        covered = {
            (row, column): sheet.entries[box.top, box.left].style
            for box in sheet.merged
            for row in range(box.top, box.bottom + 1)
            for column in range(box.left, box.right + 1)
        }
        styles = covered | {place: entry.style for place, entry in sheet.entries.items()}
        plain_ids: dict[int, int] = {}  # By identity, since a style is slow to hash.
        letters = ["", *map(get_column_letter, range(1, max(column for _, column in styles) + 1))]

        def cell(row: int, column: int) -> str:
            if id(look := styles[row, column]) not in plain_ids:
                plain_ids[id(look)] = self._style_id(look)
            return self._cell(row, column, f"{letters[column]}{row}", look, plain_ids[id(look)])

        for row, places in groupby(sorted(styles), key=itemgetter(0)):
            cells = "".join(starmap(cell, places))
            height = sheet.heights.get(row, style.ROW_POINTS)
            yield f'<row r="{row}" ht="{height:g}" customHeight="1">{cells}</row>'
            if row + 1 == self._long_rows.start:
                yield from long_rows(
                    sheet.long_columns, list(map(self._long_style, sheet.long_columns)), row + 1
                )

    def _long_style(self, column: Column) -> int:
        look = style.INPUT if column.rule else style.BODY
        is_text = alignment(column) == "left" and not column.rule and not column.marks
        return self._style_id(replace(look, align=alignment(column), format=column.format), quoted=is_text)

    def _cell(self, row: int, column: int, place: str, look: Style, style_id: int) -> str:
        sheet = self._sheet
        value = self._calculation.value(sheet.name, row, column)
        formula = self._calculation.formula(sheet.name, row, column)
        if formula is None and (row, column) not in sheet.spilled:
            # The quote prefix keeps text like =1+1 as text even after someone edits the cell.
            quoted = isinstance(value, str) and value.startswith(("=", "+", "-", "@"))
            return constant_xml(place, self._style_id(look, quoted) if quoted else style_id, value)
        array = ""
        if isinstance(spill := sheet.entries[row, column].content, Spill):
            array = _range(Box(row, column, row + spill.rows - 1, column + spill.columns - 1))
        if formula and self._respelled.search(formula):
            formula = _CALL.sub(lambda m: f"{self._names[m[1]]}(" if m[1] in self._names else m[0], formula)
        return result_xml(place, style_id, value, formula or "", array)

    def _style_id(self, look: Style, quoted: bool = False) -> int:
        if (look, quoted) not in self._style_ids:
            cell = Cell(self._worksheet, 1, 1)
            cell.font = Font(
                style.FONT,
                look.size,
                look.bold,
                color=f"FF{look.colour}",
                u="single" if look.underline else None,
            )
            indent = look.indent if look.align == "left" else 0  # Calc draws a right indent unevenly.
            cell.alignment = Alignment(look.align, look.vertical, wrap_text=look.wrap or None, indent=indent)
            if look.fill:
                cell.fill = PatternFill("solid", fgColor=f"FF{look.fill}")
            if look.line_below:
                cell.border = Border(bottom=Side("thin", color=f"FF{look.line_below}"))
            cell.number_format, cell.quotePrefix = look.format, quoted
            self._style_ids[look, quoted] = cell.style_id
        return self._style_ids[look, quoted]

    def _mark(self, box: Box) -> None:
        first = address(box.top, box.left)
        tests = {
            f'LEFT({first},1)="✓"': style.GOOD,
            f'LEFT({first},1)="✗"': style.BAD,
            f"ISERROR({first})": style.FAINT,
        }
        for test, colour in tests.items():
            rule = FormulaRule(formula=[test], font=Font(color=f"FF{colour}"))  # type: ignore[no-untyped-call]
            self._worksheet.conditional_formatting.add(_range(box), rule)

    def _validate_and_link(self) -> None:
        runs: dict[Rule, list[Box]] = defaultdict(list, {rule: [box] for rule, box in self._sheet.guarded})
        for each, box in self._long_boxes():
            if each.rule and (each.rule.message or each.rule.source):
                runs[each.rule].append(box)
        for (row, column), entry in self._sheet.entries.items():
            if isinstance(entry.content, Link):
                target = f"{quote_sheetname(entry.content.sheet)}!A1"
                self._worksheet.cell(row, column).hyperlink = Hyperlink(address(row, column), location=target)
            if entry.rule:
                boxes = runs[entry.rule]
                below_last = boxes and (boxes[-1].bottom, boxes[-1].left) == (row - 1, column)
                boxes.append(Box(boxes.pop().top if below_last else row, column, row, column))
        for rule, boxes in runs.items():
            validation = DataValidation(
                type="whole" if rule.whole else "decimal",
                operator="between",
                formula1=f"{rule.low:G}",
                formula2=f"{rule.high:G}",
                allow_blank=True,
                showErrorMessage=bool(rule.message),
                errorTitle="That value will not work here",
                error=rule.message,
                sqref=" ".join(map(_range, boxes)),
            )
            if rule.words or rule.source:
                validation.type, validation.operator, validation.formula2 = "list", None, None
                validation.formula1 = rule.source or f'"{",".join(rule.words)}"'
            self._worksheet.add_data_validation(validation)
