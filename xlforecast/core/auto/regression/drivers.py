"""A driver as regressors, straight or bent, and what the fit says that it does.

The constants were chosen on business data before their test windows, and on simulated data.
"""

from dataclasses import dataclass

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.findings import Contrast, Effect, EffectKind, Role
from xlforecast.core.auto.regression.ridge import Posterior
from xlforecast.core.auto.regression.terms import Term
from xlforecast.core.drivers import Drivers
from xlforecast.core.notes import ModelNote, Note

_KNOTS = (0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95)
"""The quantiles of a driver at which its effect may bend."""
_FAR = 1 / 3
"""A future value is doubted when it lies outside the past range by this share of that range."""
_FURTHEST = 2.0
"""And it is held at this share, if its effect would otherwise compound."""
_FURTHEST_BEND = 0.1
"""A bend rests on the few values beyond it, so it is carried only this far. The line goes on."""
_MOST_BEYOND = np.log(4)
"""However steep the curve is at its end, a proportional effect passes those seen by this factor at most."""
_FOR_LINE, _FOR_BEND, _FOR_LAG = 1.0, 15.0, 3.0
"""The log of the Bayes factor that each part of an effect needs."""
_LAGS = 6
"""The periods for which an effect may linger."""
_TWIN = 0.9999
"""The correlation at which one driver only repeats another."""


@dataclass(frozen=True, eq=False)
class Driver:
    """One usable driver."""

    name: str
    values: Array
    """In every row, with the median where one is missing."""
    past: Array
    """Its known past values, in order of size."""
    gaps: Mask
    weekdays: Array | None
    """In daily data, a column for each day of the week."""

    def _at(self, share: float) -> float:
        return float(self.past[round(share * (self.past.size - 1))])

    def _within(self, share: float) -> Array:
        """The values, held within a share of the past range on either side of it."""
        reach = share * np.ptp(self.past)
        return np.asarray(np.clip(self.values, self.past[0] - reach, self.past[-1] + reach))

    @property
    def is_switch(self) -> bool:
        """Whether it only ever takes two values."""
        return bool(np.isin(self.past, self.past[[0, -1]]).all())

    @property
    def is_tried_once(self) -> bool:
        """Whether it is a switch with only one row at a setting, whose value anything might have caused."""
        return self.is_switch and bool(self.past[0] != self.past[1] or self.past[-2] != self.past[-1])

    def _shapes(self, values: Array, proportional: bool) -> dict[str, Array]:
        """By part: a line, through logarithms if that gives an elasticity; then departures from it."""
        low, span, count = self.past[0], np.ptp(self.past), values.size
        values = np.append(values, self.past)[:, None]
        shapes = [(values - low) / span]
        if not self.is_switch:
            if low > 0:
                logs = np.log(np.maximum(values, low / 4) / low) / np.log1p(span / low)
                shapes.insert(0 if proportional else 1, logs)
            shapes.append(np.abs(values - np.unique([self._at(share) for share in _KNOTS])) / span)
        line = shapes[0] - shapes[0][count:].mean()
        # Without the line's part in them, so that they must earn their place beside it.
        shapes[1:] = [
            each - line * (line[count:].T @ each[count:]) / np.square(line[count:]).sum()
            for each in shapes[1:]
        ]
        return {f"shape {at}": each[:count] for at, each in enumerate(shapes)}

    def terms(self, proportional: bool) -> list[Term]:
        """Its shapes, then its recent values, for a dip after a promotion or heat that builds up."""
        (part, line), *_ = self._shapes(
            self._within(_FURTHEST if proportional else np.inf), proportional
        ).items()
        _, *others = self._shapes(self._within(_FURTHEST_BEND), proportional).items()
        terms = [Term(Role.DRIVER, line, self.name, part, _FOR_LINE)]
        terms += [Term(Role.DRIVER, columns, self.name, part, _FOR_BEND) for part, columns in others]
        earlier = np.append(np.full(_LAGS, line[0]), line[:-1])
        recent = [earlier[_LAGS - 1 :], np.convolve(earlier, np.full(_LAGS, 1 / _LAGS), "valid")]
        terms.append(Term(Role.DRIVER, np.column_stack(recent), self.name, "lags", _FOR_LAG))
        if (
            self.is_switch and (seasons := self.weekdays) is not None
        ):  # A promotion's Monday is not its Friday.
            terms.append(
                Term(
                    Role.DRIVER,
                    line * (seasons - seasons.mean(axis=1, keepdims=True)),
                    self.name,
                    "by weekday",
                )
            )
        if self.gaps.any():
            terms.append(
                Term(Role.DRIVER, self.gaps[:, None].astype(np.float64), self.name, "missing", _FOR_LINE)
            )
        return terms

    def excess(self, fit: Posterior, past: int) -> Array:
        """In each future row, how far the log of its effect goes beyond what the past can vouch for."""
        effect = fit.effect(Role.DRIVER, name=self.name)
        seen, future = effect[fit.rows], effect[past:]
        return np.asarray(future - future.clip(seen.min() - _MOST_BEYOND, seen.max() + _MOST_BEYOND))

    def unproven(self, fit: Posterior, past: int, unit: float) -> Array:
        """In each future row, the part of its effect that one trial cannot vouch for.

        An effect of e units keeps 1 ÷ (1 + e²) of its size, since a huge one was probably something else.
        """
        effect = fit.effect(Role.DRIVER, name=self.name)
        usual = np.median(effect[fit.rows])
        return np.asarray(effect[past:] - usual - _shrunk(effect[past:] - usual, unit))

    def effects(self, coefficients: dict[str, Array], proportional: bool, unit: float) -> list[Effect]:
        """The fitted curve in a line or two, from the coefficients of the terms that were kept."""

        def effect(contrast: Contrast, start: float, end: float) -> Effect:
            shapes = self._shapes(np.array([start, end]), proportional)
            change = sum(
                float(np.diff(shapes[each] @ coefficients[each])[0])
                for each in shapes
                if each in coefficients
            )
            change = float(_shrunk(np.array(change), unit)) if self.is_tried_once else change
            size = float(np.expm1(change)) if proportional else change
            return Effect(EffectKind.DRIVER, self.name, size, proportional, contrast)

        low, middle, high = self._at(0.05), self._at(0.5), self._at(0.95)
        if self.is_switch:
            low, high = self.past[[0, -1]].tolist()
            return [effect(Contrast() if (low, high) == (0, 1) else Contrast(high, low), low, high)]
        ends = {end for end in (low, high) if end != middle} or set(self.past[[0, -1]].tolist()) - {middle}
        sides = [effect(Contrast(end, middle), middle, end) for end in sorted(ends)]
        if self.past[0] > 0 and (len(sides) == 1 or sides[0].size * sides[1].size <= 0):
            centre = float(np.exp(np.log(self.past).mean()))
            return [effect(Contrast(rise=0.1), centre / 1.1**0.5, centre * 1.1**0.5)]
        return sides


