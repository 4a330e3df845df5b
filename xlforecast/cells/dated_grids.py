"""FORECASTTABLE's four outputs as grids."""

from collections.abc import Sequence

from xlforecast.cells.grid import Cell, Grid, number_cell, number_cells, text_cell
from xlforecast.cells.results import failure, rectangle
from xlforecast.core.auto.wording import effect_label
from xlforecast.core.errors import InputError
from xlforecast.dated.effects import size_text
from xlforecast.dated.forecasts import COLUMNS, KEY, DatedForecast
from xlforecast.dated.outputs import Outcomes, all_times, by_time, summed, with_all
from xlforecast.dated.records import Records
from xlforecast.dated.steps import Integers, to_moments
from xlforecast.parsing.dates import to_serials
from xlforecast.parsing.keys import Key
from xlforecast.parsing.marks import NA, VALUE


def _dates(times: Integers, records: Records) -> list[Cell]:
    """Serial numbers; or years and numbered periods, written as they were given."""
    if not records.numbering:
        return number_cells(to_serials(to_moments(times)))
    return [
        label if isinstance(label, str) else float(label) for label in map(records.numbering.label, times)
    ]


def _table_rows(outcome: DatedForecast | InputError, records: Records) -> Grid:
    if isinstance(outcome, InputError):
        return [[NA, VALUE, VALUE, VALUE, "", text_cell(str(outcome))]]
    columns = map(number_cells, (outcome.forecast, outcome.lower, outcome.upper))
    words = (text_cell(outcome.method), text_cell(outcome.note))
    return [[*row, *words] for row in zip(_dates(outcome.times, records), *columns, strict=True)]


def _table(names: Sequence[Key], outcomes: Outcomes, records: Records) -> Grid:
    if len(outcomes) == 1:
        return [list(COLUMNS), *_table_rows(outcomes[0], records)]
    named = zip(names, outcomes, strict=True)
    return [[KEY, *COLUMNS], *([name, *row] for name, each in named for row in _table_rows(each, records))]


def _wide(names: Sequence[Key], outcomes: Outcomes, records: Records) -> Grid:
    times = all_times(outcomes)
    rows: Grid = [[KEY, *_dates(times, records)]]
    for name, group in with_all(names, outcomes):
        rows.append(
            [
                name,
                *(
                    failure(str(group))
                    if isinstance(group, InputError)
                    else number_cells(by_time(group, times))
                ),
            ]
        )
    return rectangle(rows)


def _totals(names: Sequence[Key], outcomes: Outcomes, records: Records) -> Grid:
    rows: Grid = [[KEY, "From", "To", "Forecast", "Lower", "Upper"]]
    for name, group in with_all(names, outcomes):
        if isinstance(group, InputError):
            rows.append([name, NA, NA, *failure(str(group))])
        else:
            times, total = summed(group)
            rows.append([name, *_dates(times, records), *map(number_cell, total)])
    return rectangle(rows)


def _effects(names: Sequence[Key], outcomes: Outcomes, _: Records) -> Grid:
    rows: Grid = [[KEY, "Effect", "Size"]]
    for name, each in zip(names, outcomes, strict=True):
        if isinstance(each, InputError):
            rows.append([name, *failure(str(each))])
        else:
            found: Grid = [[name, effect_label(effect), size_text(effect)] for effect in each.effects]
            rows += found or [[name, "No holiday, weekday or driver has an effect to show"]]
    return rectangle(rows)


def dated_grid(records: Records, outcomes: Outcomes, output: str) -> Grid:
    """A header, then the chosen output. A lone series' failure is the whole formula's."""
    failures = [each for each in outcomes if isinstance(each, InputError)]
    if len(failures) == len(outcomes) and (len(outcomes) == 1 or output != "table"):
        raise failures[0]
    names = [text_cell(name or "Series 1") if isinstance(name, str) else name for name in records.names]
    return {"table": _table, "wide": _wide, "totals": _totals, "effects": _effects}[output](
        names, outcomes, records
    )
