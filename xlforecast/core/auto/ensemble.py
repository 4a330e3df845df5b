"""The fourth and fifth stages: fit each model that suits a block of series, and combine their members."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array
from xlforecast.core.auto.cleaning import Cleaned
from xlforecast.core.auto.models import MODELS
from xlforecast.core.auto.models.interface import Demand, Layout, Member
from xlforecast.core.auto.models.kalman import softmax

_SHARPNESS, _MOST_SHARPNESS = 2.0, 8.0
"""A member's weight falls as a power of the size of its errors: 2√n, up to 8. Full trust in the likelihood
would be the power n, and would choose one member; this keeps all but those that are plainly wrong.
Chosen on the ends of M3's training parts."""


class Ensemble(NamedTuple):
    """One series' members, averaged. `Member` describes the fields."""

    fitted: Array
    forecast: Array
    spread: Array
    """The standard deviation of each forecast's error: the members' own, joined to their disagreement."""
    responses: Array
    """How much of a one-step error is still there at each lead, from 1 at the first."""
    weights: dict[str, float]
    growth: float
    seasonal_size: float
    demand: Demand | None
    swings: float = 0.0
    """The share of the one-step errors' variance that earlier errors foretell."""


def fit(block: Sequence[Cleaned]) -> list[Member]:
    """Every member's fit of some series that share a layout."""
    layout = block[0].layout
    values, ignored = np.array([each.values for each in block]), np.array([each.ignored for each in block])
    suited = (model for model in MODELS if model.kind is layout.kind)
    return [member for model in suited for member in model.fit(values, ignored, layout)]


def combine(members: Sequence[Member], layout: Layout) -> list[Ensemble]:
    """For each series, the members' mean, weighted by tempered likelihood."""
    sharpness = min(_SHARPNESS * layout.rows**0.5, _MOST_SHARPNESS)
    scores = np.column_stack([each.score for each in members])
    weights = softmax(sharpness * scores + np.log([each.prior for each in members]))

    def mean(values: Iterable[Array]) -> Array:
        # Term by term, since the order of numpy's own sum would depend on the shapes.
        return np.asarray(sum(each * weight[:, None] for each, weight in zip(values, weights.T, strict=True)))

    forecasts = [np.maximum(each.forecast, 0) if layout.positive else each.forecast for each in members]
    forecast = mean(forecasts)
    disagreement = mean(np.abs(each - forecast) for each in forecasts)
    spread = np.hypot(mean(np.sqrt(each.variance) for each in members), disagreement)
    fitted, widening = mean(each.fitted for each in members), mean(each.widening for each in members)
    responses = np.sqrt(np.diff(np.maximum.accumulate(widening, axis=1), axis=1, prepend=0))
    growth, seasonal_size = mean(np.column_stack([each.growth, each.seasonal_size]) for each in members).T
    names, demand = [each.name for each in members], members[0].demand
    return [
        Ensemble(
            fitted[at],
            forecast[at],
            spread[at],
            responses[at],
            dict(zip(names, own, strict=True)),
            growth[at],
            seasonal_size[at],
            demand[at] if demand else None,
        )
        for at, own in enumerate(weights.tolist())
    ]
