"""The Why sheet: what drives the forecast, in plain words."""

import numpy as np

from xlforecast.core.auto.findings import Effect, EffectKind
from xlforecast.core.auto.wording import DIRECTIONS, effect_label
from xlforecast.core.notes import ModelNote
from xlforecast.dated.effects import size_text
from xlforecast.planning.seasons import is_seasonal
from xlforecast.report.workbook.charts import ChartData
from xlforecast.report.workbook.doubts import each_once
from xlforecast.report.workbook.names import FORECASTS, SUMMARY
from xlforecast.report.workbook.number_formats import PERCENT, short
from xlforecast.report.workbook.report import Report, ReportedSeries
from xlforecast.report.workbook.seasons import SeasonalPattern, seasonal_patterns
from xlforecast.report.workbook.tables import change
from xlforecast.sheets import Bars, Book, Column, Line

WHY = "Why"

_MOST_EFFECTS = 16
_LEAST_SHARE = 0.0005
"""A smaller effect would be shown as 0%."""
_MINUS = str.maketrans("-", "\N{MINUS SIGN}")
"""A line may break after a hyphen, but not after a minus sign."""


def _direction(series: ReportedSeries) -> str:
    return DIRECTIONS[series.first.pattern.trend]


def _latest_change(series: ReportedSeries) -> str:
    """How the latest year, or as long as the forecast is compared over, stands against the one before."""
    lag = int(series.comparison.edges[0])
    if series.actual.size < 2 * lag:
        return ""
    before, latest = series.actual[-2 * lag :].reshape(2, lag).mean(axis=1).tolist()
    span = series.labels.stretch(lag)
    if series.is_level or np.isnan(ratio := change(latest, before)):
        words = series.figures([latest, before]).words
        return f" The last {span} averaged {words(latest)}, against {words(before)} in the {span} before."
    move = f"{PERCENT.words(abs(ratio))} {'more' if ratio > 0 else 'less'}"
    return f" The last {span} came to {move} than the {span} before."


def _trend(report: Report) -> str:
    if not report.total:
        return f"{_direction(report.main).capitalize()}.{_latest_change(report.main)}"
    sizes: dict[str, list[float]] = {}
    for each in report.current:
        sizes.setdefault(_direction(each), []).append(each.size)
    whole = sum(map(sum, sizes.values())) or 1
    parts = (
        f"{way} in {len(some):,} series ({sum(some) / whole:.0%} of the forecast)"
        for way, some in sorted(sizes.items(), key=lambda each: -sum(each[1]))
    )
    words = "; ".join(parts) if len(sizes) > 1 else f"{next(iter(sizes))} in every series"
    return f"{words.capitalize()}.{_latest_change(report.total)}"


def _seasons(series: ReportedSeries, patterns: list[SeasonalPattern]) -> str:
    if patterns:
        return " ".join(f"{each.words}." for each in patterns)
    if not is_seasonal(series) or series.forecast.size < series.first.season or not np.ptp(series.forecast):
        return "Allowed for, but too little history to chart." if is_seasonal(series) else "Little or none."
    ends = series.first.times[[series.forecast.argmax(), series.forecast.argmin()]]
    return "The forecast is highest for {} and lowest for {}.".format(*map(series.labels.words, ends))


def _holidays_and_drivers(series: ReportedSeries) -> tuple[list[Effect], list[Effect]]:
    """Each kind of effect, largest first."""
    effects = sorted(series.effects, key=lambda each: -abs(each.size))
    holidays = [each for each in effects if each.kind is EffectKind.HOLIDAY]
    return holidays, [each for each in effects if each.kind is EffectKind.DRIVER]


def _listed(effects: list[Effect], most: int) -> str:
    """Such as "Christmas Day: -62%. Labor Day: -20%."."""
    felt = [each for each in effects if abs(each.size) >= (_LEAST_SHARE if each.is_share else 1e-300)]
    words = [f"{short(effect_label(each))}: {size_text(each).translate(_MINUS)}." for each in felt[:most]]
    return " ".join(text[0].upper() + text[1:] for text in words) or "No clear effect."


def effect_sentences(series: ReportedSeries) -> list[str]:
    """The largest effects of any holidays, and of any drivers."""
    return [_listed(effects, 5) for effects in _holidays_and_drivers(series) if effects]


def _set_aside(report: Report) -> str:
    """What was done to the listed series, apart from what the first page raises as a doubt."""
    lines = each_once(report.listed, lambda each: each.done, report.several)
    if any(note.is_doubt for each in report.listed for note in each.first.notes):
        lines.append(
            f"{'See also' if lines else 'Nothing, apart from any among'} the doubts on the {SUMMARY} sheet."
        )
    if not report.lists_all:
        lines = lines or ["Nothing in the series below."]
        lines.append(f"For the other series, see Note on the {FORECASTS} sheet.")
    return "\n".join(lines) or "Nothing."


def _causes(report: Report, patterns: list[SeasonalPattern]) -> dict[str, str]:
    series = report.main
    holidays, drivers = _holidays_and_drivers(series)
    words = {"Trend": _trend(report), "Seasons": _seasons(series, patterns)}
    if any(note.kind is ModelNote.BORROWED for each in series.members for note in each.notes):
        words["Seasons"] += " The series partly borrow their patterns from each other."
    if report.request.holidays:
        words["Holidays"] = (
            f"Against an ordinary {series.labels.step.unit}. {_listed(holidays, _MOST_EFFECTS)}"
        )
    if series.first.history.drivers:
        differ = (
            report.total and not drivers and any(_holidays_and_drivers(each)[1] for each in report.listed)
        )
        words["Drivers"] = "See each series below." if differ else _listed(drivers, _MOST_EFFECTS)
    return words | {"Set aside": _set_aside(report)}


def _bars(pattern: SeasonalPattern, data: ChartData) -> Bars:
    title = f"By {pattern.place.lower()}"
    names, sizes = data.keep(title, {pattern.place: pattern.names, "Size": pattern.sizes.tolist()}, "General")
    return Bars(title, pattern.place, "Against average", names, [Line(sizes)], pattern.figures.signed)


def _by_series(report: Report) -> list[Column]:
    def words(series: ReportedSeries) -> str:
        holidays, drivers = _holidays_and_drivers(series)
        effects = (_listed(some, 3) for some in ([] if report.total else holidays, drivers) if some)
        seasons = _seasons(series, seasonal_patterns(series)) if is_seasonal(series) else "No clear season."
        return "\n".join([seasons, *effects])

    has_effects = report.dataset.drivers or (report.request.holidays and not report.total)
    title = "Seasons and effects" if has_effects else "Seasons"
    return [
        Column(report.key_title, [each.title for each in report.listed], span=2, wrap=True),
        Column("Trend", [_direction(each).capitalize() for each in report.listed]),
        Column(title, list(map(words, report.listed)), wrap=True),
    ]


def add_effects(book: Book, report: Report, data: ChartData) -> None:
    """The sheet for the first page's series, with a line for each of the others."""
    whose, patterns = f"{report.main.title}. " * report.several, seasonal_patterns(report.main)
    subtitle = f"{whose}Like any forecast, it assumes that these patterns go on."
    page = book.sheet(WHY, "What drives the forecast", subtitle, [11, 17, 14, 58]).main
    page.notes(_causes(report, patterns), span=1)
    for pattern in patterns:
        page.chart(_bars(pattern, data), rows=12)
    if report.several:
        page.table(_by_series(report))
    if reading := [*report.dataset.remarks, *report.done]:
        page.heading("How the file was read")
        page.note("\n".join(f"{short(text, 400).removesuffix('.')}." for text in reading))
