"""How a file was read, as data: enough to show the table and to correct any choice with a click."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option


@dataclass(frozen=True)
class Alternative:
    """One way to read the file."""

    label: str
    options: tuple[Option, ...] = ()
    """What selects it, on top of the options given so far. An option with no value is to be unset."""

    @classmethod
    def of(cls, name: str, value: str | bool, label: str | None = None) -> "Alternative":
        """The alternative that one option selects."""
        return cls(label or str(value), (Option(name, value),))


@dataclass(frozen=True)
class Choice:
    """One thing that the reader had to settle."""

    name: str
    """The field of `ReadOptions` that settles it, or "table" or "rows", which have none."""
    chosen: Alternative | None
    """None only in `Undecided`."""
    alternatives: tuple[Alternative, ...] = ()
    """The other ways, if the file allows any."""

    @classmethod
    def among(cls, name: str, labels: Mapping[str, str], chosen: str | None) -> "Choice":
        """A choice among an option's values, each with its label."""
        every = {value: Alternative.of(name, value, label) for value, label in labels.items()}
        return cls(name, None if chosen is None else every.pop(chosen), tuple(every.values()))


class Undecided(UserError):
    """A choice that the file leaves open, so that the user must make it before anything is read."""

    def __init__(self, message: str, choice: Choice) -> None:
        super().__init__(message)
        self.choice = choice


def prefixed(where: str, error: UserError) -> UserError:
    """An error with its file or sheet in front, and with any choice that it carries."""
    message = f"{where}{error}"
    return Undecided(message, error.choice) if isinstance(error, Undecided) else UserError(message)


class Role(Enum):
    """What a column is used for. The value is the option that names such columns."""

    DATE = "date"
    KEY = "key"
    VALUE = "value"
    DRIVER = "driver"
    BUDGET = "budget"
    UNUSED = "unused"


@dataclass(frozen=True)
class ColumnReading:
    """One column of the table as it was read."""

    title: str
    letter: str | None
    """None if it was made from headings, or from dates across the top."""
    role: Role
    cells: tuple[str, ...]
    """The first few, as text."""
    alternatives: Mapping[Role, Alternative]
    """The other roles that it could have, each with the options that give it that role."""


@dataclass(frozen=True)
class Reading:
    """What a file was taken to hold. Its sentences may hold options: see `core.option_names`."""

    choices: Mapping[str, Choice]
    """By name. Only those that the file raised are here: a text file has no "sheet"."""
    columns: tuple[ColumnReading, ...]
    """In long form. If dates ran across the top, each number has a row here."""
    rows: int
    is_across: bool
    """Whether the dates ran across the top."""
    account: tuple[str, ...]
    """The table, the dates and the series in words, a line each."""
