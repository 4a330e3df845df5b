"""The ribbon's XML against Microsoft's schema, and its callback in the VBA interpreter."""

import datetime as dt
import io
import json
import zipfile
from importlib import resources
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.excel import vba
from tests.excel.test_bridge import Outside
from xlforecast.app.selection import Selection
from xlforecast.hosts.buttons import BUTTONS
from xlforecast.hosts.excel.button import selection

SCHEMA = json.loads(
    (
        resources.files("openxml_audit")
        / "data/openxml/schemas/schemas_microsoft_com_office_2006_01_customui.json"
    ).read_text(encoding="utf-8")
)
"""The Open XML SDK's description of it."""
TYPES = {each["Name"]: each for each in SCHEMA["Types"]}


def faults(element, kind="mso:CT_CustomUI/mso:customUI"):
    allowed = {each["QName"][1:] for each in TYPES[kind].get("Attributes", [])}
    children = {
        f"{{{SCHEMA['TargetNamespace']}}}{each['Name'].rpartition(':')[2]}": each["Name"]
        for each in TYPES[kind].get("Children", [])
    }
    found = sorted(element.attrib.keys() - allowed)
    for child in element:
        found += faults(child, children[child.tag]) if child.tag in children else [child.tag]
    return found


@pytest.fixture
def ribbon(addin):
    archive = zipfile.ZipFile(addin)
    links = {
        each.get("Type"): each.get("Target") for each in ElementTree.fromstring(archive.read("_rels/.rels"))
    }
    return archive.read(links["http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"])


def test_the_ribbon_is_valid_and_its_callback_exists(ribbon, modules):
    root = ElementTree.fromstring(ribbon)
    assert faults(root) == []
    assert faults(ElementTree.fromstring(ribbon.replace(b"supertip", b"tip"))) == ["tip"] * 3
    ids = [each.get("id") for each in root.iter() if each.get("id")]
    assert len(set(ids)) == 4
    assert all(each.isidentifier() for each in ids)
    buttons = root.findall(".//{*}button")
    assert [each.get("tag") for each in buttons] == list(BUTTONS)
    assert all(f"Public Sub {each.get('onAction')}(control As" in modules["Ribbon"] for each in buttons)


@pytest.fixture
def outside():
    (stand_in := Outside()).answer = lambda *call: True
    return stand_in


@pytest.fixture
def app(modules, outside):
    app = vba.connected(modules, outside)
    vba.fill(app, "B", ["Month", dt.datetime(2024, 1, 1), dt.datetime(2024, 2, 1)], 3)
    vba.fill(app, "C", ["Note", "a", "b"], 3)
    vba.fill(app, "D", ["Share", 0.25, 0.5], 3)
    vba.fill(app, "G", ["Elsewhere"], 9)
    vba.run(app, 'Range("D4:D5").NumberFormat = "0%"')
    return app


def sent(app, outside, address, action="forecast"):
    vba.run(app, "Range(a0).Select", address)
    assert not vba.to_python(vba.press(app, action))
    return Selection(**json.loads(json.dumps(selection(*outside.received))))


def filled(chosen):
    sheet = openpyxl.load_workbook(io.BytesIO(chosen.workbook())).active
    return {cell.coordinate: cell.value for row in sheet for cell in row if cell.value is not None}


def test_one_cell_stands_for_the_table_round_it(app, outside):
    chosen = sent(app, outside, "C4")
    assert (chosen.host, chosen.sheet, chosen.areas) == ("Excel", "Sheet1", [[3, 2, 5, 4]])
    assert chosen.rows[1] == [["date", "2024-01-01T00:00:00"], "a", ["percent", 0.25]]
    assert filled(chosen)["B5"] == dt.datetime(2024, 2, 1)


def test_separate_whole_columns_are_sent_without_what_lies_between(app, outside):
    assert list(filled(sent(app, outside, "B:B,D:D", "lesson"))) == ["B3", "D3", "B4", "D4", "B5", "D5"]


def test_an_empty_selection_is_explained_and_help_needs_none(app, outside):
    assert "click inside your table in Excel" in sent(app, outside, "Z99").told["problem"]
    assert sent(app, outside, "C4", "help") == Selection("Excel", "help", areas=[])


def test_too_many_cells_are_not_copied(app, outside):
    vba.fill(app, "Z", [1], 60_000)
    assert "save the file, and drop it here" in sent(app, outside, "A:Z").told["problem"]


def test_a_python_that_cannot_start_is_reported(app, outside):
    outside.start_problem = "blocked"
    assert vba.press(app, "forecast").startswith("Python could not start: run xlforecast doctor")
