"""The shapes that a break in a series can have, and how likely each is before the data are seen."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array


class Shape(Enum):
    GROWTH = auto()
    """A straight line through the whole history. With a negative `start` it is straight before logarithms
    are taken, and would have been 0 in that row."""
    STEP = auto()
    RAMP = auto()
    EASING = auto()
    """A ramp that starts steeply and levels off, as a launch does."""
    SPIKE = auto()
    STRETCH = auto()
    """A departure of one size for several rows, as a closure is."""
    FADING = auto()
    """A jump that dies away: X-13's temporary change."""
    YEARLY = auto()
    """A spike or a stretch that comes back each year."""
    BUILD_UP = auto()
    """A ramp that ends in a drop each year, as the run-up to Christmas or to a year's end does."""


_LASTING = (Shape.GROWTH, Shape.STEP, Shape.RAMP, Shape.EASING)
_ODDS = dict.fromkeys(Shape, 0.2) | {Shape.SPIKE: 0.1, Shape.FADING: 0.1, Shape.YEARLY: 0.3}
"""The prior odds that a history has a feature of each shape. Chosen on simulated histories."""
_STEEP_ODDS = 0.15
"""The prior odds on a steep line. Such growth has more often levelled off."""
_BLUR = 0.3
"""The share of a ramp's length within which each of its ends is unsure."""
_OPENING = 0.25
"""The prior share of a shape's features that start with the history, as launches and first orders do."""


class Feature(NamedTuple):
    """Something that happens in the rows from `start` up to `stop`. Only a yearly one's may be fractions."""

    shape: Shape
    start: float
    stop: float

    @property
    def is_lasting(self) -> bool:
        return self.shape in _LASTING

    @property
    def is_gradual(self) -> bool:
        return self.shape in (Shape.RAMP, Shape.EASING)

    @property
    def is_yearly(self) -> bool:
        return self.shape in (Shape.YEARLY, Shape.BUILD_UP)

    @property
    def is_steep_line(self) -> bool:
        """Whether it is straight growth to over four times the start. Its logarithms bend like a launch."""
        return self.shape is Shape.GROWTH and -self.stop / 3 < self.start < 0

    def profile(self, since: Array, length: float) -> Array:
        """A stretch's or a build-up's effect in rows that lie `since` after its start."""
        return np.asarray(
            ((since >= 0) & (since < length)) * (since / length if self.shape is Shape.BUILD_UP else 1.0)
        )

    def column(self, rows: int, year: float) -> Array:
        """Its effect for a size of 1. A lasting feature goes from −1 to 0, so the present is not moved."""
        time, length = np.arange(rows), self.stop - self.start
        if self.shape is Shape.GROWTH and self.start < 0:
            logs = np.log((time - self.start) / (length - 1))
            return np.asarray(logs / -logs[0])
        if self.is_lasting:
            to_come = np.minimum(np.maximum((self.stop - 1 - time) / length, 0), 1)
            return np.asarray(-(to_come**3) if self.shape is Shape.EASING else -to_come)
        if self.shape is Shape.FADING:
            return np.asarray((time >= self.start) * np.square(np.maximum(self.stop - time, 0) / length))
        since = (time - self.start + 0.5) % year if self.is_yearly else time - self.start
        return self.profile(np.asarray(since, dtype=np.float64), length)

    def log_odds(self, rows: int, year: float) -> float:
        """The prior for its shape, place and length. Short features are likelier than long ones."""
        if self.shape is Shape.GROWTH:
            return float(np.log(_STEEP_ODDS)) if self.is_steep_line else 0.0
        places, length = year if self.is_yearly else rows, self.stop - self.start
        lengths = 1 if self.shape in (Shape.STEP, Shape.SPIKE) else length * np.log(places)
        place = _OPENING if self.start <= self.is_lasting else 1 / places
        # A gradual change fits about as well with its ends moved a little, so it stands for those ones too.
        alike = 1 + (length * _BLUR) ** 2 if self.is_gradual else 1
        return float(np.log(_ODDS[self.shape] * place * alike / lengths))
