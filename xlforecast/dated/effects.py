"""What each weekday does, and any effect in plain words."""

import numpy as np

from xlforecast.core.arrays import Mask
from xlforecast.core.auto.findings import Effect, EffectKind
from xlforecast.dated.histories import History
from xlforecast.dated.steps import DAY, WEEK, WEEKDAY_NAMES, weekdays_of


def weekday_effects(history: History, mended: Mask) -> tuple[Effect, ...]:
    """Each weekday's mean beside the average day's, over the latest year, in daily or finer data."""
    first, second = history.step.times(np.arange(history.end - 2, history.end))
    if history.numbering or second - first > 4 * DAY:
        return ()
    times = history.times
    kept = ~mended & (times > times[-1] - 52 * WEEK)
    weekdays, values = weekdays_of(times[kept]), history.values[kept]
    if not values.size or np.ptp(times[kept]) < 13 * DAY or (seen := np.unique(weekdays)).size < 2:
        return ()
    means = np.bincount(weekdays, values)[seen] / np.bincount(weekdays)[seen]
    is_share = bool(values.min() >= 0 and means.any())
    sizes = means / means.mean() - 1 if is_share else means - means.mean()
    return tuple(
        Effect(EffectKind.WEEKDAY, WEEKDAY_NAMES[day], size, is_share)
        for day, size in zip(seen, sizes.tolist(), strict=True)
    )


def size_text(effect: Effect) -> str:
    """Such as "-62%", "+1.5%", or an amount such as "+1,250"."""
    size = 100 * effect.size if effect.is_share else effect.size
    if abs(size) < (0.05 if effect.is_share else 1e-300):
        return "0%" if effect.is_share else "0"
    shown = (
        f"{size:+,.0f}"
        if abs(size) >= (9.95 if effect.is_share else 100)
        else f"{size:+.1f}"
        if effect.is_share
        else f"{size:+.3g}"
    )
    return f"{shown}%" if effect.is_share else shown
