"""The Forecast menu that Calc loads. It sends the selected cells to the page, and opens what comes back.

Calc waits only while the cells are copied. app/selection.py is the other end.
"""

from __future__ import annotations

import datetime as dt
import json
import os
import subprocess
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable  # noqa: UP035

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue
from com.sun.star.task import XJobExecutor

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
DATE_FORMAT, PERCENT_FORMAT = 2, 128
"""Bits of com.sun.star.util.NumberFormat."""
CANNOT_START = "xlforecast cannot start its Python: run `xlforecast doctor calc` in a terminal."


def service(name: str) -> Any:
    """A new one of LibreOffice's services, such as frame.Desktop."""
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def selected_areas(selection: Any, sheet: Any) -> list[tuple[int, int, int, int]]:
    """The selection, or the table round one cell, within the part of the sheet that is in use.

    Each area is its top, left, bottom and right, counted from 1.
    """
    if selection.supportsService("com.sun.star.sheet.SheetCell"):
        selection = sheet.createCursorByRange(selection)
        selection.collapseToCurrentRegion()
    used = sheet.createCursor()
    used.gotoStartOfUsedArea(False)
    used.gotoEndOfUsedArea(True)
    inside = selection.queryIntersection(used.RangeAddress).RangeAddresses
    return [(a.StartRow + 1, a.StartColumn + 1, a.EndRow + 1, a.EndColumn + 1) for a in inside]


def cells_of(document: Any, block: Any) -> list[list[Any]]:
    """Calc gives dates and percentages as bare numbers, so their formats tell which they are."""
    rows, corner, origin = list(map(list, block.getDataArray())), block.RangeAddress, document.NullDate
    epoch = dt.datetime(origin.Year, origin.Month, origin.Day)
    for alike in block.getUniqueCellFormatRanges():
        kind = document.NumberFormats.getByKey(alike.NumberFormat).Type
        for area in alike.RangeAddresses if kind & (DATE_FORMAT | PERCENT_FORMAT) else ():
            for row in rows[area.StartRow - corner.StartRow : area.EndRow - corner.StartRow + 1]:
                for at in range(
                    area.StartColumn - corner.StartColumn, area.EndColumn - corner.StartColumn + 1
                ):
                    if isinstance(row[at], float) and kind & PERCENT_FORMAT:
                        row[at] = ["percent", row[at]]
                    elif isinstance(row[at], float):
                        with suppress(OverflowError):
                            row[at] = ["date", str(epoch + dt.timedelta(seconds=round(row[at] * 86400)))]
    for down, row in enumerate(rows):
        for at in [at for at, cell in enumerate(row) if cell is None]:  # An error. 32767 is #N/A.
            row[at] = "#N/A" if block.getCellByPosition(at, down).getError() == 32767 else "#VALUE!"
    return rows


def selection_of(document: Any) -> dict[str, Any]:
    """The selected cells with their place. There are none if a chart is selected, or too many cells."""
    selection, sheet = document.CurrentSelection, document.CurrentController.ActiveSheet
    areas = selected_areas(selection, sheet) if hasattr(selection, "queryIntersection") else []
    found = {"book": document.Title, "sheet": sheet.Name, "areas": areas}
    if areas:
        top, left, bottom, right = (end(each) - 1 for end, each in zip((min, min, max, max), zip(*areas)))  # noqa: B905
        if (bottom - top + 1) * (right - left + 1) <= SETTINGS["most_cells"]:
            found["rows"] = cells_of(document, sheet.getCellRangeByPosition(left, top, right, bottom))
    return found


class Later(unohelper.Base, XCallback):  # type: ignore[misc]
    """Does something on Calc's own thread, which alone may open windows."""

    def __init__(self, work: Callable[[], object]) -> None:
        self.work = work
        service("awt.AsyncCallback").addCallback(self, None)

    def notify(self, _data: object) -> None:
        self.work()


def complain() -> None:
    """Say that the page could not be started."""
    window = service("frame.Desktop").getCurrentFrame().ContainerWindow
    kind = uno.Enum("com.sun.star.awt.MessageBoxType", "ERRORBOX")
    window.Toolkit.createMessageBox(window, kind, 1, "xlforecast", CANNOT_START).execute()


def open_workbook(path: str) -> None:
    """Open a workbook in a new window."""
    options = (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),)
    address = uno.systemPathToFileUrl(path)
    Later(lambda: service("frame.Desktop").loadComponentFromURL(address, "_blank", 0, options))


def run_page(selection: dict[str, Any]) -> None:
    """Start the page, and wait on it until it ends."""
    own = tuple(SETTINGS["withheld"])
    environment = {name: value for name, value in os.environ.items() if not name.upper().startswith(own)}
    command = SETTINGS["page_command"]
    if not Path(command[0]).exists():  # The extension has travelled, so use the command from uv or pipx.
        command = [str(Path.home() / ".local" / "bin" / "xlforecast"), command[-1]]
    with suppress(OSError):
        page: Any = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        with page.stdin:
            page.stdin.write(json.dumps(selection).encode())
        for line in page.stdout:
            if line.startswith(b'{"open": '):  # A browser that it has started may print here too.
                open_workbook(json.loads(line)["open"])
        if page.wait() not in (1, 2):  # An error, or a command that this version lacks.
            return
    Later(complain)


class Menu(unohelper.Base, XJobExecutor):  # type: ignore[misc]
    """Calc calls `trigger` with the word that follows the ? in an item's address."""

    def trigger(self, action: str) -> None:
        cells = {} if action == "help" else selection_of(service("frame.Desktop").CurrentComponent)
        selection = {"host": "Calc", "action": action, **cells}
        threading.Thread(target=run_page, args=(selection,), daemon=True).start()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(lambda _context: Menu(), SETTINGS["menu"], (SETTINGS["menu"],))
