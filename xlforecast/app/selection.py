"""The cells that a spreadsheet's Forecast button sends, and the workbook that goes back.

The add-in starts `xlforecast app-on-selection` and writes one `Selection` to it, as JSON. It then opens each
file whose path comes back as a line of JSON, so that the spreadsheet never waits for the page.
"""

import datetime as dt
import io
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from xlforecast.files import write_whole

_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]')


@dataclass(frozen=True)
class Selection:
    """Some cells of the user's sheet, as they stand now, saved or not."""

    host: str
    """"Excel" or "Calc"."""
    action: str
    """The button: "forecast", "lesson" or "help"."""
    book: str = ""
    sheet: str = ""
    areas: Sequence[Sequence[int]] = ()
    """The top, left, bottom and right of each selected block, counted from 1."""
    rows: Sequence[Sequence[Any]] = ()
    """The rectangle that holds all the areas, or nothing if it is too large to send.

    A cell is None, text, a number, a boolean, ["date", ISO text] or ["percent", a number].
    """

    @property
    def told(self) -> dict[str, Any]:
        """What the page needs to know."""
        has_cells = any(cell not in (None, "") for row in self.rows for cell in row)
        problem = f"no data are selected: click inside your table in {self.host}, and then on Forecast again"
        if self.areas and not self.rows:
            problem = f"there are too many cells to take from {self.host}: save the file, and drop it here"
        return {
            "host": self.host,
            "action": self.action,
            "name": f"{Path(self.book).stem or 'Selection'}.xlsx",
            "problem": "" if has_cells or self.action == "help" else problem,
        }

    def workbook(self) -> bytes:
        """The cells alone, in their own places, so that messages and formulas point at the user's sheet."""
        book, file = Workbook(write_only=True), io.BytesIO()
        sheet = book.create_sheet(re.sub(r"[\[\]*?:/\\]", "_", self.sheet) or "Sheet1")

        def stored(cell: Any) -> Any:
            if isinstance(cell, list) and cell[0] == "date":
                return dt.datetime.fromisoformat(cell[1])
            if isinstance(cell, list):
                (kept := WriteOnlyCell(sheet, cell[1])).number_format = "0.0%"
                return kept
            if isinstance(cell, str) and cell:
                (kept := WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", cell))).data_type = "s"
                return kept
            return None if cell == "" else cell

        top, left = (min(area[at] for area in self.areas) for at in (0, 1))
        for number, row in enumerate([*[[]] * (top - 1), *self.rows], 1):
            cells = [None] * (left - 1 + len(row))
            for _, first, _, last in (area for area in self.areas if area[0] <= number <= area[2]):
                cells[first - 1 : last] = map(stored, row[first - left : last - left + 1])
            sheet.append(cells)
        book.save(file)
        return file.getvalue()

    def hand_back(self, name: str, content: bytes) -> dict[str, str]:
        """Save a workbook among the user's downloads, over no other, and have the spreadsheet open it."""
        folder = Path.home() / "Downloads" if (Path.home() / "Downloads").is_dir() else Path.home()
        stem = _NOT_IN_FILE_NAMES.sub("_", name.removesuffix(".xlsx"))[-100:].lstrip(". ")
        paths = (folder / f"{stem}{f' ({number})' * (number > 1)}.xlsx" for number in count(1))
        write_whole(path := next(each for each in paths if not each.exists()), content)
        with suppress(OSError):  # The spreadsheet has been closed.
            print(json.dumps({"open": str(path)}), flush=True)
        return {"saved": str(path)}
