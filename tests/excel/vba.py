"""Runs the built add-in's VBA in pyOpenVBA's interpreter, on its model of Excel."""

import re
from decimal import Decimal

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBACurrency, VBADate, VBAErrorValue

from tests.support import excel

NA, VALUE, REF = VBAErrorValue(2042), VBAErrorValue(2015), VBAErrorValue(2023)
WINDOWS = """
Public Outside As Object
Public Shown
Sub MsgBox(text, icon, title)
    Shown = text
End Sub
Function GetSetting(program, section, key, fallback)
    GetSetting = Outside.Setting(program & "\\" & section, key)
End Function
Function LoadLibrary(path)
    LoadLibrary = Outside.Library(path)
End Function
Function XLPyDLLActivateAuto(ByRef result, ByVal command, ByVal mode)
    result = Outside.Start(command)
    XLPyDLLActivateAuto = -2147467259
    If result = "" Then Set result = Outside: XLPyDLLActivateAuto = 0
End Function
"""


def application(modules, *names):
    """An Excel with a workbook and the named modules, less the lines that the interpreter cannot take."""
    app = ExcelApplication()
    app.add_workbook()
    for name in filter(modules.__contains__, names):  # Older releases have no ribbon.
        source = re.sub(r"^(Attribute |\s*Private Declare ).*\n", "", modules[name], flags=re.M)
        app.add_module(source, name=name, kind="class" if "VB_Base" in modules[name] else "standard")
    return app


def run(app, statements, *arguments):
    """Run VBA statements, which see their arguments as a0, a1 and so on, and may set `answer`."""
    name = f"Run{len(app.interpreter.modules)}"
    parameters = ", ".join(f"a{index}" for index in range(len(arguments)))
    body = f"Dim answer\n{statements}\n{name} = answer"
    app.add_module(f"Function {name}({parameters})\n{body}\nEnd Function\n", name=f"Module{name}")
    return app.run(name, *arguments)


def connected(modules, outside):
    """An Excel with the wrappers, for which `outside` plays the registry, the DLL and the COM server."""
    app = application(modules, "Bridge", "Wrappers", "Ribbon")
    app.add_module(WINDOWS, name="Windows")
    date_system = MemberSpec("Date1904", "property", lambda book: vars(book).get("from_1904", False))
    type(app.workbook).vba_add_member(date_system)  # The model lacks these two.
    caller = MemberSpec("Caller", "property", lambda host: vars(host).get("calling_cell", REF))
    type(app.application).vba_add_member(caller)
    run(app, "Set Outside = a0", outside)
    return app


def call(app, expression):
    return run(app, f"answer = {expression}")


def press(app, action):
    """Call the ribbon's callback as Excel would. Returns the text of any message box."""
    if "Control" not in app.interpreter.modules:
        app.add_module("Public Tag As String\n", name="Control", kind="class")
    return run(
        app, "Dim c As New Control\nc.Tag = a0\nShown = Empty\nXlforecastButton c\nanswer = Shown", action
    )


def fill(app, column, cells, first=1):
    for row, cell in enumerate(cells, first):
        app.sheet(1).set_value(f"{column}{row}", cell)


def to_vba(value):
    """What pywin32 makes of a result: a list has one dimension, and a list of rows two."""
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(value))
    by_column = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)


def to_python(value):
    """What pywin32 makes of an argument."""
    match value:
        case VBAArray(dimensions=2):
            rows, columns = (range(first, last + 1) for first, last in value.bounds)
            return tuple(tuple(to_python(value.get([row, column])) for column in columns) for row in rows)
        case VBAArray():
            return tuple(map(to_python, value.items))
        case VBAErrorValue():
            return excel.NA_ERROR + value.number - NA.number
        case VBADate():
            return value.to_datetime()
        case VBACurrency():
            return Decimal(value)
        case int() if not isinstance(value, bool):
            return float(value)  # A formula's numbers are all doubles.
    return excel.MISSING if value is MISSING else None if value is EMPTY else value
