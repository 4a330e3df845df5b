"""The sizes past which a file is refused."""

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.reading.files.sheet import column_letter

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_SHEET_CELLS = 10_000_000
"""Rows in use times columns in use."""
MAX_SERIES = 100_000
SMALLER = "keep only the rows and columns that you need, or split the file"


def check_size(size: int) -> None:
    """Refuse a file of too many bytes."""
    if size > MAX_FILE_BYTES:
        raise UserError(f"it is larger than {MAX_FILE_BYTES // MEGABYTE} MB, which is the limit: {SMALLER}")


def check_cells(count: int) -> None:
    """Refuse a sheet of too many cells."""
    if count > MAX_SHEET_CELLS:
        raise UserError(f"it has more than {MAX_SHEET_CELLS:,} cells, which is the limit: {SMALLER}")


def check_reach(height: int, width: int) -> None:
    """Refuse a worksheet whose furthest filled cell is too far from the first."""
    if width * height > MAX_SHEET_CELLS:
        problem = f"its cells reach {column_letter(width)}{height}"
        raise UserError(f"{problem}, past the limit of {MAX_SHEET_CELLS:,} cells: {SMALLER}")


def check_series(count: int) -> None:
    """Refuse a table of too many series."""
    if count > MAX_SERIES:
        raise UserError(
            f"it has {count:,} series, and the limit is {MAX_SERIES:,}: "
            f"see {Option('key')}, or split the file"
        )
