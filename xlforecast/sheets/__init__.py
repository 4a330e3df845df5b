"""A small kit over openpyxl: one style, tables, notes, input cells, charts and stored values.

    book = Book("Weekly sales")
    page = book.table_sheet("Sales", "Three-week average", "Change a yellow cell.", [
        Column("Week", range(1, 11), key="t"),
        Column("Sales", sales, key="y", rule=NUMBER),
        Column("Forecast", Formula("=AVERAGE([y -3:-1])"), key="f", format=decimals(1)),
    ])
    page.side.note("The forecast is the mean of the three weeks before.")
    page.side.values(Item("Mean sales", Formula("=AVERAGE([y all])"), format=decimals(1)))
    page.side.chart(Plot("Sales", "Week", "Bottles", x="t", series=[Line("y"), Line("f")]))
    book.save(path)

A `str` is always text, whatever it starts with; only a `Formula`, a `Spill` or a `Solved` calculates.
`references` explains the square brackets.
"""

from xlforecast.sheets.book import Book, Page
from xlforecast.sheets.charts import Band, Bars, Line, Plot, Timeline, round_step
from xlforecast.sheets.content import (
    FRACTION,
    NUMBER,
    POSITIVE,
    Column,
    Formula,
    Item,
    Link,
    Rule,
    Solved,
    Spill,
)
from xlforecast.sheets.panel import Panel
from xlforecast.sheets.style import DATE, MONTH, decimals

__all__ = [
    "DATE", "FRACTION", "MONTH", "NUMBER", "POSITIVE", "Band", "Bars", "Book", "Column", "Formula", "Item",
    "Line", "Link", "Page", "Panel", "Plot", "Rule", "Solved", "Spill", "Timeline", "decimals", "round_step",
]  # fmt: skip
