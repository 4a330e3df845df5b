"""The effects of the year, the calendar, holidays and drivers.

One regression estimates them all. They are taken out, the smoothing models forecast what is left, and they
are put back. The constants were chosen on business data before their test windows.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlforecast.core.arrays import Array, count_known, known_values
from xlforecast.core.auto.anomalies.found import Anomalies
from xlforecast.core.auto.findings import Effect, EffectKind, Role
from xlforecast.core.auto.regression.drivers import Driver, usable_drivers
from xlforecast.core.auto.regression.ridge import Posterior, regress
from xlforecast.core.auto.regression.terms import Predictors, Term, dummies, has_year, waves
from xlforecast.core.auto.regression.yearly import peak_terms, yearly_features
from xlforecast.core.auto.scales import suits_logarithms
from xlforecast.core.notes import ModelNote, Note

FEWEST = 10
"""The values that a regression needs."""
_MOST_DUMMIES = 31
"""A longer season is described by Fourier terms."""
_REMOVED = (Role.WEEK, Role.MONTH, Role.YEAR, Role.CALENDAR, Role.EVENT, Role.DRIVER)
_FOR_AMOUNTS = 3.0
"""The log of the Bayes factor that effects in amounts need, over proportional ones."""
_PEAK_UNCERTAINTY = 1.0
"""A sharp yearly peak seen once may be out by this share of its size, however well it fits."""
_MOST_WORK, _DRIVER_WIDTH = 1_500_000_000, 11
"""Rows × columns². A wider regression is fitted to fewer of the latest rows."""
_PROMISING = 3.5
"""The F statistic from which a monthly series gets the full regression."""
_SURE_YEARS, _FOR_YEAR = 3, 1.5
"""With fewer years, the yearly pattern needs this log of a Bayes factor. It is low, since missing a true
pattern costs far more than using a false one."""


@dataclass(frozen=True, eq=False)
class Effects:
    """What the regression found. Arrays are logarithms of factors if `proportional`, or else amounts."""

    path: Array
    """The effects together, in each row past and future."""
    variance: Array
    """Of the path in each future row."""
    covariance: Array
    """Each future row's mean covariance with those before it: the part of the error that sums keep."""
    noise: float = 0.0
    """The deviation of a one-step error, allowing for the freedom that the effects used."""
    proportional: bool = False
    roles: tuple[Role, ...] = ()
    sizes: tuple[Effect, ...] = ()
    notes: tuple[Note, ...] = ()

    def removed(self, series: Array) -> Array:
        """The past without the effects."""
        path = self.path[: series.size]
        return series * np.exp(-path) if self.proportional else series - path

    def restored(self, values: Array, start: int = 0) -> Array:
        """Values from row `start` on, with the effects."""
        path = self.path[start : start + values.size]
        return values * np.exp(path) if self.proportional else values + path


def _base_terms(period: int, predictors: Predictors, rows: int) -> list[Term]:
    time = np.arange(rows)
    terms = [Term(Role.BASE, time[:, None] / rows)]
    cycle = predictors.day or period
    if 1 < cycle <= _MOST_DUMMIES:
        terms.append(Term(Role.BASE, dummies(time % cycle)))
    elif cycle > 1 and not 0.9 * cycle < predictors.year < 1.1 * cycle:
        terms.append(Term(Role.BASE, waves(time / cycle, 1, 12)))
    return terms


def _on_scale(series: Array, proportional: bool) -> Array:
    return np.log(np.where(series > 0, series, np.nan)) if proportional else series


def _fit(series: Array, terms: list[Term], drivers: Sequence[Driver], proportional: bool) -> Posterior:
    own = [term for driver in drivers for term in driver.terms(proportional)]
    chosen = [term for term in terms if proportional or term.role is not Role.COMMON]
    values, usual = _on_scale(series, proportional), [term for term in chosen if term.role is not Role.MONTH]
    fit = regress(values, usual + own)  # Few series follow the month, so that is screened first.
    is_monthly = any(fit.is_promising(term) for term in chosen if term not in usual)
    return regress(values, chosen + own) if is_monthly else fit


