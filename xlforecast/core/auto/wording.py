"""What the automatic forecast did, in plain words."""

from collections.abc import Sequence

from xlforecast.core.arrays import known_values
from xlforecast.core.auto.ensemble import Ensemble
from xlforecast.core.auto.findings import Direction, Effect, Pattern, Role
from xlforecast.core.auto.masking import Masked
from xlforecast.core.auto.models.interface import SeriesKind
from xlforecast.core.notes import Note, sentences

Parameters = dict[str, float | str]

_HOW = {
    SeriesKind.REGULAR: (
        "A weighted average of exponential smoothing and Theta models; better fits count for more"
    ),
    SeriesKind.ERRATIC: "The recent level, since the history is too erratic to show a trend",
    SeriesKind.INTRADAY: (
        "Each time of day is smoothed as a daily series, and the latest errors are carried forward"
    ),
    SeriesKind.INTERMITTENT: (
        "Many periods are 0, so this is the average demand per period: its chance times its size"
    ),
}
_CLEAR_SWINGS = 0.1
"""Swings are named if they foretell this share of the errors' variance."""
DIRECTIONS = {Direction.FLAT: "little or none", Direction.RISING: "rising", Direction.FALLING: "falling"}
_ROLES = {
    Role.WEEK: "weekdays",
    Role.MONTH: "days of the month",
    Role.YEAR: "yearly pattern",
    Role.CALENDAR: "trading days",
    Role.EVENT: "holidays",
    Role.DRIVER: "drivers",
    Role.COMMON: "other series",
}


def effect_label(effect: Effect) -> str:
    """Such as "Christmas Day", "With Promo", "Temperature at 35 instead of 20" or "A 10% higher Price"."""
    value, base, rise = effect.contrast
    if rise is not None:
        return f"A {rise:.0%} higher {effect.name}"
    if value is None:
        return effect.name
    if base is None:
        return f"{effect.name} of {value:g}"
    return (
        f"With {effect.name}"
        if (value, base) == (1, 0)
        else f"{effect.name} at {value:.4g} instead of {base:.4g}"
    )


def borrowed(pattern: bool, trend: bool) -> str:
    """What a series took from the others in its table, if anything."""
    return " and ".join(["the calendar's pattern"] * pattern + ["the trend"] * trend)


def _model(masked: Masked, kind: SeriesKind, ensemble: Ensemble, pattern: Pattern) -> tuple[str, Parameters]:
    if kind is SeriesKind.TRIVIAL:
        known = known_values(masked.values)
        method, how = (
            "Constant" if known.any() else "All zeros",
            "The data never change, so neither does this",
        )
        if masked.has_stopped:
            method, how = "Stopped", "It has been 0 for a long time, and is taken to stay so"
        elif known.any() and known.size < 3:
            method, how = (
                "Last value",
                "There are too few values to show a pattern, so the last is carried forward",
            )
        return method, {"How": how, "Season length": masked.period}
    parameters: Parameters = {"How": _HOW[kind], "Season length": masked.period}
    if demand := ensemble.demand:
        return "Intermittent demand", parameters | {
            "Chance of a demand": demand.chance,
            "Size of a demand": demand.size,
        }
    parameters["Season"] = "found and used" if pattern.seasonal else "little or none"
    parameters["Trend"] = DIRECTIONS[pattern.trend]
    if ensemble.swings > _CLEAR_SWINGS:
        parameters["Swings"] = "The last two weeks' errors foretell part of the next, and are carried forward"
    parameters |= {f"Weight of {name}": weight for name, weight in ensemble.weights.items()}
    parts = ["trend"] * (pattern.trend is not Direction.FLAT) + ["season"] * pattern.has_smoothed_season
    return f"Smoothed {' and '.join(parts) or 'level'}", parameters


def describe(
    masked: Masked, kind: SeriesKind, ensemble: Ensemble, pattern: Pattern, notes: Sequence[Note]
) -> tuple[str, Parameters]:
    """The method's name, and the rows of output "model"."""
    method, parameters = _model(masked, kind, ensemble, pattern)
    if closed := masked.period - masked.open_seasons:
        parameters["Zeros"] = f"{closed:,} of the periods in each season have always been 0, and stay so"
    elif (left_out := masked.rows[0] - masked.first) and not masked.has_stopped:
        parameters["Zeros"] = f"The {left_out:,} zeros at the start were left out"
    if pattern.roles:
        *first, last = (_ROLES[role] for role in pattern.roles)
        parameters["Also allowed for"] = found = f"{', '.join(first)} and {last}" if first else last
        method = f"{method}, with {found}"
    if notes:
        parameters["Note"] = "; ".join(sentences(notes))
    return method, parameters
