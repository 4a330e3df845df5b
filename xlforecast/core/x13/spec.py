"""The instructions for one run. Only numbers and our own words go into them."""

from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array, interpolate

_ADJUSTMENTS = {
    "x11": "x11{save=(d11 d12 d13)}",
    # Where a model cannot be split into components, SEATS takes the nearest one that can.
    "seats": "seats{noadmiss=yes save=(s11 s12 s13)}",
}
METHODS = tuple(_ADJUSTMENTS)


@dataclass(frozen=True, eq=False)
class Spec:
    """A series, and how to adjust it."""

    values: Array
    period: int
    first: int
    """The first value's place in time: its year × `period` + its season, from 0."""
    dated: bool
    """Whether that is the true place, and not one made up for the program."""
    method: str
    calendar: bool
    """Whether to test for trading-day and Easter effects."""
    search_failure: str = ""
    """Why the search for an ARIMA model failed, if it did. The airline model is then used."""

    def date(self, row: int) -> str:
        """A row as the program writes it: 1951.5 is the fifth month or quarter of 1951."""
        year, season = divmod(self.first + row, self.period)
        return f"{year}.{season + 1}"

    def text(self) -> str:
        """The spec file.

        A gap is filled roughly and declared an outlier, so that the model estimates it. The program's own
        code for a missing value fills in a billion, which sways its choice of transform.
        """
        gaps = [f"ao{self.date(row)}" for row in np.flatnonzero(np.isnan(self.values)).tolist()]
        regression = ["variables=(", *gaps, ")"] if gaps else []
        if self.calendar:
            regression.append("aictest=(td easter)")
        lines = [
            f"series{{period={self.period} start={self.date(0)} data=(",
            *(f"{value:.16e}" for value in interpolate(self.values)),
            ")}",
            "transform{function=auto}",
            *(["regression{", *regression, "}"] if regression else []),
            "outlier{}",
            "arima{model=(0 1 1)(0 1 1)}" if self.search_failure else "automdl{}",
            _ADJUSTMENTS[self.method],
        ]
        return "\n".join([*lines, ""])
