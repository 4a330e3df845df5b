"""xlforecast.oxt, the Calc extension, made from the list of worksheet functions."""

import json
from importlib import resources
from pathlib import Path
from xml.sax.saxutils import escape

from xlforecast.calc_names import SERVICE
from xlforecast.files import repeatable_zip, write_whole
from xlforecast.hosts.buttons import BUTTONS, MOST_CELLS, page_command
from xlforecast.hosts.calc import worker
from xlforecast.hosts.calc.typelibrary import Parameters, type_library
from xlforecast.udfs.declare import FUNCTIONS, Function
from xlforecast.version import __version__

IDENTIFIER = "org.xlforecast"
INTERFACE = "org.xlforecast.XFunctions"
MENU = "org.xlforecast.Menu"

_MANIFEST = """\
<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">
  <manifest:file-entry manifest:full-path="functions.rdb"
    manifest:media-type="application/vnd.sun.star.uno-typelibrary;type=RDB"/>
  <manifest:file-entry manifest:full-path="functions.xcu"
    manifest:media-type="application/vnd.sun.star.configuration-data"/>
  <manifest:file-entry manifest:full-path="menu.xcu"
    manifest:media-type="application/vnd.sun.star.configuration-data"/>
  <manifest:file-entry manifest:full-path="addin.components"
    manifest:media-type="application/vnd.sun.star.uno-components"/>
</manifest:manifest>
"""
_DESCRIPTION = f"""\
<description xmlns="http://openoffice.org/extensions/description/2006">
  <identifier value="{IDENTIFIER}"/>
  <version value="{__version__}"/>
  <display-name><name lang="en">xlforecast: forecasting functions</name></display-name>
</description>
"""
_COMPONENTS = f"""\
<components xmlns="http://openoffice.org/2010/uno-components">
  <component loader="com.sun.star.loader.Python" uri="./addin.py">
    <implementation name="{SERVICE}"><service name="{SERVICE}"/></implementation>
  </component>
  <component loader="com.sun.star.loader.Python" uri="./menu.py">
    <implementation name="{MENU}"><service name="{MENU}"/></implementation>
  </component>
</components>
"""


def _parameters(function: Function) -> Parameters:
    """Both types take a value, a range or an array. Calc lets only `any` be left out."""
    return [(each.name, "any" if each.optional else "[][]any") for each in function.arguments]


def _node(name: str, *children: str, new: bool = True) -> str:
    operation = ' oor:op="replace"' if new else ""
    return "\n".join([f'<node oor:name="{name}"{operation}>', *children, "</node>"])


def _texts(**texts: str) -> str:
    return "\n".join(
        f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(text)}</value></prop>'
        for name, text in texts.items()
    )


def _function_help(function: Function) -> str:
    arguments = (
        _node(each.name, _texts(DisplayName=each.name, Description=each.help)) for each in function.arguments
    )
    return _node(
        function.name,
        _texts(DisplayName=function.name, Description=function.summary, CompatibilityName=function.name),
        '<prop oor:name="Category"><value>Add-In</value></prop>',
        _node("Parameters", *arguments, new=False),
    )


def _configuration(name: str, content: str) -> str:
    return (
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"'
        f' oor:package="org.openoffice.Office" oor:name="{name}">\n{content}\n</oor:component-data>\n'
    )


def _functions() -> str:
    functions = _node("AddInFunctions", *map(_function_help, FUNCTIONS.values()), new=False)
    return _configuration("CalcAddIns", _node("AddInInfo", _node(SERVICE, functions), new=False))


def _menu() -> str:
    """A menu that only spreadsheets show. Calc orders its items by their nodes' names."""

    def entry(name: str, title: str, *more: str) -> str:
        context = '<prop oor:name="Context"><value>com.sun.star.sheet.SpreadsheetDocument</value></prop>'
        return _node(name, _texts(Title=title), context, *more)

    items = (
        entry(f"m{at}", f"~{label}", f'<prop oor:name="URL"><value>service:{MENU}?{action}</value></prop>')
        for at, (action, (label, _)) in enumerate(BUTTONS.items())
    )
    menu = entry(MENU, "Fore~cast", _node("Submenu", *items, new=False))
    return _configuration("Addons", _node("AddonUI", _node("OfficeMenuBar", menu, new=False), new=False))


def _settings() -> str:
    settings = {
        "command": worker.command(),
        "greeting": worker.GREETING,
        "withheld": worker.WITHHELD,
        "service": SERVICE,
        "interface": INTERFACE,
        "functions": list(FUNCTIONS),
        "menu": MENU,
        "page_command": page_command(),
        "most_cells": MOST_CELLS,
    }
    return json.dumps(settings, indent=2)


def members() -> dict[str, bytes]:
    """The extension's files. Only settings.json, which names this Python, depends on the machine."""
    xml = {
        "META-INF/manifest.xml": _MANIFEST,
        "description.xml": _DESCRIPTION,
        "addin.components": _COMPONENTS,
        "functions.xcu": _functions(),
        "menu.xcu": _menu(),
    }
    texts = {name: f'<?xml version="1.0" encoding="UTF-8"?>\n{text}' for name, text in xml.items()}
    for name in ("addin.py", "menu.py"):
        texts[name] = (resources.files(__package__) / "inside" / name).read_text(encoding="utf-8")
    texts["settings.json"] = _settings()
    methods = {name: _parameters(function) for name, function in FUNCTIONS.items()}
    files = {name: text.encode() for name, text in texts.items()}
    return {**files, "functions.rdb": type_library(INTERFACE, methods)}


def build(directory: Path) -> Path:
    """Write xlforecast.oxt into `directory`. One environment always gives the same bytes."""
    path = directory / "xlforecast.oxt"
    write_whole(path, repeatable_zip(members()))
    return path
