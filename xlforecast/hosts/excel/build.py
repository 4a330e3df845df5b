"""Writes xlforecast.xlam. It holds nothing of the machine that built it, and is the same every time."""

import functools
import re
import zipfile
from importlib import resources
from pathlib import Path
from xml.sax.saxutils import escape

from xlforecast.files import repeatable_zip, write_whole
from xlforecast.hosts.buttons import BUTTONS
from xlforecast.hosts.excel.names import ADDIN_NAME, shortened
from xlforecast.hosts.excel.project import vba_project
from xlforecast.hosts.excel.wrappers import BUILT_IN_CATEGORIES
from xlforecast.udfs.declare import CATEGORY, FUNCTIONS, Function
from xlforecast.version import __version__

_HELP_EXTENSION = (
    '<ext uri="{8193D73E-4604-4355-AFF4-8A2333D13BE4}"'
    ' xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
)
_RIBBON_PART = "customUI/customUI.xml"
_RIBBON_LINK = (
    f'<Relationship Id="ribbon" Target="{_RIBBON_PART}"'
    ' Type="http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"/>'
)
_ICONS = {"forecast": "ChartTypeLineInsertGallery", "lesson": "FunctionWizard", "help": "Help"}


def _ribbon() -> bytes:
    """A group at the end of the Data tab, where Excel has its own Forecast Sheet."""
    buttons = "".join(
        f'<button id="xlforecast_{action}" tag="{action}" label="{label}" supertip="{tip}" size="large"'
        f' imageMso="{_ICONS[action]}" onAction="XlforecastButton"/>'
        for action, (label, tip) in BUTTONS.items()
    )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        f'<tab idMso="TabData"><group id="xlforecast" label="xlforecast">{buttons}</group></tab>'
        "</tabs></ribbon></customUI>"
    ).encode()


def _argument_help(function: Function) -> str:
    descriptions = "".join(
        f'<x14:argumentDescription index="{index}">{escape(shortened(each.help))}</x14:argumentDescription>'
        for index, each in enumerate(function.arguments)
    )
    return (
        f'<x14:definedName name="{function.name}">'
        f'<x14:argumentDescriptions count="{len(function.arguments)}">'
        f"{descriptions}</x14:argumentDescriptions></x14:definedName>"
    )


def _edits(functions: list[Function]) -> dict[str, dict[str, str]]:
    """For each XML part of the template, patterns and what takes their place."""
    help_texts = "".join(_argument_help(each) for each in functions if each.arguments)
    return {
        "xl/workbook.xml": {
            "<mc:AlternateContent.*</mc:AlternateContent>": "",
            r"_myaddin\.conf": "xlforecast",
            "<definedNames />": f'<functionGroups builtInGroupCount="{BUILT_IN_CATEGORIES}">'
            f'<functionGroup name="{CATEGORY}"/></functionGroups>',
            "<ext .*</ext>": f"{_HELP_EXTENSION}<x14:definedNames>{help_texts}</x14:definedNames></ext>",
        },
        "_rels/.rels": {"</Relationships>": f"{_RIBBON_LINK}</Relationships>"},
        "xl/worksheets/sheet1.xml": {"<sheetData>.*</sheetData>": "<sheetData/>"},
        "docProps/core.xml": {
            "<dc:title />.*</cp:lastModifiedBy>": "<dc:title>xlforecast</dc:title>"
            f"<dc:description>Forecasting functions, version {__version__}</dc:description>",
        },
    }


def _edited(part: bytes, edits: dict[str, str]) -> bytes:
    text = part.decode()
    for pattern, replacement in edits.items():
        before, after = re.split(pattern, text)  # Fails unless the template has it exactly once.
        text = before + replacement + after
    return text.encode()


@functools.cache
def addin_bytes() -> bytes:
    """The add-in, with its ribbon group, and a wrapper and help for every worksheet function."""
    functions = [FUNCTIONS[name] for name in sorted(FUNCTIONS)]
    with resources.as_file(resources.files("xlwings") / "quickstart_addin.xlam") as template:
        with zipfile.ZipFile(template) as archive:
            parts = {name: archive.read(name) for name in sorted(archive.namelist())}
        parts["xl/vbaProject.bin"] = vba_project(template, functions)
    for name, edits in _edits(functions).items():
        parts[name] = _edited(parts[name], edits)
    return repeatable_zip(parts | {_RIBBON_PART: _ribbon()})


def build(directory: Path) -> Path:
    """Write the add-in into `directory`, and return its path."""
    path = directory / ADDIN_NAME
    write_whole(path, addin_bytes())
    return path
