"""How far a sum of forecasts may be out, from the models' own view and from the errors at past origins.

A series' error at lead h is Σ ψⱼ eₕ₋ⱼ over the one-step errors to come, so the error of any weighted sum of
its leads is a filter on those. Running that filter along the past one-step errors gives the error that the
same sum had at every past origin, with no refitting. Adding these up shows how the series err together.

Past errors come from a fit to the same data, so they flatter it. Their size may therefore widen an interval
but not narrow it, while the way that they ran on or cancelled counts in both directions. They cannot show the
error of the estimated effects, so that is added.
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

REFERENCE_LEVEL, MARGIN_PER_DEVIATION = 0.8, 1.136
"""A forecast's interval at this level reaches this many standard deviations to each side."""
_UPPER_MARGIN = 1.3
"""An upper limit leans up, to about this many margins where the lower one is cut off at 0."""
_UNFORESEEN, _UNSEEN_YEAR = 1.2, 0.2
"""The variance is multiplied by the first, for what no model foresees. It grows by the second with only a
year's history or less, and not at all from two years, by which time the yearly pattern has shown itself."""
_PEAK_TRUST = 0.75
"""Past errors that are larger than the model expects come from peaks, and have a shape of their own. The
model's shape then counts for the ratio of its variance to theirs, to this power."""
_SPANS_FOR_HALF = 20
"""How past errors ran on or cancelled counts for half, if they cover the sum's periods this many times."""
_OFFSET = 2.0
"""Past errors are taken as shares of the fit plus this many times its mean. So they grow only a little with
the level, as the peaks of promotions do."""
_MEMORY, _WHOLE_HISTORY = 0.97, 1 / 3
"""Each past error counts for this much of the next, but for a share of the weight that is spread evenly."""
_LATEST = 1_000
"""How many of the latest one-step errors are used."""
_PRIOR_CORRELATION, _PRIOR_ERRORS = 0.5, 8
"""The correlation assumed between series with no past errors. It fades out by this many."""


class Misses(NamedTuple):
    """One series' sum less its forecast at each past origin, in order of size."""

    sizes: Array
    probabilities: Array
    """The probability at which each is the quantile. Later misses count for more."""
    trust: float
    """How far these quantiles count, beside the model's."""


class SumError(NamedTuple):
    """The error of a sum of forecasts."""

    shift: float
    """The sum's median less the sum of the medians. Errors that lean one way add up, where others cancel."""
    deviation: float
    misses: Misses | None = None
    """Only for one series whose peaks outgrow its model."""


class PastErrors(NamedTuple):
    """A series' latest one-step errors, in the periods that are not bound to be 0."""

    known: Array
    """The errors that there are, in order."""
    errors: Array
    """One for each period, and 0 where there is none. They are centred, and scaled so that their squares add
    up to their variance, in which the later ones count for more."""
    periods: Integers
    """The numbers of those periods, and then of the future ones."""
    worth: float
    """How many errors of equal weight they are worth."""
    skew: float
    """Their mean less their median."""
    levels: Array
    """For each lead, the factor that brings them to the forecast's level."""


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


def _recency(count: int) -> Array:
    """The weights of so many errors in order of time. They add up to 1."""
    fading = _MEMORY ** np.arange(count - 1.0, -1, -1)
    return np.asarray((1 - _WHOLE_HISTORY) * fading / fading.sum() + _WHOLE_HISTORY / count)


def _past_errors(forecast: DatedForecast, is_positive: bool) -> PastErrors:
    history, levels = forecast.history, np.ones(forecast.forecast.size)
    stop = int(forecast.modelled.searchsorted(history.values.size))
    start = max(stop - _LATEST, 0)
    rows, periods = forecast.modelled[start:stop], history.first + forecast.modelled[start:]
    errors, values = forecast.errors[rows], history.values[rows]
    # A closed day, with a value and a fit of 0, says nothing of the errors.
    known = ~np.isnan(errors) & ((errors != 0) | (values != 0))
    if (count := int(known.sum())) < 2:
        return PastErrors(errors[known], np.zeros(rows.size), periods, count, 0.0, levels)
    fitted = np.maximum(values - errors, 0)
    if is_positive and not forecast.demand and (offset := _OFFSET * fitted[known].mean()):
        errors, levels = errors / (fitted + offset), forecast.forecast + offset
    # An outlier counts as far as another error has matched it, so that a lone typing error does not.
    second_least, second_most = np.sort(errors[known])[[1, -2]]
    errors = np.where(forecast.mended[rows], errors.clip(second_least, second_most), errors)
    kept, weights, centred = errors[known], _recency(count), np.zeros(rows.size)
    centred[known] = (kept - kept.mean()) * np.sqrt(weights)
    skew = 0.0 if forecast.demand else float(kept.mean() - np.median(kept))  # A slow mover's is its mean.
    return PastErrors(kept, centred, periods, float(1 / (weights @ weights)), skew, levels)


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
        _past_errors(forecast, is_positive),
    )


def profile(forecast: DatedForecast) -> Profile:
    """One series' profile, made once."""
    if forecast not in _PROFILES:
        _PROFILES[forecast] = _make_profile(forecast)
    return _PROFILES[forecast]


