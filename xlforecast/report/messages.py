"""What a run tells the user as it goes, a line at a time."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress

from xlforecast.core.errors import InputError
from xlforecast.core.notes import counted
from xlforecast.dated.forecasts import DatedForecast, Request
from xlforecast.dated.histories import History
from xlforecast.dated.notes import DataNote
from xlforecast.parsing.short_names import short_names
from xlforecast.reading.files.sheet import some
from xlforecast.report.file_run import FileRun
from xlforecast.report.names import printable

Say = Callable[[str], None]

_MOST_NAMED = 3


def say_steps(series: Sequence[History | InputError], request: Request, say: Say) -> None:
    """The step, season and horizon."""
    kinds: Counter[tuple[str, int, int]] = Counter()
    for each in series:
        with suppress(InputError):  # A missing driver is reported with the series' outcome.
            if isinstance(each, History):
                kinds[each.step.unit, request.season(each.step), request.horizon_of(each)] += 1
    for (unit, season, horizon), count in kinds.most_common():
        which = f" ({count:,} series)" if len(kinds) > 1 else ""
        cycle = f"a season of {season:,}" if season > 1 else "no season"
        say(f"Step: {unit}s, with {cycle}{which}. Forecasting {counted(horizon, unit)}.")


def _say_some(heading: str, problems: Sequence[tuple[str, str]], say: Say) -> None:
    """The first few problems, each once for all the series that have it."""
    shared: dict[str, list[str]] = {}
    for name, problem in problems:
        shared.setdefault(problem, []).append(name)
    groups = list(shared.items())
    for problem, names in groups[:_MOST_NAMED]:
        listed = some((f'"{name}"' for name in names), len(names), _MOST_NAMED)
        say(printable(f"{heading}: {listed}: {problem}"))
    if rest := {name for _, names in groups[_MOST_NAMED:] for name in names}:
        say(f"{heading}: others in {len(rest):,} series; see the Note column.")


def say_doubts(outcomes: Sequence[DatedForecast | InputError], names: Sequence[str], say: Say) -> None:
    """A lone series' notes, or the first few failures and doubts among many."""
    if len(outcomes) == 1 and isinstance(outcomes[0], DatedForecast):
        for heading, doubts in (("Note", False), ("Doubt", True)):
            for text in outcomes[0].said(doubts):
                say(f"{heading}: {text}")
        return
    named = list(zip(short_names(names), outcomes, strict=True))
    _say_some(
        "Not forecast", [(name, str(each)) for name, each in named if isinstance(each, InputError)], say
    )
    noted = [(name, each) for name, each in named if isinstance(each, DatedForecast) and each.notes]
    _say_some("Doubt", [(name, doubt) for name, each in noted for doubt in each.said(doubts=True)], say)
    kinds = ({note.kind for note in each.history.notes if not note.is_doubt} for _, each in noted)
    if count := sum(bool(each - {DataNote.ROLLED_UP}) for each in kinds):
        say(f"Values were joined or filled in {count:,} series; see the Note column.")


def say_carried(run: FileRun, say: Say) -> None:
    """What was carried on from an earlier workbook, and any adjustments that need mending."""
    if not (previous := run.previous):
        return
    carried = (
        f"{counted(len(previous.adjustments), 'adjustment')} and {counted(len(previous.records), 'run')}"
    )
    say(printable(f"Carried on {carried} from {previous.name}."))
    faults = Counter(scope.status for scope in run.record.plan.scopes if scope.status.is_fault)
    for status, count in faults.items():
        say(f"{counted(count, 'adjustment')} kept but not applied. {status.value[2:]}.")
