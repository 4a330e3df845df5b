"""Print set-up: a page wide, the header on every page, and no page break through a chart or a note."""

import math

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xlforecast.sheets.references import address
from xlforecast.sheets.sheet import Sheet
from xlforecast.sheets.style import ROW_POINTS, pixels

# The room inside the margins, in points, as width and height. Both A4 and Letter have this much height.
_PORTRAIT, _LANDSCAPE = (540, 695), (770, 500)
_SMALLEST = 0.58
"""How far a sheet may shrink to save a page."""


def _height(sheet: Sheet, first: int, last: int) -> float:
    return sum(sheet.heights.get(row, ROW_POINTS) for row in range(first, last + 1))


def _page_ends(sheet: Sheet, room: float) -> list[int]:
    """The last row of each page but the final one."""
    uncut = {row for box in sheet.unbroken for row in range(box.top, box.bottom)}
    repeated = sheet.heights.get(sheet.header_row or 0, ROW_POINTS)
    ends, first = [], 1
    for row in range(1, sheet.last_row + 1):
        if _height(sheet, first, row) + repeated > room:
            ends.append(next((end for end in range(row - 1, first, -1) if end not in uncut), row - 1))
            first = ends[-1] + 1
    return ends


def _layout(width: float, height: float) -> tuple[bool, bool]:
    """Whether the page is upright, and whether one page holds the sheet."""
    upright, sideways = (min(across / width, down / height, 1) for across, down in (_PORTRAIT, _LANDSCAPE))
    if max(upright, sideways) >= _SMALLEST:
        return upright >= sideways, True
    return _PORTRAIT[0] / width >= _SMALLEST, False


def set_up(worksheet: Worksheet, sheet: Sheet, last_row: int) -> None:
    """Choose the page's direction and breaks."""
    if sheet.hidden:  # Calc prints a hidden sheet if it has a print area.
        return
    width, frozen = (
        pixels(sum(each)) * 0.75 for each in (sheet.widths, sheet.widths[: sheet.frozen_columns])
    )
    pages_wide = math.ceil((width - frozen) / (_LANDSCAPE[0] / _SMALLEST - frozen)) if frozen else 1
    upright, one_page = _layout(width, math.inf if sheet.long_columns else _height(sheet, 1, last_row))
    width = frozen + (width - frozen) / pages_wide
    across, down = _PORTRAIT if upright else _LANDSCAPE
    room = down * max(width / across, 1)
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    worksheet.page_setup.orientation = "portrait" if upright else "landscape"
    worksheet.page_setup.fitToWidth, worksheet.page_setup.fitToHeight = pages_wide, int(one_page)
    worksheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.5, bottom=0.7, header=0.3, footer=0.35)
    worksheet.print_area = f"A1:{address(last_row, len(sheet.widths))}"
    footer = worksheet.HeaderFooter.oddFooter = HeaderFooterItem()
    footer.left.text, footer.right.text = "&A", "Page &P of &N"
    if sheet.header_row and not one_page:
        worksheet.print_title_rows = f"{sheet.header_row}:{sheet.header_row}"
    if pages_wide > 1:
        worksheet.print_title_cols = f"A:{get_column_letter(sheet.frozen_columns)}"
    for row in [] if one_page or sheet.long_columns else _page_ends(sheet, room):
        worksheet.row_breaks.append(Break(id=row))
