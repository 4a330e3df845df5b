"""The built add-in, read back with tools that had no part in writing it."""

import os
import re
import subprocess
import sys
import zipfile
from importlib import metadata
from xml.etree import ElementTree

import olefile
import pytest
from pyopenvba.formula._calc.catalog import EXCEL_FUNCTIONS
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_module, analyze_workbook

from xlforecast.hosts.excel import names
from xlforecast.udfs import FUNCTIONS

X14 = "{http://schemas.microsoft.com/office/spreadsheetml/2009/9/main}"


@pytest.fixture(scope="module")
def workbook(addin):
    return ElementTree.fromstring(zipfile.ZipFile(addin).read("xl/workbook.xml"))


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_each_function_has_a_wrapper_with_its_arguments(modules, function):
    name = function.name
    found = re.search(rf"^Function {name}\((.*)\)\n((?:.*\n)+?)End Function", modules["Wrappers"], re.M)
    declared = found[1].split(", ") if found[1] else []
    expected = [f"Optional {each.name}" for each in function.arguments]
    assert [each.rstrip("_") for each in declared] == expected
    passed = ", ".join(each.removeprefix("Optional ") for each in declared)
    assert f'{name} = XLPy.CallUDF("xlforecast.udfs", "{name}", Array({passed}))' in found[2]
    description = re.search(r'VB_Description = "(.*)"', found[2])[1].replace('""', '"')
    assert description.startswith(function.summary.split()[0])
    assert len(description) <= 255
    assert "?" not in description or "?" in function.summary


def test_a_cell_can_reach_our_functions_and_nothing_else(modules):
    standard = "".join(source for source in modules.values() if "Attribute VB_Base" not in source)
    procedures = re.findall(r"^(?:Public |Private )?(?:Declare .*?)?(?:Function|Sub) (\w+)", standard, re.M)
    assert procedures == [*sorted(FUNCTIONS), "XlforecastButton"]


@pytest.mark.parametrize("win64", [0, 1])
def test_the_analyser_finds_nothing_for_32_or_64_bits(addin, win64):
    environment = ConditionalCompilationEnvironment(compiler_constants={"Win64": win64})
    findings = analyze_workbook(addin, conditional_compilation=environment)
    assert {"Wrappers", "Bridge", "Mender", "Ribbon", "ThisWorkbook"} <= set(findings)
    assert {name: found for name, found in findings.items() if found} == {}


def test_the_analyser_would_notice_a_mistake(modules):
    assert analyze_module(modules["Wrappers"].replace("variant_", "variant"))


def test_source_fits_the_vba_editor(modules):
    lines = [line for source in modules.values() for line in source.splitlines()]
    assert all(line.isascii() and len(line) <= 1023 for line in lines)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_excel_cannot_take_a_name_for_a_cell_or_a_built_in(name):
    assert not re.fullmatch(r"[A-Z]{1,3}\d+|R\d*C?\d*|C\d*", name)
    assert name not in EXCEL_FUNCTIONS
    assert names.argument_name(name, "") == name


def test_the_category_is_the_one_that_the_wrappers_number(modules, workbook):
    groups = workbook.find("{*}functionGroups")
    assert [group.get("name") for group in groups] == ["Forecasting"]
    numbers = re.findall(r'VB_Invoke_Func = " \\n(\d+)"', modules["Wrappers"])
    assert numbers == [str(int(groups.get("builtInGroupCount")) + 1)] * len(FUNCTIONS)


def test_every_argument_has_its_whole_help(workbook):
    stored = {
        name.get("name"): [each.text for each in name.iter(f"{X14}argumentDescription")]
        for name in workbook.iter(f"{X14}definedName")
    }
    assert stored == {n: [each.help for each in f.arguments] for n, f in FUNCTIONS.items() if f.arguments}


def test_the_package_is_an_add_in_with_elements_in_the_schemas_order(addin, workbook):
    archive = zipfile.ZipFile(addin)
    assert all(
        ElementTree.fromstring(archive.read(n)) is not None for n in archive.namelist() if ".bin" not in n
    )
    assert b"application/vnd.ms-excel.addin.macroEnabled.main+xml" in archive.read("[Content_Types].xml")
    order = ["fileVersion", "workbookPr", "bookViews", "sheets", "functionGroups", "calcPr", "extLst"]
    assert [element.tag.partition("}")[2] for element in workbook] == order


def test_the_project_lists_its_modules_and_holds_no_compiled_code(addin, modules):
    project = olefile.OleFileIO(zipfile.ZipFile(addin).read("xl/vbaProject.bin"))
    properties = project.openstream("PROJECT").read().decode()
    assert set(re.findall(r"^(?:Document|Module|Class)=(\w+)", properties, re.M)) == set(modules)
    assert 'Name="xlforecast"' in properties
    assert not re.search(r"\r\n\r\n(?!\[)", properties)
    assert {path[1] for path in project.listdir() if path[0] == "VBA"} == {*modules, "dir", "_VBA_PROJECT"}
    assert project.openstream("VBA/_VBA_PROJECT").read()[2:4] == b"\xff\xff"


def test_no_setting_comes_from_a_workbook_or_a_file(modules):
    code = re.sub(r"^\s*'.*", "", "".join(modules.values()), flags=re.M)
    assert not re.search(r"ActiveWorkbook|GetConfig|\.conf|Environ|\bOpen\b|\bDir\(|Shell", code)


def test_it_names_the_installed_xlwings_dlls_and_carries_the_notice(modules):
    version = metadata.version("xlwings")
    assert set(re.findall(r'"(xlwings.*?dll)"', modules["Bridge"])) == {
        f"xlwings{bits}-{version}.dll" for bits in (32, 64)
    }
    assert re.search("Zoomer Analytics.*Redistributions in binary form.*SUCH DAMAGE", modules["Notice"], re.S)


def test_another_process_builds_the_same_bytes(addin, tmp_path):
    script = "import pathlib, sys, xlforecast.hosts.excel.build as b; b.build(pathlib.Path(sys.argv[1]))"
    environment = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    subprocess.run([sys.executable, "-c", script, tmp_path / "dé jà"], env=environment, check=True)
    assert (tmp_path / "dé jà" / "xlforecast.xlam").read_bytes() == addin.read_bytes()


def test_help_becomes_a_vba_string():
    assert names.quoted('A 2×k "café"\n line') == '"A 2xk ""cafe"" line"'
    assert names.quoted("x" * 300) == f'"{"x" * 252}..."'


@pytest.mark.parametrize(("name", "legal"), [("type", "type_"), ("theta", "theta_"), ("period", "period")])
def test_an_argument_avoids_keywords_and_its_functions_name(name, legal):
    assert names.argument_name(name, "THETA") == legal
