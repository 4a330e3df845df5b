"""What can be said about dated data. A position is a time."""

from collections.abc import Iterable
from enum import Enum
from functools import partial

from xlforecast.core.notes import Note, sentences
from xlforecast.core.option_names import Option
from xlforecast.dated.steps import written
from xlforecast.parsing.numbering import Numbering


class DataNote(Enum):
    """What was assumed, joined, filled or doubted on the way to an evenly spaced series."""

    ASSUMED = "{detail}"
    RESPELT = 'includes the rows of "{detail}"'
    NO_KEY = "these rows have no key: if they belong to other series, enter the name in every row"
    STAND_IN = '"{detail}" is read as missing in {count:,} row{s} ({first})'
    OFF_STEP = "left out {count:,} row{s} out of step with the {unit}s ({first})"
    OTHER_STEP = "runs in {unit}s, where other series run in {detail}s"
    IGNORED = "{periods} ignored, as asked ({first})"
    NONE_IGNORED = "nothing was ignored, since no past period is among those dates"
    HOLIDAYS_UNUSED = "holidays cannot be used with {detail}"
    HOLIDAYS_UNKNOWN = "the calendar of {detail}, so that year's holidays are missed"
    HOLIDAYS_UNSEEN = (
        "no holiday or event has a past value to learn from: if it was shut then, set fill to zero"
    )
    STOPPED = "stops at {when}, {periods} before the latest data"
    ROLLED_UP = "{count:,} row{s} joined into {unit}s by {detail}"
    REPEATED = "{count:,} repeated date{s} joined by {detail} ({first})"
    GAP = "no values for {periods} from {when}"
    ZERO_FILLED = "{count:,} missing {unit}{s} filled with zero ({first})"
    INTERPOLATED = "{count:,} missing {unit}{s} interpolated ({first})"
    MUCH_INTERPOLATED = INTERPOLATED + ", {share:.0%} of the history"
    MAYBE_ZERO = MUCH_INTERPOLATED + ": set fill to zero if nothing happened then"
    TRANSACTIONS = (
        INTERPOLATED
        + ", but the rows look like single transactions: set fill to zero if there were none then"
    )
    ZERO_ENDING = "the last {periods} are 0: if they have not happened yet, clear them"
    ONE_OFF = "only one {unit} ({when}) is not 0, and the forecast spreads that over all: it may not recur"
    LOW_ENDING = "the last value is under half of any recent one: check that the {unit} is complete"
    CHOSEN_STEP = "each row is {detail}, and {unit}s suit them: see " + str(Option("step"))
    LOOSE_DATES = "there is one date in each {unit}, on no fixed day, so each stands for its {unit}"
    ROLL_UP_ZEROS = "rows are rolled up to {unit}s by {detail}; a {unit} with none counts as zero"
    ROLL_UP_GAPS = "rows are rolled up to {unit}s by {detail}; a {unit} with none is interpolated"
    UNEQUAL_TOTALS = (
        "each {detail} counts in the {unit} of its date, so some {unit}s hold one more than others"
    )
    FIRST_UNFINISHED = "the first {unit} (from {when}) is left out as unfinished: the data start at {until}"
    LAST_UNFINISHED = "the last {unit} (from {when}) is left out as unfinished: the data end at {until}"
    SHORT_TOTAL = "the total may be too low in {periods} with missing {detail}s ({first})"


def worded(notes: Iterable[Note], numbering: Numbering | None = None) -> list[str]:
    """Notes as sentences, with their dates."""
    return [text[0].upper() + text[1:] for text in sentences(notes, partial(written, numbering=numbering))]
