"""From what a file's column adds up to, to what the history adds up to, with every difference named."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlforecast.core.errors import InputError
from xlforecast.core.notes import Note, counted
from xlforecast.dated.histories import History
from xlforecast.dated.notes import DataNote
from xlforecast.dated.records import Records
from xlforecast.dated.roll_up import period_starts

_UNFINISHED = {DataNote.FIRST_UNFINISHED: "first", DataNote.LAST_UNFINISHED: "last"}
_NOISE = 1e-9
"""The share of a sum that floating-point arithmetic may lose."""


@dataclass(frozen=True)
class OwnTotal:
    """A total that the file states."""

    place: str
    stated: float
    agrees: bool
    is_over_time: bool = False
    """Whether it adds up periods, which shows amounts. Balances may be added up over series too."""


@dataclass(frozen=True)
class Tally:
    """What the reader found in the rows of a table, before any spacing."""

    what: str
    """The columns of values, in words."""
    rows: int
    """How many rows gave a value."""
    rows_left_out: Mapping[str, int] = field(default_factory=dict)
    """How many others there are, by a reason such as "as totals"."""
    set_aside: Mapping[str, float] = field(default_factory=dict)
    """The amounts that stand in dated rows but not in the records, by a reason such as "in the budget"."""
    own_total: OwnTotal | None = None
    is_mixed: bool = False
    """Whether the sum is of unlike things, and so means nothing but as a check."""


@dataclass(frozen=True)
class Reconciliation:
    """column_total + the differences = history_total. Both are None where values are averaged."""

    tally: Tally
    column_total: float | None = None
    history_total: float | None = None
    differences: Mapping[str, float] = field(default_factory=dict)

    def sentences(self) -> list[str]:
        """The rows, the sums and the file's own total, in words."""
        tally = self.tally
        others = ", ".join(f"{count:,} {reason}" for reason, count in tally.rows_left_out.items())
        said = [f"{counted(tally.rows, 'row')} used" + f"; left out {others}" * bool(others)]
        if self.column_total is None or self.history_total is None:
            return said
        steps = "; ".join(
            f"{'plus' if amount > 0 else 'less'} {amount_text(abs(amount))} {reason}"
            for reason, amount in self.differences.items()
        )
        history = f"{steps}; so the history adds up to {amount_text(self.history_total)}"
        own = tally.own_total
        check = f", like the file's own total ({own.place})" if own and own.agrees else ""
        what = tally.what + ", added only as a check," * tally.is_mixed
        total = f"The total of {what} is {amount_text(self.column_total)}{check}"
        return [*said, f"{total}; {history}" if steps else f"{total}, and so is the history's"]


def amount_text(amount: float) -> str:
    """A sum as an accountant would check it: to the cent, if it has any."""
    return f"{amount:.6g}" if abs(amount) < 1 or abs(amount) >= 1e15 else f"{amount:,.2f}".removesuffix(".00")


def reconcile(
    tally: Tally,
    records: Records,
    series: Sequence[History | InputError],
    notes: Sequence[Note],
    is_summed: bool,
) -> Reconciliation:
    """`series` and `notes` are what spacing made of the records, by adding them up if `is_summed`."""
    histories = [each for each in series if isinstance(each, History)]
    if not is_summed or any(each.is_level for each in histories):
        return Reconciliation(tally)
    values = np.nan_to_num(records.values)
    differences = {reason: -amount for reason, amount in tally.set_aside.items()}
    failed = np.array([isinstance(each, InputError) for each in series])[records.series]
    differences["in series that cannot be forecast"] = -values[failed].sum()
    for note in notes:
        if end := _UNFINISHED.get(note.kind):  # type: ignore[call-overload]
            inside = period_starts(records, note.unit) == note.position
            differences[f"in the unfinished {end} {note.unit}"] = -values[inside & ~failed].sum()
    differences["interpolated for missing periods"] = sum(
        each.values[each.filled].sum() for each in histories
    )
    column = float(values.sum()) + sum(tally.set_aside.values())
    history = float(sum(each.values.sum() for each in histories))
    has_strays = any(note.kind is DataNote.OFF_STEP for each in histories for note in each.notes)
    rest = history - column - sum(differences.values())
    differences["in rows that are out of step" if has_strays else "that is not accounted for"] = rest
    least = _NOISE * np.abs(values).sum()
    return Reconciliation(
        tally,
        column,
        history,
        {why: float(amount) for why, amount in differences.items() if abs(amount) > least},
    )
