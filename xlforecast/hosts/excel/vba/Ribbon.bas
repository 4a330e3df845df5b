' What the ribbon's buttons call. A cell that calls it can pass nothing with a Tag, and so does nothing.
Option Explicit
Option Private Module

Public Sub XlforecastButton(control As Object)
    Dim problem As String
    problem = XLPy.OpenPage(control.Tag)
    If problem <> "" Then MsgBox problem, vbExclamation, "xlforecast"
End Sub
