"""What the automatic forecast did, in plain words."""

from collections.abc import Sequence

from xlforecast.core.arrays import Array
from xlforecast.core.auto.blend import Blend
from xlforecast.core.auto.effects import Effects
from xlforecast.core.auto.findings import Direction, Effect, Role
from xlforecast.core.auto.members import holds_season
from xlforecast.core.auto.preparation import Prepared
from xlforecast.core.notes import ModelNote, Note, sentences

Parameters = dict[str, float | str]

FEW = 7
"""Fewer values than this are too few to trust."""
_RECENT = 12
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
    """Such as "Christmas Day", "Temperature of 35, not 20" or "A 10% higher Price"."""
    value, base, rise = effect.contrast
    if rise is not None:
        return f"A {rise:.0%} higher {effect.name}"
    if value is None:
        return effect.name
    return f"{effect.name} of {value:g}" if base is None else f"{effect.name} of {value:.4g}, not {base:.4g}"


def too_few(count: int) -> list[Note]:
    """The doubt about a very short series, if this is one."""
    return [Note(ModelNote.FEW_VALUES, count=count, is_doubt=True)] if count < FEW else []


def note(notes: Sequence[Note]) -> Parameters:
    """The Note parameter, if there is anything to say."""
    return {"Note": "; ".join(sentences(notes))} if notes else {}


def last_value(known: Array, period: int) -> tuple[str, Parameters]:
    """The method's name and parameters for one or two values, or a series that never changes."""
    if known.any() and known.size < 3:
        method, how = (
            "Last value",
            "There are too few values to show a pattern, so the last is carried forward",
        )
    else:
        method, how = (
            "Constant" if known.any() else "All zeros",
            "The data never change, so neither does this",
        )
    return method, {"How": how, "Season length": period}


def zeros_left_out(count: int, closed: int) -> Parameters:
    """What became of the rows that are bound to be 0."""
    if closed:
        return {"Zeros": f"{closed:,} of the periods in each season have always been 0, and stay so"}
    return {"Zeros": f"The {count:,} zeros at the start were left out"}


def set_aside(series: Array, rows: list[int], period: int = 1) -> list[Note]:
    """The notes on the outliers in these rows. Only a recent one could change a decision."""
    recent = series.size - max(period, _RECENT)
    return [Note(ModelNote.OUTLIER, row, float(series[row]), is_doubt=row >= recent) for row in rows]


def doubts(prepared: Prepared, series: Array, effects: Effects | None, week: int) -> list[Note]:
    """What a user should know about the smoothing of a series, which is given with its effects.

    `week` is the rows in a week if each time of day is modelled apart, and otherwise 0.
    """
    notes, breaks, period = too_few(int((series == series).sum())), prepared.breaks, prepared.period
    if series.size < 2 * week:
        notes.append(Note(ModelNote.SEASON_UNCERTAIN, count=week, is_doubt=True))
    elif period > 1 and series.size < 2 * period and not week:
        held = holds_season(series.size, period) or (effects and {Role.YEAR, Role.COMMON} & {*effects.roles})
        kind = ModelNote.SEASON_UNCERTAIN if held else ModelNote.SEASON_LEFT_OUT
        notes.append(Note(kind, count=period, is_doubt=True))
    for start, stop, depth in sorted([*breaks.shocks, *(effects.shocks if effects else ())]):
        is_recent = series.size - stop < max(period // 2, _RECENT // 2)
        notes.append(
            Note(
                ModelNote.SHOCK,
                start,
                until=stop - 1,
                detail="dip" if depth < 0 else "surge",
                is_doubt=is_recent,
            )
        )
    notes += set_aside(series, [row for row in breaks.outliers if row < series.size - 1], period)
    if series.size - 1 in breaks.outliers:
        notes.append(Note(ModelNote.LAST_OUTLIER, series.size - 1, float(series[-1]), is_doubt=True))
    if breaks.shifts:
        ago = series.size - max(breaks.shifts)
        notes.append(
            Note(ModelNote.SHIFT, max(breaks.shifts), count=ago, is_doubt=ago <= max(period, _RECENT))
        )
    return notes


def with_effects(method: str, parameters: Parameters, roles: Sequence[Role]) -> tuple[str, Parameters]:
    """The method's name and parameters, with the kinds of effect that were found."""
    if not roles:
        return method, parameters
    *first, last = (_ROLES[role] for role in roles)
    found = f"{', '.join(first)} and {last}" if first else last
    season: Parameters = {"Season": "found and used"} if Role.YEAR in roles else {}
    return f"{method}, with {found}", parameters | season | {"Also allowed for": found}


def blended(blend: Blend, period: int) -> tuple[str, Parameters]:
    """The method's name and parameters for a blend. A part is named if it stands out from the noise."""
    trend, seasonal, _ = blend.pattern(period)
    trended = trend is not Direction.FLAT
    parts = " and ".join(part for part, there in (("trend", trended), ("season", seasonal)) if there)
    parameters: Parameters = {
        "How": "A weighted average of exponential smoothing and Theta models; better fits count for more",
        "Season length": period,
        "Season": "found and used" if seasonal else "little or none",
        "Trend": DIRECTIONS[trend],
    }
    parameters |= {f"Weight of {name}": weight for name, weight in blend.weights.items()}
    return f"Smoothed {parts or 'level'}", parameters
