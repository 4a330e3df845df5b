"""Sheets that carry one table on, and the formats besides .xlsx."""

import datetime as dt
import io
import struct
import zipfile
from pathlib import Path

import pytest
from openpyxl.utils.datetime import to_excel

from tests.reading.support import MONTH_NAMES, MONTHS, PLAIN, A, B, down, edited, monthly, workbook
from xlforecast.reading.files import limits

DATA = Path(__file__).parents[1] / "data"
FIRST, SECOND = PLAIN[:13], [PLAIN[0], *PLAIN[13:]]


def test_years_in_the_sheets_names_and_titles(read_file):
    sheets = {
        f"Year {year}": [["Month", f"Sales {year}"], *down(MONTH_NAMES, values)]
        for year, values in ((2023, A[12:]), (2022, A))
    }
    assert read_file(workbook([["Cover"]], **sheets)) == {"Sales": monthly(A)}


def test_a_later_sheet_may_add_a_product_and_is_named_in_a_fault(read_file):
    later = [["Date", "Jam", "Sales"], *down(MONTHS[12:], ["tbc", *B], A[12:])]
    assert read_file(workbook(FIRST, Later=later))["Sales"] == monthly(A)
    assert 'row 2, column B of sheet "Later"' in read_file.dataset.problems[1]


@pytest.mark.parametrize(
    "others",
    [
        {"Budget": SECOND},
        {"Second": SECOND, "South": SECOND},
        {"Costs": [["Date", "Costs"], *SECOND[1:]]},
        {"Early": [PLAIN[0], *([dt.date(year, 1, 1), 5000] for year in range(2010, 2020))]},
    ],
)
def test_sheets_that_are_not_joined(read_file, others):
    assert read_file(workbook(FIRST, **others)) == {"Sales": monthly(A[:12])}
    assert "Only sheet" in read_file.said or read_file.dataset.budget


def xlsb(rows, left=0):
    """The least that makes a binary workbook: one sheet of text and numbers."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        kind, body = (6, wide(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        return record(kind, struct.pack("<II", column, 0) + body)

    cells = b"".join(
        record(0, struct.pack("<I", row) + bytes(21))
        + b"".join(cell(left + at, each) for at, each in enumerate(line))
        for row, line in rows.items()
    )
    link = '<Relationships><Relationship Id="r" Type="x/{}" Target="{}"/></Relationships>'
    parts = {
        "_rels/.rels": link.format("officeDocument", "xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": link.format("worksheet", "worksheets/sheet1.bin"),
        "xl/workbook.bin": record(156, bytes(8) + wide("r") + wide("Data")) + record(144) + record(132),
        "xl/worksheets/sheet1.bin": record(148, bytes(16)) + record(145) + cells + record(146),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_xlsb(read_file):
    rows = dict(enumerate([PLAIN[0], *down(map(to_excel, MONTHS), A)]))
    assert read_file(xlsb(rows), "sales.xlsb") == {"Sales": monthly(A)}
    assert "reach XFC1000001" in read_file.refusal(xlsb(rows | {1_000_000: [1]}, left=16_381), "sales.xlsb")


@pytest.mark.parametrize("name", ["sales.xls", "sales.ods"])
def test_files_saved_by_calc(read_file, name, monkeypatch):
    """Each has a hidden sheet first, formulas for its sales, and an error value at the top of "Broken"."""
    content = (DATA / name).read_bytes()
    assert read_file(content, name)["Sales"] == monthly(A)
    assert name == "sales.xls" or "#DIV/0!" in read_file.dataset.problems[1]
    assert read_file(content, name, sheet="1") == {"Sales": monthly(B)}
    assert "damaged" in read_file.refusal(content[:3000], name)
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 74)
    assert "reach C25" in read_file.refusal(content, name)


def test_repeated_rows_of_an_ods_count_towards_the_limit(read_file):
    def repeat(xml):
        return xml.replace(b"<table:table-row ", b'<table:table-row table:number-rows-repeated="9999999" ', 1)

    assert "past the limit" in read_file.refusal(
        edited((DATA / "sales.ods").read_bytes(), "content.xml", repeat)
    )
