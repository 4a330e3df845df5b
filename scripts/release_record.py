"""Records what users of a release rely on, for tests/test_releases.py to hold every later version to.

At each release:  python -m scripts.release_record
"""

import inspect
import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import click
import openpyxl
from click.testing import CliRunner

import xlforecast
from xlforecast import calc_names
from xlforecast.cli import main
from xlforecast.hosts.calc import build, headless, worker
from xlforecast.hosts.calc.locate import find_office
from xlforecast.hosts.excel import machine, names, server
from xlforecast.hosts.lambdas import library
from xlforecast.udfs import FUNCTIONS
from xlforecast.udfs.samples import SAMPLES, Sample

RELEASES = Path(__file__).parents[1] / "tests" / "data" / "releases"
PLANS = {
    "one": (["Sales"], {"Plan!E4": 0.05, "Plan!C7": -0.1, "Plan!D8": 50}),
    "several": (["North", "South"], {"Plan!C6": 0.02, "Plan!C9": -0.1, "Plan!F12": 50, "Plan!G12": -20}),
}
"""The series of each saved forecast, and the adjustments typed into it. Check the cells at each release."""
_NAME = "{http://openoffice.org/2001/registry}name"


def _parameters(function: Any) -> list[dict[str, Any]]:
    return [
        {"name": each.name, "positional": each.kind != each.KEYWORD_ONLY}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
    ]


def _python() -> dict[str, Any]:
    """Each public name's parameters and, for a class, its attributes."""
    found = {}
    for name in dir(xlforecast):
        each = getattr(xlforecast, name)
        is_class = isinstance(each, type) and not issubclass(each, Exception)
        attributes = [*dir(each), *getattr(each, "__dataclass_fields__", ())] if is_class else []
        found[name] = {
            "parameters": _parameters(each) if is_class or inspect.isfunction(each) else [],
            "attributes": sorted({attribute for attribute in attributes if not attribute.startswith("_")}),
        }
    return found


def _commands(command: click.Command, path: str) -> Iterator[tuple[str, dict[str, Any]]]:
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    options = {
        spelling: list(getattr(each.type, "choices", [])) or ["flag" if each.is_flag else "value"]
        for each in command.params
        if isinstance(each, click.Option)
        for spelling in each.opts + each.secondary_opts
    }
    required = sum(each.required for each in command.params)
    yield path, {"arguments": len(arguments), "required": required, "options": options}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from _commands(command.get_command(context, name) or command, f"{path} {name}")


def _calc() -> dict[str, list[str]]:
    """Each function's full name and its arguments, as the extension declares them."""
    service = ElementTree.fromstring(build.members()["functions.xcu"])[0][0]
    return {
        f"{service.get(_NAME)}.{function.get(_NAME)}": [
            each.attrib[_NAME] for each in function.iterfind("node/node")
        ]
        for function in service[0]
    }


