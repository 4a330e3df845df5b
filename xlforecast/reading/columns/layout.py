"""What a table's rows and columns are taken to be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlforecast.core.arrays import Mask
from xlforecast.dated.records import RowKind
from xlforecast.parsing.dates import Dates
from xlforecast.reading.tables.table import Column, Table


@dataclass(frozen=True, eq=False)
class DatedTable:
    """A table, with the date of each row."""

    table: Table
    date_columns: list[Column]
    dates: Dates

    def taking(self, rows: Sequence[int]) -> "DatedTable":
        """A table of some of the rows."""
        table, taken = (
            self.table,
            {each: each.taking(rows) for each in {*self.table.columns, *self.date_columns}},
        )
        return DatedTable(
            replace(
                table,
                columns=[taken[each] for each in table.columns],
                melted=table.melted and taken[table.melted],
                periods=table.periods and taken[table.periods],
            ),
            [taken[each] for each in self.date_columns],
            replace(self.dates, moments=self.dates.moments[list(rows)]),
        )


@dataclass(frozen=True, eq=False)
class SetAside:
    """Values that stand in dated rows, and are not to be added up."""

    reason: str
    """Such as "in void or failed rows"."""
    rows: Mask
    columns: Sequence[Column]


@dataclass(frozen=True, eq=False)
class Layout(DatedTable):
    """Each column's part. A key or a value may be made from the table's columns, and not be one of them."""

    keys: list[Column]
    values: list[Column]
    drivers: list[Column]
    row_kind: RowKind = RowKind.FIGURE
    plans: Sequence[Column] = ()
    """Columns of budgets, targets or earlier forecasts."""
    set_aside: Sequence[SetAside] = ()
    is_mixed: bool = False
    """Whether the series are unlike things, which must not be added to each other."""
    lone_name: str | None = None
    """The name of the series, if every row gives the same one."""
    unused: Sequence[Column] = ()
    """Columns to remark on, unless they turn out to be groups."""

    def others(self) -> list[Column]:
        """The table's columns that have no part."""
        taken = {*self.date_columns, *self.keys, *self.values, *self.drivers, *self.plans}
        return [each for each in self.table.columns if each not in taken]
