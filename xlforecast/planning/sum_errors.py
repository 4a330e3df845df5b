"""How far a sum of forecasts may be out, from the models' own view and from the errors at past origins.

A series' error at lead h is Σ ψⱼ eₕ₋ⱼ over the one-step errors to come, so the error of any weighted sum of
its leads is a filter on those. Running that filter along the past one-step errors gives the error that the
same sum had at every past origin, with no refitting. Adding these up shows how the series err together.

Past errors come from a fit to the same data, so they flatter it. They may widen an interval but not narrow
it. They cannot show the error of the estimated effects, which lasts through the leads, so that is added.
The constants were chosen on business data before their test windows; docs/business.md has the results.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.demand import period_variance
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.notes import DataNote
from xlforecast.dated.steps import Step

REFERENCE_LEVEL, MARGIN_PER_DEVIATION = 0.8, 1.136
"""A forecast's interval at this level reaches this many standard deviations to each side."""
_UPPER_MARGIN = 1.3
"""An upper limit leans up, to about this many margins where the lower one is cut off at 0."""
_SHARED_EFFECTS = 0.3
"""The correlation between the errors of series' estimated effects, beyond that of their past errors."""
_LIGHTER_TAILS = 0.5
"""A sum of many errors is nearer normal than one is, and its variance needs this much more at most."""
_OFFSET = 0.25
"""Past errors are taken as shares of the fit plus this share of its mean, which keeps low periods tame."""
_LATEST = 1_000
"""How many of the latest one-step errors are used."""
_FEWEST_MISSES, _FEWEST_SPANS = 20, 5
"""Past misses are used if there are so many errors, and so many times the sum's periods."""
_PRIOR_CORRELATION, _PRIOR_ERRORS = 0.5, 8
"""The correlation assumed between series with no past errors. It fades out by this many."""


class SumError(NamedTuple):
    """The error of a sum of forecasts."""

    shift: float
    """The sum's median less the sum of the medians. Errors that lean one way add up, where others cancel."""
    deviation: float


class Profile(NamedTuple):
    """What every sum needs to know of one series."""

    is_positive: bool
    is_count: bool
    deviations: Array
    """The standard deviation of each lead's error."""
    widening: Array
    """Σψⱼ² up to each lead."""
    errors: Array
    """The latest one-step errors, centred, and scaled so that their squares add up to their variance, in
    which the later ones count for more."""
    error_count: int
    skew: float
    """Their mean less their median."""
    levels: Array
    """For each lead, the factor that brings those errors to the forecast's level."""


_PROFILES: WeakKeyDictionary[DatedForecast, Profile] = WeakKeyDictionary()
"""A series is in many sums, so its profile is kept as long as it is."""


def _deviations(forecast: DatedForecast, widening: Array) -> Array:
    if forecast.demand:
        return np.sqrt(period_variance(forecast.demand, forecast.forecast) * widening)
    lower, upper = forecast.interval(REFERENCE_LEVEL)
    # A floor or a ceiling may cut off a limit, so either side can set the margin.
    sides = [(upper - lower) / 2, forecast.forecast - lower, (upper - forecast.forecast) / _UPPER_MARGIN]
    return np.asarray(np.max(sides, axis=0) / MARGIN_PER_DEVIATION)


def _make_profile(forecast: DatedForecast) -> Profile:
    history, leads = forecast.history, forecast.forecast.size
    widening = np.maximum.accumulate(
        forecast.widening[np.minimum(np.arange(leads), forecast.widening.size - 1)]
    )
    is_positive, given = bool(history.values.min() >= 0), history.values[~history.filled]
    errors, levels = forecast.errors[-_LATEST:], np.ones(leads)
    known, fitted = ~np.isnan(errors), np.maximum(history.values[-_LATEST:] - errors, 0)
    if is_positive and not forecast.demand and (fitted > 0).any():
        offset = _OFFSET * fitted[known].mean()
        errors, levels = errors / (fitted + offset), forecast.forecast + offset
    mean = float(errors[known].mean()) if (count := int(known.sum())) else 0.0
    recency = known.cumsum() / max(count * (count + 1) / 2, 1)
    return Profile(
        is_positive,
        not history.is_level and bool((given == given.round()).all()),
        _deviations(forecast, widening),
        widening,
        np.where(known, errors - mean, 0) * np.sqrt(recency),
        count,
        # A slow mover's forecast is its mean already.
        mean - float(np.median(errors[known])) if count and not forecast.demand else 0.0,
        levels,
    )


def profile(forecast: DatedForecast) -> Profile:
    """One series' profile, made once."""
    if forecast not in _PROFILES:
        _PROFILES[forecast] = _make_profile(forecast)
    return _PROFILES[forecast]


class _Part(NamedTuple):
    """One series' part in a sum."""

    modelled: float
    """Its variance as the model sees it, with the error of the estimated effects."""
    lasting: float
    """What that error adds to it, by lasting from lead to lead."""
    observed: float
    """Its variance at past origins."""
    calibrated: float
    skew: float
    """Its mean less the sum of its forecasts."""
    deviations: float
    """The sum of its leads' standard deviations."""
    variances: float
    """The sum of their squares."""
    error_count: float