def _csv_columns(*titles: str) -> list[str]:
    rows = [
        ["Month", *titles],
        *([f"2024-{month:02}-01", *[str(month)] * len(titles)] for month in range(1, 13)),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sales.csv")
        path.write_text("\n".join(map(",".join, rows)), encoding="utf-8")
        return (
            CliRunner().invoke(main, ["forecast", str(path), "-o", "-"]).stdout.partition("\n")[0].split(",")
        )


def interface() -> dict[str, dict[str, Any]]:
    """The names, orders and spellings of the xlforecast that is imported."""
    bridge = (resources.files("xlforecast.hosts.excel") / "vba" / "Bridge.cls").read_text("ascii")
    public = {*library.functions(), "XF.WHY"}
    settings = json.loads(build.members()["settings.json"])
    return {
        "worksheet": {name: _parameters(each.call) for name, each in FUNCTIONS.items()},
        "python": _python(),
        "commands": dict(_commands(main, "xlforecast")),
        "calc": _calc(),
        "lambdas": {name: each.parameters for name, each in library.definitions().items() if name in public},
        "csv": {"one series": _csv_columns("Sales"), "several": _csv_columns("North", "South")},
        "registry": {machine.SETTINGS: re.findall(r'GetSetting\("xlforecast", "Excel", "(\w+)"', bridge)},
        "installed": {
            "Excel add-in": names.ADDIN_NAME,
            "Excel starts": server.ARGUMENTS[-1],
            "Calc extension": build.IDENTIFIER,
            "Calc interface": settings["interface"],
            "Calc service": settings["service"],
            "Calc starts": worker.command()[-1],
            "Calc waits for": settings["greeting"],
            "CMA in a file that Calc saved": calc_names.stored_name("CMA"),
        },
    }


def _rounded(cell: object) -> object:
    return float(f"{cell:.10g}") if isinstance(cell, float) else cell


def _option_calls() -> Iterator[dict[str, Any]]:
    """Each function's example with each word that its help offers, and the result. "$B" is a sample."""
    for name, function in FUNCTIONS.items():
        for at, argument in enumerate(function.arguments):
            words = [] if argument.is_range else re.findall(r'"([a-z0-9]+)"', argument.help)
            for word in dict.fromkeys(words):
                given = [*function.example, *[None] * at][: max(len(function.example), at + 1)]
                given[at] = word
                cells = [[[x] for x in each.cells] if isinstance(each, Sample) else each for each in given]
                result: Any = function.call(*cells)
                yield {
                    "call": [
                        name,
                        *(f"${each.column}" if isinstance(each, Sample) else each for each in given),
                    ],
                    "result": [list(map(_rounded, row)) for row in result],
                }


def _lines(entries: dict[str, Any]) -> str:
    """JSON with an entry to a line."""
    lines = (f"  {json.dumps(key)}: {json.dumps(each)}" for key, each in entries.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def _save_plan(stem: Path, titles: list[str], cells: dict[str, float]) -> None:
    """Some data, and their forecast workbook with adjustments, as Calc saves it after they are typed in."""
    rows = [
        [f"{2022 + at // 12}-{at % 12 + 1:02}-01", *(str(size * (100 + at + at * 7 % 12)) for size in (3, 2))]
        for at in range(36)
    ]
    lines = (",".join(row[: len(titles) + 1]) + "\n" for row in [["Month", *titles], *rows])
    data, saved = Path(f"{stem}.csv"), Path(f"{stem}.xlsx")
    data.write_text("".join(lines), encoding="utf-8")
    with headless.scratch_folder() as folder:
        typed = folder / "typed.xlsx"
        CliRunner().invoke(main, ["forecast", str(data), "--horizon", "6", "-o", str(typed)])
        book = openpyxl.load_workbook(typed)
        for address, number in cells.items():
            sheet, cell = address.split("!")
            book[sheet][cell] = number
        book.save(typed)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        convert = ["--headless", "--convert-to", "xlsx", "--outdir", str(folder / "saved"), str(typed)]
        subprocess.run([find_office().program, profile, *convert], check=True, capture_output=True)
        shutil.copyfile(folder / "saved" / typed.name, saved)


def write() -> None:
    """Write the record, and keep the function tour and two forecasts as workbooks that a user saved."""
    record = interface()
    record["modules"] = {
        "xlforecast.core.errors": ["InputError", "ItemError", "UserError"],
        "xlforecast.udfs": ["FUNCTIONS", *FUNCTIONS],
        "xlforecast.hosts.excel.functions": list(FUNCTIONS),
        "xlforecast.cli": ["main"],
        server.__name__: ["main"],
        worker.__name__: ["answer"],
    }
    record["samples"] = {f"${each.column}": each.cells for each in SAMPLES}
    record["calls"] = {json.dumps(each["call"]): each["result"] for each in _option_calls()}
    text = ",\n".join(f'"{part}": {_lines(entries)}' for part, entries in record.items())
    RELEASES.mkdir(exist_ok=True)
    (RELEASES / f"{xlforecast.__version__}.json").write_text(f"{{\n{text}\n}}\n", encoding="utf-8")
    tour = Path(xlforecast.__file__).parents[1] / "workbooks" / "function-tour.xlsx"
    shutil.copyfile(tour, RELEASES / f"{xlforecast.__version__}.xlsx")
    for name, (titles, cells) in PLANS.items():
        _save_plan(RELEASES / f"{xlforecast.__version__}-plan-{name}", titles, cells)


if __name__ == "__main__":
    write()
