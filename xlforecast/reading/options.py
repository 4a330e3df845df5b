"""What the user can say about a file, where looking at it does not settle the matter."""

from dataclasses import dataclass, replace
from typing import Any

from xlforecast.parsing.date_words import MONTH_NUMBERS, plain
from xlforecast.parsing.keys import folded
from xlforecast.reading.choices import Alternative


def _is_among(names: str | None, name: str) -> bool:
    return bool(names and name) and folded(name) in map(folded, [names or "", *(names or "").split(",")])


def month_number(text: str) -> int | None:
    """From 1 to 12, for a month's number or name."""
    number = int(text) if text.strip().isdecimal() else MONTH_NUMBERS.get(plain(text).rstrip("."))
    return number if number in range(1, 13) else None


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the reader. Columns are named by title or by letter, with commas between."""

    sheet: str | None = None
    date: str | None = None
    value: str | None = None
    key: str | None = None
    """The word "none" joins all rows into one series."""
    dayfirst: bool | None = None
    decimal: str | None = None
    """The decimal mark: point or comma."""
    encoding: str | None = None
    driver: str | None = None
    """Columns of causes, such as a price, which are never values or keys."""
    aggregate: str | None = None
    fill: str | None = None
    step: str | None = None
    """These three say how to space the rows evenly. The run needs them too."""
    once_per: str | None = None
    """The column of orders, if an amount that each line repeats is the whole order's; or "none"."""
    year_starts: int | None = None
    """The financial year's first month, from 1 to 12. It dates numbered periods, and years such as FY24."""
    budget: str | None = None
    """What to compare with: a column, a label such as a scenario, or a sheet; or "none"."""
    group: str | None = None
    """The columns to subtotal by, or "none". Each must be constant within each series."""
    lead_time_column: str | None = None
    """A column of numbers to give as `Dataset.lead_times`. It is then neither a value nor a key."""

    def names_value(self, *names: str) -> bool:
        """Whether `value` has any of these names among its own."""
        return any(_is_among(self.value, name) for name in names)

    def names_budget(self, *names: str) -> bool:
        """Whether `budget` has any of these names among its own."""
        return not _is_among(self.budget, "none") and any(_is_among(self.budget, name) for name in names)

    @property
    def spaced(self) -> bool:
        """Whether the user has said how to space transactions, so that thin series are wanted too."""
        return bool(self.step or self.fill or self.aggregate == "count")

    def choosing(self, alternative: Alternative) -> "ReadOptions":
        """These options, changed to select an alternative."""
        changes: dict[str, Any] = {option.name: option.value for option in alternative.options}
        if isinstance(changes.get("year_starts"), str):
            changes["year_starts"] = month_number(changes["year_starts"])
        return replace(self, **changes)
