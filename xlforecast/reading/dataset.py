"""What is read from a user's file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlforecast.core.arrays import Array
from xlforecast.core.errors import InputError
from xlforecast.core.notes import Note
from xlforecast.dated.histories import History
from xlforecast.dated.reconciliation import Tally, reconcile
from xlforecast.dated.records import Records, RowKind
from xlforecast.parsing.keys import Key
from xlforecast.reading.choices import Reading


@dataclass(frozen=True, eq=False)
class Groups:
    """The columns to subtotal by. Key columns may be among them, under their own titles."""

    titles: tuple[str, ...] = ()
    values: Sequence[tuple[Key, ...]] = ()
    """For each series, its cell in each of those columns. An empty cell is `parsing.keys.BLANK`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset(Records):
    """The dated records in a file, and what it says about them."""

    names: tuple[str, ...]
    key_title: str
    """What the names are, or "Series" if no title says."""
    source: str
    """The file's name, without its folder."""
    remarks: tuple[str, ...] = ()
    """What was assumed or left out in reading, for the summary."""
    reading: Reading | None = None
    """The choices that were made, and their alternatives. Only a dataset made by hand has none."""
    tally: Tally | None = None
    """The rows used and left out, and the file's own total."""
    year_starts: int = 1
    """The financial year's first month, from 1 to 12: as the user gave it, or as the file shows it."""
    groups: Groups = field(default_factory=Groups)
    """As `ReadOptions.group` names them; by default the keys, then text that is constant in each series."""
    constants: Mapping[str, str] = field(default_factory=dict)
    """By its title, the text of each column that is the same in every row, such as the one region."""
    budget: Records | None = None
    """What to compare with, past and future: a record for each filled cell, at the budget's own dates.

    Its key columns are this dataset's `columns`, and its first `count` series are this dataset's, in order,
    although some may have no records. Any further ones are lines for a group, for all, or for a series with
    no actuals, and are `BLANK` where they name nothing. Records of one series and date add up. Its step may
    differ from the actuals', as with monthly targets beside daily orders.
    """
    lead_times: Array | None = None
    """For each series, its latest number in `ReadOptions.lead_time_column`; NaN where it has none."""
    lead_unit: str | None = None
    """What that column's title says that it counts, such as "day"."""

    @property
    def columns(self) -> dict[str, Sequence[Key]]:
        """Each series' cell in the key columns and then the other group columns, by their titles."""
        keys = list(zip(*self.keys, strict=True)) if len(self.key_titles) > 1 else [self.names]
        found: dict[str, Sequence[Key]] = dict(zip(self.key_titles, keys, strict=False))
        for at, title in enumerate(self.groups.titles):
            found.setdefault(title, [each[at] for each in self.groups.values])
        return found

    def reconciled(
        self, series: Sequence[History | InputError], notes: Sequence[Note], aggregate: str | None
    ) -> list[str]:
        """The reconciliation in words, from what `planning.preparation.prepare` made of these records."""
        if not self.tally:
            return []
        is_summed = aggregate in (None, "sum") or (aggregate == "count" and self.row_kind is RowKind.EVENT)
        return reconcile(self.tally, self, series, notes, is_summed).sentences()

    @property
    def account(self) -> tuple[str, ...]:
        """What the table, the dates and the series were taken to be, a line each."""
        return self.reading.account if self.reading else ()