class _Part(NamedTuple):
    """One series' part in a sum."""

    variance: float
    observed: float
    """Its variance at past origins."""
    skew: float
    """Its mean less the sum of its forecasts."""
    deviations: float
    """The sum of its leads' standard deviations."""
    variances: float
    """The sum of their squares."""
    error_count: float
    trust: float
    """How far the shape of its past errors counts."""


def _cross_terms(deviations: Array) -> float:
    """What errors add to the variance of their sum by moving as one, and not independently."""
    return float(max(deviations.sum() ** 2 - deviations @ deviations, 0))


def _part(forecast: DatedForecast, given: Array) -> tuple[_Part, Array, Array]:
    """The part; its error in the past, by the period in which each such sum ended; and how much of each
    one-step error reaches it, from its last lead to its first."""
    own = profile(forecast)
    leads = own.leads[: own.leads.searchsorted(given.size)]
    deviations, responses = own.deviations[leads], forecast.responses[: leads.size]
    if not (weights := given[leads] * (deviations > 0)).any():
        return _Part(0, 0, 0, 0, 0, own.past.worth, 0), np.zeros(0), np.zeros(0)
    one_step, levels = deviations / np.sqrt(np.square(responses).cumsum()), own.past.levels[leads]

    def filtered(scales: Array) -> Array:
        return convolve((weights * scales)[::-1], responses)[: leads.size]

    errors, reaching, weighted = own.past.errors, filtered(levels), weights * deviations
    variance, past = float(np.square(filtered(one_step)).sum()), convolve(errors, reaching)
    observed, spans, trust = float(past @ past), own.past.worth / leads.size, 0.0
    # What would have been observed, had each error been unrelated to the last.
    independent = float(errors @ errors) * float(reaching @ reaching)
    if independent and not forecast.demand:  # A slow mover's few past demands say less than its model does.
        trust = (1 - min(variance / independent, 1) ** _PEAK_TRUST) * spans / (spans + 1)
        variance = max(variance, independent) * (observed / independent) ** (
            spans / (spans + _SPANS_FOR_HALF)
        )
    lasting = 2 * float((weights * forecast.effect_covariance[leads]) @ (weights.cumsum() - weights))
    variance += min(max(lasting, 0), _cross_terms(weighted))
    if not forecast.history.is_level:  # Half a period has half the variance of its noise, and not a quarter.
        variance += float(np.maximum(weights * (1 - weights), 0) @ np.square(one_step))
    skew, sums = own.past.skew * float(weights @ levels), (float(weighted.sum()), float(weighted @ weighted))
    return _Part(variance * own.caution, observed, skew, *sums, own.past.worth, trust), past, reaching


def _misses(errors: Array, reaching: Array, trust: float) -> Misses:
    """The first sums borrow the last errors, so that each error is in as many sums as any other."""
    sizes = np.convolve(np.pad(errors, (reaching.size - 1, 0), "wrap"), reaching, "valid")
    order = sizes.argsort()
    weights = _recency(sizes.size)[order]
    return Misses(sizes[order], weights.cumsum() - weights / 2, trust)


def _error_on_one_step(terms: Sequence[tuple[DatedForecast, Array]]) -> SumError:
    periods = [profile(forecast).past.periods for forecast, _ in terms]
    first = min(each[0] for each in periods)
    parts, together = [], np.zeros(max(each[-1] for each in periods) + 1 - first)
    for (forecast, weights), numbers in zip(terms, periods, strict=True):
        part, past, reaching = _part(forecast, weights)
        parts.append(part)
        together[numbers[: past.size] - first] += past  # By date, since a series may have stopped early.
    own, observed, skews, deviations, variances, counts, trusts = np.array(parts).T
    # 0 for one period of one series, whose forecast is its median, and nearly 1 for a sum of many.
    pooled = 1 - variances.sum() / deviations.sum() ** 2 if variances.any() else 0.0
    shift, variance = float(pooled * skews.sum()), own.sum()
    if len(parts) == 1 and trusts[0]:
        errors = profile(terms[0][0]).past.known
        return SumError(shift, math.sqrt(variance), _misses(errors, reaching, float(trusts[0])))
    if len(parts) > 1:
        seen = (together @ together - observed.sum()) / (_cross_terms(np.sqrt(observed)) or np.inf)
        unknown = max(1 - float(np.median(counts)) / _PRIOR_ERRORS, 0)
        correlation = (1 - unknown) * min(max(seen, 0), 1) + unknown * _PRIOR_CORRELATION
        variance += correlation * _cross_terms(np.sqrt(own))
    return SumError(shift, math.sqrt(variance))


def sum_error(terms: Iterable[tuple[DatedForecast, Array]]) -> SumError:
    """From each series and the weights of its first leads. Series on different steps err as one."""
    groups: dict[Step, list[tuple[DatedForecast, Array]]] = {}
    for forecast, weights in terms:
        groups.setdefault(forecast.history.step, []).append((forecast, weights))
    errors = [_error_on_one_step(each) for each in groups.values()]
    if len(errors) == 1:
        return errors[0]
    return SumError(sum(each.shift for each in errors), sum(each.deviation for each in errors))
