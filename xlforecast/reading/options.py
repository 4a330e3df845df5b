"""What the user can say about a file, where looking at it does not settle the matter."""

from dataclasses import dataclass, replace
from typing import Any

from xlforecast.reading.choices import Alternative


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

    @property
    def spaced(self) -> bool:
        """Whether the user has said how to space transactions, so that thin series are wanted too."""
        return bool(self.step or self.fill or self.aggregate == "count")

    def choosing(self, alternative: Alternative) -> "ReadOptions":
        """These options, changed to select an alternative."""
        changes: dict[str, Any] = {option.name: option.value for option in alternative.options}
        return replace(self, **changes)
