' Carries a worksheet function's call, or a button's, to Python, through xlwings' DLL and COM server.
' A cell can call any function of a standard module, even a private one, but nothing in a class.
Option Explicit

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-$xlwings_version.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-$xlwings_version.dll" (ByRef Result As Variant, ByVal Config As String, ByVal mode As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-$xlwings_version.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-$xlwings_version.dll" (ByRef Result As Variant, ByVal Config As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibrary Lib "KERNEL32" Alias "LoadLibraryA" (ByVal lpLibFileName As String) As LongPtr

Private Const OUR_ERROR As Long = 1000
Private Const SERVER_UNAVAILABLE As String = "hr = -2147023174"
Private Const LONGEST_TEXT As Long = 255 ' Excel refuses an array that holds longer text.
Private Const ONE_NUMBER_FUNCTIONS As String = " $one_number_functions "
Private Const DATED_FUNCTIONS As String = " $dated_functions "
Private Const MOST_CELLS As Double = $most_cells
Private startProblem As String
Private nextTry As Date
Private restarts As Long

Public Function CallUDF(ByVal moduleName As String, ByVal functionName As String, ByRef arguments As Variant) As Variant
    Dim server As Variant, result As Variant, message As String
    If Not Connected(server) Then
        CallUDF = CannotStart(functionName)
        Exit Function
    End If
    On Error GoTo failed
    If InStr(DATED_FUNCTIONS, " " & functionName & " ") > 0 Then Require1900
    result = server.CallUDF(CStr(moduleName), CStr(functionName), ArgumentValues(arguments))
    MarkErrors result
    CallUDF = result
    Exit Function
failed:
    If Err.Number = OUR_ERROR Then
        message = Err.Description
    Else
        message = "The call to Python failed (error " & Err.Number & "): enter the formula again, or run xlforecast doctor in a terminal."
    End If
    If InStr(ONE_NUMBER_FUNCTIONS, " " & functionName & " ") > 0 Then
        CallUDF = CVErr(xlErrValue)
    Else
        CallUDF = TwoCells(CVErr(xlErrValue), message)
    End If
End Function

' Has Python open the Forecast page on the selection, which is only read. Returns what went wrong, if anything.
Public Function OpenPage(ByVal action As String) As String
    Dim server As Variant, arguments As Variant
    If Not Connected(server) Then
        OpenPage = "Python could not start: run xlforecast doctor in a terminal. (" & startProblem & ")"
        Exit Function
    End If
    On Error GoTo failed
    arguments = Array(action, "", "", "", "", "")
    If action <> "help" And TypeName(Application.Selection) = "Range" Then Describe Application.Selection, arguments
    server.CallUDF "xlforecast.hosts.excel.button", "open_page", arguments
    Exit Function
failed:
    OpenPage = "The page could not be opened (error " & Err.Number & "): try again, or run xlforecast doctor in a terminal."
End Function

' Fills in the arguments of open_page. One cell stands for the table round it.
Private Sub Describe(ByVal chosen As Object, ByRef arguments As Variant)
    Dim sheet As Object, area As Object, block As Object, i As Long
    Set sheet = chosen.Worksheet
    If chosen.Areas.Count = 1 And chosen.Rows.Count = 1 And chosen.Columns.Count = 1 Then Set chosen = chosen.CurrentRegion
    For i = 1 To chosen.Areas.Count
        Set area = Application.Intersect(chosen.Areas(i), sheet.UsedRange)
        If Not area Is Nothing Then
            If block Is Nothing Then Set block = area
            Set block = sheet.Range(block, area)
            arguments(3) = arguments(3) & CellName(area, 1, 1) & ":" & CellName(area, area.Rows.Count, area.Columns.Count) & " "
        End If
    Next i
    If block Is Nothing Then Exit Sub
    arguments(1) = sheet.Parent.Name
    arguments(2) = sheet.Name
    If CDbl(block.Rows.Count) * block.Columns.Count > MOST_CELLS Then Exit Sub
    For i = 1 To block.Columns.Count
        arguments(4) = arguments(4) & IIf(InStr(block.Cells(block.Rows.Count \ 2 + 1, i).NumberFormat, "%") > 0, "%", "-")
    Next i
    arguments(5) = RangeValues(block)
End Sub

' Address would give a whole column as B:B, without its rows.
Private Function CellName(ByVal area As Object, ByVal r As Long, ByVal c As Long) As String
    CellName = area.Cells(r, c).Address(False, False)
End Function

' The error comes first: one cell, or an array formula along a row, shows nothing else, and SUM skips text.
' The version is no number, so it can give the words even where Excel does not spill.
Private Function CannotStart(ByVal functionName As String) As Variant
    Dim message As String
    message = Left("Python could not start: run xlforecast doctor in a terminal. (" & startProblem & ")", LONGEST_TEXT)
    If functionName = "XLFORECAST_VERSION" Then
        CannotStart = TwoCells(message, CVErr(xlErrValue))
    Else
        CannotStart = TwoCells(CVErr(xlErrValue), message)
    End If
End Function

' Python returns 1900 serial numbers. It is the formula's workbook that shows them, whatever the dates came from.
Private Sub Require1900()
    Dim cell As Object
    If TypeName(Application.Caller) <> "Range" Then Exit Sub
    Set cell = Application.Caller
    If cell.Worksheet.Parent.Date1904 Then Err.Raise OUR_ERROR, , "This workbook uses the 1904 date system, in which forecast dates would be four years out: run xlforecast forecast on the saved file instead."
End Sub

' A start that fails can take two minutes, so the cells that follow it do not each try again.
Public Function Connected(ByRef server As Variant) As Boolean
    Dim answered As Boolean
    If Now < nextTry Then Exit Function
    answered = Started(server)
    If Not answered And InStr(startProblem, SERVER_UNAVAILABLE) > 0 Then
        restarts = restarts + 1
        answered = Started(server)
    End If
    If Not answered Then nextTry = DateAdd("s", 30, Now)
    Connected = answered
End Function

' The DLL keeps one Python for each command line, and starts it again if it has ended. That fails while COM
' still lists the dead one's class. A space more makes another command line, which gets a new class.
Private Function Started(ByRef server As Variant) As Boolean
    Dim python As String, libraries As String, launch As String
    On Error GoTo failed
    python = GetSetting("xlforecast", "Excel", "Python", "")
    libraries = GetSetting("xlforecast", "Excel", "Libraries", "")
    If python = "" Or libraries = "" Then Err.Raise OUR_ERROR, , "No interpreter is set"
    If LoadLibrary(libraries & "\" & DLL_NAME) = 0 Then Err.Raise OUR_ERROR, , "Could not load " & DLL_NAME
    launch = """" & python & """ $server_arguments $$(CLSID)" & Space(restarts)
    If XLPyDLLActivateAuto(server, launch, 1) <> 0 Then Err.Raise OUR_ERROR, , CStr(server)
    Started = True
    Exit Function
failed:
    startProblem = Err.Description
End Function

' Ranges go as values, so that Python never has to call back into Excel.
Private Function ArgumentValues(ByRef arguments As Variant) As Variant
    Dim given() As Variant, i As Long
    If UBound(arguments) < 0 Then
        ArgumentValues = arguments
        Exit Function
    End If
    ReDim given(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        If IsObject(arguments(i)) Then
            given(i) = RangeValues(arguments(i))
        Else
            given(i) = arguments(i)
        End If
    Next i
    ArgumentValues = given
End Function

' Value tells dates from numbers, but rounds currency to four decimals. Value2 has every digit.
Private Function RangeValues(ByVal source As Object) As Variant
    Dim grid As Variant, exact As Variant, r As Long, c As Long
    If source.Areas.Count > 1 Then Err.Raise OUR_ERROR, , "An argument has several separate ranges: select one block of cells."
    If source.Rows.Count = source.Worksheet.Rows.Count Then Set source = UsedRows(source)
    grid = source.Value
    If IsArray(grid) Then
        For c = 1 To UBound(grid, 2)
            For r = 1 To UBound(grid, 1)
                If VarType(grid(r, c)) = vbCurrency Then
                    If IsEmpty(exact) Then exact = source.Value2
                    grid(r, c) = exact(r, c)
                End If
            Next r
        Next c
    ElseIf VarType(grid) = vbCurrency Then
        grid = source.Value2
    End If
    RangeValues = grid
End Function

' B:B has a million cells, which would take seconds to send. Two rows stay, so that it is still a column.
Private Function UsedRows(ByVal source As Object) As Object
    Dim used As Object, lastRow As Long
    Set used = source.Worksheet.UsedRange
    lastRow = used.Row + used.Rows.Count - 1
    If lastRow < 2 Then lastRow = 2
    Set UsedRows = source.Resize(lastRow)
End Function

' Python cannot return an error value. It sends one value, a row with one dimension, or a block with two.
Private Sub MarkErrors(ByRef result As Variant)
    Dim r As Long, c As Long
    If Not IsArray(result) Then
        result = Marked(result)
    ElseIf IsBlock(result) Then
        For c = LBound(result, 2) To UBound(result, 2)
            For r = LBound(result, 1) To UBound(result, 1)
                If VarType(result(r, c)) = vbString Then result(r, c) = Marked(result(r, c))
            Next r
        Next c
    Else
        For c = LBound(result) To UBound(result)
            result(c) = Marked(result(c))
        Next c
    End If
End Sub

Private Function IsBlock(ByRef result As Variant) As Boolean
    On Error Resume Next
    IsBlock = (UBound(result, 2) >= 0)
    Err.Clear
End Function

Private Function Marked(ByVal item As Variant) As Variant
    Marked = item
    If VarType(item) <> vbString Then Exit Function
    If item = "#N/A" Then Marked = CVErr(xlErrNA)
    If item = "#VALUE!" Then Marked = CVErr(xlErrValue)
End Function

Private Function TwoCells(ByVal above As Variant, ByVal below As Variant) As Variant
    Dim grid(0 To 1, 0 To 0) As Variant
    grid(0, 0) = above
    grid(1, 0) = below
    TwoCells = grid
End Function
