"""Telling what kind of file it is from its content, and opening it."""

from collections.abc import Iterator

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.reading.files.csv_file import read_csv
from xlforecast.reading.files.limits import check_size
from xlforecast.reading.files.sheet import Sheet
from xlforecast.reading.files.workbook_file import DAMAGED, PROTECTED, SAVE_AS, ZIP_FILE, read_workbook
from xlforecast.reading.options import ReadOptions

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""How an .xls starts, and also an .xlsx with a password."""
_OTHER_KINDS = {
    b"%PDF": "it is a PDF file: export the data as .xlsx or .csv",
    b"\x1f\x8b": "it is compressed: unpack it first",
    b"PAR1": "it is a Parquet file: export the data as .xlsx or .csv",
}


def read_sheets(content: bytes, name: str, options: ReadOptions) -> Iterator[Sheet]:
    """The sheets that may hold the table, each read only when it is asked for."""
    check_size(len(content))
    if content.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise UserError(PROTECTED)
    if content.startswith((ZIP_FILE, _COMPOUND_FILE)):
        return read_workbook(content, options.sheet)
    _refuse_other_kinds(content, name)
    if options.sheet is not None:
        raise UserError(f"it is a text file, which has no sheets: leave out {Option('sheet')}")
    return iter([read_csv(content, options.encoding)])


def _refuse_other_kinds(content: bytes, name: str) -> None:
    if not content:
        raise UserError("it is empty: check that it was saved or downloaded in full")
    if name.startswith("~$"):
        raise UserError("it is the lock file that Excel keeps beside an open workbook: name the workbook")
    for start, problem in _OTHER_KINDS.items():
        if content.startswith(start):
            raise UserError(problem)
    if (
        content[:200]
        .lower()
        .lstrip(b"\xef\xbb\xbf \r\n")
        .startswith((b"<html", b"<!doc", b"<?xml", b"<table"))
    ):
        raise UserError(f"it is a web page or XML, whatever its name says: {SAVE_AS}")
    if name.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".ods")):
        raise UserError(DAMAGED)