def _shrunk(effect: Array, unit: float) -> Array:
    return np.asarray(effect / (1 + np.square(effect / unit)))


def usable_drivers(drivers: Drivers, known: Mask, weekdays: Array | None) -> tuple[list[Driver], list[Note]]:
    """The drivers that can tell something from the `known` past rows, and what there is to say of any."""
    usable: list[Driver] = []
    notes, rows = [], known.size
    for name, values in zip(drivers.names, drivers.values.T, strict=True):
        gaps = np.isnan(values)
        past, future = np.sort(values[:rows][known & ~gaps[:rows]]), values[rows:]
        if not past.size or past[0] == past[-1]:
            changes = not past.size or bool((future != past[0]).any())
            kind = ModelNote.DRIVER_UNTRIED if changes else ModelNote.DRIVER_CONSTANT
            notes.append(Note(kind, detail=name, is_doubt=changes))
            continue
        driver = Driver(name, np.where(gaps, np.median(past), values), past, gaps, weekdays)
        if twin := next((each for each in usable if _are_twins(each.values, driver.values)), None):
            notes.append(Note(ModelNote.DRIVER_TWIN, detail=f'"{name}" repeats "{twin.name}"'))
            continue
        usable.append(driver)
        if (lacking := np.flatnonzero(known & gaps[:rows])).size:
            notes.append(Note(ModelNote.DRIVER_GAPS, int(lacking[0]), count=lacking.size, detail=name))
        beyond = np.maximum(past[0] - future, future - past[-1]) / np.ptp(past)
        if 10 * past[0] > past[-1] > 0:  # An elasticity makes much of a small fall in a low price.
            falls = np.log(past[0] / np.maximum(future, past[0] / 1e6)) / np.log1p(np.ptp(past) / past[0])
            beyond = np.maximum(beyond, falls)
        if beyond.max(initial=0) > _FAR:
            row = rows + int(beyond.argmax())
            notes.append(Note(ModelNote.DRIVER_FAR, row, float(values[row]), detail=name, is_doubt=True))
    return usable, notes


def _are_twins(one: Array, other: Array) -> bool:
    return bool(abs(np.corrcoef(one / np.ptp(one), other / np.ptp(other))[0, 1]) > _TWIN)
