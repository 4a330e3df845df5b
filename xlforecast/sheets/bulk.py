"""The rows of a long table of constants and solved formulas, written straight to XML."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, repeat

from openpyxl.utils import get_column_letter

from xlforecast.sheets.calculation import constant
from xlforecast.sheets.cell_xml import constant_xml, result_xml
from xlforecast.sheets.content import Column, Content, Solved


def cells_of(column: Column) -> Sequence[Content]:
    """The column's cells, none of which needs working out."""
    if not isinstance(column.cells, Sequence):
        raise ValueError("a long table holds constants only")
    return column.cells


def _endings(cells: Iterable[Content], style_id: int) -> Iterator[str]:
    """Each cell's XML from the end of its address on. Names and dates repeat, so they are worked out once."""

    @lru_cache(maxsize=4096, typed=True)
    def ending(cell: Content) -> str:
        return constant_xml("", style_id, constant(cell)).removeprefix('<c r="')

    number = f'" s="{style_id}"><v>%r</v></c>'
    for cell in cells:
        if type(cell) is Solved:
            yield result_xml("", style_id, constant(cell), cell.text).removeprefix('<c r="')
        else:
            yield number % cell if type(cell) is float and cell % 1 > 0 else ending(cell)


def long_rows(columns: Sequence[Column], style_ids: Sequence[int], first_row: int) -> Iterator[str]:
    """The XML of each row."""
    places = "".join(f'<c r="{get_column_letter(at)}{{0}}{{{at}}}' for at in range(1, len(columns) + 1))
    last_row = first_row + max(len(cells_of(column)) for column in columns)
    padded = (chain(cells_of(column), repeat(None)) for column in columns)
    rows = map(str, range(first_row, last_row))
    return map(f'<row r="{{0}}">{places}</row>'.format, rows, *map(_endings, padded, style_ids))