def _best_fit(
    series: Array, terms: list[Term], drivers: Sequence[Driver], year: float
) -> tuple[Posterior, bool]:
    """Proportional effects where the data have logarithms, unless a driver's are plainly amounts.

    In a short history a wandering level can pass for a yearly pattern, so that must beat the fit without it.
    """
    width = sum(term.columns.shape[1] for term in terms) + _DRIVER_WIDTH * len(drivers)
    if (older := np.flatnonzero(~np.isnan(series))[: -max(_MOST_WORK // width**2, 2 * width)]).size:
        series = np.where(np.arange(series.size) > older[-1], series, np.nan)
    proportional = suits_logarithms(known_values(series))
    if proportional and any(term.role is Role.COMMON for term in terms):
        # The table's pattern usually leaves little for a series' own to explain.
        shared = [term for term in terms if term.role in (Role.BASE, Role.COMMON)]
        if len(shared) < len(terms):
            first = _fit(series, shared, drivers, True)
            terms = [term for term in terms if term in shared or first.is_promising(term)]
            if terms == shared and not drivers:
                return first, True
    sure = (
        terms if series.size >= _SURE_YEARS * year else [each for each in terms if each.role is not Role.YEAR]
    )
    fit = _fit(series, sure, drivers, proportional)
    if proportional and drivers:
        amounts = _fit(np.where(series > 0, series, np.nan), sure, drivers, False)
        jacobian = np.log(series[fit.rows]).mean() * (fit.rows.size - 1)
        if amounts.evidence > fit.evidence - jacobian + _FOR_AMOUNTS:
            fit, proportional, series = amounts, False, np.where(series > 0, series, np.nan)
    if len(sure) < len(terms):
        yearly = _fit(series, terms, drivers, proportional)
        return yearly if yearly.evidence > fit.evidence + _FOR_YEAR else fit, proportional
    return fit, proportional


@dataclass(frozen=True, eq=False)
class Regression:
    """A series' terms, and a fit of them if there is one to make."""

    predictors: Predictors
    notes: tuple[Note, ...] = ()
    terms: tuple[Term, ...] = ()
    drivers: tuple[Driver, ...] = ()
    fit: Posterior | None = None
    proportional: bool = False

    def known_effects(self) -> Effects | None:
        """The effects that no break could be taken for: all but the series' own yearly pattern."""
        if not self.fit:
            return None
        path = self.fit.effect(*(role for role in _REMOVED if role is not Role.YEAR))
        if (common := self.predictors.common) and (loading := self.fit.coefficients_of(Role.COMMON)):
            path += loading[""][0] * common.effect
        return Effects(path, np.zeros(0), np.zeros(0), 0, self.proportional)


def refit(first: Regression, series: Array, anomalies: Anomalies) -> Regression:
    """The regression again, without the anomalies, and with terms for the year's sharp features."""
    if not first.fit or not (known := first.known_effects()):
        return first
    predictors, rows, notes = first.predictors, series.size, first.notes
    moved, blank = known.restored(anomalies.moved(known.removed(series))), anomalies.blank(rows)
    terms = [term for term in first.terms if term.role is not Role.YEAR or not anomalies.lacks_year]
    if any(term.role is Role.YEAR for term in terms) and anomalies.yearly:
        terms += peak_terms(anomalies.yearly, predictors)
    if predictors.anniversaries is not None and has_year(rows, predictors.year):
        residuals = _on_scale(series, first.proportional) - first.fit.effect(Role.BASE, *_REMOVED)[:rows]
        for shock in anomalies.shocks:
            residuals[shock.start : shock.stop] = np.nan
        holidays = np.any([np.zeros(predictors.size, dtype=bool), *dict(predictors.events).values()], axis=0)
        days, edges, dip = yearly_features(residuals, predictors.anniversaries, holidays[:rows])
        terms += [Term(Role.YEAR, each, "days") for each in (days, edges) if each.size]
        blank &= ~days[:rows].any(axis=1) | np.isnan(residuals)
        if dip is not None and not predictors.events:
            notes += (Note(ModelNote.YEARLY_DIPS, dip, is_doubt=True),)
    mended = np.where(blank, np.nan, moved)
    if (tuple(terms) == first.terms and not blank.any() and not anomalies.changes) or count_known(
        mended
    ) < FEWEST:
        return replace(first, notes=notes)
    fit, proportional = _best_fit(mended, terms, first.drivers, predictors.year)
    return Regression(predictors, notes, tuple(terms), first.drivers, fit, proportional)


def _sizes(
    fit: Posterior, predictors: Predictors, drivers: Sequence[Driver], proportional: bool, unit: float
) -> list[Effect]:
    of_events = fit.effect(Role.EVENT)
    means = {name: float(of_events[rows].mean()) for name, rows in predictors.events if rows.any()}
    sizes = [
        Effect(EffectKind.HOLIDAY, name, np.expm1(mean) if proportional else mean, proportional)
        for name, mean in means.items()
    ]
    for driver in drivers:
        sizes += driver.effects(fit.coefficients_of(Role.DRIVER, driver.name), proportional, unit)
    return sizes


def _shows_in_changes(series: Array, period: int, terms: list[Term]) -> bool:
    """A quick F test on the changes from season to season, which spares most monthly series the full fit."""
    values = np.log(series) if np.fmin.reduce(series) > 0 else series
    both = np.column_stack([values, *(term.columns[: series.size] for term in terms)])
    changes = np.diff(both[period:] - both[:-period], axis=0)
    changes = changes[~np.isnan(changes[:, 0])]
    if len(changes) < FEWEST:
        return True
    limit = 5 * np.median(np.abs(changes[:, 0]))  # So that a shock hides nothing.
    response = changes[:, 0].clip(-limit, limit) / (limit or 1)
    weights, _, rank, _ = np.linalg.lstsq(changes[:, 1:], response, rcond=1e-6)
    explained = np.square(changes[:, 1:] @ weights).sum()
    return bool(explained * (len(changes) - rank) > _PROMISING * rank * (response @ response - explained))


def first_fit(series: Array, period: int, predictors: Predictors) -> Regression:
    """Choose the terms for a series whose rows run on into the future in `predictors`, and fit them."""
    known, rows = ~np.isnan(series), series.size
    is_daily = 1 < period <= 7 and predictors.year > 200 and predictors.drivers
    weekdays = dummies(np.arange(predictors.size) % period) if is_daily else None
    drivers, notes = usable_drivers(predictors.drivers, known, weekdays) if predictors.drivers else ([], [])
    terms = [
        term for term in predictors.terms if term.role is not Role.YEAR or has_year(rows, predictors.year)
    ]
    if (
        terms
        and not drivers
        and period in (4, 12)
        and not predictors.year
        and not predictors.day
        and not _shows_in_changes(series, period, terms)
    ):
        terms = []
    if common := predictors.common:
        terms.append(Term(Role.COMMON, common.average[:, None]))
    if not drivers and all(term.role is Role.BASE for term in terms):
        return Regression(predictors, tuple(notes))
    if np.count_nonzero(known) < FEWEST or np.nanmin(series) == np.nanmax(series):
        is_asked = bool(drivers or predictors.events) and np.nanmax(np.abs(series)) > 0
        return Regression(predictors, (*notes, *[Note(ModelNote.NO_EFFECTS, is_doubt=True)] * bool(is_asked)))
    terms = _base_terms(period, predictors, predictors.size) + terms
    return Regression(
        predictors,
        tuple(notes),
        tuple(terms),
        tuple(drivers),
        *_best_fit(series, terms, drivers, predictors.year),
    )


def effects_of(regression: Regression, series: Array) -> Effects | None:
    """What a series' regression found; None if it had nothing to try and has nothing to say."""
    predictors, drivers, proportional = regression.predictors, regression.drivers, regression.proportional
    notes, common, total = list(regression.notes), predictors.common, predictors.size
    rows = series.size
    if not (fit := regression.fit):
        ahead = np.zeros(max(total - rows, 0))
        nothing = Effects(np.zeros(total), ahead, ahead, notes=regression.notes)
        return nothing if notes or predictors.events else None
    path, noise = fit.effect(*_REMOVED), fit.noise
    variance, covariance = fit.uncertainty(rows, *_REMOVED)
    unit = 1.0 if proportional else float(np.nanmean(np.abs(series)))
    for driver in drivers:
        if driver.is_tried_once and (unproven := driver.unproven(fit, rows, unit)).any():
            path[rows:] -= unproven
            variance += np.square(np.minimum(np.abs(unproven), unit / 2))
            notes.append(Note(ModelNote.DRIVER_ONCE, detail=driver.name, is_doubt=True))
    for driver in drivers if proportional else ():
        excess = driver.excess(fit, rows)
        path[rows:] -= excess
        if excess.any() and not any(note.is_doubt and note.detail == driver.name for note in notes):
            row = rows + int(np.abs(excess).argmax())
            value = float(driver.values[row])
            notes.append(Note(ModelNote.DRIVER_HELD, row, value, detail=driver.name, is_doubt=True))
    if Role.YEAR in {term.role for term in fit.terms}:
        yearly, reach = fit.effect(Role.YEAR), max(round(predictors.year / 16), 1)
        smooth = np.convolve(
            np.pad(yearly, reach, mode="edge"), np.full(2 * reach + 1, 1 / (2 * reach + 1)), "valid"
        )
        variance += np.square(_PEAK_UNCERTAINTY * predictors.year / rows * (yearly - smooth)[rows:])
    roles = {term.role for term in fit.terms} - {Role.BASE}
    sizes = _sizes(fit, predictors, drivers, proportional, unit)
    if common and Role.COMMON in roles:
        loading = float(fit.coefficients_of(Role.COMMON)[""][0])
        path, variance = path + loading * common.effect, variance + loading**2 * common.variance[rows:]
        covariance = covariance + loading**2 * common.covariance[rows:]
        noise = float(np.hypot(noise, loading * common.noise))
        shared = {each.cause: (1 + each.size) ** loading for each in common.sizes}
        sizes = [each._replace(size=(1 + each.size) * shared.get(each.cause, 1) - 1) for each in sizes]
    return Effects(
        np.clip(path, -30, 30) if proportional else path,
        variance,
        covariance,
        noise if roles else 0.0,
        proportional,
        tuple(role for role in Role if role in roles),
        tuple(sizes),
        tuple(notes),
    )
