"""What only a workbook can hold, and files that are refused."""

import datetime as dt
import gzip
import random
import re
import zipfile

import pytest
from openpyxl.utils.datetime import MAC_EPOCH, to_excel

from tests.reading.support import MONTHS, PLAIN, SHEET, A, B, down, edited, monthly, text, workbook
from tests.support.calc import recalculated
from xlforecast.core.errors import UserError
from xlforecast.reading.files import limits, workbook_file

SALES = {"Sales": monthly(A)}
FORMULAS = [PLAIN[0], *([month, f"={a}*1"] for month, a in down(MONTHS, A))]
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize("dates", [MONTHS, [to_excel(month, MAC_EPOCH) for month in MONTHS]])
def test_the_1904_system(read_file, dates):
    content = workbook([PLAIN[0], *down(dates, A)], lambda book: setattr(book, "epoch", MAC_EPOCH))
    assert read_file(content) == SALES


def test_the_first_sheet_with_a_table(read_file):
    other = [PLAIN[0], *down(MONTHS, B)]
    content = workbook([["Cover"], [dt.date(2024, 1, 1)]], Summary=other[:3], Data=PLAIN, Budget=other)
    assert read_file(content) == SALES
    assert 'Only sheet "Data" is used, not "Sheet" and "Summary"' in read_file.said
    assert read_file(content, sheet="budget") == read_file(content, sheet="4") == {"Sales": monthly(B)}
    assert '"Data" and "Budget"' in read_file.refusal(content, sheet="Nope")


def test_hidden_sheets_and_rows(read_file):
    def hide(book):
        book.active = 1
        book["Sheet"].sheet_state = "hidden"
        book["Data"].row_dimensions[3].hidden = True

    assert read_file(workbook([PLAIN[0], *down(MONTHS, B)], hide, Data=PLAIN)) == SALES
    assert "hidden or filtered" in read_file.said


def test_error_values_are_not_blanks(read_file):
    assert "row 3, column B is #DIV/0!" in read_file.refusal(
        workbook([*PLAIN[:2], [MONTHS[1], "#DIV/0!"], *PLAIN[3:]])
    )
    assert MONTHS[1] not in read_file(workbook([*PLAIN[:2], [MONTHS[1], "#N/A"], *PLAIN[3:]]))["Sales"]


def test_formulas_with_no_stored_values(read_file):
    message = "cell B2 is a formula with no stored value"
    assert message in read_file.refusal(workbook(FORMULAS))
    zeros = edited(workbook(FORMULAS), SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))
    assert message in read_file.refusal(zeros)
    assert "cell A3 is a formula" in read_file.refusal(workbook([*PLAIN[:2], *down(["=A2+31"] * 23, A)]))
    assert read_file(workbook([*PLAIN, ["Total", "=SUM(B2:B25)"]])) == SALES


def test_saved_by_calc(read_file, tmp_path):
    rows = [*FORMULAS, [dt.date(2024, 1, 1), '=""'], [dt.date(2024, 2, 1), "=NA()"], ["Total", "=1/0"]]
    [saved] = recalculated([read_file.save(workbook(rows))], tmp_path / "saved", addin=False)
    assert read_file(saved.read_bytes()) == SALES


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b'ref="A1:B25"', b'ref="A1"'),
    ],
    ids=["no addresses", "prefixed", "wrong dimension"],
)
def test_xml_as_other_programs_write_it(read_file, change):
    assert read_file(edited(workbook(PLAIN), SHEET, change)) == SALES
    assert "no stored value" in read_file.refusal(edited(workbook(FORMULAS), SHEET, change))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "empty"),
        ("a.csv", random.Random(1).randbytes(3000), "damaged"),
        ("a.csv", gzip.compress(b"a,b", mtime=0), "compressed"),
        ("a.xlsx", b"not a workbook", "damaged"),
        ("a.xlsx", workbook(PLAIN)[:2000], "damaged"),
        ("a.xlsx", edited(workbook(PLAIN), SHEET, lambda xml: xml[:1500]), "damaged"),
        ("a.xlsx", COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.xls", COMPOUND_FILE, "damaged"),
        ("a.xls", b"<html><table>", "web page"),
        ("~$a.xlsx", b"\x05owner", "lock file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_refused(read_file, name, content, message):
    assert re.fullmatch(rf"{re.escape(name)}: .*{message}.*: .+", read_file.refusal(content, name))


def test_damage_never_crashes(read_file):
    generator, content, refused = random.Random(1), workbook(PLAIN), 0

    def cut(xml):
        start = generator.randrange(len(xml))
        return xml[:start] + generator.choice([b"", b"9" * 12, b"-"]) + xml[start + generator.randint(1, 9) :]

    for part in [SHEET, SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/_rels/workbook.xml.rels"] * 40:
        try:
            read_file(edited(content, part, cut))
        except UserError:
            refused += 1
    assert refused > 20


def test_a_far_cell_is_refused_before_room_is_made_for_it(read_file):
    content = workbook(PLAIN, lambda book: book.active.cell(2, 16_384, "x"))
    content = edited(content, SHEET, lambda xml: re.sub(rb'(r="[AB]?)25"', rb'\g<1>1048576"', xml))
    assert "reach XFD1048576" in read_file.refusal(content)


def test_size_limits(read_file, monkeypatch):
    content = workbook(PLAIN)
    with zipfile.ZipFile(read_file.save(content)) as archive:
        monkeypatch.setattr(
            workbook_file, "MAX_UNPACKED_BYTES", sum(m.file_size for m in archive.infolist()) - 1
        )
    assert "unpacks to more than" in read_file.refusal(content)
    monkeypatch.setattr(limits, "MAX_SERIES", 1)
    assert "2 series" in read_file.refusal([["Date", "A", "B"], *down(MONTHS, A, B)])
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 49)
    assert "more than 49 cells" in read_file.refusal(text(PLAIN))
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    assert "larger than" in read_file.refusal(text(PLAIN))
