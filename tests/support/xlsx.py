"""Whether an .xlsx is what Excel opens without repair, as far as can be told without Excel.

openxml-audit checks each part against the schemas of Microsoft's Open XML SDK: element order, attributes
and relationships. The rules below are those that Excel enforces and a schema cannot state.
"""

import re
import zipfile
from itertools import combinations

from lxml import etree
from openpyxl.formula.tokenizer import Token, Tokenizer
from openpyxl.utils import FORMULAE, coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange
from openxml_audit import OpenXmlValidator

from xlforecast.calc_names import stored_name
from xlforecast.udfs import FUNCTIONS

# [MS-XLSX] 2.2.3 lists these as "future functions", which a file spells with _xlfn. in front.
# FORMULAE is openpyxl's list of the functions of ECMA-376, which need no prefix.
EXCEL_2010 = {"_xlfn.NORM.S.INV", "_xlfn.T.DIST.2T", "_xlfn.T.INV.2T", "_xlfn.VAR.P", "_xlfn.VAR.S"}
PLAIN_FUNCTIONS = FORMULAE | EXCEL_2010
_NEWER = (
    "BYCOL CHISQ.DIST.RT CHOOSECOLS CHOOSEROWS DROP HSTACK IFNA ISOMITTED LAMBDA LET MAP REDUCE SCAN "
    "SEQUENCE SORTBY TAKE TOCOL UNICHAR VSTACK WRAPCOLS WRAPROWS XMATCH"
)
EXCEL_2024 = {f"_xlfn.{name}" for name in _NEWER.split()}
"""Allowed only in a workbook that defines LAMBDAs."""
ADDIN_FUNCTIONS = {*FUNCTIONS, *map(stored_name, FUNCTIONS)}
ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


def called(formula):
    """The names of the functions in a formula."""
    tokens = Tokenizer("=" + formula.removeprefix("=")).items
    calls = (token.value for token in tokens if (token.type, token.subtype) == (Token.FUNC, Token.OPEN))
    return {each[:-1].rpartition(":")[2] for each in calls}  # A range may end in a call, as A1:INDEX() does.


def _name_faults(names):
    if len({name.lower() for name in names}) < len(names):
        yield "two sheets share a name"
    for name in names:
        if not 0 < len(name) <= 31 or re.search(r"[\[\]:*?/\\]|^'|'$", name) or name.lower() == "history":
            yield f"the sheet name {name!r} is not allowed"


def _formula_faults(formula, sheets, known):
    if len(formula) > 8192:
        yield "a formula is over 8,192 characters"
    for name in called(formula) - known:
        if not (name.startswith("_xlpm.") and f"{name}," in formula):
            yield f"{name} is unknown to the Excel that the file is for, or lacks its prefix"
    for token in Tokenizer(f"={formula}").items:
        if token.subtype == Token.TEXT and len(token.value) > 257:
            yield "a formula holds text of over 255 characters"
        sheet = token.value.rpartition("!")[0].strip("'").replace("''", "'")
        if token.subtype == Token.RANGE and sheet and sheet not in sheets:
            yield f"{formula} refers to a missing sheet"


def _cell_faults(cell):
    kind, value = cell.get("t", "n"), cell.findtext("{*}v")
    if cell.find("{*}f") is not None and value is None:
        yield "has a formula with no stored value"
    if kind == "n" and value is not None and not re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", value):
        yield f"stores {value!r} as a number"
    if kind == "e" and value not in ERRORS:
        yield f"stores {value!r} as an error"
    if len("".join(cell.itertext())) > 32767:
        yield "holds over 32,767 characters"


def _sheet_faults(root):
    cells = list(root.iter("{*}c"))
    places = [coordinate_to_tuple(cell.get("r")) for cell in cells]
    if places != sorted(set(places)):
        yield "cells are repeated or out of order"
    for cell in cells:
        yield from (f"{cell.get('r')} {fault}" for fault in _cell_faults(cell))
    spans = [*root.iter("{*}mergeCell"), *root.iterfind(".//{*}f[@t='array']")]
    ranges = [CellRange(each.get("ref")) for each in spans]
    for one, other in combinations(ranges, 2):
        if one.max_row >= other.min_row and other.max_row >= one.min_row and not one.isdisjoint(other):
            yield f"{one} and {other} overlap, and each is merged or an array formula"
    for rule in root.iter("{*}dataValidation"):
        if len(rule.get("errorTitle", "")) > 32 or len(rule.get("error", "")) > 225:
            yield "a validation's message is too long"
    if any(float(row.get("ht", 0)) > 409 for row in root.iter("{*}row")):
        yield "a row is over 409 points high"


def _chart_faults(root):
    axes = {axis.find("{*}axId").get("val") for axis in root.iter("{*}catAx", "{*}dateAx", "{*}valAx")}
    if {each.get("val") for each in root.iter("{*}axId", "{*}crossAx")} != axes:
        yield "a chart refers to a missing axis"
    for tag in ("idx", "order"):
        numbers = [series.find("{*}" + tag).get("val") for series in root.iter("{*}ser")]
        if len(set(numbers)) < len(numbers):
            yield f"two series share an {tag}"


def faults(path):
    """Everything found wrong with the file, as text."""
    found = [str(error) for error in OpenXmlValidator().validate(path).errors]
    # Text held in its cell is valid. The validator only advises that Excel stores it otherwise on saving.
    found = [fault for fault in found if "inline-string cell(s)" not in fault]
    with zipfile.ZipFile(path) as archive:
        parts = {name: etree.fromstring(archive.read(name)) for name in archive.namelist() if ".xml" in name}
    sheets = [sheet.get("name") for sheet in parts["xl/workbook.xml"].iter("{*}sheet")]
    found += _name_faults(sheets)
    names = list(parts["xl/workbook.xml"].iter("{*}definedName"))
    found += ["a name's comment is too long" for each in names if len(each.get("comment", "")) > 255]
    lambdas = {each.get("name") for each in names if each.text.startswith("_xlfn.LAMBDA(")}
    known = PLAIN_FUNCTIONS | (lambdas | EXCEL_2024 if lambdas else ADDIN_FUNCTIONS)
    for name, root in parts.items():
        check = {"worksheet": _sheet_faults, "chartSpace": _chart_faults}.get(etree.QName(root).localname)
        found += [f"{name}: {fault}" for fault in (check(root) if check else ())]
        for formula in {each.text for each in root.iter("{*}f", "{*}formula", "{*}definedName")}:
            found += [f"{name}: {fault}" for fault in _formula_faults(formula, sheets, known)]
    return found


def assert_valid(path):
    """Fail with the list of faults, if the file has any."""
    found = faults(path)
    assert not found, "\n".join(found[:20])