def _convolve(first: Array, second: Array) -> Array:
    if first.size * second.size < 500_000:
        return np.convolve(first, second)
    size = first.size + second.size - 1
    return np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size)


def _cross_terms(deviations: Array) -> float:
    """What errors add to the variance of their sum by moving as one, and not independently."""
    return float(max(deviations.sum() ** 2 - deviations @ deviations, 0))


def _part(forecast: DatedForecast, weights: Array) -> tuple[_Part, Array]:
    """The part, and its error at each past origin, up to the last period."""
    own, leads = profile(forecast), slice(weights.size)
    deviations, widening = own.deviations[leads], own.widening[leads]
    weights = weights * (deviations > 0)
    responses, one_step = np.sqrt(widening - np.append(0, widening[:-1])), deviations / np.sqrt(widening)

    def filtered(scales: Array) -> Array:
        """How much of each one-step error reaches the sum, from the last lead to the first."""
        return _convolve((weights * scales)[::-1], responses)[leads]

    lasting = _cross_terms(weights * np.minimum(forecast.effect_errors[leads], deviations))
    modelled = float(np.square(filtered(one_step)).sum()) + lasting
    if not forecast.history.is_level:  # Half a period has half the variance of its noise, and not a quarter.
        modelled += float(np.maximum(weights * (1 - weights), 0) @ np.square(one_step))
    past = _convolve(own.errors, filtered(own.levels[leads]))
    observed, weighted = float(past @ past), weights * deviations
    # A slow mover's few past demands say less of its variance than its model does.
    calibrated = modelled if forecast.demand else math.sqrt(modelled) * math.sqrt(max(modelled, observed))
    skew = own.skew * float(weights @ own.levels[leads])
    sums = float(weighted.sum()), float(weighted @ weighted)
    return _Part(modelled, lasting, observed, calibrated, skew, *sums, own.error_count), past


def past_misses(forecast: DatedForecast, weights: Array) -> Array | None:
    """One amount's sum less its forecast at each past origin, in order of size; None if there are too few.

    These count the peaks that the fit set aside, such as unannounced promotions. Those come again, and give
    demand a longer tail than any variance shows.
    """
    values, errors = forecast.history.values[-_LATEST:], forecast.errors[-_LATEST:]
    known, is_cut = (
        np.flatnonzero(~np.isnan(errors)),
        any(each.kind is DataNote.IGNORED for each in forecast.notes),
    )
    if known.size < max(_FEWEST_MISSES, _FEWEST_SPANS * weights.size) or is_cut or forecast.history.is_level:
        return None
    fitted = np.interp(np.arange(known[0], values.size), known, (values - errors)[known])
    own, leads = profile(forecast), slice(weights.size)
    responses = np.sqrt(np.diff(own.widening[leads], prepend=0))
    misses = np.convolve(values[known[0] :] - fitted, _convolve(weights[::-1], responses)[leads], "valid")
    usual = float(fitted.mean() * weights.sum()) / 2
    # A series that is under half its usual size, by decline or by season, now misses by less.
    scale = min(float(forecast.forecast[leads] @ weights) / usual, 1) if own.is_positive and usual > 0 else 1
    return np.sort(misses) * scale


def _error_on_one_step(terms: Sequence[tuple[DatedForecast, Array]]) -> SumError:
    leads, end = max(weights.size for _, weights in terms), max(each.history.end for each, _ in terms)
    parts, together = [], np.zeros(_LATEST + leads)
    for forecast, weights in terms:
        part, past = _part(forecast, weights)
        parts.append(part)
        # Origins are lined up by date, since a series may have stopped early.
        stop = max(together.size - (end - forecast.history.end), 0)
        shared = min(stop, past.size)
        together[stop - shared : stop] += past[past.size - shared :]
    modelled, lasting, observed, calibrated, skews, deviations, variances, counts = np.array(parts).T
    # 0 for one period of one series, which must keep its own interval, and nearly 1 for a sum of many.
    pooled = 1 - variances.sum() / deviations.sum() ** 2 if variances.any() else 0.0
    own = (modelled + pooled * (calibrated - modelled)) * (1 + pooled * _LIGHTER_TAILS)
    variance = own.sum()
    if len(parts) > 1:
        seen = (together @ together - observed.sum()) / (_cross_terms(np.sqrt(observed)) or np.inf)
        unknown = max(1 - float(np.median(counts)) / _PRIOR_ERRORS, 0)
        correlation = (1 - unknown) * min(max(seen, 0), 1) + unknown * _PRIOR_CORRELATION
        variance += correlation * _cross_terms(np.sqrt(own))
        variance += (1 - correlation) * _SHARED_EFFECTS * _cross_terms(np.sqrt(lasting))
    return SumError(float(pooled * skews.sum()), math.sqrt(variance))


def sum_error(terms: Iterable[tuple[DatedForecast, Array]]) -> SumError:
    """From each series and the weights of its first leads. Series on different steps err as one."""
    groups: dict[Step, list[tuple[DatedForecast, Array]]] = {}
    for forecast, weights in terms:
        groups.setdefault(forecast.history.step, []).append((forecast, weights))
    errors = [_error_on_one_step(each) for each in groups.values()]
    return SumError(sum(each.shift for each in errors), sum(each.deviation for each in errors))
