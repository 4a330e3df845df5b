"""FORECASTTABLE's four outputs, and LANDING's and REORDERPOINT's, as grids."""

from collections.abc import Callable, Iterable

from xlforecast.cells.grid import Cell, Grid, number_cells, text_cell
from xlforecast.cells.results import failure, rectangle
from xlforecast.dated.forecasts import COLUMNS, KEY
from xlforecast.dated.steps import Integers, to_moments
from xlforecast.parsing.dates import to_serials
from xlforecast.parsing.keys import Key
from xlforecast.parsing.marks import NA, VALUE
from xlforecast.planning.decisions import LANDING_TITLES, STOCK_TITLES, FigureRows
from xlforecast.planning.tables import Rows, Run, effect_rows, forecast_rows, total_rows, wide_rows


def _key(name: Key) -> Cell:
    return text_cell(name or "Series 1") if isinstance(name, str) else name


def _dates(times: Integers, run: Run) -> list[Cell]:
    """Serial numbers; or years and numbered periods, written as they were given."""
    if not (numbering := run.records.numbering):
        return number_cells(to_serials(to_moments(times)))
    return [label if isinstance(label, str) else float(label) for label in map(numbering.label, times)]


def _table(run: Run) -> Grid:
    table = forecast_rows(run)
    columns = [_dates(table.time, run), *map(number_cells, (table.forecast, table.lower, table.upper))]
    several = len(run.series) > 1
    grid: Grid = [[*[KEY] * several, *COLUMNS]]
    for rows in table.blocks.values():
        at = rows.start
        key, words = [_key(table.key[at])] * several, (text_cell(table.method[at]), text_cell(table.note[at]))
        if table.failed[at]:
            grid.append([*key, NA, VALUE, VALUE, VALUE, *words])
        else:
            grid += ([*key, *row, *words] for row in zip(*(each[rows] for each in columns), strict=True))
    return grid


def _summary(table: Rows, titles: list[Cell], figures: Iterable[Iterable[Cell]], dates: int) -> Grid:
    """A row for each line, whose first `dates` figures are dates. Note comes last, if any line needs it."""
    body: Grid = [
        [_key(key), *[NA] * dates, *failure(note)] if failed else [_key(key), *cells, *[note] * bool(note)]
        for key, failed, note, cells in zip(table.key, table.failed, table.note, figures, strict=True)
    ]
    has_notes = any(note and not failed for note, failed in zip(table.note, table.failed, strict=True))
    return rectangle([[KEY, *titles, *["Note"] * has_notes], *body])


def _wide(run: Run) -> Grid:
    table = wide_rows(run)
    return _summary(table, _dates(table.times, run), map(number_cells, table.forecast), 0)


def _totals(run: Run) -> Grid:
    table = total_rows(run)
    numbers = map(number_cells, (table.forecast, table.lower, table.upper))
    figures = zip(_dates(table.start, run), _dates(table.end, run), *numbers, strict=True)
    return _summary(table, ["From", "To", "Forecast", "Lower", "Upper"], figures, 2)


def _effects(run: Run) -> Grid:
    table = effect_rows(run)
    grid: Grid = [[KEY, "Effect", "Size"]]
    for series, rows in table.blocks.items():
        key = _key(series.name)
        found: Grid = [
            [key, *(failure(table.note[at]) if table.failed[at] else (table.effect[at], table.text[at]))]
            for at in range(rows.start, rows.stop)
        ]
        grid += found or [[key, "No holiday, weekday or driver has an effect to show"]]
    return rectangle(grid)


_GRIDS: dict[str, Callable[[Run], Grid]] = {
    "table": _table,
    "wide": _wide,
    "totals": _totals,
    "effects": _effects,
}


def dated_grid(run: Run, output: str) -> Grid:
    """A header, then the chosen output. A lone series' failure is the whole formula's."""
    if not run.forecasts and (len(run.series) == 1 or output != "table"):
        raise run.failures[run.series[0]]
    return _GRIDS[output](run)


def _for_several(grid: Grid) -> Grid:
    """The column Key is left out for one series."""
    return grid if len(grid) > 2 else [row[1:] for row in grid]


def landing_grid(run: Run, ends: Integers, table: FigureRows) -> Grid:
    """LANDING's result."""
    figures = ([*_dates(ends, run), *number_cells(row)] for row in table.figures)
    return _for_several(_summary(table, ["From", "To", *LANDING_TITLES], figures, 2))


def stock_grid(table: FigureRows) -> Grid:
    """REORDERPOINT's result."""
    return _for_several(_summary(table, [*STOCK_TITLES], map(number_cells, table.figures), 0))
