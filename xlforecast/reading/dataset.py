"""What is read from a user's file."""

from dataclasses import dataclass

from xlforecast.dated.records import Records
from xlforecast.reading.choices import Reading


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset(Records):
    """The dated records in a file, and what it says about them."""

    names: tuple[str, ...]
    key_title: str
    """What the names are, or "Series" if no title says."""
    source: str
    """The file's name, without its folder."""
    percentages: frozenset[int] = frozenset()
    """The series, by index, that the file shows as percentages. Their values are fractions."""
    remarks: tuple[str, ...] = ()
    """What was assumed or left out in reading, for the summary."""
    reading: Reading | None = None
    """The choices that were made, and their alternatives. Only a dataset made by hand has none."""

    @property
    def account(self) -> tuple[str, ...]:
        """What the table, the dates and the series were taken to be, a line each."""
        return self.reading.account if self.reading else ()
