"""Joins the members into one forecast, with the spread of its errors."""

from typing import NamedTuple

import numpy as np

from xlforecast.core.arrays import Array, Mask
from xlforecast.core.auto.findings import Direction, Pattern
from xlforecast.core.auto.members import fit_members
from xlforecast.core.auto.structural import shares

_SHARPNESS, _MOST_SHARPNESS = 2.0, 8.0
"""A member's weight falls as a power of the size of its errors: 2√n, up to 8. Full trust in the likelihood
would be the power n, and would choose one member; this keeps all but those that are plainly wrong."""


class Blend(NamedTuple):
    """One series' results."""

    fitted: Array
    forecast: Array
    spread: Array
    """The standard deviation of each forecast's error, as the members see it."""
    widening: Array
    weights: dict[str, float]
    growth: float
    swing: float

    def pattern(self, period: int) -> Pattern:
        """The parts that stand out from the noise."""
        noise, direction = self.spread[0] + 1e-12, Direction.RISING if self.growth > 0 else Direction.FALLING
        trended = abs(self.growth) * min(max(period, 4), 24) > noise / 2
        return Pattern(direction if trended else Direction.FLAT, bool(self.swing > noise / 4))


def blend(block: Array, ignored: Mask, period: int, horizon: int, positive: bool) -> list[Blend]:
    """Forecast series of one length, one in each row of `block`."""
    members, fit, early, swing = fit_members(block, ignored, period, horizon, positive)
    sharpness = min(_SHARPNESS * block.shape[1] ** 0.5, _MOST_SHARPNESS)
    weights = shares(sharpness * fit.score + np.log([member.prior for member in members]))

    def mean(values: Array) -> Array:
        # Term by term, since the order of numpy's own sum would depend on the shapes.
        terms = values * weights[:, :, None]
        return np.asarray(sum(terms[:, at] for at in range(len(members))))

    forecasts = np.maximum(fit.forecast, 0) if positive else fit.forecast
    forecast = mean(forecasts)
    spread = np.hypot(mean(np.sqrt(fit.variance)), mean(np.abs(forecasts - forecast[:, None])))
    fitted = np.concatenate([early, mean(fit.fitted)], axis=1)
    growth, swing = mean(fit.growth[:, :, None])[:, 0], np.maximum(swing, mean(fit.swing[:, :, None])[:, 0])
    names, widening = [member.name for member in members], mean(fit.widening)
    return [
        Blend(
            fitted[at],
            forecast[at],
            spread[at],
            widening[at],
            dict(zip(names, each, strict=True)),
            growth[at],
            swing[at],
        )
        for at, each in enumerate(weights.tolist())
    ]
