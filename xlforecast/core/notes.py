"""What a user should know about a forecast, as data, and the one place where it becomes sentences."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum
from itertools import groupby

Place = Callable[[int], str]
"""Names a position: "period 14", or "2024-03-01"."""

_MOST_LISTED = 3


@dataclass(frozen=True)
class Note:
    """One thing that was done to a series, or one reason to distrust its forecast."""

    kind: Enum
    """Its value is the wording, with the fields that `sentence` fills."""
    position: int | None = None
    """A row counting from 0 or, in dated data, a time."""
    value: float = math.nan
    count: int = 0
    until: int | None = None
    """The last position, if it is about a stretch."""
    detail: str = ""
    unit: str = "period"
    is_doubt: bool = False
    """Whether it could change a decision, and is not just a record of what was done."""

    def moved(self, to: Callable[[int], int]) -> "Note":
        """The same note with its positions counted in another way."""
        position, until = (None if each is None else int(to(each)) for each in (self.position, self.until))
        return replace(self, position=position, until=until)


class ModelNote(Enum):
    """What the automatic forecast can say."""

    FEW_VALUES = "only {count} value{s} to go on, so forecast and interval are rough"
    SEASON_UNCERTAIN = "less than two seasons of {periods}, so any seasonal pattern is uncertain"
    SEASON_LEFT_OUT = "less than two seasons of {periods}, so any seasonal pattern was left out"
    OUTLIER = "{value} ({when})"
    LAST_OUTLIER = "the last value, {value}, is far out of line and was set aside: check it"
    SHIFT = "the level shifted {periods} ago, and the new level is used"
    SETTLED = "the level {detail} from {when} on and then settled, and the new level is used"
    CLOSED_TWICE = "{periods} in each season will be 0, as seen twice: if those were stock-outs, ignore them"
    STOPPED = (
        "it has been 0 since {when}, so it is taken to have stopped: if it will resume, ignore those periods"
    )
    ERRATIC = "the history has several breaks and wide swings, so no trend or yearly pattern is used"
    FAR_FORECAST = "the forecast reaches {value} for {when}, far outside anything in the history: check it"
    SHOCK = "a {detail} from {when} to {until}"
    YEARLY_DIPS = (
        "the same days dip each year, such as {when}: if they are holidays, give the holidays option"
    )
    BORROWED = "partly borrowed from the table's other series: {detail}"
    NO_EFFECTS = "there is too little to learn from, so holidays and drivers were not used"
    DRIVER_CONSTANT = 'the driver "{detail}" never changes, so it was not used'
    DRIVER_UNTRIED = 'the driver "{detail}" has never varied, so the effect of its future values is unknown'
    DRIVER_TWIN = "the driver {detail}, so it was not used"
    DRIVER_GAPS = 'the driver "{detail}" is missing for {periods} ({first})'
    DRIVER_FAR = 'the driver "{detail}" is {value} for {when}, far outside its past range: check it'
    DRIVER_ONCE = (
        'the driver "{detail}" has been tried only once, so its effect is unsure and was scaled down'
    )
    DRIVER_HELD = 'the driver "{detail}" is {value} for {when}, and its effect there was capped: check it'


_HEADINGS: dict[Enum, tuple[str, str]] = {
    ModelNote.OUTLIER: ("an outlier was set aside", "outliers were set aside"),
    ModelNote.SHOCK: ("a passing shock was set aside", "passing shocks were set aside"),
}
"""Notes of these kinds are listed in one sentence, under a heading for one or for several."""


def counted(count: int, noun: str) -> str:
    """Words such as "1 month" and "1,200 months"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def by_period(row: int) -> str:
    """A place in undated data."""
    return f"period {row + 1}"


def sentence(note: Note, place: Place = by_period) -> str:
    """One note in words."""
    when, until = ("" if each is None else place(each) for each in (note.position, note.until))
    wording: str = note.kind.value
    return wording.format(
        when=when,
        until=until,
        first=f"first {when}" if note.count > 1 else when,
        value=f"{note.value:,.0f}" if 1e5 <= abs(note.value) < 1e15 else f"{note.value:,.6g}",
        share=note.value,
        count=note.count,
        s="" if note.count == 1 else "s",
        periods=counted(note.count, note.unit),
        unit=note.unit,
        detail=note.detail,
    )


def sentences(notes: Iterable[Note], place: Place = by_period) -> list[str]:
    """Notes in words. Of a long list of outliers, only the latest are named."""
    said = []
    for kind, alike in groupby(notes, lambda note: note.kind):
        texts = [sentence(note, place) for note in alike]
        if kind in _HEADINGS:
            more = len(texts) - _MOST_LISTED
            listed = texts[-_MOST_LISTED:] + ([f"{more:,} more"] if more > 0 else [])
            texts = [f"{_HEADINGS[kind][len(texts) > 1]}: {' and '.join(listed)}"]
        said += texts
    return said
