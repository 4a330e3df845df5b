"""Where the year will land: a sentence for the first page, and a sheet of groups and series."""

import math
from collections.abc import Callable

import numpy as np

from xlforecast.core.errors import InputError
from xlforecast.core.option_names import name_options
from xlforecast.dated.forecasts import Span
from xlforecast.dated.steps import DAY, MonthStep, months_of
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


def _sentence(report: Report, outlook: Budgeted, subject: Series | Group | None) -> str:
    run = report.run
    whose = f", {report.main.title}" * (report.several and not run.total and not subject)
    subject = subject or (run.groups[0] if run.total else run.ranked[0])
    is_level = run.singles[subject.members[0] if isinstance(subject, Group) else subject].is_level
    is_total = isinstance(subject, Group) and not subject.column
    found = outlook.against_budget(subject)
    words = _in_brief(report, abs(found.landing))
    lower, upper = words(found.lower), words(found.upper)
    spread = f"({lower[:-1] if lower[-1] == upper[-1] and lower[-1] in 'MB' else lower} to {upper})"
    parts = f"{words(found.actual)} so far + {words(found.remaining)} forecast ="
    opening = f"{span_name(outlook.span)}{whose}: {'an average of' if is_level else parts}"
    series = outlook.added(subject.series) if isinstance(subject, Group) else [subject]
    is_over = not any(outlook.parts[each].weights.any() for each in series)
    said = f"{opening} {words(found.landing)} {spread}"
    said = f"{span_name(outlook.span)}{whose} came to {words(found.landing)}" if is_over else said
    if not math.isnan(gap := found.landing - found.target):
        said += f", {words(abs(gap))} {'under' if gap < 0 else 'over'} budget"
        said += f"; {_chance(found.chance)} chance of reaching it" * (not is_over)
    unbudgeted, unmatched = outlook.coverage(subject)
    remarks = [
        *([] if is_level else outlook.remarks(series)),
        f"{unbudgeted:,} series {'has' if unbudgeted == 1 else 'have'} no budget" * bool(unbudgeted),
        f"{words(unmatched)} of the budget is for lines with no actuals" * bool(unmatched),
        f"It leaves out {len(run.failures):,} series with no forecast" * bool(run.failures and is_total),
    ]
    return " ".join(f"{each}." for each in (said, *remarks) if each)


def landing_sentences(report: Report, subject: Series | Group | None = None) -> list[str]:
    """A sentence for the year, and for any shorter span that has a budget. By default, the first page's."""
    if isinstance(outlooks := report.run.outlooks, InputError):
        return [f"The year's landing cannot be given: {name_options(str(outlooks))}."]
    said = [_sentence(report, each, subject) for each in outlooks]
    if report.dataset.budget and not any(each.has_budget for each in outlooks):
        said[0] += f" The budget has no figures for {span_name(outlooks[0].span)}."
    return said


def add_landing(book: Book, report: Report) -> None:
    """With several series: the total, the groups and each series."""
    run = report.run
    if not ((outlook := run.outlook) and report.several):
        return
    subjects: list[Group | Series] = [*run.groups, *run.forecasts]
    table = np.array([outlook.against_budget(each) for each in subjects])
    found = dict(zip(Landing._fields, table.T, strict=True))
    amount = table_figures(found["landing"].tolist(), table[:, :-1], report.are_percent)
    figures = {"So far": found["actual"], "Forecast": found["remaining"]}
    figures |= {name.capitalize(): found[name] for name in ("landing", "lower", "upper")}
    columns = [
        text_column(
            "Level", [each.column or "Total" if isinstance(each, Group) else "Series" for each in subjects]
        ),
        text_column("Name", [str(each.name) for each in subjects]),
        *(
            Column(title, cells.tolist(), format=amount.format, width=amount.width + 2)
            for title, cells in figures.items()
        ),
    ]
    if outlook.has_budget:
        columns += [
            Column("Budget", found["target"].tolist(), format=amount.format, width=amount.width + 2),
            Column(
                "Over budget",
                (found["landing"] - found["target"]).tolist(),
                format=amount.signed,
                width=amount.width + 2,
            ),
            Column("Chance of reaching it", found["chance"].tolist(), format="0%", width=13),
        ]
    months = _months(outlook.span)
    subtitle = (
        f"{_MONTHS.words(months[0])} to {_MONTHS.words(months[-1])}: the actuals so far plus the forecast, "
        f"with its {report.chance} range. The {PLAN} sheet has the same with your adjustments."
    )
    book.long_sheet(LANDING, f"Where {span_name(outlook.span)} will land", subtitle, columns)
