"""What the automatic forecast found in a series, as data. `wording.py` puts it into words."""

from enum import Enum, auto
from typing import NamedTuple


class Role(Enum):
    """What a regression term stands for."""

    BASE = auto()
    """Level, trend and season: allowed for while the others are estimated, and then left to the models."""
    WEEK = auto()
    MONTH = auto()
    YEAR = auto()
    CALENDAR = auto()
    """Trading days, and the lengths of months."""
    EVENT = auto()
    DRIVER = auto()
    COMMON = auto()
    """The average of the table's other series."""


class EffectKind(Enum):
    WEEKDAY = auto()
    HOLIDAY = auto()
    DRIVER = auto()


class Contrast(NamedTuple):
    """The change in a driver that an effect is measured for. With nothing set, it is switched on."""

    value: float | None = None
    base: float | None = None
    """What `value` is compared with."""
    rise: float | None = None
    """A proportional rise, such as 0.1, in place of the two values."""


class Effect(NamedTuple):
    """What one weekday, holiday or driver does."""

    kind: EffectKind
    name: str
    size: float
    is_share: bool
    """Whether the size is a share of the usual value, such as −0.62, and not an amount."""
    contrast: Contrast = Contrast()

    @property
    def cause(self) -> tuple[EffectKind, str, Contrast]:
        """The same for effects that can be compared between series."""
        return self.kind, self.name, self.contrast


class Direction(Enum):
    FLAT = auto()
    RISING = auto()
    FALLING = auto()


class Pattern(NamedTuple):
    """The parts of a forecast that stand out from the noise."""

    trend: Direction = Direction.FLAT
    has_smoothed_season: bool = False
    roles: tuple[Role, ...] = ()
    """The kinds of regression term that were kept."""

    @property
    def seasonal(self) -> bool:
        """Whether the models or the regression found a season."""
        return self.has_smoothed_season or Role.YEAR in self.roles
