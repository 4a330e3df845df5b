"""How far a sum of forecasts may be out, from the models' own view and from the errors at past origins.

Past errors come from a fit to the same data, so they flatter it. Their size may therefore widen an interval
but not narrow it, while the way that they ran on or cancelled counts in both directions. They cannot show the
error of the estimated effects, so that is added. Adding them up by date shows how series err together.
The constants were chosen on business data before their test windows; docs/business.md has the results.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from xlforecast.core.arrays import Array, convolve
from xlforecast.core.auto.demand import period_variance
from xlforecast.core.auto.regression.terms import DAYS_IN_YEAR
from xlforecast.dated.forecasts import DatedForecast
from xlforecast.dated.steps import DAY, Integers, Step
from xlforecast.planning.past_errors import Misses, PastErrors, past_errors

REFERENCE_LEVEL, MARGIN_PER_DEVIATION = 0.8, 1.136
"""A forecast's interval at this level reaches this many standard deviations to each side."""
_UPPER_MARGIN = 1.3
"""An upper limit leans up, to about this many margins where the lower one is cut off at 0."""
_UNFORESEEN, _UNSEEN_YEAR = 1.2, 0.2
"""The variance is multiplied by the first, for what no model foresees. It grows by the second with only a
year's history or less, and not at all from two years, by which time the yearly pattern has shown itself."""
_SPANS_FOR_HALF = 20
"""How past errors ran on or cancelled counts for half, if they cover the sum's periods this many times."""
_SHARED_EFFECTS = 0.6
"""The correlation between the errors of series' estimated effects, beyond that of their past errors."""
_PRIOR_CORRELATION, _PRIOR_ERRORS = 0.5, 8
"""The correlation assumed between series with no past errors. It fades out by this many."""


class SumError(NamedTuple):
    """The error of a sum of forecasts."""

    shift: float
    """The sum's median less the sum of the medians. Errors that lean one way add up, where others cancel."""
    deviation: float
    misses: Misses | None = None
    """Only for one series that is no slow mover."""


class Profile(NamedTuple):
    """What every sum needs to know of one series."""

    is_positive: bool
    is_count: bool
    deviations: Array
    """The standard deviation of each lead's error."""
    leads: Integers
    """The leads that are not bound to be 0. Errors last from one of these to the next."""
    caution: float
    """What its variance in a sum is multiplied by."""
    past: PastErrors


_PROFILES: WeakKeyDictionary[DatedForecast, Profile] = WeakKeyDictionary()
"""A series is in many sums, so its profile is kept as long as it is."""


def _deviations(forecast: DatedForecast, leads: Integers) -> Array:
    if forecast.demand:
        widening = np.zeros(forecast.forecast.size)
        widening[leads] = np.square(forecast.responses[: leads.size]).cumsum()
        return np.sqrt(period_variance(forecast.demand, forecast.forecast) * widening)
    lower, upper = forecast.interval(REFERENCE_LEVEL)
    # A floor or a ceiling may cut off a limit, so either side can set the margin.
    sides = [(upper - lower) / 2, forecast.forecast - lower, (upper - forecast.forecast) / _UPPER_MARGIN]
    return np.asarray(np.max(sides, axis=0) / MARGIN_PER_DEVIATION)


def _make_profile(forecast: DatedForecast) -> Profile:
    history, size = forecast.history, forecast.history.values.size
    is_positive, given = bool(history.values.min() >= 0), history.values[~history.filled]
    leads = forecast.modelled[forecast.modelled >= size] - size
    days = float(forecast.times[0] - history.times[0]) / DAY
    years = size / history.step.season if history.numbering else days / DAYS_IN_YEAR
    return Profile(
        is_positive,
        not history.is_level and bool((given == given.round()).all()),
        _deviations(forecast, leads),
        leads,
        _UNFORESEEN * (1 + _UNSEEN_YEAR * min(max(2 - years, 0), 1)),
        past_errors(forecast, is_positive),
    )


def profile(forecast: DatedForecast) -> Profile:
    """One series' profile, made once."""
    if forecast not in _PROFILES:
        _PROFILES[forecast] = _make_profile(forecast)
    return _PROFILES[forecast]


class _Part(NamedTuple):
    """One series' part in a sum."""

    variance: float
    of_effects: float
    """The part of that which comes from the error of the estimated effects."""
    observed: float
    """Its variance at past origins."""
    skew: float
    """Its mean less the sum of its forecasts."""
    deviations: float
    """The sum of its leads' standard deviations."""
    variances: float
    """The sum of their squares."""
    error_count: float


