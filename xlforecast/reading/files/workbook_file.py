"""Opening a workbook: checking its size, and finding its sheets."""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.reading.choices import Undecided
from xlforecast.reading.files.extents import check_ods, check_xlsb
from xlforecast.reading.files.limits import MAX_UNPACKED_BYTES, MEGABYTE, SMALLER
from xlforecast.reading.files.sheet import Sheet, sheet_choice, some
from xlforecast.reading.files.workbook_cells import read_cells
from xlforecast.reading.files.xlsx_xml import check_extent, has_hidden_rows, mark_failures, percent_cells

SAVE_AS = "open it in Excel or Calc and save it as .xlsx"
DAMAGED = f"it is damaged, or is not a workbook: get a fresh copy, or {SAVE_AS}"
PROTECTED = "it is protected by a password: save a copy without one"
ZIP_FILE = b"PK\x03\x04"

_DAMAGE = (
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
    CalamineError,
    ElementTree.ParseError,
    EOFError,
    LookupError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)
_MAX_INDEX_BYTES = 50 * MEGABYTE
"""For the parts that are held whole, such as the list of sheets."""
_XLSB_SHEET = re.compile(r"xl/worksheets/[^/]+\.bin", re.I)
_ODS_ERROR = re.compile(rb'office:string-value="" calcext:value-type="error"')
_SHIFT_1904 = 1462
_TRUE = ("1", "true")


def read_workbook(content: bytes, wanted: str | None) -> Iterator[Sheet]:
    """The sheet with the wanted name, or else each visible one, of an .xlsx, .xlsb, .xls or .ods file."""
    try:
        if not content.startswith(ZIP_FILE):
            yield from _plain_sheets(content, wanted)
            return
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_archive(archive)
            names = archive.namelist()
            if "content.xml" in names:
                yield from _plain_sheets(_checked_ods(archive), wanted)
            elif "xl/workbook.bin" in names:
                for name in filter(_XLSB_SHEET.fullmatch, names):
                    check_xlsb(archive.read(name))
                yield from _plain_sheets(content, wanted)
            else:
                yield from _Workbook(content, archive).sheets(wanted)
    except PasswordError:
        raise UserError(PROTECTED) from None
    except _DAMAGE:
        raise UserError(DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Calamine's own failure, which cannot be imported.
            raise
        raise UserError(DAMAGED) from None


def _chosen(visible: dict[str, bool], wanted: str | None, read: Callable[[str], Sheet]) -> Iterator[Sheet]:
    if not visible:
        raise UserError("it has no worksheets: name a workbook that holds the data")
    if wanted is not None:
        sheet = read(name := _named(wanted, list(visible)))
        yield replace(sheet, choices=[sheet_choice(list(visible), name)])
        return
    for name in [name for name in visible if visible[name]] or visible:
        yield replace(read(name), all_names=tuple(visible), choices=[sheet_choice(list(visible), name)])


def _plain_sheets(content: bytes, wanted: str | None) -> Iterator[Sheet]:
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        worksheets = (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet)
        visible = {each.name: each.visible == SheetVisibleEnum.Visible for each in worksheets}
        yield from _chosen(visible, wanted, partial(read_cells, book))


def _checked_ods(archive: zipfile.ZipFile) -> bytes:
    """The file with each error value as text, which calamine would give as an empty cell."""
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise UserError(PROTECTED)
    xml = archive.read("content.xml")
    check_ods(xml)
    return _replaced(archive, archive.getinfo("content.xml"), _ODS_ERROR.sub(b"", xml))


def _replaced(archive: zipfile.ZipFile, changed: zipfile.ZipInfo, xml: bytes) -> bytes:
    """A copy of a workbook, in memory, with one part changed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for member in {each.filename: each for each in archive.infolist()}.values():
            copy.writestr(member.filename, xml if member is changed else archive.read(member))
    return buffer.getvalue()


def _check_archive(archive: zipfile.ZipFile) -> None:
    """A member cannot unpack to more than its stated size, so the statements are enough."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // MEGABYTE
        raise UserError(f"it unpacks to more than {limit} MB, which is the limit: {SMALLER}")
    names = archive.namelist()
    if any(member.flag_bits & 1 for member in members) or "encrypted-package" in names:
        raise UserError(PROTECTED)
    if not any(name.endswith(".rels") or name == "content.xml" for name in names):
        raise UserError("it is a zip archive, not a workbook: unpack it, or export the data as .xlsx or .csv")


class _Workbook:
    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        self._content = content
        self._archive = archive
        self._members = {member.filename.replace("\\", "/").lower(): member for member in archive.infolist()}
        main = dict(self._links("").values())["officeDocument"]
        self._root = self._tree(main)
        self._parts = self._links(main)
        styles = dict(self._parts.values()).get("styles", "")
        self._styles = self._tree(styles) if styles.lower() in self._members else ElementTree.Element("none")

    def _tree(self, part: str) -> ElementTree.Element:
        member = self._members[part.lower()]
        if member.file_size > _MAX_INDEX_BYTES:
            raise UserError(
                "its list of sheets and names is too large to read: copy the data to a new workbook"
            )
        return ElementTree.fromstring(self._archive.read(member))

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The role and name of each part that `part` refers to, by the reference's id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _is_set(self, element: str, attribute: str) -> bool:
        return any(found.get(attribute) in _TRUE for found in self._root.iterfind(f"{{*}}{element}"))

    def _sheet(self, name: str, part: str) -> Sheet:
        member = self._members[part.lower()]
        xml = self._archive.read(member)
        check_extent(xml)
        remarks = ["rows that are hidden or filtered out are read like the others"] * has_hidden_rows(xml)
        percentages = percent_cells(xml, self._styles)
        marked = mark_failures(xml, never_calculated=self._is_set("calcPr", "fullCalcOnLoad"))
        content = self._content if marked == xml else _replaced(self._archive, member, marked)
        del xml, marked
        shift = _SHIFT_1904 * self._is_set("workbookPr", "date1904")
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return replace(
                read_cells(book, name), serial_shift=shift, remarks=remarks, percent_cells=percentages
            )

    def sheets(self, wanted: str | None) -> Iterator[Sheet]:
        parts: dict[str, str] = {}
        visible: dict[str, bool] = {}
        for entry in self._root.iterfind("{*}sheets/{*}sheet"):
            role, part = self._parts[{key.rpartition("}")[2]: text for key, text in entry.items()}["id"]]
            if role == "worksheet":
                parts[entry.attrib["name"]] = part
                visible[entry.attrib["name"]] = entry.get("state", "visible") == "visible"
        return _chosen(visible, wanted, lambda name: self._sheet(name, parts[name]))


def _named(wanted: str, names: list[str]) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    choices = some((f'"{name}"' for name in names), len(names), shown=12)
    problem = f'it has no sheet "{wanted}": {Option("sheet")} takes one of {choices}'
    raise Undecided(problem, sheet_choice(names, None))
