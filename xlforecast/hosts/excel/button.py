"""What the ribbon's buttons call, in the COM server. It starts the page, and returns without waiting."""

import datetime as dt
import json
import os
import subprocess
import threading
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import xlwings as xw
from openpyxl.utils import range_boundaries

from xlforecast.cells.grid import as_rows
from xlforecast.hosts.buttons import page_command
from xlforecast.parsing.marks import error_name


def _cell(cell: object, is_percent: bool) -> object:
    if isinstance(cell, dt.datetime):
        return ["date", cell.replace(tzinfo=None).isoformat()]
    if isinstance(cell, float | Decimal):
        return ["percent", float(cell)] if is_percent else float(cell)
    return error_name(cell) or cell


def selection(action: str, book: str, sheet: str, addresses: str, percents: str, cells: object) -> Any:
    """As app/selection.py takes it. `percents` has a "%" or a "-" for each column of the cells."""
    bounds: Sequence[Any] = [range_boundaries(each) for each in addresses.split()]
    rows = [list(map(_cell, row, (each == "%" for each in percents))) for row in as_rows(cells)]
    areas = [(top, left, bottom, right) for left, top, right, bottom in bounds]
    found = {"host": "Excel", "action": action, "book": book, "sheet": sheet, "areas": areas}
    return found | {"rows": rows} if percents else found


def _converse(page: Any, selected: object) -> None:
    with page.stdin:
        page.stdin.write(json.dumps(selected).encode())
    for line in page.stdout:
        if line.startswith(b'{"open": '):  # A browser that it has started may print here too.
            vars(os)["startfile"](json.loads(line)["open"])
    page.wait()


@xw.func  # type: ignore[untyped-decorator]
@xw.arg("cells", ndim=2, err_to_str=True)  # type: ignore[untyped-decorator]
def open_page(action: Any, book: Any, sheet: Any, addresses: Any, percents: Any, cells: Any) -> bool:
    """Start the page on some cells. xlwings gives None for empty text."""
    selected = selection(action, book or "", sheet or "", addresses or "", percents or "", cells)
    page = subprocess.Popen(
        page_command(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    threading.Thread(target=_converse, args=(page, selected), daemon=True).start()
    return True
