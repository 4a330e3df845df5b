"""The add-in's VBA project: the one in xlwings' template, with our modules in place of its own.

xlwings' module takes settings from the active workbook, and has functions such as RunPython that any
workbook's cells could call. Only its licence is kept; vba/Bridge.cls makes the same call into its DLL.
"""

import re
import struct
import tempfile
from collections.abc import Iterable
from importlib import metadata, resources
from pathlib import Path
from string import Template

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from xlforecast.hosts.buttons import MOST_CELLS
from xlforecast.hosts.excel import server
from xlforecast.hosts.excel.wrappers import wrapper_module
from xlforecast.udfs.declare import Function

_PROJECT_NAME_RECORD = 4
_NO_COMPILED_CODE = bytes.fromhex("cc61ffff000000")
"""The _VBA_PROJECT stream that makes every Excel compile from the source ([MS-OVBA] 2.3.4.1)."""


def _names(functions: Iterable[Function]) -> str:
    return " ".join(each.name for each in functions)


def _source(file_name: str, functions: list[Function]) -> str:
    text = (resources.files("xlforecast.hosts.excel") / "vba" / file_name).read_text("ascii")
    return Template(text).substitute(
        xlwings_version=metadata.version("xlwings"),
        most_cells=MOST_CELLS,
        server_arguments=" ".join(server.ARGUMENTS),
        function_names=_names(functions),
        one_number_functions=_names(each for each in functions if each.one_value and each.arguments),
        dated_functions=_names(each for each in functions if "dates" in (a.name for a in each.arguments)),
    )


def _notice(xlwings_module: str) -> str:
    licence = re.search(r"^'xlwings is distributed.*?SUCH DAMAGE\.", xlwings_module, re.M | re.S)
    if licence is None:
        raise ValueError("xlwings' template has no licence notice")
    return f"'This add-in is built from xlwings' add-in template.\n'\n{licence[0]}\n"


def _crlf(source: str) -> str:
    return "\r\n".join(source.splitlines()) + "\r\n"


def _finished(project: bytes) -> bytes:
    """The project under our name, which pyOpenVBA cannot set, and with no trace of compiled code."""
    old, new = b"MyAddin", b"xlforecast"
    old_record, new_record = (struct.pack("<HI", _PROJECT_NAME_RECORD, len(n)) + n for n in (old, new))
    file = CFB.from_bytes(project)
    directory = bytes(decompress(file.get_stream_in_storage("VBA", "dir")))
    file.write_stream_in_storage("VBA", "dir", compress(directory.replace(old_record, new_record, 1)))
    file.write_stream_in_storage("VBA", "_VBA_PROJECT", _NO_COMPILED_CODE)
    # The optional list of editor windows goes too: pyOpenVBA leaves a blank line in it, which is not allowed.
    properties = file.get_stream("PROJECT").partition(b"\r\n[Workspace]")[0]
    file.write_stream("PROJECT", properties.replace(b'Name="%b"' % old, b'Name="%b"' % new))
    return bytes(file.to_bytes())


def vba_project(template: Path, functions: list[Function]) -> bytes:
    """The content of vbaProject.bin."""
    with ExcelFile(template) as book, tempfile.TemporaryDirectory() as scratch:
        project = book.vba_project()
        project.add_module("Notice", _crlf(_notice(book.get_module("xlwings"))))
        project.add_module("Wrappers", _crlf(wrapper_module(functions)))
        project.add_module("Ribbon", _crlf(_source("Ribbon.bas", functions)))
        for name in ("Bridge", "Mender"):
            project.add_module(name, _crlf(_source(f"{name}.cls", functions)), kind=VBAModuleKind.other)
        book.set_module("ThisWorkbook", _crlf(_source("ThisWorkbook.cls", functions)))
        book.set_module("Sheet2", _crlf("Option Explicit"))
        for name in ("xlwings", "Dictionary", "Module1"):
            project.delete_module(name)
        book.remove_reference("MSForms")
        draft = Path(scratch) / template.name
        book.save(draft)
        with ExcelFile(draft) as saved:
            return _finished(saved.vba_project_bytes())
