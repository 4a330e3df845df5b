"""What the program chose, and its quality statistics, in plain words."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlforecast.core.notes import by_period
from xlforecast.core.x13.spec import Spec

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_OUTLIER = re.compile(r"AutoOutlier\$(AO|LS)(\d+)\.(\w+)")
_OUTLIERS = {
    "AO": ("One-off value", "It stays in Adjusted and Irregular, and does not bend the season"),
    "LS": ("Level shift", "It stays in Adjusted and Trend, and does not bend the season"),
}
_M_STATISTICS = (
    "Noise in the changes over three months",
    "Noise in the variation about the trend",
    "Noise beside the trend's movement",
    "Pattern left in the noise",
    "Time that the trend takes to outweigh the noise",
    "Noise beside the season's change from year to year",
    "Moving beside stable seasonality",
    "Size of the season's changes",
    "Steady drift in the season",
    "Size of the season's changes in recent years",
    "Steady drift in the season in recent years",
)
_SIGNIFICANT = 0.01


class Finding(NamedTuple):
    """One choice or statistic, and what it means."""

    label: str
    value: float | str
    meaning: str = ""


def is_logged(diagnostics: Mapping[str, str]) -> bool:
    """Whether the program worked on logarithms, which makes the parts multiply."""
    return diagnostics.get("aictrans") == "Log(y)"


def _choices(spec: Spec, found: Mapping[str, str]) -> Iterator[Finding]:
    program = f"X-13ARIMA-SEATS {found['version']}, build {found['build']}"
    yield Finding("Method", "X-11" if spec.method == "x11" else "SEATS", program)
    if is_logged(found):
        yield Finding("Transform", "logarithms", "Actual is Trend × Seasonal × Irregular")
    else:
        yield Finding("Transform", "none", "Actual is Trend + Seasonal + Irregular")
    yield Finding("ARIMA model", found["arimamdl"], "It extends the series, to steady the latest figures")
    if spec.search_failure:
        yield Finding("Model search", spec.search_failure, "The program's default model was used instead")
    if found.get("seatsmdl", found["arimamdl"]) != found["arimamdl"]:
        yield Finding("SEATS model", found["seatsmdl"], "The nearest model that splits into parts")
    if "sfmsr" in found:
        yield Finding("Seasonal filter", found["sfmsr"], "The moving average of each season over the years")
    if "finaltrendma" in found:
        yield Finding("Trend filter", float(found["finaltrendma"]), "Terms in Henderson's moving average")


def _calendar(found: Mapping[str, str], untested: str) -> Iterator[Finding]:
    trading, easter = found.get("aictest.td", "no") != "no", found.get("aictest.e", "no") != "no"
    days = found.get("aictest.e.window", "")
    effects = (
        ("Trading day", trading, "The mix of weekdays in a period matters"),
        (
            "Easter",
            easter,
            "The day before Easter matters" if days == "1" else f"Its {days} days' run-up matters",
        ),
    )
    for label, matters, meaning in effects:
        if untested:
            yield Finding(label, "not tested", untested)
        elif matters:
            yield Finding(label, "yes", f"{meaning}, and its effect is in Seasonal")
        else:
            yield Finding(label, "no", "Tested, and not needed")


def _when(spec: Spec, row: int) -> str:
    year, season = divmod(spec.first + row, spec.period)
    if not spec.dated or spec.period not in (4, 12):
        return by_period(row)
    return f"{by_period(row)} ({_MONTHS[season] if spec.period == 12 else f'Q{season + 1}'} {year})"


def _outliers(spec: Spec, found: Mapping[str, str]) -> Iterator[Finding]:
    outliers = []
    for kind, year, season in (match.groups() for key in found if (match := _OUTLIER.fullmatch(key))):
        within = _MONTHS.index(season) if season in _MONTHS else int(season) - 1
        outliers.append((int(year) * spec.period + within - spec.first, kind))
    yield Finding("Outliers", float(len(outliers)))
    for row, kind in sorted(outliers):
        label, meaning = _OUTLIERS[kind]
        yield Finding(label, _when(spec, row), meaning)


def _quality(found: Mapping[str, str]) -> Iterator[Finding]:
    tests = (
        ("qsorievadj", "Season in the data", "There is a clear season", "None: adjusting may do harm"),
        ("qssadjevadj", "Season left in Adjusted", "Some is left: use Adjusted with care", "None is left"),
    )
    for key, label, seasonal, not_seasonal in tests:
        if result := found.get(key) or found.get(key.removesuffix("evadj")):
            p = float(result.split()[-1])
            yield Finding(f"{label} (QS test's p)", p, seasonal if p < _SIGNIFICANT else not_seasonal)
    if "f3.q" in found:
        q = float(found["f3.q"])
        verdict = "Acceptable" if q < 1 else "Poor: use Adjusted with care"
        yield Finding("Overall quality (Q)", q, f"{verdict}. Q and each M run from 0 to 3, and pass below 1")
    for number, meaning in enumerate(_M_STATISTICS, 1):
        if m := found.get(f"f3.m{number:02}"):
            yield Finding(f"M{number}", float(m), f"{meaning}: {'passes' if float(m) < 1 else 'too high'}")


def findings(spec: Spec, found: Mapping[str, str], untested: str) -> tuple[Finding, ...]:
    """`untested` says why calendar effects were not looked for."""
    return (
        *_choices(spec, found),
        *_calendar(found, untested),
        *_outliers(spec, found),
        *_quality(found),
    )
