"""Where the year will land: a sentence for the first page, and a sheet of groups and series."""

import math
from collections.abc import Callable

import numpy as np

from xlforecast.core.errors import InputError
from xlforecast.core.notes import counted
from xlforecast.core.option_names import name_options
from xlforecast.dated.forecasts import Span
from xlforecast.dated.steps import DAY, MonthStep, months_of
from xlforecast.parsing.numbering import YEARS
from xlforecast.planning.budget import Budgeted
from xlforecast.planning.groups import Group
from xlforecast.planning.landing import Landing
from xlforecast.planning.series import Series
from xlforecast.report.workbook.names import LANDING, PLAN
from xlforecast.report.workbook.number_formats import table_figures
from xlforecast.report.workbook.period_labels import PeriodLabels
from xlforecast.report.workbook.report import Report
from xlforecast.report.workbook.tables import text_column
from xlforecast.sheets import Book, Column

_MONTHS = PeriodLabels(MonthStep())


def _months(span: Span) -> np.ndarray:
    """The span's months. A retail year starts and ends within a week of a month's edge."""
    first, last = months_of(np.array(span) + np.array([10, -10]) * DAY).tolist()
    return _MONTHS.step.times(np.arange(first, last + 1))


def span_name(span: Span) -> str:
    """Such as "2026", "Mar 2026", or "FY26" for a financial year that ends in 2026."""
    words = _MONTHS.span(months := _months(span))
    return f"FY{words[-2:]}" if months.size == 12 and " " in words else words


def _in_brief(report: Report, size: float) -> Callable[[float], str]:
    """Millions and billions as 15.20M, unless an amount would round to nothing."""
    plain = report.main.figures([size]).words
    unit, mark = (1e9, "B") if size >= 1e9 else (1e6, "M")
    return lambda amount: (
        f"{amount / unit:,.2f}{mark}" if size >= unit and abs(amount) >= unit / 100 else plain(amount)
    )


def _chance(chance: float) -> str:
    percent = round(100 * chance)
    if percent in (0, 100):
        return "under a 1%" if percent == 0 else "over a 99%"
    return f"about {'an' if percent in (8, 11, 18, *range(80, 90)) else 'a'} {percent}%"


def _remarks(
    outlook: Budgeted, subject: Series | Group, words: Callable[[float], str], in_table: bool = False
) -> list[str]:
    """What its landing leaves out, and where its budget does not line up with it."""
    series, (unbudgeted, partial, unmatched) = outlook.series_of(subject), outlook.coverage(subject)
    if in_table and math.isnan(outlook.against_budget(subject).target):
        unbudgeted = 0  # Its blank cell says so.
    own, is_group = outlook.parts[series[0]], isinstance(subject, Group)
    history = own.forecast.history
    weeks = round(own.known + own.weights.sum())
    is_weeks = history.step.unit == "week" and not (outlook.is_rolled_up or history.is_level)
    is_odd = weeks == 53 or _months(outlook.span).size == 1
    failed = sum(each in outlook.run.failures for each in subject.series) if isinstance(subject, Group) else 0
    whose = f"{unbudgeted:,} series {'has' if unbudgeted == 1 else 'have'}" if is_group else "It has"
    remarks = [
        *([] if history.is_level else outlook.remarks(series)),
        f"That is the {weeks} weeks dated in it" * (is_weeks and is_odd and not outlook.splits_weeks),
        "A week that is partly in it counts by its days" * (is_weeks and outlook.splits_weeks),
        f"{whose} no budget" * bool(unbudgeted),
        f"Some months are blank in {counted(partial, 'line')} of the budget" * bool(partial),
        f"{words(unmatched)} of the budget is for lines with no actuals" * bool(unmatched),
        f"It leaves out {failed:,} series with no forecast" * bool(failed),
    ]
    return [f"{each}." for each in remarks if each]


