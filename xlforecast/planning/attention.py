"""An exception report: the series that need a look, ranked by the amount at stake in their own units."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.notes import Note
from xlforecast.planning.archive import actuals
from xlforecast.planning.scorecard import Scorecard
from xlforecast.planning.series import Series

MOST_RAISED = 20
_LARGE_REVISION, _LARGE_BIAS, _SHORTEST_RUN = 0.2, 0.1, 3
"""Shares of the earlier forecast and of the actuals, and periods in a row. Set by judgement."""
_FEWEST_SHARING = 5
"""A doubt that at least so many series have, and over half of all, says nothing about any one of them."""


class Why(Enum):
    """What calls for attention, and the `figures` that come with it."""

    OUTSIDE = auto()
    """The period's time, its actual, and the limits that it was given. At stake is the miss."""
    REVISED = auto()
    """The number of periods that both runs forecast, the old total and the new. At stake is the change."""
    BIASED = auto()
    """The periods in a row, and the sum of forecast − actual in them, which is what is at stake."""
    STOPPED = auto()
    """The time of its last value. At stake is what was last planned for it, or else what it sold lately."""
    GONE = auto()
    """It has left the data. At stake is its last plan."""
    NEW = auto()
    """At stake is its forecast."""
    FAILED = auto()
    """It has no forecast. At stake is its last plan, or else a horizon's worth of its latest values."""
    DOUBT = auto()
    """At stake is half the width of its next period's range, which is comparable with one period's miss."""


class Finding(NamedTuple):
    """One reason."""

    why: Why
    stake: float
    figures: tuple[float, ...] = ()
    note: Note | None = None


class Case(NamedTuple):
    """A series, or the name of one that has left the data, with its weightiest finding first."""

    series: Series | str
    findings: Sequence[Finding]


def _since_last_run(card: Scorecard, row: int, old: Array) -> Iterator[Finding]:
    """`old` has the series' last forecast, with its lower and upper limits."""
    last, forecast = card.pasts[-1], card.now.plan.baseline.forecast[row]
    if last.rows[row] < 0:
        yield Finding(Why.NEW, float(np.nansum(np.abs(forecast))))
        return
    actual, ended = last.actual[row], last.actual.shape[1]
    is_outside = (actual < old[1, :ended] - 1e-6) | (actual > old[2, :ended] + 1e-6)
    if (misses := np.where(is_outside, np.abs(actual - old[0, :ended]), 0)).any():
        at = int(misses.argmax())
        yield Finding(Why.OUTSIDE, misses.sum(), (last.record.times[at], actual[at], *old[1:, at]))
    before, after = old[0, ended : ended + card.shared].sum(), forecast[: card.shared].sum()
    if abs(after - before) > _LARGE_REVISION * abs(before):
        yield Finding(Why.REVISED, abs(after - before), (card.shared, before, after))
    actual, made = card.latest[:2, row, ::-1]
    count = int(np.append(np.sign(made - actual) == np.sign(made[0] - actual[0]), False).argmin())
    bias = (made - actual)[:count].sum()
    if count >= _SHORTEST_RUN and abs(bias) > _LARGE_BIAS * np.abs(actual[:count]).sum():
        yield Finding(Why.BIASED, abs(bias), (count, bias))


def common_doubts(doubts: Mapping[Series, Sequence[Note]]) -> dict[Enum, int]:
    """The kinds of doubt that most series share, and how many have each."""
    counts = Counter(kind for notes in doubts.values() for kind in {note.kind for note in notes})
    return {kind: count for kind, count in counts.items() if count >= max(_FEWEST_SHARING, len(doubts) / 2)}


def find_cases(card: Scorecard, doubts: Mapping[Series, Sequence[Note]]) -> list[Case]:
    """Every series with a finding, by what is at stake. A first run has only its doubts and failures."""
    run, common, cases = card.run, common_doubts(doubts), []
    _, end, horizon = run.window
    stakes = np.nansum(np.abs(actuals(run, end - horizon, end)), axis=1)
    if last := card.pasts[-1] if card.pasts else None:
        plan = last.record.plan
        old = np.stack([last.laid(each) for each in (plan.baseline.forecast, *last.record.limits)], axis=1)
        planned = np.nansum(np.abs(plan.figures), axis=1)
        stakes = np.where(last.rows >= 0, planned[last.rows], stakes)
        names = [plan.baseline.columns[title] for title in last.record.key_titles]
        cases = [
            Case(" / ".join(each[row] for each in names), [Finding(Why.GONE, planned[row])])
            for row in card.gone
        ]
    for row, series in enumerate(run.series):
        found = list(_since_last_run(card, row, old[row])) if last and series in run.forecasts else []
        if series in run.failures:
            values = run.records.values[run.records.series == row][-horizon:]
            found = [Finding(Why.FAILED, stakes[row] or np.nansum(np.abs(values)))]
        elif run.hierarchy.has_stopped(series):
            found = [Finding(Why.STOPPED, stakes[row], (run.forecasts[series].history.times[-1],))]
        elif notes := [note for note in doubts[series] if note.kind not in common]:
            own = run.forecasts[series]
            stake = float(np.nan_to_num(own.upper[0] - own.lower[0])) / 2
            found += [Finding(Why.DOUBT, stake, note=note) for note in notes]
        if found := [each for each in found if each.stake > 1e-6 or each.why is Why.FAILED]:
            cases.append(Case(series, sorted(found, key=lambda each: -each.stake)))
    return sorted(cases, key=lambda each: -each.findings[0].stake)
