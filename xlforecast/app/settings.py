"""The page's settings, which are text as typed, as the reader's and the run's options."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from xlforecast.core.errors import UserError
from xlforecast.core.option_names import Option
from xlforecast.dated.forecasts import Span
from xlforecast.dated.holidays import Holidays
from xlforecast.dated.options import read_holidays, read_ignore
from xlforecast.parsing.dates import AmbiguousDates
from xlforecast.planning.options import RunOptions
from xlforecast.reading import ReadOptions
from xlforecast.reading.events import all_holidays

Settings = Mapping[str, str | bool]
"""By the option's name. One that is left to the data is absent."""

_NUMBERS = ("horizon", "period", "level", "year_starts", "service")
_COUNTS = ("horizon", "period")
"""In these a comma marks thousands. In the others it is the decimal mark."""


def _number(name: str, text: str) -> float:
    try:
        number = float(text.strip().removesuffix("%").replace(",", "" if name in _COUNTS else "."))
    except ValueError:
        raise UserError(f'{Option(name)} is "{text[:40]}": enter a number') from None
    return int(number) if number.is_integer() else number


def with_lead_time(options: Mapping[str, Any]) -> dict[str, Any]:
    """Some options with their lead time as a number for the run, or else as a column for the reader."""
    given = dict(options)
    if (text := given.pop("lead_time", None)) is None:
        return given
    if re.fullmatch(r"-?\d*[.,]?\d+", str(text).strip()):
        return given | {"lead_time": _number("lead_time", str(text))}
    return given | {"lead_time_column": text}


def _given(kind: type, settings: Settings) -> dict[str, Any]:
    """The settings that are fields of a class of options."""
    settings = with_lead_time(settings)
    given = {each.name: settings[each.name] for each in fields(kind) if each.name in settings}
    return {name: _number(name, str(text)) if name in _NUMBERS else text for name, text in given.items()}


def read_spans(texts: Sequence[str]) -> tuple[Span, ...]:
    """The stretches to ignore, each typed as FROM..TO."""
    try:
        return read_ignore([texts]) if any(texts) else ()
    except AmbiguousDates as error:
        problem = f"{Option('ignore')} {error.problem}"
        raise UserError(f"{problem}: write the year first, as in 2024-01-31") from None


def read_options(settings: Settings) -> ReadOptions:
    """How to read the file."""
    return ReadOptions(**_given(ReadOptions, settings))


def run_options(settings: Settings, events: Holidays | None, workers: int) -> RunOptions:
    """What to forecast. `events` are those in the user's own file."""
    regions = [read_holidays([[settings["holidays"]]])] if "holidays" in settings else []
    holidays = all_holidays([*regions, *([events] if events else [])])
    given = _given(RunOptions, settings)
    given |= {"holidays": holidays, "ignore": read_spans(given.get("ignore", "").split(";"))}
    return replace(RunOptions(**given), workers=workers)