def _sentence(report: Report, outlook: Budgeted, subject: Series | Group | None) -> str:
    run = report.run
    name = span_name(outlook.span) + f", {report.main.title}" * (
        report.several and not (run.total or subject)
    )
    subject = subject or (run.groups[0] if run.total else run.ranked[0])
    parts = [outlook.parts[each] for each in outlook.series_of(subject)]
    found = outlook.against_budget(subject)
    words = _in_brief(report, abs(found.landing))
    lower, upper = words(found.lower), words(found.upper)
    spread = f"({lower[:-1] if lower[-1] == upper[-1] and lower[-1] in 'MB' else lower} to {upper})"
    steps = f"{words(found.actual)} so far + {words(found.remaining)} forecast ="
    said = f"{name}: {'an average of' if parts[0].forecast.history.is_level else steps}"
    is_over = not any(each.weights.any() for each in parts)
    said = f"{name} came to {words(found.landing)}" if is_over else f"{said} {words(found.landing)} {spread}"
    if not math.isnan(gap := found.landing - found.target):
        said += f", {words(abs(gap))} {'under' if gap < 0 else 'over'} budget"
        said += f"; {_chance(found.chance)} chance of reaching it" * (not is_over)
    return " ".join([f"{said}.", *_remarks(outlook, subject, words)])


def landing_sentences(report: Report, subject: Series | Group | None = None) -> list[str]:
    """A sentence for the year, and for any shorter span that has a budget. By default, the first page's."""
    if isinstance(outlooks := report.run.outlooks, InputError):
        return [f"The year's landing cannot be given: {name_options(str(outlooks))}."]
    said = [_sentence(report, each, subject) for each in outlooks]
    if not (budget := report.dataset.budget):
        return said
    span = next((each.span for each in outlooks if each.budget), None)
    if not span and budget.numbering not in (None, YEARS):
        said[0] += " The budget's periods have no year: write them as Q1 FY26 or Jan 2026."
    elif not span:
        said[0] += f" The budget covers no whole month of {span_name(outlooks[0].span)}."
    elif budget.numbering != YEARS and not np.ptp(budget.times):
        dates = "no date" if budget.numbering else "just one date"
        said[-1] += f" The budget has {dates}, so it is taken to be for {span_name(span)}."
    for doubt in budget.doubts if span else ():
        said[-1] += f" In the budget, {name_options(doubt.detail)}."
    return said


def add_landing(book: Book, report: Report) -> None:
    """With several series: the total, the groups and each series."""
    run = report.run
    if isinstance(run.outlooks, InputError) or not (run.outlook and report.several):
        return
    outlook = next((each for each in run.outlooks if each.budget), run.outlook)
    subjects: list[Group | Series] = [*run.subtotals, *run.forecasts]
    table = np.array([outlook.against_budget(each) for each in subjects])
    found = dict(zip(Landing._fields, table.T, strict=True))
    amount = table_figures(found["landing"].tolist(), table[:, :-1], report.are_percent)
    figures = {"So far": found["actual"], "Forecast": found["remaining"]}
    figures |= {name.capitalize(): found[name] for name in ("landing", "lower", "upper")}
    if outlook.budget:
        figures |= {"Budget": found["target"], "Over budget": found["landing"] - found["target"]}
    levels = [each.column or "Total" if isinstance(each, Group) else "Series" for each in subjects]
    columns = [text_column("Level", levels), text_column("Name", [str(each.name) for each in subjects])]
    for title, cells in figures.items():
        shown = amount.signed if title == "Over budget" else amount.format
        columns.append(Column(title, cells.tolist(), format=shown, width=amount.width + 2))
    if outlook.budget:
        columns.append(Column("Chance of reaching it", found["chance"].tolist(), format="0%", width=13))
    notes = [" ".join(_remarks(outlook, each, amount.words, in_table=True)) for each in subjects]
    columns += [text_column("Note", notes, most=80)] * any(notes)
    months = _months(outlook.span)
    subtitle = (
        f"{_MONTHS.words(months[0])} to {_MONTHS.words(months[-1])}: the actuals so far plus the forecast, "
        f"with its {report.chance} range."
    ) + f" The {PLAN} sheet has the same with your adjustments." * (outlook is run.outlook)
    book.long_sheet(LANDING, f"Where {span_name(outlook.span)} will land", subtitle, columns)
