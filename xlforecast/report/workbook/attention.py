"""The Attention sheet: the series with most at stake, each with why."""

from xlforecast.planning.attention import MOST_RAISED, Case, Finding, Why, common_doubts, find_cases
from xlforecast.planning.doubts import series_doubts
from xlforecast.report.workbook.names import ATTENTION, SERIES
from xlforecast.report.workbook.number_formats import PERCENT, short, table_figures, text_width
from xlforecast.report.workbook.report import Report
from xlforecast.report.workbook.tables import change
from xlforecast.sheets import Book, Column

_AT_STAKE = {
    Why.OUTSIDE: "an actual outside its range, the miss",
    Why.REVISED: "a revision, its size",
    Why.BIASED: "a run of misses, their sum",
    Why.STOPPED: "a series that has stopped, its last plan or latest actuals",
    Why.GONE: "a series that has left the data, its last plan",
    Why.FAILED: "a series with no forecast, its last plan or latest actuals",
    Why.NEW: "a new series, its forecast",
    Why.DOUBT: "a doubt, half the width of the next period's range",
}


def _words(report: Report, case: Case, finding: Finding) -> str:
    if isinstance(case.series, str):
        return "It is no longer in the data."
    if not (series := report.shown.get(case.series)):
        return next(f"Not forecast: {why}." for name, _, why in report.failures if name == case.series.name)
    labels, amount = series.labels, series.figures(series.forecast).words
    match finding.why, finding.figures:
        case Why.OUTSIDE, (time, actual, lower, upper):
            limits = (
                f"{'above' if actual > upper else 'below'} its range of {amount(lower)} to {amount(upper)}"
            )
            return f"{labels.words(int(time))} was {amount(actual)}, {limits}."
        case Why.REVISED, (count, before, after):
            way, share = "up" if after > before else "down", abs(change(float(after), float(before)))
            moved = (
                f"{way}{f' {PERCENT.words(share)},' * (share < 10)} from {amount(before)} to {amount(after)}"
            )
            return f"The forecast for the next {labels.periods(int(count))} is {moved}."
        case Why.BIASED, (count, bias):
            run = f"too {'high' if bias > 0 else 'low'} {labels.periods(int(count))} running"
            return f"The forecast was {run}, by {amount(abs(bias))} in all."
        case Why.STOPPED, (time,):
            return f"It stopped after {labels.words(int(time))}, so it is out of the plan."
    return f"{series.said([finding.note])[0]}." if finding.note else "It is new since the last run."


def add_attention(book: Book, report: Report) -> None:
    """The sheet, unless it would be empty, or only repeat the first page's doubts."""
    run = report.run
    if report.lists_all and not run.scorecard.pasts:
        return
    doubts = {series: series_doubts(each.first, each.holdout) for series, each in report.shown.items()}
    if not (cases := find_cases(run.scorecard, doubts)):
        return
    raised, stakes = cases[:MOST_RAISED], [each.findings[0].stake for each in cases[:MOST_RAISED]]
    names = [
        short(each.series if isinstance(each.series, str) else str(each.series.name), 44) for each in raised
    ]
    amount = table_figures(stakes, stakes, report.are_percent)
    columns = [
        Column(report.key_title, names, width=text_width([report.key_title, *names], most=36), wrap=True),
        Column("At stake", stakes, format=amount.format, width=max(amount.width, 12)),
        Column(
            "Why",
            ["\n".join(_words(report, case, each) for each in case.findings) for case in raised],
            width=78,
            wrap=True,
        ),
    ]
    subtitle = "By the amount at stake" + f", in {report.value_title}" * (report.value_title != "Value") + "."
    subtitle += f" These are the first {len(raised)} of {len(cases):,}." * (len(cases) > len(raised))
    page = book.sheet(ATTENTION, "What to look at first", subtitle, [each.width for each in columns]).main
    for kind, count in common_doubts(doubts).items():
        series, note = next(
            (each, note) for each, notes in doubts.items() for note in notes if note.kind is kind
        )
        example = report.shown[series]
        shared = f"{count:,} of the {len(run.series):,} series share a doubt, so it is not listed below"
        page.caution(f"{shared}. For {example.title}: {example.said([note])[0]}.")
    page.table(columns)
    kinds = [text for why, text in _AT_STAKE.items() if any(each.findings[0].why is why for each in raised)]
    page.note(
        f"At stake is: for {'; for '.join(kinds)}."
        + f" The {SERIES} sheet has every doubt." * (not report.lists_all)
    )