def _cross_terms(deviations: Array) -> float:
    """What errors add to the variance of their sum by moving as one, and not independently."""
    return float(max(deviations.sum() ** 2 - deviations @ deviations, 0))


def _part(forecast: DatedForecast, given: Array, is_alone: bool) -> tuple[_Part, Array, Misses | None]:
    """The part; its past errors, by the period in which each such sum ended; and, alone, its misses."""
    own = profile(forecast)
    leads, past = own.leads[: own.leads.searchsorted(given.size)], own.past
    deviations, responses = own.deviations[leads], forecast.responses[: leads.size]
    if not (weights := given[leads] * (deviations > 0)).any():
        return _Part(0, 0, 0, 0, 0, 0, past.worth), np.zeros(0), None

    def filtered(scales: Array) -> Array:
        """How much of each one-step error reaches the sum, from the last lead to the first."""
        return convolve((weights * scales)[::-1], responses)[: leads.size]

    one_step, reaching = deviations / np.sqrt(np.square(responses).cumsum()), filtered(past.levels[leads])
    variance, errors = float(np.square(filtered(one_step)).sum()), convolve(past.weighted, reaching)
    observed, misses = float(errors @ errors), None
    # What would have been observed, had each error been unrelated to the last.
    independent = float(past.weighted @ past.weighted) * float(reaching @ reaching)
    if independent and not forecast.demand:  # A slow mover's few past demands say less than its model does.
        if is_alone:
            total = float(weights @ forecast.forecast[leads])
            misses = past.misses(weights, reaching, total, min(variance / independent, 1))
        belief = past.worth / (past.worth + _SPANS_FOR_HALF * leads.size)
        variance = max(variance, independent) * (observed / independent) ** belief
    of_each, between = (each[leads] for each in forecast.effect_errors)
    weighted, lasting = weights * deviations, 2 * float((weights * between) @ (weights.cumsum() - weights))
    variance += (lasting := min(max(lasting, 0), _cross_terms(weighted)))
    of_effects = lasting + float(np.square(weights) @ np.minimum(of_each, np.square(deviations)))
    if not forecast.history.is_level:  # Half a period has half the variance of its noise, and not a quarter.
        variance += float(np.maximum(weights * (1 - weights), 0) @ np.square(one_step))
    skew = past.skew * float(weights @ past.levels[leads])
    sums = float(weighted.sum()), float(weighted @ weighted)
    return _Part(variance * own.caution, of_effects, observed, skew, *sums, past.worth), errors, misses


def _error_on_one_step(terms: Sequence[tuple[DatedForecast, Array]]) -> SumError:
    periods = [profile(forecast).past.periods for forecast, _ in terms]
    first = min(each[0] for each in periods)
    parts, together = [], np.zeros(max(each[-1] for each in periods) + 1 - first)
    for (forecast, weights), numbers in zip(terms, periods, strict=True):
        part, errors, misses = _part(forecast, weights, len(terms) == 1)
        parts.append(part)
        together[numbers[: errors.size] - first] += errors  # By date, since a series may have stopped early.
    own, of_effects, observed, skews, deviations, variances, counts = np.array(parts).T
    # 0 for one period of one series, whose forecast is its median, and nearly 1 for a sum of many.
    pooled = 1 - variances.sum() / deviations.sum() ** 2 if variances.any() else 0.0
    variance = own.sum()
    if len(parts) > 1:
        seen = (together @ together - observed.sum()) / (_cross_terms(np.sqrt(observed)) or np.inf)
        unknown = max(1 - float(np.median(counts)) / _PRIOR_ERRORS, 0)
        correlation = (1 - unknown) * min(max(seen, 0), 1) + unknown * _PRIOR_CORRELATION
        variance += correlation * _cross_terms(np.sqrt(own))
        variance += (1 - correlation) * _SHARED_EFFECTS * _cross_terms(np.sqrt(of_effects))
    return SumError(float(pooled * skews.sum()), math.sqrt(variance), misses)


def sum_error(terms: Iterable[tuple[DatedForecast, Array]]) -> SumError:
    """From each series and the weights of its first leads. Series on different steps err as one."""
    groups: dict[Step, list[tuple[DatedForecast, Array]]] = {}
    for forecast, weights in terms:
        groups.setdefault(forecast.history.step, []).append((forecast, weights))
    errors = [_error_on_one_step(each) for each in groups.values()]
    if len(errors) == 1:
        return errors[0]
    return SumError(sum(each.shift for each in errors), sum(each.deviation for each in errors))
