"""Series that are exactly a sum or a difference of others, such as gross profit, and so follow from them.

A statement reads like a stack: each subtotal uses up some of the rows just before it, and takes their place.
So a row is compared only with its neighbours, which keeps the search quick and rules out chance matches.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.notes import Note
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.parsing.keys import key_text
from xlforecast.planning.doubts import RunNote
from xlforecast.planning.series import Series, window

_FEWEST_VALUES, _LATEST, _MOST_ROWS = 8, 120, 300
"""A derived row needs this many values other than 0. The search covers so many periods, in so many rows."""
_DUST = 1e-9
_SIGNS = np.array([each for each in product((0, 1, -1), repeat=5) if np.count_nonzero(each) > 1])
"""Every way to add or subtract two or more of the last five rows, without the oldest of them first."""
_RESULT = re.compile(
    r"profit|margin|\bnet|income|earnings|ebit|result|surplus|contribution|loss|balance|gewinn|ergebnis|marge",
    re.I,
)
"""Names of a difference. Revenue, Cost and Profit have the same figures as Europe, France and Spain."""

Terms = dict[int, int]
"""For each part, by position: 1 if it is added, or -1 if it is subtracted."""


def _candidates(probes: Array, wanted: float, may_subtract: bool) -> Iterator[Array]:
    """Signs for the last of some rows, which make their probes add up to the one that is wanted."""
    dust, tails = _DUST * abs(wanted), probes[::-1].cumsum()
    for count in np.flatnonzero(np.abs(tails[1:] - wanted) <= dust):
        yield np.ones(count + 2)
    if may_subtract:
        for count in np.flatnonzero(np.abs(probes[-2::-1] - tails[:-1] - wanted) <= dust):
            yield np.r_[1, -np.ones(count + 1)]
        last = probes[-_SIGNS.shape[1] :]
        signs = _SIGNS[: 3**last.size - 2 * last.size - 1, -last.size :] if last.size < 5 else _SIGNS
        yield from signs[np.abs(signs @ last - wanted) <= dust]


def _identities(rows: Array, order: Sequence[int], results: set[int]) -> Iterator[tuple[int, Terms]]:
    """Each row that follows from those before it in `order`. Only `results` may be differences."""
    probes = rows @ np.sqrt(np.arange(2, rows.shape[1] + 2))  # One number for each row, to search by.
    may_follow = (np.count_nonzero(rows, axis=1) >= _FEWEST_VALUES) & (np.ptp(rows, axis=1) > 0)
    stack: list[int] = []
    for at in order:
        is_possible = len(stack) > 1 and may_follow[at]
        for signs in _candidates(probes[stack], probes[at], at in results) if is_possible else ():
            terms = {part: int(sign) for part, sign in zip(stack[-signs.size :], signs, strict=True) if sign}
            gaps = np.abs(signs @ rows[stack[-signs.size :]] - rows[at])
            if rows[list(terms)].any(axis=1).sum() > 1 and gaps.max() <= _DUST * np.abs(rows[at]).max():
                yield at, terms
                stack = [each for each in stack if each not in terms]
                break
        stack.append(at)


def _families(series: Sequence[Series]) -> Iterator[tuple[list[int], list[str], list[DatedForecast]]]:
    """Series with the same dates whose keys differ in one column: positions, names there, and forecasts."""
    for column in range(len(series[0].key)):
        families: dict[object, list[tuple[int, str, DatedForecast]]] = {}
        for at, each in enumerate(series):
            if isinstance(each.outcome, DatedForecast):
                shared = (each.key[:column], each.key[column + 1 :], window(each.outcome))
                families.setdefault(shared, []).append((at, key_text(each.key[column]), each.outcome))
        for family in families.values():
            if 2 < len(family) <= _MOST_ROWS:
                yield [each[0] for each in family], [each[1] for each in family], [each[2] for each in family]


def latest_values(forecasts: Sequence[DatedForecast], count: int) -> Array:
    """The last values of series that end together, a row each. A newer series starts with zeros."""
    rows = np.zeros((len(forecasts), count))
    for row, each in zip(rows, forecasts, strict=True):
        values = each.history.values[-count:]
        row[count - values.size :] = values
    return rows


def _leaves(terms: Terms, found: dict[int, Terms]) -> Terms:
    """The same sum, over series that are not derived themselves."""
    leaves: Terms = {}
    for part, sign in terms.items():
        for leaf, inner in (_leaves(found[part], found) if part in found else {part: 1}).items():
            leaves[leaf] = leaves.get(leaf, 0) + sign * inner
    return leaves


def _find(series: Sequence[Series]) -> dict[int, Terms]:
    found: dict[int, Terms] = {}
    for places, names, forecasts in _families(series):
        rows = latest_values(forecasts, min(max(each.history.values.size for each in forecasts), _LATEST))
        results = {at for at, name in enumerate(names) if _RESULT.search(name)}
        # Subtotals may stand under their parts, or above them.
        down, up = range(len(names)), range(len(names))[::-1]
        below = list(_identities(rows, down, results))
        used = {part for _, terms in below for part in terms}
        above = [each for each in _identities(rows, up, set()) if used.isdisjoint(each[1])]
        for at, own in (*below, *above):
            terms = {places[part]: sign for part, sign in own.items()}
            if places[at] not in found and places[at] not in _leaves(terms, found):
                found[places[at]] = terms
    return found


def _moved(own: DatedForecast, forecast: Array, how: str) -> DatedForecast:
    """The series' own forecast with a new centre. Its own past errors still give its intervals' width."""
    shift = forecast - own.forecast
    floor = 0 if min(own.history.values.min(), forecast.min()) >= 0 else -np.inf

    def moved(lower: Array, upper: Array) -> tuple[Array, Array]:
        return np.maximum(lower + shift, floor), upper + shift

    lower, upper = moved(own.lower, own.upper)
    notes = (*own.notes, Note(RunNote.DERIVED, detail=how))
    own_bounds = own.bounds
    return replace(
        own,
        forecast=forecast,
        lower=lower,
        upper=upper,
        bounds=lambda level: moved(*own_bounds(level)),
        method="Derived from other series",
        notes=notes,
    )


def with_derived(series: Sequence[Series]) -> tuple[Series, ...]:
    """The series, with each derived one forecast from its parts."""
    found, result = _find(series), list(series)
    forecasts = {
        at: each.outcome for at, each in enumerate(series) if isinstance(each.outcome, DatedForecast)
    }
    for at, terms in found.items():
        leaves = _leaves(terms, found)
        forecast = np.sum([sign * forecasts[leaf].forecast for leaf, sign in leaves.items()], axis=0)
        named = [f"{'+' if terms[part] > 0 else '−'} {key_text(series[part].name)}" for part in sorted(terms)]
        how = (
            " ".join(named).removeprefix("+ ") if len(terms) < 5 else f"a sum of {len(terms):,} other series"
        )
        parts = tuple((series[leaf], sign) for leaf, sign in leaves.items())
        result[at] = replace(series[at], outcome=_moved(forecasts[at], forecast, how), parts=parts)
    return tuple(result)
